/* The stationary Hamilton-Jacobi-Bellman equation in one or two dimensions:
 *
 *     discount u + average_cost
 *         = min over a of (c |a|^2 + (b + a) . grad u) + V + sum(D_k d2u/dk2).
 *
 * Paths end at the goal, where u = 0, and at sides that prescribe u. The average cost is an unknown
 * if there is neither an end nor a discount, and is 0 otherwise. Walls act as in hjb/equation.h. */
#ifndef GW_SOLVERS_STATIONARY_STEADY_CONTROL_H
#define GW_SOLVERS_STATIONARY_STEADY_CONTROL_H

#include "core/monitor.h"
#include "solvers/hjb/equation.h"

typedef struct gw_steady_control {
    int dimensions;
    gw_box box;
    gw_hjb_equation hjb;       /* with surveyed coefficients, and without a grid or a horizon */
    double axis_limit[2];      /* on each component of the control; infinite if there is none */
    bool hamiltonian_may_jump; /* in space, for a user's formula */
    double discount;
    const gw_point *goal_point;
    size_t goal_points;
    gw_region goal_region;   /* may have no edges; in one dimension it reaches far along y */
    gw_field goal_condition; /* 1 in the goal, and 0 elsewhere */
    gw_monitor *monitor;
    gw_place place; /* for messages */
} gw_steady_control;

static inline bool gw_steady_has_exits(const gw_steady_control *problem)
{
    bool has_exits = problem->goal_points > 0 || problem->goal_region.edge_count > 0 ||
                     !gw_field_is_zero(&problem->goal_condition);
    for (int side = 0; side < 4; side++)
        has_exits |= gw_hjb_is_prescribed(problem->hjb.side[side / 2][side % 2]);
    return has_exits;
}

static inline bool gw_steady_is_ergodic(const gw_steady_control *problem)
{
    return problem->discount == 0 && !gw_steady_has_exits(problem);
}

/* Without any control the equation is linear, as that of a mean exit time is. */
static inline bool gw_steady_is_uncontrolled(const gw_steady_control *problem)
{
    return !problem->hjb.hamiltonian &&
           (problem->hjb.speed_limit == 0 || problem->axis_limit[0] + problem->axis_limit[1] == 0);
}

#endif
