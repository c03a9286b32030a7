/* Domains that are maps of cells: drawings, and MovingAI's files. */
#include "support.h"

#define HEAD "type octile\nheight 3\nwidth 5\nmap\n"
#define ROWS ".....\n.@T..\n.....\n"
#define SCEN "version 1\n0\tm.map\t5\t3\t4\t1\t0\t2\t4.4\n"

static const char *const scenario = "{model: cbs, domain: {map: m.map}, walkers: [{scen: m.scen}]}";

static const char *const savings[][2] = {
    {HEAD ROWS, SCEN},
    {HEAD ROWS, "version 1;;;;;;;;\n;;;;;;;;\n0;m.map;5;3;4;1;0;2;4,4\n"},
    {HEAD ROWS, "\"version 1\"\n0,\"m.map\",5,3,4,1,0,2,\"4.4\"\n"},
    {HEAD ROWS, "version 1\n0 m.map 5 3 4 1 0 2 4,4\n"},
    {"\xEF\xBB\xBFtype octile\r\nwidth 5\r\nheight 3\r\nmap\r\n.....\r\n.@T..\r\n.....\r\n\r\n",
     "version 1.0\r\n0 my map.map 5 3 4 1 0 2 4.4"},
};

/* x is the column, and y the row from the top. */
START_TEST(a_map_survives_a_write_and_a_read)
{
    write_file("m.map", savings[_i][0]);
    write_file("m.scen", savings[_i][1]);
    write_file("s.yaml", scenario);
    ck_assert_int_eq(shell("giveway run s.yaml --no-plot -o r && rm m.map m.scen"), 0);
    const gw_result *again = run("r/scenario.yaml", "");
    ASSERT_NEAR(cell(again, "trajectories", "x", 0), 4, 0);
    ASSERT_NEAR(cell(again, "trajectories", "y", 0), 1, 0);
    ASSERT_NEAR(cell(again, "trajectories", "y", 2), 2, 0);
    ASSERT_NEAR(gw_result_number(again, "grid.sum_of_costs"), 4, 0);
}
END_TEST

static const struct {
    const char *map, *scen, *file;
    int line;
    const char *message;
} mistakes[] = {
    {HEAD ROWS, SCEN "0\tm.map\t5\t3\t1\t4\t0\t0\t1\n", "m.scen", 3, "5 wide and 3 high"},
    {HEAD ROWS, SCEN "0\tm.map\t5\t3\t1\t1\t0\t0\t1\n", "m.scen", 3, "wall"},
    {HEAD ROWS, SCEN "0\tm.map\t3\t5\t1\t0\t0\t0\t1\n", "m.scen", 3, "name the right map"},
    {HEAD ROWS, SCEN "0\tm.map\t5\t3\t1\t0\t0\n", "m.scen", 3, "no row of a .scen"},
    {HEAD ".....\n....\n.....\n", SCEN, "m.map", 6, "4 cells"},
    {HEAD ".....\n..x..\n.....\n", SCEN, "m.map", 6, "'x' at x = 2"},
    {HEAD ".....\n.....\n", SCEN, "m.map", 7, "fewer rows"},
    {HEAD ROWS ".....\n", SCEN, "m.map", 8, "more rows"},
    {"type octile\nheight three\nwidth 5\nmap\n" ROWS, SCEN, "m.map", 2, "height three"},
    {ROWS, SCEN, "m.map", 1, "header"},
};

START_TEST(mistakes_in_files_are_placed)
{
    gw_error err;
    gw_result *result = NULL;
    write_file("m.map", mistakes[_i].map);
    write_file("m.scen", mistakes[_i].scen);
    ck_assert_int_eq(try_run(scenario, "", NULL, &result, &err), GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, mistakes[_i].message);
    ASSERT_CONTAINS(err.file, mistakes[_i].file);
    ck_assert_int_eq(err.line, mistakes[_i].line);
}
END_TEST

static const char *const drawn[][2] = {{"a..", "exactly one goal 'A'"},
                                       {"A.A", "exactly one goal 'A'"},
                                       {"a.", "2 cells"},
                                       {"a?A", "'?' at x = 1"}};

START_TEST(mistakes_in_a_drawing_are_placed)
{
    gw_error err;
    gw_result *result = NULL;
    char text[128];
    gw_format(text, sizeof text, "model: cnm\ndomain:\n  drawing: |\n    ...\n    %s\n",
              drawn[_i][0]);
    ck_assert_int_eq(try_run(text, "", NULL, &result, &err), GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, drawn[_i][1]);
    ck_assert_int_eq(err.line, 5);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_map_survives_a_write_and_a_read, savings);
    ADD_LOOP(tests, mistakes_in_files_are_placed, mistakes);
    ADD_LOOP(tests, mistakes_in_a_drawing_are_placed, drawn);
}
