/* What the threads of the spectral scheme share. */
#ifndef GW_SOLVERS_FP_SPECTRAL_H
#define GW_SOLVERS_FP_SPECTRAL_H

#include "core/fourier.h"
#include "solvers/fp/axis.h"

typedef struct gw_spectral_plans {
    size_t length;
    fftw_plan forwards, backwards;
    fftw_complex *turn; /* exp(2 pi i k / length) */
} gw_spectral_plans;

/* These make and destroy axis->spectral. */
gw_status gw_spectral_prepare(gw_axis *axis, gw_arena *arena, gw_error *err);
void gw_spectral_release(gw_axis *axis);

#endif
