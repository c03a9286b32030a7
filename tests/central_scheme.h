/* A user's scheme: the central flux, with its adjoint. */
#ifndef TESTS_CENTRAL_SCHEME_H
#define TESTS_CENTRAL_SCHEME_H

#include "support.h"

static void central_flux(const gw_cell_line *line, const double *f, double *flux)
{
    for (size_t k = 1; k < line->cells; k++)
        flux[k] = line->drift[k] * (f[k - 1] + f[k]) / 2 -
                  line->diffusion[k] * (f[k] - f[k - 1]) / line->h;
}

static double central_adjoint(const gw_cell_line *line, const double *f, const double *by_flux,
                              double *by_f)
{
    double by_drift = 0;
    memset(by_f, 0, line->cells * sizeof *by_f);
    for (size_t k = 1; k < line->cells; k++) {
        by_f[k - 1] += by_flux[k] * (line->drift[k] / 2 + line->diffusion[k] / line->h);
        by_f[k] += by_flux[k] * (line->drift[k] / 2 - line->diffusion[k] / line->h);
        by_drift += by_flux[k] * (f[k - 1] + f[k]) / 2;
    }
    return by_drift;
}

static const gw_fp_scheme users_central = {.size = sizeof(gw_fp_scheme),
                                           .name = "mine",
                                           .order = 2,
                                           .flux = central_flux,
                                           .flux_adjoint = central_adjoint};

#endif
