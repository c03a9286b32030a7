/* What L-BFGS has learnt of the Hessian on one grid, for the descent on the next. */
#ifndef GW_GAMES_FP_NASH_WARM_START_H
#define GW_GAMES_FP_NASH_WARM_START_H

#include "games/fp_nash/controls.h"
#include "solvers/optimise/lbfgs.h"

/* Starts as {0}. */
typedef struct gw_nash_warm_start {
    /* Each pair's step s, and inverse(B) y for its change y of the derivative. Unlike y, that is a
     * function of time which can be interpolated like a control. */
    gw_nash_controls step[GW_LBFGS_PAIRS], change[GW_LBFGS_PAIRS];
    size_t count;
} gw_nash_warm_start;

/* Replaces what is kept. The memory is from a descent of these controls. */
gw_status gw_nash_warm_start_keep(gw_nash_warm_start *kept, const gw_lbfgs *memory,
                                  const gw_nash_controls *controls, gw_error *err);

/* Moves what is kept into the memory for a descent of these controls. */
gw_status gw_nash_warm_start_use(gw_nash_warm_start *kept, gw_lbfgs *memory,
                                 const gw_nash_controls *controls, gw_error *err);

void gw_nash_warm_start_free(gw_nash_warm_start *kept);

#endif
