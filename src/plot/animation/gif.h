/* Writes a GIF that loops, one frame at a time, with giflib. */
#ifndef GW_PLOT_ANIMATION_GIF_H
#define GW_PLOT_ANIMATION_GIF_H

#include "plot/animation/raster.h"

typedef struct gw_gif gw_gif;

/* The palette has greys, and tints of the first `colours` series colours. With `shaded` it has more
 * of those, and mixtures of the first two. Write errors are left in the stream. */
gw_status gw_gif_begin(FILE *file, int width, int height, size_t colours, bool shaded, gw_gif **out,
                       gw_error *err);

void gw_gif_add(gw_gif *gif, const gw_raster *frame, int centiseconds);

/* Completes the file, and frees the writer. Accepts NULL. */
void gw_gif_end(gw_gif *gif);

#endif
