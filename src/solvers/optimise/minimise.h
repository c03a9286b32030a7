/* What the games need of the descent methods beyond gw_minimise, which is public. */
#ifndef GW_SOLVERS_OPTIMISE_MINIMISE_H
#define GW_SOLVERS_OPTIMISE_MINIMISE_H

#include "solvers/optimise/lbfgs.h"

typedef struct gw_objective {
    gw_objective_fn evaluate;
    void *user;
} gw_objective;

typedef enum gw_descent_method { GW_LBFGS, GW_PROJECTED_GRADIENT } gw_descent_method;

/* In that order; ends with NULL. */
extern const char *const gw_descent_method_names[];

/* gw_minimise, with a memory for L-BFGS that the caller keeps. So one descent can begin with what
 * another has learnt of a similar Hessian. The memory must have the same metric; NULL
 * stands for an empty one. */
gw_status gw_minimise_with_memory(gw_objective objective, gw_h1 *metric,
                                  const gw_minimise_options *options, gw_lbfgs *memory, double *u,
                                  gw_iterate *last, gw_error *err);

/* Checks and copies a caller's optimiser. */
gw_status gw_optimiser_take(const gw_optimiser *theirs, gw_optimiser *optimiser, gw_error *err);

/* Writes the projected gradient step d and its active set, as gw_h1_step does, and returns the fall
 * of the quadratic model, -(derivative' d + d' B d / 2). */
double gw_predicted_decrease(const gw_h1 *metric, const double *u, const double *derivative,
                             gw_bound_state *active_set, double *step, double *scratch);

/* A descent has converged at that value if the predicted decrease is at most this. */
double gw_enough_decrease(const gw_minimise_options *options, double value);

#endif
