/* Computes the entries of the Fourier differentiation matrix. */
#include "solvers/fp/differentiation_matrix.h"

#include "solvers/fp/mesh.h"

#include <math.h>

static const gw_matrix_kernel *kernel(void)
{
    return GW_PICK_PACK_KERNEL(gw_matrix_kernel, GW_BUNDLE);
}

bool gw_differentiation_matrix_serves(size_t cells)
{
    return cells % 2 == 0 && cells <= kernel()->max_cells;
}

/* On a ring of an even number N of points, D_ij = (pi / N) (-1)^k cot(pi k / N) with k = i - j.
 * The values are rounded to multiples of 2^-50, so that their sums below are exact, and the columns
 * that should sum to 0 do. Otherwise the mass would drift in the same way in every step. */
static void fill_ring(size_t points, double *ring)
{
    const double rounder = 6;
    for (size_t k = 1; 2 * k < points; k++) {
        const double angle = M_PI / (double)points;
        ring[k] = ((k % 2 ? -angle : angle) / tan(angle * (double)k) + rounder) - rounder;
        ring[points - k] = -ring[k];
    }
}

/* Between walls the ring is the line followed by its mirror image. */
static double entry_at(const double *ring, size_t points, int parity, size_t i, size_t j)
{
    return ring[(points + i - j) % points] + parity * ring[(i + j + 1) % points];
}

gw_differentiation_matrix gw_differentiation_matrix_of(gw_arena *arena, size_t cells, double h,
                                                       int parity)
{
    const size_t points = parity == 0 ? cells : 2 * cells;
    const size_t half = cells / 2;
    double *ring = GW_NEW(arena, double, points);
    double *entry = GW_NEW(arena, double, 2 * half * (half + GW_MATRIX_ROWS));
    if (arena->failed)
        return (gw_differentiation_matrix){0};
    fill_ring(points, ring);
    for (size_t i = 0; i < half; i++) {
        for (size_t j = 0; j < half; j++) {
            const double near = entry_at(ring, points, parity, i, j);
            const double mirrored = entry_at(ring, points, parity, i, cells - 1 - j);
            double *pair =
                entry + (i / GW_MATRIX_ROWS * half + j) * 2 * GW_MATRIX_ROWS + i % GW_MATRIX_ROWS;
            pair[0] = (near + mirrored) / 2;
            pair[GW_MATRIX_ROWS] = (near - mirrored) / 2;
        }
    }
    return (gw_differentiation_matrix){cells, 1 / h, entry, kernel()};
}
