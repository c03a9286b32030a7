/* What a release promises: the layout of its structs, and that what it stored opens. The files of
 * tests/stored were written by giveway, and must never change. */
#include "support.h"

#include <stddef.h>

#define STORED SOURCE_FOLDER "/tests/stored/format-1/"

/* Fields may be added after these. */
START_TEST(public_structs_keep_their_layout)
{
    const size_t layout[][2] = {
        {sizeof(gw_error), 1544},
        {offsetof(gw_error, message), 1032},
        {offsetof(gw_options, threads), 16},
        {offsetof(gw_options, user), 32},
        {offsetof(gw_options, cluster), 56},
        {offsetof(gw_cluster, user), 32},
        {offsetof(gw_model_info, summary), 8},
        {offsetof(gw_param_info, per_walker), 192},
        {offsetof(gw_case_info, command), 176},
        {offsetof(gw_cell_line, t), 104},
        {offsetof(gw_node_line, user), 48},
        {offsetof(gw_fp_scheme, user), 48},
        {offsetof(gw_hjb_scheme, user), 32},
        {offsetof(gw_hamiltonian, user), 16},
        {GW_ERR_NUMERIC, 4},
        {GW_SIDE_VALUE, 2},
    };
    for (size_t k = 0; k < GW_COUNT(layout); k++)
        ck_assert_msg(layout[k][0] == layout[k][1], "entry %zu is now %zu", k, layout[k][0]);
}
END_TEST

START_TEST(a_stored_scenario_runs_under_every_model)
{
    gw_model_info model;
    const char *const names[] = {"fp-nash",  "hjb-game", "fp-feedback", "sfm",      "orca", "anda",
                                 "learning", "dcm",      "cnm",         "grid-sfm", "cbs"};
    gw_error err;
    ASSERT_OK(gw_find_model(names[_i], &model, sizeof model, &err));
    char settings[64];
    gw_format(settings, sizeof settings, "model=%s", model.name);
    ASSERT_NEAR(gw_result_number(run(STORED "scenario.yaml", settings), "metrics.arrived"), 1, 0);
}
END_TEST

START_TEST(stored_results_open)
{
    ck_assert_int_eq(shell("cp -r '" STORED
                           "'* . && giveway run scenario.yaml --params params.yaml --no-plot "
                           "-o again && giveway solve problem.yaml --no-plot"),
                     0);
    ASSERT_CONTAINS(read_file("again/scenario.yaml"), "tau: 0.4");
    for (int k = 0; k < 3; k++) {
        const gw_table *table = gw_tracks_table(load_tracks(
            (const char *[]){"trajectories.csv", "trajectories.txt", "trajectories.sqlite"}[k],
            ""));
        ck_assert_uint_eq(gw_table_rows(table), 5);
        ASSERT_NEAR(gw_table_column(table, "x")[4], 2, 1e-3);
    }
    ck_assert_int_eq(
        shell("giveway sweep pavement-edge --vary orca.horizon=1,2 --no-plot -o sweep"), 0);
    ASSERT_CONTAINS(read_file("out.txt"), "2 reused");
}
END_TEST

void add_tests(TCase *tests)
{
    if (sizeof(void *) == 8)
        tcase_add_test(tests, public_structs_keep_their_layout);
    tcase_add_loop_test(tests, a_stored_scenario_runs_under_every_model, 0, 11);
    tcase_add_test(tests, stored_results_open);
}
