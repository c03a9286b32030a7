/* Solves a stationary game by a damped Newton method with sparse LU. It keeps the factors while
 * they serve. Where it fails, it follows the equilibrium down from a larger diffusion. */
#include "solvers/coupled/mean_field/stationary.h"

#include "core/vector.h"
#include "solvers/coupled/mean_field/connected.h"
#include "solvers/coupled/mean_field/monotonicity.h"
#include "solvers/coupled/mean_field/nonlocal_step.h"
#include "solvers/sparse/lu.h"

#include <string.h>

/* All chosen by trial. */
enum { MAX_NEWTON_STEPS = 60, CONTINUATION_STAGES = 10 };
static const double max_exponent_change = 1; /* in one step, so that no rate changes much more */
static const double least_shrinkage = 0.1;   /* of a density in one step */
static const double contraction = 0.3;       /* that old factors must give, to be kept */
static const double first_growth = 64;       /* of the diffusion, where continuation begins */
static const double stage_residual = 1e-2;   /* of the mass, on the way down */

/* The last change of the exponents may be at most this, however few players there are. */
static const double settled_exponent = 1e-4;

/* Per cell and pair of populations; measured on 240 x 320 cells. */
static const double bytes_per_cell = 5000;

typedef struct newton {
    const gw_mfg_request *request;
    gw_mfg_solution *solution;
    gw_mfg_steady_system system;
    gw_sparse jacobian;
    gw_sparse_lu factors;
    double *x, *residual, *change, *scratch;
} newton;

double gw_mfg_stationary_bytes(const gw_mfg_equation *equation, gw_resolution resolution)
{
    const double nonlocal =
        gw_mfg_is_nonlocal(equation) ? 2 * sizeof(double) * GW_NONLOCAL_STEP_ARRAYS : 0;
    return (bytes_per_cell * equation->populations + nonlocal) * equation->populations *
           (double)resolution.cells[0] * (double)resolution.cells[1];
}

static void first_guess(newton *state, const gw_mfg_solution *start)
{
    const gw_mfg_mesh *mesh = &state->solution->mesh;
    gw_mfg_steady_system *system = &state->system;
    memset(state->x, 0, system->size * sizeof *state->x);
    for (int p = 0; p < system->equation->populations; p++) {
        gw_population_state *now = &state->solution->population[p];
        memcpy(now->final, now->initial, mesh->size * sizeof *now->final);
        memset(now->value, 0, mesh->size * sizeof *now->value);
        if (start) {
            const gw_population_state *before = &start->population[p];
            gw_mfg_interpolate(&start->mesh, before->final, mesh, 2, state->scratch, now->final);
            gw_mfg_interpolate(&start->mesh, before->value, mesh, 2, state->scratch, now->value);
            state->x[gw_mfg_steady_lambda_index(system, p)] = before->cost_rate;
        }
        if (gw_dies_out(&system->equation->population[p]))
            memset(now->final, 0, mesh->size * sizeof *now->final);
        size_t *pinned = &system->population[p].pinned;
        for (size_t k = 0; k < mesh->size; k++) {
            state->x[gw_mfg_steady_value_index(system, k, p)] = now->value[k];
            state->x[gw_mfg_steady_value_index(system, k, p) + 1] = now->final[k];
            if (mesh->volume[k] * now->final[k] > mesh->volume[*pinned] * now->final[*pinned])
                *pinned = k;
        }
    }
}

/* Sets `change` to the negative of Newton's step. *solved tells whether there is one. */
static gw_status find_step(newton *state, bool refactor, bool *solved, gw_error *err)
{
    GW_TRY(gw_mfg_steady_evaluate(&state->system, state->x, state->x, state->residual,
                                  refactor ? &state->jacobian : NULL, err));
    gw_error cause;
    gw_status status = GW_OK;
    if (refactor)
        status = gw_sparse_lu_factorise(&state->factors, &state->jacobian,
                                        gw_mfg_steady_layout(&state->system), &cause);
    if (status == GW_OK)
        status = gw_sparse_lu_solve(&state->factors, state->residual, state->change, &cause);
    *solved = true;
    if (status == GW_OK && gw_mfg_is_nonlocal(state->system.equation))
        status = gw_mfg_nonlocal_step(&state->system, &state->factors, state->request->monitor,
                                      state->x, state->residual, state->change, solved, &cause);
    if (status != GW_OK && status != GW_ERR_NUMERIC)
        return gw_error_pass(err, &cause);
    *solved &= status == GW_OK;
    if (!*solved) {
        state->solution->failure = GW_MFG_NO_STEP;
        return GW_OK;
    }
    const gw_mfg_mesh *mesh = &state->solution->mesh;
    double sum = 0;
    for (size_t k = 0; k < mesh->size; k++)
        for (int p = 0; p < state->system.equation->populations; p++)
            sum += mesh->volume[k] *
                   fabs(state->change[gw_mfg_steady_value_index(&state->system, k, p) + 1]);
    state->solution->residual = sum * gw_grid_cell_area(&mesh->grid);
    return GW_OK;
}

static void take_step(newton *state, double length)
{
    const size_t of_cells = gw_mfg_steady_lambda_index(&state->system, 0);
    for (size_t k = 0; k < state->system.size; k++) {
        const double next = state->x[k] - length * state->change[k];
        const bool is_density = k < of_cells && k % 2;
        state->x[k] = is_density ? fmax(next, least_shrinkage * state->x[k]) : next;
    }
}

/* Until the correction is at most `absolute`, or `relative` times the mass. Where nobody is, the
 * densities say nothing of the values, so the exponents must have settled too. */
static gw_status iterate(newton *state, double absolute, double relative, gw_error *err)
{
    gw_mfg_solution *solution = state->solution;
    const gw_mfg_request *request = state->request;
    double before = INFINITY;
    bool refactor = true;
    solution->converged = false;
    for (int step = 0; step < MAX_NEWTON_STEPS && !solution->converged; step++) {
        if (solution->iterations >= request->max_iterations ||
            !gw_monitor_advance(request->monitor, 0))
            return GW_OK;
        bool solved = false;
        GW_TRY(find_step(state, refactor, &solved, err));
        if (!solved)
            return GW_OK;
        const double exponent = gw_mfg_steady_exponent_change(&state->system, state->change);
        const double mass =
            fmax(gw_mfg_integral(&solution->mesh, state->system.costs.total), absolute);
        const double size = solution->residual / mass + exponent;
        if (!refactor && size > before) {
            refactor = true;
            continue;
        }
        GW_TRY(gw_mfg_record(solution, request, state->system.added_diffusion, err));
        take_step(state, fmin(1, max_exponent_change / exponent));
        const double allowed = fmax(absolute / mass, relative);
        const bool has_settled = solution->residual <= allowed * mass;
        solution->failure = has_settled ? GW_MFG_VALUES_MOVE : GW_MFG_DENSITIES_MOVE;
        solution->converged =
            has_settled && exponent <= fmin(allowed, fmax(relative, settled_exponent));
        refactor = exponent > max_exponent_change || size > contraction * before;
        before = size;
    }
    return GW_OK;
}

static gw_status continue_in_diffusion(newton *state, gw_error *err)
{
    gw_mfg_steady_system *system = &state->system;
    const gw_mfg_mesh *mesh = system->mesh;
    const double typical =
        gw_mfg_integral(mesh, system->population->diffusion[0]) / gw_mfg_integral(mesh, mesh->open);
    first_guess(state, NULL);
    for (int k = 0; k < CONTINUATION_STAGES; k++) {
        system->added_diffusion = ldexp(first_growth * typical, -k);
        GW_TRY(iterate(state, state->request->residual, stage_residual, err));
    }
    system->added_diffusion = 0;
    return iterate(state, state->request->residual, 0, err);
}

/* By the comparison principle, the policy costs at most lambda + the largest residual of the HJB
 * equation per second, and no policy costs less than lambda + the least one. */
static void read_population(const newton *state, int p)
{
    const gw_mfg_steady_system *system = &state->system;
    const gw_mfg_steady_population *population = &system->population[p];
    const gw_mfg_mesh *mesh = system->mesh;
    gw_population_state *out = &state->solution->population[p];
    double range[2] = {0, 0};
    for (size_t k = 0; k < mesh->size; k++) {
        const size_t index = gw_mfg_steady_value_index(system, k, p);
        out->value[k] = state->x[index];
        out->final[k] = state->x[index + 1];
        state->scratch[k] = out->value[k] * out->final[k];
        const double residual = state->residual[gw_mfg_steady_hjb_row(system, k, p)];
        range[0] = fmin(range[0], residual);
        range[1] = fmax(range[1], residual);
        state->solution->min_value = fmin(state->solution->min_value, out->final[k]);
    }
    out->exploitability = range[1] - range[0];
    out->cost_rate = state->x[gw_mfg_steady_lambda_index(system, p)];
    out->absorbed = population->outflow;
    out->produced = gw_mfg_integral(mesh, population->source);
    if (!population->is_closed)
        return;
    const double mass = gw_mfg_integral(mesh, out->final);
    const double mean = gw_mfg_integral(mesh, state->scratch) / mass;
    gw_scale(mesh->size, population->mass / mass, out->final, out->final);
    for (size_t k = 0; k < mesh->size; k++)
        out->value[k] -= mesh->volume[k] > 0 ? mean : 0;
}

static gw_status find(newton *state, gw_arena *arena, const gw_mfg_equation *equation,
                      gw_error *err)
{
    gw_mfg_solution *solution = state->solution;
    gw_mfg_steady_system *system = &state->system;
    const gw_mfg_solution *start = state->request->start;
    GW_TRY(gw_mfg_steady_open(system, arena, equation, solution, err));
    state->x = GW_NEW(arena, double, system->size);
    state->residual = GW_NEW(arena, double, system->size);
    state->change = GW_NEW(arena, double, system->size);
    state->scratch = GW_NEW(arena, double, solution->mesh.size);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (int p = 0; p < equation->populations; p++)
        if (system->population[p].is_closed && !(system->population[p].mass > 0))
            return GW_BAD_INPUT(err, equation->population[p].initial.place,
                                "initial has no mass, and nobody can enter; give it some");
    first_guess(state, start);
    GW_TRY(iterate(state, state->request->residual, 0, err));
    if (!solution->converged && solution->iterations < state->request->max_iterations &&
        !state->request->monitor->stopped)
        GW_TRY(continue_in_diffusion(state, err));
    GW_TRY(gw_mfg_steady_evaluate(system, state->x, state->x, state->residual, NULL, err));
    solution->min_value = INFINITY;
    for (int p = 0; p < equation->populations; p++)
        read_population(state, p);
    for (int kind = GW_MFG_RUNNING; kind <= GW_MFG_CONTROL; kind++)
        GW_TRY(gw_mfg_rewards_crowding(&system->costs, (gw_mfg_cost_kind)kind, 0,
                                       &solution->rewards_crowding, err));
    return GW_OK;
}

gw_status gw_mfg_solve_stationary(const gw_mfg_equation *equation, const gw_mfg_request *request,
                                  gw_mfg_solution *solution, gw_error *err)
{
    GW_TRY(gw_mfg_solution_init(solution, equation, request->resolution, err));
    GW_TRY(gw_mfg_check_connected(equation, &solution->mesh, err));
    gw_arena arena = {0};
    newton state = {.request = request, .solution = solution};
    const gw_status status = find(&state, &arena, equation, err);
    gw_sparse_lu_free(&state.factors);
    gw_mfg_costs_close(&state.system.costs);
    gw_arena_free(&arena);
    return status;
}
