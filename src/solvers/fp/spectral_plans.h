/* How the spectral scheme differentiates along one axis: by matrices on short lines, and else by
 * FFTW's plans. All threads use them. */
#ifndef GW_SOLVERS_FP_SPECTRAL_PLANS_H
#define GW_SOLVERS_FP_SPECTRAL_PLANS_H

#include "core/fourier.h"
#include "solvers/fp/differentiation_matrix.h"

typedef struct gw_spectral_plans {
    /* For an even function and an odd one. If they have entries, the rest is not used. */
    gw_differentiation_matrix matrix[2];
    size_t length; /* the cells of a line, or twice as many if it is mirrored at its walls */
    fftw_plan forwards, backwards;
    fftw_complex *twiddle; /* exp(2 pi i k / length) */
} gw_spectral_plans;

/* The caller destroys *out after a failure too. */
gw_status gw_spectral_plans_create(gw_arena *arena, size_t cells, double h, bool periodic,
                                   gw_spectral_plans **out, gw_error *err);

/* Accepts NULL. */
void gw_spectral_plans_destroy(gw_spectral_plans *plans);

#endif
