#include "studies/papers/inquiry.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

gw_phrase gw_say(const char *format, ...)
{
    gw_phrase said;
    va_list args;
    va_start(args, format);
    gw_vformat(said.text, sizeof said.text, format, args);
    va_end(args);
    return said;
}

bool gw_inquiry_goes_on(gw_inquiry *own)
{
    return own->status == GW_OK && gw_monitor_advance(&own->study.monitor, 0);
}

gw_options gw_inquiry_options(gw_inquiry *own, const char *name, char folder[PATH_MAX])
{
    gw_options options = own->study.options;
    gw_format(folder, PATH_MAX, "%s/%s/%s", options.folder, own->paper->name, name ? name : "");
    options.folder = name ? folder : NULL;
    options.progress = own->within.callback;
    options.user = own->within.user;
    options.discard_tracks = false;
    options.cluster = NULL;
    return options;
}

static void add_exhibit(gw_inquiry *own, const char *name, const char *caption, const char *command,
                        json_t *files)
{
    gw_report_append(own->study.report, own->exhibits,
                     json_pack("{ssssssss*sO}", "paper", own->paper->name, "folder",
                               gw_say("%s/%s", own->paper->name, name).text, "caption", caption,
                               "command", command, "files", files));
}

const gw_result *gw_inquiry_keep(gw_inquiry *own, gw_result *result, gw_experiment experiment,
                                 const char *command)
{
    if (result && own->results == GW_MOST_EXPERIMENTS)
        own->status = GW_NO_MEMORY(&own->error);
    if (!result || !gw_inquiry_goes_on(own)) {
        gw_result_destroy(result);
        return NULL;
    }
    if (experiment.name)
        add_exhibit(own, experiment.name, experiment.caption, command,
                    json_object_get(result->summary, "files"));
    (void)gw_monitor_advance(&own->study.monitor, 1);
    return own->result[own->results++] = result;
}

void gw_inquiry_free_results(gw_inquiry *own)
{
    while (own->results > 0)
        gw_result_destroy(own->result[--own->results]);
}

static void append_option(gw_phrase *command, const char *option, const char *word)
{
    const char *quote = strpbrk(word, " *[{(") ? "'" : "";
    gw_append(command->text, sizeof command->text, " --%s %s%s%s", option, quote, word, quote);
}

static gw_status perform(gw_inquiry *own, const gw_experiment *asked, gw_scenario *scenario,
                         gw_phrase *command, gw_result **out)
{
    char folder[PATH_MAX];
    const gw_options options = gw_inquiry_options(own, asked->name, folder);
    *command = gw_say("giveway %s %s",
                      asked->sweep    ? "sweep"
                      : asked->models ? "compare"
                                      : "run",
                      asked->scenario);
    for (const char *const *pair = asked->set; pair && *pair; pair += 2) {
        GW_TRY(gw_scenario_set(scenario, pair[0], pair[1], &own->error));
        append_option(command, "set", gw_say("%s=%s", pair[0], pair[1]).text);
    }
    if (asked->models) {
        append_option(command, "models", asked->models);
        return gw_compare(scenario, NULL, GW_PAIRS("models", asked->models), &options, out,
                          &own->error);
    }
    if (!asked->sweep)
        return gw_run(scenario, &options, out, &own->error);
    const char *settings[16] = {"fresh", "true"};
    for (size_t k = 0; asked->sweep[k] && k + 4 < GW_COUNT(settings); k += 2) {
        memcpy((void *)(settings + 2 + k), (const void *)(asked->sweep + k), 2 * sizeof(char *));
        append_option(command, asked->sweep[k], asked->sweep[k + 1]);
    }
    return gw_sweep(scenario, settings, &options, out, &own->error);
}

/* By its text, since a file of the user's may have the name. */
static void load_shipped(gw_inquiry *own, const char *name, gw_scenario **scenario)
{
    gw_case_info shipped = {0};
    if (gw_inquiry_goes_on(own))
        own->status = gw_find_case(name, &shipped, sizeof shipped, &own->error);
    if (shipped.text)
        own->status = gw_scenario_parse(shipped.text, name, scenario, &own->error);
}

const gw_result *gw_perform(gw_inquiry *own, gw_experiment experiment)
{
    gw_scenario *scenario = NULL;
    gw_result *result = NULL;
    gw_phrase command;
    load_shipped(own, experiment.scenario, &scenario);
    if (scenario)
        own->status = perform(own, &experiment, scenario, &command, &result);
    gw_scenario_destroy(scenario);
    return gw_inquiry_keep(own, result, experiment, command.text);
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
    GW_TRY(study->options.plots ? gw_plot_chart(chart, study->folder, "plot", err) : GW_OK);
    return gw_study_commit(study, 0, err);
}

void gw_exhibit_chart(gw_inquiry *own, const char *name, const char *caption, const gw_chart *chart)
{
    if (!gw_inquiry_goes_on(own))
        return;
    char folder[PATH_MAX];
    const gw_options options = gw_inquiry_options(own, name, folder);
    gw_study study;
    gw_result *result = NULL;
    own->status = gw_study_begin(&study, &options, &own->error);
    if (own->status == GW_OK)
        own->status = write_chart(&study, chart, &own->error);
    (void)gw_study_end(&study, own->status, &result);
    (void)gw_inquiry_keep(own, result, (gw_experiment){.name = name, .caption = caption}, NULL);
}

double gw_figure_of(const gw_result *result, const char *path)
{
    return result ? gw_result_number(result, path) : NAN;
}

bool gw_ended_as(const gw_result *result, const char *status)
{
    return result && strcmp(gw_result_text(result, "status"), status) == 0;
}

gw_mark gw_mean_of(const gw_result *sweep, size_t combination, const char *measure)
{
    const gw_table *means = sweep ? gw_result_table(sweep, "means") : NULL;
    for (size_t row = 0; means && row < means->rows; row++)
        if (means->value[0][row] == (double)combination &&
            strcmp(gw_table_text(means, "measure", row), measure) == 0)
            return (gw_mark){gw_table_column(means, "mean")[row],
                             gw_table_column(means, "low")[row],
                             gw_table_column(means, "high")[row]};
    return (gw_mark){NAN, NAN, NAN};
}

void gw_judge(gw_inquiry *own, gw_claim claim, const char *measured, ...)
{
    if (!gw_inquiry_goes_on(own))
        return;
    gw_phrase found;
    va_list args;
    va_start(args, measured);
    gw_vformat(found.text, sizeof found.text, measured, args);
    va_end(args);
    gw_phrase why = gw_say("%s", claim.holds ? "" : claim.why ? claim.why : "No reason is known.");
    if (claim.needs)
        why = gw_say("Give --data DIR, with %s in it.", claim.needs);
    gw_report_append(own->study.report, own->claims,
                     json_pack("{ssssssssssssss}", "paper", own->paper->name, "where", claim.where,
                               "claim", claim.says, "test", claim.test, "measured",
                               claim.needs ? "" : found.text, "verdict",
                               claim.needs   ? "needs data"
                               : claim.holds ? "reproduced"
                                             : "differs",
                               "why", why.text));
}

bool gw_find_data(const gw_inquiry *own, const char *file, char path[PATH_MAX])
{
    for (int below = 0; own->data && below < 2; below++) {
        gw_format(path, PATH_MAX, "%s/%s%s", own->data, below ? "trajectories/" : "", file);
        if (access(path, F_OK) == 0)
            return true;
    }
    return false;
}

static const gw_result *compare_with_people(gw_inquiry *own, const char *name, const char *model,
                                            const char *path)
{
    char folder[PATH_MAX];
    const gw_phrase exhibit = gw_say("%s-people", name);
    const gw_options options = gw_inquiry_options(own, exhibit.text, folder);
    gw_scenario *scenario = NULL;
    gw_tracks *tracks = NULL;
    gw_result *result = NULL;
    load_shipped(own, name, &scenario);
    if (scenario)
        own->status = gw_tracks_load(path, GW_PAIRS("unit", "m"), &tracks, &own->error);
    if (tracks)
        own->status =
            gw_compare(scenario, tracks, GW_PAIRS("models", model), &options, &result, &own->error);
    gw_tracks_destroy(tracks);
    gw_scenario_destroy(scenario);
    return gw_inquiry_keep(
        own, result, (gw_experiment){.name = exhibit.text, .caption = "Beside the recorded people"},
        gw_say("giveway compare %s --models %s --tracks %s.csv --unit m", name, model, name).text);
}

void gw_judge_against_people(gw_inquiry *own, const char *where, const char *says,
                             const char *scenario, const char *model)
{
    char path[PATH_MAX];
    const gw_phrase file = gw_say("%s.csv", scenario);
    const bool has_data = gw_find_data(own, file.text, path);
    const gw_result *both = has_data ? compare_with_people(own, scenario, model, path) : NULL;
    const double least[] = {gw_figure_of(both, "runs.1.metrics.min_distance"),
                            gw_figure_of(both, "runs.2.metrics.min_distance")};
    const double swerve[] = {gw_figure_of(both, "runs.1.metrics.max_deviation"),
                             gw_figure_of(both, "runs.2.metrics.max_deviation")};
    gw_judge(
        own,
        (gw_claim){
            where, says,
            "The least distance and the largest deviation are within 25 % of the recorded ones",
            fabs(least[0] / least[1] - 1) <= 0.25 && fabs(swerve[0] / swerve[1] - 1) <= 0.25,
            "The parameters were not fitted to this recording; 'giveway calibrate' does that.",
            has_data ? NULL : file.text},
        "%.2f m and %.2f m, against %.2f m and %.2f m", least[0], swerve[0], least[1], swerve[1]);
}
