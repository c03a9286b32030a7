/* Turns a failure of Python into the NaN with which a callback tells the library to stop. */
#include "parts.h"

#include "interpreter.h"

#include <math.h>

static const gwpy_part *part_of(const void *user)
{
    return user;
}

static void spoil(double *values, size_t count)
{
    for (size_t k = 0; k < count; k++)
        values[k] = NAN;
}

void gwpy_flux(const gw_cell_line *line, const double *f, double *flux)
{
    if (!python_is_alive() || !part_of(line->user)->flux(line, f, flux))
        spoil(flux, line->cells + 1);
}

double gwpy_flux_adjoint(const gw_cell_line *line, const double *f, const double *by_flux,
                         double *by_f)
{
    double by_constant = NAN;
    if (!python_is_alive() ||
        !part_of(line->user)->flux_adjoint(line, f, by_flux, by_f, &by_constant))
        spoil(by_f, line->cells);
    return by_constant;
}

void gwpy_drift_adjoint(const gw_cell_line *line, const double *f, const double *by_flux,
                        double *by_drift)
{
    if (!python_is_alive() || !part_of(line->user)->drift_adjoint(line, f, by_flux, by_drift))
        spoil(by_drift, line->cells + 1);
}

void gwpy_solve(const gw_cell_line *line, double gamma, bool transposed, double *f)
{
    if (!python_is_alive() || !part_of(line->user)->solve(line, gamma, transposed, f))
        spoil(f, line->cells);
}

void gwpy_slopes(const gw_node_line *line, const double *u, double *low, double *high)
{
    if (python_is_alive() && part_of(line->user)->slopes(line, u, low, high))
        return;
    spoil(low, line->nodes);
    spoil(high, line->nodes);
}

void gwpy_steer_all(const gw_crowd_walkers *walkers, double *velocity)
{
    if (!python_is_alive() || !part_of(walkers->user)->steer_all(walkers, velocity))
        spoil(velocity, walkers->count * (size_t)walkers->dimensions);
}
