/* What a C program brings to an HJB problem: functions, a Hamiltonian, and schemes. */
#include "support.h"

/* The Riccati problem's Hamiltonian, with its running cost in it. */
static double quadratic(double x, double y, double t, const double slope[2], double velocity[2],
                        void *user)
{
    const double *fails_before = user;
    velocity[0] = -slope[0] / 2;
    velocity[1] = -slope[1] / 2;
    return t < *fails_before ? NAN
                             : x * x + y * y - (slope[0] * slope[0] + slope[1] * slope[1]) / 4;
}

static gw_problem *with_hamiltonian(double *fails_before, const char *settings)
{
    gw_error err;
    gw_problem *problem = load_problem("riccati", settings);
    const gw_hamiltonian hamiltonian = {
        .size = sizeof hamiltonian, .value = quadratic, .user = fails_before};
    ASSERT_OK(gw_problem_set(problem, "running_cost", "null", &err));
    ASSERT_OK(gw_problem_set_hamiltonian(problem, &hamiltonian, &err));
    return problem;
}

START_TEST(a_hamiltonian_gives_values_and_paths)
{
    double never = -1;
    const gw_result *result =
        study_problem(gw_solve, with_hamiltonian(&never, "cells=24;starts=[[0.5, 0.5]]"));
    ASSERT_NEAR(gw_result_number(result, "error.linf"), 0, 3e-5);
    ASSERT_NEAR(gw_result_number(result, "paths.1.end.1"), 0.5 / (cosh(1) + sinh(1) / 4), 2e-4);
    const gw_result *convergence =
        study_problem(gw_converge, with_hamiltonian(&never, "levels=2;cells=16"));
    ck_assert_uint_eq(gw_table_rows(gw_result_table(convergence, "convergence")), 4);
    ASSERT_NEAR(cell(convergence, "convergence", "order_l1", 3), 1, 0.1);
}
END_TEST

START_TEST(a_hamiltonian_that_fails_is_reported)
{
    double half_way = 0.5;
    const gw_result *result = study_problem(gw_solve, with_hamiltonian(&half_way, "cells=16"));
    ASSERT_CONTAINS(gw_result_text(result, "failure"), "not finite at x = ");
    ASSERT_NEAR(gw_result_number(result, "time"), 0.6, 0.1);
}
END_TEST

START_TEST(what_a_hamiltonian_replaces_is_refused)
{
    static const char *const settings[] = {"control_cost=2", "drift=[1, 0]", "speed_limit=1",
                                           "scheme=semi-lagrangian", "equation=eikonal"};
    double never = -1;
    gw_error err;
    gw_result *result = NULL;
    ck_assert_int_eq(gw_solve(with_hamiltonian(&never, settings[_i]), NULL, &result, &err),
                     GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, "Hamiltonian");
}
END_TEST

static void first_order(const gw_node_line *line, const double *u, double *low, double *high)
{
    for (size_t k = 0; k < line->nodes; k++, u++) {
        low[k] = (u[0] - u[-1]) / line->h;
        high[k] = (u[1] - u[0]) / line->h;
    }
}

START_TEST(a_scheme_of_ones_own_gets_walls_and_diffusion)
{
    static const char *const settings[] = {"speed_limit=null", "diffusion=0.02",
                                           "boundary=periodic"};
    const double *values[2];
    size_t shape[4];
    for (int k = 0; k < 2; k++) {
        gw_error err;
        gw_problem *problem = load_problem("detour", settings[_i]);
        const gw_hjb_scheme scheme = {
            .size = sizeof scheme, .name = "mine", .order = 1, .slopes = first_order};
        ASSERT_OK(gw_problem_add_hjb_scheme(problem, &scheme, &err));
        ck_assert_int_eq(gw_problem_add_hjb_scheme(problem, &scheme, &err), GW_ERR_INPUT);
        ASSERT_OK(gw_problem_set(problem, "scheme", k ? "mine" : "godunov", &err));
        ASSERT_OK(gw_problem_set(problem, "cells", "[30, 20]", &err));
        values[k] = gw_result_array(study_problem(gw_solve, problem), "final", shape);
    }
    for (size_t k = 0; k < shape[0] * shape[1]; k++)
        ck_assert(values[0][k] == values[1][k] || fabs(values[0][k] - values[1][k]) < 1e-9);
}
END_TEST

static double square(double x, double y, double t, void *factor)
{
    (void)t;
    return *(const double *)factor * (x * x + y * y);
}

START_TEST(callbacks_stand_for_the_costs)
{
    gw_error err;
    double factors[] = {0.25, 1};
    gw_problem *problem = load_problem("riccati", "terminal=7;running_cost=7;cells=24");
    ASSERT_OK(gw_problem_set_function(problem, "terminal", square, "xy", &factors[0], &err));
    ASSERT_OK(gw_problem_set_function(problem, "running_cost", square, "xy", &factors[1], &err));
    ASSERT_NEAR(gw_result_number(study_problem(gw_solve, problem), "error.linf"), 0, 3e-5);
    ASSERT_OK(gw_problem_set_function(problem, "initial", square, "xy", factors, &err));
    gw_result *result = NULL;
    ck_assert_int_eq(gw_solve(problem, NULL, &result, &err), GW_ERR_INPUT);
    ASSERT_CONTAINS(err.message, "has no initial");
}
END_TEST

START_TEST(the_example_runs)
{
    ck_assert_int_eq(shell(BUILD_FOLDER "/examples/own_hamiltonian out"), 0);
    ASSERT_CONTAINS(read_file("out/convergence.csv"), "eno2,tvd-rk3,3,64,64");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_hamiltonian_gives_values_and_paths);
    tcase_add_test(tests, a_hamiltonian_that_fails_is_reported);
    tcase_add_loop_test(tests, what_a_hamiltonian_replaces_is_refused, 0, 5);
    tcase_add_loop_test(tests, a_scheme_of_ones_own_gets_walls_and_diffusion, 0, 3);
    tcase_add_test(tests, callbacks_stand_for_the_costs);
    tcase_add_test(tests, the_example_runs);
}
