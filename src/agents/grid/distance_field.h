/* The distance from every cell to a goal, by breadth-first search.
 *
 * Of two paths, that with fewer steps is the shorter, and with equal steps that with fewer diagonal
 * moves. Both counts are packed into one number, steps * 2^GW_DIAGONAL_BITS + diagonals, so that
 * one comparison orders two distances. A goal's distance is 0. */
#ifndef GW_AGENTS_GRID_DISTANCE_FIELD_H
#define GW_AGENTS_GRID_DISTANCE_FIELD_H

#include "agents/grid/world.h"

enum { GW_DIAGONAL_BITS = 10, GW_ONE_STEP = 1 << GW_DIAGONAL_BITS };

#define GW_UNREACHABLE UINT32_MAX

/* Between two calls of gw_world_must_stop, which is some 10 ms of work. */
enum { GW_CELLS_PER_POLL = 1 << 19 };

/* The queue begins with the goal's cells, and has room for all cells. Returns false if a path has
 * too many steps for the packed number. It ends early if the world must stop. */
bool gw_distance_field_fill(const gw_world *world, uint32_t *distance, uint32_t *queue,
                            size_t goals);

/* Follows the steepest descent from a cell, and returns the cell where it ends. */
uint32_t gw_distance_field_descend(const gw_world *world, const uint32_t *distance, uint32_t cell);

static inline uint32_t gw_steps_to_goal(const gw_grid_walker *walker, uint32_t cell)
{
    return walker->distance[cell] >> GW_DIAGONAL_BITS;
}

/* The steps that the walker would need if it were alone; 0 if it cannot arrive. */
static inline uint32_t gw_steps_alone(const gw_grid_walker *walker)
{
    return walker->can_arrive ? gw_steps_to_goal(walker, walker->start) : 0;
}

/* As a packed distance. */
static inline uint32_t gw_move_length(int move)
{
    return move < GW_STRAIGHT_MOVES ? GW_ONE_STEP : GW_ONE_STEP + 1;
}

#endif
