/* Fits and scores of a study file, and CMA-ES on one recording, on simulated people. */
#include "support.h"

typedef gw_status study_file_fn(const char *, const char *const *, const gw_options *, gw_result **,
                                gw_error *);

static const gw_result *apply(study_file_fn *work, const char *text, const char *settings,
                              const gw_options *options)
{
    gw_error err;
    gw_result *result = NULL;
    write_file("study.yaml", text);
    ASSERT_OK(work("study.yaml", pairs_of(settings), options, &result, &err));
    return keep_result(result);
}

/* Two scenes of people with tau = 0.35 s and decay = 0.2 m. */
static void simulate_recordings(void)
{
#define PEOPLE "{model: sfm, sfm: {tau: 0.35, decay: 0.2, dt: 0.05, noise: 0}, walkers: "
    write_file("a.yaml", PEOPLE
               "[{start: [-3, 0.2], goal: [3, 0.2]}, {start: [3, -0.2], goal: [-3, -0.2]}]}");
    write_file("b.yaml",
               PEOPLE "[{start: [-3, 0], goal: [3, 0]}, {start: [0, -3.5], goal: [0, 3]}]}");
    ck_assert_int_eq(shell("giveway run a.yaml -q --no-plot -o data/a && giveway run b.yaml -q "
                           "--no-plot -o data/b"),
                     0);
}

#define SFM "data=data;set=sfm.dt=0.05;set=sfm.noise=0;"
#define TWO_SCENES                                       \
    "fit: {sfm: [tau=0.1:2, decay]}\n"                   \
    "recordings:\n"                                      \
    "  - {file: a, speed: 1.3, every: 0.5, weight: 3}\n" \
    "  - {file: b, speed: 1.3, every: 0.5, objectives: [prediction, replay]}\n"

START_TEST(a_joint_fit_recovers_the_parameters_and_never_opens_what_is_held_out)
{
    simulate_recordings();
    const gw_result *fit =
        apply(gw_calibrate_study, TWO_SCENES "  - {file: absent.txt, held_out: true}\n",
              SFM "model=sfm;budget=250", NULL);
    ASSERT_NEAR(gw_result_number(fit, "parameters.1.value"), 0.35, 0.02);
    ASSERT_NEAR(gw_result_number(fit, "parameters.2.value"), 0.2, 0.01);
    ck_assert_double_le(gw_result_number(fit, "search.evaluations"), 250);
    ASSERT_NEAR((double)gw_table_rows(gw_result_table(fit, "history")),
                gw_result_number(fit, "search.generations"), 0);

    /* The terms are those of a plain score, and add up as the manual says. */
    gw_error err;
    gw_result *plain = NULL;
    ASSERT_OK(gw_score(load_tracks("data/b", ""),
                       pairs_of("models=sfm;set=sfm.dt=0.05;set=sfm.noise=0;speed=1.3;every=0.5"),
                       NULL, &plain, &err));
    keep_result(plain);
    const double error = gw_result_number(plain, "scores.sfm.fde_2s");
    const double miss = (gw_result_number(plain, "scores.sfm.mean_speed") /
                             gw_result_number(plain, "scores.recorded.mean_speed") -
                         1) /
                        0.1;
    ck_assert_uint_eq(gw_table_rows(gw_result_table(fit, "terms")), 4);
    ASSERT_NEAR(cell(fit, "terms", "start_value", 1), error, 1e-12);
    ASSERT_NEAR(gw_result_number(fit, "fitted_on.start_loss"),
                0.75 * log(cell(fit, "terms", "start_value", 0)) + 0.25 * log(error) +
                    0.03 * log(1 + miss * miss),
                1e-12);
}
END_TEST

START_TEST(options_leave_parts_out)
{
    static const char *const settings[] = {SFM "model=sfm;budget=2",
                                           SFM "model=sfm;budget=2;no_targets=true",
                                           SFM "model=sfm;budget=2;objective=prediction"};
    static const size_t terms[] = {5, 4, 2};
    simulate_recordings();
    const gw_result *fit =
        apply(gw_calibrate_study, TWO_SCENES "targets: [{measure: narrow_door, width: 1}]",
              settings[_i], NULL);
    ck_assert_uint_eq(gw_table_rows(gw_result_table(fit, "terms")), terms[_i]);
    ck_assert(warns(fit, "nothing was fitted"));
}
END_TEST

/* Walkers who ignore each other pass at exactly the distance by which they aim to miss. */
START_TEST(a_target_costs_nothing_in_its_band_and_more_outside)
{
    const gw_result *score =
        apply(gw_score_study,
              "margin: 0.5\ntargets:\n"
              "  - {measure: passing, miss: 0.8}\n"
              "  - {measure: passing, miss: 0.6}\n"
              "  - {measure: passing, miss: 1.35, weight: 2}\n"
              "  - {measure: passing, miss: 1.35, min: 1}\n"
              "  - {measure: passing, miss: 1.35, min: 1, max: 1, tolerance: 0.35}\n",
              "models=straight-to-goal", NULL);
    const double expected[] = {0, 0.03 * log(1.25), 0.06 * log(10), 0, 0.03 * log(2)};
    for (size_t k = 0; k < GW_COUNT(expected); k++)
        ASSERT_NEAR(cell(score, "terms", "loss", 2 * k), expected[k], 1e-3);
    ck_assert_str_eq(gw_table_text(gw_result_table(score, "terms"), "source", 0),
                     "passing miss=0.8");
}
END_TEST

/* Those who ignore each other walk at least the corner's inside of 44 m. Its outside is under 90 m
 * long, which takes even the slowest less than 150 s. Without a route, all stay at the wall. */
START_TEST(a_corner_is_timed_and_a_gridlock_has_a_fixed_time)
{
#define STRAIGHT "models=straight-to-goal;set=straight-to-goal.dt=1;set=straight-to-goal."
    const gw_result *score = apply(gw_score_study, "targets: [{measure: corner}]",
                                   _i ? STRAIGHT "routing=straight;set=straight-to-goal.patience=1"
                                      : STRAIGHT "routing=field",
                                   NULL);
    const double time = cell(score, "terms", "value", 0);
    ck_assert_str_eq(gw_table_text(gw_result_table(score, "terms"), "source", 0), "corner");
    if (_i) {
        ASSERT_NEAR(time, 400, 0);
        ASSERT_NEAR(cell(score, "terms", "loss", 0), 0.03 * log(1 + 31.5 * 31.5), 1e-12);
    } else {
        ck_assert(time > 44 / 1.34 && time < 150);
    }
    ck_assert_double_lt(cell(score, "terms", "value", 1), 0.36);
}
END_TEST

/* One person creeps along at 0.25 m/s. */
START_TEST(a_replay_speed_changes_replays_alone)
{
    write_file("jam.yaml", "{model: straight-to-goal, walkers: [{start: [0, 0], goal: [3, 0], "
                           "speed: 0.25}]}");
    ck_assert_int_eq(shell("giveway run jam.yaml -q --no-plot -o jam"), 0);
    const gw_result *score =
        apply(gw_score_study, "recordings: [{file: jam}, {file: jam, name: b, replay_speed: 1}]",
              "models=straight-to-goal", NULL);
#define SCORE(recording, key) \
    gw_result_number(score, "recordings." #recording ".scores.straight-to-goal." #key)
    ASSERT_NEAR(SCORE(1, mean_speed), 0.25, 0.01);
    ASSERT_NEAR(SCORE(2, mean_speed), 1, 0.05);
    ASSERT_NEAR(SCORE(2, fde_2s), SCORE(1, fde_2s), 0);
    ck_assert_double_lt(SCORE(2, fde_2s), 0.05);

    ck_assert_int_eq(shell("giveway score jam --models straight-to-goal -q --no-plot"), 0);
    ASSERT_CONTAINS(read_file("err.txt"), "far too low");
    ck_assert_int_eq(
        shell("giveway score jam --models straight-to-goal -q --no-plot --replay-speed 1"), 0);
    ck_assert_ptr_null(strstr(read_file("err.txt"), "far too low"));
}
END_TEST

#define WIDE_PASSING "targets: [{measure: passing, miss: 0.3, min: 1, max: 1.1, name: '=a, \"b\"'}]"

START_TEST(targets_alone_give_the_same_fit_on_any_threads_and_it_can_go_on)
{
#define FIT "giveway calibrate study.yaml -q --fit decay,tau --budget 90 "
    write_file("study.yaml", WIDE_PASSING);
    ck_assert_int_eq(shell(FIT "--model sfm --set sfm.dt=0.05 --threads 1 -o one && " FIT
                               "--model sfm --set sfm.dt=0.05 --threads 3 -o three"),
                     0);
    ck_assert_int_eq(
        shell("for f in params.yaml terms.csv history.csv; do cmp one/$f three/$f || exit 1; done"),
        0);
    ASSERT_CONTAINS(read_file("one/terms.csv"), "\"'=a, \"\"b\"\"\"");
    const gw_result *again =
        apply(gw_calibrate_study, WIDE_PASSING,
              "params=one/params.yaml;fit=decay,tau;step=0.05;budget=20", NULL);
    ASSERT_NEAR(cell(again, "terms", "start_value", 0), 1.05, 0.05);
    ASSERT_NEAR(cell(again, "history", "step", 0), 0.05, 1e-12);
    ck_assert_double_gt(cell(again, "history", "sfm.decay", 0), 0.15);
}
END_TEST

/* orca refuses a horizon below its time step. */
START_TEST(a_candidate_that_is_refused_ranks_last)
{
    const gw_result *fit = apply(gw_calibrate_study, WIDE_PASSING,
                                 "model=orca;set=orca.horizon=0.11;fit=horizon;budget=40", NULL);
    ck_assert_double_gt(cell(fit, "history", "failures", 0), 0);
    ck_assert_double_ge(gw_result_number(fit, "parameters.1.value"), 0.1);
    ck_assert(isfinite(gw_result_number(fit, "fitted_on.loss")));
}
END_TEST

static bool stop_at(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)total;
    return done < *(const size_t *)user;
}

static gw_options stopping_at(size_t *done)
{
    gw_options options;
    gw_options_init(&options, sizeof options);
    options.threads = 1;
    options.progress = stop_at;
    options.user = done;
    return options;
}

START_TEST(an_interrupted_fit_keeps_the_best_so_far)
{
    size_t done = 60;
    gw_options options = stopping_at(&done);
    options.folder = "out";
    const gw_result *fit = apply(gw_calibrate_study, WIDE_PASSING,
                                 "model=sfm;set=sfm.dt=0.05;fit=decay;budget=500", &options);
    ck_assert_str_eq(gw_result_text(fit, "status"), "interrupted");
    ck_assert(isnan(gw_result_number(fit, "fitted_on.loss")));
    const gw_result *score =
        apply(gw_score_study, WIDE_PASSING, "models=sfm;params=out/params.yaml", NULL);
    ck_assert_double_lt(cell(score, "terms", "loss", 0),
                        gw_result_number(fit, "fitted_on.start_loss") / 2);
}
END_TEST

START_TEST(a_score_does_not_replace_a_fit)
{
    write_file("study.yaml", WIDE_PASSING);
    ck_assert_int_eq(shell("giveway calibrate study.yaml --model sfm --fit tau --budget 8 -o out "
                           "&& giveway score study.yaml --models sfm -o out"),
                     0);
    ASSERT_CONTAINS(read_file("out/earlier-calibrate/params.yaml"), "tau:");
}
END_TEST

START_TEST(the_time_budget_ends_a_fit)
{
    const gw_result *fit = apply(gw_calibrate_study, WIDE_PASSING,
                                 "model=sfm;fit=decay;budget=10000000;time_budget=0.01", NULL);
    ck_assert(isfinite(gw_result_number(fit, "fitted_on.loss")));
    ck_assert(gw_result_succeeded(fit));
}
END_TEST

START_TEST(a_score_takes_each_recording_apart)
{
    static const char study[] = "recordings: [{file: a, held_out: true}, {file: b, held_out: true, "
                                "every: 0.5}, {file: b, name: again, speed: 1}]";
    simulate_recordings();
    const gw_result *score = apply(gw_score_study, study, "data=data;models=orca", NULL);
    double product = 1;
    for (int k = 0; k < 2; k++) {
        gw_error err;
        gw_result *plain = NULL;
        ASSERT_OK(gw_score(load_tracks(k ? "data/b" : "data/a", ""),
                           pairs_of(k ? "models=orca;every=0.5" : "models=orca"), NULL, &plain,
                           &err));
        product *= gw_result_number(keep_result(plain), "scores.orca.fde_2s");
        ASSERT_NEAR(cell(score, "results", "mean_speed", 4 * (size_t)k + 3),
                    gw_result_number(plain, "scores.orca.mean_speed"), 0);
    }
    ASSERT_NEAR(gw_result_number(score, "mean_fde_2s.orca.held_out"), sqrt(product), 1e-12);
    ASSERT_NEAR(gw_result_number(score, "mean_fde_2s.orca.fitted_on"),
                gw_result_number(score, "recordings.3.scores.orca.fde_2s"), 1e-12);

    size_t done = 1;
    const gw_options options = stopping_at(&done);
    const gw_result *partial = apply(gw_score_study, study, "data=data;models=orca", &options);
    ck_assert_uint_eq(gw_result_count(partial, "recordings"), 1);
    ck_assert(isnan(gw_result_number(partial, "mean_fde_2s.orca.held_out")));

    /* Without --data, the recordings lie beside the study. */
    ck_assert_int_eq(shell("cp study.yaml data && giveway score data/study.yaml --models orca"), 0);
    ASSERT_CONTAINS(read_file("out.txt"), "geometric mean, held out");
    ASSERT_CONTAINS(read_file("out/study-score/results.csv"), "again,fitted_on,orca,arrived");
}
END_TEST

START_TEST(cma_es_fits_one_recording_from_far_away)
{
#define PLAIN_FIT                                                                                  \
    "giveway calibrate data/a --model sfm --optimiser cma-es --fit tau,decay --speed 1.3 --every " \
    "0.5 "                                                                                         \
    "--set sfm.dt=0.05 --set sfm.tau=3 --set sfm.decay=0.02 --step 1 --budget 250 -q --no-plot "
    simulate_recordings();
    ck_assert_int_eq(
        shell(PLAIN_FIT
              "--threads 1 -o one && " PLAIN_FIT "--threads 3 -o three && "
              "cmp one/params.yaml three/params.yaml && cmp one/history.csv three/history.csv"),
        0);
    const char *params = read_file("one/params.yaml");
    ASSERT_NEAR(strtod(strstr(params, "tau:") + strlen("tau:"), NULL), 0.35, 0.02);
    ASSERT_NEAR(strtod(strstr(params, "decay:") + strlen("decay:"), NULL), 0.2, 0.01);
}
END_TEST

#define PAIR "targets: [{measure: passing}]"
static const struct {
    const char *study, *arguments, *message;
} mistakes[] = {
    {"margin: 1", "", "study.yaml:1: the study is empty"},
    {"format: 2\nfuture: 1", "", "study.yaml:1: format = 2 is unknown"},
    {"recordings: a.txt", "", "begin each entry with a dash"},
    {"recordings:\n- file: a\n  fsp: 16", "", "study.yaml:3: unknown key 'fsp'"},
    {"recordings:\n- file: a\n  speed: 130", "", "study.yaml:3: speed = 130"},
    {"recordings:\n- file: a\n  objectives: [replays]", "", "study.yaml:3: objectives = replays"},
    {"recordings:\n- fps: 16", "", "study.yaml:2: this recording names no file"},
    {"recordings:\n- file: a\n- file: a", "", "study.yaml:3: the recording a is on line 2 too"},
    {"recordings:\n- file: a", "", "study.yaml:2: there is no recording a; give the folder"},
    {"recordings:\n- {file: a, held_out: true}", "", "nothing is left to fit"},
    {"targets:\n- speed", "", "study.yaml:2: the target speed has no measure"},
    {"targets:\n- {measure: speed, width: 1}", "", "study.yaml:2: unknown key 'width'"},
    {"targets:\n- {measure: speed, min: 2, max: 1}", "", "min = 2 is above max = 1"},
    {"targets:\n- {measure: speed, density: 5, two_ways: true}", "", "study.yaml:2: density = 5"},
    {PAIR "\nfit:\n  sfm: tua", "", "study.yaml:3: unknown key 'tua'"},
    {PAIR, "--speed 1", "--speed does not go with a study file"},
    {PAIR, "--fps 16", "--fps does not go with a study file"},
    {PAIR, "a.txt", "give it alone"},
    {PAIR, "--optimiser simplex", "by cma-es alone"},
    {PAIR, "--no-targets", "nothing is left to fit"},
};

START_TEST(mistakes_are_named)
{
    char command[256];
    write_file("study.yaml", mistakes[_i].study);
    gw_format(command, sizeof command, "giveway calibrate study.yaml --model sfm %s",
              mistakes[_i].arguments);
    ck_assert_int_ne(shell(command), 0);
    ASSERT_CONTAINS(read_file("err.txt"), mistakes[_i].message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_joint_fit_recovers_the_parameters_and_never_opens_what_is_held_out);
    tcase_add_loop_test(tests, options_leave_parts_out, 0, 3);
    tcase_add_test(tests, a_target_costs_nothing_in_its_band_and_more_outside);
    tcase_add_loop_test(tests, a_corner_is_timed_and_a_gridlock_has_a_fixed_time, 0, 2);
    tcase_add_test(tests, a_replay_speed_changes_replays_alone);
    tcase_add_test(tests, targets_alone_give_the_same_fit_on_any_threads_and_it_can_go_on);
    tcase_add_test(tests, a_candidate_that_is_refused_ranks_last);
    tcase_add_test(tests, an_interrupted_fit_keeps_the_best_so_far);
    tcase_add_test(tests, a_score_does_not_replace_a_fit);
    tcase_add_test(tests, the_time_budget_ends_a_fit);
    tcase_add_test(tests, a_score_takes_each_recording_apart);
    tcase_add_test(tests, cma_es_fits_one_recording_from_far_away);
    ADD_LOOP(tests, mistakes_are_named, mistakes);
}
