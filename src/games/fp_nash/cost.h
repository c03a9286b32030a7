/* The players' discrete costs as a function of the controls, and its exact gradient by the adjoint.
 */
#ifndef GW_GAMES_FP_NASH_COST_H
#define GW_GAMES_FP_NASH_COST_H

#include "games/fp_nash/controls.h"
#include "games/fp_nash/game.h"
#include "solvers/optimise/h1.h"

/* Without rivals its value is the potential. With them, each player faces the others as they move
 * under the rivals' controls, and the value is the sum of the costs. These terms do not interact,
 * so one descent then finds everyone's best response. One thread may use it at a time. */
typedef struct gw_nash_cost {
    const gw_nash_game *game;
    gw_arena arena;
    gw_h1 *metric;
    gw_ensemble *densities, *rivals;
    gw_cost_parts *part;       /* each player's, at the last evaluation */
    gw_cost_parts *rival_part; /* each player's under the rivals' controls */
    gw_cost_parts sum;         /* the parts of the value */
    int gradients;             /* evaluated so far */
    double *step_control;      /* the mean of the control over each step */
    double *step_gradient;     /* the derivative by that */
    double *overlap, *effort_gradient;
    gw_moments *moment_gradient;
    /* The last evaluation. Asking for it again costs nothing. */
    double *last_control, *last_gradient;
    bool has_value, has_gradient;
} gw_nash_cost;

/* What a cost is opened for. */
typedef struct gw_nash_cost_use {
    const gw_nash_controls *rivals; /* may be NULL */
    /* The changes of the value that matter, as a fraction of it. A window may drop the tails of a
     * density that hold about this fraction of its mass. */
    double precision;
    double memory_fraction; /* of the parameter `memory`; 0 suits a cost without gradients */
} gw_nash_cost_use;

/* The metric of the controls, with their bounds. It is the Hessian of the effort, and of the
 * terminal cost without walls. */
gw_status gw_nash_metric(const gw_nash_game *game, int steps, gw_h1 **out, gw_error *err);

/* The caller closes the cost after a failure too. */
gw_status gw_nash_cost_open_for(const gw_nash_game *game, gw_resolution resolution,
                                gw_nash_cost_use use, gw_nash_cost *cost, gw_error *err);

/* The same, as for a descent that meets the tolerance. `rivals` may be NULL. */
gw_status gw_nash_cost_open(const gw_nash_game *game, gw_resolution resolution,
                            const gw_nash_controls *rivals, gw_nash_cost *cost, gw_error *err);
void gw_nash_cost_close(gw_nash_cost *cost);

/* A gw_objective_fn, whose `user` is a gw_nash_cost. Without `gradient` it spares the adjoint
 * solve.
 */
double gw_nash_cost_evaluate(const double *control, double *gradient, void *user);

/* Evaluates the cost, and gives the decrease that its gradient predicts in the cost's metric. */
gw_status gw_nash_cost_predicted_decrease(gw_nash_cost *cost, const double *control,
                                          double *decrease, gw_error *err);

/* Where a descent that meets the tolerance ends, as a fraction of the potential. */
double gw_nash_precision(const gw_nash_game *game);

gw_ensemble_spec gw_nash_ensemble_spec(const gw_nash_game *game, gw_resolution resolution);

/* The memory that one descent needs. */
double gw_nash_cost_bytes(const gw_nash_game *game, gw_resolution resolution);
gw_status gw_nash_check_memory(const gw_nash_game *game, gw_resolution resolution, double copies,
                               gw_error *err);

#endif
