/* The problem that conflict-based search solves, and the budget that all its parts draw on. Each
 * walker needs a path to its goal, no two paths may conflict, and the sum of the steps at which the
 * walkers arrive is to be least. */
#ifndef GW_AGENTS_GRID_CBS_PROBLEM_H
#define GW_AGENTS_GRID_CBS_PROBLEM_H

#include "agents/grid/distance_field.h"

typedef struct gw_cbs_problem {
    const gw_world *world;
    int moves;            /* 4 or 8 */
    bool stay_at_goal;    /* Otherwise a walker leaves the grid when it arrives. */
    uint32_t *goal_owner; /* per cell, the walker who will stay there, or GW_NO_WALKER */
    bool accelerate;      /* Otherwise the search is that of Sharon et al. (2015) alone. */

    double bytes_left; /* of the search's budget */
    /* A search was cut short, so nothing that is found from now on proves a bound. Unless it is
     * `out_of_time`, memory has run out: the budget if bytes_left is negative, or the machine's. */
    bool has_given_up;
    bool out_of_time; /* by gw_world_must_stop */
} gw_cbs_problem;

/* An action is a move or this wait. */
enum { GW_WAIT_ACTION = GW_MOVES };

/* A bit for each action that is possible in the cell. */
static inline unsigned gw_actions_in(const gw_world *world, uint32_t cell)
{
    return world->links[cell] | 1U << GW_WAIT_ACTION;
}

static inline uint32_t gw_cell_after_action(const gw_world *world, uint32_t cell, int action)
{
    return action == GW_WAIT_ACTION ? cell : gw_cell_after(world, cell, action);
}

static inline uint32_t gw_min_u32(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t gw_max_u32(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

#endif
