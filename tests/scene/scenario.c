/* Reading and checking scenarios. */
#include "support.h"

#define PAIR "walkers:\n  - {start: [1, 1], goal: [9, 1]}\n  - {start: [9, 2], goal: [1, 2]}\n"
#define ROOM "domain:\n  box: [0, 0, 10, 10]\n  obstacles: [[[4, 4], [6, 4], [6, 6], [4, 6]]]\n"

static const struct {
    const char *text;
    int line;
    const char *fault, *remedy;
} refused[] = {
    {PAIR "\n\n\nhorizn: 3\n", 7, "'horizn'", "did you mean 'horizon'?"},
    {PAIR "rho: 200\n", 4, "'rho' is outside its section", "under 'fp-nash:'"},
    {PAIR "fp-nash:\n  rh0: 1\n", 5, "'rh0'", "did you mean 'rho'?"},
    {PAIR "fp-nash:\n  sigma: -1\n", 5, "sigma = -1", "from 0.001 to 100"},
    {PAIR "fp-nash:\n  sigma: 0,2\n", 5, "sigma = 0,2", "decimal point"},
    {PAIR "fp-nash: {bound: [1, 2]}\n", 4, "bound = [1, 2]", "lower <= 0 <= upper"},
    {PAIR "fp-nash: {steps: 2.5}\n", 4, "steps = 2.5", "whole number"},
    {PAIR "fp-nash: {search: far}\n", 4, "search = far", "near or wide"},
    {PAIR "fp-nash: {equilibrium: 9}\n", 4, "equilibrium = 9", "choose a lower one"},
    {PAIR "model: fp_nash\n", 4, "'fp_nash'", "did you mean 'fp-nash'?"},
    {PAIR "horizon: 3\nhorizon: 4\n", 5, "given twice, first on line 4", "keep one"},
    {PAIR "format: 2\n", 4, "format = 2", "upgrade"},
    {PAIR "format: csv\n", 4, "format = csv", "leave it out"},
    {PAIR "  - {start: [1, 1]}\n", 4, "as does walker 1 on line 2", "move one"},
    {PAIR "  - {start: [5, 5], radius: -0.2}\n", 4, "radius = -0.2", "from 0 to 10"},
    {PAIR "  - {start: [5, 5], speed: nan}\n", 4, "speed = nan", "a number from 0"},
    {PAIR "  - {start: [5, 5], alpah: 3}\n", 4, "'alpah'", "did you mean 'alpha'?"},
    {PAIR "  - {start: [5, 5], rho: 3}\n", 4, "same for all", "under 'fp-nash:'"},
    {PAIR "  - {goal: [5, 5]}\n", 4, "no start", "add start"},
    {PAIR "  - {start: [5, 5, 5]}\n", 4, "start = [5, 5, 5]", "give [x, y]"},
    {PAIR "  - {start: [5, 5], goal: [5, 9], drift: [\"2*z\", 0]}\n", 4, "column 46",
     "use x, y, t"},
    {ROOM "walkers:\n  - {start: [5, 5]}\n", 5, "inside obstacle 1 (line 3)", "move it"},
    {ROOM "walkers:\n  - start: [1, 5]\n    goal: [12, 5]\n", 6, "goal (12, 5) is outside",
     "move it"},
    {ROOM "walkers:\n  - {start: [-1, 5]}\n", 5, "start (-1, 5) is outside", "move it"},
    {PAIR "domain: {box: [0, 10, 10, 0]}\n", 4, "is empty", "xmin, ymin, xmax, ymax"},
    {PAIR "domain:\n  obstacles: [[[4, 4], [6, 6], [6, 4], [4, 6]]]\n", 5, "no valid polygon",
     "cross"},
    {PAIR "domain: {wkt: \"POLYGON ((0 0, 9 0 9 9, 0 9, 0 0))\"}\n", 4, "a comma", "9 9"},
    {PAIR "domain: {wkt: \"POLYGON ((0 0 9 0, 9 9, 0 9, 0 0))\"}\n", 4, "as many", "write it as"},
    {PAIR "domain: {wkt: \"POLYGON ((0 0, 1\"}\n", 4, "no polygon", "write it as"},
    {"horizon: 3\nwalkers:\n  - {start: [0, 0], goal: [1, 0]\nseed: 2\n", 3, "broken YAML",
     "brackets"},
    {"horizon: 3\n\twalkers: []\n", 2, "broken YAML", "not tabs"},
    {"seed: 2\nhorizon:\u00A03\n" PAIR, 2, "no-break space", "type a plain one"},
    {"```yaml\n" PAIR "```\n", 1, "Markdown fence", "remove it"},
    {"# nothing: at all\n", 1, "empty", "giveway cases"},
    {"horizon: 3\nwalkers: []\n", 2, "no list of walkers", "{start:"},
    {"walkers: [{start: [0, 0]}]\n", 1, "makes no horizon", "horizon: 5"},
};

START_TEST(bad_input_is_refused_with_its_line_and_a_remedy)
{
    gw_error err;
    gw_result *result = NULL;
    ck_assert_int_eq(try_run(refused[_i].text, "", NULL, &result, &err), GW_ERR_INPUT);
    ck_assert_ptr_null(result);
    ASSERT_CONTAINS(err.message, refused[_i].fault);
    ASSERT_CONTAINS(err.message, refused[_i].remedy);
    ck_assert_str_eq(err.file, "test.yaml");
    ck_assert_int_eq(err.line, refused[_i].line);
}
END_TEST

START_TEST(overlapping_bodies_are_only_warned_of)
{
    const gw_result *result =
        run(PAIR, "domain.box=[0, 0, 10, 10]; walkers.2.start=[1.3, 1]; walkers.1.radius=1.1");
    ck_assert(warns(result, "walkers 1 and 2 overlap at the start"));
    ck_assert(warns(result, "walker 1 overlaps a wall"));
}
END_TEST

START_TEST(horizon_defaults_to_the_longest_walk)
{
    ASSERT_NEAR(gw_result_number(run(PAIR, ""), "metrics.duration"), 8 / 1.3, 1e-12);
    const gw_result *slow = run(PAIR, "walkers.2.speed=0.5; walkers.1.speed=2");
    ASSERT_NEAR(gw_result_number(slow, "metrics.duration"), 16, 1e-12);
    ck_assert(warns(slow, "walker 1 has speed 2 m/s"));
}
END_TEST

START_TEST(frames_are_even_and_end_at_the_horizon)
{
    const gw_result *result = run("huber-135", "frame_interval=0.1; fp-nash.steps=1000");
    ck_assert_uint_eq(gw_table_rows(gw_result_table(result, "trajectories")), 62);
    for (size_t frame = 0; frame <= 30; frame++) {
        ASSERT_NEAR(cell(result, "trajectories", "t", 2 * frame), 0.1 * (double)frame, 1e-15);
        ASSERT_NEAR(cell(result, "trajectories", "frame", 2 * frame + 1), (double)frame, 0);
        ASSERT_NEAR(cell(result, "trajectories", "id", 2 * frame + 1), 2, 0);
    }
    result = run("huber-135", "frame_interval=0.7");
    ASSERT_NEAR(cell(result, "trajectories", "t", 9), 3, 1e-15);
    ck_assert(warns(result, "0.75 s apart"));
}
END_TEST

START_TEST(work_beyond_memory_is_refused_with_its_size)
{
    gw_error err;
    gw_result *result = NULL;
    ck_assert_int_eq(try_run("huber-135",
                             "fp-nash.scheme=central; fp-nash.cells=1000000; fp-nash.steps=1000000",
                             NULL, &result, &err),
                     GW_ERR_MEMORY);
    ASSERT_CONTAINS(err.message, "GB of memory");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, bad_input_is_refused_with_its_line_and_a_remedy, refused);
    tcase_add_test(tests, overlapping_bodies_are_only_warned_of);
    tcase_add_test(tests, horizon_defaults_to_the_longest_walk);
    tcase_add_test(tests, frames_are_even_and_end_at_the_horizon);
    tcase_add_test(tests, work_beyond_memory_is_refused_with_its_size);
}
