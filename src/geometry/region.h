/* A part of the plane with straight edges: a room, an obstacle, or what one leaves of the other. */
#ifndef GW_GEOMETRY_REGION_H
#define GW_GEOMETRY_REGION_H

#include "core/point.h"
#include "io/document.h"

/* The edges form closed rings, one after the other, with the inside to their left. Their order does
 * not depend on where or in which direction the user began a polygon. */
typedef struct gw_region {
    const gw_segment *edge;
    size_t edge_count;
    bool unbounded; /* it holds everything far away */
    gw_box box;     /* of the edges */
    gw_place place; /* where it was written */
} gw_region;

gw_region gw_region_plane(void);
gw_status gw_region_of_box(gw_arena *arena, gw_box box, gw_region *out, gw_error *err);

/* A copy that does not point into the original's memory, and so has no place. */
gw_status gw_region_copy(gw_arena *arena, const gw_region *region, gw_region *out, gw_error *err);

/* The region itself if it is bounded, and else its part in a box round `box` and all its edges. */
gw_status gw_region_enclose(gw_arena *arena, const gw_region *region, gw_box box, gw_region *out,
                            gw_error *err);

double gw_region_area(const gw_region *region);

/* The point of the edges that is nearest to `point`. */
gw_point gw_region_nearest(const gw_region *region, gw_point point);

/* The narrowest passage between a corner that juts into the region and another edge. Its ends are
 * infinitely far apart if there is none. */
gw_segment gw_region_narrowest(const gw_region *region);

/* The point itself, unless it lies on an edge. Then a point a few micrometres inside. */
gw_point gw_region_off_edges(const gw_region *region, gw_point point);

/* The signed distance to the nearest edge: positive inside, negative outside. */
double gw_region_signed_distance(const gw_region *region, gw_point point);

/* Whether the point is inside, and not on an edge. */
bool gw_region_contains(const gw_region *region, gw_point point);

/* Whether the straight way between two points crosses no edge. */
bool gw_region_in_sight(const gw_region *region, gw_point from, gw_point to);

/* Where a move from inside ends if it slides along the edges that it meets, a micrometre off them.
 */
gw_point gw_region_slide(const gw_region *region, gw_point from, gw_point to);

/* Whether it is exactly its bounding box. */
bool gw_region_is_box(const gw_region *region);

/* The index just past the ring that begins at edge `first`. */
size_t gw_region_ring_end(const gw_region *region, size_t first);

#endif
