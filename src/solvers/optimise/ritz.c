/* The lowest eigenvalue of a tridiagonal matrix T by bisection, and its eigenvector by inverse
 * iteration (Wilkinson, 1965, chapter 5). LAPACK does the same, but loading it would add a third to
 * a short command. */
#include "solvers/optimise/ritz.h"

#include "core/vector.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

/* The shift is within rounding of the eigenvalue, so one would do unless another is as near. */
enum { INVERSE_ITERATIONS = 3 };

/* T - shift I = L D L'. Returns whether all of D is positive, which is so if and only if the shift
 * lies below all eigenvalues. */
static bool factorise(int count, const double *diagonal, const double *off_diagonal, double shift,
                      double *pivot)
{
    for (int i = 0; i < count; i++) {
        pivot[i] = diagonal[i] - shift;
        if (i > 0)
            pivot[i] -= off_diagonal[i - 1] * off_diagonal[i - 1] / pivot[i - 1];
        if (!(pivot[i] > 0))
            return false;
    }
    return true;
}

/* Solves L D L' x = vector in place. The result gets length 1, and a positive largest entry. */
static void iterate_inverse(int count, const double *off_diagonal, const double *pivot,
                            double *vector)
{
    for (int i = 1; i < count; i++)
        vector[i] -= off_diagonal[i - 1] / pivot[i - 1] * vector[i - 1];
    double largest = 0;
    for (int i = count; i-- > 0;) {
        vector[i] = (vector[i] - (i + 1 < count ? off_diagonal[i] * vector[i + 1] : 0)) / pivot[i];
        largest = fabs(vector[i]) >= fabs(largest) ? vector[i] : largest;
    }
    const size_t size = (size_t)count;
    gw_scale(size, 1 / largest, vector, vector);
    gw_scale(size, 1 / sqrt(gw_inner(size, vector, vector)), vector, vector);
}

double gw_lowest_ritz_value(int count, const double *diagonal, const double *off_diagonal,
                            double *vector)
{
    /* By Gershgorin's theorem no eigenvalue is larger in size than this, which is never 0. */
    double bound = sqrt(DBL_MIN);
    for (int i = 0; i < count; i++)
        bound += fabs(diagonal[i]) + (i > 0 ? fabs(off_diagonal[i - 1]) : 0);
    if (!isfinite(bound))
        return NAN;
    double pivot[GW_MAX_LANCZOS_STEPS];
    double below = -2 * bound;
    double above = bound;
    while (above - below > 4 * DBL_EPSILON * bound) {
        const double middle = (below + above) / 2;
        if (factorise(count, diagonal, off_diagonal, middle, pivot))
            below = middle;
        else
            above = middle;
    }
    if (!factorise(count, diagonal, off_diagonal, below, pivot))
        return NAN;
    /* These are the signs of the eigenvector, so the start is not orthogonal to it. */
    vector[0] = 1;
    for (int i = 1; i < count; i++)
        vector[i] = off_diagonal[i - 1] > 0 ? -vector[i - 1] : vector[i - 1];
    for (int k = 0; k < INVERSE_ITERATIONS; k++)
        iterate_inverse(count, off_diagonal, pivot, vector);
    return (below + above) / 2;
}
