/* gw_compare: it runs several models on one scenario, and makes a table and pictures of their
 * metrics side by side. */
#include "core/cpu.h"
#include "plot/comparison.h"
#include "plot/evacuation_plot.h"
#include "plot/replay/replay.h"
#include "studies/evacuation.h"
#include "studies/idle_settings.h"
#include "studies/measure_names.h"
#include "studies/measured_recording.h"
#include "studies/models.h"
#include "studies/run.h"
#include "studies/scenario.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The columns of the table. After the first two, each is a key of a run's summary. Those of the
 * exits follow. */
enum { FIRST_NUMBER = 2, FIRST_OF_PATHS = 4 };
static const char *const columns[] = {"model",
                                      "status",
                                      "walkers",
                                      "arrived",
                                      "duration",
                                      "min_distance",
                                      "min_time_to_collision",
                                      "swerve_distance",
                                      "max_deviation",
                                      "passes_first",
                                      "mean_path_excess",
                                      "mean_time_excess",
                                      "mean_acceleration_effort",
                                      "mean_travel_time",
                                      "contacts",
                                      "wall_crossings",
                                      "sum_of_costs",
                                      "dist",
                                      "wait",
                                      "inequity",
                                      "timing.solve_s",
                                      "evacuation_time",
                                      NULL};

typedef struct comparison {
    gw_study study;
    gw_arena arena;
    const gw_source *source;
    const gw_model *const *known; /* the models that the scenario can name */

    gw_model_list models;
    size_t begun; /* of the runs */

    gw_model_run *run;
    gw_run_view *view; /* of those that ran */
    size_t views;
    const gw_tracks *tracks; /* may be NULL */
    gw_measured_recording measured;
    json_t *measures;      /* per row, an object of its measures; NULL unless some are asked for */
    gw_animator *animator; /* may be NULL */
} comparison;

static bool has_pictures(const comparison *work)
{
    return work->study.folder && work->study.options.plots;
}

static bool needs_views(const comparison *work)
{
    return has_pictures(work) || work->animator;
}

/* The scenario is checked under every model before any of them runs. */
static gw_status begin_runs(comparison *work, gw_error *err)
{
    work->run = GW_NEW(&work->arena, gw_model_run, work->models.count);
    work->view = GW_NEW(&work->arena, gw_run_view, work->models.count + 1);
    char *folder = GW_NEW(&work->arena, char, work->models.count *PATH_MAX);
    if (work->arena.failed)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < work->models.count; k++, folder += PATH_MAX) {
        const gw_node *root = work->source->root;
        gw_options options = work->study.options;
        options.discard_tracks = true;
        if (options.folder) {
            gw_format(folder, PATH_MAX, "%s/%s", options.folder,
                      gw_models_folder_name(&work->models, k).text);
            options.folder = folder;
        }
        GW_TRY(gw_models_select(&work->models, k, work->known, &work->arena, &root, err));
        GW_TRY(gw_model_run_begin(&work->run[work->begun++], root, work->known, &options, err));
        work->run[k].is_animated = work->animator != NULL;
    }
    const gw_running_models compared = {work->models.model, work->models.count, "compared"};
    gw_warn_of_idle_settings(work->source->root, work->known, compared, work->study.report);
    return GW_OK;
}

/* A grid model's mean over seeds is taken before its single run, and that before the metrics. A
 * search that found no paths has only its counts and its time. */
static double value_in(const gw_result *result, size_t column)
{
    static const char *const blocks[][2] = {
        {"grid.over_seeds.", ".mean"}, {"grid.", ""}, {"metrics.", ""}};
    const bool is_time = strchr(columns[column], '.') != NULL;
    if (is_time)
        return gw_result_number(result, columns[column]);
    if (column >= FIRST_OF_PATHS && result->report.outcome >= GW_NO_SOLUTION)
        return NAN;
    for (size_t k = 0; k < GW_COUNT(blocks); k++) {
        char path[64];
        gw_format(path, sizeof path, "%s%s%s", blocks[k][0], columns[column], blocks[k][1]);
        const double value = gw_result_number(result, path);
        if (!isnan(value))
            return value;
    }
    return NAN;
}

static gw_status add_exit_columns(const gw_scene *scene, gw_report *report, gw_table *table,
                                  gw_error *err)
{
    for (size_t k = 0; k < scene->exits.count && k < GW_MAX_TABULATED_EXITS; k++) {
        for (const char *const *measure = gw_exit_measures; *measure; measure++) {
            const gw_exit_column column = gw_exit_column_of(scene->exits.exit[k]->name, *measure);
            const char *name = gw_arena_text(&report->arena, column.name, strlen(column.name));
            if (!name)
                return GW_NO_MEMORY(err);
            gw_table_add_columns(table, (const char *const[]){name, NULL});
        }
    }
    return GW_OK;
}

/* Fills the row's columns of the exits from the summary's list, which may be NULL. */
static void put_exits(const json_t *exits, const gw_table *table, double *row)
{
    for (size_t c = GW_COUNT(columns) - 1, k = 0; c < table->columns; k++) {
        for (const char *const *measure = gw_exit_measures; *measure; measure++) {
            const json_t *value = json_object_get(json_array_get(exits, k), *measure);
            row[c++] = json_is_number(value) ? json_number_value(value) : NAN;
        }
    }
}

/* `summary` is NULL for a run that failed. */
static void note_measures(comparison *work, const gw_scene *scene, const json_t *summary)
{
    if (work->measures)
        gw_report_append(work->study.report, work->measures, gw_named_measures(scene, summary));
}

/* The column of a measure, which gets one under its dotted name if it has none under its short
 * name. Returns NULL if memory runs out. */
static const char *column_for(const comparison *work, gw_table *table, const char *measure)
{
    const char *short_name = strchr(measure, '.') + 1;
    const bool is_of_block = strncmp(measure, "metrics.", strlen("metrics.")) == 0 ||
                             strncmp(measure, "grid.", strlen("grid.")) == 0;
    if (is_of_block && gw_table_column(table, short_name))
        return short_name;
    if (gw_table_column(table, measure))
        return measure;
    const char *name = gw_arena_text(&work->study.report->arena, measure, strlen(measure));
    double *value = name ? malloc(table->capacity * sizeof *value) : NULL;
    if (!value)
        return NULL;
    for (size_t row = 0; row < table->rows; row++) {
        const json_t *number = json_object_get(json_array_get(work->measures, row), measure);
        value[row] = json_is_number(number) ? json_number_value(number) : NAN;
    }
    table->name[table->columns] = name;
    table->value[table->columns++] = value;
    return name;
}

/* Lists the columns of the measures that were asked for, as "measures" in the summary. */
static gw_status add_chosen_measures(comparison *work, const char *list, gw_table *table,
                                     gw_error *err)
{
    gw_report *report = work->study.report;
    size_t count = 0;
    for (size_t row = 0; row < json_array_size(work->measures); row++)
        count += json_object_size(json_array_get(work->measures, row));
    const char **known = GW_NEW(&work->arena, const char *, count);
    if (!known)
        return GW_NO_MEMORY(err);
    count = 0;
    for (size_t row = 0; row < json_array_size(work->measures); row++) {
        json_t *values = json_array_get(work->measures, row);
        for (void *at = json_object_iter(values); at; at = json_object_iter_next(values, at)) {
            known[count] = json_object_iter_key(at);
            size_t first = 0;
            while (strcmp(known[first], known[count]) != 0)
                first++;
            count += first == count;
        }
    }
    const gw_chosen_measures chosen = gw_choose_measures(list, known, count, report);
    gw_report_set(report, report->blocks, "measures", json_array());
    for (size_t k = 0; k < chosen.count; k++)
        gw_report_append(report, json_object_get(report->blocks, "measures"),
                         json_string(column_for(work, table, chosen.name[k])));
    return GW_OK;
}

/* A model that cannot serve the scenario gets a row that says so, and the others go on. */
static gw_status run_model(comparison *work, size_t k, gw_table *table, const char **statuses,
                           json_t *runs, gw_error *err)
{
    gw_model_run *run = &work->run[k];
    gw_report *report = work->study.report;
    const char *name = work->models.name[k];
    gw_error cause;
    const gw_status status = gw_model_run_execute(run, work->source->name, &cause);
    if (status == GW_ERR_IO || (status != GW_OK && work->models.count == 1))
        return gw_error_pass(err, &cause);
    const gw_result *result = run->study.result;
    double row[GW_MAX_COLUMNS] = {(double)k, (double)k};
    for (size_t c = FIRST_NUMBER; columns[c]; c++)
        row[c] = status == GW_OK ? value_in(result, c) : NAN;
    json_t *exits = status == GW_OK ? json_object_get(result->summary, "exits") : NULL;
    put_exits(exits, table, row);
    note_measures(work, &run->scene, status == GW_OK ? result->summary : NULL);
    statuses[k] = status == GW_OK ? gw_outcome_name(result->report.outcome) : "failed";
    gw_report_append(report, runs,
                     json_pack("{sssssO?sO*}", "model", name, "status", statuses[k], "metrics",
                               status == GW_OK ? json_object_get(result->summary, "metrics") : NULL,
                               "exits", exits));
    if (status != GW_OK)
        gw_report_warn(report, gw_error_place(&cause), "%s failed: %s", name, cause.message);
    gw_report_warn_for(report, name, &result->report);
    const gw_outcome outcome = status == GW_OK ? result->report.outcome : GW_NO_SOLUTION;
    report->outcome = outcome > report->outcome ? outcome : report->outcome;
    work->study.monitor.stopped = run->study.monitor.stopped;
    if (status == GW_OK && needs_views(work)) {
        gw_run_view *view = &work->view[work->views++];
        GW_TRY(gw_run_view_init(view, work->source->name, &run->scene, &run->recorder,
                                &result->report, err));
        view->model_name = name;
    }
    return gw_table_append(table, row, err);
}

/* Adds the row of the recording. If that has no walls, it is drawn within the scenario's. */
static gw_status add_recording(comparison *work, gw_table *table, json_t *runs, gw_error *err)
{
    gw_report *report = work->study.report;
    gw_run_view *view = needs_views(work) ? &work->view[work->views++] : NULL;
    GW_TRY(gw_measured_recording_init(&work->measured, &work->tracks->recording, work->tracks->name,
                                      view, err));
    if (view && work->tracks->recording.domain.edge_count == 0)
        work->measured.recorded_run.scene.domain = work->run->scene.domain;
    const gw_region *room = &work->run->scene.domain.room;
    if (!room->unbounded && !gw_boxes_intersect(room->box, work->tracks->recording.box))
        gw_report_warn(report, GW_NOWHERE,
                       "the recording lies wholly outside the scenario's room; 'giveway score' "
                       "makes a scenario from it");
    json_t *metrics = work->measured.report.blocks;
    double row[GW_MAX_COLUMNS] = {(double)work->models.count, (double)work->models.count};
    for (size_t c = FIRST_NUMBER; columns[c]; c++) {
        const json_t *value = json_object_get(metrics, columns[c]);
        row[c] = json_is_number(value) ? json_number_value(value) : NAN;
    }
    put_exits(NULL, table, row);
    gw_report_append(
        report, runs,
        json_pack("{sssssO}", "model", "recorded", "status", "measured", "metrics", metrics));
    json_t *runs_entry = json_array_get(runs, json_array_size(runs) - 1);
    note_measures(work, &work->run->scene, runs_entry);
    gw_report_warn_for(report, "recorded", &work->tracks->notes.report);
    gw_report_warn_for(report, "recorded", &work->measured.report);
    return gw_table_append(table, row, err);
}

static gw_status compare(comparison *work, const char *const *settings, gw_error *err)
{
    gw_study *study = &work->study;
    gw_report *report = study->report;
    enum { MODELS, MEASURES };
    const char *text[2] = {0};
    const gw_keys keys = {(const char *const[]){"models", "measures", NULL}, &(gw_param){0}};
    GW_TRY(gw_settings_read(settings, keys, NULL, text, err));
    GW_TRY(gw_models_choose(&work->models, work->known, text[MODELS], work->source->root, err));
    work->measures = text[MEASURES] ? json_array() : NULL;
    if (text[MEASURES] && !work->measures)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_animator_create(study, &work->animator, err));
    GW_TRY(begin_runs(work, err));
    GW_TRY(gw_study_open_folder(study, (const char *const[]){"results.csv", NULL}, err));
    if (study->folder && study->options.plots)
        GW_TRY(gw_folder_check_name(study->folder, "replay.html", err));
    GW_TRY(gw_evacuation_check_files(study, &work->run->scene, err));
    GW_TRY(gw_study_protect_input(study, work->source->root, err));
    if (study->folder && work->tracks && work->tracks->path)
        GW_TRY(gw_folder_protect_input(study->folder, work->tracks->path, err));
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(report, "results", columns, &table, err));
    GW_TRY(add_exit_columns(&work->run->scene, report, table, err));
    const char **words = GW_NEW(&report->arena, const char *, 2 * (work->models.count + 1));

    gw_report_set(report, report->blocks, "runs", json_array());
    if (!words || report->out_of_memory)
        return GW_NO_MEMORY(err);
    table->word[0] = words;
    const char **statuses = words + work->models.count + 1;
    table->word[1] = statuses;
    words[work->models.count] = "recorded";
    statuses[work->models.count] = gw_outcome_name(GW_MEASURED);
    const double began = gw_clock();
    for (size_t k = 0; k < work->models.count && !study->monitor.stopped; k++) {
        words[k] =
            gw_arena_text(&report->arena, work->models.name[k], strlen(work->models.name[k]));
        if (!words[k])
            return GW_NO_MEMORY(err);
        GW_TRY(run_model(work, k, table, statuses, json_object_get(report->blocks, "runs"), err));
    }
    if (work->tracks)
        GW_TRY(add_recording(work, table, json_object_get(report->blocks, "runs"), err));
    if (text[MEASURES])
        GW_TRY(add_chosen_measures(work, text[MEASURES], table, err));
    const double seconds = gw_clock() - began;
    GW_TRY(gw_study_start_summary(study, err));
    gw_report_set(report, study->result->summary, "scenario", json_string(work->source->name));
    if (work->views > 0 && has_pictures(work)) {
        GW_TRY(gw_plot_comparison(work->view, work->views, study->folder, err));
        GW_TRY(gw_plot_evacuation(work->view, work->views, study->folder, err));
        GW_TRY(gw_replay_add(work->view, work->views, study->folder, err));
    }
    return gw_animator_commit_views(work->animator, study, work->view, work->views, seconds, err);
}

gw_status gw_compare(const gw_scenario *scenario, const gw_tracks *recorded,
                     const char *const *settings, const gw_options *options, gw_result **out,
                     gw_error *err)
{
    comparison work = {.source = &scenario->source, .known = scenario->models, .tracks = recorded};
    gw_status status = gw_study_begin(&work.study, "compare", options, err);
    if (status == GW_OK)
        status = compare(&work, settings, err);
    gw_animator_destroy(work.animator);
    for (size_t k = 0; k < work.views; k++)
        gw_run_view_free(&work.view[k]);
    gw_measured_recording_free(&work.measured);
    for (size_t k = 0; k < work.begun; k++) {
        gw_result *result = NULL;
        (void)gw_model_run_end(&work.run[k], GW_OK, &result);
        gw_result_destroy(result);
    }
    json_decref(work.measures);
    gw_arena_free(&work.arena);
    return gw_study_end(&work.study, status, out);
}
