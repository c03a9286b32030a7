/* Plans the transforms of a bundle, whose eight real lines are taken as four complex ones. */
#include "solvers/fp/spectral_plans.h"

#include "solvers/fp/mesh.h"

#include <math.h>

gw_status gw_spectral_plans_create(gw_arena *arena, size_t cells, double h, bool periodic,
                                   gw_spectral_plans **out, gw_error *err)
{
    enum { PAIRS = GW_BUNDLE / 2 };
    const int length = (int)cells * (periodic ? 1 : 2);
    gw_spectral_plans *plans = GW_NEW(arena, gw_spectral_plans, 1);
    if (plans && gw_differentiation_matrix_serves(cells)) {
        plans->matrix[0] = gw_differentiation_matrix_of(arena, cells, h, periodic ? 0 : 1);
        plans->matrix[1] =
            periodic ? plans->matrix[0] : gw_differentiation_matrix_of(arena, cells, h, -1);
        *out = plans;
        return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
    }
    fftw_complex *signal = GW_NEW(arena, fftw_complex, (size_t)length * PAIRS);
    fftw_complex *spectrum = GW_NEW(arena, fftw_complex, (size_t)length * PAIRS);
    fftw_complex *twiddle = GW_NEW(arena, fftw_complex, (size_t)length);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (int k = 0; k < length; k++)
        sincos(2 * M_PI * k / length, &twiddle[k][1], &twiddle[k][0]);
    *out = plans;
    plans->twiddle = twiddle;
    plans->length = (size_t)length;
    plans->forwards = fftw_plan_many_dft(1, &length, PAIRS, signal, NULL, PAIRS, 1, spectrum, NULL,
                                         PAIRS, 1, FFTW_FORWARD, GW_FFTW_FLAGS);
    plans->backwards = fftw_plan_many_dft(1, &length, PAIRS, spectrum, NULL, PAIRS, 1, signal, NULL,
                                          PAIRS, 1, FFTW_BACKWARD, GW_FFTW_FLAGS);
    return plans->forwards && plans->backwards ? GW_OK : GW_NO_MEMORY(err);
}

void gw_spectral_plans_destroy(gw_spectral_plans *plans)
{
    if (!plans)
        return;
    gw_fourier_destroy(plans->forwards);
    gw_fourier_destroy(plans->backwards);
}
