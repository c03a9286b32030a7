/* The inside of the game: its gradient, the conditions that its solutions meet, and saddles. */
#include "support.h"

#include "games/equilibria/instance.h"
#include "games/fp_nash/guesses.h"
#include "games/fp_nash/resolution.h"
#include "games/fp_nash/solve.h"
#include "studies/models.h"

#include <lapacke.h>

#define CROSSING \
    "horizon: 5\nwalkers:\n  - {start: [1, 1], goal: [6, 4]}\n  - {start: [6, 1], goal: [1, 4]}\n"

static struct {
    gw_arena arena;
    gw_scene scene;
    gw_report report;
    gw_monitor monitor;
    gw_job job;
    gw_game_instance *game;
    gw_solution *base;
    gw_nash_solution *solution;
    gw_nash_cost cost;
} posed;

static void free_posed(void *unused)
{
    (void)unused;
    gw_nash_cost_close(&posed.cost);
    gw_solution_destroy(posed.base);
    gw_game_instance_destroy(posed.game);
    gw_scene_free(&posed.scene);
    gw_report_free(&posed.report);
    gw_arena_free(&posed.arena);
}

static void pose(const char *text, double swerve)
{
    gw_error err;
    const gw_node *root = NULL;
    keep(&posed, free_posed);
    gw_report_init(&posed.report);
    ASSERT_OK(gw_document_parse(&posed.arena, text, "test", &root, &err));
    ASSERT_OK(gw_scene_read(root, gw_models, &posed.scene, &posed.report, &err));
    posed.job = (gw_job){.scene = &posed.scene,
                         .params = posed.scene.params,
                         .report = &posed.report,
                         .monitor = &posed.monitor,
                         .threads = 1};
    ASSERT_OK(gw_game_instance_create(&posed.job, &posed.game, &err));
    ASSERT_OK(gw_solution_create(posed.game, &posed.base, &err));
    posed.solution = gw_nash_solution_of(posed.base);
    ASSERT_OK(gw_nash_guess_nothing(posed.solution, &err));
    gw_nash_add_swerves(posed.solution, swerve);
    gw_resolution first;
    ASSERT_OK(gw_nash_first_resolution(posed.solution, &first, &err));
    posed.solution->controls.resolution = first;
}

static void open_cost(void)
{
    gw_error err;
    ASSERT_OK(gw_nash_cost_open(gw_nash_game_of(posed.game), posed.solution->controls.resolution,
                                NULL, &posed.cost, &err));
}

static void solve(void)
{
    gw_error err;
    ASSERT_OK(gw_nash_solve(posed.base, &err));
    ASSERT_OK(gw_nash_refine(posed.base, &err));
    ck_assert(posed.base->converged);
    open_cost();
}

/* Of fourth order, so that the nudge can be large enough to drown the rounding. */
static double difference_quotient(size_t k)
{
    const double nudge = 5e-4;
    const double weight[] = {1.0 / 12, -8.0 / 12, 0, 8.0 / 12, -1.0 / 12};
    double *control = posed.solution->controls.value;
    const double kept = control[k];
    double sum = 0;
    for (int i = 0; i < 5; i++) {
        control[k] = kept + (i - 2) * nudge;
        sum += weight[i] * gw_nash_cost_evaluate(control, NULL, &posed.cost);
    }
    control[k] = kept;
    return sum / nudge;
}

static bool is_inner(size_t k)
{
    return (k + 1) % posed.cost.metric->nodes > 1;
}

#define THIRD "  - {start: [3, 0], goal: [4, 4], nu: 2, alpha: 30, sigma: 0.4, terminal: mean}\n"

#define PILLAR "domain: {box: [0, -1, 7, 5], obstacles: [[[3, 2], [4.2, 2.3], [3.4, 3]]]}\n"

static const char *const differentiated[] = {
    CROSSING THIRD "domain: {box: [0, -1, 7, 5]}\nfp-nash: {steps: 14}\n",
    CROSSING THIRD PILLAR
    "fp-nash: {steps: 7, cells: 18, sigma: 0.6, collision_radius: 0.5, memory: 0}\n",
    CROSSING THIRD PILLAR "fp-nash: {steps: 9, cells: 30, sigma: 0.6, tolerance: 1e-7}\n",
    /* The worst moment: in closed form, on modes, on cells, and in two dimensions by both solvers.
     */
    CROSSING THIRD "fp-nash: {overlap: worst, steps: 14}\n",
    CROSSING THIRD "domain: {box: [0, -1, 7, 5]}\nfp-nash: {overlap: worst, steps: 14}\n",
    CROSSING THIRD "domain: {box: [0, -1, 7, 5]}\n"
                   "fp-nash: {overlap: worst, steps: 14, cells: 60, scheme: fourth-order}\n",
    CROSSING THIRD PILLAR
    "fp-nash: {overlap: worst, steps: 9, cells: 30, sigma: 0.6, tolerance: 1e-7}\n",
    CROSSING THIRD PILLAR
    "fp-nash: {overlap: worst, steps: 7, cells: 18, sigma: 0.6, collision_radius: 0.5}\n",
};

START_TEST(gradient_of_the_potential_matches_finite_differences)
{
    pose(differentiated[_i], 1);
    open_cost();
    double *gradient = keep(calloc(posed.cost.metric->size, sizeof(double)), free);
    (void)gw_nash_cost_evaluate(posed.solution->controls.value, gradient, &posed.cost);
    for (size_t k = 0; k < posed.cost.metric->size; k++)
        ASSERT_NEAR(gradient[k], is_inner(k) ? difference_quotient(k) : 0, 1e-8);
}
END_TEST

START_TEST(kkt_conditions_hold_with_an_active_bound)
{
    pose(_i ? CROSSING "fp-nash: {bound: [-0.3, 0.45], tolerance: 1e-7, steps: 40, optimiser: "
                       "projected-gradient}"
            : CROSSING "fp-nash: {bound: [-0.3, 0.45], tolerance: 1e-7, steps: 40}",
         GW_SMALL_SWERVE);
    solve();
    int active[2] = {0, 0};
    for (size_t k = 0; k < posed.cost.metric->size; k++) {
        const double u = posed.solution->controls.value[k];
        const double slope = is_inner(k) ? difference_quotient(k) : 0;
        ck_assert(u >= -0.3 && u <= 0.45);
        ck_assert_msg(slope < 1e-4 || u < -0.3 + 1e-9, "node %zu: u = %g, slope %g", k, u, slope);
        ck_assert_msg(slope > -1e-4 || u > 0.45 - 1e-9, "node %zu: u = %g, slope %g", k, u, slope);
        active[slope > 0] += fabs(slope) > 1e-2;
    }
    ck_assert(active[0] > 3 && active[1] > 3);
}
END_TEST

/* From no control at all, descent keeps the symmetry and the players run through each other. The
 * two potentials are an independent solver's. */
START_TEST(descent_escapes_the_saddle_of_an_exact_collision)
{
    gw_error err;
    pose(CROSSING, 0);
    ASSERT_OK(gw_nash_solve(posed.base, &err));
    ASSERT_NEAR(posed.base->potential, 208.39, 0.1);
    ASSERT_OK(gw_nash_refine(posed.base, &err));
    ck_assert(posed.base->converged);
    ASSERT_NEAR(posed.base->potential, 184.99, 0.1);
    ck_assert_double_gt(posed.base->curvature, 0.1);
}
END_TEST

START_TEST(min_curvature_is_the_lowest_eigenvalue_of_the_dense_hessian)
{
    enum { INNER = 19, SIZE = 4 * INNER };
    pose(CROSSING "domain: {box: [-1, -1, 8, 8]}\nfp-nash: {steps: 20}", GW_SMALL_SWERVE);
    solve();
    static double hessian[SIZE][SIZE];
    static double metric[SIZE][SIZE];
    double gradient[2][4 * (INNER + 2)];
    const double dt = 0.25;
    for (int i = 0; i < SIZE; i++) {
        double *u = &posed.solution->controls.value[i + 1 + 2 * (i / INNER)];
        for (int side = 0; side < 2; side++) {
            *u += side ? -1e-5 : 1e-5;
            (void)gw_nash_cost_evaluate(posed.solution->controls.value, gradient[side],
                                        &posed.cost);
            *u -= side ? -1e-5 : 1e-5;
        }
        for (int j = 0; j < SIZE; j++) {
            const int k = j + 1 + 2 * (j / INNER);
            hessian[i][j] = (gradient[0][k] - gradient[1][k]) / 2e-5;
            if (i / INNER == j / INNER && abs(i - j) <= 1)
                metric[i][j] = i == j ? 2 * dt / 3 + 2 / dt : dt / 6 - 1 / dt;
        }
    }
    double value[SIZE];
    ck_assert_int_eq(LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'N', 'U', SIZE, hessian[0], SIZE, metric[0],
                                   SIZE, value),
                     0);
    ASSERT_NEAR(posed.base->curvature, value[0], 2e-3);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, gradient_of_the_potential_matches_finite_differences, differentiated);
    tcase_add_loop_test(tests, kkt_conditions_hold_with_an_active_bound, 0, 2);
    tcase_add_test(tests, descent_escapes_the_saddle_of_an_exact_collision);
    tcase_add_test(tests, min_curvature_is_the_lowest_eigenvalue_of_the_dense_hessian);
}
