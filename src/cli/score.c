/* The commands `score` and `calibrate`, which compare models with recordings, and fit their
 * parameters to them. */
#include "cli/score.h"

#include "cli/inputs.h"
#include "cli/joint.h"
#include "cli/messages.h"
#include "cli/task.h"

#include <fnmatch.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* A score as it is printed: its value is multiplied by `factor`. */
typedef struct column {
    const char *name, *title;
    double factor;
    int decimals;
} column;

/* NaN if the table has no such column. */
static double score_in(const gw_table *table, const column *shown, const char *suffix, size_t row)
{
    char name[48];
    (void)snprintf(name, sizeof name, "%s%s", shown->name, suffix);
    const double *values = gw_table_column(table, name);
    return values ? shown->factor * values[row] : NAN;
}

static void print_cell(const gw_table *table, const column *shown, size_t row)
{
    const double value = score_in(table, shown, "", row);
    const double low = score_in(table, shown, "_low", row);
    const double high = score_in(table, shown, "_high", row);
    char text[64] = "-";
    if (isfinite(value) && isfinite(low) && high > low)
        (void)snprintf(text, sizeof text, "%.*f +-%.*f", shown->decimals, value, shown->decimals,
                       (high - low) / 2);
    else if (isfinite(value))
        (void)snprintf(text, sizeof text, "%.*f", shown->decimals, value);
    printf(" %12s", text);
}

static void print_block(const gw_table *table, const char *title, const column *columns)
{
    printf("\n%-17s", title);
    for (const column *each = columns; each->name; each++)
        printf(" %12s", each->title);
    printf("\n");
    for (size_t row = 0; row < gw_table_rows(table); row++) {
        if (isnan(gw_table_column(table, columns->name)[row]))
            continue;
        printf("%-17s", gw_table_text(table, "model", row));
        for (const column *each = columns; each->name; each++)
            print_cell(table, each, row);
        printf("\n");
    }
}

static void print_replays(const gw_result *result)
{
    static const column columns[] = {{"arrived", "arrived (%)", 100, 0},
                                     {"path_error", "off path (m)", 1, 2},
                                     {"mean_speed", "speed (m/s)", 1, 2},
                                     {"median_nearest", "nearest (m)", 1, 2},
                                     {"close_share", "< 0.3 m (%)", 100, 1},
                                     {"density", "density", 1, 2},
                                     {"flow", "flow", 1, 2},
                                     {"contacts", "contacts", 1, 0},
                                     {0}};
    if (gw_result_table(result, "results"))
        print_block(gw_result_table(result, "results"), "free replay", columns);
}

static void print_name(const gw_result *result)
{
    printf("%s: ", gw_result_text(result, "name"));
    if (gw_result_table(result, "trials"))
        printf("%.0f of %.0f trials, ", gw_result_number(result, "trials_used"),
               gw_result_number(result, "trials_found"));
}

static void print_scores(const gw_result *result)
{
    static const column columns[] = {{"ade_1s", "mean to 1 s", 1, 3},
                                     {"fde_1s", "at 1 s", 1, 3},
                                     {"ade_2s", "mean to 2 s", 1, 3},
                                     {"fde_2s", "at 2 s", 1, 3},
                                     {0}};
    print_name(result);
    printf("%.0f people, %.0f predictions; +- is half the width of a 95 %% interval\n",
           gw_result_number(result, "walkers"), gw_result_number(result, "predictions"));
    print_block(gw_result_table(result, "results"), "errors (m)", columns);
    print_replays(result);
}

static double held_out(const gw_result *result, const char *block, const char *key)
{
    char path[96];
    (void)snprintf(path, sizeof path, "held_out.%s.%s", block, key);
    return gw_result_number(result, path);
}

static const char *main_move(const gw_result *result, size_t number, const char *key)
{
    char path[64];
    (void)snprintf(path, sizeof path, "held_out.main_moves.%zu.%s", number, key);
    return gw_result_text(result, path);
}

static void print_moves(const gw_result *result)
{
    printf("\n%.0f steps of %g s:", gw_result_number(result, "held_out.steps"),
           gw_result_number(result, "held_out.dt"));
    for (size_t k = 1; k <= gw_result_count(result, "held_out.main_moves"); k++)
        printf("%s %.1f %% %s", k > 1 ? "," : "",
               100 * held_out(result, "shares", main_move(result, k, "name")),
               main_move(result, k, "meaning"));
    printf("\nforward is %s\n\n", gw_result_text(result, "held_out.forward"));
}

static void print_predictor(const gw_result *result, const char *predictor, const char *title)
{
    char gain[64] = "";
    if (strcmp(predictor, "model") != 0)
        (void)snprintf(gain, sizeof gain, "%.3f (%.3f to %.3f)",
                       held_out(result, predictor, "gain"), held_out(result, predictor, "gain_low"),
                       held_out(result, predictor, "gain_high"));
    printf("%-28s %14.3f %28s %7.2f %% %6.1f %% %9.1f %%\n", title,
           held_out(result, predictor, "log_likelihood"), gain,
           100 * held_out(result, predictor, "accuracy"),
           100 * held_out(result, predictor, "mean_recall"),
           100 * held_out(result, predictor, "accuracy_on_changes"));
}

static void print_cross_validation(const gw_result *result)
{
    const char *model = gw_result_text(result, "model");
    print_moves(result);
    printf("%-28s %14s %28s %9s %8s %11s\n", "on people held out", "log-likelihood",
           "the model's gain (95 %)", "accuracy", "recall", "on changes");
    print_predictor(result, "model", model);
    if (strcmp(model, gw_result_text(result, "held_out.baseline")) != 0)
        print_predictor(result, "discrete_choice", "discrete choice");
    print_predictor(result, "always_forward", "frequencies; always forward");
    print_predictor(result, "repeat_last", "Markov; repeat the last move");
}

static void print_parameter(const gw_result *result, size_t index)
{
    enum { NAME, VALUE, ERROR, START, DOUBT, KEYS };
    char path[KEYS][48];
    for (int k = 0; k < KEYS; k++)
        (void)snprintf(path[k], sizeof path[k], "parameters.%zu.%s", index,
                       (const char *[]){"name", "value", "error", "start", "doubt"}[k]);
    char error[32] = "";
    if (isfinite(gw_result_number(result, path[ERROR])))
        (void)snprintf(error, sizeof error, "+- %.2g", gw_result_number(result, path[ERROR]));
    const char *doubt = gw_result_text(result, path[DOUBT]);
    printf("  %-18s %10.4g %-11s from %-8.4g%s%s\n", gw_result_text(result, path[NAME]),
           gw_result_number(result, path[VALUE]), error, gw_result_number(result, path[START]),
           doubt ? " not determined: " : "", doubt ? doubt : "");
}

static void print_search(const gw_result *result)
{
    const bool is_replay = strcmp(gw_result_text(result, "objective"), "replay") == 0;
    printf("in %.0f evaluations the %s went from %.4g to %.4g", gw_result_number(result, "trials"),
           is_replay ? "loss" : "r.m.s. error (m)",
           gw_result_number(result, "fitted_on.start_loss"),
           gw_result_number(result, "fitted_on.loss"));
    if (isfinite(gw_result_number(result, "held_out.loss")))
        printf(", and for the people held out from %.4g to %.4g",
               gw_result_number(result, "held_out.start_loss"),
               gw_result_number(result, "held_out.loss"));
    printf("\n");
    if (gw_result_number(result, "solves.searched") > 0)
        printf("%.0f equilibria were searched, and %.0f continued from those\n",
               gw_result_number(result, "solves.searched"),
               gw_result_number(result, "solves.continued"));
}

static void print_calibration(const gw_result *result)
{
    print_name(result);
    printf("%s by %s, %s in %.3g s\n", gw_result_text(result, "model"),
           gw_result_text(result, "objective"), gw_result_text(result, "status"),
           gw_result_number(result, "timing.solve_s"));
    for (size_t k = 1; k <= gw_result_count(result, "parameters"); k++)
        print_parameter(result, k);
    if (gw_result_text(result, "held_out.forward"))
        print_cross_validation(result);
    else if (isfinite(gw_result_number(result, "trials")))
        print_search(result);
    print_replays(result);
}

static void print_joint_fit(const gw_result *result)
{
    printf("%s: %s by %s, %s in %.3g s\n", gw_result_text(result, "name"),
           gw_result_text(result, "model"), gw_result_text(result, "optimiser"),
           gw_result_text(result, "status"), gw_result_number(result, "timing.solve_s"));
    for (size_t k = 1; k <= gw_result_count(result, "parameters"); k++)
        print_parameter(result, k);
    print_terms(result);
    printf("in %.0f evaluations the loss went from %.4f",
           gw_result_number(result, "search.evaluations"),
           gw_result_number(result, "fitted_on.start_loss"));
    if (isfinite(gw_result_number(result, "fitted_on.loss")))
        printf(" to %.4f\n", gw_result_number(result, "fitted_on.loss"));
    else
        printf(" to a value that was not measured\n");
}

/* The default folder is named after the input and the model, or else `label`. */
static void begin_task(cli_task *task, const arguments *args, const char *input, const char *label)
{
    const char *model = option_value(args, "model");
    char name[256];
    (void)snprintf(name, sizeof name, "%.180s-%.60s", input, model ? model : label);
    char *colon = strrchr(name, ':');
    if (colon && model && strchr(model, ':'))
        *colon = '-';
    task_begin(task, args, name);
}

typedef gw_status study_fn(const gw_trials *trials, const char *const *settings,
                           const gw_options *options, gw_result **out, gw_error *err);

static int study_trials(const arguments *args, study_fn *study, const char *label,
                        void (*print)(const gw_result *result))
{
    gw_trials *trials = NULL;
    const int status = load_trials(args, &trials);
    if (status != 0) {
        gw_trials_destroy(trials);
        return status;
    }
    cli_task task;
    gw_error err;
    gw_result *result = NULL;
    begin_task(&task, args, gw_trials_name(trials), label);
    (void)study(trials, args->study, &task.options, &result, &err);
    gw_trials_destroy(trials);
    return task_end(&task, args, result, &err, print);
}

/* A study file is told from a recording by its ending. */
static bool has_study_file(const arguments *args)
{
    static const char *const patterns[] = {"*.yaml", "*.yml", "*.yaml.gz", "*.yml.gz"};
    for (const char **operand = args->operands; *operand; operand++)
        for (size_t k = 0; k < sizeof patterns / sizeof *patterns; k++)
            if (fnmatch(patterns[k], *operand, FNM_CASEFOLD) == 0)
                return true;
    return false;
}

typedef gw_status study_file_fn(const char *path, const char *const *settings,
                                const gw_options *options, gw_result **out, gw_error *err);

static int study_file(const arguments *args, study_file_fn *study, const char *label,
                      void (*print)(const gw_result *result))
{
    if (args->operands[1])
        return usage_error("a study file lists its own recordings; give it alone");
    if (args->reading[0])
        return usage_error(
            "--%s does not go with a study file; it belongs to a recording's entry there",
            args->reading[0]);
    const char *slash = strrchr(args->operand, '/');
    const char *file = slash ? slash + 1 : args->operand;
    char stem[180];
    (void)snprintf(stem, sizeof stem, "%.*s", (int)(strrchr(file, '.') - file), file);
    cli_task task;
    gw_error err;
    gw_result *result = NULL;
    begin_task(&task, args, stem, label);
    if (task.progress == NO_PROGRESS && !args->quiet)
        task.progress = PROGRESS_IN_LINES;
    (void)study(args->operand, args->study, &task.options, &result, &err);
    return task_end(&task, args, result, &err, print);
}

int score_command(const arguments *args)
{
    if (has_study_file(args))
        return study_file(args, gw_score_study, "score", print_study_scores);
    return study_trials(args, gw_score_trials, "score", print_scores);
}

int calibrate_command(const arguments *args)
{
    if (has_study_file(args))
        return study_file(args, gw_calibrate_study, "fit", print_joint_fit);
    return study_trials(args, gw_calibrate_trials, "fit", print_calibration);
}
