/* YAML as other programs read and write it, and input that is easily given to no effect. */
#include "support.h"

START_TEST(merge_keys_follow_the_precedence_of_yaml)
{
    const gw_result *result = run("model: orca\ntime_limit: 0.1\nwalkers:\n"
                                  "  - &a {start: [0, 0], goal: [9, 0], speed: 0.7}\n"
                                  "  - &b {start: [0, 2], <<: *a, radius: 0.3, speed: 0.9}\n"
                                  "  - {<<: [*a, *b], start: [0, 4]}\n"
                                  "  - {<<: *b, start: [0, 6], radius: Null, delay: NULL}\n",
                                  "walkers.1.speed=0.5");
    const double expected[][3] = {{0, 0.5, 0.2}, {2, 0.9, 0.3}, {4, 0.7, 0.3}, {6, 0.9, 0.2}};
    for (size_t row = 0; row < GW_COUNT(expected); row++) {
        ASSERT_NEAR(cell(result, "walkers", "start_y", row), expected[row][0], 0);
        ASSERT_NEAR(cell(result, "walkers", "speed", row), expected[row][1], 0);
        ASSERT_NEAR(cell(result, "walkers", "radius", row), expected[row][2], 0);
    }
}
END_TEST

START_TEST(a_key_may_only_hold_anchors_and_digits_may_be_grouped)
{
    write_file("s.yaml", "x-defaults: {slow: &slow {speed: 0.7}}\nmodel: orca\nx-end: &end 0.1\n"
                         "time_limit: *end\nseed: 1_000\n"
                         "walkers: [{<<: *slow, start: [1_200.5, 0], goal: [1_209, 0]}]");
    write_file("plain.yaml", "{model: orca, time_limit: 0.1, seed: 1000, walkers: [{speed: 0.7, "
                             "start: [1200.5, 0], goal: [1209, 0]}]}");
    ck_assert_int_eq(shell("giveway run s.yaml --no-plot -o a && giveway run plain.yaml --no-plot "
                           "-o b && diff a/trajectories.csv b/trajectories.csv"),
                     0);
    ASSERT_CONTAINS(read_file("a/scenario.yaml"), "seed: 1000 ");
}
END_TEST

/* There a float needs a point and a sign in its exponent, and a digit after its own sign. */
START_TEST(written_numbers_are_numbers_in_yaml_1_1)
{
    write_file("s.yaml",
               "{model: orca, time_limit: 1e-1, orca: {noise: 1e-5}, sfm: {friction: 2E5},"
               " walkers: [{start: [1e-7, -.5], goal: [1.5e1, 0]}]}");
    ck_assert_int_eq(shell("giveway run s.yaml --no-plot -o a && giveway run a/scenario.yaml "
                           "--no-plot -o b && diff -r -x summary.json a b"),
                     0);
    const char *text = read_file("a/scenario.yaml");
    ASSERT_CONTAINS(text, "noise: 1.0e-05 ");
    ASSERT_CONTAINS(text, "start: [1.0e-07, -0.5], goal: [15, 0]");
    ASSERT_CONTAINS(text, "friction: 200000}");
}
END_TEST

START_TEST(an_exit_whose_name_looks_like_a_number_keeps_it)
{
    write_file("s.yaml", "{model: orca, exits: {2E1: [[2, 0], [2, 2]]}, walkers: [{start: [1, 1], "
                         "goal: 2E1}]}");
    ck_assert_int_eq(shell("giveway run s.yaml --no-plot -o a && giveway run a/scenario.yaml "
                           "--no-plot -o b && diff -r -x summary.json a b"),
                     0);
    ASSERT_CONTAINS(read_file("b/walkers.csv"), ",2E1");
}
END_TEST

static const char *const mistakes[][3] = {
    {"s.yaml", "walkers:\n  - {<<: 3}", "s.yaml:2: << cannot merge 3"},
    {"s.yaml", "walkers:\n  - {<<: [{speed: 1}, [2]]}", "<< cannot merge"},
    {"s.yaml", "x-max: 3\nwalkers: [{start: [0, 0]}]", "unknown key 'x-max'"},
    {"s.yaml", "walkers: [{x-a: &a 1, start: [0, 0]}]", "unknown key 'x-a'"},
    {"s.yaml", "seed: 1__0\nwalkers: [{start: [0, 0]}]", "seed = 1__0 is not allowed"},
    {"den.map", "type octile\nheight 1\nwidth 2\nmap\n@.\n", "{domain: {map: den.map}, walkers:"},
    {"den.scen", "version 1\n0\tden.map\t2\t1\t1\t0\t1\t0\t0\n", "{scen: den.scen, count"},
    {"far.yaml", "{model: sfm, walkers: [{start: [0, 0], goal: [4e7, 0], speed: 0.05}]}",
     "8e+10 steps of dt"}};

START_TEST(a_mistake_names_its_remedy)
{
    char command[64];
    write_file(mistakes[_i][0], mistakes[_i][1]);
    gw_format(command, sizeof command, "giveway run %s", mistakes[_i][0]);
    ck_assert_int_eq(shell(command), 2);
    ASSERT_CONTAINS(read_file("err.txt"), mistakes[_i][2]);
}
END_TEST

/* A command, and what it warns of; NULL for nothing. */
static const char *const idle[][2] = {
    {"run s.yaml --params p.yaml", "p.yaml:1: these parameters change nothing"},
    {"sweep s.yaml --seeds 1 --params p.yaml", "add --model cfsm"},
    {"sweep s.yaml --seeds 1 --set cfsm.noise=0.01", "this changes nothing"},
    {"sweep s.yaml --vary model=sfm,orca --params both.yaml", NULL},
    {"compare s.yaml --models sfm,orca --params p.yaml", "p.yaml:1: these parameters change"},
    {"compare s.yaml --models orca --set cfsm.noise=0.01", "cfsm is not compared; add it to"},
    {"compare s.yaml --models straight-to-goal,orca --params both.yaml", NULL},
    {"verify --model orca --only R1 --params p.yaml", "since cfsm is not tested"},
    {"run s.yaml --params p.yaml --model cfsm", NULL},
    {"run s.yaml --params both.yaml", NULL},
    {"run s.yaml --set orca.queue_weight=3", "set orca.routing=quickest"},
    {"run s.yaml --set orca.reroute_interval=3", "reroute_interval changes nothing"},
    {"run s.yaml --set orca.queue_weight=3 --set orca.routing=quickest", NULL},
    {"run s.yaml --set orca.queue_weight=1.0", NULL}};

START_TEST(a_setting_without_effect_is_warned_of)
{
    char command[128];
    write_file("s.yaml", "{model: orca, sfm: {tau: 1}, domain: {box: [-1, -1, 3, 1]}, walkers: "
                         "[{start: [0, 0], goal: [2, 0]}]}");
    write_file("p.yaml", "cfsm: {noise: 0.01}");
    write_file("both.yaml", "{cfsm: {noise: 0.01}, orca: {noise: 0.01}}");
    gw_format(command, sizeof command, "giveway %s --no-plot", idle[_i][0]);
    ck_assert_int_eq(shell(command), 0);
    if (idle[_i][1])
        ASSERT_CONTAINS(read_file("err.txt"), idle[_i][1]);
    else
        ck_assert_str_eq(read_file("err.txt"), "");
}
END_TEST

START_TEST(a_walker_far_from_its_goal_is_not_stuck)
{
    const gw_result *result =
        run("{model: sfm, time_limit: 90, walkers: [{start: [0, 0], goal: [8e7, 0], speed: 0.08}]}",
            "");
    ck_assert_str_eq(gw_result_text(result, "status"), "time-limit");
    ck_assert(!warns(result, "stuck"));
}
END_TEST

START_TEST(the_advice_at_a_door_gets_the_walker_through)
{
    static const char door[] =
        "{domain: {box: [0, 0, 8, 4], obstacles: [[[4, 0], [4.2, 0], [4.2, 1.67], [4, 1.67]], "
        "[[4, 2.33], [4.2, 2.33], [4.2, 4], [4, 4]]]}, walkers: [{start: [2, 2], goal: [6, 2], "
        "speed: 0.7}]}";
    ck_assert(warns(run(door, "model=sfm"), "try --model sfm:people"));
    ck_assert_str_eq(gw_result_text(run(door, "model=sfm:people"), "status"), "arrived");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, merge_keys_follow_the_precedence_of_yaml);
    tcase_add_test(tests, a_key_may_only_hold_anchors_and_digits_may_be_grouped);
    tcase_add_test(tests, written_numbers_are_numbers_in_yaml_1_1);
    tcase_add_test(tests, an_exit_whose_name_looks_like_a_number_keeps_it);
    ADD_LOOP(tests, a_mistake_names_its_remedy, mistakes);
    ADD_LOOP(tests, a_setting_without_effect_is_warned_of, idle);
    tcase_add_test(tests, a_walker_far_from_its_goal_is_not_stuck);
    tcase_add_test(tests, the_advice_at_a_door_gets_the_walker_through);
}
