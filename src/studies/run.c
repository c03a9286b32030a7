#include "core/cpu.h"
#include "plot/run_plot.h"
#include "studies/models.h"
#include "studies/shipped.h"
#include "studies/study.h"

#include <math.h>

static json_t *point_json(gw_point point)
{
    return json_pack("[ff]", point.x, point.y);
}

static json_t *walkers_json(const gw_scene *scene, const gw_tally *tally, gw_report *report)
{
    json_t *list = json_array();
    for (size_t i = 0; i < scene->walker_count; i++) {
        const gw_walker *walker = &scene->walker[i];
        const gw_walker_tally own =
            i < tally->walker_count ? tally->walker[i] : (gw_walker_tally){0};
        json_t *entry = json_pack(
            "{sIsosososfsbsbsf}", "id", (json_int_t)i + 1, "start", point_json(walker->start),
            "goal", walker->has_goal ? point_json(walker->goal) : json_null(), "end",
            own.last_frame ? point_json(own.last) : json_null(), "radius", walker->radius,
            "reactive", walker->reactive, "arrived", own.arrived, "path_length", own.path_length);
        if (json_array_size(report->walkers) > 0)
            report->out_of_memory |=
                json_object_update(entry, json_array_get(report->walkers, i)) != 0;
        gw_report_append(report, list, entry);
    }
    return list;
}

static json_t *metrics_json(const gw_scene *scene, const gw_tally *tally)
{
    const gw_approach closest = tally->closest;
    const bool met = isfinite(closest.distance);
    size_t arrived = 0;
    double path_length = 0;
    for (size_t i = 0; i < tally->walker_count; i++) {
        arrived += tally->walker[i].arrived;
        path_length += tally->walker[i].path_length;
    }
    return json_pack(
        "{sIsIsosososIsIsfsf}", "walkers", (json_int_t)scene->walker_count, "arrived",
        (json_int_t)arrived, "min_distance", gw_json_number(closest.distance), "min_distance_time",
        gw_json_number(met ? closest.time : NAN), "min_distance_walkers",
        met ? json_pack("[II]", (json_int_t)closest.id[0], (json_int_t)closest.id[1]) : json_null(),
        "contacts", (json_int_t)tally->contacts, "wall_crossings",
        (json_int_t)tally->wall_crossings, "mean_path_length",
        path_length / (double)scene->walker_count, "duration", tally->time);
}

static gw_status run_scene(gw_study *study, const char *name, const gw_scene *scene,
                           gw_recorder *recorder, gw_error *err)
{
    gw_report *report = study->report;
    GW_TRY(gw_study_open_folder(study, scene->model->files, err));
    GW_TRY(gw_recorder_init(recorder, scene->model->columns, &scene->domain.walkable, study->folder,
                            err));
    if (study->folder) {
        FILE *file = NULL;
        GW_TRY(gw_folder_add(study->folder, "scenario.yaml", &file, err));
        gw_scene_write(scene, file);
    }
    /* A game's frames may be too few to draw its paths from. */
    recorder->keeps_observed =
        study->folder && study->options.plots && scene->model->frame_interval == 0;
    const gw_job job = {scene,  scene->params,   recorder,
                        report, &study->monitor, study->options.threads};
    const double began = gw_clock();
    GW_TRY(scene->model->run(&job, err));
    const double seconds = gw_clock() - began - recorder->seconds;

    GW_TRY(gw_study_start_summary(study, err));
    json_t *summary = study->result->summary;
    gw_report_set(report, summary, "scenario", json_string(name));
    gw_report_set(report, summary, "model", json_string(scene->model->name));
    gw_report_set(report, summary, "walkers", walkers_json(scene, &recorder->tally, report));
    gw_report_set(report, summary, "metrics", metrics_json(scene, &recorder->tally));
    if (study->folder && study->options.plots)
        GW_TRY(gw_plot_run(name, scene, recorder, report, study->folder, err));
    GW_TRY(gw_study_commit(study, seconds, err));
    study->result->tracks = recorder->tracks;
    recorder->tracks = (gw_table){0};
    return GW_OK;
}

gw_status gw_run(const gw_scenario *scenario, const gw_run_options *options, gw_result **out,
                 gw_error *err)
{
    gw_study study;
    gw_scene scene = {0};
    gw_recorder recorder = {0};
    gw_status status = gw_study_begin(&study, options, err);
    if (status == GW_OK)
        status = gw_scene_read(scenario->source.root, gw_models, &scene, study.report, err);
    if (status == GW_OK)
        status = run_scene(&study, scenario->source.name, &scene, &recorder, err);
    gw_recorder_free(&recorder);
    gw_scene_free(&scene);
    return gw_study_end(&study, status, out);
}
