/* The grid models stop within their long stages, and a study passes on the warning of a long one.
 */
#include "support.h"

static bool stop(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)done, (void)total, (void)user;
    return false;
}

static const gw_result *run_stopped(const char *scenario, const char *settings)
{
    const gw_options options = {.size = sizeof options, .progress = stop};
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_run(scenario, settings, &options, &result, &err));
    return keep_result(result);
}

/* 12 goals, each with a field of 160,000 cells. */
static const char *hall(void)
{
    static char text[1024];
    gw_format(text, sizeof text, "domain: {box: [0, 0, 200, 200]}\nwalkers:\n");
    for (int k = 1; k <= 12; k++)
        gw_append(text, sizeof text, "  - {start: [1, %d], goal: [9, %d]}\n", k, k);
    return text;
}

static const char *const models[] = {"model=cbs", "model=cnm", "model=grid-sfm"};

/* The lower bound needs every field. */
START_TEST(an_interruption_ends_the_fields)
{
    const gw_result *result = run_stopped(hall(), models[_i]);
    ck_assert_str_eq(gw_result_text(result, "status"), "interrupted");
    ck_assert(isnan(gw_result_number(result, "grid.lower_bound")));
    ASSERT_NEAR(gw_result_number(result, "metrics.arrived"), 0, 0);
    ck_assert_uint_eq(gw_table_rows(gw_result_table(result, "trajectories")), 12);
    ck_assert(!warns(result, "unreachable"));
}
END_TEST

START_TEST(the_time_budget_ends_the_fields)
{
    const gw_result *result = run(hall(), "model=cbs; cbs.time_budget=0");
    ck_assert_str_eq(gw_result_text(result, "status"), "limit-reached");
    ck_assert(isnan(gw_result_number(result, "grid.lower_bound")));
    ck_assert(warns(result, "raise time_budget"));
}
END_TEST

/* The whole run would have four million frames. */
START_TEST(an_interruption_ends_the_frames)
{
    const gw_result *result =
        run_stopped("{model: cnm, frame_interval: 1e-6, domain: {drawing: A...a}}", "");
    ck_assert_str_eq(gw_result_text(result, "status"), "interrupted");
    ck_assert_uint_lt(gw_table_rows(gw_result_table(result, "trajectories")), 300000);
}
END_TEST

static bool count_calls(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)done, (void)total;
    ++*(int *)user;
    return true;
}

/* One walker needs one search, with an expansion for each of its steps. With 80,000 of them the
 * caller must be asked more often than with 10. */
START_TEST(the_caller_is_asked_within_one_search)
{
    int calls[2] = {0};
    for (int k = 0; k < 2; k++) {
        const gw_options options = {
            .size = sizeof options, .progress = count_calls, .user = &calls[k]};
        gw_error err;
        gw_result *result = NULL;
        ASSERT_OK(
            try_run("{model: cbs, domain: {box: [0, 0, 40002, 0.5]}, walkers: [{start: [0.25, "
                    "0.25], goal: [5.25, 0.25]}]}",
                    k ? "walkers.1.goal=[40000.25, 0.25]" : "", &options, &result, &err));
        ck_assert_str_eq(gw_result_text(keep_result(result), "status"), "arrived");
    }
    ck_assert_int_ge(calls[1], calls[0] + 4);
}
END_TEST

static bool stop_at_warning(const char *stage, size_t done, size_t total, void *user)
{
    (void)done, (void)total;
    *(int *)user += strstr(stage, "warning: a game of so many walkers") != NULL;
    return *(int *)user == 0;
}

START_TEST(a_large_game_warns_in_every_study)
{
    int warnings = 0;
    const gw_options options = {
        .size = sizeof options, .threads = 1, .progress = stop_at_warning, .user = &warnings};
    gw_error err;
    gw_scenario *scenario = NULL;
    gw_result *result = NULL;
    ASSERT_OK(gw_scenario_parse(
        "{model: fp-nash, walkers: [{count: 50, area: [0, 0, 20, 20], goal: [30, 0]}]}", "many",
        &scenario, &err));
    ASSERT_OK(_i ? gw_sweep(scenario, pairs_of("seeds=2"), &options, &result, &err)
                 : gw_compare(scenario, NULL, pairs_of("models=fp-nash"), &options, &result, &err));
    gw_result_destroy(result);
    gw_scenario_destroy(scenario);
    ck_assert_int_eq(warnings, 1);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, an_interruption_ends_the_fields, models);
    tcase_add_test(tests, the_time_budget_ends_the_fields);
    tcase_add_test(tests, an_interruption_ends_the_frames);
    tcase_add_test(tests, the_caller_is_asked_within_one_search);
    tcase_add_loop_test(tests, a_large_game_warns_in_every_study, 0, 2);
}
