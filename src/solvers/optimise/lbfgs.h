/* The memory of the L-BFGS method: an inverse Hessian that starts from the H1 metric. */
#ifndef GW_SOLVERS_OPTIMISE_LBFGS_H
#define GW_SOLVERS_OPTIMISE_LBFGS_H

#include "solvers/optimise/h1.h"

/* The pairs that it remembers, chosen by trial on the games; and the vectors that it allocates. */
enum { GW_LBFGS_PAIRS = 20, GW_LBFGS_VECTORS = 2 * GW_LBFGS_PAIRS + 2 };

typedef struct gw_lbfgs_pair {
    double *step, *change; /* of the point, and of the gradient */
    double curvature;      /* their inner product */
} gw_lbfgs_pair;

typedef struct gw_lbfgs {
    const gw_h1 *metric;
    gw_lbfgs_pair pair[GW_LBFGS_PAIRS]; /* the oldest first */
    size_t count;
    /* False after `init`. Set it where the function may curve far more than the metric: the inverse
     * Hessian then starts from a fraction of the metric's inverse. */
    bool scales_metric;
    double *scratch[2];
} gw_lbfgs;

gw_status gw_lbfgs_init(gw_lbfgs *memory, gw_arena *arena, const gw_h1 *metric, gw_error *err);

/* Ignores a pair along which the function does not curve upwards. */
void gw_lbfgs_remember(gw_lbfgs *memory, const double *step, const double *change);

/* Replaces the free nodes of `step` by the quasi-Newton step, given what the active ones do. */
void gw_lbfgs_step(gw_lbfgs *memory, const gw_bound_state *active_set, const double *derivative,
                   double *step);

#endif
