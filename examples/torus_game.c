/* The mean-field game torus-game, built from gw_hjb and gw_fp (docs/mean-field-games.md).
 *
 *     torus_game [CELLS STEPS]
 *
 * Each agent pays |a|^2 / 2 + f + sin(2 pi x) + cos(2 pi y) per second, where f is the density of
 * all. The program iterates the response to f, with damping, and prints three means over the torus.
 */
#include <giveway/fp_solver.h>
#include <giveway/hjb_solver.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CELLS = 96, MAX_STEPS = 256, MAX_SIZE = MAX_CELLS * MAX_CELLS, MAX_ROUNDS = 200 };
static const double horizon = 1, diffusion = 0.1;
static const double damping = 0.4;    /* the fraction of the response that a round takes over */
static const double tolerance = 1e-4; /* for the L1 distance between f and the response */
static double density[MAX_STEPS + 1][MAX_SIZE], control[MAX_STEPS + 1][2][MAX_SIZE];
static double sine[MAX_SIZE], potential[MAX_SIZE], values[MAX_SIZE];
static gw_error err;

static void check(gw_status status)
{
    if (status != GW_OK) {
        (void)fprintf(stderr, "%s\n", err.message);
        exit(1); // NOLINT(concurrency-mt-unsafe): the program has one thread
    }
}

/* Finds the best control against `density`. `array` is the view of `values`. */
static void solve_backwards(gw_hjb *hjb, gw_view array, size_t size, int steps)
{
    check(gw_hjb_restart(hjb, &err));
    for (int n = steps; n >= 0; n--) {
        for (int axis = 0; axis < 2; axis++) {
            gw_view best;
            check(gw_hjb_control(hjb, axis, &best, &err));
            memcpy(control[n][axis], best.data, size * sizeof(double));
        }
        if (n == 0)
            break;
        for (size_t k = 0; k < size; k++) /* at the middle of the step */
            values[k] = potential[k] + (density[n - 1][k] + density[n][k]) / 2;
        check(gw_hjb_set_running_cost(hjb, GW_COEFFICIENT(.array = array), &err));
        check(gw_hjb_step(hjb, horizon / steps, &err));
    }
}

/* Moves `density` towards the response to it, and returns their largest distance. */
static double solve_forwards(gw_fp *fp, gw_view array, size_t size, int steps)
{
    double largest = 0;
    check(gw_fp_rewind(fp, 0, &err));
    for (int n = 1; n <= steps; n++) {
        for (int axis = 0; axis < 2; axis++) {
            for (size_t k = 0; k < size; k++) /* at the middle of the step */
                values[k] = (control[n - 1][axis][k] + control[n][axis][k]) / 2;
            check(gw_fp_set_drift(fp, axis, GW_COEFFICIENT(.array = array), &err));
        }
        gw_view response;
        check(gw_fp_step(fp, &err));
        check(gw_fp_density(fp, &response, &err));
        double distance = 0;
        for (size_t k = 0; k < size; k++) {
            distance += fabs(response.data[k] - density[n][k]) / (double)size;
            density[n][k] += damping * (response.data[k] - density[n][k]);
        }
        largest = fmax(largest, distance);
    }
    return largest;
}

/* The first guess is that the agents stay where they start. */
static void sample_game(size_t cells, int steps)
{
    const double turn = 2 * acos(-1);
    double mass = 0;
    for (size_t j = 0, k = 0; j < cells; j++) {
        for (size_t i = 0; i < cells; i++, k++) {
            const double y = turn * ((double)j + 0.5) / (double)cells;
            sine[k] = sin(turn * ((double)i + 0.5) / (double)cells);
            potential[k] = sine[k] + cos(y);
            values[k] = exp(2 * sine[k] + sin(y));
            mass += values[k] / (double)(cells * cells);
        }
    }
    for (int n = 0; n <= steps; n++)
        for (size_t k = 0; k < cells * cells; k++)
            density[n][k] = values[k] / mass;
}

static void create_solvers(size_t cells, int steps, gw_hjb **hjb, gw_fp **fp)
{
    const gw_grid grid = {2, {cells, cells}, {0, 0}, {1.0 / (double)cells, 1.0 / (double)cells}};
    gw_hjb_options hjb_options;
    gw_hjb_options_init(&hjb_options, sizeof hjb_options);
    hjb_options.horizon = horizon;
    hjb_options.control_cost = 0.5;
    hjb_options.stepping = "auto";
    gw_fp_options fp_options;
    gw_fp_options_init(&fp_options, sizeof fp_options);
    fp_options.time_step = horizon / steps;
    hjb_options.threads = fp_options.threads = 1;
    for (int side = 0; side < 4; side++) {
        hjb_options.side[side / 2][side % 2] = GW_HJB_PERIODIC;
        fp_options.side[side / 2][side % 2] = GW_SIDE_PERIODIC;
    }
    check(gw_hjb_create(&grid, &hjb_options, hjb, &err));
    check(gw_fp_create(&grid, &fp_options, fp, &err));
    for (int axis = 0; axis < 2; axis++) {
        check(gw_hjb_set_diffusion(*hjb, axis, GW_CONSTANT(diffusion), &err));
        check(gw_fp_set_diffusion(*fp, axis, GW_CONSTANT(diffusion), &err));
    }
    const gw_view initial = {.data = density[0], .rank = 2, .shape = {cells, cells}};
    check(gw_fp_set_density(*fp, GW_COEFFICIENT(.array = initial), &err));
}

int main(int argc, char **argv)
{
    const long given[] = {argc > 1 ? strtol(argv[1], NULL, 10) : 24,
                          argc > 2 ? strtol(argv[2], NULL, 10) : 48};
    if (given[0] < 4 || given[0] > MAX_CELLS || given[1] < 1 || given[1] > MAX_STEPS) {
        (void)fprintf(stderr, "give 4 to %d cells, and 1 to %d steps\n", MAX_CELLS, MAX_STEPS);
        return 2;
    }
    const size_t cells = (size_t)given[0], size = cells * cells;
    const int steps = (int)given[1];
    const gw_view array = {.data = values, .rank = 2, .shape = {cells, cells}};
    gw_hjb *hjb = NULL;
    gw_fp *fp = NULL;
    sample_game(cells, steps);
    create_solvers(cells, steps, &hjb, &fp);
    int rounds = 0;
    double distance = INFINITY;
    for (; distance > tolerance && rounds < MAX_ROUNDS; rounds++) {
        solve_backwards(hjb, array, size, steps);
        distance = solve_forwards(fp, array, size, steps);
    }
    gw_view u;
    check(gw_hjb_value(hjb, &u, &err));
    const double *f = density[steps];
    double mean[3] = {0, 0, 0};
    for (size_t k = 0; k < size; k++) {
        mean[0] += u.data[k] / (double)size;
        mean[1] += f[k] * f[k] / (double)size;
        mean[2] += f[k] * sine[k] / (double)size;
    }
    printf("%d rounds; the means of u(0), f(T)^2 and f(T) sin(2 pi x): %.6f %.6f %.6f\n", rounds,
           mean[0], mean[1], mean[2]);
    gw_hjb_destroy(hjb);
    gw_fp_destroy(fp);
    return distance > tolerance;
}
