/* A trial, which is one model on one scenario: it reads the scene, opens the outputs, runs the
 * model, and adds the measures and the pictures. */
#include "studies/run.h"

#include "core/cpu.h"
#include "plot/equilibria_plot.h"
#include "plot/evacuation_plot.h"
#include "plot/feedback_plot.h"
#include "plot/half_planes.h"
#include "plot/replay/replay.h"
#include "studies/evacuation.h"
#include "studies/measures.h"
#include "studies/params_file.h"
#include "tracks/frame_spool.h"

gw_status gw_trial_begin(gw_trial *trial, const gw_node *root, const gw_model *const *models,
                         const gw_options *options, gw_error *err)
{
    *trial = (gw_trial){0};
    GW_TRY(gw_study_begin(&trial->study, "run", options, err));
    return gw_scene_read(root, models, &trial->scene, trial->study.report, err);
}

gw_status gw_trial_animate(gw_trial *trial, gw_error *err)
{
    GW_TRY(gw_animator_create(&trial->study, &trial->animator, err));
    trial->is_animated = trial->animator != NULL;
    return GW_OK;
}

static bool has_pictures(const gw_trial *trial)
{
    return trial->study.folder && trial->study.options.plots;
}

/* A file in the way is found before the game is solved. */
static gw_status prepare_for_equilibria(const gw_trial *trial, gw_error *err)
{
    const gw_study *study = &trial->study;
    if (!gw_is_game(trial->scene.model)) {
        gw_report_warn(study->report, GW_NOWHERE,
                       "%s is no game, so it has no equilibria to write or draw",
                       trial->scene.model->name);
        return GW_OK;
    }
    if (!trial->scene.model->game_type) {
        gw_report_warn(study->report, GW_NOWHERE,
                       "%s finds one equilibrium, so it has no others to write or draw",
                       trial->scene.model->name);
        return GW_OK;
    }
    if (study->folder && study->options.plots) {
        GW_TRY(gw_folder_check_name(study->folder, "equilibria.png", err));
        GW_TRY(gw_folder_check_name(study->folder, "equilibria.svg", err));
    }
    return study->folder ? gw_folder_check_name(study->folder, "equilibria.csv", err) : GW_OK;
}

static gw_status open_outputs(gw_trial *trial, gw_error *err)
{
    gw_study *study = &trial->study;
    const gw_scene *scene = &trial->scene;
    GW_TRY(gw_study_open_folder(study, scene->model->files, err));
    if (study->options.equilibrium_panels > 0)
        GW_TRY(prepare_for_equilibria(trial, err));
    GW_TRY(gw_recorder_init(&trial->recorder, scene->model->columns, scene->walker_count,
                            &scene->domain.walkable, study->folder, err));
    trial->recorder.discards = study->options.discard_tracks;
    trial->recorder.threads = study->options.threads;
    if (has_pictures(trial))
        GW_TRY(gw_folder_check_name(study->folder, "replay.html", err));
    /* An animation takes a game's densities from the replay buffer. */
    if (has_pictures(trial) || (trial->is_animated && gw_is_game(scene->model)))
        gw_replay_buffer_start(&trial->recorder.replay, scene->walker_count);
    if (trial->is_animated)
        GW_TRY(gw_spool_open(&trial->recorder.spool, err));
    if (study->folder) {
        FILE *file = NULL;
        GW_TRY(gw_folder_check_name(study->folder, "walkers.csv", err));
        GW_TRY(gw_folder_check_name(study->folder, "encounter.csv", err));
        GW_TRY(gw_evacuation_check_files(study, scene, err));
        GW_TRY(gw_folder_add(study->folder, "scenario.yaml", &file, err));
        gw_scene_write(scene, file);
        if (study->options.formats)
            GW_TRY(gw_recorder_add_formats(&trial->recorder, study->options.formats,
                                           1 / scene->frame_interval, err));
    }
    return gw_measures_prepare(scene, &trial->recorder, err);
}

static gw_status add_pictures(gw_trial *trial, const char *name, gw_error *err)
{
    const gw_study *study = &trial->study;
    const gw_figure figure = gw_run_figure(&trial->view);
    GW_TRY(gw_figure_write(&figure, study->folder, "plot", err));
    GW_TRY(gw_plot_evacuation(&trial->view, 1, study->folder, err));
    GW_TRY(gw_plot_half_planes(name, study->report, study->folder, err));
    GW_TRY(gw_plot_feedback(name, study->report, study->folder, err));
    GW_TRY(gw_plot_equilibria(&trial->view, study->options.equilibrium_panels, study->folder, err));
    return gw_replay_add(&trial->view, 1, study->folder, err);
}

gw_status gw_trial_open(gw_trial *trial, gw_job *job, gw_error *err)
{
    *job = (gw_job){.scene = &trial->scene,
                    .params = trial->scene.params,
                    .recorder = &trial->recorder,
                    .report = trial->study.report,
                    .monitor = &trial->study.monitor,
                    .threads = trial->study.options.threads,
                    .equilibrium_panels = trial->study.options.equilibrium_panels,
                    .game_options = trial->game_options};
    return open_outputs(trial, err);
}

/* The result outlives the scene, so it gets a copy of the walls. */
static gw_status keep_walls_and_rate(gw_trial *trial, gw_error *err)
{
    gw_result *result = trial->study.result;
    gw_arena *arena = &result->report.arena;
    result->walkable = GW_NEW(arena, gw_region, 1);
    if (!result->walkable)
        return GW_NO_MEMORY(err);
    result->fps = 1 / trial->scene.frame_interval;
    return gw_region_copy(arena, &trial->scene.domain.walkable, result->walkable, err);
}

gw_status gw_trial_close(gw_trial *trial, const char *name, double model_seconds, gw_error *err)
{
    gw_study *study = &trial->study;
    const gw_scene *scene = &trial->scene;
    gw_recorder *recorder = &trial->recorder;
    gw_report *report = study->report;
    const double seconds = model_seconds - recorder->seconds;
    study->write_seconds = recorder->seconds;
    GW_TRY(gw_recorder_end(recorder, err));

    GW_TRY(gw_study_start_summary(study, err));
    gw_report_set(report, study->result->summary, "scenario", json_string(name));
    gw_report_set(report, study->result->summary, "model", json_string(scene->model->name));
    GW_TRY(gw_measures_report(study, scene, recorder, err));
    if (has_pictures(trial) || trial->animator)
        GW_TRY(gw_run_view_init(&trial->view, name, scene, recorder, report, err));
    if (has_pictures(trial))
        GW_TRY(add_pictures(trial, name, err));
    if (!recorder->discards)
        GW_TRY(keep_walls_and_rate(trial, err));
    GW_TRY(gw_animator_commit_views(trial->animator, study, &trial->view, 1, seconds, err));
    if (!recorder->discards) {
        study->result->tracks = recorder->tracks;
        recorder->tracks = (gw_table){0};
    }
    return GW_OK;
}

gw_status gw_trial_run(gw_trial *trial, const char *name, gw_error *err)
{
    gw_job job;
    GW_TRY(gw_trial_open(trial, &job, err));
    const double began = gw_clock();
    GW_TRY(trial->scene.model->run(&job, err));
    return gw_trial_close(trial, name, gw_clock() - began, err);
}

gw_status gw_trial_end(gw_trial *trial, gw_status status, gw_result **out)
{
    gw_animator_destroy(trial->animator);
    gw_run_view_free(&trial->view);
    gw_recorder_free(&trial->recorder);
    gw_scene_free(&trial->scene);
    return gw_study_end(&trial->study, status, out);
}

void gw_trial_warn_of_idle_settings(const gw_trial *trial)
{
    for (const gw_model *const *model = trial->scene.models; *model; model++) {
        const gw_node *section = gw_node_get(trial->scene.root, (*model)->name);
        if (!section || gw_same_model(*model, trial->scene.model))
            continue;
        gw_warn_of_idle_params_file(trial->scene.root, (*model)->name, trial->scene.model->name,
                                    trial->study.report);
        /* A key without a line number was set by the caller, and not in a file. */
        for (size_t k = 0; k < section->count; k++) {
            const gw_place place = section->item[k]->place;
            if (place.line == 0)
                gw_report_warn(trial->study.report, place,
                               "this changes nothing, since the model is %s; add --model %s",
                               trial->scene.model->name, (*model)->name);
        }
    }
}
