/* The model mean-field: free walks, queues, the choice of an exit, and sources. */
#include "support.h"

#define MODEL "model: mean-field\n"
#define ALONE                                                                                     \
    MODEL "domain: {box: [0, 0, 12, 2]}\nwalkers: [{start: [1, 1], goal: {box: [11, 0, 12, 2]}, " \
          "speed: 1.25}]"

/* The left end is nearer to all. */
#define CORRIDOR                                                                   \
    MODEL "mean-field: {cell_size: 0.4}\ndomain: {box: [0, 0, 12, 2]}\n"           \
          "exits: {west: [[0, 0], [0, 2]], east: [[12, 0], [12, 2]]}\n"            \
          "walkers: [{count: 30, area: [1, 0, 5.5, 2], radius: 0.15, speed: 1.3, " \
          "goal: [west, east]}]"
#define UNHINDERED "mean-field.congestion_density=1e6;mean-field.crowding=0"

/* Without the others, the cost (|v|^2 + s^2) / 2 is least at the speed s. */
START_TEST(a_walker_alone_keeps_its_speed)
{
    const gw_result *result = run(ALONE, UNHINDERED ";mean-field.sigma=0.01");
    ck_assert_str_eq(gw_result_text(result, "status"), "arrived");
    ASSERT_NEAR(cell(result, "walkers", "travel_time", 0), 10 / 1.25, 0.1);
    ASSERT_NEAR(gw_result_number(result, "mean_field.travel_time"), 10 / 1.25, 0.25);
    ASSERT_NEAR(cell(result, "trajectories", "vx", 40), 1.25, 0.02);
}
END_TEST

START_TEST(a_queue_sends_some_to_the_far_exit)
{
    const gw_result *crowded = run(CORRIDOR, "");
    const gw_result *empty = run(CORRIDOR, UNHINDERED);
    ck_assert_str_eq(gw_result_text(crowded, "status"), "arrived");
    ck_assert_double_eq(gw_result_number(empty, "exits.2.count"), 0);
    ck_assert_double_ge(gw_result_number(crowded, "exits.2.count"), 5);
    const double of_density = gw_result_number(crowded, "mean_field.travel_time");
    ck_assert_double_gt(of_density, 1.5 * gw_result_number(empty, "mean_field.travel_time"));
    double of_samples = 0;
    for (size_t row = 0; row < 30; row++)
        of_samples += cell(crowded, "walkers", "travel_time", row) / 30;
    ASSERT_NEAR(of_samples / of_density, 1, 0.15);
}
END_TEST

static double people_at(const gw_result *result, size_t population, size_t frame, double area)
{
    size_t shape[4];
    const double *density = gw_result_array(result, "crowd_density", shape);
    const size_t size = shape[2] * shape[3];
    double sum = 0;
    for (size_t k = 0; k < size; k++)
        sum += density[(population * shape[1] + frame) * size + k];
    return sum * area / (double)size;
}

/* In 4 s nobody gets near a goal. */
START_TEST(each_goal_has_a_density_that_counts_its_walkers)
{
    const gw_result *result =
        run(MODEL
            "mean-field: {cell_size: 0.5}\ntime_limit: 4\ndomain: {box: [0, 0, 30, 3]}\nwalkers:\n"
            "- {count: 3, rate: 1, area: [1, 0, 2, 3], goal: [29, 1], speed: 1}\n"
            "- {count: 2, area: [27, 0, 29, 3], goal: [1, 1], speed: 1}\n"
            "- {start: [25, 1], goal: [1, 1], speed: 1}\n"
            "- {start: [15, 1], goal: [15, 2], speed: 1, delay: 9}\n"
            "- {start: [10, 1]}\n",
            "");
    ck_assert_str_eq(gw_result_text(result, "status"), "time-limit");
    ck_assert_double_eq(gw_result_number(result, "mean_field.populations"), 3);
    ck_assert_double_le(people_at(result, 0, 0, 90), 1 + 1e-9);
    ASSERT_NEAR(people_at(result, 0, 10, 90), 3, 1e-3);
    ASSERT_NEAR(people_at(result, 1, 0, 90), 3, 1e-9);
    ASSERT_NEAR(people_at(result, 2, 10, 90), 0, 1e-9);
}
END_TEST

START_TEST(those_who_stand_are_in_the_way)
{
    const gw_result *hindered =
        run(ALONE, "walkers=[{start: [1, 1], goal: {box: [11, 0, 12, 2]}, speed: 1.25}, "
                   "{count: 12, area: [5, 0, 8, 2], radius: 0.15}]");
    ck_assert_double_gt(gw_result_number(hindered, "mean_field.travel_time"),
                        gw_result_number(run(ALONE, ""), "mean_field.travel_time") + 1);
}
END_TEST

START_TEST(what_it_cannot_do_is_said)
{
    const gw_result *unfinished = run(CORRIDOR, "mean-field.max_iterations=1");
    ck_assert_str_eq(gw_result_text(unfinished, "status"), "not-converged");
    ck_assert(warns(unfinished, "no equilibrium was found"));
    const gw_result *heedless = run(ALONE, "walkers.1.reactive=false;walkers.1.velocity=[1, 0]");
    ck_assert(warns(heedless, "'reactive'") && warns(heedless, "'velocity'"));
    ck_assert(warns(run(ALONE, "time_limit=3"), "travel_time is too short; raise time_limit"));
    ck_assert(!warns(run(ALONE, ""), "too short"));
    gw_result *result = NULL;
    gw_error err;
    ASSERT_REFUSED(try_run("circle-swap", "model=mean-field", NULL, &result, &err), "nash-crowd");
    ASSERT_REFUSED(try_run(ALONE, "walkers=[{start: [1, 1]}];horizon=3", NULL, &result, &err),
                   "nobody walks");
    ck_assert_int_eq(shell("giveway run doorway --model mean-field --equilibria --no-plot"), 0);
    ASSERT_CONTAINS(read_file("err.txt"), "finds one equilibrium");
    ck_assert_int_ne(shell("giveway converge head-on --set model=mean-field --levels 10"), 0);
    ASSERT_CONTAINS(read_file("err.txt"), "take fewer levels");
}
END_TEST

/* Walks of 10 m at 0.8 and at 1.6 m/s. Their mean speed would give 8.3 s. */
START_TEST(the_travel_time_counts_each_walker_s_own_speed)
{
    const gw_result *result = run(
        ALONE, UNHINDERED ";walkers=[{start: [1, 0.5], goal: {box: [11, 0, 12, 2]}, speed: 0.8},"
                          " {start: [1, 1.5], goal: {box: [11, 0, 12, 2]}, speed: 1.6}]");
    ASSERT_NEAR(gw_result_number(result, "mean_field.travel_time"), (10 / 0.8 + 10 / 1.6) / 2,
                0.25);
}
END_TEST

START_TEST(a_door_that_the_cells_do_not_resolve_is_named)
{
#define DOOR "domain.obstacles=[[[5, -1], [6, -1], [6, 1.4], [5, 1.4]]]"
    ck_assert(warns(run(ALONE, DOOR ";mean-field.cell_size=0.5"), "set cell_size to 0.3 or less"));
    ck_assert(!warns(run(ALONE, DOOR ";mean-field.cell_size=0.3"), "cell_size"));
}
END_TEST

/* The free walk takes 8 s. The scheme is upwind here, so the order is 1. */
START_TEST(the_travel_time_converges_to_that_of_the_free_walk)
{
    write_file("alone.yaml", ALONE "\nmean-field: {congestion_density: 1e6, crowding: 0}");
    gw_error err;
    gw_scenario *scenario = NULL;
    gw_game *game = NULL;
    gw_result *result = NULL;
    ASSERT_OK(gw_scenario_load("alone.yaml", &scenario, &err));
    ASSERT_OK(gw_game_create(scenario, NULL, &game, &err));
    ASSERT_OK(gw_game_converge(game, NULL, NULL, &result, &err));
    keep_result(result);
    gw_view strategy;
    ASSERT_REFUSED(gw_game_first_guess(game, &strategy, &err), "no strategies");
    ASSERT_REFUSED(gw_game_best_response(game, 0, 1, &(double){0}, &err), "no strategies");
    gw_game_destroy(game);
    gw_scenario_destroy(scenario);
    ASSERT_NEAR(cell(result, "convergence", "travel_time", 2), 8,
                2.5 * cell(result, "convergence", "travel_time_error", 2));
    ck_assert_double_lt(cell(result, "convergence", "travel_time_error", 2), 0.1);
    ck_assert_double_gt(cell(result, "convergence", "order_l1", 2), 0);
    ASSERT_NEAR(cell(result, "convergence", "mass_drift", 2), 0, 1e-12);
    ck_assert_int_eq(shell("giveway converge alone.yaml --levels 1 --refine time"), 0);
    ASSERT_CONTAINS(read_file("out.txt"), "48x8");
    ASSERT_CONTAINS(read_file("out.txt"), "travel time");
}
END_TEST

/* Without the warning, the table would show a travel time that converges to the time limit. */
START_TEST(a_study_warns_if_the_time_limit_cuts_the_walk_short)
{
    write_file("alone.yaml", ALONE);
    ck_assert_int_eq(shell("giveway converge alone.yaml --levels 1 --no-plot"), 0);
    ck_assert_ptr_null(strstr(read_file("err.txt"), "still on its way"));
    ck_assert_int_eq(shell("giveway converge alone.yaml --levels 1 --no-plot --set time_limit=2"),
                     0);
    ASSERT_CONTAINS(read_file("err.txt"), "still on its way");
    ASSERT_CONTAINS(read_file("err.txt"), "raise time_limit");
}
END_TEST

START_TEST(compare_sets_it_beside_a_crowd_model)
{
    write_file("corridor.yaml", CORRIDOR);
    ck_assert_int_eq(
        shell("giveway compare corridor.yaml --models mean-field,nash-crowd --no-plot"), 0);
    ASSERT_CONTAINS(read_file("out.txt"), "mean-field");
    ASSERT_CONTAINS(read_file("out.txt"), "nash-crowd");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_walker_alone_keeps_its_speed);
    tcase_add_test(tests, a_queue_sends_some_to_the_far_exit);
    tcase_add_test(tests, each_goal_has_a_density_that_counts_its_walkers);
    tcase_add_test(tests, those_who_stand_are_in_the_way);
    tcase_add_test(tests, what_it_cannot_do_is_said);
    tcase_add_test(tests, the_travel_time_counts_each_walker_s_own_speed);
    tcase_add_test(tests, a_door_that_the_cells_do_not_resolve_is_named);
    tcase_add_test(tests, the_travel_time_converges_to_that_of_the_free_walk);
    tcase_add_test(tests, a_study_warns_if_the_time_limit_cuts_the_walk_short);
    tcase_add_test(tests, compare_sets_it_beside_a_crowd_model);
}
