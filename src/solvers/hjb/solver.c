/* The HJB solver's life cycle, and the choice of its steps: their length from the CFL condition,
 * and whether they take the diffusion implicitly. */
#include "solvers/hjb/solver.h"

#include "solvers/hjb/euler.h"
#include "solvers/hjb/implicit_step.h"

#include <math.h>
#include <string.h>

/* A step is chosen from the CFL rate of the one before. It is rejected if its own rate is more than
 * this many times what its length allows for. See GW_HJB_COURANT. */
static const double rate_allowance = 1.2;

/* TVD-RK3 with WENO stays stable up to about this multiple of the CFL limit, without diffusion. */
static const double rk3_stable_courant = 1.4;

/* A forced step beyond this multiple of the limit is refused, as no scheme here survives it. */
static const double divergent_courant = 3;

/* Relative allowances for rounding: in the number of steps, and in the CFL limit. */
static const double step_count_allowance = 1e-7;
static const double courant_allowance = 1e-9;

/* As a fraction of the horizon. Below it, subtracting a step hardly changes the time. */
static const double shortest_step = 1e-14;

/* A graded step is this fraction of the time that has passed, and at least this fraction of the
 * horizon. See graded_step. */
static const double step_growth = 0.3;
static const double shortest_graded_step = 1e-12;

/* If the diffusion's slowest mode decays more often than this within the horizon, the implicit
 * steps shorten in proportion. On the coarsest grid a step then lasts two such decays. */
static const double max_decays = 32;

/* It stands for a control cost of 0. The control -grad u / 2c is then always scaled down to the
 * speed limit, and its cost is lost in rounding, while its square is still finite. */
static const double least_control_cost = 1e-60;

/* Up to so many cells along an axis, the least number of steps does not grow. */
static const double coarse_cells = 32;

const char *const gw_hjb_stepping_names[] = {"explicit", "implicit", "auto", NULL};

double gw_hjb_step_factor(const gw_grid *grid)
{
    return fmax(1, fmax((double)grid->cells[0], (double)grid->cells[1]) / coarse_cells);
}

double gw_hjb_bytes(const gw_hjb_equation *equation, const gw_hjb_method *method)
{
    const double value_and_work = 3;
    double arrays = value_and_work + gw_hjb_operator_arrays(&equation->grid, method->scheme);
    for (int k = 0; k < GW_HJB_TERMS; k++)
        arrays += gw_hjb_sampler_arrays(equation, &equation->coefficient[k]);
    if (method->stepping != GW_HJB_EXPLICIT)
        arrays += GW_HJB_IMPLICIT_STAGES + gw_adi_arrays(equation);
    return arrays * gw_hjb_array_bytes(&equation->grid);
}

static gw_status initialise(gw_hjb *hjb, gw_error *err)
{
    const gw_hjb_equation *equation = &hjb->equation;
    GW_TRY(gw_hjb_operator_init(&hjb->op, &hjb->arena, equation, hjb->method.scheme,
                                hjb->method.threads, err));
    hjb->u = GW_NEW(&hjb->arena, double, hjb->op.mesh.size);
    for (size_t k = 0; k < GW_COUNT(hjb->work); k++)
        hjb->work[k] = GW_NEW(&hjb->arena, double, hjb->op.mesh.size);
    if (hjb->method.stepping != GW_HJB_EXPLICIT) {
        GW_TRY(gw_adi_init(&hjb->adi, &hjb->arena, &hjb->op, err));
        hjb->side_stages = GW_NEW(&hjb->arena, double, gw_hjb_side_stages_size(&equation->grid));
        for (size_t k = 0; k < GW_COUNT(hjb->increment); k++)
            hjb->increment[k] = GW_NEW(&hjb->arena, double, hjb->op.mesh.size);
    }
    if (hjb->arena.failed)
        return GW_NO_MEMORY(err);
    for (int k = 0; k < GW_HJB_COEFFICIENTS; k++) {
        GW_TRY(gw_hjb_sampler_create(&hjb->op.mesh, k, &equation->coefficient[k],
                                     equation->fill_row[k], hjb->op.threads, &hjb->sampler[k],
                                     err));
        if (hjb->method.jumps.coefficients & 1U << k)
            hjb->sampler[k]->jump_side = hjb->method.jumps.side;
    }
    return gw_hjb_restart(hjb, err);
}

gw_status gw_hjb_create_for(const gw_hjb_equation *equation, const gw_hjb_method *method,
                            gw_hjb **out, gw_error *err)
{
    gw_arena arena = {0};
    gw_hjb *hjb = GW_NEW(&arena, gw_hjb, 1);
    *out = NULL;
    if (!hjb)
        return GW_NO_MEMORY(err);
    *hjb = (gw_hjb){.arena = arena, .equation = *equation, .method = *method};
    hjb->equation.control_cost = fmax(equation->control_cost, least_control_cost);
    const gw_status status = initialise(hjb, err);
    if (status == GW_OK)
        *out = hjb;
    else
        gw_hjb_destroy(hjb);
    return status;
}

void gw_hjb_destroy(gw_hjb *hjb)
{
    if (!hjb)
        return;
    for (int k = 0; k < GW_HJB_COEFFICIENTS; k++)
        gw_hjb_sampler_destroy(hjb->sampler[k]);
    gw_hjb_operator_close(&hjb->op);
    gw_arena_free(&hjb->inputs);
    gw_arena_free(&hjb->arena);
}

/* Makes the first work array the value. */
static void accept(gw_hjb *hjb, double time)
{
    double *before = hjb->u;
    hjb->u = hjb->work[0];
    hjb->work[0] = before;
    hjb->time = time;
}

gw_status gw_hjb_restart(gw_hjb *hjb, gw_error *err)
{
    GW_REQUIRE(hjb, "the solver", err);
    const double horizon = hjb->equation.horizon;
    GW_TRY(gw_hjb_sampler_fill(hjb->sampler[GW_HJB_TERMINAL], horizon, hjb->work[0], err));
    GW_TRY(gw_hjb_fill_ghosts(hjb, horizon, hjb->work[0], err));
    accept(hjb, horizon);
    hjb->rate = 0;
    hjb->largest_diffusion[0] = hjb->largest_diffusion[1] = NAN;
    hjb->statistics = (gw_hjb_statistics){0};
    for (int k = 0; k < GW_HJB_TERMS; k++)
        gw_hjb_sampler_forget(hjb->sampler[k]);
    return GW_OK;
}

static gw_status evaluate_coefficient(gw_hjb *hjb, int index, gw_error *err)
{
    if (index == GW_HJB_TERMINAL)
        return gw_hjb_restart(hjb, err);
    if (index >= GW_HJB_BOUNDARY) {
        const gw_hjb_boundary side = gw_hjb_boundary_of(hjb, index - GW_HJB_BOUNDARY);
        return gw_hjb_fill_side(&side, hjb->time, hjb->work[0], err);
    }
    hjb->largest_diffusion[0] = hjb->largest_diffusion[1] = NAN;
    const double *values = NULL;
    return gw_hjb_sampler_at(hjb->sampler[index], hjb->time, &values, err);
}

gw_status gw_hjb_replace_coefficient(gw_hjb *hjb, gw_hjb_sampler *sampler, gw_error *err)
{
    const int index = sampler->index;
    gw_hjb_sampler *before = hjb->sampler[index];
    hjb->sampler[index] = sampler;
    const gw_status status = evaluate_coefficient(hjb, index, err);
    if (status != GW_OK) {
        hjb->sampler[index] = before;
        gw_hjb_sampler_destroy(sampler);
        return status;
    }
    gw_hjb_sampler_destroy(before);
    hjb->equation.coefficient[index] = sampler->field;
    hjb->equation.fill_row[index] = sampler->fill_row;
    gw_hjb_operator_update(&hjb->op);
    return GW_OK;
}

static gw_status fail_not_finite(const gw_hjb *hjb, const gw_hjb_attempt *step, gw_error *err)
{
    gw_point node = gw_grid_centre(&hjb->equation.grid, 0, 0);
    (void)gw_hjb_find_not_finite(&hjb->op.mesh, step->last_written, &node);
    const char *remedy = "does the solution blow up?";
    if (hjb->equation.hamiltonian)
        remedy = "is the Hamiltonian finite for every slope, or does the solution blow up?";
    if (hjb->op.kind == GW_HJB_BLUR)
        remedy = "the blur scheme is unstable here, so use weno5";
    else if (hjb->method.courant == 0)
        remedy = "leave the steps at auto";
    return GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE,
                   "the value is not finite at x = %g, y = %g, t = %g; %s", node.x, node.y,
                   step->to, remedy);
}

/* `diffusion_rate` is the part of the step's rate that an implicit step would not have. */
static void count_step(gw_hjb *hjb, const gw_hjb_attempt *step, double diffusion_rate)
{
    gw_hjb_statistics *statistics = &hjb->statistics;
    statistics->steps++;
    statistics->longest_step = fmax(statistics->longest_step, step->from - step->to);
    statistics->implicit_steps += step->implicit;
    statistics->advection_rate = fmax(statistics->advection_rate, step->rate - diffusion_rate);
    statistics->max_rate = fmax(statistics->max_rate, step->rate);
    statistics->max_courant = fmax(statistics->max_courant, step->rate * (step->from - step->to));
    const double tasks_per_time = hjb->method.progress_tasks / hjb->equation.horizon;
    if (tasks_per_time > 0)
        (void)gw_monitor_advance(hjb->method.monitor, (size_t)(floor(step->from * tasks_per_time) -
                                                               floor(step->to * tasks_per_time)));
}

/* The largest of each D at the solver's time. */
static gw_status find_largest_diffusion(gw_hjb *hjb, gw_error *err)
{
    const gw_grid *grid = &hjb->equation.grid;
    for (int axis = 0; axis < grid->dimensions; axis++) {
        gw_hjb_sampler *sampler = hjb->sampler[GW_HJB_DIFFUSION + axis];
        if (!isnan(hjb->largest_diffusion[axis]) && !(sampler->field.uses & GW_USES_T))
            continue;
        const double *value = NULL;
        GW_TRY(gw_hjb_sampler_at(sampler, hjb->time, &value, err));
        double largest = 0;
        for (size_t j = 0; j < (sampler->stride ? grid->cells[1] : 1); j++)
            for (size_t i = 0; i < grid->cells[0]; i++)
                largest = gw_max(largest, value[j * sampler->stride + i]);
        hjb->largest_diffusion[axis] = largest;
    }
    return GW_OK;
}

/* sum(2 D_k / h_k^2), the diffusion's part of the CFL rate. */
static double diffusion_rate_of(const gw_hjb *hjb)
{
    const gw_grid *grid = &hjb->equation.grid;
    double rate = 0;
    for (int axis = 0; axis < grid->dimensions; axis++)
        rate += 2 * hjb->largest_diffusion[axis] / (grid->spacing[axis] * grid->spacing[axis]);
    return rate;
}

/* In two dimensions the factorised matrix lags behind data that change in time, once a step is
 * long enough for the diffusion to cross the box along both axes. */
static double longest_implicit_step(const gw_hjb *hjb)
{
    const gw_hjb_equation *equation = &hjb->equation;
    const double usual = hjb->method.max_time_step / GW_HJB_IMPLICIT_REFINEMENT;
    bool changes = equation->hamiltonian != NULL;
    for (int k = 0; k < GW_HJB_COEFFICIENTS; k++)
        changes |= k != GW_HJB_TERMINAL && equation->coefficient[k].uses & GW_USES_T;
    if (!changes || equation->grid.dimensions == 1)
        return usual;
    double slowest_decay = INFINITY;
    for (int axis = 0; axis < 2; axis++) {
        const double length = equation->grid.spacing[axis] * (double)equation->grid.cells[axis];
        slowest_decay = fmin(slowest_decay, hjb->largest_diffusion[axis] * pow(M_PI / length, 2));
    }
    return usual * fmin(1, max_decays / (slowest_decay * equation->horizon));
}

/* The node beside a prescribed value is only half a cell from it. Euler's method stays monotone
 * there in half the usual step. */
static double courant_of(const gw_hjb *hjb)
{
    if (hjb->op.kind == GW_HJB_SEMI_LAGRANGIAN)
        return hjb->method.courant;
    for (int number = 0; number < 2 * hjb->equation.grid.dimensions; number++) {
        const gw_hjb_boundary side = gw_hjb_boundary_of(hjb, number);
        if (side.kind == GW_HJB_DIRICHLET && side.degree == 1)
            return hjb->method.courant / 2;
    }
    return hjb->method.courant;
}

/* Divides the time to `end` into equal steps, and gives the first. */
static gw_hjb_attempt first_of_equal_steps(const gw_hjb *hjb, double end, double steps_per_time)
{
    const double left = hjb->time - end;
    const double steps = ceil(left * steps_per_time * (1 - step_count_allowance));
    return (gw_hjb_attempt){.from = hjb->time,
                            .to = steps > 1 ? hjb->time - left / steps : end,
                            .allowed_rate = INFINITY,
                            .last_written = hjb->u};
}

/* The implicit steps begin as short as the explicit ones, and then grow with the time that has
 * passed. So they follow, and damp, whatever is rough in the terminal value. */
static double graded_step(const gw_hjb *hjb, double diffusion_rate)
{
    const double horizon = hjb->equation.horizon;
    return fmax(fmax(1 / diffusion_rate, shortest_graded_step * horizon),
                step_growth * (horizon - hjb->time));
}

static gw_hjb_attempt plan_adaptive_step(const gw_hjb *hjb, double end, double diffusion_rate)
{
    const gw_hjb_method *method = &hjb->method;
    const double courant = courant_of(hjb);
    double steps_per_time = fmax(1 / method->max_time_step, hjb->rate / courant);
    bool implicit = false;
    if (diffusion_rate > 0) {
        const double longest = fmin(longest_implicit_step(hjb), graded_step(hjb, diffusion_rate));
        const double if_implicit = fmax(1 / longest, (hjb->rate - diffusion_rate) / courant);
        steps_per_time = fmax(steps_per_time, diffusion_rate / courant);
        implicit = method->stepping == GW_HJB_IMPLICIT ||
                   steps_per_time > GW_HJB_IMPLICIT_COST * if_implicit ||
                   steps_per_time * shortest_graded_step * hjb->equation.horizon > 1;
        if (implicit)
            steps_per_time = if_implicit;
    }
    gw_hjb_attempt step = first_of_equal_steps(hjb, end, steps_per_time);
    step.implicit = implicit;
    step.allowed_rate = rate_allowance * courant / (step.from - step.to);
    return step;
}

/* Under `auto`, a forced step is implicit if it would break the CFL condition otherwise. */
static gw_hjb_attempt plan_forced_step(const gw_hjb *hjb, double end, double diffusion_rate)
{
    gw_hjb_attempt step = first_of_equal_steps(hjb, end, 1 / hjb->method.max_time_step);
    const double stable_rate = (1 + courant_allowance) / (step.from - step.to);
    if (diffusion_rate > 0) {
        step.implicit = hjb->method.stepping == GW_HJB_IMPLICIT ||
                        fmax(hjb->rate, diffusion_rate) > stable_rate;
        step.allowed_rate = step.implicit ? INFINITY : stable_rate;
    }
    return step;
}

static gw_status take_step(const gw_hjb *hjb, gw_hjb_attempt *step, gw_error *err)
{
    GW_TRY(step->implicit ? gw_hjb_implicit_step(hjb, step, err)
                          : gw_hjb_explicit_step(hjb, step, err));
    return isfinite(step->rate) ? GW_OK : fail_not_finite(hjb, step, err);
}

/* Leaves of a forced first step only its last graded part. */
static gw_status begin_gradually(gw_hjb *hjb, gw_hjb_attempt *step, double diffusion_rate,
                                 gw_error *err)
{
    while (hjb->time - graded_step(hjb, diffusion_rate) > step->to) {
        gw_hjb_attempt part = *step;
        part.to = hjb->time - graded_step(hjb, diffusion_rate);
        GW_TRY(take_step(hjb, &part, err));
        accept(hjb, part.to);
        step->from = part.to;
    }
    return GW_OK;
}

/* Attempts the next step towards `end`. If its CFL rate turns out too high, only that rate is kept,
 * and the next attempt is shorter. */
static gw_status attempt_step(gw_hjb *hjb, double end, gw_error *err)
{
    const bool adaptive = hjb->method.courant > 0;
    double diffusion_rate = 0; /* of a diffusion that may be taken implicitly */
    if (hjb->method.stepping != GW_HJB_EXPLICIT && hjb->op.has_diffusion) {
        GW_TRY(find_largest_diffusion(hjb, err));
        diffusion_rate = diffusion_rate_of(hjb);
        hjb->statistics.diffusion_rate = fmax(hjb->statistics.diffusion_rate, diffusion_rate);
    }
    const gw_hjb_attempt planned = adaptive ? plan_adaptive_step(hjb, end, diffusion_rate)
                                            : plan_forced_step(hjb, end, diffusion_rate);
    gw_hjb_attempt step = planned;
    const double dt = step.from - step.to;
    if (dt <= shortest_step * hjb->equation.horizon && step.to != end)
        return GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE,
                       "at t = %g the CFL condition allows steps of only %.2g; lower the speeds or "
                       "the diffusion, or use fewer cells",
                       step.from, dt);
    if (step.implicit && !adaptive && step.from == hjb->equation.horizon)
        GW_TRY(begin_gradually(hjb, &step, diffusion_rate, err));
    GW_TRY(take_step(hjb, &step, err));
    hjb->rate = step.rate + (step.implicit ? diffusion_rate : 0);
    if (step.rate > step.allowed_rate)
        return GW_OK;
    if (step.rate * dt > divergent_courant)
        return GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE,
                       "at t = %g a step is over %g times as long as the CFL condition allows, and "
                       "the values would blow up; use more steps, or leave them at auto",
                       step.from, divergent_courant);
    accept(hjb, step.to);
    step.from = planned.from;
    count_step(hjb, &step, step.implicit ? 0 : diffusion_rate);
    return GW_OK;
}

/* The next break on the way to that time, or else the time itself. */
static double next_stop(const gw_hjb *hjb, double time)
{
    const gw_breaks *breaks = hjb->method.breaks;
    for (size_t k = 0; breaks && k < breaks->count && breaks->time[k] < hjb->time; k++)
        time = fmax(time, breaks->time[k]);
    return time;
}

gw_status gw_hjb_step_to(gw_hjb *hjb, double time, gw_error *err)
{
    while (hjb->time > time && gw_monitor_advance(hjb->method.monitor, 0)) {
        const gw_status status = attempt_step(hjb, next_stop(hjb, time), err);
        if (status != GW_OK) {
            /* The caller may remove the cause, and the rate would then hold the steps back. */
            hjb->rate = 0;
            return status;
        }
    }
    return gw_hjb_fill_ghosts(hjb, hjb->time, hjb->u, err);
}

gw_status gw_hjb_unlimited_control(gw_hjb *hjb, const double *control[2], gw_error *err)
{
    gw_hjb_stage stage = {.base = hjb->u, .out = hjb->work[0]};
    GW_TRY(gw_hjb_prepare_stage(hjb, hjb->time, hjb->u, &stage, err));
    gw_hjb_find_control(&hjb->op, &stage, hjb->work);
    control[0] = hjb->work[0];
    control[1] = hjb->work[1];
    return GW_OK;
}

/* The rate takes a whole vector, so that states in one array stay aligned. */
size_t gw_hjb_state_size(const gw_hjb *hjb)
{
    return hjb->op.mesh.size + GW_HJB_ALIGNMENT;
}

void gw_hjb_save_state(const gw_hjb *hjb, double *state)
{
    memcpy(state, hjb->u, hjb->op.mesh.size * sizeof *state);
    state[hjb->op.mesh.size] = hjb->rate;
}

void gw_hjb_load_state(gw_hjb *hjb, const double *state, double time)
{
    memcpy(hjb->u, state, hjb->op.mesh.size * sizeof *state);
    hjb->rate = state[hjb->op.mesh.size];
    hjb->time = time;
}

/* The blur has no such limit: it lasts until it blows up. */
bool gw_hjb_was_stable(const gw_hjb *hjb)
{
    if (hjb->method.courant > 0 || hjb->op.kind == GW_HJB_BLUR)
        return true;
    if (gw_hjb_uses_rk3(hjb->method.scheme) && !hjb->op.has_diffusion)
        return hjb->statistics.max_courant <= rk3_stable_courant;
    return hjb->statistics.max_courant <= 1 + courant_allowance;
}
