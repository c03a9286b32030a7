/* Reads the list of files and their checksums from a summary, and checks files against them. */
#include "io/manifest.h"

#include "core/text.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* So many bytes at the ends of a summary hold the keys up to "partial", and those from "timing". */
enum { HEAD = 256, TAIL = 1 << 15 };

/* Parses only the two ends of a summary, since that of a crowd has megabytes. Returns NULL if the
 * file is small, or if it has another layout than giveway's. */
static json_t *parse_head_and_tail(FILE *file)
{
    char text[HEAD + TAIL + 1] = "";
    char tail[TAIL + 1] = "";
    if (fread(text, 1, HEAD, file) != HEAD || fseek(file, -TAIL, SEEK_END) != 0 ||
        fread(tail, 1, TAIL, file) != TAIL)
        return NULL;
    const char *partial = strstr(text, "\n  \"partial\"");
    char *next_line = partial ? strchr(partial + 1, '\n') : NULL;
    const char *timing = strstr(tail, "\n  \"timing\"");
    if (!next_line || !timing)
        return NULL;
    gw_format(next_line, TAIL + 1, "%s", timing);
    json_t *ends = json_loads(text, 0, NULL);
    if (json_object_get(ends, "files"))
        return ends;
    json_decref(ends);
    return NULL;
}

json_t *gw_manifest_read(int folder, const char *name)
{
    const int descriptor = openat(folder, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "r");
    if (!file) {
        if (descriptor >= 0)
            (void)close(descriptor);
        return NULL;
    }
    json_t *summary = parse_head_and_tail(file);
    if (!summary && fseek(file, 0, SEEK_SET) == 0)
        summary = json_loadf(file, 0, NULL);
    (void)fclose(file);
    if (json_object_get(summary, "giveway"))
        return summary;
    json_decref(summary);
    return NULL;
}

size_t gw_manifest_count(const json_t *manifest)
{
    return json_array_size(json_object_get(manifest, "files"));
}

const char *gw_manifest_name(const json_t *manifest, size_t index)
{
    const char *name = json_string_value(json_array_get(json_object_get(manifest, "files"), index));
    return name && !strchr(name, '/') ? name : NULL;
}

json_t *gw_manifest_checksums(const json_t *manifest)
{
    return json_object_get(json_object_get(manifest, "timing"), "checksums");
}

/* Where a summary has the digits of its own checksum; -1 if it has none. The list of files follows
 * them, which is long for the frames of an animation. So the search goes backwards, block by block.
 */
static off_t find_own_checksum(int folder, const char *name)
{
    static const char key[] = "\n      \"" GW_SUMMARY_NAME "\": \"";
    const int descriptor = openat(folder, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return -1;
    off_t offset = -1;
    for (off_t start = lseek(descriptor, 0, SEEK_END); start > 0 && offset < 0;) {
        char block[TAIL + sizeof key] = ""; /* the blocks overlap, since the key may span two */
        start = start > TAIL ? start - TAIL : 0;
        if (pread(descriptor, block, sizeof block - 1, start) <= 0)
            break;
        const char *found = strstr(block, key);
        if (found)
            offset = start + (found - block) + (off_t)strlen(key);
    }
    (void)close(descriptor);
    return offset;
}

bool gw_manifest_vouches_for(const json_t *manifest, int folder, const char *name)
{
    const char *recorded =
        json_string_value(json_object_get(gw_manifest_checksums(manifest), name));
    if (!recorded)
        return false;
    if (strcmp(name, GW_SUMMARY_NAME) != 0)
        return gw_checksum_matches(gw_checksum_of(folder, name), recorded);
    const off_t offset = find_own_checksum(folder, name);
    return offset >= 0 && gw_checksum_matches(gw_checksum_around(folder, name, offset), recorded);
}

bool gw_manifest_seal(int folder, const char *name, gw_checksum *checksum)
{
    const off_t offset = find_own_checksum(folder, name);
    *checksum = gw_checksum_of(folder, name);
    if (offset < 0 || !checksum->text[0])
        return true; /* the zeros stay, so a later run will keep the file */
    const int descriptor = openat(folder, name, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool written =
        pwrite(descriptor, checksum->text, GW_CHECKSUM_DIGITS, offset) == GW_CHECKSUM_DIGITS;
    return close(descriptor) == 0 && written;
}
