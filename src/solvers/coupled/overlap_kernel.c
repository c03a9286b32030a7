/* The inner products of two states of four lines, from which overlaps follow, and their adjoint. */
#include "solvers/coupled/lines.h"

#define OTHER_MEMBER(v) __builtin_shufflevector(v, v, 2, 3, 0, 1)
#define OTHER_AXIS(v) __builtin_shufflevector(v, v, 1, 0, 3, 2)

static inline void multiply(size_t size, const gw_vec *state, const gw_vec *other, gw_vec sum[2])
{
    /* Two sums of each kind, so that an addition need not wait for the one before. */
    gw_vec same[2] = {{0}, {0}};
    gw_vec crossed[2] = {{0}, {0}};
    for (size_t k = 0; k + 1 < size; k += 2) {
        for (size_t half = 0; half < 2; half++) {
            same[half] += state[k + half] * other[k + half];
            crossed[half] += state[k + half] * OTHER_MEMBER(other[k + half]);
        }
    }
    if (size % 2) {
        same[0] += state[size - 1] * other[size - 1];
        crossed[0] += state[size - 1] * OTHER_MEMBER(other[size - 1]);
    }
    sum[0] = same[0] + same[1];
    sum[1] = crossed[0] + crossed[1];
}

static void overlap(size_t size, const gw_vec *state, const gw_vec *other, double slack,
                    gw_vec value[2], gw_vec slope[2])
{
    const double inverse_slack = 1 / slack;
    gw_vec sum[2];
    multiply(size, state, other, sum);
    for (int crossed = 0; crossed < 2; crossed++) {
        const gw_vec product = sum[crossed] * OTHER_AXIS(sum[crossed]);
        const gw_vec below = gw_vec_min(product, GW_SPLAT(0)) * inverse_slack;
        value[crossed] = product + product * below / 2;
        slope[crossed] = (1 + below) * OTHER_AXIS(sum[crossed]);
    }
}

static void add(size_t size, const gw_vec factor[2], const gw_vec *other, gw_vec *adjoint)
{
    const gw_vec same = factor[0];
    const gw_vec crossed = factor[1];
    for (size_t k = 0; k < size; k++)
        adjoint[k] += same * other[k] + crossed * OTHER_MEMBER(other[k]);
}

const gw_overlap_kernel GW_KERNEL(gw_overlap_kernel) = {multiply, overlap, add};
