/* The commands `solve` and `converge`, which solve one equation, and measure the order of
 * convergence of an equation or a game. */
#include "cli/solve.h"

#include "cli/messages.h"
#include "cli/task.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* A dash stands for a number that does not exist. */
static void print_order(double order)
{
    if (isfinite(order))
        printf(" %5.2f", order);
    else
        printf(" %5s", "-");
}

static void print_taylor_test(const gw_table *table)
{
    printf("Taylor test of the adjoint gradient; an exact one leaves a remainder of order 2\n");
    printf("  %9s %9s %9s %5s\n", "size", "change", "remainder", "order");
    for (size_t row = 0; row < gw_table_rows(table); row++) {
        printf("  %9.2e %9.2e %9.2e", gw_table_column(table, "size")[row],
               gw_table_column(table, "change")[row], gw_table_column(table, "remainder")[row]);
        print_order(gw_table_column(table, "order")[row]);
        printf("\n");
    }
}

static bool is_stationary(const gw_result *result)
{
    return gw_result_number(result, "stationary") == 1;
}

/* Whether it has a balance of mass over time. */
static bool has_mass(const gw_result *result)
{
    const char *equation = gw_result_text(result, "equation");
    return equation && !is_stationary(result) &&
           (strcmp(equation, "fokker-planck") == 0 || strcmp(equation, "fp-control") == 0 ||
            strcmp(equation, "mean-field-game") == 0);
}

static void print_mass(const gw_result *result)
{
    printf("  mass            %.9g at first, %.9g at last",
           gw_result_number(result, "mass.initial"), gw_result_number(result, "mass.final"));
    if (gw_result_number(result, "mass.absorbed") != 0)
        printf(", %.9g absorbed", gw_result_number(result, "mass.absorbed"));
    if (gw_result_number(result, "mass.produced") != 0)
        printf(", %.9g produced", gw_result_number(result, "mass.produced"));
    printf("; drift %.1e\n", gw_result_number(result, "mass.drift"));
}

static void print_control(const gw_result *result)
{
    if (isfinite(gw_result_number(result, "control_error_estimate")))
        printf("  of the control  L1 estimate %.2e\n",
               gw_result_number(result, "control_error_estimate"));
    printf("  cost            %.7g", gw_result_number(result, "cost.total"));
    if (isfinite(gw_result_number(result, "cost_error_estimate")))
        printf(" +- %.2g", gw_result_number(result, "cost_error_estimate"));
    printf(", of which %.4g for the control\n", gw_result_number(result, "cost.control"));
}

static void print_equilibrium(const gw_result *result)
{
    if (isfinite(gw_result_number(result, "value_error_estimate")))
        printf("  of the value    mean estimate %.2e\n",
               gw_result_number(result, "value_error_estimate"));
    printf("  equilibrium     residual %.1e after %.0f iterations; exploitability %.1e\n",
           gw_result_number(result, "residual"), gw_result_number(result, "iterations"),
           gw_result_number(result, "exploitability"));
}

static void print_solve(const gw_result *result)
{
    const char *stepping = gw_result_text(result, "stepping");
    printf("%s: %s in %.3g s\n  method          %s, %s%s%.0f", gw_result_text(result, "problem"),
           gw_result_text(result, "status"), gw_result_number(result, "timing.solve_s"),
           gw_result_text(result, "scheme"), stepping ? stepping : "", stepping ? ", " : "",
           gw_result_number(result, "cells.1"));
    if (gw_result_count(result, "cells") == 2)
        printf(" x %.0f", gw_result_number(result, "cells.2"));
    printf(" cells");
    if (stepping)
        printf(", %.0f steps", gw_result_number(result, "steps"));
    printf("\n");
    if (isfinite(gw_result_number(result, "error_estimate")))
        printf("  L1 estimate     %.2e\n", gw_result_number(result, "error_estimate"));
    if (isfinite(gw_result_number(result, "error_estimate_linf")))
        printf("  Linf estimate   %.2e\n", gw_result_number(result, "error_estimate_linf"));
    if (isfinite(gw_result_number(result, "error.l1")))
        printf("  error           L1 %.3e, L2 %.3e, Linf %.3e\n",
               gw_result_number(result, "error.l1"), gw_result_number(result, "error.l2"),
               gw_result_number(result, "error.linf"));
    if (gw_result_text(result, "control"))
        print_control(result);
    if (gw_result_count(result, "populations") > 0)
        print_equilibrium(result);
    if (has_mass(result))
        print_mass(result);
    else if (isfinite(gw_result_number(result, "mass.final")))
        printf("  mass            %.9g\n", gw_result_number(result, "mass.final"));
    if (isfinite(gw_result_number(result, "average_cost")))
        printf("  average cost    %.9g\n", gw_result_number(result, "average_cost"));
    printf("  least value     %.3g\n", gw_result_number(result, "min_value"));
    if (gw_result_table(result, "taylor"))
        print_taylor_test(gw_result_table(result, "taylor"));
}

static void print_level(const gw_table *table, size_t row, bool with_mass)
{
    static const char *const norms[][2] = {
        {"l1", "order_l1"}, {"l2", "order_l2"}, {"linf", "order_linf"}};
    static const char *const of_games[][3] = {
        {"potential", "potential_error", "order_potential"},
        {"travel_time", "travel_time_error", "order_travel_time"}};
    char cells[48] = "-";
    const double rows = gw_table_column(table, "cells_y")[row];
    if (gw_table_column(table, "cells_x")[row] > 0)
        (void)snprintf(cells, sizeof cells, rows > 1 ? "%.0fx%.0f" : "%.0f",
                       gw_table_column(table, "cells_x")[row], rows);
    else if (isfinite(gw_table_column(table, "h")[row]))
        (void)snprintf(cells, sizeof cells, "%.3g m", gw_table_column(table, "h")[row]);
    printf("%10s %7.0f", cells, gw_table_column(table, "steps")[row]);
    for (int norm = 0; norm < 3; norm++) {
        printf(" %9.2e", gw_table_column(table, norms[norm][0])[row]);
        print_order(gw_table_column(table, norms[norm][1])[row]);
    }
    if (with_mass)
        printf(" %10.1e %9.1e", gw_table_column(table, "mass_drift")[row],
               gw_table_column(table, "min_value")[row]);
    for (size_t k = 0; k < sizeof of_games / sizeof *of_games; k++) {
        if (!gw_table_column(table, of_games[k][0]))
            continue;
        printf(" %11.7g %9.2e", gw_table_column(table, of_games[k][0])[row],
               gw_table_column(table, of_games[k][1])[row]);
        print_order(gw_table_column(table, of_games[k][2])[row]);
    }
    printf(" %8.4f\n", gw_table_column(table, "timing.solve_s")[row]);
}

static void print_convergence(const gw_result *result)
{
    const gw_table *table = gw_result_table(result, "convergence");
    const char *equation = gw_result_text(result, "equation");
    const char *refined = gw_result_text(result, "refine");
    const char *more_titles = has_mass(result) ? " mass drift     least" : "";
    if (equation && strcmp(equation, "eikonal") == 0)
        refined = "space";
    else if (!equation && gw_table_rows(table) > 0 && !isfinite(gw_table_column(table, "h")[0]))
        refined = "time";
    else if (strcmp(refined, "both") == 0)
        refined = "space and time";
    if (equation) {
        const bool exact = strcmp(gw_result_text(result, "reference"), "exact") == 0;
        printf("%s: refining %s; errors against the %s\n", gw_result_text(result, "problem"),
               refined, exact ? "exact solution" : "next level");
    } else {
        const bool of_paths = gw_table_column(table, "potential") != NULL;
        printf("%s under %s: refining %s; errors of %s against the next level\n",
               gw_result_text(result, "scenario"), gw_result_text(result, "model"), refined,
               of_paths ? "the paths (m) and the potential"
                        : "the densities and the mean travel time (s)");
        more_titles = of_paths ? "   potential     error order" : " travel time     error order";
    }
    for (size_t row = 0; row < gw_table_rows(table); row++) {
        const char *scheme = gw_table_text(table, "scheme", row);
        const char *stepping = gw_table_text(table, "stepping", row);
        const bool stepped = strcmp(stepping, "none") != 0;
        if (row == 0 || strcmp(scheme, gw_table_text(table, "scheme", row - 1)) != 0)
            printf("\n%s%s%s\n%10s %7s %9s %5s %9s %5s %9s %5s%s %8s\n", scheme,
                   stepped ? ", " : "", stepped ? stepping : "", "cells", "steps", "L1", "order",
                   "L2", "order", "Linf", "order", more_titles, "seconds");
        print_level(table, row, has_mass(result));
    }
}

typedef gw_status study_fn(const gw_problem *, const gw_options *, gw_result **, gw_error *);

/* Applies the settings, and destroys the problem. */
static int study_problem(const arguments *args, gw_problem *problem, study_fn *study,
                         void (*print)(const gw_result *))
{
    gw_error err;
    gw_status status = GW_OK;
    for (size_t i = 0; status == GW_OK && i < args->settings; i++)
        status = gw_problem_set(problem, args->setting[i].key, args->setting[i].value, &err);
    cli_task task = {0};
    gw_result *result = NULL;
    if (status == GW_OK) {
        task_begin(&task, args, gw_problem_name(problem));
        (void)study(problem, &task.options, &result, &err);
    }
    gw_problem_destroy(problem);
    return task_end(&task, args, result, &err, print);
}

int solve_command(const arguments *args)
{
    gw_error err;
    gw_problem *problem = NULL;
    if (gw_problem_load(args->operand, &problem, &err) != GW_OK)
        return report_error(&err);
    return study_problem(args, problem, gw_solve, print_solve);
}

/* The options of the refinement go to gw_game_converge as settings. Every other key is set in the
 * scenario. */
static int converge_game(const arguments *args)
{
    static const char *const study_keys[][2] = {
        {"levels", "levels"}, {"refine", "refine"}, {"schemes", "schemes"}, {"scheme", "schemes"}};
    enum { STUDY_KEYS = sizeof study_keys / sizeof *study_keys };
    const char *settings[2 * MAX_SETTINGS + 1] = {NULL};
    size_t words = 0;
    gw_error err;
    gw_scenario *scenario = NULL;
    gw_status status = gw_scenario_load(args->operand, &scenario, &err);
    for (size_t i = 0; status == GW_OK && i < args->settings; i++) {
        size_t k = 0;
        while (k < STUDY_KEYS && strcmp(args->setting[i].key, study_keys[k][0]) != 0)
            k++;
        if (k < STUDY_KEYS && words / 2 < MAX_SETTINGS) {
            settings[words++] = study_keys[k][1];
            settings[words++] = args->setting[i].value;
        } else {
            status = gw_scenario_set(scenario, args->setting[i].key, args->setting[i].value, &err);
        }
    }
    gw_game *game = NULL;
    cli_task task = {0};
    gw_result *result = NULL;
    if (status == GW_OK && gw_game_create(scenario, NULL, &game, &err) == GW_OK) {
        /* A run of the scenario writes to out/NAME, and would replace this study there. */
        char name[NAME_MAX + 1];
        (void)snprintf(name, sizeof name, "%s-convergence", gw_scenario_name(scenario));
        task_begin(&task, args, name);
        (void)gw_game_converge(game, settings, &task.options, &result, &err);
    }
    gw_game_destroy(game);
    gw_scenario_destroy(scenario);
    return task_end(&task, args, result, &err, print_convergence);
}

int converge_command(const arguments *args)
{
    gw_error err;
    gw_problem *problem = NULL;
    gw_case_info shipped;
    if (gw_problem_load(args->operand, &problem, &err) != GW_OK)
        return gw_find_case(args->operand, &shipped, sizeof shipped, NULL) == GW_OK
                   ? converge_game(args)
                   : report_error(&err);
    if (!gw_problem_has(problem, "walkers"))
        return study_problem(args, problem, gw_converge, print_convergence);
    gw_problem_destroy(problem);
    return converge_game(args);
}
