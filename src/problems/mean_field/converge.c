/* The command `converge` for a mean-field game. It measures the densities at the horizon. */
#include "problems/mean_field/studies.h"

#include "core/cpu.h"
#include "problems/mean_field/level.h"
#include "problems/outputs.h"

#include <stdlib.h>

/* The iteration aims at this fraction of the tolerance, and at a quarter of that on each next
 * level, so that it stays far below an error of order 2. */
static const double iteration_fraction = 0.01;

static const char *const steppings[] = {"peaceman-rachford", "none", NULL};

typedef struct levels {
    const gw_mfg_problem *problem;
    gw_resolution first;
    const gw_mfg_solution *latest; /* the study keeps it until the next has been solved */
} levels;

static gw_resolution resolution_at(const levels *plan, int index)
{
    return gw_finer_resolution(plan->problem->space.dimensions, plan->first,
                               (gw_refinement)plan->problem->given.refine, index);
}

static gw_status solve_level(void *self, int index, gw_study_level *row, gw_error *err)
{
    levels *plan = self;
    const gw_mfg_problem *problem = plan->problem;
    gw_mfg_solution *solution = calloc(1, sizeof *solution);
    if (!solution)
        return GW_NO_MEMORY(err);
    const double began = gw_clock();
    const gw_status status = gw_mfg_solve_level(
        problem, resolution_at(plan, index), plan->latest,
        ldexp(iteration_fraction * problem->given.tolerance, -2 * index), NULL, solution, err);
    if (status == GW_OK && (index == 0 || !solution->converged))
        gw_mfg_warn_of_iteration(problem, solution);
    plan->latest = NULL;
    if (status != GW_OK || !solution->converged) {
        problem->study->report->outcome = GW_NOT_CONVERGED;
        gw_mfg_solution_destroy(solution);
        return status;
    }
    const gw_grid *grid = &solution->mesh.grid;
    const int steps = solution->resolution.steps;
    plan->latest = solution;
    *row = (gw_study_level){.solution = solution,
                            .stepping = problem->given.stationary,
                            .cells = {(double)grid->cells[0], (double)grid->cells[1]},
                            .steps = steps,
                            .h = grid->spacing[0],
                            .dt = steps ? problem->given.horizon / steps : NAN,
                            .mass_drift = gw_mfg_mass_drift(&problem->equation, solution),
                            .min_value = solution->min_value,
                            .seconds = gw_clock() - began,
                            .potential = NAN};
    return GW_OK;
}

static gw_status difference(void *self, const void *solution, const void *finer, gw_norms *norms,
                            gw_error *err)
{
    const gw_mfg_problem *problem = ((const levels *)self)->problem;
    const gw_mfg_answer answer = gw_mfg_answer_of(solution);
    if (!finer)
        return gw_mfg_error(problem, &answer, norms, err);
    const gw_mfg_answer next = gw_mfg_answer_of(finer);
    gw_mfg_distance distance;
    GW_TRY(gw_mfg_compare(problem, &answer, &next, NULL, &distance, err));
    *norms = distance.density;
    return GW_OK;
}

static gw_status converge(const gw_mfg_problem *problem, gw_error *err)
{
    gw_study *study = problem->study;
    const gw_mfg_settings *given = &problem->given;
    if (given->stationary && given->refine == GW_REFINE_TIME)
        return GW_BAD_INPUT(err, gw_problem_place_of(problem->space.problem, "refine"),
                            "a stationary game has no time steps to refine; refine space");
    levels plan = {problem, gw_mfg_first_resolution(problem), NULL};
    const int finest = given->levels - problem->has_exact;
    for (int axis = 0; problem->cells[0] && axis < 2; axis++)
        plan.first.cells[axis] = problem->cells[axis];
    if (given->steps != GW_AUTO && !given->stationary)
        plan.first.steps = given->steps;
    else if (given->refine == GW_REFINE_SPACE)
        plan.first.steps <<= finest;
    GW_TRY(gw_mfg_check_memory(problem, resolution_at(&plan, finest), "levels", err));
    const char *scheme = given->stationary ? "exponential" : "hybrid";
    gw_table *table = NULL;
    GW_TRY(gw_convergence_table(study->report, &scheme, 1, steppings, false, &table, err));
    GW_TRY(gw_study_open_folder(study, (const char *const[]){"convergence.csv", NULL}, err));
    const double began = gw_clock();
    const gw_convergence_study of_game = {.self = &plan,
                                          .levels = given->levels,
                                          .has_exact = problem->has_exact,
                                          .solve = solve_level,
                                          .difference = difference,
                                          .destroy = gw_mfg_solution_destroy};
    GW_TRY(gw_convergence_run(&of_game, &study->monitor, table, err));
    if (study->monitor.stopped)
        study->report->outcome = GW_NOT_CONVERGED;
    return gw_convergence_finish(study, problem->space.problem, (gw_refinement)given->refine,
                                 problem->has_exact, gw_clock() - began, err);
}

gw_status gw_mfg_study_converge(gw_study *study, const gw_problem *input, gw_error *err)
{
    gw_mfg_problem problem = {0};
    gw_status status = gw_mfg_read(study, input, &problem, err);
    if (status == GW_OK)
        status = converge(&problem, err);
    gw_arena_free(&problem.arena);
    return status;
}
