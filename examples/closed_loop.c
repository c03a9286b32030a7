/* The game of the model closed-loop, built from one gw_hjb per player (docs/closed-loop.md).
 *
 *     closed_loop [CELLS STEPS RHO_1 RHO_2]
 *
 * Two walkers meet head-on, as in closed-loop-pair. With nu = 1, player p's excess value obeys
 *
 *     -dE/dt = min over a of (|a|^2 / 2 + (b + a) . grad E) + sigma^2 Laplace E + rho k,
 *
 * in their relative position zeta. The drift b is -kappa zeta plus the other player's control. So
 * the solvers take their steps side by side, and exchange their controls before each. */
#include <giveway/hjb_solver.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_CELLS = 129 };
static const double horizon = 6, distance = 8, sigma = 0.2, width = 0.3, alpha = 100;
static const double reach = 2.5;   /* m; hardly any pair gets beyond it */
static const double parting = 4.2; /* s; the kernel has left the grid by then, so E = 0 */
static double before[2][2][MAX_CELLS * MAX_CELLS]; /* the controls a step ago: [player][axis] */
static double values[MAX_CELLS * MAX_CELLS];
static gw_error err;

static void check(gw_status status)
{
    if (status != GW_OK) {
        (void)fprintf(stderr, "%s\n", err.message);
        exit(1); // NOLINT(concurrency-mt-unsafe): the program has one thread
    }
}

static double centre(const gw_grid *grid, size_t i)
{
    return grid->low[0] + ((double)i + 0.5) * grid->spacing[0];
}

static double gaussian(double x)
{
    return exp(-x * x / (2 * width * width)) / (sqrt(2 * acos(-1)) * width);
}

/* Gives player p its coefficients for the step whose middle is the time t. The other's control is
 * extrapolated to that time, which keeps the order 2. */
static void set_coefficients(gw_hjb *hjb[2], const gw_grid *grid, int p, double rho, double t)
{
    const size_t cells = grid->cells[0];
    const gw_view array = {.data = values, .rank = 2, .shape = {cells, cells}};
    const double kappa = 1 / (horizon - t + 1 / (2 * alpha));
    for (int axis = 0; axis < 2; axis++) {
        gw_view control;
        check(gw_hjb_control(hjb[1 - p], axis, &control, &err));
        for (size_t j = 0, k = 0; j < cells; j++) {
            for (size_t i = 0; i < cells; i++, k++) {
                values[k] = 1.5 * control.data[k] - 0.5 * before[1 - p][axis][k] -
                            kappa * centre(grid, axis ? j : i);
                before[1 - p][axis][k] = control.data[k];
            }
        }
        check(gw_hjb_set_drift(hjb[p], axis, GW_COEFFICIENT(.array = array), &err));
    }
    double along[MAX_CELLS];
    for (size_t i = 0; i < cells; i++)
        along[i] = gaussian(centre(grid, i) + distance * (2 * t / horizon - 1));
    for (size_t j = 0; j < cells; j++) {
        const double across = rho * gaussian(centre(grid, j));
        for (size_t i = 0; i < cells; i++)
            values[j * cells + i] = across * along[i];
    }
    check(gw_hjb_set_running_cost(hjb[p], GW_COEFFICIENT(.array = array), &err));
}

int main(int argc, char **argv)
{
    double given[] = {65, 200, 3, 1};
    for (int k = 1; k < argc && k <= 4; k++)
        given[k - 1] = strtod(argv[k], NULL);
    if (!(given[0] <= MAX_CELLS && fmod(given[0], 2) == 1 && given[1] >= 1 && given[1] <= 1e6)) {
        (void)fprintf(stderr, "give an odd number of cells up to %d, and some steps\n", MAX_CELLS);
        return 2;
    }
    const size_t cells = (size_t)given[0];
    const int steps = (int)given[1];
    const double *rho = given + 2;
    const double h = 2 * reach / (double)(cells - 1), dt = parting / steps;
    const gw_grid grid = {2, {cells, cells}, {-reach - h / 2, -reach - h / 2}, {h, h}};
    gw_hjb_options options;
    gw_hjb_options_init(&options, sizeof options);
    options.horizon = parting;
    options.control_cost = 0.5;
    options.threads = 1;
    gw_hjb *hjb[2] = {NULL, NULL};
    for (int p = 0; p < 2; p++) {
        check(gw_hjb_create(&grid, &options, &hjb[p], &err));
        for (int axis = 0; axis < 2; axis++)
            check(gw_hjb_set_diffusion(hjb[p], axis, GW_CONSTANT(sigma * sigma), &err));
    }
    for (int n = steps; n > 0; n--) {
        for (int p = 0; p < 2; p++)
            set_coefficients(hjb, &grid, p, rho[p], (n - 0.5) * dt);
        for (int p = 0; p < 2; p++)
            check(gw_hjb_step(hjb[p], dt, &err));
    }
    for (int p = 0; p < 2; p++) {
        gw_view value;
        check(gw_hjb_value(hjb[p], &value, &err));
        printf("excess value of player %d: %.6f\n", p + 1, value.data[cells * cells / 2]);
        gw_hjb_destroy(hjb[p]);
    }
    return 0;
}
