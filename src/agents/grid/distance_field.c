/* Computes a distance field by breadth-first search, and descends it. */
#include "agents/grid/distance_field.h"

#include <string.h>

enum { MAX_DIAGONALS = GW_ONE_STEP - 1 }; /* The count stops here, and does not overflow. */

/* Cells leave the queue in the order of their steps. So all cells that are one step nearer have
 * been expanded before a cell is, and its count of diagonals is final by then. */
bool gw_distance_field_fill(const gw_world *world, uint32_t *distance, uint32_t *queue,
                            size_t goals)
{
    memset(distance, 0xFF, world->cells * sizeof *distance); /* GW_UNREACHABLE */
    for (size_t k = 0; k < goals; k++)
        distance[queue[k]] = 0;
    size_t queued = goals;
    for (size_t next = 0; next < queued; next++) {
        if ((next + 1) % GW_CELLS_PER_POLL == 0 && gw_world_must_stop(world))
            break;
        const uint32_t cell = queue[next];
        const uint32_t straight = distance[cell] + GW_ONE_STEP;
        if (straight > INT32_MAX) /* A search adds two distances, and the sum must fit too. */
            return false;
        const uint32_t diagonal =
            (straight & MAX_DIAGONALS) < MAX_DIAGONALS ? straight + 1 : straight;
        for (unsigned links = world->links[cell]; links; links &= links - 1) {
            const int move = __builtin_ctz(links);
            const uint32_t to = gw_cell_after(world, cell, move);
            const uint32_t length = move < GW_STRAIGHT_MOVES ? straight : diagonal;
            if (length >= distance[to])
                continue;
            if (distance[to] == GW_UNREACHABLE)
                queue[queued++] = to;
            distance[to] = length;
        }
    }
    return true;
}

uint32_t gw_distance_field_descend(const gw_world *world, const uint32_t *distance, uint32_t cell)
{
    for (;;) {
        uint32_t lowest = cell;
        for (int move = 0; move < GW_MOVES; move++) {
            const uint32_t to = gw_cell_after(world, cell, move);
            if (gw_can_move(world, cell, move) && distance[to] < distance[lowest])
                lowest = to;
        }
        if (lowest == cell)
            return cell;
        cell = lowest;
    }
}
