/* Text files as people save them. */
#include "support.h"

static gw_tracks *from_text(const char *text, const char *settings)
{
    write_file("t.txt", text);
    return load_tracks("t.txt", settings);
}

static double value_in(const gw_tracks *tracks, const char *column, size_t row)
{
    ck_assert_uint_lt(row, gw_table_rows(gw_tracks_table(tracks)));
    return gw_table_column(gw_tracks_table(tracks), column)[row];
}

/* Each is the same two people in two frames, at 10 per second. */
static const struct {
    const char *text, *settings, *warning;
} forms[] = {
    {"id,frame,t,x,y\n1,0,0,0.5,2\n2,0,0,4,-3.25\n1,1,0.1,0.63,2\n2,1,0.1,3.9,-3.25\n", "", NULL},
    {"\xEF\xBB\xBFMy walk;;;\r\n\r\n\"Y [m]\";ID;Time (s);X "
     "[m]\r\n2;1;0,1;0,63\r\n;;;\r\n\u22123,25;2;0;4\r\n2;1;0;0,5\r\n-3,25;2;0,1;3,9",
     "", NULL},
    {"# framerate: 10 fps\r# \xD0\xE6\r# id frame x/cm y/cm z/cm\r1 0 50 200 170\r1\t1\t63 200 "
     "170\r2 0 400 -325 170 # note\r2 1 390 -325 170\r",
     "", NULL},
    {"#framerate:10\n#X,Y,Z: the coordinates (in metres)\n\n#ID\tFR\tX\tY\tZ\n1\t0\t.5\t2\t0\n1  1 "
     " 0.63 2 0\n2\t0\t4\t-3.25\t0\n2\t1\t3.9\t-3.25\t0\n",
     "", NULL},
    {"1 0 500 2000\n1 1 630 2000\n2 0 4000 -3250\n2 1 3900 -3250\n", "fps=10;unit=mm", NULL},
    {"0.0\t1.0\t0.5\t2\n0.0\t2.0\t4\t-3.25\n1.0\t1.0\t0.63\t2\n1.0\t2.0\t3.9\t-3.25\n",
     "fps=10;unit=m", NULL},
    {" 0e+00 1.0e+00 5e-01 0 2 9 0 9\n 0 2 4 0 -3.25 9 0 9\n 1 1 0.63 0 2 9 0 9\n 1 2 3.9 0 -3.25 "
     "9 0 9\n",
     "fps=10", NULL},
    {"sep=,\nped_id,frame,note,pos_x,pos_y,\n001,0,\"a,\n\"\"b\",\"0,5\",2,\n1,1,5'9\",0.63,2\n2,0,"
     ",4,-3.25\n2,1,, 3.9 ,-3.25\n",
     "fps=10;unit=m", "'note' holds text"},
    {"Nr|Bild|a|links|oben\n1|0|7|0.5|2\n1|1|7|0.63|2\n2|0|7|4|-3.25\n2|1|7|3.9|-3.25\n",
     "fps=10;unit=m;columns=id,frame,-,x,y", NULL},
    {"id\ttime\tx\ty\n-\tms\tcm\tcm\n1\t0\t50\t200\n1\t100\t63\t200\nid\ttime\tx\ty\n2\t0\t400\t-"
     "325\n2\t100\t390\t-325\n",
     "", NULL},
    {"id,frame,x,y\n1,0,0.5,2\n1,1,0.63,2\n1,2,,\n2,0,4,-3.25\n2,1,3.9,-3.25\n2,2,NaN,1\n",
     "fps=10;unit=m", "t.txt:4: 2 rows have no position"},
    {"id,frame,x,y\n1,0,0.5,2\n1,1,0.63,2\n1,0,0.5,2\n2,0,4,-3.25\n2,1,3.9,-3.25\n",
     "fps=10;unit=m", "repeat an earlier row"},
    {"id,frame,x,y\n1,0,0.5,2\n1,1,0.63,2\n2,0,4,-3.25\n2,1,3.9,-3.25\n", "fps=10",
     "metres are assumed"},
    {"id,frame,t,x,y\n1,0,,0.5,2\n1,1,0.1,0.63,2\n2,0,0,4,-3.25\n2,1,0.1,3.9,-3.25\nTotal,2,0.2,9,-"
     "2.5\n",
     "", "'Total' is no position"},
    {"1\t\t0\t0.5\t2\n1\t\t1\t0.63\t2\n2\t0\t\t4\t-3.25\n2\t1\t3.9\t-3.25\n", "fps=10;unit=m",
     NULL},
    {"id frame t x y\n0 1 0 0 0.5 2\n1 1 1 0.1 0.63 2\n2 2 0 0 4 -3.25\n3 2 1 0.1 3.9 -3.25\n",
     "unit=m", NULL},
    {"0,1,2,3\n1,0,0.5,2\n1,1,0.63,2\n2,0,4,-3.25\n2,1,3.9,-3.25\n", "fps=10;unit=m",
     "numbers the columns"},
    {"1 5 nan nan nan\n1 0 0.5 2 0\n1 1 0.63 2 0\n2 0 4 -3.25 0\n2 1 3.9 -3.25 0\n",
     "fps=10;unit=m", "no position"},
    {"id,t,x,y\n1,2024-05-01T12:00:00Z,0.5,2\n1,2024-05-01 14:00:00.100+02:00,0.63,2\n2,2024-05-01 "
     "12:00:00,4,-3.25\n2,2024-05-01 12:00:00.1,3.9,-3.25\n",
     "unit=m", NULL},
    {"id,t,x,y\n#3,0,1,1\n1,00:00:00,0.5,2\n1,0 days "
     "00:00:00.1,0.63,2\n2,0,4,-3.25\n2,0.1,3.9,-3.25\n",
     "unit=m", "begin with #"},
    {"# 25 fps\n# id frame x/m y/m\n1 0 0.5 2\n1 1 0.63 2\n2 0 4 -3.25\n2 1 3.9 -3.25\n", "fps=10",
     "t.txt:1: the file has 25"},
};

static void assert_the_two(const gw_tracks *tracks)
{
    static const char *const names[] = {"id", "frame", "x", "y"};
    static const double rows[4][4] = {
        {1, 0, 0.5, 2}, {1, 1, 0.63, 2}, {2, 0, 4, -3.25}, {2, 1, 3.9, -3.25}};
    ck_assert_uint_eq(gw_table_rows(gw_tracks_table(tracks)), 4);
    ASSERT_NEAR(gw_result_number(gw_tracks_summary(tracks), "fps"), 10, 0);
    for (size_t k = 0; k < 16; k++)
        ASSERT_NEAR(value_in(tracks, names[k % 4], k / 4), rows[k / 4][k % 4], 0);
}

START_TEST(every_form_gives_the_same)
{
    const gw_tracks *tracks = from_text(forms[_i].text, forms[_i].settings);
    const gw_result *summary = gw_tracks_summary(tracks);
    assert_the_two(tracks);
    ck_assert_uint_eq(gw_result_count(summary, "warnings"), forms[_i].warning != NULL);
    if (forms[_i].warning)
        ASSERT_CONTAINS(gw_result_text(summary, "warnings.1"), forms[_i].warning);
}
END_TEST

/* The comments make it longer than one piece of the reader. */
START_TEST(utf16_is_read_across_pieces)
{
    write_file("plain", forms[1].text + 3);
    char command[256];
    gw_format(
        command, sizeof command,
        "(yes '# \U0001F6B6\U0001F6B6 ' | head -n 30000; cat plain) | iconv -f UTF-8 -t %s > t.txt",
        (const char *[]){"UTF-16", "UTF-16LE", "UTF-16BE"}[_i]);
    ck_assert_int_eq(shell(command), 0);
    assert_the_two(load_tracks("t.txt", ""));
}
END_TEST

#define NAMES "id,frame,x,y\n"
#define GIVEN "fps=10;unit=m"

static const struct {
    const char *text, *settings;
    int line;
    const char *message;
} mistakes[] = {
    {"", "", 0, "no rows"},
    {NAMES, GIVEN, 0, "no rows"},
    {"1 0 0 0 0\n1 1 5.2 0 0\n", "", 0, "--fps, the frame numbers per second, and --unit"},
    {NAMES "1,0,0,0\n1,1,5.2,0\n1,2,10.4,0\n", "fps=25", 0, "130 m/s; give --unit"},
    {"1 1 0 0\n1 2 1 0\n2 1 0 1\n2 2 1 1\n", GIVEN, 0, "--columns frame,id,x,y"},
    {"1 1 0 0 5 6\n", GIVEN, 1, "6 columns without names"},
    {"who,frame,x,y\n1,0,0,0\n", GIVEN, 1, "is named id"},
    {"ped,agent,frame,x,y\n1,1,0,0,0\n", GIVEN, 1, "'ped' and 'agent'"},
    {"id,frame,x/px,y/px\n1,0,0,0\n", "fps=10", 1, "in pixels; give --scale"},
    {"id,frame,x/km,y/km\n1,0,0,0\n", "fps=10", 1, "m, cm, mm, ft and in"},
    {NAMES "1,0,0,0\n1,0,1,0\n", GIVEN, 3, "here and on line 2"},
    {NAMES "1,0,0,0\n1,0,1,0\n", GIVEN, 3, "choose one with --where"},
    {NAMES "1,0,0,0\n1,1,1,5,2,5\n", GIVEN, 3, "decimal commas"},
    {NAMES "1,0,0,0\n1,1,1", GIVEN, 3, "cut off"},
    {NAMES "1,0,0,0\n1,1,1.2.3,0\n", GIVEN, 3, "x = '1.2.3' is no number"},
    {NAMES "1,0,0,0\n1,0.5,1,0\n", GIVEN, 3, "0.5 is no whole number"},
    {NAMES "1,0,0,0\n,1,1,0\n", GIVEN, 3, "no id"},
    {NAMES "1,0,0,0\n1,,1,0\n", GIVEN, 3, "no frame"},
    {NAMES "1,0,0,0\n1,1,\"1,0\n1,2,1,0\n", GIVEN, 3, "quote is left open"},
    {NAMES "1.23457E+17,0,0,0\n", GIVEN, 2, "lost digits"},
    {"id;frame;x;y\n1;0;0,5;0\n1;1;1.234;0\n", GIVEN, 3, "1.234 is ambiguous"},
    {"id,frame,x (mm),y (mm)\n1,0,870,0\n1,1,\"1,000\",0\n", "fps=10", 3, "1,000 is ambiguous"},
    {"id;frame;x;y\n1;0;-1.050;0\n1;1;-920;0\n", "fps=10;unit=mm", 2, "-1.050 is ambiguous"},
    {"id;frame;x;y\n1;0;990;0\n1;1;1.003;0\n", "fps=10;unit=cm", 3, "1.003 is ambiguous"},
    {"id;t (ms);x (m);y (m)\n1;900;0;0\n1;1.000;1;0\n", "", 3, "1.000 is ambiguous"},
    {"1 0 0,5x 0 1\n1 1 1 0 1\n", GIVEN, 1, "is no number"},
    {"1 0 0 0 1\n1 1 0 1\n", GIVEN, 2, "4 cells, where 5"},
    {"id,frame,t,x,y\n1,0,0,0,0\n1,1,0.1,0,0\n2,0,9,0,0\n", "", 0, "do not rise evenly"},
    {NAMES "1,0,0,0\n", "fsp=10", 0, "did you mean 'fps'"},
    {NAMES "1,0,0,0\n", "fps=0", 0, "fps = 0 is not allowed"},
    {"id,frame,x,y,note\n1,0,0,0,\"\n1,1,0,0,\"\n", GIVEN, 2, "quote is left open"},
    {"# id frame x/m y/m\n1 0 0 0\n# id frame x/cm y/cm\n2 0 1 0\n", "fps=10", 3, "unit changes"},
    {"PK\3\4", "", 0, "spreadsheet"},
};

START_TEST(what_is_unclear_is_named)
{
    gw_error err;
    gw_tracks *tracks = NULL;
    write_file("t.txt", mistakes[_i].text);
    ck_assert_int_eq(try_tracks("t.txt", mistakes[_i].settings, &tracks, &err), GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, mistakes[_i].message);
    ck_assert_int_eq(err.line, mistakes[_i].line);
}
END_TEST

START_TEST(the_unit_decides_the_speed)
{
    static const char text[] = "1 0 0 0 0\n1 1 5.2 0 0\n1 2 10.4 0 0\n";
    ASSERT_NEAR(
        gw_result_number(measure_tracks(from_text(text, "fps=25;unit=cm"), ""), "mean_speed"), 1.3,
        1e-12);
    ck_assert(
        warns(measure_tracks(from_text(text, "fps=25;unit=m"), ""), "130 m/s is implausible"));
}
END_TEST

START_TEST(uneven_times_are_resampled_linearly)
{
    const gw_tracks *tracks =
        from_text("id,t,x,y\n1,0,0,0\n1,0.43,0.6,0\n1,1,1.2,0\n2,0.05,0,3\n2,0.29,0.24,3\n", GIVEN);
    ck_assert_uint_eq(gw_table_rows(gw_tracks_table(tracks)), 11 + 2);
    ASSERT_NEAR(value_in(tracks, "x", 5), 0.6 + 0.6 * 0.07 / 0.57, 1e-12);
    ASSERT_NEAR(value_in(tracks, "frame", 11), 1, 0);
    ASSERT_NEAR(value_in(tracks, "x", 12), 0.15, 1e-12);
    tracks = from_text(NAMES "1,0,0,0\n1,8,0.8,0\n", "fps=16;unit=m;resample=10");
    ASSERT_NEAR(value_in(tracks, "x", 3), 0.48, 1e-12);
}
END_TEST

START_TEST(rounded_times_give_their_rate)
{
    char text[4096] = "id,t,x,y\n";
    const double start = _i % 2 ? 1.7e9 : 0;
    for (int k = 0; k < 3100; k += k == 40 ? 3007 : 1)
        gw_append(text, sizeof text, "1,%.*f,%g,0\n", 2 + _i / 2, start + k / 30.0, 0.04 * k);
    const gw_tracks *tracks = from_text(text, "unit=m");
    ASSERT_NEAR(gw_result_number(gw_tracks_summary(tracks), "fps"), 30, 0);
    ASSERT_NEAR(gw_result_number(gw_tracks_summary(tracks), "start_time"), start, 0);
    ASSERT_NEAR(value_in(tracks, "frame", 41), 3047, 0);
}
END_TEST

/* Ten people at 20 per second, each with a clock of its own, in milliseconds. */
START_TEST(the_rounding_of_times_is_not_their_rate)
{
    char text[1 << 14] = "id,t/ms,x/m,y/m\n";
    for (int k = 0; k < 500; k++)
        gw_append(text, sizeof text, "%d,%d,%g,%d\n", k % 10, 50 * (k / 10) + k % 7, 0.005 * k,
                  k % 10);
    const gw_result *result = measure_tracks(from_text(text, ""), "area=-1,-1,9,19");
    ASSERT_NEAR(gw_result_number(result, "fps"), 20, 0);
    ASSERT_NEAR(gw_result_number(result, "mean_classic_density"), 0.05, 0.002);
    ck_assert(warns(
        measure_tracks(
            from_text("frame,x,y\n0,0,0\n1,0.1,0\n9,0.9,0\n", GIVEN ";columns=frame,x,y"), ""),
        "70 % of the frames"));
}
END_TEST

START_TEST(a_footstep_has_an_end_and_may_be_followed_by_a_rest)
{
    const gw_tracks *tracks =
        from_text("pedestrianId simTime endTime-PID1 startX-PID1 startY-PID1 endX-PID1 endY-PID1\n"
                  "1 0.5 1 0 0 0.6 0\n1 2 2.5 0.6 0 1.2 0\n",
                  "fps=4");
    static const double x[] = {0, 0.3, 0.6, 0.6, 0.6, 0.6, 0.6, 0.9, 1.2};
    for (size_t k = 0; k < GW_COUNT(x); k++)
        ASSERT_NEAR(value_in(tracks, "x", k), x[k], 1e-12);
}
END_TEST

START_TEST(huge_ids_stay_apart_and_frames_may_be_far)
{
    const gw_tracks *tracks = from_text(
        NAMES "9007199254740993,0,0,0\n9007199254740992,0,1,0\np10,0,2,0\np9,1000000000000,3,0\n",
        GIVEN);
    static const char *const ids[] = {"9007199254740992", "9007199254740993", "p9", "p10"};
    const gw_result *result = measure_tracks(tracks, "area=-1,-1,4,1;line=0,-1,0,1");
    for (size_t k = 0; k < GW_COUNT(ids); k++)
        ck_assert_str_eq(gw_table_text(gw_result_table(result, "people"), "id", k), ids[k]);
    ASSERT_NEAR(gw_result_number(result, "mean_classic_density") * (1e12 + 1), 0.4, 1e-12);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, every_form_gives_the_same, forms);
    tcase_add_loop_test(tests, utf16_is_read_across_pieces, 0, 3);
    ADD_LOOP(tests, what_is_unclear_is_named, mistakes);
    tcase_add_test(tests, the_unit_decides_the_speed);
    tcase_add_test(tests, uneven_times_are_resampled_linearly);
    tcase_add_loop_test(tests, rounded_times_give_their_rate, 0, 4);
    tcase_add_test(tests, the_rounding_of_times_is_not_their_rate);
    tcase_add_test(tests, a_footstep_has_an_end_and_may_be_followed_by_a_rest);
    tcase_add_test(tests, huge_ids_stay_apart_and_frames_may_be_far);
}
