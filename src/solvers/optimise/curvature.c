/* The least eigenvalue of an objective's Hessian in the H1 metric, by Lanczos' method with full
 * reorthogonalisation. A product with the Hessian is a difference of two gradients. */
#include "solvers/optimise/curvature.h"

#include "core/random.h"
#include "core/vector.h"
#include "solvers/optimise/ritz.h"

#include <math.h>
#include <string.h>

/* The first few Ritz values can look converged by chance. */
enum { MIN_STEPS = 8, MAX_STEPS = 120 };
_Static_assert((int)MAX_STEPS <= (int)GW_MAX_LANCZOS_STEPS, "ritz.c has room for all steps");

/* Of the difference quotient, along a direction of norm 1: well above the gradient's rounding. */
static const double default_difference_step = 1e-6;

/* A node this near to a bound touches it. */
static const double touching_distance = 1e-6;

/* As fractions of the scale: a shorter new direction means that the Krylov space is exhausted, and
 * a smaller residual bounds the eigenvalue's error well enough to know its sign. */
static const double breakdown = 1e-6;
static const double tolerance = 3e-3;

typedef struct lanczos {
    gw_objective objective;
    const gw_h1 *metric;
    const double *u;
    gw_curvature_options options;
    gw_arena arena;
    gw_bound_state *active_set;
    double *derivative, *residual, *moved;
    double *basis[MAX_STEPS + 1];
    double diagonal[MAX_STEPS], off_diagonal[MAX_STEPS], ritz[MAX_STEPS];
} lanczos;

/* Makes basis[count] from the residual, orthogonal to those before. Returns its length before it is
 * normalised. */
static double extend_basis(lanczos *work, int count)
{
    const size_t size = work->metric->size;
    double *next = work->basis[count];
    gw_h1_solve(work->metric, work->active_set, work->residual, next);
    for (int pass = 0; pass < 2; pass++) {
        for (int k = 0; k < count; k++)
            gw_combine(size, next, -gw_inner(size, work->basis[k], work->residual), work->basis[k],
                       next);
        gw_h1_apply(work->metric, next, work->residual);
    }
    const double length = sqrt(fmax(0, gw_inner(size, next, work->residual)));
    if (length > 0)
        gw_scale(size, 1 / length, next, next);
    return length;
}

/* residual = (derivative(u + e direction) - derivative(u)) / e. */
static void apply_hessian(lanczos *work, const double *direction)
{
    const size_t size = work->metric->size;
    const double difference_step = work->options.difference_step;
    gw_combine(size, work->u, difference_step, direction, work->moved);
    (void)work->objective.evaluate(work->moved, work->residual, work->objective.user);
    gw_combine(size, work->residual, -1, work->derivative, work->residual);
    gw_scale(size, 1 / difference_step, work->residual, work->residual);
}

static gw_status iterate(lanczos *work, double *curvature, double *direction, gw_error *err)
{
    const size_t size = work->metric->size;
    const double scale = work->options.scale;
    (void)work->objective.evaluate(work->u, work->derivative, work->objective.user);
    gw_h1_step(work->metric, work->u, work->derivative, work->active_set, work->moved);
    for (size_t i = 0; work->options.strictly_inside && i < size; i++) {
        const gw_h1_component *component = &work->metric->component[i / work->metric->nodes];
        if (work->u[i] < component->lower + touching_distance ||
            work->u[i] > component->upper - touching_distance)
            work->active_set[i] = GW_AT_LOWER;
    }
    /* White noise as the residual gives a smooth start, rich in the modes that may curve downwards.
     */
    gw_random random = gw_random_stream(0, GW_RANDOM_EIGENVECTOR, 0);
    for (size_t i = 0; i < size; i++)
        work->residual[i] = gw_random_uniform(&random) - 0.5;
    *curvature = INFINITY;
    int count = 0;
    for (bool done = extend_basis(work, 0) == 0; !done;) {
        work->basis[count + 1] = GW_NEW(&work->arena, double, size);
        if (work->arena.failed)
            return GW_NO_MEMORY(err);
        apply_hessian(work, work->basis[count]);
        work->diagonal[count] = gw_inner(size, work->basis[count], work->residual);
        if (!isfinite(work->diagonal[count]))
            return GW_FAIL(
                err, GW_ERR_NUMERIC, GW_NOWHERE,
                "the Hessian is not finite; use a finer resolution or milder parameters");
        const double length = work->off_diagonal[count] = extend_basis(work, count + 1);
        const bool exhausted = ++count == MAX_STEPS || length <= breakdown * scale;
        if (count < MIN_STEPS && !exhausted)
            continue;
        *curvature = gw_lowest_ritz_value(count, work->diagonal, work->off_diagonal, work->ritz);
        const double error_bound = length * fabs(work->ritz[count - 1]);
        done = exhausted || error_bound <= tolerance * fmax(scale, fabs(*curvature)) ||
               error_bound <= work->options.relative_residual * fabs(*curvature);
    }
    memset(direction, 0, size * sizeof *direction);
    for (int k = 0; k < count; k++)
        gw_combine(size, direction, work->ritz[k], work->basis[k], direction);
    return GW_OK;
}

gw_status gw_lowest_curvature(gw_objective objective, const gw_h1 *metric, const double *u,
                              gw_curvature_options options, double *curvature, double *direction,
                              gw_error *err)
{
    if (options.difference_step == 0)
        options.difference_step = default_difference_step;
    lanczos work = {.objective = objective, .metric = metric, .u = u, .options = options};
    work.active_set = GW_NEW(&work.arena, gw_bound_state, metric->size);
    work.derivative = GW_NEW(&work.arena, double, metric->size);
    work.residual = GW_NEW(&work.arena, double, metric->size);
    work.moved = GW_NEW(&work.arena, double, metric->size);
    work.basis[0] = GW_NEW(&work.arena, double, metric->size);
    const gw_status status =
        work.arena.failed ? GW_NO_MEMORY(err) : iterate(&work, curvature, direction, err);
    gw_arena_free(&work.arena);
    return status;
}
