/* Optimal control of a density by a loop of our own (docs/fp-solver.md). A drift u(x, t) within
 * bounds should split a Gaussian in two. It minimises J = |f(T) - target|^2 / 2 + nu |u|^2 / 2,
 * where the first norm is that of L2 in space, and the second that of H1 in time. */
#include <giveway/fp_solver.h>
#include <giveway/optimise.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* u[KNOTS][STEPS + 1] is linear between its knots in space, and between its nodes in time. */
enum { CELLS = 120, KNOTS = 13, STEPS = 50, SIZE = KNOTS * (STEPS + 1) };
static const double horizon = 2, nu = 1e-4, bound = 1;
static const gw_grid grid = {1, {CELLS}, {-3}, {6.0 / CELLS}};
static gw_error err;

static void check(gw_status status)
{
    if (status != GW_OK) {
        (void)fprintf(stderr, "%s\n", err.message);
        exit(1); // NOLINT(concurrency-mt-unsafe): the program has one thread
    }
}

/* Returns J(u), and writes its derivative by each element of u. */
static double cost(gw_fp *fp, gw_h1 *h1, const double *u, double *derivative)
{
    double drift[KNOTS], gap[CELLS], norm = 0;
    check(gw_fp_rewind(fp, 0, &err));
    for (int n = 0; n < STEPS; n++) {
        for (int k = 0; k < KNOTS; k++)
            drift[k] = (u[k * (STEPS + 1) + n] + u[k * (STEPS + 1) + n + 1]) / 2;
        const gw_view knots = {.data = drift, .rank = 1, .shape = {KNOTS}};
        check(gw_fp_set_drift(fp, 0, GW_COEFFICIENT(.array = knots, .on_faces = {true}), &err));
        check(gw_fp_step(fp, &err));
    }
    check(gw_h1_norm_squared(h1, SIZE, u, &norm, derivative, &err));
    for (int k = 0; k < SIZE; k++)
        derivative[k] *= nu;
    double sum = nu * norm / 2;
    gw_view f, gradient;
    check(gw_fp_density(fp, &f, &err));
    for (int i = 0; i < CELLS; i++) {
        const double distance = fabs(grid.low[0] + (i + 0.5) * grid.spacing[0]) - 1.2;
        gap[i] = f.data[i] - exp(-distance * distance / 0.18) / sqrt(0.72 * M_PI);
        sum += grid.spacing[0] * gap[i] * gap[i] / 2;
    }
    check(gw_fp_set_adjoint(fp, GW_COEFFICIENT(.array = {gap, 1, {CELLS}, {0}}), &err));
    for (int n = STEPS - 1; n >= 0; n--) {
        check(gw_fp_adjoint_step(fp, &err));
        check(gw_fp_drift_gradient(fp, 0, &gradient, &err));
        for (int k = 0; k < KNOTS; k++) {
            derivative[k * (STEPS + 1) + n] += gradient.data[k] / 2;
            derivative[k * (STEPS + 1) + n + 1] += gradient.data[k] / 2;
        }
    }
    return sum;
}

/* Writes u - length * gradient, and returns the change of J that the derivative predicts. */
static double move(gw_h1 *h1, const double *u, const double *derivative, double length, double *to)
{
    double predicted = 0;
    check(gw_h1_gradient(h1, SIZE, derivative, to, &err));
    for (int k = 0; k < SIZE; k++)
        to[k] = u[k] - length * to[k];
    check(gw_h1_project(h1, SIZE, to, &err));
    for (int k = 0; k < SIZE; k++)
        predicted += derivative[k] * (to[k] - u[k]);
    return predicted;
}

int main(void)
{
    gw_fp_options options;
    gw_fp_options_init(&options, sizeof options);
    options.time_step = horizon / STEPS;
    options.adjoint_steps = STEPS;
    gw_fp *fp = NULL;
    gw_h1 *h1 = NULL;
    check(gw_fp_create(&grid, &options, &fp, &err));
    check(gw_fp_set_diffusion(fp, 0, GW_CONSTANT(0.05), &err));
    check(gw_fp_set_density(fp, GW_FORMULA("exp(-x^2 / 0.5) / sqrt(0.5*pi)"), &err));
    check(gw_h1_create(KNOTS, STEPS, horizon, &h1, &err));
    for (size_t k = 0; k < KNOTS; k++)
        check(gw_h1_set_bounds(h1, k, -bound, bound, &err));

    static double u[SIZE], derivative[SIZE], trial[SIZE], unused[SIZE];
    double value = cost(fp, h1, u, derivative), remainder = 0;
    for (int k = 0; k < 5; k++) { /* If the derivative is exact, the remainder has order 2. */
        const double before = remainder, predicted = move(h1, u, derivative, ldexp(0.1, -k), trial);
        remainder = fabs(cost(fp, h1, trial, unused) - value - predicted);
        printf("Taylor remainder %.3e", remainder);
        if (k > 0)
            printf(", order %.3f", log2(before / remainder));
        printf("\n");
    }
    double length = 1;
    for (int iteration = 0; iteration <= 60; iteration++) { /* projected gradient, Armijo's rule */
        if (iteration % 10 == 0)
            printf("iteration %2d: cost %.5f\n", iteration, value);
        const double predicted = move(h1, u, derivative, length, trial);
        const bool accepted = cost(fp, h1, trial, unused) <= value + 0.1 * predicted;
        length *= accepted ? 1.5 : 0.3;
        if (!accepted)
            continue;
        for (int k = 0; k < SIZE; k++)
            u[k] = trial[k];
        value = cost(fp, h1, u, derivative);
    }
    gw_h1_destroy(h1);
    gw_fp_destroy(fp);
    return 0;
}
