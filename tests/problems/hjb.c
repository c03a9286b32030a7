/* HJB problems against closed forms. */
#include "support.h"

static const char *const schemes[] = {"weno5", "godunov", "semi-lagrangian"};

static const gw_result *solve_by(const char *problem, const char *scheme, const char *settings)
{
    char all[256];
    gw_format(all, sizeof all, "scheme=%s;%s", scheme, settings);
    return study(gw_solve, problem, all);
}

/* The kink of hopf-lax holds WENO to order 1 in the largest error, and to 2 in the mean. */
static const struct {
    const char *problem, *scheme, *norm;
    double order, slack;
} orders[] = {
    {"riccati", "weno5", "order_l1", 5, 0.45},
    {"riccati", "godunov", "order_linf", 1, 0.1},
    {"riccati", "semi-lagrangian", "order_l1", 1, 0.4},
    {"hopf-lax", "weno5", "order_l1", 2, 0.2},
    {"hopf-lax", "weno5", "order_linf", 1, 0.3},
    {"hopf-lax", "godunov", "order_l1", 1, 0.1},
    {"hopf-lax", "semi-lagrangian", "order_l1", 1, 0.4},
    {"cole-hopf", "weno5", "order_l1", 5, 0.3},
    {"cole-hopf", "godunov", "order_l1", 1, 0.1},
    {"cole-hopf", "semi-lagrangian", "order_l1", 1, 0.3},
};

START_TEST(schemes_have_their_orders)
{
    char settings[96];
    gw_format(settings, sizeof settings, "scheme=%s;levels=2", orders[_i].scheme);
    const gw_result *result = study(gw_converge, orders[_i].problem, settings);
    ASSERT_NEAR(cell(result, "convergence", orders[_i].norm, 1), orders[_i].order,
                orders[_i].slack);
}
END_TEST

/* At (0.5, 0.3), worked out apart from the problems' own formulas. */
static const struct {
    const char *problem, *settings;
    double value, error;
} checks[] = {
    {"hopf-lax", "", -3.66, 4e-3},
    {"riccati", "", 0.288930137, 1e-6},
    {"riccati",
     "diffusion=0.025;boundary=wall;exact=null;box=[-1.525, -1.525, 1.525, 1.525];cells=61",
     0.349737036, 1e-6},
    {"cole-hopf", "", -3.520914093, 2e-5},
};

START_TEST(shipped_problems_have_the_known_values)
{
    char settings[256];
    gw_format(settings, sizeof settings, "box=[-0.775, -1.025, 0.775, 1.025];cells=[31, 41];%s",
              checks[_i].settings);
    const gw_result *result = study(gw_solve, checks[_i].problem, settings);
    size_t shape[4];
    const double *x = gw_result_array(result, "x", shape);
    const double *y = gw_result_array(result, "y", shape);
    const double *u = gw_result_array(result, "final", shape);
    const size_t node =
        (size_t)lround((0.3 - y[0]) / 0.05) * shape[1] + (size_t)lround((0.5 - x[0]) / 0.05);
    ASSERT_NEAR(u[node], checks[_i].value, checks[_i].error);
}
END_TEST

START_TEST(a_kink_that_persists_is_kept_to_rounding)
{
    const gw_result *result =
        solve_by("hopf-lax", schemes[_i],
                 "terminal=null;cells=[15, 21];exact=-3*x - 1.5*abs(y) - 2.8125*(1 - t)");
    ASSERT_NEAR(gw_result_number(result, "error.linf"), 0, 1e-9);
}
END_TEST

#define LINE "{equation: hjb, horizon: 1, cells: 200, "

/* Each has the largest error allowed for weno5, and for the schemes of first order. */
static const struct {
    const char *problem;
    double error[2];
} closed_forms[] = {
    /* A drift and a control cost. */
    {LINE
     "box: [-2, 2], drift: 0.5, control_cost: 2, exact: \"(x + 0.5*(1 - t))^2/(1 + (1 - t)/2)\"}",
     {1e-4, 0.03}},
    /* A drift and a running cost that change in time. */
    {LINE "box: [-2, 2], drift: t, running_cost: 2*t, boundary: open, exact: \"x + 1.5*(1 - t^2) - "
          "(1 - t)/4\"}",
     {1e-9, 0.031}},
    /* A wall that must be held against a drift, and one that is run into. */
    {LINE "box: [0, 2], drift: 1, terminal: 0, exact: \"max(x + 1 - t - 2, 0)^2/(1 - t)\"}",
     {0.011, 0.02}},
    {LINE
     "box: [0, 2], terminal: -2*x, exact: \"x < 1 + t ? -2*x - (1 - t) : (2 - x)^2/(1 - t) - 4\"}",
     {0.011, 0.02}},
    /* Walls that reflect, by Cole and Hopf; and the same on a circle. */
    {LINE
     "box: [0, 1], diffusion: 0.05, exact: \"-0.2*ln(2 + exp(-0.05*pi^2*(1 - t))*cos(pi*x))\"}",
     {2e-6, 1e-3}},
    {LINE "box: [0.3, 2.3], boundary: periodic, diffusion: 0.05, exact: \"-0.2*ln(2 + "
          "exp(-0.05*pi^2*(1 - t))*cos(pi*x))\"}",
     {1e-8, 1e-3}},
    /* A speed limit that binds beyond |x| = 1, with and without a drift. */
    {"{equation: hjb, horizon: 1, cells: 80, box: [-2, -2, 2, 2], speed_limit: 0.5, terminal: x^2 "
     "+ y^2, "
     "exact: \"x^2 + y^2 < 1 ? (x^2 + y^2)/2 : (sqrt(x^2 + y^2) - 0.5)^2 + 0.25\"}",
     {1e-3, 0.06}},
    {"{equation: hjb, horizon: 1, cells: 20, box: [-2, -2, 2, 2], speed_limit: 0.5, drift: [1, "
     "-0.1], "
     "boundary: open, exact: \"3*x - 4*y + (3.4 - 2.25)*(1 - t)\"}",
     {1e-9, 1e-9}},
};

START_TEST(closed_forms_are_met)
{
    const size_t scheme = (size_t)_i % GW_COUNT(schemes);
    const size_t row = (size_t)_i / GW_COUNT(schemes);
    const gw_result *result = solve_by(closed_forms[row].problem, schemes[scheme], "");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(gw_result_number(result, "error.linf"), 0, closed_forms[row].error[scheme > 0]);
}
END_TEST

/* A blur of width s every dt is a diffusion of s^2 / (2 dt), to first order in dt. */
START_TEST(the_blur_acts_as_a_diffusion)
{
    const gw_result *result =
        study(gw_solve, "riccati",
              "scheme=blur;boundary=open;box=[-1.525, -1.525, 1.525, 1.525];cells=61;exact=null");
    ck_assert_int_eq((int)gw_result_number(result, "steps"), 20);
    ASSERT_NEAR(gw_result_number(result, "min_value"), 0.349737036 - 0.288930137, 3e-3);
}
END_TEST

START_TEST(auto_meets_the_tolerance)
{
    const gw_result *result = study(gw_solve, "hopf-lax", "tolerance=0.002");
    ck_assert_double_le(gw_result_number(result, "error.l1"),
                        gw_result_number(result, "error_estimate"));
    ck_assert_double_le(gw_result_number(result, "error_estimate"), 0.002);
}
END_TEST

/* The path is x0 w(1 - t) / w(1), with w = cosh + sinh / 4. */
START_TEST(paths_follow_the_riccati_solution_in_any_memory)
{
    const gw_result *roomy = study(gw_solve, "riccati", "cells=[24, 32];starts=[[0.5, -0.7]]");
    const gw_result *tight =
        study(gw_solve, "riccati", "cells=[24, 32];starts=[[0.5, -0.7]];memory=0");
    for (size_t row = 0; row <= 200; row++) {
        const double left = 1 - cell(roomy, "paths", "t", row);
        const double kept = (cosh(left) + sinh(left) / 4) / (cosh(1) + sinh(1) / 4);
        ASSERT_NEAR(cell(roomy, "paths", "x", row), 0.5 * kept, 2e-4);
        ASSERT_NEAR(cell(roomy, "paths", "y", row), -0.7 * kept, 2e-4);
        ck_assert(cell(roomy, "paths", "x", row) == cell(tight, "paths", "x", row));
    }
}
END_TEST

/* The way round the wall's end is 2 sqrt(2) long. Going l of it costs l^2, so with this terminal
 * cost the least is 8 * 20 / 21. The start lies on the ridge between the two ends. */
START_TEST(a_thin_wall_is_walked_round)
{
    const gw_result *result = solve_by(
        "{equation: hjb, horizon: 1, box: [-1.5, -1.5, 1.5, 1.5], cells: 90, terminal: \"20*((x - "
        "1)^2 + y^2)\", "
        "obstacles: [[[0.001, -1], [0.002, -1], [0.002, 1], [0.001, 1]]], starts: [[-1, 0]]}",
        schemes[_i], "");
    ASSERT_NEAR(gw_result_number(result, "paths.1.value"), 8.0 * 20 / 21, _i == 0 ? 0.35 : 0.7);
    ASSERT_NEAR(gw_result_number(result, "paths.1.end.1"), 1 - 2.0 / 21, 0.04);
    for (size_t row = 0; row <= 200; row++)
        ck_assert(fabs(cell(result, "paths", "x", row)) > 0.02 ||
                  fabs(cell(result, "paths", "y", row)) > 0.95);
}
END_TEST

START_TEST(threads_and_kernels_agree)
{
    static const char *const settings[] = {"scheme=weno5", "scheme=godunov",
                                           "scheme=semi-lagrangian", "scheme=blur;steps=100"};
    const double *values[4];
    size_t shape[4];
    char all[128];
    gw_format(all, sizeof all, "%s;horizon=0.3;diffusion=0.01;starts=null;cells=[121, 83]",
              settings[_i]);
    for (int k = 0; k < 4; k++) {
        gw_error err;
        gw_result *result = NULL;
        const gw_options options = {.size = sizeof options, .threads = k == 1 ? 2 : 1};
        if (k >= 2)
            setenv("GIVEWAY_KERNELS", k == 2 ? "avx2" : "plain", 1);
        ASSERT_OK(try_study(gw_solve, "detour", all, &options, &result, &err));
        values[k] = gw_result_array(keep_result(result), "final", shape);
    }
    for (size_t k = 0; k < shape[0] * shape[1]; k++) {
        ck_assert(values[0][k] == values[1][k]);
        for (int other = 2; other < 4; other++)
            ck_assert(values[0][k] == values[other][k] ||
                      fabs(values[0][k] - values[other][k]) < 1e-7);
    }
}
END_TEST

START_TEST(euler_steps_just_beyond_the_limit_are_not_converged)
{
    const gw_result *result =
        study(gw_solve,
              "{equation: hjb, box: [0, 1], horizon: 1, drift: 1, control_cost: 1e9,"
              " boundary: periodic, terminal: 'abs(x - 0.5)', scheme: godunov, cells: 60}",
              _i ? "steps=50" : "steps=61");
    ck_assert(gw_result_succeeded(result) == !_i);
}
END_TEST

START_TEST(steps_that_break_the_cfl_condition_are_warned_of)
{
    const gw_result *result = solve_by("hopf-lax", schemes[_i], "cells=64;steps=10");
    ck_assert(warns(result, "CFL"));
    ck_assert(!gw_result_succeeded(result));
    size_t shape[4];
    const double *u = gw_result_array(result, "final", shape);
    for (size_t k = 0; k < shape[0] * shape[1]; k++)
        ck_assert(isfinite(u[k]));
}
END_TEST

START_TEST(a_term_that_fails_leaves_the_last_good_state)
{
    const gw_result *result =
        solve_by(LINE "box: [0, 1], running_cost: 1, drift: \"0*sqrt(t - 0.5)\"}", schemes[_i],
                 "steps=10;snapshots=11");
    ASSERT_CONTAINS(gw_result_text(result, "failure"), "drift is not a number at x = 0.0025");
    ASSERT_NEAR(gw_result_number(result, "min_value"), 1 - gw_result_number(result, "time"), 1e-12);
    ASSERT_NEAR(gw_result_number(result, "time"), 0.5, 0.11);
    ck_assert(!gw_result_succeeded(result));
}
END_TEST

START_TEST(space_and_time_are_refined_apart)
{
    const gw_result *time =
        study(gw_converge, closed_forms[0].problem,
              "scheme=godunov;refine=time;exact=null;terminal=x^2;cells=40;levels=3");
    ASSERT_NEAR(cell(time, "convergence", "order_l1", 2), 1, 0.05);
    const gw_result *space =
        study(gw_converge, closed_forms[5].problem, "scheme=weno5;refine=space;cells=16;levels=3");
    ck_assert(cell(space, "convergence", "steps", 0) == cell(space, "convergence", "steps", 2));
    ck_assert_double_ge(cell(space, "convergence", "order_l1", 2), 3.8);
}
END_TEST

static const struct {
    const char *settings, *message;
} mistakes[] = {
    {"control_cost=0", "control_cost"},
    {"speed_limit=-1", "speed_limit"},
    {"initial=1", "initial"},
    {"horizon=null", "no horizon"},
    {"scheme=central", "weno5"},
    {"boundary=opne", "did you mean 'open'"},
    {"exact=null", "needs the key 'exact'"},
    {"starts=[[9, 0]]", "outside the box"},
    {"starts=[1, 2]", "[x, y]"},
    {"cells=1000000", "1000000 x 1000000 cells"},
    {"terminal=1/(x - x)", "terminal is"},
    {"diffusion=-1", "0 or more"},
};

START_TEST(mistakes_are_named)
{
    gw_error err;
    gw_result *result = NULL;
    ck_assert_int_ne(try_study(gw_solve, "riccati", mistakes[_i].settings, NULL, &result, &err),
                     GW_OK);
    ASSERT_CONTAINS(err.message, mistakes[_i].message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, euler_steps_just_beyond_the_limit_are_not_converged, 0, 2);
    add_partly_slow(tests, schemes_have_their_orders, 4, GW_COUNT(orders));
    ADD_LOOP(tests, shipped_problems_have_the_known_values, checks);
    tcase_add_loop_test(tests, a_kink_that_persists_is_kept_to_rounding, 0, 2);
    tcase_add_loop_test(tests, closed_forms_are_met, 0, GW_COUNT(closed_forms) * GW_COUNT(schemes));
    tcase_add_test(tests, the_blur_acts_as_a_diffusion);
    tcase_add_test(slow_tests(), auto_meets_the_tolerance);
    tcase_add_test(tests, paths_follow_the_riccati_solution_in_any_memory);
    ADD_LOOP(slow_tests(), a_thin_wall_is_walked_round, schemes);
    tcase_add_loop_test(tests, threads_and_kernels_agree, 0, 4);
    ADD_LOOP(tests, steps_that_break_the_cfl_condition_are_warned_of, schemes);
    ADD_LOOP(tests, a_term_that_fails_leaves_the_last_good_state, schemes);
    tcase_add_test(tests, space_and_time_are_refined_apart);
    ADD_LOOP(tests, mistakes_are_named, mistakes);
}
