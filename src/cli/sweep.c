/* The commands `sweep` and `merge`, which run a scenario over many values and seeds, and print
 * the means. */
#include "cli/sweep.h"

#include "cli/cluster.h"
#include "cli/inputs.h"
#include "cli/messages.h"
#include "cli/task.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The size of the printed table, in rows and characters. */
enum { MAX_PRINTED_ROWS = 40, MIN_KEY_WIDTH = 10, MIN_MEASURE_WIDTH = 20 };

/* A mean or an interval below this is rounding error, and is printed as 0 or left out. */
static const double negligible = 1e-12;

static const char *measure_name(const gw_result *result, size_t index)
{
    char path[48];
    (void)snprintf(path, sizeof path, "measures.%zu", index + 1);
    return gw_result_text(result, path);
}

/* A walker's measure keeps its full name, since the number alone would not say what it counts. */
static const char *measure_heading(const gw_result *result, size_t index)
{
    const char *name = measure_name(result, index);
    return strncmp(name, "walkers.", strlen("walkers.")) == 0 ? name : strchr(name, '.') + 1;
}

static int measure_width(const gw_result *result, size_t index)
{
    return (int)fmax((double)strlen(measure_heading(result, index)) + 1, MIN_MEASURE_WIDTH);
}

static int key_width(const char *key)
{
    return (int)fmax((double)strlen(key), MIN_KEY_WIDTH);
}

/* The rows from `first` to `end` are of one combination. */
static void print_combination(const gw_result *result, const gw_table *means, size_t first,
                              size_t end)
{
    for (size_t k = 1; k <= gw_result_count(result, "vary"); k++) {
        const char *key = gw_table_column_name(means, k);
        if (gw_table_text(means, key, first))
            printf("%*s  ", key_width(key), gw_table_text(means, key, first));
        else
            printf("%*.9g  ", key_width(key), gw_table_column(means, key)[first]);
    }
    for (size_t k = 0; measure_name(result, k); k++) {
        char cell[64] = "-";
        for (size_t row = first; row < end; row++) {
            if (strcmp(gw_table_text(means, "measure", row), measure_name(result, k)) != 0)
                continue;
            const double mean = gw_table_column(means, "mean")[row];
            const double half_width = gw_table_column(means, "high")[row] - mean;
            const double shown = fabs(mean) < negligible ? 0 : mean;
            const double runs = gw_table_column(means, "runs")[row];
            const int length = half_width > negligible
                                   ? snprintf(cell, sizeof cell, "%.4g +- %.2g", shown, half_width)
                                   : snprintf(cell, sizeof cell, "%.5g", shown);
            if (runs < gw_result_number(result, "seeds"))
                (void)snprintf(cell + length, sizeof cell - (size_t)length, " (%.0f)", runs);
        }
        printf(" %*s", measure_width(result, k), cell);
    }
    printf("\n");
}

static void print_counts(const gw_result *result)
{
    printf("%s: %.0f runs in %.3g s; %.0f reused, %.0f failed", gw_result_text(result, "scenario"),
           gw_result_number(result, "runs"), gw_result_number(result, "timing.solve_s"),
           gw_result_number(result, "reused"), gw_result_number(result, "failed"));
    if (gw_result_number(result, "stalled") > 0)
        printf(", %.0f stalled", gw_result_number(result, "stalled"));
    printf("\n");
}

static void print_shard(const gw_result *result)
{
    print_counts(result);
    printf("once all shards have ended, 'giveway merge' on their folder makes the table\n");
}

static void print_sweep(const gw_result *result)
{
    const gw_table *means = gw_result_table(result, "means");
    const double *combination = gw_table_column(means, "combination");
    print_counts(result);
    if (gw_result_number(result, "seeds") > 1)
        printf(
            "means with 95 %% intervals; in brackets the runs that have a value, if not all do\n");
    for (size_t k = 1; k <= gw_result_count(result, "vary"); k++)
        printf("%*s  ", MIN_KEY_WIDTH, gw_table_column_name(means, k));
    for (size_t k = 0; measure_name(result, k); k++)
        printf(" %*s", measure_width(result, k), measure_heading(result, k));
    printf("\n");
    for (size_t first = 0, end = 0, printed = 0; first < gw_table_rows(means); first = end) {
        while (end < gw_table_rows(means) && combination[end] == combination[first])
            end++;
        if (printed++ == MAX_PRINTED_ROWS) {
            printf("    means.csv has the rest\n");
            break;
        }
        print_combination(result, means, first, end);
    }
}

static int sweep(const arguments *args, const gw_scenario *scenario)
{
    const bool is_shard = option_value(args, "shard") != NULL;
    gw_cluster cluster = {0};
    int threads = args->threads;
    int status = is_shard ? 0 : cluster_join(args, &cluster, &threads);
    if (status != 0)
        return status;
    cli_task task;
    gw_error err;
    gw_result *result = NULL;
    task_begin(&task, args, gw_scenario_name(scenario));
    task.options.threads = threads;
    task.options.cluster = cluster.ranks > 0 ? &cluster : NULL;
    /* A sweep often runs as a batch job, so it reports its progress to a log file too. */
    if (args->quiet || cluster.rank > 0)
        task.progress = NO_PROGRESS;
    else if (task.progress == NO_PROGRESS)
        task.progress = PROGRESS_IN_LINES;
    (void)gw_sweep(scenario, args->study, &task.options, &result, &err);
    void (*print)(const gw_result *) = is_shard ? print_shard : print_sweep;
    status = task_end(&task, args, result, &err, cluster.rank > 0 ? NULL : print);
    cluster_leave(&cluster);
    return status;
}

int sweep_command(const arguments *args)
{
    if (!option_value(args, "vary") && !option_value(args, "seeds"))
        return usage_error("sweep needs --vary or --seeds, as in --vary fp-nash.rho=50,100,200");
    if (args->formats && !option_value(args, "keep"))
        return usage_error("--format needs --keep, since a sweep writes no trajectories otherwise");
    for (const setting *set = args->setting; set < args->setting + args->settings; set++)
        for (const char *const *pair = args->study; set->key && *pair; pair += 2)
            if (strcmp(*pair, "vary") == 0 && strcspn(pair[1], "=") == strlen(set->key) &&
                strncmp(pair[1], set->key, strlen(set->key)) == 0)
                return usage_error("%s is both set and varied; keep one", set->key);
    gw_scenario *scenario = NULL;
    int status = load_scenario(args, &scenario);
    if (status == 0)
        status = sweep(args, scenario);
    gw_scenario_destroy(scenario);
    return status;
}

int merge_command(const arguments *args)
{
    cli_task task;
    gw_error err;
    gw_result *result = NULL;
    task_begin(&task, args, "");
    task.options.folder = args->folder ? args->folder : args->operand;
    (void)gw_merge(args->operands, args->study, &task.options, &result, &err);
    return task_end(&task, args, result, &err, print_sweep);
}
