/* The command `run`, which runs one model on a scenario, and prints a summary of the result. */
#include "cli/run.h"

#include "cli/inputs.h"
#include "cli/messages.h"
#include "cli/task.h"

#include <math.h>
#include <stdio.h>

/* This keeps the summary short. */
enum { MAX_LISTED_EQUILIBRIA = 8, MAX_LISTED_EXITS = 24 };

static void print_equilibrium(const gw_result *result, size_t rank)
{
    char path[96];
    const int stem = snprintf(path, sizeof path, "game.equilibria.%zu.", rank);
    char *key = path + stem;
    const size_t room = sizeof path - (size_t)stem;
    (void)snprintf(key, room, "potential");
    printf("  %c %zu: potential %.6g",
           gw_result_number(result, "game.equilibrium") == (double)rank ? '*' : ' ', rank,
           gw_result_number(result, path));
    (void)snprintf(key, room, "min_distance");
    if (isfinite(gw_result_number(result, path)))
        printf(", least distance %.3f m", gw_result_number(result, path));
    (void)snprintf(key, room, "description");
    printf(": %s\n", gw_result_text(result, path));
}

static void print_game(const gw_result *result)
{
    const double cells = gw_result_number(result, "game.cells");
    printf("  potential       %.6g", gw_result_number(result, "game.potential"));
    if (isfinite(gw_result_number(result, "game.error_estimate")))
        printf(" +- %.2g", gw_result_number(result, "game.error_estimate"));
    printf(" (%s, ", gw_result_text(result, "game.scheme"));
    if (cells > 0)
        printf("%.0f cells%s, ", cells,
               gw_result_number(result, "game.factored") == 0 ? " in 2D" : "");
    if (gw_result_number(result, "game.cell_size") > 0)
        printf("%scells of %.3g m, ",
               gw_result_number(result, "game.polished") > 0 ? "polished, " : "",
               gw_result_number(result, "game.cell_size"));
    printf("%.0f steps)\n", gw_result_number(result, "game.steps"));
    if (isfinite(gw_result_number(result, "game.nash_gap")))
        printf("  Nash gap        %.2g, among the deviations searched\n",
               gw_result_number(result, "game.nash_gap"));
    if (isfinite(gw_result_number(result, "game.min_curvature")))
        printf("  least curvature %.3g\n", gw_result_number(result, "game.min_curvature"));
    const size_t count = gw_result_count(result, "game.equilibria");
    const char *search_kind = gw_result_text(result, "game.search");
    printf("the %s%ssearch found %zu %s", search_kind ? search_kind : "", search_kind ? " " : "",
           count, count == 1 ? "equilibrium" : "equilibria");
    if (count > 1)
        printf("; draw them with --equilibria, or choose with --set %s.equilibrium=N",
               gw_result_text(result, "model"));
    printf("\n");
    for (size_t rank = 1; rank <= count; rank++)
        if (rank <= MAX_LISTED_EQUILIBRIA ||
            (double)rank == gw_result_number(result, "game.equilibrium"))
            print_equilibrium(result, rank);
    if (count > MAX_LISTED_EQUILIBRIA)
        printf("    summary.json lists them all\n");
}

static void print_monte_carlo(const gw_result *result)
{
    printf("%.0f samples %s with the densities; their means are within %.2g m\n",
           gw_result_number(result, "monte_carlo.samples"),
           gw_result_number(result, "monte_carlo.agrees") > 0 ? "agree" : "disagree",
           gw_result_number(result, "monte_carlo.mean_error"));
    printf("  closer than %g m: probability %.3g (95 %%: %.3g to %.3g)\n",
           gw_result_number(result, "monte_carlo.close_distance"),
           gw_result_number(result, "monte_carlo.close_probability"),
           gw_result_number(result, "monte_carlo.close_interval.1"),
           gw_result_number(result, "monte_carlo.close_interval.2"));
    if (isfinite(gw_result_number(result, "monte_carlo.standard_error")))
        printf("  potential       %.6g, with a standard error of %.2g\n",
               gw_result_number(result, "monte_carlo.potential"),
               gw_result_number(result, "monte_carlo.standard_error"));
}

static void print_fokker_planck(const gw_result *result)
{
    printf("the densities in two dimensions %s with the closed form\n",
           gw_result_number(result, "fokker_planck.agrees") > 0 ? "agree" : "disagree");
    printf("  reflection adds %.2g +- %.2g to the potential, where up to %.2g is stated\n",
           gw_result_number(result, "fokker_planck.difference"),
           gw_result_number(result, "fokker_planck.difference_error"),
           gw_result_number(result, "game.closed_form_error"));
}

static void print_grid(const gw_result *result)
{
    static const char *const names[] = {"dist", "wait", "inequity", "share_arrived", "complete"};
    if (isfinite(gw_result_number(result, "grid.sum_of_costs")))
        printf("  sum of costs    %.0f steps, where alone they would take %.0f\n  dist %.3f, wait "
               "%.2f, inequity %.2f\n",
               gw_result_number(result, "grid.sum_of_costs"),
               gw_result_number(result, "grid.lower_bound"), gw_result_number(result, "grid.dist"),
               gw_result_number(result, "grid.wait"), gw_result_number(result, "grid.inequity"));
    else if (isfinite(gw_result_number(result, "grid.proven_bound")))
        printf("  sum of costs    at least %.0f steps\n",
               gw_result_number(result, "grid.proven_bound"));
    if (isfinite(gw_result_number(result, "grid.threshold")))
        printf("  threshold       %g\n", gw_result_number(result, "grid.threshold"));
    if (isnan(gw_result_number(result, "grid.over_seeds.runs")))
        return;
    printf("means of %.0f seeds, with 95 %% intervals\n",
           gw_result_number(result, "grid.over_seeds.runs"));
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        double value[3];
        for (int end = 0; end < 3; end++) {
            char path[64];
            (void)snprintf(path, sizeof path, "grid.over_seeds.%s.%s", names[k],
                           (const char *[]){"mean", "low", "high"}[end]);
            value[end] = gw_result_number(result, path);
        }
        printf("  %-15s %.3f (%.3f to %.3f)\n", names[k], value[0], value[1], value[2]);
    }
}

static void print_exits(const gw_result *result)
{
    const size_t count = gw_result_count(result, "exits");
    const double time = gw_result_number(result, "metrics.evacuation_time");
    if (count > 0 && isfinite(time))
        printf("  evacuation time %.4g s\n", time);
    else if (count > 0 && gw_result_number(result, "metrics.arrived") <
                              gw_result_number(result, "metrics.with_goals"))
        printf("  evacuation time none, since not everyone got out\n");
    for (size_t k = 1; k <= count && k <= MAX_LISTED_EXITS; k++) {
        enum { OPEN, COUNT, FIRST, LAST, FLOW, NUMBERS };
        static const char *const keys[NUMBERS] = {"open", "count", "first_time", "last_time",
                                                  "flow"};
        char path[64];
        double value[NUMBERS];
        for (int i = 0; i < NUMBERS; i++) {
            (void)snprintf(path, sizeof path, "exits.%zu.%s", k, keys[i]);
            value[i] = gw_result_number(result, path);
        }
        (void)snprintf(path, sizeof path, "exits.%zu.name", k);
        printf("    %-13s ", gw_result_text(result, path));
        if (value[OPEN] > 0)
            printf("%.0f out", value[COUNT]);
        else
            printf("closed");
        if (isfinite(value[FLOW]))
            printf(" from %.4g s to %.4g s, %.3g per second", value[FIRST], value[LAST],
                   value[FLOW]);
        else if (isfinite(value[FIRST]))
            printf(" at %.4g s", value[FIRST]);
        printf("\n");
    }
    if (count > MAX_LISTED_EXITS)
        printf("    summary.json has the other exits\n");
}

static void print_run(const gw_result *result)
{
    printf("%s: %s, %s in %.3g s of computing\n", gw_result_text(result, "scenario"),
           gw_result_text(result, "model"), gw_result_text(result, "status"),
           gw_result_number(result, "timing.solve_s"));
    printf("  arrived         %.0f of %.0f\n", gw_result_number(result, "metrics.arrived"),
           gw_result_number(result, "metrics.with_goals"));
    const double contacts = gw_result_number(result, "metrics.contacts");
    if (isfinite(gw_result_number(result, "simulation.steps")))
        printf("  simulated       %.4g s, with %.0f contact%s\n",
               gw_result_number(result, "metrics.duration"), contacts, contacts == 1 ? "" : "s");
    if (isfinite(gw_result_number(result, "metrics.min_distance")))
        printf("  least distance  %.3f m at t = %.2f s\n",
               gw_result_number(result, "metrics.min_distance"),
               gw_result_number(result, "metrics.min_distance_time"));
    if (gw_result_number(result, "metrics.wall_crossings") > 0)
        printf("  wall crossings  %.0f\n", gw_result_number(result, "metrics.wall_crossings"));
    print_exits(result);
    print_grid(result);
    if (gw_result_text(result, "game.scheme"))
        print_game(result);
    if (isfinite(gw_result_number(result, "fokker_planck.potential")))
        print_fokker_planck(result);
    if (isfinite(gw_result_number(result, "monte_carlo.samples")))
        print_monte_carlo(result);
}

int study_scenario(const arguments *args, bool compares, void (*print)(const gw_result *result))
{
    if (args->reading[0] && !args->tracks)
        return usage_error("--%s describes a recording; name one with --tracks", args->reading[0]);
    gw_tracks *tracks = NULL;
    gw_scenario *scenario = NULL;
    int status = args->tracks ? load_tracks(args, args->tracks, false, &tracks) : 0;
    if (status == 0)
        status = load_scenario(args, &scenario);
    if (status == 0) {
        cli_task task;
        gw_error err;
        gw_result *result = NULL;
        task_begin(&task, args, gw_scenario_name(scenario));
        (void)(compares ? gw_compare(scenario, tracks, args->study, &task.options, &result, &err)
                        : gw_run(scenario, &task.options, &result, &err));
        status = task_end(&task, args, result, &err, print);
    }
    gw_scenario_destroy(scenario);
    gw_tracks_destroy(tracks);
    return status;
}

int run_command(const arguments *args)
{
    return study_scenario(args, false, print_run);
}
