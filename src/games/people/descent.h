/* Finds a local minimum of the potential, or of one player's cost, by Newton's method. */
#ifndef GW_GAMES_PEOPLE_DESCENT_H
#define GW_GAMES_PEOPLE_DESCENT_H

#include "games/people/potential.h"

/* A descent ends when a step would gain less than its tolerance times 1 + the value. It still takes
 * that step. The rough one only prepares a guess, the coarse one tells equilibria apart, and the
 * fine one is for results. */
#define GW_ROUGH_DESCENT 1e-3
#define GW_COARSE_DESCENT 1e-5
#define GW_FINE_DESCENT 1e-7

typedef struct gw_descent_options {
    gw_people_objective objective;
    double tolerance;
    bool wants_curvature;
    gw_table *history; /* receives a row per step; may be NULL */
} gw_descent_options;

typedef struct gw_descent_result {
    double value;
    double gain;      /* what a further step would gain */
    double curvature; /* the least eigenvalue of the Hessian in the metric, if it was wanted */
    bool converged;   /* at a minimum, and never at a saddle point */
} gw_descent_result;

/* Changes the plans in place: that of the objective's player, or those of all who react. If a path
 * crosses a wall at the outset, the value is infinite and nothing changes. */
gw_status gw_people_descend(const gw_people_game *game, gw_spline *plan, gw_descent_options options,
                            gw_descent_result *result, gw_error *err);

/* Only evaluates the objective. `part` may be NULL. */
gw_status gw_people_evaluate(const gw_people_game *game, const gw_spline *plan,
                             gw_people_objective objective, double *value, gw_cost_parts *part,
                             gw_error *err);

#endif
