/* Builds a sweep's tables from its journal. "results" has a row per run, and "means" has the
 * statistics over the seeds for each combination of values and each measure. */
#include "studies/sweep/tables.h"

#include "scene/scene.h"
#include "studies/idle_settings.h"
#include "studies/models.h"

#include <fnmatch.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* "results" needs room for the columns that are neither keys nor measures, such as the status. */
enum { RESERVED_COLUMNS = 8 };

/* The columns runs, mean, sd, low and high of "means". */
enum { STATISTICS = 5 };

/* The finished runs, by columns. */
typedef struct run_data {
    const gw_plan *plan;
    gw_report *report;
    size_t rows;
    size_t *run;      /* per row */
    bool *has_result; /* per row: it has a result, and so enters the means */
    const char **model, **status, **message;
    gw_table measures; /* in the order in which the runs first have them */
    size_t failed, first_failed, warned, first_warned, stalled, first_stalled;
} run_data;

static const char *copy_text(const run_data *data, const char *text)
{
    return text && *text ? gw_arena_text(&data->report->arena, text, strlen(text)) : "";
}

/* Most rows repeat the text of the previous row, and then point to the same copy. */
static void set_word(const run_data *data, const char **column, size_t row, const json_t *value)
{
    const char *text = json_string_value(value);
    column[row] = row > 0 && text && strcmp(column[row - 1], text) == 0 ? column[row - 1]
                                                                        : copy_text(data, text);
}

/* Returns a measure's column, or NULL if there is no room for it. The search starts after column
 * *at, the previous match, since most records list their measures in the same order. */
static double *find_or_add_measure(run_data *data, const char *name, size_t *at)
{
    gw_table *table = &data->measures;
    for (size_t tried = 0; tried < table->columns; tried++) {
        *at = (*at + 1) % table->columns;
        if (strcmp(table->name[*at], name) == 0)
            return table->value[*at];
    }
    if (table->columns + data->plan->keys + RESERVED_COLUMNS >= GW_MAX_COLUMNS)
        return NULL;
    const char *copy = copy_text(data, name);
    double *value = copy ? malloc(data->rows * sizeof *value) : NULL;
    data->report->out_of_memory |= !value;
    if (!value)
        return NULL;
    for (size_t row = 0; row < data->rows; row++)
        value[row] = NAN;
    table->name[table->columns] = copy;
    return table->value[table->columns++] = value;
}

/* A run that failed counts as having no solution. */
static gw_outcome outcome_named(const char *status)
{
    for (gw_outcome outcome = GW_CONVERGED; outcome <= GW_INTERRUPTED; outcome++)
        if (strcmp(gw_outcome_name(outcome), status) == 0)
            return outcome;
    return GW_NO_SOLUTION;
}

static gw_status read_record(run_data *data, size_t row, const char *text, gw_error *err)
{
    json_t *record = json_loads(text, 0, NULL);
    json_t *values = json_object_get(record, "values");
    set_word(data, data->model, row, json_object_get(record, "model"));
    set_word(data, data->status, row, json_object_get(record, "status"));
    set_word(data, data->message, row, json_object_get(record, "message"));
    size_t last = 0;
    for (void *at = json_object_iter(values); at; at = json_object_iter_next(values, at)) {
        double *column = find_or_add_measure(data, json_object_iter_key(at), &last);
        if (column && json_is_number(json_object_iter_value(at)))
            column[row] = json_number_value(json_object_iter_value(at));
    }
    const bool failed = !values;
    data->report->out_of_memory |= !record || data->report->arena.failed;
    json_decref(record);
    if (data->report->out_of_memory)
        return GW_NO_MEMORY(err);
    const gw_outcome outcome = outcome_named(data->status[row]);
    data->has_result[row] = outcome < GW_NOT_CONVERGED;
    data->report->outcome = outcome > data->report->outcome ? outcome : data->report->outcome;
    if (failed && data->failed++ == 0)
        data->first_failed = row;
    if (outcome == GW_STALLED && data->stalled++ == 0)
        data->first_stalled = row;
    if (!failed && data->message[row][0] && data->warned++ == 0)
        data->first_warned = row;
    return GW_OK;
}

static void add_column(gw_table *table, const char *name, const char *const *words)
{
    table->word[table->columns] = words;
    table->name[table->columns++] = name;
}

/* The table outlives the plan, so it gets copies of the words. */
static gw_status begin_table(const run_data *data, const char *name, const char *first,
                             gw_table **out, gw_error *err)
{
    GW_TRY(gw_report_add_table(data->report, name, (const char *const[]){first, NULL}, out, err));
    (*out)->exact = true;
    for (const gw_varied *varied = data->plan->varied;
         varied < data->plan->varied + data->plan->keys; varied++) {
        const char **words =
            varied->number ? NULL : GW_NEW(&data->report->arena, const char *, varied->count);
        for (size_t k = 0; words && k < varied->count; k++)
            words[k] = copy_text(data, varied->value[k]);
        add_column(*out, copy_text(data, varied->key), words);
    }
    return data->report->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}

static double *put_varied_values(const gw_plan *plan, size_t run, double *cell)
{
    for (size_t k = 0; k < plan->keys; k++) {
        const size_t choice = gw_plan_value_index(plan, run, k);
        *cell++ = plan->varied[k].number ? plan->varied[k].number[choice] : (double)choice;
    }
    return cell;
}

/* The first measure of a record is the computing time. The index c % columns puts it last. */
static gw_status add_results(const run_data *data, gw_error *err)
{
    const gw_table *measures = &data->measures;
    gw_table *table = NULL;
    GW_TRY(begin_table(data, "results", "run", &table, err));
    add_column(table, "seed", NULL);
    if (!gw_table_column(table, "model"))
        add_column(table, "model", data->model);
    add_column(table, "status", data->status);
    const size_t first_measure = table->columns;
    for (size_t c = 1; c <= measures->columns; c++)
        add_column(table, measures->name[c % measures->columns], NULL);
    add_column(table, "message", data->message);
    for (size_t row = 0; row < data->rows; row++) {
        double cell[GW_MAX_COLUMNS] = {(double)data->run[row] + 1};
        for (size_t c = 1; c < table->columns; c++)
            cell[c] = (double)row;
        *put_varied_values(data->plan, data->run[row], cell + 1) =
            (double)(data->plan->first_seed + data->run[row] % data->plan->seeds);
        for (size_t c = 1; c <= measures->columns; c++)
            cell[first_measure + c - 1] = measures->value[c % measures->columns][row];
        GW_TRY(gw_table_append(table, cell, err));
    }
    return GW_OK;
}

/* Writes the count n, the mean m, the sample standard deviation s, and the two ends of the 95 %
 * confidence interval m +- t s / sqrt(n). Here t is the 0.975 quantile of Student's distribution
 * with n - 1 degrees of freedom. */
static void put_statistics(const double *sample, size_t count, double cell[STATISTICS])
{
    const double mean = gsl_stats_mean(sample, 1, count);
    const double deviation = count > 1 ? gsl_stats_sd_m(sample, 1, count, mean) : NAN;
    const double half =
        count > 1 ? gsl_cdf_tdist_Pinv(0.975, (double)count - 1) * deviation / sqrt((double)count)
                  : NAN;
    memcpy(cell, (const double[]){(double)count, mean, deviation, mean - half, mean + half},
           STATISTICS * sizeof *cell);
}

static const char evacuation_time[] = "metrics.evacuation_time";

/* Whether the run ended while somebody had yet to get out. */
static bool is_unfinished(const run_data *data, size_t row)
{
    const double *time = gw_table_column(&data->measures, evacuation_time);
    const gw_outcome outcome = outcome_named(data->status[row]);
    return (outcome == GW_TIME_LIMIT || outcome == GW_STALLED) && (!time || isnan(time[row]));
}

/* Whether the measure tells when an evacuation ended, as a whole or at one exit. */
static bool is_end_of_evacuation(const char *measure)
{
    return strcmp(measure, evacuation_time) == 0 || fnmatch("exits.*.last_time", measure, 0) == 0;
}

/* The duration of a stalled run tells only when the simulation gave up. */
static bool enters_mean(const run_data *data, size_t row, size_t measure)
{
    return data->has_result[row] && !isnan(data->measures.value[measure][row]) &&
           !(strcmp(data->measures.name[measure], "metrics.duration") == 0 &&
             outcome_named(data->status[row]) == GW_STALLED);
}

/* The unfinished runs are the slowest, so a combination that has one gets no mean of the end of the
 * evacuation. That of its other runs would be too low. */
static gw_status add_means(const run_data *data, double *sample, gw_error *err)
{
    const gw_table *measures = &data->measures;
    const char **names = GW_NEW(&data->report->arena, const char *, measures->columns);
    gw_table *table = NULL;
    GW_TRY(begin_table(data, "means", "combination", &table, err));
    memcpy((void *)names, (const void *)measures->name, measures->columns * sizeof(char *));
    add_column(table, "measure", names);
    gw_table_add_columns(table, (const char *const[]){"runs", "mean", "sd", "low", "high", NULL});
    for (size_t first = 0, end = 0; first < data->rows; first = end) {
        const size_t combination = data->run[first] / data->plan->seeds;
        bool has_unfinished = false;
        for (; end < data->rows && data->run[end] / data->plan->seeds == combination; end++)
            has_unfinished |= is_unfinished(data, end);
        double cell[GW_MAX_VARIED_KEYS + 2 + STATISTICS] = {(double)combination + 1};
        double *rest = put_varied_values(data->plan, data->run[first], cell + 1);
        for (size_t c = 0; c < measures->columns; c++) {
            size_t count = 0;
            for (size_t row = first; row < end; row++)
                if (enters_mean(data, row, c))
                    sample[count++] = measures->value[c][row];
            if (count == 0 || (has_unfinished && is_end_of_evacuation(measures->name[c])))
                continue;
            rest[0] = (double)c;
            put_statistics(sample, count, rest + 1);
            GW_TRY(gw_table_append(table, cell, err));
        }
    }
    return GW_OK;
}

/* Warns if a varied key belongs to a model that no run uses. */
static void warn_of_unused_keys(const run_data *data, const gw_model *const *models)
{
    for (size_t k = 0; k < data->plan->keys; k++) {
        const char *key = data->plan->varied[k].key;
        char section[32];
        gw_format(section, sizeof section, "%.*s", (int)strcspn(key, "."), key);
        bool is_unused = gw_model_find(models, section) && data->rows == data->plan->runs;
        for (size_t row = 0; row < data->rows; row++)
            is_unused &= strcmp(data->model[row], section) != 0;
        if (is_unused)
            gw_report_warn(data->report, GW_NOWHERE,
                           "%s changes nothing, since no run is of that model; add --model %s", key,
                           section);
    }
}

static void warn_of_idle_settings(const run_data *data, const gw_sweep_state *sweep)
{
    if (!sweep->root || data->rows < data->plan->runs)
        return;
    const gw_model *used[GW_MAX_MODELS];
    size_t count = 0;
    for (const gw_model *const *model = sweep->models; *model; model++) {
        bool is_used = false;
        for (size_t row = 0; row < data->rows; row++)
            is_used |= strcmp(data->model[row], (*model)->name) == 0;
        if (is_used)
            used[count++] = *model;
    }
    if (count > 0)
        gw_warn_of_idle_settings(sweep->root, sweep->models, (gw_running_models){used, count, NULL},
                                 data->report);
}

/* Without exits, a run that ends at its time limit is usually meant to. */
static void warn_of_unfinished_evacuations(const run_data *data)
{
    bool has_exits = false;
    for (size_t c = 0; c < data->measures.columns; c++)
        has_exits |= strncmp(data->measures.name[c], "exits.", strlen("exits.")) == 0;
    size_t count = 0;
    size_t first = 0;
    for (size_t row = data->rows; has_exits && row-- > 0;) {
        if (is_unfinished(data, row)) {
            count++;
            first = row;
        }
    }
    if (count > 0)
        gw_report_warn(data->report, GW_NOWHERE,
                       "in %zu of the runs not everyone got out, first run %zu, so their "
                       "combinations have no mean evacuation time; raise time_limit, or see who "
                       "is stuck",
                       count, data->run[first] + 1);
}

static gw_status tabulate(run_data *data, const gw_sweep_state *sweep, gw_arena *scratch,
                          gw_error *err)
{
    gw_report *report = data->report;
    const size_t runs = data->plan->runs;
    double *sample = GW_NEW(scratch, double, data->plan->seeds);
    data->run = GW_NEW(scratch, size_t, runs);
    data->has_result = GW_NEW(scratch, bool, runs);
    data->model = GW_NEW(&report->arena, const char *, 3 * runs);
    if (scratch->failed || !data->model)
        return GW_NO_MEMORY(err);
    data->status = data->model + runs;
    data->message = data->status + runs;
    for (size_t run = sweep->shard; run < runs; run += sweep->shards)
        if (sweep->journal.record[run])
            data->run[data->rows++] = run;
    for (size_t row = 0; row < data->rows; row++)
        GW_TRY(read_record(data, row, sweep->journal.record[data->run[row]], err));
    gw_report_count(report, report->blocks, "runs", data->rows);
    gw_report_count(report, report->blocks, "failed", data->failed);
    gw_report_count(report, report->blocks, "stalled", data->stalled);
    if (data->failed > 0)
        gw_report_warn(report, GW_NOWHERE, "%zu of the runs failed, first run %zu: %s",
                       data->failed, data->run[data->first_failed] + 1,
                       data->message[data->first_failed]);
    if (data->stalled > 0)
        gw_report_warn(report, GW_NOWHERE,
                       "%zu of the runs stalled, first run %zu; they are left out of the mean "
                       "duration, and their other measures cover only the time until then",
                       data->stalled, data->run[data->first_stalled] + 1);
    if (data->warned > 0)
        gw_report_warn(report, GW_NOWHERE, "%zu of the runs warned, first run %zu: %s",
                       data->warned, data->run[data->first_warned] + 1,
                       data->message[data->first_warned]);
    warn_of_unfinished_evacuations(data);
    warn_of_unused_keys(data, sweep->models);
    warn_of_idle_settings(data, sweep);
    GW_TRY(add_results(data, err));
    return add_means(data, sample, err);
}

gw_status gw_sweep_tabulate(gw_sweep_state *sweep, gw_error *err)
{
    run_data data = {.plan = &sweep->plan, .report = sweep->study.report};
    gw_arena scratch = {0};
    const gw_status status = tabulate(&data, sweep, &scratch, err);
    gw_table_free(&data.measures);
    gw_arena_free(&scratch);
    return status;
}
