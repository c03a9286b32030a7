#include "support.h"

#include "agents/anda/decision.h"
#include "studies/models.h"

/* Costs from an independent prototype: a walker at 1.4 m/s along x, with one other coming at it. */
START_TEST(costs_and_the_decision_are_the_known_ones)
{
    static const struct {
        gw_point other;
        double straight, aside;
    } known[] = {{{3, 0.1}, -0.71670, -0.72440}, {{0.7, 0.3}, 39.80364, 34.86715}};
    gw_anda_params params;
    gw_params_defaults(gw_model_anda.params, &params);
    static gw_sight sight;
    const gw_point other = known[_i / 2].other;
    sight = (gw_sight){.params = &params,
                       .radius = 0.225,
                       .inflation = 0.2,
                       .people = 1,
                       .close = 1,
                       .x = {-other.x, 1e6, 1e6, 1e6},
                       .y = {-other.y},
                       .vx = {-1.4},
                       .touch = {0.45, 1e-6, 1e-6, 1e-6}};
    const gw_prospect prospect = {.kernel =
                                      _i % 2 ? &gw_anda_cost_plain : GW_PICK_KERNEL(gw_anda_cost),
                                  .sight = &sight,
                                  .velocity = {1.4, 0},
                                  .heading = {1, 0},
                                  .speed = 1.4,
                                  .max_speed = 2.8};
    ASSERT_NEAR(gw_anda_cost(&prospect, (gw_point){1.4, 0}, INFINITY), known[_i / 2].straight,
                1e-5);
    ASSERT_NEAR(gw_anda_cost(&prospect, (gw_point){1.4, -0.2}, INFINITY), known[_i / 2].aside,
                1e-5);
    if (_i < 2)
        ASSERT_NEAR(gw_distance(gw_anda_decide(&prospect), (gw_point){1.339, -0.407}), 0, 0.005);
}
END_TEST

static const char *const obstacles[] = {"square-obstacle", "concave-obstacle"};

START_TEST(it_passes_the_obstacles_that_block_the_simple_social_force)
{
    const gw_result *result = run(obstacles[_i], "");
    ck_assert_str_eq(gw_result_text(result, "status"), "arrived");
    ASSERT_NEAR(gw_result_number(result, "walkers.1.deviation"), 1.5, 0.1);
    ck_assert_str_eq(gw_result_text(run(obstacles[_i], "model=sfm"), "status"), "stalled");
    ck_assert_str_eq(gw_result_text(run(obstacles[_i], "model=sfm;sfm.strength=2"), "status"),
                     "stalled");
}
END_TEST

START_TEST(it_walks_out_of_the_cup)
{
    ck_assert_str_eq(gw_result_text(run("concave-obstacle", "walkers.1.start=[0, 0]"), "status"),
                     "arrived");
}
END_TEST

START_TEST(at_a_run_it_avoids_where_the_simple_social_force_collides)
{
    ASSERT_NEAR(gw_result_number(run("corridor", "walkers.*.speed=3"), "metrics.contacts"), 0, 0);
    ASSERT_NEAR(
        gw_result_number(run("corridor", "walkers.*.speed=3;model=sfm"), "metrics.contacts"), 1, 0);
    ASSERT_NEAR(gw_result_number(run("corridor", "model=sfm"), "metrics.contacts"), 0, 0);
}
END_TEST

typedef struct meeting {
    double distance, deviation, onset, effort;
} meeting;

/* The means over ten seeds, in a corridor 1.75 m wide. */
static meeting meet(double speed, const char *setting)
{
    meeting mean = {0};
    for (int seed = 0; seed < 10; seed++) {
        char settings[512];
        gw_format(settings, sizeof settings, "seed=%d;walkers.*.speed=%g;%s", seed, speed, setting);
        const gw_result *result = run("corridor-centred", settings);
        ASSERT_NEAR(gw_result_number(result, "metrics.contacts"), 0, 0);
        mean.distance += gw_result_number(result, "metrics.min_distance") / 10;
        mean.deviation += gw_result_number(result, "metrics.max_deviation") / 10;
        mean.onset += gw_result_number(result, "metrics.swerve_distance") / 10;
        mean.effort += gw_result_number(result, "metrics.mean_acceleration_effort") / 10;
    }
    return mean;
}

START_TEST(faster_walkers_react_from_further_away)
{
    const meeting slow = meet(1, "");
    const meeting fast = meet(3, "");
    ASSERT_NEAR(slow.distance, 0.537, 0.003);
    ASSERT_NEAR(fast.distance, 0.540, 0.003);
    ASSERT_NEAR(slow.deviation, 0.32, 0.03);
    ck_assert_double_gt(fast.onset, slow.onset + 1.5);
}
END_TEST

START_TEST(rare_decisions_give_later_wider_and_sharper_swerves)
{
    const meeting alert = meet(2, "");
    const meeting distracted = meet(2, "anda.tau_psi=2");
    ck_assert_double_lt(distracted.onset, alert.onset - 0.5);
    ck_assert_double_gt(distracted.deviation, alert.deviation + 0.15);
    ck_assert_double_gt(distracted.effort, 2 * alert.effort);
}
END_TEST

START_TEST(a_sluggish_body_passes_closer)
{
    ASSERT_NEAR(meet(2, "anda.tau_mech=1").distance, 0.531, 0.01);
    ASSERT_NEAR(meet(2, "anda.tau_mech=2").distance, 0.482, 0.02);
}
END_TEST

/* Two blind walkers meet at 1 m/s each. The spring k (x - touch) on both stops them within
 * 2 v / sqrt(2 k), and sends them back. */
START_TEST(bodies_bounce_as_springs)
{
    const gw_result *result =
        run("{model: anda, time_limit: 0.1, frame_interval: 0.01, anda: {max_neighbours: 0, "
            "tau_mech: 100, dt: 0.0002, contact_dt: 1e-5},"
            " walkers: [{start: [-0.25, 0], velocity: [1, 0], goal: [9, 0], speed: 1}, {start: "
            "[0.25, 0], velocity: [-1, 0], goal: [-9, 0], speed: 1}]}",
            _i ? "anda.dt=null;anda.contact_dt=null" : "");
    ASSERT_NEAR(cell(result, "trajectories", "vx", 20), -1, 0.01);
    if (!_i)
        ASSERT_NEAR(gw_result_number(result, "metrics.min_distance"), 0.4 - 2 / sqrt(2e6), 2e-5);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, costs_and_the_decision_are_the_known_ones, 0, 4);
    ADD_LOOP(tests, it_passes_the_obstacles_that_block_the_simple_social_force, obstacles);
    tcase_add_test(tests, it_walks_out_of_the_cup);
    tcase_add_test(tests, at_a_run_it_avoids_where_the_simple_social_force_collides);
    tcase_add_test(tests, faster_walkers_react_from_further_away);
    tcase_add_test(tests, rare_decisions_give_later_wider_and_sharper_swerves);
    tcase_add_test(tests, a_sluggish_body_passes_closer);
    tcase_add_loop_test(tests, bodies_bounce_as_springs, 0, 2);
}
