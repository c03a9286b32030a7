/* The command `solve` for an HJB or an eikonal problem: it reads the problem, solves it to its
 * tolerance, and writes the summary, the arrays, the paths and the plot. */
#include "problems/value/studies.h"

#include "core/cpu.h"
#include "plot/solution_plot.h"
#include "plot/value_plot.h"
#include "problems/value/error.h"
#include "problems/value/hjb_estimate.h"
#include "problems/value/paths.h"
#include "problems/value/refinement.h"

#include <math.h>
#include <string.h>

static gw_status summarise(const gw_value_problem *problem, const gw_value_result *result,
                           gw_error *err)
{
    const gw_value_solution *solution = &result->solution;
    gw_report *report = problem->study->report;
    GW_TRY(gw_problem_start_summary(problem->space.problem, problem->study, err));
    json_t *summary = problem->study->result->summary;
    json_t *cells = json_array();
    for (int axis = 0; axis < problem->space.dimensions; axis++)
        gw_report_append(report, cells,
                         json_integer((json_int_t)gw_value_cells(problem, solution, axis)));
    gw_report_set(report, summary, "scheme", json_string(problem->scheme->name));
    gw_report_set(report, summary, "cells", cells);
    if (!problem->eikonal) {
        gw_report_set(report, summary, "stepping",
                      json_string(gw_value_steppings[gw_value_stepping(problem, solution)]));
        gw_report_set(report, summary, "steps",
                      json_integer((json_int_t)solution->statistics.steps));
        gw_report_set(report, summary, "courant", gw_json_number(solution->statistics.max_courant));
        gw_report_set(report, summary, "time", json_real(solution->time));
    }
    gw_report_set(report, summary, "min_value", gw_json_number(gw_value_minimum(solution)));
    gw_report_set(report, summary, "error_estimate", gw_json_number(result->error_estimate));
    gw_report_set(report, summary, "error_estimate_linf", gw_json_number(result->largest_estimate));
    if (solution->failure.code != GW_OK)
        gw_report_set(report, summary, "failure", json_string(solution->failure.message));
    return GW_OK;
}

/* Returns whether there is an exact solution that could be evaluated. */
static bool report_true_error(const gw_value_problem *problem, const gw_value_solution *solution)
{
    if (!problem->has_exact || !solution->complete)
        return false;
    gw_report *report = problem->study->report;
    gw_norms error = GW_UNKNOWN_NORMS;
    gw_error cause;
    const bool known = gw_value_error(problem, solution, NULL, &error, &cause) == GW_OK;
    if (!known)
        gw_report_warn(report, problem->exact.place, "the error is unknown: %s", cause.message);
    gw_report_set(report, problem->study->result->summary, "error", gw_norms_json(error));
    return known;
}

static gw_status plot(const gw_value_problem *problem, gw_value_solution *solution, bool with_exact,
                      gw_error *err)
{
    double *exact = NULL;
    if (with_exact) {
        exact = GW_NEW(&solution->arena, double, gw_grid_size(&solution->grid));
        GW_TRY(exact ? gw_value_exact(problem, solution, exact, err) : GW_NO_MEMORY(err));
    }
    const gw_solution_view view = {.title = problem->space.problem->source.name,
                                   .scheme = problem->scheme->name,
                                   .quantity = problem->eikonal ? "travel time" : "value",
                                   .grid = solution->grid,
                                   .region = problem->space.region,
                                   .initial_time = problem->hjb.horizon,
                                   .time = solution->time,
                                   .initial = solution->terminal,
                                   .final = solution->value,
                                   .exact = exact};
    gw_folder *folder = problem->study->folder;
    if (problem->space.dimensions == 1)
        return gw_plot_solution(&view, folder, err);
    return gw_plot_value(&view, gw_report_table(problem->study->report, "paths"), folder, err);
}

/* Given cells are the user's choice, so they leave the status as it is. */
static void warn_of_given_cells(const gw_value_problem *problem, const gw_value_result *result)
{
    gw_report *report = problem->study->report;
    const gw_place place = gw_problem_place_of(problem->space.problem, "cells");
    if (!isfinite(result->error_estimate))
        gw_report_warn(report, place,
                       "the error on the given cells could not be estimated; leave them to auto, "
                       "or measure it with converge");
    else if (result->error_estimate > problem->given.tolerance)
        gw_report_warn(report, place,
                       "the error on the given cells is about %.2g, and so above the tolerance of "
                       "%g; give more, or leave them to auto",
                       result->error_estimate, problem->given.tolerance);
}

/* Refining the grid leaves the error of the guess beyond an open side as it is. Without noise, the
 * guess is not used where the paths lead inwards. */
static void warn_of_open_sides(const gw_value_problem *problem)
{
    const gw_hjb_equation *equation = &problem->hjb;
    for (int axis = 0; axis < problem->space.dimensions && !problem->eikonal; axis++) {
        if ((equation->side[axis][0] != GW_HJB_OPEN && equation->side[axis][1] != GW_HJB_OPEN) ||
            gw_field_is_zero(&equation->coefficient[GW_HJB_DIFFUSION + axis]))
            continue;
        gw_report_warn(problem->study->report,
                       gw_problem_place_of(problem->space.problem, "boundary"),
                       "diffusion carries paths across an open side, which adds an error near it "
                       "that the estimate does not include; check with a wider box, or give the "
                       "value on that side");
        return;
    }
}

static void set_outcome(const gw_value_problem *problem, const gw_value_result *result)
{
    const gw_value_solution *solution = &result->solution;
    gw_report *report = problem->study->report;
    const bool trusted = gw_value_check_solution(problem, solution, "");
    report->outcome = trusted && result->met ? GW_CONVERGED : GW_NOT_CONVERGED;
    const bool gap_may_be_closed = gw_warn_of_gap(
        report, gw_problem_place_of(problem->space.problem, "cells"), result->gap,
        fmax(solution->grid.spacing[0], solution->grid.spacing[1]), "set more cells");
    if (!trusted || problem->study->monitor.stopped)
        return;
    if (gw_hjb_warn_of_features(problem, solution) || gap_may_be_closed)
        return;
    if (problem->cells[0])
        warn_of_given_cells(problem, result);
    if (result->met)
        return;
    const bool estimated = result->error_estimate > problem->given.tolerance;
    char error[48] = "unknown";
    if (estimated)
        gw_format(error, sizeof error, "about %.2g", result->error_estimate);
    gw_report_warn(report, gw_problem_place_of(problem->space.problem, "tolerance"),
                   "the error is %s, and the tolerance of %g needs %s; %sset cells", error,
                   problem->given.tolerance,
                   solution->plan.steps > 0 ? "finer cells than these steps allow"
                                            : "more work than is done unasked",
                   estimated ? "loosen it, or " : "");
}

static gw_status solve(const gw_value_problem *problem, gw_value_result *result, gw_error *err)
{
    gw_study *study = problem->study;
    gw_value_solution *solution = &result->solution;
    gw_value_plan plan = gw_value_plan_of(problem, problem->scheme, gw_value_first_cells(problem));
    plan.snapshots = problem->given.snapshots;
    GW_TRY(gw_value_check_memory(problem, &plan, "cells", err));
    GW_TRY(gw_study_open_folder(study, (const char *const[]){"final.npy", "x.npy", "y.npy", NULL},
                                err));
    const double began = gw_clock();
    GW_TRY(gw_value_refine(problem, &plan, result, err));
    set_outcome(problem, result);
    warn_of_open_sides(problem);
    if (problem->starts > 0 && solution->complete)
        GW_TRY(gw_value_add_paths(problem, solution, err));
    const double seconds = gw_clock() - began;
    GW_TRY(summarise(problem, result, err));
    const bool with_exact = report_true_error(problem, solution);
    double *final = NULL;
    GW_TRY(gw_add_final(study->report, &solution->grid, &final, err));
    memcpy(final, solution->value, gw_grid_size(&solution->grid) * sizeof *final);
    GW_TRY(gw_add_snapshots(study, "value", &solution->grid, &solution->snapshots, err));
    if (study->folder && study->options.plots)
        GW_TRY(plot(problem, solution, with_exact, err));
    return gw_study_commit(study, seconds, err);
}

gw_status gw_value_solve(gw_study *study, const gw_problem *input, gw_error *err)
{
    gw_value_problem problem = {0};
    gw_value_result result = {0};
    gw_status status = gw_value_read(study, input, &problem, err);
    if (status == GW_OK)
        status = solve(&problem, &result, err);
    gw_arena_free(&result.solution.arena);
    gw_arena_free(&problem.arena);
    return status;
}
