/* The time steps of a mean-field game, backward and forward. */
#include "solvers/coupled/mean_field/sweeps.h"

#include "core/vector.h"

#include <stdlib.h>
#include <string.h>

/* Newton's method is policy iteration here, which converges from any start, but may move a kink by
 * only one cell at a time. */
enum { MAX_NEWTON_STEPS = 50 };

typedef struct stage {
    int index, axis;
    double time, alpha, beta;
} stage;

/* The part of step n that is implicit. The first and the last are Euler steps, which damp rough
 * data (Rannacher, 1984). They are so short that the order stays 2. */
static double implicit_fraction(const gw_mfg_solution *solution, int n)
{
    return n == 0 || n == solution->resolution.steps - 1 ? 1 : 0.5;
}

static stage stage_at(const gw_mfg_solution *solution, int index)
{
    const double *t = solution->time;
    const int n = index / 2;
    const int earlier = index % 2 ? n : n - 1;
    stage at = {.index = index, .axis = 1 - index % 2, .time = (t[n] + t[(index + 1) / 2]) / 2};
    if (n < solution->resolution.steps)
        at.alpha = implicit_fraction(solution, n) * (t[n + 1] - t[n]);
    if (earlier >= 0)
        at.beta = (1 - implicit_fraction(solution, earlier)) * (t[earlier + 1] - t[earlier]);
    return at;
}

/* From rows of constant y to the layout of the lines along an axis. */
static void to_lines(const gw_sweeps *sweeps, int axis, const double *rows, double *out)
{
    const gw_mfg_mesh *mesh = &sweeps->solution->mesh;
    if (axis == 0)
        sweeps->kernel->transpose(mesh->grid.cells[1], mesh->grid.cells[0], rows, out);
    else
        memcpy(out, rows, mesh->size * sizeof *out);
}

/* Samples the coefficients along an axis: all of them, or those that change in time. */
static gw_status sample_lines(gw_sweeps *sweeps, int p, int axis, double t, bool all, gw_error *err)
{
    const gw_mfg_mesh *mesh = &sweeps->solution->mesh;
    const gw_population *given = &sweeps->equation->population[p];
    const gw_mfg_lines *lines = &sweeps->population[p].lines[axis];
    double *rows = sweeps->work[0];
    if (all || given->drift[axis].uses & GW_USES_T) {
        GW_TRY(gw_mfg_sample(mesh, &given->drift[axis], t, rows, err));
        to_lines(sweeps, axis, rows, lines->drift);
    }
    if (all || given->diffusion[axis].uses & GW_USES_T) {
        GW_TRY(gw_mfg_sample(mesh, &given->diffusion[axis], t, rows, err));
        for (size_t k = 0; k < mesh->size; k++) {
            if (rows[k] < 0)
                return GW_BAD_INPUT(err, given->diffusion[axis].place,
                                    "diffusion is %g at x = %g, y = %g, t = %g; make it 0 or more",
                                    rows[k], gw_mfg_centre(mesh, k).x, gw_mfg_centre(mesh, k).y, t);
            rows[k] += sweeps->added_diffusion;
        }
        to_lines(sweeps, axis, rows, lines->diffusion);
    }
    for (int end = 0; end < 2; end++)
        if (lines->exit_cost[end] && (all || given->exit_cost[axis][end].uses & GW_USES_T))
            GW_TRY(gw_mfg_sample_side(mesh, &given->exit_cost[axis][end], axis, end, t,
                                      lines->exit_cost[end], err));
    return GW_OK;
}

gw_status gw_sweeps_add_diffusion(gw_sweeps *sweeps, double added, gw_error *err)
{
    sweeps->added_diffusion = added;
    for (int p = 0; p < sweeps->equation->populations; p++)
        for (int axis = 0; axis < sweeps->equation->dimensions; axis++)
            GW_TRY(sample_lines(sweeps, p, axis, 0, true, err));
    return GW_OK;
}

static gw_status open_lines(gw_sweeps *sweeps, gw_arena *arena, int p, int axis, gw_error *err)
{
    const gw_mfg_mesh *mesh = &sweeps->solution->mesh;
    const size_t size = mesh->size;
    gw_mfg_lines *lines = &sweeps->population[p].lines[axis];
    *lines = (gw_mfg_lines){.length = mesh->grid.cells[axis],
                            .count = mesh->grid.cells[1 - axis],
                            .spacing = mesh->grid.spacing[axis],
                            .periodic = mesh->periodic[axis],
                            .weight = {GW_NEW(arena, double, size), GW_NEW(arena, double, size)},
                            .drift = GW_NEW(arena, double, size),
                            .diffusion = GW_NEW(arena, double, size)};
    for (int end = 0; end < 2; end++) {
        const gw_mfg_side side = sweeps->equation->population[p].side[axis][end];
        if (side == GW_MFG_EXIT)
            lines->exit_cost[end] = GW_NEW(arena, double, lines->count);
        if (arena->failed)
            return GW_NO_MEMORY(err);
        for (size_t k = 0; k < size; k++)
            sweeps->work[0][k] =
                mesh->volume[k] > 0 ? mesh->aperture[axis][end][k] / mesh->volume[k] : 0;
        to_lines(sweeps, axis, sweeps->work[0], lines->weight[end]);
        if (side == GW_MFG_WALL)
            memset(lines->weight[end] + (end ? size - lines->count : 0), 0,
                   lines->count * sizeof(double));
    }
    return GW_OK;
}

static gw_status open_population(gw_sweeps *sweeps, gw_arena *arena, int p, gw_error *err)
{
    const size_t size = sweeps->solution->mesh.size;
    const size_t steps = (size_t)sweeps->solution->resolution.steps;
    const gw_mfg_cost *cost = &sweeps->equation->population[p].cost[GW_MFG_CONTROL];
    gw_sweep_population *population = &sweeps->population[p];
    population->cost_changes = cost->couplings || cost->field.uses & GW_USES_T;
    sweeps->needs_positive |= cost->couplings != 0;
    population->value = GW_NEW(arena, double, 2 * steps * size);
    population->control_cost =
        GW_NEW(arena, double, (population->cost_changes ? steps + 1 : 1) * size);
    population->cost_along_x = GW_NEW(arena, double, size);
    population->state = GW_NEW(arena, double, size);
    population->price[0] = GW_NEW(arena, double, size);
    population->price[1] = GW_NEW(arena, double, size);
    for (int axis = 0; axis < sweeps->equation->dimensions; axis++)
        GW_TRY(open_lines(sweeps, arena, p, axis, err));
    const gw_mfg_people *people = &sweeps->equation->people;
    if (people->context) {
        population->lines[1].leaving = GW_NEW(arena, double, size);
        if (arena->failed)
            return GW_NO_MEMORY(err);
        people->add_leaving_rates(people->context, &sweeps->solution->mesh, p,
                                  population->lines[1].leaving);
    }
    if (population->cost_changes)
        return GW_OK;
    GW_TRY(
        gw_mfg_costs_sample(&sweeps->costs, p, GW_MFG_CONTROL, 0, population->control_cost, err));
    to_lines(sweeps, 0, population->control_cost, population->cost_along_x);
    return GW_OK;
}

gw_status gw_sweeps_open(gw_sweeps *sweeps, gw_arena *arena, const gw_mfg_equation *equation,
                         gw_mfg_solution *solution, gw_monitor *monitor, gw_error *err)
{
    const size_t size = solution->mesh.size;
    const int steps = solution->resolution.steps;
    const size_t unknowns = (size_t)(steps + 1) * (size_t)equation->populations * size;
    *sweeps = (gw_sweeps){.equation = equation,
                          .solution = solution,
                          .monitor = monitor,
                          .kernel = GW_PICK_PACK_KERNEL(gw_mfg_lines_kernel, size),
                          .scale = GW_NEW(arena, double, (size_t)steps + 1),
                          .distance = GW_NEW(arena, double, (size_t)steps + 1),
                          .residual = GW_NEW(arena, float, unknowns)};
    gw_mfg_chain *chain = &sweeps->chain;
    double **const arrays[] = {&chain->rate[0], &chain->rate[1], &chain->effort, &chain->upper,
                               &chain->border};
    for (size_t k = 0; k < GW_COUNT(arrays); k++)
        *arrays[k] = GW_NEW(arena, double, size);
    for (size_t k = 0; k < GW_COUNT(sweeps->work); k++)
        sweeps->work[k] = GW_NEW(arena, double, size);
    const size_t *cells = solution->mesh.grid.cells;
    chain->per_line = GW_NEW(arena, double, GW_MFG_VALUES_PER_LINE *(cells[0] + cells[1]));
    solution->time = GW_NEW(&solution->arena, double, (size_t)steps + 1);
    solution->densities = calloc(unknowns, sizeof *solution->densities);
    if (arena->failed || !solution->time || !solution->densities)
        return GW_NO_MEMORY(err);
    /* Chebyshev's points, since over a long horizon the solution changes fast only at the ends. */
    for (int n = 0; n <= steps; n++)
        solution->time[n] = equation->horizon * (1 - cos(M_PI * n / steps)) / 2;
    for (int n = 0; n <= steps; n++) {
        const stage at = stage_at(solution, 2 * n);
        sweeps->scale[n] = sqrt(n < steps ? (at.alpha + at.beta) / equation->horizon : 1.0 / steps);
    }
    sweeps->costs.floors_density = true;
    GW_TRY(gw_mfg_costs_open(&sweeps->costs, arena, equation, &solution->mesh, err));
    for (int p = 0; p < equation->populations; p++)
        GW_TRY(open_population(sweeps, arena, p, err));
    return gw_sweeps_add_diffusion(sweeps, 0, err);
}

void gw_sweeps_close(gw_sweeps *sweeps)
{
    gw_mfg_costs_close(&sweeps->costs);
}

static size_t slice_at(const gw_sweeps *sweeps, int n, int p)
{
    return (size_t)(n * sweeps->equation->populations + p) * sweeps->solution->mesh.size;
}

void gw_sweeps_load_densities(gw_sweeps *sweeps, int n)
{
    const gw_mfg_solution *solution = sweeps->solution;
    for (int p = 0; p < sweeps->equation->populations; p++)
        gw_scale(solution->mesh.size, 1 / sweeps->scale[n],
                 solution->densities + slice_at(sweeps, n, p), sweeps->costs.density[p]);
    gw_mfg_costs_update(&sweeps->costs);
}

/* The control cost of a stage, in its layout. With `is_price` it is that of the latest densities,
 * and else the one for which the policy was chosen. */
static const double *stage_cost(gw_sweeps *sweeps, int p, stage at, bool is_price, double *out)
{
    const gw_mfg_mesh *mesh = &sweeps->solution->mesh;
    const gw_sweep_population *population = &sweeps->population[p];
    if (!population->cost_changes)
        return at.axis == 1 ? population->control_cost : population->cost_along_x;
    const double *cost[2];
    for (int k = 0; k < 2; k++) {
        const int n = at.index / 2 + k;
        cost[k] =
            is_price ? population->price[n % 2] : population->control_cost + (size_t)n * mesh->size;
    }
    if (at.axis == 1)
        return cost[0];
    for (size_t k = 0; k < mesh->size; k++)
        sweeps->work[0][k] = (cost[0][k] + cost[1][k]) / 2;
    to_lines(sweeps, 0, sweeps->work[0], out);
    return out;
}

/* Solves u - alpha H(u) = known, in the stage's layout, and returns u. */
static const double *solve_stage(gw_sweeps *sweeps, int p, stage at, const double *known,
                                 bool keeps_policy)
{
    const size_t size = sweeps->solution->mesh.size;
    const gw_sweep_population *population = &sweeps->population[p];
    const gw_mfg_lines *lines = &population->lines[at.axis];
    const gw_mfg_chain *chain = &sweeps->chain;
    const double *cost = stage_cost(sweeps, p, at, false, sweeps->work[1]);
    double *u = population->value + (size_t)at.index * size;
    double *next = sweeps->work[2];
    if (keeps_policy) {
        sweeps->kernel->best_policy(lines, u, cost, chain);
        const double *price = stage_cost(sweeps, p, at, true, next);
        for (size_t k = 0; population->cost_changes && k < size; k++)
            chain->effort[k] *= price[k] / cost[k];
        sweeps->kernel->step_value(lines, chain, at.alpha, known, next);
        return next;
    }
    if (!sweeps->has_values)
        memcpy(u, known, size * sizeof *u);
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        sweeps->kernel->best_policy(lines, u, cost, chain);
        sweeps->kernel->step_value(lines, chain, at.alpha, known, next);
        const double change = sweeps->kernel->policy_change(lines, u, next, cost);
        memcpy(u, next, size * sizeof *u);
        if (!(change * at.alpha > sweeps->courant_tolerance * lines->spacing))
            break;
    }
    return u;
}

static gw_status step_back(gw_sweeps *sweeps, int p, stage at, bool keeps_policy, gw_error *err)
{
    const gw_mfg_mesh *mesh = &sweeps->solution->mesh;
    double *w = sweeps->population[p].state;
    double *known = sweeps->work[3];
    if (at.axis == 1) {
        GW_TRY(gw_mfg_costs_sample(&sweeps->costs, p, GW_MFG_RUNNING, at.time, known, err));
        gw_combine(mesh->size, w, at.alpha, known, known);
    } else {
        to_lines(sweeps, 0, w, known);
    }
    const double *u = known;
    if (at.axis < mesh->grid.dimensions) {
        GW_TRY(sample_lines(sweeps, p, at.axis, at.time, false, err));
        u = solve_stage(sweeps, p, at, known, keeps_policy);
    }
    if (at.axis == 0) {
        sweeps->kernel->transpose(mesh->grid.cells[0], mesh->grid.cells[1], u, known);
        u = known;
    }
    const double ratio = at.beta / at.alpha;
    for (size_t k = 0; k < mesh->size; k++)
        w[k] = u[k] + ratio * (u[k] - w[k]);
    return GW_OK;
}

static gw_status sweep_back(gw_sweeps *sweeps, bool keeps_policy, gw_error *err)
{
    const gw_mfg_solution *solution = sweeps->solution;
    const int steps = solution->resolution.steps;
    for (int n = steps; n >= 0 && gw_monitor_advance(sweeps->monitor, 0); n--) {
        gw_sweeps_load_densities(sweeps, n);
        for (int p = 0; p < sweeps->equation->populations; p++) {
            const gw_sweep_population *population = &sweeps->population[p];
            const double t = solution->time[n];
            if (population->cost_changes) {
                double *cost = keeps_policy
                                   ? population->price[n % 2]
                                   : population->control_cost + (size_t)n * solution->mesh.size;
                GW_TRY(gw_mfg_costs_sample(&sweeps->costs, p, GW_MFG_CONTROL, t, cost, err));
            }
            if (n == steps)
                GW_TRY(gw_mfg_costs_sample(&sweeps->costs, p, GW_MFG_TERMINAL, t, population->state,
                                           err));
            for (int index = 2 * n + 1; n < steps && index >= 2 * n; index--)
                GW_TRY(step_back(sweeps, p, stage_at(solution, index), keeps_policy, err));
        }
    }
    sweeps->has_values = true;
    return GW_OK;
}

gw_status gw_sweep_backward(gw_sweeps *sweeps, gw_error *err)
{
    return sweep_back(sweeps, false, err);
}

gw_status gw_sweep_policy_cost(gw_sweeps *sweeps, gw_error *err)
{
    return sweep_back(sweeps, true, err);
}

/* Turns the masses at time number n into densities, in place, and compares them with the
 * solution's.
 */
static void note_response(gw_sweeps *sweeps, int p, int n, double *mass)
{
    gw_mfg_solution *solution = sweeps->solution;
    const gw_mfg_mesh *mesh = &solution->mesh;
    const gw_mfg_response response = {.size = mesh->size,
                                      .volume = mesh->volume,
                                      .guess = solution->densities + slice_at(sweeps, n, p),
                                      .scale = sweeps->scale[n],
                                      .lowest = sweeps->needs_positive ? 0 : -INFINITY,
                                      .residual = sweeps->residual + slice_at(sweeps, n, p)};
    const double sum = sweeps->kernel->compare_response(&response, mass, &solution->min_value);
    sweeps->distance[n] += sum * gw_grid_cell_area(&mesh->grid) / response.scale;
}

/* Adds those who enter during a stage along y to its right-hand side, and to the masses. */
static gw_status add_source(gw_sweeps *sweeps, int p, stage at, double *known, gw_error *err)
{
    const gw_mfg_mesh *mesh = &sweeps->solution->mesh;
    const gw_field *source = &sweeps->equation->population[p].source;
    const gw_mfg_people *people = &sweeps->equation->people;
    const double duration = at.alpha + at.beta;
    double *rate = sweeps->work[5];
    if (people->context) {
        /* The next stage's start is this one's end to the last bit, so nobody enters twice. */
        const stage next = stage_at(sweeps->solution, at.index + 2);
        memset(rate, 0, mesh->size * sizeof *rate);
        people->add_entrants(people->context, mesh, p, at.time - at.beta, next.time - next.beta,
                             rate);
        gw_scale(mesh->size, 1 / duration, rate, rate);
    } else if (gw_field_is_zero(source)) {
        return GW_OK;
    } else if (at.index == 0 || source->uses & GW_USES_T) {
        GW_TRY(gw_mfg_sample_density(mesh, source, at.time, rate, err));
    }
    sweeps->solution->population[p].produced += duration * gw_mfg_integral(mesh, rate);
    for (size_t k = 0; k < mesh->size; k++) {
        known[k] += at.alpha * mesh->volume[k] * rate[k];
        sweeps->population[p].state[k] += duration * mesh->volume[k] * rate[k];
    }
    return GW_OK;
}

static gw_status step_forward(gw_sweeps *sweeps, int p, stage at, gw_error *err)
{
    const gw_mfg_mesh *mesh = &sweeps->solution->mesh;
    const gw_sweep_population *population = &sweeps->population[p];
    gw_population_state *state = &sweeps->solution->population[p];
    double *known = sweeps->work[3];
    double *mass = sweeps->work[4];
    double *sum = at.axis == 0 ? known : population->state;
    to_lines(sweeps, at.axis, population->state, known);
    if (at.axis == 1)
        GW_TRY(add_source(sweeps, p, at, known, err));
    if (at.axis < mesh->grid.dimensions) {
        const gw_mfg_lines *lines = &population->lines[at.axis];
        GW_TRY(sample_lines(sweeps, p, at.axis, at.time, false, err));
        sweeps->kernel->best_rates(lines, population->value + (size_t)at.index * mesh->size,
                                   stage_cost(sweeps, p, at, false, sweeps->work[1]),
                                   &sweeps->chain);
        sweeps->kernel->step_mass(lines, &sweeps->chain, at.alpha, known, mass);
        state->absorbed +=
            gw_grid_cell_area(&mesh->grid) *
            sweeps->kernel->move_mass(lines, &sweeps->chain, at.alpha + at.beta, mass, sum);
    } else {
        mass = known;
    }
    if (at.axis == 0)
        sweeps->kernel->transpose(mesh->grid.cells[0], mesh->grid.cells[1], sum, population->state);
    else
        note_response(sweeps, p, at.index / 2, mass);
    return GW_OK;
}

gw_status gw_sweep_forward(gw_sweeps *sweeps, gw_error *err)
{
    gw_mfg_solution *solution = sweeps->solution;
    const gw_mfg_mesh *mesh = &solution->mesh;
    const int steps = solution->resolution.steps;
    double *distance = sweeps->distance;
    memset(distance, 0, (size_t)(steps + 1) * sizeof *distance);
    solution->min_value = INFINITY;
    for (int p = 0; p < sweeps->equation->populations; p++) {
        gw_population_state *state = &solution->population[p];
        double *mass = sweeps->population[p].state;
        state->absorbed = state->produced = 0;
        memcpy(state->value, mass, mesh->size * sizeof *mass);
        for (size_t k = 0; k < mesh->size; k++)
            mass[k] = mesh->volume[k] * state->initial[k];
        for (int index = 0; index < 2 * steps && gw_monitor_advance(sweeps->monitor, 0); index++)
            GW_TRY(step_forward(sweeps, p, stage_at(solution, index), err));
        note_response(sweeps, p, steps, mass);
        memcpy(state->final, mass, mesh->size * sizeof *mass);
    }
    solution->residual = 0;
    for (int n = 0; n <= steps; n++)
        if (!(distance[n] <= solution->residual))
            solution->residual = distance[n];
    return GW_OK;
}

void gw_sweeps_velocities(gw_sweeps *sweeps, int n, int p, float *velocity)
{
    const gw_mfg_mesh *mesh = &sweeps->solution->mesh;
    const gw_sweep_population *population = &sweeps->population[p];
    for (int axis = 0; axis < 2; axis++) {
        const stage at = stage_at(sweeps->solution, 2 * n + 1 - axis);
        const gw_mfg_lines *lines = &population->lines[axis];
        double *along = sweeps->work[2];
        sweeps->kernel->best_rates(lines, population->value + (size_t)at.index * mesh->size,
                                   stage_cost(sweeps, p, at, false, sweeps->work[1]),
                                   &sweeps->chain);
        sweeps->kernel->velocity(lines, &sweeps->chain, along);
        if (axis == 0)
            sweeps->kernel->transpose(lines->length, lines->count, along, sweeps->work[3]);
        for (size_t k = 0; k < mesh->size; k++)
            velocity[2 * k + (size_t)axis] = (float)(axis ? along[k] : sweeps->work[3][k]);
    }
}
