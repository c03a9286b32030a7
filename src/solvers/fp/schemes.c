/* The table of the built-in schemes, and the rules for combining schemes, steppings and sides. */
#include "solvers/fp/schemes.h"

#include <math.h>

const gw_flux_scheme gw_flux_schemes[] = {
    {"chang-cooper", GW_FLUX_CHANG_COOPER, 2, 2, NULL},
    {"upwind", GW_FLUX_UPWIND, 1, 2, NULL},
    {"central", GW_FLUX_CENTRAL, 2, 2, NULL},
    {"fourth-order", GW_FLUX_FOURTH_ORDER, 4, 4, NULL},
    {"spectral", GW_FLUX_SPECTRAL, 0, 0, NULL},
};

const char *const gw_stepping_names[] = {
    "auto", "implicit-euler", "bdf2", "crank-nicolson", "explicit-euler", "rk4", NULL};

int gw_stepping_order(gw_stepping stepping)
{
    if (stepping == GW_IMPLICIT_EULER || stepping == GW_EXPLICIT_EULER)
        return 1;
    return stepping == GW_RK4 ? 4 : 2;
}

bool gw_stepping_is_explicit(gw_stepping stepping)
{
    return stepping >= GW_EXPLICIT_EULER;
}

static bool can_solve(const gw_flux_scheme *scheme)
{
    return scheme->plugin ? scheme->plugin->solve != NULL : scheme->flux != GW_FLUX_SPECTRAL;
}

gw_stepping gw_stepping_for(const gw_flux_scheme *scheme, gw_stepping asked)
{
    if (asked != GW_STEPPING_AUTO)
        return asked;
    return can_solve(scheme) ? GW_CRANK_NICOLSON : GW_RK4;
}

/* With the grading g and s = n / N, the time is proportional to ln(1 + e^-g (e^(2 g s) - 1)). */
double gw_fp_elapsed_fraction(const gw_fp_method *method, int steps)
{
    const double s = (double)steps / method->steps;
    const double g = method->grading;
    return g == 0 ? s : log1p(exp(-g) * expm1(2 * g * s)) / log1p(exp(-g) * expm1(2 * g));
}

const char *gw_fp_objection(const gw_fp_equation *equation, const gw_flux_scheme *scheme,
                            gw_stepping stepping)
{
    if (equation->region && scheme->width != 2)
        return "cannot serve obstacles; use chang-cooper or central";
    if (equation->region && gw_stepping_is_explicit(stepping))
        return "needs implicit steps in the small cells that obstacles leave; use crank-nicolson";
    if (!can_solve(scheme) && !gw_stepping_is_explicit(stepping))
        return "has no implicit steps; use stepping rk4, or the scheme fourth-order";
    if (!gw_field_is_zero(&equation->diffusion_xy) && equation->region)
        return "needs a box without obstacles for diffusion_xy";
    if (!gw_field_is_zero(&equation->diffusion_xy) && gw_is_of_high_order(scheme))
        return "cannot serve diffusion_xy, which is of order 2; use chang-cooper or central";
    for (int axis = 0; axis < equation->dimensions; axis++) {
        const gw_side *side = equation->side[axis];
        const bool open = gw_side_is_open(side[0]) || gw_side_is_open(side[1]);
        if (gw_fp_flux_uses_f(equation, axis) && gw_is_of_high_order(scheme))
            return "cannot serve a drift or a diffusion that uses f; use chang-cooper or central";
        if (scheme->plugin && (side[0] == GW_SIDE_ROBIN || side[1] == GW_SIDE_ROBIN))
            return "cannot serve a Neumann or Robin side; use fourth-order or chang-cooper";
        if (open && scheme->flux == GW_FLUX_FOURTH_ORDER &&
            gw_field_is_zero(&equation->diffusion[axis]))
            return "needs diffusion across an absorbing or prescribed side; use chang-cooper";
        if (open && scheme->flux == GW_FLUX_SPECTRAL)
            return "needs periodic or reflecting sides; use fourth-order or chang-cooper";
    }
    return NULL;
}

/* The midpoint rule errs by h^2 / 24 times the difference of f' between the ends (Euler-Maclaurin).
 * The fourth-order scheme corrects for that, with f' from the three cells at each end. */
double gw_fp_quadrature(const gw_fp_equation *equation, const gw_fp_method *method, int axis,
                        size_t cell)
{
    static const double correction[] = {2.0 / 24, -3.0 / 24, 1.0 / 24};
    if (method->scheme->flux != GW_FLUX_FOURTH_ORDER || axis >= equation->dimensions ||
        equation->side[axis][0] == GW_SIDE_PERIODIC)
        return 1;
    const size_t from_end = method->cells[axis] - 1 - cell;
    return 1 + (cell < 3 ? correction[cell] : 0) + (from_end < 3 ? correction[from_end] : 0);
}
