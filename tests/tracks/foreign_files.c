/* Files of other programs: their formats, units, dates and pixels, and rows to leave out. */
#include "support.h"

#include <locale.h>
#include <stdio.h>

static gw_tracks *from_text(const char *text, const char *settings)
{
    write_file("t.txt", text);
    return load_tracks("t.txt", settings);
}

static double value_in(const gw_tracks *tracks, const char *column, size_t row)
{
    ck_assert_uint_lt(row, gw_table_rows(gw_tracks_table(tracks)));
    ck_assert_ptr_nonnull(gw_table_column(gw_tracks_table(tracks), column));
    return gw_table_column(gw_tracks_table(tracks), column)[row];
}

static double summary_number(const gw_tracks *tracks, const char *key)
{
    return gw_result_number(gw_tracks_summary(tracks), key);
}

static void assert_only_warning(const gw_tracks *tracks, const char *part)
{
    const gw_result *summary = gw_tracks_summary(tracks);
    ck_assert_msg(gw_result_count(summary, "warnings") == (part != NULL), "%s",
                  gw_result_text(summary, "warnings.1"));
    if (part)
        ASSERT_CONTAINS(gw_result_text(summary, "warnings.1"), part);
}

#define TRACK(f, p, x) "{\"track\": {\"f\": " #f ", \"p\": " #p ", \"x\": " #x ", \"y\": 0}}\n"
#define SCENE \
    "{\"scene\": {\"id\": 0, \"p\": 7, \"s\": 12, \"e\": 18, \"fps\": 2, \"tag\": [1, []]}}\n"

/* In each, one person goes 0.762 m, which is 2.5 ft or 30 in, in half a second. */
static const struct {
    const char *text, *settings, *warning;
} walks[] = {
    {"t,id,x,y\ns,,ft,ft\n0,7,0,0\n0.5,7,2.5,0\n", "", NULL},
    {"t,id,x,y\ns,,in,in\n0,7,0,0\n0.5,7,30,0\n", "", NULL},
    {"id,t (min),x [in],y [in]\n7,0,0,0\n7,0.008333333333333333,30,0\n", "", NULL},
    {"id,t_us,x in feet,y in feet\n7,0,0,0\n7,500000,2.5,0\n", "", NULL},
    {"# positions in inches\n7 0 0 0\n7 1 30 0\n", "fps=2", NULL},
    {"# units in m\n# the video's size in pixels\n7 0 0 0\n7 1 0.762 0\n", "fps=2", NULL},
    /* Remarks and further columns that only look like a unit, a format or a name. */
    {"# door width in inches: 36\nid,t,x,y\n7,0,0,0\n7,0.5,0.762,0\n", "", "metres are assumed"},
    {"# markers in feet and head\n# unit: m\n7 0 0 0\n7 1 0.762 0\n", "fps=2", NULL},
    {"# resolution in pixels: 1920\nid,t,x,y\n7,0,0,0\n7,0.5,0.762,0\n", "", "metres are assumed"},
    {"id,t,x_s,y_s\n7,0,0,0\n7,0.5,0.762,0\n", "", "metres are assumed"},
    {"# {\"scene\": {\"name\": \"hall\"}}\nid,t,x/m,y/m\n7,0,0,0\n7,0.5,0.762,0\n", "", NULL},
    {"id,simsec,time,coordcentx,posx/m,posy/m\n7,3,0,1,0,0\n7,9,0.5,2,0.762,0\n", "", NULL},
    {"# in feet\n7 0 0 0\n7 1 2.5 0\n", "fps=2", NULL},
    {"id,t_ns,x,y\n7,0,0,0\n7,500000000,2.5,0\n", "unit=ft", NULL},
    {"$VISION\r\n* Date: 01.05.2024 12:00:00\r\n* 1 2 3 "
     "4\r\n$PEDESTRIAN:SIMSEC;NO;COORDCENTX;COORDCENTY\r\n"
     "0.10;7;0.000;0.000\r\n0.60;7;0.762;0.000\r\n",
     "", NULL},
    {"$VISION\n* COORDCENTX: Coordinate center (x) "
     "[ft]\n$PEDESTRIAN:NO;SIMSEC;COORDCENTX;COORDCENTY\n"
     "7;0;0;0\n7;0,5;2,5;0\n",
     "", NULL},
    {SCENE TRACK(1, 7, 0) TRACK(2, 7, 0.762), "", NULL},
    {"```json\n// a walk\n" SCENE TRACK(1, 7, 0) TRACK(2, 7, 0.762) "```\n", "", NULL},
    {"# {\"scene\": \"hall\"}\nid,t,x/m,y/m\n7,0,0,0\n7,0.5,0.762,0\n", "", NULL},
    {"\xEF\xBB\xBF" TRACK(18, 7, 0.762) "\n" TRACK(12, 7, 0) SCENE SCENE, "", NULL},
    {TRACK(12, "a", 0) TRACK(18, "a", 0.762) TRACK(24, "a", null), "fps=12",
     "t.txt:3: 1 row has no"},
    {SCENE TRACK(1, 7, 0) TRACK(1, 8, 5) TRACK(2, 7, 0.762), "where=p=7", NULL},
    {"# 2 fps\n# id frame x/m y/m z/m\n7\t0\t\t0\t1.7\n7\t1\t0\t0\t1.7\n7\t2\t0.762\t0\t1.7\n", "",
     "t.txt:3: 1 row has no"},
    {"id,t,x/px,y/px\n7,0,0,0\n7,0.5,381,0\n", "scale=0.002", NULL},
    {"id,t,x/cm,y/cm\n7,0,0,0\n7,0.5,381,0\n", "scale=0.002", "takes its numbers as pixels"},
    {"id,t,x/cm,y/cm\n7,0,0,0\n7,0.5,76.2,0\n", "scale=0.002;file_first=true", NULL},
    {"id,t,x,y,z\n7,0,0,0,170\n7,0.5,381,0,170\n", "scale=0.002", "'z' cannot be mapped"},
    {"id,t,x_min,x_max,y_min,y_max\n7,0,-5,5,0,9\n7,0.5,371,391,1,8\n", "scale=0.002", NULL},
    {"7 -5 0 5 9 0 0 0 0 \"Pedestrian\"\n7 376 0 386 9 15 0 1 1 \"Pedestrian\"\n"
     "7 376 0 386 9 16 1 0 1 \"Pedestrian\"\n8 0 0 9 9 0 0 0 0 \"Biker\"\n",
     "fps=30;scale=0.002;where=lost=0,label=pedestrian;columns=id,xmin,ymin,xmax,ymax,frame,lost,-,"
     "-,label",
     "'label' holds text"},
    {"id,t,x/m,y/m,kind\n7,0,0,0,ped\n7,0,9,9,veh\n7,0.5,0.762,0,ped\n8,0,oops,0,Fu\xDF\n",
     "where=kind != veh | 'Fu\u00DF';extras=false", NULL},
    {"id,t,x/m,y/m\n7,0,0,0\n7,0.5,0.762,0\n", "where=id!=8", "leaves out nothing"},
    {"id,t,x/cm,y/"
     "cm,score\n007,0,0,0,0.9\n7,0.2,30,0,0.5\n7,0.3,40,0,\n7,0.5,76.2,0,1\n7,1,150,0,1\n",
     "where=score>0.5,x<=76.2,id==7.0", NULL},
    {"id,t,x/m,y/m\n9007199254740993,0,0,0\n9007199254740992,0,5,0\n9007199254740993,0.5,0.762,0\n",
     "where=id=9007199254740993", NULL},
    {"id,frame,x/m,y/m\n7,0,0,0\n7,1,0.762,0\n", "fps=2;time_format=days", "has no effect"},
    {"id,t,x/m,y/m\n7,23:59:59.75,0,0\n7,00:00:00.25,0.762,0\n", "", "86400 s are added"},
    {"id,t,x/m,y/m\n7,12:00:00 AM,0.762,0\n7,11:59:59.5 PM,0,0\n", "", "86400 s are added"},
    {"id;t;x/m;y/m\n7;59:59,7;0;0\n7;00:00,2;0,762;0\n", "", "3600 s are added"},
    {"id,t,x/m,y/m\n7,07:59.5,0,0\n7,08:00.0,0.762,0\n", "", NULL},
    {"id,date,time,x/m,y/m\n7,01/05/24,9:00:00,0,0\n7,01/05/24,9:00:00.5,0.762,0\n", "", NULL},
    {"id,date,time,x/m,y/m\n7,05/12/2024,23:59:59.5,0,0\n7,05/13/2024,00:00:00,0.762,0\n", "",
     NULL},
    {"id,date,time,x/m,y/m\n7,01/05/24,23:59:59.5,0,0\n7,02/05/24,00:00:00,0.762,0\n",
     "time_format=%d/%m/%y %H:%M:%S;extras=false", NULL},
    {"id,datetime,x/m,y/m\np,2024-05-01T12:00:00Z,0,0\np,2024-05-01T12:00:00.5Z,0.762,0\n", "",
     NULL},
    {"who,when,x/m,y/m\np,2024-05-01T12:00:00Z,0,0\np,2024-05-01T12:00:00.5Z,0.762,0\n",
     "columns=id,t,x,y", NULL},
    {"0,7,-5,-10,10,20\n1,7,371,-4,20,8\n",
     "fps=2;scale=0.002;columns=frame,id,left,top,width,height", NULL},
    {"id,t,x/m,y/m,lost\n7,0,0,0,False\n7,0.2,9,9,True\n7,0.5,0.762,0,False\n",
     "where=lost=0;extras=false", NULL},
};

START_TEST(each_is_the_same_walk)
{
    const gw_tracks *tracks = from_text(walks[_i].text, walks[_i].settings);
    ASSERT_NEAR(summary_number(tracks, "rows"), 2, 0);
    ASSERT_NEAR(value_in(tracks, "x", 0), 0, 1e-12);
    ASSERT_NEAR(value_in(tracks, "x", 1), 0.762, 1e-12);
    ASSERT_NEAR(gw_result_number(measure_tracks(tracks, ""), "mean_speed"), 1.524, 1e-9);
    assert_only_warning(tracks, walks[_i].warning);
}
END_TEST

/* The first time is 23:59:59.5 on 13 May 2024 in UTC, and the second is half a second later. */
static const struct {
    const char *first, *second, *settings, *warning;
} dates[] = {
    {"13.05.2024 23:59:59,5", "14.05.2024 00:00:00", "", NULL},
    {"13/05/2024 23:59:59.500", "14/05/2024 00:00:00.000", "", NULL},
    {"5/13/2024 11:59:59.5 PM", "5/14/2024 12:00:00 AM", "", NULL},
    {"2024-05-13 11:59:59.5 PM", "2024-05-14 12:00:00 AM", "", NULL},
    {"2024/05/14 01:59:59.5 +0200", "2024/05/14 02:00:00 +0200", "", NULL},
    {"13-May-2024 23:59:59.5", "14-May-2024 00:00:00", "", NULL},
    {"1715644799500", "1715644800000", "", "read as ms since 1970"},
    {"1715644799500000000", "1715644800000000000", "", "read as ns since 1970"},
    {"45425.999994213", "45426", "", "read as days"},
    {"45425,999994213", "45426", "time_format=days", NULL},
    {"13.05.24 23:59:59.5", "14.05.24 00:00:00", "time_format=%d.%m.%y %H:%M:%S", NULL},
    {"20240513235959.5", "20240514000000.0", "time_format=%Y%m%d%H%M%S.%f", NULL},
};

START_TEST(dates_are_seconds_since_1970)
{
    char text[256];
    gw_format(text, sizeof text, "id;time;x/m;y/m\n1;%s;0;0\n1;%s;0.6;0\n", dates[_i].first,
              dates[_i].second);
    const gw_tracks *tracks = from_text(text, dates[_i].settings);
    ASSERT_NEAR(summary_number(tracks, "start_time"), 1715644799.5, 0); /* by date -u +%s */
    ASSERT_NEAR(summary_number(tracks, "fps"), 2, 0);
    assert_only_warning(tracks, dates[_i].warning);
}
END_TEST

/* Like German and French, this locale has no words for AM and PM. */
START_TEST(dates_do_not_depend_on_the_locale)
{
    write_file("clock", "LC_TIME\ncopy \"de_DE\"\nEND LC_TIME\n");
    (void)shell("localedef --force -i ./clock ./german_clock");
    ck_assert_int_eq(setenv("LOCPATH", ".", 1), 0);
    ck_assert_msg(setlocale(LC_TIME, "german_clock"),
                  "localedef made no locale; install the package locales");
    const gw_tracks *tracks = from_text(
        "id;time;x/m;y/m\n1;5/13/2024 11:59:59.5 PM;0;0\n1;5/14/2024 12:00:00 AM;0.6;0\n", "");
    (void)setlocale(LC_TIME, "C");
    ASSERT_NEAR(summary_number(tracks, "start_time"), 1715644799.5, 0);
}
END_TEST

START_TEST(an_earlier_date_settles_the_order_of_day_and_month)
{
    const gw_tracks *tracks =
        from_text("id,t,x/m,y/m\n1,30/04/2024 23:59:59,0,0\n1,01/05/2024 00:00:00,1,0\n", "");
    ASSERT_NEAR(gw_result_number(measure_tracks(tracks, ""), "duration"), 1, 0);
}
END_TEST

START_TEST(seconds_since_midnight_are_not_days)
{
    const gw_tracks *tracks =
        from_text("id,t,x,y\n1,45413.500,0,0\n1,45413.501,1.3,0\n", "unit=mm");
    ASSERT_NEAR(summary_number(tracks, "fps"), 1000, 0);
}
END_TEST

#define PIXELS "id,t,x,y,vx,vy\n1,0,0,0,40,0\n1,1,100,50,40,0\n"

static const struct {
    const char *text, *settings;
    int line;
    const char *message;
} mistakes[] = {
    {"id,t,x,y\n1,01/05/2024 12:00:00,0,0\n", "", 2, "--time-format '%d/%m/%Y %H:%M:%S' or"},
    {"id,t,x,y\n1,13/05/2024 12:00:00,0,0\n1,05/14/2024 12:00:00,0,0\n", "", 3, "--time-format"},
    {"id,time,x,y\n1,01.05.24 12:00:00,0,0\n", "", 2,
     "time = '01.05.24 12:00:00' is no number, and no time"},
    {"id,date,t,x,y\n1,01/05/2024,12:00:00,0,0\n2,02/05/2024,12:00:00,0,0\n", "", 3,
     "may begin with the day or with the month"},
    {"id,t,x,y\n1,12:30,0,0\n", "", 2, "no time in a known format"},
    {"id,t,x,y\n1,30.02.2024 12:00:00,0,0\n", "", 2, "no time in a known format"},
    {"id,t,x,y\n1,12.5,0,0\n", "time_format=%H:%M", 2, "does not fit --time-format"},
    {"id,t,x,y\n1,45413.5,0,0\n1,45413.501,90,0\n", "", 0, "--time-format days"},
    {"# id frame x y z\n1 0 -75 175\n1 1 150 -74 175\n", "fps=10;unit=cm", 2,
     "4 cells, but the next has 5"},
    {"1\t0\t\t-75\t175\n1\t1\t150\t-74\t175\n", "fps=10;unit=cm", 1, "4 cells, but the next has 5"},
    {"$VISION\n$PEDESTRIAN:NO;SIMSEC;SPEED\n1;0;1\n", "", 2, "Viswalk has no x"},
    {SCENE "{\"track\": {\"f\": 1, \"p\"", "", 2, "not JSON"},
    {SCENE "{\"track\": {\"f\": 1, \"p\": 1, \"x\": 0}}\n", "", 2, "\"y\" is missing"},
    {SCENE TRACK(1, 7, true), "", 2, "\"x\" is no number"},
    {"[\n" SCENE "]\n", "", 1, "each line must hold one whole object"},
    {"t,id,x,y\ns,,yd,yd\n0,7,0,0\n", "", 1, "one of m, cm, mm, ft and in"},
    {SCENE "[1]\n", "", 2, "neither"},
    {SCENE "{\"scene\": {\"fps\": 3}}\n", "", 2, "is 3 here, but 2 on line 1"},
    {SCENE TRACK(1, 7, 0), "where=id=7", 0, "no track has the key \"id\""},
    {TRACK(1, 7, 0), "", 0, "give --fps"},
    {"Tracked in pixels\n" PIXELS, "", 1, "give --scale"},
    {PIXELS, "scale=0", 0, "--scale 0 is not allowed"},
    {PIXELS, "scale=1,2,3", 0, "is not allowed"},
    {PIXELS, "scale=0.01;unit=m", 0, "give only one"},
    {PIXELS, "homography=1,0,0,0,1,0", 0, "has 6 numbers"},
    {PIXELS, "homography=t.txt", 0, "not a list of numbers"},
    {PIXELS, "homography=1,2,3,4,5,6,7,8,9", 0, "singular"},
    {PIXELS, "homography=1,0,0,0,1,0,-0.02,0,1", 3, "(100, 50) is mapped beyond the horizon"},
    {PIXELS, "where=lost=0", 1, "no column is named 'lost'; correct --where to one of id, t, x"},
    {PIXELS, "where=id", 0, "'id' in --where is no condition"},
    {PIXELS, "where=id=1,", 0, "is no condition"},
    {PIXELS, "where=x>far", 0, "is no condition"},
    {PIXELS, "where=id=2", 0, "no row with a position meets --where 'id=2'"},
};

START_TEST(what_is_unclear_is_named)
{
    gw_error err;
    gw_tracks *tracks = NULL;
    write_file("t.txt", mistakes[_i].text);
    ASSERT_REFUSED(try_tracks("t.txt", mistakes[_i].settings, &tracks, &err), mistakes[_i].message);
    ck_assert_int_eq(err.line, mistakes[_i].line);
}
END_TEST

/* X = 0.02 x + 1, Y = -0.04 y and W = 1 + 0.01 x. At (100, 50) the position is (3, -2) / 2. With
 * dx = 40, the quotient rule gives the velocity ((0.8 * 2 - 3 * 0.4) / 4, (0 + 2 * 0.4) / 4). */
START_TEST(a_homography_maps_positions_and_velocities)
{
    static const char *const settings[] = {
        "homography=0.02,0,1,0,-0.04,0,0.01,0,1", "homography=H.txt",
        "homography=[[-0.04, 0, -2], [0, 0.08, 0], [-0.02, 0, -2]]"};
    write_file("H.txt", "# of camera 2\r\n   2.0e-02   0   1.0e+00\r\n0 -4e-2 0\r\n1e-2\t0\t1\r\n");
    const gw_tracks *tracks = from_text(PIXELS, settings[_i]);
    ASSERT_NEAR(value_in(tracks, "x", 0), 1, 1e-15);
    ASSERT_NEAR(value_in(tracks, "x", 1), 1.5, 1e-15);
    ASSERT_NEAR(value_in(tracks, "y", 1), -1, 1e-15);
    ASSERT_NEAR(value_in(tracks, "vx", 1), 0.1, 1e-15);
    ASSERT_NEAR(value_in(tracks, "vy", 1), 0.2, 1e-15);
}
END_TEST

START_TEST(heights_and_velocities_are_in_feet_too)
{
    const gw_tracks *tracks = from_text("id,t,x/ft,y/ft,z,vx,vy_est\n1,0,0,0,5,10,-10\n", "");
    ASSERT_NEAR(value_in(tracks, "z", 0), 1.524, 1e-15);
    ASSERT_NEAR(value_in(tracks, "vx", 0), 3.048, 1e-15);
    ASSERT_NEAR(value_in(tracks, "vy_est", 0), -3.048, 1e-15);
}
END_TEST

START_TEST(arrays_and_databases_take_the_options_too)
{
    static const double id[] = {1, 1, 2, 2};
    static const double frame[] = {0, 1, 0, 1};
    static const double x[] = {0, 10, 50, 60};
    gw_error err;
    gw_tracks *tracks = NULL;
    ASSERT_OK(gw_tracks_create(4, id, frame, x, x, pairs_of("fps=1;scale=0.1,-0.1;where=id=2"),
                               &tracks, &err));
    ASSERT_NEAR(summary_number(tracks, "rows"), 2, 0);
    ASSERT_NEAR(value_in(tracks, "x", 1), 6, 1e-15);
    ASSERT_NEAR(value_in(tracks, "y", 1), -6, 1e-15);
    gw_tracks_destroy(tracks);
    ASSERT_OK(gw_tracks_save(
        from_text("id,t,x/m,y/m,group\n1,0,0,0,4\n2,0,1,0,5\n3,0,2,0,5\n", "fps=1"), "g.db", &err));
    tracks = load_tracks("g.db", "where=group=5,x<2;extras=false");
    ASSERT_NEAR(summary_number(tracks, "rows"), 1, 0);
    ASSERT_NEAR(value_in(tracks, "id", 0), 2, 0);
}
END_TEST

/* Two people at 1.25 m/s, and a vehicle, at 50 pixels per metre. */
START_TEST(every_command_and_a_study_take_the_options)
{
    FILE *file = fopen("px.csv", "w");
    (void)fputs("id,time,x/px,y/px,label\n", file);
    for (int k = 0; k < 3 * 30; k++)
        (void)fprintf(file, "%d,01/05/2024 12:00:%04.1f,%g,%d,%s\n", k % 3, 0.2 * (k - k % 3) / 3,
                      12.5 * (k - k % 3) / 3, 100 * (k % 3), k % 3 == 2 ? "veh" : "ped");
    (void)fclose(file);
    ck_assert_int_eq(shell("mkdir d && mv px.csv d && echo 0.02 0 0 0 0.02 0 0 0 1 > d/H.txt"), 0);
    write_file("d/study.yaml",
               "recordings:\n  - {file: px.csv, homography: H.txt, where: [label=ped, id<5],\n"
               "     time_format: '%d/%m/%Y %H:%M:%S'}\n");
    static const char *const commands[] = {
        "metrics d/px.csv", "convert d/px.csv o.csv", "plot d/px.csv -o p.html",
        "score d/px.csv --models sfm --no-plot --threads 1",
        "compare head-on --models sfm --no-plot --threads 1 --tracks d/px.csv"};
    for (size_t k = 0; k < GW_COUNT(commands); k++) {
        char command[400];
        gw_format(command, sizeof command,
                  "giveway %s --scale 0.02 --where label!=veh --time-format '%%d/%%m/%%Y %%T'",
                  commands[k]);
        ck_assert_msg(shell(command) == 0, "%s", read_file("err.txt"));
    }
    ASSERT_NEAR(gw_result_number(measure_tracks(load_tracks("o.csv", ""), ""), "mean_speed"), 1.25,
                1e-9);
    ASSERT_NEAR(summary_number(load_tracks("o.csv", ""), "walkers"), 2, 0);
    ck_assert_msg(shell("gzip d/study.yaml && giveway score d/study.yaml.gz --models sfm --no-plot "
                        "--threads 1") == 0,
                  "%s", read_file("err.txt"));
    ck_assert_ptr_null(strstr(read_file("err.txt"), "implausible"));
}
END_TEST

/* Nobody walks through midnight in the first file, so it is a whole day. */
START_TEST(people_of_different_days_or_hours_do_not_meet)
{
    const gw_tracks *day = from_text("id,t,x/m,y/m\n1,00:00:00,0,0\n1,00:00:01,1,0\n"
                                     "2,23:59:58,0,0\n2,23:59:59,1,0\n",
                                     "");
    ASSERT_NEAR(gw_result_number(measure_tracks(day, ""), "duration"), 86399, 0);
    const gw_tracks *days =
        from_text("id,Datum,Zeit,x/m,y/m\n1,28.02.2024,09:00:00,0,0\n1,28.02.2024,09:00:01,1,0\n"
                  "2,01.03.2024,09:00:00,0,0\n2,01.03.2024,09:00:01,1,0\n",
                  "");
    ASSERT_NEAR(summary_number(days, "start_time") +
                    value_in(days, "frame", 0) / summary_number(days, "fps"),
                9 * 3600, 0);
    ASSERT_NEAR(gw_result_number(measure_tracks(days, ""), "duration"), 2 * 86400 + 1, 0);
}
END_TEST

/* As in ETH's Hotel scene: a row every 10 frames and 0.4 s, with velocities in m/s. */
START_TEST(velocities_expose_a_wrong_frame_rate)
{
    char text[2048] = "";
    for (int k = 0; k < 20; k++)
        gw_append(text, sizeof text, "%d 1 %g 0 %g 1.25 0 0\n", 10 * k, 0.5 * k, 0.03 * (k % 2));
    assert_only_warning(from_text(text, "fps=25"), NULL);
    const gw_tracks *tracks = from_text(text, "fps=15;extras=false");
    assert_only_warning(
        tracks,
        "imply about 25 frames per second, but --fps 15 is used, which makes speeds 40 % lower");
    ck_assert_ptr_null(gw_table_column(gw_tracks_table(tracks), "vx"));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, each_is_the_same_walk, walks);
    ADD_LOOP(tests, dates_are_seconds_since_1970, dates);
    tcase_add_test(tests, dates_do_not_depend_on_the_locale);
    tcase_add_test(tests, an_earlier_date_settles_the_order_of_day_and_month);
    tcase_add_test(tests, people_of_different_days_or_hours_do_not_meet);
    tcase_add_test(tests, seconds_since_midnight_are_not_days);
    ADD_LOOP(tests, what_is_unclear_is_named, mistakes);
    tcase_add_loop_test(tests, a_homography_maps_positions_and_velocities, 0, 3);
    tcase_add_test(tests, heights_and_velocities_are_in_feet_too);
    tcase_add_test(tests, arrays_and_databases_take_the_options_too);
    tcase_add_test(tests, every_command_and_a_study_take_the_options);
    tcase_add_test(tests, velocities_expose_a_wrong_frame_rate);
}
