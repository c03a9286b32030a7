/* Still figures. Their words are read back from the PDF, with poppler's pdftotext. */
#include "support.h"

#include "plot/axes.h"
#include "plot/labels.h"

#include <cairo.h>

static const char *text_of(const char *command, const char *pdf)
{
    char line[512];
    gw_format(line, sizeof line, "%s >/dev/null && pdftotext -raw %s - | tr '\\n' ' '", command,
              pdf);
    ck_assert_int_eq(shell(line), 0);
    return read_file("out.txt");
}

START_TEST(a_pdf_has_no_date_and_is_written_only_on_request)
{
    ck_assert_int_eq(
        shell("R='giveway run corridor --model orca'; $R --pdf -o a && $R --pdf -o b && "
              "cmp a/plot.pdf b/plot.pdf && ! grep -a CreationDate a/plot.pdf && "
              "$R -o b && test ! -e b/plot.pdf"),
        0);
    ck_assert_int_eq(strncmp(read_file("a/plot.pdf"), "%PDF-", 5), 0);
}
END_TEST

START_TEST(a_run_is_titled_by_its_model)
{
    const char *text = text_of(
        "giveway run corridor --model orca --no-plot -o r && giveway plot r -o a.pdf", "a.pdf");
    ASSERT_CONTAINS(text, "corridor: orca");
    ck_assert_ptr_null(strstr(text, "recorded"));
}
END_TEST

START_TEST(utm_coordinates_count_from_an_origin)
{
    write_file("u.csv",
               "id,t,x [m],y [m]\n1,0,500000,5600000\n1,4,500004,5600003\n1,8,500008,5600006\n");
    const char *text = text_of("giveway plot u.csv -o a.pdf", "a.pdf");
    ASSERT_CONTAINS(text, "x \u2212 500000 (m)");
    ASSERT_CONTAINS(text, "y \u2212 5600000 (m)");
    ck_assert_ptr_null(strstr(text, "500004"));
}
END_TEST

START_TEST(densities_have_a_colour_bar)
{
    ASSERT_CONTAINS(
        text_of("giveway run huber-135 --threads 1 --set fp-nash.densities=true --pdf -o r",
                "r/plot.pdf"),
        "/m\u00B2");
}
END_TEST

/* The number of columns of pixels with the first walker's colour, in the upper or lower half. */
static int coloured_columns(const char *path, int half)
{
    cairo_surface_t *image = cairo_image_surface_create_from_png(path);
    ck_assert_int_eq(cairo_surface_status(image), CAIRO_STATUS_SUCCESS);
    const int width = cairo_image_surface_get_width(image);
    const int height = cairo_image_surface_get_height(image);
    const uint32_t *pixel = (const uint32_t *)cairo_image_surface_get_data(image);
    int count = 0;
    for (int i = 0; i < width; i++) {
        bool is_coloured = false;
        for (int j = half * height / 2; j < (half + 1) * height / 2; j++)
            is_coloured |= (pixel[j * width + i] & 255) > (pixel[j * width + i] >> 16 & 255) + 30;
        count += is_coloured;
    }
    cairo_surface_destroy(image);
    return count;
}

/* A walk of 10 s is missing from 2 s to 8 s. In the map and in the panel of the speed, 40 % of the
 * line are left, and the map also has its labels. */
START_TEST(a_gap_is_not_drawn)
{
    ck_assert_int_eq(shell("(echo 'id,t,x [m],y [m]'; for t in 0 1 2 3 4 5 6 7 8 9 10; do echo "
                           "1,$t,$t,0; done) > a.csv; "
                           "grep -v '^1,[3-7],' a.csv > b.csv; giveway plot a.csv -o a.png && "
                           "giveway plot b.csv -o b.png"),
                     0);
    for (int half = 0; half < 2; half++)
        ASSERT_NEAR((double)coloured_columns("b.png", half) / coloured_columns("a.png", half), 0.4,
                    0.06);
}
END_TEST

START_TEST(labels_of_one_place_keep_apart)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 100, 100);
    const gw_axes axes = {.cairo = gw_canvas_create(image, 1), .frame = {{0, 0}, {100, 100}}};
    gw_labels labels = {0};
    for (int k = 0; k < 5; k++)
        gw_draw_label(&axes, &labels, (gw_point){95, 3}, gw_plain_text(8, 0, 0), "a long name");
    ck_assert_uint_eq(labels.count, 5);
    for (size_t k = 0; k < labels.count; k++) {
        ck_assert_double_le(labels.box[k].high.x, 100);
        ck_assert_double_ge(labels.box[k].low.y, k > 0 ? labels.box[k - 1].high.y : 0);
    }
    cairo_destroy(axes.cairo);
    cairo_surface_destroy(image);
}
END_TEST

static bool is_bluish(uint32_t pixel)
{
    return (pixel & 255) > (pixel >> 16 & 255) + 8;
}

/* A map counts its rows downwards, so its picture is that of the mirrored walk in a plain room. */
START_TEST(a_game_on_a_map_is_drawn_downwards_throughout)
{
    write_file("m.map", "type octile\nheight 4\nwidth 6\nmap\n......\n......\n......\n......\n");
    write_file("a.yaml", "{domain: {map: m.map}, walkers: [{start: [1, 1], goal: [4, 1]}]}");
    write_file("b.yaml",
               "{domain: {wkt: 'POLYGON ((-0.5 -0.5, 5.5 -0.5, 5.5 3.5, -0.5 3.5, -0.5 -0.5))'}, "
               "walkers: [{start: [1, 2], goal: [4, 2], speed: 1}]}");
    ck_assert_int_eq(
        shell("for s in a b; do giveway run $s.yaml --model fp-nash --threads 1 "
              "--set fp-nash.terminal=mean --set fp-nash.densities=true -o $s || exit; done"),
        0);
    cairo_surface_t *map = cairo_image_surface_create_from_png("a/plot.png");
    cairo_surface_t *room = cairo_image_surface_create_from_png("b/plot.png");
    ck_assert_int_eq(cairo_image_surface_get_height(map), cairo_image_surface_get_height(room));
    const uint32_t *one = (const uint32_t *)cairo_image_surface_get_data(map);
    const uint32_t *other = (const uint32_t *)cairo_image_surface_get_data(room);
    int both = 0;
    int differing = 0;
    const int width = cairo_image_surface_get_width(map);
    for (int k = 0; k < width * cairo_image_surface_get_height(map); k++) {
        if (k % width > width / 2) /* the panel of the control, whose sign differs */
            continue;
        both += is_bluish(one[k]) && is_bluish(other[k]);
        differing += is_bluish(one[k]) != is_bluish(other[k]);
    }
    cairo_surface_destroy(map);
    cairo_surface_destroy(room);
    ck_assert_int_lt(differing, both / 50);
}
END_TEST

/* Blue and orange would mix to the grey of what is not walkable. */
START_TEST(an_area_of_two_groups_has_the_tint_of_the_later)
{
    write_file("a.yaml", "{domain: {box: [0, 0, 10, 6]}, walkers: [{count: 1, area: [0, 0, 10, 6], "
                         "goal: [1, 1]}, {count: 1, area: [0, 0, 10, 6], goal: [9, 1]}]}");
    ck_assert_int_eq(shell("giveway draw a.yaml -o a.png"), 0);
    cairo_surface_t *image = cairo_image_surface_create_from_png("a.png");
    const uint32_t *pixel = (const uint32_t *)cairo_image_surface_get_data(image);
    const int count = cairo_image_surface_get_width(image) * cairo_image_surface_get_height(image);
    int warm = 0;
    for (int k = 0; k < count; k++)
        warm += (pixel[k] >> 16 & 255) > (pixel[k] & 255) + 15;
    cairo_surface_destroy(image);
    ck_assert_int_gt(warm, count / 3);
}
END_TEST

enum { WAVE_POINTS = 400 };

/* A wave with a spike. If `plain` points to true, every point of it goes to Cairo. */
static void draw_wave(cairo_t *cairo, const void *plain)
{
    const gw_axes axes = {cairo, {{0, 0}, {200, 200}}, {{0, -2}, {WAVE_POINTS, 2}}, {0}, false};
    const gw_pen pen = {gw_grey(0), 1, 0};
    double x[WAVE_POINTS];
    double y[WAVE_POINTS];
    for (int k = 0; k < WAVE_POINTS; k++) {
        x[k] = k;
        y[k] = 1.9 * sin(k / 40.0) + (k == 250);
    }
    if (!*(const bool *)plain) {
        gw_axes_curve(&axes, x, y, NULL, WAVE_POINTS, pen);
        return;
    }
    for (int k = 0; k < WAVE_POINTS; k++) {
        const gw_point at = gw_axes_place(&axes, (gw_point){x[k], y[k]});
        cairo_line_to(cairo, at.x, at.y);
    }
    gw_stroke(cairo, pen);
}

/* The most by which a pixel of a square figure's PNG differs from Cairo's image of `expected`. */
static int largest_pixel_difference(gw_figure figure, gw_figure expected)
{
    enum { SIDE = 500 };
    gw_error err;
    ASSERT_OK(gw_figure_save(&figure, "a.png", NULL, &err));
    cairo_surface_t *image[2] = {cairo_image_surface_create_from_png("a.png"),
                                 cairo_image_surface_create(CAIRO_FORMAT_RGB24, SIDE, SIDE)};
    cairo_t *cairo = gw_canvas_create(image[1], SIDE / expected.width);
    expected.draw(cairo, expected.content);
    cairo_destroy(cairo);
    ck_assert_int_eq(cairo_image_surface_get_height(image[0]), SIDE);
    const uint32_t *written = (const uint32_t *)cairo_image_surface_get_data(image[0]);
    const uint32_t *drawn = (const uint32_t *)cairo_image_surface_get_data(image[1]);
    double largest = 0;
    for (int k = 0; k < SIDE * SIDE; k++)
        largest = fmax(largest, abs((int)(written[k] & 255) - (int)(drawn[k] & 255)));
    cairo_surface_destroy(image[0]);
    cairo_surface_destroy(image[1]);
    return (int)largest;
}

/* The file's curve has fewer corners. No pixel may be off by a sixth. */
START_TEST(a_png_shows_what_cairo_draws_of_the_whole_curve)
{
    const gw_figure thinned = {200, 200, draw_wave, &(bool){false}};
    const gw_figure whole = {200, 200, draw_wave, &(bool){true}};
    ck_assert_int_lt(largest_pixel_difference(thinned, whole), 255 / 6);
}
END_TEST

/* Numbers at many heights and at many fractions of a pixel, both level and upright. */
static void draw_numbers(cairo_t *cairo, const void *unused)
{
    (void)unused;
    for (int k = 0; k < 400; k++) {
        const gw_text_style style = {.size = 8, .colour = gw_grey(0), .vertical = k % 2};
        gw_draw_text(cairo, (gw_point){10 + 18.03 * (k % 10), 10 + 0.43 * k}, style, "%d", k % 97);
    }
}

/* Cairo trims letters that cross the side of a clip, so a PNG cannot be drawn in parts. */
START_TEST(a_png_has_every_pixel_of_its_text)
{
    const gw_figure figure = {200, 200, draw_numbers, NULL};
    ck_assert_int_eq(largest_pixel_difference(figure, figure), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_png_shows_what_cairo_draws_of_the_whole_curve);
    tcase_add_test(tests, a_png_has_every_pixel_of_its_text);
    tcase_add_test(tests, a_game_on_a_map_is_drawn_downwards_throughout);
    const char *reason = without_program("pdftotext");
    tcase_add_test(tests, a_pdf_has_no_date_and_is_written_only_on_request);
    add_unless(reason, tests, a_run_is_titled_by_its_model, 1);
    add_unless(reason, tests, utm_coordinates_count_from_an_origin, 1);
    add_unless(reason, tests, densities_have_a_colour_bar, 1);
    tcase_add_test(tests, an_area_of_two_groups_has_the_tint_of_the_later);
    tcase_add_test(tests, a_gap_is_not_drawn);
    tcase_add_test(tests, labels_of_one_place_keep_apart);
}
