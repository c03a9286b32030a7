/* Does one run of a sweep, and flattens its summary into a record: one line of JSON with the run's
 * number, model, status, message and measures. */
#include "studies/sweep/record.h"

#include "io/kept.h"
#include "studies/evacuation.h"
#include "studies/run.h"

#include <string.h>

/* A game's lists, which have a number per player, become columns only up to this length. */
enum { MAX_LIST_LENGTH = 4 };

/* So many walkers get columns of their own. With about 15 each, they fill half of a table. */
enum { MAX_WALKERS = 8 };

/* Adds each number within `value` to `values` under its dotted path. Booleans become 0 or 1, and
 * the list of equilibria becomes its length. Returns false if memory runs out. */
static bool flatten(json_t *values, const char *path, json_t *value)
{
    char inner[128];
    bool kept = true;
    if (strcmp(path, "game.equilibria") == 0)
        return json_object_set_new(values, path,
                                   json_integer((json_int_t)json_array_size(value))) == 0;
    if (json_is_boolean(value))
        return json_object_set_new(values, path, json_integer(json_is_true(value))) == 0;
    if (json_is_number(value) || json_is_null(value))
        return json_object_set(values, path, value) == 0;
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at)) {
        gw_format(inner, sizeof inner, "%s.%s", path, json_object_iter_key(at));
        kept &= flatten(values, inner, json_object_iter_value(at));
    }
    const bool is_short =
        strncmp(path, "game.", 5) == 0 && json_array_size(value) <= MAX_LIST_LENGTH;
    for (size_t k = 0; is_short && k < json_array_size(value); k++) {
        gw_format(inner, sizeof inner, "%s.%zu", path, k + 1);
        kept &= flatten(values, inner, json_array_get(value, k));
    }
    return kept;
}

/* Adds the measures of the first walkers as walkers.ID.NAME, but not those of a crowd's members.
 * Points are left out. So is what a scenario gives a walker, since a varied key may have the same
 * name. */
static bool add_walkers(json_t *values, const gw_scene *scene, json_t *walkers)
{
    static const char *const left_out[] = {"id",    "start", "goal",     "end",  "radius",
                                           "speed", "delay", "reactive", "exit", NULL};
    bool kept = true;
    for (size_t i = 0; i < scene->walker_count && i < MAX_WALKERS; i++) {
        json_t *walker = json_array_get(walkers, i);
        if (scene->walker[i].entry->count > MAX_WALKERS)
            continue;
        for (void *at = json_object_iter(walker); at; at = json_object_iter_next(walker, at)) {
            const char *name = json_object_iter_key(at);
            if (gw_keys_have((gw_keys){.names = left_out}, name))
                continue;
            char path[96];
            gw_format(path, sizeof path, "walkers.%zu.%s", i + 1, name);
            kept &= flatten(values, path, json_object_iter_value(at));
        }
    }
    return kept;
}

static bool add_exits(json_t *values, const json_t *exits)
{
    bool kept = true;
    for (size_t k = 0; k < json_array_size(exits) && k < GW_MAX_TABULATED_EXITS; k++) {
        const json_t *exit = json_array_get(exits, k);
        const char *name = json_string_value(json_object_get(exit, "name"));
        for (const char *const *measure = gw_exit_measures; *measure; measure++)
            kept &= flatten(values, gw_exit_column_of(name, *measure).name,
                            json_object_get(exit, *measure));
    }
    return kept;
}

static json_t *record_of_result(size_t run, const gw_scene *scene, const gw_result *result)
{
    static const char *const blocks[] = {"metrics",    "game",        "grid",
                                         "simulation", "monte_carlo", "fokker_planck"};
    json_t *values = json_object();
    bool kept = flatten(values, "timing.solve_s",
                        json_object_get(json_object_get(result->summary, "timing"), "solve_s"));
    for (size_t k = 0; k < GW_COUNT(blocks); k++)
        kept &= flatten(values, blocks[k], json_object_get(result->summary, blocks[k]));
    kept &= add_exits(values, json_object_get(result->summary, "exits"));
    kept &= add_walkers(values, scene, json_object_get(result->summary, "walkers"));
    (void)json_object_del(values, "metrics.min_distance_walkers"); /* it is not a measure */
    json_t *record =
        json_pack("{sIssssss*sO}", "run", (json_int_t)run + 1, "model",
                  gw_result_text(result, "model"), "status", gw_result_text(result, "status"),
                  "message", gw_result_text(result, "warnings.1"), "values", kept ? values : NULL);
    json_decref(values);
    return record;
}

static json_t *record_of_failure(size_t run, const gw_model *model, const gw_error *cause)
{
    char message[sizeof cause->file + sizeof cause->message];
    gw_error_text(cause, message, sizeof message);
    return json_pack("{sIss*ssss}", "run", (json_int_t)run + 1, "model", model ? model->name : NULL,
                     "status", "failed", "message", message);
}

gw_status gw_sweep_run(gw_sweep_state *sweep, size_t run, int threads, char **record, gw_error *err)
{
    const gw_monitor within = gw_monitor_child(&sweep->study.monitor);
    char folder[PATH_MAX];
    gw_options options = sweep->study.options;
    gw_format(folder, sizeof folder, "%s/runs/%zu", options.folder ? options.folder : "", run + 1);
    options.folder = sweep->keep && options.folder ? folder : NULL;
    options.threads = threads;
    options.discard_tracks = true;
    options.progress = within.callback;
    options.user = within.user;

    gw_arena arena = {0};
    gw_trial trial = {0};
    gw_error cause;
    const gw_node *root = sweep->root;
    gw_status status = gw_plan_apply(&sweep->plan, run, sweep->models, &arena, &root, &cause);
    if (status == GW_OK)
        status = gw_trial_begin(&trial, root, sweep->models, &options, &cause);
    const bool has_begun = status == GW_OK;
    if (has_begun)
        status = gw_trial_run(&trial, sweep->plan.name, &cause);
    if (status == GW_OK &&
        !gw_pass_on_kept(sweep->study.report->warnings, trial.study.report->warnings))
        status = GW_NO_MEMORY(&cause);
    const bool interrupted = trial.study.monitor.stopped;
    json_t *json = status == GW_OK ? record_of_result(run, &trial.scene, trial.study.result)
                                   : record_of_failure(run, trial.scene.model, &cause);
    /* A missing file or a lack of memory may be gone when the sweep is resumed. */
    const bool is_retryable = status == GW_ERR_IO || status == GW_ERR_MEMORY;
    const bool is_complete =
        json_object_set_new(json, "sweep", json_string(sweep->plan.id)) == 0 &&
        (!is_retryable || json_object_set_new(json, "retry", json_true()) == 0);
    gw_result *result = NULL;
    (void)gw_trial_end(&trial, status, &result);
    gw_result_destroy(result);
    gw_arena_free(&arena);

    /* A full disk is not the run's fault, and must not be remembered as its outcome. */
    const bool cannot_write = has_begun && status == GW_ERR_IO;
    *record = interrupted || cannot_write || !is_complete
                  ? NULL
                  : json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15));
    json_decref(json);
    if (cannot_write)
        return gw_error_pass(err, &cause);
    return *record || interrupted ? GW_OK : GW_NO_MEMORY(err);
}
