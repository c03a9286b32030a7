/* Hands the levels of a crowd's game to the shared convergence study. All have the horizon of a
 * run. They are compared by their densities at all times, and by the mean travel time. */
#include "games/mean_field/converge.h"

#include "core/cpu.h"
#include "games/mean_field/outputs.h"
#include "solvers/coupled/mean_field/equilibrium.h"

#include <stdlib.h>

/* From the grid of a run to the first level. The third row then has the error of a run. */
enum { FIRST_HALVINGS = 2 };

typedef struct crowd_study {
    const gw_mean_field_crowd *crowd;
    gw_refinement refinement;
    const gw_mfg_solution *latest; /* the study keeps it until the next has been solved */
} crowd_study;

/* What is not refined stays as it is in a run. */
static gw_resolution resolution_at(const crowd_study *study, int index)
{
    const gw_resolution of_run = gw_mean_field_resolution(study->crowd, 0);
    gw_resolution first = gw_mean_field_resolution(study->crowd, FIRST_HALVINGS);
    if (study->refinement == GW_REFINE_SPACE)
        first.steps = of_run.steps;
    for (int axis = 0; study->refinement == GW_REFINE_TIME && axis < 2; axis++)
        first.cells[axis] = of_run.cells[axis];
    return gw_finer_resolution(2, first, study->refinement, index);
}

static gw_status solve_level(void *self, int index, gw_study_level *level, gw_error *err)
{
    crowd_study *study = self;
    const gw_mean_field_crowd *crowd = study->crowd;
    gw_mfg_solution *solution = calloc(1, sizeof *solution);
    if (!solution)
        return GW_NO_MEMORY(err);
    const double began = gw_clock();
    gw_mfg_request request =
        gw_mean_field_request(crowd, resolution_at(study, index), study->latest);
    /* Beyond the grid of a run, the residual falls as an error of order 1 does. */
    request.residual *= fmin(1, ldexp(1, FIRST_HALVINGS - index));
    const gw_status status = gw_mfg_solve(&crowd->equation, &request, solution, err);
    study->latest = NULL;
    if (status != GW_OK || !solution->converged) {
        crowd->job->report->outcome = GW_NOT_CONVERGED;
        if (status == GW_OK && !crowd->job->monitor->stopped)
            gw_report_warn(crowd->job->report,
                           gw_scene_place_of(crowd->job->scene, "max_iterations"),
                           "no equilibrium was found on level %d in %d iterations; raise sigma, "
                           "congestion_density or max_iterations",
                           index + 1, solution->iterations);
        gw_mfg_solution_destroy(solution);
        return status;
    }
    const gw_grid *grid = &solution->mesh.grid;
    study->latest = solution;
    *level = (gw_study_level){.solution = solution,
                              .cells = {(double)grid->cells[0], (double)grid->cells[1]},
                              .steps = solution->resolution.steps,
                              .h = grid->spacing[0],
                              .dt = crowd->equation.horizon / solution->resolution.steps,
                              .mass_drift = gw_mfg_mass_drift(&crowd->equation, solution),
                              .min_value = solution->min_value,
                              .seconds = gw_clock() - began,
                              .potential = gw_mean_field_travel_time(crowd, solution)};
    return GW_OK;
}

/* On the finer mesh, as a mean over time. The L1 norm counts people. */
static gw_status difference(void *self, const void *solution, const void *finer, gw_norms *norms,
                            gw_error *err)
{
    const gw_mfg_equation *equation = &((const crowd_study *)self)->crowd->equation;
    const gw_mfg_solution *coarse = solution;
    const gw_mfg_solution *fine = finer;
    const gw_mfg_mesh *mesh = &fine->mesh;
    double *work = calloc(3 * mesh->size, sizeof *work);
    if (!work)
        return GW_NO_MEMORY(err);
    double *interpolated = work + mesh->size;
    const int steps = coarse->resolution.steps;
    const double *t = coarse->time;
    const double *slice = coarse->densities;
    gw_norm_sums sums = {0};
    for (int n = 0; n <= steps; n++) {
        const double weight = (t[n + (n < steps)] - t[n - (n > 0)]) / (2 * equation->horizon) *
                              gw_grid_cell_area(&mesh->grid);
        for (int p = 0; p < equation->populations; p++, slice += coarse->mesh.size) {
            gw_mfg_interpolate(&coarse->mesh, slice, mesh, 2, work + 2 * mesh->size, interpolated);
            gw_mfg_density_at(fine, equation->populations, p, t[n], work);
            for (size_t k = 0; k < mesh->size; k++)
                gw_norm_sums_add(&sums, work[k] - interpolated[k], weight * mesh->volume[k]);
        }
    }
    *norms = gw_norms_of(sums);
    free(work);
    return GW_OK;
}

static gw_status run_levels(gw_mean_field_crowd *crowd, const gw_game_levels *levels, gw_error *err)
{
    gw_mean_field_levels found = {0};
    const gw_status status = gw_mean_field_find_horizon(crowd, &found, err);
    if (status == GW_OK)
        gw_mean_field_warn_of_late_walkers(crowd, &found.coarse);
    gw_mfg_solution_free(&found.coarse);
    GW_TRY(status);
    crowd_study self = {.crowd = crowd, .refinement = levels->refinement};
    GW_TRY(gw_mean_field_check_memory(crowd, resolution_at(&self, levels->levels),
                                      "take fewer levels, or raise cell_size", err));
    const gw_convergence_study study = {.self = &self,
                                        .scheme = levels->scheme,
                                        .levels = levels->levels,
                                        .solve = solve_level,
                                        .difference = difference,
                                        .destroy = gw_mfg_solution_destroy};
    GW_TRY(gw_convergence_run(&study, crowd->job->monitor, levels->table, err));
    if (crowd->job->monitor->stopped)
        crowd->job->report->outcome = GW_NOT_CONVERGED;
    return GW_OK;
}

static gw_status run(const gw_job *job, const gw_game_levels *levels, gw_error *err)
{
    gw_mean_field_crowd crowd;
    gw_status status = gw_mean_field_pose(job, &crowd, err);
    if (status == GW_OK)
        status = run_levels(&crowd, levels, err);
    gw_mean_field_free(&crowd);
    return status;
}

const gw_own_study gw_mean_field_study = {
    .scheme_name = "hybrid",
    .stepping_names = (const char *const[]){"peaceman-rachford", NULL},
    .columns = (const char *const[]){"travel_time", "travel_time_error", "order_travel_time", NULL},
    .run = run,
};
