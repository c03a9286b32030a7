/* gw_score: compares models with recordings, and writes the first trial as a scenario. */
#include <giveway/score.h>

#include "studies/calibration/dataset_study.h"
#include "studies/calibration/recorded_scene.h"
#include "studies/calibration/scoreboard.h"
#include "studies/models.h"

/* A published game's scenario would lose the delays, so another model is preferred. */
static const gw_candidate *candidate_for_scenario(const gw_candidate *candidate, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if (!gw_ends_at_horizon(candidate[k].model))
            return &candidate[k];
    return candidate;
}

static gw_status write_scenario(const gw_dataset *dataset, const gw_scene *scene, gw_error *err)
{
    FILE *file = NULL;
    GW_TRY(gw_folder_add(dataset->study->folder, "scenario.yaml", &file, err));
    (void)fputs("# The people of a recording, in the order of their ids.\n", file);
    gw_scene_write(scene, file);
    return GW_OK;
}

/* If the people make no valid scene, the recording can still be measured, so that is a warning. */
static gw_status save_scenario(const gw_dataset *dataset, const gw_candidate *candidate,
                               gw_error *err)
{
    const gw_recorded_scene_spec spec = {.model = candidate->model,
                                         .params = candidate->params,
                                         .sections = dataset->options.sections,
                                         .start = GW_REPLAY};
    gw_scene scene = {0};
    gw_error cause;
    double first_frame = 0;
    gw_status status = gw_recorded_scene_build(dataset->trial, &spec, &scene, &first_frame, &cause);
    if (status == GW_OK) {
        status = write_scenario(dataset, &scene, err);
    } else if (status == GW_ERR_INPUT) {
        gw_report_warn(dataset->study->report, GW_NOWHERE, "scenario.yaml is not written: %s",
                       cause.message);
        status = GW_OK;
    } else {
        status = gw_error_pass(err, &cause);
    }
    gw_scene_free(&scene);
    return status;
}

static void warn_of_unused_sections(const gw_dataset *dataset, const gw_candidate *candidate,
                                    size_t count)
{
    const gw_node *sections = dataset->options.sections;
    for (size_t i = 0; i < sections->count; i++) {
        const gw_model *model = gw_model_find(gw_models, sections->key[i]->text);
        if (!model)
            continue;
        bool is_scored = model->is_baseline;
        for (size_t k = 0; k < count; k++)
            is_scored = is_scored || gw_same_model(candidate[k].model, model);
        if (!is_scored)
            gw_report_warn(dataset->study->report, GW_NOWHERE,
                           "%s has parameters set, but is not scored; add it to --models",
                           model->name);
    }
}

static gw_status score(gw_dataset *dataset, gw_error *err)
{
    gw_study *study = dataset->study;
    gw_candidate *candidate = NULL;
    size_t count = 0;
    GW_TRY(gw_candidates_choose(&dataset->arena, dataset->options.models, dataset->options.sections,
                                &candidate, &count, err));
    study->report->outcome = GW_MEASURED;
    warn_of_unused_sections(dataset, candidate, count);
    const char *cluster_name = NULL;
    const size_t clusters = gw_dataset_clusters(dataset, &cluster_name);
    if (clusters < GW_ENOUGH_CLUSTERS)
        gw_report_warn(study->report, GW_NOWHERE,
                       "so few %s (%zu) make the intervals rough at best", cluster_name, clusters);
    if (study->folder)
        GW_TRY(save_scenario(dataset, candidate_for_scenario(candidate, count), err));
    return gw_scoreboard_run(dataset, candidate, count, true, err);
}

static const gw_dataset_study study_type = {
    .command = "score",
    .other_command = "calibrate",
    .other_settings =
        (const char *const[]){"model", "fit", "objective", "optimiser", "budget", "folds",
                              "hold-out", "hold_out", "start-state", "start_state", "robust",
                              "step", "population", "time-budget", "time_budget", NULL},
    .files = (const char *const[]){"results.csv", NULL},
    .trial_files = (const char *const[]){"trials.csv", "trial_results.csv", NULL},
    .keeps_params_files = true,
    .run = score};

gw_status gw_score_trials(const gw_trials *trials, const char *const *settings,
                          const gw_options *options, gw_result **out, gw_error *err)
{
    return gw_dataset_study_run(&study_type, trials, settings, options, out, err);
}

gw_status gw_score(const gw_tracks *tracks, const char *const *settings, const gw_options *options,
                   gw_result **out, gw_error *err)
{
    return gw_dataset_study_run_tracks(&study_type, tracks, settings, options, out, err);
}
