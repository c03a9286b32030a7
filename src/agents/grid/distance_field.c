/* Computes a distance field by breadth-first search, and descends it. */
#include "agents/grid/distance_field.h"

#include <string.h>

enum { MAX_DIAGONALS = GW_ONE_STEP - 1 }; /* The count stops here, and does not overflow. */

/* Offers the length to the cells after four moves, and returns the new length of the queue. Each is
 * written, and then counted or not, because the processor could not predict a branch here. */
static inline size_t relax(const int *offset, uint32_t cell, unsigned links, uint32_t length,
                           uint32_t *distance, uint32_t *queue, size_t queued)
{
    for (int move = 0; move < GW_STRAIGHT_MOVES; move++) {
        const uint32_t to = cell + (uint32_t)offset[move];
        const uint32_t is_linked = links >> move & 1;
        const uint32_t offered = length | (is_linked - 1); /* GW_UNREACHABLE without a link */
        const uint32_t known = distance[to];
        distance[to] = offered < known ? offered : known;
        queue[queued] = to;
        queued += is_linked & (known == GW_UNREACHABLE);
    }
    return queued;
}

/* Cells leave the queue in the order of their steps. So all cells that are one step nearer have
 * been expanded before a cell is, and its count of diagonals is final by then. */
bool gw_distance_field_fill(const gw_world *world, uint32_t *distance, uint32_t *queue,
                            size_t goals)
{
    memset(distance, 0xFF, world->cells * sizeof *distance); /* GW_UNREACHABLE */
    for (size_t k = 0; k < goals; k++)
        distance[queue[k]] = 0;
    int offset[GW_MOVES]; /* a copy, which the stores below cannot change */
    memcpy(offset, world->offset, sizeof offset);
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
        const unsigned links = world->links[cell];
        queued = relax(offset, cell, links, straight, distance, queue, queued);
        if (links >> GW_STRAIGHT_MOVES)
            queued = relax(offset + GW_STRAIGHT_MOVES, cell, links >> GW_STRAIGHT_MOVES, diagonal,
                           distance, queue, queued);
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
