/* Divides the rows of a file among its trials: by their column, or where the clock starts anew, or
 * at pauses. Each trial then takes the steps of load.c, as if it were a file of its own. */
#include "tracks/read/trials.h"

#include "tracks/read/load.h"
#include "tracks/read/sort.h"
#include "tracks/read/trial_breaks.h"

#include <stdlib.h>
#include <string.h>

void gw_recorded_trials_free(gw_recorded_trials *trials)
{
    for (size_t k = 0; k < trials->count; k++)
        gw_recording_free(&trials->item[k].recording);
    free(trials->item);
    *trials = (gw_recorded_trials){0};
}

/* Fills an empty list with `count` empty trials. If there are several, they are numbered. */
static gw_status make_trials(gw_recorded_trials *trials, size_t count, gw_error *err)
{
    GW_TRY(gw_memory_check((double)count * sizeof *trials->item, "a file of this many trials",
                           "check the column of trials", GW_NOWHERE, err));
    trials->item = calloc(count, sizeof *trials->item);
    if (!trials->item)
        return GW_NO_MEMORY(err);
    trials->count = count;
    for (size_t k = 0; k < count && count > 1; k++)
        gw_format(trials->item[k].label, sizeof trials->item[k].label, "%zu", k + 1);
    return GW_OK;
}

static const char *copy_text(gw_arena *arena, const char *text)
{
    return gw_arena_text(arena, text, strlen(text));
}

/* Makes a recording without rows, with copies of the other's columns, clock and domain. */
static gw_status begin_like(const gw_recording *from, gw_recording *recording, gw_error *err)
{
    *recording = (gw_recording){.format = from->format,
                                .fps = from->fps,
                                .start_time = from->start_time,
                                .box = gw_box_empty()};
    gw_arena *arena = &recording->arena;
    recording->table.columns = from->table.columns;
    for (size_t c = 0; c < from->table.columns; c++)
        recording->table.name[c] = copy_text(arena, from->table.name[c]);
    GW_TRY(gw_region_copy(arena, &from->domain, &recording->domain, err));
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

static void read_row(const gw_table *table, size_t row, double value[GW_TRACK_COLUMNS])
{
    for (size_t c = 0; c < table->columns; c++)
        value[c] = table->value[c][row];
}

/* Leaves the recording as gw_raw_sort would. */
static gw_status copy_part(const gw_recording *from, gw_excerpt part, gw_recording *recording,
                           gw_error *err)
{
    const size_t people = part.person ? part.people : from->people;
    GW_TRY(begin_like(from, recording, err));
    recording->first = GW_NEW(&recording->arena, size_t, people + 1);
    recording->label = GW_NEW(&recording->arena, const char *, people);
    if (recording->arena.failed)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < people; k++) {
        const size_t person = part.person ? part.person[k] : k;
        const size_t begin = gw_row_from(from, person, part.first_frame);
        const size_t end = gw_row_from(from, person, part.end_frame);
        if (begin == end)
            continue;
        for (size_t row = begin; row < end; row++) {
            double value[GW_TRACK_COLUMNS];
            read_row(&from->table, row, value);
            GW_TRY(gw_table_append(&recording->table, value, err));
        }
        recording->label[recording->people++] = copy_text(&recording->arena, from->label[person]);
        recording->first[recording->people] = recording->table.rows;
    }
    return recording->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}

gw_status gw_recording_excerpt(const gw_recording *from, gw_excerpt part, gw_recording *recording,
                               gw_error *err)
{
    GW_TRY(copy_part(from, part, recording, err));
    gw_recording_complete(recording);
    return GW_OK;
}

static gw_status cut_at_pauses(const gw_recording *from, gw_recorded_trials *trials, gw_error *err)
{
    gw_arena arena = {0};
    double *first_frame = NULL;
    size_t count = 0;
    gw_status status = gw_find_pauses(from, &arena, &first_frame, &count, err);
    if (status == GW_OK)
        status = make_trials(trials, count, err);
    for (size_t k = 0; status == GW_OK && k < count; k++)
        status = copy_part(
            from, (gw_excerpt){.first_frame = first_frame[k], .end_frame = first_frame[k + 1]},
            &trials->item[k].recording, err);
    gw_arena_free(&arena);
    return status;
}

gw_status gw_recorded_trials_copy(const gw_recording *from, gw_recorded_trials *trials,
                                  gw_error *err)
{
    GW_TRY(cut_at_pauses(from, trials, err));
    for (size_t k = 0; k < trials->count; k++)
        gw_recording_complete(&trials->item[k].recording);
    return GW_OK;
}

/* Raw tracks without rows, for which all holds that the file states. */
static gw_raw_tracks part_of(const gw_raw_tracks *file, gw_recording *recording, gw_report *report)
{
    return (gw_raw_tracks){.recording = recording,
                           .options = file->options,
                           .report = report,
                           .path = file->path,
                           .fps = file->fps,
                           .fps_line = file->fps_line,
                           .fps_counts_rows = file->fps_counts_rows,
                           .time_base = file->time_base,
                           .footsteps = file->footsteps,
                           .unit = file->unit,
                           .unnamed = file->unnamed,
                           .reads_trials = file->reads_trials};
}

/* Copies the rows of each trial into raw tracks of its own, and sorts them. */
static gw_status distribute_rows(const gw_raw_tracks *file, const uint32_t *trial_of_row,
                                 gw_raw_tracks *part, gw_recorded_trials *trials, gw_error *err)
{
    const gw_table *table = &file->recording->table;
    for (size_t k = 0; k < trials->count; k++) {
        part[k] = part_of(file, &trials->item[k].recording, file->report);
        memcpy(part[k].finer_trial_columns, file->finer_trial_columns,
               sizeof part[k].finer_trial_columns);
        GW_TRY(begin_like(file->recording, part[k].recording, err));
    }
    for (size_t row = 0; row < table->rows; row++) {
        double value[GW_TRACK_COLUMNS] = {0};
        read_row(table, row, value);
        GW_TRY(gw_raw_add_row(&part[trial_of_row[row]],
                              gw_id_table_text(&file->ids, (size_t)value[GW_ID]), value,
                              (int)file->line[row], err));
    }
    for (size_t k = 0; k < trials->count; k++) {
        GW_TRY(gw_raw_sort(&part[k], err));
        GW_TRY(gw_raw_confirm_column_order(&part[k], err));
    }
    return GW_OK;
}

static gw_status cut_by_rows(const gw_raw_tracks *file, const uint32_t *trial_of_row, size_t count,
                             gw_recorded_trials *trials, gw_error *err)
{
    GW_TRY(make_trials(trials, count, err));
    gw_raw_tracks *part = calloc(count, sizeof *part);
    if (!part)
        return GW_NO_MEMORY(err);
    const gw_status status = distribute_rows(file, trial_of_row, part, trials, err);
    for (size_t k = 0; k < count; k++)
        gw_raw_free(&part[k]);
    free(part);
    return status;
}

static gw_status cut_by_column(const gw_raw_tracks *file, gw_recorded_trials *trials, gw_error *err)
{
    GW_TRY(cut_by_rows(file, file->trial, file->trial_names.count, trials, err));
    for (size_t k = 0; k < trials->count; k++)
        gw_format(trials->item[k].label, sizeof trials->item[k].label, "%s",
                  gw_id_table_text(&file->trial_names, k));
    if (file->finer_trial_columns[0])
        gw_report_warn(file->report, (gw_place){file->path, 0},
                       "some trials seem to join people who were recorded apart; to separate them, "
                       "give --trial-column %s",
                       file->finer_trial_columns);
    return GW_OK;
}

/* Leaves the list empty if the clock does not start anew. */
static gw_status cut_at_restarts(const gw_raw_tracks *file, gw_recorded_trials *trials,
                                 gw_error *err)
{
    uint32_t *trial_of_row = calloc(file->recording->table.rows, sizeof *trial_of_row);
    if (!trial_of_row)
        return GW_NO_MEMORY(err);
    size_t count = 0;
    gw_status status = gw_find_restarts(file, trial_of_row, &count, err);
    if (status == GW_OK && count > 1)
        status = cut_by_rows(file, trial_of_row, count, trials, err);
    free(trial_of_row);
    return status;
}

static gw_status cut_file(gw_raw_tracks *file, gw_recorded_trials *trials, gw_error *err)
{
    const size_t warnings = file->report->warning_count;
    GW_TRY(gw_raw_read_rows(file, err));
    if (file->trial_names.count > 1)
        return cut_by_column(file, trials, err);
    GW_TRY(cut_at_restarts(file, trials, err));
    if (trials->count > 0)
        return GW_OK;
    GW_TRY(gw_raw_sort(file, err));
    GW_TRY(gw_raw_choose_column_order(file, warnings, err));
    return cut_at_pauses(file->recording, trials, err);
}

/* Most warnings, such as that of an assumed unit, are the same for every trial. */
static gw_status finish_trial(const gw_raw_tracks *file, gw_recorded_trial *trial, gw_error *err)
{
    gw_report report;
    gw_report_init(&report);
    gw_raw_tracks part = part_of(file, &trial->recording, &report);
    const gw_status status = gw_raw_finish(&part, err);
    gw_report_merge_warnings(file->report, &report);
    gw_report_free(&report);
    return status;
}

gw_status gw_recorded_trials_load(const char *path, const gw_read_options *options,
                                  gw_recorded_trials *trials, gw_report *report, gw_error *err)
{
    gw_recording whole = {0};
    gw_raw_tracks file = {.recording = &whole,
                          .options = options,
                          .report = report,
                          .path = path,
                          .reads_trials = true};
    gw_status status = cut_file(&file, trials, err);
    gw_raw_free(&file);
    gw_recording_free(&whole);
    for (size_t k = 0; status == GW_OK && k < trials->count; k++)
        status = finish_trial(&file, &trials->item[k], err);
    return status;
}
