/* Inner products and combinations in single precision, in the widest vectors. */
#include "solvers/optimise/secants_pack_kernel.h"

static void add_products(size_t length, const float *dr, const float *a, const float *b,
                         double *sum_a, double *sum_b)
{
    float with_a = 0;
    float with_b = 0;
#pragma omp simd reduction(+ : with_a, with_b)
    for (size_t i = 0; i < length; i++) {
        with_a += a[i] * dr[i];
        with_b += b[i] * dr[i];
    }
    *sum_a += with_a;
    *sum_b += with_b;
}

static void subtract_pair(size_t length, float weight, const float *dx, float beta, const float *dr,
                          float *step)
{
#pragma omp simd
    for (size_t i = 0; i < length; i++)
        step[i] -= weight * (dx[i] + beta * dr[i]);
}

const gw_secants_kernel GW_KERNEL(gw_secants_kernel) = {add_products, subtract_pair};
