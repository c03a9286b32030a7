/* The command `solve` for a Fokker-Planck problem. It finds the solution, warns of what may be
 * wrong with it, and writes the summary, the arrays and the plot. */
#include "core/cpu.h"
#include "plot/solution_plot.h"
#include "problems/fokker_planck/settings.h"
#include "problems/fokker_planck/states.h"
#include "solvers/fp/matrix.h"
#include "solvers/fp/norms.h"
#include "solvers/fp/resolution.h"
#include "solvers/fp/roughness.h"
#include "solvers/fp/scheme_selection.h"
#include "solvers/fp/stability.h"
#include "solvers/fp/taylor.h"

#include <math.h>

/* Negative values, as fractions of the initial peak. The first is rounding. The others were chosen
 * by trial: one is worth a warning, and one means that unstable steps have ruined the solution. */
static const double rounding_dip = 1e-15;
static const double notable_dip = 0.02;
static const double blow_up_undershoot = 10;

/* To keep values non-negative, each step is split into at most so many, or else into as many as fit
 * in this work, in cell-steps. Beyond that implicit Euler is the cheaper way. Chosen by trial. */
static const double max_substeps = 16;
static const double max_work_for_substeps = 2e8;

typedef struct density_solve {
    gw_study *study;
    gw_density_settings settings;
    gw_fp_answer answer;
    gw_snapshots snapshots;
    gw_norms error;   /* against `exact` */
    gw_error failure; /* of kind GW_ERR_NUMERIC, or else GW_OK */
} density_solve;

/* A value that is not finite ends the solve but not the study, if there is a state to keep. */
static gw_status keep_state_after(density_solve *job, gw_status status, const gw_error *cause,
                                  gw_error *err)
{
    job->failure.code = GW_OK;
    if (status == GW_ERR_NUMERIC && job->answer.solution)
        job->failure = *cause;
    if (job->answer.solution && (status == GW_OK || status == GW_ERR_NUMERIC))
        return GW_OK;
    if (err)
        *err = *cause;
    return status == GW_OK ? GW_ERR_INPUT : status;
}

/* If it is interrupted, an earlier solution that is complete stands. */
static gw_status solve_by(density_solve *job, gw_fp_method method, gw_error *err)
{
    gw_error cause = {0};
    gw_fp *earlier = job->answer.solution;
    gw_monitor_begin(&job->study->monitor, method.scheme->name, (size_t)method.steps);
    gw_status status =
        gw_fp_open_problem(&job->settings.fp, &method, NULL, &job->answer.solution, &cause);
    if (status == GW_OK)
        status = gw_run_with_snapshots(job->answer.solution, &job->study->monitor,
                                       job->settings.snapshots, &job->snapshots, &cause);
    if (status == GW_OK && !gw_fp_at_horizon(job->answer.solution) && earlier &&
        gw_fp_at_horizon(earlier)) {
        gw_fp_destroy(job->answer.solution);
        job->answer.solution = earlier;
        job->snapshots.count = 0;
    } else {
        gw_fp_destroy(earlier);
    }
    return keep_state_after(job, status, &cause, err);
}

static gw_fp_method method_used(const density_solve *job)
{
    return job->answer.solution->stepper.method;
}

static bool is_complete(const density_solve *job)
{
    return gw_fp_at_horizon(job->answer.solution);
}

static gw_status solve_as_asked(density_solve *job, const gw_fp_request *request, gw_error *err)
{
    gw_fp_method method = request->method;
    gw_fp_destroy(job->answer.solution);
    job->answer = (gw_fp_answer){NULL, NAN, NAN, NAN, true};
    if (method.cells[0] && method.steps) {
        method.scheme = method.scheme ? method.scheme : &gw_flux_schemes[GW_FLUX_CHANG_COOPER];
        method.stepping = gw_stepping_for(method.scheme, method.stepping);
        return solve_by(job, method, err);
    }
    gw_error cause = {0};
    job->snapshots.count = 0;
    GW_TRY(keep_state_after(
        job, gw_fp_solve_to_tolerance(&job->settings.fp, request, &job->answer, &cause), &cause,
        err));
    return job->settings.snapshots > 0 && !job->study->monitor.stopped
               ? solve_by(job, method_used(job), err)
               : GW_OK;
}

/* With the stepping left open, a monotone scheme must keep non-negative data non-negative. Where
 * `auto` chose the scheme too, it may be negative within the tolerance. */
static bool lost_positivity(const density_solve *job)
{
    const gw_fp *fp = job->answer.solution;
    const gw_fp_equation *equation = &job->settings.fp.equation;
    const gw_fp_method *asked = &job->settings.request.method;
    bool expected = gw_is_monotone(method_used(job).scheme) && (asked->scheme || asked->cells[0]) &&
                    asked->stepping == GW_STEPPING_AUTO && !job->study->monitor.stopped &&
                    fp->initial_least >= 0 && gw_field_is_zero(&equation->source) &&
                    gw_field_is_zero(&equation->diffusion_xy);
    for (int side = 0; side < 4; side++)
        expected = expected && !equation->value[side / 2][side % 2].uses &&
                   equation->value[side / 2][side % 2].constant >= 0;
    return expected && is_complete(job) && fp->balance.least < -rounding_dip * fp->initial_peak;
}

static gw_status find_solution(density_solve *job, gw_error *err)
{
    GW_TRY(solve_as_asked(job, &job->settings.request, err));
    if (!lost_positivity(job))
        return GW_OK;
    gw_fp_method method = method_used(job);
    gw_step_needs needs;
    GW_TRY(gw_fp_step_needs(&job->settings.fp.equation, &method, &needs, err));
    const int asked = method.steps;
    const gw_stepping first_stepping = method.stepping;
    const double substeps = ceil(needs.positive / asked);
    const gw_mesh *mesh = &job->answer.solution->mesh;
    const double work =
        substeps * asked * (double)mesh->padded[0] * fmax((double)mesh->padded[1], GW_BUNDLE);
    if (substeps > 1 && (substeps <= max_substeps || work <= max_work_for_substeps) &&
        substeps * asked < GW_FP_MAX_STEPS) {
        method.steps *= (int)substeps;
        method.stepping = GW_CRANK_NICOLSON;
        method.grading = 0;
        GW_TRY(solve_by(job, method, err));
    }
    if (lost_positivity(job)) {
        gw_fp_request safe = job->settings.request;
        safe.method.scheme = method.scheme;
        safe.method.stepping = GW_IMPLICIT_EULER;
        GW_TRY(solve_as_asked(job, &safe, err));
    }
    method = method_used(job);
    gw_report_warn(job->study->report, gw_problem_place_of(job->settings.source, "steps"),
                   "%d steps of %s turned values negative, so %d of %s were taken; to "
                   "keep the former, set stepping",
                   asked, gw_stepping_names[first_stepping], method.steps,
                   gw_stepping_names[method.stepping]);
    return GW_OK;
}

static void warn_of_shocks(const gw_fp_equation *equation, gw_report *report)
{
    for (int axis = 0; axis < equation->dimensions; axis++)
        if (equation->drift[axis].uses & GW_USES_F && gw_field_is_zero(&equation->diffusion[axis]))
            gw_report_warn(report, equation->drift[axis].place,
                           "%s uses f and has no diffusion beside it, so a shock may not be the "
                           "physical one; add a little diffusion",
                           equation->drift[axis].name);
}

/* Every scheme conserves mass, so only rounding upsets the balance. It grows as D dt / h^2. */
static void warn_of_rounding(const density_solve *job)
{
    const gw_fp *fp = job->answer.solution;
    const double unexplained = gw_fp_current_balance(fp).unexplained;
    const double mass = fmax(fmax(fabs(fp->initial_mass), fabs(gw_fp_mass(fp))), 1);
    if (fabs(unexplained) > job->settings.request.tolerance * mass)
        gw_report_warn(job->study->report, gw_problem_place_of(job->settings.source, "steps"),
                       "rounding has upset the balance of mass by %.2g, so the result is "
                       "doubtful; if the diffusion is very large, take more steps or a shorter "
                       "horizon",
                       unexplained);
}

static gw_status warn_and_set_outcome(density_solve *job, gw_error *err)
{
    const gw_fp *fp = job->answer.solution;
    const gw_fp_method method = method_used(job);
    gw_report *report = job->study->report;
    gw_step_needs needs = {1, 1, 1};
    if (gw_stepping_is_explicit(method.stepping) && job->settings.request.method.steps)
        GW_TRY(gw_fp_step_needs(&job->settings.fp.equation, &method, &needs, err));
    const bool unstable = method.steps < needs.stable;
    if (unstable)
        gw_report_warn(report, gw_problem_place_of(job->settings.source, "steps"),
                       "%s may be unstable in %d steps; %.0f are safe",
                       gw_stepping_names[method.stepping], method.steps, ceil(needs.stable));
    if (job->failure.code != GW_OK)
        gw_report_warn(report, gw_error_place(&job->failure), "%s. The state at t = %g is kept",
                       job->failure.message, gw_fp_time(fp));
    else if (!job->answer.met && !job->study->monitor.stopped)
        gw_report_warn(report, gw_problem_place_of(job->settings.source, "tolerance"),
                       "the error is about %.2g, and the tolerance of %g needs more work than is "
                       "done unasked; "
                       "loosen it, or set scheme, cells and steps",
                       job->answer.estimate, job->settings.request.tolerance);
    warn_of_shocks(&job->settings.fp.equation, report);
    if (!unstable && is_complete(job))
        warn_of_rounding(job);
    if (fp->initial_peak == 0 && !gw_field_is_zero(&job->settings.fp.initial))
        gw_report_warn(report, job->settings.fp.initial.place,
                       "the initial density is 0 in every cell; is it too narrow for them?");
    if (!unstable && fp->initial_least >= 0 &&
        gw_field_is_zero(&job->settings.fp.equation.source) && fp->initial_peak > 0 &&
        fp->balance.least < -notable_dip * fp->initial_peak && !isfinite(job->answer.estimate))
        gw_report_warn(report, GW_NOWHERE,
                       "values fall to %.3g; unless the sides prescribe that, use more steps or "
                       "cells, or chang-cooper",
                       fp->balance.least);
    const bool blew_up = unstable && fp->balance.least < -blow_up_undershoot * fp->initial_peak;
    report->outcome =
        is_complete(job) && job->answer.met && !blew_up ? GW_CONVERGED : GW_NOT_CONVERGED;
    return GW_OK;
}

static gw_status summarise(density_solve *job, gw_error *err)
{
    const gw_fp *fp = job->answer.solution;
    const gw_fp_method *method = &fp->stepper.method;
    gw_report *report = job->study->report;
    GW_TRY(gw_problem_start_summary(job->settings.source, job->study, err));
    json_t *summary = job->study->result->summary;
    gw_report_set(report, summary, "scheme", json_string(method->scheme->name));
    gw_report_set(report, summary, "stepping", json_string(gw_stepping_names[method->stepping]));
    gw_report_set(report, summary, "steps", json_integer(method->steps));
    gw_add_density_summary(fp, report, summary);
    gw_report_set(report, summary, "error_estimate", gw_json_number(job->answer.estimate));
    gw_report_set(report, summary, "error_estimate_linf",
                  gw_json_number(job->answer.largest_estimate));
    const gw_fp_method *asked = &job->settings.request.method;
    if (asked->cells[0] || asked->steps)
        gw_report_set(report, summary, "error_estimate_given",
                      gw_json_number(job->answer.fixed_error));
    if (method->grading > 0)
        gw_report_set(report, summary, "first_step",
                      json_real(fp->equation.horizon * gw_fp_elapsed_fraction(method, 1)));
    if (job->failure.code != GW_OK)
        gw_report_set(report, summary, "failure", json_string(job->failure.message));
    if (job->settings.has_exact && is_complete(job)) {
        gw_error cause;
        job->settings.has_exact =
            gw_fp_error(fp, &job->settings.exact, &job->error, &cause) == GW_OK;
        if (!job->settings.has_exact)
            gw_report_warn(report, job->settings.exact.place, "the error is unknown: %s",
                           cause.message);
        gw_report_set(report, summary, "error", gw_norms_json(job->error));
    }
    return GW_OK;
}

/* A feature that `auto` could not resolve voids the estimate. */
static void warn_of_unresolved(const density_solve *job)
{
    const gw_density_settings *settings = &job->settings;
    const gw_fp_method *asked = &settings->request.method;
    if (!is_complete(job))
        return;
    const gw_fp_method method = method_used(job);
    double spacing[3];
    gw_fp_spacings(&settings->fp.equation, &method, spacing);
    const gw_fp_fields list =
        gw_fp_fields_to_resolve(&settings->fp, &method, settings->request.tolerance);
    if (gw_warn_of_unresolved(job->study->report, list.field, list.count, spacing,
                              "widen it, or set more cells or steps") &&
        !asked->cells[0] && !asked->steps)
        job->study->report->outcome = GW_NOT_CONVERGED;
}

/* Says what the estimate does not cover. */
static void warn_of_unchecked(const density_solve *job)
{
    const gw_density_settings *settings = &job->settings;
    const gw_fp_method *asked = &settings->request.method;
    const double tolerance = settings->request.tolerance;
    gw_report *report = job->study->report;
    if (!is_complete(job))
        return;
    const char *fixed = asked->cells[0] ? "cells" : "steps";
    const gw_place place = gw_problem_place_of(settings->source, fixed);
    if (asked->cells[0] && asked->steps) {
        if (!(job->error.l1 <= tolerance))
            gw_report_warn(report, place,
                           "the error is not estimated, since cells and steps are both given; "
                           "leave one out, or measure it with converge");
        return;
    }
    const gw_fp_fields list = gw_fp_fields_of(&settings->fp);
    gw_warn_of_probed(report, list.field, list.count);
    if (isinf(job->answer.fixed_error) && !job->study->monitor.stopped)
        gw_report_warn(report, place,
                       "error_estimate leaves out the error from the given %s, which could not be "
                       "estimated; leave them to auto, or measure it with converge",
                       fixed);
    else if (isfinite(job->answer.fixed_error) && job->answer.fixed_error > tolerance)
        gw_report_warn(report, place,
                       "error_estimate leaves out the error from the given %s, which is about %.2g "
                       "and so above the tolerance of %g; give more, or leave them to auto",
                       fixed, job->answer.fixed_error, tolerance);
}

static gw_status add_taylor_test(density_solve *job, gw_error *err)
{
    const gw_fp_method method = method_used(job);
    gw_taylor_row row[GW_TAYLOR_ROWS];
    GW_TRY(gw_fp_taylor_test(&job->settings.fp, &method, row, err));
    return gw_add_taylor_table(job->study, row, err);
}

/* At t = 0, for which it opens a solver anew. */
static gw_status write_matrix(const density_solve *job, gw_error *err)
{
    const gw_fp_method method = method_used(job);
    FILE *file = NULL;
    gw_fp *fp = NULL;
    GW_TRY(gw_folder_add(job->study->folder, "operator.mtx", &file, err));
    GW_TRY(gw_fp_open_problem(&job->settings.fp, &method, NULL, &fp, err));
    const gw_status status = gw_fp_write_matrix(fp, file, err);
    gw_fp_destroy(fp);
    return status;
}

static gw_status plot(density_solve *job, gw_error *err)
{
    gw_fp *fp = job->answer.solution;
    const gw_mesh *mesh = &fp->mesh;
    const size_t size = gw_grid_size(&mesh->grid);
    const bool with_exact = job->settings.has_exact && is_complete(job);
    double *rows = GW_NEW(&fp->arena, double, 2 * size);
    double *exact = GW_NEW(&fp->arena, double, with_exact ? mesh->size : 0);
    if (!rows || !exact)
        return GW_NO_MEMORY(err);
    gw_values_at_centres(fp, fp->initial, rows);
    if (with_exact) {
        GW_TRY(gw_sample_cells(&job->settings.exact, mesh, gw_fp_time(fp), false,
                               job->study->options.threads, exact, err));
        gw_values_at_centres(fp, exact, rows + size);
    }
    const gw_solution_view view = {.title = job->settings.source->source.name,
                                   .scheme = fp->stepper.method.scheme->name,
                                   .quantity = "density",
                                   .grid = mesh->grid,
                                   .region = job->settings.fp.equation.region,
                                   .time = gw_fp_time(fp),
                                   .initial = rows,
                                   .final = gw_report_array(job->study->report, "final")->value,
                                   .exact = with_exact ? rows + size : NULL};
    return gw_plot_solution(&view, job->study->folder, err);
}

static gw_status solve(density_solve *job, const gw_problem *problem, gw_error *err)
{
    gw_study *study = job->study;
    GW_TRY(gw_density_read(problem, study, &job->settings, err));
    const gw_flux_scheme *scheme = job->settings.request.method.scheme;
    if (job->settings.taylor && scheme && scheme->plugin && !scheme->plugin->flux_adjoint)
        return GW_BAD_INPUT(err, gw_problem_place_of(job->settings.source, "taylor"),
                            "the scheme %s has no flux_adjoint, which the Taylor test needs",
                            scheme->name);
    GW_TRY(gw_study_open_folder(
        study, (const char *const[]){"final.npy", "x.npy", "y.npy", "mass.npy", NULL}, err));
    const double began = gw_clock();
    GW_TRY(find_solution(job, err));
    const double seconds = gw_clock() - began;
    GW_TRY(warn_and_set_outcome(job, err));
    warn_of_unresolved(job);
    GW_TRY(summarise(job, err));
    warn_of_unchecked(job);
    GW_TRY(gw_add_final_state(job->answer.solution, study->report, err));
    GW_TRY(
        gw_add_snapshots(study, "density", &job->answer.solution->mesh.grid, &job->snapshots, err));
    if (job->settings.taylor && is_complete(job))
        GW_TRY(add_taylor_test(job, err));
    if (job->settings.matrix && job->answer.solution->steps_done == 0) {
        gw_report_warn(study->report, GW_NOWHERE,
                       "there is no matrix, since the first step failed");
    } else if (job->settings.matrix && study->folder) {
        GW_TRY(write_matrix(job, err));
    }
    if (study->folder && study->options.plots)
        GW_TRY(plot(job, err));
    return gw_study_commit(study, seconds, err);
}

gw_status gw_density_solve(gw_study *study, const gw_problem *problem, gw_error *err)
{
    density_solve job = {.study = study, .error = GW_UNKNOWN_NORMS};
    const gw_status status = solve(&job, problem, err);
    gw_fp_destroy(job.answer.solution);
    gw_arena_free(&job.settings.arena);
    return status;
}
