/* gw_calibrate_study: fits a model to all recordings and targets of a study file at once, and lists
 * every term before and after. */
#include <giveway/score.h>

#include "core/cpu.h"
#include "studies/calibration/evolution.h"
#include "studies/calibration/fit_report.h"
#include "studies/calibration/joint_loss.h"
#include "studies/calibration/loss.h"
#include "studies/calibration/term_table.h"

enum { BEFORE, AFTER, STAGES };

typedef struct joint_fit {
    gw_fit fit;
    gw_joint_loss loss;
    gw_part_result *result[STAGES]; /* per part */
} joint_fit;

static gw_status evaluate_in(gw_arena *arena, const joint_fit *job, size_t count,
                             const double *points, int seed, double *value, gw_error *err)
{
    GW_TRY(gw_memory_check((double)count * (double)job->loss.parts * sizeof(gw_part_result),
                           "a generation of this size", "lower --population", GW_NOWHERE, err));
    gw_candidate *candidate = GW_NEW(arena, gw_candidate, count);
    gw_part_result *result = GW_NEW(arena, gw_part_result, count * job->loss.parts);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    gw_fit fit = job->fit;
    for (size_t k = 0; k < count; k++) {
        gw_error cause;
        (void)gw_fit_move_to(&fit, points + k * fit.count);
        const gw_status status = gw_fit_candidate(&fit, arena, &candidate[k], &cause);
        GW_TRY(gw_tolerate_failure(status, &cause, err));
        if (status != GW_OK)
            candidate[k].model = NULL;
    }
    GW_TRY(gw_joint_loss_evaluate(&job->loss, candidate, count, seed, result, err));
    for (size_t k = 0; k < count; k++)
        value[k] = gw_joint_loss_total(&job->loss, result + k * job->loss.parts);
    return GW_OK;
}

static gw_status evaluate_points(void *context, size_t count, const double *points, int seed,
                                 double *value, gw_error *err)
{
    gw_arena arena = {0};
    const gw_status status = evaluate_in(&arena, context, count, points, seed, value, err);
    gw_arena_free(&arena);
    return status;
}

/* All parameters that have a physical range, or without any the model's usual ones. */
static gw_status read_default_parameters(gw_fit *fit, gw_error *err)
{
    const gw_model *model = fit->initial.model;
    char list[2048] = "";
    for (const gw_param *param = model->params; param->name; param++)
        if (param->fit_min < param->fit_max)
            gw_append(list, sizeof list, "%s,", param->name);
    return gw_fit_read_parameters(fit, *list ? list : model->fitted, err);
}

static gw_status read_parameters(gw_fit *fit, const gw_joint_study *joint, gw_error *err)
{
    const gw_node *list = gw_node_get(joint->file.fit, fit->initial.model->name);
    if (joint->options.fit)
        return gw_fit_read_parameters(fit, joint->options.fit, err);
    if (!list)
        return read_default_parameters(fit, err);
    gw_error cause;
    if (gw_fit_read_parameters(fit, list->text, &cause) != GW_OK)
        return gw_blame_entry(list->place, &cause, err);
    return GW_OK;
}

static gw_status check_options(const gw_joint_study *joint, const gw_model *model, gw_error *err)
{
    const gw_scoring_options *options = &joint->options;
    if (options->optimiser != GW_OPTIMISER_AUTO && options->optimiser != GW_OPTIMISER_CMA_ES)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "a study file is fitted by cma-es alone; leave out --optimiser");
    if (options->objective == GW_OBJECTIVE_LIKELIHOOD)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "a study file has no likelihood; leave out --objective, or give prediction or replay");
    if (model->kind != GW_MODEL_CROWD)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "a study file serves crowd models, and %s is none; give it the recordings themselves",
            model->name);
    return GW_OK;
}

static gw_status prepare(joint_fit *job, gw_joint_study *joint, gw_error *err)
{
    GW_TRY(gw_fit_choose_model(&job->fit, &joint->arena, &joint->options, err));
    GW_TRY(check_options(joint, job->fit.initial.model, err));
    GW_TRY(read_parameters(&job->fit, joint, err));
    GW_TRY(gw_joint_loss_init(&job->loss, joint, true, err));
    if (job->loss.parts == 0)
        return GW_BAD_INPUT(err, ((gw_place){joint->path, 0}),
                            "all is held out or left out, so nothing is left to fit; add a "
                            "recording or a target");
    for (int stage = 0; stage < STAGES; stage++)
        job->result[stage] = GW_NEW(&joint->arena, gw_part_result, job->loss.parts);
    return joint->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}

/* Finds the terms at the parameters' present values. Input that the model refuses at the start is
 * an error. A run that only blows up may be mended by the fit. */
static gw_status measure_terms(joint_fit *job, int stage, gw_candidate *candidate, gw_error *err)
{
    gw_study *study = job->fit.study;
    GW_TRY(gw_fit_candidate(&job->fit, &job->loss.joint->arena, candidate, err));
    gw_monitor_begin(&study->monitor,
                     stage == BEFORE ? "measuring the start" : "measuring the result", 0);
    GW_TRY(gw_joint_loss_average(&job->loss, candidate, 1, job->result[stage], err));
    for (size_t k = 0; k < job->loss.parts; k++) {
        const gw_error *failure = &job->result[stage][k].failure;
        const gw_loss_part *part = &job->loss.part[k];
        if (failure->code == GW_OK)
            continue;
        if (stage == BEFORE && failure->code != GW_ERR_NUMERIC)
            return GW_FAIL(err, failure->code, part->place, "%s", failure->message);
        gw_report_warn(study->report, part->place, "%s fails %s the fit: %s", part->name,
                       stage == BEFORE ? "before" : "after", failure->message);
    }
    return GW_OK;
}

static gw_status report_terms(const joint_fit *job, gw_error *err)
{
    gw_term_table table;
    GW_TRY(gw_term_table_init(&table, job->fit.study->report, GW_TERMS_PER_PART * job->loss.parts,
                              true, err));
    for (size_t k = 0; k < job->loss.parts; k++)
        for (size_t i = 0; i < GW_TERMS_PER_PART; i++)
            GW_TRY(gw_term_table_add(&table, job->fit.initial.name, job->loss.part[k].name,
                                     &job->result[AFTER][k].term[i],
                                     &job->result[BEFORE][k].term[i], err));
    return GW_OK;
}

static void report_totals(const joint_fit *job)
{
    gw_report *report = job->fit.study->report;
    const double before = gw_joint_loss_total(&job->loss, job->result[BEFORE]);
    const double after = gw_joint_loss_total(&job->loss, job->result[AFTER]);
    gw_report_set(
        report, report->blocks, "fitted_on",
        json_pack("{soso}", "start_loss", gw_json_number(before), "loss", gw_json_number(after)));
    if (after > before)
        gw_report_warn(report, GW_NOWHERE,
                       "on fresh seeds the result is worse than the start, so chance may have "
                       "chosen it; raise --budget or --population");
    if (isnan(after))
        report->outcome = GW_NOT_CONVERGED;
}

static gw_status calibrate(gw_joint_study *joint, gw_error *err)
{
    gw_study *study = joint->study;
    gw_report *report = study->report;
    joint_fit job = {.fit = {.study = study}};
    gw_candidate candidate;
    gw_global_result found;
    GW_TRY(prepare(&job, joint, err));
    gw_report_set(report, report->blocks, "model", json_string(job.fit.initial.model->name));
    gw_report_set(report, report->blocks, "optimiser",
                  json_string(gw_optimiser_names[GW_OPTIMISER_CMA_ES]));
    GW_TRY(measure_terms(&job, BEFORE, &candidate, err));
    const double began = gw_clock();
    GW_TRY(gw_evolve(&job.fit, &joint->options, evaluate_points, &job, &found, err));
    study->fit_seconds = gw_clock() - began;
    (void)gw_fit_move_to(&job.fit, found.best);
    if (found.generations == 0)
        job.result[AFTER] = job.result[BEFORE];
    else
        GW_TRY(measure_terms(&job, AFTER, &candidate, err));
    gw_fit_doubt_values_at_bounds(&job.fit);
    if (found.generations == 0 && study->monitor.stopped)
        gw_fit_abandon(&job.fit);
    gw_fit_report_parameters(&job.fit);
    report_totals(&job);
    GW_TRY(report_terms(&job, err));
    return study->folder ? gw_fit_save(&job.fit, &candidate, err) : GW_OK;
}

static const gw_joint_study_type study_type = {
    .command = "calibrate",
    .settings = (const char *const[]){"data", "model", "params", "set", "seed", "fit", "objective",
                                      "no-targets", "optimiser", "budget", "time-budget", "step",
                                      "population", NULL},
    .files = (const char *const[]){"params.yaml", "terms.csv", "history.csv", NULL},
    .run = calibrate};

gw_status gw_calibrate_study(const char *path, const char *const *settings,
                             const gw_options *options, gw_result **out, gw_error *err)
{
    return gw_joint_study_run(&study_type, path, settings, options, out, err);
}
