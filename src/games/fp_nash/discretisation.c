/* Tells the error controller how to solve, compare and refine this game's grids. A level is solved
 * by a descent. Its error is estimated without another one: the potential is stationary at a
 * minimum, so it suffices to evaluate the same controls at another resolution. */
#include "games/fp_nash/discretisation.h"

#include "games/fp_nash/descent.h"
#include "games/fp_nash/resolution.h"

#include <math.h>

/* Where a coarse descent ends, as a fraction of the potential. */
static const double coarse_precision_on_lines = 1e-7;
static const double coarse_precision_on_plane = 1e-5;

/* The orders that are relied on. A spectral scheme is compared at 1.5 times the modes, where this
 * leaves a fifth of its error. On a plane corners spoil the order: half the cell size is assumed to
 * leave a third of the error. The controls are linear between nodes, which limits the order in
 * time.
 */
static const double spectral_comparison = 1.5;
static const double spectral_order = 4;
static const double plane_order = 1.584962500721156; /* log2(3) */
static const double control_order = 2;

/* The rounding of a worst moment falls with the square of the steps only up to a logarithm, so
 * twice the steps leave about 0.35 of it, not a quarter. This is (1 - 0.25) / (1 - 0.35). */
static const double worst_moment_safety = 1.15;

/* A plane this fine is compared with a coarser one, which still resolves the densities. */
static const double fine_plane_cells = 128;
static const double fine_plane_cells_per_spread = 6;

/* The rules of growth, chosen by trial. The estimate of a descent that has not converged says
 * little, and on a plane an overshoot costs much. */
static const double min_growth = 1.25;
static const double max_growth = 8;
static const double max_growth_in_doubt = 2;
static const double max_plane_cell_growth = 2;
static const double max_plane_step_growth = 2.5;
static const double spectral_growth = 1.4;
static const double growth_target = 0.75;

/* More cells are futile if fixed steps cause this many times their error. */
static const double futile_ratio = 3;

/* The limits on what is chosen without being asked for. The second, in players times cells times
 * steps, means seconds per gradient. */
static const double max_bytes = 400e6;
static const double max_plane_work = 2e8;

static const gw_nash_game *game_of(const gw_nash_solution *solution)
{
    return gw_nash_game_of(solution->base.game);
}

bool gw_nash_is_out_of_iterations(const gw_nash_solution *solution)
{
    return !solution->base.converged &&
           solution->iterations >= game_of(solution)->params->max_iterations;
}

static gw_status solve(void *self, gw_resolution resolution, gw_level_status *status, gw_error *err)
{
    gw_nash_solution *solution = self;
    const gw_density_game *base = &game_of(solution)->base;
    double precision = base->planar ? coarse_precision_on_plane : coarse_precision_on_lines;
    if (!solution->coarse)
        precision = gw_nash_precision(game_of(solution));
    GW_TRY(gw_nash_descend(solution, resolution, precision, true, err));
    if (gw_game_stopped(solution->base.game))
        *status = GW_LEVEL_FAILED;
    else if ((solution->coarse || solution->paused) && !gw_nash_is_out_of_iterations(solution))
        *status = GW_LEVEL_PROVISIONAL;
    return GW_OK;
}

/* A solution's controls at another resolution. Finer steps also allow better controls, and `gain`
 * is the decrease that those predict. */
typedef struct evaluation {
    gw_cost_parts sum;
    double gain;
} evaluation;

static gw_status evaluate(gw_nash_cost *cost, const gw_nash_controls *controls,
                          bool with_better_controls, evaluation *result, gw_error *err)
{
    double gain = 0;
    if (with_better_controls)
        GW_TRY(gw_nash_cost_predicted_decrease(cost, controls->value, &gain, err));
    else
        (void)gw_nash_cost_evaluate(controls->value, NULL, cost);
    *result = (evaluation){cost->sum, isfinite(gw_cost_total(cost->sum)) ? gain : 0};
    return GW_OK;
}

static gw_status evaluate_at(const gw_nash_solution *solution, gw_resolution other,
                             bool with_better_controls, evaluation *result, gw_error *err)
{
    const gw_nash_game *game = game_of(solution);
    /* On lines the memory would only keep matrices, which does not pay for one evaluation. */
    const bool reads_states = game->base.planar && (with_better_controls || solution->rivals);
    const gw_nash_cost_use use = {solution->rivals, gw_nash_precision(game), reads_states ? 1 : 0};
    gw_nash_controls controls = {0};
    gw_nash_cost cost;
    gw_status status = gw_nash_cost_open_for(game, other, use, &cost, err);
    if (status == GW_OK)
        status = gw_nash_controls_copy(&solution->controls, other, &controls, err);
    if (status == GW_OK)
        status = evaluate(&cost, &controls, with_better_controls, result, err);
    gw_nash_controls_free(&controls);
    gw_nash_cost_close(&cost);
    return status;
}

/* The parts count apart, so that their errors cannot cancel by chance. */
static double change_between(gw_cost_parts before, evaluation after)
{
    const double change = fabs(after.sum.terminal - before.terminal) +
                          fabs(after.sum.overlap - before.overlap) +
                          fabs(after.sum.running - before.running) + after.gain;
    return isfinite(change) ? change : INFINITY;
}

static bool is_fine_plane(const gw_nash_game *game, size_t cells)
{
    const gw_point side = gw_sub(game->base.box.high, game->base.box.low);
    const double spreads = fmax(side.x, side.y) / game->base.least_spread;
    return game->base.planar &&
           (double)cells >= fmax(fine_plane_cells, fine_plane_cells_per_spread * spreads);
}

/* What twice the steps would gain by better controls, without a gradient. A new node that moves by
 * d from the line between its neighbours has the energy 4 d^2 / dt, and for a smooth control d is
 * an eighth of the second difference. The potential falls by nu / 2 times the sum of these
 * energies. */
static double gain_from_second_differences(const gw_nash_solution *solution)
{
    const gw_density_game *base = &game_of(solution)->base;
    const int steps = solution->controls.resolution.steps;
    double sum = 0;
    for (size_t c = 0; c < 2 * base->count; c++) {
        const double *u = gw_nash_component(&solution->controls, c / 2, (int)(c % 2));
        for (int n = 1; n < steps; n++) {
            const double d = (u[n - 1] - 2 * u[n] + u[n + 1]) / 8;
            sum += base->player[c / 2].params->nu / 2 * 4 * d * d * steps / base->horizon;
        }
    }
    return sum;
}

/* The error of the steps hardly depends on the cells. So on a plane it is measured on half of them,
 * if that is still fine. */
static gw_status compare_in_time(const gw_nash_solution *solution, gw_comparison *comparison,
                                 gw_error *err)
{
    const gw_nash_game *game = game_of(solution);
    gw_resolution other = solution->controls.resolution;
    gw_cost_parts before = solution->sum;
    const size_t half = (other.cells[0] + 1) / 2;
    if (is_fine_plane(game, half) && !gw_stepping_is_explicit(game->stepping)) {
        other.cells[0] = half;
        before = solution->compared_sum;
    }
    other.steps *= 2;
    comparison->ratio = 0.5;
    comparison->order = fmin(control_order, gw_stepping_order(game->stepping));
    /* On a plane a gradient would cost as much as the descent itself. A worst moment is too stiff
     * for the metric to predict a gain from it. */
    const bool uses_gradient = !game->base.planar && game->params->overlap == GW_OVERLAP_INTEGRAL;
    evaluation finer;
    GW_TRY(evaluate_at(solution, other, solution->base.converged && uses_gradient, &finer, err));
    if (solution->base.converged && !uses_gradient)
        finer.gain = gain_from_second_differences(solution);
    comparison->difference = change_between(before, finer);
    if (game->params->overlap == GW_OVERLAP_WORST)
        comparison->safety = worst_moment_safety;
    return GW_OK;
}

static gw_status compare_in_space(gw_nash_solution *solution, gw_comparison *comparison,
                                  gw_error *err)
{
    const gw_nash_game *game = game_of(solution);
    gw_resolution other = solution->controls.resolution;
    const size_t cells = other.cells[0];
    if (cells == 0) {
        comparison->at_least = gw_nash_wall_error(solution);
        return GW_OK;
    }
    comparison->order = game->space_order == 0 ? spectral_order : game->space_order;
    if (game->base.planar)
        comparison->order = fmin(comparison->order, plane_order);
    if (is_fine_plane(game, cells)) {
        other.cells[0] = (cells + 1) / 2;
        comparison->ratio = 2;
    } else if (game->space_order == 0) {
        other.cells[0] = (size_t)(spectral_comparison * (double)cells);
        comparison->ratio = 1 / spectral_comparison;
    } else {
        other.cells[0] = 2 * cells;
        comparison->ratio = 0.5;
    }
    evaluation compared;
    GW_TRY(evaluate_at(solution, gw_nash_stable(game, other), false, &compared, err));
    solution->compared_sum = compared.sum;
    comparison->difference = change_between(solution->sum, compared);
    return GW_OK;
}

static gw_status compare(void *self, gw_direction direction, gw_comparison *comparison,
                         gw_error *err)
{
    if (((const gw_nash_solution *)self)->has_returned)
        return GW_OK;
    return direction == GW_IN_TIME ? compare_in_time(self, comparison, err)
                                   : compare_in_space(self, comparison, err);
}

static double tolerance(const void *self)
{
    return ((const gw_nash_solution *)self)->base.tolerance;
}

static gw_growth_rule growth(const void *self, gw_direction direction)
{
    const gw_nash_solution *solution = self;
    const gw_nash_game *game = game_of(solution);
    const gw_resolution now = solution->controls.resolution;
    const bool trusted =
        solution->base.converged && isfinite(solution->controller.error[direction]);
    gw_growth_rule rule = {.order = fmax(2, game->space_order),
                           .least = min_growth,
                           .most = trusted ? max_growth : max_growth_in_doubt,
                           .target = growth_target,
                           .fraction = gw_nash_space_fraction(game, now)};
    if (direction == GW_IN_TIME) {
        rule.order = fmin(control_order, gw_stepping_order(game->stepping));
        rule.fraction = 1 - rule.fraction;
        if (game->base.planar)
            rule.most = fmin(rule.most, max_plane_step_growth);
    } else if (now.cells[0] == 0 || game->space_order == 0) {
        rule.least = rule.most = spectral_growth;
    }
    return rule;
}

/* A search begins below a resolution that the user has fixed. */
static gw_resolution raised_to_fixed(const gw_nash_game *game, gw_resolution resolution)
{
    return gw_nash_resolution((int)fmax((double)resolution.cells[0], game->base.params->cells),
                              (int)fmax(resolution.steps, game->params->steps));
}

static size_t finer_cells(const gw_nash_solution *solution, double factor)
{
    const gw_nash_game *game = game_of(solution);
    const double cells = (double)solution->controls.resolution.cells[0];
    const double fitting = gw_nash_cells_for(game, &solution->controls);
    if (cells == 0)
        return (size_t)fitting;
    const double finer = fmax(ceil(cells * factor), fmin(fitting, 2 * cells));
    if (!game->base.planar)
        return (size_t)finer;
    return GW_BUNDLE * (size_t)ceil(fmin(finer, max_plane_cell_growth * cells) / GW_BUNDLE);
}

static gw_status refine(void *self, const double factor[GW_DIRECTIONS], gw_resolution *resolution,
                        gw_error *err)
{
    (void)err;
    const gw_nash_solution *solution = self;
    const gw_nash_game *game = game_of(solution);
    const double *error = solution->controller.error;
    const gw_resolution now = *resolution;
    if (!solution->coarse && gw_nash_is_out_of_iterations(solution))
        return GW_OK;
    *resolution = raised_to_fixed(game, now);
    if (gw_same_resolution(*resolution, now)) {
        const bool open_steps = game->params->steps == GW_AUTO;
        const bool futile = !open_steps && error[GW_IN_TIME] >= futile_ratio * error[GW_IN_SPACE];
        if (factor[GW_IN_SPACE] > 1 && game->base.params->cells == GW_AUTO && !futile)
            resolution->cells[0] = finer_cells(solution, factor[GW_IN_SPACE]);
        /* At the limit this asks for one step more, which `work` refuses. */
        if (factor[GW_IN_TIME] > 1 && open_steps)
            resolution->steps =
                (int)fmax(gw_nash_whole_steps(now.steps * factor[GW_IN_TIME]), now.steps + 1);
    }
    if (resolution->cells[0] != now.cells[0])
        *resolution = gw_nash_stable(game, *resolution);
    return GW_OK;
}

static double work(const void *self, gw_resolution resolution)
{
    const gw_nash_solution *solution = self;
    const gw_nash_game *game = game_of(solution);
    const gw_resolution now = solution->controls.resolution;
    if (!gw_same_resolution(raised_to_fixed(game, now), now))
        return 0; /* the user has asked for it */
    const double cells = (double)resolution.cells[0];
    double fraction =
        game->params->steps == GW_AUTO ? resolution.steps / (double)GW_NASH_MAX_STEPS : 0;
    if (game->base.planar) {
        const gw_grid plane = gw_grid_nearly_square(game->base.box, (int)cells);
        return fmax(fraction, (double)(game->base.count * gw_grid_size(&plane)) * resolution.steps /
                                  max_plane_work);
    }
    if (game->base.params->cells == GW_AUTO)
        fraction = fmax(fraction, cells / GW_NASH_MAX_CELLS);
    return fmax(fraction, gw_nash_cost_bytes(game, resolution) / max_bytes);
}

const gw_discretisation gw_nash_discretisation = {.solve = solve,
                                                  .compare = compare,
                                                  .tolerance = tolerance,
                                                  .growth = growth,
                                                  .refine = refine,
                                                  .work = work};
