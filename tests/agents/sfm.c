#include "support.h"

/* From an independent prototype of the same equations. The simple form collides at 3 m/s alone. */
static const struct {
    const char *form;
    double offset, radius, speed, distance, within;
} meetings[] = {{"simple", 0.1, 0.225, 1, 1.33, 0.006},  {"simple", 0.1, 0.225, 1.5, 0.85, 0.006},
                {"simple", 0.1, 0.225, 2, 0.56, 0.006},  {"simple", 0.1, 0.225, 3, 0.33, 0.006},
                {"helbing", 0.05, 0.3, 1, 0.651, 0.001}, {"helbing", 0.05, 0.3, 2, 0.566, 0.001},
                {"helbing", 0.05, 0.3, 3, 0.531, 0.001}};

START_TEST(a_head_on_pair_passes_at_the_known_distance)
{
    char text[512];
    gw_format(text, sizeof text,
              "{model: sfm, time_limit: 12, sfm: {form: %s, noise: 0}, walkers: [{start: [-5, %g], "
              "goal: [1e6, 0], speed: %g, radius: %g},"
              " {start: [5, %g], goal: [-1e6, 0], speed: %g, radius: %g}]}",
              meetings[_i].form, meetings[_i].offset, meetings[_i].speed, meetings[_i].radius,
              -meetings[_i].offset, meetings[_i].speed, meetings[_i].radius);
    const gw_result *result = run(text, "");
    ASSERT_NEAR(gw_result_number(result, "metrics.min_distance"), meetings[_i].distance,
                meetings[_i].within);
    ASSERT_NEAR(gw_result_number(result, "metrics.contacts"),
                meetings[_i].distance < 2 * meetings[_i].radius, 0);
}
END_TEST

START_TEST(a_cup_of_standing_people_halts_the_simple_form)
{
    char text[2048] = "{model: sfm, sfm: {form: simple, noise: 0}, walkers: [{start: [-5, 0], "
                      "goal: [7, 0], speed: 1.5}";
    for (int k = 0; k < 25; k++)
        gw_append(text, sizeof text, ", {start: [%g, %g], radius: 0.1}",
                  fmin(1, 2 - fabs(k - 12.0) / 4), fmin(fmax(3 - k / 4.0, -1), 1));
    gw_append(text, sizeof text, "]}");
    ASSERT_NEAR(gw_result_number(run(text, _i ? "sfm.strength=2" : ""), "walkers.1.end.1"),
                _i ? -2.19 : -4.02, 0.006);
}
END_TEST

#define ALONE                                                                                     \
    "{model: sfm, domain: {box: [0, -5, 5, 5]}, sfm: {routing: straight}, walkers: [{start: [1, " \
    "0], goal: [5, 0], arrival: 0.01}]}"

/* The wall's repulsion A exp((r - d) / B) balances the drive m v / tau, however the wall is cut up.
 */
START_TEST(a_wall_holds_a_walker_where_the_forces_balance)
{
    const gw_result *result = run(
        ALONE,
        _i ? "domain={wkt: 'POLYGON ((0 -5, 5 -5, 5 -0.1, 5 0, 5 0.05, 5 5, 0 5, 0 -5))'}" : "");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.end.1"),
                5 - 0.2 - 0.08 * log(2000 * 0.5 / (80 * 1.3)), 1e-4);
}
END_TEST

/* Driven at 45 degrees into a wall without repulsion, the overlap is m v / (tau k), and friction
 * slows the sliding by 1 + s kappa v / k. */
START_TEST(sliding_along_a_wall_has_the_steady_speed)
{
    char text[512];
    const double friction = _i == 0 ? 2.4e5 : _i == 1 ? 2.4e7 : 6e4;
    gw_format(
        text, sizeof text,
        "{model: sfm, time_limit: 8, domain: {obstacles: [[[-9, 0], [99, 0], [99, 1], [-9, 1]]]},"
        " sfm: {routing: straight, wall_repulsion: 0, friction: %g, wall_friction: %s},"
        " walkers: [{start: [0, -0.2], goal: [1e7, 1e7], speed: %.12g}]}",
        friction, _i == 2 ? "jupedsim" : "brakes", sqrt(2));
    const double expected = 1 / (1 + (_i == 2 ? -1 : 1) * friction / 1.2e5);
    ASSERT_NEAR(cell(run(text, ""), "trajectories", "vx", 80), expected, 0.01 * expected);
}
END_TEST

START_TEST(a_crush_at_a_door_stays_stable)
{
    const gw_result *result = run("bottleneck", "time_limit=8;walkers.1={count: 200, area: [3, 1, "
                                                "10, 9], radius: 0.25, speed: 5, goal: [22, 5]}");
    const gw_table *tracks = gw_result_table(result, "trajectories");
    ck_assert_double_gt(gw_result_number(result, "metrics.contacts"), 200);
    ck_assert_double_gt(gw_result_number(result, "metrics.min_distance"), 0.3);
    ASSERT_NEAR(gw_result_number(result, "metrics.wall_corrections"), 0, 0);
    for (size_t row = 0; row < gw_table_rows(tracks); row++)
        if (hypot(gw_table_column(tracks, "vx")[row], gw_table_column(tracks, "vy")[row]) > 6)
            ck_abort_msg("row %zu is faster than anyone prefers", row);
}
END_TEST

/* Two blocks run into each other. The time is too short for rounding errors to grow. */
START_TEST(the_vector_kernels_agree_with_the_plain_ones)
{
    const char *scene = "{model: sfm, time_limit: 0.2, domain: {box: [0, 0, 12, 4]}, walkers: ["
                        "{count: 35, placement: lattice, area: [1, 0.3, 4.5, 3.7], radius: 0.27, "
                        "goal: [11, 2], velocity: [1.5, 0]},"
                        "{count: 21, placement: lattice, area: [4.9, 0.3, 7, 3.7], radius: 0.22, "
                        "goal: [0.5, 2], velocity: [-3, 0]},"
                        "{start: [8, 2], goal: [0.5, 2], reactive: false}]}";
    setenv("GIVEWAY_KERNELS", "plain", 1);
    const gw_table *plain = gw_result_table(run(scene, ""), "trajectories");
    setenv("GIVEWAY_KERNELS", _i ? "avx2" : "widest", 1);
    const gw_result *result = run(scene, "");
    const gw_table *fast = gw_result_table(result, "trajectories");
    ck_assert_double_gt(gw_result_number(result, "metrics.contacts"), 0);
    ck_assert_uint_eq(gw_table_rows(fast), gw_table_rows(plain));
    for (size_t row = 0; row < gw_table_rows(plain); row++) {
        ASSERT_NEAR(gw_table_column(fast, "vx")[row], gw_table_column(plain, "vx")[row], 1e-9);
        ASSERT_NEAR(gw_table_column(fast, "vy")[row], gw_table_column(plain, "vy")[row], 1e-9);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_head_on_pair_passes_at_the_known_distance, meetings);
    tcase_add_loop_test(tests, a_cup_of_standing_people_halts_the_simple_form, 0, 2);
    tcase_add_loop_test(tests, a_wall_holds_a_walker_where_the_forces_balance, 0, 2);
    tcase_add_loop_test(tests, sliding_along_a_wall_has_the_steady_speed, 0, 3);
    tcase_add_test(tests, a_crush_at_a_door_stays_stable);
    tcase_add_loop_test(tests, the_vector_kernels_agree_with_the_plain_ones, 0, 2);
}
