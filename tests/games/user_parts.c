/* Games with other schemes and steppings, and with a user's scheme, optimiser or running cost. */
#include "central_scheme.h"
#include "objects.h"

static double square_of_y(size_t player, double x, double y, double t, void *user)
{
    (void)player, (void)x, (void)t, (void)user;
    return y * y;
}

static double slope_in_y(size_t player, double x, double y, double t, void *user)
{
    (void)player, (void)x, (void)t;
    return *(const double *)user * (y - 0.3);
}

static const char *const built_in[] = {
    "fp-nash.scheme=fourth-order",
    "fp-nash.scheme=central; fp-nash.stepping=bdf2",
    "fp-nash.scheme=central; fp-nash.stepping=rk4",
};

START_TEST(every_scheme_and_stepping_finds_the_same_equilibrium)
{
    char settings[128];
    gw_format(settings, sizeof settings, "fp-nash.tolerance=0.005; %s", built_in[_i]);
    ASSERT_NEAR(
        gw_result_number(solved(game_of("huber-135", settings, no_parts)), "game.potential"), huber,
        5e-3 * huber);
}
END_TEST

START_TEST(the_example_solves_huber_with_its_own_scheme)
{
    ck_assert_int_eq(shell("'" BUILD_FOLDER "/examples/game_scheme' o"), 0);
    ASSERT_CONTAINS(read_file("o/summary.json"), "\"scheme\": \"quick\"");
    ASSERT_NEAR(strtod(read_file("out.txt") + strlen("potential "), NULL), huber, 1e-3 * huber);
}
END_TEST

START_TEST(a_users_copy_of_the_central_scheme_descends_like_it)
{
    double potential[2];
    for (int built = 0; built < 2; built++) {
        char settings[192];
        gw_format(settings, sizeof settings,
                  "fp-nash={scheme: %s, factored: %s, stepping: rk4, sigma: 0.6, cells: 24, "
                  "steps: 40, max_starts: 1, max_iterations: 2}",
                  built ? "central" : "auto", _i ? "false" : "true");
        gw_error err;
        gw_result *result = NULL;
        const gw_game_options parts = {.fp_scheme = built ? NULL : &users_central};
        ASSERT_OK(gw_game_solve(game_of(PAIR ROOM, settings, parts), NULL, &result, &err));
        ck_assert_str_eq(gw_result_text(keep_result(result), "game.scheme"),
                         built ? "central" : "mine");
        ASSERT_NEAR(gw_result_number(result, "game.factored"), !_i, 0);
        potential[built] = gw_result_number(result, "game.potential");
    }
    ASSERT_NEAR(potential[0], potential[1], 1e-9 * potential[1]);
}
END_TEST

/* Projected gradient steps with Armijo's rule, from the public calls alone. */
static int backtracking_step(const gw_minimisation *problem, double *u, void *user)
{
    const size_t count = problem->count;
    double *gradient = calloc(3 * count, sizeof *gradient);
    double *trial = gradient + count;
    const double value = problem->objective(u, gradient, problem->objective_user);
    (void)gw_h1_gradient(problem->metric, count, gradient, gradient, NULL);
    for (int halvings = 1; halvings < 30; halvings++) {
        for (size_t k = 0; k < count; k++)
            trial[k] = u[k] - ldexp(gradient[k], -halvings);
        if (problem->objective(trial, trial + count, problem->objective_user) < value)
            break;
    }
    memcpy(u, trial, count * sizeof *u);
    free(gradient);
    __atomic_add_fetch((int *)user, 1, __ATOMIC_RELAXED);
    return 1;
}

START_TEST(a_users_optimiser_finds_the_equilibrium)
{
    int calls = 0;
    const gw_optimiser optimiser = {sizeof optimiser, backtracking_step, &calls};
    const gw_result *result =
        solved(game_of("huber-135", "", (gw_game_options){.optimiser = &optimiser}));
    ASSERT_NEAR(gw_result_number(result, "game.potential"), huber, 1e-3 * huber);
    ck_assert_int_gt(calls, 10);
}
END_TEST

/* Without control, E y^2 = 0.3^2 + spread^2 + sigma^2 t. */
START_TEST(a_running_cost_is_charged_in_expectation)
{
    const char *settings = "walkers.1.reactive=false";
    const gw_result *result =
        solved(game_of(ALONE, settings, (gw_game_options){.running_cost = square_of_y}));
    const double expected = (0.09 + 0.25) * 4 + 0.04 * 8;
    ASSERT_NEAR(gw_result_number(result, "game.running_costs.1"), expected, 1e-3);
    ASSERT_NEAR(gw_result_number(result, "game.potential"), 200 * 0.41 + expected, 0.08);
}
END_TEST

START_TEST(a_running_cost_that_draws_a_player_off_the_grid_is_reported)
{
    gw_error err;
    gw_result *result = NULL;
    double price = _i ? 16 : 150;
    gw_game *game = game_of("horizon: 2\nwalkers: [{start: [0, 0], goal: [2, 0]}]\n",
                            _i ? "model=fp-feedback; fp-feedback.cells=32"
                               : "fp-nash.cells=80; fp-nash.steps=40; fp-nash.max_starts=1",
                            (gw_game_options){.running_cost = slope_in_y, .user = &price});
    ASSERT_OK(gw_game_solve(game, NULL, &result, &err));
    keep_result(result);
    ck_assert_str_eq(gw_result_text(result, "status"), "not-converged");
    const char *summary = keep(gw_result_json(result), free);
    ASSERT_CONTAINS(summary, "the edge of the grid");
}
END_TEST

/* The price c y bends the path of one who pays k v^2 and must end on its line into the parabola
 * y = c t (t - T) / (4 k), whose running cost is -c^2 T^3 / (24 k). */
START_TEST(a_running_cost_bends_the_path_into_a_parabola)
{
    double price = 0.2;
    const double k = _i ? 0.5 : 1;
    const gw_result *result = solved(game_of(
        ALONE,
        _i ? "model=fp-feedback; fp-feedback.alpha=1000; fp-feedback.cells=72" : "model=hjb-game",
        (gw_game_options){.running_cost = slope_in_y, .user = &price}));
    const double accuracy = _i ? 0.03 : 1e-4;
    ASSERT_NEAR(gw_result_number(result, "game.running_costs.1") / (-price * price * 64 / (24 * k)),
                1, accuracy);
    const size_t middle = gw_table_rows(gw_result_table(result, "trajectories")) / 2;
    ASSERT_NEAR(cell(result, "trajectories", "t", middle), 2, 1e-12);
    ASSERT_NEAR((cell(result, "trajectories", "y", middle) - 0.3) / (-price / k), 1, accuracy);
}
END_TEST

static void one_sided_slopes(const gw_node_line *line, const double *u, double *low, double *high)
{
    for (size_t i = 0; i < line->nodes; i++) {
        low[i] = (u[i] - *(u + i - 1)) / line->h;
        high[i] = (u[i + 1] - u[i]) / line->h;
    }
}

static const gw_hjb_scheme one_sided = {sizeof one_sided, "one-sided", 1, one_sided_slopes, NULL};

/* These slopes are Godunov's. */
START_TEST(a_users_hjb_scheme_solves_the_value_functions)
{
    const gw_result *result =
        solved(game_of("head-on", "", (gw_game_options){.hjb_scheme = &one_sided}));
    ck_assert_str_eq(gw_result_text(result, "game.scheme"), "one-sided");
    ASSERT_NEAR(gw_result_number(result, "game.potential"),
                gw_result_number(run("head-on", "hjb-game.scheme=godunov"), "game.potential"),
                1e-8);
}
END_TEST

/* A lone player's expected value is 2 spread^2 p + sigma^2 nu ln(g), with p = alpha / g and
 * g = 1 + 2 alpha T / nu. A one-sided scheme reaches it with order 1. */
START_TEST(a_users_hjb_scheme_has_its_order_in_the_feedback_game)
{
    static const char *const settings[] = {
        "model=fp-feedback; fp-feedback={alpha: 1, nu: 1, sigma: 0.2, spread: 0.5, cells: 40}",
        "model=fp-feedback; fp-feedback={alpha: 1, nu: 1, sigma: 0.2, spread: 0.5, cells: 80}"};
    const double exact = 2 * 0.25 / 9 + 0.04 * log(9);
    double error[2];
    for (int level = 0; level < 2; level++) {
        const gw_result *result =
            solved(game_of(ALONE, settings[level], (gw_game_options){.hjb_scheme = &one_sided}));
        ck_assert_str_eq(gw_result_text(result, "game.scheme"), "one-sided");
        error[level] = gw_result_number(result, "game.values.1") - exact;
    }
    ASSERT_NEAR(log2(error[0] / error[1]), 1, 0.2);
}
END_TEST

static void no_flux(const gw_cell_line *line, const double *f, double *flux)
{
    (void)f;
    memset(flux, 0, (line->cells + 1) * sizeof *flux);
}

static double not_a_number(size_t player, double x, double y, double t, void *user)
{
    (void)player, (void)x, (void)y, (void)t, (void)user;
    return NAN;
}

static const gw_fp_scheme without_adjoint = {
    .size = sizeof(gw_fp_scheme), .name = "still", .order = 1, .flux = no_flux};
static const gw_optimiser empty_optimiser = {.size = sizeof(gw_optimiser)};

static const struct {
    const char *settings;
    gw_game_options parts;
    const char *message;
} refused[] = {
    {"model=orca", {0}, "orca is no game"},
    {"fp-nash.rho=-1", {0}, "rho = -1"},
    {"", {.threads = -1}, "threads = -1"},
    {"", {.fp_scheme = &without_adjoint}, "no flux_adjoint"},
    {"", {.hjb_scheme = &one_sided}, "hjb-game or fp-feedback"},
    {"", {.optimiser = &empty_optimiser}, "improve"},
    {"model=hjb-game", {.fp_scheme = &without_adjoint}, "set the model to fp-nash"},
    {"model=hjb-game; hjb-game.scheme=blur", {.hjb_scheme = &one_sided}, "leave scheme at auto"},
    {"fp-nash.scheme=legendre", {.running_cost = square_of_y}, "no running cost"},
    {"fp-nash.scheme=spectral; fp-nash.stepping=bdf2", {0}, "no implicit steps"},
};

START_TEST(a_game_that_cannot_be_posed_is_refused)
{
    gw_error err;
    gw_game *game = NULL;
    ck_assert_int_eq(try_game(PAIR, refused[_i].settings, refused[_i].parts, &game, &err),
                     GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, refused[_i].message);
    ck_assert_ptr_null(game);
}
END_TEST

static const char *const all_games[] = {"model=fp-nash", "model=hjb-game", "model=fp-feedback"};

START_TEST(a_running_cost_that_is_no_number_is_named)
{
    gw_game *game = NULL;
    gw_error err;
    gw_result *result = NULL;
    gw_status status =
        try_game(PAIR, all_games[_i], (gw_game_options){.running_cost = not_a_number}, &game, &err);
    if (status == GW_OK)
        status = gw_game_solve(game, NULL, &result, &err);
    ck_assert_int_eq(status, GW_ERR_NUMERIC);
    ASSERT_CONTAINS(err.message, "running cost");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(slow_tests(), every_scheme_and_stepping_finds_the_same_equilibrium, built_in);
    tcase_add_test(slow_tests(), the_example_solves_huber_with_its_own_scheme);
    tcase_add_loop_test(tests, a_users_copy_of_the_central_scheme_descends_like_it, 0, 2);
    tcase_add_test(tests, a_users_optimiser_finds_the_equilibrium);
    tcase_add_test(tests, a_running_cost_is_charged_in_expectation);
    add_partly_slow(tests, a_running_cost_bends_the_path_into_a_parabola, 1, 2);
    add_partly_slow(tests, a_running_cost_that_draws_a_player_off_the_grid_is_reported, 1, 2);
    tcase_add_test(tests, a_users_hjb_scheme_solves_the_value_functions);
    tcase_add_test(tests, a_users_hjb_scheme_has_its_order_in_the_feedback_game);
    ADD_LOOP(tests, a_game_that_cannot_be_posed_is_refused, refused);
    ADD_LOOP(tests, a_running_cost_that_is_no_number_is_named, all_games);
}
