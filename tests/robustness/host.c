/* The library inside a program that has threads, a locale and an FFTW of its own. */
#include "support.h"

#include <fftw3.h>
#include <locale.h>
#include <pthread.h>
#include <stdatomic.h>

static const char room[] =
    "{domain: {wkt: 'POLYGON ((-2.5 -1.5, 2.5 -1.5, 2.5 1.5, -2.5 1.5, -2.5 -1.5))'}, horizon: "
    "2.5, fp-nash: {cells: 16, steps: 8, "
    "sigma: 0.7, collision_radius: 0.3, max_iterations: 5, max_starts: 1}, walkers: [{start: "
    "[-1.5, 0.1], goal: [1.5, 0], drift: ['1.2 + 0.01*y', 0]}, "
    "{start: [1.5, 0], goal: [-1.5, 0.2]}]}";
static const char ring[] = "{box: [-1.5, 1.5], horizon: 0.5, drift: '0.5 + 0.1*sin(2.5*t)', "
                           "diffusion: 0.05, initial: 'exp(-8.5*x^2)', "
                           "boundary: periodic, scheme: spectral, cells: 60, steps: 40}";

/* A figure of a game and one of an equation, which between them use every library with a global. */
static double solve_both(void)
{
    gw_scenario *scenario = NULL;
    gw_problem *problem = NULL;
    gw_result *result[2] = {NULL};
    double sum = NAN;
    const gw_options options = {.size = sizeof options, .threads = 1};
    if (gw_scenario_parse(room, "room", &scenario, NULL) == GW_OK &&
        gw_run(scenario, &options, &result[0], NULL) == GW_OK &&
        gw_problem_parse(ring, "ring", &problem, NULL) == GW_OK &&
        gw_solve(problem, &options, &result[1], NULL) == GW_OK)
        sum = gw_result_number(result[0], "game.potential") +
              gw_result_array(result[1], "final", NULL)[30];
    gw_result_destroy(result[0]);
    gw_result_destroy(result[1]);
    gw_scenario_destroy(scenario);
    gw_problem_destroy(problem);
    return sum;
}

enum { ROUNDS = 4 };
static atomic_int finished;

static void *solve_again(void *figures)
{
    for (int k = 0; k < ROUNDS; k++)
        ((double *)figures)[k] = solve_both();
    finished++;
    return NULL;
}

START_TEST(two_solves_and_the_programs_own_plans_leave_each_other_alone)
{
    const double expected = solve_both();
    double figures[2][ROUNDS];
    pthread_t thread[2];
    for (int k = 0; k < 2; k++)
        ck_assert_int_eq(pthread_create(&thread[k], NULL, solve_again, figures[k]), 0);
    static fftw_complex signal[200];
    for (int length = 0; finished < 2; length++)
        fftw_destroy_plan(
            fftw_plan_dft_1d(50 + length % 150, signal, signal, FFTW_FORWARD, FFTW_ESTIMATE));
    for (int k = 0; k < 2; k++) {
        ck_assert_int_eq(pthread_join(thread[k], NULL), 0);
        for (int round = 0; round < ROUNDS; round++)
            ASSERT_NEAR(figures[k][round], expected, 0);
    }
}
END_TEST

static void write_everything(const char *folder)
{
    char path[4][64];
    for (int k = 0; k < 4; k++)
        gw_format(path[k], sizeof path[k], "%s/%s", folder,
                  (const char *[]){"run", "solve", "metrics", "sweep"}[k]);
    gw_error err;
    gw_result *result = NULL;
    gw_options options = {
        .size = sizeof options, .folder = path[0], .plots = true, .formats = "txt,sqlite"};
    ASSERT_OK(try_run(room, "", &options, &result, &err));
    (void)keep_result(result);
    options.folder = path[1];
    ASSERT_OK(try_study(gw_solve, ring, "snapshots=2;matrix=true;scheme=central", &options, &result,
                        &err));
    (void)keep_result(result);
    options.folder = path[2];
    ASSERT_OK(gw_metrics(load_tracks("point/run/trajectories.txt", ""),
                         pairs_of("area=-0.5,-0.5,0.5,0.5"), &options, &result, &err));
    (void)keep_result(result);
    options.folder = path[3];
    gw_scenario *scenario = NULL;
    ASSERT_OK(gw_scenario_load("pavement-pair", &scenario, &err));
    options.threads = 1;
    ASSERT_OK(
        gw_sweep(scenario, pairs_of("vary=orca.horizon=0.5:1.5:0.5"), &options, &result, &err));
    (void)keep_result(result);
    gw_scenario_destroy(scenario);
}

/* For the whole process, and for this thread alone. */
START_TEST(a_decimal_comma_changes_no_file)
{
    write_file(
        "comma",
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n");
    (void)shell("localedef --force -i ./comma ./decimal_comma");
    ck_assert_int_eq(setenv("LOCPATH", ".", 1), 0);
    write_everything("point");
    ck_assert_msg(setlocale(LC_NUMERIC, "decimal_comma"),
                  "localedef made no locale; install the package locales");
    const locale_t own = _i ? duplocale(LC_GLOBAL_LOCALE) : NULL;
    if (own) {
        (void)setlocale(LC_NUMERIC, "C");
        (void)uselocale(own);
    }
    write_everything("commas");
    ck_assert_str_eq(localeconv()->decimal_point, ",");
    (void)uselocale(LC_GLOBAL_LOCALE);
    if (own)
        freelocale(own);
    ck_assert_msg(shell("sed -i 's/,[^,]*,$//; /timing.solve_s/d' */sweep/*.csv; sed -i "
                        "'s/.timing.solve_s.:[^,]*,//' */sweep/journal/runs.jsonl;"
                        "sed -i '/_s\":/d; /checksums/,/}/d' */*/summary.json; sed -i "
                        "'s/\\(surface\\|image\\)[0-9]*//g' */*/plot.svg; diff -r point commas") ==
                      0,
                  "%.500s", read_file("out.txt"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, two_solves_and_the_programs_own_plans_leave_each_other_alone);
    tcase_add_loop_test(tests, a_decimal_comma_changes_no_file, 0, 2);
}
