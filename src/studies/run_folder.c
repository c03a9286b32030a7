/* Reads summary.json, scenario.yaml and the arrays of densities from a run's folder. */
#include "studies/run_folder.h"

#include "io/array_read.h"
#include "studies/models.h"

static bool lists(const gw_run_folder *run, const char *name)
{
    const json_t *files = json_object_get(run->summary, "files");
    for (size_t k = 0; k < json_array_size(files); k++) {
        const char *listed = json_string_value(json_array_get(files, k));
        if (listed && strcmp(listed, name) == 0)
            return true;
    }
    return false;
}

void gw_run_folder_open(gw_run_folder *run, const gw_tracks *tracks)
{
    if (!tracks->path)
        return;
    const char *slash = strrchr(tracks->path, '/');
    const char *name = slash ? slash + 1 : tracks->path;
    if (strncmp(name, "trajectories.", strlen("trajectories.")) != 0)
        return;
    char path[PATH_MAX];
    gw_format(run->path, sizeof run->path, "%.*s", (int)(name - tracks->path), tracks->path);
    gw_format(path, sizeof path, "%ssummary.json", run->path);
    run->summary = json_load_file(path, 0, NULL);
    const char *scenario = json_string_value(json_object_get(run->summary, "scenario"));
    const char *model = json_string_value(json_object_get(run->summary, "model"));
    if (scenario && model && lists(run, name)) {
        run->scenario = scenario;
        run->model = model;
    }
}

void gw_run_folder_free(gw_run_folder *run)
{
    gw_scene_free(&run->scene);
    gw_arena_free(&run->source.arena);
    json_decref(run->summary);
}

/* The scenario's warnings were given when it ran. */
static gw_status read_scene(gw_run_folder *run, const gw_recording *tracks, gw_error *err)
{
    char path[PATH_MAX];
    gw_format(path, sizeof path, "%sscenario.yaml", run->path);
    GW_TRY(gw_source_load(&run->source, path, gw_shipped_scenarios, "scenario", err));
    gw_report ignored;
    gw_report_init(&ignored);
    const gw_status status = gw_scene_read(run->source.root, gw_models, &run->scene, &ignored, err);
    gw_report_free(&ignored);
    GW_TRY(status);
    for (size_t person = 0; person < tracks->people; person++)
        if (tracks->table.word[GW_ID] || gw_id_of(tracks, person) < 1 ||
            gw_id_of(tracks, person) > (double)run->scene.walker_count)
            return GW_BAD_INPUT(err, GW_NOWHERE, "it has no walker %.40s", tracks->label[person]);
    return GW_OK;
}

static gw_status read_array(gw_run_folder *run, const char *name, const char *suffix,
                            gw_array *array, gw_error *err)
{
    char path[PATH_MAX];
    gw_format(path, sizeof path, "%s%s%s.npy", run->path, name, suffix);
    return gw_array_read_packed(path, &run->source.arena, array, err);
}

static bool is_axis(const gw_array *axis, size_t length, size_t least)
{
    bool rises = axis->shape[0] == length && axis->shape[1] == 0 && length >= least;
    for (size_t k = 0; rises && k < length; k++)
        rises = fabs(axis->value[k]) <= GW_MAX_TRACK_COORDINATE &&
                (k == 0 || axis->value[k] > axis->value[k - 1] || least == 1);
    return rises;
}

static gw_status read_densities(gw_run_folder *run, gw_panel_content *content, gw_error *err)
{
    const bool of_walkers = !lists(run, "crowd_density.npy");
    gw_arena *arena = &run->source.arena;
    if (of_walkers && !lists(run, "densities.npy"))
        return gw_densities_of_deviations(&content->densities, content->source.tracks,
                                          run->scene.walker_count, arena, err);
    const char *axes = of_walkers ? "density" : "crowd_density";
    gw_density_arrays arrays;
    GW_TRY(read_array(run, of_walkers ? "densities" : axes, "", &arrays.values, err));
    GW_TRY(read_array(run, axes, "_t", &arrays.t, err));
    GW_TRY(read_array(run, axes, "_y", &arrays.y, err));
    GW_TRY(read_array(run, axes, "_x", &arrays.x, err));
    const size_t *shape = arrays.values.shape;
    if (!is_axis(&arrays.t, shape[1], 1) || !is_axis(&arrays.y, shape[2], 2) ||
        !is_axis(&arrays.x, shape[3], 2) || shape[0] > run->scene.walker_count)
        return GW_BAD_INPUT(err, GW_NOWHERE, "their arrays do not fit together");
    return gw_densities_of_arrays(&content->densities, &arrays, of_walkers, arena, err);
}

static gw_status warn_unless_fatal(const gw_run_folder *run, const gw_error *cause,
                                   const char *what, gw_report *report, gw_error *err)
{
    if (cause->code == GW_ERR_MEMORY)
        return gw_error_pass(err, cause);
    gw_report_warn(report, (gw_place){*run->path ? run->path : ".", 0},
                   "the animation does without %s: %s", what, cause->message);
    return GW_OK;
}

gw_status gw_run_folder_furnish(gw_run_folder *run, gw_panel_content *content, gw_report *report,
                                gw_error *err)
{
    const gw_recording *tracks = content->source.tracks;
    gw_error cause;
    if (!run->model)
        return GW_OK;
    if (read_scene(run, tracks, &cause) != GW_OK)
        return warn_unless_fatal(run, &cause, "scenario.yaml", report, err);
    gw_run_view *view = &run->view;
    *view = *content->view;
    view->scene = &run->scene;
    view->label = NULL;
    view->crowd = gw_is_drawn_as_crowd(&run->scene);
    view->duration = gw_time_of(tracks, tracks->last_frame);
    view->range = gw_run_view_range(view);
    *content = (gw_panel_content){.view = view, .source = {.tracks = tracks, .by_id = true}};
    return read_densities(run, content, &cause) == GW_OK
               ? GW_OK
               : warn_unless_fatal(run, &cause, "the densities", report, err);
}
