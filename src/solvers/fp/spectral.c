#include "solvers/fp/spectral.h"

#include <math.h>

gw_status gw_spectral_prepare(gw_axis *axis, gw_arena *arena, gw_error *err)
{
    enum { PAIRS = GW_BUNDLE / 2 };
    const int length = (int)axis->cells * (axis->side[0] == GW_SIDE_PERIODIC ? 1 : 2);
    gw_spectral_plans *own = GW_NEW(arena, gw_spectral_plans, 1);
    fftw_complex *in = GW_NEW(arena, fftw_complex, (size_t)length * PAIRS);
    fftw_complex *out = GW_NEW(arena, fftw_complex, (size_t)length * PAIRS);
    fftw_complex *turn = GW_NEW(arena, fftw_complex, (size_t)length);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (int k = 0; k < length; k++)
        sincos(2 * M_PI * k / length, &turn[k][1], &turn[k][0]);
    own->turn = turn;
    axis->spectral = own;
    own->length = (size_t)length;
    own->forwards = fftw_plan_many_dft(1, &length, PAIRS, in, NULL, PAIRS, 1, out, NULL, PAIRS, 1,
                                       FFTW_FORWARD, GW_FFTW_FLAGS);
    own->backwards = fftw_plan_many_dft(1, &length, PAIRS, out, NULL, PAIRS, 1, in, NULL, PAIRS, 1,
                                        FFTW_BACKWARD, GW_FFTW_FLAGS);
    return own->forwards && own->backwards ? GW_OK : GW_NO_MEMORY(err);
}

void gw_spectral_release(gw_axis *axis)
{
    const gw_spectral_plans *own = axis->spectral;
    gw_fourier_destroy(own->forwards);
    gw_fourier_destroy(own->backwards);
    axis->spectral = NULL;
}
