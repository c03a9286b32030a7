/* Compresses the pixels of a GIF's frame. It gives the bytes that giflib would, but passes long
 * runs of unchanged pixels at once. giflib looks up each of them, which took 40 % of an animation's
 * time. */
#ifndef GW_PLOT_ANIMATION_LZW_H
#define GW_PLOT_ANIMATION_LZW_H

#include "core/memory.h"

#include <stdint.h>
#include <stdio.h>

/* The entry of the palette that makes the long runs. */
enum { GW_TRANSPARENT = 255 };

typedef struct gw_lzw gw_lzw;

/* NULL if memory runs out. */
gw_lzw *gw_lzw_new(gw_arena *arena, FILE *file);

/* Writes the blocks of codes for one or more pixels of 8 bits, without the empty block that ends
 * them. A failure is left in the stream. */
void gw_lzw_write(gw_lzw *lzw, const uint8_t *pixel, size_t count);

#endif
