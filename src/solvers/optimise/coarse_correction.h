/* A step towards the minimum of a costly objective, which is found on a cheap model of it. */
#ifndef GW_SOLVERS_OPTIMISE_COARSE_CORRECTION_H
#define GW_SOLVERS_OPTIMISE_COARSE_CORRECTION_H

#include "solvers/optimise/minimise.h"

/* Descends from u on the coarse objective, corrected so that it has the fine one's value and
 * gradient at u. The result replaces u if the fine objective is lower there, and `memory` then
 * holds what L-BFGS has learnt of the Hessian. Otherwise u stays, and `memory` is emptied. The fine
 * objective is evaluated once or twice, and the coarse one not at all if u has converged. */
gw_status gw_coarse_correction(gw_objective fine, gw_objective coarse, gw_h1 *metric,
                               const gw_minimise_options *options, gw_lbfgs *memory, double *u,
                               gw_error *err);

#endif
