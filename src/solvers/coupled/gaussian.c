/* The ensemble type in closed form. Without walls a density stays Gaussian, with the variance
 * v = spread^2 + 2 D t per axis, and two of them with the means m overlap by
 *
 *     exp(-|m_p - m_q|^2 / (2 (v_p + v_q))) / (2 pi (v_p + v_q)). */
#include "solvers/coupled/ensemble.h"

#include <math.h>

/* Beyond this exponent an overlap is below 2e-22 of its peak, and is left out. */
static const double negligible_exponent = 50;

typedef struct gaussian_ensemble {
    gw_ensemble base;
    double *drift;  /* [member][axis][step] */
    gw_point *mean; /* [member][node] */
    gw_point
        *overlap_gradient; /* [member][node]: the derivative of the member's overlap by its mean */
} gaussian_ensemble;

static double bytes(const gw_ensemble_spec *spec)
{
    return 3.0 * sizeof(gw_point) * (double)spec->count * (spec->steps + 1);
}

static gw_status create(gw_arena *arena, const gw_ensemble_spec *spec, gw_ensemble **out,
                        gw_error *err)
{
    const size_t steps = (size_t)spec->steps;
    gaussian_ensemble *self = GW_NEW(arena, gaussian_ensemble, 1);
    if (!self)
        return GW_NO_MEMORY(err);
    *self =
        (gaussian_ensemble){.base.spec = *spec,
                            .drift = GW_NEW(arena, double, 2 * spec->count * steps),
                            .mean = GW_NEW(arena, gw_point, spec->count * (steps + 1)),
                            .overlap_gradient = GW_NEW(arena, gw_point, spec->count * (steps + 1))};
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (size_t line = 0; line < 2 * spec->count; line++)
        GW_TRY(gw_tabulate_uniform_drift(spec, &spec->member[line / 2].drift[line % 2], 1,
                                         self->drift + line * steps, err));
    *out = &self->base;
    return GW_OK;
}

static double variance_at(const gw_ensemble_spec *spec, size_t member, int node)
{
    const gw_member *given = &spec->member[member];
    return given->spread * given->spread +
           2 * given->diffusion * spec->horizon / spec->steps * node;
}

/* Notes the overlaps of member p with member q of the others, for their worst moment. */
static void note_pair(const gaussian_ensemble *self, const gaussian_ensemble *others, size_t p,
                      size_t q)
{
    const gw_ensemble_spec *spec = &self->base.spec;
    const size_t nodes = (size_t)spec->steps + 1;
    for (int n = 0; n <= spec->steps; n++) {
        const gw_point gap =
            gw_sub(self->mean[p * nodes + (size_t)n], others->mean[q * nodes + (size_t)n]);
        const double variance = variance_at(spec, p, n) + variance_at(spec, q, n);
        const double exponent = gw_dot(gap, gap) / (2 * variance);
        gw_note_overlap(&self->base, p, q, n,
                        exponent > negligible_exponent ? 0
                                                       : exp(-exponent) / (2 * M_PI * variance));
    }
}

/* Adds member q of the others to the gradient of p's overlap, and with `mutual` p to q's. Returns
 * the weighted sum of their overlaps at the nodes. */
static double add_pair(gaussian_ensemble *self, const gaussian_ensemble *others, size_t p, size_t q,
                       bool mutual)
{
    const gw_ensemble_spec *spec = &self->base.spec;
    const size_t nodes = (size_t)spec->steps + 1;
    const double first = variance_at(spec, p, 0) + variance_at(spec, q, 0);
    const double growth = variance_at(spec, p, 1) + variance_at(spec, q, 1) - first;
    double sum = 0;
    for (size_t n = 0; n < nodes; n++) {
        const gw_point gap = gw_sub(self->mean[p * nodes + n], others->mean[q * nodes + n]);
        const double precision = 1 / (first + growth * (double)n);
        const double exponent = gw_dot(gap, gap) * precision / 2;
        if (exponent > negligible_exponent)
            continue;
        const double part =
            gw_overlap_weight(&self->base, p, q, (int)n) * exp(-exponent) * precision / (2 * M_PI);
        const gw_point slope = {part * precision * gap.x, part * precision * gap.y};
        sum += part;
        self->overlap_gradient[p * nodes + n] =
            gw_sub(self->overlap_gradient[p * nodes + n], slope);
        if (mutual)
            self->overlap_gradient[q * nodes + n] =
                gw_add(self->overlap_gradient[q * nodes + n], slope);
    }
    return sum;
}

static void find_worst_moments(gaussian_ensemble *self, const gaussian_ensemble *others,
                               double *overlap)
{
    const size_t count = self->base.spec.count;
    for (size_t p = 0; p < count; p++)
        for (size_t q = 0; q < count; q++)
            if (q != p)
                note_pair(self, others, p, q);
    gw_finish_overlaps(&self->base, overlap);
    for (size_t p = 0; p < count; p++)
        for (size_t q = 0; q < count; q++)
            if (q != p)
                (void)add_pair(self, others, p, q, false);
}

static void advance(gw_ensemble *base, const double *control, const gw_ensemble *others,
                    double *overlap)
{
    gaussian_ensemble *self = (gaussian_ensemble *)base;
    const gw_ensemble_spec *spec = &base->spec;
    const size_t steps = (size_t)spec->steps;
    const double dt = spec->horizon / spec->steps;
    for (size_t p = 0; p < spec->count; p++) {
        gw_point *mean = self->mean + p * (steps + 1);
        mean[0] = spec->member[p].start;
        for (size_t n = 0, x = 2 * p * steps, y = x + steps; n < steps; n++, x++, y++)
            mean[n + 1] = gw_add(mean[n], (gw_point){dt * (self->drift[x] + control[x]),
                                                     dt * (self->drift[y] + control[y])});
        for (size_t n = 0; n <= steps; n++)
            self->overlap_gradient[p * (steps + 1) + n] = (gw_point){0, 0};
        overlap[p] = 0;
    }
    if (base->worst) {
        find_worst_moments(self, (const gaussian_ensemble *)others, overlap);
        return;
    }
    const bool mutual = others == base;
    for (size_t p = 0; p < spec->count; p++) {
        for (size_t q = mutual ? p + 1 : 0; q < spec->count; q++) {
            if (q == p)
                continue;
            const double integral = add_pair(self, (const gaussian_ensemble *)others, p, q, mutual);
            overlap[p] += integral;
            if (mutual)
                overlap[q] += integral;
        }
    }
}

static void adjoint(gw_ensemble *base, const gw_ensemble *others, double weight,
                    const gw_moments *slope, double *derivative)
{
    (void)others; /* `advance` has taken the gradients of the overlaps */
    const gaussian_ensemble *self = (const gaussian_ensemble *)base;
    const size_t steps = (size_t)base->spec.steps;
    const double dt = base->spec.horizon / base->spec.steps;
    for (size_t line = 0; line < 2 * base->spec.count; line++) {
        const gw_point *overlap_gradient = self->overlap_gradient + line / 2 * (steps + 1);
        double mean_adjoint = slope[line / 2].mean[line % 2];
        for (size_t n = steps; n-- > 0;) {
            mean_adjoint += weight * gw_along(overlap_gradient[n + 1], (int)(line % 2));
            derivative[line * steps + n] = dt * mean_adjoint;
        }
    }
}

static gw_moments moments(const gw_ensemble *base, size_t member, int node)
{
    const gw_point mean = ((const gaussian_ensemble *)base)
                              ->mean[member * ((size_t)base->spec.steps + 1) + (size_t)node];
    const double variance = variance_at(&base->spec, member, node);
    return (gw_moments){{mean.x, mean.y}, {variance, variance}};
}

static void masses_below(const void *density, int axis, size_t count, double *value)
{
    const gw_moments *gaussian = density;
    for (size_t k = 0; k < count; k++)
        value[k] = erfc((gaussian->mean[axis] - value[k]) / sqrt(2 * gaussian->variance[axis])) / 2;
}

void gw_rasterise_gaussian(gw_moments gaussian, const gw_grid *raster, double *mass)
{
    gw_rasterise_product(masses_below, &gaussian, raster, mass);
}

static void masses(const gw_ensemble *base, size_t member, int node, const gw_grid *raster,
                   double *mass)
{
    gw_rasterise_gaussian(moments(base, member, node), raster, mass);
}

const gw_ensemble_type gw_ensemble_gaussian = {.name = "closed-form",
                                               .bytes = bytes,
                                               .create = create,
                                               .advance = advance,
                                               .adjoint = adjoint,
                                               .moments = moments,
                                               .masses = masses};
