/* Does one run of a sweep, and flattens its summary into a record: one line of JSON with the run's
 * number, model, status, message and measures. */
#include "studies/sweep/record.h"

#include "io/kept.h"
#include "studies/measure_names.h"
#include "studies/run.h"

static json_t *record_of_result(size_t run, const gw_scene *scene, const gw_result *result)
{
    json_t *values = gw_named_measures(scene, result->summary);
    json_t *record =
        json_pack("{sIssssss*sO}", "run", (json_int_t)run + 1, "model",
                  gw_result_text(result, "model"), "status", gw_result_text(result, "status"),
                  "message", gw_result_text(result, "warnings.1"), "values", values);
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
    gw_model_run model_run = {0};
    gw_error cause;
    const gw_node *root = sweep->root;
    gw_status status = gw_plan_apply(&sweep->plan, run, sweep->models, &arena, &root, &cause);
    if (status == GW_OK)
        status = gw_model_run_begin(&model_run, root, sweep->models, &options, &cause);
    const bool has_begun = status == GW_OK;
    if (has_begun)
        status = gw_model_run_execute(&model_run, sweep->plan.name, &cause);
    if (status == GW_OK &&
        !gw_pass_on_kept(sweep->study.report->warnings, model_run.study.report->warnings))
        status = GW_NO_MEMORY(&cause);
    const bool interrupted = model_run.study.monitor.stopped;
    json_t *json = status == GW_OK ? record_of_result(run, &model_run.scene, model_run.study.result)
                                   : record_of_failure(run, model_run.scene.model, &cause);
    /* A missing file or a lack of memory may be gone when the sweep is resumed. */
    const bool is_retryable = status == GW_ERR_IO || status == GW_ERR_MEMORY;
    const bool is_complete =
        json_object_set_new(json, "sweep", json_string(sweep->plan.id)) == 0 &&
        (!is_retryable || json_object_set_new(json, "retry", json_true()) == 0);
    gw_result *result = NULL;
    (void)gw_model_run_end(&model_run, status, &result);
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
