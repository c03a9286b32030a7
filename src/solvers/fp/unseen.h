/* Two grids that both miss a narrow peak agree, and so pass for exact. This finds such a miss, from
 * a lattice of many more points than a first grid has. */
#ifndef GW_SOLVERS_FP_UNSEEN_H
#define GW_SOLVERS_FP_UNSEEN_H

#include "solvers/fp/march.h"

/* The integrals of |initial|, and of |source| over the horizon. */
typedef struct gw_fp_supply {
    double initial, source;
} gw_fp_supply;

gw_status gw_fp_supply_on_lattice(const gw_fp_problem *problem, gw_fp_supply *supply,
                                  gw_error *err);

/* How much of that supply the march's grid does not see; infinite if it is most of the initial. */
gw_status gw_fp_unseen(const gw_fp_problem *problem, gw_fp_supply supply, const gw_march *march,
                       double *unseen, gw_error *err);

#endif
