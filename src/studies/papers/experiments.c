/* Runs a shipped scenario as a single run, a sweep or a comparison, and notes the command that
 * would repeat it. It also writes the charts that combine several experiments. */
#include "studies/papers/experiments.h"

#include "io/kept.h"

#include <math.h>
#include <string.h>

enum { MAX_SWEEP_SETTINGS = 8 };

gw_short_text gw_sprintf(const char *format, ...)
{
    gw_short_text formatted;
    va_list args;
    va_start(args, format);
    gw_vformat(formatted.text, sizeof formatted.text, format, args);
    va_end(args);
    return formatted;
}

gw_options gw_experiment_options(gw_reproduction *repro, const char *name, char folder[PATH_MAX])
{
    gw_options options = repro->study.options;
    gw_format(folder, PATH_MAX, "%s/%s/%s", options.folder, repro->paper->name, name ? name : "");
    options.folder = name ? folder : NULL;
    options.progress = repro->nested_monitor.callback;
    options.user = repro->nested_monitor.user;
    options.discard_tracks = false;
    options.cluster = NULL;
    options.animation = NULL;
    return options;
}

static void add_exhibit(gw_reproduction *repro, const char *name, const char *caption,
                        const char *command, json_t *files)
{
    gw_report_append(repro->study.report, repro->exhibits,
                     json_pack("{ssssssss*sO}", "paper", repro->paper->name, "folder",
                               gw_sprintf("%s/%s", repro->paper->name, name).text, "caption",
                               caption, "command", command, "files", files));
}

const gw_result *gw_keep_result(gw_reproduction *repro, gw_result *result, gw_experiment experiment,
                                const char *command)
{
    if (result && (repro->results == GW_MAX_EXPERIMENTS ||
                   !gw_pass_on_kept(repro->study.report->warnings, result->report.warnings)))
        repro->status = GW_NO_MEMORY(&repro->error);
    if (!result || !gw_reproduction_continues(repro)) {
        gw_result_destroy(result);
        return NULL;
    }
    if (experiment.name)
        add_exhibit(repro, experiment.name, experiment.caption, command,
                    json_object_get(result->summary, "files"));
    (void)gw_monitor_advance(&repro->study.monitor, 1);
    repro->result[repro->results++] = result;
    return result;
}

void gw_reproduction_free_results(gw_reproduction *repro)
{
    for (size_t k = 0; k < repro->results; k++)
        gw_result_destroy(repro->result[k]);
    repro->results = 0;
}

/* A value is quoted if the shell would split or expand it. */
static void append_option(gw_short_text *command, const char *option, const char *word)
{
    const char *quote = strpbrk(word, " *[{(") ? "'" : "";
    gw_append(command->text, sizeof command->text, " --%s %s%s%s", option, quote, word, quote);
}

static const char *command_of(const gw_experiment *experiment)
{
    if (experiment->sweep)
        return "sweep";
    return experiment->models ? "compare" : "run";
}

/* The setting "fresh" keeps the sweep from reusing the runs of an earlier reproduction. */
static gw_status run_sweep(const gw_scenario *scenario, const char *const *given,
                           const gw_options *options, gw_short_text *command, gw_result **out,
                           gw_error *err)
{
    const char *settings[2 * MAX_SWEEP_SETTINGS + 1] = {"fresh", "true"};
    size_t count = 2;
    for (const char *const *pair = given; *pair; pair += 2) {
        if (count + 1 == GW_COUNT(settings))
            return GW_BAD_INPUT(err, GW_NOWHERE, "an experiment's sweep has too many settings");
        settings[count++] = pair[0];
        settings[count++] = pair[1];
        append_option(command, pair[0], pair[1]);
    }
    return gw_sweep(scenario, settings, options, out, err);
}

static gw_status run_scenario(gw_reproduction *repro, const gw_experiment *experiment,
                              gw_scenario *scenario, gw_short_text *command, gw_result **out)
{
    char folder[PATH_MAX];
    const gw_options options = gw_experiment_options(repro, experiment->name, folder);
    for (const char *const *pair = experiment->set; pair && *pair; pair += 2) {
        GW_TRY(gw_scenario_set(scenario, pair[0], pair[1], &repro->error));
        append_option(command, "set", gw_sprintf("%s=%s", pair[0], pair[1]).text);
    }
    if (experiment->sweep)
        return run_sweep(scenario, experiment->sweep, &options, command, out, &repro->error);
    if (experiment->models) {
        append_option(command, "models", experiment->models);
        return gw_compare(scenario, NULL, GW_PAIRS("models", experiment->models), &options, out,
                          &repro->error);
    }
    return gw_run(scenario, &options, out, &repro->error);
}

gw_scenario *gw_load_shipped_scenario(gw_reproduction *repro, const char *name)
{
    gw_case_info shipped = {0};
    gw_scenario *scenario = NULL;
    if (gw_reproduction_continues(repro))
        repro->status = gw_find_case(name, &shipped, sizeof shipped, &repro->error);
    if (shipped.text)
        repro->status = gw_scenario_parse(shipped.text, name, &scenario, &repro->error);
    return scenario;
}

const gw_result *gw_run_experiment(gw_reproduction *repro, gw_experiment experiment)
{
    gw_short_text command =
        gw_sprintf("giveway %s %s", command_of(&experiment), experiment.scenario);
    gw_scenario *scenario = gw_load_shipped_scenario(repro, experiment.scenario);
    gw_result *result = NULL;
    if (scenario)
        repro->status = run_scenario(repro, &experiment, scenario, &command, &result);
    gw_scenario_destroy(scenario);
    return gw_keep_result(repro, result, experiment, command.text);
}

static gw_status write_chart(gw_study *study, const gw_chart *chart, gw_error *err)
{
    gw_table *table = NULL;
    GW_TRY(gw_study_open_folder(study, NULL, err));
    GW_TRY(gw_report_add_table(study->report, "values",
                               (const char *const[]){"measure", "series", chart->points.label,
                                                     "mean", "low", "high", NULL},
                               &table, err));
    table->word[0] = chart->panels.name;
    table->word[1] = chart->curves.name;
    table->word[2] = chart->x ? NULL : chart->points.name;
    for (size_t panel = 0; panel < chart->panels.count; panel++) {
        for (size_t curve = 0; curve < chart->curves.count; curve++) {
            const gw_mark *mark = gw_chart_mark(chart, panel, curve, 0);
            for (size_t k = 0; k < chart->points.count; k++)
                GW_TRY(gw_table_append(table,
                                       (const double[]){(double)panel, (double)curve,
                                                        chart->x ? chart->x[k] : (double)k,
                                                        mark[k].value, mark[k].low, mark[k].high},
                                       err));
        }
    }
    study->report->outcome = GW_MEASURED;
    GW_TRY(gw_study_start_summary(study, err));
    if (study->options.plots)
        GW_TRY(gw_plot_chart(chart, study->folder, "plot", err));
    return gw_study_commit(study, 0, err);
}

void gw_add_chart(gw_reproduction *repro, const char *name, const char *caption,
                  const gw_chart *chart)
{
    if (!gw_reproduction_continues(repro))
        return;
    char folder[PATH_MAX];
    const gw_options options = gw_experiment_options(repro, name, folder);
    gw_study study;
    gw_result *result = NULL;
    repro->status = gw_study_begin(&study, "reproduce", &options, &repro->error);
    if (repro->status == GW_OK)
        repro->status = write_chart(&study, chart, &repro->error);
    (void)gw_study_end(&study, repro->status, &result);
    (void)gw_keep_result(repro, result, (gw_experiment){.name = name, .caption = caption}, NULL);
}

double gw_number_of(const gw_result *result, const char *path)
{
    return result ? gw_result_number(result, path) : NAN;
}

bool gw_has_status(const gw_result *result, const char *status)
{
    return result && strcmp(gw_result_text(result, "status"), status) == 0;
}

gw_mark gw_sweep_mean(const gw_result *sweep, size_t combination, const char *measure)
{
    const gw_table *means = sweep ? gw_result_table(sweep, "means") : NULL;
    if (!means)
        return (gw_mark){NAN, NAN, NAN};
    for (size_t row = 0; row < means->rows; row++)
        if (means->value[0][row] == (double)combination &&
            strcmp(gw_table_text(means, "measure", row), measure) == 0)
            return (gw_mark){gw_table_column(means, "mean")[row],
                             gw_table_column(means, "low")[row],
                             gw_table_column(means, "high")[row]};
    return (gw_mark){NAN, NAN, NAN};
}
