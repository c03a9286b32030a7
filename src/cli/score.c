#include "cli/cli.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct column {
    const char *name, *title;
    double factor;
    int decimals;
} column;

static void print_cell(const gw_table *table, const column *shown, size_t row)
{
    double value[3];
    for (int k = 0; k < 3; k++) {
        char name[48];
        (void)snprintf(name, sizeof name, "%s%s", shown->name,
                       (const char *[]){"", "_low", "_high"}[k]);
        value[k] =
            gw_table_column(table, name) ? shown->factor * gw_table_column(table, name)[row] : NAN;
    }
    char text[64] = "-";
    if (isfinite(value[0]))
        (void)snprintf(text, sizeof text,
                       isfinite(value[1]) && value[2] > value[1] ? "%.*f +-%.*f" : "%.*f",
                       shown->decimals, value[0], shown->decimals, (value[2] - value[1]) / 2);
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

static void print_scores(const gw_result *result)
{
    static const column columns[] = {{"ade_1s", "mean to 1 s", 1, 3},
                                     {"fde_1s", "at 1 s", 1, 3},
                                     {"ade_2s", "mean to 2 s", 1, 3},
                                     {"fde_2s", "at 2 s", 1, 3},
                                     {0}};
    printf("%s: %.0f people, %.0f predictions; +- is half the width of a 95 %% interval\n",
           gw_result_text(result, "name"), gw_result_number(result, "walkers"),
           gw_result_number(result, "predictions"));
    print_block(gw_result_table(result, "results"), "errors (m)", columns);
    print_replays(result);
}

static double held_out(const gw_result *result, const char *rule, const char *key)
{
    char path[96];
    (void)snprintf(path, sizeof path, "held_out.%s.%s", rule, key);
    return gw_result_number(result, path);
}

static void print_choices(const gw_result *result)
{
    static const char *const rules[][2] = {{"model", NULL},
                                           {"discrete_choice", "discrete choice"},
                                           {"always_forward", "frequencies; always forward"},
                                           {"repeat_last", "Markov; repeat the last move"}};
    printf("\n%.0f steps of 0.1 s: %.1f %% forward, %.1f %% forward left, %.1f %% forward "
           "right\nforward is %s\n\n",
           gw_result_number(result, "held_out.steps"), 100 * held_out(result, "shares", "f"),
           100 * held_out(result, "shares", "fl"), 100 * held_out(result, "shares", "fr"),
           gw_result_text(result, "held_out.forward"));
    printf("%-28s %14s %28s %9s %8s %11s\n", "on people held out", "log-likelihood",
           "the model's gain (95 %)", "accuracy", "recall", "on changes");
    for (size_t k = 0; k < sizeof rules / sizeof *rules; k++) {
        const char *rule = rules[k][0];
        char gain[64] = "";
        if (k == 1 && strcmp(gw_result_text(result, "model"), "dcm") == 0)
            continue;
        if (k > 0)
            (void)snprintf(gain, sizeof gain, "%.3f (%.3f to %.3f)", held_out(result, rule, "gain"),
                           held_out(result, rule, "gain_low"), held_out(result, rule, "gain_high"));
        printf("%-28s %14.3f %28s %7.2f %% %6.1f %% %9.1f %%\n",
               k ? rules[k][1] : gw_result_text(result, "model"),
               held_out(result, rule, "log_likelihood"), gain,
               100 * held_out(result, rule, "accuracy"),
               100 * held_out(result, rule, "mean_recall"),
               100 * held_out(result, rule, "accuracy_on_changes"));
    }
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

static void print_calibration(const gw_result *result)
{
    printf("%s: %s by %s, %s in %.3g s\n", gw_result_text(result, "name"),
           gw_result_text(result, "model"), gw_result_text(result, "objective"),
           gw_result_text(result, "status"), gw_result_number(result, "timing.solve_s"));
    for (size_t k = 1; k <= gw_result_count(result, "parameters"); k++)
        print_parameter(result, k);
    if (gw_result_text(result, "held_out.forward"))
        print_choices(result);
    else if (isfinite(gw_result_number(result, "trials")))
        printf("in %.0f trials the %s went from %.4g to %.4g, and for the people held out from "
               "%.4g to %.4g\n",
               gw_result_number(result, "trials"),
               strcmp(gw_result_text(result, "objective"), "replay") == 0 ? "loss"
                                                                          : "r.m.s. error (m)",
               gw_result_number(result, "fitted_on.start_loss"),
               gw_result_number(result, "fitted_on.loss"),
               gw_result_number(result, "held_out.start_loss"),
               gw_result_number(result, "held_out.loss"));
    print_replays(result);
}

static int study_tracks(const arguments *args, bool calibrates)
{
    gw_tracks *tracks = NULL;
    const int status = load_tracks(args, args->operand, true, &tracks);
    if (status != 0)
        return status;
    const char *model = option_value(args, "model");
    const char *label = model ? model : calibrates ? "fit" : "score";
    char name[256];
    (void)snprintf(name, sizeof name, "%s-%.60s", gw_result_text(gw_tracks_summary(tracks), "name"),
                   label);
    work own;
    gw_error err;
    gw_result *result = NULL;
    work_begin(&own, args, name);
    (void)(calibrates ? gw_calibrate : gw_score)(tracks, args->study, &own.options, &result, &err);
    gw_tracks_destroy(tracks);
    return work_end(&own, args, result, &err, calibrates ? print_calibration : print_scores);
}

int score_command(const arguments *args)
{
    return study_tracks(args, false);
}

int calibrate_command(const arguments *args)
{
    return study_tracks(args, true);
}
