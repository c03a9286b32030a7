/* The LZW compression of GIF89a, appendix F. Each code stands for a string of pixels: the first 256
 * for one pixel, and each later one for an earlier string with one pixel more. */
#include "plot/animation/lzw.h"

#include <string.h>

enum { VALUES = 256, CLEAR_CODE = 256, END_CODE = 257, FIRST_CODE = 258, LAST_CODE = 4095 };
enum { FIRST_WIDTH = 9, BLOCK_BYTES = 255 };

struct gw_lzw {
    FILE *file;
    /* At VALUES * code + pixel, the code of that string with that pixel more; 0 if it has none. */
    uint16_t longer[VALUES * LAST_CODE];
    uint32_t origin[LAST_CODE]; /* where each code stands in `longer` */
    uint16_t run[LAST_CODE];    /* the code of so many transparent pixels */
    size_t longest_run;
    uint32_t next_code;
    int width; /* bits of a code */
    uint32_t pending;
    int pending_bits;
    uint8_t block[1 + BLOCK_BYTES]; /* the first byte counts the others */
};

gw_lzw *gw_lzw_new(gw_arena *arena, FILE *file)
{
    gw_lzw *lzw = GW_NEW(arena, gw_lzw, 1);
    if (lzw) {
        lzw->file = file;
        lzw->run[1] = GW_TRANSPARENT;
    }
    return lzw;
}

static void write_block(gw_lzw *lzw)
{
    if (lzw->block[0] > 0)
        (void)fwrite(lzw->block, 1, (size_t)lzw->block[0] + 1, lzw->file);
    lzw->block[0] = 0;
}

static void put_bits(gw_lzw *lzw, uint32_t value, int bits)
{
    lzw->pending |= value << lzw->pending_bits;
    for (lzw->pending_bits += bits; lzw->pending_bits >= 8; lzw->pending_bits -= 8) {
        lzw->block[++lzw->block[0]] = (uint8_t)lzw->pending;
        lzw->pending >>= 8;
        if (lzw->block[0] == BLOCK_BYTES)
            write_block(lzw);
    }
}

static void put_code(gw_lzw *lzw, uint32_t code)
{
    put_bits(lzw, code, lzw->width);
    lzw->width += lzw->next_code >= 1U << lzw->width;
}

static void clear_codes(gw_lzw *lzw)
{
    put_bits(lzw, CLEAR_CODE, lzw->width);
    for (uint32_t code = FIRST_CODE; code < lzw->next_code; code++)
        lzw->longer[lzw->origin[code]] = 0;
    lzw->next_code = FIRST_CODE;
    lzw->width = FIRST_WIDTH;
    lzw->longest_run = 1;
}

static void add_code(gw_lzw *lzw, uint32_t shorter, uint8_t pixel)
{
    const uint16_t code = (uint16_t)lzw->next_code++;
    lzw->origin[code] = VALUES * shorter + pixel;
    lzw->longer[lzw->origin[code]] = code;
    if (pixel == GW_TRANSPARENT && shorter == lzw->run[lzw->longest_run])
        lzw->run[++lzw->longest_run] = code;
}

/* The number of transparent pixels at the start, up to `most`. */
static size_t run_length(const uint8_t *pixel, size_t most)
{
    uint64_t transparent = 0;
    memset(&transparent, GW_TRANSPARENT, sizeof transparent);
    size_t length = 0;
    while (length + sizeof transparent <= most &&
           memcmp(pixel + length, &transparent, sizeof transparent) == 0)
        length += sizeof transparent;
    while (length < most && pixel[length] == GW_TRANSPARENT)
        length++;
    return length;
}

void gw_lzw_write(gw_lzw *lzw, const uint8_t *pixel, size_t count)
{
    lzw->width = FIRST_WIDTH;
    clear_codes(lzw);
    for (size_t k = 0; k < count;) {
        const size_t run =
            run_length(pixel + k, count - k < lzw->longest_run ? count - k : lzw->longest_run);
        uint32_t code = run > 0 ? lzw->run[run] : pixel[k];
        for (k += run > 0 ? run : 1; k < count && lzw->longer[VALUES * code + pixel[k]]; k++)
            code = lzw->longer[VALUES * code + pixel[k]];
        put_code(lzw, code);
        if (k < count && lzw->next_code == LAST_CODE)
            clear_codes(lzw);
        else if (k < count)
            add_code(lzw, code, pixel[k]);
    }
    put_code(lzw, END_CODE);
    put_bits(lzw, 0, (8 - lzw->pending_bits) % 8);
    write_block(lzw);
}
