/* The densities of the preset people: the closed form against the solver in two dimensions and the
 * Monte Carlo check, their outputs, and the convergence study. */
#include "objects.h"

/* The stationary standard deviation is sigma / sqrt(2 correction) = 0.1 m. */
#define PEOPLE                                                                                    \
    "model: fp-nash\n"                                                                            \
    "fp-nash: {preset: people, sigma: 0.2, correction: 2, spread: 0.1, rho: 1.5, comfort: 0.6,\n" \
    "          wall_price: 3, wall_range: 0.75, at_goal: leave, tolerance: 0.001}\n"
#define DOOR(half)                                                           \
    "domain:\n  box: [-3, -1.5, 3, 1.5]\n  obstacles:\n"                     \
    "  - [[-0.1, -1.5], [0.1, -1.5], [0.1, -" half "], [-0.1, -" half "]]\n" \
    "  - [[-0.1, " half "], [0.1, " half "], [0.1, 1.5], [-0.1, 1.5]]\n"
#define OPPOSED                                                                  \
    "walkers:\n- {start: [-2, 0.3], goal: [2, 0.2], speed: 1.3, radius: 0.22}\n" \
    "- {start: [2.2, -0.2], goal: [-2, -0.4], speed: 1.2, radius: 0.22}\n"
#define HALL "domain: {box: [-2, -1, 2, 1]}\n"
#define ONE(start, goal) \
    "walkers:\n- {start: " start ", goal: " goal ", speed: 1.2, radius: 0.22}\n"
#define BYSTANDER HALL ONE("[-1.2, 0.4]", "[1.2, 0.4]") "- {start: [0, 0.9], radius: 0.22}\n"

static double number(const gw_result *result, const char *path)
{
    const double value = gw_result_number(result, path);
    ck_assert_msg(isfinite(value), "%s is missing", path);
    return value;
}

static gw_view array_of(const gw_result *result, const char *name)
{
    gw_view view = {0};
    view.data = gw_result_array(result, name, view.shape);
    ck_assert_ptr_nonnull(view.data);
    return view;
}

static size_t rows_of(const gw_result *result, const char *table)
{
    return gw_table_rows(gw_result_table(result, table));
}

START_TEST(at_a_door_the_closed_form_agrees_with_the_solver_and_with_samples)
{
    const gw_result *result = run(PEOPLE DOOR("0.45") OPPOSED, "fp-nash.factored=false");
    const double potential = number(result, "game.potential");
    const double stated = number(result, "game.closed_form_error");
    ck_assert_double_lt(stated, 0.01 * potential);
    ck_assert_double_lt(number(result, "fokker_planck.difference_error"), stated / 2);
    ASSERT_NEAR(number(result, "fokker_planck.potential"), potential, stated);
    ASSERT_NEAR(number(result, "fokker_planck.uncorrected_potential"), potential, stated);
    ck_assert_double_lt(number(result, "fokker_planck.mean_error"), 0.002);
    ck_assert(number(result, "fokker_planck.agrees") == 1);

    const gw_result *sampled = run(PEOPLE DOOR("0.45") OPPOSED, "fp-nash.samples=2000");
    const double standard_error = number(sampled, "monte_carlo.standard_error");
    ck_assert_double_lt(standard_error, 0.01 * potential);
    ASSERT_NEAR(number(sampled, "monte_carlo.potential"), potential, stated + 3 * standard_error);
    ck_assert(number(sampled, "monte_carlo.agrees") == 1);
    ck_assert(!warns(result, "reflect") && !warns(sampled, "reflect"));
}
END_TEST

/* Walls matter in these, and each stresses another term of the estimate. */
static const struct {
    const char *scenario, *settings;
} near_walls[] = {
    {PEOPLE DOOR("0.3") ONE("[-1.2, 0.2]", "[1.2, 0]"),
     "fp-nash.sigma=0.25; fp-nash.correction=1; fp-nash.spread=0.15; fp-nash.samples=4000"},
    {PEOPLE DOOR("0.35") ONE("[-1.2, 0.2]", "[1.2, 0]"),
     "fp-nash.correction=0; fp-nash.spread=0.12; fp-nash.samples=1000"},
    {PEOPLE HALL ONE("[-1.2, 0.95]", "[1, 0]"), "fp-nash.samples=1000"},
    {PEOPLE BYSTANDER, "fp-nash.samples=1000"},
    {PEOPLE HALL ONE("[0, 0.3]",
                     "[0, 0.9]") "- {start: [-1.5, 0.3], goal: [1, 0.3], speed: 1.2, delay: 1}\n",
     "fp-nash.at_goal=stay; fp-nash.samples=1500"},
};

START_TEST(the_stated_error_holds_where_walls_matter)
{
    char settings[200];
    gw_format(settings, sizeof settings, "fp-nash.factored=false; %s", near_walls[_i].settings);
    const gw_result *result = run(near_walls[_i].scenario, settings);
    const double difference = number(result, "fokker_planck.difference");
    const double error = number(result, "fokker_planck.difference_error");
    const double stated = number(result, "game.closed_form_error");
    ck_assert_double_lt(error, fabs(difference) / 3);
    ck_assert_double_lt(fabs(difference) + error, stated);
    ck_assert_double_gt(fabs(difference), stated / 20);
    /* The samples share no code with the solver but the prices. */
    const double standard_error = number(result, "monte_carlo.standard_error");
    ck_assert_double_lt(standard_error, fabs(difference) / 2);
    ASSERT_NEAR(number(result, "monte_carlo.difference"), difference, error + 3 * standard_error);
    ck_assert(number(result, "monte_carlo.agrees") == 1);
}
END_TEST

/* The wall cuts off 0.4 % of the first Gaussian, which then narrows at once. */
START_TEST(the_stated_error_covers_a_tail_that_is_cut_off_at_the_start)
{
    const gw_result *result =
        run(PEOPLE HALL ONE("[-1, 0.5]", "[0.5, 0]"),
            "fp-nash.factored=false; fp-nash.spread=0.19; fp-nash.correction=5");
    const double difference = number(result, "fokker_planck.difference");
    ck_assert_double_lt(difference, -3 * number(result, "fokker_planck.difference_error"));
    ck_assert_double_lt(-difference, number(result, "game.closed_form_error"));
}
END_TEST

START_TEST(both_checks_report_a_gaussian_that_a_wall_cuts)
{
    const gw_result *solved = run(PEOPLE BYSTANDER, "fp-nash.factored=false");
    ck_assert(number(solved, "fokker_planck.agrees") == 0);
    ck_assert(warns(solved, "reshapes the density of walker 2"));
    ck_assert(warns(solved, "of walker 2's density beyond a wall"));
    const gw_result *sampled = run(PEOPLE BYSTANDER, "fp-nash.samples=1000");
    ck_assert(number(sampled, "monte_carlo.agrees") == 0);
    ck_assert(warns(sampled, "set factored to false"));
}
END_TEST

/* Beside a wall, the stationary density is the Gaussian cut off there. With the wall at one
 * standard deviation, its mean moves away by phi(1) / Phi(1) = 0.28760 of one, and its variance
 * across the wall is 1 - 0.28760 - 0.28760^2 = 0.62969 of the Gaussian's. This wall has the normal
 * (0.6, 0.8). */
START_TEST(someone_who_stands_by_a_slanted_wall_has_the_truncated_gaussian)
{
    const gw_result *result =
        run(PEOPLE "domain: {obstacles: [[[-1.54, 1.28], [1.66, -1.12], [2, 2]]]}\n" ONE(
                "[-3, -2]", "[-1, -2]") "- {start: [0, 0], radius: 0.1}\n",
            "fp-nash.cells=400");
    const size_t last = rows_of(result, "moments") - 1;
    ck_assert(cell(result, "moments", "id", last) == 2 && cell(result, "moments", "t", last) > 1.5);
    ASSERT_NEAR(cell(result, "moments", "x", last), -0.6 * 0.028760, 2e-4);
    ASSERT_NEAR(cell(result, "moments", "y", last), -0.8 * 0.028760, 2e-4);
    ASSERT_NEAR(cell(result, "moments", "sd_x", last), 0.1 * sqrt(0.64 + 0.36 * 0.62969), 2e-4);
    ASSERT_NEAR(cell(result, "moments", "sd_y", last), 0.1 * sqrt(0.36 + 0.64 * 0.62969), 2e-4);
    ASSERT_NEAR(number(result, "fokker_planck.mean_error"), 0.028760, 3e-4);
}
END_TEST

/* Without walls the closed form is exact. */
START_TEST(on_open_ground_the_solver_tends_to_the_closed_form_with_second_order)
{
    double coarser = NAN;
    for (int cells = 100; cells <= 400; cells *= 2) {
        char settings[64];
        gw_format(settings, sizeof settings, "fp-nash.cells=%d", cells);
        const gw_result *result = run(
            PEOPLE ONE("[-1.2, 0]", "[1.2, 0]") "- {start: [0.1, -1.3], goal: [0, 1], speed: 1}\n",
            settings);
        ck_assert(number(result, "fokker_planck.difference") == 0);
        const double error = number(result, "fokker_planck.uncorrected_potential") -
                             number(result, "game.potential");
        if (cells > 100)
            ASSERT_NEAR(log2(coarser / error), 2, 0.2);
        coarser = error;
    }
}
END_TEST

/* The first leaves after 1 s. The second is emitted later, and leaves after about 3.5 s. */
#define COME_AND_GO                                                                               \
    HALL ONE("[-0.6, 0]", "[0.6, 0]") "- {start: [0.6, 0], goal: [-1.2, 0], speed: 1.2, radius: " \
                                      "0.22, delay: 2, rate: 1, count: 1}\n"

static const char *const solvers[] = {"fp-nash.factored=true", "fp-nash.factored=false"};

START_TEST(densities_and_samples_are_there_only_while_their_walker_is)
{
    char settings[200];
    gw_format(settings, sizeof settings,
              "%s; fp-nash.densities=true; fp-nash.samples=500; fp-nash.sample_paths=1",
              solvers[_i]);
    const gw_result *result = run(PEOPLE COME_AND_GO, settings);
    const double leaves = number(result, "game.arrival_times.1");
    const gw_view density = array_of(result, "densities");
    const gw_view t = array_of(result, "density_t");
    const gw_view x = array_of(result, "density_x");
    const size_t cells = density.shape[2] * density.shape[3];
    ck_assert(density.shape[0] == 2 && density.shape[1] == 11 && density.shape[3] == 128);
    for (size_t image = 0; image < 22; image++) {
        const double time = t.data[image % 11];
        const bool is_there = image < 11 ? time <= leaves : time >= 2;
        double mass = 0;
        double mean = 0;
        for (size_t k = 0; k < cells; k++) {
            const double in_cell = density.data[image * cells + k] * 8 / (double)cells;
            mass += in_cell;
            mean += in_cell * x.data[k % 128];
        }
        ASSERT_NEAR(mass, is_there, 1e-5);
        if (is_there)
            ASSERT_NEAR(mean, image < 11 ? -0.6 + 1.2 * time : 0.6 - 1.2 * (time - 2), 0.01);
    }
    ck_assert_uint_eq(rows_of(result, "samples"), rows_of(result, "trajectories"));
    ck_assert(number(result, "monte_carlo.agrees") == 1);
    /* The second starts where the first has left. */
    ck_assert(number(result, "monte_carlo.close_probability") == 0);
}
END_TEST

/* The goal is on the wall, so the plan goes on through it while the walker fades beside the other.
 */
START_TEST(walls_do_not_hold_back_someone_who_has_left)
{
    const gw_result *result =
        run(PEOPLE HALL ONE("[0, 0]", "[1.5, 0]") "- {start: [1.5, 0.5], radius: 0.22}\n",
            "fp-nash.factored=false; fp-nash.samples=1000");
    ck_assert_double_lt(fabs(number(result, "fokker_planck.difference")), 1e-4);
    ck_assert(number(result, "monte_carlo.agrees") == 1);
}
END_TEST

START_TEST(the_checks_do_not_depend_on_the_threads_and_the_replay_has_the_densities)
{
    write_file("s.yaml", PEOPLE BYSTANDER);
    ck_assert_int_eq(
        shell("for n in 1 3; do giveway run s.yaml -o $n --threads $n "
              "--set fp-nash.cells=100 --set fp-nash.samples=100 "
              "--set fp-nash.densities=true && sed '/\"timing\"/,/^  }/d' $n/summary.json "
              "| cat - $n/moments.csv $n/samples.csv $n/densities.npy >$n.txt; done; "
              "cmp 1.txt 3.txt"),
        0);
    ASSERT_CONTAINS(read_file("out.txt"), "in two dimensions disagree with the closed form");
    ck_assert_int_eq(shell("giveway run s.yaml -o plain"), 0);
    ASSERT_CONTAINS(read_file("plain/replay.html"), "\"shades\"");
}
END_TEST

START_TEST(densities_that_the_cells_cannot_resolve_are_refused)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_REFUSED(try_run(PEOPLE BYSTANDER, "fp-nash.cells=30", NULL, &result, &err),
                   "cannot resolve a density with a standard deviation of 0.1 m");
    ASSERT_REFUSED(
        try_run(PEOPLE BYSTANDER, "fp-nash.factored=false; fp-nash.sigma=0", NULL, &result, &err),
        "raise sigma");
    ASSERT_REFUSED(try_run(PEOPLE BYSTANDER, "fp-nash.scheme=spectral", NULL, &result, &err),
                   "central");
    /* Samples need no cells, even where the densities shrink to points. */
    const gw_result *sampled =
        run(PEOPLE OPPOSED, "fp-nash.sigma=0; fp-nash.correction=100; fp-nash.samples=100");
    ck_assert(number(sampled, "monte_carlo.agrees") == 1);
}
END_TEST

static const char *const games[] = {"model=fp-nash", "model=hjb-game; hjb-game.preset=people"};

START_TEST(a_convergence_study_halves_the_intervals_of_the_plans)
{
    gw_error err;
    gw_result *result = NULL;
    gw_game *game = game_of(PEOPLE OPPOSED, games[_i], no_parts);
    ASSERT_OK(gw_game_converge(game, NULL, NULL, &result, &err));
    keep_result(result);
    const double steps = cell(result, "convergence", "steps", 0);
    ck_assert(steps >= 4 && cell(result, "convergence", "steps", 2) == 4 * steps);
    ASSERT_NEAR(cell(result, "convergence", "dt", 0) / cell(result, "convergence", "dt", 2), 4,
                0.05);
    ck_assert_double_lt(cell(result, "convergence", "l2", 2),
                        cell(result, "convergence", "l2", 0) / 16);
    ASSERT_REFUSED(gw_game_converge(game, pairs_of("refine=space"), NULL, &result, &err),
                   "no cells");
    if (_i == 0)
        ASSERT_REFUSED(
            gw_game_converge(game, pairs_of("schemes=central,upwind"), NULL, &result, &err),
            "no scheme affects");
}
END_TEST

START_TEST(the_calls_on_strategies_name_the_preset)
{
    gw_error err;
    gw_view view;
    double potential = 0;
    gw_game *game = game_of(PEOPLE OPPOSED, games[_i], no_parts);
    ASSERT_REFUSED(gw_game_first_guess(game, &view, &err), "under the preset people");
    ASSERT_REFUSED(gw_game_potential(game, 1, &potential, &potential, &err), "the preset paper");
    (void)solved(game);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(slow_tests(), at_a_door_the_closed_form_agrees_with_the_solver_and_with_samples);
    ADD_LOOP(slow_tests(), the_stated_error_holds_where_walls_matter, near_walls);
    tcase_add_test(slow_tests(), the_stated_error_covers_a_tail_that_is_cut_off_at_the_start);
    tcase_add_test(tests, both_checks_report_a_gaussian_that_a_wall_cuts);
    tcase_add_test(slow_tests(), someone_who_stands_by_a_slanted_wall_has_the_truncated_gaussian);
    tcase_add_test(slow_tests(),
                   on_open_ground_the_solver_tends_to_the_closed_form_with_second_order);
    ADD_LOOP(tests, densities_and_samples_are_there_only_while_their_walker_is, solvers);
    tcase_add_test(slow_tests(), walls_do_not_hold_back_someone_who_has_left);
    tcase_add_test(tests, the_checks_do_not_depend_on_the_threads_and_the_replay_has_the_densities);
    tcase_add_test(tests, densities_that_the_cells_cannot_resolve_are_refused);
    ADD_LOOP(tests, a_convergence_study_halves_the_intervals_of_the_plans, games);
    ADD_LOOP(tests, the_calls_on_strategies_name_the_preset, games);
}
