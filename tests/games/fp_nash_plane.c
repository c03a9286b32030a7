/* The game where the density does not factor. */
#include "support.h"

#include <gsl/gsl_sf_gamma.h>

START_TEST(the_two_paths_agree_on_huber_135_within_their_estimates)
{
    const gw_result *factored = run("huber-135", "");
    const gw_result *planar =
        run("huber-135", _i ? "fp-nash.factored=false" : "walkers.1.drift=[1 + 0*y, 0]");
    ASSERT_NEAR(gw_result_number(planar, "game.factored"), 0, 0);
    ASSERT_NEAR(gw_result_number(planar, "game.potential"),
                gw_result_number(factored, "game.potential"),
                gw_result_number(planar, "game.error_estimate") +
                    gw_result_number(factored, "game.error_estimate"));
    ASSERT_NEAR(gw_result_number(planar, "metrics.min_distance"), 1.570, 0.02);
}
END_TEST

/* On one grid the two paths are the same discretisation, and checkpoints change no digit. */
START_TEST(on_one_grid_the_two_paths_agree_closely)
{
    const char *grid =
        "fp-nash={scheme: chang-cooper, cells: 32, steps: 30, tolerance: 1e-7, max_starts: 1}";
    char settings[160];
    double potential[2];
    for (int tight = 0; tight < 2; tight++) {
        gw_format(settings, sizeof settings, "%s; fp-nash.factored=false; fp-nash.memory=%d", grid,
                  tight ? 0 : 200);
        potential[tight] = gw_result_number(run("huber-135", settings), "game.potential");
    }
    ASSERT_NEAR(potential[0], gw_result_number(run("huber-135", grid), "game.potential"), 1e-6);
    ASSERT_NEAR(potential[1], potential[0], 0);
}
END_TEST

/* Two who stand d apart, with so little noise that nothing changes, are within r of each other with
 * a probability that Poisson's mixture of gamma distributions gives (the noncentral chi-square). */
START_TEST(the_collision_probability_has_its_closed_form)
{
    const double radius = _i ? 0.9 : 0.05;
    const double variance = 2 * 0.5 * 0.5;
    double probability = 0;
    for (int k = 0; k < 40; k++)
        probability += exp(-1 / (2 * variance)) * pow(2 * variance, -k) / gsl_sf_fact((unsigned)k) *
                       gsl_sf_gamma_inc_P(k + 1, radius * radius / (2 * variance));
    const gw_result *result =
        run("{horizon: 2, walkers: [{start: [0, 0]}, {start: [0.6, 0.8]}], fp-nash: {rho: 1, "
            "sigma: 0.001}}",
            _i ? "fp-nash.collision_radius=0.9" : "fp-nash.collision_radius=0.05");
    ASSERT_NEAR(gw_result_number(result, "game.overlap") * M_PI * radius * radius / 2, probability,
                1e-5 * probability);
}
END_TEST

START_TEST(samples_agree_round_the_pillar_and_no_mass_enters_it)
{
    const gw_result *result =
        run("pillar",
            "fp-nash.cells=256; fp-nash.steps=120; fp-nash.max_starts=1; fp-nash.samples=3000");
    ASSERT_NEAR(gw_result_number(result, "monte_carlo.agrees"), 1, 0);
    ASSERT_NEAR(gw_result_number(result, "metrics.arrived"), 2, 0);
    size_t shape[4];
    const double *density = gw_result_array(result, "densities", shape);
    const double *x = gw_result_array(result, "density_x", NULL);
    const double *y = gw_result_array(result, "density_y", NULL);
    for (size_t image = 0; image < shape[0] * shape[1]; image++) {
        double mass[2] = {0, 0};
        for (size_t k = 0; k < shape[2] * shape[3]; k++, density++)
            mass[hypot(x[k % shape[3]], y[k / shape[3]]) < 0.44] += *density / 1024;
        ASSERT_NEAR(mass[0], 1, 1e-12);
        ASSERT_NEAR(mass[1], 0, 0);
    }
    for (size_t row = 0; row < gw_table_rows(gw_result_table(result, "samples")); row++)
        ck_assert_double_gt(
            hypot(cell(result, "samples", "x", row), cell(result, "samples", "y", row)), 0.485);
}
END_TEST

#define CORNER                                                                            \
    "{domain: {wkt: \"POLYGON ((0 0, 6 0, 6 6, 4 6, 4 2, 0 2, 0 0))\"}, horizon: 6,"      \
    " walkers: [{start: [1, 1], goal: [5, 5], reactive: false}], fp-nash: {spread: 0.3, " \
    "tolerance: 0.1}}"

START_TEST(the_default_drift_goes_round_a_corner)
{
    const gw_result *result = run(CORNER, "");
    const double speed = 2 * sqrt(10) / 6;
    ASSERT_NEAR(cell(result, "trajectories", "vx", 10), speed * 3 / sqrt(10), 0.03);
    ASSERT_NEAR(cell(result, "trajectories", "vy", 10), speed / sqrt(10), 0.03);
    ASSERT_NEAR(cell(result, "trajectories", "vy", 78), speed * 3 / sqrt(10), 0.05);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.1"), 5, 0.2);
}
END_TEST

START_TEST(a_goal_behind_a_closed_wall_is_refused)
{
    gw_error err;
    gw_result *result = NULL;
    ck_assert_int_eq(try_run(CORNER, "domain.obstacles=[[[3, 0], [3.01, 0], [3.01, 2], [3, 2]]]",
                             NULL, &result, &err),
                     GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, "walker 1 is unreachable");
}
END_TEST

START_TEST(the_direction_of_a_polygon_changes_nothing)
{
    const char *walk = "{horizon: 4, walkers: [{start: [0, 2.4], goal: [5, 2.4]}], fp-nash: "
                       "{cells: 48, steps: 30, terminal: mean, max_starts: 1}}";
    const gw_result *one = run(walk, "domain.obstacles=[[[2, 2], [2, 3], [3, 3], [3, 2]]]");
    const gw_result *other = run(walk, "domain.obstacles=[[[3, 2], [3, 3], [2, 3], [2, 2]]]");
    for (size_t row = 0; row <= 100; row++)
        ASSERT_NEAR(cell(one, "trajectories", "y", row), cell(other, "trajectories", "y", row), 0);
}
END_TEST

/* dX = A X dt turns the mean, here by a quarter. */
START_TEST(a_drift_that_mixes_x_and_y_is_followed)
{
    const gw_result *result =
        run("{horizon: 1, walkers: [{start: [2, 0], goal: [0, 2], reactive: false,"
            " drift: [\"-pi*t*y\", \"pi*t*x\"]}]}",
            "fp-nash={cells: 48, steps: 40, max_starts: 1}");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.1"), 0, 5e-3);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.2"), 2, 5e-3);
}
END_TEST

/* Half a Gaussian has its mean sqrt(2 / pi) deviations from the cut. */
START_TEST(a_start_does_not_reach_through_a_thin_wall)
{
    const gw_result *result =
        run("{horizon: 1, domain: {box: [-3, -3, 3, 3], obstacles: [[[0, "
            "-3], [0.02, -3], [0.02, 2], [0, 2]]]},"
            " walkers: [{start: [-0.001, -1], goal: [-1, -1], reactive: "
            "false}], fp-nash: {samples: 2000, cells: 96, steps: 40, max_starts: 1}}",
            "");
    ASSERT_NEAR(cell(result, "trajectories", "x", 0), -0.5 * sqrt(2 / M_PI), 0.005);
    ASSERT_NEAR(gw_result_number(result, "monte_carlo.agrees"), 1, 0);
}
END_TEST

/* With dx = (x - y) dt, x ends as e x - (e - 1) y. */
START_TEST(open_ground_holds_a_density_that_a_shear_stretches)
{
    const gw_result *result = run("{horizon: 1, walkers: [{start: [0, 0], goal: [0, 0], reactive: "
                                  "false, drift: [\"x - y\", 0]}],"
                                  " fp-nash: {sigma: 0.001, cells: 256, steps: 30}}",
                                  "");
    ASSERT_NEAR(cell(result, "trajectories", "sd_x", 100), 0.5 * hypot(M_E, M_E - 1), 0.01);
}
END_TEST

void add_tests(TCase *tests)
{
    add_partly_slow(tests, the_two_paths_agree_on_huber_135_within_their_estimates, 1, 2);
    tcase_add_test(tests, on_one_grid_the_two_paths_agree_closely);
    tcase_add_loop_test(tests, the_collision_probability_has_its_closed_form, 0, 2);
    tcase_add_test(slow_tests(), samples_agree_round_the_pillar_and_no_mass_enters_it);
    tcase_add_test(tests, the_default_drift_goes_round_a_corner);
    tcase_add_test(tests, a_goal_behind_a_closed_wall_is_refused);
    tcase_add_test(slow_tests(), the_direction_of_a_polygon_changes_nothing);
    tcase_add_test(tests, a_drift_that_mixes_x_and_y_is_followed);
    tcase_add_test(tests, a_start_does_not_reach_through_a_thin_wall);
    tcase_add_test(tests, open_ground_holds_a_density_that_a_shear_stretches);
}
