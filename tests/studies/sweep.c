/* Tests of gw_sweep and gw_merge through the library. */
#include "support.h"

#include <stdio.h>
#include <unistd.h>

/* One walker alone on 12 m, so its travel time is known. */
static const char stroll[] = "{model: orca, walkers: [{start: [0, 0], goal: [12, 0], speed: 1}]}";

static gw_status try_sweep(const char *text, const char *settings, gw_options options,
                           gw_result **out, gw_error *err)
{
    gw_scenario *scenario = NULL;
    options.size = sizeof options;
    ck_assert(GW_OK == (strchr(text, ':') ? gw_scenario_parse(text, "stroll", &scenario, err)
                                          : gw_scenario_load(text, &scenario, err)));
    const gw_status status = gw_sweep(scenario, pairs_of(settings), &options, out, err);
    gw_scenario_destroy(scenario);
    return status;
}

static const gw_result *sweep(const char *text, const char *settings, const char *folder)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_sweep(text, settings, (gw_options){.folder = folder}, &result, &err));
    return keep_result(result);
}

static const char *word(const gw_result *result, const char *column, size_t row)
{
    return gw_table_text(gw_result_table(result, "results"), column, row);
}

static const struct {
    const char *values;
    size_t count;
    double value[5];
} ranges[] = {{"1, 2.5,4", 3, {1, 2.5, 4}},
              {"0.1:0.5:0.1", 5, {0.1, 0.2, 0.3, 0.4, 0.5}},
              {"3:0.5:-1", 3, {3, 2, 1}},
              {"log:0.01:10:4", 4, {0.01, 0.1, 1, 10}},
              {"7,log:1:2:3,3:3:1", 5, {7, 1, 1.41421, 2, 3}}};

START_TEST(lists_and_ranges_give_their_values)
{
    char settings[128];
    gw_format(settings, sizeof settings, "vary=time_limit=%s", ranges[_i].values);
    const gw_result *result = sweep(stroll, settings, NULL);
    ASSERT_NEAR(gw_result_number(result, "runs"), (double)ranges[_i].count, 0);
    for (size_t row = 0; row < ranges[_i].count; row++)
        ASSERT_NEAR(cell(result, "results", "time_limit", row), ranges[_i].value[row], 0);
}
END_TEST

START_TEST(every_combination_has_a_row_in_order)
{
    const gw_result *result = sweep(
        stroll, "vary=walkers.1.goal=[12, 0],[0, 24];vary=walkers.1.speed=1,2,3;seeds=2", NULL);
    ASSERT_NEAR(gw_result_number(result, "runs"), 12, 0);
    for (size_t row = 0; row < 12; row++) {
        const double speed = (double)(1 + row / 2 % 3); // NOLINT(bugprone-integer-division)
        ck_assert_str_eq(word(result, "walkers.1.goal", row), row < 6 ? "[12, 0]" : "[0, 24]");
        ASSERT_NEAR(cell(result, "results", "seed", row), (double)(1 + row % 2), 0);
        ASSERT_NEAR(cell(result, "results", "metrics.mean_travel_time", row),
                    (row < 6 ? 12 : 24) / speed, 0.3);
    }
}
END_TEST

START_TEST(a_row_is_what_run_gives_and_the_interval_is_students)
{
    const gw_result *result = sweep("cnm-map-5", "seeds=3", NULL);
    double wait[3];
    for (size_t k = 0; k < 3; k++) {
        wait[k] = gw_result_number(
            run("cnm-map-5", (const char *[]){"seed=1", "seed=2", "seed=3"}[k]), "grid.wait");
        ASSERT_NEAR(cell(result, "results", "grid.wait", k), wait[k], 1e-12);
    }
    const double mean = (wait[0] + wait[1] + wait[2]) / 3;
    const double sd =
        sqrt((pow(wait[0] - mean, 2) + pow(wait[1] - mean, 2) + pow(wait[2] - mean, 2)) / 2);
    size_t row = 0;
    while (strcmp(gw_table_text(gw_result_table(result, "means"), "measure", row), "grid.wait") !=
           0)
        row++;
    ck_assert_double_gt(sd, 0);
    ASSERT_NEAR(cell(result, "means", "mean", row), mean, 1e-12);
    ASSERT_NEAR(cell(result, "means", "high", row), mean + 4.302653 * sd / sqrt(3), 1e-6);
}
END_TEST

/* The independent solver has it between 2000 and 3000. */
START_TEST(it_finds_where_avoidance_sets_in)
{
    const gw_result *result = sweep("gait-posture", "vary=fp-nash.rho=2000,3000,5000", NULL);
    ck_assert_double_lt(cell(result, "results", "metrics.min_distance", 0), 0.01);
    ck_assert_double_gt(cell(result, "results", "metrics.min_distance", 1), 0.4);
    ASSERT_NEAR(cell(result, "results", "metrics.min_distance", 2), 0.888, 0.002);
}
END_TEST

START_TEST(a_failed_run_is_a_row)
{
    const gw_result *result = sweep(stroll, "vary=orca.dt==1+1,0.1,-1", "out");
    ck_assert(!gw_result_succeeded(result));
    ASSERT_NEAR(gw_result_number(result, "failed"), 2, 0);
    ck_assert_str_eq(word(result, "status", 0), "failed");
    ck_assert_str_eq(word(result, "status", 1), "arrived");
    ASSERT_CONTAINS(word(result, "message", 2), "dt = -1 is not allowed");
    ASSERT_NEAR(cell(result, "means", "combination", 0), 2, 0);
    ASSERT_CONTAINS(read_file("out/results.csv"), "\n1,'=1+1,1,");
    ck_assert(warns(sweep(stroll, "vary=sfm.tau=1,2", NULL), "add --model sfm"));
    ck_assert(warns(sweep(stroll, "seeds=1;measures=contact", NULL), "did you mean 'contacts'"));
}
END_TEST

START_TEST(a_measure_may_be_named_by_its_last_part)
{
    const char *room = "{domain: {box: [0, 0, 4, 4]}, exits: {door: [[0, 1], [0, 3]]}, model: orca,"
                       " walkers: [{count: 4, area: [1, 0, 4, 4], goal: door}]}";
    const gw_result *result = sweep(room, "seeds=1;measures=flow", NULL);
    ck_assert(!warns(result, "no run has"));
    ck_assert_str_eq(gw_result_text(result, "measures.1"), "exits.door.flow");
}
END_TEST

static const char *const mistakes[][2] = {{"vary=orca.horizn=1,2", "did you mean 'horizon'"},
                                          {"vary=orca.dt", "write a key and its values"},
                                          {"vary=orca.dt=1,,2", "a value is missing"},
                                          {"vary=orca.dt=1:2", "FROM:TO:STEP"},
                                          {"vary=orca.dt=1:2:5", "do not lead"},
                                          {"vary=orca.dt=1:2:0", "do not lead"},
                                          {"vary=orca.dt=log:0:2:5", "above 0"},
                                          {"vary=orca.dt=0:1:1e-9", "take fewer"},
                                          {"vary=orca.dt=1:2000:1;seeds=1000", "take fewer"},
                                          {"vary=orca.dt=1;vary=orca.dt=2", "varied twice"},
                                          {"vary=seed=1,2", "--seeds"},
                                          {"seeds=0", "seeds = 0"},
                                          {"shard=0/2", "from 1 to N"},
                                          {"shard=1/2;fresh=true", "other shards"}};

START_TEST(a_mistake_stops_it_before_any_work)
{
    gw_error err;
    gw_result *result = NULL;
    ck_assert_int_eq(
        try_sweep(stroll, mistakes[_i][0], (gw_options){.folder = "out"}, &result, &err),
        GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, mistakes[_i][1]);
    ck_assert_int_ne(access("out", F_OK), 0);
}
END_TEST

static const char *const others[] = {"vary=time_limit=5,7;seeds=2", "vary=time_limit=5,6,7;seeds=1",
                                     "vary=horizon=5,6;seeds=2", "vary=time_limit=5,6;seeds=2"};

START_TEST(it_refuses_the_folder_of_another_sweep)
{
    const char *text =
        _i == 3 ? "{model: orca, walkers: [{start: [0, 0], goal: [13, 0], speed: 1}]}" : stroll;
    gw_error err;
    gw_result *result = NULL;
    (void)sweep(stroll, others[3], "out");
    const char *before = read_file("out/results.csv");
    ck_assert_int_eq(try_sweep(text, others[_i], (gw_options){.folder = "out"}, &result, &err),
                     GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, "another sweep");
    ASSERT_NEAR(gw_result_number(sweep(stroll, others[3], "out"), "reused"), 4, 0);
    ck_assert_str_eq(read_file("out/results.csv"), before);
    char fresh[96];
    gw_format(fresh, sizeof fresh, "%s;fresh=true", others[_i]);
    ASSERT_NEAR(gw_result_number(sweep(text, fresh, "out"), "reused"), 0, 0);
}
END_TEST

START_TEST(a_changed_map_makes_another_sweep)
{
    static const char text[] = "{domain: {map: a.map}, walkers: [{start: [0, 0], goal: [2, 0]}]}";
    gw_error err;
    gw_result *result = NULL;
    write_file("a.map", "type octile\nheight 2\nwidth 3\nmap\n...\n...\n");
    (void)sweep(text, "seeds=2", "out");
    write_file("a.map", "type octile\nheight 2\nwidth 3\nmap\n.@.\n...\n");
    ck_assert_int_eq(try_sweep(text, "seeds=2", (gw_options){.folder = "out"}, &result, &err),
                     GW_ERR_INPUT);
}
END_TEST

START_TEST(a_run_that_lacked_its_file_is_tried_again)
{
    static const char text[] = "{domain: {map: a.map}, walkers: [{start: [0, 0], goal: [1, 0]}]}";
    write_file("a.map", "type octile\nheight 1\nwidth 2\nmap\n..\n");
    ASSERT_NEAR(gw_result_number(sweep(text, "vary=domain.map=a.map,b.map", "out"), "failed"), 1,
                0);
    write_file("b.map", read_file("a.map"));
    for (int reused = 1; reused <= 2; reused++) {
        const gw_result *result = sweep(text, "vary=domain.map=a.map,b.map", "out");
        ASSERT_NEAR(gw_result_number(result, "failed"), 0, 0);
        ASSERT_NEAR(gw_result_number(result, "reused"), reused, 0);
    }
}
END_TEST

START_TEST(the_runs_of_another_sweep_do_not_count)
{
    (void)sweep(stroll, "vary=walkers.1.speed=1,2;shard=1/2", "out");
    (void)sweep(stroll, "vary=walkers.1.speed=1,3;shard=2/2", "other");
    ck_assert_int_eq(rename("other/journal/runs-2-of-2.jsonl", "out/journal/runs-2-of-2.jsonl"), 0);
    ASSERT_NEAR(cell(sweep(stroll, "vary=walkers.1.speed=1,2", "out"), "results",
                     "metrics.mean_travel_time", 1),
                6, 0.2);
    ck_assert_int_eq(shell("flock out/journal/runs-1-of-2.jsonl giveway sweep circle-swap --seeds "
                           "1 --fresh -o out"),
                     1);
    ASSERT_CONTAINS(read_file("err.txt"), "a running shard");
}
END_TEST

START_TEST(a_torn_or_damaged_line_costs_one_run)
{
    (void)sweep(stroll, "seeds=5", "out");
    ck_assert_int_eq(
        shell("sed -i '2s/{/?/' out/journal/runs.jsonl; truncate -s -9 out/journal/runs.jsonl"), 0);
    const gw_result *result = sweep(stroll, "seeds=5", "out");
    ASSERT_NEAR(gw_result_number(result, "reused"), 3, 0);
    ASSERT_NEAR(gw_result_number(result, "runs"), 5, 0);
    ck_assert(warns(result, "runs.jsonl:2: this line is damaged"));
    ASSERT_NEAR(gw_result_number(sweep(stroll, "seeds=5", "out"), "reused"), 5, 0);
}
END_TEST

START_TEST(it_resumes_when_killed_while_its_files_appear)
{
    (void)sweep(stroll, "seeds=2", "out");
    ck_assert_int_eq(rename("out/summary.json", "out/.summary.json.giveway-part"), 0);
    ASSERT_NEAR(gw_result_number(sweep(stroll, "seeds=2", "out"), "reused"), 2, 0);
}
END_TEST

static bool stop_after_three(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)total, (void)user;
    return done < 3;
}

START_TEST(an_interrupted_sweep_keeps_its_runs)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(try_sweep(stroll, "seeds=8",
                        (gw_options){.folder = "out", .threads = 1, .progress = stop_after_three},
                        &result, &err));
    ck_assert(!gw_result_succeeded(keep_result(result)));
    ck_assert(warns(result, "5 of the 8 runs are missing"));
    ASSERT_NEAR(gw_result_number(sweep(stroll, "seeds=8", "out"), "reused"), 3, 0);
}
END_TEST

static const char abreast[] = "{model: straight-to-goal, variables: {length: 6, sd: 1}, walkers: ["
                              "{start: [0, 0], goal: [length, 0], speed: 1},"
                              "{start: [0, 3], goal: [2*length, 3], speed: 4*sd}]}";

START_TEST(a_variable_is_varied_and_each_walker_has_columns)
{
    const gw_result *result =
        sweep(abreast, "vary=length=4,8;measures=walkers.2.path_length,travel_time", NULL);
    /* A walker arrives within its radius of the goal. */
    for (size_t row = 0; row < 2; row++) {
        const double length = cell(result, "results", "length", row);
        ASSERT_NEAR(length, 4 + 4 * (double)row, 0);
        ASSERT_NEAR(cell(result, "results", "walkers.1.travel_time", row), length, 0.21);
        ASSERT_NEAR(cell(result, "results", "walkers.2.travel_time", row), length / 2, 0.06);
    }
    ck_assert_uint_eq(gw_result_count(result, "measures"), 3);
    ck_assert_str_eq(gw_result_text(result, "measures.1"), "walkers.2.path_length");
    ck_assert_str_eq(gw_result_text(result, "measures.3"), "walkers.2.travel_time");
}
END_TEST

START_TEST(a_variable_cannot_take_the_name_of_a_column)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_REFUSED(try_sweep(abreast, "vary=sd=1,2", (gw_options){0}, &result, &err),
                   "write variables.sd");
    ASSERT_NEAR(cell(sweep(abreast, "vary=variables.sd=1,2", NULL), "results", "variables.sd", 1),
                2, 0);
}
END_TEST

START_TEST(the_members_of_a_crowd_have_no_columns)
{
    const gw_result *result = sweep("{model: orca, walkers: [{start: [0, 0], goal: [3, 0]},"
                                    "{area: [0, 5, 9, 9], count: 9}]}",
                                    "seeds=2", NULL);
    const gw_table *results = gw_result_table(result, "results");
    ck_assert_ptr_nonnull(gw_table_column(results, "walkers.1.arrived"));
    ck_assert_ptr_null(gw_table_column(results, "walkers.2.arrived"));
}
END_TEST

START_TEST(a_changed_map_is_noticed_when_a_formula_counts_its_walkers)
{
    static const char text[] =
        "{variables: {n: 1}, domain: {map: m.map}, walkers: [{scen: m.scen, count: n}]}";
    write_file("m.map", "type octile\nheight 2\nwidth 4\nmap\n....\n....\n");
    write_file("m.scen",
               "version 1\n0\tm.map\t4\t2\t0\t0\t3\t0\t3\n0\tm.map\t4\t2\t0\t1\t3\t1\t3\n");
    ASSERT_NEAR(cell(sweep(text, "vary=n=1,2", "out"), "results", "metrics.walkers", 1), 2, 0);
    write_file("m.map", "type octile\nheight 2\nwidth 4\nmap\n.@..\n....\n");
    gw_error err;
    gw_result *result = NULL;
    ASSERT_REFUSED(try_sweep(text, "vary=n=1,2", (gw_options){.folder = "out"}, &result, &err),
                   "another sweep");
}
END_TEST

/* The stored journal of release 0.1.0 has no measures of single walkers. */
START_TEST(an_older_journal_is_completed)
{
    ck_assert_int_eq(shell("cp -r " SOURCE_FOLDER
                           "/tests/stored/format-1/sweep old && chmod -R u+w old"
                           " && sed -i 2d old/journal/runs.jsonl"),
                     0);
    const gw_result *result = sweep("pavement-edge", "vary=orca.horizon=1,2", "old");
    ASSERT_NEAR(gw_result_number(result, "reused"), 1, 0);
    ck_assert(isnan(cell(result, "results", "walkers.1.arrived", 0)));
    ASSERT_NEAR(cell(result, "results", "walkers.1.arrived", 1), 1, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_measure_may_be_named_by_its_last_part);
    tcase_add_test(tests, a_variable_is_varied_and_each_walker_has_columns);
    tcase_add_test(tests, a_variable_cannot_take_the_name_of_a_column);
    tcase_add_test(tests, the_members_of_a_crowd_have_no_columns);
    tcase_add_test(tests, a_changed_map_is_noticed_when_a_formula_counts_its_walkers);
    tcase_add_test(tests, an_older_journal_is_completed);
    ADD_LOOP(tests, lists_and_ranges_give_their_values, ranges);
    tcase_add_test(tests, every_combination_has_a_row_in_order);
    tcase_add_test(tests, a_row_is_what_run_gives_and_the_interval_is_students);
    tcase_add_test(tests, it_finds_where_avoidance_sets_in);
    tcase_add_test(tests, a_failed_run_is_a_row);
    ADD_LOOP(tests, a_mistake_stops_it_before_any_work, mistakes);
    ADD_LOOP(tests, it_refuses_the_folder_of_another_sweep, others);
    tcase_add_test(tests, a_changed_map_makes_another_sweep);
    tcase_add_test(tests, a_run_that_lacked_its_file_is_tried_again);
    tcase_add_test(tests, the_runs_of_another_sweep_do_not_count);
    tcase_add_test(tests, a_torn_or_damaged_line_costs_one_run);
    tcase_add_test(tests, it_resumes_when_killed_while_its_files_appear);
    tcase_add_test(tests, an_interrupted_sweep_keeps_its_runs);
}
