/* The kernel behind gw_envelope_factor. */
#ifndef GW_SOLVERS_OPTIMISE_CHOLESKY_H
#define GW_SOLVERS_OPTIMISE_CHOLESKY_H

#include "core/simd.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct gw_cholesky_kernel {
    bool (*factor)(size_t rows, const size_t *first, const size_t *diagonal, double *scratch,
                   double *matrix);
} gw_cholesky_kernel;

GW_DECLARE_KERNEL(gw_cholesky_kernel, gw_cholesky);

#endif
