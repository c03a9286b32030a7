#include "support.h"

#include "core/random.h"

#include <stdio.h>

enum { TEXT = 16384 };

/* Turns "x y x y ..." into a list of corners. */
static void append_polygon(char *text, const char *numbers)
{
    char *end = NULL;
    for (int k = 0; *numbers && *numbers != '\r' && *numbers != '\n'; k++, numbers = end) {
        const double x = strtod(numbers, &end);
        gw_append(text, TEXT, "%s[%.9g, %.9g]", k ? ", " : "[", x, strtod(end, &end));
        if (*end != ' ')
            gw_append(text, TEXT, "], ");
    }
}

static size_t split(char *line, char **field, size_t most)
{
    size_t count = 0;
    while (line && count < most)
        field[count++] = strsep(&line, ",");
    return count;
}

static void check_case(char **given, FILE *agents, size_t *checked)
{
    enum {
        X = 2,
        Y,
        VX,
        VY,
        PREFERRED_X,
        PREFERRED_Y,
        RADIUS,
        LIMIT,
        NEW_X,
        NEW_Y,
        FALLBACK,
        COLUMNS
    };
    const long count = strtol(given[7], NULL, 10);
    double row[64][COLUMNS];
    char text[TEXT];
    gw_format(text, sizeof text,
              "model: orca\ntime_limit: %s\nframe_interval: %s\norca: {dt: %s, horizon: %s, "
              "obstacle_horizon: %s, neighbour_distance: %s, "
              "max_neighbours: %s, zero_speed: false, noise: 0, through_walls: true, routing: "
              "straight}\ndomain: {obstacles: [",
              given[2], given[2], given[2], given[3], given[4], given[5], given[6]);
    append_polygon(text, given[8]);
    append_polygon(text, given[9]);
    gw_append(text, sizeof text, "]}\nwalkers:\n");
    ck_assert_int_le(count, GW_COUNT(row));
    for (long k = 0; k < count; k++) {
        char line[256];
        char *field[COLUMNS];
        double *a = row[k];
        ck_assert(fgets(line, sizeof line, agents) && split(line, field, COLUMNS) == COLUMNS);
        for (int c = 0; c < COLUMNS; c++)
            a[c] = strtod(field[c], NULL);
        gw_append(text, sizeof text,
                  "- {start: [%g, %g], velocity: [%g, %g], goal: [%.12g, %.12g], speed: %.15g, "
                  "radius: %g, max_speed: %g}\n",
                  a[X], a[Y], a[VX], a[VY], a[X] + 100 * a[PREFERRED_X],
                  a[Y] + 100 * a[PREFERRED_Y], hypot(a[PREFERRED_X], a[PREFERRED_Y]), a[RADIUS],
                  a[LIMIT]);
    }
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_run(text, "", NULL, &result, &err));
    for (long k = 0; k < count; k++, ++*checked) {
        const double miss =
            hypot(cell(result, "trajectories", "vx", (size_t)(count + k)) - row[k][NEW_X],
                  cell(result, "trajectories", "vy", (size_t)(count + k)) - row[k][NEW_Y]);
        ck_assert_msg(miss <= (row[k][FALLBACK] > 0 ? 1e-3 : 1e-4), "case %s, agent %ld: off by %g",
                      given[0], k, miss);
    }
    gw_result_destroy(result);
}

static FILE *open_past_header(const char *name)
{
    char text[1024];
    FILE *file = fopen(data_path(name), "r");
    ck_assert_msg(file && fgets(text, sizeof text, file), "cannot read %s", name);
    return file;
}

START_TEST(one_step_is_that_of_rvo2)
{
    if (_i)
        setenv("GIVEWAY_KERNELS", _i == 1 ? "plain" : "avx2", 1);
    FILE *cases = open_past_header("orca/cases.csv");
    FILE *agents = open_past_header("orca/agents.csv");
    size_t checked = 0;
    char line[1024];
    char *given[10];
    while (fgets(line, sizeof line, cases) && split(line, given, 10) == 10)
        check_case(given, agents, &checked);
    ck_assert_uint_eq(checked, 2245);
    ck_assert(fclose(cases) == 0 && fclose(agents) == 0);
}
END_TEST

/* With where RVO2's walker stops for good. */
static const struct {
    const char *name;
    double stuck_y;
    int people;
    double place[4][2]; /* the start, the goal, and those who stand */
} pavements[] = {{"pavement-pair", 2.5, 2, {{1, 2.5}, {9, 2.5}, {5, 2.1}, {5, 2.9}}},
                 {"pavement-edge", 0.3, 1, {{1, 0.5}, {9, 0.5}, {5, 0.7}}}};

START_TEST(plain_orca_sticks_on_the_pavement)
{
    const gw_result *result = run(pavements[_i].name, "orca.zero_speed=false");
    ck_assert_str_eq(gw_result_text(result, "status"), "stalled");
    ASSERT_NEAR(gw_result_number(result, "simulation.stuck.1.position.1"), 4.553, 1e-3);
    ASSERT_NEAR(gw_result_number(result, "simulation.stuck.1.position.2"), pavements[_i].stuck_y,
                1e-3);
    ck_assert(warns(result, "walker 1 at (4.55"));
    ASSERT_NEAR(gw_result_number(result, "walkers.2.path_length"), 0, 0);
}
END_TEST

static void assert_clean_arrival(const gw_result *result)
{
    ck_assert_str_eq(gw_result_text(result, "status"), "arrived");
    ASSERT_NEAR(gw_result_number(result, "metrics.contacts"), 0, 0);
    ASSERT_NEAR(gw_result_number(result, "metrics.wall_corrections"), 0, 0);
}

START_TEST(the_modified_walker_arrives_in_jittered_copies)
{
    assert_clean_arrival(run(pavements[_i].name, ""));
    gw_random random = gw_random_stream(5, GW_RANDOM_PLACEMENT, (uint64_t)_i);
    for (int copy = 0; copy < 200; copy++) {
        char settings[256] = "";
        for (int k = 0; k < 2 + pavements[_i].people; k++) {
            const double x = pavements[_i].place[k][0] + 0.19 * (gw_random_uniform(&random) - 0.5);
            const double y = pavements[_i].place[k][1] + 0.19 * (gw_random_uniform(&random) - 0.5);
            gw_append(settings, sizeof settings, "walkers.%d.%s=[%f, %f];", k ? k : 1,
                      k == 1 ? "goal" : "start", x, y);
        }
        gw_error err;
        gw_result *result = NULL;
        ASSERT_OK(try_run(pavements[_i].name, settings, NULL, &result, &err));
        assert_clean_arrival(result);
        gw_result_destroy(result);
    }
}
END_TEST

START_TEST(a_gentler_escape_takes_less_effort)
{
    const gw_result *gentle = run(pavements[_i].name, "orca.escape=0.5");
    assert_clean_arrival(gentle);
    ck_assert_double_lt(
        gw_result_number(gentle, "walkers.1.acceleration_effort"),
        0.7 * gw_result_number(run(pavements[_i].name, ""), "walkers.1.acceleration_effort"));
}
END_TEST

START_TEST(a_row_that_reaches_the_wall_is_passed_at_its_open_end)
{
    assert_clean_arrival(run("pavement-pair",
                             "walkers=[{start: [1, 1], goal: [9, 1], radius: 0.3, speed: 1},"
                             "{start: [5, 0.6], radius: 0.3}, {start: [5, 1.4], radius: 0.3}, "
                             "{start: [5, 2.2], radius: 0.3}]"));
}
END_TEST

START_TEST(a_goal_before_the_standing_people_is_reached)
{
    const gw_result *result = run("pavement-pair", "walkers.1.goal=[4.4, 2.5]");
    assert_clean_arrival(result);
    ck_assert_double_lt(gw_result_number(result, "walkers.1.deviation"), 0.05);
}
END_TEST

START_TEST(very_slow_walkers_may_count_as_standing)
{
    static const char creeping[] =
        "time_limit=15;walkers.2={start: [5, 2.1], goal: [9, 2.1], radius: 0.3, speed: 0.02};"
        "walkers.3={start: [5, 2.9], goal: [9, 2.9], radius: 0.3, speed: "
        "0.02};orca.standing_speed=";
    char settings[512];
    gw_format(settings, sizeof settings, "%s%s", creeping, _i ? "0.1" : "0");
    ASSERT_NEAR(gw_result_number(run("pavement-pair", settings), "walkers.1.arrived"), _i, 0);
}
END_TEST

START_TEST(with_nobody_standing_the_modification_changes_nothing)
{
    const gw_table *tracks[] = {
        gw_result_table(run("circle-swap", ""), "trajectories"),
        gw_result_table(run("circle-swap", "orca.zero_speed=false"), "trajectories")};
    ck_assert_uint_eq(gw_table_rows(tracks[0]), gw_table_rows(tracks[1]));
    ck_assert_mem_eq(gw_table_column(tracks[0], "x"), gw_table_column(tracks[1], "x"),
                     gw_table_rows(tracks[0]) * sizeof(double));
}
END_TEST

START_TEST(a_concave_obstacle_is_never_entered_or_crossed)
{
    const gw_result *result =
        run("concave-obstacle", "model=orca;orca={routing: straight, zero_speed: false}");
    ck_assert_str_eq(gw_result_text(result, "status"), "stalled");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.1"), 0.95 - 0.225, 1e-3);
    ASSERT_NEAR(gw_result_number(result, "metrics.wall_corrections"), 0, 0);
}
END_TEST

START_TEST(the_half_planes_are_drawn)
{
    ck_assert_int_eq(shell("giveway run pavement-pair --set orca.show=1 --set orca.show_at=2.6 -o "
                           "o && test -s o/half-planes.png"),
                     0);
    ASSERT_CONTAINS(read_file("o/half-planes.csv"), "1,2.6,banned,,0.9");
    ASSERT_CONTAINS(read_file("o/half-planes.csv"), "1,2.6,standing,3,");
    ck_assert(warns(run("pavement-pair", "orca.show=2"), "does not steer"));
}
END_TEST

void add_tests(TCase *tests)
{
    add_unless(without_data(), tests, one_step_is_that_of_rvo2, 3);
    ADD_LOOP(tests, plain_orca_sticks_on_the_pavement, pavements);
    ADD_LOOP(tests, the_modified_walker_arrives_in_jittered_copies, pavements);
    ADD_LOOP(tests, a_gentler_escape_takes_less_effort, pavements);
    tcase_add_test(tests, a_row_that_reaches_the_wall_is_passed_at_its_open_end);
    tcase_add_test(tests, a_goal_before_the_standing_people_is_reached);
    tcase_add_loop_test(tests, very_slow_walkers_may_count_as_standing, 0, 2);
    tcase_add_test(tests, with_nobody_standing_the_modification_changes_nothing);
    tcase_add_test(tests, a_concave_obstacle_is_never_entered_or_crossed);
    tcase_add_test(tests, the_half_planes_are_drawn);
}
