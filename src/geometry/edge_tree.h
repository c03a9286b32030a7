/* A bounding-volume hierarchy of a region's edges, so that a search skips those far away. */
#ifndef GW_GEOMETRY_EDGE_TREE_H
#define GW_GEOMETRY_EDGE_TREE_H

#include "geometry/region.h"

#include <stdint.h>

typedef struct gw_edge_tree {
    const gw_segment *edge; /* the region's */
    size_t count;
    uint32_t *order;          /* of the edges in the leaves */
    uint32_t *before, *after; /* per edge, its neighbours in its ring */
    gw_box *box;              /* node k has the children 2k and 2k + 1 */
    bool convex;              /* every point of the region sees every other */
} gw_edge_tree;

gw_status gw_edge_tree_init(gw_edge_tree *tree, gw_arena *arena, const gw_region *region,
                            gw_error *err);

/* The same for segments that form no rings, and so have no `before` and `after`. */
gw_status gw_edge_tree_of_segments(gw_edge_tree *tree, gw_arena *arena, const gw_segment *segment,
                                   size_t count, gw_error *err);

/* Lists the edges whose boxes meet the box, and returns their count. `found` has room for all. */
size_t gw_edges_in_box(const gw_edge_tree *tree, gw_box box, uint32_t *found);

/* The distance to the nearest edge, or `limit` if that is less. */
double gw_edges_distance(const gw_edge_tree *tree, gw_point point, double limit);

/* Whether the straight way between two points crosses no edge. */
bool gw_edges_in_sight(const gw_edge_tree *tree, gw_point from, gw_point to);

/* An edge that the way crosses, or NULL. For a long way among many edges this is the faster of the
 * two. */
const gw_segment *gw_edges_blocker(const gw_edge_tree *tree, gw_segment way);

#endif
