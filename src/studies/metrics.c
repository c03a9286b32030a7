/* The study behind `giveway metrics`: reads its settings, runs each metric on the trajectories,
 * and writes the tables, the summary and the figure. */
#include "tracks/metrics/metrics.h"
#include "core/cpu.h"
#include "plot/metrics_plot.h"
#include "studies/metrics_sites.h"
#include "studies/metrics_times.h"
#include "studies/tracks.h"

#include <string.h>

static gw_status read_pair(const gw_recording *tracks, const char *text, size_t pair[2],
                           gw_error *err)
{
    const size_t length = strcspn(text, ",");
    const char *second = text[length] == ',' ? text + length + 1 : text + length;
    for (size_t person = 0; person < tracks->people; person++) {
        const char *id = tracks->label[person];
        if (strlen(id) == length && strncmp(id, text, length) == 0)
            pair[0] = person + 1;
        if (strcmp(id, second + strspn(second, " ")) == 0)
            pair[1] = person + 1;
    }
    return pair[0] && pair[1] && pair[0] != pair[1]
               ? GW_OK
               : GW_BAD_INPUT(err, GW_NOWHERE,
                              "pair = %.100s does not name two people; give two ids, which run "
                              "from %s to %s, as A,B",
                              text, tracks->label[0], tracks->label[tracks->people - 1]);
}

/* Describes the tracks in the summary. If only a part is measured, its counts replace those of
 * the whole. */
static void describe(const gw_tracks *tracks, const gw_recording *measured, gw_report *report)
{
    report->out_of_memory |= json_object_update(report->blocks, tracks->notes.summary) != 0;
    (void)json_object_del(report->blocks, "warnings");
    gw_report_count(report, report->blocks, "walkers", measured->people);
    gw_report_count(report, report->blocks, "rows", measured->table.rows);
    gw_report_set(report, report->blocks, "first_frame",
                  json_integer((json_int_t)measured->first_frame));
    gw_report_set(report, report->blocks, "last_frame",
                  json_integer((json_int_t)measured->last_frame));
}

static gw_status refuse_second_period(const char *const *settings, gw_arena *arena, gw_error *err)
{
    static const char *const ends[] = {"from", "to"};
    for (size_t k = 0; k < GW_COUNT(ends); k++) {
        const char **values = NULL;
        size_t count = 0;
        GW_TRY(gw_settings_collect(settings, ends[k], arena, &values, &count, err));
        if (count > 1)
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "--%s is given twice; keep one, or measure several periods with "
                                "--window FROM:TO",
                                ends[k]);
    }
    return GW_OK;
}

/* Sets *measured to the tracks' recording, or to `part` if the settings choose a period. */
static gw_status read_settings(const gw_tracks *tracks, const char *const *settings,
                               gw_metrics_options *options, gw_recording *part,
                               const gw_recording **measured, gw_report *report, gw_error *err)
{
    static const char *const names[] = {"pair", "area", "line", "window", NULL};
    const char *const *repeatable = names + 1;
    const char *text[GW_COUNT(names)];
    GW_TRY(gw_settings_read_repeated(settings, (gw_keys){names, gw_metrics_params}, repeatable,
                                     options, text, err));
    GW_TRY(refuse_second_period(settings, &report->arena, err));
    GW_TRY(gw_read_sites(settings, &report->arena, options, err));
    const bool is_cut = !isnan(options->from) || !isnan(options->to);
    if (is_cut)
        GW_TRY(gw_cut_to_period(&tracks->recording, options, part, report, err));
    *measured = is_cut ? part : &tracks->recording;
    GW_TRY(gw_read_windows(*measured, settings, options, report, err));
    return text[0] ? read_pair(*measured, text[0], options->pair, err) : GW_OK;
}

/* Makes the table "rows". With discard_tracks it is streamed to its file, and not kept in
 * memory. */
static gw_status add_rows(const gw_study *study, const gw_analysis *analysis, gw_error *err)
{
    static const char *const columns[] = {
        "id", "frame", "t", "x", "y", "speed", "nearest_distance", "voronoi_area", NULL};
    const gw_recording *tracks = analysis->tracks;
    gw_table layout = {.word = {tracks->table.word[GW_ID]}};
    gw_table *table = &layout;
    FILE *file = NULL;
    if (study->options.discard_tracks) {
        gw_table_add_columns(table, columns);
        GW_TRY(gw_folder_add(study->folder, "rows.csv", &file, err));
        gw_table_write_header(table, file);
    } else {
        GW_TRY(gw_add_table_with_ids(analysis, "rows", columns, &table, err));
    }
    for (size_t k = 0; k < tracks->table.rows; k++) {
        const gw_point at = gw_position_in(tracks, k);
        const double row[] = {tracks->table.value[GW_ID][k],
                              gw_frame_in(tracks, k),
                              gw_time_of(tracks, gw_frame_in(tracks, k)),
                              at.x,
                              at.y,
                              analysis->speed[k],
                              analysis->nearest[k],
                              analysis->voronoi_area[k]};
        if (file)
            gw_table_write_row(table, row, file);
        else
            GW_TRY(gw_table_append(table, row, err));
    }
    return GW_OK;
}

/* What follows the frames, unless they were interrupted. */
static gw_status measure_rest(gw_study *study, gw_analysis *analysis, bool in_detail, gw_error *err)
{
    if (analysis->options.area_count > 0)
        GW_TRY(gw_measure_edie(analysis, err));
    if (analysis->options.window_count > 0)
        GW_TRY(gw_measure_windows(analysis, err));
    GW_TRY(gw_measure_people(analysis, err));
    GW_TRY(gw_measure_pair(analysis, err));
    if (in_detail)
        GW_TRY(gw_measure_maps(analysis, err));
    return analysis->options.peak_density
               ? gw_measure_peak(analysis, study->options.threads, &study->monitor, err)
               : GW_OK;
}

static gw_status measure(gw_study *study, gw_analysis *analysis, gw_recording *part,
                         const gw_tracks *tracks, const char *const *settings, gw_error *err)
{
    gw_metrics_options options = {0};
    const gw_recording *measured = NULL;
    gw_tracks_pass_warnings(tracks, study->report);
    GW_TRY(read_settings(tracks, settings, &options, part, &measured, study->report, err));
    GW_TRY(gw_study_open_folder(
        study, (const char *const[]){"frames.csv", "people.csv", "rows.csv", NULL}, err));
    if (study->folder && tracks->path)
        GW_TRY(gw_folder_protect_input(study->folder, tracks->path, err));
    const bool in_detail = study->folder || !study->options.discard_tracks;
    const double began = gw_clock();
    study->report->outcome = GW_MEASURED;
    describe(tracks, measured, study->report);
    GW_TRY(gw_analysis_init(analysis, measured, &options, study->report, err));
    if (in_detail)
        GW_TRY(gw_analysis_keep_rows(analysis, err));
    gw_list_sites(analysis);
    if (options.line_count > 0)
        GW_TRY(gw_measure_lines(analysis, err));
    GW_TRY(gw_measure_frames(analysis, study->options.threads, &study->monitor, err));
    const bool has_frames = !study->monitor.stopped;
    GW_TRY(has_frames ? measure_rest(study, analysis, in_detail, err)
                      : gw_measure_people(analysis, err));
    const double seconds = gw_clock() - began;
    if (has_frames && in_detail)
        GW_TRY(add_rows(study, analysis, err));
    GW_TRY(gw_study_start_summary(study, err));
    if (has_frames && study->folder && study->options.plots)
        GW_TRY(gw_plot_metrics(tracks->name, analysis, study->folder, err));
    return gw_study_commit(study, seconds, err);
}

gw_status gw_metrics(const gw_tracks *tracks, const char *const *settings,
                     const gw_options *options, gw_result **out, gw_error *err)
{
    gw_study study;
    gw_analysis analysis = {0};
    gw_recording part = {0};
    gw_status status = gw_study_begin(&study, "metrics", options, err);
    if (status == GW_OK)
        status = measure(&study, &analysis, &part, tracks, settings, err);
    gw_arena_free(&analysis.arena);
    gw_recording_free(&part);
    return gw_study_end(&study, status, out);
}
