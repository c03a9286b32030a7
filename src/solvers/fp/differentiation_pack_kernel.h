/* The product of a bundle of lines with a Fourier differentiation matrix D.
 *
 * D turns the part of a line that is symmetric about its middle into an antisymmetric one, and the
 * reverse. So it falls into two blocks of half its size, which halves the work. */
#ifndef GW_SOLVERS_FP_DIFFERENTIATION_PACK_KERNEL_H
#define GW_SOLVERS_FP_DIFFERENTIATION_PACK_KERNEL_H

#include "core/simd.h"

#include <stddef.h>

enum { GW_MATRIX_ROWS = 4 }; /* that the kernel works on at once */

typedef struct gw_differentiation_matrix {
    size_t cells;
    double per_h;
    /* For h = 1, as [group of rows][column][block][row of the group]. Block 0 acts on the sums of
     * mirrored cells, and block 1 on their differences. The last group is padded with zeros. */
    double *entry;
    const struct gw_matrix_kernel *kernel;
} gw_differentiation_matrix;

typedef struct gw_matrix_kernel {
    size_t max_cells; /* beyond which the transforms are faster */
    /* For a bundle of lines. `line` is overwritten, and `out` must be another array. */
    void (*multiply)(const gw_differentiation_matrix *matrix, double *line, double *out);
} gw_matrix_kernel;

GW_DECLARE_KERNEL(gw_matrix_kernel, gw_matrix_kernel);

#endif
