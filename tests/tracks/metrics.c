/* The metrics on cases with known answers, and the Voronoi cells against GEOS. */
#include "support.h"

#include "core/random.h"
#include "geometry/geos.h"

/* The rows are id, frame, x, y, at 10 frames per second. */
static const gw_result *measure(const char *rows, const char *domain, const char *settings)
{
    char text[1 << 15];
    gw_format(text, sizeof text, "id frame x/m y/m\n%s", rows);
    write_file("t.txt", text);
    gw_format(text, sizeof text, "fps=10;%s%s", domain ? "domain=" : "", domain ? domain : "");
    return measure_tracks(load_tracks("t.txt", text), settings);
}

/* In the room [0, 6] x [0, 2], with the area [0, 2] x [0, 2]. */
static const struct {
    const char *rows;
    double first_cell, voronoi, classic;
} few[] = {
    {"1 0 1 1", 12, 1.0 / 12, 0.25},
    {"1 0 1 1\n2 0 5 1", 6, 1.0 / 6, 0.25},
    {"1 0 0.5 1\n2 0 1.5 1\n3 0 4.5 1", 2, 1.5 / 4, 0.5},
    {"1 0 1 0.5\n2 0 1 1\n3 0 1 1.5", 4.5, 0.25, 0.75},
    {"1 0 1 1\n2 0 1 1\n3 0 5 1", 3, 2.0 / 6, 0.5},
    {"1 0 2 1\n2 0 6 0", 8.25, 1 / 8.25, 0},
    {"1 0 1 0.5\n2 0 1 1.5\n3 0 3 0.5\n4 0 3 1.5", 2, 0.5, 0.5},
    {"1 0 -0.5 1\n2 0 2.5 1", 2, 1.2 / 4, 0},
};

START_TEST(a_few_people_in_a_row_or_on_one_spot)
{
    const gw_result *result = measure(few[_i].rows, "0,0,6,2", "area=0,0,2,2");
    ASSERT_NEAR(cell(result, "rows", "voronoi_area", 0), few[_i].first_cell, 1e-12);
    ASSERT_NEAR(gw_result_number(result, "mean_voronoi_density"), few[_i].voronoi, 1e-12);
    ASSERT_NEAR(gw_result_number(result, "mean_classic_density"), few[_i].classic, 0);
    ck_assert(warns(result, "outside the walkable area") == (_i == 7));
}
END_TEST

START_TEST(a_cutoff_leaves_a_dodecagon)
{
    ASSERT_NEAR(cell(measure("1 0 1 1", NULL, "cutoff=2"), "rows", "voronoi_area", 0), 3 * 2 * 2,
                1e-12);
}
END_TEST

#define MAZE                                                                                    \
    "POLYGON ((0 0, 10 1, 9 5, 4 4.5, 4 5, 10 6, 10 10, 0 9, 1 5, 0 0), (2 2, 7 2, 7 2.2, 2.2 " \
    "2.2, 2.2 7, 2 7, 2 2), (5 7, 6 8, 7 7, 6 6.5, 5 7))"
#define BAND "POLYGON ((1 1, 8 3, 5 5, 9 9, 1 8, 1 1), (3 3, 4 3, 3 6, 3 3))"

static double size_of(GEOSContextHandle_t handle, const GEOSGeometry *geometry)
{
    double size = 0;
    ck_assert(GEOSArea_r(handle, geometry, &size));
    return size;
}

/* Takes the piece round the site, and adds the fraction of it that lies in the area. Returns the
 * piece's size. */
static double overlay_cell(GEOSContextHandle_t handle, const GEOSGeometry *cells,
                           const GEOSGeometry *site, GEOSGeometry *const shape[2], double *shares)
{
    int k = 0;
    while (!GEOSContains_r(handle, GEOSGetGeometryN_r(handle, cells, k), site))
        k++;
    GEOSGeometry *pieces =
        GEOSIntersection_r(handle, GEOSGetGeometryN_r(handle, cells, k), shape[0]);
    for (k = 0; !GEOSContains_r(handle, GEOSGetGeometryN_r(handle, pieces, k), site);)
        k++;
    GEOSGeometry *inside =
        GEOSIntersection_r(handle, GEOSGetGeometryN_r(handle, pieces, k), shape[1]);
    const double size = size_of(handle, GEOSGetGeometryN_r(handle, pieces, k));
    *shares += size_of(handle, inside) / size;
    GEOSGeom_destroy_r(handle, inside);
    GEOSGeom_destroy_r(handle, pieces);
    return size;
}

START_TEST(cells_among_walls_are_those_of_a_general_overlay)
{
    enum { MOST = 200 };
    GEOSContextHandle_t handle = GEOS_init_r();
    GEOSWKTReader *reader = GEOSWKTReader_create_r(handle);
    GEOSGeometry *shape[] = {GEOSWKTReader_read_r(handle, reader, MAZE),
                             GEOSWKTReader_read_r(handle, reader, BAND)};
    gw_random random = gw_random_stream((uint64_t)_i, GW_RANDOM_PLACEMENT, 0);
    const size_t count = 2 + (size_t)(_i * _i);
    GEOSGeometry *site[MOST];
    gw_point at[MOST];
    char rows[MOST * 64] = "";
    for (size_t k = 0; k < count;) {
        at[k].x = 10 * gw_random_uniform(&random);
        at[k].y = 10 * gw_random_uniform(&random);
        site[k] = GEOSGeom_createPointFromXY_r(handle, at[k].x, at[k].y);
        if (!GEOSContains_r(handle, shape[0], site[k])) {
            GEOSGeom_destroy_r(handle, site[k]);
            continue;
        }
        gw_append(rows, sizeof rows, "%zu 0 %.17g %.17g\n", k, at[k].x, at[k].y);
        k++;
    }
    const gw_result *result = measure(rows, MAZE, "area=" BAND);
    GEOSGeometry *sites =
        GEOSGeom_createCollection_r(handle, GEOS_MULTIPOINT, site, (unsigned)count);
    GEOSGeometry *cells = GEOSVoronoiDiagram_r(handle, sites, shape[0], 0, 0);
    double shares = 0;
    for (size_t k = 0; k < count; k++) {
        double nearest = INFINITY;
        for (size_t other = 0; other < count; other++)
            nearest = other == k ? nearest : fmin(nearest, gw_distance(at[k], at[other]));
        ASSERT_NEAR(cell(result, "rows", "nearest_distance", k), nearest, 1e-12);
        ASSERT_NEAR(cell(result, "rows", "voronoi_area", k),
                    overlay_cell(handle, cells, site[k], shape, &shares), 1e-9);
    }
    ASSERT_NEAR(gw_result_number(result, "mean_voronoi_density"),
                shares / size_of(handle, shape[1]), 1e-9);
    GEOSGeometry *all[] = {cells, sites, shape[0], shape[1]};
    for (size_t k = 0; k < GW_COUNT(all); k++)
        GEOSGeom_destroy_r(handle, all[k]);
    GEOSWKTReader_destroy_r(handle, reader);
    GEOS_finish_r(handle);
}
END_TEST

START_TEST(a_gap_in_the_frames_is_no_sprint)
{
    const gw_result *result = measure("1 0 0 0\n1 1 0.12 0\n1 2 0.24 0\n1 7 0.84 0\n1 8 0.96 0",
                                      NULL, _i ? "frame-step=1" : "");
    ck_assert_uint_eq(gw_table_rows(gw_result_table(result, "rows")), 5);
    for (size_t row = 0; row < 5; row++)
        ASSERT_NEAR(cell(result, "rows", "speed", row), 1.2, 1e-12);
}
END_TEST

static const struct {
    const char *rows;
    double people, all, frame;
} walks[] = {
    {"1 0 -0.1 0\n1 1 0 0\n1 2 0 0\n1 3 0.1 0\n1 4 0.2 0", 1, 1, 3},
    {"1 0 -0.1 0\n1 1 0.000001 0\n1 2 0.1 0", 1, 1, 2},
    {"1 0 -0.1 0\n1 1 0 0\n1 2 0 0", 0, 0, NAN},
    {"1 0 -0.1 0\n1 1 0.1 0\n1 2 -0.1 0\n1 3 0.1 0", 1, 3, 1},
    {"1 0 -0.1 1.1\n1 1 0.1 1.1", 0, 0, NAN},
};

START_TEST(one_who_stops_on_the_line_crosses_once)
{
    const gw_result *result = measure(walks[_i].rows, NULL, "line=LINESTRING (0 -1, 0 1)");
    ASSERT_NEAR(gw_result_number(result, "crossings"), walks[_i].people, 0);
    ASSERT_NEAR(gw_result_number(result, "crossings_to_right"), walks[_i].people, 0);
    ASSERT_NEAR(gw_result_number(result, "crossings_with_repeats"), walks[_i].all, 0);
    ck_assert(walks[_i].all == 0 || cell(result, "crossings", "frame", 0) == walks[_i].frame);
}
END_TEST

/* One stands in the triangle for 4 s; one walks at 1.5 m/s, and is in it from 2/3 s to 8/3 s. */
START_TEST(edie_counts_time_and_distance_exactly)
{
    const gw_result *result = measure("1 0 -1 1\n1 15 1.25 1\n1 40 5 1\n2 0 1 2\n2 40 1 2", NULL,
                                      "area=POLYGON ((0 0, 4 0, 0 4, 0 0));delta-frame=20");
    ASSERT_NEAR(gw_result_number(result, "edie_density"), (4 + 2) / (8.0 * 4), 1e-12);
    ASSERT_NEAR(gw_result_number(result, "edie_flow"), 3 / (8.0 * 4), 1e-12);
    ASSERT_NEAR(cell(result, "edie", "speed", 1), 1 / (2 + 2 / 3.0), 1e-12);
}
END_TEST

START_TEST(lanes_have_order_and_a_mixed_row_has_none)
{
    static const char lanes[] =
        "1 0 0 0\n1 9 1 1\n2 0 3 3\n2 9 4 4\n3 0 5 7\n3 9 4 6\n4 0 1 3\n4 9 0 2";
    static const char mixed[] = "1 0 0 0\n1 9 1 1\n2 0 3 3\n2 9 4 4\n3 0 7 7\n3 9 6 6";
    ASSERT_NEAR(gw_result_number(measure(lanes, NULL, ""), "lane_order"), 1, 1e-12);
    ASSERT_NEAR(gw_result_number(measure(lanes, NULL, "lane-width=4"), "lane_order"), 0, 1e-12);
    ASSERT_NEAR(gw_result_number(measure(mixed, NULL, ""), "lane_order"), 1.0 / 9, 1e-12);
}
END_TEST

START_TEST(a_map_has_the_mean_density_and_speed)
{
    const gw_result *result =
        measure("1 0 0.1 0.1\n1 1 0.2 0.1\n2 3 0.9 0.6", NULL, "cell-size=0.5");
    size_t shape[4];
    ASSERT_NEAR(gw_result_array(result, "density", shape)[0], 2 / (0.25 * 4), 1e-12);
    ASSERT_NEAR(gw_result_array(result, "density", shape)[3], 1 / (0.25 * 4), 1e-12);
    ASSERT_NEAR(gw_result_array(result, "speed", shape)[0], 1, 1e-12);
}
END_TEST

/* Two walk at 1 m/s over a crossing, which the first reaches half a second sooner. */
START_TEST(a_run_is_measured_like_a_recording)
{
    const gw_table *run_table = gw_result_table(
        run("{model: orca, time_limit: 7, walkers: [{start: [-4, 0], goal: [9, 0], speed: 1, "
            "reactive: false}, "
            "{start: [0, -4.5], goal: [0, 9], speed: 1, reactive: false}, {start: [9, 9]}]}",
            ""),
        "trajectories");
    gw_error err;
    gw_tracks *tracks = NULL;
    ASSERT_OK(gw_tracks_create(gw_table_rows(run_table), gw_table_column(run_table, "id"),
                               gw_table_column(run_table, "frame"), gw_table_column(run_table, "x"),
                               gw_table_column(run_table, "y"),
                               (const char *const[]){"fps", "10", NULL}, &tracks, &err));
    const gw_result *result = measure_tracks(tracks, "");
    const gw_result *chosen = measure_tracks(tracks, "pair=3,1");
    gw_tracks_destroy(tracks);
    ASSERT_NEAR(gw_result_number(result, "min_distance"), 0.5 / sqrt(2), 1e-9);
    ASSERT_NEAR(gw_result_number(result, "passes_first"), 1, 0);
    ASSERT_NEAR(gw_result_number(result, "contacts"), 1, 0);
    ASSERT_NEAR(cell(result, "encounter", "time_to_collision", 10), 3.25 - sqrt((0.16 - 0.125) / 2),
                1e-9);
    ASSERT_NEAR(cell(result, "people", "path_length", 1), 7, 1e-9);
    ASSERT_NEAR(gw_result_number(chosen, "min_distance"), hypot(6, 9), 1e-9);
}
END_TEST

/* Each walks along x, and the line is x = 0. */
static const struct {
    double x[5], crossings;
} touches[] = {
    {{2, 1, 0, 1, 2}, 0},  {{-1, 0, 0, 0, -1}, 0}, {{1, -1e-6, 1, 2, 3}, 0}, {{1, 0, 0, -1, -2}, 1},
    {{1, 0, 1, 0, -1}, 1}, {{1, 0, -1, 0, 1}, 2},  {{0, 0, 1, 2, 3}, 1},
};

START_TEST(a_touch_is_no_crossing)
{
    char text[256] = "id,t,x/m,y/m\n";
    for (int k = 0; k < 5; k++)
        gw_append(text, sizeof text, "1,%d,%g,0\n", k, touches[_i].x[k]);
    write_file("touch.csv", text);
    const gw_result *result = measure_tracks(load_tracks("touch.csv", ""), "line=0,-1,0,1");
    ASSERT_NEAR(gw_result_number(result, "crossings_with_repeats"), touches[_i].crossings, 0);
}
END_TEST

START_TEST(times_that_cannot_be_heeded_are_named)
{
    gw_error err;
    gw_result *result = NULL;
    write_file("t.csv", "id,t,x/m,y/m\n1,0,0,0\n1,1,1,0\n1,2,2,0\n");
    const gw_tracks *tracks = load_tracks("t.csv", "");
    ASSERT_REFUSED(gw_metrics(tracks, pairs_of("from=0;to=1;from=1"), NULL, &result, &err),
                   "--from is given twice");
    ck_assert(warns(measure_tracks(tracks, "peak_duration=5"), "longer than the 3 s"));
    ck_assert(!warns(measure_tracks(tracks, "peak_duration=3"), "longer than"));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, a_touch_is_no_crossing, touches);
    tcase_add_test(tests, times_that_cannot_be_heeded_are_named);
    ADD_LOOP(tests, a_few_people_in_a_row_or_on_one_spot, few);
    tcase_add_test(tests, a_cutoff_leaves_a_dodecagon);
    tcase_add_loop_test(tests, cells_among_walls_are_those_of_a_general_overlay, 0, 14);
    tcase_add_loop_test(tests, a_gap_in_the_frames_is_no_sprint, 0, 2);
    ADD_LOOP(tests, one_who_stops_on_the_line_crosses_once, walks);
    tcase_add_test(tests, edie_counts_time_and_distance_exactly);
    tcase_add_test(tests, lanes_have_order_and_a_mixed_row_has_none);
    tcase_add_test(tests, a_map_has_the_mean_density_and_speed);
    tcase_add_test(tests, a_run_is_measured_like_a_recording);
}
