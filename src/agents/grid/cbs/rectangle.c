/* Recognises a rectangle conflict, and makes its barrier constraints. */
#include "agents/grid/cbs/rectangle.h"

/* A part of a path that begins at its start and makes no detour, in columns and rows. */
typedef struct direct_part {
    gw_point start, end;
    bool ends_in_singleton;
} direct_part;

static bool is_direct(const gw_world *world, const gw_timed_path *path, gw_point start,
                      uint32_t step)
{
    return gw_manhattan_distance(start, gw_cell_indices(world, path->cell[step])) == step;
}

/* Follows the path beyond the conflict for as long as it makes no detour. The part ends at the last
 * singleton on that way, if there is one. Returns false if a detour comes before the conflict. */
static bool find_direct_part(const gw_world *world, const gw_timed_path *path,
                             uint32_t conflict_step, direct_part *part)
{
    const gw_point start = gw_cell_indices(world, path->cell[0]);
    uint32_t end = GW_NEVER;
    for (uint32_t step = conflict_step; step <= path->cost; step++) {
        if (!is_direct(world, path, start, step))
            break;
        if (end == GW_NEVER || path->is_singleton[step] || !path->is_singleton[end])
            end = step;
    }
    if (end == GW_NEVER)
        return false;
    *part = (direct_part){start, gw_cell_indices(world, path->cell[end]), path->is_singleton[end]};
    return true;
}

/* Mirrors the axes so that both walkers head for higher x and y. Returns false if they go opposite
 * ways along an axis. */
static bool mirror_forwards(direct_part part[2])
{
    const gw_point one = gw_sub(part[0].end, part[0].start);
    const gw_point other = gw_sub(part[1].end, part[1].start);
    if (one.x * other.x < 0 || one.y * other.y < 0)
        return false;
    const gw_point sign = {one.x + other.x < 0 ? -1 : 1, one.y + other.y < 0 ? -1 : 1};
    for (int k = 0; k < 2; k++) {
        part[k].start = (gw_point){sign.x * part[k].start.x, sign.y * part[k].start.y};
        part[k].end = (gw_point){sign.x * part[k].end.x, sign.y * part[k].end.y};
    }
    return true;
}

/* A barrier forbids each cell of the rectangle's far side at the step at which the walker would
 * reach it without a detour. The side runs along `axis`. Returns the number of its cells. */
static size_t make_barrier(const gw_world *world, uint32_t walker, gw_point start, gw_box rectangle,
                           int axis, gw_constraint *barrier)
{
    const size_t cells = (size_t)gw_along(gw_sub(rectangle.high, rectangle.low), axis) + 1;
    const gw_point back = axis == 0 ? (gw_point){-1, 0} : (gw_point){0, -1};
    gw_point at = rectangle.high;
    for (size_t k = 0; k < cells; k++) {
        const uint32_t step = (uint32_t)gw_manhattan_distance(start, at);
        /* The absolute values undo the mirroring. */
        const uint32_t cell = (uint32_t)fabs(at.y) * gw_world_columns(world) + (uint32_t)fabs(at.x);
        barrier[k] = (gw_constraint){GW_VERTEX_CONSTRAINT, .walker = walker, .cell = cell,
                                     .first = step, .last = step};
        at = gw_add(at, back);
    }
    return cells;
}

bool gw_split_rectangle(const gw_cbs_problem *problem, const gw_cbs_node *node,
                        gw_cbs_conflict conflict, gw_split *split, int *cardinality)
{
    direct_part part[2];
    for (int k = 0; k < 2; k++)
        if (!find_direct_part(problem->world, node->path[conflict.walker[k]], conflict.step,
                              &part[k]))
            return false;
    if (!mirror_forwards(part))
        return false;
    const gw_box rectangle = {gw_box_of((gw_segment){part[0].start, part[1].start}).high,
                              gw_box_of((gw_segment){part[0].end, part[1].end}).low};
    const gw_point size = gw_sub(rectangle.high, rectangle.low);
    if (size.x + size.y == 0 || gw_max(size.x, size.y) >= GW_MAX_SPLIT_CONSTRAINTS)
        return false;
    *cardinality = 0;
    for (int k = 0; k < 2; k++) {
        /* The walker who starts at the lower x crosses along x, so its barrier runs along y. */
        const int axis = part[k].start.x < part[1 - k].start.x ? 1 : 0;
        split->count[k] = make_barrier(problem->world, conflict.walker[k], part[k].start, rectangle,
                                       axis, split->constraint[k]);
        /* If the barrier reaches as far as a singleton, no path of this cost can get round it. */
        if (part[k].ends_in_singleton &&
            gw_along(part[k].end, axis) == gw_along(rectangle.high, axis))
            ++*cardinality;
    }
    return gw_split_excludes_node(problem, split, node);
}
