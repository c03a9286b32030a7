/* What people do under the preset `people`, with its defaults, in both games; and its bad input. */
#include "support.h"

static const char *const games[] = {"fp-nash", "hjb-game"};

/* The settings may use GAME for the game's name. */
static const gw_result *play(int game, const char *scenario, const char *settings)
{
    char all[512];
    gw_format(all, sizeof all, "model=%s:people;", games[game]);
    for (const char *at = settings; *at; at++) {
        const bool is_name = strncmp(at, "GAME", 4) == 0;
        gw_append(all, sizeof all, "%.*s", is_name ? 16 : 1, is_name ? games[game] : at);
        at += is_name ? 3 : 0;
    }
    return run(scenario, all);
}

static double number(const gw_result *result, const char *format, size_t index)
{
    char key[96];
    const char *mark = strchr(format, '#');
    gw_format(key, sizeof key, "%.*s%zu%s", (int)(mark - format), format, index, mark + 1);
    return gw_result_number(result, key);
}

typedef struct range {
    double least, most;
} range;

/* Of a column of the trajectories, or with NULL of the speed, over one walker's rows. */
static range range_of(const gw_result *result, size_t id, const char *column)
{
    const gw_table *table = gw_result_table(result, "trajectories");
    range found = {INFINITY, -INFINITY};
    for (size_t row = 0; row < gw_table_rows(table); row++) {
        if (gw_table_column(table, "id")[row] != (double)id)
            continue;
        const double value =
            column ? gw_table_column(table, column)[row]
                   : hypot(gw_table_column(table, "vx")[row], gw_table_column(table, "vy")[row]);
        found = (range){fmin(found.least, value), fmax(found.most, value)};
    }
    return found;
}

static void assert_people_could_walk(const gw_result *result)
{
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(gw_result_number(result, "metrics.arrived"),
                gw_result_number(result, "metrics.with_goals"), 0);
    ASSERT_NEAR(gw_result_number(result, "metrics.contacts"), 0, 0);
    ASSERT_NEAR(gw_result_number(result, "metrics.wall_crossings"), 0, 0);
    ck_assert_double_gt(gw_result_number(result, "game.min_curvature"), 0);
    for (size_t id = 1; id <= gw_result_count(result, "walkers"); id++)
        ck_assert_double_le(range_of(result, id, NULL).most,
                            1.4 * number(result, "walkers.#.speed", id));
}

static const char *const shipped[] = {"door", "hallway", "t-junction", "furnished-room"};

START_TEST(the_shipped_rooms_are_walked_without_contact)
{
    const gw_result *result =
        play(_i % 2, shipped[_i / 2], "GAME.max_starts=4;GAME.max_equilibria=1");
    assert_people_could_walk(result);
    ck_assert_double_lt(gw_result_number(result, "game.nash_gap"), 1e-3);
}
END_TEST

#define DOOR(half)                                                             \
    "domain:\n  box: [-5, -3, 5, 3]\n  obstacles:\n"                           \
    "    - [[-0.12, -3], [0.12, -3], [0.12, -" half "], [-0.12, -" half "]]\n" \
    "    - [[-0.12, 3], [0.12, 3], [0.12, " half "], [-0.12, " half "]]\n"
#define HEAD_ON \
    "walkers: [{start: [-3.5, 0], goal: [3.5, 0]}, {start: [3.5, 0], goal: [-3.5, 0]}]\n"

/* The time at which a walker is in the door. */
static double time_at_door(const gw_result *result, size_t id)
{
    double nearest = INFINITY;
    double time = NAN;
    for (size_t row = 0; row < gw_table_rows(gw_result_table(result, "trajectories")); row++) {
        const double distance = fabs(cell(result, "trajectories", "x", row));
        if (cell(result, "trajectories", "id", row) == (double)id && distance < nearest) {
            nearest = distance;
            time = cell(result, "trajectories", "t", row);
        }
    }
    return time;
}

START_TEST(at_a_narrow_door_one_gives_way_and_both_orders_are_listed)
{
    const size_t count = gw_result_count(play(_i, DOOR("0.45") HEAD_ON, ""), "game.equilibria");
    bool has_gone_first[2] = {false, false};
    for (size_t k = 1; k <= count; k++) {
        char settings[64];
        gw_format(settings, sizeof settings, "GAME.equilibrium=%zu", k);
        const gw_result *result = play(_i, DOOR("0.45") HEAD_ON, settings);
        assert_people_could_walk(result);
        const double lead = time_at_door(result, 2) - time_at_door(result, 1);
        ck_assert_double_gt(fabs(lead), 0.7);
        const size_t first = lead > 0 ? 1 : 2;
        has_gone_first[first - 1] = true;
        ck_assert_double_lt(range_of(result, first, NULL).most, 1.1 * 1.3);
        ck_assert_double_lt(range_of(result, 3 - first, NULL).least, 0.8 * 1.3);
        ASSERT_CONTAINS(gw_result_text(result, "game.description"),
                        first == 1 ? "1 goes through first" : "2 goes through first");
    }
    ck_assert(has_gone_first[0] && has_gone_first[1]);
}
END_TEST

START_TEST(at_a_wide_door_both_pass_at_once_and_keep_right)
{
    const gw_result *result = play(_i, DOOR("0.8") HEAD_ON, "");
    assert_people_could_walk(result);
    ASSERT_NEAR(time_at_door(result, 1), time_at_door(result, 2), 0.06);
    ck_assert_double_lt(range_of(result, 1, "y").least, -0.25);
}
END_TEST

START_TEST(two_people_pass_at_the_measured_distance)
{
    static const double half_walks[] = {3, 10};
    static const double angles[] = {15, 45, 90, 135, 180};
    const double half = half_walks[_i / 2 % 2];
    const int speed = 1 + _i / 4;
    for (size_t k = 0; k < GW_COUNT(angles); k++) {
        const double x = half * cos(angles[k] * M_PI / 180);
        const double y = half * sin(angles[k] * M_PI / 180);
        char scenario[256];
        gw_format(scenario, sizeof scenario,
                  "walkers: [{start: [%g, 0], goal: [%g, 0], speed: %d},"
                  " {start: [%.9f, %.9f], goal: [%.9f, %.9f], speed: %d}]",
                  -half, half, speed, -x, -y, x, y, speed);
        ASSERT_NEAR(gw_result_number(play(_i % 2, scenario, ""), "metrics.min_distance"), 0.85,
                    0.25);
    }
}
END_TEST

START_TEST(each_way_round_a_pillar_is_listed)
{
    const char *scene = "domain: {box: [0, -3, 8, 3], obstacles: [[[3.6, -0.3], [4.4, -0.3], [4.4, "
                        "0.6], [3.6, 0.6]]]}\n"
                        "walkers: [{start: [1, 0], goal: [7, 0]}]\n";
    const gw_result *shorter = play(_i, scene, "");
    ck_assert_uint_eq(gw_result_count(shorter, "game.equilibria"), 2);
    ck_assert_double_lt(range_of(shorter, 1, "y").least, -0.5);
    const gw_result *longer = play(_i, scene, "GAME.equilibrium=2");
    ck_assert_double_gt(range_of(longer, 1, "y").most, 0.8);
    ck_assert(warns(longer, "only local: walker 1 gains"));
    ASSERT_NEAR(gw_result_number(longer, "game.nash_gap"),
                gw_result_number(longer, "game.potential") -
                    gw_result_number(shorter, "game.potential"),
                2e-3);
}
END_TEST

/* The corridor is too narrow for two, except at its bay. */
START_TEST(one_waits_in_a_passing_bay)
{
    const gw_result *result = play(_i,
                                   "domain: {wkt: 'POLYGON ((0 0, 12 0, 12 0.7, 8.9 0.7, 8.9 1.6, "
                                   "8 1.6, 8 0.7, 0 0.7, 0 0))'}\n"
                                   "walkers: [{start: [0.3, 0.35], goal: [11.7, 0.35]}, {start: "
                                   "[11.7, 0.35], goal: [0.3, 0.35]}]\n",
                                   "");
    assert_people_could_walk(result);
    ck_assert_double_gt(range_of(result, 2, "y").most, 0.7);
    ck_assert_double_lt(range_of(result, 2, NULL).least, 0.4);
}
END_TEST

START_TEST(a_walk_round_a_thin_wall_keeps_the_body_clear)
{
    const gw_result *result = play(
        _i,
        "domain: {box: [0, 0, 7, 3], obstacles: [[[0, 1.49], [5, 1.49], [5, 1.51], [0, 1.51]]]}\n"
        "walkers: [{start: [1, 0.7], goal: [1, 2.3], speed: 1.6, radius: 0.3}]\n",
        "");
    assert_people_could_walk(result);
    ck_assert_double_gt(range_of(result, 1, "x").most, 5.3);
}
END_TEST

START_TEST(a_far_obstacle_changes_nothing)
{
    const gw_result *result =
        play(_i,
             "domain: {box: [0, 0, 12, 7], obstacles: [[[11, 6], [11.5, 6], [11.5, 6.5]]]}\n"
             "walkers: [{start: [2, 2], goal: [8, 2], speed: 1.2}]\n",
             "");
    ASSERT_NEAR(range_of(result, 1, NULL).least, 1.2, 1e-6);
    ASSERT_NEAR(range_of(result, 1, NULL).most, 1.2, 1e-6);
}
END_TEST

START_TEST(a_pair_walks_on_abreast)
{
    const gw_result *result =
        play(_i,
             "domain: {box: [0, 0, 14, 2.1]}\n"
             "walkers: [{start: [1, 0.7], goal: [13, 0.7]}, {start: [1, 1.4], goal: [13, 1.4]}]\n",
             "");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.travel_time"), 12 / 1.3, 0.02);
    ASSERT_NEAR(gw_result_number(result, "walkers.2.travel_time"), 12 / 1.3, 0.02);
    ck_assert_double_lt(gw_result_number(result, "metrics.max_deviation"), 0.1);
}
END_TEST

START_TEST(someone_who_does_not_react_walks_straight_on)
{
    const gw_result *result = play(_i, HEAD_ON, "walkers.1.reactive=false;walkers.2.speed=1.5");
    assert_people_could_walk(result);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.deviation"), 0, 1e-6);
    ASSERT_NEAR(gw_result_number(result, "walkers.1.travel_time"), 7 / 1.3, 1e-4);
    ck_assert_double_gt(gw_result_number(result, "walkers.2.deviation"), 0.5);
}
END_TEST

/* The second reaches the first's goal 3 s after it. */
START_TEST(only_someone_who_stays_is_in_the_way)
{
    const char *scene =
        "walkers: [{start: [0, -1.3], goal: [0, 0]}, {start: [-6, 0], goal: [3, 0]}]";
    const gw_result *leaves = play(_i, scene, "");
    ASSERT_NEAR(range_of(leaves, 1, "t").most, 1, 0.051);
    ASSERT_NEAR(gw_result_number(leaves, "walkers.2.deviation"), 0, 1e-6);
    const gw_result *stays = play(_i, scene, "walkers.1.at_goal=stay");
    ck_assert_double_gt(range_of(stays, 1, "t").most, 6.9);
    ck_assert_double_gt(gw_result_number(stays, "walkers.2.deviation"), 0.6);
}
END_TEST

START_TEST(a_turned_room_gives_the_same_walks)
{
    const gw_result *upright =
        play(_i,
             "domain: {wkt: 'POLYGON ((0 0, 5 0, 5 5, 3 5, 3 2, 0 2, 0 0))'}\n"
             "walkers: [{start: [1, 1], goal: [4, 4]}, {start: [4, 4.5], goal: [0.5, 1]}]\n",
             "");
    const gw_result *turned = /* by the angle whose cosine is 0.6 */
        play(_i,
             "domain: {wkt: 'POLYGON ((0 0, 3 4, -1 7, -2.2 5.4, 0.2 3.6, -1.6 1.2, 0 0))'}\n"
             "walkers: [{start: [-0.2, 1.4], goal: [-0.8, 5.6]}, {start: [-1.2, 5.9], goal: [-0.5, "
             "1]}]\n",
             "");
    ASSERT_NEAR(gw_result_number(turned, "game.potential"),
                gw_result_number(upright, "game.potential"), 1e-5);
}
END_TEST

START_TEST(people_stop_close_to_each_other)
{
    static const double gaps[] = {0.41, 0.45, 0.5};
    char scenario[256];
    gw_format(scenario, sizeof scenario,
              "walkers: [{start: [-2, 0.3], goal: [0, %g], at_goal: stay},"
              " {start: [2.2, 0], goal: [0, 0], at_goal: stay}]",
              gaps[_i / 2]);
    const gw_result *result = play(_i % 2, scenario, "");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert_double_gt(gw_result_number(result, "metrics.min_distance"), 0.39);
}
END_TEST

/* Both ends overlap the partition, but its far end must be rounded with the whole body. */
START_TEST(a_start_at_a_wall_excuses_no_contact_elsewhere)
{
    const gw_result *result = play(_i,
                                   "domain: {box: [-3, 0, 3, 5], obstacles: [[[-0.04, 0], [0.04, "
                                   "0], [0.04, 3], [-0.04, 3]]]}\n"
                                   "walkers: [{start: [-0.1, 1], goal: [0.1, 1]}]\n",
                                   "GAME.wall_price=0.2");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert_double_gt(range_of(result, 1, "y").most, 3.19);
}
END_TEST

START_TEST(a_slow_walker_leaves_a_corner_at_its_speed)
{
    const gw_result *result = play(_i,
                                   "domain: {box: [0, 0, 5, 5]}\nwalkers: [{start: [0.05, 0.1], "
                                   "goal: [2, 1.6], speed: 0.2}]\n",
                                   "");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    const double free_time = gw_result_number(result, "walkers.1.path_length") / 0.2;
    ASSERT_NEAR(gw_result_number(result, "walkers.1.travel_time"), free_time, 0.1 * free_time);
}
END_TEST

/* v = s + (v0 - s) exp(-t / tau) gains (v0 - s) tau on a walk at the speed s. */
START_TEST(someone_who_starts_fast_slows_down_at_its_own_rate)
{
    const gw_result *result = play(
        _i,
        "walkers: [{start: [0, 0], goal: [9, 0], speed: 1.2, velocity: [3, 0], tau_along: 0.5}]",
        "");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.travel_time"), (9 - 1.8 * 0.5) / 1.2, 0.01);
}
END_TEST

START_TEST(mirror_images_cost_the_same)
{
    const gw_result *pillar = play(_i,
                                   "domain: {box: [0, -3, 8, 3], obstacles: [[[3.5, -0.5], [4.5, "
                                   "-0.5], [4.5, 0.5], [3.5, 0.5]]]}\n"
                                   "walkers: [{start: [1, 0], goal: [7, 0]}]\n",
                                   "");
    ASSERT_NEAR(number(pillar, "game.equilibria.#.potential", 1),
                number(pillar, "game.equilibria.#.potential", 2), 2e-3);
    const gw_result *door = play(_i, DOOR("0.45") HEAD_ON, "");
    ck_assert_uint_eq(gw_result_count(door, "game.equilibria"), 4);
    ASSERT_NEAR(number(door, "game.equilibria.#.potential", 1),
                number(door, "game.equilibria.#.potential", 4), 2e-3);
}
END_TEST

START_TEST(the_threads_do_not_change_the_result)
{
    for (int threads = 1; threads <= 3; threads += 2) {
        char command[160];
        gw_format(command, sizeof command,
                  "giveway run t-junction --model %s --no-plot --threads %d -o run%d", games[_i],
                  threads, threads);
        ck_assert_int_eq(shell(command), 0);
    }
    ck_assert_int_eq(shell("cmp run1/trajectories.csv run3/trajectories.csv"), 0);
    ck_assert_int_eq(shell("giveway run run1/scenario.yaml --no-plot -o again"), 0);
    ck_assert_int_eq(shell("cmp run1/trajectories.csv again/trajectories.csv"), 0);
}
END_TEST

static const char *const settings_with_effects[] = {
    "GAME.wall_price=1",   "GAME.wall_range=1", "GAME.nu=2",         "GAME.tau_along=1",
    "GAME.tau_across=0.3", "GAME.hurry=1",      "GAME.at_goal=stay", "GAME.rho=0.5",
    "GAME.comfort=0.8",    "GAME.sigma=0.2",    "GAME.spread=0.3",   "GAME.correction=3",
    "GAME.strength=0.3",   "GAME.range=0.2"};
enum { KEYS_OF_DENSITIES = 12 };

START_TEST(every_value_has_an_effect)
{
    const int game = _i >= KEYS_OF_DENSITIES;
    const double before = gw_result_number(play(game, "door", ""), "game.potential");
    const double after =
        gw_result_number(play(game, "door", settings_with_effects[_i]), "game.potential");
    ck_assert_double_gt(fabs(after - before), 1e-3);
}
END_TEST

static const struct {
    const char *scenario, *settings, *status, *warning;
} troubles[] = {
    {DOOR("0.4") "walkers: [{start: [-2, 0], goal: [2, 0]}, {start: [0, 0]}]", "GAME.max_starts=1",
     "not-converged", "walkers 1 and 2 overlap by"},
    {HEAD_ON, "GAME.max_iterations=1", "not-converged", "raise max_iterations"},
    {HEAD_ON, "walkers.*.reactive=false", "converged", "since neither reacts"},
    {HEAD_ON, "walkers.*.goal=[0, 0];GAME.at_goal=stay;GAME.max_starts=1", "not-converged",
     "since they end on one spot"},
    {HEAD_ON, "time_limit=2", "converged", "after the last frame; raise time_limit"},
    {HEAD_ON, "walkers.1.speed=0;walkers.2.goal=[0, 3]", "converged", "walker 1 has no speed"},
    {HEAD_ON, "walkers.1.via=[[0, 2]]", "converged", "ignores a walker's 'via'"},
    {HEAD_ON, "GAME.memory=10", "converged", "'memory' has no effect under the preset people"}};

START_TEST(a_run_says_what_went_wrong)
{
    const gw_result *result = play(_i % 2, troubles[_i / 2].scenario, troubles[_i / 2].settings);
    ck_assert_str_eq(gw_result_text(result, "status"), troubles[_i / 2].status);
    ck_assert_msg(warns(result, troubles[_i / 2].warning), "no warning of %s",
                  troubles[_i / 2].warning);
}
END_TEST

static const struct {
    const char *scenario, *message;
    int line;
} refusals[] = {
    {DOOR("0.15") HEAD_ON "model: fp-nash:people", "the goal of walker 1 is unreachable", 6},
    {"walkers:\n- {start: [0, 0], goal: [1, 0], radius: 0}\nmodel: hjb-game:people", "needs a body",
     2},
    {"walkers:\n- {start: [0, 0], goal: [1, 0], speed: 0.01}\nmodel: fp-nash:people",
     "0.05 m/s or more", 2},
    {HEAD_ON "fp-nash:\n  comfort: 0.7",
     "'comfort' belongs to the preset people; add 'preset: people'", 3},
    {HEAD_ON "fp-nash:\n  comfort: 0.7\n  preset: peple", "paper", 4},
    {HEAD_ON "fp-nash:\n  preset: people\n  confort: 0.7", "did you mean 'comfort'", 4},
    {"walkers:\n- {start: [0, 0], goal: [1, 0], delay: 1e6}\nmodel: fp-nash:people",
     "at most 3600 s", 2},
    {HEAD_ON "model: fp-nash:crowd", "fp-nash has no preset 'crowd'", 2},
    {HEAD_ON "model: cbs:people", "cbs has no presets", 2}};

START_TEST(bad_input_is_refused_at_its_line)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_REFUSED(try_run(refusals[_i].scenario, "", NULL, &result, &err), refusals[_i].message);
    ck_assert_int_eq(err.line, refusals[_i].line);
}
END_TEST

/* Two who walk abreast pay nothing for each other, however high the price. Nor does it resist a
 * change that both make alike, so their least curvature is that of one who walks alone. */
START_TEST(walking_abreast_is_like_walking_alone)
{
#define FIRST "walkers:\n  - {start: [-2, 0.3], goal: [2, 0.3], speed: 1.25}\n"
    const char *price = _i == 0 ? "GAME.rho=30" : "GAME.strength=100";
    const gw_result *alone = play(_i, FIRST, price);
    const gw_result *two =
        play(_i, FIRST "  - {start: [-2, -0.3], goal: [2, -0.3], speed: 1.25}\n", price);
#undef FIRST
    assert_people_could_walk(two);
    ASSERT_NEAR(gw_result_number(two, "game.potential"), 0, 1e-8);
    const double curvature = gw_result_number(alone, "game.min_curvature");
    ASSERT_NEAR(gw_result_number(two, "game.min_curvature"), curvature, 0.03 * curvature);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, walking_abreast_is_like_walking_alone, games);
    const TTest *const for_both[] = {at_a_narrow_door_one_gives_way_and_both_orders_are_listed,
                                     at_a_wide_door_both_pass_at_once_and_keep_right,
                                     each_way_round_a_pillar_is_listed,
                                     one_waits_in_a_passing_bay,
                                     a_walk_round_a_thin_wall_keeps_the_body_clear,
                                     a_far_obstacle_changes_nothing,
                                     a_pair_walks_on_abreast,
                                     someone_who_does_not_react_walks_straight_on,
                                     only_someone_who_stays_is_in_the_way,
                                     a_turned_room_gives_the_same_walks,
                                     a_start_at_a_wall_excuses_no_contact_elsewhere,
                                     a_slow_walker_leaves_a_corner_at_its_speed,
                                     someone_who_starts_fast_slows_down_at_its_own_rate,
                                     mirror_images_cost_the_same,
                                     the_threads_do_not_change_the_result};
    for (size_t k = 0; k < GW_COUNT(for_both); k++)
        tcase_add_loop_test(tests, for_both[k], 0, 2);
    add_partly_slow(tests, the_shipped_rooms_are_walked_without_contact, 2,
                    2 * (int)GW_COUNT(shipped));
    add_partly_slow(tests, two_people_pass_at_the_measured_distance, 2, 8);
    tcase_add_loop_test(tests, a_run_says_what_went_wrong, 0, 2 * (int)GW_COUNT(troubles));
    tcase_add_loop_test(tests, people_stop_close_to_each_other, 0, 6);
    ADD_LOOP(slow_tests(), every_value_has_an_effect, settings_with_effects);
    ADD_LOOP(tests, bad_input_is_refused_at_its_line, refusals);
}
