/* What L-BFGS has learnt of a Hessian, in a form that does not depend on the time steps. A descent
 * on a finer grid can then begin with the memory of one on a coarser grid. */
#ifndef GW_SOLVERS_OPTIMISE_SECANTS_H
#define GW_SOLVERS_OPTIMISE_SECANTS_H

#include "solvers/optimise/lbfgs.h"

/* Starts as {0}, which holds none. */
typedef struct gw_secants {
    size_t count, nodes;
    double *value; /* [pair][2][component][node] */
} gw_secants;

/* Replaces the secants by the pairs of the memory. */
gw_status gw_secants_save(gw_secants *secants, gw_lbfgs *memory, gw_error *err);

/* Adds them to a memory, whose metric may differ from the saved one's in its steps alone. */
void gw_secants_restore(const gw_secants *secants, gw_lbfgs *memory);

void gw_secants_free(gw_secants *secants);

#endif
