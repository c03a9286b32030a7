/* The operations of an axis for two-point fluxes on lines with ends, whose matrix is tridiagonal:
 *
 *     flux_k / h = left_k f_(k-1) + right_k f_k,      (A f)_k = (flux_k - flux_(k+1)) / (h V_k).
 *
 * V is the cell's capacity, and f_(-1) and f_n are the prescribed values. */
#include "solvers/fp/weights.h"

static const gw_vec *side_value(const gw_bundle *bundle, int end)
{
    return gw_bundle_samples(bundle, &bundle->axis->value[end]);
}

static void apply(const gw_bundle *bundle, const gw_vec *f, gw_vec *out)
{
    const size_t count = GW_HALVES * bundle->axis->cells;
    const gw_vec *left = bundle->weights;
    const gw_vec *right = left + count + GW_HALVES;
    const gw_vec *capacity = gw_bundle_capacity(bundle);
    gw_vec entering[GW_HALVES];
    for (size_t half = 0; half < GW_HALVES; half++)
        entering[half] = left[half] * side_value(bundle, 0)[half] + right[half] * f[half];
    for (size_t at = 0; at < count; at += GW_HALVES) {
        const gw_vec *next = at + GW_HALVES < count ? f + at + GW_HALVES : side_value(bundle, 1);
#pragma GCC unroll 2
        for (size_t half = 0; half < GW_HALVES; half++) {
            const size_t k = at + half;
            const gw_vec leaving = left[k + GW_HALVES] * f[k] + right[k + GW_HALVES] * next[half];
            out[k] = capacity ? (entering[half] - leaving) / capacity[k] : entering[half] - leaving;
            entering[half] = leaving;
        }
    }
}

/* Adds flux_adjoint_k d(flux_k)/db for every face k. */
static void add_drift_gradient(const gw_bundle *bundle, const gw_vec *f, const gw_vec *flux_adjoint,
                               const gw_vec *slope, gw_vec *gradient)
{
    const size_t count = GW_HALVES * bundle->axis->cells;
    const size_t vectors = count + GW_HALVES;
    for (size_t k = 0; k < vectors; k++) {
        const gw_vec low = k < GW_HALVES ? side_value(bundle, 0)[k] : f[k - GW_HALVES];
        const gw_vec high = k < count ? f[k] : side_value(bundle, 1)[k - count];
        gradient[k] += flux_adjoint[k] * (slope[k] * low + slope[vectors + k] * high);
    }
}

/* With p the adjoint, that of flux_k / h is p_k / V_k - p_(k-1) / V_(k-1). */
static double apply_transpose(const gw_bundle *bundle, const gw_vec *f, const gw_vec *adjoint,
                              gw_vec *out)
{
    const size_t count = GW_HALVES * bundle->axis->cells;
    const size_t vectors = count + GW_HALVES;
    const gw_vec *capacity = gw_bundle_capacity(bundle);
    gw_vec *slope = bundle->scratch;
    gw_vec *flux_adjoint = bundle->scratch + 2 * vectors;
    GW_KERNEL(gw_flux_weights)(bundle, true, slope);
    gw_vec before[GW_HALVES] = {{0}, {0}};
    gw_vec sum[GW_HALVES] = {{0}, {0}};
    for (size_t at = 0; at < count; at += GW_HALVES) {
        const gw_vec *last = at > 0 ? f + at - GW_HALVES : side_value(bundle, 0);
#pragma GCC unroll 2
        for (size_t half = 0; half < GW_HALVES; half++) {
            const size_t k = at + half;
            const gw_vec scaled = capacity ? adjoint[k] / capacity[k] : adjoint[k];
            flux_adjoint[k] = scaled - before[half];
            sum[half] += flux_adjoint[k] * (slope[k] * last[half] + slope[vectors + k] * f[k]);
            before[half] = scaled;
        }
    }
    for (size_t half = 0, k = count; half < GW_HALVES; half++, k++) {
        flux_adjoint[k] = -before[half];
        sum[half] += flux_adjoint[k] * (slope[k] * f[k - GW_HALVES] +
                                        slope[vectors + k] * side_value(bundle, 1)[half]);
    }
    const gw_vec *left = bundle->weights;
    if (out)
        for (size_t k = 0; k < count; k++)
            out[k] = flux_adjoint[k] * left[vectors + k] +
                     flux_adjoint[k + GW_HALVES] * left[k + GW_HALVES];
    gw_vec *drift_gradient = gw_bundle_drift_gradient(bundle);
    if (drift_gradient)
        add_drift_gradient(bundle, f, flux_adjoint, slope, drift_gradient);
    return gw_lane_sum(sum[0] + sum[1]);
}

#define SPECIALISED static inline __attribute__((always_inline))

/* Thomas' algorithm on V m - gamma V A m = V f leaves m_k = known_k + upper_k m_(k+1) in the
 * scratch. The pivots come from the column sums, without a subtraction, so that the sign survives
 * any step. */
SPECIALISED void eliminate(const gw_bundle *bundle, double gamma, bool transposed,
                           const gw_vec *capacity, const gw_vec *f)
{
    const size_t count = GW_HALVES * bundle->axis->cells;
    const gw_vec *left = bundle->weights;
    const gw_vec *right = left + count + GW_HALVES;
    gw_vec *known = bundle->scratch;
    gw_vec *upper = known + count;
    gw_vec pivot_term[GW_HALVES];      /* what the face below adds to the pivot */
    gw_vec right_side_term[GW_HALVES]; /* and to the right-hand side */
    for (size_t half = 0; half < GW_HALVES; half++) {
        pivot_term[half] = -gamma * right[half];
        right_side_term[half] =
            transposed ? GW_SPLAT(0) : gamma * left[half] * side_value(bundle, 0)[half];
    }
    for (size_t at = 0; at < count; at += GW_HALVES) {
#pragma GCC unroll 2
        for (size_t half = 0; half < GW_HALVES; half++) {
            const size_t k = at + half;
            const gw_vec volume = capacity ? capacity[k] : GW_SPLAT(1);
            const gw_vec up = gamma * left[k + GW_HALVES];
            const gw_vec down = -gamma * right[k + GW_HALVES];
            const gw_vec inverse = 1 / ((volume + up) + pivot_term[half]);
            const gw_vec value = (((transposed ? f[k] : volume * f[k]) + GW_SUBNORMAL_GUARD) +
                                  right_side_term[half]) *
                                 inverse;
            pivot_term[half] = down * (volume + pivot_term[half]) * inverse;
            right_side_term[half] = (transposed ? down : up) * value;
            known[k] = value;
            upper[k] = (transposed ? up : down) * inverse;
        }
    }
}

/* The back substitution. */
SPECIALISED void substitute(const gw_bundle *bundle, bool transposed, const gw_vec *capacity,
                            gw_vec *f)
{
    const size_t count = GW_HALVES * bundle->axis->cells;
    const gw_vec *known = bundle->scratch;
    const gw_vec *upper = known + count;
    gw_vec next[GW_HALVES];
    for (size_t half = 0; half < GW_HALVES; half++)
        next[half] = transposed ? GW_SPLAT(0) : side_value(bundle, 1)[half];
    for (size_t at = count; at > 0; at -= GW_HALVES) {
#pragma GCC unroll 2
        for (size_t half = 0; half < GW_HALVES; half++) {
            const size_t k = at - GW_HALVES + half;
            next[half] = known[k] + upper[k] * next[half];
            f[k] = transposed && capacity ? capacity[k] * next[half] : next[half];
        }
    }
}

/* The back substitution that ends at f + gamma A m, which is m as a difference of fluxes. It leaves
 * m itself in the scratch. */
SPECIALISED void substitute_fluxes(const gw_bundle *bundle, double gamma, const gw_vec *capacity,
                                   gw_vec *f)
{
    const size_t count = GW_HALVES * bundle->axis->cells;
    const gw_vec *left = bundle->weights;
    const gw_vec *right = left + count + GW_HALVES;
    gw_vec *known = bundle->scratch;
    const gw_vec *upper = known + count;
    gw_vec m[GW_HALVES];
    gw_vec leaving[GW_HALVES];
    for (size_t half = 0, k = count - GW_HALVES; half < GW_HALVES; half++, k++) {
        m[half] = known[k] + upper[k] * side_value(bundle, 1)[half];
        leaving[half] =
            left[k + GW_HALVES] * m[half] + right[k + GW_HALVES] * side_value(bundle, 1)[half];
    }
    for (size_t at = count; at > 0; at -= GW_HALVES) {
#pragma GCC unroll 2
        for (size_t half = 0; half < GW_HALVES; half++) {
            const size_t k = at - GW_HALVES + half;
            const gw_vec below = at > GW_HALVES
                                     ? known[k - GW_HALVES] + upper[k - GW_HALVES] * m[half]
                                     : side_value(bundle, 0)[half];
            const gw_vec entering = left[k] * below + right[k] * m[half];
            f[k] += gamma * (capacity ? (entering - leaving[half]) / capacity[k]
                                      : entering - leaving[half]);
            leaving[half] = entering;
            known[k] = m[half];
            m[half] = below;
        }
    }
}

SPECIALISED void solve_with(const gw_bundle *bundle, double gamma, bool transposed,
                            const gw_vec *capacity, gw_vec *f)
{
    eliminate(bundle, gamma, transposed, capacity, f);
    if (!transposed && bundle->axis->conservative_update)
        substitute_fluxes(bundle, gamma, capacity, f);
    else
        substitute(bundle, transposed, capacity, f);
}

/* Each case is compiled on its own, without tests in the loops. */
static void solve(const gw_bundle *bundle, double gamma, bool transposed, gw_vec *f)
{
    const gw_vec *capacity = gw_bundle_capacity(bundle);
    if (transposed && capacity)
        solve_with(bundle, gamma, true, capacity, f);
    else if (transposed)
        solve_with(bundle, gamma, true, NULL, f);
    else if (capacity)
        solve_with(bundle, gamma, false, capacity, f);
    else
        solve_with(bundle, gamma, false, NULL, f);
}

static double outflow(const gw_bundle *bundle, const gw_vec *f)
{
    const size_t count = GW_HALVES * bundle->axis->cells;
    const gw_vec *left = bundle->weights;
    const gw_vec *right = left + count + GW_HALVES;
    const gw_vec *area = (const gw_vec *)bundle->axis->line_area + GW_HALVES * bundle->index;
    gw_vec sum = {0};
    for (size_t half = 0, k = count; half < GW_HALVES; half++, k++)
        sum += area[half] * (left[k] * f[k - GW_HALVES] + right[k] * side_value(bundle, 1)[half] -
                             left[half] * side_value(bundle, 0)[half] - right[half] * f[half]);
    return gw_lane_sum(sum);
}

/* A difference of fluxes has a rounding error of eps gamma D / h^2. A flux of those values would
 * multiply that by D / h again. */
static double solved_outflow(const gw_bundle *bundle, const gw_vec *m)
{
    return outflow(bundle, bundle->axis->conservative_update ? bundle->scratch : m);
}

const gw_axis_ops GW_KERNEL(gw_tridiagonal_ops) = {
    GW_KERNEL(gw_open_weights), apply, apply_transpose, solve, outflow, solved_outflow};
