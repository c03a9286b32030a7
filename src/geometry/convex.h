/* Convex polygons, cut by half-planes. */
#ifndef GW_GEOMETRY_CONVEX_H
#define GW_GEOMETRY_CONVEX_H

#include "core/point.h"

#include <stddef.h>

/* The corners run anticlockwise. Each cut may add one, and both arrays must have room for that. */
typedef struct gw_convex {
    gw_point *corner, *scratch;
    size_t count, capacity;
} gw_convex;

/* Keeps the points p with p . normal <= offset, by the clipping of Sutherland and Hodgman (1974).
 * Returns whether it cut anything off. */
static inline bool gw_convex_cut(gw_convex *polygon, gw_point normal, double offset)
{
    const gw_point *corner = polygon->corner;
    double furthest = -INFINITY;
    for (size_t k = 0; k < polygon->count; k++)
        furthest = gw_max(furthest, gw_dot(corner[k], normal));
    if (furthest <= offset)
        return false;
    gw_point *kept = polygon->scratch;
    size_t count = 0;
    gw_point last = corner[polygon->count - 1];
    double before = gw_dot(last, normal) - offset;
    /* Each point is written first and counted only if it belongs, which avoids branches. Rounding
     * can put a sliver's corners on alternate sides, so the capacity is checked. */
    for (size_t k = 0; k < polygon->count && count + 2 < polygon->capacity; k++) {
        const double beyond = gw_dot(corner[k], normal) - offset;
        kept[count] = gw_lerp(last, corner[k], before / (before - beyond));
        count += before * beyond < 0;
        kept[count] = last = corner[k];
        count += beyond <= 0;
        before = beyond;
    }
    *polygon = (gw_convex){kept, polygon->corner, count, polygon->capacity};
    return true;
}

static inline double gw_convex_area(const gw_convex *polygon)
{
    double twice = 0;
    for (size_t k = 2; k < polygon->count; k++)
        twice += gw_cross(gw_sub(polygon->corner[k - 1], polygon->corner[0]),
                          gw_sub(polygon->corner[k], polygon->corner[0]));
    return gw_max(twice / 2, 0);
}

static inline gw_box gw_convex_box(const gw_convex *polygon)
{
    gw_box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t k = 0; k < polygon->count; k++)
        box = gw_box_union(box, (gw_box){polygon->corner[k], polygon->corner[k]});
    return box;
}

/* The length of the part of a vertical segment that lies in the polygon. It uses the heights at
 * which the sides cross, and not their directions, which for a very short side are mere rounding.
 */
static inline double gw_convex_vertical_chord(const gw_convex *polygon, gw_segment segment)
{
    double bottom = INFINITY;
    double top = -INFINITY;
    for (size_t k = 0, last = polygon->count - 1; k < polygon->count; last = k++) {
        const double before = polygon->corner[last].x - segment.from.x;
        const double beyond = polygon->corner[k].x - segment.from.x;
        if (before * beyond > 0 || before == beyond)
            continue;
        const gw_point crossing =
            gw_lerp(polygon->corner[last], polygon->corner[k], before / (before - beyond));
        bottom = gw_min(bottom, crossing.y);
        top = gw_max(top, crossing.y);
    }
    const gw_box box = gw_box_of(segment);
    return gw_max(gw_min(top, box.high.y) - gw_max(bottom, box.low.y), 0);
}

#endif
