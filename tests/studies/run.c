#include "support.h"

#include <limits.h>

static bool stop_soon(const char *stage, size_t done, size_t total, void *user)
{
    ck_assert(stage[0] && done <= total);
    return --*(int *)user > 0;
}

/* How often a run that is not stopped reports its progress. */
static int progress_calls(const char *scenario, const char *settings)
{
    int calls_left = INT_MAX;
    const gw_options options = {.size = sizeof options, .progress = stop_soon, .user = &calls_left};
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_run(scenario, settings, &options, &result, &err));
    ck_assert(gw_result_succeeded(keep_result(result)));
    return INT_MAX - calls_left;
}

/* Wherever it is stopped, a run returns its trajectories and says that it is partial. */
START_TEST(an_interrupted_run_keeps_what_it_has)
{
    static const char *const settings[] = {"fp-nash.search=wide; fp-nash.samples=100",
                                           "model=hjb-game", "model=fp-feedback"};
    /* After 1, 2, 4, ... 256 calls, and after nine tenths of the run. */
    int calls =
        _i % 10 < 9 ? 1 << _i % 10 : progress_calls("huber-135", settings[_i / 10]) * 9 / 10;
    const gw_options options = {.size = sizeof options, .progress = stop_soon, .user = &calls};
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_run("huber-135", settings[_i / 10], &options, &result, &err));
    keep_result(result);
    ck_assert(!gw_result_succeeded(result));
    ASSERT_NEAR(gw_result_number(result, "partial"), 1, 0);
    ck_assert_uint_eq(gw_table_rows(gw_result_table(result, "trajectories")), 202);
}
END_TEST

START_TEST(an_interrupted_sweep_keeps_what_it_has)
{
    int calls = 1 << _i / 2 * 3;
    const gw_options options = {.size = sizeof options, .progress = stop_soon, .user = &calls};
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_study(_i % 2 ? gw_converge : gw_solve, "detour", "cells=[60, 40]", &options,
                        &result, &err));
    ck_assert(!gw_result_succeeded(keep_result(result)));
    ASSERT_NEAR(gw_result_number(result, "partial"), 1, 0);
}
END_TEST

START_TEST(options_of_an_older_program_keep_working)
{
    gw_options options;
    memset(&options, 0xFF, sizeof options);
    gw_options_init(&options, offsetof(gw_options, progress));
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_run("gait-posture", "", &options, &result, &err));
    ck_assert(gw_result_succeeded(keep_result(result)));
}
END_TEST

START_TEST(missing_paths_give_nothing)
{
    const gw_result *result = run("gait-posture", "");
    const char *const paths[] = {
        "", "game", "game.", "game.costs.0", "game.costs.3", "game.costs.x", "status.1"};
    for (size_t i = 0; i < GW_COUNT(paths); i++)
        ck_assert(isnan(gw_result_number(result, paths[i])) && !gw_result_text(result, paths[i]));
    ck_assert_ptr_null(gw_result_table(result, "samples"));
}
END_TEST

/* The published game gets a coarse resolution, to save time. The preset runs as it ships. */
static const char *quick_settings(const char *scenario)
{
    if (strstr(scenario, "fp-nash: {preset: people"))
        return "";
    return strstr(scenario, "obstacles") ? "fp-nash.cells=48; fp-nash.steps=40"
                                         : "fp-nash.tolerance=0.02";
}

START_TEST(every_shipped_scenario_converges)
{
    gw_case_info shipped;
    size_t count = 0;
    for (; gw_list_cases(count, &shipped, sizeof shipped); count++)
        if (strcmp(shipped.command, "run") == 0)
            ck_assert_msg(gw_result_succeeded(run(shipped.name, quick_settings(shipped.text))),
                          "%s", shipped.name);
    ck_assert_uint_ge(count, 10);
}
END_TEST

START_TEST(the_manual_lists_every_parameter_with_its_default)
{
    gw_model_info model;
    gw_param_info param;
    const char *engine = read_file(SOURCE_FOLDER "/docs/crowds.md");
    for (size_t m = 0; gw_list_models(m, &model, sizeof model); m++) {
        char text[512];
        gw_format(text, sizeof text, "%s/docs/%s.md", SOURCE_FOLDER, model.name);
        const char *page =
            read_file(strcmp(model.name, "dcm") == 0 ? SOURCE_FOLDER "/docs/learning.md"
                      : strstr(" cnm grid-sfm cbs", model.name) && strcmp(model.name, "sfm") != 0
                          ? SOURCE_FOLDER "/docs/grid.md"
                          : text);
        for (size_t i = 0; gw_list_params(model.name, i, &param, sizeof param); i++) {
            gw_format(text, sizeof text, "| `%s`%s | %s%s%s |", param.name,
                      param.per_walker ? " *" : "", param.default_value, param.unit[0] ? " " : "",
                      param.unit);
            if (strstr(param.allowed, "from -1000")) /* a weight, which has a key for each sector */
                gw_format(text, sizeof text, "| `%.*s_S` |", (int)strcspn(param.name, "_"),
                          param.name);
            ck_assert_msg(strstr(page, text) ||
                              (strstr(page, "(crowds.md#parameters") && strstr(engine, text)),
                          "%s lacks %s", model.name, text);
        }
    }
}
END_TEST

START_TEST(the_manual_lists_the_parameters_of_the_presets)
{
    static const char *const variants[] = {"fp-nash:people", "hjb-game:people"};
    const char *page = read_file(SOURCE_FOLDER "/docs/people.md");
    const char *densities = read_file(SOURCE_FOLDER "/docs/people-densities.md");
    gw_param_info param;
    ck_assert(gw_list_params(variants[_i], 0, &param, sizeof param));
    ck_assert_str_eq(param.default_value, "people");
    for (size_t i = 1; gw_list_params(variants[_i], i, &param, sizeof param); i++) {
        char text[128];
        gw_format(text, sizeof text, "| `%s`%s | %s%s%s |", param.name,
                  param.per_walker ? " *" : "", param.default_value, param.unit[0] ? " " : "",
                  param.unit);
        ck_assert_msg(strstr(page, text) || strstr(densities, text), "%s lacks %s", variants[_i],
                      text);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_manual_lists_the_parameters_of_the_presets, 0, 2);
    add_partly_slow(tests, an_interrupted_run_keeps_what_it_has, 20, 30);
    tcase_add_loop_test(tests, an_interrupted_sweep_keeps_what_it_has, 0, 8);
    tcase_add_test(tests, options_of_an_older_program_keep_working);
    tcase_add_test(tests, missing_paths_give_nothing);
    tcase_add_test(slow_tests(), every_shipped_scenario_converges);
    tcase_add_test(tests, the_manual_lists_every_parameter_with_its_default);
}
