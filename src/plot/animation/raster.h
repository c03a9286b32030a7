/* Paints straight into the pixels of an image. An animation has hundreds of bodies in each of
 * hundreds of frames, and a disc of 12 pixels across takes 0.4 us here, against 3.1 us in Cairo. */
#ifndef GW_PLOT_ANIMATION_RASTER_H
#define GW_PLOT_ANIMATION_RASTER_H

#include "plot/canvas.h"

#include <stdint.h>

/* The pixel (i, j) covers the square from (i, j) to (i + 1, j + 1). */
typedef struct gw_raster {
    uint32_t *pixel; /* as in Cairo's format RGB24, in rows from the top */
    int width, height;
    gw_box clip; /* in whole pixels; nothing is painted outside */
} gw_raster;

uint32_t gw_pixel_of(gw_colour colour);

/* The colour of an opacity from 0 to 256 over the pixel beneath. */
static inline uint32_t gw_blend(uint32_t beneath, uint32_t colour, uint32_t opacity)
{
    const uint32_t red_blue =
        (colour & 0xFF00FF) * opacity + (beneath & 0xFF00FF) * (256 - opacity);
    const uint32_t green = (colour & 0xFF00) * opacity + (beneath & 0xFF00) * (256 - opacity);
    return (red_blue >> 8 & 0xFF00FF) | (green >> 8 & 0xFF00);
}

/* The pixels from `low` up to, but not including, `high`. */
typedef struct gw_pixel_range {
    int low[2], high[2];
} gw_pixel_range;

/* Those that the box touches within the clip. */
gw_pixel_range gw_pixels_in(const gw_raster *raster, gw_box box);

/* Paints all that lies within the radius of the segment, with a smooth edge. That is a disc if the
 * segment's ends coincide. */
void gw_paint_capsule(const gw_raster *raster, gw_segment axis, double radius, uint32_t colour);

#endif
