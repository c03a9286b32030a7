/* Two-point fluxes on lines with ends: flux_k / h = left_k f_(k-1) + right_k f_k, and
 * (A f)_k = (flux_k - flux_(k+1)) / (h V_k), where V is the cell's capacity. */
#include "solvers/fp/axis.h"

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

static double back(const gw_bundle *bundle, const gw_vec *f, const gw_vec *costate, gw_vec *out)
{
    const size_t count = GW_HALVES * bundle->axis->cells;
    const size_t vectors = count + GW_HALVES;
    const gw_vec *capacity = gw_bundle_capacity(bundle);
    gw_vec *slope = bundle->scratch;
    gw_vec *by_flux = bundle->scratch + 2 * vectors;
    GW_KERNEL(gw_weigh)(bundle, true, slope);
    gw_vec before[GW_HALVES] = {{0}, {0}};
    gw_vec sum[GW_HALVES] = {{0}, {0}};
    for (size_t at = 0; at < count; at += GW_HALVES) {
        const gw_vec *last = at > 0 ? f + at - GW_HALVES : side_value(bundle, 0);
#pragma GCC unroll 2
        for (size_t half = 0; half < GW_HALVES; half++) {
            const size_t k = at + half;
            const gw_vec own = capacity ? costate[k] / capacity[k] : costate[k];
            by_flux[k] = own - before[half];
            sum[half] += by_flux[k] * (slope[k] * last[half] + slope[vectors + k] * f[k]);
            before[half] = own;
        }
    }
    for (size_t half = 0, k = count; half < GW_HALVES; half++, k++) {
        by_flux[k] = -before[half];
        sum[half] += by_flux[k] * (slope[k] * f[k - GW_HALVES] +
                                   slope[vectors + k] * side_value(bundle, 1)[half]);
    }
    const gw_vec *left = bundle->weights;
    for (size_t k = 0; out && k < count; k++)
        out[k] = by_flux[k] * left[vectors + k] + by_flux[k + GW_HALVES] * left[k + GW_HALVES];
    return gw_lane_sum(sum[0] + sum[1]);
}

#define SPECIALISED static inline __attribute__((always_inline))

/* Thomas' algorithm on V m - gamma V A m = V f leaves m_k = known_k + upper_k m_(k+1) in the
 * scratch. The pivots come from the column sums, without a subtraction, so that the sign survives
 * any step. */
SPECIALISED void eliminate(const gw_bundle *bundle, double gamma, bool transposed,
                           const gw_vec *capacity, const gw_vec *f)
{
    const double trace = 1e-200; /* keeps far tails out of the slow subnormal numbers */
    const size_t count = GW_HALVES * bundle->axis->cells;
    const gw_vec *left = bundle->weights;
    const gw_vec *right = left + count + GW_HALVES;
    gw_vec *known = bundle->scratch;
    gw_vec *upper = known + count;
    gw_vec returned[GW_HALVES]; /* what the face below adds to the pivot */
    gw_vec carried[GW_HALVES];  /* and to the right-hand side */
    for (size_t half = 0; half < GW_HALVES; half++) {
        returned[half] = -gamma * right[half];
        carried[half] = transposed ? GW_SPLAT(0) : gamma * left[half] * side_value(bundle, 0)[half];
    }
    for (size_t at = 0; at < count; at += GW_HALVES) {
#pragma GCC unroll 2
        for (size_t half = 0; half < GW_HALVES; half++) {
            const size_t k = at + half;
            const gw_vec volume = capacity ? capacity[k] : GW_SPLAT(1);
            const gw_vec up = gamma * left[k + GW_HALVES];
            const gw_vec down = -gamma * right[k + GW_HALVES];
            const gw_vec inverse = 1 / ((volume + up) + returned[half]);
            const gw_vec value =
                (((transposed ? f[k] : volume * f[k]) + trace) + carried[half]) * inverse;
            returned[half] = down * (volume + returned[half]) * inverse;
            carried[half] = (transposed ? down : up) * value;
            known[k] = value;
            upper[k] = (transposed ? up : down) * inverse;
        }
    }
}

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

/* The same, but ending at f + gamma A m. */
SPECIALISED void substitute_fluxes(const gw_bundle *bundle, double gamma, const gw_vec *capacity,
                                   gw_vec *f)
{
    const size_t count = GW_HALVES * bundle->axis->cells;
    const gw_vec *left = bundle->weights;
    const gw_vec *right = left + count + GW_HALVES;
    const gw_vec *known = bundle->scratch;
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
            m[half] = below;
        }
    }
}

SPECIALISED void solve_with(const gw_bundle *bundle, double gamma, bool transposed,
                            const gw_vec *capacity, gw_vec *f)
{
    eliminate(bundle, gamma, transposed, capacity, f);
    if (!transposed && bundle->axis->in_fluxes)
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

const gw_axis_ops GW_KERNEL(gw_tridiagonal_ops) = {GW_KERNEL(gw_open_weights), apply, back, solve,
                                                   outflow};
