/* The collision-free speed model against closed forms. bench/cfsm_peer.py compares it with
 * JuPedSim. */
#include "support.h"

static const gw_result *run_cfsm(const char *scene, const char *settings)
{
    char text[2048];
    gw_format(text, sizeof text, "{model: cfsm, cfsm: {noise: 0, routing: straight}, %s}", scene);
    return run(text, settings);
}

static double end_of(const gw_result *result, int walker, int axis)
{
    char key[64];
    gw_format(key, sizeof key, "walkers.%d.end.%d", walker, axis);
    return gw_result_number(result, key);
}

/* Before one who stands, each step closes dt / T of the gap. */
START_TEST(a_gap_closes_geometrically)
{
    const double time_gap = _i ? 2.5 : 1;
    const gw_result *result =
        run_cfsm("time_limit: 2, walkers: [{start: [0, 0], goal: [99, 0], repulsion: 0}, "
                 "{start: [1.5, 0], radius: 0.3}]",
                 _i ? "walkers.1.time_gap=2.5" : "");
    ASSERT_NEAR(end_of(result, 1, 1), 1 - pow(1 - 0.01 / time_gap, 200), 1e-9);
}
END_TEST

/* Each follows at the gap v T behind the one before it, whatever speed it would prefer. */
START_TEST(a_file_keeps_its_time_gaps)
{
    const gw_result *result = run_cfsm(
        "time_limit: 40, walkers: [{start: [0, 0], goal: [999, 0], speed: 0.6},"
        " {start: [-2, 0], goal: [999, 0]}, {start: [-4, 0], goal: [999, 0], time_gap: 2}]",
        "");
    ASSERT_NEAR(end_of(result, 1, 1), 24, 1e-9);
    ASSERT_NEAR(end_of(result, 1, 1) - end_of(result, 2, 1), 0.4 + 0.6, 1e-6);
    ASSERT_NEAR(end_of(result, 2, 1) - end_of(result, 3, 1), 0.4 + 1.2, 1e-6);
}
END_TEST

/* The repulsion a exp(-gap / D) balances the route's 1. The walker then steps to and fro. */
START_TEST(a_walker_halts_where_the_repulsion_equals_the_drive)
{
    static const char *const scenes[] = {
        "time_limit: 9, walkers: [{start: [0, 0], goal: [9, 0]}, {start: [2.2, 0]}]",
        "time_limit: 9, domain: {box: [-1, -5, 2, 5]}, walkers: [{start: [0, 0], goal: [2, 0], "
        "arrival: 0.01}]"};
    const double gap[] = {0.15 * log(4), 0.05 * log(6)};
    const gw_result *result = run_cfsm(scenes[_i], "cfsm.dt=0.001;cfsm.repulsion=4;cfsm.decay=0.15;"
                                                   "cfsm.wall_repulsion=6;cfsm.wall_decay=0.05");
    ASSERT_NEAR(end_of(result, 1, 1), 1.8 - gap[_i], 1.3 * 0.001);
}
END_TEST

/* Of the neighbours ahead, only the one at (1, -0.3)
 * and the one at (1.2, 0.1) are within 0.4 m of the heading's line. */
START_TEST(the_first_step_follows_the_formula)
{
    static const double at[][2] = {{0.1, 0.7},  {-0.6, 0},  {1, -0.3},  {1.2, 0.1},
                                   {0.2, -0.8}, {0.7, 0.6}, {-0.5, 0.6}};
    char scene[1024] = "time_limit: 0.01, walkers: [{start: [0, 0], goal: [99, 0]}";
    double x = 1;
    double y = 0;
    for (size_t k = 0; k < GW_COUNT(at); k++) {
        const double distance = hypot(at[k][0], at[k][1]);
        x -= 8 * exp((0.4 - distance) / 0.1) * at[k][0] / distance;
        y -= 8 * exp((0.4 - distance) / 0.1) * at[k][1] / distance;
        gw_append(scene, sizeof scene, ", {start: [%g, %g]}", at[k][0], at[k][1]);
    }
    gw_append(scene, sizeof scene, "]");
    const gw_result *result = run_cfsm(scene, "");
    const double step = 0.01 * (hypot(1, 0.3) - 0.4);
    ASSERT_NEAR(end_of(result, 1, 1), step * x / hypot(x, y), 1e-12);
    ASSERT_NEAR(end_of(result, 1, 2), step * y / hypot(x, y), 1e-12);
}
END_TEST

static const char *const kernels[] = {"plain", "avx2", "widest"};

/* The kernels take the neighbours in blocks, and the one who is in the way comes in the first. The
 * others stand on a lattice to the left, and turn the walker a little. */
START_TEST(very_many_neighbours_follow_the_formula)
{
    setenv("GIVEWAY_KERNELS", kernels[_i], 1);
    char scene[16384] =
        "{model: cfsm, cfsm: {noise: 0, routing: straight, decay: 1, repulsion: 0.01,"
        " neighbour_distance: 20}, time_limit: 0.01,"
        " walkers: [{start: [0, 0], goal: [99, 0]}, {start: [1, -0.1]}";
    double x = 1 - 0.01 * exp(0.4 - hypot(1, 0.1)) / hypot(1, 0.1);
    double y = 0.01 * exp(0.4 - hypot(1, 0.1)) * 0.1 / hypot(1, 0.1);
    for (int i = -7; i <= 7; i++)
        for (int j = 2; j <= 16; j++) {
            const double distance = hypot(i, j) / 2;
            x -= 0.01 * exp(0.4 - distance) * i / hypot(i, j);
            y -= 0.01 * exp(0.4 - distance) * j / hypot(i, j);
            gw_append(scene, sizeof scene, ", {start: [%g, %g]}", i / 2.0, j / 2.0);
        }
    gw_append(scene, sizeof scene, "]}");
    const gw_result *result = run(scene, "");
    const double step = 0.01 * (hypot(1, 0.1) - 0.4);
    ASSERT_NEAR(end_of(result, 1, 1), step * x / hypot(x, y), 1e-12);
    ASSERT_NEAR(end_of(result, 1, 2), step * y / hypot(x, y), 1e-12);
}
END_TEST

START_TEST(nobody_is_seen_beyond_the_neighbour_distance)
{
    const gw_result *result =
        run_cfsm("time_limit: 0.01, walkers: [{start: [0, 0], goal: [99, 0], speed: 4},"
                 " {start: [3.1, 0]}]",
                 _i ? "cfsm.neighbour_distance=3.2" : "");
    ASSERT_NEAR(end_of(result, 1, 1), _i ? 0.027 : 0.04, 1e-12);
}
END_TEST

/* With steps of dt = 2.5 T, each of the two would walk 2.5 times the gap between them. */
START_TEST(a_long_step_is_split_so_that_nobody_collides)
{
    const gw_result *result = run_cfsm("time_limit: 4, walkers: [{start: [-1.1, 0], goal: [9, 0]},"
                                       " {start: [1, 0], goal: [-9, 0]}]",
                                       "cfsm.dt=0.5;cfsm.time_gap=0.2;cfsm.repulsion=0");
    ASSERT_NEAR(gw_result_number(result, "metrics.min_distance"), 0.4, 1e-9);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_gap_closes_geometrically, 0, 2);
    tcase_add_test(tests, a_file_keeps_its_time_gaps);
    tcase_add_loop_test(tests, a_walker_halts_where_the_repulsion_equals_the_drive, 0, 2);
    tcase_add_test(tests, the_first_step_follows_the_formula);
    ADD_LOOP(tests, very_many_neighbours_follow_the_formula, kernels);
    tcase_add_loop_test(tests, nobody_is_seen_beyond_the_neighbour_distance, 0, 2);
    tcase_add_test(tests, a_long_step_is_split_so_that_nobody_collides);
}
