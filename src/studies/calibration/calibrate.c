/* gw_calibrate: fits a model's parameters to recordings, reports and saves them, and replays the
 * recordings with them. */
#include <giveway/score.h>

#include "core/cpu.h"
#include "studies/calibration/dataset_study.h"
#include "studies/calibration/fit_cma_es.h"
#include "studies/calibration/fit_least_squares.h"
#include "studies/calibration/fit_likelihood.h"
#include "studies/calibration/fit_report.h"
#include "studies/calibration/fit_simplex.h"
#include "studies/calibration/recorded_scene.h"
#include "studies/calibration/scoreboard.h"
#include "studies/models.h"

static void warn_of_few_clusters(const gw_dataset *dataset)
{
    gw_report *report = dataset->study->report;
    const char *cluster_name = NULL;
    const size_t clusters = gw_dataset_clusters(dataset, &cluster_name);
    if (clusters < GW_ENOUGH_CLUSTERS)
        gw_report_warn(report, GW_NOWHERE,
                       "so few %s (%zu) make errors and held-out scores unsure; check "
                       "the fit on another recording with 'giveway score'",
                       cluster_name, clusters);
}

static gw_status choose_objective(gw_scoring_options *options, const gw_model *model, gw_error *err)
{
    char choice_models[128] = "";
    for (const gw_model *const *other = gw_models; *other; other++)
        if ((*other)->choice_model)
            gw_append(choice_models, sizeof choice_models, "%s%s", *choice_models ? " and " : "",
                      (*other)->name);
    if (options->objective == GW_OBJECTIVE_AUTO)
        options->objective =
            model->choice_model ? GW_OBJECTIVE_LIKELIHOOD : GW_OBJECTIVE_PREDICTION;
    if (options->objective == GW_OBJECTIVE_LIKELIHOOD && !model->choice_model)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "only %s have a likelihood; give --objective prediction or replay",
                            choice_models);
    if (options->exits && gw_is_game(model))
        return GW_BAD_INPUT(err, GW_NOWHERE, "--exits serves only crowd models; leave it out");
    return GW_OK;
}

static gw_status choose_optimiser(gw_scoring_options *options, const gw_model *model, gw_error *err)
{
    if (options->objective == GW_OBJECTIVE_LIKELIHOOD &&
        (options->optimiser != GW_OPTIMISER_AUTO || options->hold_out))
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "the likelihood has its own optimiser, and holds out each fold in turn; "
            "leave out --optimiser and --hold-out, or give --objective prediction");
    const bool is_smooth =
        gw_has_derivatives(model) && options->objective == GW_OBJECTIVE_PREDICTION;
    if (options->optimiser == GW_OPTIMISER_AUTO)
        options->optimiser = is_smooth ? GW_OPTIMISER_LEVENBERG_MARQUARDT : GW_OPTIMISER_SIMPLEX;
    if (options->optimiser == GW_OPTIMISER_LEVENBERG_MARQUARDT && !is_smooth)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "levenberg-marquardt needs derivatives, which only the predictions of a "
            "game with the preset people have; leave out --optimiser");
    if (options->optimiser != GW_OPTIMISER_CMA_ES &&
        (options->step != GW_AUTO || options->population != GW_AUTO ||
         options->time_budget != GW_AUTO))
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "--step, --population and --time-budget serve only --optimiser cma-es; add that");
    return GW_OK;
}

/* The lag of the past rows would bias a game's relaxation times. */
static gw_status choose_start_state(gw_scoring_options *options, const gw_model *model,
                                    gw_error *err)
{
    const bool predicts = options->objective == GW_OBJECTIVE_PREDICTION;
    const bool is_game_with_velocities = gw_is_game(model) && !gw_ends_at_horizon(model);
    if (options->start_state == GW_START_STATE_AUTO)
        options->start_state =
            predicts && is_game_with_velocities ? GW_START_STATE_CENTRED : GW_START_STATE_PAST;
    if (options->start_state == GW_START_STATE_CENTRED && !predicts)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "--start-state centred serves only predictions; leave it out, or give "
                            "--objective prediction");
    return GW_OK;
}

static gw_status check_trials(const gw_dataset *dataset, const gw_model *model, gw_error *err)
{
    if (gw_is_game(model))
        GW_TRY(gw_dataset_check_for_games(
            dataset, "; choose a smaller recording, or try --encounters", err));
    for (size_t k = 0; k < dataset->trials; k++)
        if (dataset->options.objective == GW_OBJECTIVE_REPLAY &&
            !gw_can_replay(&dataset->trial[k], model))
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "%s has no delays, but the people of trial %zu do not all set off "
                                "within %d s; give --objective prediction",
                                model->name, dataset->trial[k].number,
                                GW_MAX_SECONDS_BETWEEN_STARTS);
    return GW_OK;
}

static gw_status prepare(gw_fit *fit, gw_error *err)
{
    gw_dataset *dataset = fit->dataset;
    gw_scoring_options *options = &dataset->options;
    GW_TRY(gw_fit_choose_model(fit, &dataset->arena, options, err));
    const gw_model *model = fit->initial.model;
    GW_TRY(choose_objective(options, model, err));
    GW_TRY(choose_optimiser(options, model, err));
    GW_TRY(choose_start_state(options, model, err));
    GW_TRY(check_trials(dataset, model, err));
    return gw_fit_read_parameters(fit, options->fit ? options->fit : model->fitted, err);
}

static gw_status calibrate(gw_dataset *dataset, gw_error *err)
{
    gw_study *study = dataset->study;
    gw_report *report = study->report;
    gw_fit fit = {.study = study, .dataset = dataset};
    GW_TRY(prepare(&fit, err));
    const int objective = dataset->options.objective;
    gw_report_set(report, report->blocks, "model", json_string(fit.initial.model->name));
    gw_report_set(report, report->blocks, "objective", json_string(gw_objective_names[objective]));
    if (gw_is_game(fit.initial.model) || dataset->options.optimiser == GW_OPTIMISER_CMA_ES)
        gw_report_set(report, report->blocks, "optimiser",
                      json_string(gw_optimiser_names[dataset->options.optimiser]));
    const double began = gw_clock();
    if (objective == GW_OBJECTIVE_LIKELIHOOD)
        GW_TRY(gw_fit_by_likelihood(&fit, err));
    else if (dataset->options.optimiser == GW_OPTIMISER_LEVENBERG_MARQUARDT)
        GW_TRY(gw_fit_by_least_squares(&fit, err));
    else if (dataset->options.optimiser == GW_OPTIMISER_CMA_ES)
        GW_TRY(gw_fit_by_cma_es(&fit, err));
    else
        GW_TRY(gw_fit_by_simplex(&fit, err));
    study->fit_seconds = gw_clock() - began;
    gw_fit_report_parameters(&fit);
    warn_of_few_clusters(dataset);
    gw_candidate fitted;
    GW_TRY(gw_fit_candidate(&fit, &dataset->arena, &fitted, err));
    if (study->folder)
        GW_TRY(gw_fit_save(&fit, &fitted, err));
    /* A good fit to short steps need not simulate well, so every fit is replayed. */
    return study->monitor.stopped ? GW_OK : gw_scoreboard_run(dataset, &fitted, 1, false, err);
}

static const gw_dataset_study study_type = {
    .command = "calibrate",
    .other_command = "score",
    .other_settings = (const char *const[]){"models", NULL},
    .files = (const char *const[]){"results.csv", "params.yaml", NULL},
    .trial_files =
        (const char *const[]){"trials.csv", "trial_results.csv", "trial_losses.csv", NULL},
    .run = calibrate};

gw_status gw_calibrate_trials(const gw_trials *trials, const char *const *settings,
                              const gw_options *options, gw_result **out, gw_error *err)
{
    return gw_dataset_study_run(&study_type, trials, settings, options, out, err);
}

gw_status gw_calibrate(const gw_tracks *tracks, const char *const *settings,
                       const gw_options *options, gw_result **out, gw_error *err)
{
    return gw_dataset_study_run_tracks(&study_type, tracks, settings, options, out, err);
}
