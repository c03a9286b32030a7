/* Lagrange and Fourier interpolation on a line of evenly spaced values. */
#include "solvers/grid/interpolation.h"

#include <math.h>

/* In spacings. A position that rounding has put just below a node counts as on it. */
static const double rounding_allowance = 1e-9;

/* weight_i = product over j != i of (position - x_j) / (x_i - x_j). */
gw_lagrange_stencil gw_lagrange_at(double position, size_t count, int points, bool periodic)
{
    const long length = (long)count;
    gw_lagrange_stencil stencil = {.points = points < length ? points : (int)length};
    long first = (long)floor(position + rounding_allowance) - (stencil.points - 1) / 2;
    if (!periodic && first + stencil.points > length)
        first = length - stencil.points;
    if (!periodic && first < 0)
        first = 0;
    for (int i = 0; i < stencil.points; i++) {
        double numerator = 1;
        double denominator = 1;
        for (int j = 0; j < stencil.points; j++) {
            if (j == i)
                continue;
            numerator *= position - (double)(first + j);
            denominator *= i - j;
        }
        stencil.index[i] = (size_t)(periodic ? (first + i + length) % length : first + i);
        stencil.weight[i] = numerator / denominator;
    }
    return stencil;
}

/* The series on a ring of N points that is 1 at one of them and 0 at the others. At the distance s
 * it is sin(pi s) / (N tan(pi s / N)) for an even N, and has sin for tan for an odd one. */
static double periodic_sinc(double distance, size_t points)
{
    const double ring = (double)points;
    const double s = remainder(distance, ring);
    if (fabs(s) < rounding_allowance)
        return 1;
    const double angle = M_PI * s / ring;
    return sin(M_PI * s) / (ring * (points % 2 ? sin(angle) : tan(angle)));
}

void gw_fourier_weights(double position, size_t count, bool periodic, double *weight)
{
    for (size_t k = 0; k < count; k++)
        weight[k] = periodic ? periodic_sinc(position - (double)k, count)
                             : periodic_sinc(position - (double)k, 2 * count) +
                                   periodic_sinc(position + (double)k + 1, 2 * count);
}
