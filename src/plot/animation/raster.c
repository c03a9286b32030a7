/* A pixel's coverage is estimated from the distance d of its centre to the shape's edge, as
 * 1/2 - d limited to [0, 1]. */
#include "plot/animation/raster.h"

uint32_t gw_pixel_of(gw_colour colour)
{
    return (uint32_t)(lround(255 * colour.red) << 16 | lround(255 * colour.green) << 8 |
                      lround(255 * colour.blue));
}

gw_pixel_range gw_pixels_in(const gw_raster *raster, gw_box box)
{
    const gw_point low = gw_box_nearest(raster->clip, box.low);
    const gw_point high = gw_box_nearest(raster->clip, box.high);
    return (gw_pixel_range){{(int)low.x, (int)low.y}, {(int)ceil(high.x), (int)ceil(high.y)}};
}

void gw_paint_capsule(const gw_raster *raster, gw_segment axis, double radius, uint32_t colour)
{
    const double reach = radius + 0.5;
    const gw_pixel_range range = gw_pixels_in(raster, gw_box_widened(gw_box_of(axis), radius));
    const gw_point along = gw_sub(axis.to, axis.from);
    const double length_squared = gw_dot(along, along);
    const gw_point dual = gw_times(length_squared > 0 ? 1 / length_squared : 0, along);
    for (int j = range.low[1]; j < range.high[1]; j++) {
        uint32_t *row = raster->pixel + (size_t)j * (size_t)raster->width;
        for (int i = range.low[0]; i < range.high[0]; i++) {
            const gw_point from_start = gw_sub((gw_point){i + 0.5, j + 0.5}, axis.from);
            const double fraction = gw_min(gw_max(gw_dot(from_start, dual), 0), 1);
            const gw_point offset = gw_sub(from_start, gw_times(fraction, along));
            const double squared = gw_dot(offset, offset);
            if (squared < reach * reach)
                row[i] =
                    gw_blend(row[i], colour, (uint32_t)(256 * gw_min(reach - sqrt(squared), 1)));
        }
    }
}
