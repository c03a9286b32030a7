/* Solves the closed-loop game to a tolerance. */
#ifndef GW_GAMES_CLOSED_LOOP_SOLVE_H
#define GW_GAMES_CLOSED_LOOP_SOLVE_H

#include "games/closed_loop/density.h"
#include "solvers/refine/controller.h"

/* The value functions on the finest grid that has been solved, and those before it. */
typedef struct gw_loop_levels {
    const gw_loop_game *game;
    gw_loop_play play;
    gw_table *history; /* may be NULL */
    gw_loop_values values;
    int solved;
    double cells[3], start[3][2]; /* of the last three grids, the finest first */
    gw_controller_state state;
    double error, tolerance; /* of the sum of the two values */
} gw_loop_levels;

/* A player's excess value at time 0; NaN if no grid has been solved. */
static inline double gw_loop_excess_value(const gw_loop_levels *levels, int player)
{
    return levels->solved > 0 ? levels->start[0][player] : NAN;
}

typedef struct gw_loop_solution {
    gw_solution base;
    gw_loop_levels levels;
    gw_loop_density density;
} gw_loop_solution;

/* The first three fields must be set. The caller frees the values' arena after a failure too. */
gw_status gw_loop_refine(gw_loop_levels *levels, gw_error *err);

gw_status gw_loop_solve(gw_solution *base, gw_error *err);
gw_status gw_loop_solve_level(const gw_solution *coarse, gw_refinement refinement, int halvings,
                              gw_solution *base, gw_study_level *level, gw_error *err);

#endif
