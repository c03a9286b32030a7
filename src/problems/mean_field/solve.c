/* The command `solve` for a mean-field game: it finds the equilibrium, warns of what its estimate
 * does not cover, and writes the summary, the arrays and the picture. */
#include "problems/mean_field/studies.h"

#include "core/cpu.h"
#include "plot/mean_field_plot.h"
#include "problems/mean_field/refinement.h"
#include "problems/outputs.h"
#include "solvers/refine/survey.h"

#include <string.h>

static void warn_of_error(const gw_mfg_problem *problem, const gw_mfg_result *result)
{
    const gw_problem *input = problem->space.problem;
    const double tolerance = problem->given.tolerance;
    gw_report *report = problem->study->report;
    char error[96] = "the error is unknown";
    if (isfinite(result->estimate[GW_MFG_OF_DENSITY]))
        gw_format(error, sizeof error,
                  "the errors of the density and the value are about %.2g and %.2g",
                  result->estimate[GW_MFG_OF_DENSITY], result->estimate[GW_MFG_OF_VALUE]);
    if (result->state == GW_CONTROLLER_FIXED)
        gw_report_warn(report, gw_problem_place_of(input, problem->cells[0] ? "cells" : "steps"),
                       "%s, and the tolerance is %g; refine the grid, or leave it to auto", error,
                       tolerance);
    else
        gw_report_warn(report, gw_problem_place_of(input, "tolerance"),
                       "%s, and the tolerance of %g needs more work or memory than is spent "
                       "unasked; loosen it, or set cells",
                       error, tolerance);
}

/* A grid that the user has fixed leaves the status as it is, as for the other equations. */
static void set_outcome(const gw_mfg_problem *problem, const gw_mfg_result *result)
{
    const gw_mfg_solution *solution = result->level;
    const gw_grid *grid = &solution->mesh.grid;
    gw_report *report = problem->study->report;
    const bool ended = result->state == GW_CONTROLLER_MET || result->state == GW_CONTROLLER_FIXED;
    report->outcome = ended && solution->converged ? GW_CONVERGED : GW_NOT_CONVERGED;
    gw_mfg_warn_of_iteration(problem, solution);
    if (problem->study->monitor.stopped || !solution->converged)
        return;
    gw_warn_of_probed(report, problem->surveyed, problem->surveyed_count);
    if (problem->given.extrapolate && !result->is_extrapolated)
        gw_report_warn(report, gw_problem_place_of(problem->space.problem, "extrapolate"),
                       "the answer is not extrapolated; that needs no obstacles, cells and steps "
                       "that are multiples of 4, and an observed order close to 2");
    const int steps = solution->resolution.steps;
    /* The times are horizon (1 - cos(pi n / steps)) / 2, so the middle step is the longest. */
    const double longest_step = steps ? M_PI / 2 * problem->given.horizon / steps : 0;
    const double spacing[3] = {grid->spacing[0], grid->spacing[1], longest_step};
    if (!gw_warn_of_unresolved(report, problem->surveyed, problem->surveyed_count, spacing,
                               "widen it, or set more cells or steps") &&
        result->state != GW_CONTROLLER_MET)
        warn_of_error(problem, result);
}

static void add_moments(gw_report *report, json_t *block, const gw_mfg_mesh *mesh, const double *f)
{
    const double mass = gw_mfg_integral(mesh, f) / gw_grid_cell_area(&mesh->grid);
    json_t *means = json_array();
    json_t *variances = json_array();
    for (int axis = 0; axis < mesh->grid.dimensions; axis++) {
        double mean = 0;
        double variance = 0;
        for (size_t k = 0; k < mesh->size; k++)
            mean += mesh->volume[k] * f[k] / mass * gw_along(gw_mfg_centre(mesh, k), axis);
        for (size_t k = 0; k < mesh->size; k++) {
            const double offset = gw_along(gw_mfg_centre(mesh, k), axis) - mean;
            variance += mesh->volume[k] * f[k] / mass * offset * offset;
        }
        gw_report_append(report, means, gw_json_number(mean));
        gw_report_append(report, variances, gw_json_number(variance));
    }
    gw_report_set(report, block, "mean", means);
    gw_report_set(report, block, "variance", variances);
}

static void add_populations(const gw_mfg_problem *problem, const gw_mfg_answer *answer,
                            json_t *summary)
{
    const gw_mfg_mesh *mesh = &answer->solution->mesh;
    gw_report *report = problem->study->report;
    json_t *list = json_array();
    double total[4] = {0, 0, 0, 0};
    double exploitability = NAN;
    for (int p = 0; p < problem->equation.populations; p++) {
        const gw_population_state *state = &answer->solution->population[p];
        const double mass[4] = {gw_mfg_integral(mesh, state->initial),
                                gw_mfg_integral(mesh, answer->final[p]), state->absorbed,
                                state->produced};
        double cost = 0;
        for (size_t k = 0; k < mesh->size; k++)
            cost += mesh->volume[k] * state->initial[k] * answer->value[p][k];
        json_t *block = json_object();
        gw_report_number(report, block, "mass", mass[1]);
        gw_report_number(report, block, "absorbed", mass[2]);
        if (problem->given.stationary)
            gw_report_number(report, block, "cost_rate", state->cost_rate);
        else
            gw_report_number(report, block, "cost",
                             cost * gw_grid_cell_area(&mesh->grid) / mass[0]);
        gw_report_number(report, block, "exploitability", state->exploitability);
        gw_report_append(report, list, block);
        exploitability = fmax(exploitability, state->exploitability);
        for (int k = 0; k < 4; k++)
            total[k] += mass[k];
    }
    gw_report_set(report, summary, "populations", list);
    gw_report_number(report, summary, "exploitability", exploitability);
    gw_report_set(
        report, summary, "mass",
        json_pack("{sososososo}", "initial", gw_json_number(total[0]), "final",
                  gw_json_number(total[1]), "absorbed", gw_json_number(total[2]), "produced",
                  gw_json_number(total[3]), "drift",
                  gw_json_number(gw_mfg_mass_drift(&problem->equation, answer->solution))));
    add_moments(report, summary, mesh, answer->final[0]);
}

static gw_status summarise(const gw_mfg_problem *problem, const gw_mfg_result *result,
                           gw_error *err)
{
    static const char *const estimates[GW_MFG_ESTIMATES] = {
        "error_estimate", "value_error_estimate", "error_estimate_linf"};
    const gw_mfg_solution *solution = result->level;
    const bool stationary = problem->given.stationary;
    gw_report *report = problem->study->report;
    GW_TRY(gw_problem_start_summary(problem->space.problem, problem->study, err));
    json_t *summary = problem->study->result->summary;
    gw_report_set(report, summary, "scheme", json_string(stationary ? "exponential" : "hybrid"));
    if (stationary) {
        gw_report_set(report, summary, "stationary", json_true());
    } else {
        gw_report_set(report, summary, "stepping", json_string("peaceman-rachford"));
        gw_report_set(report, summary, "steps", json_integer(solution->resolution.steps));
        gw_report_number(report, summary, "time", problem->given.horizon);
    }
    gw_report_set(report, summary, "cells", gw_cells_json(report, &solution->mesh.grid));
    gw_report_set(report, summary, "extrapolated", json_boolean(result->is_extrapolated));
    gw_report_set(report, summary, "iterations", json_integer(solution->iterations));
    gw_report_number(report, summary, "residual", solution->residual);
    for (int k = 0; k < GW_MFG_ESTIMATES; k++)
        gw_report_number(report, summary, estimates[k], result->estimate[k]);
    add_populations(problem, &result->answer, summary);
    double least = solution->min_value;
    for (int p = 0; p < problem->equation.populations; p++)
        for (size_t k = 0; k < solution->mesh.size; k++)
            least = fmin(least, result->answer.final[p][k]);
    gw_report_number(report, summary, "min_value", least);
    if (!problem->has_exact)
        return GW_OK;
    gw_norms error = GW_UNKNOWN_NORMS;
    gw_error cause;
    if (gw_mfg_error(problem, &result->answer, &error, &cause) != GW_OK)
        gw_report_warn(report, problem->exact.place, "the error is unknown: %s", cause.message);
    gw_report_set(report, summary, "error", gw_norms_json(error));
    return GW_OK;
}

static gw_status add_arrays(const gw_mfg_problem *problem, const gw_mfg_answer *answer,
                            gw_error *err)
{
    static const char *const names[2][3] = {{"final", "value", "mass"},
                                            {"second_final", "second_value", "second_mass"}};
    const gw_mfg_mesh *mesh = &answer->solution->mesh;
    gw_report *report = problem->study->report;
    double *array[3];
    GW_TRY(gw_add_final(report, &mesh->grid, &array[0], err));
    for (int p = 0; p < (problem->equation.populations == 1 ? 1 : 2); p++) {
        for (int k = p == 0; k < 3; k++)
            GW_TRY(gw_report_add_array(report, names[p][k], *gw_report_array(report, "final"),
                                       &array[k], err));
        for (size_t k = 0; k < mesh->size; k++) {
            array[0][k] = answer->final[p][k];
            array[1][k] = mesh->volume[k] > 0 ? answer->value[p][k] : NAN;
            array[2][k] = answer->final[p][k] * mesh->volume[k] * gw_grid_cell_area(&mesh->grid);
        }
    }
    return GW_OK;
}

static gw_status take_snapshots(gw_mfg_problem *problem, const gw_mfg_solution *solution, int p,
                                int count, gw_snapshots *snapshots, gw_error *err)
{
    GW_TRY(gw_snapshots_init(snapshots, &problem->arena, solution->mesh.grid.cells, count, err));
    snapshots->count = (size_t)count;
    for (int k = 0; k < count; k++) {
        snapshots->time[k] = problem->given.horizon * (count == 1 ? 1 : (double)k / (count - 1));
        gw_mfg_density_at(solution, problem->equation.populations, p, snapshots->time[k],
                          snapshots->value + (size_t)k * solution->mesh.size);
    }
    return GW_OK;
}

static gw_status add_snapshots(gw_mfg_problem *problem, const gw_mfg_solution *solution,
                               gw_error *err)
{
    gw_report *report = problem->study->report;
    gw_snapshots snapshots;
    GW_TRY(take_snapshots(problem, solution, 0, problem->given.snapshots, &snapshots, err));
    GW_TRY(gw_add_snapshots(problem->study, "density", &solution->mesh.grid, &snapshots, err));
    if (problem->equation.populations == 1)
        return GW_OK;
    const gw_array shape = *gw_report_array(report, "snapshots");
    double *values = NULL;
    GW_TRY(take_snapshots(problem, solution, 1, problem->given.snapshots, &snapshots, err));
    GW_TRY(gw_report_add_array(report, "second_snapshots", shape, &values, err));
    memcpy(values, snapshots.value, gw_array_size(&shape) * sizeof *values);
    return GW_OK;
}

static gw_status plot(gw_mfg_problem *problem, const gw_mfg_answer *answer, gw_error *err)
{
    enum { MOMENTS = 4 };
    gw_mean_field_view view = {.title = problem->space.problem->source.name,
                               .grid = answer->solution->mesh.grid,
                               .region = problem->space.region,
                               .populations = problem->equation.populations,
                               .moments = problem->given.stationary ? 1 : MOMENTS,
                               .density = {answer->final[0], answer->final[1]}};
    for (int p = 0; !problem->given.stationary && p < view.populations; p++) {
        gw_snapshots snapshots;
        GW_TRY(take_snapshots(problem, answer->solution, p, MOMENTS, &snapshots, err));
        view.density[p] = snapshots.value;
        view.time = snapshots.time;
    }
    return gw_plot_mean_field(&view, problem->study->folder, err);
}

static gw_status solve(gw_mfg_problem *problem, gw_mfg_result *result, gw_error *err)
{
    static const char *const files[] = {"final.npy", "value.npy",   "mass.npy", "x.npy",
                                        "y.npy",     "history.csv", NULL};
    gw_study *study = problem->study;
    if (problem->given.stationary && problem->given.snapshots)
        return GW_BAD_INPUT(err, gw_problem_place_of(problem->space.problem, "snapshots"),
                            "a stationary game has no times to take snapshots at; leave them out");
    GW_TRY(gw_mfg_check_grid(problem, err));
    GW_TRY(gw_study_open_folder(study, files, err));
    const double began = gw_clock();
    GW_TRY(gw_mfg_refine(problem, result, err));
    const double seconds = gw_clock() - began;
    set_outcome(problem, result);
    GW_TRY(summarise(problem, result, err));
    GW_TRY(add_arrays(problem, &result->answer, err));
    if (problem->given.snapshots)
        GW_TRY(add_snapshots(problem, result->level, err));
    if (study->folder && study->options.plots && isfinite(result->level->residual))
        GW_TRY(plot(problem, &result->answer, err));
    return gw_study_commit(study, seconds, err);
}

gw_status gw_mfg_study_solve(gw_study *study, const gw_problem *input, gw_error *err)
{
    gw_mfg_problem problem = {0};
    gw_mfg_result result = {0};
    gw_status status = gw_mfg_read(study, input, &problem, err);
    if (status == GW_OK)
        status = solve(&problem, &result, err);
    for (size_t k = 0; k < GW_COUNT(result.level); k++)
        gw_mfg_solution_free(&result.level[k]);
    gw_arena_free(&problem.arena);
    return status;
}
