/* The public calls that load, create, save and destroy trajectories. */
#include "studies/tracks.h"

#include "geometry/region_text.h"
#include "io/path.h"
#include "io/shipped.h"
#include "scene/read_exits.h"
#include "scene/scene.h"
#include "tracks/read/load.h"
#include "tracks/write/save.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct request {
    gw_read_options reading;
    const char *domain;
} request;

gw_status gw_reading_settings(const char *const *settings, bool of_trials, gw_read_options *options,
                              const char **domain, gw_error *err)
{
    const char *const names[] = {GW_READ_TEXT_OPTIONS, "domain", of_trials ? "trial_column" : NULL,
                                 NULL};
    const char **const field[] = {&options->columns,     &options->time_format, &options->scale,
                                  &options->homography,  &options->where,       domain,
                                  &options->trial_column};
    const char *text[GW_COUNT(names)] = {0};
    _Static_assert(GW_COUNT(field) + 1 == GW_COUNT(names), "each name has a field");
    GW_TRY(gw_settings_read(settings, (gw_keys){names, gw_read_params}, options, text, err));
    for (size_t k = 0; k < GW_COUNT(field); k++)
        *field[k] = text[k];
    options->monitor = NULL;
    return GW_OK;
}

static gw_status begin(const char *const *settings, request *asked, gw_tracks **out, gw_error *err)
{
    *out = calloc(1, sizeof **out);
    if (!*out)
        return GW_NO_MEMORY(err);
    gw_report_init(&(*out)->notes.report);
    return gw_reading_settings(settings, false, &asked->reading, &asked->domain, err);
}

static gw_status describe(gw_tracks *tracks, const request *asked, gw_error *err)
{
    gw_recording *recording = &tracks->recording;
    if (asked->domain)
        GW_TRY(gw_option_domain(&recording->arena, asked->domain, &tracks->notes.report,
                                &recording->domain, err));
    recording->domain.place = GW_NOWHERE;
    tracks->notes.summary = json_pack(
        "{sssssIsIsfsfsIsIsO}", "name", tracks->name, "source_format", recording->format, "walkers",
        (json_int_t)recording->people, "rows", (json_int_t)recording->table.rows, "fps",
        recording->fps, "start_time", recording->start_time, "first_frame",
        (json_int_t)recording->first_frame, "last_frame", (json_int_t)recording->last_frame,
        "warnings", tracks->notes.report.warnings);
    tracks->read_warnings = json_copy(tracks->notes.report.warnings);
    if (!tracks->notes.summary || !tracks->read_warnings || tracks->notes.report.out_of_memory)
        return GW_NO_MEMORY(err);
    return GW_OK;
}

static gw_status keep_if_read(gw_status status, const request *asked, gw_tracks **out,
                              gw_error *err)
{
    if (status == GW_OK)
        status = describe(*out, asked, err);
    if (status != GW_OK) {
        gw_tracks_destroy(*out);
        *out = NULL;
    }
    return status;
}

gw_status gw_run_folder_domain(gw_arena *arena, const char *folder, gw_region *walkable,
                               gw_error *err)
{
    char path[PATH_MAX];
    gw_format(path, sizeof path, "%s/scenario.yaml", folder);
    gw_source source = {0};
    gw_domain domain = {0};
    gw_status status = gw_source_load(&source, path, gw_shipped_scenarios, "scenario", err);
    if (status == GW_OK)
        status = gw_domain_read_with_doorways(arena, source.root, &domain, err);
    *walkable = domain.walkable;
    gw_arena_free(&source.arena);
    return status;
}

/* The tracks of a run's folder are named NAME-tracks, so that their default output folder
 * differs from the run's. */
bool gw_tracks_locate(const char *path, char file[PATH_MAX], char name[GW_TRACKS_NAME_SIZE])
{
    struct stat found;
    const bool is_run = stat(path, &found) == 0 && S_ISDIR(found.st_mode);
    gw_format(file, PATH_MAX, "%s", path);
    if (is_run)
        for (size_t end = strlen(file); end > 1 && file[end - 1] == '/'; end--)
            file[end - 1] = '\0';
    gw_stem_of(file, name, GW_TRACKS_NAME_SIZE - sizeof "-tracks");
    if (is_run) {
        gw_append(name, GW_TRACKS_NAME_SIZE, "-tracks");
        gw_append(file, PATH_MAX, "/trajectories.csv");
    }
    return is_run;
}

static gw_status load(gw_tracks *tracks, const char *path, const request *asked, gw_error *err)
{
    char file[PATH_MAX];
    const bool is_run = gw_tracks_locate(path, file, tracks->name);
    tracks->path = gw_arena_text(&tracks->notes.report.arena, file, strlen(file));
    if (!tracks->path)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_recording_load(tracks->path, &asked->reading, &tracks->recording,
                             &tracks->notes.report, err));
    if (!is_run || asked->domain)
        return GW_OK;
    return gw_run_folder_domain(&tracks->recording.arena, path, &tracks->recording.domain, err);
}

gw_status gw_tracks_load(const char *path, const char *const *settings, gw_tracks **out,
                         gw_error *err)
{
    return gw_tracks_load_with_progress(path, settings, NULL, NULL, out, err);
}

gw_status gw_tracks_load_with_progress(const char *path, const char *const *settings,
                                       gw_progress_fn progress, void *user, gw_tracks **out,
                                       gw_error *err)
{
    gw_monitor monitor = {.callback = progress, .user = user, .stage = "reading"};
    request asked;
    gw_status status = begin(settings, &asked, out, err);
    asked.reading.monitor = &monitor;
    if (status == GW_OK)
        status = load(*out, path, &asked, err);
    return keep_if_read(status, &asked, out, err);
}

gw_status gw_tracks_create(size_t rows, const double *id, const double *frame, const double *x,
                           const double *y, const char *const *settings, gw_tracks **out,
                           gw_error *err)
{
    request asked;
    gw_status status = begin(settings, &asked, out, err);
    if (status == GW_OK) {
        gw_format((*out)->name, sizeof(*out)->name, "tracks");
        status = gw_recording_create(rows, (const double *const[]){id, frame, x, y}, &asked.reading,
                                     &(*out)->recording, &(*out)->notes.report, err);
    }
    return keep_if_read(status, &asked, out, err);
}

static gw_status copy_run(gw_tracks *tracks, const gw_result *run, request *asked, gw_error *err)
{
    if (!run || !run->walkable)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "this result has no trajectories; give that of a run which kept them");
    const gw_table *table = &run->tracks;
    const double *const columns[] = {gw_table_column(table, "id"), gw_table_column(table, "frame"),
                                     gw_table_column(table, "x"), gw_table_column(table, "y")};
    gw_recording *recording = &tracks->recording;
    asked->reading.fps = run->fps;
    gw_format(tracks->name, sizeof tracks->name, "%s", gw_result_text(run, "scenario"));
    GW_TRY(gw_recording_create(table->rows, columns, &asked->reading, recording,
                               &tracks->notes.report, err));
    return gw_region_copy(&recording->arena, run->walkable, &recording->domain, err);
}

gw_status gw_tracks_from_result(const gw_result *result, gw_tracks **out, gw_error *err)
{
    request asked;
    gw_status status = begin(NULL, &asked, out, err);
    if (status == GW_OK)
        status = copy_run(*out, result, &asked, err);
    return keep_if_read(status, &asked, out, err);
}

gw_status gw_tracks_domain(const gw_tracks *tracks, char **wkt, gw_error *err)
{
    const double open_margin = 1; /* m, as in an SQLite file */
    const gw_recording *recording = &tracks->recording;
    *wkt = NULL;
    if (recording->domain.edge_count == 0)
        return GW_OK;
    gw_arena arena = {0};
    gw_region bounded;
    const char *text = NULL;
    gw_status status = gw_region_enclose(
        &arena, &recording->domain, gw_box_widened(recording->box, open_margin), &bounded, err);
    if (status == GW_OK)
        status = gw_region_text(&arena, &bounded, &text, err);
    if (status == GW_OK) {
        *wkt = strdup(text);
        status = *wkt ? GW_OK : GW_NO_MEMORY(err);
    }
    gw_arena_free(&arena);
    return status;
}

void gw_tracks_pass_warnings(const gw_tracks *tracks, gw_report *report)
{
    report->warning_count += tracks->notes.report.warning_count;
    report->out_of_memory |= json_array_extend(report->warnings, tracks->read_warnings) != 0;
}

const gw_table *gw_tracks_table(const gw_tracks *tracks)
{
    return &tracks->recording.table;
}

const gw_result *gw_tracks_summary(const gw_tracks *tracks)
{
    return &tracks->notes;
}

gw_status gw_tracks_save(gw_tracks *tracks, const char *path, gw_error *err)
{
    return gw_tracks_save_with_progress(tracks, path, NULL, NULL, err);
}

gw_status gw_tracks_save_with_progress(gw_tracks *tracks, const char *path, gw_progress_fn progress,
                                       void *user, gw_error *err)
{
    gw_monitor monitor = {.callback = progress,
                          .user = user,
                          .stage = "writing",
                          .total = tracks->recording.table.rows};
    struct stat source;
    struct stat target;
    if (tracks->path && stat(tracks->path, &source) == 0 && stat(path, &target) == 0 &&
        source.st_dev == target.st_dev && source.st_ino == target.st_ino)
        return GW_BAD_INPUT(err, ((gw_place){path, 0}),
                            "this is the file that was read; choose another name");
    return gw_recording_save(&tracks->recording, path, &monitor, &tracks->notes.report, err);
}

void gw_tracks_destroy(gw_tracks *tracks)
{
    if (!tracks)
        return;
    gw_recording_free(&tracks->recording);
    json_decref(tracks->read_warnings);
    json_decref(tracks->notes.summary);
    gw_report_free(&tracks->notes.report);
    free(tracks);
}
