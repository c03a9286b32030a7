#include "support.h"

#include "core/random.h"
#include "solvers/optimise/coarse_correction.h"
#include "solvers/optimise/curvature.h"
#include "solvers/optimise/envelope.h"
#include "solvers/optimise/ritz.h"
#include "solvers/optimise/secants.h"

#include <lapacke.h>

enum { STEPS = 24, NODES = STEPS + 1, INNER = STEPS - 1 };
static const double horizon = 2;

static void destroy_h1(void *h1)
{
    gw_h1_destroy(h1);
}

static gw_h1 *one_component(gw_h1_component component)
{
    gw_error err;
    gw_h1 *h1 = NULL;
    ASSERT_OK(gw_h1_create(1, STEPS, horizon, &h1, &err));
    keep(h1, destroy_h1);
    ASSERT_OK(gw_h1_set_weights(h1, 0, component.weight, component.integral_weight, &err));
    ASSERT_OK(gw_h1_set_bounds(h1, 0, component.lower, component.upper, &err));
    return h1;
}

/* An entry of the metric between two hat functions, from the integrals by hand. */
static double entry(gw_h1_component component, int i, int j)
{
    const double dt = horizon / STEPS;
    const double h1 = i == j ? 2 * dt / 3 + 2 / dt : abs(i - j) == 1 ? dt / 6 - 1 / dt : 0;
    return component.weight * h1 + component.integral_weight * dt * dt;
}

START_TEST(energy_of_a_triangle)
{
    gw_h1 *h1 = one_component((gw_h1_component){1, 0, -INFINITY, INFINITY});
    double u[NODES];
    double half_derivative[NODES];
    for (int n = 0; n <= STEPS; n++)
        u[n] = 1 - fabs(horizon * n / STEPS - 1);
    ASSERT_NEAR(gw_h1_energy(h1, u, half_derivative), 2.0 / 3 + 2, 1e-13);
    ASSERT_NEAR(gw_h1_displacement(h1, u), 1, 1e-13);
}
END_TEST

/* The projection is the one point that meets the KKT conditions of its quadratic programme. */
START_TEST(step_is_the_true_projection)
{
    const gw_h1_component component = {0.7, _i % 2 ? 200 : 0, -0.1, _i % 3 ? 0.25 : 0};
    gw_h1 *h1 = one_component(component);
    gw_random random = gw_random_stream(3, GW_RANDOM_SEARCH_START, (uint64_t)_i);
    double u[NODES] = {0};
    double derivative[NODES] = {0};
    double step[NODES];
    gw_bound_state active_set[NODES] = {GW_FREE};
    for (int n = 1; n < STEPS; n++) {
        u[n] = component.lower + (component.upper - component.lower) * gw_random_uniform(&random);
        derivative[n] = 3 * gw_random_normal(&random) + 2 * sin(0.3 * n);
    }
    gw_h1_step(h1, u, derivative, active_set, step);
    int active = 0;
    for (int i = 1; i < STEPS; i++) {
        double residual = derivative[i];
        for (int j = 1; j < STEPS; j++)
            residual += entry(component, i, j) * step[j];
        const double value = u[i] + step[i];
        ck_assert(value >= component.lower - 1e-12 && value <= component.upper + 1e-12);
        ck_assert(residual < 1e-10 || value < component.lower + 1e-12);
        ck_assert(residual > -1e-10 || value > component.upper - 1e-12);
        active += active_set[i] != GW_FREE;
    }
    ck_assert(active > 0 && active < INNER);
}
END_TEST

/* integral(u'^2 / 2 + u^2 / 2 - load u) - well * integral(u^2) / 2. */
typedef struct string {
    gw_h1 *h1;
    double load, well;
} string;

static double string_energy(const double *u, double *derivative, void *context)
{
    const string *problem = context;
    double value = gw_h1_energy(problem->h1, u, derivative) / 2;
    for (size_t n = 1; n + 1 < problem->h1->nodes; n++) {
        value -= problem->h1->dt * (problem->load + problem->well * u[n] / 2) * u[n];
        derivative[n] -= problem->h1->dt * (problem->load + problem->well * u[n]);
    }
    return value;
}

/* A user's optimiser, from the public calls alone. */
static int projected_gradient_step(const gw_minimisation *problem, double *u, void *user)
{
    (void)user;
    gw_error err;
    double gradient[NODES];
    (void)problem->objective(u, gradient, problem->objective_user);
    ASSERT_OK(gw_h1_gradient(problem->metric, problem->count, gradient, gradient, &err));
    for (size_t n = 0; n < problem->count; n++)
        u[n] -= 0.4 * gradient[n];
    ASSERT_OK(gw_h1_project(problem->metric, problem->count, u, &err));
    return 1;
}

/* With the load 5 and the ceiling 1, u = 5 - 4 cosh(t - a) until it touches at a = acosh(5 / 4). */
START_TEST(descent_solves_an_obstacle_problem)
{
    string loaded = {one_component((gw_h1_component){0.3, 5, -INFINITY, 1}), 5, 0};
    const gw_optimiser plain = {sizeof plain, projected_gradient_step, NULL};
    gw_minimise_options options;
    gw_minimise_options_init(&options, sizeof options);
    options.method = _i == 1 ? "projected-gradient" : "l-bfgs";
    options.optimiser = _i == 2 ? &plain : NULL;
    options.max_iterations = 2000;
    options.tolerance = 1e-12;
    options.first_displacement = _i == 3 ? INFINITY : 0.1;
    double u[NODES] = {0};
    gw_iterate last;
    gw_error err;
    ASSERT_OK(gw_minimise(string_energy, &loaded, loaded.h1, &options, NODES, u, &last, sizeof last,
                          &err));
    ck_assert(last.converged);
    for (int n = 0; n <= STEPS; n++) {
        const double t = 1 - fabs(horizon * n / STEPS - 1);
        ASSERT_NEAR(u[n], 5 - 4 * cosh(fmin(t - acosh(1.25), 0)), 3e-3);
    }
}
END_TEST

START_TEST(curvature_matches_a_dense_eigenvalue)
{
    const gw_h1_component component = {1, 0, -INFINITY, INFINITY};
    string unstable = {one_component(component), 0, _i ? 9 : 2};
    double hessian[INNER * INNER];
    double metric[INNER * INNER];
    double expected[INNER];
    for (int k = 0; k < INNER * INNER; k++) {
        metric[k] = entry(component, k / INNER, k % INNER);
        hessian[k] = metric[k] - (k / INNER == k % INNER) * unstable.well * unstable.h1->dt;
    }
    ck_assert_int_eq(LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'N', 'U', INNER, hessian, INNER, metric,
                                   INNER, expected),
                     0);
    const double u[NODES] = {0};
    double direction[NODES];
    double curvature = 0;
    gw_error err;
    ASSERT_OK(gw_lowest_curvature((gw_objective){string_energy, &unstable}, unstable.h1, u,
                                  (gw_curvature_options){.scale = 1}, &curvature, direction, &err));
    ASSERT_NEAR(curvature, expected[0], 1e-6);
    ASSERT_NEAR(direction[STEPS / 4] / direction[STEPS / 2], M_SQRT1_2, 1e-3);
}
END_TEST

START_TEST(the_gradient_and_the_norm_are_those_of_the_dense_matrix)
{
    const gw_h1_component component = {0.7, 3, -1, 1};
    gw_h1 *h1 = one_component(component);
    gw_error err;
    double u[NODES];
    double product[NODES] = {0};
    double expected = 0;
    for (int n = 0; n < NODES; n++)
        u[n] = 2 * cos(n);
    for (int i = 1; i < STEPS; i++) {
        for (int j = 1; j < STEPS; j++)
            product[i] += entry(component, i, j) * u[j];
        expected += u[i] * product[i];
    }
    double norm_squared = 0;
    ASSERT_OK(gw_h1_norm_squared(h1, NODES, u, &norm_squared, NULL, &err));
    ASSERT_NEAR(norm_squared, expected, 1e-10);
    ASSERT_OK(gw_h1_gradient(h1, NODES, product, product, &err));
    for (int n = 0; n < NODES; n++)
        ASSERT_NEAR(product[n], n % STEPS ? u[n] : 0, 1e-12);
}
END_TEST

/* The projection p of v has (p - v)' B (w - p) >= 0 for every w within the bounds. */
START_TEST(the_projection_meets_its_variational_inequality)
{
    const gw_h1_component component = {1.3, _i ? 50 : 0, -0.2, 0.5};
    gw_h1 *h1 = one_component(component);
    gw_error err;
    double v[NODES] = {0};
    double p[NODES] = {0};
    for (int n = 1; n < STEPS; n++)
        p[n] = v[n] = sin(0.4 * n);
    ASSERT_OK(gw_h1_project(h1, NODES, p, &err));
    double from_clipping = 0;
    for (int i = 1; i < STEPS; i++) {
        double residual = 0;
        for (int j = 1; j < STEPS; j++)
            residual += entry(component, i, j) * (p[j] - v[j]);
        ck_assert(p[i] >= component.lower && p[i] <= component.upper);
        ck_assert(residual * (component.lower - p[i]) > -1e-10);
        ck_assert(residual * (component.upper - p[i]) > -1e-10);
        from_clipping = fmax(from_clipping, fabs(p[i] - fmin(fmax(v[i], -0.2), 0.5)));
    }
    ck_assert_double_gt(from_clipping, 0.05);
}
END_TEST

static double square_of_middle(const double *u, double *derivative, void *user)
{
    (void)user;
    derivative[0] = derivative[2] = 0;
    derivative[1] = 2 * u[1];
    return u[1] * u[1];
}

static double without_derivative(const double *u, double *derivative, void *user)
{
    (void)user;
    derivative[0] = 0;
    return u[1] * u[1];
}

static int stay(const gw_minimisation *problem, double *u, void *user)
{
    (void)problem, (void)user;
    u[0] = 0;
    return 1;
}

START_TEST(a_stalled_optimiser_or_a_missing_derivative_has_not_converged)
{
    gw_error err;
    gw_h1 *metric = NULL;
    ASSERT_OK(gw_h1_create(1, 2, 1, &metric, &err));
    gw_minimise_options options;
    gw_minimise_options_init(&options, sizeof options);
    options.optimiser = &(gw_optimiser){.size = sizeof(gw_optimiser), .improve = stay};
    options.tolerance = 1e-3;
    double u[] = {0, 1, 0};
    gw_iterate last;
    ASSERT_OK(
        gw_minimise(square_of_middle, NULL, metric, &options, 3, u, &last, sizeof last, &err));
    ck_assert(!last.converged && u[1] == 1);
    ASSERT_OK(gw_minimise(without_derivative, NULL, metric, NULL, 3, u, &last, sizeof last, &err));
    ck_assert(!last.converged && u[1] == 1);
    gw_h1_destroy(metric);
}
END_TEST

START_TEST(wrong_arguments_are_named)
{
    string loaded = {one_component((gw_h1_component){1, 0, -1, 1}), 1, 0};
    gw_h1 *h1 = loaded.h1;
    gw_error err;
    double u[NODES] = {0};
    ASSERT_REFUSED(gw_h1_set_bounds(h1, 1, -1, 1, &err), "no component 1");
    ASSERT_REFUSED(gw_h1_set_bounds(h1, 0, 0.5, 1, &err), "[0.5, 1]");
    ASSERT_REFUSED(gw_h1_set_weights(h1, 0, 0, 1, &err), "weight = 0");
    ASSERT_REFUSED(gw_h1_project(h1, STEPS, u, &err), "give 25");
    ASSERT_REFUSED(gw_h1_project(NULL, NODES, u, &err), "NULL");
    ASSERT_REFUSED(gw_minimise(NULL, NULL, h1, NULL, NODES, u, NULL, 0, &err), "objective");
    gw_minimise_options options;
    gw_minimise_options_init(&options, sizeof options);
    options.method = "newton";
    ASSERT_REFUSED(gw_minimise(string_energy, &loaded, h1, &options, NODES, u, NULL, 0, &err),
                   "newton");
    u[3] = NAN;
    ASSERT_REFUSED(gw_h1_gradient(h1, NODES, u, u, &err), "[3]");
    ASSERT_REFUSED(gw_h1_create(1, 1, 1, &h1, &err), "2 or more steps");
    ck_assert_ptr_null(h1);
    ck_assert_int_eq(gw_h1_create((size_t)1 << 50, 1000, 1, &h1, &err), GW_ERR_MEMORY);
}
END_TEST

/* The sum of stiffness * (u_n - centre * sin(n))^2 / 2 over the inner nodes. */
typedef struct bowl {
    double stiffness, centre;
} bowl;

static double bowl_energy(const double *u, double *derivative, void *user)
{
    const bowl *shape = user;
    double sum = 0;
    derivative[0] = derivative[STEPS] = 0;
    for (int n = 1; n < STEPS; n++) {
        const double offset = u[n] - shape->centre * sin(n);
        derivative[n] = shape->stiffness * offset;
        sum += shape->stiffness * offset * offset / 2;
    }
    return sum;
}

/* Whatever the coarse bowl's centre is, the step from 0 is the fine gradient over the coarse
 * stiffness. With less than half of the fine stiffness it overshoots, and is refused. */
START_TEST(a_coarse_correction_is_newtons_step_with_the_coarse_hessian)
{
    gw_h1 *h1 = one_component((gw_h1_component){0.1, 0, -INFINITY, INFINITY});
    bowl fine = {3, 1};
    bowl coarse = {_i ? 1 : 4, -7};
    gw_minimise_options options;
    gw_minimise_options_init(&options, sizeof options);
    options.tolerance = 1e-12;
    gw_error err;
    gw_lbfgs memory;
    double u[NODES] = {0};
    ASSERT_OK(gw_lbfgs_init(&memory, &h1->arena, h1, &err));
    ASSERT_OK(gw_coarse_correction((gw_objective){bowl_energy, &fine},
                                   (gw_objective){bowl_energy, &coarse}, h1, &options, &memory, u,
                                   &err));
    for (int n = 1; n < STEPS; n++)
        ASSERT_NEAR(u[n], _i ? 0 : 0.75 * sin(n), 1e-4);
    ck_assert_int_eq(memory.count == 0, _i);
}
END_TEST

START_TEST(a_converged_start_needs_no_coarse_objective)
{
    gw_h1 *h1 = one_component((gw_h1_component){0.1, 0, -INFINITY, INFINITY});
    gw_minimise_options options;
    gw_minimise_options_init(&options, sizeof options);
    gw_error err;
    gw_lbfgs memory;
    double u[NODES] = {0};
    ASSERT_OK(gw_lbfgs_init(&memory, &h1->arena, h1, &err));
    ASSERT_OK(gw_coarse_correction((gw_objective){bowl_energy, &(bowl){3, 1e-7}},
                                   (gw_objective){NULL, NULL}, h1, &options, &memory, u, &err));
    ASSERT_NEAR(u[1], 0, 0);
}
END_TEST

/* If the Hessian is 50 times the metric, one pair tells so, and the step from any point is
 * Newton's. Without the scaling it is far too long. */
START_TEST(a_scaled_metric_learns_the_stiffness_from_one_pair)
{
    gw_h1 *h1 = one_component((gw_h1_component){0.7, 3, -INFINITY, INFINITY});
    double point[2][NODES] = {{0}};
    double derivative[2][NODES];
    for (int k = 0; k < 2; k++) {
        for (int n = 1; n < STEPS; n++)
            point[k][n] = sin((k + 1) * n);
        gw_h1_apply(h1, point[k], derivative[k]);
        for (int n = 0; n <= STEPS; n++)
            derivative[k][n] *= 50;
    }
    gw_error err;
    gw_lbfgs memory;
    const gw_bound_state active_set[NODES] = {GW_FREE};
    double step[NODES] = {0};
    ASSERT_OK(gw_lbfgs_init(&memory, &h1->arena, h1, &err));
    gw_lbfgs_remember(&memory, point[0], derivative[0]);
    gw_lbfgs_step(&memory, active_set, derivative[1], step);
    ck_assert_double_gt(fabs(step[1]), 10);
    memory.scales_metric = true;
    gw_lbfgs_step(&memory, active_set, derivative[1], step);
    for (int n = 1; n < STEPS; n++)
        ASSERT_NEAR(step[n], -point[1][n], 1e-11);
}
END_TEST

/* Random matrices; from the fifth on, the two halves are equal and hardly coupled. */
START_TEST(the_lowest_ritz_pair_matches_lapack)
{
    enum { MOST = 40 };
    const int count = (const int[]){1, 2, 9, MOST}[_i % 4];
    gw_random random = gw_random_stream((uint64_t)_i, GW_RANDOM_EIGENVECTOR, 0);
    double diagonal[2][MOST];
    double off[2][MOST];
    for (int i = 0; i < count; i++) {
        const bool repeats = _i >= 4 && count > 1 && i >= count / 2;
        diagonal[0][i] = repeats ? diagonal[0][i - count / 2] : 9 * gw_random_uniform(&random) - 3;
        off[0][i] = repeats ? off[0][i - count / 2] : 2 * gw_random_uniform(&random) - 1;
        if (_i >= 4 && i + 1 == count / 2)
            off[0][i] = 1e-13;
        diagonal[1][i] = diagonal[0][i];
        off[1][i] = off[0][i];
    }
    double v[MOST];
    const double value = gw_lowest_ritz_value(count, diagonal[0], off[0], v);
    ck_assert_int_eq(LAPACKE_dsterf(count, diagonal[1], off[1]), 0);
    ASSERT_NEAR(value, diagonal[1][0], 1e-12);
    double norm = 0;
    for (int i = 0; i < count; i++) {
        const double beside =
            (i > 0 ? off[0][i - 1] * v[i - 1] : 0) + (i + 1 < count ? off[0][i] * v[i + 1] : 0);
        ASSERT_NEAR(diagonal[0][i] * v[i] + beside, value * v[i], 1e-12);
        norm += v[i] * v[i];
    }
    ASSERT_NEAR(norm, 1, 1e-14);
    diagonal[0][0] = NAN;
    ck_assert(isnan(gw_lowest_ritz_value(count, diagonal[0], off[0], v)));
}
END_TEST

START_TEST(a_full_matrix_is_solved_if_it_is_positive_definite)
{
    double matrix[] = {4, 2, 1, 2, 5, 3, 1, 3, 6};
    double b[] = {11, 21, 25, 3, -1, -5};
    const double expected[] = {1, 2, 3, 1, 0, -1};
    size_t indices[6];
    ck_assert(gw_solve_positive_definite(3, matrix, indices, 2, b));
    for (size_t k = 0; k < GW_COUNT(b); k++)
        ASSERT_NEAR(b[k], expected[k], 1e-14);
    ck_assert(!gw_solve_positive_definite(2, (double[]){1, 2, 2, 1}, indices, 1, b));
}
END_TEST

/* Five components are one full group and one more. */
START_TEST(a_solve_without_active_nodes_inverts_the_dense_matrix)
{
    enum { COMPONENTS = 5 };
    gw_error err;
    gw_h1 *h1 = NULL;
    ASSERT_OK(gw_h1_create(COMPONENTS, STEPS, horizon, &h1, &err));
    keep(h1, destroy_h1);
    double rhs[COMPONENTS * NODES];
    double solved[COMPONENTS * NODES];
    for (int k = 0; k < COMPONENTS * NODES; k++)
        rhs[k] = solved[k] = sin(k * k);
    for (int c = 0; c < COMPONENTS; c++)
        ASSERT_OK(gw_h1_set_weights(h1, (size_t)c, 0.5 + c, 7 * c, &err));
    gw_h1_solve_free(h1, rhs, solved);
    for (size_t c = 0; c < COMPONENTS; c++) {
        const double *u = solved + c * NODES;
        ck_assert(u[0] == 0 && u[STEPS] == 0);
        for (int i = 1; i < STEPS; i++) {
            double product = 0;
            for (int j = 1; j < STEPS; j++)
                product += entry(h1->component[c], i, j) * u[j];
            ASSERT_NEAR(product, rhs[c * NODES + (size_t)i], 1e-12);
        }
    }
}
END_TEST

/* With the well 3, (1 - 3) u - u'' = 1 has the solution u = (cos(k (t - 1)) / cos(k) - 1) / 2,
 * where k^2 = 2. The metric alone would step to a peak of 0.35, not to its 2.7. */
START_TEST(secants_from_other_steps_give_newtons_step)
{
    enum { MOST_STEPS = 200 };
    const int steps[2] = {_i ? MOST_STEPS : 60, _i ? 70 : MOST_STEPS};
    gw_error err;
    gw_arena arena = {0};
    gw_lbfgs memory[2];
    string problem[2] = {{NULL, 1, 3}, {NULL, 1, 3}};
    for (int k = 0; k < 2; k++) {
        ASSERT_OK(gw_h1_create(1, steps[k], horizon, &problem[k].h1, &err));
        keep(problem[k].h1, destroy_h1);
        ASSERT_OK(gw_lbfgs_init(&memory[k], &arena, problem[k].h1, &err));
    }
    double u[MOST_STEPS + 1] = {0};
    gw_iterate last;
    ASSERT_OK(gw_minimise_with_memory((gw_objective){string_energy, &problem[0]}, problem[0].h1,
                                      NULL, &memory[0], u, &last, &err));
    gw_secants secants = {0};
    ASSERT_OK(gw_secants_save(&secants, &memory[0], &err));
    gw_secants_restore(&secants, &memory[1]);
    gw_secants_free(&secants);
    const gw_bound_state active_set[MOST_STEPS + 1] = {GW_FREE};
    double derivative[MOST_STEPS + 1];
    memset(u, 0, sizeof u);
    (void)string_energy(u, derivative, &problem[1]);
    gw_lbfgs_step(&memory[1], active_set, derivative, u);
    gw_arena_free(&arena);
    for (int n = 0; n <= steps[1]; n++)
        ASSERT_NEAR(u[n], (cos(M_SQRT2 * (horizon * n / steps[1] - 1)) / cos(M_SQRT2) - 1) / 2,
                    0.1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_lowest_ritz_pair_matches_lapack, 0, 8);
    tcase_add_test(tests, a_full_matrix_is_solved_if_it_is_positive_definite);
    tcase_add_test(tests, the_gradient_and_the_norm_are_those_of_the_dense_matrix);
    tcase_add_loop_test(tests, the_projection_meets_its_variational_inequality, 0, 2);
    tcase_add_test(tests, a_stalled_optimiser_or_a_missing_derivative_has_not_converged);
    tcase_add_test(tests, wrong_arguments_are_named);
    tcase_add_test(tests, energy_of_a_triangle);
    tcase_add_test(tests, a_solve_without_active_nodes_inverts_the_dense_matrix);
    tcase_add_loop_test(tests, secants_from_other_steps_give_newtons_step, 0, 2);
    tcase_add_loop_test(tests, a_coarse_correction_is_newtons_step_with_the_coarse_hessian, 0, 2);
    tcase_add_test(tests, a_converged_start_needs_no_coarse_objective);
    tcase_add_test(tests, a_scaled_metric_learns_the_stiffness_from_one_pair);
    tcase_add_loop_test(tests, step_is_the_true_projection, 0, 12);
    tcase_add_loop_test(tests, descent_solves_an_obstacle_problem, 0, 4);
    tcase_add_loop_test(tests, curvature_matches_a_dense_eigenvalue, 0, 2);
}
