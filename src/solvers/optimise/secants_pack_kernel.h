/* The loops of damped_anderson over its pairs, on one block of their values. */
#ifndef GW_SOLVERS_OPTIMISE_SECANTS_PACK_KERNEL_H
#define GW_SOLVERS_OPTIMISE_SECANTS_PACK_KERNEL_H

#include "core/simd.h"

#include <stddef.h>

typedef struct gw_secants_kernel {
    /* Adds a . dr and b . dr to the two sums. */
    void (*add_products)(size_t length, const float *dr, const float *a, const float *b,
                         double *sum_a, double *sum_b);
    /* step -= weight (dx + beta dr). */
    void (*subtract_pair)(size_t length, float weight, const float *dx, float beta, const float *dr,
                          float *step);
} gw_secants_kernel;

GW_DECLARE_KERNEL(gw_secants_kernel, gw_secants_kernel);

#endif
