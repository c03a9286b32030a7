/* The game against values from outside: an independent finite-volume solver on refined grids, with
 * the potential extrapolated, and closed forms. */
#include "support.h"

static const struct {
    const char *scenario, *settings;
    double potential, distance;
} converged[] = {
    {"huber-135", "", 152.335, 1.570},
    {"huber-135", "fp-nash.rho=0.01", 136.305, 0},
    {"turnwald-1c-a3", "", 184.654, 2.424},
    {"turnwald-1c-a3", "fp-nash.rho=0.01", 179.687, 0},
    {"turnwald-1c-a3-bounded", "domain=null", 188.65, 1.77},
    {"turnwald-1c-b2", "", 49.586, 1.773},
    {"turnwald-1c-b2", "fp-nash.rho=0.01", 49.284, 1.571},
    {"turnwald-1c-b2-mean", "", 2.504, 1.633},
    {"turnwald-1c-b2-mean", "fp-nash.rho=0.01", 0.004, 0.10},
    {"gait-posture", "", 119.618, 0},
    {"gait-posture-strong", "", 191.35, 0.888},
    {"gait-posture-walking", "", 339.045, 3.424},
    {"huber-135", "fp-nash.optimiser=projected-gradient", 152.335, 1.570},
    {"huber-135", "fp-nash.scheme=central", 152.335, 1.570},
    {"gait-posture-strong", "fp-nash.scheme=legendre", 191.35, 0.888},
    {"turnwald-1c-a3-bounded", "domain=null; fp-nash.optimiser=projected-gradient", 188.65, 1.77},
};

START_TEST(defaults_give_the_converged_values)
{
    const gw_result *result = run(converged[_i].scenario, converged[_i].settings);
    const double potential = converged[_i].potential;
    const double estimate = gw_result_number(result, "game.error_estimate");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(gw_result_number(result, "game.potential"), potential,
                fmax(0.002 * potential, 0.002));
    ASSERT_NEAR(gw_result_number(result, "metrics.min_distance"), converged[_i].distance, 0.02);
    ck_assert_double_le(estimate, 1e-3 * potential);
    ck_assert_double_gt(gw_result_number(result, "game.min_curvature"), 0);
    ck_assert_double_lt(gw_result_number(result, "game.nash_gap"), 1e-5 * potential);
}
END_TEST

static const int rows_with_three_decimals[] = {0, 1, 2, 3, 5, 6, 11};

START_TEST(error_estimate_is_close_to_the_true_error)
{
    const int row = rows_with_three_decimals[_i];
    const gw_result *result = run(converged[row].scenario, converged[row].settings);
    const double error =
        fabs(gw_result_number(result, "game.potential") - converged[row].potential);
    ASSERT_NEAR(error / gw_result_number(result, "game.error_estimate"), 0.85, 0.25);
}
END_TEST

START_TEST(a_tight_tolerance_gives_every_digit)
{
    const gw_result *result = run("huber-135", "fp-nash.tolerance=5e-6");
    ASSERT_NEAR(gw_result_number(result, "game.potential"), 152.334, 0.001);
    ASSERT_NEAR(gw_result_number(result, "game.equilibria.2.potential"), 152.335, 0.001);
    ASSERT_NEAR(gw_result_number(result, "game.equilibria.2.overlap"), 5.9476, 0.001);
    ASSERT_NEAR(gw_result_number(result, "game.equilibria.2.efforts.1"), 5.00, 0.01);
    ASSERT_NEAR(gw_result_number(result, "game.equilibria.2.efforts.2"), 5.05, 0.01);
    ASSERT_NEAR(gw_result_number(result, "metrics.min_distance_time"), 0.60, 0.005);
}
END_TEST

START_TEST(both_passing_sides_are_listed_and_can_be_chosen)
{
    const gw_result *best = run("turnwald-1c-b2", "");
    ck_assert_uint_eq(gw_result_count(best, "game.equilibria"), 2);
    ASSERT_NEAR(gw_result_number(best, "game.equilibria.2.potential"), 53.251, 0.002 * 53.251);
    ck_assert_str_eq(gw_result_text(best, "game.equilibria.1.passings.1.sense"), "clockwise");
    ck_assert_str_eq(gw_result_text(best, "game.equilibria.2.passings.1.sense"), "anticlockwise");
    ck_assert(warns(best, "'terminal: mean'"));

    const gw_result *other = run("turnwald-1c-b2-mean", "fp-nash.equilibrium=2");
    ASSERT_NEAR(gw_result_number(other, "game.potential"), 3.178, 0.002 * 3.178);
    ck_assert(!warns(other, "'terminal: mean'"));
    ck_assert(!warns(other, "only local"));
}
END_TEST

START_TEST(wide_search_finds_the_detour_to_a_wall)
{
    const gw_result *result = run("huber-135", "fp-nash.search=wide");
    ASSERT_NEAR(gw_result_number(result, "game.potential"), 142.31, 0.09);
    ck_assert_str_eq(gw_result_text(result, "game.search"), "wide");
    ck_assert(warns(result, "presses against the wall"));

    /* The near equilibrium is now the second, and the certificate shows it to be only local. */
    const gw_result *local = run("huber-135", "fp-nash.search=wide; fp-nash.equilibrium=2");
    ck_assert_double_gt(gw_result_number(local, "game.nash_gap"), 1);
    ck_assert(warns(local, "only local"));
}
END_TEST

/* A lone player whose drift falls short by d: the best control solves u - u'' = const, and costs
 * d^2 / (1 / alpha + 2 S / nu) with S = T - 2 tanh(T / 2). The variance adds 2 alpha s(T)^2. */
START_TEST(one_player_has_a_closed_form)
{
    const gw_result *result =
        run("{horizon: 2, walkers: [{start: [0, 0], goal: [3, 1], drift: [1, \"t/2\"]}]}",
            _i ? "fp-nash={alpha: 40, nu: 3, tolerance: 1e-6, scheme: legendre}"
               : "fp-nash={alpha: 40, nu: 3, tolerance: 1e-6}");
    const double steering = 1 / (1 / 40.0 + 2 * (2 - 2 * tanh(1)) / 3);
    ASSERT_NEAR(gw_result_number(result, "game.potential"), steering + 80 * (0.25 + 0.04 * 2),
                5e-5);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.1"), 3 - steering / 40, 1e-5);
    ASSERT_NEAR(gw_result_number(result, "game.min_curvature"), 3, 1e-3);
    ASSERT_NEAR(cell(result, "trajectories", "sd_y", 100), sqrt(0.33), 1e-5);
    ASSERT_NEAR(cell(result, "trajectories", "vx", 50), 1 + 2 * steering / 3 * (1 - 1 / cosh(1)),
                2e-4);
    ASSERT_NEAR(cell(result, "trajectories", "vy", 37), 0.74 / 2, 1e-4);
}
END_TEST

/* dX = -X dt + sigma dW: the mean decays as e^-t, and the variance tends to sigma^2 / 2. */
START_TEST(a_drift_of_its_own_coordinate_gives_ornstein_uhlenbeck)
{
    const gw_result *result = run(
        "{horizon: 1, walkers: [{start: [2, 1], goal: [0, 1], drift: [-x, 0], reactive: false}]}",
        "fp-nash.tolerance=1e-4");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.1"), 2 / M_E, 1e-4);
    ASSERT_NEAR(cell(result, "trajectories", "sd_x", 100), sqrt(0.02 + 0.23 / (M_E * M_E)), 2e-4);
}
END_TEST

START_TEST(the_papers_grid_warns_of_its_diffusion)
{
    const gw_result *result =
        run("huber-135", "fp-nash.scheme=chang-cooper; fp-nash.cells=50; fp-nash.steps=50");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert(warns(result, "numerical diffusion of 0.04 m^2/s to the true 0.02"));
    ASSERT_NEAR(gw_result_number(result, "game.cells"), 50, 0);
    ck_assert_double_gt(gw_result_number(result, "game.potential"), 1.2 * 152.335);
}
END_TEST

void add_tests(TCase *tests)
{
    add_partly_slow(tests, defaults_give_the_converged_values, 6, GW_COUNT(converged));
    ADD_LOOP(slow_tests(), error_estimate_is_close_to_the_true_error, rows_with_three_decimals);
    tcase_add_test(slow_tests(), a_tight_tolerance_gives_every_digit);
    tcase_add_test(tests, both_passing_sides_are_listed_and_can_be_chosen);
    tcase_add_test(slow_tests(), wide_search_finds_the_detour_to_a_wall);
    tcase_add_loop_test(tests, one_player_has_a_closed_form, 0, 2);
    tcase_add_test(tests, a_drift_of_its_own_coordinate_gives_ornstein_uhlenbeck);
    tcase_add_test(tests, the_papers_grid_warns_of_its_diffusion);
}
