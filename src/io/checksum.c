/* Computes the checksums of files, and compares files byte by byte. */
#include "io/checksum.h"

#include "core/text.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { BLOCK_SIZE = 1 << 15 }; /* bytes; two fit on the stack of any thread */

/* Returns -1 for a link, a pipe and the like, which giveway never writes. */
static int open_plain_file(int folder, const char *name)
{
    struct stat found;
    if (fstatat(folder, name, &found, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(found.st_mode))
        return -1;
    return openat(folder, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
}

gw_checksum gw_checksum_around(int folder, const char *name, off_t offset)
{
    gw_checksum checksum = {""};
    const int descriptor = open_plain_file(folder, name);
    if (descriptor < 0)
        return checksum;
    Bytef block[BLOCK_SIZE];
    uLong crc = 0;
    off_t start = 0;
    ssize_t length = read(descriptor, block, sizeof block);
    while (length > 0) {
        for (off_t at = offset; at < offset + GW_CHECKSUM_DIGITS; at++)
            if (at >= start && at < start + length)
                block[at - start] = '0';
        crc = crc32(crc, block, (uInt)length);
        start += length;
        length = read(descriptor, block, sizeof block);
    }
    (void)close(descriptor);
    if (length == 0)
        gw_format(checksum.text, sizeof checksum.text, "%08x", (unsigned)crc);
    return checksum;
}

gw_checksum gw_checksum_of(int folder, const char *name)
{
    const off_t before_the_file = -GW_CHECKSUM_DIGITS;
    return gw_checksum_around(folder, name, before_the_file);
}

bool gw_checksum_matches(gw_checksum checksum, const char *recorded)
{
    return recorded && checksum.text[0] && strcmp(checksum.text, recorded) == 0;
}

bool gw_same_bytes(int folder, const char *one, const char *other)
{
    const int descriptor[2] = {open_plain_file(folder, one), open_plain_file(folder, other)};
    bool same = descriptor[0] >= 0 && descriptor[1] >= 0;
    for (ssize_t length = 1; same && length > 0;) {
        char block[2][BLOCK_SIZE];
        length = read(descriptor[0], block[0], BLOCK_SIZE);
        same = length >= 0 && read(descriptor[1], block[1], BLOCK_SIZE) == length &&
               memcmp(block[0], block[1], (size_t)length) == 0;
    }
    for (int k = 0; k < 2; k++)
        if (descriptor[k] >= 0)
            (void)close(descriptor[k]);
    return same;
}
