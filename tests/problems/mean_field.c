/* Mean-field games, against closed forms, manufactured equilibria and independent solvers. */
#include "support.h"

#define GAME "{equation: mean-field-game, control_cost: 0.5, "

/* Riccati's equation has the constant solution u = (x - mean)^2 / 2 + D (T - t). The mean follows
 * the drift, and the variance is D + (0.1 - D) exp(-2 t). */
#define LINEAR_QUADRATIC                                                                 \
    GAME "box: [-2.5, 3], horizon: 1, diffusion: 0.2, drift: 0.5, cells: 48, steps: 16," \
         " running_cost: '(x - mean_x)^2/2', terminal: '(x - mean_x)^2/2',"              \
         " initial: 'exp(-x^2/0.2)/sqrt(0.2*pi)',"                                       \
         " exact: 'exp(-(x - 0.5)^2/(0.4 - 0.2*exp(-2)))/sqrt(pi*(0.4 - 0.2*exp(-2)))'}"
#define IN_THE_PLANE                                                                      \
    "box=[-2.5, -2.5, 3, 2.5];drift=[0.5, 0];cells=20;steps=8;levels=3;"                  \
    "running_cost=((x - mean_x)^2 + (y - mean_y)^2)/2;terminal=((x - mean_x)^2 + y^2)/2;" \
    "initial=exp(-(x^2 + y^2)/0.2)/(0.2*pi);"                                             \
    "exact=exp(-((x - 0.5)^2 + y^2)/(0.4 - 0.2*exp(-2)))/(pi*(0.4 - 0.2*exp(-2)))"

/* With c = f^2 / 2, the value -D f^2 / 2 keeps f = 1 + cos(2 pi x) / 2 at rest, at a cost rate
 * of 3. */
#define AT_REST "(1 + cos(2*pi*x)/2)"
#define CONGESTED                                                                                 \
    "{equation: mean-field-game, box: [0, 1], boundary: periodic, horizon: 1, diffusion: 0.5,"    \
    " control_cost: f^2/2, terminal: -" AT_REST "^2/4, initial: " AT_REST ", exact: " AT_REST "," \
    " running_cost: 3 + f - " AT_REST " + 0.375*(pi*sin(2*pi*x))^2 - " AT_REST                    \
    "*pi^2*cos(2*pi*x)/2}"

/* By Cole and Hopf, u = -log(phi) and f = phi psi, where psi is the slowest mode of the box. */
#define PHI "cosh(sqrt(2)*(x - 0.5))/cosh(sqrt(0.5))"
#define LEAVING                                                                        \
    GAME "box: [0, 1], boundary: exit, horizon: 0.2, diffusion: 0.5, running_cost: 1," \
         " terminal: -log(" PHI "), initial: " PHI "*sin(pi*x),"                       \
         " exact: " PHI "*sin(pi*x)*exp(-(pi^2/2 + 1)*t)}"

/* The crowd of Bonnemain et al. beside a wall, with a healing length of 0.15. */
#define WALL                                                                                 \
    GAME "stationary: true, box: [0, 2], boundary: {left: barrier, right: 0}, outside: 2.5," \
         " diffusion: 0.0165, running_cost: 2*0.11^2*(f - 2.5)/2.5, initial: 2.5,"           \
         " exact: 2.5*tanh(x/sqrt(2)/0.15)^2}"

/* All seek the place 2 - 3 mean, so the mean is 1/2, and the variance is D. The plain iteration of
 * the mean would diverge. */
#define CONTRARY                                                                         \
    GAME "stationary: true, box: [-2.5, 3], diffusion: 0.2, cells: 48, normalise: true," \
         " running_cost: (x - 2 + 3*mean_x)^2/2, exact: exp(-(x - 0.5)^2/0.4)/sqrt(0.4*pi)}"

/* With D = 1/2, the cost (sqrt f)'' / (2 sqrt f) keeps any f at rest. The kernel is not even, and
 * its convolution with that f is SMOOTHED. */
#define RESTING_COST "-pi^2*cos(2*pi*x)/(2*" AT_REST ") - (pi*sin(2*pi*x)/" AT_REST ")^2/8"
#define SMOOTHED "(1 + cos(2*pi*x)/4 + sin(2*pi*x)/8)"
#define THROUGH_KERNEL                                                                            \
    GAME "stationary: true, box: [0, 1], boundary: periodic, diffusion: 0.5, exact: " AT_REST "," \
         " kernel: 1 + cos(2*pi*x) + sin(2*pi*x)/2,"                                              \
         " running_cost: 100*(f_kernel^2 - " SMOOTHED "^2)" RESTING_COST "}"

static const double *array_of(const gw_result *result, const char *name, size_t *size)
{
    size_t shape[4] = {0};
    const double *values = gw_result_array(result, name, shape);
    ck_assert_ptr_nonnull(values);
    *size = shape[0] * (shape[1] ? shape[1] : 1);
    return values;
}

static double extreme(const gw_result *result, const char *name, double sign)
{
    size_t size = 0;
    const double *values = array_of(result, name, &size);
    double largest = -INFINITY;
    for (size_t k = 0; k < size; k++)
        largest = fmax(largest, sign * values[k]);
    return sign * largest;
}

static void assert_equilibrium(const gw_result *result)
{
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(gw_result_number(result, "mass.drift"), 0,
                1e-12 * fmax(1, gw_result_number(result, "mass.initial")));
    ck_assert_double_ge(gw_result_number(result, "min_value"),
                        -gw_result_number(result, "error_estimate_linf"));
}

static const struct {
    const char *problem, *settings;
} closed_forms[] = {
    {LINEAR_QUADRATIC, ""},
    {LINEAR_QUADRATIC, IN_THE_PLANE},
    /* The convolution is ((x - mean)^2 + variance) / 2. */
    {LINEAR_QUADRATIC, "kernel=x^2/2;running_cost=f_kernel;terminal=f_kernel"},
    /* A drift that changes in time, and takes the mean as far. */
    {LINEAR_QUADRATIC, "drift=t"},
    {CONGESTED, "cells=48;steps=96"},
    {CONGESTED, "stationary=true;initial=1"},
    {CONGESTED, "stationary=true;initial=1;second_population={diffusion: 0.5}"},
    {LEAVING, "cells=16;steps=64"},
    {LEAVING, "box=[0, 0, 1, 1];cells=[16, 4];steps=64;boundary={left: exit, right: exit};"
              "obstacles=[[[-1, 0.75], [2, 0.75], [2, 2], [-1, 2]]]"},
    /* Without a cost, a source of 1 between two exits gives a parabola. */
    {LEAVING, "stationary=true;running_cost=0;source=1;exact=x*(1 - x)"},
    {LEAVING, "running_cost=0;terminal=0;source=1;initial=x*(1 - x);exact=x*(1 - x)"},
    {CONTRARY, ""},
    {THROUGH_KERNEL, ""},
    {THROUGH_KERNEL, "box=[0, 0, 1, 1];cells=[12, 4]"},
    /* The kernel sums both populations. */
    {THROUGH_KERNEL,
     "kernel=0.5 + cos(2*pi*x)/2 + sin(2*pi*x)/4;second_population={diffusion: 0.5}"},
    {CONGESTED, "stationary=true;initial=1;kernel=1 + 4*cos(2*pi*x);"
                "control_cost=(0.5 + f_kernel/2)^2/2"},
    {LEAVING, "stationary=true;running_cost=100*(mass - 1/6);source=1;exact=x*(1 - x)"},
    {WALL, ""},
    /* The barrier lies anywhere within its cells. */
    {WALL, "box=[-0.13, 0, 2, 0.2];cells=[48, 4];boundary={right: 0};obstacle_edges=barrier;"
           "obstacles=[[[-1, -1], [0, -1], [0, 1], [-1, 1]]]"},
};

START_TEST(closed_forms_are_reached_with_order_two)
{
    const gw_result *result =
        study(gw_converge, closed_forms[_i].problem, closed_forms[_i].settings);
    ASSERT_NEAR(cell(result, "convergence", "order_l1", 2), 2, 0.2);
    ASSERT_NEAR(cell(result, "convergence", "order_linf", 2), 2, 0.2);
    ASSERT_NEAR(cell(result, "convergence", "mass_drift", 2), 0,
                cell(result, "convergence", "steps", 2) > 0 ? 1e-12 : 1e-6);
}
END_TEST

static const struct {
    const char *problem, *settings, *key;
    double value;
} estimated[] = {
    {LINEAR_QUADRATIC, "cells=auto;steps=auto", "populations.1.cost", 0.05 + 0.2},
    {LINEAR_QUADRATIC, "cells=190;steps=70", "populations.1.cost", 0.05 + 0.2},
    {CONGESTED, "", "populations.1.cost", 3 - 1.375 / 4},
    {CONGESTED, "stationary=true;initial=1", "populations.1.cost_rate", 3},
    /* The players spread evenly, and the value is 0 everywhere. */
    {"congestion-game", "stationary=true;exact=1", "populations.1.cost_rate", 1},
    {WALL, "", "populations.1.cost_rate", 0},
};

START_TEST(the_estimates_hold)
{
    const gw_result *result = study(gw_solve, estimated[_i].problem, estimated[_i].settings);
    const double error = gw_result_number(result, "error.l1");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert_double_le(error, gw_result_number(result, "error_estimate") + 1e-12);
    ck_assert_double_le(gw_result_number(result, "error_estimate"), 1e-3);
    ASSERT_NEAR(gw_result_number(result, estimated[_i].key), estimated[_i].value, 1e-3);
    ck_assert(warns(result, "several equilibria") == (_i < 2));
}
END_TEST

/* The values are those of a spectral solver of the two heat equations of Cole and Hopf. */
START_TEST(the_torus_agrees_with_a_spectral_solver)
{
    const gw_result *result =
        study(gw_solve, "torus-game", _i ? "cells=32;steps=96;extrapolate=true" : "tolerance=1e-4");
    assert_equilibrium(result);
    ck_assert(!warns(result, ""));
    size_t columns = 0;
    size_t size = 0;
    const double *x = array_of(result, "x", &columns);
    const double *u = array_of(result, "value", &size);
    const double *f = array_of(result, "final", &size);
    double sum[4] = {0};
    for (size_t k = 0; k < size; k++) {
        sum[0] += u[k];
        sum[1] += f[k] * f[k];
        sum[2] += f[k] * sin(2 * M_PI * x[k % columns]);
        sum[3] += f[k];
    }
    ASSERT_NEAR(sum[0] / (double)size, 0.83440, 1e-4);
    ASSERT_NEAR(sum[1] / (double)size, 1.18831, 1e-4);
    ASSERT_NEAR(sum[2] / (double)size, -0.21471, 1e-4);
    ASSERT_NEAR(sum[3] / (double)size, 1, 1e-12);
}
END_TEST

static const char *const hard[] = {"diffusion=0.005;cells=24", "horizon=10;cells=24",
                                   "diffusion=0.005;cells=24;steps=48;memory=0"};

START_TEST(the_iteration_converges_where_a_plain_one_does_not)
{
    const gw_result *result = study(gw_solve, "torus-game", hard[_i]);
    assert_equilibrium(result);
    ck_assert_double_le(gw_result_number(result, "residual"), 5e-5);
    ASSERT_NEAR(gw_result_number(result, "exploitability"), 0, 1e-6);
}
END_TEST

/* After one iteration the players have answered a crowd that stays where it is. The gain from a
 * better response is of second order in the residual. */
START_TEST(the_exploitability_shows_an_unfinished_iteration)
{
    const char *problem = _i ? "congestion-game" : "torus-game";
    const gw_result *first = study(gw_solve, problem, "cells=16;steps=16;max_iterations=1");
    const gw_result *last = study(gw_solve, problem, "cells=16;steps=16");
    ck_assert_str_eq(gw_result_text(first, "status"), "not-converged");
    ck_assert_double_ge(gw_result_number(first, "exploitability"), 0.05);
    ck_assert_double_gt(gw_result_number(last, "exploitability"), 0);
    ck_assert_double_le(gw_result_number(last, "exploitability"), 1e-6);
}
END_TEST

/* An independent solver with the first-order scheme of MfgSolvers.jl gives that peer's figures to
 * 0.005. These values are extrapolated from it: from 200 and 400 cells, and from 25^2 and 50^2. */
START_TEST(congestion_agrees_with_a_peer)
{
    const gw_result *line = study(gw_solve, "congestion-game", "");
    assert_equilibrium(line);
    ASSERT_NEAR(extreme(line, "final", -1), 0.323, 0.005);
    ASSERT_NEAR(extreme(line, "final", 1), 1.234, 0.002);
    ASSERT_NEAR(extreme(line, "value", -1), 0.877, 0.002);
    ASSERT_NEAR(extreme(line, "value", 1), 1.661, 0.002);
    const gw_result *plane = study(
        gw_solve, "torus-game",
        "horizon=0.5;diffusion=0.3;control_cost=sqrt(f)/2;running_cost=0;cells=32;steps=64;"
        "terminal=1.2*cos(2*pi*x) + cos(2*pi*y);initial=exp(-10*((x - 0.25)^2 + (y - 0.25)^2))");
    assert_equilibrium(plane);
    ASSERT_NEAR(extreme(plane, "final", 1), 5.09, 0.04);
    ASSERT_NEAR(extreme(plane, "value", 1), -0.80, 0.01);
}
END_TEST

static double density_at(const gw_result *result, double x, double y)
{
    size_t columns = 0;
    size_t size = 0;
    const double *xs = array_of(result, "x", &columns);
    const double *ys = array_of(result, "y", &size);
    const double *f = array_of(result, "final", &size);
    const size_t cell =
        (size_t)((y - ys[0]) / (ys[1] - ys[0])) * columns + (size_t)((x - xs[0]) / (xs[1] - xs[0]));
    return (f[cell] + f[cell + 1] + f[cell + columns] + f[cell + columns + 1]) / 4;
}

/* The values are those of an independent solver of the equation of Cole and Hopf, on a grid four
 * times as fine, where its staircase is close enough to the disc. */
START_TEST(the_crowd_steps_aside_for_the_intruder)
{
    const gw_result *result = study(gw_solve, "intruder", "");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ASSERT_NEAR(extreme(result, "final", 1) / 4.003, 1, 0.02);
    ASSERT_NEAR(density_at(result, 0, 1) / 0.849, 1, 0.02);
    ASSERT_NEAR(density_at(result, 0, 2) / 1.746, 1, 0.02);
    ASSERT_NEAR(density_at(result, 1, 0) / 2.749, 1, 0.02);
}
END_TEST

/* Two equal halves of a population that mind each other as themselves are that population. */
START_TEST(two_halves_make_one_population)
{
    const gw_result *whole = study(gw_solve, "congestion-game", "cells=32;steps=32;tolerance=1e-6");
    const gw_result *halves =
        study(gw_solve, "congestion-game",
              "cells=32;steps=32;tolerance=1e-6;running_cost=f + f_other;"
              "control_cost=(1 + 4*(f + f_other))^1.5/2;initial=abs(x - 0.5) < 0.125;"
              "second_population={initial: '3*(abs(x - 0.5) < 0.125)'}");
    size_t size = 0;
    const double *f = array_of(whole, "final", &size);
    const double *first = array_of(halves, "final", &size);
    const double *second = array_of(halves, "second_final", &size);
    for (size_t k = 0; k < size; k++) {
        ASSERT_NEAR(first[k], f[k] / 4, 1e-4);
        ASSERT_NEAR(second[k], 3 * f[k] / 4, 1e-4);
    }
    ck_assert(!warns(halves, "several equilibria"));
}
END_TEST

START_TEST(opposed_populations_form_lanes)
{
    const gw_result *result =
        study(gw_solve, "counterflow-game", "cells=[64, 24];steps=48;snapshots=3");
    assert_equilibrium(result);
    ck_assert(warns(result, "several equilibria"));
    size_t shape[4];
    const double *first = gw_result_array(result, "snapshots", shape);
    const double *second = gw_result_array(result, "second_snapshots", shape);
    const size_t size = shape[1] * shape[2];
    double shared = 0;
    double own = 0;
    for (size_t k = size; k < 2 * size; k++) {
        shared += first[k] * second[k];
        own += first[k] * first[k];
    }
    ck_assert_double_lt(shared, 0.7 * own);
    ck_assert_double_gt(gw_result_number(result, "mean.1"), 1);
}
END_TEST

/* The obstacles cut cells of this grid. */
START_TEST(a_room_is_left_and_congestion_delays_that)
{
    const gw_result *crowded = study(gw_solve, "two-exits", "cells=[44, 22];steps=40");
    const gw_result *empty =
        study(gw_solve, "two-exits", "cells=[44, 22];steps=40;control_cost=0.5;running_cost=1");
    assert_equilibrium(crowded);
    assert_equilibrium(empty);
    ck_assert_double_gt(gw_result_number(crowded, "mass.absorbed"), 37);
    ck_assert_double_gt(gw_result_number(crowded, "populations.1.cost"),
                        1.5 * gw_result_number(empty, "populations.1.cost"));
}
END_TEST

/* The reward grows so fast with the density that the crowd collapses into single cells. */
START_TEST(a_game_without_an_equilibrium_ends_with_its_history)
{
    const gw_result *result =
        study(gw_solve, "congestion-game",
              "control_cost=0.5;running_cost=-5*f^3;horizon=5;steps=32;max_iterations=50");
    ck_assert_str_eq(gw_result_text(result, "status"), "not-converged");
    ck_assert(warns(result, "no equilibrium was found"));
    ck_assert(warns(result, "several equilibria"));
    const size_t rows = gw_table_rows(gw_result_table(result, "history"));
    ck_assert_uint_ge(rows, 50);
    ck_assert_double_gt(cell(result, "history", "residual", rows - 1), 1e-3);
}
END_TEST

/* With u = -log(phi), a thin ridge of the area 1 in the cost makes phi' / phi jump by 2. The mode
 * cos(k x) between the walls then has k tan k = 1, and the cost rate is k^2 / 2. */
START_TEST(a_narrow_ridge_is_found_in_a_cost_that_uses_the_density)
{
    const double k = 0.8603335890;
    const gw_result *result =
        study(gw_solve, GAME "stationary: true, box: [-1, 1], diffusion: 0.5, tolerance: 0.01}",
              _i ? "running_cost=1e-9*f_other + exp(-(x/0.002)^2)/(0.002*sqrt(pi));"
                   "second_population={running_cost: f}"
                 : "running_cost=1e-9*f + exp(-(x/0.002)^2)/(0.002*sqrt(pi))");
    ASSERT_NEAR(gw_result_number(result, "populations.1.cost_rate"), k * k / 2, 0.002);
}
END_TEST

/* The pulse is 0 in the middle of the box. It adds x to the value before t = 0.43, so the players
 * move at the speed 1 until then. */
START_TEST(a_short_pulse_is_found_although_it_vanishes_in_the_middle)
{
    const gw_result *result =
        study(gw_solve, GAME "box: [-3, 3], horizon: 1, diffusion: 0.1, tolerance: 0.1}",
              "initial=exp(-x^2/0.5);running_cost=x*exp(-((t - 0.43)/0.003)^2)/(0.003*sqrt(pi))");
    ASSERT_NEAR(gw_result_number(result, "mean.1"), -0.43, 0.01);
}
END_TEST

#define TWO_ROOMS                                                                           \
    GAME "stationary: true, box: [0, 0, 2, 1], diffusion: 0.2, running_cost: f, cells: 16," \
         " obstacles: [[[0.9, -1], [1.1, -1], [1.1, 2], [0.9, 2]]]}"

START_TEST(a_stationary_game_refuses_a_sealed_room)
{
    gw_result *result = NULL;
    gw_error err;
    ASSERT_REFUSED(try_study(gw_solve, TWO_ROOMS, "", NULL, &result, &err), "the rest of the box");
    ck_assert_int_eq(err.line, 1);
    ASSERT_REFUSED(try_study(gw_solve, TWO_ROOMS, "obstacle_edges=barrier", NULL, &result, &err),
                   "the rest of the box");
    ASSERT_REFUSED(
        try_study(gw_solve, TWO_ROOMS, "boundary={left: exit};source=1", NULL, &result, &err),
        "every exit");
    static const char *const joined[] = {"boundary=periodic", "boundary=exit;source=1"};
    for (size_t k = 0; k < GW_COUNT(joined); k++)
        ck_assert_str_eq(gw_result_text(study(gw_solve, TWO_ROOMS, joined[k]), "status"),
                         "converged");
}
END_TEST

START_TEST(a_stationary_game_warns_if_nobody_enters)
{
    ck_assert(warns(study(gw_solve, WALL, "outside=0;running_cost=1;cells=16"), "none enter"));
    ck_assert(warns(study(gw_solve, WALL, "boundary=wall;cells=16"), "not use 'outside'"));
}
END_TEST

/* With V = 1, the value between two exits is -2 D log(cosh(k (x - 1/2)) / cosh(k / 2)), where
 * k^2 = 1 / (2 D^2). */
START_TEST(an_empty_stationary_game_has_no_mass_but_a_value)
{
    const gw_result *result =
        study(gw_solve, LEAVING, "stationary=true;diffusion=0.1;running_cost=1 + f;exact=0");
    ck_assert_double_eq(gw_result_number(result, "mass.final"), 0);
    ck_assert_double_eq(gw_result_number(result, "min_value"), 0);
    ck_assert_double_lt(gw_result_number(result, "exploitability"), 1e-3);
    ASSERT_NEAR(extreme(result, "value", 1), 0.2 * log(cosh(sqrt(50) / 2)), 1e-3);
}
END_TEST

/* Staying pays, and diffusion is too weak to drive anyone out. */
START_TEST(a_value_that_does_not_exist_is_named_as_the_cause)
{
    const gw_result *result =
        study(gw_solve, LEAVING, "stationary=true;diffusion=0.1;running_cost=-3;exact=0");
    ck_assert_str_eq(gw_result_text(result, "status"), "not-converged");
    ck_assert(warns(result, "no value exists") && !warns(result, "the residual is"));
}
END_TEST

/* The transform of the top hat is negative from 5 to 10 waves per unit. Those of the Gaussian and
 * of the triangle are nowhere negative. A local cost of 1 outweighs the top hat's lobe of -0.04. */
static const struct {
    const char *settings;
    bool warns;
} kernels[] = {{"kernel=abs(x) < 0.1", true},
               {"kernel=abs(x) < 0.1;stationary=true", true},
               {"kernel=abs(x) < 0.1;boundary=wall", true},
               {"kernel=x^2 + y^2 < 0.04;box=[0, 0, 1, 1];cells=24", true},
               {"kernel=abs(x) < 0.1;running_cost=f + f_kernel", false},
               {"kernel=exp(-x^2/0.02)", false},
               {"kernel=max(0, 0.2 - abs(x))", false}};

START_TEST(a_kernel_that_is_not_monotone_is_warned_of)
{
    const gw_result *result =
        study(gw_solve,
              GAME "box: [0, 1], boundary: periodic, horizon: 0.2, diffusion: 0.1, cells: 64,"
                   " steps: 8, initial: " AT_REST ", running_cost: f_kernel}",
              kernels[_i].settings);
    ck_assert_int_eq(warns(result, "several equilibria"), kernels[_i].warns);
}
END_TEST

START_TEST(a_box_may_be_given_by_formulas)
{
    static const char *const boxes[] = {"box=[0, 2*pi]", "box=[0, -pi/2, 2*pi, pi/2]"};
    const gw_result *result =
        study(gw_solve, GAME "horizon: 1, initial: 1, cells: 4, steps: 4, box: [0, 1]}", boxes[_i]);
    ASSERT_NEAR(gw_result_number(result, "mass.final"), _i ? 2 * M_PI * M_PI : 2 * M_PI, 1e-12);
}
END_TEST

/* The example has other schemes, and another iteration. Its error has the order 2. */
START_TEST(the_torus_built_from_the_public_objects_agrees)
{
    double value[2];
    double square[2];
    for (int k = 0; k < 2; k++) {
        ck_assert_int_eq(shell(k ? "'" BUILD_FOLDER "/examples/torus_game' 24 48"
                                 : "'" BUILD_FOLDER "/examples/torus_game' 12 24"),
                         0);
        char *text = strchr(read_file("out.txt"), ':') + 1;
        value[k] = strtod(text, &text);
        square[k] = strtod(text, NULL);
    }
    const gw_result *result = study(gw_solve, "torus-game", "cells=32;steps=96;extrapolate=true");
    size_t size = 0;
    const double *u = array_of(result, "value", &size);
    const double *f = array_of(result, "final", &size);
    double mean[2] = {0, 0};
    for (size_t k = 0; k < size; k++) {
        mean[0] += u[k] / (double)size;
        mean[1] += f[k] * f[k] / (double)size;
    }
    ASSERT_NEAR((4 * value[1] - value[0]) / 3, mean[0], 2e-4); /* each is good to 1e-4 */
    ASSERT_NEAR((4 * square[1] - square[0]) / 3, mean[1], 2e-4);
}
END_TEST

/* The formula equals f at the densities at which it is first tried, but not where the crowd is. */
START_TEST(a_cost_that_only_seems_affine_is_noticed)
{
    const char *const settings[] = {
        "cells=64;steps=16;running_cost=f + 2*exp(-50*(f - 2)^2)",
        "cells=64;steps=16;running_cost=f + 2*exp(-50*(f - 2)^2) + 0*t"};
    ASSERT_NEAR(
        gw_result_number(study(gw_solve, "congestion-game", settings[0]), "populations.1.cost"),
        gw_result_number(study(gw_solve, "congestion-game", settings[1]), "populations.1.cost"),
        1e-3);
}
END_TEST

static bool stop_later(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)done, (void)total;
    return --*(int *)user > 0;
}

START_TEST(an_interruption_leaves_a_result)
{
    int calls = _i % 2 ? 300 : 1;
    const gw_options options = {
        .size = sizeof options, .threads = 1, .progress = stop_later, .user = &calls};
    gw_result *result = NULL;
    gw_error err;
    ASSERT_OK(try_study(_i < 2 ? gw_solve : gw_converge, CONGESTED, "snapshots=2", &options,
                        &result, &err));
    ck_assert_str_eq(gw_result_text(keep_result(result), "status"), "interrupted");
}
END_TEST

START_TEST(the_command_reports_and_draws)
{
    ck_assert_int_eq(shell("giveway solve congestion-game -o a && test -s a/plot.png"), 0);
    ASSERT_CONTAINS(read_file("out.txt"), "exploitability");
}
END_TEST

START_TEST(keys_without_effect_are_named)
{
    const gw_result *steady = study(gw_solve, "congestion-game", "stationary=true;steps=8");
    ck_assert(warns(steady, "does not use 'horizon'"));
    ck_assert(warns(steady, "does not use 'steps'"));
    ck_assert(warns(steady, "does not use 'terminal'"));
    ck_assert(warns(study(gw_solve, CONGESTED, "cells=18;steps=16;extrapolate=true"),
                    "not extrapolated"));
}
END_TEST

static const struct {
    const char *settings, *message;
} mistakes[] = {
    {"horizon=null", "no horizon"},
    {"initial=null", "no initial density"},
    {"initial=x - 0.5", "make it 0 or more"},
    {"initial=0;normalise=true", "has no mass"},
    {"control_cost=0", "give more than 0"},
    {"control_cost=1 - f", "and above 0"},
    {"running_cost=f*y", "the box has one dimension"},
    {"running_cost=log(1 - f)", "make it finite"},
    {"running_cost=f_other", "add second_population"},
    {"running_cost=f_kernel", "as in kernel"},
    {"running_cost=f_kernel + f_other + mass + mean_x", "at most three"},
    {"kernel=exp(-x^2)", "no cost uses the kernel"},
    {"diffusion=x - 0.5", "make it 0 or more"},
    {"drift=f", "drift"},
    {"box=[0, 2*x]", "give [xmin, xmax]"},
    {"box=[0, 1/0]", "give [xmin, xmax]"},
    {"boundary=barrier", "need 'stationary: true'"},
    {"second_population=3", "give the keys in which it differs"},
    {"second_population={horizon: 2}", "horizon"},
    {"second_population={boundary: wall}", "periodic for only one"},
    {"stationary=true;running_cost=f + t", "leave t out"},
    {"stationary=true;exact=1 + t", "exact uses t"},
    {"stationary=true;source=1", "add an exit"},
    {"stationary=true;diffusion=0", "needs it above 0"},
    {"stationary=true;snapshots=2", "no times"},
    {"cells=10000000;steps=1000000", "use fewer cells or steps"},
};

START_TEST(mistakes_are_named)
{
    gw_result *result = NULL;
    gw_error err;
    ck_assert_int_ne(
        try_study(gw_solve, "congestion-game", mistakes[_i].settings, NULL, &result, &err), GW_OK);
    ASSERT_CONTAINS(err.message, mistakes[_i].message);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, closed_forms_are_reached_with_order_two, closed_forms);
    ADD_LOOP(tests, the_estimates_hold, estimated);
    tcase_add_loop_test(tests, the_torus_agrees_with_a_spectral_solver, 0, 2);
    ADD_LOOP(tests, the_iteration_converges_where_a_plain_one_does_not, hard);
    tcase_add_loop_test(tests, the_exploitability_shows_an_unfinished_iteration, 0, 2);
    tcase_add_test(tests, congestion_agrees_with_a_peer);
    tcase_add_test(tests, the_crowd_steps_aside_for_the_intruder);
    tcase_add_test(tests, two_halves_make_one_population);
    tcase_add_test(tests, opposed_populations_form_lanes);
    tcase_add_test(tests, a_room_is_left_and_congestion_delays_that);
    tcase_add_test(tests, a_game_without_an_equilibrium_ends_with_its_history);
    tcase_add_loop_test(tests, a_narrow_ridge_is_found_in_a_cost_that_uses_the_density, 0, 2);
    tcase_add_test(tests, a_short_pulse_is_found_although_it_vanishes_in_the_middle);
    tcase_add_test(tests, a_stationary_game_refuses_a_sealed_room);
    tcase_add_test(tests, a_stationary_game_warns_if_nobody_enters);
    tcase_add_test(tests, an_empty_stationary_game_has_no_mass_but_a_value);
    tcase_add_test(tests, a_value_that_does_not_exist_is_named_as_the_cause);
    ADD_LOOP(tests, a_kernel_that_is_not_monotone_is_warned_of, kernels);
    tcase_add_loop_test(tests, a_box_may_be_given_by_formulas, 0, 2);
    tcase_add_test(tests, the_torus_built_from_the_public_objects_agrees);
    tcase_add_test(tests, a_cost_that_only_seems_affine_is_noticed);
    tcase_add_loop_test(tests, an_interruption_leaves_a_result, 0, 4);
    tcase_add_test(tests, the_command_reports_and_draws);
    tcase_add_test(tests, keys_without_effect_are_named);
    ADD_LOOP(tests, mistakes_are_named, mistakes);
}
