/* The command `compare`, which runs several models on one scenario, and prints their measures
 * side by side. */
#include "cli/compare.h"

#include "cli/run.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct printed_measure {
    const char *label, *column;
    int decimals;
} printed_measure;

static const printed_measure measures[] = {
    {"walkers", "walkers", 0},
    {"arrived", "arrived", 0},
    {"duration (s)", "duration", 2},
    {"closest pair: distance (m)", "min_distance", 3},
    {"  time to collision (s)", "min_time_to_collision", 2},
    {"  distance at swerve (m)", "swerve_distance", 2},
    {"  passes first", "passes_first", 0},
    {"largest deviation (m)", "max_deviation", 3},
    {"mean path excess (m)", "mean_path_excess", 3},
    {"mean time excess (s)", "mean_time_excess", 2},
    {"mean effort (m^2/s^3)", "mean_acceleration_effort", 3},
    {"contacts", "contacts", 0},
    {"sum of costs (steps)", "sum_of_costs", 0},
    {"dist", "dist", 3},
    {"wait (steps)", "wait", 2},
    {"inequity (steps)", "inequity", 2},
    {"computed in (s)", "timing.solve_s", 3},
    {0},
};

/* The width of the printed column for a row of the table. It grows with a long name. */
static int width_of(const gw_table *table, size_t row)
{
    enum { LEAST_WIDTH = 13 };
    const int length = (int)strlen(gw_table_text(table, "model", row));
    return length > LEAST_WIDTH ? length : LEAST_WIDTH;
}

static void print_heading(const gw_table *table, const char *label, const char *column)
{
    printf("%-28s", label);
    for (size_t row = 0; row < gw_table_rows(table); row++)
        printf(" %*s", width_of(table, row), gw_table_text(table, column, row));
    printf("\n");
}

/* A measure that no model has is left out. A value that rounds to 0 is printed without a sign. */
static void print_measure(const gw_table *table, const printed_measure *measure)
{
    const double *value = gw_table_column(table, measure->column);
    bool is_known = false;
    for (size_t row = 0; row < gw_table_rows(table); row++)
        is_known |= !isnan(value[row]);
    if (!is_known)
        return;
    int width = 28;
    for (const char *c = measure->label; *c; c++)
        width += (*c & 0xC0) == 0x80; /* a byte that continues a character takes no room */
    printf("%-*s", width, measure->label);
    for (size_t row = 0; row < gw_table_rows(table); row++) {
        if (isnan(value[row]))
            printf(" %*s", width_of(table, row), "-");
        else
            printf(" %*.*f", width_of(table, row), measure->decimals,
                   fabs(value[row]) < 0.5 * pow(10, -measure->decimals) ? 0 : value[row]);
    }
    printf("\n");
}

/* The columns of an exit are named exits.NAME.MEASURE, and the name may have dots. */
static void print_exits(const gw_table *table)
{
    static const printed_measure of_exit[] = {{": people", ".count", 0},
                                              {"  first out (s)", ".first_time", 2},
                                              {"  last out (s)", ".last_time", 2},
                                              {"  flow (1/s)", ".flow", 2}};
    const size_t prefix = strlen("exits.");
    for (size_t c = 0, seen = 0; gw_table_column_name(table, c); c++) {
        const char *column = gw_table_column_name(table, c);
        if (strncmp(column, "exits.", prefix) != 0)
            continue;
        if (seen++ == 0)
            print_measure(table, &(printed_measure){"evacuation time (s)", "evacuation_time", 2});
        const char *end = strrchr(column, '.');
        for (size_t k = 0; k < sizeof of_exit / sizeof *of_exit; k++) {
            char label[128];
            (void)snprintf(label, sizeof label, "%.*s%s",
                           k == 0 ? (int)(end - (column + prefix)) : 0, column + prefix,
                           of_exit[k].label);
            if (strcmp(end, of_exit[k].column) == 0)
                print_measure(table, &(printed_measure){label, column, of_exit[k].decimals});
        }
    }
}

/* Prints the measures that --measures has chosen, under their names. Returns false if it has not.
 */
static bool print_chosen(const gw_result *result, const gw_table *table)
{
    enum { DECIMALS = 4 };
    const size_t count = gw_result_count(result, "measures");
    for (size_t k = 1; k <= count; k++) {
        char path[48];
        (void)snprintf(path, sizeof path, "measures.%zu", k);
        const char *column = gw_result_text(result, path);
        print_measure(table, &(printed_measure){column, column, DECIMALS});
    }
    return count > 0;
}

static void print_comparison(const gw_result *result)
{
    const gw_table *table = gw_result_table(result, "results");
    print_heading(table, gw_result_text(result, "scenario"), "model");
    print_heading(table, "status", "status");
    if (print_chosen(result, table))
        return;
    for (const printed_measure *each = measures; each->label; each++)
        print_measure(table, each);
    print_exits(table);
}

int compare_command(const arguments *args)
{
    return study_scenario(args, true, print_comparison);
}
