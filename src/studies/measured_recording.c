/* Measures a recording for its picture, and draws it into a file or a folder (gw_tracks_plot). */
#include "studies/measured_recording.h"

#include "io/kept.h"
#include "io/output.h"
#include "plot/replay/replay.h"

#include <strings.h>

gw_status gw_measured_recording_init(gw_measured_recording *measured, const gw_recording *tracks,
                                     const char *title, gw_run_view *view, gw_error *err)
{
    gw_metrics_options options = {0};
    gw_params_defaults(gw_metrics_params, &options);
    gw_report_init(&measured->report);
    measured->report.outcome = GW_MEASURED;
    gw_report_count(&measured->report, measured->report.blocks, "walkers", tracks->people);
    GW_TRY(gw_analysis_init(&measured->analysis, tracks, &options, &measured->report, err));
    GW_TRY(gw_measure_people(&measured->analysis, err));
    GW_TRY(gw_measure_pair(&measured->analysis, err));
    if (measured->report.out_of_memory)
        return GW_NO_MEMORY(err);
    return view ? gw_recording_view(&measured->recorded_run, view, title, &measured->analysis, err)
                : GW_OK;
}

void gw_measured_recording_free(gw_measured_recording *measured)
{
    gw_recorded_run_free(&measured->recorded_run);
    gw_arena_free(&measured->analysis.arena);
    gw_report_free(&measured->report);
}

static gw_status plot_in_folder(const gw_tracks *tracks, const gw_run_view *view, gw_study *study,
                                gw_error *err)
{
    GW_TRY(gw_study_open_folder(study, NULL, err));
    if (tracks->path)
        GW_TRY(gw_folder_protect_input(study->folder, tracks->path, err));
    study->report->outcome = GW_MEASURED;
    GW_TRY(gw_study_start_summary(study, err));
    const gw_figure figure = gw_run_figure(view);
    GW_TRY(gw_figure_write(&figure, study->folder, "plot", err));
    GW_TRY(gw_replay_add(view, 1, study->folder, err));
    GW_TRY(gw_study_commit(study, 0, err));
    return gw_pass_on_kept(tracks->notes.report.warnings, study->report->warnings)
               ? GW_OK
               : GW_NO_MEMORY(err);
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

/* The extension chooses the format. A path without that of a picture is taken for a folder. */
static gw_status plot(const gw_tracks *tracks, const gw_run_view *view, const char *path,
                      gw_error *err)
{
    const gw_figure figure = gw_run_figure(view);
    const char *extension = gw_extension_of(path);
    if (strcasecmp(extension, "png") == 0 || strcasecmp(extension, "svg") == 0)
        return gw_figure_save(&figure, path, tracks->notes.report.warnings, err);
    if (strcasecmp(extension, "html") == 0)
        return save_replay(view, path, tracks->notes.report.warnings, err);
    if (strcasecmp(extension, "pdf") == 0 || strncasecmp(extension, "jp", 2) == 0 ||
        strcasecmp(extension, "eps") == 0)
        return GW_BAD_INPUT(err, ((gw_place){path, 0}),
                            "giveway cannot draw a .%s file; choose .png, .svg or .html",
                            extension);
    gw_study study;
    gw_result *result = NULL;
    gw_options options;
    gw_options_init(&options, sizeof options);
    options.folder = path;
    gw_status status = gw_study_begin(&study, "plot", &options, err);
    if (status == GW_OK)
        status = plot_in_folder(tracks, view, &study, err);
    status = gw_study_end(&study, status, &result);
    gw_result_destroy(result);
    return status;
}

gw_status gw_tracks_plot(const gw_tracks *tracks, const char *path, gw_error *err)
{
    gw_measured_recording measured = {0};
    gw_run_view view = {0};
    gw_status status =
        gw_measured_recording_init(&measured, &tracks->recording, tracks->name, &view, err);
    if (status == GW_OK)
        status = plot(tracks, &view, path, err);
    gw_run_view_free(&view);
    gw_measured_recording_free(&measured);
    return status;
}
