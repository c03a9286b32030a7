/* The implicit time steps and their discrete adjoints, split into solves along lines. With
 * S = inverse(1 - gamma A) along an axis, each step computes
 *
 *     m = Sy (Sx (base + gamma source + e) - e),      e = gamma Ay f.
 *
 * Crank-Nicolson has gamma = dt / 2 and base = f, and ends at 2 m - f; that is the ADI method of
 * Peaceman and Rachford (1955). BDF2 has gamma = 2 dt / 3 and base = (4 f - f_older) / 3, and ends
 * at m; its first step has gamma = dt and base = f. The correction e makes both keep every steady
 * state. Implicit Euler has gamma = dt and leaves out e, so that no step turns a value negative.
 *
 * The splitting errs by gamma^2 Ax Ay (m - f). That is of third order only if each of m and f meets
 * Ay with its own values on the sides. So where those change in time, e takes the values at the
 * start of the step, and Crank-Nicolson's m the mean of those at its two ends. */
#include "solvers/fp/axis.h"
#include "solvers/fp/flux_solve.h"
#include "solvers/fp/time_stepping.h"

#include <string.h>

typedef struct implicit_step {
    const gw_mesh *mesh;
    double gamma, time;
    double start, end; /* the times of the step */
    bool corrected;    /* it has the term e */
    bool sides_change; /* in time, where it has e */
    bool midpoint, keeps_older;
    const gw_vec *before, *source;
    const gw_vec *older; /* NULL unless the base needs it */
    gw_vec *after, *adjoint;
    double *work, *other_work; /* for the adjoint */
} implicit_step;

static bool sides_use_time(const gw_fp_equation *equation)
{
    unsigned uses = 0;
    for (int side = 0; side < 4; side++)
        uses |= equation->value[side / 2][side % 2].uses | equation->robin[side / 2][side % 2].uses;
    return uses & GW_USES_T;
}

static implicit_step plan_step(const gw_operator *op, const gw_time_stepping *time,
                               const gw_step *step)
{
    const bool two_step = time->stepping == GW_BDF2 && step->index > 0;
    const bool midpoint = time->stepping == GW_CRANK_NICOLSON;
    const bool corrected = time->stepping != GW_IMPLICIT_EULER && op->equation->dimensions == 2;
    double gamma = time->dt;
    if (midpoint)
        gamma *= 0.5;
    else if (two_step)
        gamma *= 2.0 / 3;
    return (implicit_step){
        .mesh = op->mesh,
        .gamma = gamma,
        .time = time->start_time + time->dt * (step->index + (midpoint ? 0.5 : 1)),
        .start = time->start_time + time->dt * step->index,
        .end = time->start_time + time->dt * (step->index + 1),
        .corrected = corrected,
        .sides_change = corrected && sides_use_time(op->equation),
        .midpoint = midpoint,
        .keeps_older = time->stepping == GW_BDF2,
        .before = (const gw_vec *)step->before,
        .older = two_step ? (const gw_vec *)(step->before + op->mesh->size) : NULL,
        .source = (const gw_vec *)gw_operator_forcing(op),
        .after = (gw_vec *)step->after,
        .work = time->work[0],
        .other_work = time->work[1]};
}

static gw_status take_sides_of_m(gw_operator *op, const implicit_step *step, gw_error *err)
{
    for (int axis = 0; axis < 2 && step->sides_change; axis++)
        GW_TRY(gw_axis_interpolate_sides(&op->axis[axis], step->start, step->end,
                                         step->midpoint ? 0.5 : 1, step->time, err));
    return GW_OK;
}

/* A function need not have a value at t = 0. Then those of m must serve. */
static gw_status take_sides_of_f(gw_operator *op, const implicit_step *step, gw_error *err)
{
    if (!step->sides_change || gw_axis_interpolate_sides(&op->axis[1], step->start, step->end, 0,
                                                         step->start, NULL) == GW_OK)
        return GW_OK;
    return take_sides_of_m(op, step, err);
}

/* Adds base - f + gamma source. */
static inline void add_older_and_source(const gw_axis_sweep *sweep, const implicit_step *step,
                                        gw_vec *out)
{
    const size_t count = sweep->count;
    const gw_vec *f = step->before + sweep->offset;
    if (step->older)
        for (size_t k = 0; k < count; k++)
            out[k] += (f[k] - step->older[sweep->offset + k]) / 3;
    if (step->source)
        for (size_t k = 0; k < count; k++)
            out[k] += step->gamma * step->source[sweep->offset + k];
}

/* NULL unless it serves this step and this bundle. */
static const gw_flux_solver *flux_solver_for(const gw_axis_sweep *sweep, const implicit_step *step)
{
    return step->corrected && !gw_bundle_capacity(&sweep->bundle) ? sweep->bundle.axis->flux_solver
                                                                  : NULL;
}

static void form_right_hand_side(gw_axis_sweep *sweep, const void *job)
{
    const implicit_step *step = job;
    const gw_flux_solver *solver = flux_solver_for(sweep, step);
    const gw_vec *f = step->before + sweep->offset;
    gw_vec *out = step->after + sweep->offset;
    if (solver) {
        solver->explicit_step(sweep, step->gamma, (const double *)f, (double *)out);
    } else if (step->corrected) {
        sweep->ops->apply(&sweep->bundle, f, out);
        for (size_t k = 0; k < sweep->count; k++)
            out[k] = f[k] + step->gamma * out[k];
    } else {
        memcpy(out, f, sweep->count * sizeof *out);
    }
    add_older_and_source(sweep, step, out);
}

/* Where e is used, this stores the change that Sx makes, so that the last sweep need not know e. */
static void solve_along_x(gw_axis_sweep *sweep, const void *job)
{
    const implicit_step *step = job;
    const gw_flux_solver *solver = flux_solver_for(sweep, step);
    if (solver) {
        solver->solve_along_x(sweep, step->gamma, (double *)step->after);
        return;
    }
    const size_t count = sweep->count;
    gw_vec *given = sweep->line[0];
    gw_vec *solved = step->corrected ? sweep->line[1] : given;
    gw_gather_x(step->mesh, (const double *)step->after, sweep->bundle.index, given);
    if (step->corrected)
        memcpy(solved, given, count * sizeof *given);
    sweep->ops->solve(&sweep->bundle, step->gamma, false, solved);
    if (sweep->has_open_side)
        sweep->sums.outflow = sweep->ops->solved_outflow(&sweep->bundle, solved);
    if (step->corrected)
        for (size_t k = 0; k < count; k++)
            solved[k] -= given[k];
    gw_scatter_x(step->mesh, solved, sweep->bundle.index, (double *)step->after);
}

static void finish_by_operations(gw_axis_sweep *sweep, const implicit_step *step, gw_vec *m)
{
    const size_t count = sweep->count;
    const gw_vec *f = step->before + sweep->offset;
    if (step->corrected)
        for (size_t k = 0; k < count; k++)
            m[k] += f[k];
    if (sweep->ops)
        sweep->ops->solve(&sweep->bundle, step->gamma, false, m);
    if (sweep->ops && sweep->has_open_side)
        sweep->sums.outflow = sweep->ops->solved_outflow(&sweep->bundle, m);
    if (step->midpoint)
        for (size_t k = 0; k < count; k++)
            m[k] = 2 * m[k] - f[k];
}

static void solve_along_y(gw_axis_sweep *sweep, const void *job)
{
    const implicit_step *step = job;
    const gw_flux_solver *solver = flux_solver_for(sweep, step);
    const gw_vec *f = step->before + sweep->offset;
    gw_vec *after = step->after + sweep->offset;
    if (step->corrected)
        add_older_and_source(sweep, step, after);
    if (solver)
        solver->solve_along_y(sweep, step->gamma, (const double *)f, step->midpoint ? 2 : 1,
                              (double *)after);
    else
        finish_by_operations(sweep, step, after);
    if (sweep->ops) /* the sweep along x has solved the lines of the padding too */
        memset(after + sweep->count, 0,
               (GW_HALVES * step->mesh->padded[1] - sweep->count) * sizeof *after);
    if (step->keeps_older)
        memcpy(after + step->mesh->size / GW_LANES, f, sweep->count * sizeof *after);
    if (!solver || sweep->area) {
        sweep->sums.least = INFINITY;
        gw_note_least_and_checksum(sweep, after);
    }
}

static gw_status advance(gw_operator *op, const gw_time_stepping *time, const gw_step *step,
                         gw_bundle_sums *sums, double *produced, gw_error *err)
{
    const implicit_step plan = plan_step(op, time, step);
    GW_TRY(take_sides_of_m(op, &plan, err));
    GW_TRY(gw_operator_update(op, plan.time, step->control, err));
    GW_TRY(take_sides_of_f(op, &plan, err));
    /* The three sweeps work in place on the state after the step, to stay in the caches. */
    (void)gw_sweep_axis(op, 1, form_right_hand_side, &plan);
    GW_TRY(take_sides_of_m(op, &plan, err));
    const double along_x = gw_sweep_axis(op, 0, solve_along_x, &plan).outflow;
    *sums = gw_sweep_axis(op, 1, solve_along_y, &plan);
    const double duration = plan.midpoint ? 2 * plan.gamma : plan.gamma;
    sums->outflow = duration * (sums->outflow + along_x + op->cross_outflow);
    *produced = duration * gw_operator_production(op);
    return GW_OK;
}

static void add_correction(gw_axis_sweep *sweep, const void *job)
{
    const implicit_step *step = job;
    gw_vec *v = (gw_vec *)step->other_work + sweep->offset;
    gw_vec *rate = sweep->line[0];
    sweep->ops->apply(&sweep->bundle, step->before + sweep->offset, rate);
    for (size_t k = 0; k < sweep->count; k++)
        v[k] += step->gamma * rate[k];
}

/* The adjoint of Sy. It leaves z = Sy' (adjoint of m) in `work`. In `other_work` it leaves the
 * result of Sx, which it recovers as v = m - gamma Ay m + e. If the sides change, e is left
 * to a sweep of its own. */
static void adjoint_along_y(gw_axis_sweep *sweep, const void *job)
{
    const implicit_step *step = job;
    const size_t count = sweep->count;
    const gw_vec *f = step->before + sweep->offset;
    const gw_vec *after = step->after + sweep->offset;
    const gw_vec *adjoint = step->adjoint + sweep->offset;
    gw_vec *z = (gw_vec *)step->work + sweep->offset;
    gw_vec *v = (gw_vec *)step->other_work + sweep->offset;
    gw_vec *rate = sweep->line[0];
    for (size_t k = 0; k < count; k++) {
        v[k] = step->midpoint ? (after[k] + f[k]) * 0.5 : after[k];
        z[k] = step->midpoint ? 2 * adjoint[k] : adjoint[k];
    }
    if (!sweep->ops)
        return;
    sweep->ops->solve(&sweep->bundle, step->gamma, true, z);
    sweep->sums.control_gradient = sweep->ops->apply_transpose(&sweep->bundle, v, z, NULL);
    sweep->ops->apply(&sweep->bundle, v, rate);
    for (size_t k = 0; k < count; k++)
        v[k] -= step->gamma * rate[k];
    if (step->corrected && !step->sides_change)
        add_correction(sweep, step);
}

/* The adjoint of Sx. It replaces v by w = Sx' z. */
static void adjoint_along_x(gw_axis_sweep *sweep, const void *job)
{
    const implicit_step *step = job;
    gw_vec *w = sweep->line[0];
    gw_vec *v = sweep->line[1];
    gw_gather_x(step->mesh, step->work, sweep->bundle.index, w);
    gw_gather_x(step->mesh, step->other_work, sweep->bundle.index, v);
    sweep->ops->solve(&sweep->bundle, step->gamma, true, w);
    sweep->sums.control_gradient = sweep->ops->apply_transpose(&sweep->bundle, v, w, NULL);
    gw_scatter_x(step->mesh, w, sweep->bundle.index, step->other_work);
}

/* The base has the adjoint w, and e has w - z. */
static void adjoint_of_right_hand_side(gw_axis_sweep *sweep, const void *job)
{
    const implicit_step *step = job;
    const size_t count = sweep->count;
    const gw_vec *z = (const gw_vec *)step->work + sweep->offset;
    const gw_vec *w = (const gw_vec *)step->other_work + sweep->offset;
    gw_vec *adjoint = step->adjoint + sweep->offset;
    for (size_t k = 0; k < count; k++)
        adjoint[k] = step->midpoint ? w[k] - adjoint[k] : w[k];
    if (step->keeps_older) {
        gw_vec *older_adjoint = adjoint + step->mesh->size / GW_LANES;
        for (size_t k = 0; k < count; k++) {
            const gw_vec third = step->older ? w[k] / 3 : GW_SPLAT(0);
            adjoint[k] += older_adjoint[k] + third;
            older_adjoint[k] = -third;
        }
    }
    if (!step->corrected)
        return;
    for (size_t k = 0; k < count; k++)
        sweep->line[0][k] = w[k] - z[k];
    sweep->sums.control_gradient = sweep->ops->apply_transpose(
        &sweep->bundle, step->before + sweep->offset, sweep->line[0], sweep->line[1]);
    for (size_t k = 0; k < count; k++)
        adjoint[k] += step->gamma * sweep->line[1][k];
}

/* A always appears as gamma A, so every derivative by the drift has the factor gamma. */
static gw_status adjoint_step(gw_operator *op, const gw_time_stepping *time, const gw_step *step,
                              double *adjoint, gw_point *control_gradient, gw_error *err)
{
    implicit_step plan = plan_step(op, time, step);
    plan.adjoint = (gw_vec *)adjoint;
    GW_TRY(take_sides_of_m(op, &plan, err));
    GW_TRY(gw_operator_update(op, plan.time, step->control, err));
    control_gradient->y =
        plan.gamma * gw_sweep_axis(op, 1, adjoint_along_y, &plan).control_gradient;
    GW_TRY(take_sides_of_f(op, &plan, err));
    if (plan.sides_change)
        (void)gw_sweep_axis(op, 1, add_correction, &plan);
    control_gradient->x =
        plan.gamma * gw_sweep_axis(op, 0, adjoint_along_x, &plan).control_gradient;
    control_gradient->y +=
        plan.gamma * gw_sweep_axis(op, 1, adjoint_of_right_hand_side, &plan).control_gradient;
    gw_operator_scale_drift_gradient(op, plan.gamma);
    return GW_OK;
}

const gw_stepping_kernel GW_KERNEL(gw_implicit_steps) = {advance, adjoint_step};
