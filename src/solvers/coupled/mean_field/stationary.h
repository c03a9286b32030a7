/* The equilibrium of a stationary game of one or two populations on one mesh:
 *
 *     min over a of (c |a|^2 + (b + a) . grad u) + V + D Laplace u = lambda,
 *     Laplace(D f) - div((b + a) f) + source = 0.
 *
 * A population with an exit has lambda = 0. Any other keeps the mass of its initial density, and
 * lambda is its mean cost per second. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_STATIONARY_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_STATIONARY_H

#include "solvers/coupled/mean_field/solution.h"

/* Roughly, with the factors of the Jacobian. */
double gw_mfg_stationary_bytes(const gw_mfg_equation *equation, gw_resolution resolution);

/* As gw_mfg_solve. The residual is the L1 norm of Newton's last correction to the densities, and
 * the exploitability is an upper bound on the gain per second. */
gw_status gw_mfg_solve_stationary(const gw_mfg_equation *equation, const gw_mfg_request *request,
                                  gw_mfg_solution *solution, gw_error *err);

#endif
