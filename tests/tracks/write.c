/* Writing each format, reading it back, and reading damaged files. */
#include "support.h"

#include "core/random.h"

#include <sqlite3.h>
#include <stdio.h>
#include <sys/stat.h>

static const char *const names[] = {"o.csv", "o.txt", "o.sqlite"};

#define ROOM "POLYGON ((0.1 0, 9 0, 9 9.000000000000002, 0.1 9, 0.1 0), (2 2, 3 2, 3 3, 2 2))"

/* With sparse ids, gaps, every digit, and a further column that has empty cells. */
static gw_tracks *random_tracks(int seed)
{
    static const char *const rates[] = {
        "16", "29.97", "2.5", "3.3333333333333335", "1000", "14.285714285714286"};
    gw_random random = gw_random_stream((uint64_t)seed, GW_RANDOM_PLACEMENT, 0);
    FILE *file = fopen("in.csv", "w");
    (void)fputs("id,frame,x,y,z,pos_z\n", file);
    for (long long person = 0; person < 12; person++) {
        const double scale = pow(10, 10 * gw_random_uniform(&random) - 4);
        int frame = (int)(400 * gw_random_uniform(&random)) - 20;
        for (int k = 0; k <= 3 * person; k++, frame += 1 + (gw_random_uniform(&random) < 0.2) * 5)
            (void)fprintf(file, "%lld,%d,%.17g,%.*g,1.7,%s\n",
                          (person - 2) * (seed % 2 ? 900000000000000001 : 7), frame,
                          scale * (gw_random_uniform(&random) - 0.5), 1 + k,
                          scale * gw_random_uniform(&random), k % 3 ? "0.25" : "");
    }
    (void)fclose(file);
    char settings[256];
    gw_format(settings, sizeof settings, "unit=m;fps=%s;domain=" ROOM,
              rates[(size_t)seed % GW_COUNT(rates)]);
    return load_tracks("in.csv", settings);
}

static void assert_same_columns(const gw_table *expected, const gw_table *found)
{
    ck_assert_uint_eq(gw_table_rows(found), gw_table_rows(expected));
    for (size_t c = 0; gw_table_column_name(expected, c) || gw_table_column_name(found, c); c++) {
        const char *name = gw_table_column_name(expected, c);
        ck_assert_pstr_eq(gw_table_column_name(found, c), name);
        for (size_t row = 0; row < gw_table_rows(expected); row++) {
            const double value[] = {gw_table_column(expected, name)[row],
                                    gw_table_column(found, name)[row]};
            ck_assert_msg(value[0] == value[1] || (isnan(value[0]) && isnan(value[1])),
                          "%s, row %zu", name, row);
            ck_assert_pstr_eq(gw_table_text(found, name, row), gw_table_text(expected, name, row));
        }
    }
}

START_TEST(nothing_is_lost_in_any_format)
{
    gw_error err;
    gw_tracks *tracks = random_tracks(_i);
    for (size_t k = 0; k < GW_COUNT(names); k++) {
        ASSERT_OK(gw_tracks_save(tracks, names[k], &err));
        gw_tracks *back = load_tracks(names[k], "");
        assert_same_columns(gw_tracks_table(tracks), gw_tracks_table(back));
        ASSERT_NEAR(gw_result_number(gw_tracks_summary(back), "fps"),
                    gw_result_number(gw_tracks_summary(tracks), "fps"), 0);
        ASSERT_OK(gw_tracks_save(back, "again.txt", &err));
        ck_assert(k == 0 || strcmp(read_file("again.txt"), read_file("o.txt")) == 0);
    }
    ASSERT_CONTAINS(read_file("o.txt"), "9 9.000000000000002");
}
END_TEST

START_TEST(text_ids_and_the_start_time_are_kept_where_they_can_be)
{
    gw_error err;
    write_file(
        "in.csv",
        "id,t,x/m,y/"
        "m\n\"=a,\"\"b\",1700000000.5,0,0\n\"=a,\"\"b\",1700000001,0.5,0\n\"#b\",1700000001,0,3\n");
    gw_tracks *tracks = load_tracks("in.csv", "");
    ASSERT_OK(gw_tracks_save(tracks, names[_i], &err));
    const gw_tracks *back = load_tracks(names[_i], "");
    ASSERT_NEAR(gw_result_number(gw_tracks_summary(back), "start_time"), 1700000000.5, 0);
    ck_assert(warns(gw_tracks_summary(tracks), "numbered from 1") == (_i > 0));
    if (_i == 0) {
        ASSERT_CONTAINS(read_file("o.csv"), "\n\"'=a,");
        assert_same_columns(gw_tracks_table(tracks), gw_tracks_table(back));
    }
}
END_TEST

START_TEST(a_further_column_of_times_does_not_become_the_clock)
{
    gw_error err;
    write_file("in.csv", "id,frame,t,x,y,time\n1,0,0,0,0,5\n1,1,0.1,0.1,0,7\n");
    ASSERT_OK(gw_tracks_save(load_tracks("in.csv", ""), names[_i], &err));
    const gw_tracks *back = load_tracks(names[_i], "");
    ASSERT_NEAR(gw_result_number(gw_tracks_summary(back), "fps"), 10, 0);
    ASSERT_NEAR(gw_table_column(gw_tracks_table(back), _i == 1 ? "time_extra" : "time")[1], 7, 0);
}
END_TEST

START_TEST(damage_gives_an_error_or_tracks_but_no_crash)
{
    gw_error err;
    struct stat found;
    ASSERT_OK(gw_tracks_save(random_tracks(0), names[_i], &err));
    ck_assert_int_eq(stat(names[_i], &found), 0);
    const size_t length = (size_t)found.st_size;
    char *bytes = (char *)read_file(names[_i]);
    gw_random random = gw_random_stream(1, GW_RANDOM_NOISE, 0);
    size_t refused = 0;
    for (int k = 0; k < 300; k++) {
        const size_t at = (size_t)((double)length * pow(gw_random_uniform(&random), 2));
        const char was = bytes[at];
        bytes[at] = (char)(256 * gw_random_uniform(&random) - 128);
        write_bytes("bad", bytes, k % 2 ? at : length);
        bytes[at] = was;
        gw_tracks *tracks = NULL;
        const gw_status status = gw_tracks_load("bad", NULL, &tracks, &err);
        gw_tracks_destroy(tracks);
        ck_assert(status == GW_OK ? _i < 2 || k % 2 == 0 : err.file[0] && err.message[0]);
        refused += status != GW_OK;
    }
    ck_assert_uint_gt(refused, 100);
}
END_TEST

START_TEST(each_version_of_jupedsim_is_read)
{
    static const char *const versions[] = {
        "INSERT INTO metadata VALUES ('version', '1'); CREATE TABLE geometry(wkt); INSERT INTO "
        "geometry VALUES ('POLYGON ((0 0, 4 0, 4 2, 0 2, 0 0))');"
        "ALTER TABLE trajectory_data ADD ori_x; ALTER TABLE trajectory_data ADD ori_y",
        "INSERT INTO metadata VALUES ('version', '3'); CREATE TABLE geometry(hash, wkt); INSERT "
        "INTO geometry VALUES "
        "(1, 'POLYGON ((0 0, 3 0, 3 2, 0 2, 0 0))'), (2, 'POLYGON ((2 0, 4 0, 4 2, 2 2, 2 0))')"};
    sqlite3 *base = NULL;
    ck_assert_int_eq(sqlite3_open("j.db", &base), SQLITE_OK);
    ck_assert_int_eq(
        sqlite3_exec(
            base,
            "CREATE TABLE metadata(key, value); INSERT INTO metadata VALUES ('fps', '25.0');"
            "CREATE TABLE trajectory_data(frame, id, pos_x, pos_y); INSERT INTO trajectory_data "
            "VALUES (0, 5, 1, 1), (1, 5, 1.05, 1)",
            NULL, NULL, NULL),
        SQLITE_OK);
    ck_assert_int_eq(sqlite3_exec(base, versions[_i], NULL, NULL, NULL), SQLITE_OK);
    (void)sqlite3_close(base);
    const gw_result *result = measure_tracks(load_tracks("j.db", ""), "");
    ASSERT_NEAR(gw_result_number(result, "mean_speed"), 1.25, 1e-12);
    ASSERT_NEAR(cell(result, "rows", "voronoi_area", 0), 8, 1e-12);
}
END_TEST

/* The rows that JuPedSim's reader finds in the frames from 0 to its num_frames - 1. */
static int rows_that_jupedsim_reaches(const char *path)
{
    sqlite3 *base = NULL;
    sqlite3_stmt *query = NULL;
    ck_assert_int_eq(sqlite3_open(path, &base), SQLITE_OK);
    ck_assert_int_eq(
        sqlite3_prepare_v2(base,
                           "SELECT count(*) FROM trajectory_data JOIN frame_data USING "
                           "(frame) WHERE frame >= 0 AND frame < (SELECT count(*) "
                           "FROM frame_data)",
                           -1, &query, NULL),
        SQLITE_OK);
    ck_assert_int_eq(sqlite3_step(query), SQLITE_ROW);
    const int rows = sqlite3_column_int(query, 0);
    (void)sqlite3_finalize(query);
    (void)sqlite3_close(base);
    return rows;
}

static const struct {
    long long frame[3];
    int reached;
    const char *warning;
} frame_numbers[] = {
    {{780, 786, 900}, 4, NULL},
    {{-5, 0, 7}, 4, "the frame -5 is written as 0"},
    {{42000000000, 42000000001, 42000000009}, 4, "the frame 42000000000 is written as 0"},
    {{0, 1, 42000000000}, 3, "too many empty frames"},
};

START_TEST(jupedsim_reaches_frames_that_start_late_or_skip)
{
    gw_error err;
    char text[256];
    const long long *frame = frame_numbers[_i].frame;
    gw_format(text, sizeof text, "id,frame,x,y\n1,%lld,0,0\n1,%lld,0.1,0\n2,%lld,0,2\n3,%lld,0,4\n",
              frame[0], frame[1], frame[1], frame[2]);
    write_file("in.csv", text);
    gw_tracks *tracks = load_tracks("in.csv", "fps=10;unit=m");
    ASSERT_OK(gw_tracks_save(tracks, "o.sqlite", &err));
    ck_assert_int_eq(rows_that_jupedsim_reaches("o.sqlite"), frame_numbers[_i].reached);
    const char *warning = frame_numbers[_i].warning;
    ck_assert(warns(gw_tracks_summary(tracks), warning ? warning : "JuPedSim") ==
              (warning != NULL));
    assert_same_columns(gw_tracks_table(tracks), gw_tracks_table(load_tracks("o.sqlite", "")));
}
END_TEST

/* Nobody is present at first, nor between the two walks. */
START_TEST(jupedsim_reaches_every_row_of_a_run)
{
    write_file(
        "s.yaml",
        "model: sfm\nwalkers:\n  - {start: [0, 0], goal: [1, 0], delay: 2, rate: 1, count: 1}\n"
        "  - {start: [0, 2], goal: [1, 2], delay: 9, rate: 1, count: 1}\n");
    ck_assert_int_eq(shell("giveway run s.yaml --format sqlite,txt --no-plot --threads 1"), 0);
    const gw_table *rows = gw_tracks_table(load_tracks("out/s/trajectories.csv", ""));
    ck_assert_double_gt(gw_table_column(rows, "frame")[0], 0);
    ck_assert_int_eq(rows_that_jupedsim_reaches("out/s/trajectories.sqlite"),
                     (int)gw_table_rows(rows));
    ck_assert_uint_eq(gw_table_rows(gw_tracks_table(load_tracks("out/s/trajectories.txt", ""))),
                      gw_table_rows(rows));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, nothing_is_lost_in_any_format, 0, 24);
    ADD_LOOP(tests, text_ids_and_the_start_time_are_kept_where_they_can_be, names);
    ADD_LOOP(tests, a_further_column_of_times_does_not_become_the_clock, names);
    ADD_LOOP(tests, damage_gives_an_error_or_tracks_but_no_crash, names);
    ADD_LOOP(tests, jupedsim_reaches_frames_that_start_late_or_skip, frame_numbers);
    tcase_add_test(tests, jupedsim_reaches_every_row_of_a_run);
    tcase_add_loop_test(tests, each_version_of_jupedsim_is_read, 0, 2);
}
