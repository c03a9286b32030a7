/* What an HJB problem says of its error, where the grids could all be wrong alike. */
#include "support.h"

#define NARROW_TARGET                                           \
    "{equation: hjb, box: [-2, 2], horizon: 1, boundary: open," \
    " terminal: 'abs(x - 0.3) < 0.005 ? 0 : 1', exact: 'min(1, max(0, abs(x - 0.3) - 0.005)^2)'}"

static const struct {
    const char *problem, *settings;
} known[] = {
    {NARROW_TARGET, "tolerance=0.004"},
    /* The jump lies just beside a face that all grids share. */
    {"{equation: hjb, box: [0, 1], horizon: 100, diffusion: 1, control_cost: 1e12,"
     " terminal: x < 0.5009, exact: 0.5009}",
     "tolerance=5e-4"},
    /* The first three grids see a constant. */
    {"{equation: hjb, box: [0, 1], horizon: 1, boundary: periodic, control_cost: 0,"
     " speed_limit: 0.008, terminal: cos(256*pi*x), exact: -1}",
     "tolerance=0.05"},
    /* A pulse between the steps, in the running cost and in a Hamiltonian. */
    {"{equation: hjb, box: [0, 1], horizon: 1, terminal: 0, exact: 1,"
     " running_cost: (abs(t - 0.4321) < 0.001)*500}",
     ""},
    {"{equation: hjb, box: [0, 1], horizon: 1, terminal: 0, exact: 1,"
     " hamiltonian: (abs(t - 0.4321) < 0.005)*100 - px^2}",
     ""},
};

START_TEST(the_estimates_hold)
{
    const gw_result *result = study(gw_solve, known[_i].problem, known[_i].settings);
    ck_assert_str_eq(gw_result_text(result, "status"), "converged");
    ck_assert(!warns(result, ""));
    const double from_breaks = 1e-6; /* a jump in time is found to 1e-9 */
    ck_assert_double_le(gw_result_number(result, "error.l1"),
                        gw_result_number(result, "error_estimate") + from_breaks);
    ck_assert_double_le(gw_result_number(result, "error.linf"),
                        gw_result_number(result, "error_estimate_linf") + from_breaks);
}
END_TEST

START_TEST(given_cells_get_an_estimate)
{
    const gw_result *coarse = study(gw_solve, "hopf-lax", "cells=[24, 32]");
    const double error = gw_result_number(coarse, "error.l1");
    ck_assert(warns(coarse, "above the tolerance"));
    ck_assert_double_ge(gw_result_number(coarse, "error_estimate"), error);
    ck_assert_double_le(gw_result_number(coarse, "error_estimate"), 30 * error);
    ck_assert(!warns(study(gw_solve, "riccati", "cells=[48, 64]"), ""));
    ck_assert(warns(study(gw_solve, "riccati", "cells=12"), "could not be estimated"));
    ck_assert(warns(study(gw_solve, NARROW_TARGET, "cells=64"), "terminal has a feature"));
}
END_TEST

static bool stop_in_fifth_solve(const char *stage, size_t done, size_t total, void *user)
{
    (void)stage, (void)total;
    static size_t before;
    int *solves = user;
    *solves += done < before;
    before = done;
    return *solves < 4 || done < 50;
}

START_TEST(an_interruption_leaves_the_last_finished_level)
{
    int solves = 0;
    const gw_options options = {
        .size = sizeof options, .threads = 1, .progress = stop_in_fifth_solve, .user = &solves};
    gw_error err;
    gw_result *result = NULL;
    (void)try_study(gw_solve,
                    "{equation: hjb, box: [-1, 1], horizon: 1, boundary: exact, tolerance: 1e-13,"
                    " exact: x^2/(2 - t)}",
                    "", &options, &result, &err);
    ck_assert_ptr_nonnull(keep_result(result));
    ck_assert_str_eq(gw_result_text(result, "status"), "interrupted");
    ASSERT_NEAR(gw_result_number(result, "cells.1"), 256, 0);
    ASSERT_NEAR(gw_result_number(result, "time"), 0, 0);
    ASSERT_NEAR(gw_result_number(result, "error_estimate") / gw_result_number(result, "error.l1"),
                3, 2);
}
END_TEST

START_TEST(diffusion_across_an_open_side_gets_a_warning)
{
    const char *problem = "{equation: hjb, box: [-3, 3], horizon: 2, running_cost: x^2/2, "
                          "control_cost: 0.5, boundary: open, cells: 60}";
    ck_assert(warns(study(gw_solve, problem, "diffusion=1"), "across an open side"));
    ck_assert(!warns(study(gw_solve, problem, ""), "across an open side"));
    ck_assert(!warns(study(gw_solve, problem, "diffusion=1;boundary=wall"), "across an open side"));
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, the_estimates_hold, known);
    tcase_add_test(tests, diffusion_across_an_open_side_gets_a_warning);
    tcase_add_test(tests, given_cells_get_an_estimate);
    tcase_add_test(tests, an_interruption_leaves_the_last_finished_level);
}
