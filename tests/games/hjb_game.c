/* The HJB game. Unless said otherwise, the expected values are from minimising the potential
 * directly, with no value function, on 12800 steps. */
#include "support.h"

static const gw_result *head_on(double speed, double degrees, const char *settings)
{
    const double c = cos(degrees * M_PI / 180);
    const double s = sin(degrees * M_PI / 180);
    char text[1024];
    gw_format(text, sizeof text,
              "model: hjb-game\nhorizon: %.17g\nhjb-game: {value_frames: 0}\nwalkers:\n",
              10 / speed);
    for (int way = 1; way >= -1; way -= 2)
        gw_append(
            text, sizeof text,
            "- {start: [%.17g, %.17g], goal: [%.17g, %.17g], heading: [%.17g, %.17g], speed: %g}\n",
            way * (-5 * c + 0.05 * s), way * (-5 * s - 0.05 * c), way * 5 * c, way * 5 * s, way * c,
            way * s, speed);
    return run(text, settings);
}

static double largest_deviation(const gw_result *result, double degrees)
{
    double most = 0;
    for (size_t row = 0; row < gw_table_rows(gw_result_table(result, "trajectories")); row++)
        most = fmax(most, fabs(cell(result, "trajectories", "y", row) * cos(degrees * M_PI / 180) -
                               cell(result, "trajectories", "x", row) * sin(degrees * M_PI / 180)));
    return most;
}

static const struct {
    double speed, cost, distance, deviation, end;
} table[] = {{1, 0.7392485, 1.021451, 0.510755, 5.162459},
             {1.5, 0.6174232, 0.546563, 0.273359, 5.097079},
             {2, 0.5078560, 0.305292, 0.152771, 5.061976},
             {3, 0.3574348, 0.130242, 0.065422, 5.029663}};

/* Polished, turned, and as the sweep alone gives it. */
START_TEST(the_reference_table_is_met)
{
    const int row = _i % 4;
    const double degrees = _i / 4 == 1 ? 30 : 0;
    const double error = _i / 4 == 2 ? 5e-4 : 1e-5;
    const gw_result *result =
        head_on(table[row].speed, degrees,
                _i / 4 == 2 ? "hjb-game.scheme=weno5;hjb-game.max_starts=1" : "");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(gw_result_number(result, "metrics.min_distance"), table[row].distance, error);
    ASSERT_NEAR(largest_deviation(result, degrees), table[row].deviation,
                error + 1e-4); /* between frames */
    ASSERT_NEAR(gw_result_number(result, "game.costs.1"), table[row].cost, error);
    ASSERT_NEAR(gw_result_number(result, "game.costs.2"), table[row].cost, error);
    ASSERT_NEAR(hypot(gw_result_number(result, "walkers.1.end.1"),
                      gw_result_number(result, "walkers.1.end.2")),
                table[row].end, error);
}
END_TEST

static const struct {
    const char *settings;
    double cost[2], distance;
    size_t equilibria;
} further[] = {
    {"hjb-game.lateral=0.1", {0.572803, 0.572803}, 0.779409, 2},
    {"walkers.1.start=[-5, 0];walkers.2.start=[5, 0]", {0.633543, 0.633543}, 0.490452, 2},
    {"hjb-game.equilibrium=2", {0.650844, 0.650844}, 0.42880, 2},
    {"walkers.1.speed=1;walkers.2.speed=2", {3.950757, -6.049243}, 0.546563, 2},
    {"hjb-game.frame=fixed;hjb-game.memory=1;hjb-game.max_starts=1",
     {0.6174232, 0.6174232},
     0.546563,
     1},
};

START_TEST(further_cases_are_met)
{
    const gw_result *result = head_on(1.5, 0, further[_i].settings);
    ASSERT_NEAR(gw_result_number(result, "game.costs.1"), further[_i].cost[0], 2e-5);
    ASSERT_NEAR(gw_result_number(result, "game.costs.2"), further[_i].cost[1], 2e-5);
    ASSERT_NEAR(gw_result_number(result, "metrics.min_distance"), further[_i].distance, 2e-5);
    ck_assert_uint_eq(gw_result_count(result, "game.equilibria"), further[_i].equilibria);
    ck_assert_str_eq(gw_result_text(result, "game.equilibria.1.passings.1.sense"), "anticlockwise");
    ck_assert_double_gt(gw_result_number(result, "game.min_curvature"), 0);
}
END_TEST

START_TEST(the_shipped_scene_follows_its_speed)
{
    const gw_result *result = run("head-on", "walkers.*.speed=3");
    ASSERT_NEAR(gw_result_number(result, "metrics.duration"), 10.0 / 3, 1e-4);
    ASSERT_NEAR(gw_result_number(result, "metrics.min_distance"), 0.130242, 1e-5);
    ck_assert_int_eq((int)gw_result_number(result, "metrics.contacts"), 1);
}
END_TEST

/* From SciPy's bounded L-BFGS on 200, 400 and 800 steps, extrapolated. */
START_TEST(a_corridor_binds)
{
    const gw_result *result = head_on(1.5, 0, "domain.box=[-6, -0.2, 6, 0.2]");
    ASSERT_NEAR(gw_result_number(result, "game.potential"), 0.6677404, 5e-5);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.1"), 5.102484, 1e-4);
    ck_assert_double_le(largest_deviation(result, 0), 0.2);
}
END_TEST

/* Alone, a walker keeps its speed on a taut string. It reaches the thin wall's end after
 * sqrt(5) m, and then walks along its heading, since ending off the line is free. */
START_TEST(a_lone_walker_cuts_the_corner)
{
    const gw_result *result =
        run("{model: hjb-game, hjb-game: {lateral: 0}, horizon: 5, walkers: [{start: [-2, 0], "
            "goal: [3, 0]}], "
            "domain: {obstacles: [[[0, -1], [0.001, -1], [0.001, 1], [0, 1]]]}}",
            "");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.1"), 5 - sqrt(5), 2e-3);
    ASSERT_NEAR(fabs(gw_result_number(result, "walkers.1.end.2")), 1, 2e-3);
    ASSERT_NEAR(gw_result_number(result, "game.potential"), 2 * sqrt(5) - 5, 1e-3);
    ck_assert_int_eq((int)gw_result_number(result, "metrics.wall_crossings"), 0);
}
END_TEST

#define SQUARE                                                                                \
    "{model: hjb-game, hjb-game: {max_starts: 2}, walkers: [{start: [-3, 0], goal: [3, 0]}, " \
    "{start: [3, 0], goal: [-3, 0]}, {start: [0, -3], goal: [0, 3]}, {start: [0.4, 0.5]}]}"

static const struct {
    const char *scenario, *settings;
} descents[] = {{"head-on", "hjb-game.scheme=weno5"},
                {"head-on", "hjb-game.scheme=godunov"},
                {SQUARE, ""},
                {"pillar", "model=hjb-game"},
                {"doorway", "model=hjb-game"}};

START_TEST(no_round_raises_the_potential)
{
    const gw_result *result = run(descents[_i].scenario, descents[_i].settings);
    const size_t rounds = gw_table_rows(gw_result_table(result, "history"));
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert_int_eq((int)gw_result_number(result, "metrics.wall_crossings"), 0);
    ck_assert_double_le(gw_result_number(result, "game.error_estimate"), 2e-3);
    ck_assert_double_lt(cell(result, "history", "potential", rounds - 1),
                        cell(result, "history", "potential", 0));
    for (size_t row = 1; row < rounds; row++)
        ck_assert_double_le(cell(result, "history", "potential", row) -
                                cell(result, "history", "potential", row - 1),
                            gw_result_number(result, "game.error_estimate") + 1e-12);
}
END_TEST

START_TEST(one_who_does_not_react_walks_straight)
{
    const gw_result *result = run(
        "{model: hjb-game, walkers: [{start: [-4, 0], goal: [4, 0], speed: 1, reactive: false}, "
        "{start: [4, 0.1], goal: [-4, 0.1], speed: 1.5}]}",
        "hjb-game.strength=3");
    for (size_t row = 0; row < gw_table_rows(gw_result_table(result, "trajectories")); row += 2) {
        ASSERT_NEAR(cell(result, "trajectories", "x", row),
                    cell(result, "trajectories", "t", row) - 4, 1e-9);
        ASSERT_NEAR(cell(result, "trajectories", "y", row), 0, 1e-9);
    }
    ck_assert_int_eq((int)gw_result_number(result, "metrics.contacts"), 0);
}
END_TEST

START_TEST(an_exact_meeting_has_both_sides_even_if_one_does_not_react)
{
    const gw_result *result =
        head_on(1.5, 0, "walkers.1.start=[-5, 0];walkers.2.start=[5, 0];walkers.1.reactive=false");
    ck_assert_str_eq(gw_result_text(result, "game.equilibria.1.passings.1.sense"), "anticlockwise");
    ck_assert_str_eq(gw_result_text(result, "game.equilibria.2.passings.1.sense"), "clockwise");
}
END_TEST

/* Both choose the same side of a long block, and both change their minds, for ever. */
START_TEST(a_cycle_is_not_converged)
{
    static const char scene[] =
        "{model: hjb-game, hjb-game: {strength: 3, max_starts: 1, value_frames: 0}, "
        "walkers: [{start: [-5, 0.02], goal: [5, 0.02]}, {start: [5, 0.02], goal: [-5, 0.02]}], "
        "domain: {box: [-6, -0.8, 6, 0.8], obstacles: [[[-2, -0.5], [2, -0.5], [2, 0.5], [-2, "
        "0.5]]]}}";
    const gw_result *result =
        run(scene, _i ? "hjb-game.updates=simultaneous;hjb-game.scheme=godunov"
                      : "hjb-game.updates=simultaneous");
    ck_assert_str_eq(gw_result_text(result, "status"), "not-converged");
    ck_assert(warns(result, "cycle"));
    ck_assert_double_gt((double)gw_table_rows(gw_result_table(result, "history")),
                        gw_result_number(result, "game.cycle"));
    ck_assert_uint_eq(gw_result_count(result, "game.equilibria"), 0);
    ck_assert_str_eq(gw_result_text(run(scene, ""), "status"), "converged");
}
END_TEST

/* An independent coding of the paper's scheme falls 0.024 m short at 1.5 m/s. */
START_TEST(the_papers_scheme_is_biased_and_then_unstable)
{
    const char *settings = "hjb-game.scheme=blur;hjb-game.frame=fixed;hjb-game.max_starts=1";
    ASSERT_NEAR(gw_result_number(head_on(1.5, 0, settings), "metrics.min_distance"),
                0.546563 - 0.024, 3e-3);
    const gw_result *fast = head_on(3, 0, settings);
    ck_assert_str_eq(gw_result_text(fast, "status"), "not-converged");
    ck_assert(warns(fast, "blew up"));
}
END_TEST

START_TEST(the_value_at_the_start_is_the_cost)
{
    const gw_result *result = run("head-on", "");
    size_t shape[4];
    const double *x = gw_result_array(result, "value_x", shape);
    const double *y = gw_result_array(result, "value_y", shape);
    const double *u = gw_result_array(result, "values", shape);
    const size_t i = (size_t)lround((-5 - x[0]) / (x[1] - x[0]));
    const size_t j = (size_t)lround((-0.05 - y[0]) / (y[1] - y[0]));
    ASSERT_NEAR(u[j * shape[3] + i] + 3 * (x[i] + 5), 0.6174232, 0.015);
}
END_TEST

START_TEST(each_parameter_has_an_effect)
{
    static const char *const settings[] = {"hjb-game.strength=2", "hjb-game.range=0.7",
                                           "walkers.1.lateral=0", "walkers.1.heading=[10, 1]"};
    ck_assert_double_gt(
        fabs(gw_result_number(head_on(1.5, 0, settings[_i]), "game.costs.1") - 0.6174232), 0.005);
}
END_TEST

START_TEST(files_do_not_depend_on_the_threads)
{
    ck_assert_int_eq(
        shell("giveway run pillar --model hjb-game --threads 1 -o a && "
              "giveway run a/scenario.yaml --threads 2 -o b && "
              "cmp a/trajectories.csv b/trajectories.csv && cmp a/values.npy b/values.npy"),
        0);
    ASSERT_CONTAINS(read_file("out.txt"), "found 2 equilibria");
}
END_TEST

static const struct {
    const char *settings, *message;
} mistakes[] = {
    {"walkers.1.heading=[0, 0]", "no direction"},
    {"walkers.1.goal=null", "no heading"},
    {"hjb-game.equilibrium=3", "found only 2"},
    {"hjb-game.cell_size=0.0001", "raise cell_size"},
    {"horizon=1e5", "shorten the horizon"},
    {"domain={box: [-6, -1, 6, 1], obstacles: [[[0, -1], [0.01, -1], [0.01, 1], [0, 1]]]}",
     "unreachable"},
};

START_TEST(mistakes_are_named)
{
    gw_error err;
    gw_result *result = NULL;
    ck_assert_int_ne(try_run("head-on", mistakes[_i].settings, NULL, &result, &err), GW_OK);
    ASSERT_CONTAINS(err.message, mistakes[_i].message);
}
END_TEST

START_TEST(a_narrow_door_is_found)
{
    const gw_result *result = run(
        "{model: hjb-game, hjb-game: {value_frames: 0}, domain: {box: [-2, -1, 2, 1], obstacles: ["
        "[[-0.2, -1], [0.2, -1], [0.2, 0.21], [-0.2, 0.21]], [[-0.2, 0.28], [0.2, 0.28], [0.2, 1], "
        "[-0.2, 1]]]},"
        " walkers: [{start: [-1.5, 0], goal: [1.5, 0]}]}",
        "");
    ASSERT_NEAR(gw_result_number(result, "metrics.arrived"), 1, 0);
}
END_TEST

START_TEST(a_short_walk_keeps_the_usual_speed)
{
    const gw_result *result =
        run("{model: hjb-game, hjb-game: {strength: 0}, walkers: ["
            "{start: [-5, 0], goal: [5, 0]}, {start: [0, -1], goal: [0, 1]}]}",
            "");
    ASSERT_NEAR(gw_result_number(result, "walkers.2.end.2"), 9, 1e-6);
}
END_TEST

/* The rounds with HJB solves are the first and the one that confirms. Between walls there is one
 * more, at the full resolution. The limit on the rounds counts the one that confirms too. */
START_TEST(a_distinct_result_is_confirmed_within_the_limit_on_rounds)
{
    char settings[128];
    gw_format(settings, sizeof settings, "%s", _i ? "domain.box=[-7, -2, 7, 2];" : "");
    const gw_result *result = head_on(2, 0, settings);
    size_t swept[3] = {0};
    size_t count = 0;
    for (size_t row = 0; row < gw_table_rows(gw_result_table(result, "history")); row++)
        if (cell(result, "history", "swept", row) == 1)
            swept[count++ % 3] = row;
    ck_assert_uint_eq(count, _i ? 3 : 2);
    ck_assert(swept[0] == 0 && swept[1] > 1);
    gw_append(settings, sizeof settings, "hjb-game.max_starts=1;hjb-game.max_rounds=%zu", swept[1]);
    ck_assert_str_eq(gw_result_text(head_on(2, 0, settings), "status"), "not-converged");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_distinct_result_is_confirmed_within_the_limit_on_rounds, 0, 2);
    tcase_add_test(tests, a_narrow_door_is_found);
    tcase_add_test(tests, a_short_walk_keeps_the_usual_speed);
    add_partly_slow(tests, the_reference_table_is_met, 1, 12);
    add_partly_slow(tests, further_cases_are_met, 1, GW_COUNT(further));
    tcase_add_test(tests, the_shipped_scene_follows_its_speed);
    tcase_add_test(tests, a_corridor_binds);
    tcase_add_test(slow_tests(), a_lone_walker_cuts_the_corner);
    add_partly_slow(tests, no_round_raises_the_potential, 1, GW_COUNT(descents));
    tcase_add_test(tests, one_who_does_not_react_walks_straight);
    tcase_add_test(tests, an_exact_meeting_has_both_sides_even_if_one_does_not_react);
    tcase_add_loop_test(slow_tests(), a_cycle_is_not_converged, 0, 2);
    tcase_add_test(tests, the_papers_scheme_is_biased_and_then_unstable);
    tcase_add_test(tests, the_value_at_the_start_is_the_cost);
    tcase_add_loop_test(slow_tests(), each_parameter_has_an_effect, 0, 4);
    tcase_add_test(tests, files_do_not_depend_on_the_threads);
    ADD_LOOP(tests, mistakes_are_named, mistakes);
}
