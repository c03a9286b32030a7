/* Numbers the trials of all files, or the encounters in them, and prepares those that are chosen.
 */
#include "studies/calibration/dataset.h"

#include "studies/calibration/encounters.h"
#include "studies/calibration/trial_choice.h"
#include "studies/calibration/ways.h"

#include <string.h>

/* The cost of a game grows quickly with the number of players. */
enum { MAX_PLAYERS = 12 };

/* In a street a few people always turn back. A larger fraction, by judgement, gets a warning. */
static const double usual_fraction_turning_back = 0.2;

size_t gw_dataset_clusters(const gw_dataset *dataset, const char **name)
{
    *name = gw_dataset_clusters_trials(dataset) ? "trials" : "people";
    if (!gw_dataset_clusters_trials(dataset))
        return dataset->people_in_area;
    size_t count = 0;
    for (size_t k = 0; k < dataset->trials; k++)
        count += dataset->trial[k].people_in_area > 0;
    return count;
}

gw_status gw_dataset_blame(const gw_dataset *dataset, const gw_trial *trial, const gw_error *cause,
                           gw_error *err)
{
    if (!gw_dataset_lists_trials(dataset) || gw_is_failed_allocation(cause))
        return gw_error_pass(err, cause);
    return GW_FAIL(err, cause->code, GW_NOWHERE, "trial %zu (%.40s): %s", trial->number,
                   trial->file, cause->message);
}

/* A recording, and the parts of it that are trials. */
typedef struct trial_source {
    const gw_trial_file *file;
    const gw_recorded_trial *recorded;
    gw_encounters encounters;
    size_t trials;
} trial_source;

static gw_status list_sources(gw_dataset *dataset, const gw_trials *trials, trial_source *source,
                              gw_error *err)
{
    for (const gw_trial_file *file = trials->file; file < trials->file + trials->files; file++) {
        gw_report_merge_warnings(dataset->study->report, &file->report);
        for (size_t k = 0; k < file->trials.count; k++, source++) {
            *source = (trial_source){.file = file, .recorded = &file->trials.item[k], .trials = 1};
            if (dataset->options.encounters) {
                GW_TRY(gw_find_encounters(&source->recorded->recording, &dataset->options,
                                          &dataset->arena, &source->encounters, err));
                source->trials = source->encounters.count;
            }
            dataset->trials_found += source->trials;
        }
    }
    if (dataset->trials_found == 0)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "there is no encounter of at most %d people with nobody else within %g "
                            "m; raise --group-size, or lower --isolation",
                            dataset->options.group_size, dataset->options.isolation);
    return GW_OK;
}

static gw_status add_trial(gw_dataset *dataset, const trial_source *source, size_t part,
                           size_t number, gw_error *err)
{
    const gw_recording *original = &source->recorded->recording;
    gw_recording *excerpt = &dataset->excerpt[dataset->trials];
    gw_trial *trial = &dataset->trial[dataset->trials++];
    *trial = (gw_trial){.number = number,
                        .file = source->file->name,
                        .label = source->recorded->label,
                        .first_person = dataset->people,
                        .options = &dataset->options};
    if (dataset->options.encounters) {
        trial->pair = source->encounters.item[part].pair;
        GW_TRY(gw_recording_excerpt(original, source->encounters.item[part].excerpt, excerpt, err));
        original = excerpt;
    }
    gw_error cause;
    if (gw_trial_prepare(trial, original, dataset->study->report, &cause) != GW_OK)
        return gw_dataset_blame(dataset, trial, &cause, err);
    GW_TRY(gw_trial_find_ways(trial, err));
    dataset->people += trial->tracks.people;
    dataset->people_in_area += trial->people_in_area;
    return GW_OK;
}

static gw_status add_chosen_trials(gw_dataset *dataset, const trial_source *source, size_t sources,
                                   gw_error *err)
{
    const size_t found = dataset->trials_found;
    bool *is_chosen = GW_NEW(&dataset->arena, bool, found);
    dataset->trial = GW_NEW(&dataset->arena, gw_trial, found);
    dataset->excerpt = GW_NEW(&dataset->arena, gw_recording, found);
    if (dataset->arena.failed)
        return GW_NO_MEMORY(err);
    const char *choice = dataset->options.trials ? dataset->options.trials : "all";
    GW_TRY(gw_trial_choice_read(choice, "--trials", found, is_chosen, err));
    size_t index = 0;
    for (size_t k = 0; k < sources; k++)
        for (size_t part = 0; part < source[k].trials; part++, index++)
            if (is_chosen[index])
                GW_TRY(add_trial(dataset, &source[k], part, index + 1, err));
    if (dataset->trials == 0)
        return GW_BAD_INPUT(err, GW_NOWHERE, "--trials %.60s chooses none of the %zu; give others",
                            choice, found);
    return GW_OK;
}

static void warn_of_tracks(const gw_dataset *dataset)
{
    gw_report *report = dataset->study->report;
    size_t rows_in_gaps = 0;
    size_t slow = 0;
    size_t at_walls = 0;
    for (size_t k = 0; k < dataset->trials; k++) {
        rows_in_gaps += dataset->trial[k].rows_in_gaps;
        slow += dataset->trial[k].slow_people;
        /* A file with velocities is mostly a simulation's, whose walls are real. */
        if (!dataset->trial[k].velocity[0])
            at_walls += dataset->trial[k].people_facing_walls;
    }
    if (rows_in_gaps > 0)
        gw_report_warn(report, GW_NOWHERE,
                       "gaps in the tracks add up to %.1f s; they are bridged, but not scored",
                       (double)rows_in_gaps / GW_DATASET_FPS);
    if (dataset->options.speed == GW_AUTO && dataset->options.replay_speed == GW_AUTO &&
        2 * slow > dataset->people)
        gw_report_warn(
            report, GW_NOWHERE,
            "%zu of %zu people are slow or in a dense crowd for most of their way, so "
            "the preferred speeds that are taken from their tracks may be far too low; "
            "give their free walking speed with --speed, or with --replay-speed for replays alone",
            slow, dataset->people);
    if (2 * at_walls > dataset->people)
        gw_report_warn(
            report, GW_NOWHERE,
            "%zu of %zu tracks end at full speed just before a wall, for which walkers slow down; "
            "if only the picture ends there, give a --domain that reaches a few metres further",
            at_walls, dataset->people);
}

/* Warns if the recordings do not seem to be cut into the experiment's trials. */
static void warn_of_trials(const gw_dataset *dataset)
{
    gw_report *report = dataset->study->report;
    size_t turning_back = 0;
    bool has_meeting = false;
    for (size_t k = 0; k < dataset->trials; k++) {
        turning_back += dataset->trial[k].people_turning_back;
        has_meeting |= dataset->trial[k].tracks.people > 1;
    }
    if (!dataset->options.encounters &&
        (double)turning_back > usual_fraction_turning_back * (double)dataset->people)
        gw_report_warn(report, GW_NOWHERE,
                       "%zu of %zu people turn back, but each has only one goal, at the end of its "
                       "track; give --encounters, which makes a trial of each meeting",
                       turning_back, dataset->people);
    if (!has_meeting)
        gw_report_warn(report, GW_NOWHERE,
                       "no trial has two people, so nobody meets; put the people of a trial into "
                       "one file, with a column id");
}

gw_status gw_dataset_init(gw_dataset *dataset, gw_study *study, const gw_trials *trials,
                          const char *const *settings, gw_error *err)
{
    *dataset = (gw_dataset){.study = study, .name = gw_trials_name(trials)};
    const size_t sources = gw_trials_count(trials);
    if (sources == 0)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "there are no trials; call gw_trials_load or gw_trials_add first");
    GW_TRY(
        gw_scoring_options_read(&dataset->options, &dataset->arena, dataset->name, settings, err));
    trial_source *source = GW_NEW(&dataset->arena, trial_source, sources);
    dataset->fields = GW_NEW(&dataset->arena, gw_dataset_fields, 1);
    if (!source || !dataset->fields)
        return GW_NO_MEMORY(err);
    dataset->fields->of_forecasts.covers_all = true;
    GW_TRY(list_sources(dataset, trials, source, err));
    GW_TRY(add_chosen_trials(dataset, source, sources, err));
    if (dataset->people_in_area == 0)
        return gw_trial_refuse_positions(dataset->trial, "nobody enters the area", err);
    warn_of_tracks(dataset);
    warn_of_trials(dataset);
    return GW_OK;
}

void gw_dataset_free(gw_dataset *dataset)
{
    for (size_t k = 0; k < dataset->trials; k++) {
        gw_recording_free(&dataset->trial[k].tracks);
        gw_recording_free(&dataset->excerpt[k]);
    }
    if (dataset->fields) {
        gw_floor_cache_free(&dataset->fields->of_replays);
        gw_floor_cache_free(&dataset->fields->of_forecasts);
    }
    gw_arena_free(&dataset->arena);
}

gw_status gw_dataset_check_for_games(const gw_dataset *dataset, const char *remedy, gw_error *err)
{
    for (const gw_trial *trial = dataset->trial; trial < dataset->trial + dataset->trials;
         trial++) {
        if (trial->tracks.people <= MAX_PLAYERS)
            continue;
        gw_error cause;
        (void)GW_BAD_INPUT(&cause, GW_NOWHERE, "a game needs at most %d people, and here are %zu%s",
                           MAX_PLAYERS, trial->tracks.people, remedy);
        return gw_dataset_blame(dataset, trial, &cause, err);
    }
    return GW_OK;
}
