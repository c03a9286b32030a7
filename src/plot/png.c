/* A PNG writer for figures. The filter Up stores each byte minus the byte above it, which turns
 * most of a figure into runs of equal pixels. So the Deflate stream (RFC 1951) needs only one kind
 * of match, the repetition of the last pixel, and no search. That takes under a fifth of the time
 * of libdeflate's fastest level, for files that are up to half as large again. Cairo's own writer
 * is slower still. */
#include "plot/png.h"

#include "plot/huffman.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { FILTER_UP = 2, PIXEL_BYTES = 3, ADLER_MODULUS = 65521 };
enum { END_OF_BLOCK = 256, LONGEST_MATCH = 258, MAX_REPEATS = LONGEST_MATCH / PIXEL_BYTES };

/* A token is a byte, or END_OF_BLOCK plus a number of repeats. Each block of tokens has its own
 * codes and its own chunk. A token takes under 3 bytes, and a block's header under 256. */
enum { TOKEN_VALUES = END_OF_BLOCK + MAX_REPEATS + 1, BLOCK_TOKENS = 1 << 15 };
enum { BLOCK_BYTES = 3 * BLOCK_TOKENS + 256 };

typedef struct encoder {
    FILE *file;
    uint64_t sum, sum_of_sums; /* Adler's checksum of the filtered bytes */
    uint64_t waiting_bits;
    unsigned waiting;
    size_t tokens, bytes;
    uint16_t token[BLOCK_TOKENS];
    uint8_t byte[BLOCK_BYTES];
    uint32_t filtered[]; /* one row */
} encoder;

static void put_big_endian(uint8_t *out, uint32_t number)
{
    for (int k = 0; k < 4; k++)
        out[k] = (uint8_t)(number >> (24 - 8 * k));
}

static void write_chunk(const char *kind, const uint8_t *data, size_t length, FILE *file)
{
    uint8_t number[4];
    put_big_endian(number, (uint32_t)length);
    (void)fwrite(number, 1, 4, file);
    (void)fputs(kind, file);
    (void)fwrite(data, 1, length, file);
    put_big_endian(number, (uint32_t)crc32(crc32(0, (const Bytef *)kind, 4), data, (uInt)length));
    (void)fwrite(number, 1, 4, file);
}

/* Up to 32 bits, the lowest first. Whole bytes leave four at a time. */
static inline void put_bits(encoder *out, uint32_t bits, unsigned count)
{
    out->waiting_bits |= (uint64_t)bits << out->waiting;
    out->waiting += count;
    if (out->waiting < 32)
        return;
    const uint64_t ready = out->waiting_bits;
    uint8_t *to = out->byte + out->bytes;
    for (int k = 0; k < 4; k++)
        to[k] = (uint8_t)(ready >> (8 * k));
    out->bytes += 4;
    out->waiting_bits = ready >> 32;
    out->waiting -= 32;
}

/* How Deflate spells a token: a symbol, and for a match further bits. */
typedef struct spelling {
    unsigned symbol, bits, count;
} spelling;

/* The classes of lengths come in fours, and each four have one extra bit more. After those bits a
 * 0 stands for the only distance. */
static spelling spelling_of(unsigned token)
{
    if (token <= END_OF_BLOCK)
        return (spelling){token, 0, 0};
    const unsigned length = PIXEL_BYTES * (token - END_OF_BLOCK);
    if (length == LONGEST_MATCH)
        return (spelling){GW_HUFFMAN_SYMBOLS - 1, 0, 1};
    const unsigned excess = length - 3;
    unsigned extra = 0;
    while (excess >> extra >= 8)
        extra++;
    return (spelling){END_OF_BLOCK + 1 + 4 * extra + (excess >> extra),
                      excess & ((1U << extra) - 1), extra + 1};
}

/* The header of a block with dynamic codes. It gives each code's length as a plain number of four
 * bits, and so leaves out the three symbols for repeated lengths, which come first. */
static void put_header(encoder *out, const gw_huffman_code *code, bool is_last)
{
    enum { DYNAMIC = 2, LENGTH_SYMBOLS = 19, REPEAT_SYMBOLS = 3, DISTANCES = PIXEL_BYTES };
    static const uint8_t reversed[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    put_bits(out, is_last, 1);
    put_bits(out, DYNAMIC, 2);
    put_bits(out, GW_HUFFMAN_SYMBOLS - 257, 5);
    put_bits(out, DISTANCES - 1, 5);
    put_bits(out, LENGTH_SYMBOLS - 4, 4);
    for (int k = 0; k < LENGTH_SYMBOLS; k++)
        put_bits(out, k < REPEAT_SYMBOLS ? 0 : 4, 3);
    for (int symbol = 0; symbol < GW_HUFFMAN_SYMBOLS; symbol++)
        put_bits(out, reversed[code[symbol].length], 4);
    for (int distance = 1; distance <= DISTANCES; distance++)
        put_bits(out, reversed[distance == PIXEL_BYTES], 4);
}

static void put_block(encoder *out, bool is_last)
{
    out->token[out->tokens++] = END_OF_BLOCK;
    uint32_t uses[TOKEN_VALUES] = {0};
    for (size_t i = 0; i < out->tokens; i++)
        uses[out->token[i]]++;
    uint32_t count[GW_HUFFMAN_SYMBOLS] = {0};
    for (unsigned token = 0; token < TOKEN_VALUES; token++)
        count[spelling_of(token).symbol] += uses[token];
    gw_huffman_code code[GW_HUFFMAN_SYMBOLS];
    gw_huffman_codes(count, code);
    put_header(out, code, is_last);
    spelling coded[TOKEN_VALUES];
    for (unsigned token = 0; token < TOKEN_VALUES; token++) {
        coded[token] = spelling_of(token);
        const gw_huffman_code first = code[coded[token].symbol];
        coded[token].bits = first.bits | coded[token].bits << first.length;
        coded[token].count += first.length;
    }
    for (size_t i = 0; i < out->tokens; i++)
        put_bits(out, coded[out->token[i]].bits, coded[out->token[i]].count);
    out->tokens = 0;
}

static inline void add_token(encoder *out, size_t token)
{
    if (out->tokens == BLOCK_TOKENS - 1) {
        put_block(out, false);
        write_chunk("IDAT", out->byte, out->bytes, out->file);
        out->bytes = 0;
    }
    out->token[out->tokens++] = (uint16_t)token;
}

/* Adler's checksum adds each byte to a sum, and each such sum to a second one. Over a run both are
 * arithmetic series. */
static void add_run(encoder *out, uint32_t pixel, size_t length)
{
    const uint64_t red = pixel >> 16;
    const uint64_t green = pixel >> 8 & 255;
    const uint64_t blue = pixel & 255;
    add_token(out, red);
    add_token(out, green);
    add_token(out, blue);
    for (size_t left = length - 1; left > 0;) {
        const size_t repeats = left < MAX_REPEATS ? left : MAX_REPEATS;
        add_token(out, END_OF_BLOCK + repeats);
        left -= repeats;
    }
    out->sum_of_sums += length * (3 * out->sum + 3 * red + 2 * green + blue) +
                        3 * (red + green + blue) * (length * (length - 1) / 2);
    out->sum += length * (red + green + blue);
}

static size_t run_length(const uint32_t *pixel, size_t most)
{
    enum { AT_ONCE = 8 };
    size_t length = 1;
    while (length + AT_ONCE <= most &&
           memcmp(pixel + length - 1, pixel + length, AT_ONCE * sizeof *pixel) == 0)
        length += AT_ONCE;
    while (length < most && pixel[length] == pixel[0])
        length++;
    return length;
}

/* `above` is NULL for the first row. */
static void add_row(encoder *out, const uint8_t *row, const uint8_t *above, size_t width)
{
    uint32_t *filtered = out->filtered;
    uint8_t *difference = (uint8_t *)filtered;
    for (size_t i = 0; i < width * sizeof *filtered; i++)
        difference[i] = (uint8_t)(row[i] - (above ? above[i] : 0));
    for (size_t i = 0; i < width; i++)
        filtered[i] &= 0xFFFFFF; /* Cairo leaves the fourth byte undefined */
    add_token(out, FILTER_UP);
    out->sum += FILTER_UP;
    out->sum_of_sums += out->sum;
    for (size_t i = 0; i < width;) {
        const size_t length = run_length(filtered + i, width - i);
        add_run(out, filtered[i], length);
        i += length;
    }
    out->sum %= ADLER_MODULUS;
    out->sum_of_sums %= ADLER_MODULUS;
}

static void finish_stream(encoder *out)
{
    put_block(out, true);
    for (unsigned k = 0; k < out->waiting; k += 8)
        out->byte[out->bytes++] = (uint8_t)(out->waiting_bits >> k);
    put_big_endian(out->byte + out->bytes, (uint32_t)(out->sum_of_sums << 16 | out->sum));
    write_chunk("IDAT", out->byte, out->bytes + 4, out->file);
}

cairo_status_t gw_png_write(cairo_surface_t *image, FILE *file)
{
    const uint32_t zlib_header = 0x0178; /* Deflate, at the fastest level (RFC 1950) */
    cairo_surface_flush(image);
    const size_t width = (size_t)cairo_image_surface_get_width(image);
    const size_t height = (size_t)cairo_image_surface_get_height(image);
    const size_t stride = (size_t)cairo_image_surface_get_stride(image);
    encoder *out = calloc(1, sizeof *out + width * sizeof *out->filtered);
    if (!out)
        return CAIRO_STATUS_NO_MEMORY;
    uint8_t header[13] = {[8] = 8, [9] = 2}; /* eight bits each of red, green and blue */
    put_big_endian(header, (uint32_t)width);
    put_big_endian(header + 4, (uint32_t)height);
    (void)fputs("\211PNG\r\n\032\n", file);
    write_chunk("IHDR", header, sizeof header, file);
    out->file = file;
    out->sum = 1;
    put_bits(out, zlib_header, 16);
    const uint8_t *row = cairo_image_surface_get_data(image);
    for (size_t j = 0; j < height; j++, row += stride)
        add_row(out, row, j > 0 ? row - stride : NULL, width);
    finish_stream(out);
    write_chunk("IEND", header, 0, file);
    free(out);
    return CAIRO_STATUS_SUCCESS;
}
