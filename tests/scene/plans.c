/* Floor plans: WKT as people save it, thin walls, and the files of Vadere and JuPedSim. The areas
 * are worked out from the corners. */
#include "support.h"

#include <stdio.h>
#include <sys/stat.h>

#define HALL "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))"
#define WALKER "walkers: [{start: [1, 1], goal: [9, 1]}]\nmodel: orca\n"

static gw_status try_draw(const char *path, const gw_result **out, gw_error *err)
{
    gw_scenario *scenario = NULL;
    gw_result *result = NULL;
    gw_status status = gw_scenario_load(path, &scenario, err);
    if (status == GW_OK)
        status = gw_draw(scenario, NULL, "plan.svg", &result, err);
    gw_scenario_destroy(scenario);
    *out = result ? keep_result(result) : NULL;
    return status;
}

static const gw_result *draw(const char *path, const char *text)
{
    gw_error err;
    const gw_result *result = NULL;
    write_file(path, text);
    ASSERT_OK(try_draw(path, &result, &err));
    return result;
}

/* A wall of 0.01 m reaches 0.005 m beyond its free end. */
static const struct {
    const char *wkt;
    double area;
    const char *warning;
} readable[] = {
    {"GEOMETRYCOLLECTION (GEOMETRYCOLLECTION (" HALL ", POINT EMPTY), POLYGON EMPTY)", 60, NULL},
    {"\xEF\xBB\xBF# hall\r\nSRID=25832;MultiPolygonZM (EMPTY, ((0 0 1 NaN,4 0 1 2,0 3 1 2,0 0 1 "
     "2)))\r\n",
     6, NULL},
    {HALL ";\nPOLYGON Z ((20 0 5, 22 0 5, 22 1 5, 20 0 5))\n", 61, NULL},
    {"wkt_geom\tname\nMultiSurface (CurvePolygon ((0 0, 4 0, 0 3, 0 0)))\tPoint (north)\n", 6,
     NULL},
    {"id,geometry\n1,\"" HALL "\"\n2,\"LINESTRING (3 0, 3 4)\"\n", 60 - 0.04005, NULL},
    {" st_astext\n-----------\n " HALL "\n(1 row)\n", 60, NULL},
    {"POLYGON ((395000 5268000, 395010 5268000, 395010 5268006, 395000 5268000))", 30, NULL},
    {HALL " MULTIPOINT (1 1, (2 2))", 60, "its 2 are left out"},
    {"SRID=3857;" HALL, 60, "Web Mercator"},
    {"POLYGON ((0 0, 8 0, 8 6, 0 6, 0 0), (4 0, 5 0, 5 2, 4 2, 4 0), (4 3, 5 3, 5 7, 4 7, 4 3))",
     43, "was repaired"},
    {"POLYGON ((0 0, 8 0, 8 6, 0 6, 0 0), (1 1, 3 1, 3 3, 1 3, 1 1), (2 2, 4 2, 4 4, 2 4, 2 2))",
     41, "was repaired"},
    {"POLYGON ((0 0, 4 0, 3 2, 5 2, 4 0, 8 0, 8 6, 0 6, 0 0))", 46, "was repaired"},
    {"POLYGON ((0 0, 4 0, 0 3, 0 0, 4 0, 0 3, 0 0))", 6, "was repaired"},
    {"POLYGON ((0 0, 4 0, 4 2, 4 0, 8 0, 8 6, 0 6, 0 0))", 48 - 0.02005, "slit of no width"},
    {"MULTIPOLYGON (((0 0, 4 0, 4 3, 0 3, 0 0)), ((4 0, 6 0, 6 2, 4 2, 4 0)))", 16, "were joined"},
    {HALL " POLYGON ((10.00002 2, 14 2, 14 4, 10.00002 4, 10.00002 2))", 68, "0.1 mm apart"},
    {HALL " POLYGON ((10 2, 14 2, 14 4, 10.00002 4, 10 2))", 68, "0.1 mm apart"},
    {HALL " POLYGON ((10.001 2, 14 2, 14 4, 10.001 4, 10.001 2))", 67.998, NULL},
    {"POLYGON ((6.4 50.9, 6.4004 50.9, 6.4 50.9003, 6.4 50.9))", 6e-8, "if it is in degrees"},
    {"POLYGON ((0 0, 4000 0, 0 3000, 0 0))", 6e6, "in centimetres or millimetres"},
};

START_TEST(wkt_is_read_as_people_save_it)
{
    const gw_result *result = draw("a.wkt", readable[_i].wkt);
    ASSERT_NEAR(gw_result_number(result, "area"), readable[_i].area, 1e-9);
    if (readable[_i].warning)
        ck_assert(warns(result, readable[_i].warning));
    else
        ck_assert(!warns(result, ""));
}
END_TEST

static const struct {
    const char *file, *text;
} other_names[] = {
    {"a.csv", "WKT,name\n\"" HALL "\",hall\n"},
    {"a.TXT", HALL},
    {"a.json", "{\"obstacles\": [], \"attributes\": {\"bounded\": false, \"bounds\": "
               "{\"x\": 0, \"y\": 0, \"width\": 10, \"height\": 6}}}"},
};

START_TEST(a_plan_is_known_by_its_content)
{
    const char *file = other_names[_i].file;
    char scenario[64];
    gw_format(scenario, sizeof scenario, "domain: %s", file);
    ASSERT_NEAR(gw_result_number(draw(file, other_names[_i].text), "area"), 60, 0);
    ASSERT_NEAR(gw_result_number(draw("b.yaml", scenario), "area"), 60, 0);
    ASSERT_NEAR(gw_result_number(draw(file, "{\"domain\": {\"wkt\": \"" HALL "\"}}"), "area"), 60,
                0);
}
END_TEST

START_TEST(the_folder_of_a_run_is_no_scenario)
{
    ck_assert_int_eq(shell("giveway run corner --no-plot -o a && giveway run a"), 2);
    ASSERT_CONTAINS(read_file("err.txt"), "name the file scenario.yaml in it");
    ck_assert_int_eq(shell("mv a corner && giveway draw corner"), 0);
}
END_TEST

#define VERTEX(x, y) "<vertex px='" #x "' py='" #y "'/>"
#define ROOMS(subrooms) "<geometry><rooms><room id='0'>" subrooms "</room></rooms></geometry>"
#define TRIANGLE "<polygon>" VERTEX(0, 0) VERTEX(4, 0) VERTEX(0, 3) VERTEX(0, 0) "</polygon>"
#define TOPOGRAPHY(rest)                                                                  \
    "{\"scenario\": {\"topography\": {\"attributes\": {\"bounds\": {\"x\": 0, \"y\": 0, " \
    "\"width\": 12, \"height\": 8}, \"boundingBoxWidth\": 1}, " rest "}}}"

static const struct {
    const char *file, *text;
    int line;
    const char *message;
} refused[] = {
    {"a.wkt", "POLYGON ((0 0, 4 4, 4 0, 0 4, 0 0))", 0, "no valid polygon"},
    {"a.wkt", "POLYGON ((0 0, 9 9, 9 0, 0 1, 0 0))", 0, "no valid polygon"},
    {"a.wkt", "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 4 4, 4 1, 1 3, 1 1))", 0,
     "no valid polygon"},
    {"a.wkt", "POLYGON ((0 0, 4 0, 4 4, 0 0), (5 0, 9 0, 9 4, 5 0))", 0, "hole 1 lies outside"},
    {"a.wkt", HALL "\r\n\r\nLINESTRING (0 0, 1 1 2 2)", 3, "a comma"},
    {"a.wkt", "GEOMETRYCOLLECTION (" HALL " " HALL ")", 0, "a comma"},
    {"a.wkt", "POLYGON ((0 0, 4 0, 4 3, 0 3))", 0, "to end with its first point at '0 3))'"},
    {"a.scenario", "{\"name\": \"a\", \"scenario\": {}}", 0, "Vadere has no topography"},
    {"a.geojson", "{\"type\": \"Polygon\", \"coordinates\": []}", 0, "GeoJSON, as WKT"},
    {"a.wkt", HALL " and more", 0, "'and more'"},
    {"a.wkt", "GEOMETRYCOLLECTION EMPTY", 0, "no area"},
    {"a.wkt", "SRID=4326;" HALL, 0, "in degrees"},
    {"a.wkt", "CURVEPOLYGON (CIRCULARSTRING (0 0, 4 0, 0 0))", 0, "ST_CurveToLine"},
    {"a.xml", "<JuPedSim><geometry>b.xml</geometry></JuPedSim>", 1, "that its <geometry> names"},
    {"a.xml", "<geometry>\n<rooms></geometry>", 2, "no valid XML"},
    {"a.xml", ROOMS("<subroom id='0'><polygon>\n<vertex px='1,5' py='0'/>"), 2, "px=\"1,5\""},
    {"a.xml",
     ROOMS("\n<subroom id='4'><polygon>" VERTEX(0, 0) VERTEX(4, 0)
               VERTEX(0, 3) "</polygon></subroom>"),
     2, "subroom 4 of room 0 encloses no ground"},
    {"a.xml",
     ROOMS("<subroom id='0'>" TRIANGLE "</subroom>\n<subroom id='1' C_z='3'>" TRIANGLE
           "</subroom>"),
     2, "above each other"},
    {"a.scenario", "{\"topography\":\n[,]}", 2, "no valid JSON"},
    {"a.scenario", TOPOGRAPHY("\"obstacles\": [{\"id\": 7, \"shape\": {\"type\": \"RING\"}}]"), 0,
     "the obstacle with id 7 has no shape"},
};

START_TEST(a_bad_plan_is_refused_with_its_place)
{
    gw_error err;
    const gw_result *result = NULL;
    write_file(refused[_i].file, refused[_i].text);
    ASSERT_REFUSED(try_draw(refused[_i].file, &result, &err), refused[_i].message);
    ck_assert_str_eq(err.file, refused[_i].file);
    ck_assert_int_eq(err.line, refused[_i].line);
}
END_TEST

static const char *const simulations[] = {"nash-crowd", "sfm", "orca",           "anda",
                                          "learning",   "dcm", "cfsm",           "straight-to-goal",
                                          "cnm",        "cbs", "fp-nash:people", "hjb-game:people"};

/* The wall x = 2.03 reaches up to y = 2.6. Wherever a step changes sides, it must be above that. */
START_TEST(walkers_go_round_a_thin_wall)
{
    const double wall = 2.03;
    char model[64];
    gw_format(model, sizeof model, "model=%s", simulations[_i]);
    const gw_result *result =
        run("domain: {box: [0, 0, 4, 4], obstacles: [[[2.03, 0], [2.03, 2.6]]]}\n"
            "walkers: [{start: [1.2, 1], goal: [3, 1], speed: 2}]\n",
            model);
    int crossings = 0;
    for (size_t row = 1; row < gw_table_rows(gw_result_table(result, "trajectories")); row++) {
        const double x[] = {cell(result, "trajectories", "x", row - 1),
                            cell(result, "trajectories", "x", row)};
        const double y[] = {cell(result, "trajectories", "y", row - 1),
                            cell(result, "trajectories", "y", row)};
        if ((x[0] < wall) == (x[1] < wall))
            continue;
        crossings++;
        ck_assert_double_gt(y[0] + (y[1] - y[0]) * (wall - x[0]) / (x[1] - x[0]), 2.6);
    }
    ck_assert_int_eq(crossings, 1);
}
END_TEST

START_TEST(a_wall_from_side_to_side_cuts_off_the_goal)
{
    const gw_result *result =
        run("domain: {wkt: '" HALL " LINESTRING (5 0.003, 5.2 5.997)'}\n" WALKER, "");
    ck_assert(warns(result, "unreachable"));
    ck_assert(warns(result, "walker 1 at (1.00, 1.00)"));
}
END_TEST

/* The centres of a column of cells lie inside the wall, and the larger piece of each behind it. */
START_TEST(no_density_begins_or_ends_behind_a_thin_wall)
{
    const gw_result *result =
        run("domain: {box: [0, 0, 4, 4], obstacles: [[[1.914, 0], [1.914, 4]]]}\n"
            "walkers: [{start: [1.5, 1.5], goal: [1.5, 2.5]}]\nfp-nash: "
            "{cells: 24, steps: 20, densities: true}\n",
            "");
    size_t shape[4];
    const double *density = gw_result_array(result, "densities", shape);
    const double *x = gw_result_array(result, "density_x", NULL);
    double sum[2] = {0, 0};
    for (size_t k = 0; k < shape[1] * shape[2] * shape[3]; k++)
        sum[x[k % shape[3]] > 2] += fabs(density[k]);
    ck_assert_double_lt(sum[1] / sum[0], 1e-12);
}
END_TEST

START_TEST(files_lie_beside_the_scenario_and_the_result_needs_none)
{
    ck_assert_int_eq(mkdir("in", 0777), 0);
    write_file("in/hall (2).txt", HALL);
    ck_assert_int_eq(shell("cd in && iconv -t UTF-16 'hall (2).txt' > 'hall (2).wkt'"), 0);
    write_file("in/wall-1.wkt", "LINESTRING (3 0, 3 4)");
    write_file("in/door.wkt", "GEOMETRYCOLLECTION (LINESTRING (10 2, 10 3))");
    const gw_result *result =
        draw("in/a.yaml",
             "variables: {half: 0.1}\n"
             "domain: {wkt: hall (2).wkt, obstacles: [./wall-1.wkt], wall_thickness: 2*half}\n"
             "exits: {door: door.wkt}\nwalkers: [{start: [1, 1], goal: door}]\nmodel: orca\n");
    /* The doorway behind the exit is 1 m wide and 4 m deep. */
    ASSERT_NEAR(gw_result_number(result, "area"), 60 - 0.2 * 4.1 + 4, 1e-9);
    ck_assert_int_eq(shell("giveway run in/a.yaml --no-plot -o first && rm -r in && "
                           "giveway run first/scenario.yaml --no-plot -o second && "
                           "cmp first/trajectories.csv second/trajectories.csv"),
                     0);
}
END_TEST

START_TEST(a_sweep_notices_that_its_plan_has_changed)
{
    const char *sweep = "giveway sweep a.yaml --seeds 2 --no-plot --threads 1 -o sweep";
    write_file("a.wkt", HALL);
    write_file("a.yaml", "domain: a.wkt\n" WALKER);
    ck_assert_int_eq(shell(sweep), 0);
    ck_assert_int_eq(shell(sweep), 0);
    write_file("a.wkt", HALL " LINESTRING (3 0, 3 4)");
    ck_assert_int_eq(shell(sweep), 2);
    ASSERT_CONTAINS(read_file("err.txt"), "--fresh");
}
END_TEST

START_TEST(vadere_gives_walls_and_targets)
{
    const gw_result *result = draw(
        "a.scenario",
        TOPOGRAPHY(
            "\"obstacles\": [{\"shape\": {\"type\": \"RECTANGLE\", \"x\": 4, \"y\": 0, \"width\": "
            "1, \"height\": 3}},"
            "{\"shape\": {\"type\": \"POLYGON\", \"points\": [{\"x\": 6, \"y\": 4}, {\"x\": 8, "
            "\"y\": 4}, {\"x\": 6, \"y\": 5}]}},"
            "{\"shape\": {\"type\": \"CIRCLE\", \"radius\": 1, \"center\": {\"x\": 3, \"y\": 5}}}],"
            "\"sources\": [{}, {}], \"targets\": ["
            "{\"id\": 4, \"shape\": {\"type\": \"RECTANGLE\", \"x\": 9, \"y\": 1, \"width\": 1, "
            "\"height\": 1}},"
            "{\"id\": 5, \"shape\": {\"type\": \"RECTANGLE\", \"x\": 0, \"y\": 0, \"width\": 1, "
            "\"height\": 1}},"
            "{\"id\": 4, \"shape\": {\"type\": \"RECTANGLE\", \"x\": 9, \"y\": 5, \"width\": 1, "
            "\"height\": 1}}]"));
    ASSERT_NEAR(gw_result_number(result, "area"), 10 * 6 - 2 - 1 - 16 * sin(M_PI / 16), 1e-7);
    ck_assert_str_eq(gw_result_text(result, "exits.1.name"), "target_4");
    ASSERT_NEAR(gw_result_number(result, "exits.1.box.4"), 6, 0);
    ck_assert_ptr_null(gw_result_text(result, "exits.2.name"));
    ck_assert(warns(result, "target 5 covers no ground"));
    ck_assert(warns(result, "sources (2)"));
    result =
        run("domain: a.scenario\nwalkers: [{start: [2, 2], goal: target_4}]\nmodel: orca\n", "");
    ck_assert_str_eq(gw_result_text(result, "status"), "arrived");
}
END_TEST

/* Two rooms of 5 m by 4 m and 3 m by 4 m, with a door of 1 m between them. One wall ends 1 mm
 * short, and one is drawn across the door. The obstacle is written in two pieces. */
// clang-format off
static const char two_rooms[] =
    "<?xml version='1.0' encoding='ISO-8859-1'?><geometry unit='cm' caption='B\xFCro'><rooms>"
    "<room id='0'><subroom id='0'><polygon>" VERTEX(500, 300.1) VERTEX(500, 400) VERTEX(0, 400)
    VERTEX(0, 0) VERTEX(500, 0) VERTEX(500, 200) "</polygon><obstacle><polygon>" VERTEX(200, 200)
    VERTEX(300, 200) VERTEX(300, 300) "</polygon><polygon>" VERTEX(200, 200) VERTEX(300, 300)
    "</polygon></obstacle></subroom></room><room id='1'><subroom id='0' A_x='0.1'><polygon>"
    VERTEX(800, 400) VERTEX(500, 400) VERTEX(500, 0) VERTEX(800, 0) "</polygon></subroom></room>"
    "</rooms><transitions><transition id='1' room1_id='0' subroom1_id='0' room2_id='1' "
    "subroom2_id='0'>" VERTEX(500, 200) VERTEX(500, 300) "</transition><transition id='7' "
    "room1_id='1' subroom1_id='0' room2_id='-1' subroom2_id='-1'>" VERTEX(800, 0) VERTEX(800, 400)
    "</transition></transitions></geometry>";
// clang-format on

START_TEST(jupedsim_gives_walls_doors_and_exits)
{
    const gw_result *result = draw("a.xml", two_rooms);
    ASSERT_NEAR(gw_result_number(result, "area"), 32 - 0.5 - 3.01 * 0.01, 1e-9);
    ck_assert_str_eq(gw_result_text(result, "exits.1.name"), "exit_7");
    ck_assert(warns(result, "level ground"));
    const char *scenario =
        "domain: {file: a.xml}\nwalkers: [{start: [1, 1], goal: exit_7}]\nmodel: orca\n";
    ck_assert_str_eq(gw_result_text(run(scenario, ""), "status"), "arrived");
    gw_error err;
    gw_result *closed = NULL;
    ASSERT_REFUSED(try_run(scenario, "exits.exit_7=null", NULL, &closed, &err), "no open exit");
}
END_TEST

START_TEST(a_recording_takes_a_plan_and_tells_of_repairs)
{
    write_file("a.xml", two_rooms);
    write_file("b.wkt", HALL " POLYGON ((10 0, 12 0, 10 6, 10 0)) LINESTRING (3 0, 3 4)");
    write_file("a.csv", "id,t,x,y\n1,0,1,1\n1,1,2,1\n");
    ck_assert(warns(gw_tracks_summary(load_tracks("a.csv", "domain=a.xml")), "level ground"));
    ck_assert(warns(gw_tracks_summary(load_tracks("a.csv", "domain=b.wkt")), "were joined"));
    gw_error err;
    gw_tracks *tracks = NULL;
    ASSERT_REFUSED(try_tracks("a.csv", "domain=LINESTRING (3 0, 3 4)", &tracks, &err),
                   "only lines");
}
END_TEST

START_TEST(a_plan_is_drawn_although_a_walker_is_wrong)
{
    write_file("a.wkt", HALL);
    ck_assert_int_eq(
        shell("giveway draw a.wkt --set 'walkers=[{start: [11, 1]}]' --window 0,0,3,3"), 0);
    ASSERT_CONTAINS(read_file("out.txt"), "60.00 m2 to walk on, x from 0 to 10, y from 0 to 6");
    ASSERT_CONTAINS(read_file("err.txt"), "is outside the room");
    ASSERT_CONTAINS(read_file("out/a-plan.png"), "PNG");
    ck_assert_int_eq(shell("giveway draw a.wkt -o a.wkt"), 2);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, wkt_is_read_as_people_save_it, readable);
    ADD_LOOP(tests, a_plan_is_known_by_its_content, other_names);
    tcase_add_test(tests, the_folder_of_a_run_is_no_scenario);
    ADD_LOOP(tests, a_bad_plan_is_refused_with_its_place, refused);
    ADD_LOOP(tests, walkers_go_round_a_thin_wall, simulations);
    tcase_add_test(tests, a_wall_from_side_to_side_cuts_off_the_goal);
    tcase_add_test(tests, no_density_begins_or_ends_behind_a_thin_wall);
    tcase_add_test(tests, files_lie_beside_the_scenario_and_the_result_needs_none);
    tcase_add_test(tests, a_sweep_notices_that_its_plan_has_changed);
    tcase_add_test(tests, vadere_gives_walls_and_targets);
    tcase_add_test(tests, jupedsim_gives_walls_doors_and_exits);
    tcase_add_test(tests, a_recording_takes_a_plan_and_tells_of_repairs);
    tcase_add_test(tests, a_plan_is_drawn_although_a_walker_is_wrong);
}
