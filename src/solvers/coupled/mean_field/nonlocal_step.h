/* Newton's step for a stationary game whose costs use a kernel, a mass or a mean. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_NONLOCAL_STEP_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_NONLOCAL_STEP_H

#include "solvers/coupled/mean_field/steady_system.h"
#include "solvers/optimise/anderson.h"
#include "solvers/sparse/lu.h"

/* The arrays over the unknowns that it may take. */
enum { GW_NONLOCAL_STEP_ARRAYS = 2 * GW_ANDERSON_DEPTH + 6 };

/* `factors` are those of the sparse Jacobian, and `residual` is that of the unknowns x. `change`
 * comes in as the solution of that sparse system, and leaves as that of the whole. *solved tells
 * whether it was found, which it is not if the monitor says to stop. */
gw_status gw_mfg_nonlocal_step(gw_mfg_steady_system *system, const gw_sparse_lu *factors,
                               gw_monitor *monitor, const double *x, const double *residual,
                               double *change, bool *solved, gw_error *err);

#endif
