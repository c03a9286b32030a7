/* The public calls that collect the trials of an experiment. */
#include "studies/calibration/trials.h"

#include <stdlib.h>
#include <string.h>

gw_status gw_trials_create(gw_trials **out, gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = calloc(1, sizeof **out);
    return *out ? GW_OK : GW_NO_MEMORY(err);
}

static void free_file(gw_trial_file *file)
{
    gw_recorded_trials_free(&file->trials);
    gw_report_free(&file->report);
}

/* Appends the file if `status` is GW_OK, and frees it otherwise. */
static gw_status keep_file(gw_trials *trials, gw_trial_file *file, gw_status status, gw_error *err)
{
    if (status == GW_OK && !file->report.out_of_memory && !file->report.arena.failed) {
        gw_trial_file *grown =
            gw_grow(trials->file, &trials->capacity, trials->files + 1, sizeof *grown);
        if (grown) {
            trials->file = grown;
            trials->file[trials->files++] = *file;
            return GW_OK;
        }
    }
    free_file(file);
    return status == GW_OK ? GW_NO_MEMORY(err) : status;
}

/* `run_folder` and `given`, which is the setting "domain", may be NULL. */
static gw_status set_domains(gw_trial_file *file, const char *run_folder, const char *given,
                             bool file_first, gw_error *err)
{
    gw_arena *arena = &file->report.arena;
    gw_region domain = file->trials.item[0].recording.domain;
    if (run_folder && (!given || file_first))
        GW_TRY(gw_run_folder_domain(arena, run_folder, &domain, err));
    if (given && !(file_first && domain.edge_count > 0))
        GW_TRY(gw_option_domain(arena, given, &file->report, &domain, err));
    domain.place = GW_NOWHERE;
    for (size_t k = 0; k < file->trials.count; k++)
        file->trials.item[k].recording.domain = domain;
    return GW_OK;
}

static gw_status load_file(gw_trial_file *file, const char *path, const char *const *settings,
                           gw_monitor *monitor, gw_error *err)
{
    const char *domain = NULL;
    gw_read_options reading = {0};
    GW_TRY(gw_reading_settings(settings, true, &reading, &domain, err));
    reading.monitor = monitor;
    char found[PATH_MAX];
    const bool is_run = gw_tracks_locate(path, found, file->name);
    file->path = gw_arena_text(&file->report.arena, found, strlen(found));
    if (!file->path)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_recorded_trials_load(file->path, &reading, &file->trials, &file->report, err));
    return set_domains(file, is_run ? path : NULL, domain, reading.file_first, err);
}

gw_status gw_trials_load(gw_trials *trials, const char *path, const char *const *settings,
                         gw_error *err)
{
    return gw_trials_load_with_progress(trials, path, settings, NULL, NULL, err);
}

gw_status gw_trials_load_with_progress(gw_trials *trials, const char *path,
                                       const char *const *settings, gw_progress_fn progress,
                                       void *user, gw_error *err)
{
    GW_REQUIRE(trials, "trials", err);
    GW_REQUIRE(path, "path", err);
    gw_monitor monitor = {.callback = progress, .user = user, .stage = "reading"};
    gw_trial_file file = {0};
    gw_report_init(&file.report);
    return keep_file(trials, &file, load_file(&file, path, settings, &monitor, err), err);
}

gw_status gw_trials_add(gw_trials *trials, const gw_tracks *tracks, gw_error *err)
{
    GW_REQUIRE(trials, "trials", err);
    GW_REQUIRE(tracks, "tracks", err);
    gw_trial_file file = {0};
    gw_report_init(&file.report);
    gw_format(file.name, sizeof file.name, "%s", tracks->name);
    if (tracks->path)
        file.path = gw_arena_text(&file.report.arena, tracks->path, strlen(tracks->path));
    gw_report_merge_warnings(&file.report, &tracks->notes.report);
    return keep_file(trials, &file, gw_recorded_trials_copy(&tracks->recording, &file.trials, err),
                     err);
}

size_t gw_trials_count(const gw_trials *trials)
{
    size_t count = 0;
    for (size_t k = 0; trials && k < trials->files; k++)
        count += trials->file[k].trials.count;
    return count;
}

const char *gw_trials_name(const gw_trials *trials)
{
    return trials && trials->files > 0 ? trials->file[0].name : NULL;
}

void gw_trials_destroy(gw_trials *trials)
{
    if (!trials)
        return;
    for (size_t k = 0; k < trials->files; k++)
        free_file(&trials->file[k]);
    free(trials->file);
    free(trials);
}
