/* Implicit diffusion, values on the sides, free control and Hamiltonians as formulas: their orders,
 * their known answers, and their use from C. */
#include "support.h"

/* By Cole and Hopf's transform, exp(-u) solves the heat equation. */
#define STOKES_LAYER                                                              \
    "{equation: hjb, box: [0, 1], horizon: 1, diffusion: 0.5, control_cost: 0.5," \
    " exact: &u '-ln(2 + exp(-2*x)*sin(4*(1 - t) - 2*x))', boundary: *u}"
#define RING                                                                      \
    "{equation: hjb, box: [0, 2], horizon: 1, diffusion: 0.1, control_cost: 2.5," \
    " boundary: periodic, exact: '-ln(2 + exp(-0.1*pi^2*(1 - t))*cos(pi*x))'}"
#define TORUS                                                                          \
    "{equation: hjb, box: [0, 0, 2, 2], horizon: 1, diffusion: 0.05, control_cost: 5," \
    " boundary: periodic, exact: '-ln(3 + exp(-0.1*pi^2*(1 - t))*cos(pi*(x + y)))'}"
/* Paths leave through the right side, whose cost changes in time. */
#define OUTFLOW                                                           \
    "{equation: hjb, box: [0, 1], horizon: 1, drift: 2, control_cost: 4," \
    " exact: &u '(x + 2*(1 - t))^2/(1 + (1 - t)/4)', boundary: {left: open, right: *u}}"
#define FREE_CONTROL                                                                        \
    "{equation: hjb, box: [0, 1], horizon: 1, drift: 0.3, control_cost: 0, speed_limit: 1," \
    " boundary: exact, exact: 'exp(x - 0.7*(1 - t))'}"
/* Riccati's equation, with the running cost inside H. */
#define CONVEX_FORMULA                                                                        \
    "{equation: hjb, box: [-1, 1], horizon: 1, hamiltonian: 'x^2 - px^2/4', boundary: exact," \
    " exact: 'x^2*tanh(1 - t + 0.5)'}"
#define IN_TIME "refine=time;stepping=implicit;cells=16;"

static const struct {
    const char *problem, *settings;
    double l1, linf, slack;
} orders[] = {
    {STOKES_LAYER, "scheme=weno5;stepping=implicit;cells=64", 3, 3, 0.2},
    {STOKES_LAYER, "scheme=weno5;stepping=explicit;cells=32", 3, 3, 0.25},
    {STOKES_LAYER, "scheme=godunov;stepping=implicit;cells=64", 1, 1, 0.1},
    {STOKES_LAYER, "scheme=semi-lagrangian;stepping=implicit;cells=64", 1, 1, 0.1},
    {"moving-sides", "scheme=weno5;cells=32", 3, 3, 0.3},
    {"moving-sides", "scheme=weno5;stepping=explicit;cells=16", 3, 3, 0.25},
    {"moving-sides", "scheme=godunov;cells=16", 1, 1, 0.1},
    {RING, IN_TIME "scheme=weno5;steps=64;exact=null;terminal=cos(pi*x)/9", 3, 3, 0.2},
    {TORUS, IN_TIME "scheme=weno5;steps=64;exact=null;terminal=cos(pi*(x + y))/9", 3, 3, 0.2},
    {OUTFLOW, "scheme=weno5;levels=4", 3, 2, 0.25},
    /* At a side that changes in time, the stages of RK3 cost an order in the largest error. */
    {FREE_CONTROL, "scheme=weno5;cells=8;levels=5", 5, 4, 0.25},
    {FREE_CONTROL, "scheme=godunov", 1, 1, 0.1},
    {"reachable-set", "scheme=weno5;cells=48", 2.2, 2, 0.3},
    {"reachable-set", "scheme=godunov", 1, 1, 0.1},
    {"reachable-set", "scheme=semi-lagrangian;cells=64", 1, 1, 0.15},
    {CONVEX_FORMULA, "scheme=weno5;cells=16;levels=4", 5, 4, 0.25},
    {CONVEX_FORMULA, "scheme=godunov", 1, 1, 0.1},
    {"osher-shu-1d", "scheme=weno5", 1, 1, 0.15},
    {"osher-shu-1d", "scheme=godunov", 1, 1, 0.2},
};

START_TEST(terms_and_sides_have_their_orders)
{
    char settings[256];
    gw_format(settings, sizeof settings, "levels=2;%s", orders[_i].settings);
    const gw_result *result = study(gw_converge, orders[_i].problem, settings);
    const size_t last = gw_table_rows(gw_result_table(result, "convergence")) - 1;
    ASSERT_NEAR(cell(result, "convergence", "order_l1", last), orders[_i].l1, orders[_i].slack);
    ASSERT_NEAR(cell(result, "convergence", "order_linf", last), orders[_i].linf, orders[_i].slack);
}
END_TEST

/* Explicit steps took 409,600 on the last level. The control's gain of 2e-8 is left out of `exact`.
 */
START_TEST(an_exit_time_takes_few_steps)
{
    const gw_result *result =
        study(gw_converge,
              "{equation: hjb, box: [-1, 1], horizon: 10, diffusion: 1, running_cost: 1,"
              " control_cost: 1e6, boundary: 0, terminal: 0, exact: (1 - x^2)/2}",
              "schemes=[weno5, godunov]");
    ck_assert_double_le(cell(result, "convergence", "linf", 3), 3e-8);
    ASSERT_NEAR(cell(result, "convergence", "order_l1", 7), 2, 0.05);
    ASSERT_NEAR(cell(result, "convergence", "order_linf", 7), 2, 0.05);
    ck_assert_str_eq(gw_table_text(gw_result_table(result, "convergence"), "stepping", 3),
                     "ros34pw2");
    ck_assert_double_le(cell(result, "convergence", "steps", 3), 200);
}
END_TEST

static const double *final_values(const char *settings, int threads)
{
    gw_error err;
    gw_result *result = NULL;
    const gw_options options = {.size = sizeof options, .threads = threads};
    ASSERT_OK(
        try_study(gw_solve,
                  "{equation: hjb, box: [0, 0, 1, 1], horizon: 0.002, diffusion: ['1 + x*t', 0.5],"
                  " terminal: x*(1 - x)*cos(2*pi*y), cells: 96,"
                  " boundary: {left: t, right: 0, bottom: periodic, top: periodic},"
                  " obstacles: [[[0.4, 0.3], [0.7, 0.4], [0.5, 0.6]]]}",
                  settings, &options, &result, &err));
    size_t shape[4];
    return gw_result_array(keep_result(result), "final", shape);
}

START_TEST(implicit_steps_agree_with_explicit_ones_round_an_obstacle_on_any_threads)
{
    const double *by_explicit = final_values("stepping=explicit", 1);
    const double *by_implicit = final_values("stepping=implicit", 1);
    const double *on_two = final_values("stepping=implicit", 2);
    for (size_t k = 0; k < (size_t)96 * 96; k++) {
        ck_assert(by_implicit[k] == on_two[k]);
        if (isfinite(by_explicit[k]))
            ASSERT_NEAR(by_implicit[k], by_explicit[k], 1e-5);
    }
}
END_TEST

/* Follows the characteristic of osher-shu-2d that reaches x + y. */
static double by_characteristics(double x, double y, double t, void *user)
{
    (void)user;
    const double time = 0.05 - t;
    double start = x + y;
    double p = 0;
    for (int k = 0; k < 40; k++) {
        p = M_PI / 2 * sin(M_PI * start / 2);
        start = x + y - 2 * time * sin(2 * p + 1);
    }
    return -cos(M_PI * start / 2) + time * (cos(2 * p + 1) + 2 * p * sin(2 * p + 1));
}

START_TEST(osher_and_shu_in_the_plane_follows_its_characteristics)
{
    gw_error err;
    gw_problem *problem = load_problem("osher-shu-2d", "levels=3;cells=20");
    ASSERT_OK(gw_problem_set_function(problem, "exact", by_characteristics, "xyt", NULL, &err));
    const gw_result *result = study_problem(gw_converge, problem);
    ck_assert_double_le(cell(result, "convergence", "linf", 2), 1e-5);
    ASSERT_NEAR(cell(result, "convergence", "order_l1", 2), 4.5, 0.5);
    /* Where a second derivative vanishes, WENO's weights may lower the order from 5 to 3. */
    ASSERT_NEAR(cell(result, "convergence", "order_linf", 2), 4, 1);
    ASSERT_NEAR(cell(result, "convergence", "order_l1", 5), 1, 0.15);
    ASSERT_NEAR(cell(result, "convergence", "order_linf", 5), 1, 0.15);
}
END_TEST

static double minus_sine(double x, double y, double t, const double slope[2], double velocity[2],
                         void *user)
{
    (void)x, (void)y, (void)t, (void)user;
    velocity[0] = -cos(slope[0]);
    velocity[1] = 0;
    return -sin(slope[0]);
}

/* By Hopf's formula, u is the largest of p x - sin(p) over 0 <= p <= 12. The last round is in two
 * dimensions, where the flux has twice the error. */
START_TEST(a_non_convex_hamiltonian_gives_the_viscosity_solution)
{
    gw_error err;
    gw_problem *problem = load_problem(
        "{equation: hjb, box: [-2, 2], horizon: 1, terminal: 'x < 0 ? 0*x : 12*x', boundary: open,"
        " cells: 256}",
        (const char *[]){"", "hamiltonian=-sin(px)",
                         "hamiltonian=-sin(px);box=[-2, 0, 2, 1];cells=[256, 4]"}[_i]);
    const gw_hamiltonian hamiltonian = {
        .size = sizeof hamiltonian, .value = minus_sine, .user = NULL};
    ASSERT_OK(gw_problem_set_hamiltonian(problem, _i == 0 ? &hamiltonian : NULL, &err));
    const gw_result *result = study_problem(gw_solve, problem);
    size_t shape[4];
    const double *x = gw_result_array(result, "x", shape);
    const double *u = gw_result_array(result, "final", shape);
    for (size_t i = 0; i < 256; i += 2) {
        double hopf = 0;
        for (int k = 0; k <= 1200; k++)
            hopf = fmax(hopf, 0.01 * k * x[i] - sin(0.01 * k));
        ASSERT_NEAR(u[i], hopf, _i < 2 ? 0.04 : 0.08);
    }
}
END_TEST

/* A path heads for where the wind will have carried the origin from, at the speed limit. */
START_TEST(free_control_goes_at_the_speed_limit)
{
    const gw_result *result = study(gw_solve, "reachable-set", "cells=48");
    const double left = 1 - 0.8 / hypot(1, 1.5);
    ASSERT_NEAR(gw_result_number(result, "paths.1.end.1"), -1 * left, 5e-3);
    ASSERT_NEAR(gw_result_number(result, "paths.1.end.2"), 1.5 * left, 5e-3);
}
END_TEST

/* u = x^2 + y^2 + 6 (1 - t), under H = 2 + |p|^2 / 4 - |x|^2 and the diffusion 1. */
START_TEST(the_solver_object_takes_the_new_options)
{
    const int dimensions = _i + 1;
    const char *exact = _i ? "x^2 + y^2 + 6*(1 - t)" : "x^2 + 4*(1 - t)";
    const gw_grid grid = {dimensions, {40, 40}, {-1, -1}, {0.05, 0.05}};
    gw_hjb_options options;
    gw_hjb_options_init(&options, sizeof options);
    options.stepping = "auto";
    options.hamiltonian_formula = _i ? "2 + (px^2 + py^2)/4 - x^2 - y^2" : "2 + px^2/4 - x^2";
    for (int side = 0; side < 2 * dimensions; side++)
        options.side[side / 2][side % 2] = GW_HJB_DIRICHLET;
    gw_error err;
    gw_hjb *hjb = NULL;
    ASSERT_OK(gw_hjb_create(&grid, &options, &hjb, &err));
    for (int side = 0; side < 2 * dimensions; side++) {
        ASSERT_OK(gw_hjb_set_diffusion(hjb, side / 2, GW_CONSTANT(1), &err));
        ASSERT_OK(gw_hjb_set_boundary_value(hjb, side / 2, side % 2, GW_FORMULA(exact), &err));
    }
    ASSERT_OK(gw_hjb_set_terminal(hjb, GW_FORMULA(exact), &err));
    ASSERT_OK(gw_hjb_step(hjb, 1, &err));
    gw_view u;
    ASSERT_OK(gw_hjb_value(hjb, &u, &err));
    ASSERT_NEAR(u.data[3], pow(0.825, 2) + (_i ? pow(0.975, 2) + 6 : 4), 1e-5);
    ck_assert_double_le((double)gw_hjb_substeps(hjb), 100); /* explicit ones would be 1,000 */
    gw_hjb_destroy(hjb);
}
END_TEST

START_TEST(the_solver_object_takes_free_control)
{
    const gw_grid grid = {1, {100}, {-2}, {0.04}};
    gw_hjb_options options;
    gw_hjb_options_init(&options, sizeof options);
    options.control_cost = 0;
    gw_error err;
    gw_hjb *hjb = NULL;
    ASSERT_REFUSED(gw_hjb_create(&grid, &options, &hjb, &err), "add a speed_limit");
    options.speed_limit = 0.5;
    ASSERT_OK(gw_hjb_create(&grid, &options, &hjb, &err));
    ASSERT_OK(gw_hjb_set_terminal(hjb, GW_FORMULA("x^2"), &err));
    ASSERT_OK(gw_hjb_step(hjb, 1, &err));
    gw_view u;
    gw_view control;
    ASSERT_OK(gw_hjb_value(hjb, &u, &err));
    ASSERT_OK(gw_hjb_control(hjb, 0, &control, &err));
    ASSERT_NEAR(u.data[87], 1, 1e-5);
    ASSERT_NEAR(control.data[87], -0.5, 1e-12);
    gw_hjb_destroy(hjb);
}
END_TEST

static const struct {
    const char *settings, *message;
} mistakes[] = {
    {"hamiltonian=px*py", "uses py, but there is one dimension"},
    {"hamiltonian=pz", "pz"},
    {"drift=1", "takes the place of drift"},
    {"stepping=rk4", "implicit"},
    {"stepping=implicit;scheme=blur", "no implicit steps"},
};

START_TEST(mistakes_are_named)
{
    gw_error err;
    gw_result *result = NULL;
    ASSERT_REFUSED(try_study(gw_solve, "osher-shu-1d", mistakes[_i].settings, NULL, &result, &err),
                   mistakes[_i].message);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, terms_and_sides_have_their_orders, orders);
    tcase_add_test(tests, implicit_steps_agree_with_explicit_ones_round_an_obstacle_on_any_threads);
    tcase_add_test(tests, an_exit_time_takes_few_steps);
    tcase_add_test(tests, osher_and_shu_in_the_plane_follows_its_characteristics);
    tcase_add_loop_test(tests, a_non_convex_hamiltonian_gives_the_viscosity_solution, 0, 3);
    tcase_add_test(tests, free_control_goes_at_the_speed_limit);
    tcase_add_loop_test(tests, the_solver_object_takes_the_new_options, 0, 2);
    tcase_add_test(tests, the_solver_object_takes_free_control);
    ADD_LOOP(tests, mistakes_are_named, mistakes);
}
