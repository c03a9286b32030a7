/* What is done about walks that people would not take: warnings, representative paths, and a
 * default horizon that allows for the way round. */
#include "scripted.h"

// clang-format off
static const script implausible[] = {
    {.players = 2, .path = {{{{-4, 0}, {-2, 0}, {0, 0}, {2, 0}, {4, 0}},
                             {{4, 1}, {2, 0.5}, {0, 0.25}, {-2, 0.25}, {-4, 1}}}},
     .expected = {"the bodies of walkers 1 and 2 overlap by 0.15 m at t = 4 s"}},
    {.players = 1, .path = {{{{-4, 2}, {-2, 2.5}, {0, 2.9}, {2, 2.5}, {4, 2}}}},
     .expected = {"walker 1 comes within 0.10 m of a wall at t = 4 s"}},
    {.players = 1, .path = {{{{-4, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}}}},
     .expected = {"walker 1 sprints at 2.5 m/s"}},
    {.players = 1, .path = {{{{-4, 0}, {-1, 0}, {2, 0}, {3.8, 0}, {4, 0}}}},
     .expected = {"it reaches 1.50 m/s, and slows to 0.10 m/s"}},
};

/* Means that cut a jamb, the end of a long thin wall, and the middle of a block. */
static const script through_walls[] = {
    {DOOR, 1, {{{{-4, 1}, {-2, 1}, {0, 0.9}, {2, 1}, {4, 1}}}}, {""}},
    {{{{-5.5, -0.02}, {1, 0.02}}}, 1, {{{{-3, -1}, {-1, -0.6}, {0, 0.01}, {-1, 0.6}, {-3, 1}}}}, {""}},
    {{{{-0.9, -0.8}, {0.9, 0.8}}}, 1, {{{{-4, 0}, {-2, 0}, {0, 0}, {2, 0}, {4, 0}}}}, {""}},
};
// clang-format on

START_TEST(each_kind_of_implausible_walk_has_its_warning)
{
    const gw_result *result = play(&implausible[_i], 20);
    ASSERT_CONTAINS(gw_result_text(result, "warnings.1"), implausible[_i].expected[0]);
    ck_assert_ptr_null(gw_result_table(result, "representative"));
}
END_TEST

static double box_distance(gw_box box, gw_point point)
{
    return gw_distance(gw_box_nearest(box, point), point);
}

START_TEST(a_representative_path_keeps_the_body_in_the_room)
{
    static const double angles[] = {0, 57};
    const script *scene = &through_walls[_i / 2];
    const gw_result *result = play(scene, angles[_i % 2]);
    ck_assert(warns(result, "representative.csv"));
    ck_assert_double_gt(gw_result_number(result, "metrics.wall_crossings"), 0);
    ASSERT_NEAR(gw_result_number(result, "game.representative_paths.1"), 1, 0);
    const gw_table *table = gw_result_table(result, "representative");
    ck_assert_uint_eq(gw_table_rows(table), 101);
    playing_angle = -playing_angle;
    gw_point last = scene->path[0][0][0];
    for (size_t row = 0; row <= 100; row++) {
        const gw_point at = turned(gw_table_point(table, "x", "y", row));
        /* Steps of 0.08 s at less than 2.2 m/s, by a body of radius 0.2 m, cannot jump a wall. */
        ck_assert_double_lt(gw_distance(at, last), row == 0 ? 1e-6 : 0.08 * 2.2);
        ck_assert_double_gt(box_distance(scene->obstacle[0], at), 0.199);
        if (_i / 2 == 0)
            ck_assert_double_gt(box_distance(scene->obstacle[1], at), 0.199);
        last = at;
    }
    ck_assert_double_lt(gw_distance(last, scene->path[0][0][SCRIPT_STEPS]), 0.02);
}
END_TEST

#define ABREAST                                                                      \
    "domain: {box: [0, 0, 7, 1.8]}\nwalkers: [{start: [1, 0.55], goal: [6, 0.55]}, " \
    "{start: [1, 1.25], goal: [6, 1.25]}]\n"

START_TEST(warnings_are_few_and_name_the_preset)
{
    const gw_result *abreast = run(ABREAST, "fp-nash.terminal=mean; fp-nash.tolerance=0.02");
    ck_assert_uint_eq(gw_result_count(abreast, "warnings"), 2);
    ck_assert(warns(abreast, "m from its start, since a wall cuts off its density"));
    ck_assert(warns(abreast, "of a wall at t ="));
    ck_assert(
        warns(abreast, "2 such cases); to avoid this, set 'preset: people' under 'fp-nash:'"));
    ck_assert_uint_eq(gw_result_count(run(ABREAST, "fp-nash.preset=people"), "warnings"), 0);
    ck_assert_uint_eq(gw_result_count(run("huber-135", ""), "warnings"), 0);
    ck_assert_uint_eq(gw_result_count(run("head-on", ""), "warnings"), 0);
}
END_TEST

START_TEST(a_game_without_the_preset_names_those_that_have_it)
{
    const gw_result *result =
        run("horizon: 3\nwalkers: [{start: [0, 0], goal: [3, 0], speed: 2}]\n",
            "model=fp-feedback; fp-feedback.cells=24");
    ck_assert(warns(result, "takes 1 m/s; to avoid this, run fp-nash or hjb-game with 'preset"));
}
END_TEST

START_TEST(one_who_falls_short_is_reported)
{
    /* Missing the goal is cheap, and they keep each other from it. */
    const gw_result *result = run("walkers: [{start: [0, 0], goal: [4, 0.1]}, "
                                  "{start: [0, 2], goal: [4, 0.6]}]",
                                  "fp-nash.alpha=0.5");
    ASSERT_NEAR(gw_result_number(result, "metrics.arrived"), 0, 0);
    ck_assert(warns(result, "m from its goal (the worst of 2 such cases); to avoid this"));
}
END_TEST

/* The way runs to a corner of the partition, along its end, and back: 2.5 + 0.2 + 2.5 m. */
#define PARTITION                                                                          \
    "domain: {box: [0, 0, 5, 5], obstacles: [[[0, 2.4], [3, 2.4], [3, 2.6], [0, 2.6]]]}\n" \
    "walkers: [{start: [1, 0.9], goal: [1, 4.1]}]\n"                                       \
    "fp-nash: {terminal: mean, sigma: 0.5, spread: 0.4, cells: 24, steps: 30}\n"

START_TEST(the_default_horizon_allows_for_the_way_round)
{
    gw_error err;
    gw_result *result = NULL;
    gw_options options;
    gw_options_init(&options, sizeof options);
    options.folder = "first";
    ASSERT_OK(try_run(PARTITION, "", &options, &result, &err));
    keep_result(result);
    ASSERT_NEAR(gw_result_number(result, "metrics.duration"), 5.2 / 1.3, 1e-12);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.speed"), 1.3, 1e-12);
    ck_assert(!warns(result, "sprints"));
    ck_assert(!warns(run(read_file("first/scenario.yaml"), ""), "has speed"));
    ASSERT_NEAR(gw_result_number(run(PARTITION, "horizon=8"), "walkers.1.speed"), 0.65, 1e-12);
}
END_TEST

/* The straight line has 6 m. The way round a block of 2 m by 2h has 2 + 2 sqrt(4 + h^2) m, which is
 * 19.4 % more for h = 1.63, and 20.7 % more for h = 1.69. */
#define BLOCK                                                                            \
    "variables: {h: 1.63}\n"                                                             \
    "domain: {box: [-4, -3, 4, 3], obstacles: [[[-1, -h], [1, -h], [1, h], [-1, h]]]}\n" \
    "walkers: [{start: [-3, 0], goal: [3, 0]}]\n"                                        \
    "fp-nash: {terminal: mean, sigma: 0.5, spread: 0.4, cells: 24, steps: 30}\n"         \
    "fp-feedback: {cells: 24}\nhjb-game: {value_frames: 0}\n"

START_TEST(a_detour_of_up_to_a_fifth_changes_no_default)
{
    static const char *const games[] = {"fp-nash", "hjb-game", "fp-feedback"};
    char settings[64];
    gw_format(settings, sizeof settings, "model=%s", games[_i]);
    const gw_result *slight = run(BLOCK, settings);
    ASSERT_NEAR(gw_result_number(slight, "metrics.duration"), 6 / 1.3, 1e-12);
    ASSERT_NEAR(gw_result_number(slight, "walkers.1.speed"), 1.3, 1e-12);
    gw_append(settings, sizeof settings, "; h=1.69");
    const gw_result *far = run(BLOCK, settings);
    ASSERT_NEAR(gw_result_number(far, "metrics.duration"), (2 + 2 * hypot(2, 1.69)) / 1.3, 1e-12);
    ASSERT_NEAR(gw_result_number(far, "walkers.1.speed"), 1.3, 1e-12);
}
END_TEST

START_TEST(a_speed_may_leave_out_a_slight_detour)
{
    ck_assert(!warns(run(BLOCK, "walkers.1.speed=1"), "has speed"));
    ck_assert(!warns(run(BLOCK, "walkers.1.speed=1.19; horizon=6"), "has speed"));
    ck_assert(warns(run(BLOCK, "walkers.1.speed=0.95; horizon=6"), "takes 1.19 m/s"));
    ck_assert(warns(run(BLOCK, "walkers.1.speed=1; horizon=6; h=1.69"), "takes 1.21 m/s"));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, each_kind_of_implausible_walk_has_its_warning, implausible);
    tcase_add_loop_test(tests, a_representative_path_keeps_the_body_in_the_room, 0,
                        2 * (int)GW_COUNT(through_walls));
    tcase_add_test(tests, warnings_are_few_and_name_the_preset);
    tcase_add_test(tests, a_game_without_the_preset_names_those_that_have_it);
    tcase_add_loop_test(slow_tests(), a_detour_of_up_to_a_fifth_changes_no_default, 0, 3);
    tcase_add_test(slow_tests(), a_speed_may_leave_out_a_slight_detour);
    tcase_add_test(tests, one_who_falls_short_is_reported);
    tcase_add_test(slow_tests(), the_default_horizon_allows_for_the_way_round);
}
