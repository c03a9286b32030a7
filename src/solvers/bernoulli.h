/* The Bernoulli function B(z) = z / (e^z - 1) of the Chang-Cooper flux. Through a face with the
 * Peclet number P = b h / D, the flux is (D / h) [(B(P) + P) f_left - B(P) f_right]. Neither weight
 * is ever negative, and the flux is exact for the steady state. */
#ifndef GW_SOLVERS_BERNOULLI_H
#define GW_SOLVERS_BERNOULLI_H

#include <math.h>

static inline double gw_bernoulli(double z)
{
    return z == 0 ? 1 : z / expm1(z);
}

/* B'(z), given B(z). Near 0 the formula cancels, and the series takes over. */
static inline double gw_bernoulli_slope(double z, double value)
{
    return fabs(z) < 1e-2 ? -0.5 + z / 6 - z * z * z / 180 : value * ((1 - value) / z - 1);
}

#endif
