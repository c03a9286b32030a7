/* What surrounds the rows: gzip, the journals of SQLite, and the user blocks and filters of HDF5.
 */
#include "support.h"

#include <sqlite3.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define HDF5_INPUTS SOURCE_FOLDER "/tests/fuzz/inputs/hdf5/"

static double summary_number(const gw_tracks *tracks, const char *key)
{
    return gw_result_number(gw_tracks_summary(tracks), key);
}

/* One person at 1.25 m/s, in more bytes than one piece of the reader. */
static void write_long_walk(void)
{
    FILE *file = fopen("walk.csv", "w");
    (void)fputs("id,t,x/m,y/m\n", file);
    for (int k = 0; k < 9000; k++)
        (void)fprintf(file, "1,%d,%g,0\n", 4 * k, 5.0 * k);
    (void)fclose(file);
}

static const char *const packers[] = {
    "gzip walk.csv", "iconv -f UTF-8 -t UTF-16 walk.csv | gzip > walk.csv.gz",
    "(head -n 100 walk.csv | gzip; tail -n +101 walk.csv | gzip) > walk.csv.gz"};

START_TEST(gzip_is_unpacked)
{
    write_long_walk();
    ck_assert_int_eq(shell(packers[_i]), 0);
    const gw_tracks *tracks = load_tracks("walk.csv.gz", "");
    ck_assert_str_eq(gw_result_text(gw_tracks_summary(tracks), "name"), "walk");
    ASSERT_NEAR(summary_number(tracks, "rows"), 9000, 0);
    ASSERT_NEAR(gw_table_column(gw_tracks_table(tracks), "x")[8999], 44995, 0);
}
END_TEST

static const struct {
    const char *command, *message;
} damage[] = {
    {"gzip < walk.csv | head -c 20000 > bad", "is cut off"},
    {"gzip < walk.csv | head -c -1 > bad", "is cut off"},
    {"gzip < walk.csv | head -c 5 > bad", "is cut off"},
    {"(gzip < walk.csv | head -c -8; printf 12345678) > bad", "is damaged"},
    {"giveway convert walk.csv w.db && gzip < w.db > bad", "unpack it into a file"},
    {"printf 'BZh91AY&SY' > bad", "bunzip2"},
};

START_TEST(a_compressed_file_is_whole_or_refused)
{
    gw_error err;
    gw_tracks *tracks = NULL;
    write_long_walk();
    ck_assert_int_eq(shell(damage[_i].command), 0);
    ASSERT_REFUSED(try_tracks("bad", "", &tracks, &err), damage[_i].message);
}
END_TEST

START_TEST(a_scenario_may_be_compressed_too)
{
    write_file("s.yaml", "model: sfm\nwalkers:\n  - {start: [0, 0], goal: [1, 0]}\n");
    ck_assert_int_eq(shell("gzip s.yaml && giveway run s.yaml.gz --no-plot --threads 1"), 0);
    ck_assert_int_eq(access("out/s/trajectories.csv", F_OK), 0);
}
END_TEST

/* In the second round a row is still in the log. Root may write anywhere, so it becomes nobody. */
START_TEST(a_database_in_wal_mode_is_read_in_a_read_only_folder)
{
    enum { NOBODY = 65534 };
    static const char path[] = "50% #1?/w.db";
    gw_error err;
    sqlite3 *base = NULL;
    write_file("in.csv", "id,t,x/m,y/m\n1,0,0,0\n1,1,1,0\n");
    ck_assert_int_eq(mkdir("50% #1?", 0755), 0);
    ASSERT_OK(gw_tracks_save(load_tracks("in.csv", ""), path, &err));
    ck_assert_int_eq(sqlite3_open(path, &base), SQLITE_OK);
    (void)sqlite3_db_config(base, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, _i, NULL);
    ck_assert_int_eq(sqlite3_exec(base,
                                  "PRAGMA journal_mode = WAL; INSERT INTO trajectory_data VALUES "
                                  "(2, 1, 2, 0, 0, 0)",
                                  NULL, NULL, NULL),
                     SQLITE_OK);
    (void)sqlite3_close(base);
    ck_assert_int_eq(
        shell("rm -f 50*/*-shm && chmod a=r 50*/* && chmod a=rx 50* && chmod a+rx . .."), 0);
    const uid_t user = geteuid();
    ck_assert(user != 0 || seteuid(NOBODY) == 0);
    gw_tracks *tracks = NULL;
    const gw_status status = try_tracks(path, "", &tracks, &err);
    ck_assert_int_eq(seteuid(user), 0);
    ck_assert_int_eq(chmod("50% #1?", 0755), 0);
    ck_assert_int_eq(status, _i ? GW_ERR_IO : GW_OK);
    if (_i)
        ASSERT_CONTAINS(err.message, "last changes are in the -wal file");
    else
        ASSERT_NEAR(summary_number(tracks, "rows"), 3, 0);
}
END_TEST

/* h5py wrote these files, with 40 rows at 1.25 m/s. The block may hold what looks like UTF-16. */
START_TEST(a_user_block_is_skipped)
{
    ck_assert_int_eq(
        shell("(printf 'a\\0\\0\\330'; tail -c +5 " HDF5_INPUTS "user-block-and-gzip) > u.h5"), 0);
    const gw_result *result = measure_tracks(load_tracks("u.h5", ""), "");
    ASSERT_NEAR(gw_result_number(result, "rows"), 40, 0);
    ASSERT_NEAR(gw_result_number(result, "mean_speed"), 1.25, 1e-12);
}
END_TEST

START_TEST(a_missing_filter_is_named)
{
    gw_error err;
    gw_tracks *tracks = NULL;
    ck_assert_int_eq(setenv("HDF5_PLUGIN_PRELOAD", "::", 1), 0); /* disables all plugins */
    ASSERT_REFUSED(try_tracks(HDF5_INPUTS "bad-lzf-filter", "", &tracks, &err), "32000 (lzf)");
}
END_TEST

void add_tests(TCase *tests)
{
#ifdef GW_HDF5_LIBRARY
    const char *without_hdf5 = NULL;
#else
    const char *without_hdf5 = "this build has no HDF5";
#endif
    ADD_LOOP(tests, gzip_is_unpacked, packers);
    ADD_LOOP(tests, a_compressed_file_is_whole_or_refused, damage);
    tcase_add_test(tests, a_scenario_may_be_compressed_too);
    tcase_add_loop_test(tests, a_database_in_wal_mode_is_read_in_a_read_only_folder, 0, 2);
    add_unless(without_hdf5, tests, a_user_block_is_skipped, 1);
    add_unless(without_hdf5, tests, a_missing_filter_is_named, 1);
}
