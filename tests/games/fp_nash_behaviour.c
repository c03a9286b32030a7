/* What must hold of any game: symmetries, several players, sampling, and each parameter's effect.
 */
#include "support.h"

#define UNEVEN                                                                              \
    "{domain: {box: [-3, -2, 4, 3]}, horizon: 4, fp-nash: {terminal: mean}, walkers: ["     \
    "{start: [-2, 0], goal: [3, 0.5], nu: 2, sigma: 0.3}, {start: [3, 1], goal: [-2, -1], " \
    "spread: 0.4}]}"

static const struct {
    const char *settings;
    double x_from_x, x_shift, y_shift;
    size_t swapped;
} symmetries[] = {
    {"domain.box=[97, -52, 104, -47]; walkers.1.start=[98, -50]; walkers.1.goal=[103, -49.5];"
     "walkers.2.start=[103, -49]; walkers.2.goal=[98, -51]",
     1, 100, -50, 0},
    {"domain.box=[-4, -2, 3, 3]; walkers.1.start=[2, 0]; walkers.1.goal=[-3, 0.5];"
     "walkers.2.start=[-3, 1]; walkers.2.goal=[2, -1]",
     -1, 0, 0, 0},
    {"walkers=[{start: [3, 1], goal: [-2, -1], spread: 0.4},"
     " {start: [-2, 0], goal: [3, 0.5], fp-nash: {nu: 2, sigma: 0.3}}]",
     1, 0, 0, 1},
};

START_TEST(shifting_mirroring_and_swapping_change_nothing)
{
    const gw_result *plain = run(UNEVEN, "");
    const gw_result *moved = run(UNEVEN, symmetries[_i].settings);
    ASSERT_NEAR(gw_result_number(moved, "game.potential"),
                gw_result_number(plain, "game.potential"), 1e-8);
    for (size_t row = 0; row < 202; row++) {
        const size_t same = row ^ symmetries[_i].swapped;
        ASSERT_NEAR(cell(moved, "trajectories", "x", same),
                    symmetries[_i].x_from_x * cell(plain, "trajectories", "x", row) +
                        symmetries[_i].x_shift,
                    1e-6);
        ASSERT_NEAR(cell(moved, "trajectories", "y", same),
                    cell(plain, "trajectories", "y", row) + symmetries[_i].y_shift, 1e-6);
    }
}
END_TEST

#define THREE                                                   \
    "{horizon: 5, walkers: [{start: [0, 3], goal: [0, -3]},"    \
    " {start: [-2.598076211, -1.5], goal: [2.598076211, 1.5]}," \
    " {start: [2.598076211, -1.5], goal: [-2.598076211, 1.5]}]}"

/* The potential is an independent solver's, on 400 steps. */
START_TEST(three_players_form_a_roundabout)
{
    const gw_result *result = run(THREE, "fp-nash.tolerance=1e-5");
    ASSERT_NEAR(gw_result_number(result, "game.potential"), 280.685, 0.005);
    ASSERT_NEAR(gw_result_number(result, "game.costs.2"), gw_result_number(result, "game.costs.1"),
                1e-3);
    ASSERT_NEAR(gw_result_number(result, "game.costs.3"), gw_result_number(result, "game.costs.1"),
                1e-3);
    ASSERT_NEAR(gw_result_number(result, "game.equilibria.2.potential"),
                gw_result_number(result, "game.potential"), 1e-4);
    ck_assert_uint_eq(gw_result_count(result, "game.equilibria"), 8);
    ck_assert_double_lt(gw_result_number(result, "game.nash_gap"), 1e-6);

    const gw_result *few = run(THREE, "fp-nash.max_equilibria=2");
    ck_assert_uint_eq(gw_result_count(few, "game.equilibria"), 2);
    ASSERT_NEAR(gw_result_number(few, "game.unlisted"), 6, 0);

    const gw_result *gridded = run(THREE, "fp-nash.scheme=legendre; fp-nash.max_starts=2");
    ASSERT_NEAR(gw_result_number(gridded, "game.potential"), 280.685, 0.28);
    ASSERT_NEAR(gw_result_number(gridded, "game.starts"), 2, 0);
    ck_assert(warns(gridded, "max_starts = 2"));
}
END_TEST

START_TEST(one_who_does_not_react_walks_straight_and_the_other_gives_way)
{
    const gw_result *result =
        run("{horizon: 8, walkers: [{start: [-4, 0], goal: [4, 0], reactive: false},"
            " {start: [4, 0.1], goal: [-4, 0.1]}, {start: [0, 5]}]}",
            "");
    for (size_t frame = 0; frame <= 100; frame++) {
        ASSERT_NEAR(cell(result, "trajectories", "x", 3 * frame), -4 + 0.08 * (double)frame, 1e-12);
        ASSERT_NEAR(cell(result, "trajectories", "y", 3 * frame), 0, 0);
        ASSERT_NEAR(cell(result, "trajectories", "y", 3 * frame + 2), 5, 0);
    }
    ASSERT_NEAR(gw_result_number(result, "game.efforts.1"), 0, 0);
    ASSERT_NEAR(gw_result_number(result, "metrics.contacts"), 0, 0);
    ASSERT_NEAR(gw_result_number(result, "metrics.arrived"), 2, 0);
    ck_assert_double_gt(gw_result_number(result, "metrics.min_distance"), 1.5);
}
END_TEST

START_TEST(cheap_effort_does_not_profit_from_the_grids_errors)
{
    const gw_result *result =
        run("{horizon: 5, domain: {box: [-4, -3, 4, 3]}, walkers: ["
            "{start: [-1, 1], goal: [3, 1], nu: 0.01}, {start: [0, 2], goal: [-1, 2]}]}",
            "fp-nash={rho: 2000, terminal: mean, tolerance: 0.02}");
    ck_assert(gw_result_succeeded(result));
    ck_assert_double_gt(gw_result_number(result, "game.overlap"), 0);
}
END_TEST

/* A swerve needs controls of both signs, so the way down from the straight walk is barred. */
START_TEST(a_bound_at_zero_can_hold_a_collision)
{
    const gw_result *result =
        run("{horizon: 5, walkers: [{start: [-3, 0], goal: [3, 0], reactive: false},"
            " {start: [3, 0], goal: [-3, 0], bound: [-1, 0]}]}",
            "");
    ck_assert(gw_result_succeeded(result));
    ck_assert_double_gt(gw_result_number(result, "game.min_curvature"), 0);
}
END_TEST

START_TEST(abrupt_and_fast_drifts_are_followed)
{
    const gw_result *result =
        run("{horizon: 3, walkers: [{start: [0, 0], goal: [3, 0], reactive: false}]}",
            "walkers.1.drift=[\"1 + 0.2*cos(40*pi*t)\", \"t < 1.505 ? 1 : 0\"]");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.2"), 1.505, 5e-4);
    for (size_t frame = 0; frame <= 100; frame++)
        ASSERT_NEAR(cell(result, "trajectories", "vx", frame),
                    1 + 0.2 * cos(40 * M_PI * 0.03 * (double)frame), 0.01);
}
END_TEST

static const char *const sampled[] = {"huber-135", "turnwald-1c-b2", "gait-posture-strong"};

START_TEST(samples_agree_with_the_densities)
{
    const gw_result *result = run(sampled[_i], "fp-nash.samples=8000; fp-nash.sample_paths=3");
    ASSERT_NEAR(gw_result_number(result, "monte_carlo.agrees"), 1, 0);
    ck_assert_uint_eq(gw_table_rows(gw_result_table(result, "samples")), 606);
}
END_TEST

START_TEST(samples_expose_the_papers_grid)
{
    const gw_result *result = run(
        "huber-135",
        "fp-nash.samples=8000; fp-nash.scheme=chang-cooper; fp-nash.cells=50; fp-nash.steps=50");
    ASSERT_NEAR(gw_result_number(result, "monte_carlo.agrees"), 0, 0);
}
END_TEST

/* Without noise, two who pass head-on come as close as their sideways offset, a Gaussian of
 * deviation 0.5 sqrt(2). So they come within 0.5 m with probability erf(0.5). */
START_TEST(close_probability_is_within_its_interval)
{
    const gw_result *result = run(
        "{horizon: 8, walkers: [{start: [-4, 0], goal: [4, 0]}, {start: [4, 0], goal: [-4, 0]}]}",
        "fp-nash={rho: 0, sigma: 0.001, samples: 8000}");
    const double low = gw_result_number(result, "monte_carlo.close_interval.1");
    const double high = gw_result_number(result, "monte_carlo.close_interval.2");
    ck_assert(low < erf(0.5) && erf(0.5) < high);
    ASSERT_NEAR(high - low, 2 * 1.96 * sqrt(0.25 / 8000), 1e-4);
}
END_TEST

static const struct {
    const char *setting, *changes;
} effects[] = {
    {"rho=100", "game.potential"},
    {"sigma=0.3", "game.potential"},
    {"alpha=50", "game.potential"},
    {"nu=2", "game.potential"},
    {"spread=0.4", "game.potential"},
    {"bound=0.5", "game.potential"},
    {"terminal=mean", "game.potential"},
    {"search=wide", "game.potential"},
    {"equilibrium=2", "walkers.1.end.2"},
    {"max_starts=1", "game.starts"},
    {"tolerance=0.01", "game.steps"},
    {"scheme=central", "game.cells"},
    {"cells=60", "game.cells"},
    {"steps=60", "game.steps"},
    {"optimiser=projected-gradient", "game.gradients"},
    {"max_iterations=2", "game.potential"},
    {"samples=30", "monte_carlo.samples"},
    {"close_distance=2", "monte_carlo.close_probability"},
};

START_TEST(each_parameter_has_an_effect)
{
    char settings[96];
    gw_format(settings, sizeof settings, "fp-nash.samples=20; fp-nash.%s", effects[_i].setting);
    const double before =
        gw_result_number(run("huber-135", "fp-nash.samples=20"), effects[_i].changes);
    ck_assert_double_gt(
        fabs(gw_result_number(run("huber-135", settings), effects[_i].changes) - before), 1e-3);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, shifting_mirroring_and_swapping_change_nothing, symmetries);
    tcase_add_test(tests, three_players_form_a_roundabout);
    tcase_add_test(tests, one_who_does_not_react_walks_straight_and_the_other_gives_way);
    tcase_add_test(slow_tests(), cheap_effort_does_not_profit_from_the_grids_errors);
    tcase_add_test(tests, a_bound_at_zero_can_hold_a_collision);
    tcase_add_test(tests, abrupt_and_fast_drifts_are_followed);
    ADD_LOOP(slow_tests(), samples_agree_with_the_densities, sampled);
    tcase_add_test(slow_tests(), samples_expose_the_papers_grid);
    tcase_add_test(tests, close_probability_is_within_its_interval);
    ADD_LOOP(tests, each_parameter_has_an_effect, effects);
}
