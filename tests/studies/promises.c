/* What a release promises: the layout of its structs, and that what it stored opens. The files of
 * tests/stored were written by giveway, and must never change. */
#include "support.h"

#include <stddef.h>

#define STORED SOURCE_FOLDER "/tests/stored/format-1/"
#define AT(type, field, offset)       \
    {                                 \
        offsetof(type, field), offset \
    }

/* Fields may be added after these. */
START_TEST(public_structs_keep_their_layout)
{
    // clang-format off
    const size_t layout[][2] = {
        {sizeof(gw_error), 1544}, {GW_ERR_INPUT, 1}, {GW_ERR_IO, 2}, {GW_ERR_MEMORY, 3},
        {GW_ERR_NUMERIC, 4}, {GW_SIDE_VALUE, 2},
        AT(gw_error, line, 4), AT(gw_error, file, 8), AT(gw_error, message, 1032),
        AT(gw_options, folder, 8), AT(gw_options, threads, 16), AT(gw_options, plots, 20),
        AT(gw_options, progress, 24), AT(gw_options, user, 32), AT(gw_options, discard_tracks, 40),
        AT(gw_options, formats, 48), AT(gw_options, cluster, 56),
        AT(gw_cluster, rank, 8), AT(gw_cluster, ranks, 12), AT(gw_cluster, send, 16),
        AT(gw_cluster, receive, 24), AT(gw_cluster, user, 32),
        AT(gw_model_info, summary, 8),
        AT(gw_param_info, unit, 8), AT(gw_param_info, help, 16),
        AT(gw_param_info, default_value, 24), AT(gw_param_info, allowed, 32),
        AT(gw_param_info, per_walker, 192),
        AT(gw_case_info, text, 8), AT(gw_case_info, summary, 16), AT(gw_case_info, command, 176),
        AT(gw_cell_line, h, 8), AT(gw_cell_line, dt, 16), AT(gw_cell_line, drift, 24),
        AT(gw_cell_line, diffusion, 32), AT(gw_cell_line, side, 40), AT(gw_cell_line, value, 48),
        AT(gw_cell_line, scratch, 64), AT(gw_cell_line, user, 72), AT(gw_cell_line, axis, 80),
        AT(gw_cell_line, start, 88), AT(gw_cell_line, across, 96), AT(gw_cell_line, t, 104),
        AT(gw_node_line, h, 8), AT(gw_node_line, axis, 16), AT(gw_node_line, start, 24),
        AT(gw_node_line, across, 32), AT(gw_node_line, t, 40), AT(gw_node_line, user, 48),
        AT(gw_fp_scheme, name, 8), AT(gw_fp_scheme, order, 16), AT(gw_fp_scheme, flux, 24),
        AT(gw_fp_scheme, flux_adjoint, 32), AT(gw_fp_scheme, solve, 40), AT(gw_fp_scheme, user, 48),
        AT(gw_hjb_scheme, name, 8), AT(gw_hjb_scheme, order, 16), AT(gw_hjb_scheme, slopes, 24),
        AT(gw_hjb_scheme, user, 32),
        AT(gw_hamiltonian, value, 8), AT(gw_hamiltonian, user, 16),
    };
    // clang-format on
    for (size_t k = 0; k < GW_COUNT(layout); k++)
        ck_assert_msg(layout[k][0] == layout[k][1], "entry %zu is now %zu", k, layout[k][0]);
}
END_TEST

static const char *const names[] = {"fp-nash", "hjb-game", "fp-feedback", "sfm",
                                    "orca",    "anda",     "learning",    "dcm",
                                    "cnm",     "grid-sfm", "cbs"};

START_TEST(a_stored_scenario_runs_under_every_model)
{
    gw_model_info model;
    gw_error err;
    ASSERT_OK(gw_find_model(names[_i], &model, sizeof model, &err));
    char settings[64];
    gw_format(settings, sizeof settings, "model=%s", model.name);
    ASSERT_NEAR(gw_result_number(run(STORED "scenario.yaml", settings), "metrics.arrived"), 1, 0);
}
END_TEST

START_TEST(a_newer_program_is_served_until_it_asks_for_more)
{
    struct {
        gw_options known;
        size_t unknown;
    } newer = {.unknown = 7};
    gw_error err;
    gw_scenario *scenario = NULL;
    gw_result *result = NULL;
    gw_options_init((gw_options *)&newer, sizeof newer);
    ASSERT_OK(gw_scenario_load("pavement-edge", &scenario, &err));
    ASSERT_OK(gw_run(scenario, (gw_options *)&newer, &result, &err));
    ck_assert_uint_eq(gw_table_rows(gw_result_table(result, "no such table")), 0);
    gw_result_destroy(result);
    newer.unknown = 1;
    ck_assert_int_eq(gw_run(scenario, (gw_options *)&newer, &result, &err), GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, "newer library");
    gw_scenario_destroy(scenario);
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
    ADD_LOOP(tests, a_stored_scenario_runs_under_every_model, names);
    tcase_add_test(tests, a_newer_program_is_served_until_it_asks_for_more);
    tcase_add_test(tests, stored_results_open);
}
