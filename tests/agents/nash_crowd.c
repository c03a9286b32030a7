/* The crowd of game players against closed forms, its own stated cost, and its symmetries. How
 * well it matches people is tested in studies/verify.c. */
#include "support.h"

#include "agents/nash_crowd/params.h"
#include "io/document.h"
#include "studies/models.h"
#include "studies/verification/test_run.h"

static const gw_result *run_game(const char *scene, const char *settings)
{
    char text[8192];
    gw_format(text, sizeof text, "{model: nash-crowd, %s}", scene);
    return run(text, settings);
}

static gw_point end_of(const gw_result *result, int walker)
{
    char x[64];
    char y[64];
    gw_format(x, sizeof x, "walkers.%d.end.1", walker);
    gw_format(y, sizeof y, "walkers.%d.end.2", walker);
    return (gw_point){gw_result_number(result, x), gw_result_number(result, y)};
}

/* The minimum of the integral of (v - w)^2 + tau^2 v'^2 over a time T sets off with the
 * acceleration (w - v) tanh(T / tau) / tau. So the walker falls behind by (w - v) tau / tanh. */
START_TEST(a_lone_walker_relaxes_as_the_h1_norm_says)
{
    const gw_result *result = run_game(
        "nash-crowd: {interval: 0.05, dt: 0.002, tau_along: 0.5, tau_across: 0.3, damping: 1,"
        " tau_cruise: 0, turn_band: 100},"
        " time_limit: 10, walkers: [{start: [0, 0], speed: 1.2, goal: {box: [99, -99, 100, 99]}}]",
        _i ? "walkers.1.velocity=[1.2, 0.05]" : "");
    const double behind = _i ? end_of(result, 1).y : 1.2 * 10 - end_of(result, 1).x;
    const double expected = _i ? 0.05 * 0.3 / tanh(0.4 / 0.3) : 1.2 * 0.5 / tanh(0.4 / 0.5);
    ASSERT_NEAR(behind, expected, 0.01 * expected);
}
END_TEST

START_TEST(a_file_keeps_its_time_gaps)
{
    const gw_result *result = run_game(
        "nash-crowd: {rho: 0, alignment: 0, slowing: 0, recovery: 1000, noise: 0, headway: 0.3,"
        " time_gap: 1, following: 0.4}, time_limit: 60, walkers: [{start: [0, 0], goal: [999, 0],"
        " speed: 0.6}, {start: [-2, 0], goal: [999, 0]},"
        " {start: [-4, 0], goal: [999, 0], time_gap: 2, radius: 0.4}]",
        "");
    ASSERT_NEAR(end_of(result, 1).x - end_of(result, 2).x, 0.3 + 0.6, 2e-3);
    ASSERT_NEAR(end_of(result, 2).x - end_of(result, 3).x, 0.3 * 1.5 + 1.2, 3e-3);
}
END_TEST

/* A pair at the moment of a step, in double precision. */
typedef struct pair {
    gw_point position[2], velocity[2], plan[2][GW_INTERVALS];
} pair;

static const gw_point headings[] = {{1, 0}, {0, 1}};
static const double interval = 0.3;

static gw_point planned_position(const pair *at, int who, const gw_point *plan, int k)
{
    gw_point position = gw_add(at->position[who], gw_times(interval / 2, plan[k]));
    for (int j = 0; j < k; j++)
        position = gw_add(position, gw_times(interval, plan[j]));
    return position;
}

/* The cost of docs/nash-crowd.md for the section below. The relative velocity is that of `at`. */
static double cost_of(const pair *at, int who, const gw_point *plan)
{
    const gw_point e = headings[who];
    const double cosine = gw_dot(e, gw_unit(gw_add(at->velocity[who], gw_times(0.3, e))));
    const double tau_across = 0.4 + (0.7 - 0.4) / (1 + 2 * (1 - cosine) / (0.2 * 0.2));
    const double tau_along = 0.4 + 0.3 / (1 + pow((1.3 - gw_dot(at->velocity[who], e)) / 0.1, 2));
    double sum = 0;
    for (int k = 0; k < GW_INTERVALS; k++) {
        const double t = (k + 0.5) * interval;
        const double span = k ? interval : interval / 2;
        const gw_point off = gw_sub(plan[k], gw_times(1.3, headings[who]));
        const gw_point rate =
            gw_times(1 / span, gw_sub(plan[k], k ? plan[k - 1] : at->velocity[who]));
        sum += interval / 2 * (pow(gw_dot(off, e), 2) + 0.5 * pow(gw_cross(off, e), 2));
        sum += span / 2 *
               (pow(tau_along * gw_dot(rate, e), 2) + 0.5 * pow(tau_across * gw_cross(rate, e), 2));
        const gw_point r = gw_sub(planned_position(at, who, plan, k),
                                  planned_position(at, !who, at->plan[!who], k));
        const gw_point u = gw_sub(at->plan[who][k], at->plan[!who][k]);
        const double blur = interval * interval / 12;
        const double xx = 0.25 * 0.25 + 0.3 * 0.3 * t + blur * u.x * u.x;
        const double yy = 0.25 * 0.25 + 0.3 * 0.3 * t + blur * u.y * u.y;
        const double xy = blur * u.x * u.y;
        const double determinant = xx * yy - xy * xy;
        const double form = (yy * r.x * r.x - 2 * xy * r.x * r.y + xx * r.y * r.y) / determinant;
        sum += interval * exp(-t / 3) * 0.2 * (0.4 + gw_length(u)) * exp(-form / 2) /
               sqrt(determinant);
    }
    return sum;
}

static gw_status watch_first_step(gw_test_run *run, void *figures, gw_error *err)
{
    pair *at = figures;
    for (size_t who = 0; who < 2; who++) {
        at->position[who] = gw_test_run_agent(run, who)->position;
        at->velocity[who] = gw_test_run_agent(run, who)->velocity;
    }
    GW_TRY(gw_engine_step(run->engine, err));
    for (size_t who = 0; who < 2; who++) {
        const gw_nash_state *state = gw_nash_state_of(run->crowd, gw_test_run_agent(run, who));
        for (int k = 0; k < GW_INTERVALS; k++)
            at->plan[who][k] = (gw_point){state->response.x[k], state->response.y[k]};
    }
    return GW_OK;
}

START_TEST(many_rounds_reach_a_nash_equilibrium_of_the_stated_cost)
{
    gw_error err;
    gw_arena arena = {0};
    const gw_node *section = NULL;
    if (_i)
        setenv("GIVEWAY_KERNELS", "plain", 1);
    ASSERT_OK(gw_document_parse(
        &arena,
        "{interval: 0.3, rounds: 300, tau_along: 0.4, tau_across: 0.7, across: 0.5, rho: 0.2,"
        " tau_cruise: 0.3, cruise_band: 0.1, turn_band: 0.2,"
        " rest_speed: 0.4, spread: 0.25, sigma: 0.3, foresight: 3, behind: 1, lone_rho: 0,"
        " lone_spread: 0, keep_right: 0, alignment: 0, slowing: 0, time_gap: 0.01, following: 0, "
        "noise: 0}",
        "section", &section, &err));
    const gw_test_setup setup = {
        .models = gw_models, .model = &gw_model_nash_crowd, .section = section};
    pair at;
    ASSERT_OK(gw_test_run_observe(
        &setup,
        "walkers:\n- {start: [-1.9, 0], velocity: [1.1, 0.1], speed: 1.3, goal: {box: [99, -99, "
        "100, 99]}}\n"
        "- {start: [0, -2.2], velocity: [0, 1.3], speed: 1.3, goal: {box: [-99, 99, 99, 100]}}\n",
        watch_first_step, &at, &err));
    for (int who = 0; who < 2; who++) {
        ck_assert(gw_distance(at.plan[who][2], gw_times(1.3, headings[who])) >
                  0.1); /* it gives way */
        for (int k = 0; k < 2 * GW_INTERVALS; k++) {
            const gw_point nudge = gw_times(1e-4, headings[k % 2]);
            gw_point up[GW_INTERVALS];
            gw_point down[GW_INTERVALS];
            memcpy(up, at.plan[who], sizeof up);
            memcpy(down, at.plan[who], sizeof down);
            up[k / 2] = gw_add(up[k / 2], nudge);
            down[k / 2] = gw_sub(down[k / 2], nudge);
            ASSERT_NEAR((cost_of(&at, who, up) - cost_of(&at, who, down)) / 2e-4, 0, 1e-5);
            ck_assert(cost_of(&at, who, up) + cost_of(&at, who, down) >
                      2 * cost_of(&at, who, at.plan[who]));
        }
    }
    gw_arena_free(&arena);
}
END_TEST

START_TEST(the_reported_gap_falls_with_more_rounds)
{
    const gw_result *usual = run("circle-swap", "model=nash-crowd");
    const gw_result *longer = run("circle-swap", "model=nash-crowd;nash-crowd.rounds=30");
    const double gap = gw_result_number(usual, "equilibrium.gap_95");
    ck_assert(gw_result_number(usual, "equilibrium.samples") >= 20);
    ck_assert(gw_result_number(usual, "equilibrium.median_gap") <= gap);
    ck_assert(gap <= gw_result_number(usual, "equilibrium.max_gap"));
    ck_assert(gap > 0.005);
    ck_assert(gw_result_number(longer, "equilibrium.gap_95") < gap / 5);
}
END_TEST

/* All press towards one point, and pay nothing for collisions. */
START_TEST(no_crush_squeezes_bodies_beyond_the_limit)
{
    const gw_result *result = run_game(
        "nash-crowd: {rho: 0, headway: 0, time_gap: 0.01, at_goal: stay, arrival: 0.01}, "
        "time_limit: 10,"
        " domain: {box: [0, 0, 8, 8]},"
        " walkers: [{count: 120, area: [0, 0, 8, 8], goal: [0.5, 0.5], speed: {min: 1, max: 3}}]",
        _i ? "nash-crowd.squeeze=0" : "nash-crowd.squeeze=0.1");
    const double least = _i ? 0.4 : 0.36;
    ck_assert(gw_result_number(result, "metrics.min_distance") > least - 1e-6);
    ck_assert(gw_result_number(result, "metrics.min_distance") < least + 1e-3);
    for (int walker = 1; walker <= 120; walker++)
        ck_assert(fmin(end_of(result, walker).x, end_of(result, walker).y) > 0.2 - 1e-6);
}
END_TEST

/* One large body, even far away, makes everyone search so widely that the whole crush is found. */
START_TEST(bodies_stay_apart_if_very_many_are_within_reach)
{
    const gw_result *result =
        run_game("nash-crowd: {rho: 0, headway: 0, time_gap: 0.01, at_goal: stay, arrival: 0.01}, "
                 "time_limit: 5, walkers: [{count: 120, area: [0, 0, 8, 8], goal: [4, 4]},"
                 " {start: [50, 50], radius: 2}]",
                 _i ? "nash-crowd.dt=1;nash-crowd.interval=1;walkers.1.speed=3" : "");
    ck_assert_double_gt(gw_result_number(result, "metrics.min_distance"), 0.92 * 0.4 - 1e-6);
}
END_TEST

/* A pair, one beside each wall, a row from a wall, an arc, and a gap that is just too narrow. */
static const struct {
    double y;
    size_t count;
    gw_point standing[5];
} blockades[] = {{2.5, 2, {{5, 2.1}, {5, 2.9}}},
                 {0.5, 1, {{5, 0.7}}},
                 {4.5, 1, {{5, 4.3}}},
                 {1.5, 5, {{5, 0.4}, {5, 1.1}, {5, 1.8}, {5, 2.5}, {5, 3.2}}},
                 {2.5, 5, {{4.4, 1.4}, {4.8, 1.95}, {5, 2.55}, {4.8, 3.15}, {4.4, 3.7}}},
                 {2.5, 2, {{5, 1.95}, {5, 3.05}}}};

START_TEST(a_walker_finds_its_way_round_people_who_stand)
{
    for (int quick = 0; quick < 2; quick++) {
        const double speed = quick ? 1.6 : 0.4;
        char scene[1024];
        gw_format(scene, sizeof scene,
                  "domain: {box: [0, 0, 10, 5]}, walkers: [{start: [1, %g], goal: [9, %g], speed: "
                  "%g, radius: 0.3}",
                  blockades[_i].y, blockades[_i].y, speed);
        for (size_t k = 0; k < blockades[_i].count; k++)
            gw_append(scene, sizeof scene, ", {start: [%g, %g], radius: 0.3}",
                      blockades[_i].standing[k].x, blockades[_i].standing[k].y);
        gw_append(scene, sizeof scene, "]");
        const gw_result *result = run_game(scene, "");
        ck_assert(gw_result_number(result, "walkers.1.travel_time") < 2 * 8 / speed);
        ck_assert(gw_result_number(result, "metrics.min_distance") > 0.6 - 1e-6);
    }
}
END_TEST

START_TEST(a_walker_is_not_trapped_by_people_who_stand)
{
    static const char *const scenes[] = {
        /* The gap to the wall is 5 cm too narrow. */
        "domain: {box: [0, 0, 12, 6]}, walkers: [{start: [1, 0.4], goal: [11, 0.4]},"
        " {start: [6, 0.55]}]",
        /* A half circle that opens towards the walker. */
        "walkers: [{start: [0, 0], goal: [10, 0]}, {start: [6, 0]}, {start: [5.9, 0.6]},"
        " {start: [5.9, -0.6]}, {start: [5.5, 1.1]}, {start: [5.5, -1.1]}, {start: [4.9, 1.4]},"
        " {start: [4.9, -1.4]}]"};
    ck_assert(gw_result_number(run_game(scenes[_i], ""), "walkers.1.travel_time") < 1.5 * 10 / 1.3);
}
END_TEST

START_TEST(two_who_meet_keep_to_the_side_that_is_set)
{
    const gw_result *result = run_game(
        "time_limit: 4, walkers: [{start: [-5, 0], goal: [5, 0]}, {start: [5, 0], goal: [-5, 0]}]",
        _i ? "nash-crowd.keep_right=-0.05" : "");
    const double right = _i ? -1 : 1;
    ck_assert(right * end_of(result, 1).y < -0.2);
    ck_assert(right * end_of(result, 2).y > 0.2);
}
END_TEST

/* Two who pass each other along a wall. It is drawn with so many edges, and the whole is turned and
 * shifted. Returns the first one's end in the coordinates of the wall. */
static gw_point end_beside_wall(int edges, double angle, gw_point origin)
{
    const gw_point e = {cos(angle), sin(angle)};
    const gw_point given[] = {{20, 5}, {0, 5}, {4, 0.3}, {19, 0.3}, {10, 0.6}, {1, 0.6}};
    const size_t points = GW_COUNT(given);
    char text[GW_COUNT(given) + 41][64];
    for (size_t k = 0; k < GW_COUNT(given) + (size_t)edges + 1; k++) {
        const gw_point at =
            k < GW_COUNT(given) ? given[k] : (gw_point){20.0 * (double)(k - points) / edges, 0};
        const gw_point turned =
            gw_add(origin, gw_add(gw_times(at.x, e), gw_times(at.y, gw_left_of(e))));
        gw_format(text[k], sizeof text[k],
                  k == 0 || k == 1 || k >= GW_COUNT(given) ? "%.17g %.17g" : "[%.17g, %.17g]",
                  turned.x, turned.y);
    }
    char scene[4096];
    gw_format(scene, sizeof scene,
              "nash-crowd: {routing: straight, noise: 0}, time_limit: 3, walkers: [{start: %s, "
              "goal: %s}, "
              "{start: %s, goal: %s}], domain: {wkt: 'POLYGON ((%s, %s",
              text[2], text[3], text[4], text[5], text[0], text[1]);
    for (size_t k = 0; k <= (size_t)edges; k++)
        gw_append(scene, sizeof scene, ", %s", text[GW_COUNT(given) + k]);
    gw_append(scene, sizeof scene, ", %s))'}", text[0]);
    const gw_point end = gw_sub(end_of(run_game(scene, ""), 1), origin);
    return (gw_point){gw_dot(e, end), gw_cross(e, end)};
}

START_TEST(a_wall_acts_alike_however_it_is_drawn)
{
    const gw_point plain = end_beside_wall(1, 0, (gw_point){0, 0});
    ck_assert(plain.y > 0.2 && plain.y < 0.45);
    ASSERT_NEAR(gw_distance(end_beside_wall(40, 0, (gw_point){0, 0}), plain), 0, 1e-4);
    ASSERT_NEAR(gw_distance(end_beside_wall(7, 2, (gw_point){4e5, 5.6e6}), plain), 0, 1e-3);
}
END_TEST

START_TEST(nobody_is_seen_through_a_wall)
{
    const char *scene =
        "time_limit: 5, nash-crowd: {noise: 0}, domain: {box: [0, -3, 12, 3], obstacles: "
        "[[[1, -0.01], [11, -0.01], [11, 0.01], [1, 0.01]]]}, walkers: [{start: [2, 0.3], "
        "goal: [10, 0.3]}, {start: [10, -0.3], goal: [2, -0.3]}]";
    const gw_point met = end_of(run_game(scene, ""), 1);
    const gw_point alone =
        end_of(run_game(scene, "walkers.2.delay=99;walkers.2.start=[11.5, -2.5]"), 1);
    ASSERT_NEAR(gw_distance(met, alone), 0, 1e-12);
}
END_TEST

START_TEST(a_step_longer_than_an_interval_is_refused)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_REFUSED(
        try_run(
            "model: nash-crowd\nwalkers: [{start: [0, 0], goal: [5, 0]}]\nnash-crowd:\n  dt: 0.5\n",
            "", NULL, &result, &err),
        "longer than interval");
    ck_assert_int_eq(err.line, 4);
}
END_TEST

/* Two blocks run into each other. The time is too short for rounding errors to grow. */
START_TEST(the_vector_kernels_agree_with_the_plain_ones)
{
    const char *scene =
        "{model: nash-crowd, time_limit: 0.3, domain: {box: [0, 0, 12, 4]}, walkers: ["
        "{count: 35, area: [1, 0.3, 4.5, 3.7], radius: 0.2, goal: [11, 2], velocity: [1.5, 0]},"
        "{count: 21, area: [4.9, 0.3, 7, 3.7], radius: 0.22, goal: [0.5, 2], velocity: [-3, 0]},"
        "{start: [8, 2], goal: [0.5, 2], reactive: false}]}";
    setenv("GIVEWAY_KERNELS", "plain", 1);
    const gw_table *plain = gw_result_table(run(scene, ""), "trajectories");
    setenv("GIVEWAY_KERNELS", _i ? "avx2" : "widest", 1);
    const gw_result *result = run(scene, "");
    const gw_table *fast = gw_result_table(result, "trajectories");
    ck_assert_uint_eq(gw_table_rows(fast), gw_table_rows(plain));
    for (size_t row = 0; row < gw_table_rows(plain); row++) {
        ASSERT_NEAR(gw_table_column(fast, "vx")[row], gw_table_column(plain, "vx")[row], 1e-4);
        ASSERT_NEAR(gw_table_column(fast, "vy")[row], gw_table_column(plain, "vy")[row], 1e-4);
    }
}
END_TEST

/* A room that is symmetric about y = 0, with a door of 0.6 m in a wall of 0.4 m. */
#define NARROW_DOOR                                                                              \
    "domain: {box: [-3, -4, 8, 4], obstacles: [[[-0.4, -4], [0, -4], [0, -0.3], [-0.4, -0.3]], " \
    "[[-0.4, 4], [0, 4], [0, 0.3], [-0.4, 0.3]]]}, exits: {door: [[0, -0.3], [0, 0.3]]}, "

START_TEST(a_queue_stays_in_front_of_its_door)
{
    enum { WALKERS = 80, SEEDS = 8 };
    double sum = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
        char settings[64];
        gw_format(settings, sizeof settings, "seed=%d;nash-crowd.keep_right=0", seed);
        const gw_result *result = run_game(
            NARROW_DOOR "time_limit: 30, walkers: [{count: 80, area: [0, -4, 8, 4], goal: door}]",
            settings);
        for (int walker = 1; walker <= WALKERS; walker++)
            sum += end_of(result, walker).y;
    }
    ASSERT_NEAR(sum / (WALKERS * SEEDS), 0, 0.5); /* m; three standard errors */
}
END_TEST

/* The first walker touches a post and the second walker, who waits for it to go. */
START_TEST(nobody_stays_wedged_between_a_post_and_the_queue)
{
    const gw_result *result =
        run_game(NARROW_DOOR "time_limit: 15, walkers: [{start: [0.069, 0.1123], goal: door, "
                             "speed: 1.6, velocity: [-1, 0]}, "
                             "{start: [0.198, -0.269], goal: door, velocity: [-0.5, 0.5]}, {start: "
                             "[0.432, 0.056], goal: door}, "
                             "{start: [0.206, 0.454], goal: door}]",
                 "");
    ck_assert_str_eq(gw_result_text(result, "status"), "arrived");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_queue_stays_in_front_of_its_door);
    tcase_add_test(tests, nobody_stays_wedged_between_a_post_and_the_queue);
    tcase_add_loop_test(tests, a_lone_walker_relaxes_as_the_h1_norm_says, 0, 2);
    tcase_add_test(tests, a_file_keeps_its_time_gaps);
    tcase_add_loop_test(tests, many_rounds_reach_a_nash_equilibrium_of_the_stated_cost, 0, 2);
    tcase_add_test(tests, the_reported_gap_falls_with_more_rounds);
    tcase_add_loop_test(tests, no_crush_squeezes_bodies_beyond_the_limit, 0, 2);
    tcase_add_loop_test(tests, bodies_stay_apart_if_very_many_are_within_reach, 0, 2);
    ADD_LOOP(tests, a_walker_finds_its_way_round_people_who_stand, blockades);
    tcase_add_loop_test(tests, a_walker_is_not_trapped_by_people_who_stand, 0, 2);
    tcase_add_loop_test(tests, two_who_meet_keep_to_the_side_that_is_set, 0, 2);
    tcase_add_test(tests, a_wall_acts_alike_however_it_is_drawn);
    tcase_add_test(tests, nobody_is_seen_through_a_wall);
    tcase_add_test(tests, a_step_longer_than_an_interval_is_refused);
    tcase_add_loop_test(tests, the_vector_kernels_agree_with_the_plain_ones, 0, 2);
}
