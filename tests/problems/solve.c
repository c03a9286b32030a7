#include "support.h"

static const gw_result *solve(const char *problem, const char *settings)
{
    return study(gw_solve, problem, settings);
}

static const double *final_of(const gw_result *result)
{
    return gw_result_array(result, "final", NULL);
}

/* The drifts take both signs but stay away from zero, where the upwind flux has a kink. */
#define MIXED                                                                                      \
    "{box: [0, 0, 2, 1], horizon: 0.4, cells: [13, 10], steps: 60, taylor: true, source: \"x*t\"," \
    " drift: [\"sign(y - 0.5)*(0.6 + 0.4*sin(x + t))\", \"sign(12 - 13*x)*(0.2 + y/2)\"], "        \
    "diffusion: [\"0.02*(1 + x*y)\", 0.03],"                                                       \
    " initial: \"exp(-8*((x - 1.3)^2 + (y - 0.4)^2))\"}"

static const char *const sides[] = {
    "boundary=reflecting", "boundary={left: periodic, right: periodic}; diffusion_form=divergence",
    "boundary={left: \"1 + t*y\", right: absorbing, bottom: periodic, top: periodic}",
    "boundary={bottom: absorbing, top: x}; obstacles=[[[0.5, 0.2], [0.9, 0.35], [0.6, 0.7]]]",
    ("box=[0, 2]; cells=21; drift=sign(1 - x)*(0.2 + x); diffusion=0.02 + x/50; initial=exp(-x);"
     " boundary=[0.5, absorbing]")};
static const char *const schemes[] = {"chang-cooper", "upwind", "central", "fourth-order",
                                      "spectral"};
static const char *const steppings[] = {"implicit-euler", "bdf2", "crank-nicolson",
                                        "explicit-euler", "rk4"};

/* For each scheme, every stepping and kind of side that it serves. */
START_TEST(the_adjoint_is_exact_and_the_mass_is_accounted_for)
{
    static const int served[] = {23, 23, 23, 20, 4};
    int solved = 0;
    for (size_t k = 0; k < GW_COUNT(sides) * GW_COUNT(steppings); k++) {
        char settings[256];
        gw_format(settings, sizeof settings, "%s; scheme=%s; stepping=%s", sides[k / 5],
                  schemes[_i], steppings[k % 5]);
        gw_error err;
        gw_result *result = NULL;
        if (try_study(gw_solve, MIXED, settings, NULL, &result, &err) != GW_OK) {
            ASSERT_CONTAINS(err.message, "; use ");
            continue;
        }
        const double order = gw_result_number(keep_result(result), "taylor_order");
        ck_assert_msg(fabs(order - 2) < 0.1, "%s: order %g", settings, order);
        ck_assert_msg(fabs(gw_result_number(result, "mass.drift")) < 1e-13, "%s: mass", settings);
        solved++;
    }
    ck_assert_int_eq(solved, served[_i]);
}
END_TEST

START_TEST(threads_and_kernels_change_nothing)
{
    char settings[128];
    gw_format(settings, sizeof settings,
              "scheme=%s; cells=[108, 100]; steps=6; horizon=0.002; taylor=false", schemes[_i]);
    gw_options options;
    gw_options_init(&options, sizeof options);
    const double *final[3];
    for (int k = 0; k < 3; k++) {
        gw_error err;
        gw_result *result = NULL;
        options.threads = k == 1 ? 3 : 1;
        ck_assert_int_eq(k == 2 ? setenv("GIVEWAY_KERNELS", "plain", 1) : 0, 0);
        ASSERT_OK(try_study(gw_solve, MIXED, settings, &options, &result, &err));
        final[k] = final_of(keep_result(result));
    }
    for (size_t k = 0; k < (size_t)108 * 100; k++) {
        ASSERT_NEAR(final[1][k], final[0][k], 0);
        ASSERT_NEAR(final[2][k], final[0][k], 1e-13);
    }
}
END_TEST

#define LINE "{box: [-4, 4], horizon: 1, diffusion: 0.05}"
#define RING "{box: [0, 1], horizon: 1, diffusion: 1e-5, boundary: periodic}"

static const struct {
    const char *problem, *settings;
    double tolerance;
} automatic[] = {
    {"rotating", "tolerance=2e-3", 2e-3},
    {"ornstein-uhlenbeck", "tolerance=1e-9", 1e-9},
    {"ornstein-uhlenbeck", "scheme=upwind; tolerance=0.01", 0.01},
    {"ornstein-uhlenbeck", "scheme=central; stepping=bdf2; tolerance=1e-4", 1e-4},
    {"{box: [0, 0, 1, 1], horizon: 1, boundary: periodic, diffusion: 0.01}",
     "exact=1 + exp(-0.08*pi^2*t)*sin(2*pi*(x + y)); scheme=spectral; stepping=explicit-euler; "
     "tolerance=3e-4",
     3e-4},
    {"wall-layer", "tolerance=0.02", 0.02},
    {"double-well", "tolerance=1e-5", 1e-5},
    {"manufactured", "", 1e-3},
    {LINE, "drift='t < 0.33 ? 1 : -1'; initial=exp(-x^2/0.2); exact=exp(-(x + 0.34)^2/0.4)/sqrt(2)",
     1e-3},
    {LINE,
     "initial=abs(x) < 0.33; exact=(erf((x + 0.33)/sqrt(0.2)) - erf((x - 0.33)/sqrt(0.2)))/2; "
     "tolerance=1e-4",
     1e-4},
    {LINE, "initial=exp(-x^2/2e-4)/sqrt(2e-4*pi); exact=exp(-x^2/0.2002)/sqrt(0.2002*pi)", 1e-3},
    {RING, "initial=0; source=exp(-(t - 0.37)^2/2e-5)/sqrt(2e-5*pi); exact=1", 1e-3},
    {RING, "source=40*cos(40*t); exact=sin(40*t)", 1e-3},
    {RING, "horizon=32; source=sin(2*pi*t)^2; exact=t/2 - sin(4*pi*t)/(8*pi)", 1e-3},
    {RING, "scheme=central; horizon=32; source=sin(2*pi*t)^2; exact=t/2 - sin(4*pi*t)/(8*pi)",
     1e-3},
};

START_TEST(auto_meets_the_tolerance)
{
    const gw_result *result = solve(automatic[_i].problem, automatic[_i].settings);
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert_double_le(gw_result_number(result, "error.l1"), automatic[_i].tolerance);
}
END_TEST

/* The waves are exact on 32 cells, and so on the first level and the one that it is compared with.
 * Only the steps err, by far less than polynomial interpolation between the levels would. */
START_TEST(auto_stops_once_a_spectral_solution_is_resolved)
{
    const gw_result *result =
        solve("{box: [0, 0, 1, 1], horizon: 0.01, diffusion: 0.001, tolerance: 1e-8}",
              _i ? "boundary=periodic; exact=1 + exp(-0.104*pi^2*t)*sin(2*pi*(x + 5*y))"
                 : "exact=1 + exp(-0.109*pi^2*t)*cos(10*pi*x)*cos(3*pi*y)");
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert_double_le(gw_result_number(result, "error.l1"), 1e-8);
    ck_assert_double_le(gw_result_number(result, "cells.1"), 64);
    ck_assert_double_le(gw_result_number(result, "cells.2"), 64);
}
END_TEST

/* The peak's integral is 100 * 0.002 sqrt(pi), and a first grid steps over it. */
START_TEST(auto_finds_a_narrow_peak)
{
    char settings[128];
    gw_format(settings, sizeof settings, "%s + 100*exp(-((x-0.3037)/0.002)^2)'",
              _i ? "source='0" : "initial='1");
    const gw_result *result =
        solve("box: [-1, 1]\nhorizon: 1\ndiffusion: 0.1\ninitial: 1\n", settings);
    ASSERT_NEAR(gw_result_number(result, "mass.final"), 2 + 0.2 * sqrt(M_PI), 1e-3);
}
END_TEST

/* A cell Peclet number of 20. The steps are fine, or a few times too long for Crank-Nicolson, or
 * huge. */
START_TEST(chang_cooper_is_never_negative_and_piles_up_at_the_wall)
{
    static const char *const steps[] = {"steps=500", "steps=20",
                                        "steps=3; stepping=implicit-euler; horizon=3e6"};
    const gw_result *result = solve("{box: [0, 1], horizon: 5, drift: 1, diffusion: 0.001, "
                                    "initial: 1, scheme: chang-cooper, cells: 50}",
                                    steps[_i]);
    ck_assert_double_ge(gw_result_number(result, "min_value"), 0);
    for (int k = 1; k < 50; k++)
        ck_assert_double_ge(final_of(result)[k], final_of(result)[k - 1] - 1e-18);
    ASSERT_NEAR(final_of(result)[49] / 50, 1, 1e-8);
    ck_assert_int_eq(warns(result, "turned values negative"), _i == 1);
}
END_TEST

START_TEST(remaining_and_absorbed_mass_add_up)
{
    const char *problem = "{box: [0, 1], horizon: 10, drift: 0.5, diffusion: 0.05, initial: 1, "
                          "cells: 100, steps: 2000}";
    ASSERT_NEAR(gw_result_number(solve(problem, ""), "mass.final"), 1, 1e-12);
    const gw_result *open = solve(problem, "boundary={left: absorbing}");
    ASSERT_NEAR(gw_result_number(open, "mass.final") + gw_result_number(open, "mass.absorbed"), 1,
                1e-12);
    /* From the slowest mode, exp(-5 x) sinh(k x) with tanh(k) = k / 5, which is all that is left.
     */
    ASSERT_NEAR(gw_result_number(open, "mass.absorbed"), 0.101534, 1e-4);
}
END_TEST

START_TEST(only_the_product_of_diffusion_and_time_matters)
{
    const char *problem =
        "{box: [0, 0, 1, 1], horizon: 0.1, diffusion: 1, initial: \"x*y^2\", tolerance: 1e-4}";
    size_t shape[2][4];
    const double *fast = gw_result_array(solve(problem, ""), "final", shape[0]);
    const double *slow =
        gw_result_array(solve(problem, "diffusion=1e-20; horizon=1e19"), "final", shape[1]);
    ck_assert_mem_eq(shape[0], shape[1], sizeof shape[0]);
    for (size_t k = 0; k < shape[0][0] * shape[0][1]; k++)
        ASSERT_NEAR(slow[k], fast[k], 1e-12);
}
END_TEST

/* dx = v dt, dv = -(x + v) dt + sqrt(2) dW has no diffusion along x, and tends to N(0, I). */
START_TEST(kramers_equation_reaches_its_equilibrium)
{
    const gw_result *result = solve(
        "{box: [-6, -6, 6, 6], horizon: 16, drift: [y, \"-(x + y)\"], diffusion: [0, 1],"
        " initial: \"exp(-((x - 1)^2 + y^2)) / pi\", exact: \"exp(-(x^2 + y^2)/2) / (2*pi)\"}",
        _i ? "scheme=central; cells=96; steps=200" : "");
    ck_assert_double_lt(gw_result_number(result, "error.l1"), _i ? 5e-3 : 1e-3);
    ASSERT_NEAR(gw_result_number(result, "variance.1"), 1, 5e-3);
}
END_TEST

/* With D = (1 + x)^2 and no drift, the steady state is 1 / D in Ito's form, and flat in the other.
 */
START_TEST(a_varying_diffusion_takes_the_form_asked_for)
{
    const char *problem = "{box: [0, 1], horizon: 3, diffusion: \"(1 + x)^2\", initial: x, "
                          "normalise: true, tolerance: 1e-5}";
    ck_assert_double_lt(gw_result_number(solve(problem, "exact=2/(1 + x)^2"), "error.l1"), 1e-5);
    ck_assert_double_lt(
        gw_result_number(solve(problem, "exact=1; diffusion_form=divergence"), "error.l1"), 1e-5);
}
END_TEST

/* In Ito's form D f is continuous, so the density jumps where the diffusion does. */
START_TEST(a_jump_in_the_diffusion_gives_the_right_steady_state)
{
    char settings[64];
    gw_format(settings, sizeof settings, "scheme=%s", schemes[_i]);
    const gw_result *result = solve("{box: [-1, 1], horizon: 60, diffusion: \"x < 0 ? 1 : 0.1\", "
                                    "initial: 0.5, cells: 32, steps: 300,"
                                    " stepping: bdf2, exact: \"x < 0 ? 1/11 : 10/11\"}",
                                    settings);
    ck_assert_double_lt(gw_result_number(result, "error.l1"), 1e-9);
}
END_TEST

START_TEST(nothing_passes_a_wall_thinner_than_a_cell)
{
    const gw_result *result =
        solve("{box: [0, 0, 2, 1], horizon: 3, drift: [1, 0.2], diffusion: 0.1, cells: [30, 16], "
              "steps: 90,"
              " initial: \"x < 0.6\", obstacles: [[[0.8, 0], [0.802, 0], [1.202, 1], [1.2, 1]]]}",
              "");
    const double *mass = gw_result_array(result, "mass", NULL);
    double sum[2] = {0, 0};
    for (int k = 0; k < 30 * 16; k++)
        sum[k % 30 >= 20] += mass[k];
    ASSERT_NEAR(sum[0], 0.6, 1e-12);
    ASSERT_NEAR(sum[1], 0, 1e-100);
}
END_TEST

static const struct {
    const char *settings, *fault, *remedy;
} refused[] = {
    {"drift=[\"-x + z\", 0]", "at column 8: 'z' is unknown", "use x, y, t"},
    {"drift=-x", "does not fit a box of two dimensions", "one for x and one for y"},
    {"diffusion=-1", "diffusion = -1", "0 or more"},
    {"diffusion=x", "diffusion is -4 at x = -4", "0 or more"},
    {"boundary=reflectng", "boundary = reflectng", "did you mean 'reflecting'?"},
    {"boundary={left: periodic}", "only one of left and right", "both"},
    {"boundary=absorbing; scheme=spectral", "needs periodic or reflecting", "use fourth-order"},
    {"obstacles=[[[0, 0], [1, 0], [1, 1]]]; scheme=fourth-order", "cannot serve obstacles",
     "use chang-cooper"},
    {"scheme=weno", "scheme = weno", "fourth-order or spectral"},
    {"cells=[8, 8, 8]", "cells = [8, 8, 8]", "one number"},
    {"box=[0, 1]; drift=0", "uses y", "x and t alone"},
    {"horizon=null", "no horizon", "add one"},
    {"box=[0, 0, 1000, 1000]; cells=100000", "80 GB per field", "fewer cells"},
};

START_TEST(bad_problems_are_refused_with_a_remedy)
{
    gw_error err;
    gw_result *result = NULL;
    ck_assert_int_ne(try_study(gw_solve, "rotating", refused[_i].settings, NULL, &result, &err),
                     GW_OK);
    ASSERT_CONTAINS(err.message, refused[_i].fault);
    ASSERT_CONTAINS(err.message, refused[_i].remedy);
}
END_TEST

/* Around a cell beside the corner the two speeds are 9.8 and 6.1, though each reaches 9.8
 * elsewhere. So 10 (pi 15.9 / 0.2 + 2 pi^2 0.045 / 0.2^2) / 2.6 = 1046.01 steps are safe. */
START_TEST(the_safe_steps_of_a_turning_drift_add_up_cell_by_cell)
{
    ck_assert(warns(solve("rotating", "scheme=spectral; cells=40; horizon=10; steps=1046"),
                    "1047 are safe"));
    const gw_result *result =
        solve("rotating", "scheme=spectral; cells=40; horizon=10; steps=1047");
    ck_assert(!warns(result, "are safe"));
    ck_assert_double_lt(gw_result_number(result, "error.l1"), 1e-3);
}
END_TEST

#define TORUS                                                                                \
    "{box: [-1, -1, 1, 1], horizon: 4, cells: 32, scheme: upwind, stepping: explicit-euler," \
    " boundary: periodic, initial: \"exp(-8*(x^2 + y^2))\"}"

/* At the times and faces that are searched, the two components are never large in one cell. The
 * waves have a period of a 16th of the horizon. Then come jumps on a face and at a periodic side.
 */
static const char *const hidden_speeds[] = {"drift=[3*sin(pi*(y + 4*t))^2, 3*cos(pi*(y - 4*t))^2]",
                                            "drift=[3*(x > 0), 3*(x < 0)]; boundary=reflecting",
                                            "drift=[1.5*(1 + y), 1.5*(1 - y)]"};

START_TEST(the_steps_that_are_called_safe_are_stable)
{
    char settings[128];
    gw_format(settings, sizeof settings, "%s; steps=1", hidden_speeds[_i]);
    const char *warning = gw_result_text(solve(TORUS, settings), "warnings.1");
    ASSERT_CONTAINS(warning, "are safe");
    gw_format(settings, sizeof settings, "%s; steps=%ld", hidden_speeds[_i],
              strtol(strrchr(warning, ';') + 1, NULL, 10));
    ck_assert_double_ge(gw_result_number(solve(TORUS, settings), "min_value"), 0);
}
END_TEST

START_TEST(an_unstable_solve_is_no_success)
{
    const gw_result *result =
        solve("ornstein-uhlenbeck", _i ? "scheme=spectral; cells=256; steps=100"
                                       : "scheme=spectral; cells=128; steps=10");
    ck_assert(!gw_result_succeeded(result));
    ck_assert(warns(result, "are safe"));
    ck_assert_int_eq(warns(result, "not finite at t ="), _i);
    ck_assert(isfinite(final_of(result)[100]));
}
END_TEST

/* The steady state 1 - x holds a mass of 1/2, which has all come in through the sides. */
START_TEST(long_steps_on_fine_cells_keep_the_absorbed_mass)
{
    const gw_result *result = solve("{box: [0, 1], horizon: 80, boundary: [1, 0], initial: 0,"
                                    " diffusion: 1, cells: 20000, steps: 16, stepping: bdf2}",
                                    _i ? "scheme=central" : "scheme=chang-cooper");
    ASSERT_NEAR(gw_result_number(result, "mass.absorbed"), -0.5, 1e-6);
}
END_TEST

START_TEST(a_balance_that_rounding_has_upset_gets_a_warning)
{
    const char *stiff = "{box: [0, 0, 1, 1], horizon: 1, initial: 1 + cos(pi*x)*y, cells: 50,"
                        " steps: 10, scheme: central, boundary: absorbing}";
    ck_assert(!warns(solve(stiff, "diffusion=1"), "rounding has upset"));
    ck_assert(warns(solve(stiff, "diffusion=1e15"), "rounding has upset"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, long_steps_on_fine_cells_keep_the_absorbed_mass, 0, 2);
    tcase_add_test(tests, a_balance_that_rounding_has_upset_gets_a_warning);
    ADD_LOOP(slow_tests(), the_adjoint_is_exact_and_the_mass_is_accounted_for, schemes);
    ADD_LOOP(tests, threads_and_kernels_change_nothing, schemes);
    tcase_add_loop_test(tests, auto_finds_a_narrow_peak, 0, 2);
    ADD_LOOP(tests, auto_meets_the_tolerance, automatic);
    tcase_add_loop_test(tests, auto_stops_once_a_spectral_solution_is_resolved, 0, 2);
    tcase_add_loop_test(tests, chang_cooper_is_never_negative_and_piles_up_at_the_wall, 0, 3);
    tcase_add_test(tests, remaining_and_absorbed_mass_add_up);
    tcase_add_test(tests, only_the_product_of_diffusion_and_time_matters);
    tcase_add_loop_test(tests, kramers_equation_reaches_its_equilibrium, 0, 2);
    tcase_add_test(tests, a_varying_diffusion_takes_the_form_asked_for);
    tcase_add_loop_test(tests, a_jump_in_the_diffusion_gives_the_right_steady_state, 0, 4);
    tcase_add_test(tests, nothing_passes_a_wall_thinner_than_a_cell);
    ADD_LOOP(tests, bad_problems_are_refused_with_a_remedy, refused);
    tcase_add_test(tests, the_safe_steps_of_a_turning_drift_add_up_cell_by_cell);
    ADD_LOOP(tests, the_steps_that_are_called_safe_are_stable, hidden_speeds);
    tcase_add_loop_test(tests, an_unstable_solve_is_no_success, 0, 2);
}
