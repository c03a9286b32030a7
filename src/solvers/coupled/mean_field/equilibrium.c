/* Finds the densities that equal the response to themselves, by Anderson's acceleration. Where that
 * fails from the start it was given, it follows the equilibrium down from a larger diffusion. */
#include "solvers/coupled/mean_field/equilibrium.h"

#include "core/vector.h"
#include "solvers/coupled/mean_field/monotonicity.h"
#include "solvers/coupled/mean_field/sweeps.h"
#include "solvers/optimise/damped_anderson.h"

#include <string.h>

/* All chosen by trial. An iteration is given up if the residual does not halve within PATIENCE. */
enum { LEAST_DEPTH = 3, MOST_DEPTH = 12, PATIENCE = 100, CONTINUATION_STAGES = 8 };
static const double first_beta = 0.1;
static const double stage_residual = 1e-2; /* of the mass, on the way down */
static const double first_added = 0.1;     /* of the box's length squared over the horizon */

/* Newton's method ends at this fraction of the change that the target allows. Chosen by trial. */
static const double newton_safety = 0.1;
/* A single step of Newton's method would only find the cost of the same policy again. */
static const double best_response_tolerance = 1e-9;

enum { ARRAYS_PER_MESH = 60, INTERPOLATION_POINTS = 4 };

typedef struct search {
    const gw_mfg_request *request;
    gw_sweeps sweeps;
    gw_damped_anderson anderson;
    double mass; /* of all who ever take part, roughly */
} search;

static double unknowns_of(const gw_mfg_equation *equation, gw_resolution resolution)
{
    return (double)resolution.cells[0] * (double)resolution.cells[1] * (resolution.steps + 1.0) *
           equation->populations;
}

/* Per unknown there are a density, two values, half a word of residual, perhaps a control cost, a
 * word per pair of Anderson's, and an eighth for the coarser solution that is the start. */
double gw_mfg_least_bytes(const gw_mfg_equation *equation, gw_resolution resolution)
{
    double words = 3.625 + LEAST_DEPTH + ARRAYS_PER_MESH / (resolution.steps + 1.0);
    for (int p = 0; p < equation->populations; p++) {
        const gw_mfg_cost *cost = &equation->population[p].cost[GW_MFG_CONTROL];
        if (cost->couplings || cost->field.uses & GW_USES_T)
            words += 1.0 / equation->populations;
    }
    return words * sizeof(double) * unknowns_of(equation, resolution);
}

/* A start is stretched to the horizon. Without one, the players stay where they are. */
static gw_status first_guess(gw_sweeps *sweeps, const gw_mfg_solution *start, gw_error *err)
{
    gw_mfg_solution *solution = sweeps->solution;
    const int populations = sweeps->equation->populations;
    const size_t size = solution->mesh.size;
    gw_arena arena = {0};
    double *coarse = start ? GW_NEW(&arena, double, start->mesh.size) : NULL;
    double *scratch =
        start ? GW_NEW(&arena, double, start->mesh.grid.cells[1] * solution->mesh.grid.cells[0])
              : NULL;
    const bool failed = arena.failed;
    double *slice = solution->densities;
    for (int n = 0; !failed && n <= solution->resolution.steps; n++) {
        for (int p = 0; p < populations; p++, slice += size) {
            if (start) {
                const double stretch =
                    start->time[start->resolution.steps] / sweeps->equation->horizon;
                gw_mfg_density_at(start, populations, p, stretch * solution->time[n], coarse);
                gw_mfg_interpolate(&start->mesh, coarse, &solution->mesh, INTERPOLATION_POINTS,
                                   scratch, slice);
                for (size_t k = 0; sweeps->needs_positive && k < size; k++)
                    slice[k] = fabs(slice[k]);
            }
            gw_scale(size, sweeps->scale[n], start ? slice : solution->population[p].initial,
                     slice);
        }
    }
    gw_arena_free(&arena);
    sweeps->has_values = false;
    return failed ? GW_NO_MEMORY(err) : GW_OK;
}

static gw_status respond(search *state, gw_error *err)
{
    gw_sweeps *sweeps = &state->sweeps;
    GW_TRY(gw_sweep_backward(sweeps, err));
    GW_TRY(gw_sweep_forward(sweeps, err));
    sweeps->has_values = isfinite(sweeps->solution->residual);
    return gw_mfg_record(sweeps->solution, state->request, sweeps->added_diffusion, err);
}

static bool may_go_on(const search *state)
{
    return state->sweeps.solution->iterations < state->request->max_iterations &&
           !state->request->monitor->stopped;
}

/* It ends with the response to the solution's densities. */
static gw_status iterate(search *state, double target, gw_error *err)
{
    gw_sweeps *sweeps = &state->sweeps;
    gw_mfg_solution *solution = sweeps->solution;
    const bool is_coupled = gw_mfg_couplings(sweeps->equation);
    /* What Newton's method leaves is the square of its last change, in each of the steps. */
    sweeps->courant_tolerance =
        newton_safety * sqrt(target / state->mass / solution->resolution.steps);
    gw_damped_anderson_restart(&state->anderson, is_coupled ? first_beta : 1);
    double milestone = INFINITY;
    for (int waited = 0;; waited++) {
        GW_TRY(respond(state, err));
        if (solution->residual < milestone / 2) {
            milestone = solution->residual;
            waited = 0;
        }
        solution->converged = solution->residual <= target && !state->request->monitor->stopped;
        if (solution->converged || waited == PATIENCE || isinf(milestone) || !may_go_on(state))
            return GW_OK;
        gw_damped_anderson_step(&state->anderson, sweeps->residual, solution->densities);
    }
}

static gw_status continue_in_diffusion(search *state, gw_error *err)
{
    gw_sweeps *sweeps = &state->sweeps;
    const gw_mfg_equation *equation = sweeps->equation;
    const gw_point side = gw_sub(equation->box.high, equation->box.low);
    const double length = equation->dimensions == 1 ? side.x : fmin(side.x, side.y);
    double added = first_added * length * length / equation->horizon;
    GW_TRY(first_guess(sweeps, state->request->start, err));
    for (int k = 0; k < CONTINUATION_STAGES && may_go_on(state); k++) {
        GW_TRY(gw_sweeps_add_diffusion(sweeps, added, err));
        GW_TRY(iterate(state, stage_residual * state->mass, err));
        added /= 2;
    }
    GW_TRY(gw_sweeps_add_diffusion(sweeps, 0, err));
    return iterate(state, state->request->residual, err);
}

/* Adds `sign` times each population's mean value at the start to its exploitability. */
static void add_mean_values(gw_sweeps *sweeps, double sign)
{
    const gw_mfg_mesh *mesh = &sweeps->solution->mesh;
    for (int p = 0; p < sweeps->equation->populations; p++) {
        gw_population_state *state = &sweeps->solution->population[p];
        double *value = sweeps->population[p].state;
        for (size_t k = 0; k < mesh->size; k++)
            value[k] *= state->initial[k];
        state->exploitability +=
            sign * gw_mfg_integral(mesh, value) / gw_mfg_integral(mesh, state->initial);
    }
}

/* Among the densities that the policies produce, it compares their cost with the least one. */
static gw_status certify(gw_sweeps *sweeps, gw_error *err)
{
    gw_mfg_solution *solution = sweeps->solution;
    const int steps = solution->resolution.steps;
    for (int p = 0; p < sweeps->equation->populations; p++)
        solution->population[p].exploitability = 0;
    GW_TRY(gw_sweep_policy_cost(sweeps, err));
    add_mean_values(sweeps, 1);
    sweeps->courant_tolerance = best_response_tolerance;
    GW_TRY(gw_sweep_backward(sweeps, err));
    add_mean_values(sweeps, sweeps->monitor->stopped ? NAN : -1);
    for (int kind = 0; kind < GW_MFG_COSTS; kind++) {
        const int n = kind == GW_MFG_TERMINAL ? steps : steps / 2;
        gw_sweeps_load_densities(sweeps, n);
        GW_TRY(gw_mfg_rewards_crowding(&sweeps->costs, (gw_mfg_cost_kind)kind, solution->time[n],
                                       &solution->rewards_crowding, err));
    }
    return GW_OK;
}

static gw_status count_players(search *state, gw_error *err)
{
    const gw_mfg_equation *equation = state->sweeps.equation;
    const gw_mfg_solution *solution = state->sweeps.solution;
    const gw_mfg_mesh *mesh = &solution->mesh;
    double *density = state->sweeps.work[0];
    for (int p = 0; p < equation->populations; p++) {
        GW_TRY(gw_mfg_sample_density(mesh, &equation->population[p].source, equation->horizon / 2,
                                     density, err));
        gw_combine(mesh->size, solution->population[p].initial, equation->horizon, density,
                   density);
        if (equation->people.context)
            equation->people.add_entrants(equation->people.context, mesh, p, 0, equation->horizon,
                                          density);
        state->mass += gw_mfg_integral(mesh, density);
    }
    state->mass = fmax(state->mass, state->request->residual);
    return GW_OK;
}

static gw_status keep_velocities(gw_sweeps *sweeps, gw_error *err)
{
    gw_mfg_solution *solution = sweeps->solution;
    const int populations = sweeps->equation->populations;
    const size_t size = 2 * solution->mesh.size;
    const int slices = solution->resolution.steps * populations;
    solution->velocities = GW_NEW(&solution->arena, float, (size_t)slices *size);
    if (!solution->velocities)
        return GW_NO_MEMORY(err);
    for (int k = 0; k < slices && !sweeps->monitor->stopped; k++)
        gw_sweeps_velocities(sweeps, k / populations, k % populations,
                             solution->velocities + (size_t)k * size);
    return GW_OK;
}

static gw_status find(search *state, gw_arena *arena, gw_error *err)
{
    const gw_mfg_request *request = state->request;
    gw_sweeps *sweeps = &state->sweeps;
    const gw_mfg_equation *equation = sweeps->equation;
    gw_mfg_solution *solution = sweeps->solution;
    const size_t unknowns = (size_t)unknowns_of(equation, request->resolution);
    const double spare = (request->bytes - gw_mfg_least_bytes(equation, request->resolution)) /
                         ((double)unknowns * sizeof(double));
    GW_TRY(gw_damped_anderson_init(&state->anderson, arena, unknowns,
                                   (int)fmin(LEAST_DEPTH + fmax(spare, 0), MOST_DEPTH), err));
    state->anderson.keeps_sign = sweeps->needs_positive;
    GW_TRY(count_players(state, err));
    GW_TRY(first_guess(sweeps, request->start, err));
    GW_TRY(iterate(state, request->residual, err));
    if (!solution->converged && may_go_on(state))
        GW_TRY(continue_in_diffusion(state, err));
    if (request->keeps_velocities)
        GW_TRY(keep_velocities(sweeps, err));
    for (size_t k = 0; k < unknowns; k++)
        solution->densities[k] += sweeps->residual[k];
    if (isfinite(solution->residual) && !request->monitor->stopped)
        GW_TRY(certify(sweeps, err));
    const size_t per_time = (size_t)equation->populations * solution->mesh.size;
    for (int n = 0; n <= solution->resolution.steps; n++) {
        double *slice = solution->densities + (size_t)n * per_time;
        gw_scale(per_time, 1 / sweeps->scale[n], slice, slice);
    }
    /* The first stage lies a short step after the start. */
    for (int p = 0; p < equation->populations; p++)
        memcpy(solution->densities + (size_t)p * solution->mesh.size,
               solution->population[p].initial, solution->mesh.size * sizeof(double));
    return GW_OK;
}

gw_status gw_mfg_solve(const gw_mfg_equation *equation, const gw_mfg_request *request,
                       gw_mfg_solution *solution, gw_error *err)
{
    GW_TRY(gw_mfg_solution_init(solution, equation, request->resolution, err));
    gw_arena arena = {0};
    search state = {.request = request};
    gw_status status =
        gw_sweeps_open(&state.sweeps, &arena, equation, solution, request->monitor, err);
    if (status == GW_OK)
        status = find(&state, &arena, err);
    gw_sweeps_close(&state.sweeps);
    gw_arena_free(&arena);
    return status;
}
