/* gw_tracks_draw and gw_tracks_plot: the pictures and the animation of trajectories. */
#include "io/kept.h"
#include "io/path.h"
#include "plot/animation/destination.h"
#include "plot/replay/replay.h"
#include "studies/animator.h"
#include "studies/measured_recording.h"
#include "studies/run_folder.h"

#include <strings.h>

typedef struct drawing {
    gw_study study;
    const gw_tracks *tracks;
    gw_animator *animator;
    gw_run_folder run;
    gw_measured_recording measured;
    gw_run_view view;
} drawing;

static bool has_extension(const char *path, const char *const *extensions)
{
    for (; *extensions; extensions++)
        if (strcasecmp(gw_extension_of(path), *extensions) == 0)
            return true;
    return false;
}

/* A path without the extension of a picture is taken for a folder. *file is NULL then. */
static gw_status open_pictures(drawing *work, const char **file, gw_error *err)
{
    static const char *const drawn[] = {"png", "svg", "pdf", "html", NULL};
    static const char *const others[] = {"jpg", "jpeg", "jp2", "eps",  "tif", "tiff", "webp",
                                         "avi", "mov",  "mkv", "webm", "gif", "mp4",  NULL};
    gw_study *study = &work->study;
    const char *path = study->options.folder;
    *file = path && has_extension(path, drawn) ? path : NULL;
    if (!path || *file)
        return GW_OK;
    if (has_extension(path, others))
        return GW_BAD_INPUT(err, ((gw_place){path, 0}),
                            "giveway cannot draw a .%s file; choose .png, .svg, .pdf or .html, or "
                            "an animation as .gif or .mp4",
                            gw_extension_of(path));
    GW_TRY(gw_study_open_folder(study, NULL, err));
    return work->tracks->path ? gw_folder_protect_input(study->folder, work->tracks->path, err)
                              : GW_OK;
}

static gw_status save_replay(const gw_run_view *view, const char *path, json_t *warnings,
                             gw_error *err)
{
    gw_output output;
    gw_status status = gw_output_begin(&output, path, warnings, err);
    if (status == GW_OK)
        status = gw_replay_write(view, 1, output.stream, err);
    return gw_output_end(&output, status, err);
}

static gw_status draw_pictures(const drawing *work, const char *file, gw_error *err)
{
    const gw_study *study = &work->study;
    const gw_figure figure = gw_run_figure(&work->view);
    if (file && has_extension(file, (const char *const[]){"html", NULL}))
        return save_replay(&work->view, file, study->report->warnings, err);
    if (file)
        return gw_figure_save(&figure, file, study->report->warnings, err);
    if (!study->folder)
        return GW_OK;
    GW_TRY(gw_figure_write(&figure, study->folder, "plot", err));
    return gw_replay_add(&work->view, 1, study->folder, err);
}

static gw_status draw(drawing *work, gw_error *err)
{
    gw_study *study = &work->study;
    const gw_recording *recording = &work->tracks->recording;
    const char *file = NULL;
    GW_TRY(gw_animator_create(study, &work->animator, err));
    GW_TRY(open_pictures(work, &file, err));
    gw_run_folder_open(&work->run, work->tracks);
    GW_TRY(gw_measured_recording_init(&work->measured, recording,
                                      work->run.model ? work->run.scenario : work->tracks->name,
                                      &work->view, err));
    work->view.model_name = work->run.model;
    study->report->outcome = GW_MEASURED;
    GW_TRY(gw_study_start_summary(study, err));
    GW_TRY(draw_pictures(work, file, err));
    gw_panel_content content = {
        .view = &work->view,
        .source = {.tracks = recording, .origin = gw_time_of(recording, recording->first_frame)}};
    if (work->animator)
        GW_TRY(gw_run_folder_furnish(&work->run, &content, study->report, err));
    return gw_animator_commit(work->animator, study, &content, 1, 0, err);
}

gw_status gw_tracks_draw(const gw_tracks *tracks, const gw_options *options, gw_result **out,
                         gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_REQUIRE(tracks, "the tracks", err);
    drawing work = {.tracks = tracks};
    gw_status status = gw_study_begin(&work.study, "plot", options, err);
    if (status == GW_OK)
        status = draw(&work, err);
    gw_animator_destroy(work.animator);
    gw_run_view_free(&work.view);
    gw_measured_recording_free(&work.measured);
    gw_run_folder_free(&work.run);
    return gw_study_end(&work.study, status, out);
}

gw_status gw_tracks_plot(const gw_tracks *tracks, const char *path, gw_error *err)
{
    const char *const animation[] = {"file", path, NULL};
    gw_options options;
    gw_options_init(&options, sizeof options);
    if (gw_names_animation(path))
        options.animation = animation;
    else
        options.folder = path;
    gw_result *result = NULL;
    GW_TRY(gw_tracks_draw(tracks, &options, &result, err));
    const bool is_passed_on =
        gw_pass_on_kept(tracks->notes.report.warnings, result->report.warnings);
    gw_result_destroy(result);
    return is_passed_on ? GW_OK : GW_NO_MEMORY(err);
}
