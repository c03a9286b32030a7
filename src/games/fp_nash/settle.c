#include "games/fp_nash/settle.h"

#include "games/fp_nash/resolution.h"
#include "solvers/optimise/curvature.h"
#include "solvers/optimise/vector.h"

#include <math.h>

enum { SKETCH_ITERATIONS = 150, MOST_RESTARTS = 4, MOST_REFINEMENTS = 20, MOST_ESCAPES = 12 };

bool gw_nash_stopped(const gw_nash_game *game)
{
    return !gw_monitor_advance(game->monitor, 0);
}

typedef struct observer {
    const gw_nash_game *game;
    gw_nash_solution *solution;
    gw_status status;
} observer;

static bool observe(void *context, const gw_iterate *iterate)
{
    observer *own = context;
    gw_nash_solution *solution = own->solution;
    const double row[] = {(double)solution->history.rows, iterate->value,
                          sqrt(2 * fmax(0, iterate->promise)), solution->plan.grid.cells,
                          solution->plan.grid.steps};
    if (!solution->rivals)
        own->status = gw_table_append(&solution->history, row, NULL);
    return own->status == GW_OK && !gw_nash_stopped(own->game);
}

static gw_status descend_on(gw_nash_cost *cost, gw_nash_solution *solution, gw_error *err)
{
    const gw_nash_game *game = cost->game;
    observer own = {game, solution, GW_OK};
    /* A control is off by about the square root of what the value is off, hence the wide margin. */
    gw_descent descent = {.method = (gw_descent_method)game->params->optimiser,
                          .max_iterations = game->params->max_iterations,
                          .precision = fmax((game->planar ? 1e-3 : 1e-5) * game->tolerance, 1e-12),
                          .least_scale = gw_nash_scale(game, 0),
                          .first_reach = 0.5 * game->least_spread,
                          .observe = observe,
                          .observer = &own};
    if (solution->rough)
        descent.precision = game->planar ? 1e-5 : 1e-7;
    /* A long descent pauses for an error estimate, in case its grid is what holds it up. */
    const int pause =
        solution->rough ? SKETCH_ITERATIONS : SKETCH_ITERATIONS + solution->iterations;
    if (descent.method == GW_LBFGS && descent.max_iterations > pause)
        descent.max_iterations = pause;
    for (size_t line = 0; descent.method == GW_PROJECTED_GRADIENT && line < cost->metric.lines;
         line++)
        cost->metric.line[line].sum_weight = 0; /* the paper's metric */
    gw_iterate last;
    GW_TRY(gw_minimise((gw_objective){gw_nash_cost_evaluate, cost}, &cost->metric, &descent,
                       solution->plan.control, &last, err));
    if (own.status != GW_OK)
        return GW_NO_MEMORY(err);
    solution->converged = last.converged;
    solution->paused = !last.converged && last.iteration == pause;
    solution->iterations += last.iteration;
    solution->promise = last.promise;
    solution->gradients += cost->gradients;
    (void)gw_nash_cost_evaluate(cost, solution->plan.control, NULL);
    return gw_nash_solution_note(solution, cost, err);
}

static gw_status descend(const gw_nash_game *game, gw_nash_solution *solution, gw_nash_grid grid,
                         gw_error *err)
{
    gw_nash_cost cost;
    gw_status status = gw_nash_cost_open(game, grid, solution->rivals, &cost, err);
    if (status == GW_OK)
        status = gw_nash_plan_copy(&solution->plan, grid, &solution->plan, err);
    if (status == GW_OK)
        status = descend_on(&cost, solution, err);
    gw_nash_cost_close(&cost);
    return status;
}

gw_status gw_nash_descend(const gw_nash_game *game, gw_nash_solution *solution, gw_nash_grid grid,
                          gw_error *err)
{
    GW_TRY(descend(game, solution, grid, err));
    solution->space_error = solution->time_error = NAN;
    return gw_nash_stopped(game) ? GW_OK : gw_nash_estimate_errors(game, solution, err);
}

/* A descent on far too coarse a grid may have followed its errors, so it begins again on a finer.
 */
static gw_status sketch_from(const gw_nash_game *game, gw_nash_solution *solution,
                             const gw_nash_plan *start, gw_nash_grid grid, gw_error *err)
{
    for (int restarts = 0;; restarts++) {
        GW_TRY(gw_nash_descend(game, solution, grid, err));
        const double gross = (game->planar ? 0.5 : fmax(0.05, game->tolerance)) *
                             gw_nash_scale(game, solution->value);
        if (!(solution->space_error + solution->time_error > gross) || restarts == MOST_RESTARTS)
            return GW_OK;
        grid = gw_nash_refined(game, solution, gross / 4);
        if (gw_nash_same_grid(grid, solution->plan.grid))
            return GW_OK;
        GW_TRY(gw_nash_plan_copy(start, grid, &solution->plan, err));
        solution->history.rows = 0;
        solution->iterations = 0;
    }
}

gw_status gw_nash_sketch(const gw_nash_game *game, gw_nash_solution *solution, gw_error *err)
{
    GW_TRY(gw_nash_fit_space(game, &solution->plan, err));
    gw_nash_grid grid = solution->plan.grid;
    if (solution->rivals && !game->planar) {
        grid = gw_nash_finest(grid, solution->rivals->grid);
        grid.steps = (int)fmax(solution->plan.grid.steps, solution->rivals->grid.steps / 4.0);
    }
    gw_nash_plan start = {0};
    GW_TRY(gw_nash_plan_copy(&solution->plan, grid, &start, err));
    solution->rough = true;
    const gw_status status = sketch_from(game, solution, &start, grid, err);
    gw_nash_plan_free(&start);
    return status == GW_OK ? gw_nash_solution_keep_sketch(solution, err) : status;
}

gw_status gw_nash_refine(const gw_nash_game *game, gw_nash_solution *solution, gw_error *err)
{
    for (int round = 0; !gw_nash_stopped(game); round++) {
        const gw_nash_grid grid = gw_nash_refined(game, solution, gw_nash_target(game, solution));
        if (!solution->rough && !solution->paused && gw_nash_same_grid(grid, solution->plan.grid))
            return GW_OK;
        if (!solution->converged && solution->iterations >= game->params->max_iterations)
            return GW_OK;
        if (round == MOST_REFINEMENTS) {
            solution->too_fine = true;
            return GW_OK;
        }
        solution->rough = false;
        GW_TRY(gw_nash_descend(game, solution, grid, err));
    }
    solution->converged = false;
    return GW_OK;
}

/* Moves the plan along a direction, or against it, if that lowers the value within the bounds. */
static bool step_off(gw_nash_cost *cost, gw_nash_solution *solution, const double *direction,
                     double *trial)
{
    const size_t size = cost->metric.size;
    const double value = gw_nash_cost_evaluate(cost, solution->plan.control, NULL);
    double length = 0.3 * cost->game->least_spread / gw_h1_reach(&cost->metric, direction);
    for (int attempt = 0; attempt < 8; attempt++) {
        gw_combine(size, solution->plan.control, length, direction, trial);
        (void)gw_h1_clip(&cost->metric, trial);
        if (gw_nash_cost_evaluate(cost, trial, NULL) <
            value - 2 * fabs(solution->promise) - 1e-12) {
            gw_scale(size, 1, trial, solution->plan.control);
            return true;
        }
        length *= attempt % 2 ? -0.3 : -1;
    }
    return false;
}

/* Sets the curvature. At a saddle it also moves the plan off, along the direction that curves down
 * most, and clears `converged`. */
static gw_status probe_curvature(gw_nash_cost *cost, gw_nash_solution *solution, gw_error *err)
{
    gw_h1 *metric = &cost->metric;
    double least_nu = INFINITY;
    for (size_t line = 0; line < metric->lines; line++) {
        least_nu = fmin(least_nu, metric->line[line].weight);
        metric->line[line].weight = 1;
        metric->line[line].sum_weight = 0;
    }
    double *direction = GW_NEW(&cost->arena, double, 2 * metric->size);
    if (!direction)
        return GW_NO_MEMORY(err);
    /* Where the way down leaves the bounds, only the controls strictly within them count. */
    for (int strictly = 0; strictly < 2; strictly++) {
        GW_TRY(gw_lowest_curvature((gw_objective){gw_nash_cost_evaluate, cost}, metric,
                                   solution->plan.control, strictly, least_nu, &solution->curvature,
                                   direction, err));
        solution->converged = solution->curvature >= -1e-4 * least_nu;
        if (solution->converged || step_off(cost, solution, direction, direction + metric->size))
            break;
    }
    solution->gradients += cost->gradients;
    return GW_OK;
}

gw_status gw_nash_settle(const gw_nash_game *game, gw_nash_solution *solution, gw_error *err)
{
    for (int escapes = 0; escapes < MOST_ESCAPES; escapes++) {
        GW_TRY(gw_nash_refine(game, solution, err));
        if (!solution->converged)
            return GW_OK;
        gw_nash_cost cost;
        gw_status status = gw_nash_cost_open(
            game, gw_nash_grid_for_curvature(game, solution->plan.grid), NULL, &cost, err);
        if (status == GW_OK)
            status = probe_curvature(&cost, solution, err);
        gw_nash_cost_close(&cost);
        if (status != GW_OK || solution->converged)
            return status;
        solution->curvature = NAN;
        GW_TRY(gw_nash_descend(game, solution, solution->plan.grid, err));
    }
    solution->converged = false;
    return GW_OK;
}
