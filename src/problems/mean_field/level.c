/* Chooses the first grid of a mean-field game, solves on any grid, and measures distances. */
#include "problems/mean_field/level.h"

#include "solvers/coupled/mean_field/equilibrium.h"
#include "solvers/coupled/mean_field/stationary.h"
#include "solvers/refine/survey.h"

#include <stdlib.h>

/* By the number of dimensions. Chosen by trial. */
static const int least_first_cells[] = {0, 32, 12};
static const double most_first_cells[] = {0, 512, 32};
static const double least_first_steps = 12;
static const double most_first_steps = 128;

/* The interpolation must be far better than an extrapolated answer. */
enum { COMPARISON_POINTS = 8 };

gw_resolution gw_mfg_first_resolution(const gw_mfg_problem *problem)
{
    const gw_space *space = &problem->space;
    const int dimensions = space->dimensions;
    const gw_point side = gw_sub(space->box.high, space->box.low);
    const int along = space->region ? (int)most_first_cells[2] : least_first_cells[dimensions];
    const gw_grid square = gw_grid_nearly_square(space->box, along);
    gw_resolution first = {.cells = {1, 1}};
    for (int axis = 0; axis < dimensions; axis++) {
        const double spacing =
            gw_resolving_spacing(problem->surveyed, problem->surveyed_count, axis);
        const double needed =
            fmin(gw_along(side, axis) / (2 * spacing), most_first_cells[dimensions]);
        first.cells[axis] =
            (size_t)ceil(fmax(dimensions == 1 ? along : (double)square.cells[axis], needed));
    }
    const double step = 2 * gw_resolving_spacing(problem->surveyed, problem->surveyed_count, 2);
    if (!problem->given.stationary)
        first.steps =
            (int)fmax(least_first_steps, fmin(problem->given.horizon / step, most_first_steps));
    return first;
}

double gw_mfg_bytes(const gw_mfg_problem *problem, gw_resolution resolution)
{
    return problem->given.stationary ? gw_mfg_stationary_bytes(&problem->equation, resolution)
                                     : gw_mfg_least_bytes(&problem->equation, resolution);
}

gw_status gw_mfg_check_memory(const gw_mfg_problem *problem, gw_resolution resolution,
                              const char *key, gw_error *err)
{
    char work[96];
    gw_format(work, sizeof work, "a mean-field game on %zu x %zu cells", resolution.cells[0],
              resolution.cells[1]);
    if (resolution.steps)
        gw_append(work, sizeof work, " and %d steps", resolution.steps);
    return gw_memory_check(gw_mfg_bytes(problem, resolution), work, "use fewer cells or steps",
                           gw_problem_place_of(problem->space.problem, key), err);
}

gw_status gw_mfg_solve_level(const gw_mfg_problem *problem, gw_resolution resolution,
                             const gw_mfg_solution *start, double residual, gw_table *history,
                             gw_mfg_solution *solution, gw_error *err)
{
    const double usable_fraction = 0.8; /* the rest is for the libraries and the results */
    const gw_mfg_request request = {
        .resolution = resolution,
        .start = start && start->converged ? start : NULL,
        .residual = residual,
        .max_iterations = problem->given.max_iterations,
        .bytes = fmin(1e6 * problem->given.memory, usable_fraction * gw_usable_bytes()),
        .monitor = &problem->study->monitor,
        .history = history};
    return (problem->given.stationary ? gw_mfg_solve_stationary
                                      : gw_mfg_solve)(&problem->equation, &request, solution, err);
}

gw_mfg_answer gw_mfg_answer_of(const gw_mfg_solution *solution)
{
    const gw_population_state *state = solution->population;
    return (gw_mfg_answer){
        solution, {state[0].final, state[1].final}, {state[0].value, state[1].value}};
}

gw_status gw_mfg_compare(const gw_mfg_problem *problem, const gw_mfg_answer *coarser,
                         const gw_mfg_answer *finer, const gw_mfg_answer *change,
                         gw_mfg_distance *distance, gw_error *err)
{
    const gw_mfg_mesh *from = &coarser->solution->mesh;
    const gw_mfg_mesh *mesh = &finer->solution->mesh;
    double *scratch = calloc(3 * mesh->size, sizeof *scratch);
    if (!scratch)
        return GW_NO_MEMORY(err);
    const double area = gw_grid_cell_area(&mesh->grid);
    gw_norm_sums sums = {0};
    distance->value = 0;
    for (int p = 0; p < problem->equation.populations; p++) {
        double *final = change ? change->final[p] : scratch + mesh->size;
        double *value = change ? change->value[p] : scratch + 2 * mesh->size;
        const gw_population_state *state = &finer->solution->population[p];
        const double *players = state->initial;
        if (problem->given.stationary || gw_mfg_integral(mesh, players) == 0)
            players = state->final;
        gw_mfg_interpolate(from, coarser->final[p], mesh, COMPARISON_POINTS, scratch, final);
        gw_mfg_interpolate(from, coarser->value[p], mesh, COMPARISON_POINTS, scratch, value);
        for (size_t k = 0; k < mesh->size; k++) {
            final[k] = finer->final[p][k] - final[k];
            value[k] = finer->value[p][k] - value[k];
            gw_norm_sums_add(&sums, final[k], mesh->volume[k] * area);
            scratch[k] = fabs(players[k] * value[k]);
        }
        distance->value =
            fmax(distance->value, gw_mfg_integral(mesh, scratch) / gw_mfg_integral(mesh, players));
    }
    distance->density = gw_norms_of(sums);
    free(scratch);
    return GW_OK;
}

gw_status gw_mfg_error(const gw_mfg_problem *problem, const gw_mfg_answer *answer, gw_norms *norms,
                       gw_error *err)
{
    const gw_mfg_mesh *mesh = &answer->solution->mesh;
    double *exact = calloc(mesh->size, sizeof *exact);
    if (!exact)
        return GW_NO_MEMORY(err);
    const gw_status status =
        gw_mfg_sample(mesh, &problem->exact, problem->given.horizon, exact, err);
    gw_norm_sums sums = {0};
    for (size_t k = 0; k < mesh->size; k++)
        gw_norm_sums_add(&sums, answer->final[0][k] - exact[k],
                         mesh->open[k] * gw_grid_cell_area(&mesh->grid));
    *norms = status == GW_OK ? gw_norms_of(sums) : GW_UNKNOWN_NORMS;
    free(exact);
    return status;
}

static const char *remedy_for_values(const gw_mfg_problem *problem)
{
    for (int p = 0; p < problem->equation.populations; p++)
        if (gw_has_side(&problem->equation.population[p], GW_MFG_EXIT))
            return "if it pays never to leave, no value exists, so raise running_cost or diffusion";
    return "more diffusion, more cells or a weaker coupling may help";
}

void gw_mfg_warn_of_iteration(const gw_mfg_problem *problem, const gw_mfg_solution *solution)
{
    const gw_problem *input = problem->space.problem;
    gw_report *report = problem->study->report;
    if (solution->rewards_crowding)
        gw_report_warn(report, gw_problem_place_of(input, "running_cost"),
                       "the costs reward crowding%s, so the game may have several equilibria; no "
                       "other start was tried",
                       problem->equation.kernel.uses
                           ? " (a cost falls as the density rises, or the kernel's Fourier "
                             "transform changes sign)"
                           : "");
    if (solution->converged || problem->study->monitor.stopped)
        return;
    if (solution->failure == GW_MFG_DENSITIES_MOVE)
        gw_report_warn(report, gw_problem_place_of(input, "max_iterations"),
                       "no equilibrium was found on %zu cells: the residual is %.2g after %d "
                       "iterations; more diffusion, a weaker coupling or more max_iterations may "
                       "help",
                       solution->mesh.size, solution->residual, solution->iterations);
    else
        gw_report_warn(report, gw_problem_place_of(input, "running_cost"),
                       "no equilibrium was found on %zu cells: %s after %d iterations; %s",
                       solution->mesh.size,
                       solution->failure == GW_MFG_VALUES_MOVE
                           ? "the densities have settled, but the values still change"
                           : "the equations for Newton's step cannot be solved",
                       solution->iterations,
                       solution->iterations < problem->given.max_iterations
                           ? remedy_for_values(problem)
                           : "raise max_iterations");
}
