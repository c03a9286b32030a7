/* The map of peak density against closed forms, and against a sum over every cell and time. */
#include "support.h"

#include "core/random.h"
#include "geometry/gaussian_mass.h"
#include "studies/settings.h"

static double normal_below(double z)
{
    return erfc(-z / sqrt(2)) / 2;
}

/* A rectangle of 5 m by 0.6 m, turned so that its axes are (0.8, 0.6) and (-0.6, 0.8). In those
 * axes the mass is a product of two normal probabilities. */
START_TEST(the_mass_in_a_turned_rectangle_is_a_product)
{
    gw_arena arena = {0};
    gw_error err;
    gw_region region;
    ASSERT_OK(gw_option_polygon(&arena, "POLYGON ((0 0, 4 3, 3.64 3.48, -0.36 0.48, 0 0))", "area",
                                &region, &err));
    const gw_grid grid = gw_grid_of_centres((gw_point){-1.003, -1}, 0.1, 60, 50);
    static double mass[60 * 50];
    const double sigma = 0.4;
    gw_gaussian_mass(&region, &grid, sigma, NULL, mass);
    for (size_t k = 0; k < GW_COUNT(mass); k++) {
        const gw_point at = gw_grid_centre(&grid, k % 60, k / 60);
        const double u = 0.8 * at.x + 0.6 * at.y;
        const double v = 0.8 * at.y - 0.6 * at.x;
        const double product = (normal_below(u / sigma) - normal_below((u - 5) / sigma)) *
                               (normal_below(v / sigma) - normal_below((v - 0.6) / sigma));
        ASSERT_NEAR(mass[k], u > 0 && u < 5 && v > 0 && v < 0.6 ? product : 0, 1e-5);
    }
    gw_arena_free(&arena);
}
END_TEST

/* A second person joins the first, on the centre of a cell, in the frames 30 to 34. */
START_TEST(the_peak_has_its_height_place_and_time)
{
    char rows[2048] = "id frame x/m y/m\n3 0 -6 -4\n";
    for (int frame = 0; frame < 50; frame++)
        gw_append(rows, sizeof rows, "1 %d 1.125 2.375\n", frame);
    for (int frame = 30; frame < 35; frame++)
        gw_append(rows, sizeof rows, "2 %d 1.125 2.375\n", frame);
    write_file("t.txt", rows);
    const gw_tracks *tracks = load_tracks("t.txt", "fps=10");
    static const struct {
        const char *settings;
        double people, t, duration;
    } means[] = {{"peak-density=true", 1.5, 2.95, 1},
                 {"peak-duration=0.5", 2, 3.2, 0.5},
                 {"peak-duration=0", 2, 3, 0.1},
                 {"peak-duration=60", 1.1, 2.45, 5},
                 {"peak-density=true;to=2", 1, 0.45, 1}};
    for (size_t k = 0; k < GW_COUNT(means); k++) {
        const gw_result *result = measure_tracks(tracks, means[k].settings);
        ASSERT_NEAR(gw_result_number(result, "peak.density"), means[k].people / (2 * M_PI * 0.25),
                    1e-12);
        ASSERT_NEAR(gw_result_number(result, "peak.x"), 1.125, 1e-12);
        ASSERT_NEAR(gw_result_number(result, "peak.y"), 2.375, 1e-12);
        ASSERT_NEAR(gw_result_number(result, "peak.t"), means[k].t, 1e-12);
        ASSERT_NEAR(gw_result_number(result, "peak.duration"), means[k].duration, 1e-12);
    }
    ck_assert(!gw_result_array(measure_tracks(tracks, ""), "peak_density", NULL));
    ck_assert(warns(measure_tracks(tracks, "peak-sigma=0.3;cell-size=1"), "may miss the peak"));
}
END_TEST

/* People stand 0.25 m apart in an L-shaped room. The lattice is the midpoint rule for the kernel's
 * mass, whose error at a wall is at most h^2 / 24 times the kernel's slope, or 0.3 % per wall. */
START_TEST(an_even_crowd_is_as_dense_at_the_walls)
{
    static char rows[1 << 14] = "id frame x/m y/m\n";
    for (int k = 0; k < 16 * 16; k++)
        if (k % 16 < 8 || k / 16 < 8)
            gw_append(rows, sizeof rows, "%d 0 %g %g\n", k, (k % 16 + 0.5) / 4,
                      (floor(k / 16.0) + 0.5) / 4);
    write_file("t.txt", rows);
    const gw_result *result = measure_tracks(
        load_tracks("t.txt", "fps=10;domain=POLYGON ((0 0, 4 0, 4 2, 2 2, 2 4, 0 4, 0 0))"),
        "peak-density=true");
    size_t shape[4];
    const double *density = gw_result_array(result, "peak_density", shape);
    ck_assert(shape[0] == 16 && shape[1] == 16);
    for (int k = 0; k < 16 * 16; k++)
        ASSERT_NEAR(density[k], k % 16 < 8 || k / 16 < 8 ? 16 : 0, 0.01 * 16);
}
END_TEST

enum { PEOPLE = 6, FRAMES = 30, ROWS = PEOPLE * FRAMES, MEAN_FRAMES = 4 };

static double mean_density(const double *frame, const double *x, const double *y, gw_point at,
                           int first)
{
    double sum = 0;
    for (int r = 0; r < ROWS; r++)
        if (frame[r] >= first && frame[r] < first + MEAN_FRAMES)
            sum += exp(-(pow(x[r] - at.x, 2) + pow(y[r] - at.y, 2)) / (2 * 0.6 * 0.6));
    return sum / (2 * M_PI * 0.6 * 0.6 * MEAN_FRAMES);
}

START_TEST(the_sliding_sum_is_the_plain_one_at_any_number_of_threads)
{
    double id[ROWS], frame[ROWS], x[ROWS], y[ROWS];
    gw_random random = gw_random_stream(2, GW_RANDOM_PLACEMENT, 0);
    for (int r = 0; r < ROWS; r++) {
        id[r] = floor((double)r / FRAMES);
        frame[r] = r % FRAMES + (r % FRAMES > 20 ? 9 : 0); /* with empty frames */
        x[r] = 2 * gw_random_uniform(&random);             /* all within the kernel's reach */
        y[r] = 2 * gw_random_uniform(&random);
    }
    gw_error err;
    gw_tracks *tracks = NULL;
    ASSERT_OK(gw_tracks_create(ROWS, id, frame, x, y, pairs_of("fps=10"), &tracks, &err));
    const gw_result *result[2];
    for (int k = 0; k < 2; k++) {
        gw_options options;
        gw_options_init(&options, sizeof options);
        options.threads = k ? 3 : 1;
        gw_result *made = NULL;
        ASSERT_OK(gw_metrics(tracks, pairs_of("peak-sigma=0.6;peak-duration=0.4"), &options, &made,
                             &err));
        result[k] = keep_result(made);
    }
    gw_tracks_destroy(tracks);
    const double *density = gw_result_array(result[0], "peak_density", NULL);
    const double *time = gw_result_array(result[0], "peak_time", NULL);
    for (int k = 0; k < 8 * 8; k++) {
        const gw_point at = {(k % 8 + 0.5) / 4, (floor(k / 8.0) + 0.5) / 4};
        int best = 0;
        for (int first = 0; first + MEAN_FRAMES <= FRAMES + 9; first++)
            if (mean_density(frame, x, y, at, first) > mean_density(frame, x, y, at, best))
                best = first;
        ASSERT_NEAR(density[k], mean_density(frame, x, y, at, best), 1e-8);
        ASSERT_NEAR(time[k], (best + 1.5) / 10, 1e-12);
        ASSERT_NEAR(gw_result_array(result[1], "peak_density", NULL)[k], density[k], 0);
    }
}
END_TEST

static bool stop_at_the_peak(const char *stage, size_t done, size_t total, void *user)
{
    (void)done;
    (void)total;
    (void)user;
    return strcmp(stage, "peak density") != 0;
}

START_TEST(an_interrupted_map_is_left_out_and_the_rest_is_kept)
{
    write_file("t.txt", "id frame x/m y/m\n1 0 0 0\n1 1 0.1 0\n");
    gw_options options;
    gw_options_init(&options, sizeof options);
    options.progress = stop_at_the_peak;
    gw_error err;
    gw_result *result = NULL;
    ASSERT_OK(gw_metrics(load_tracks("t.txt", "fps=10"), pairs_of("peak-density=true"), &options,
                         &result, &err));
    ck_assert_str_eq(gw_result_text(keep_result(result), "status"), "interrupted");
    ck_assert(!gw_result_array(result, "peak_density", NULL) &&
              gw_result_array(result, "density", NULL));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_mass_in_a_turned_rectangle_is_a_product);
    tcase_add_test(tests, the_peak_has_its_height_place_and_time);
    tcase_add_test(tests, an_even_crowd_is_as_dense_at_the_walls);
    tcase_add_test(tests, the_sliding_sum_is_the_plain_one_at_any_number_of_threads);
    tcase_add_test(tests, an_interrupted_map_is_left_out_and_the_rest_is_kept);
}
