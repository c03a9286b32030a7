/* The finite-volume basis of a line: equal cells of width h. To make it orthonormal, a coefficient
 * is the cell's mass over sqrt(h). */
#include "solvers/coupled/lines.h"

#include <math.h>

/* The Gaussian's tails stop falling at exp(-230) = 1e-100, so that their products are not
 * subnormal.
 */
static const double largest_exponent = 230;

static double width(gw_line line)
{
    return line.length / (double)line.size;
}

static double centre(gw_line line, size_t cell)
{
    return ((double)cell + 0.5) * width(line) - line.length / 2;
}

static bool set_gaussian(gw_line line, double mean, double spread)
{
    /* Relative to the nearest cell, so that a narrow Gaussian cannot underflow everywhere. */
    double nearest = INFINITY;
    for (size_t i = 0; i < line.size; i++)
        nearest = fmin(nearest, fabs(centre(line, i) - mean));
    double sum = 0;
    for (size_t i = 0; i < line.size; i++) {
        const double gap = centre(line, i) - mean;
        const double exponent = (gap * gap - nearest * nearest) / (2 * spread * spread);
        sum += line.state[i][line.lane] = exp(-fmin(exponent, largest_exponent));
    }
    for (size_t i = 0; i < line.size; i++)
        line.state[i][line.lane] /= sum * sqrt(width(line));
    return true;
}

static void set_moment_weights(gw_line line, int power)
{
    for (size_t i = 0; i < line.size; i++)
        line.state[i][line.lane] = pow(centre(line, i), power) * sqrt(width(line));
}

static void masses_below(gw_line line, size_t count, double *value)
{
    for (size_t k = 0; k < count; k++) {
        const double cells = (value[k] + line.length / 2) / width(line);
        double sum = 0;
        for (size_t i = 0; i < line.size && (double)i < cells; i++)
            sum += line.state[i][line.lane] * fmin(1, cells - (double)i);
        value[k] = sum * sqrt(width(line));
    }
}

const gw_line_basis gw_cell_basis = {NULL, set_gaussian, set_moment_weights, masses_below};
