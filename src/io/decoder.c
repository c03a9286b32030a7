/* Unpacks a file, recognises its encoding, and converts it to UTF-8. */
#include "io/decoder.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <zlib.h>

enum { MAX_UTF16_CHARACTER = 4 }; /* bytes */

/* Trajectories shrink by a factor of 3 to 30, and a run of equal bytes by 1,000. A large file that
 * unpacks by more than this holds nothing, and would only take time and memory. */
enum { MAX_EXPANSION = 250, UNCHECKED_BYTES = 1 << 24 };

gw_status gw_cannot_read(const char *path, gw_error *err)
{
    return GW_FAIL(err, GW_ERR_IO, ((gw_place){path, 0}), "cannot read it: %s", strerror(errno));
}

gw_status gw_not_text(gw_place place, gw_error *err)
{
    return GW_BAD_INPUT(err, place, "it is not text, or it is damaged; save it as UTF-8");
}

gw_status gw_decoder_open(gw_decoder *decoder, const char *path, gw_error *err)
{
    *decoder = (gw_decoder){.file = gzopen(path, "rbe")};
    if (!decoder->file && errno == ENOMEM)
        return GW_NO_MEMORY(err);
    return decoder->file ? GW_OK : gw_cannot_read(path, err);
}

void gw_decoder_close(gw_decoder *decoder)
{
    if (decoder->file)
        (void)gzclose(decoder->file);
    if (decoder->is_utf16)
        (void)iconv_close(decoder->converter);
    free(decoder->raw);
    *decoder = (gw_decoder){0};
}

/* The name that iconv has for the text's kind of UTF-16, or NULL if it is not UTF-16. It shows in a
 * byte-order mark, or in the zero byte of a first character from ASCII. */
static const char *detect_utf16(const char *start, size_t length)
{
    const unsigned char *head = (const unsigned char *)start;
    if (length < 2 || (head[0] == 0 && head[1] == 0))
        return NULL;
    if ((head[0] == 0xFF && head[1] == 0xFE) || head[1] == 0)
        return "UTF-16LE";
    if ((head[0] == 0xFE && head[1] == 0xFF) || head[0] == 0)
        return "UTF-16BE";
    return NULL;
}

/* If the file's first piece is UTF-16, it is put aside to be converted. */
static gw_status choose_encoding(gw_decoder *decoder, const char *piece, size_t length,
                                 gw_place place, gw_error *err)
{
    const char *encoding = detect_utf16(piece, length);
    if (!encoding)
        return GW_OK;
    decoder->raw = malloc(GW_RAW_PIECE);
    if (!decoder->raw)
        return GW_NO_MEMORY(err);
    memcpy(decoder->raw, piece, length);
    decoder->converter = iconv_open("UTF-8", encoding);
    decoder->is_utf16 = (intptr_t)decoder->converter != -1;
    return decoder->is_utf16 ? GW_OK : gw_not_text(place, err);
}

/* A character that the end of a piece cuts in two waits for the next piece. If more is left over,
 * iconv has met bytes that are not UTF-16. */
static gw_status convert(gw_decoder *decoder, char *out, size_t *length, gw_place place,
                         gw_error *err)
{
    char *from = decoder->raw;
    size_t room = GW_DECODED_PIECE;
    (void)iconv(decoder->converter, &from, &decoder->raw_length, &out, &room);
    if (decoder->raw_length >= MAX_UTF16_CHARACTER || (decoder->raw_length > 0 && decoder->at_end))
        return gw_not_text(place, err);
    memmove(decoder->raw, from, decoder->raw_length);
    *length = GW_DECODED_PIECE - room;
    return GW_OK;
}

/* zlib checks the length and the checksum at the end of a compressed file. */
static gw_status read_bytes(const gw_decoder *decoder, char *target, size_t *count,
                            const char *path, gw_error *err)
{
    int code = Z_OK;
    *count = gzfread(target, 1, GW_RAW_PIECE - decoder->raw_length, decoder->file);
    (void)gzerror(decoder->file, &code);
    if (code == Z_OK)
        return GW_OK;
    if (code == Z_ERRNO)
        return gw_cannot_read(path, err);
    if (code == Z_MEM_ERROR)
        return GW_NO_MEMORY(err);
    return GW_BAD_INPUT(err, ((gw_place){path, 0}), "the compressed file is %s; copy it again",
                        code == Z_BUF_ERROR ? "cut off" : "damaged");
}

/* Names the kinds of compression that zlib does not read. */
static gw_status refuse_compressed(const char *start, size_t length, const char *path,
                                   gw_error *err)
{
    static const struct {
        const char *signature, *program;
    } kinds[] = {{"BZh91AY&SY", "bunzip2"}, {"\3757zXZ", "unxz"}, {"\50\265\57\375", "unzstd"}};
    for (size_t k = 0; k < GW_COUNT(kinds); k++)
        if (length >= strlen(kinds[k].signature) &&
            memcmp(start, kinds[k].signature, strlen(kinds[k].signature)) == 0)
            return GW_BAD_INPUT(err, ((gw_place){path, 0}),
                                "it is compressed, but not with gzip; unpack it with %s",
                                kinds[k].program);
    return GW_OK;
}

static gw_status check_expansion(const gw_decoder *decoder, const char *path, gw_error *err)
{
    if (decoder->bytes_read < UNCHECKED_BYTES)
        return GW_OK;
    const z_off_t packed = gzoffset(decoder->file); /* -1 for a pipe */
    if (packed <= 0 || decoder->bytes_read / (size_t)packed < MAX_EXPANSION)
        return GW_OK;
    return GW_BAD_INPUT(err, ((gw_place){path, 0}),
                        "it unpacks to over %d times its size; if it is the right file, unpack it "
                        "with gunzip",
                        MAX_EXPANSION);
}

gw_status gw_decoder_read(gw_decoder *decoder, char *text, size_t *length, gw_place place,
                          gw_error *err)
{
    char *out = text + *length;
    char *target = decoder->is_utf16 ? decoder->raw + decoder->raw_length : out;
    size_t count = 0;
    GW_TRY(read_bytes(decoder, target, &count, place.file, err));
    if (decoder->bytes_read == 0) {
        GW_TRY(refuse_compressed(out, count, place.file, err));
        GW_TRY(choose_encoding(decoder, out, count, place, err));
    }
    decoder->bytes_read += count;
    GW_TRY(check_expansion(decoder, place.file, err));
    decoder->at_end = gzeof(decoder->file);
    if (decoder->is_utf16) {
        decoder->raw_length += count;
        GW_TRY(convert(decoder, out, &count, place, err));
    }
    out[count] = '\0';
    *length += count;
    return GW_OK;
}

size_t gw_to_utf8(const char *text, size_t length, char *out)
{
    char *end = out;
    for (size_t at = 0; at < length;) {
        const size_t valid = gw_utf8_prefix(text + at, length - at);
        memcpy(end, text + at, valid);
        end += valid;
        at += valid;
        if (at == length)
            break;
        /* A byte of Latin-1 is its own code point. But those from 0x80 to 0x9F are controls in
         * Latin-1 and punctuation on Windows, so their meaning is not known. */
        const unsigned char byte = (unsigned char)text[at++];
        if (byte < 0xA0) {
            *end++ = '?';
        } else {
            *end++ = (char)(0xC0 | byte >> 6);
            *end++ = (char)(0x80 | (byte & 0x3F));
        }
    }
    *end = '\0';
    return (size_t)(end - out);
}
