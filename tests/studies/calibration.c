/* Calibration and scores: on simulated people, whose parameters are known, and on real ones. */
#include "support.h"

#include <stdio.h>

typedef gw_status scoring_fn(const gw_tracks *, const char *const *, const gw_options *,
                             gw_result **, gw_error *);

static const gw_result *apply(scoring_fn *work, const gw_tracks *tracks, const char *settings)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(work(tracks, pairs_of(settings), NULL, &result, &err));
    return keep_result(result);
}

static double parameter(const gw_result *result, size_t index, const char *key)
{
    char path[64];
    gw_format(path, sizeof path, "parameters.%zu.%s", index + 1, key);
    return gw_result_number(result, path);
}

static void simulate(const char *scenario)
{
    write_file("s.yaml", scenario);
    ck_assert_int_eq(shell("giveway run s.yaml -q --no-plot -o r"), 0);
}

START_TEST(the_likelihood_recovers_the_weights)
{
    static const double truth[] = {-1.5, -1, 5, 0.8, 0.5, 0.3, 3, 2, 1};
    simulate("{model: learning, time_limit: 40, learning: {choice: logit, clearance: 0, "
             "constant_fl: -1.5, constant_fr: -1, progress_f: 5, bearing_f: 0.8, "
             "bearing_fl: 0.5, bearing_fr: 0.3, collision_f: 3, collision_fl: 2, collision_fr: 1, "
             "weights: refit}, walkers: ["
             "{rate: 2, area: [-6, -2, -5, 2], goal: {box: [6, -99, 7, 99]}}, {rate: 2, area: [5, "
             "-2, 6, 2], goal: {box: [-7, -99, -6, 99]}}], }");
    const gw_result *result =
        apply(gw_calibrate, load_tracks("r", ""),
              "model=learning;set=learning.weights=refit;exits=MULTILINESTRING ((6 -99, 6 99), (-6 "
              "-99, -6 99));area=-4,-9,4,9;"
              "fit=constant_fl,constant_fr,progress_f,bearing_f,bearing_fl,bearing_fr,collision_f,"
              "collision_fl,collision_fr");
    for (size_t k = 0; k < GW_COUNT(truth); k++) {
        ASSERT_NEAR(parameter(result, k, "value"), truth[k], 3 * parameter(result, k, "error"));
        ck_assert_double_lt(parameter(result, k, "error"), 1.5);
    }
}
END_TEST

#define CROSSING                                                                               \
    "{model: sfm, sfm: {tau: 0.35, repulsion: 900, decay: 0.15}, walkers: [{count: 14, area: " \
    "[-7, -3, -3, 3], goal: [9, 0]}, "                                                         \
    "{count: 14, area: [-3, -7, 3, -3], goal: [0, 9]}]}"

#define AS_IN_CORNER "speed=1.3;routes=model;exits=LINESTRING (10 11, 12 11);"

/* The fit starts from 2 s. The error at the truth tells whether the predictions pose the problem
 * that the walkers had: along the tracks' corners, it is many times larger. */
START_TEST(orca_is_recovered_with_its_own_routes_and_goals)
{
    ck_assert_int_eq(
        shell("giveway run corner --model orca --set orca.horizon=3.5 -q --no-plot -o r"), 0);
    const gw_tracks *tracks = load_tracks("r", "");
    const gw_result *fit =
        apply(gw_calibrate, tracks, AS_IN_CORNER "robust=0.01;model=orca;fit=horizon");
    ASSERT_NEAR(parameter(fit, 0, "value"), 3.5, 0.1 * 3.5);
    const gw_result *own = apply(gw_score, tracks, AS_IN_CORNER "models=orca;set=orca.horizon=3.5");
    const gw_result *usual = apply(gw_score, tracks, "speed=1.3;models=orca;set=orca.horizon=3.5");
    ck_assert_double_lt(gw_result_number(own, "scores.orca.fde_2s"),
                        gw_result_number(usual, "scores.orca.fde_2s") / 3);
}
END_TEST

/* The fit starts from 0.2 s. */
START_TEST(anda_is_recovered_with_its_own_routes_and_goals)
{
    ck_assert_int_eq(shell("giveway run corner --model anda --set anda.tau_mech=0.3 --set "
                           "walkers.1.count=6 -q --no-plot -o r"),
                     0);
    const gw_result *fit =
        apply(gw_calibrate, load_tracks("r", ""),
              AS_IN_CORNER "robust=0.01;model=anda;fit=tau_mech;every=2;budget=16");
    ASSERT_NEAR(parameter(fit, 0, "value"), 0.3, 0.05 * 0.3);
}
END_TEST

START_TEST(the_search_recovers_the_social_force)
{
    static const double truth[] = {0.35, 900, 0.15};
    simulate(CROSSING);
    const gw_result *result =
        apply(gw_calibrate, load_tracks("r", ""), "model=sfm;speed=1.3;area=-7,-7,3,3;every=2");
    for (size_t k = 0; k < GW_COUNT(truth); k++) {
        ASSERT_NEAR(parameter(result, k, "value"), truth[k], 3 * parameter(result, k, "error"));
        ck_assert_double_lt(parameter(result, k, "error"), 0.15 * truth[k]);
    }
    ck_assert_double_lt(gw_result_number(result, "held_out.loss"),
                        gw_result_number(result, "held_out.start_loss") / 2);
}
END_TEST

START_TEST(what_the_data_cannot_tell_is_said)
{
    simulate(CROSSING);
    const gw_result *result =
        apply(gw_calibrate, load_tracks("r", ""),
              _i ? "model=sfm;fit=wall_repulsion,tau=0.6:1;budget=8;objective=replay"
                 : "model=sfm;fit=wall_repulsion,tau=0.6:1;budget=30;every=3");
    ASSERT_CONTAINS(gw_result_text(result, "parameters.1.doubt"), "no effect");
    ASSERT_NEAR(parameter(result, 0, "value"), 2000, 0);
    ck_assert(warns(result, "do not determine wall_repulsion"));
    if (_i == 0)
        ASSERT_CONTAINS(gw_result_text(result, "parameters.2.doubt"), "end of its range");
}
END_TEST

static bool stop_at_once(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)done, (void)total, (void)user;
    return false;
}

START_TEST(an_interrupted_fit_claims_nothing)
{
    gw_error err;
    gw_result *result = NULL;
    const gw_options options = {.size = sizeof options, .threads = 1, .progress = stop_at_once};
    simulate(CROSSING);
    (void)gw_calibrate(load_tracks("r", ""), pairs_of(_i ? "model=sfm" : "model=dcm"), &options,
                       &result, &err);
    ck_assert_ptr_nonnull(keep_result(result));
    ASSERT_CONTAINS(gw_result_text(result, "parameters.1.doubt"), "interrupted");
    ck_assert(isnan(gw_result_number(result, "fitted_on.loss")));
}
END_TEST

/* Three walk far apart round circles of 5 m at 1 m/s. The chord of the last 0.4 s lags by 0.04 rad.
 * A gap, bridged by a chord, must change nothing. */
START_TEST(constant_velocity_misses_a_circle_as_it_must)
{
    FILE *file = fopen("t.csv", "w");
    (void)fputs("id,frame,t,x,y\n", file);
    for (int k = 0; k < 3 * 120; k += _i && k == 3 * 40 - 1 ? 1 + 3 * 70 : 1)
        (void)fprintf(file, "%d,%d,%g,%.12f,%.12f\n", k % 3, k / 3, 0.1 * (k - k % 3) / 3,
                      30 * (k % 3) + 5 * sin(0.02 * (k - k % 3) / 3),
                      5 * cos(0.02 * (k - k % 3) / 3));
    (void)fclose(file);
    const gw_result *result =
        apply(gw_score, load_tracks("t.csv", ""),
              "models=orca;area=POLYGON ((0.35 0, 6 0, 6 6, 0.35 6, 0.35 0))");
    const double speed = 10 * sin(0.04) / 0.4;
    ASSERT_NEAR(
        gw_result_number(result, "scores.constant-velocity.fde_2s"),
        hypot(2 * speed * cos(0.04) - 5 * sin(0.4), 2 * speed * sin(0.04) + 5 * (1 - cos(0.4))),
        1e-9);
    ASSERT_NEAR(gw_result_number(result, "scores.recorded.mean_speed"), 1, _i ? 1e-2 : 1e-3);
    ck_assert_int_eq(warns(result, "gaps in the tracks add up to 21.0 s"), _i);
}
END_TEST

START_TEST(the_true_model_wins_and_its_files_serve_every_command)
{
    simulate(CROSSING);
    write_file("p.yaml", "{format: 1, model: sfm, sfm: {tau: 0.35, repulsion: 900, decay: 0.15}}");
    const gw_result *result =
        apply(gw_score, load_tracks("r", ""), "models=sfm,orca;params=p.yaml;speed=1.3");
    ck_assert_double_lt(gw_result_number(result, "scores.sfm.fde_2s_high"),
                        gw_result_number(result, "scores.orca.fde_2s_low"));
    ck_assert_double_lt(gw_result_number(result, "scores.sfm.fde_2s_high"),
                        gw_result_number(result, "scores.straight-to-goal.fde_2s_low"));
    ck_assert_int_eq(shell("for n in 1 3; do giveway calibrate r --model orca --budget 4 --every 3 "
                           "--threads $n -o $n || exit; done; cmp 1/params.yaml 3/params.yaml && "
                           "giveway score r --models orca --params 1/params.yaml -o s && test -s "
                           "s/plot.png && giveway run s/scenario.yaml --no-plot -o again && "
                           "giveway compare corridor --models orca --params 1/params.yaml "
                           "--no-plot -o c && giveway run corridor --params p.yaml --no-plot -o d"),
                     0);
    ASSERT_CONTAINS(read_file("again/summary.json"), "\"arrived\": 28");
    ASSERT_CONTAINS(read_file("d/scenario.yaml"), "repulsion: 900");
}
END_TEST

START_TEST(the_scenario_of_a_score_gives_its_replay)
{
    simulate("{model: sfm, domain: {box: [-6, -2, 6, 2]}, walkers: [{count: 4, rate: 1, start: "
             "[-5, 0], goal: [5, 0]}, {count: 4, area: [3, -2, 6, 2], goal: [-5, 1]}]}");
    ck_assert_int_eq(shell("giveway score r --models orca,sfm --set sfm.tau=0.3 --no-plot -o s && "
                           "giveway run s/scenario.yaml --no-plot -o again"),
                     0);
    ASSERT_CONTAINS(read_file("s/scenario.yaml"), "sfm: {tau: 0.3}");
    const gw_result *first = apply(gw_score, load_tracks("r", ""), "models=orca");
    const gw_result *second = apply(gw_score, load_tracks("again", ""), "models=orca");
    ASSERT_NEAR(gw_result_number(second, "scores.recorded.mean_speed"),
                gw_result_number(first, "scores.orca.mean_speed"), 1e-8);
}
END_TEST

START_TEST(a_baseline_that_is_named_has_one_row)
{
    simulate(CROSSING);
    const gw_result *result =
        apply(gw_score, load_tracks("r", ""), "models=straight-to-goal;every=100");
    const gw_table *table = gw_result_table(result, "results");
    ck_assert_uint_eq(gw_table_rows(table), 3);
    ck_assert_str_eq(gw_table_text(table, "model", 2), "straight-to-goal");
}
END_TEST

START_TEST(the_games_take_part_in_a_small_scene)
{
    simulate("{model: anda, walkers: [{start: [-3, 0], goal: [3, 0.1]}, {start: [3, 0.3], goal: "
             "[-3, 0]}]}");
    const gw_result *result =
        apply(gw_score, load_tracks("r", ""), "models=hjb-game,fp-nash;every=2");
    ASSERT_NEAR(gw_result_number(result, "scores.hjb-game.arrived"), 1, 0);
    ck_assert_double_lt(gw_result_number(result, "scores.hjb-game.fde_1s"), 0.3);
    ck_assert_str_eq(gw_result_text(result, "scores.fp-nash.status"), "converged");
}
END_TEST

static const char *const mistakes[][2] = {
    {"model=sfm", "too little data"},
    {"model=learning", "too little data"},
    {"", "name the model"},
    {"model=sfm;fit=tua", "did you mean 'tau'"},
    {"model=sfm;fit=form", "cannot be fitted"},
    {"model=sfm;fit=tau=2:1", "tau=LOW:HIGH"},
    {"model=sfm;fit=cell_size", "--set sfm.cell_size="},
    {"model=sfm;objective=likelihood", "only learning and dcm"},
    {"model=learning;fit=beta_f", "--objective prediction"},
    {"model=sfm;set=tau=1", "--set MODEL.KEY=VALUE"},
    {"model=sfm;params=s.yaml", "unknown key 'walkers'"},
    {"model=sfm;area=50,50,60,60", "nobody enters"},
};

START_TEST(mistakes_are_named)
{
    gw_error err;
    gw_result *result = NULL;
    simulate("{model: orca, walkers: [{start: [0, 0], goal: [5, 0]}]}");
    ck_assert_int_eq(
        gw_calibrate(load_tracks("r", ""), pairs_of(mistakes[_i][0]), NULL, &result, &err),
        GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, mistakes[_i][1]);
}
END_TEST

static const gw_tracks *corridor_run(const char *name)
{
    char path[1024];
    gw_format(path, sizeof path, "%s/%s.txt", data_path("trajectories"), name);
    return load_tracks(path, "fps=16;unit=cm;domain=POLYGON ((-2 -7.5, 5.5 -7.5, 5.5 -4, 3.6 -4, "
                             "3.6 4, 5.5 4, 5.5 7.5, -2 7.5, -2 4, 0 4, 0 -4, -2 -4, -2 -7.5))");
}

/* The values are those of an independent prototype. */
START_TEST(the_corridor_has_its_known_shares_and_scores)
{
    static const struct {
        const char *key;
        double value, tolerance;
    } known[] = {{"steps", 10762, 0},
                 {"shares.f", 0.9092, 5e-5},
                 {"shares.fl", 0.0413, 5e-5},
                 {"shares.fr", 0.0488, 5e-5},
                 {"always_forward.accuracy", 0.9092, 5e-5},
                 {"always_forward.log_likelihood", -0.372, 5e-4},
                 {"repeat_last.accuracy", 0.9549, 5e-5},
                 {"repeat_last.log_likelihood", -0.175, 5e-4},
                 {"repeat_last.mean_recall", 0.820, 5e-4},
                 {"model.log_likelihood", -0.356, 1e-3},
                 {"discrete_choice.log_likelihood", -0.358, 1e-3}};
    const gw_result *result =
        apply(gw_calibrate, corridor_run("bot-360-090-090"),
              "model=learning;area=-1,-3.05,5,3.05;exits=MULTILINESTRING ((0.2 4, 1.8 4), (1.8 4, "
              "3.4 4), (0.2 -4, 1.8 -4), (1.8 -4, 3.4 -4))");
    for (size_t k = 0; k < GW_COUNT(known); k++) {
        char path[64];
        gw_format(path, sizeof path, "held_out.%s", known[k].key);
        ASSERT_NEAR(gw_result_number(result, path), known[k].value, known[k].tolerance);
    }
}
END_TEST

static const char *const corridor_runs[] = {"bot-360-090-090", "bo-360-090-090", "bot-360-050-050"};

START_TEST(the_default_weights_replay_a_corridor)
{
    const gw_result *result = apply(gw_score, corridor_run(corridor_runs[_i]),
                                    "models=learning;area=0,-2.5,3.6,2.5;every=100");
    ASSERT_NEAR(gw_result_number(result, "scores.learning.arrived"), 1, 0);
    ASSERT_NEAR(gw_result_number(result, "scores.learning.mean_speed") /
                    gw_result_number(result, "scores.recorded.mean_speed"),
                1, 0.1);
    ck_assert_double_le(gw_result_number(result, "scores.learning.close_share"), 0.02);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_likelihood_recovers_the_weights);
    tcase_add_test(slow_tests(), the_search_recovers_the_social_force);
    tcase_add_test(tests, orca_is_recovered_with_its_own_routes_and_goals);
    tcase_add_test(tests, anda_is_recovered_with_its_own_routes_and_goals);
    tcase_add_loop_test(tests, what_the_data_cannot_tell_is_said, 0, 2);
    tcase_add_loop_test(tests, an_interrupted_fit_claims_nothing, 0, 2);
    tcase_add_loop_test(tests, constant_velocity_misses_a_circle_as_it_must, 0, 2);
    tcase_add_test(tests, the_true_model_wins_and_its_files_serve_every_command);
    tcase_add_test(tests, the_scenario_of_a_score_gives_its_replay);
    tcase_add_test(tests, a_baseline_that_is_named_has_one_row);
    tcase_add_test(tests, the_games_take_part_in_a_small_scene);
    ADD_LOOP(tests, mistakes_are_named, mistakes);
    add_unless(without_data(), slow_tests(), the_corridor_has_its_known_shares_and_scores, 1);
    add_unless(without_data(), slow_tests(), the_default_weights_replay_a_corridor,
               GW_COUNT(corridor_runs));
}
