/* Multiplies a bundle of lines by the Fourier differentiation matrix. */
#include "solvers/fp/differentiation_pack_kernel.h"

#include "core/pack.h"
#include "solvers/fp/mesh.h"

/* The product costs as much as the transforms at about this many cells per lane of a vector, as
 * measured on Zen 5. The plain kernels always transform, and so check the matrix. */
enum { CELLS_PER_LANE = 12, MAX_CELLS = GW_PACK > 1 ? CELLS_PER_LANE *GW_PACK : 0 };

/* Replaces each pair of mirrored cells by their sum and their difference, over h. */
GW_INLINE void fold(size_t cells, double per_h, double *line)
{
    for (size_t j = 0; j < cells / 2; j++) {
        const gw_pack low = gw_load(line + GW_BUNDLE * j);
        const gw_pack high = gw_load(line + GW_BUNDLE * (cells - 1 - j));
        gw_store(line + GW_BUNDLE * j, per_h * (low + high));
        gw_store(line + GW_BUNDLE * (cells - 1 - j), per_h * (low - high));
    }
}

/* Computes the rows from `first` on, and their mirror images. */
GW_INLINE void multiply_rows(const double *entry, size_t cells, size_t first, const double *folded,
                             double *out)
{
    gw_pack odd[GW_MATRIX_ROWS] = {GW_PACK_OF(0)};
    gw_pack even[GW_MATRIX_ROWS] = {GW_PACK_OF(0)};
    for (size_t j = 0; j < cells / 2; j++, entry += 2 * (size_t)GW_MATRIX_ROWS) {
        const gw_pack sum = gw_load(folded + GW_BUNDLE * j);
        const gw_pack difference = gw_load(folded + GW_BUNDLE * (cells - 1 - j));
#pragma GCC unroll 4
        for (size_t k = 0; k < GW_MATRIX_ROWS; k++) {
            odd[k] += entry[k] * sum;
            even[k] += entry[GW_MATRIX_ROWS + k] * difference;
        }
    }
#pragma GCC unroll 4
    for (size_t k = 0; k < GW_MATRIX_ROWS; k++) {
        if (first + k < cells / 2) {
            gw_store(out + GW_BUNDLE * (first + k), even[k] + odd[k]);
            gw_store(out + GW_BUNDLE * (cells - 1 - first - k), even[k] - odd[k]);
        }
    }
}

static void multiply(const gw_differentiation_matrix *matrix, double *line, double *out)
{
    const size_t cells = matrix->cells;
    for (size_t lane = 0; lane < GW_BUNDLE; lane += GW_PACK) {
        fold(cells, matrix->per_h, line + lane);
        for (size_t first = 0; first < cells / 2; first += GW_MATRIX_ROWS)
            multiply_rows(matrix->entry + first * cells, cells, first, line + lane, out + lane);
    }
}

const gw_matrix_kernel GW_KERNEL(gw_matrix_kernel) = {MAX_CELLS, multiply};
