/* What a folder's summary.json records of the files that giveway wrote there.
 *
 * "files" lists them, and "timing.checksums" has the checksum of each, that of the summary too. The
 * checksums stand under "timing" since some files hold times, and nothing else in a summary may
 * differ between two runs. Version 0.1.0 wrote no checksums, and no "command". */
#ifndef GW_IO_MANIFEST_H
#define GW_IO_MANIFEST_H

#include "io/checksum.h"

#include <jansson.h>

#define GW_SUMMARY_NAME "summary.json"

/* The summary of that name in an open folder, perhaps with only its first and last keys. NULL if
 * there is none, or if giveway did not write it. */
json_t *gw_manifest_read(int folder, const char *name);

/* These accept NULL for the manifest. */
size_t gw_manifest_count(const json_t *manifest);
json_t *gw_manifest_checksums(const json_t *manifest);

/* NULL if that entry is not the name of a file in the folder itself. */
const char *gw_manifest_name(const json_t *manifest, size_t index);

/* Whether the file is as the manifest records it. */
bool gw_manifest_vouches_for(const json_t *manifest, int folder, const char *name);

/* Writes a summary's own checksum into its file, in place of the zeros that stand there. */
bool gw_manifest_seal(int folder, const char *name, gw_checksum *checksum);

#endif
