/* The dense work of the multifrontal method, on one front. */
#ifndef GW_SOLVERS_SPARSE_FRONT_PACK_KERNEL_H
#define GW_SOLVERS_SPARSE_FRONT_PACK_KERNEL_H

#include "core/simd.h"

#include <stddef.h>

/* A front has `size` unknowns, of which the first `pivots` are eliminated. */
typedef struct gw_front_shape {
    size_t size, pivots;
} gw_front_shape;

/* The distance between the rows of its matrix: a whole number of the widest packs. */
static inline size_t gw_front_stride(gw_front_shape shape)
{
    return (shape.size + 7) / 8 * 8;
}

/* Its factors are L and then U, with this many entries each. For each pivot in turn, they have its
 * column of L and its row of U, from the diagonal on. */
static inline size_t gw_front_triangle(gw_front_shape shape)
{
    return shape.pivots * (2 * shape.size + 1 - shape.pivots) / 2;
}

typedef struct gw_front_kernel {
    /* Gaussian elimination without exchanges. It leaves the Schur complement in the last rows and
     * columns of `matrix`. `columns` is room for as many rows as there are pivots. */
    void (*eliminate)(gw_front_shape shape, double *matrix, double *columns, double *factors);
    /* The substitutions with L and with U, in place, on the front's unknowns. */
    void (*forward)(gw_front_shape shape, const double *factors, double *x);
    void (*backward)(gw_front_shape shape, const double *factors, double *x);
} gw_front_kernel;

GW_DECLARE_KERNEL(gw_front_kernel, gw_front_kernel);

#endif
