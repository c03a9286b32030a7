/* gw_sweep and gw_merge. A sweep plans its runs, opens the journal, does the runs that are missing,
 * and writes the tables and the figure. A merge does the last step from the journals of shards. */
#include <giveway/sweep.h>

#include "core/cpu.h"
#include "studies/models.h"
#include "studies/run.h"
#include "studies/scenario.h"
#include "studies/settings.h"
#include "studies/sweep/dispatch.h"
#include "studies/sweep/figure.h"
#include "studies/sweep/tables.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { MEASURES, VARY, SHARD, TEXTS };
static const char *const output_files[] = {"results.csv", "means.csv", NULL};

typedef struct sweep_settings {
    int seeds;
    bool fresh, keep;
    const char *text[TEXTS];
} sweep_settings;

static const gw_param settings_params[] = {
    {.name = "seeds",
     GW_WHOLE(1, GW_MAX_SWEEP_RUNS),
     .default_value = "1",
     .offset = offsetof(sweep_settings, seeds)},
    {.name = "fresh",
     .type = GW_PARAM_FLAG,
     .default_value = "false",
     .offset = offsetof(sweep_settings, fresh)},
    {.name = "keep",
     .type = GW_PARAM_FLAG,
     .default_value = "false",
     .offset = offsetof(sweep_settings, keep)},
    {0},
};

static gw_status read_shard(gw_sweep_state *sweep, const sweep_settings *given, gw_error *err)
{
    char text[64];
    gw_format(text, sizeof text, "%s", given->text[SHARD]);
    char *rest = text;
    double shard = 0;
    double shards = 0;
    if (!gw_parse_number(strsep(&rest, "/"), &shard) || !rest || !gw_parse_number(rest, &shards) ||
        shard < 1 || shard > shards || shards > GW_MAX_SWEEP_RUNS || shard != floor(shard) ||
        shards != floor(shards))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "--shard %.60s is not allowed; give I/N with I from 1 to N, as in 2/8",
                            given->text[SHARD]);
    if (given->fresh)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "--fresh would discard the runs of the other shards; remove the "
                            "folder's journal before they start");
    sweep->shard = (size_t)shard - 1;
    sweep->shards = (size_t)shards;
    return GW_OK;
}

/* Checks that at least one combination is a valid scenario. A mistake that all of them have, such
 * as a misspelt key, then gives one error instead of a table of failed runs. */
static gw_status check_some_run(const gw_sweep_state *sweep, gw_error *err)
{
    gw_error first = {0};
    gw_status status = GW_ERR_INPUT;
    for (size_t run = 0; status != GW_OK && run < sweep->plan.runs; run += sweep->plan.seeds) {
        gw_arena arena = {0};
        gw_model_run model_run = {0};
        gw_result *result = NULL;
        const gw_node *root = sweep->root;
        status = gw_plan_apply(&sweep->plan, run, sweep->models, &arena, &root,
                               run == 0 ? &first : NULL);
        if (status == GW_OK)
            status =
                gw_model_run_begin(&model_run, root, sweep->models, NULL, run == 0 ? &first : NULL);
        (void)gw_model_run_end(&model_run, GW_ERR_INPUT, &result);
        gw_arena_free(&arena);
    }
    return status == GW_OK ? GW_OK : gw_error_pass(err, &first);
}

static size_t count_missing(const gw_sweep_state *sweep, size_t *first)
{
    size_t missing = 0;
    for (size_t run = sweep->shard; run < sweep->plan.runs; run += sweep->shards) {
        if (sweep->journal.record[run])
            continue;
        if (missing == 0)
            *first = run;
        missing++;
    }
    return missing;
}

static gw_status start_afresh(const gw_sweep_state *sweep, const char *folder, gw_error *err)
{
    char runs[PATH_MAX];
    gw_format(runs, sizeof runs, "%s/runs", folder);
    if (access(runs, F_OK) == 0)
        gw_report_warn(
            sweep->study.report, (gw_place){runs, 0},
            "these folders are of an earlier sweep, but for those that --keep writes anew");
    return gw_journal_discard(folder, err);
}

/* A shard writes only its own file of the journal, since others share the folder. */
static gw_status prepare(gw_sweep_state *sweep, const char *name, const char *const *settings,
                         sweep_settings *given, gw_error *err)
{
    const gw_keys keys = {(const char *const[]){"measures", "vary", "shard", NULL},
                          settings_params};
    const char *folder = sweep->study.options.folder;
    GW_TRY(gw_settings_read(settings, keys, given, given->text, err));
    sweep->keep = given->keep;
    char suffix[64] = "";
    if (given->text[SHARD]) {
        GW_TRY(read_shard(sweep, given, err));
        gw_format(suffix, sizeof suffix, "-%zu-of-%zu", sweep->shard + 1, sweep->shards);
    }
    GW_TRY(gw_plan_make(&sweep->plan, name, sweep->root, settings, given->seeds, err));
    if (sweep->cluster.rank > 0)
        return GW_OK;
    GW_TRY(check_some_run(sweep, err));
    GW_TRY(gw_journal_init(&sweep->journal, &sweep->plan, sweep->study.report, err));
    if (folder && !folder[0])
        return GW_BAD_INPUT(err, GW_NOWHERE, "the folder's name is empty");
    if (!given->text[SHARD])
        GW_TRY(gw_study_open_folder(&sweep->study, output_files, err));
    GW_TRY(gw_study_protect_input(&sweep->study, sweep->root, err));
    if (folder && given->fresh)
        GW_TRY(start_afresh(sweep, folder, err));
    if (folder)
        GW_TRY(gw_journal_open(&sweep->journal, folder, suffix, err));
    gw_journal_drop_retryable(&sweep->journal);
    size_t first = 0;
    gw_monitor_begin(&sweep->study.monitor, "runs", count_missing(sweep, &first));
    return GW_OK;
}

static gw_status write_results(gw_sweep_state *sweep, const char *measures, size_t to_do,
                               gw_error *err)
{
    gw_study *study = &sweep->study;
    gw_report *report = study->report;
    const double seconds = gw_clock() - study->began;
    const size_t planned = (sweep->plan.runs + sweep->shards - 1 - sweep->shard) / sweep->shards;
    size_t first = 0;
    const size_t missing = count_missing(sweep, &first);
    gw_report_set(report, report->blocks, "scenario", json_string(sweep->plan.name));
    gw_report_set(report, report->blocks, "vary",
                  json_incref(json_object_get(sweep->plan.json, "vary")));
    gw_report_count(report, report->blocks, "seeds", sweep->plan.seeds);
    gw_report_count(report, report->blocks, "planned", planned);
    GW_TRY(gw_sweep_tabulate(sweep, err));
    gw_report_count(report, report->blocks, "reused", planned - to_do);
    GW_TRY(gw_sweep_plot(sweep, measures, err));
    study->monitor.stopped = false;
    if (missing > 0) {
        report->outcome = GW_INTERRUPTED;
        gw_report_warn(
            report, GW_NOWHERE,
            "%zu of the %zu runs are missing, first run %zu; the same sweep again does just those",
            missing, planned, first + 1);
    }
    GW_TRY(gw_study_start_summary(study, err));
    return gw_study_commit(study, seconds, err);
}

static gw_status finish(gw_sweep_state *sweep, gw_status status, gw_result **out)
{
    gw_journal_free(&sweep->journal);
    gw_plan_free(&sweep->plan);
    return gw_study_end(&sweep->study, status, out);
}

gw_status gw_sweep(const gw_scenario *scenario, const char *const *settings,
                   const gw_options *options, gw_result **out, gw_error *err)
{
    gw_sweep_state sweep = {.root = scenario->source.root, .models = scenario->models, .shards = 1};
    sweep_settings given = {0};
    gw_status status = gw_study_begin(&sweep.study, "sweep", options, err);
    const gw_cluster *cluster = sweep.study.options.cluster;
    const gw_status taken = cluster ? gw_take_struct(&sweep.cluster, sizeof sweep.cluster, cluster,
                                                     cluster->size, "gw_cluster", err)
                                    : GW_OK;
    if (taken != GW_OK)
        return finish(&sweep, taken, out);
    if (cluster && !(sweep.cluster.send && sweep.cluster.receive && sweep.cluster.rank >= 0 &&
                     sweep.cluster.rank < sweep.cluster.ranks))
        return finish(&sweep,
                      GW_BAD_INPUT(err, GW_NOWHERE,
                                   "the cluster needs both functions, and a rank below its ranks"),
                      out);
    if (status == GW_OK)
        status = prepare(&sweep, scenario->source.name, settings, &given, err);
    const size_t to_do = sweep.study.monitor.total;
    status = gw_sweep_dispatch(&sweep, status, err);
    if (status == GW_OK && sweep.cluster.rank > 0)
        status = gw_study_start_summary(&sweep.study, err);
    else if (status == GW_OK)
        status = write_results(&sweep, given.text[MEASURES], to_do, err);
    return finish(&sweep, status, out);
}

/* Names the shards, of so many, that have not done all their runs. */
static void warn_of_missing_shards(const gw_sweep_state *sweep, size_t shards)
{
    enum { MAX_NAMED = 20 };
    char names[MAX_NAMED * 40] = "";
    size_t count = 0;
    for (size_t shard = 0; shard < shards && shard < sweep->plan.runs; shard++) {
        size_t done = 0;
        size_t planned = 0;
        for (size_t run = shard; run < sweep->plan.runs; run += shards) {
            done += sweep->journal.record[run] != NULL;
            planned++;
        }
        if (done < planned && count++ < MAX_NAMED)
            gw_append(names, sizeof names, "%sshard %zu/%zu is %s", count > 1 ? ", " : "",
                      shard + 1, shards, done > 0 ? "unfinished" : "missing");
    }
    if (count > MAX_NAMED)
        gw_append(names, sizeof names, ", as are %zu more", count - MAX_NAMED);
    if (count > 0)
        gw_report_warn(sweep->study.report, GW_NOWHERE,
                       "%s; name every shard's folder, or run those shards again", names);
}

/* Every folder is checked before anything is written. */
static gw_status merge(gw_sweep_state *sweep, const char *const *folders,
                       const char *const *settings, gw_error *err)
{
    const char *measures = NULL;
    const char *target = sweep->study.options.folder;
    GW_TRY(gw_settings_read_one(settings, "measures", &measures, err));
    if (!folders[0])
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "there is no folder to merge; name those that the shards wrote");
    GW_TRY(gw_journal_read_plan(folders[0], &sweep->plan, err));
    gw_journal found;
    gw_status status = gw_journal_init(&found, &sweep->plan, sweep->study.report, err);
    for (; status == GW_OK && *folders; folders++)
        status = gw_journal_load(&found, *folders, err);
    if (status == GW_OK)
        status = gw_journal_init(&sweep->journal, &sweep->plan, NULL, err);
    if (status == GW_OK)
        status = gw_study_open_folder(&sweep->study, output_files, err);
    if (status == GW_OK && target)
        status = gw_journal_open(&sweep->journal, target, "", err);
    for (size_t run = 0; status == GW_OK && run < sweep->plan.runs; run++)
        if (found.record[run] && !(sweep->journal.record[run] &&
                                   strcmp(sweep->journal.record[run], found.record[run]) == 0))
            status = gw_journal_add(&sweep->journal, found.record[run], err);
    const size_t shards = found.shards;
    gw_journal_free(&found);
    GW_TRY(status);
    warn_of_missing_shards(sweep, shards <= GW_MAX_SWEEP_RUNS ? shards : 0);
    size_t first = 0;
    return write_results(sweep, measures, count_missing(sweep, &first), err);
}

gw_status gw_merge(const char *const *folders, const char *const *settings,
                   const gw_options *options, gw_result **out, gw_error *err)
{
    gw_sweep_state sweep = {.models = gw_models, .shards = 1};
    gw_status status = gw_study_begin(&sweep.study, "sweep", options, err);
    if (status == GW_OK)
        status = merge(&sweep, folders, settings, err);
    return finish(&sweep, status, out);
}
