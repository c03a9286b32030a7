/* Turns a file's bytes into text, piece by piece. Both readers of text, input.h and lines.h, use
 * it, and nothing else knows about encodings.
 *
 * zlib unpacks a file that was compressed with gzip, and passes any other on.
 * UTF-16 is recognised by the file's first two bytes, and iconv converts it to UTF-8. Any other
 * file is passed on as it is, since it may mix UTF-8 with Latin-1. A reader calls gw_to_utf8 on the
 * parts that it keeps as text, and so a large table of numbers is never checked byte by byte. */
#ifndef GW_IO_DECODER_H
#define GW_IO_DECODER_H

#include "core/error.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>

/* Bytes: of one read from the file, and the most that they can become in UTF-8. */
enum { GW_RAW_PIECE = 1 << 16, GW_DECODED_PIECE = 2 * GW_RAW_PIECE };

typedef struct gw_decoder {
    struct gzFile_s *file;
    size_t bytes_read; /* after unpacking */
    bool at_end;       /* all text has been handed out */
    bool is_utf16;
    iconv_t converter;
    char *raw; /* UTF-16 that waits to be converted */
    size_t raw_length;
} gw_decoder;

/* The caller closes it after a failure too. Closing accepts {0}. */
gw_status gw_decoder_open(gw_decoder *decoder, const char *path, gw_error *err);
void gw_decoder_close(gw_decoder *decoder);

/* Appends the next piece to the *length bytes of `text`, and ends it with a zero. There must be
 * room for GW_DECODED_PIECE + 1 more bytes. Errors point to `place`. */
gw_status gw_decoder_read(gw_decoder *decoder, char *text, size_t *length, gw_place place,
                          gw_error *err);

/* Keeps what is valid UTF-8, and reads every other byte as Latin-1. `out` has room for
 * 2 * length + 1 bytes. Returns the length of the result. */
size_t gw_to_utf8(const char *text, size_t length, char *out);

/* The text after any byte-order marks at its start. */
static inline char *gw_skip_byte_order_marks(char *text)
{
    while (text[0] == '\xEF' && strncmp(text, "\xEF\xBB\xBF", 3) == 0)
        text += 3;
    return text;
}

/* These always fail. The first takes the cause from errno. */
gw_status gw_cannot_read(const char *path, gw_error *err);
gw_status gw_not_text(gw_place place, gw_error *err);

#endif
