/* Minimises the potential on one grid. On a plane a coarser grid does most of that work. */
#include "games/fp_nash/descent.h"

#include "games/density/routes.h"
#include "solvers/optimise/coarse_correction.h"

#include <math.h>
#include <string.h>

/* These were chosen by trial. L-BFGS pauses after this many iterations more than it had before. */
enum { ITERATIONS_BEFORE_PAUSE = 150 };

/* A coarse descent whose line searches take more gradients than this is following its grid's
 * errors.
 */
enum { GRADIENTS_PER_ITERATION = 2, SPARE_GRADIENTS = 12 };

/* In spreads: how far the first step may move a mean, so that it stays in the basin of its start.
 */
static const double first_displacement = 0.5;

/* A coarse grid corrects a descent if it has at most this fraction of the cells along a side. It
 * gets so many iterations, and this fraction of the memory for states. Chosen by trial. */
static const double max_coarse_cells = 0.7;
enum { CORRECTION_ITERATIONS = 30 };
static const double coarse_memory = 0.25;

/* Iterations on the cells of the coarse solve are cheap, and spare fine ones. So there a correction
 * goes on to this fraction of the precision. Chosen by trial. */
static const double cheap_grid_precision = 0.1;

/* Where players follow routes, a coarse solve first finds its way on this fraction of its cells, if
 * that leaves the fewest below. It does so to the given precision. All were chosen by trial. */
static const double first_grid_fraction = 2.0 / 3;
static const double first_grid_precision = 2e-3;
enum { MIN_FIRST_GRID_CELLS = 32, FIRST_GRID_ITERATIONS = 100 };

/* The metric takes the terminal cost as alpha (integral of u)^2. But a route steers back to the
 * goal, so only the last tenth or so of the control moves the end. This is the square of that
 * fraction. */
static const double routed_terminal_weight = 0.01;

typedef struct observer {
    gw_nash_solution *solution;
    const gw_nash_cost *cost;
    bool watches_line_searches;
    bool line_searches_fail;
    gw_status status;
} observer;

static bool observe(const gw_iterate *iterate, void *user)
{
    observer *watch = user;
    gw_nash_solution *solution = watch->solution;
    const gw_resolution resolution = solution->controls.resolution;
    const double row[] = {(double)solution->base.history.rows, iterate->value,
                          sqrt(2 * fmax(0, iterate->predicted_decrease)),
                          (double)resolution.cells[0], resolution.steps};
    if (!solution->rivals)
        watch->status = gw_table_append(&solution->base.history, row, NULL);
    watch->line_searches_fail =
        watch->watches_line_searches &&
        watch->cost->gradients > GRADIENTS_PER_ITERATION * iterate->iteration + SPARE_GRADIENTS;
    /* Such a response gains nothing. The means of the general plane type would cost too much. */
    solution->has_returned = solution->coarse && solution->equilibrium &&
                             watch->cost->game->ensemble != &gw_ensemble_plane &&
                             gw_nash_is_in_basin(watch->cost, solution->equilibrium);
    return watch->status == GW_OK && !watch->line_searches_fail && !solution->has_returned &&
           !gw_game_stopped(solution->base.game);
}

static bool is_running(const gw_iterate *iterate, void *game)
{
    (void)iterate;
    return !gw_game_stopped(game);
}

static bool uses_lbfgs(const gw_nash_game *game)
{
    return game->params->optimiser == GW_LBFGS &&
           !gw_user_parts(game->base.instance.job)->optimiser;
}

/* The cells of the grid that corrects a descent, or 0 for none. They are half of the descent's, but
 * at least those of the coarse solve, which are known to resolve the densities. */
static size_t coarse_cells(const gw_nash_solution *solution, gw_resolution resolution)
{
    const gw_nash_game *game = gw_nash_game_of(solution->base.game);
    const size_t fewest = solution->coarse_resolution.cells[0];
    if (!game->base.planar || !uses_lbfgs(game) || fewest == 0 ||
        (double)fewest > max_coarse_cells * (double)resolution.cells[0])
        return 0;
    const size_t half = (resolution.cells[0] + 1) / 2;
    return half > fewest ? half : fewest;
}

/* Takes most of the way on a coarser grid, and gives L-BFGS its first memory. */
static gw_status correct_on_coarse_grid(gw_nash_cost *cost, gw_nash_solution *solution,
                                        gw_minimise_options options, gw_lbfgs *memory,
                                        gw_error *err)
{
    gw_resolution resolution = solution->controls.resolution;
    resolution.cells[0] = coarse_cells(solution, resolution);
    const gw_nash_cost_use use = {solution->rivals, options.tolerance, coarse_memory};
    options.max_iterations = (int)fmin(options.max_iterations, CORRECTION_ITERATIONS);
    options.observe = is_running;
    options.user = (void *)solution->base.game;
    if (resolution.cells[0] == solution->coarse_resolution.cells[0])
        options.tolerance *= cheap_grid_precision;
    gw_nash_cost coarse;
    gw_status status = gw_nash_cost_open_for(cost->game, resolution, use, &coarse, err);
    if (status == GW_OK)
        status = gw_coarse_correction((gw_objective){gw_nash_cost_evaluate, cost},
                                      (gw_objective){gw_nash_cost_evaluate, &coarse}, cost->metric,
                                      &options, memory, solution->controls.value, err);
    gw_nash_cost_close(&coarse);
    return status;
}

/* Most iterations of a coarse solve only travel to the basin, for which fewer cells suffice. Their
 * result counts only if it is lower on the solve's own grid too. */
static gw_status descend_on_first_grid(gw_nash_cost *cost, gw_nash_solution *solution,
                                       gw_minimise_options options, gw_lbfgs *memory, gw_error *err)
{
    gw_resolution resolution = solution->controls.resolution;
    resolution.cells[0] = (size_t)round(first_grid_fraction * (double)resolution.cells[0]);
    if (resolution.cells[0] < MIN_FIRST_GRID_CELLS)
        return GW_OK;
    const size_t size = cost->metric->size;
    double *control = solution->controls.value;
    double *trial = GW_NEW(&cost->arena, double, size);
    if (!trial)
        return GW_NO_MEMORY(err);
    memcpy(trial, control, size * sizeof *trial);
    const gw_nash_cost_use use = {solution->rivals, options.tolerance, coarse_memory};
    options.tolerance = first_grid_precision;
    options.max_iterations = (int)fmin(options.max_iterations, FIRST_GRID_ITERATIONS);
    options.observe = is_running;
    options.user = (void *)solution->base.game;
    gw_nash_cost first;
    gw_iterate last;
    gw_status status = gw_nash_cost_open_for(cost->game, resolution, use, &first, err);
    if (status == GW_OK)
        status = gw_minimise_with_memory((gw_objective){gw_nash_cost_evaluate, &first},
                                         cost->metric, &options, memory, trial, &last, err);
    gw_nash_cost_close(&first);
    GW_TRY(status);
    const double before = gw_nash_cost_evaluate(control, NULL, cost);
    if (gw_nash_cost_evaluate(trial, NULL, cost) < before)
        memcpy(control, trial, size * sizeof *trial);
    else
        memory->count = 0;
    return GW_OK;
}

/* Lowers the metric's weight of the terminal cost for those who follow routes. Returns whether
 * there are any. */
static bool fit_metric_to_routes(const gw_nash_cost *cost)
{
    const gw_density_game *base = &cost->game->base;
    bool any = false;
    for (size_t c = 0; c < cost->metric->components; c++) {
        if (!gw_follows_route(base->scene, c / 2))
            continue;
        cost->metric->component[c].integral_weight =
            routed_terminal_weight * 2 * base->player[c / 2].alpha;
        any = true;
    }
    return any;
}

/* A descent on a fine grid keeps the stiffer metric, in which it ends after a few of its costly
 * gradients. What it leaves is far below the tolerance, but only the fitted metric shows its size.
 */
static gw_status measure_local_gain(gw_nash_cost *cost, gw_nash_solution *solution, gw_error *err)
{
    double gain = 0;
    GW_TRY(gw_nash_cost_predicted_decrease(cost, solution->controls.value, &gain, err));
    solution->base.local_gain = fmax(solution->base.local_gain, gain);
    return GW_OK;
}

static gw_status minimise(gw_nash_cost *cost, gw_nash_solution *solution, double precision,
                          bool may_pause, gw_error *err)
{
    const gw_nash_game *game = cost->game;
    const gw_optimiser *users = gw_user_parts(game->base.instance.job)->optimiser;
    observer watch = {solution, cost, solution->coarse && !users, false, GW_OK};
    gw_minimise_options options = {.size = sizeof options,
                                   .method = gw_descent_method_names[game->params->optimiser],
                                   .optimiser = users,
                                   .max_iterations = game->params->max_iterations,
                                   .tolerance = precision,
                                   .least_scale = gw_nash_scale(game, 0),
                                   .first_displacement =
                                       first_displacement * game->base.least_spread,
                                   .observe = observe,
                                   .user = &watch};
    const int pause = ITERATIONS_BEFORE_PAUSE + (solution->coarse ? 0 : solution->iterations);
    const bool pauses = may_pause && uses_lbfgs(game) && pause <= options.max_iterations;
    if (pauses)
        options.max_iterations = pause;
    if (!users && game->params->optimiser == GW_PROJECTED_GRADIENT)
        for (size_t c = 0; c < cost->metric->components; c++)
            cost->metric->component[c].integral_weight = 0; /* as in the paper */
    const bool follows_routes = solution->coarse && uses_lbfgs(game) && fit_metric_to_routes(cost);

    gw_lbfgs memory;
    GW_TRY(gw_lbfgs_init(&memory, &cost->arena, cost->metric, err));
    /* Far from its basin, a density that presses on a wall or on another makes the cost stiff. */
    memory.scales_metric = follows_routes;
    gw_secants_restore(&solution->secants, &memory);
    if (follows_routes && solution->iterations == 0)
        GW_TRY(descend_on_first_grid(cost, solution, options, &memory, err));
    else if (coarse_cells(solution, solution->controls.resolution) > 0)
        GW_TRY(correct_on_coarse_grid(cost, solution, options, &memory, err));
    gw_iterate last;
    GW_TRY(gw_minimise_with_memory((gw_objective){gw_nash_cost_evaluate, cost}, cost->metric,
                                   &options, &memory, solution->controls.value, &last, err));
    if (watch.status != GW_OK)
        return GW_NO_MEMORY(err);
    if (solution->coarse && !game->base.planar && !solution->has_returned)
        GW_TRY(gw_secants_save(&solution->secants, &memory, err));
    solution->base.converged = last.converged;
    solution->paused =
        !last.converged && ((pauses && last.iteration == pause) || watch.line_searches_fail);
    solution->iterations += last.iteration;
    /* A player's cost has the potential's gradient, so close by it gains what the descent left. */
    solution->base.local_gain = fmax(0, last.predicted_decrease);
    if (last.converged && !solution->coarse && uses_lbfgs(game) && fit_metric_to_routes(cost))
        GW_TRY(measure_local_gain(cost, solution, err));
    (void)gw_nash_cost_evaluate(solution->controls.value, NULL, cost);
    return gw_nash_solution_update(solution, cost, err);
}

gw_status gw_nash_descend(gw_nash_solution *solution, gw_resolution resolution, double precision,
                          bool may_pause, gw_error *err)
{
    gw_nash_cost cost;
    const gw_nash_cost_use use = {solution->rivals, precision,
                                  coarse_cells(solution, resolution) > 0 ? 1 - coarse_memory : 1};
    gw_status status =
        gw_nash_cost_open_for(gw_nash_game_of(solution->base.game), resolution, use, &cost, err);
    if (status == GW_OK)
        status = gw_nash_controls_copy(&solution->controls, resolution, &solution->controls, err);
    if (status == GW_OK)
        status = minimise(&cost, solution, precision, may_pause, err);
    gw_nash_cost_close(&cost);
    return status;
}
