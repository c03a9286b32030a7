/* Finds saddle points by the least eigenvalue of the potential's Hessian, with Lanczos' method, and
 * steps off them along its eigenvector. */
#include "games/fp_nash/saddle.h"

#include "core/vector.h"
#include "solvers/optimise/curvature.h"

#include <math.h>
#include <string.h>

/* As a fraction of nu. A curvature that is negative by less is within the error of its estimate. */
static const double flat_curvature = 1e-4;

/* A step off a saddle first moves a mean by this many spreads. Each length is tried both ways, and
 * then shortened by the factor. It must lower the potential by more than rounding does. */
static const double escape_displacement = 0.3;
static const double escape_shortening = 0.3;
static const double min_escape_gain = 1e-12;
enum { ESCAPE_LENGTHS = 4 };

/* The Hessian of a sharper worst moment changes too fast for a difference of gradients, which would
 * then show saddles where there are none. Chosen by trial. */
static const double max_sharpness = 250;

/* For a plane, chosen by trial. The gradient jumps a little when a window changes, so differences
 * of it need a longer step. The second is the residual at which a curvature is accurate enough. The
 * third is a fraction of nu that is well above the error of a curvature on the coarse grid. */
static const double plane_difference_step = 1e-3;
static const double plane_relative_residual = 0.03;
static const double clear_curvature = 0.4;

/* Moves the controls along a direction, or against it, if that lowers the value within the bounds.
 */
static bool step_off(gw_nash_cost *cost, gw_nash_solution *solution, const double *direction,
                     double *trial)
{
    const size_t size = cost->metric->size;
    double *control = solution->controls.value;
    const double bound = gw_nash_cost_evaluate(control, NULL, cost) -
                         2 * solution->base.local_gain - min_escape_gain;
    double length = escape_displacement * cost->game->base.least_spread /
                    gw_h1_displacement(cost->metric, direction);
    for (int attempt = 0; attempt < ESCAPE_LENGTHS; attempt++) {
        for (int sign = 1; sign >= -1; sign -= 2) {
            gw_combine(size, control, sign * length, direction, trial);
            (void)gw_h1_clip(cost->metric, trial);
            if (gw_nash_cost_evaluate(trial, NULL, cost) < bound) {
                memcpy(control, trial, size * sizeof *control);
                return true;
            }
        }
        length *= escape_shortening;
    }
    return false;
}

static double least_nu(const gw_density_game *base)
{
    double least = INFINITY;
    for (size_t p = 0; p < base->count; p++)
        least = fmin(least, base->player[p].params->nu);
    return least;
}

/* The curvature is measured against the plain H1 norm, so it is nu where nobody meets. */
static gw_status find_curvature(gw_nash_cost *cost, gw_nash_solution *solution,
                                const double *control, bool may_step_off, gw_error *err)
{
    gw_h1 *metric = cost->metric;
    for (size_t c = 0; c < metric->components; c++)
        GW_TRY(gw_h1_set_weights(metric, c, 1, 0, err));
    double *direction = GW_NEW(&cost->arena, double, 2 * metric->size);
    if (!direction)
        return GW_NO_MEMORY(err);
    gw_worst_moments *worst = cost->densities->worst;
    if (worst)
        worst->sharpness = fmin(worst->sharpness, max_sharpness);
    gw_curvature_options options = {.scale = least_nu(&cost->game->base)};
    if (cost->game->base.planar) {
        options.difference_step = plane_difference_step;
        options.relative_residual = plane_relative_residual;
    }
    /* Where the way down leaves the bounds, only the controls strictly within them count. */
    for (int attempt = 0; attempt < 2; attempt++) {
        options.strictly_inside = attempt > 0;
        GW_TRY(gw_lowest_curvature((gw_objective){gw_nash_cost_evaluate, cost}, metric, control,
                                   options, &solution->base.curvature, direction, err));
        solution->base.converged = solution->base.curvature >= -flat_curvature * options.scale;
        if (solution->base.converged || !may_step_off ||
            step_off(cost, solution, direction, direction + metric->size))
            break;
    }
    return GW_OK;
}

/* The controls must have the resolution's steps. */
static gw_status check_at(gw_nash_solution *solution, gw_resolution resolution,
                          const double *control, bool may_step_off, gw_error *err)
{
    gw_nash_cost cost;
    gw_status status =
        gw_nash_cost_open(gw_nash_game_of(solution->base.game), resolution, NULL, &cost, err);
    if (status == GW_OK)
        status = find_curvature(&cost, solution, control, may_step_off, err);
    gw_nash_cost_close(&cost);
    return status;
}

/* The grid of the coarse solve gives the curvature to about a third. It can show a saddle where
 * there is none, so only a clear minimum is taken from it. */
static gw_status check_on_coarse_grid(gw_nash_solution *solution, bool *is_clear, gw_error *err)
{
    gw_nash_controls coarse = {0};
    GW_TRY(gw_nash_controls_copy(&solution->controls, solution->coarse_resolution, &coarse, err));
    const gw_status status = check_at(solution, coarse.resolution, coarse.value, false, err);
    gw_nash_controls_free(&coarse);
    const double nu = least_nu(&gw_nash_game_of(solution->base.game)->base);
    *is_clear = status == GW_OK && solution->base.curvature >= clear_curvature * nu;
    return status == GW_ERR_NUMERIC ? GW_OK : status;
}

/* An accurate curvature needs all the steps. On a plane half the cells suffice, and cost a quarter.
 */
gw_status gw_nash_check_saddle(gw_nash_solution *solution, gw_error *err)
{
    gw_resolution resolution = solution->controls.resolution;
    if (gw_nash_game_of(solution->base.game)->base.planar) {
        const size_t coarse_cells = solution->coarse_resolution.cells[0];
        const size_t half = resolution.cells[0] / 2;
        resolution.cells[0] = half > coarse_cells ? half : coarse_cells;
        bool is_clear = false;
        if (!gw_same_resolution(resolution, solution->coarse_resolution))
            GW_TRY(check_on_coarse_grid(solution, &is_clear, err));
        if (is_clear)
            return GW_OK;
    }
    return check_at(solution, resolution, solution->controls.value, true, err);
}
