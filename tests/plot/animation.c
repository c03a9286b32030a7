/* Animations are decoded again, and their bodies are found by colour. Two people who stand at known
 * places give the map from pixels to metres. */
#include "support.h"

#include <gif_lib.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLUE = 0x0072B2, ORANGE = 0xD55E00, GREEN = 0x009E73, WHITE = 0xFFFFFF, MAX_FRAMES = 64 };

typedef struct film {
    int width, height, frames;
    int delay[MAX_FRAMES]; /* centiseconds */
    uint32_t *pixels;      /* of one frame after the other */
} film;

static uint32_t *frame_of(const film *seen, int frame)
{
    ck_assert_int_lt(frame, seen->frames);
    return seen->pixels + (size_t)frame * (size_t)seen->width * (size_t)seen->height;
}

static film decode(const char *path)
{
    GifFileType *gif = DGifOpenFileName(path, NULL);
    ck_assert_ptr_nonnull(gif);
    ck_assert_int_eq(DGifSlurp(gif), GIF_OK);
    film seen = {.width = gif->SWidth, .height = gif->SHeight, .frames = gif->ImageCount};
    ck_assert_int_le(seen.frames, MAX_FRAMES);
    const size_t pixels = (size_t)seen.width * (size_t)seen.height;
    seen.pixels = keep(calloc(pixels * (size_t)seen.frames, sizeof(uint32_t)), free);
    for (int n = 0; n < seen.frames; n++) {
        GraphicsControlBlock control;
        ck_assert_int_eq(DGifSavedExtensionToGCB(gif, n, &control), GIF_OK);
        seen.delay[n] = control.DelayTime;
        uint32_t *pixel = frame_of(&seen, n);
        if (n > 0)
            memcpy(pixel, pixel - pixels, pixels * sizeof(uint32_t));
        const GifImageDesc *box = &gif->SavedImages[n].ImageDesc;
        for (int k = 0; k < box->Width * box->Height; k++) {
            const int entry = gif->SavedImages[n].RasterBits[k];
            const GifColorType colour = gif->SColorMap->Colors[entry];
            if (entry != control.TransparentColor)
                pixel[(box->Top + k / box->Width) * seen.width + box->Left + k % box->Width] =
                    (uint32_t)(colour.Red << 16 | colour.Green << 8 | colour.Blue);
        }
    }
    ck_assert_int_eq(DGifCloseFile(gif, NULL), GIF_OK);
    return seen;
}

typedef struct blob {
    double x, y, area; /* pixels */
} blob;

/* The pixels between two rows that have the colour, as do their neighbours, so that no line counts.
 */
static blob find_between(const film *seen, int frame, uint32_t colour, int top, int bottom)
{
    const uint32_t *pixel = frame_of(seen, frame);
    blob sum = {0};
    for (int j = top + 2; j < bottom - 2; j++) {
        for (int i = 2; i < seen->width - 2; i++) {
            bool is_inside = true;
            for (int k = 0; is_inside && k < 25; k++)
                is_inside = pixel[(j + k / 5 - 2) * seen->width + i + k % 5 - 2] == colour;
            if (is_inside)
                sum = (blob){sum.x + i, sum.y + j, sum.area + 1};
        }
    }
    return (blob){sum.x / sum.area, sum.y / sum.area, sum.area};
}

static blob find(const film *seen, int frame, uint32_t colour)
{
    return find_between(seen, frame, colour, 0, seen->height);
}

/* Blue stands at (0, 0) and orange at (6, 0). */
static void assert_green_between(const film *seen, int frame, int top, int bottom, double x,
                                 double y)
{
    const blob origin = find_between(seen, frame, BLUE, top, bottom);
    const double scale = (find_between(seen, frame, ORANGE, top, bottom).x - origin.x) / 6;
    const blob green = find_between(seen, frame, GREEN, top, bottom);
    ASSERT_NEAR((green.x - origin.x) / scale, x, 1 / scale);
    ASSERT_NEAR((origin.y - green.y) / scale, y, 1 / scale);
}

static void assert_green_at(const film *seen, int frame, double x, double y)
{
    assert_green_between(seen, frame, 0, seen->height, x, y);
}

static uint32_t pixel_at(const film *seen, int frame, double x, double y)
{
    const blob origin = find(seen, frame, BLUE);
    const double scale = (find(seen, frame, ORANGE).x - origin.x) / 6;
    return frame_of(
        seen, frame)[lround(origin.y - scale * y) * seen->width + lround(origin.x + scale * x)];
}

/* Green walks along y = 1 at 1 m/s, and is not recorded between 2 s and 4 s. */
static void write_walk(void)
{
    FILE *file = fopen("walk.csv", "w");
    (void)fputs("id,t,x [m],y [m]\n", file);
    for (int k = 0; k <= 12; k++) {
        (void)fprintf(file, "1,%g,0,0\n2,%g,6,0\n", 100 + k / 2.0, 100 + k / 2.0);
        if (k <= 4 || k >= 8)
            (void)fprintf(file, "3,%g,%g,1\n", 100 + k / 2.0, k / 2.0);
    }
    ck_assert_int_eq(fclose(file), 0);
}

START_TEST(a_recording_is_interpolated_but_its_gaps_stay)
{
    write_walk();
    ck_assert_int_eq(shell("giveway plot walk.csv -o a.gif --size 400 --frame-rate 5 --threads 1"),
                     0);
    ASSERT_CONTAINS(read_file("out.txt"), "wrote a.gif");
    const film seen = decode("a.gif");
    ck_assert_int_eq(seen.width, 400);
    ck_assert_int_eq(seen.frames, 31);
    for (int n = 0; n < seen.frames; n++) {
        ck_assert_int_eq(seen.delay[n], n < 30 ? 20 : 100);
        if (n <= 10 || n >= 20)
            assert_green_at(&seen, n, n / 5.0, 1);
        else
            ck_assert_double_eq(find(&seen, n, GREEN).area, 0);
    }
    ck_assert_uint_ne(pixel_at(&seen, 30, 1.5, 1), WHITE);
    ck_assert_uint_eq(pixel_at(&seen, 30, 3, 1), WHITE);
    ck_assert_uint_ne(pixel_at(&seen, 30, 4.5, 1), WHITE);
    ck_assert_int_ne(access("out", F_OK), 0);
}
END_TEST

START_TEST(the_span_the_speed_and_the_trail_are_heeded)
{
    write_walk();
    ck_assert_int_eq(
        shell("giveway plot walk.csv --animate a.gif --size 400x200 --from 4.5 --to 5.5 "
              "--speed 2 --frame-rate 30 --trail 0"),
        0);
    const film seen = decode("a.gif");
    ck_assert_int_eq(seen.height, 200);
    ck_assert_int_eq(seen.frames, 16);
    int centiseconds = 0;
    for (int n = 0; n < 15; n++)
        centiseconds += seen.delay[n];
    ck_assert_int_eq(centiseconds, 50);
    assert_green_at(&seen, 0, 4.5, 1);
    assert_green_at(&seen, 6, 4.9, 1);
    assert_green_at(&seen, 15, 5.5, 1);
    ck_assert_uint_eq(pixel_at(&seen, 15, 5, 1), WHITE);
}
END_TEST

static const char scenario[] =
    "model: straight-to-goal\n"
    "walkers:\n"
    "  - {start: [0, 0], radius: 0.3}\n"
    "  - {start: [6, 0], radius: 0.3}\n"
    "  - {start: [0, 1], goal: [6, 1], speed: 1, velocity: [1, 0], radius: 0.3}\n";

START_TEST(a_run_and_its_folder_give_the_same_animation)
{
    write_file("s.yaml", scenario);
    ck_assert_int_eq(shell("A='--size 400 --frame-rate 4 --to 4'; "
                           "giveway run s.yaml --no-plot -o r --animate a.gif $A && "
                           "giveway plot r -o b.gif $A && cmp a.gif b.gif"),
                     0);
    const film seen = decode("a.gif");
    ck_assert_int_eq(seen.frames, 17);
    for (int n = 0; n < seen.frames; n++)
        assert_green_at(&seen, n, n / 4.0, 1);
    /* The search leaves out a rim of two to three pixels. */
    const double scale = (find(&seen, 0, ORANGE).x - find(&seen, 0, BLUE).x) / 6;
    ASSERT_NEAR(sqrt(find(&seen, 0, GREEN).area / M_PI), 0.3 * scale - 2.8, 0.7);
    ASSERT_CONTAINS(read_file("r/summary.json"), "\"frames\": 17");
}
END_TEST

START_TEST(a_comparison_has_one_clock)
{
    write_file("s.yaml", scenario);
    write_walk();
    ck_assert_int_eq(shell("giveway compare s.yaml --models straight-to-goal --tracks walk.csv "
                           "--no-plot -o a.gif --size 400x320 --frame-rate 2 --to 5"),
                     0);
    const film seen = decode("a.gif");
    const int middle = 165;
    for (int n = 0; n <= 10; n++) {
        assert_green_between(&seen, n, 0, middle, n / 2.0, 1);
        if (n <= 4 || n >= 8)
            assert_green_between(&seen, n, middle, seen.height, n / 2.0, 1);
        else
            ck_assert_double_eq(find_between(&seen, n, GREEN, middle, seen.height).area, 0);
    }
    ck_assert_int_eq(access("out/s/results.csv", F_OK), 0);
}
END_TEST

static int count_tinted(const film *seen, int frame)
{
    const uint32_t *pixel = frame_of(seen, frame);
    int count = 0;
    for (int k = 0; k < seen->width * (seen->height - 20); k++)
        count += (pixel[k] & 255) > (pixel[k] >> 16) + 8;
    return count;
}

static const char *const with_densities[] = {"huber-135 --set fp-nash.densities=false",
                                             "huber-135 --set fp-nash.densities=true", "m.yaml"};

/* Without summary.json, the same trajectories are only bodies. */
START_TEST(densities_are_drawn_from_a_run_and_from_its_folder)
{
    write_file("m.yaml",
               "model: mean-field\nmean-field: {cell_size: 0.25}\ndomain: {box: [0, 0, 6, 3]}\n"
               "walkers: [{count: 4, area: [0, 0, 2, 3], goal: {box: [5, 0, 6, 3]}}]\n");
    char command[512];
    gw_format(command, sizeof command,
              "A='--size 400 --trail 0 --from 1.5 --to 1.5'; "
              "giveway run %s --threads 1 --no-plot -o r --animate a.gif $A && giveway plot r -o "
              "b.gif $A "
              "&& rm r/summary.json && giveway plot r -o c.gif $A",
              with_densities[_i]);
    ck_assert_int_eq(shell(command), 0);
    const film of_run = decode("a.gif");
    const film of_folder = decode("b.gif");
    const film of_bodies = decode("c.gif");
    ck_assert_int_gt(count_tinted(&of_run, 0), 3L * count_tinted(&of_bodies, 0));
    ASSERT_NEAR((double)count_tinted(&of_folder, 0) / count_tinted(&of_run, 0), 1, 0.25);
}
END_TEST

START_TEST(a_damaged_folder_is_drawn_with_a_warning)
{
    ck_assert_int_eq(
        shell("giveway run huber-135 --set fp-nash.densities=true --threads 1 --no-plot -o r && "
              "cp r/density_t.npy r/density_x.npy && giveway plot r -o a.gif --to 0"),
        0);
    ASSERT_CONTAINS(read_file("err.txt"), "does without the densities: their arrays do not fit");
}
END_TEST

START_TEST(frames_are_numbered_and_need_few_open_files)
{
    write_walk();
    ck_assert_int_eq(
        shell("ulimit -n 32; giveway plot walk.csv --animate f --size 100 --frame-rate 10 && "
              "test -s f/frame-00060.png && test $(ls -A f | wc -l) = 62 && "
              "giveway plot walk.csv --animate f --size 100 --frame-rate 1 && "
              "test $(ls -A f | wc -l) = 8"),
        0);
}
END_TEST

START_TEST(a_video_has_the_same_pictures)
{
    write_walk();
    ck_assert_int_eq(
        shell("giveway plot walk.csv -q -o 'a b;c.mp4' --size 400x200 --frame-rate 5 && "
              "ffmpeg -loglevel error -i 'a b;c.mp4' -f rawvideo -pix_fmt rgb24 raw && "
              "ffprobe -loglevel error -show_streams 'a b;c.mp4'"),
        0);
    static const char *const lines[] = {"codec_name=h264", "pix_fmt=yuv420p", "nb_frames=31",
                                        "duration=6.2",    "width=400",       "height=200"};
    for (size_t k = 0; k < GW_COUNT(lines); k++)
        ASSERT_CONTAINS(read_file("out.txt"), lines[k]);
    film seen = {400, 200, 1, .pixels = keep(calloc((size_t)400 * 200, sizeof(uint32_t)), free)};
    FILE *raw = fopen("raw", "rb");
    ck_assert_int_eq(fseek(raw, 7L * 400 * 200 * 3, SEEK_SET), 0);
    static const uint32_t colours[] = {BLUE, ORANGE, GREEN};
    unsigned char rgb[3];
    for (int k = 0; k < 400 * 200 && fread(rgb, 3, 1, raw) == 1; k++)
        for (size_t c = 0; c < GW_COUNT(colours); c++)
            if (abs(rgb[0] - (int)(colours[c] >> 16)) + abs(rgb[1] - (int)(colours[c] >> 8 & 255)) +
                    abs(rgb[2] - (int)(colours[c] & 255)) <
                60)
                seen.pixels[k] = colours[c];
    (void)fclose(raw);
    assert_green_at(&seen, 0, 1.4, 1);
}
END_TEST

static bool fail_test(const char *stage, size_t done, size_t total, void *user)
{
    (void)done, (void)total, (void)user;
    ck_abort_msg("the stage '%s' has begun", stage);
    return false;
}

static gw_options animated(const char *settings)
{
    gw_options options;
    gw_options_init(&options, sizeof options);
    options.folder = "r";
    options.plots = false;
    options.threads = 1;
    options.animation = pairs_of(settings);
    return options;
}

static void assert_no_files_but(const char *names)
{
    ck_assert_int_eq(shell("ls -A | grep -v '.txt$' | xargs"), 0);
    ck_assert_str_eq(read_file("out.txt"), names);
}

START_TEST(a_missing_ffmpeg_is_found_before_the_run)
{
    gw_error err;
    gw_result *result = NULL;
    gw_options options = animated("file=a.mp4");
    options.progress = fail_test;
    ck_assert_int_eq(setenv("PATH", ".", 1), 0);
    ck_assert_int_eq(try_run("huber-135", "", &options, &result, &err), GW_ERR_IO);
    ASSERT_CONTAINS(err.message, "install the package ffmpeg");
    ck_assert_int_ne(access("r", F_OK), 0);
}
END_TEST

/* The stand-in passes the check, and then ends without reading the frames. */
START_TEST(a_failing_ffmpeg_raises_no_signal_and_loses_no_run)
{
    write_file("ffmpeg", "#!/bin/sh\ncase \"$*\" in *null*) exec /bin/cat >/dev/null;; esac\n"
                         "echo no space >&2; exit 1\n");
    ck_assert_int_eq(chmod("ffmpeg", 0700), 0);
    char path[4096];
    gw_format(path, sizeof path, ".:%s", getenv("PATH"));
    ck_assert_int_eq(setenv("PATH", path, 1), 0);
    (void)signal(SIGPIPE, SIG_DFL);
    gw_error err;
    gw_result *result = NULL;
    const gw_options options = animated("file=a.mp4");
    ck_assert_int_eq(try_run(scenario, "", &options, &result, &err), GW_ERR_IO);
    ASSERT_CONTAINS(err.message, "ffmpeg failed: no space");
    ASSERT_CONTAINS(err.message, "The other results are in r");
    ASSERT_CONTAINS(read_file("r/summary.json"), "\"status\": \"arrived\"");
    assert_no_files_but("ffmpeg r\n");
}
END_TEST

static const char *const cut_short[] = {"a.gif", "a.mp4", "a.pdf"};

/* A limit on the size of files stands in for a full disk. */
START_TEST(a_full_disk_leaves_the_earlier_picture)
{
    write_walk();
    ck_assert_int_eq(setenv("FILE", cut_short[_i], 1), 0);
    ck_assert_int_eq(setenv("PART", _i < 2 ? "--size 400 --frame-rate 5" : "", 1), 0);
    ck_assert_int_eq(shell("giveway plot walk.csv $PART -o $FILE && cp $FILE before"), 0);
    ck_assert_int_eq(shell("trap '' XFSZ; ulimit -f 2; giveway plot walk.csv $PART -o $FILE"), 1);
    ASSERT_CONTAINS(read_file("err.txt"), "File too large");
    ck_assert_int_eq(shell("cmp before $FILE && test $(ls -A | grep -c $FILE) = 1"), 0);
}
END_TEST

static bool stop_at_third_frame(const char *stage, size_t done, size_t total, void *user)
{
    (void)total, (void)user;
    ck_assert(strcmp(stage, "animation") != 0 || done <= 3);
    return strcmp(stage, "animation") != 0 || done < 3;
}

static const char *const interrupted[] = {"file=a.gif;size=200", "file=frames;size=200"};

START_TEST(an_interrupted_animation_leaves_the_run_and_nothing_else)
{
    gw_error err;
    gw_result *result = NULL;
    gw_options options = animated(interrupted[_i]);
    options.progress = stop_at_third_frame;
    ASSERT_OK(try_run(scenario, "", &options, &result, &err));
    ck_assert(warns(keep_result(result), "the animation was not written"));
    ck_assert(!gw_result_succeeded(result));
    ASSERT_CONTAINS(read_file("r/summary.json"), "\"status\": \"arrived\"");
    assert_no_files_but("r\n");
}
END_TEST

static const struct {
    const char *options, *message;
} refused[] = {
    {"--animate a.avi", "cannot be a .avi file"},
    {"-o a.mov", "cannot draw a .mov file"},
    {"--speed 2", "give --animate"},
    {"-o a.gif --animate b.gif", "two animations"},
    {"-o a.gif --speed 0", "speed"},
    {"-o a.gif --speed 0.001 --frame-rate 51", "too high for a GIF"},
    {"--animate f --speed 0.001", "raise --speed"},
    {"-o a.gif --from 7", "after the end at 6 s"},
    {"-o a.gif --from 2 --to 1", "is before --from"},
    {"-o a.gif --size 800x", "--size 800x is not allowed"},
    {"-o a.mp4 --size 801", "give even numbers"},
};

START_TEST(bad_settings_are_refused)
{
    char command[256];
    write_walk();
    gw_format(command, sizeof command, "giveway plot walk.csv %s", refused[_i].options);
    ck_assert_int_ne(shell(command), 0);
    ASSERT_CONTAINS(read_file("err.txt"), refused[_i].message);
    assert_no_files_but("walk.csv\n");
}
END_TEST

START_TEST(a_file_of_the_users_is_kept)
{
    gw_error err;
    write_walk();
    write_file("a.gif", "mine");
    ASSERT_OK(gw_tracks_plot(load_tracks("walk.csv", "resample=0.5"), "a.gif", &err));
    ck_assert_str_eq(read_file("a.gif.kept-1"), "mine");
    ck_assert_int_eq(strncmp(read_file("a.gif"), "GIF89a", 6), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_recording_is_interpolated_but_its_gaps_stay);
    tcase_add_test(tests, the_span_the_speed_and_the_trail_are_heeded);
    tcase_add_test(tests, a_run_and_its_folder_give_the_same_animation);
    tcase_add_test(tests, a_comparison_has_one_clock);
    ADD_LOOP(tests, densities_are_drawn_from_a_run_and_from_its_folder, with_densities);
    tcase_add_test(tests, a_damaged_folder_is_drawn_with_a_warning);
    tcase_add_test(tests, frames_are_numbered_and_need_few_open_files);
    add_unless(without_program("ffprobe"), tests, a_video_has_the_same_pictures, 1);
    tcase_add_test(tests, a_missing_ffmpeg_is_found_before_the_run);
    tcase_add_test(tests, a_failing_ffmpeg_raises_no_signal_and_loses_no_run);
    ADD_LOOP(tests, a_full_disk_leaves_the_earlier_picture, cut_short);
    ADD_LOOP(tests, an_interrupted_animation_leaves_the_run_and_nothing_else, interrupted);
    ADD_LOOP(tests, bad_settings_are_refused, refused);
    tcase_add_test(tests, a_file_of_the_users_is_kept);
}
