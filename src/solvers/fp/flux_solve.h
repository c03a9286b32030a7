/* The fast line solves of Crank-Nicolson and BDF2 in two dimensions, for two-point fluxes on lines
 * with ends that no obstacle touches. Each does in two passes what takes five or more with the
 * operations of bundle.h, which serve all other cases and the plain kernels.
 *
 * With S = inverse(1 - gamma A), a solve changes its right-hand side r by S r - r = gamma A S r. */
#ifndef GW_SOLVERS_FP_FLUX_SOLVE_H
#define GW_SOLVERS_FP_FLUX_SOLVE_H

#include "solvers/fp/sweep.h"

/* Both solves set the sweep's outflow, which is that of S r. They use two lines of the scratch. */
typedef struct gw_flux_solver {
    /* Along y: out = f + gamma A f. */
    void (*explicit_step)(const gw_axis_sweep *sweep, double gamma, const double *f, double *out);
    /* Replaces the sweep's bundle of an array r over the mesh by gamma A S r. */
    void (*solve_along_x)(gw_axis_sweep *sweep, double gamma, double *array);
    /* Along y: replaces `change` by f + weight (S (f + change) - f). It also sets the sweep's least
     * value and checksum, for which it takes every cell as open. */
    void (*solve_along_y)(gw_axis_sweep *sweep, double gamma, const double *f, double weight,
                          double *change);
} gw_flux_solver;

GW_DECLARE_KERNEL(gw_flux_solver, gw_flux_solver);

#endif
