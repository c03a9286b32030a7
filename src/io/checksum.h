/* The checksum by which giveway knows whether a file is still as it wrote it. */
#ifndef GW_IO_CHECKSUM_H
#define GW_IO_CHECKSUM_H

#include <stdbool.h>
#include <sys/types.h>

enum { GW_CHECKSUM_DIGITS = 8 };

/* The CRC-32 of gzip, in hexadecimal. It is "" for what is not a plain file that can be read. */
typedef struct gw_checksum {
    char text[GW_CHECKSUM_DIGITS + 1];
} gw_checksum;

/* In all of these, `folder` is an open folder or AT_FDCWD. */
gw_checksum gw_checksum_of(int folder, const char *name);

/* For a file that holds its own checksum at `offset`. Those digits count as zeros. */
gw_checksum gw_checksum_around(int folder, const char *name, off_t offset);

/* `recorded` may be NULL. A file without a checksum matches nothing. */
bool gw_checksum_matches(gw_checksum checksum, const char *recorded);

/* Whether both are plain files with the same bytes. */
bool gw_same_bytes(int folder, const char *one, const char *other);

#endif
