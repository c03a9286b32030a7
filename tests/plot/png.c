/* The PNG writer, against libpng through Cairo, which also checks both checksums. */
#include "support.h"

#include "core/random.h"
#include "plot/huffman.h"
#include "plot/png.h"

enum { ONE_COLOUR, NOISE, RUNS };

/* The noise fills several blocks. */
static const struct {
    int width, height, content;
} images[] = {{1, 1, NOISE},
              {1, 50, ONE_COLOUR},
              {1500, 40, ONE_COLOUR},
              {211, 173, NOISE},
              {300, 300, RUNS}};

static uint32_t *row_of(cairo_surface_t *image, int j)
{
    return (uint32_t *)(cairo_image_surface_get_data(image) +
                        (ptrdiff_t)j * cairo_image_surface_get_stride(image));
}

START_TEST(an_image_is_read_back_as_it_was)
{
    const int width = images[_i].width;
    const int height = images[_i].height;
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    gw_random random = gw_random_stream(1, GW_RANDOM_EIGENVECTOR, 0);
    uint32_t colour = 0xFFFEFDFC;
    for (int j = 0; j < height; j++) {
        for (int i = 0; i < width; i++) {
            /* Row j has its only edge at j, so that runs of every length occur. */
            if (images[_i].content == NOISE || (images[_i].content == RUNS && i == j))
                colour = (uint32_t)(gw_random_uniform(&random) * UINT32_MAX);
            row_of(image, j)[i] = colour;
        }
    }
    cairo_surface_mark_dirty(image);
    FILE *file = fopen("image.png", "wb");
    ck_assert_int_eq(gw_png_write(image, file), CAIRO_STATUS_SUCCESS);
    if (images[_i].content == ONE_COLOUR)
        ck_assert_int_lt(ftell(file), 1000);
    ck_assert_int_eq(fclose(file), 0);

    cairo_surface_t *read = cairo_image_surface_create_from_png("image.png");
    ck_assert_int_eq(cairo_surface_status(read), CAIRO_STATUS_SUCCESS);
    ck_assert_int_eq(cairo_image_surface_get_width(read), width);
    ck_assert_int_eq(cairo_image_surface_get_height(read), height);
    int wrong = 0;
    for (int j = 0; j < height; j++)
        for (int i = 0; i < width; i++)
            wrong += ((row_of(read, j)[i] ^ row_of(image, j)[i]) & 0xFFFFFF) != 0;
    ck_assert_int_eq(wrong, 0);
    cairo_surface_destroy(read);
    cairo_surface_destroy(image);
}
END_TEST

/* Fibonacci's numbers give the deepest tree. A complete code has Kraft's sum 1. */
START_TEST(a_code_is_complete_and_never_too_long)
{
    uint32_t count[GW_HUFFMAN_SYMBOLS] = {1, 1};
    for (int k = 2; k < 25; k++)
        count[k] = count[k - 1] + count[k - 2];
    gw_huffman_code code[GW_HUFFMAN_SYMBOLS];
    gw_huffman_codes(count, code);
    double sum = 0;
    for (int k = 0; k < GW_HUFFMAN_SYMBOLS; k++) {
        ck_assert_int_le(code[k].length, GW_HUFFMAN_MAX_BITS);
        ck_assert_int_eq(code[k].length > 0, count[k] > 0);
        sum += count[k] > 0 ? ldexp(1, -code[k].length) : 0;
    }
    ck_assert_double_eq(sum, 1);
    ck_assert_int_le(code[24].length, 2);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, an_image_is_read_back_as_it_was, images);
    tcase_add_test(tests, a_code_is_complete_and_never_too_long);
}
