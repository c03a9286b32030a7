/* Time steps of a density on a window that follows it, and their adjoints.
 *
 * The support of a density is the smallest rectangle outside which it is negligible. The window of
 * a step is the support before the step, widened by as far as the density can move in it. What lies
 * outside the window is dropped. The adjoint uses the same windows, so its gradient is exact. */
#ifndef GW_SOLVERS_COUPLED_WINDOW_STEPPER_H
#define GW_SOLVERS_COUPLED_WINDOW_STEPPER_H

#include "solvers/coupled/adi.h"

typedef struct gw_window_stepper {
    const gw_tiled_grid *grid;
    const gw_adi_kernel *forward, *adjoint;
    const gw_integral_kernel *integrals;
    int threads;
    gw_adi_scratch *scratch; /* per thread */
    gw_adi_sums *sums;       /* per bundle */
    gw_vec *work[2];
} gw_window_stepper;

gw_status gw_window_stepper_init(gw_window_stepper *stepper, gw_arena *arena,
                                 const gw_tiled_grid *grid, int threads, gw_error *err);

/* The moments and the support of step->after. */
gw_adi_sums gw_window_measure(const gw_window_stepper *stepper, const gw_adi_step *step);

/* Chooses the window of step->after from the support of step->before, and takes the step. The
 * values must have room for the whole grid. Returns the measures of the result. The velocity must
 * be finite. */
gw_adi_sums gw_window_advance(const gw_window_stepper *stepper, gw_adi_step *step,
                              gw_index_box support);

/* Carries step->adjoint through a step that has been taken, and returns the derivative of the cost
 * by the step's velocity. */
gw_point gw_window_adjoint(const gw_window_stepper *stepper, gw_adi_step *step);

#endif
