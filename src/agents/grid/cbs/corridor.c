/* Recognises a conflict in a corridor, which is a chain of cells with two links each, and makes its
 * range constraints. */
#include "agents/grid/cbs/corridor.h"

/* How a path passes through a corridor. */
typedef struct crossing {
    uint32_t entrance, exit; /* the cells just outside the corridor */
    uint32_t first, last;    /* the first and the last cell inside */
    uint32_t exit_step;
} crossing;

static bool is_in_corridor(const gw_world *world, uint32_t cell)
{
    const unsigned links = world->links[cell];
    const unsigned without_first = links & (links - 1);
    return without_first != 0 && (without_first & (without_first - 1)) == 0; /* two links */
}

/* Returns false unless the path is in a corridor at the conflict, and goes from one end of it to
 * the other. */
static bool find_crossing(const gw_world *world, const gw_timed_path *path,
                          gw_cbs_conflict conflict, crossing *found)
{
    uint32_t step = conflict.step;
    if (!conflict.at_vertex && !is_in_corridor(world, path->cell[step]))
        step--;
    if (!is_in_corridor(world, path->cell[step]))
        return false;
    uint32_t before = step;
    while (before > 0 && is_in_corridor(world, path->cell[before]))
        before--;
    uint32_t after = step;
    while (after < path->cost && is_in_corridor(world, path->cell[after]))
        after++;
    const uint32_t entrance = path->cell[before];
    const uint32_t exit = path->cell[after];
    if (is_in_corridor(world, entrance) || is_in_corridor(world, exit) || entrance == exit)
        return false;
    *found = (crossing){entrance, exit, path->cell[before + 1], path->cell[after - 1], after};
    return true;
}

/* The moves from one end of a corridor to the other. `inside` is the cell next to `end`. */
static uint32_t corridor_length(const gw_world *world, uint32_t end, uint32_t inside)
{
    uint32_t length = 1;
    uint32_t previous = end;
    uint32_t cell = inside;
    while (is_in_corridor(world, cell)) {
        const unsigned links = world->links[cell];
        const uint32_t one = gw_cell_after(world, cell, __builtin_ctz(links));
        const uint32_t other = gw_cell_after(world, cell, __builtin_ctz(links & (links - 1)));
        const uint32_t next = one == previous ? other : one;
        previous = cell;
        cell = next;
        length++;
    }
    return length;
}

/* One of the two must let the other through first, or go round the corridor. So it cannot be at its
 * exit before the step
 *     min(earliest step of the other at the other's exit + length + 1, earliest step by a detour).
 */
bool gw_split_corridor(gw_low_level *search, const gw_cbs_node *node, gw_cbs_conflict conflict,
                       gw_split *split)
{
    const gw_world *world = search->problem->world;
    crossing way[2];
    for (int side = 0; side < 2; side++)
        if (!find_crossing(world, node->path[conflict.walker[side]], conflict, &way[side]))
            return false;
    if (way[0].exit != way[1].entrance || way[1].exit != way[0].entrance ||
        way[0].last != way[1].first)
        return false;
    const uint32_t length = corridor_length(world, way[0].exit, way[0].last);
    for (int side = 0; side < 2; side++) {
        const int other = 1 - side;
        const uint32_t other_through =
            gw_earliest_visit(search, node, conflict.walker[other], way[other].exit, GW_NO_CELL,
                              way[other].exit_step);
        const uint32_t earliest =
            gw_earliest_visit(search, node, conflict.walker[side], way[side].exit, way[side].last,
                              other_through + length + 1);
        if (earliest == 0)
            return false;
        split->count[side] = 1;
        split->constraint[side][0] = (gw_constraint){.kind = GW_VERTEX_CONSTRAINT,
                                                     .walker = conflict.walker[side],
                                                     .cell = way[side].exit,
                                                     .first = 0,
                                                     .last = earliest - 1};
    }
    return gw_split_excludes_node(search->problem, split, node);
}
