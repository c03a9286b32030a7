/* The Fokker-Planck schemes and time steppings, and which problems they serve. */
#ifndef GW_SOLVERS_FP_SCHEMES_H
#define GW_SOLVERS_FP_SCHEMES_H

#include "solvers/fp/equation.h"

#include <math.h>

typedef enum gw_flux {
    GW_FLUX_CHANG_COOPER,
    GW_FLUX_UPWIND,
    GW_FLUX_CENTRAL,
    GW_FLUX_FOURTH_ORDER,
    GW_FLUX_SPECTRAL,
    GW_FLUX_PLUGIN
} gw_flux;

typedef struct gw_flux_scheme {
    const char *name;
    gw_flux flux;
    int order; /* in space; 0 if the error falls faster than any power */
    int width; /* the cells that a flux depends on; 0 if that is not fixed */
    const gw_fp_scheme *plugin;
} gw_flux_scheme;

static inline bool gw_is_of_high_order(const gw_flux_scheme *scheme)
{
    return scheme->order == 0 || scheme->order > 2;
}

/* Whether it keeps a density non-negative, by a numerical diffusion where the drift is strong. */
static inline bool gw_is_monotone(const gw_flux_scheme *scheme)
{
    return scheme->flux == GW_FLUX_CHANG_COOPER || scheme->flux == GW_FLUX_UPWIND;
}

/* Indexed by gw_flux, without the plugin. */
extern const gw_flux_scheme gw_flux_schemes[GW_FLUX_PLUGIN];

typedef enum gw_stepping {
    GW_STEPPING_AUTO,
    GW_IMPLICIT_EULER,
    GW_BDF2,
    GW_CRANK_NICOLSON,
    GW_EXPLICIT_EULER,
    GW_RK4
} gw_stepping;

/* In that order; ends with NULL. */
extern const char *const gw_stepping_names[];

int gw_stepping_order(gw_stepping stepping);
bool gw_stepping_is_explicit(gw_stepping stepping);

/* The stepping that suits a scheme, unless one is asked for. */
gw_stepping gw_stepping_for(const gw_flux_scheme *scheme, gw_stepping asked);

/* A whole discretisation. */
typedef struct gw_fp_method {
    const gw_flux_scheme *scheme;
    gw_stepping stepping; /* not auto */
    size_t cells[2];      /* in one dimension, the second is 1 */
    int steps;
    bool with_adjoint; /* its steps can be reversed, which takes more memory */
    int threads;
    /* 0 for equal steps. Otherwise the first half of the steps grow geometrically, by the factor
     * exp(grading) in all, and the second half are nearly equal. Only for Crank-Nicolson. */
    double grading;
} gw_fp_method;

#define GW_MAX_GRADING 300 /* beyond it the formula overflows */

/* The fraction of the horizon that has passed after so many steps. */
double gw_fp_elapsed_fraction(const gw_fp_method *method, int steps);

/* The mean of D with which the scheme's flux vanishes if b = 0 and D f is equal on both sides, also
 * across a jump: the minimum for upwind, the logarithmic mean for Chang-Cooper, and else the
 * arithmetic mean. */
static inline double gw_mean_diffusion(gw_flux flux, double low, double high)
{
    /* Below this relative difference the logarithmic mean cancels, and differs from the arithmetic
     * mean by less than 1e-11. */
    const double nearly_equal_diffusions = 1e-5;
    if (flux == GW_FLUX_UPWIND)
        return fmin(low, high);
    if (flux != GW_FLUX_CHANG_COOPER || fabs(high - low) <= nearly_equal_diffusions * high)
        return (low + high) / 2;
    return low > 0 && high > 0 ? (high - low) / log(high / low) : 0;
}

/* Why the scheme cannot serve, and what can; NULL if it can. */
const char *gw_fp_objection(const gw_fp_equation *equation, const gw_flux_scheme *scheme,
                            gw_stepping stepping);

/* The weight of a cell, in cell widths, in the sum that the scheme conserves. */
double gw_fp_quadrature(const gw_fp_equation *equation, const gw_fp_method *method, int axis,
                        size_t cell);

#endif
