/* The H1 metric for piecewise linear functions of time: products, solves and projections. The
 * matrix of integral(u^2 + u'^2) is the mass matrix plus the stiffness matrix of linear finite
 * elements, so it is tridiagonal, with 2 dt / 3 + 2 / dt on its diagonal and dt / 6 - 1 / dt beside
 * it. */
#include "solvers/optimise/h1.h"

#include "core/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Relative. A node that passes a bound by less stays free, or rounding could make pivoting cycle.
 */
static const double bound_slack = 1e-13;

/* Per node. Pivoting ends in theory; this guards against rounding. */
enum { MAX_PIVOTING_ROUNDS = 50 };

/* Enough to hide the latency of a product and a sum. */
enum { COMPONENTS_AT_ONCE = 4 };

/* Thomas' algorithm for the tridiagonal part on one run of free nodes, for `rhs` and for all ones
 * at once. */
static void solve_run(const gw_h1 *h1, size_t length, const double *rhs, double *out, double *unit)
{
    double value = 0;
    double one = 0;
    for (size_t i = 0; i < length; i++) {
        const double inverse = h1->inverse_pivot[i];
        out[i] = value = rhs[i] * inverse - h1->off_diagonal * inverse * value;
        unit[i] = one = inverse - h1->off_diagonal * inverse * one;
    }
    value = one = 0;
    for (size_t i = length; i-- > 0;) {
        const double factor = h1->off_diagonal * h1->inverse_pivot[i];
        out[i] = value = out[i] - factor * value;
        unit[i] = one = unit[i] - factor * one;
    }
}

gw_status gw_h1_create(size_t components, int steps, double horizon, gw_h1 **out, gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    if (components < 1 || steps < 2 || !isnormal(horizon / steps) || horizon < 0)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "a control with components = %zu, steps = %d and horizon = %g is not "
                            "allowed; give 1 or more components, 2 or more steps, and a finite "
                            "horizon above 0",
                            components, steps, horizon);
    const size_t nodes = (size_t)steps + 1;
    GW_TRY(gw_memory_check(sizeof(double) * ((double)components + 8) * ((double)nodes + 4),
                           "the control", "use fewer steps or components", GW_NOWHERE, err));
    gw_h1 *h1 = malloc(sizeof *h1);
    if (!h1)
        return GW_NO_MEMORY(err);
    const double dt = horizon / steps;
    *h1 = (gw_h1){.components = components,
                  .nodes = nodes,
                  .size = components * nodes,
                  .dt = dt,
                  .diagonal = 2 / dt + 2 * dt / 3,
                  .off_diagonal = dt / 6 - 1 / dt};
    h1->component = GW_NEW(&h1->arena, gw_h1_component, components);
    h1->inverse_pivot = GW_NEW(&h1->arena, double, (1 + GW_COUNT(h1->scratch)) * nodes);
    h1->unit = GW_NEW(&h1->arena, double, nodes);
    h1->scratch_active_set = GW_NEW(&h1->arena, gw_bound_state, nodes);
    if (h1->arena.failed) {
        gw_h1_destroy(h1);
        return GW_NO_MEMORY(err);
    }
    for (size_t i = 0; i < GW_COUNT(h1->scratch); i++)
        h1->scratch[i] = h1->inverse_pivot + (i + 1) * nodes;
    for (size_t c = 0; c < components; c++)
        h1->component[c] = (gw_h1_component){.weight = 1, .lower = -INFINITY, .upper = INFINITY};
    /* The matrix is the same all along, so every run of free nodes has these pivots. */
    double inverse = 0;
    for (size_t i = 0; i < nodes; i++) {
        inverse = 1 / (h1->diagonal - h1->off_diagonal * h1->off_diagonal * inverse);
        h1->inverse_pivot[i] = inverse;
    }
    solve_run(h1, nodes - 2, h1->scratch[0], h1->scratch[1], h1->unit + 1);
    *out = h1;
    return GW_OK;
}

void gw_h1_destroy(gw_h1 *h1)
{
    if (h1)
        gw_arena_free(&h1->arena);
    free(h1);
}

size_t gw_h1_size(const gw_h1 *h1)
{
    return h1 ? h1->size : 0;
}

static gw_status check_component(const gw_h1 *h1, size_t component, gw_error *err)
{
    GW_REQUIRE(h1, "the gw_h1", err);
    if (component >= h1->components)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "there is no component %zu; they count from 0, so give at most %zu",
                            component, h1->components - 1);
    return GW_OK;
}

gw_status gw_h1_set_bounds(gw_h1 *h1, size_t component, double lower, double upper, gw_error *err)
{
    GW_TRY(check_component(h1, component, err));
    if (!(lower <= 0 && upper >= 0))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the bounds [%g, %g] are not allowed, since a control is 0 at both "
                            "ends; give lower <= 0 <= upper",
                            lower, upper);
    h1->component[component].lower = lower;
    h1->component[component].upper = upper;
    return GW_OK;
}

gw_status gw_h1_set_weights(gw_h1 *h1, size_t component, double weight, double integral_weight,
                            gw_error *err)
{
    GW_TRY(check_component(h1, component, err));
    if (!(weight > 0 && integral_weight >= 0 && isfinite(weight + integral_weight)))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "weight = %g and integral_weight = %g are not allowed; give finite "
                            "numbers, the first above 0 and the second 0 or more",
                            weight, integral_weight);
    h1->component[component].weight = weight;
    h1->component[component].integral_weight = integral_weight;
    return GW_OK;
}

gw_status gw_h1_check_vector(const gw_h1 *h1, size_t count, const double *u, const char *name,
                             gw_error *err)
{
    GW_REQUIRE(h1, "the gw_h1", err);
    GW_REQUIRE(u, name, err);
    if (count != h1->size)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "%s has the length %zu; give %zu, which is %zu nodes for each component", name, count,
            h1->size, h1->nodes);
    for (size_t k = 0; k < count; k++)
        if (!isfinite(u[k]))
            return GW_BAD_INPUT(err, GW_NOWHERE, "%s[%zu] is %g; make it finite", name, k, u[k]);
    return GW_OK;
}

double gw_h1_energy(const gw_h1 *h1, const double *u, double *half_derivative)
{
    const size_t last = h1->nodes - 1;
    const double mass = h1->dt;
    const double off_diagonal = h1->off_diagonal;
    half_derivative[0] = half_derivative[last] = 0;
    /* Differences first, since diagonal + 2 off_diagonal cancels down to dt. */
    for (size_t i = 1; i < last; i++)
        half_derivative[i] = mass * u[i] + off_diagonal * ((u[i - 1] - u[i]) + (u[i + 1] - u[i]));
    return gw_inner(h1->nodes, u, half_derivative);
}

static double sum_of(size_t size, const double *values)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
    for (size_t i = 0; i < size; i++)
        sum += values[i];
    return sum;
}

static void apply_component(const gw_h1 *h1, const gw_h1_component *component, const double *u,
                            double *out)
{
    const double rank_one_term =
        component->integral_weight * h1->dt * h1->dt * sum_of(h1->nodes, u);
    (void)gw_h1_energy(h1, u, out);
    for (size_t i = 1; i + 1 < h1->nodes; i++)
        out[i] = component->weight * out[i] + rank_one_term;
}

void gw_h1_apply(const gw_h1 *h1, const double *u, double *out)
{
    for (size_t c = 0; c < h1->components; c++)
        apply_component(h1, &h1->component[c], u + c * h1->nodes, out + c * h1->nodes);
}

/* Turns a solution of the tridiagonal part into one of B, given that for all ones. Sherman and
 * Morrison's formula adds the term of rank one. */
static void apply_weights(const gw_h1 *h1, const gw_h1_component *component, const double *unit,
                          double *out)
{
    const double ratio = component->integral_weight * h1->dt * h1->dt / component->weight;
    if (ratio > 0)
        gw_combine(h1->nodes, out,
                   -ratio * sum_of(h1->nodes, out) / (1 + ratio * sum_of(h1->nodes, unit)), unit,
                   out);
    gw_scale(h1->nodes, 1 / component->weight, out, out);
}

static void solve_component(const gw_h1 *h1, const gw_h1_component *component,
                            const gw_bound_state *active_set, const double *rhs, double *out)
{
    const size_t last = h1->nodes - 1;
    double *unit = h1->scratch[0];
    out[0] = unit[0] = 0;
    for (size_t first = 1, end = 1; first <= last; first = ++end) {
        while (end < last && active_set[end] == GW_FREE)
            end++;
        solve_run(h1, end - first, rhs + first, out + first, unit + first);
        out[end] = unit[end] = 0;
    }
    apply_weights(h1, component, unit, out);
}

/* Each row of Thomas' algorithm waits for the one before it, so several components take turns. */
static inline void solve_free_components(const gw_h1 *h1, size_t count, const double *rhs,
                                         double *out)
{
    const size_t nodes = h1->nodes;
    const double off_diagonal = h1->off_diagonal;
    double value[COMPONENTS_AT_ONCE] = {0};
    for (size_t i = 1; i + 1 < nodes; i++) {
        const double inverse = h1->inverse_pivot[i - 1];
        for (size_t c = 0, at = i; c < count; c++, at += nodes)
            out[at] = value[c] = rhs[at] * inverse - off_diagonal * inverse * value[c];
    }
    for (size_t c = 0; c < count; c++)
        value[c] = out[c * nodes] = out[c * nodes + nodes - 1] = 0;
    for (size_t i = nodes - 2; i > 0; i--) {
        const double factor = off_diagonal * h1->inverse_pivot[i - 1];
        for (size_t c = 0, at = i; c < count; c++, at += nodes)
            out[at] = value[c] = out[at] - factor * value[c];
    }
}

void gw_h1_solve_free(const gw_h1 *h1, const double *rhs, double *out)
{
    size_t c = 0;
    for (; c + COMPONENTS_AT_ONCE <= h1->components; c += COMPONENTS_AT_ONCE)
        solve_free_components(h1, COMPONENTS_AT_ONCE, rhs + c * h1->nodes, out + c * h1->nodes);
    for (; c < h1->components; c++)
        solve_free_components(h1, 1, rhs + c * h1->nodes, out + c * h1->nodes);
    for (c = 0; c < h1->components; c++)
        apply_weights(h1, &h1->component[c], h1->unit, out + c * h1->nodes);
}

bool gw_any_active(size_t size, const gw_bound_state *active_set)
{
    unsigned char any = 0;
    for (size_t i = 0; i < size; i++)
        any |= active_set[i];
    return any != GW_FREE;
}

void gw_h1_solve(const gw_h1 *h1, const gw_bound_state *active_set, const double *rhs, double *out)
{
    if (!gw_any_active(h1->size, active_set)) {
        gw_h1_solve_free(h1, rhs, out);
        return;
    }
    for (size_t c = 0, at = 0; c < h1->components; c++, at += h1->nodes)
        solve_component(h1, &h1->component[c], active_set + at, rhs + at, out + at);
}

/* The best step with the active nodes on their bounds. It leaves the residual, derivative + B step,
 * in scratch[1]; on the active nodes that is the Lagrange multiplier. */
static void step_on_active_set(const gw_h1 *h1, const gw_h1_component *component, const double *u,
                               const double *derivative, const gw_bound_state *active_set,
                               double *step)
{
    double *residual = h1->scratch[1];
    double *free_step = h1->scratch[2];
    step[0] = step[h1->nodes - 1] = 0;
    for (size_t i = 1; i + 1 < h1->nodes; i++)
        step[i] = active_set[i] == GW_FREE
                      ? 0
                      : (active_set[i] == GW_AT_LOWER ? component->lower : component->upper) - u[i];
    apply_component(h1, component, step, residual);
    gw_combine(h1->nodes, residual, 1, derivative, residual);
    solve_component(h1, component, active_set, residual, free_step);
    gw_combine(h1->nodes, step, -1, free_step, step);
    apply_component(h1, component, step, residual);
    gw_combine(h1->nodes, residual, 1, derivative, residual);
}

/* A node becomes active where it passes a bound, and free where its multiplier has the wrong sign.
 */
static gw_bound_state next_bound_state(const gw_h1_component *component, gw_bound_state state,
                                       double value, double multiplier)
{
    const double slack = bound_slack * (1 + fabs(value));
    if (state == GW_AT_LOWER)
        return multiplier < 0 ? GW_FREE : state;
    if (state == GW_AT_UPPER)
        return multiplier > 0 ? GW_FREE : state;
    if (value < component->lower - slack)
        return GW_AT_LOWER;
    return value > component->upper + slack ? GW_AT_UPPER : GW_FREE;
}

/* Block principal pivoting. It changes all wrong nodes at once, which can cycle; so after many
 * rounds it changes only the last, a rule that ends for any positive definite matrix. */
static void step_component(const gw_h1 *h1, const gw_h1_component *component, const double *u,
                           const double *derivative, gw_bound_state *active_set, double *step)
{
    for (size_t round = 0; round < MAX_PIVOTING_ROUNDS * h1->nodes; round++) {
        step_on_active_set(h1, component, u, derivative, active_set, step);
        size_t changed = 0;
        for (size_t i = h1->nodes - 2; i > 0; i--) {
            const gw_bound_state wanted =
                next_bound_state(component, active_set[i], u[i] + step[i], h1->scratch[1][i]);
            changed += wanted != active_set[i];
            active_set[i] = wanted;
            if (changed && round > h1->nodes)
                break;
        }
        if (!changed)
            return;
    }
}

static bool is_unbounded(const gw_h1_component *component)
{
    return isinf(component->lower) && isinf(component->upper);
}

void gw_h1_step(const gw_h1 *h1, const double *u, const double *derivative,
                gw_bound_state *active_set, double *step)
{
    gw_h1_solve_free(h1, derivative, step);
    for (size_t c = 0, at = 0; c < h1->components; c++, at += h1->nodes) {
        const gw_h1_component *component = &h1->component[c];
        if (component->lower == component->upper) {
            memset(active_set + at, GW_AT_LOWER, h1->nodes);
            gw_scale(h1->nodes, -1, u + at, step + at);
        } else if (is_unbounded(component)) {
            gw_scale(h1->nodes, -1, step + at, step + at);
        } else {
            step_component(h1, component, u + at, derivative + at, active_set + at, step + at);
        }
    }
}

bool gw_h1_clip(const gw_h1 *h1, double *u)
{
    bool changed = false;
    for (size_t c = 0; c < h1->components; c++, u += h1->nodes) {
        const gw_h1_component component = h1->component[c];
        if (is_unbounded(&component))
            continue;
        for (size_t i = 0; i < h1->nodes; i++) {
            if (u[i] < component.lower || u[i] > component.upper) {
                u[i] = u[i] < component.lower ? component.lower : component.upper;
                changed = true;
            }
        }
    }
    return changed;
}

double gw_h1_displacement(const gw_h1 *h1, const double *u)
{
    double displacement = 0;
    for (size_t c = 0; c < h1->components; c++, u += h1->nodes) {
        double sum = 0;
        for (size_t i = 0; i < h1->nodes; i++) {
            sum += u[i];
            displacement = fabs(sum) > displacement ? fabs(sum) : displacement;
        }
    }
    return displacement * h1->dt;
}

/* A caller's vector may have anything at its ends, where every control is 0. */
static const double *with_zero_ends(const gw_h1 *h1, const double *u)
{
    double *copy = memcpy(h1->scratch[3], u, h1->nodes * sizeof *u);
    copy[0] = copy[h1->nodes - 1] = 0;
    return copy;
}

gw_status gw_h1_norm_squared(gw_h1 *h1, size_t count, const double *u, double *norm_squared,
                             double *product, gw_error *err)
{
    GW_TRY(gw_h1_check_vector(h1, count, u, "u", err));
    GW_REQUIRE(norm_squared, "norm_squared", err);
    *norm_squared = 0;
    for (size_t c = 0; c < h1->components; c++) {
        const double *values = with_zero_ends(h1, u + c * h1->nodes);
        double *out = product ? product + c * h1->nodes : h1->scratch[4];
        apply_component(h1, &h1->component[c], values, out);
        *norm_squared += gw_inner(h1->nodes, values, out);
    }
    return GW_OK;
}

gw_status gw_h1_gradient(gw_h1 *h1, size_t count, const double *derivative, double *gradient,
                         gw_error *err)
{
    GW_TRY(gw_h1_check_vector(h1, count, derivative, "the derivative", err));
    GW_REQUIRE(gradient, "the gradient", err);
    gw_h1_solve_free(h1, derivative, gradient);
    return GW_OK;
}

/* The projection of v minimises (u - v)' B (u - v) / 2, whose derivative at u = 0 is -B v. So it is
 * the projected step from 0. */
gw_status gw_h1_project(gw_h1 *h1, size_t count, double *u, gw_error *err)
{
    GW_TRY(gw_h1_check_vector(h1, count, u, "u", err));
    double *zero = h1->scratch[3];
    double *derivative = h1->scratch[4];
    for (size_t c = 0; c < h1->components; c++) {
        const gw_h1_component *component = &h1->component[c];
        double *values = u + c * h1->nodes;
        bool feasible = true;
        values[0] = values[h1->nodes - 1] = 0;
        for (size_t i = 0; i < h1->nodes; i++) {
            h1->scratch_active_set[i] = next_bound_state(component, GW_FREE, values[i], 0);
            feasible &= h1->scratch_active_set[i] == GW_FREE;
        }
        if (feasible || component->lower == component->upper)
            continue;
        apply_component(h1, component, values, derivative);
        gw_scale(h1->nodes, -1, derivative, derivative);
        memset(zero, 0, h1->nodes * sizeof *zero);
        step_component(h1, component, zero, derivative, h1->scratch_active_set, values);
    }
    (void)gw_h1_clip(h1, u);
    return GW_OK;
}
