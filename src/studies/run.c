/* One model on one scenario: it reads the scene, opens the outputs, runs the
 * model, and adds the measures and the pictures. */
#include "studies/run.h"

#include "core/cpu.h"
#include "plot/equilibria_plot.h"
#include "plot/evacuation_plot.h"
#include "plot/feedback_plot.h"
#include "plot/half_planes.h"
#include "plot/replay/replay.h"
#include "studies/evacuation.h"
#include "studies/idle_settings.h"
#include "studies/measures.h"
#include "tracks/frame_spool.h"

gw_status gw_model_run_begin(gw_model_run *run, const gw_node *root, const gw_model *const *models,
                             const gw_options *options, gw_error *err)
{
    *run = (gw_model_run){0};
    GW_TRY(gw_study_begin(&run->study, "run", options, err));
    return gw_scene_read(root, models, &run->scene, run->study.report, err);
}

gw_status gw_model_run_animate(gw_model_run *run, gw_error *err)
{
    GW_TRY(gw_animator_create(&run->study, &run->animator, err));
    run->is_animated = run->animator != NULL;
    return GW_OK;
}

static bool has_pictures(const gw_model_run *run)
{
    return run->study.folder && run->study.options.plots;
}

/* A file in the way is found before the game is solved. */
static gw_status prepare_for_equilibria(const gw_model_run *run, gw_error *err)
{
    const gw_study *study = &run->study;
    if (!gw_is_game(run->scene.model)) {
        gw_report_warn(study->report, GW_NOWHERE,
                       "%s is no game, so it has no equilibria to write or draw",
                       run->scene.model->name);
        return GW_OK;
    }
    if (!run->scene.model->game_type) {
        gw_report_warn(study->report, GW_NOWHERE,
                       "%s finds one equilibrium, so it has no others to write or draw",
                       run->scene.model->name);
        return GW_OK;
    }
    if (study->folder && study->options.plots) {
        GW_TRY(gw_folder_check_name(study->folder, "equilibria.png", err));
        GW_TRY(gw_folder_check_name(study->folder, "equilibria.svg", err));
    }
    return study->folder ? gw_folder_check_name(study->folder, "equilibria.csv", err) : GW_OK;
}

static gw_status open_outputs(gw_model_run *run, gw_error *err)
{
    gw_study *study = &run->study;
    const gw_scene *scene = &run->scene;
    GW_TRY(gw_study_open_folder(study, scene->model->files, err));
    if (study->options.equilibrium_panels > 0)
        GW_TRY(prepare_for_equilibria(run, err));
    GW_TRY(gw_recorder_init(&run->recorder, scene->model->columns, scene->walker_count,
                            &scene->domain.walkable, study->folder, err));
    run->recorder.discards = study->options.discard_tracks;
    run->recorder.threads = study->options.threads;
    if (has_pictures(run))
        GW_TRY(gw_folder_check_name(study->folder, "replay.html", err));
    /* An animation takes a game's densities from the replay buffer. */
    if (has_pictures(run) || (run->is_animated && gw_is_game(scene->model)))
        gw_replay_buffer_start(&run->recorder.replay, scene->walker_count);
    if (run->is_animated)
        GW_TRY(gw_spool_open(&run->recorder.spool, err));
    if (study->folder) {
        FILE *file = NULL;
        GW_TRY(gw_folder_check_name(study->folder, "walkers.csv", err));
        GW_TRY(gw_folder_check_name(study->folder, "encounter.csv", err));
        GW_TRY(gw_evacuation_check_files(study, scene, err));
        GW_TRY(gw_folder_add(study->folder, "scenario.yaml", &file, err));
        gw_scene_write(scene, file);
        if (study->options.formats)
            GW_TRY(gw_recorder_add_formats(&run->recorder, study->options.formats,
                                           1 / scene->frame_interval, err));
    }
    return gw_measures_prepare(scene, &run->recorder, err);
}

static gw_status add_pictures(gw_model_run *run, const char *name, gw_error *err)
{
    const gw_study *study = &run->study;
    const gw_figure figure = gw_run_figure(&run->view);
    GW_TRY(gw_figure_write(&figure, study->folder, "plot", err));
    GW_TRY(gw_plot_evacuation(&run->view, 1, study->folder, err));
    GW_TRY(gw_plot_half_planes(name, study->report, study->folder, err));
    GW_TRY(gw_plot_feedback(name, study->report, study->folder, err));
    GW_TRY(gw_plot_equilibria(&run->view, study->options.equilibrium_panels, study->folder, err));
    return gw_replay_add(&run->view, 1, study->folder, err);
}

gw_status gw_model_run_open(gw_model_run *run, gw_job *job, gw_error *err)
{
    *job = (gw_job){.scene = &run->scene,
                    .params = run->scene.params,
                    .recorder = &run->recorder,
                    .report = run->study.report,
                    .monitor = &run->study.monitor,
                    .threads = run->study.options.threads,
                    .equilibrium_panels = run->study.options.equilibrium_panels,
                    .game_options = run->game_options};
    return open_outputs(run, err);
}

/* The result outlives the scene, so it gets a copy of the walls. */
static gw_status keep_walls_and_rate(gw_model_run *run, gw_error *err)
{
    gw_result *result = run->study.result;
    gw_arena *arena = &result->report.arena;
    result->walkable = GW_NEW(arena, gw_region, 1);
    if (!result->walkable)
        return GW_NO_MEMORY(err);
    result->fps = 1 / run->scene.frame_interval;
    return gw_region_copy(arena, &run->scene.domain.walkable, result->walkable, err);
}

gw_status gw_model_run_close(gw_model_run *run, const char *name, double model_seconds,
                             gw_error *err)
{
    gw_study *study = &run->study;
    const gw_scene *scene = &run->scene;
    gw_recorder *recorder = &run->recorder;
    gw_report *report = study->report;
    const double seconds = model_seconds - recorder->seconds;
    study->write_seconds = recorder->seconds;
    GW_TRY(gw_recorder_end(recorder, err));

    GW_TRY(gw_study_start_summary(study, err));
    gw_report_set(report, study->result->summary, "scenario", json_string(name));
    gw_report_set(report, study->result->summary, "model", json_string(scene->model->name));
    GW_TRY(gw_measures_report(study, scene, recorder, err));
    if (has_pictures(run) || run->animator)
        GW_TRY(gw_run_view_init(&run->view, name, scene, recorder, report, err));
    if (has_pictures(run))
        GW_TRY(add_pictures(run, name, err));
    if (!recorder->discards)
        GW_TRY(keep_walls_and_rate(run, err));
    GW_TRY(gw_animator_commit_views(run->animator, study, &run->view, 1, seconds, err));
    if (!recorder->discards) {
        study->result->tracks = recorder->tracks;
        recorder->tracks = (gw_table){0};
    }
    return GW_OK;
}

gw_status gw_model_run_execute(gw_model_run *run, const char *name, gw_error *err)
{
    gw_job job;
    GW_TRY(gw_model_run_open(run, &job, err));
    const double began = gw_clock();
    GW_TRY(run->scene.model->run(&job, err));
    return gw_model_run_close(run, name, gw_clock() - began, err);
}

gw_status gw_model_run_end(gw_model_run *run, gw_status status, gw_result **out)
{
    gw_animator_destroy(run->animator);
    gw_run_view_free(&run->view);
    gw_recorder_free(&run->recorder);
    gw_scene_free(&run->scene);
    return gw_study_end(&run->study, status, out);
}

void gw_model_run_warn_of_idle_settings(const gw_model_run *run)
{
    const gw_scene *scene = &run->scene;
    gw_warn_of_idle_settings(scene->root, scene->models,
                             (gw_running_models){&scene->model, 1, NULL}, run->study.report);
}
