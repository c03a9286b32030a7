/* Games as models of recorded pairs: their starts, their presets, and fits with derivatives. */
#include "support.h"

#include "core/random.h"
#include "studies/calibration/centred_state.h"

#include <stdio.h>

static const double truth[] = {3, 0.8, 1.1}; /* rho, tau_along and tau_across */

/* Appends a pair that crosses at an angle, as the game with the true parameters walks it. The
 * positions get independent errors of `noise` m. The velocities are exact. */
static void write_pair(FILE *file, int trial, double noise, gw_random *random)
{
    const double angle = 1.2 + 0.17 * trial;
    const double offset = (trial % 2 ? 1 : -1) * (0.15 + 0.02 * trial);
    char scenario[512];
    gw_format(scenario, sizeof scenario,
              "{frame_interval: 0.1, fp-nash: {preset: people, rho: %g, tau_along: %g, tau_across: "
              "%g}, walkers: [{start: [-4, %g], goal: [4, %g], speed: 1.3, velocity: [0.9, 0.2]}, "
              "{start: [%g, %g], goal: [%g, %g], speed: 1.3, velocity: [%g, %g]}]}",
              truth[0], truth[1], truth[2], offset, offset, -4 * cos(angle), -4 * sin(angle),
              4 * cos(angle), 4 * sin(angle), cos(angle), sin(angle));
    const gw_result *result = run(scenario, "");
    for (size_t row = 0; row < gw_table_rows(gw_result_table(result, "trajectories")); row++) {
        const double x = cell(result, "trajectories", "x", row) + noise * gw_random_normal(random);
        const double y = cell(result, "trajectories", "y", row) + noise * gw_random_normal(random);
        (void)fprintf(
            file, "%d,%g,%.1f,%.6f,%.6f,%.6f,%.6f\n", trial + 1,
            cell(result, "trajectories", "id", row), cell(result, "trajectories", "t", row), x, y,
            cell(result, "trajectories", "vx", row), cell(result, "trajectories", "vy", row));
    }
}

static void write_pairs(int trials, double noise, uint64_t seed)
{
    gw_random random = gw_random_stream(seed, GW_RANDOM_RESAMPLING, 0);
    FILE *file = fopen("t.csv", "w");
    (void)fputs("trial,id,t,x/m,y/m,vx,vy\n", file);
    for (int trial = 0; trial < trials; trial++)
        write_pair(file, trial, noise, &random);
    (void)fclose(file);
}

typedef gw_status scoring_fn(const gw_trials *, const char *const *, const gw_options *,
                             gw_result **, gw_error *);

static gw_status try_apply(scoring_fn *work, const char *settings, gw_result **result,
                           gw_error *err)
{
    gw_trials *trials = NULL;
    gw_status status = gw_trials_create(&trials, err);
    if (status == GW_OK)
        status = gw_trials_load(trials, "t.csv", NULL, err);
    if (status == GW_OK)
        status = work(trials, pairs_of(settings), NULL, result, err);
    gw_trials_destroy(trials);
    return status;
}

static const gw_result *apply(scoring_fn *work, const char *settings)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_apply(work, settings, &result, &err));
    return keep_result(result);
}

static double parameter(const gw_result *result, size_t index, const char *key)
{
    char path[64];
    gw_format(path, sizeof path, "parameters.%zu.%s", index + 1, key);
    return gw_result_number(result, path);
}

START_TEST(noisy_pairs_give_the_parameters_back)
{
    write_pairs(12, 0.02, 1);
    const gw_result *result =
        apply(gw_calibrate_trials,
              "model=fp-nash:people;fit=rho,tau_along,tau_across;speed=1.3;hold_out=none");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert_str_eq(gw_result_text(result, "optimiser"), "levenberg-marquardt");
    for (size_t k = 0; k < GW_COUNT(truth); k++) {
        ASSERT_NEAR(parameter(result, k, "value"), truth[k], 3 * parameter(result, k, "error"));
        ck_assert_double_lt(parameter(result, k, "error"), 0.2 * truth[k]);
    }
}
END_TEST

static void drop_velocities(void)
{
    ck_assert_int_eq(shell("cut -d, -f1-5 t.csv > positions.csv && mv positions.csv t.csv"), 0);
}

/* For these pairs the centred start is within a fifth of the truth. The past rows are not. */
START_TEST(positions_alone_give_the_parameters_back)
{
    write_pairs(12, 0.02, 1);
    drop_velocities();
    const gw_result *centred =
        apply(gw_calibrate_trials, "model=fp-nash:people;fit=rho,tau_along,tau_across;speed=1.3");
    ck_assert_str_eq(gw_result_text(centred, "start_state"), "centred");
    for (size_t k = 0; k < GW_COUNT(truth); k++)
        ASSERT_NEAR(parameter(centred, k, "value") / truth[k], 1, 0.2);
    const gw_result *past =
        apply(gw_calibrate_trials,
              "model=fp-nash:people;fit=rho,tau_along,tau_across;speed=1.3;start_state=past");
    ck_assert_double_lt(parameter(past, 2, "value"), 0.7 * truth[2]);
    ASSERT_NEAR(gw_result_number(centred, "held_out.start_loss"),
                gw_result_number(past, "held_out.start_loss"), 0);
}
END_TEST

/* The track is x = t^2, y = 3 t. The first person has only one row. */
START_TEST(the_centred_state_is_exact_for_a_parabola)
{
    enum { ROWS = 40 };
    double x[ROWS];
    double y[ROWS];
    for (size_t row = 0; row < ROWS; row++) {
        x[row] = pow(0.1 * (double)row, 2);
        y[row] = 0.3 * (double)row;
    }
    const gw_recording tracks = {
        .table.value = {[GW_X] = x, [GW_Y] = y}, .first = (size_t[]){0, 1, ROWS}, .fps = 10};
    ASSERT_NEAR(gw_length(gw_centred_state(&tracks, 0, 0).velocity), 0, 0);
    for (size_t row = 1; row < ROWS; row++) {
        const gw_person_state state = gw_centred_state(&tracks, 1, row);
        ASSERT_NEAR(gw_distance(state.position, (gw_point){x[row], y[row]}), 0, 1e-12);
        ASSERT_NEAR(gw_distance(state.velocity, (gw_point){0.2 * (double)row, 3}), 0, 1e-12);
    }
}
END_TEST

START_TEST(both_optimisers_agree_but_one_searches_less)
{
    write_pairs(1, 0.01, 1);
    const gw_result *fast =
        apply(gw_calibrate_trials, "model=fp-nash:people;fit=tau_along;speed=1.3");
    const gw_result *slow = apply(gw_calibrate_trials,
                                  "model=fp-nash:people;fit=tau_along;speed=1.3;optimiser=simplex");
    ASSERT_NEAR(parameter(fast, 0, "value") / parameter(slow, 0, "value"), 1, 0.02);
    ASSERT_NEAR(parameter(fast, 0, "error") / parameter(slow, 0, "error"), 1, 0.1);
    ck_assert_double_lt(4 * gw_result_number(fast, "solves.searched"),
                        gw_result_number(slow, "solves.searched"));
}
END_TEST

START_TEST(a_fit_stops_at_a_bound_and_keeps_its_preset)
{
    write_pairs(1, 0, 1);
    ck_assert_int_eq(
        shell("for n in 1 2; do giveway calibrate t.csv --model fp-nash --set "
              "fp-nash.preset=people --fit tau_along=0.2:0.4,tau_across --speed 1.3 "
              "--no-plot --threads $n -o $n || exit; done; cmp 1/params.yaml 2/params.yaml"),
        0);
    ASSERT_CONTAINS(read_file("1/params.yaml"), "preset: people");
    ASSERT_CONTAINS(read_file("1/params.yaml"), "tau_along: 0.4  # not determined");
}
END_TEST

static const char *const searches[] = {"optimiser=levenberg-marquardt", "optimiser=simplex",
                                       "objective=replay"};

START_TEST(a_fit_has_not_converged_if_its_games_have_not)
{
    char settings[160];
    write_pairs(1, 0, 1);
    gw_format(settings, sizeof settings,
              "model=fp-nash:people;fit=rho;set=fp-nash.max_iterations=1;%s", searches[_i]);
    const gw_result *result = apply(gw_calibrate_trials, settings);
    ck_assert_str_eq(gw_result_text(result, "status"), "not-converged");
    ck_assert(warns(result, "games did not converge at the fitted values"));
}
END_TEST

/* Two walk through each other, which asks for ever narrower players. */
START_TEST(a_published_game_keeps_to_a_physical_range)
{
    FILE *file = fopen("t.csv", "w");
    (void)fputs("id,t,x/m,y/m\n", file);
    for (int k = 0; k <= 30; k++)
        (void)fprintf(file, "1,%g,%g,0\n2,%g,%g,0.15\n", 0.1 * k, 0.1 * k, 0.1 * k, 3 - 0.1 * k);
    (void)fclose(file);
    const gw_result *result =
        apply(gw_calibrate_trials, _i ? "model=hjb-game;fit=strength=0.001:2;budget=16;every=0.5"
                                      : "model=hjb-game;fit=strength;budget=16;every=0.5");
    ASSERT_NEAR(parameter(result, 0, "value"), _i ? 0.001 : 0.01, 1e-9);
}
END_TEST

/* The first starts slowly, which only the preset can know. The second enters 3 s later. */
START_TEST(the_preset_takes_velocities_and_delays)
{
    write_file(
        "s.yaml",
        "{frame_interval: 0.1, hjb-game: {preset: people}, model: hjb-game, walkers: [{start: [-5, "
        "0], goal: [5, 0], "
        "speed: 1.3, velocity: [0.5, 0.5]}, {start: [4, 3], goal: [-2, 3], speed: 1.3, delay: 3, "
        "rate: 1, count: 1}]}");
    ck_assert_int_eq(shell("giveway run s.yaml -q --no-plot -o r && cp r/trajectories.csv t.csv"),
                     0);
    const gw_result *result =
        apply(gw_score_trials, "models=hjb-game,hjb-game:people;speed=1.3;every=3");
    ck_assert_double_lt(gw_result_number(result, "scores.hjb-game:people.fde_1s"), 0.01);
    ck_assert_double_lt(gw_result_number(result, "scores.hjb-game:people.path_error"), 0.03);
    ck_assert_double_gt(gw_result_number(result, "scores.hjb-game.fde_1s"), 0.05);
    ck_assert_str_eq(gw_result_text(result, "scores.hjb-game.status"), "not-replayed");
    ck_assert(warns(result, "1 of 1 trials are not replayed"));
}
END_TEST

static const char *const mistakes[][2] = {
    {"models=straight-to-goal:people", "has no presets"},
    {"models=fp-nash:peeple", "people"},
    {"models=fp-nash,fp-nash:people;set=fp-nash.preset=people", "fp-nash:paper,fp-nash:people"},
    {"model=fp-nash;fit=comfort", "--model fp-nash:people"},
    {"model=fp-nash:people;objective=replay;start_state=centred", "serves only predictions"},
    {"models=fp-nash:people;start_state=centred", "belongs to calibrate"},
};

START_TEST(mistakes_are_named)
{
    gw_error err;
    gw_result *result = NULL;
    write_file("t.csv", "id,t,x/m,y/m\n1,0,0,0\n1,1,1,0\n");
    scoring_fn *work = strstr(mistakes[_i][0], "models") ? gw_score_trials : gw_calibrate_trials;
    ASSERT_REFUSED(try_apply(work, mistakes[_i][0], &result, &err), mistakes[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(slow_tests(), noisy_pairs_give_the_parameters_back);
    tcase_add_test(slow_tests(), positions_alone_give_the_parameters_back);
    tcase_add_test(tests, the_centred_state_is_exact_for_a_parabola);
    tcase_add_test(slow_tests(), both_optimisers_agree_but_one_searches_less);
    tcase_add_test(tests, a_fit_stops_at_a_bound_and_keeps_its_preset);
    ADD_LOOP(tests, a_fit_has_not_converged_if_its_games_have_not, searches);
    tcase_add_loop_test(slow_tests(), a_published_game_keeps_to_a_physical_range, 0, 2);
    tcase_add_test(tests, the_preset_takes_velocities_and_delays);
    ADD_LOOP(tests, mistakes_are_named, mistakes);
}
