/* Builds the bounding-volume hierarchy of edges by splitting at the median along the longer side of
 * each box, and searches it. */
#include "geometry/edge_tree.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_LEAF_EDGES = 4 };

/* A node, and the part of `order` that it holds. */
typedef struct branch {
    size_t node, first, count;
} branch;

static branch child_of(branch parent, size_t side)
{
    const size_t half = parent.count / 2;
    return (branch){2 * parent.node + side, parent.first + side * half,
                    side ? parent.count - half : half};
}

static branch root_of(const gw_edge_tree *tree)
{
    return (branch){1, 0, tree->count};
}

typedef struct keyed_edge {
    double key;
    uint32_t edge;
} keyed_edge;

static int by_key(const void *first, const void *second)
{
    const keyed_edge *a = first;
    const keyed_edge *b = second;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->edge > b->edge) - (a->edge < b->edge);
}

static void build(const gw_edge_tree *tree, branch at, keyed_edge *all)
{
    keyed_edge *edges = all + at.first;
    gw_box box = gw_box_empty();
    for (size_t k = 0; k < at.count; k++) {
        gw_box_add(&box, tree->edge[edges[k].edge].from);
        gw_box_add(&box, tree->edge[edges[k].edge].to);
    }
    tree->box[at.node] = box;
    if (at.count <= MAX_LEAF_EDGES)
        return;
    const int axis = box.high.y - box.low.y > box.high.x - box.low.x;
    for (size_t k = 0; k < at.count; k++)
        edges[k].key =
            gw_along(gw_add(tree->edge[edges[k].edge].from, tree->edge[edges[k].edge].to), axis);
    qsort(edges, at.count, sizeof *edges, by_key);
    build(tree, child_of(at, 0), all);
    build(tree, child_of(at, 1), all);
}

/* Sets each edge's neighbours. The region is convex if it is the whole plane, or is bounded by one
 * ring that never turns right. */
static void link_rings(gw_edge_tree *tree, const gw_region *region)
{
    tree->convex = !region->unbounded || tree->count == 0;
    for (size_t first = 0, end = 0; first < tree->count; first = end) {
        end = gw_region_ring_end(region, first);
        for (size_t k = first; k < end; k++) {
            const size_t next = k + 1 < end ? k + 1 : first;
            tree->after[k] = (uint32_t)next;
            tree->before[next] = (uint32_t)k;
            tree->convex &=
                first == 0 && gw_cross(gw_sub(tree->edge[k].to, tree->edge[k].from),
                                       gw_sub(tree->edge[next].to, tree->edge[k].to)) >= 0;
        }
    }
}

gw_status gw_edge_tree_of_segments(gw_edge_tree *tree, gw_arena *arena, const gw_segment *segment,
                                   size_t count, gw_error *err)
{
    *tree = (gw_edge_tree){.edge = segment,
                           .count = count,
                           .order = GW_NEW(arena, uint32_t, count),
                           .before = GW_NEW(arena, uint32_t, count),
                           .after = GW_NEW(arena, uint32_t, count),
                           .box = GW_NEW(arena, gw_box, count + 4)};
    keyed_edge *all = arena->failed ? NULL : calloc(count + 1, sizeof *all);
    if (!all)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < count; k++)
        all[k].edge = (uint32_t)k;
    build(tree, root_of(tree), all);
    for (size_t k = 0; k < count; k++)
        tree->order[k] = all[k].edge;
    free(all);
    return GW_OK;
}

gw_status gw_edge_tree_init(gw_edge_tree *tree, gw_arena *arena, const gw_region *region,
                            gw_error *err)
{
    GW_TRY(gw_edge_tree_of_segments(tree, arena, region->edge, region->edge_count, err));
    link_rings(tree, region);
    return GW_OK;
}

static size_t collect(const gw_edge_tree *tree, branch at, const gw_box *box, uint32_t *found)
{
    if (!gw_boxes_intersect(tree->box[at.node], *box))
        return 0;
    size_t count = 0;
    if (at.count > MAX_LEAF_EDGES) {
        count = collect(tree, child_of(at, 0), box, found);
        return count + collect(tree, child_of(at, 1), box, found + count);
    }
    for (size_t k = at.first; k < at.first + at.count; k++) {
        found[count] = tree->order[k];
        count += gw_boxes_intersect(gw_box_of(tree->edge[tree->order[k]]), *box);
    }
    return count;
}

size_t gw_edges_in_box(const gw_edge_tree *tree, gw_box box, uint32_t *found)
{
    return collect(tree, root_of(tree), &box, found);
}

static double box_distance(const gw_edge_tree *tree, branch at, gw_point point)
{
    return gw_distance(point, gw_box_nearest(tree->box[at.node], point));
}

static double nearest(const gw_edge_tree *tree, branch at, gw_point point, double limit)
{
    if (at.count <= MAX_LEAF_EDGES) {
        for (size_t k = at.first; k < at.first + at.count; k++)
            limit = gw_min(limit, gw_segment_distance(tree->edge[tree->order[k]], point));
        return limit;
    }
    const double gap[] = {box_distance(tree, child_of(at, 0), point),
                          box_distance(tree, child_of(at, 1), point)};
    /* The nearer child comes first, since it often rules out the other. */
    const size_t nearer = gap[1] < gap[0] ? 1 : 0;
    const size_t further = 1 - nearer;
    if (gap[nearer] < limit)
        limit = nearest(tree, child_of(at, nearer), point, limit);
    if (gap[further] < limit)
        limit = nearest(tree, child_of(at, further), point, limit);
    return limit;
}

double gw_edges_distance(const gw_edge_tree *tree, gw_point point, double limit)
{
    return nearest(tree, root_of(tree), point, limit);
}

static bool blocks(const gw_edge_tree *tree, branch at, const gw_segment *way, const gw_box *box)
{
    if (!gw_boxes_intersect(tree->box[at.node], *box))
        return false;
    if (at.count > MAX_LEAF_EDGES)
        return blocks(tree, child_of(at, 0), way, box) || blocks(tree, child_of(at, 1), way, box);
    for (size_t k = at.first; k < at.first + at.count; k++)
        if (gw_move_crosses(*way, tree->edge[tree->order[k]]))
            return true;
    return false;
}

bool gw_edges_in_sight(const gw_edge_tree *tree, gw_point from, gw_point to)
{
    const gw_segment way = {from, to};
    const gw_box box = gw_box_of(way);
    return !blocks(tree, root_of(tree), &way, &box);
}

/* Whether the box lies wholly on one side of the way's line. */
static bool lies_aside(gw_box box, const gw_segment *way)
{
    const gw_point span = gw_sub(way->to, way->from);
    const gw_point size = gw_sub(box.high, box.low);
    const double reach = (fabs(span.x) * size.y + fabs(span.y) * size.x) / 2;
    const double rounding = 1 + 1e-6;
    return fabs(gw_side_of(*way, gw_lerp(box.low, box.high, 0.5))) > rounding * reach;
}

/* The nearer child comes first, so that the edge found is likely the first on the way. */
static const gw_segment *blocker(const gw_edge_tree *tree, branch at, const gw_segment *way,
                                 const gw_box *box)
{
    if (!gw_boxes_intersect(tree->box[at.node], *box) || lies_aside(tree->box[at.node], way))
        return NULL;
    if (at.count > MAX_LEAF_EDGES) {
        const size_t nearer = box_distance(tree, child_of(at, 1), way->from) <
                              box_distance(tree, child_of(at, 0), way->from);
        const gw_segment *found = blocker(tree, child_of(at, nearer), way, box);
        return found ? found : blocker(tree, child_of(at, 1 - nearer), way, box);
    }
    for (size_t k = at.first; k < at.first + at.count; k++)
        if (gw_move_crosses(*way, tree->edge[tree->order[k]]))
            return &tree->edge[tree->order[k]];
    return NULL;
}

const gw_segment *gw_edges_blocker(const gw_edge_tree *tree, gw_segment way)
{
    const gw_box box = gw_box_of(way);
    return tree->count > 0 ? blocker(tree, root_of(tree), &way, &box) : NULL;
}
