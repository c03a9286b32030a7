/* Anderson's acceleration of a fixed-point iteration x = g(x), with the residual r = g(x) - x.
 * From the latest changes dx_j and dr_j it takes the step
 *
 *     beta r - sum(gamma_j (dx_j + beta dr_j)),    where gamma minimises |r - sum(gamma_j dr_j)|.
 *
 * Unlike gw_anderson, it is meant for maps whose plain iteration diverges, and for very long
 * vectors. Residuals and changes are small beside x, so single precision holds them, in half the
 * memory. */
#ifndef GW_SOLVERS_OPTIMISE_DAMPED_ANDERSON_H
#define GW_SOLVERS_OPTIMISE_DAMPED_ANDERSON_H

#include "core/memory.h"

enum { GW_DAMPED_ANDERSON_MAX_DEPTH = 24 };

typedef struct gw_damped_anderson {
    const struct gw_secants_kernel *kernel;
    size_t size;
    int depth, count; /* of the pairs that it can hold, and that are complete */
    int newest;       /* the pair of the step under way, whose dr still holds the r before it */
    bool keeps_sign;  /* the caller may set it; no step then makes a value negative */
    bool has_stepped;
    int backtracks; /* in a row */
    double beta;
    double norm; /* of the latest residual that was accepted */
    float *dx[GW_DAMPED_ANDERSON_MAX_DEPTH], *dr[GW_DAMPED_ANDERSON_MAX_DEPTH];
    double gram[GW_DAMPED_ANDERSON_MAX_DEPTH][GW_DAMPED_ANDERSON_MAX_DEPTH]; /* dr_i . dr_j */
} gw_damped_anderson;

gw_status gw_damped_anderson_init(gw_damped_anderson *anderson, gw_arena *arena, size_t size,
                                  int depth, gw_error *err);

/* Forgets the earlier steps, for another map. The first step is `beta` times the residual. */
void gw_damped_anderson_restart(gw_damped_anderson *anderson, double beta);

/* Moves x, whose residual is r, to the next iterate. If the residual has grown much, or is not
 * finite, it takes back most of the step before instead. */
void gw_damped_anderson_step(gw_damped_anderson *anderson, const float *r, double *x);

#endif
