/* The calls that a binding to another language needs: copies, listings, and a run's tracks. */
#include "support.h"

static const char room[] = "{model: straight-to-goal, domain: {box: [0, 0, 6, 2]}, "
                           "frame_interval: 0.5, walkers: [{start: [1, 1], goal: [5, 1]}]}";

static void assert_document(const gw_scenario *scenario, const char *expected)
{
    char *json = gw_scenario_json(scenario);
    ck_assert_str_eq(json, expected);
    free(json);
}

START_TEST(a_copy_of_a_scenario_changes_alone_and_outlives_it)
{
    gw_error err;
    gw_scenario *scenario = NULL;
    gw_scenario *copy = NULL;
    ASSERT_OK(gw_scenario_parse("{seed: 1, model: sfm}", "a.yaml", &scenario, &err));
    ASSERT_OK(gw_scenario_copy(scenario, &copy, &err));
    ASSERT_OK(gw_scenario_set(copy, "seed", "2", &err));
    ASSERT_OK(gw_scenario_set(scenario, "model", "orca", &err));
    assert_document(scenario, "{\"seed\": 1.0, \"model\": \"orca\"}");
    gw_scenario_destroy(scenario);
    assert_document(copy, "{\"seed\": 2.0, \"model\": \"sfm\"}");
    ck_assert_str_eq(gw_scenario_name(copy), "a");
    gw_scenario_destroy(copy);
}
END_TEST

START_TEST(exits_that_are_named_by_numbers_survive_json)
{
    gw_error err;
    gw_scenario *scenario = NULL;
    ASSERT_OK(gw_scenario_parse("{exits: {1: a, 2: b}, walkers: [{goal: [1, 2]}, {goal: 2}, "
                                "{goal: [1, 5]}]}",
                                "a.yaml", &scenario, &err));
    assert_document(scenario, "{\"exits\": {\"1\": \"a\", \"2\": \"b\"}, \"walkers\": [{\"goal\": "
                              "[\"1\", \"2\"]}, {\"goal\": \"2\"}, {\"goal\": [1.0, 5.0]}]}");
    gw_scenario_destroy(scenario);
}
END_TEST

START_TEST(a_copy_of_a_problem_keeps_its_coefficients)
{
    gw_error err;
    gw_problem *problem = NULL;
    gw_problem *copy = NULL;
    ASSERT_OK(
        gw_problem_parse("{box: [0, 1], horizon: 1, diffusion: 1, cells: 8}", "a", &problem, &err));
    ASSERT_OK(gw_problem_set_coefficient(problem, "initial", GW_FORMULA("3 + 0*x"), &err));
    ASSERT_OK(gw_problem_copy(problem, &copy, &err));
    ASSERT_OK(gw_problem_set_coefficient(problem, "initial", GW_CONSTANT(5), &err));
    gw_problem_destroy(problem);
    const gw_result *result = study_problem(gw_solve, copy);
    gw_problem_destroy(copy);
    ASSERT_NEAR(gw_result_array(result, "final", NULL)[0], 3, 1e-12);

    bool lists_final = false;
    for (size_t k = 0; gw_result_array_name(result, k); k++)
        lists_final |= strcmp(gw_result_array_name(result, k), "final") == 0;
    ck_assert(lists_final);
    gw_tracks *tracks = NULL;
    ASSERT_REFUSED(gw_tracks_from_result(result, &tracks, &err), "no trajectories");
}
END_TEST

START_TEST(the_tracks_of_a_run_keep_its_walls_and_its_frame_rate)
{
    gw_error err;
    gw_result *result = NULL;
    gw_tracks *tracks = NULL;
    char *wkt = NULL;
    ASSERT_OK(try_run(room, "", NULL, &result, &err));
    ck_assert_str_eq(gw_result_table_name(result, 0), "trajectories");
    ck_assert(gw_table_has_words(gw_result_table(result, "walkers"), "exit"));
    ck_assert(!gw_table_has_words(gw_result_table(result, "walkers"), "id"));
    ASSERT_OK(gw_tracks_from_result(result, &tracks, &err));
    gw_result_destroy(result);

    ASSERT_NEAR(gw_result_number(gw_tracks_summary(tracks), "fps"), 2, 0);
    ASSERT_OK(gw_tracks_domain(tracks, &wkt, &err));
    ASSERT_CONTAINS(wkt, "6 2");
    free(wkt);
    gw_tracks_destroy(tracks);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_copy_of_a_scenario_changes_alone_and_outlives_it);
    tcase_add_test(tests, exits_that_are_named_by_numbers_survive_json);
    tcase_add_test(tests, a_copy_of_a_problem_keeps_its_coefficients);
    tcase_add_test(tests, the_tracks_of_a_run_keep_its_walls_and_its_frame_rate);
}
