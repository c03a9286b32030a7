/* A smooth maximum over time of an overlap o that is known at the time nodes.
 *
 * The largest value at a node would not do: a descent would learn to meet between two nodes. So the
 * level y = asinh(o / scale) is interpolated by the cubic spline of Catmull and Rom. The level is
 * nearly the logarithm, which is a parabola for two Gaussians that pass each other, and the spline
 * is exact for parabolas. Its soft maximum over M evenly spaced samples, with the sharpness s, is
 *
 *     Y = log(sum(exp(s y_k)) / M) / s,      max(y) - log(M) / s <= Y <= max(y),
 *
 * and the result is scale * sinh(Y).
 *
 * At an equilibrium the overlap often stays at its maximum for a while. A very sharp maximum would
 * then follow the ripples that the steps cause, so the sharpness grows with the steps. */
#include "solvers/coupled/worst_moment.h"

#include <math.h>
#include <string.h>

/* A sample that is lower than another by this over the sharpness weighs less than rounding. */
static const double negligible_exponent = 40;

/* A cubic stays within 4/27 (|d0| + |d1|) of its chord, where d0 and d1 are the differences between
 * its slopes at the two ends and that of the chord. */
static const double cubic_overshoot = 4.0 / 27;

/* The sharpness on the resolving steps, chosen by trial: it trades the steps that a tolerance needs
 * against the iterations of a descent. A peak of exp(s y) is sqrt(s) times narrower than that of
 * the overlap, so on any steps it is at least a quarter of a step wide. The samples resolve that.
 */
static const double first_sharpness = 16;
enum { SAMPLES_PER_STEP = 6 };

double gw_worst_moments_bytes(size_t count, int steps)
{
    return 2.0 * sizeof(double) * ((double)count * (double)count + 1) * (steps + 1.0);
}

gw_status gw_worst_moments_create(gw_arena *arena, size_t count, int steps, double resolving_steps,
                                  double scale, gw_worst_moments **out, gw_error *err)
{
    const size_t nodes = (size_t)steps + 1;
    const double refinement = fmax(1, steps / resolving_steps);
    gw_worst_moments *worst = GW_NEW(arena, gw_worst_moments, 1);
    if (!worst)
        return GW_NO_MEMORY(err);
    *worst = (gw_worst_moments){.count = count,
                                .nodes = nodes,
                                .scale = scale,
                                .sharpness = first_sharpness * refinement * refinement,
                                .overlap = GW_NEW(arena, double, count *count *nodes),
                                .weight = GW_NEW(arena, double, count *count *nodes),
                                .level = GW_NEW(arena, double, nodes + 2),
                                .by_level = GW_NEW(arena, double, nodes + 2)};
    if (arena->failed)
        return GW_NO_MEMORY(err);
    *out = worst;
    return GW_OK;
}

/* The spline between y[1] and y[2], at the fraction t, is the inner product of this with y[0..3].
 */
static void spline_basis(double t, double basis[4])
{
    basis[0] = t * (t * (2 - t) - 1) / 2;
    basis[1] = (t * t * (3 * t - 5) + 2) / 2;
    basis[2] = t * (t * (4 - 3 * t) + 1) / 2;
    basis[3] = t * t * (t - 1) / 2;
}

static double upper_bound(const double y[4])
{
    const double second_differences = fabs(y[0] - 2 * y[1] + y[2]) + fabs(y[1] - 2 * y[2] + y[3]);
    return fmax(y[1], y[2]) + cubic_overshoot * second_differences / 2;
}

/* The sum of exp(s (y - top)) over the samples so far. */
typedef struct soft_sum {
    double top, sum;
} soft_sum;

/* Visits the samples that may count. Without `adds` it only raises the top to the highest. With it,
 * it adds their terms to the sum, and the derivatives of those over s to by_level. */
static void visit_samples(const gw_worst_moments *worst, bool adds, soft_sum *soft)
{
    const double reach = negligible_exponent / worst->sharpness;
    const size_t steps = worst->nodes - 1;
    for (size_t n = 0; n < steps; n++) {
        const double *y = worst->level + n;
        if (upper_bound(y) < soft->top - reach)
            continue;
        const int samples = n + 1 < steps ? SAMPLES_PER_STEP : SAMPLES_PER_STEP + 1;
        for (int k = 0; k < samples; k++) {
            double basis[4];
            spline_basis((double)k / SAMPLES_PER_STEP, basis);
            const double level =
                basis[0] * y[0] + basis[1] * y[1] + basis[2] * y[2] + basis[3] * y[3];
            if (!adds) {
                soft->top = level > soft->top ? level : soft->top;
            } else if (level >= soft->top - reach) {
                const double term = exp(worst->sharpness * (level - soft->top));
                soft->sum += term;
                for (size_t i = 0; i < 4; i++)
                    worst->by_level[n + i] += term * basis[i];
            }
        }
    }
}

/* The levels have one more node before the first and after the last, on the parabola through the
 * three nearest. */
static double maximum_of(const gw_worst_moments *worst, const double *overlap, double *weight)
{
    static const double parabola[3] = {3, -3, 1};
    const size_t nodes = worst->nodes;
    double *level = worst->level;
    double *by_level = worst->by_level;
    soft_sum soft = {-INFINITY, 0};
    for (size_t n = 0; n < nodes; n++) {
        if (!isfinite(overlap[n]))
            return NAN;
        level[n + 1] = asinh(overlap[n] / worst->scale);
        soft.top = fmax(soft.top, level[n + 1]);
    }
    level[0] = level[nodes + 1] = 0;
    for (size_t i = 0; i < 3; i++) {
        level[0] += parabola[i] * level[1 + i];
        level[nodes + 1] += parabola[i] * level[nodes - i];
    }
    memset(by_level, 0, (nodes + 2) * sizeof *by_level);
    visit_samples(worst, false, &soft);
    visit_samples(worst, true, &soft);
    for (size_t i = 0; i < 3; i++) {
        by_level[1 + i] += parabola[i] * by_level[0];
        by_level[nodes - i] += parabola[i] * by_level[nodes + 1];
    }
    const double samples = (double)(nodes - 1) * SAMPLES_PER_STEP + 1;
    const double maximum = soft.top + log(soft.sum / samples) / worst->sharpness;
    const double slope = worst->scale * cosh(maximum) / soft.sum;
    for (size_t n = 0; n < nodes; n++)
        weight[n] =
            by_level[n + 1] == 0 ? 0 : slope * by_level[n + 1] / hypot(worst->scale, overlap[n]);
    return worst->scale * sinh(maximum);
}

void gw_find_worst_moments(const gw_worst_moments *worst, double *overlap)
{
    for (size_t p = 0; p < worst->count; p++) {
        overlap[p] = 0;
        for (size_t q = 0; q < worst->count; q++) {
            const size_t first = gw_pair_node(worst, p, q, 0);
            if (q != p)
                overlap[p] += maximum_of(worst, worst->overlap + first, worst->weight + first);
        }
    }
}
