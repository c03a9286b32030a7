/* The Fokker-Planck game with feedback. */
#include "support.h"

#include "games/fp_feedback/passes.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#define LONE "{model: fp-feedback, horizon: 2, walkers: [{start: [-1, 0], goal: [1, 0.5]}]}"

static const double lone_horizon = 2;

static const struct {
    const char *settings;
    double alpha, nu, sigma, spread, miss[2]; /* the last is what the drift alone leaves */
} lone[] = {
    {"", 100, 1, 0.2, 0.5, {0, 0}},
    {"fp-feedback={alpha: 2, nu: 3, sigma: 0.5, spread: 0.2};walkers.1.drift=[0.5, 0.5]",
     2,
     3,
     0.5,
     0.2,
     {-1, 0.5}},
    {"walkers.1.alpha=300;walkers.1.drift=[2*t, 0]", 300, 1, 0.2, 0.5, {2, -0.5}},
};

/* The reference integrates the linear-quadratic problem numerically. Let z be the miss that the
 * drift alone would leave. The value is p(t) |z|^2 + r(t), and the control is -2 p z / nu, where
 *     dp/dt = 2 p^2 / nu,   p(T) = alpha,      dr/dt = -2 sigma^2 p,   r(T) = 0.
 * Under that control the mean of z shrinks by a factor c, and each variance is V:
 *     dc/dt = -2 p c / nu,   c(0) = 1,         dV/dt = sigma^2 - 4 p V / nu. */
enum { RICCATI_P, RICCATI_R, RICCATI_C, RICCATI_V, RICCATI_SIZE };

static int riccati_rates(double t, const double y[], double rate[], void *row)
{
    (void)t;
    const double nu = lone[*(const int *)row].nu;
    const double sigma = lone[*(const int *)row].sigma;
    rate[RICCATI_P] = 2 * y[RICCATI_P] * y[RICCATI_P] / nu;
    rate[RICCATI_R] = -2 * sigma * sigma * y[RICCATI_P];
    rate[RICCATI_C] = -2 * y[RICCATI_P] * y[RICCATI_C] / nu;
    rate[RICCATI_V] = sigma * sigma - 4 * y[RICCATI_P] * y[RICCATI_V] / nu;
    return GSL_SUCCESS;
}

static void integrate(int row, double from, double to, double y[RICCATI_SIZE])
{
    const gsl_odeiv2_system equations = {riccati_rates, NULL, RICCATI_SIZE, &row};
    gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_y_new(
        &equations, gsl_odeiv2_step_rk8pd, to < from ? -1e-6 : 1e-6, 1e-12, 1e-12);
    ck_assert_int_eq(gsl_odeiv2_driver_apply(driver, &from, to, y), GSL_SUCCESS);
    gsl_odeiv2_driver_free(driver);
}

/* Integrates p and r back from the horizon to 0, and then all four forward to the time. */
static void riccati_at(int row, double time, double y[RICCATI_SIZE])
{
    y[RICCATI_P] = lone[row].alpha;
    y[RICCATI_R] = y[RICCATI_C] = y[RICCATI_V] = 0;
    integrate(row, lone_horizon, 0, y);
    y[RICCATI_C] = 1;
    y[RICCATI_V] = lone[row].spread * lone[row].spread;
    integrate(row, 0, time, y);
}

START_TEST(a_lone_walker_has_the_riccati_solution)
{
    const gw_result *result = run(LONE, lone[_i].settings);
    const double *miss = lone[_i].miss;
    double y[RICCATI_SIZE];
    riccati_at(_i, 0, y);
    const double cost =
        y[RICCATI_P] * (2 * y[RICCATI_V] + miss[0] * miss[0] + miss[1] * miss[1]) + y[RICCATI_R];
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(gw_result_number(result, "game.costs.1"), cost, 0.01 * cost);
    ASSERT_NEAR(gw_result_number(result, "game.values.1"), cost, 0.003 * cost);
    riccati_at(_i, lone_horizon, y);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.1"), 1 + miss[0] * y[RICCATI_C], 2e-3);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.2"), 0.5 + miss[1] * y[RICCATI_C], 2e-3);
    for (size_t row = 0; row < gw_table_rows(gw_result_table(result, "trajectories")); row++) {
        riccati_at(_i, cell(result, "trajectories", "t", row), y);
        const double deviation = sqrt(y[RICCATI_V]);
        ASSERT_NEAR(cell(result, "trajectories", "sd_x", row), deviation, 0.02 * deviation);
    }
}
END_TEST

/* By the Cole-Hopf transform, exp(-value / (nu sigma^2)) obeys a linear equation. The expected
 * value is from a split-step Fourier solution of that equation. */
START_TEST(a_best_response_has_the_cole_hopf_value)
{
    const gw_result *result = run("{model: fp-feedback, horizon: 2, fp-feedback: {sigma: 0.6, "
                                  "alpha: 0.5, rho: 6, spread: 0.4, cells: 60}, "
                                  "walkers: [{start: [-1.5, 0], goal: [1.5, 0]}, {start: [1.5, "
                                  "0.3], goal: [-1.5, 0.3], reactive: false}]}",
                                  "");
    ASSERT_NEAR(gw_result_number(result, "game.costs.1"), 1.16920, 0.008);
    ASSERT_NEAR(gw_result_number(result, "game.values.1"), 1.16920, 0.008);
    ASSERT_NEAR(gw_result_number(result, "game.efforts.2"), 0, 0);
    ASSERT_NEAR(gw_result_number(result, "walkers.2.end.1"), -1.5, 2e-3);
}
END_TEST

#define SMALL                                                                              \
    "{model: fp-feedback, horizon: 2, domain: {box: [-2, -1, 2, 1]}, "                     \
    "fp-feedback: {sigma: 0.4, alpha: 5, rho: 20, spread: 0.3, cells: 36, samples: 2000, " \
    "densities: true}, "                                                                   \
    "walkers: [{start: [-1.2, 0.1], goal: [1.2, 0]}, {start: [1.2, 0], goal: [-1.2, 0]}]}"

static const char *const rooms[] = {"", "domain.obstacles=[[[-0.2, -1], [0.2, -1], [0, -0.3]]]"};

START_TEST(rounds_lower_the_potential_and_samples_agree)
{
    const gw_result *result = run(SMALL, rooms[_i]);
    const size_t rounds = gw_table_rows(gw_result_table(result, "history"));
    const double error = gw_result_number(result, "game.error_estimate");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert_double_le(error, 0.1 * gw_result_number(result, "game.potential"));
    ck_assert_double_lt(cell(result, "history", "potential", 1),
                        cell(result, "history", "potential", 0));
    for (size_t row = 1; row < rounds; row++) {
        const bool same_grid =
            cell(result, "history", "cells", row) == cell(result, "history", "cells", row - 1);
        ck_assert_double_le(cell(result, "history", "potential", row) -
                                cell(result, "history", "potential", row - 1),
                            same_grid ? 1e-12 : error);
    }
    /* A response that raises the cost is rejected, so the loop above cannot show an error of the
     * solvers. This figure can. */
    ck_assert_double_le(gw_result_number(result, "game.refused_rise"), error);
    ck_assert(gw_result_number(result, "monte_carlo.agrees") == 1);
    const double without_avoidance =
        gw_result_number(run(SMALL, "fp-feedback.rho=1e-6;fp-feedback.samples=0"), "game.overlap");
    ck_assert_double_lt(gw_result_number(result, "game.overlap") / 20,
                        0.2 * without_avoidance / 1e-6);
}
END_TEST

static double squared_x_plus_t(double x, double y, double t, void *user)
{
    (void)y, (void)user;
    return x * x + t;
}

/* Without a control, x has the mean t and the variance 0.25 + 0.2 t. So up to t = 1 the integral of
 * E(x^2 + t) is 1/3 + 0.25 + 0.1 + 1/2. */
START_TEST(the_forward_pass_integrates_a_running_cost)
{
    const gw_walker walker = {.goal = {1, 0}};
    const gw_feedback_params params = {0};
    gw_point drift_path[GW_DRIFT_PATH_STEPS + 1] = {{0, 0}};
    gw_density_player player = {
        .walker = &walker, .params = &params.shared, .drift_path = drift_path};
    gw_member member = {
        .spread = 0.5,
        .diffusion = 0.1,
        .drift = {{.constant = 1}},
        .running_cost = {.uses = GW_USES_X | GW_USES_T, .callback = squared_x_plus_t}};
    const gw_density_game game = {.params = player.params,
                                  .count = 1,
                                  .player = &player,
                                  .member = &member,
                                  .box = {{-4, -4}, {5, 4}},
                                  .horizon = 1};
    gw_error err;
    gw_feedback_state *game_state = NULL;
    ASSERT_OK(gw_feedback_state_create(&game, 90, &game_state, &err));
    for (int pass = 0; pass < 2; pass++) {
        ASSERT_OK(gw_feedback_forward(game_state, 0, (gw_point){0, 0}, &err));
        ASSERT_NEAR(game_state->part[0].running, 1.0 / 3 + 0.25 + 0.1 + 0.5, 0.003);
    }
    gw_feedback_state_destroy(game_state);
}
END_TEST

START_TEST(no_mass_passes_a_thin_wall)
{
    const gw_result *result = run(LONE, "domain={box: [-2, -1, 2, 2], obstacles: [[[-2, 0.52], [2, "
                                        "0.52], [2, 0.521], [-2, 0.521]]]};"
                                        "fp-feedback={cells: 32, densities: true, alpha: 10}");
    size_t shape[4];
    const double *y = gw_result_array(result, "density_y", shape);
    const double *density = gw_result_array(result, "densities", shape);
    for (size_t frame = 0; frame < shape[1]; frame++) {
        double mass[2] = {0, 0};
        for (size_t k = 0; k < shape[2] * shape[3]; k++, density++) {
            ck_assert_double_ge(*density, 0);
            mass[y[k / shape[3]] > 0.6] += *density / 64;
        }
        ASSERT_NEAR(mass[0], 1, 1e-6);
        ASSERT_NEAR(mass[1], 0, 1e-12);
    }
}
END_TEST

START_TEST(no_mass_is_driven_through_a_slanted_wall)
{
    const gw_result *result = run(
        "{model: fp-feedback, horizon: 2, fp-feedback: {spread: 0.1, cells: 54, densities: true},"
        " domain: {box: [-2, -1, 2, 2], obstacles: [[[-2, 0.3], [2, 0.9], [2, 0.92], [-2, 0.32]]]},"
        " walkers: [{start: [-1, -0.3], goal: [1, 0], drift: [0, 1], reactive: false}]}",
        _i ? "fp-feedback.cells=auto" : "");
    size_t shape[4];
    const double *x = gw_result_array(result, "density_x", shape);
    const double *y = gw_result_array(result, "density_y", shape);
    const double *density = gw_result_array(result, "densities", shape);
    for (size_t k = 0; k < shape[1] * shape[2] * shape[3]; k++)
        if (y[k / shape[3] % shape[2]] > 0.75 + 0.15 * x[k % shape[3]])
            ASSERT_NEAR(density[k], 0, 1e-12);
}
END_TEST

START_TEST(too_few_rounds_are_not_converged)
{
    const gw_result *result =
        run(SMALL, "fp-feedback.max_rounds=1;fp-feedback.tolerance=1e-4;fp-feedback.samples=0");
    ck_assert_str_eq(gw_result_text(result, "status"), "not-converged");
    ck_assert(warns(result, "raise max_rounds"));
    ck_assert_uint_eq(gw_table_rows(gw_result_table(result, "history")), 2);
}
END_TEST

START_TEST(files_do_not_depend_on_the_threads)
{
    write_file("small.yaml", SMALL);
    ck_assert_int_eq(shell("giveway run small.yaml --set fp-feedback.samples=50 --set "
                           "fp-feedback.cells=24 --threads 1 -o a && "
                           "giveway run a/scenario.yaml --threads 2 -o b && cmp a/trajectories.csv "
                           "b/trajectories.csv && "
                           "cmp a/values.npy b/values.npy && cmp a/samples.csv b/samples.csv"),
                     0);
}
END_TEST

START_TEST(mistakes_are_named)
{
    static const char *const rows[][2] = {{"fp-feedback.terminal=mean", "terminal"},
                                          {"fp-feedback.cells=50000", "use fewer cells"},
                                          {"walkers.1.drift=[sqrt(1 - t), 0]", "not a number"}};
    gw_error err;
    gw_result *result = NULL;
    ck_assert_int_ne(try_run(LONE, rows[_i][0], NULL, &result, &err), GW_OK);
    ASSERT_CONTAINS(err.message, rows[_i][1]);
}
END_TEST

/* So many cells are solved on windows. Alone, and with a drift that reaches the goal, the value is
 * (nu / 2) k(t) |x - m(t)|^2 + 2 D nu ln(k(T) / k(t)), with k(t) = 1 / (nu / (2 alpha) + T - t). */
START_TEST(windows_keep_the_closed_form)
{
    const gw_result *result = run("{model: fp-feedback, horizon: 1, fp-feedback: {cells: 150}, "
                                  "walkers: [{start: [0, 0], goal: [0.8, 0.6]}]}",
                                  "");
    const double cost = 0.25 / 1.005 + 0.04 * log(201);
    ASSERT_NEAR(gw_result_number(result, "game.potential"), cost, 1e-3 * cost);
    ASSERT_NEAR(gw_result_number(result, "game.values.1"), cost, 1e-3 * cost);
    /* At half time, along a row that runs through the window and well beyond it. */
    size_t shape[4];
    const double *x = gw_result_array(result, "value_x", shape);
    const double *y = gw_result_array(result, "value_y", shape);
    const double *u = gw_result_array(result, "values", shape);
    const size_t j = shape[2] / 2;
    for (size_t i = shape[3] / 8; i < 7 * shape[3] / 8; i++) {
        const double value =
            0.5 / 0.505 * (pow(x[i] - 0.4, 2) + pow(y[j] - 0.3, 2)) + 0.04 * log(101);
        ASSERT_NEAR(u[(3 * shape[2] + j) * shape[3] + i], value, 0.02 * value);
    }
}
END_TEST

START_TEST(a_short_walk_in_a_huddle_is_not_refined_in_vain)
{
    const gw_result *result =
        run("{model: fp-feedback, fp-feedback: {value_frames: 0, tolerance: 0.02}, walkers: ["
            "{start: [0, 0], goal: [0.8, 0]}, {start: [0, 0.6], goal: [0.8, 0.6]}]}",
            "");
    ck_assert_str_eq(gw_result_text(result, "status"), "not-converged");
    ck_assert(warns(result, "lower spread"));
    ck_assert_double_lt(gw_result_number(result, "game.cells"), 160);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(slow_tests(), windows_keep_the_closed_form);
    tcase_add_test(slow_tests(), a_short_walk_in_a_huddle_is_not_refined_in_vain);
    add_partly_slow(tests, a_lone_walker_has_the_riccati_solution, 2, GW_COUNT(lone));
    tcase_add_test(tests, a_best_response_has_the_cole_hopf_value);
    ADD_LOOP(slow_tests(), rounds_lower_the_potential_and_samples_agree, rooms);
    tcase_add_test(tests, the_forward_pass_integrates_a_running_cost);
    tcase_add_test(tests, no_mass_passes_a_thin_wall);
    add_partly_slow(tests, no_mass_is_driven_through_a_slanted_wall, 1, 2);
    tcase_add_test(tests, too_few_rounds_are_not_converged);
    tcase_add_test(tests, files_do_not_depend_on_the_threads);
    tcase_add_loop_test(tests, mistakes_are_named, 0, 3);
}
