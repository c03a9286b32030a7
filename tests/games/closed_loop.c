/* The closed-loop game. Unless a test has a closed form, its expected values come from two solvers
 * in NumPy: one by the Cole-Hopf transform, and one by central differences with 20,000 sampled
 * pairs. */
#include "support.h"

#define PAIR "closed-loop-pair"
#define QUICK "closed-loop.price_of_anarchy=false; closed-loop.samples=0; "
#define CROSSING "walkers.2.start=[0, -4]; walkers.2.goal=[0, 4]; "
#define UNEQUAL "walkers.1.rho=3; walkers.2.rho=1; "

static double number(const gw_result *result, const char *key)
{
    char path[128];
    gw_format(path, sizeof path, "game.%s", key);
    return gw_result_number(result, path);
}

static double of_player(const gw_result *result, const char *key, int player)
{
    char path[96];
    gw_format(path, sizeof path, "%s.%d", key, player + 1);
    return number(result, path);
}

static const struct {
    const char *settings;
    double value[2], median, close_share;
} nash[] = {{"closed-loop.samples=10000", {0.1121, 0.1121}, 0.71, 0.05},
            {CROSSING "closed-loop.samples=10000", {0.1241, 0.1241}, 0.72, 0.03},
            {UNEQUAL "closed-loop.samples=10000", {0.2230, 0.0328}, 0.73, 0.03}};

START_TEST(values_density_and_samples_agree_with_the_references)
{
    const gw_result *result = run(PAIR, nash[_i].settings);
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    for (int p = 0; p < 2; p++) {
        const double value = nash[_i].value[p];
        ASSERT_NEAR(of_player(result, "excess_values", p), value, 0.005 * value);
        ASSERT_NEAR(of_player(result, "fokker_planck.excess_values", p), value, 0.03 * value);
        const double error = of_player(result, "monte_carlo.standard_errors", p);
        ck_assert_double_lt(error, 0.012 * value);
        ASSERT_NEAR(of_player(result, "monte_carlo.excess_values", p), value, 3 * error);
        ASSERT_NEAR(of_player(result, "monte_carlo.effort_shares", p),
                    of_player(result, "fokker_planck.effort_shares", p), 0.005);
    }
    /* The references are rounded to 0.01. */
    ASSERT_NEAR(number(result, "monte_carlo.median_least_distance"), nash[_i].median, 0.01);
    ASSERT_NEAR(number(result, "monte_carlo.close_share"), nash[_i].close_share, 0.01);
    ASSERT_NEAR(number(result, "fokker_planck.anticlockwise"), 0.5, 1e-5);
    /* The written pair passes at the median of the density. */
    size_t row = 0;
    while (cell(result, "distances", "passing", row) < 0.5)
        row++;
    ASSERT_NEAR(gw_result_number(result, "metrics.min_distance"),
                cell(result, "distances", "distance", row), 0.02);
    ASSERT_CONTAINS(gw_result_text(result, "game.description"), _i == 1 ? "in front" : "right");
}
END_TEST

static const struct {
    const char *settings;
    double value;
} other_plays[] = {{QUICK "walkers.2.reactive=false", 0.2495},
                   {QUICK CROSSING "walkers.2.reactive=false", 0.2836},
                   {QUICK "closed-loop.play=cooperative", 0.0896},
                   {QUICK CROSSING "closed-loop.play=cooperative", 0.0987},
                   /* Scaling all of a player's prices changes only the unit of its cost. */
                   {QUICK "walkers.1.nu=4; walkers.1.rho=8", 4 * 0.1121},
                   {QUICK "walkers.2.nu=4; walkers.2.alpha=400; walkers.2.rho=8.00001", 0.1121}};

START_TEST(other_plays_agree_with_cole_hopf)
{
    const double value = other_plays[_i].value;
    ASSERT_NEAR(of_player(run(PAIR, other_plays[_i].settings), "excess_values", 0), value,
                0.005 * value);
}
END_TEST

START_TEST(the_price_of_anarchy_is_the_same_from_either_play)
{
    const gw_result *result = run(PAIR, _i ? "closed-loop.play=cooperative" : "");
    ASSERT_NEAR(number(result, "price_of_anarchy"), 0.1121 / 0.0896, 0.005);
}
END_TEST

/* A team evades in inverse proportion to nu, so the efforts nu u^2 / 2 are as 3 to 1. */
START_TEST(in_a_team_the_one_who_moves_cheaply_does_more)
{
    const gw_result *result = run(PAIR, "closed-loop.play=cooperative; walkers.2.nu=3");
    ASSERT_NEAR(of_player(result, "monte_carlo.effort_shares", 0), 0.75, 1e-9);
    ASSERT_NEAR(of_player(result, "excess_values", 0) + of_player(result, "excess_values", 1),
                number(result, "cooperative_cost"), 1e-12);
    ck_assert_double_gt(number(result, "price_of_anarchy"), 1);
}
END_TEST

/* If nobody reacts, zeta is Gaussian, and the value is the integral of a Gaussian over time. */
START_TEST(without_reactions_the_value_has_a_closed_form)
{
    const gw_result *result =
        run(PAIR, QUICK "walkers.*.reactive=false; walkers.2.start=[4, 0.8]; closed-loop.alpha=2; "
                        "closed-loop.spread=0.3; closed-loop.tolerance=0.001");
    const double lag = 0.25;
    const int steps = 600;
    double value = 0;
    double variance_at_meeting = 0;
    for (int n = 0; n < steps; n++) {
        const double t = 6 * (n + 0.5) / steps;
        const double shrink = (6 - t + lag) / (6 + lag);
        const double variance = 2 * 0.09 * shrink * shrink + 2 * 0.04 * t * shrink;
        const double square = pow(8 - 16 * t / 6, 2) + pow(0.8 * (1 - t / 6), 2);
        value +=
            2 * exp(-square / (2 * (variance + 0.09))) / (2 * M_PI * (variance + 0.09)) * 6 / steps;
        if (n == steps / 2 + 1) /* where the straight walks are closest */
            variance_at_meeting = variance;
    }
    ASSERT_NEAR(of_player(result, "excess_values", 0), value, 0.001 * value);
    const double miss = 0.4 * 16 / hypot(16, 0.8);
    ASSERT_NEAR(number(result, "fokker_planck.anticlockwise"),
                0.5 * erfc(-miss / sqrt(2 * variance_at_meeting)), 0.003);
}
END_TEST

/* The steps are of order 3, and the differences of order 5. */
START_TEST(the_coupled_equations_converge_with_an_order_from_three_to_five)
{
    double value[3];
    for (int level = 0; level < 3; level++) {
        char settings[256];
        gw_format(settings, sizeof settings, QUICK UNEQUAL "closed-loop.cells=%d",
                  (32 << level) + 1);
        value[level] = of_player(run(PAIR, settings), "excess_values", 0);
    }
    const double order = log2(fabs((value[0] - value[1]) / (value[1] - value[2])));
    ck_assert_msg(order > 3 && order < 5, "order %g", order);
}
END_TEST

START_TEST(the_game_built_from_the_public_objects_agrees)
{
    const gw_result *result = run(PAIR, QUICK UNEQUAL "closed-loop.tolerance=0.002");
    ck_assert_int_eq(shell("'" BUILD_FOLDER "/examples/closed_loop'"), 0);
    const char *text = read_file("out.txt");
    for (int p = 0; p < 2; p++) {
        text = strchr(text, ':') + 1;
        const double value = of_player(result, "excess_values", p);
        ASSERT_NEAR(strtod(text, NULL), value, 0.005 * value);
    }
}
END_TEST

START_TEST(an_offset_makes_one_side_likelier_and_the_written_pair_takes_it)
{
    const gw_result *result = run(PAIR, "walkers.2.start=[4, -0.3]; closed-loop.samples=4000");
    const double clockwise = number(result, "fokker_planck.clockwise");
    ck_assert_double_gt(clockwise, 0.8);
    ASSERT_NEAR(number(result, "monte_carlo.clockwise"), clockwise,
                3 * sqrt(clockwise * (1 - clockwise) / 4000));
    ASSERT_CONTAINS(gw_result_text(result, "game.description"), "keeping left");
    ck_assert_double_eq(gw_result_number(result, "metrics.arrived"), 2);
}
END_TEST

START_TEST(even_a_faint_noise_chooses_both_sides_alike)
{
    const gw_result *result = run(PAIR, "closed-loop.sigma=0.01; closed-loop.cells=41; "
                                        "closed-loop.price_of_anarchy=false");
    ASSERT_NEAR(number(result, "monte_carlo.clockwise"), 0.5, 3 * sqrt(0.25 / 1000));
}
END_TEST

/* In the first the two walk side by side, and in the second they start just before they meet. */
static const struct {
    const char *settings;
    double value;
} sharp_ridges[] = {
    {QUICK
     "walkers=[{start: [-2.4, 0], goal: [2.4, 0]}, {start: [-1.45, 0.62], goal: [1.45, -0.62]}]; "
     "horizon=3.8; closed-loop.rho=0.36; closed-loop.sigma=0.08; closed-loop.width=0.16; "
     "closed-loop.tolerance=0.008",
     0.069465},
    {QUICK "walkers=[{start: [-0.45, 0], goal: [7.55, 0]}, {start: [0.45, 0], goal: [-7.55, 0]}]; "
           "closed-loop.sigma=0.12; closed-loop.tolerance=0.02",
     0.37728}};

START_TEST(on_a_sharp_ridge_the_estimate_holds_and_the_density_moves_off)
{
    const gw_result *result = run(PAIR, sharp_ridges[_i].settings);
    const double value = sharp_ridges[_i].value;
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(number(result, "potential"), 2 * value, number(result, "error_estimate"));
    ASSERT_NEAR(of_player(result, "fokker_planck.excess_values", 0), value, 0.03 * value);
}
END_TEST

/* The rows end within a pack. The stored values are floats, which may round differently. */
START_TEST(the_fast_kernels_agree_with_the_plain_ones)
{
    static const char *const kernels[] = {"plain", "avx2", "any"};
    static const char *const keys[] = {"excess_values.2", "fokker_planck.excess_values.2",
                                       "fokker_planck.clockwise", "monte_carlo.excess_values.2",
                                       "cooperative_cost"};
    const gw_result *result[GW_COUNT(kernels)];
    for (size_t k = 0; k < GW_COUNT(kernels); k++) {
        ck_assert_int_eq(setenv("GIVEWAY_KERNELS", kernels[k], 1), 0);
        result[k] = run(PAIR, UNEQUAL
                        "walkers.2.start=[4, 0.2]; closed-loop.cells=27; closed-loop.samples=20");
        for (size_t key = 0; k > 0 && key < GW_COUNT(keys); key++)
            ASSERT_NEAR(number(result[k], keys[key]), number(result[0], keys[key]), 1e-7);
    }
}
END_TEST

START_TEST(the_cases_of_the_paper_converge)
{
    static const char *const cases[] = {"huber-135", "turnwald-1c-a3", "turnwald-1c-b2",
                                        "gait-posture"};
    const gw_result *result = run(cases[_i], "model=closed-loop");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(of_player(result, "monte_carlo.excess_values", 0),
                of_player(result, "excess_values", 0),
                3 * of_player(result, "monte_carlo.standard_errors", 0));
    ck_assert(warns(result, "ignores the walls"));
}
END_TEST

/* A Brownian bridge gets a distance a away with the probability exp(-2 a^2 / (sigma^2 T)). Looking
 * at it only every dt adds 0.5826 sigma sqrt(dt) to a (Broadie, Glasserman and Kou, 1997). */
START_TEST(the_chance_of_touching_a_wall_is_that_of_a_brownian_bridge)
{
    const gw_result *result =
        run("domain: {box: [-9, -0.5, 9, 9]}\nhorizon: 6\nmodel: closed-loop\n"
            "walkers: [{start: [-4, 0], goal: [4, 0], radius: 0.2}]\n",
            "closed-loop.sigma=0.2; closed-loop.samples=4000");
    const double gap = 0.3 + 0.5826 * 0.2 * sqrt(0.06);
    ASSERT_NEAR(number(result, "monte_carlo.wall_share"), exp(-2 * gap * gap / (0.04 * 6)), 0.025);
    ck_assert(warns(result, "of 4000 sampled pairs"));
    ck_assert_double_eq(of_player(result, "excess_values", 0), 0);
}
END_TEST

/* Rapos et al. (2021) saw 0.93 +- 0.17 m. */
START_TEST(with_the_defaults_two_pass_as_people_do)
{
    const gw_result *result = run(PAIR, "closed-loop={samples: 4000}");
    ASSERT_NEAR(number(result, "monte_carlo.mean_least_distance"), 0.93, 0.02);
    ASSERT_NEAR(number(result, "monte_carlo.sd_least_distance"), 0.17, 0.01);
}
END_TEST

START_TEST(too_few_cells_are_reported)
{
    const gw_result *result = run(PAIR, QUICK "closed-loop.cells=17");
    ck_assert_str_eq(gw_result_text(result, "status"), "not-converged");
    ck_assert(warns(result, "on 17 cells a side"));
}
END_TEST

static const struct {
    const char *settings, *message;
} refused[] = {
    {"walkers=[{start: [0, 0], goal: [4, 0]}, {start: [0, 2]}, {start: [0, 4]}]", "nash-crowd"},
    {"domain.obstacles=[[[0, 2], [1, 2], [1, 3]]]", "fp-nash:people"},
    {"walkers=[{start: [0, 0]}, {start: [0.5, 0]}]", "nobody walks"},
    {"walkers.1.drift=[1, 0]", "remove the drift of walker 1"},
    {"closed-loop.alpha=100; walkers.2.nu=2", "give walker 2 alpha = 200"},
    {"closed-loop.sigma=0", "sigma"}};

START_TEST(what_it_cannot_play_is_refused_with_a_remedy)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_REFUSED(try_run(PAIR, refused[_i].settings, NULL, &result, &err), refused[_i].message);
}
END_TEST

START_TEST(it_draws_converges_and_is_compared)
{
    ck_assert_int_eq(shell("giveway run " PAIR " -o run && test -s run/feedback.png && "
                           "giveway converge " PAIR " --levels 1 --no-plot -o orders && "
                           "giveway compare " PAIR " --models closed-loop,orca --no-plot -o both"),
                     0);
    ASSERT_CONTAINS(read_file("run/pairs.csv"), "pair,t,x1,y1,x2,y2,along,across");
    ASSERT_CONTAINS(read_file("orders/convergence.csv"), "upwind5");
}
END_TEST

START_TEST(a_fit_recovers_the_price_of_its_own_pair)
{
    ck_assert_int_eq(
        shell("giveway run " PAIR " --set 'walkers.2.start=[4, 0.5]' --no-plot -o pair && "
              "giveway calibrate pair --model closed-loop --fit rho --every 1 --no-plot "
              "--set closed-loop.rho=0.7 --set closed-loop.sigma=0.2 --set closed-loop.width=0.3 "
              "--set closed-loop.tolerance=0.05 -o fit"),
        0);
    const char *rho = strstr(read_file("fit/params.yaml"), "rho: ");
    ck_assert_ptr_nonnull(rho);
    ASSERT_NEAR(strtod(rho + strlen("rho: "), NULL), 2, 0.6);
}
END_TEST

/* Only the sampling has threads, and 300 pairs are several of its tasks. */
START_TEST(the_sampled_pairs_are_the_same_on_any_threads)
{
    static const char *const keys[] = {"monte_carlo.mean_least_distance",
                                       "monte_carlo.excess_values.1", "monte_carlo.clockwise"};
    gw_result *result[2];
    for (int k = 0; k < 2; k++) {
        const gw_options options = {.size = sizeof options, .threads = 1 + 2 * k};
        gw_error err;
        ASSERT_OK(try_run(PAIR, "closed-loop.price_of_anarchy=false; closed-loop.samples=300",
                          &options, &result[k], &err));
        keep_result(result[k]);
    }
    for (size_t k = 0; k < GW_COUNT(keys); k++)
        ck_assert_double_eq(number(result[0], keys[k]), number(result[1], keys[k]));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_sampled_pairs_are_the_same_on_any_threads);
    ADD_LOOP(tests, values_density_and_samples_agree_with_the_references, nash);
    ADD_LOOP(tests, other_plays_agree_with_cole_hopf, other_plays);
    tcase_add_loop_test(tests, the_price_of_anarchy_is_the_same_from_either_play, 0, 2);
    tcase_add_test(tests, in_a_team_the_one_who_moves_cheaply_does_more);
    tcase_add_test(tests, without_reactions_the_value_has_a_closed_form);
    tcase_add_test(tests, the_coupled_equations_converge_with_an_order_from_three_to_five);
    tcase_add_test(tests, the_game_built_from_the_public_objects_agrees);
    tcase_add_test(tests, an_offset_makes_one_side_likelier_and_the_written_pair_takes_it);
    tcase_add_loop_test(tests, the_cases_of_the_paper_converge, 0, 4);
    tcase_add_test(tests, the_chance_of_touching_a_wall_is_that_of_a_brownian_bridge);
    tcase_add_test(tests, with_the_defaults_two_pass_as_people_do);
    tcase_add_test(tests, even_a_faint_noise_chooses_both_sides_alike);
    ADD_LOOP(tests, on_a_sharp_ridge_the_estimate_holds_and_the_density_moves_off, sharp_ridges);
    tcase_add_test(tests, the_fast_kernels_agree_with_the_plain_ones);
    tcase_add_test(tests, too_few_cells_are_reported);
    ADD_LOOP(tests, what_it_cannot_play_is_refused_with_a_remedy, refused);
    tcase_add_test(tests, it_draws_converges_and_is_compared);
    tcase_add_test(tests, a_fit_recovers_the_price_of_its_own_pair);
}
