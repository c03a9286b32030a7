/* Many walkers with goals of their own share floor fields. */
#include "support.h"

#include "core/point.h"

enum { WALKERS = 80, TEXT = 8192 };

static gw_point start_of(int k)
{
    return (gw_point){8 + k % 8, 1 + floor(k / 8.0)};
}

static gw_point goal_of(int k)
{
    return (gw_point){39 - 2 * (k % 8), 10.5 - floor(k / 8.0)};
}

/* A wall at x = 20 ends at y = 15. The last walker's goal lies in a closed box. */
static const char *scene_of(char *text)
{
    gw_format(text, TEXT,
              "{time_limit: 90, frame_interval: 1, orca: {max_neighbours: 0}, domain: {wkt: "
              "'MULTIPOLYGON (((0 0, 19.9 0, 19.9 15, 20.1 15, 20.1 0, 40 0, 40 30, 0 30, 0 0)), "
              "((41 0, 43 0, 43 2, 41 2, 41 0)))'}, walkers: [");
    for (int k = 0; k < WALKERS; k++)
        gw_append(text, TEXT, "{start: [%g, %g], goal: [%g, %g]}, ", start_of(k).x, start_of(k).y,
                  goal_of(k).x, goal_of(k).y);
    gw_append(text, TEXT, "{start: [2, 2], goal: [42, 1]}]}");
    return text;
}

/* Nobody heeds the others, so each route is the shortest, round the wall's end. */
START_TEST(guided_routes_are_nearly_the_shortest)
{
    char text[TEXT];
    const gw_result *result = run(scene_of(text), "model=orca");
    ck_assert_double_lt(gw_result_number(result, "simulation.floor_fields"), WALKERS / 2.0);
    ck_assert(warns(result, "walker 81 is unreachable"));
    for (int k = 0; k < WALKERS; k++) {
        const double shortest = gw_distance(start_of(k), (gw_point){19.9, 15}) + 0.2 +
                                gw_distance((gw_point){20.1, 15}, goal_of(k));
        ck_assert(isfinite(cell(result, "walkers", "travel_time", (size_t)k)));
        ASSERT_NEAR(cell(result, "walkers", "path_length", (size_t)k), shortest,
                    0.02 * shortest + 0.6);
    }
}
END_TEST

/* These read the fields themselves. */
static const char *const models[] = {"model=anda", "model=nash-crowd"};

START_TEST(all_arrive_under_the_models_that_look_ahead)
{
    char text[TEXT];
    const gw_result *result = run(scene_of(text), models[_i]);
    ck_assert_double_lt(gw_result_number(result, "simulation.floor_fields"), WALKERS / 2.0);
    for (size_t k = 0; k < WALKERS; k++)
        ck_assert(isfinite(cell(result, "walkers", "travel_time", k)));
}
END_TEST

START_TEST(the_guides_do_not_depend_on_the_threads)
{
    char text[TEXT];
    write_file("s.yaml", scene_of(text));
    ck_assert_int_eq(
        shell("for n in 1 3; do giveway run s.yaml --model orca --no-plot --threads $n "
              "-o $n; done; cmp 1/trajectories.csv 3/trajectories.csv"),
        0);
}
END_TEST

/* The last walker has one possible guide, since the other bodies are smaller. That field leads into
 * a stout person who stands on its goal, while the shortest route passes beside. */
START_TEST(a_walker_leaves_a_guide_whose_goal_is_taken)
{
    char text[TEXT] = "{time_limit: 40, frame_interval: 1, domain: {wkt: 'POLYGON ((0 0, 19.9 0, "
                      "19.9 15, 20.1 15, 20.1 0, 40 0, 40 30, 0 30, 0 0))'}, walkers: [";
    for (int k = 0; k < WALKERS - 1; k++)
        gw_append(text, TEXT, "{start: [%g, %g], goal: [%g, %g], radius: 0.1, delay: 99}, ",
                  start_of(k).x, start_of(k).y, goal_of(k).x, goal_of(k).y);
    gw_append(text, TEXT,
              "{start: [25, 5], goal: [19, 16.3], delay: 99}, {start: [19, 16.3], radius: 1}, "
              "{start: [16, 11], goal: [35, 12]}]}");
    ck_assert(isfinite(cell(run(text, "model=orca"), "walkers", "travel_time", WALKERS + 1)));
}
END_TEST

enum { ROOMS = 14, RUNNERS = 100 };

/* The rooms are 5 m wide, and each has a door in the middle. */
static gw_point place_in_rooms(int k)
{
    return (gw_point){5 * (k * k % 101 % ROOMS) + 0.6 + k * 7 % 39 / 10.0, 3 + k * 11 % 28};
}

static gw_point door_of(gw_point at)
{
    return (gw_point){5 * floor(at.x / 5) + 2.5, 1.6};
}

/* At 5 m/s a runner passes a door between two looks at its goal. The route through the middles of
 * the doors is longer than the shortest, and turning back twice adds less than 10 m. */
START_TEST(runners_do_not_go_to_and_fro_before_a_door)
{
    char text[TEXT] = "{time_limit: 60, frame_interval: 1, orca: {max_neighbours: 0}, domain: "
                      "{wkt: 'POLYGON ((0 0, 70 0, 70 1.6, ";
    for (int room = ROOMS; room-- > 0;) {
        const double x = 5 * room + 2.5;
        gw_append(text, TEXT, "%g 1.6, %g 1.9, %g 1.9, %g 32, %g 32, %g 1.9, %g 1.9, %g 1.6, ",
                  x + 0.4, x + 0.4, x + 2.4, x + 2.4, x - 2.4, x - 2.4, x - 0.4, x - 0.4);
    }
    gw_append(text, TEXT, "0 1.6, 0 0))'}, walkers: [");
    for (int k = 0; k < RUNNERS; k++) {
        const gw_point start = place_in_rooms(k);
        const gw_point goal = place_in_rooms(k + RUNNERS + 7);
        gw_append(text, TEXT, "{start: [%g, %g], goal: [%g, %g], speed: 5}, ", start.x, start.y,
                  goal.x, goal.y);
    }
    gw_append(text, TEXT, "]}");
    const gw_result *result = run(text, "model=orca");
    for (int k = 0; k < RUNNERS; k++) {
        const gw_point start = place_in_rooms(k);
        const gw_point goal = place_in_rooms(k + RUNNERS + 7);
        const double by_doors = gw_distance(start, door_of(start)) +
                                gw_distance(door_of(start), door_of(goal)) +
                                gw_distance(door_of(goal), goal);
        ck_assert(isfinite(cell(result, "walkers", "travel_time", (size_t)k)));
        ck_assert_double_lt(cell(result, "walkers", "path_length", (size_t)k), by_doors + 10);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, guided_routes_are_nearly_the_shortest);
    ADD_LOOP(tests, all_arrive_under_the_models_that_look_ahead, models);
    tcase_add_test(tests, the_guides_do_not_depend_on_the_threads);
    tcase_add_test(tests, a_walker_leaves_a_guide_whose_goal_is_taken);
    tcase_add_test(tests, runners_do_not_go_to_and_fro_before_a_door);
}
