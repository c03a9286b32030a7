/* Every kind of problem, and the studies, give the same bytes on one thread and on three.
 *
 * The solvers use one thread below 10,000 cells, or 2,000 under a scheme of high order, and below
 * 8,000 nodes in an HJB equation. The grids here are larger, or the test could not fail. */
#include "support.h"

#include <omp.h>

#define SQUARE "box: [0, 0, 1, 1], "
#define DENSITY SQUARE "cells: [104, 100], "
#define ROBIN "boundary: {left: {robin: 1 + y, value: y}, top: {neumann: x}}"
#define CONTROL                                                                          \
    "{equation: fp-control, horizon: 1, steps: 8, max_iterations: 1, initial: 1 + x*y, " \
    "diffusion: 0.1, path: [t, 0.3], "
#define VALUE \
    "{equation: hjb, " SQUARE "cells: [112, 110], horizon: 0.002, steps: 2, terminal: x*x*y, "

static const struct {
    const char *problem, *array;
} problems[] = {
    {"{" DENSITY "horizon: 0.01, steps: 3, initial: 1 + x*y, diffusion: [1 + x*f, 1], "
     "diffusion_xy: 0.3*y, drift: [mean_y - x, 0], source: f*(1 - mass), " ROBIN "}",
     "final"},
    {"{" DENSITY "horizon: 0.01, steps: 3, initial: x*y < 0.3, source: x < 0.4 + t, "
     "diffusion: 'x + y < 0.7 ? 1 : 0.01', drift: [y > 0.3, 0]}",
     "final"},
    {"{" DENSITY "stationary: true, scheme: central, diffusion: 1, diffusion_xy: 0.3*y, "
     "drift: [y, -x], " ROBIN "}",
     "final"},
    {CONTROL DENSITY "control: time-and-place, knots: 3}", "control"},
    {CONTROL SQUARE "cells: 48, scheme: fourth-order}", "control"},
    {VALUE "hamiltonian: '-cos(px + py + 1) + x*t', diffusion: 0.1, stepping: implicit}", "final"},
    {VALUE "control_cost: 0, speed_limit: 1, boundary: x*x*y + t}", "final"},
    {"{equation: hjb, " SQUARE "cells: 96, stationary: true, discount: 1, running_cost: x*y, "
     "diffusion: 0.1, scheme: godunov}",
     "control"},
    {"{" DENSITY "stationary: true, scheme: central, diffusion: 1, drift: [mean_y - x, y], "
     "source: 1 - f}",
     "final"},
    {"{equation: mean-field-game, " DENSITY "horizon: 0.1, steps: 4, max_iterations: 2, "
     "initial: 1 + x*y, diffusion: 0.5, kernel: 1 + x*x, running_cost: f_kernel + f_other, "
     "second_population: {terminal: x}}",
     "value"},
    {"{equation: mean-field-game, " SQUARE "cells: 64, stationary: true, diffusion: 0.5, "
     "running_cost: f + x*y}",
     "final"},
};

START_TEST(a_problem_gives_the_same_bytes_on_any_threads)
{
    const double *values[2];
    const char *summary[2];
    size_t shape[4];
    for (int k = 0; k < 2; k++) {
        gw_error err;
        gw_result *result = NULL;
        const gw_options options = {.size = sizeof options, .threads = 1 + 2 * k};
        omp_set_num_threads(options.threads); /* for OpenBLAS */
        ASSERT_OK(try_study(gw_solve, problems[_i].problem, "", &options, &result, &err));
        values[k] = gw_result_array(keep_result(result), problems[_i].array, shape);
        ck_assert_ptr_nonnull(values[k]);
        char *json = keep(gw_result_json(result), free);
        ASSERT_CONTAINS(json, "\"timing\"");
        *strstr(json, "\"timing\"") = '\0';
        summary[k] = json;
    }
    size_t count = 1;
    for (int axis = 0; axis < 4 && shape[axis] > 0; axis++)
        count *= shape[axis];
    ck_assert_mem_ne(values[0], values[0] + 1, (count - 1) * sizeof(double)); /* it varies */
    ck_assert_mem_eq(values[0], values[1], count * sizeof(double));
    ck_assert_str_eq(summary[0], summary[1]);
}
END_TEST

/* Each writes into `out`, from the run in `in`. The timings of the summaries and of results.csv
 * may differ, so that column is cut out. */
static const char *const commands[] = {
    ("run evacuation --set time_limit=1 --set walkers.1.count=400 --set walkers.1.radius=0.15 "
     "--set nash-crowd.routing=quickest --no-plot"),
    "run head-on --model mean-field --set time_limit=1 --set mean-field.max_iterations=2 --no-plot",
    "compare in/scenario.yaml --models cfsm,orca --no-plot --animate out/a.gif --size 100",
    "metrics in --peak-density --area 0,0,9,9 --line 5,0,5,10 --window-length 1 --no-plot",
    "score in --models cfsm,nash-crowd --no-plot",
    "calibrate in --model cfsm --fit time_gap --optimiser cma-es --budget 8 --no-plot",
};

START_TEST(a_command_writes_the_same_files_on_any_threads)
{
    char command[1024];
    gw_format(command, sizeof command,
              "giveway run evacuation --model orca --set time_limit=3 --set walkers.1.count=12 "
              "--no-plot -o in && for n in 1 3; do giveway %s --threads $n -o out; "
              "ls out/*.csv && mv out $n || exit; [ ! -f $n/results.csv ] || "
              "awk -F, -v OFS=, 'NR == 1 {for (k = 1; k <= NF; k++) if ($k ~ /^timing/) t = k} "
              "{$t = 0; print}' $n/results.csv >$n/untimed.csv; done",
              commands[_i]);
    ck_assert_msg(shell(command) == 0, "%.500s", read_file("err.txt"));
    ck_assert_msg(shell("diff -rq -x summary.json -x results.csv 1 3") == 0, "%.500s",
                  read_file("out.txt"));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_problem_gives_the_same_bytes_on_any_threads, problems);
    ADD_LOOP(tests, a_command_writes_the_same_files_on_any_threads, commands);
}
