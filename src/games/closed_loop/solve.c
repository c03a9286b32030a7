/* The closed-loop game as the error controller and the convergence study see it. A resolution is
 * half the cells along a side. The steps follow from them. */
#include "games/closed_loop/solve.h"

#include "games/closed_loop/pairs.h"

#include <math.h>

/* These were chosen by trial. An estimate needs three grids, each finer by the factor. The scheme's
 * order is 5, but less is relied on while the ridge of the values is barely resolved. */
static const double first_cells_per_width = 1.5;
static const double first_cells_per_deviation = 0.8;
static const double most_first_cells_per_width = 5;
static const double cell_growth = 1.3;
static const double lowest_order = 2, highest_order = 4;

/* Beyond this Peclet number the ridge is a kink to the grid, and a part of the error falls only
 * with order 1. Random encounters with up to four times the estimated error had 28 or more. */
static const double kink_peclet = 20;

/* Without this factor, random encounters had up to twice the estimated error. */
static const double estimate_safety = 2;

/* In nodes times steps, which is a few seconds: no finer grid is tried unasked. */
static const double max_work = 3e8;

/* Work beyond this multiple of that is refused even if the user has set the cells. */
static const double hopeless_work = 1e4;

/* The tolerance is relative to a player's value plus this multiple of nu sigma^2, which is the
 * scale of the cost of walking alone. Two who hardly meet then need no fine grid. */
static const double negligible_value = 0.05;

static double fixed_half_cells(const gw_loop_game *game)
{
    return game->params->cells == GW_AUTO ? 0 : floor(game->params->cells / 2.0);
}

static size_t first_half_cells(const gw_loop_levels *levels)
{
    const gw_loop_game *game = levels->game;
    const double third = cell_growth * cell_growth;
    if (fixed_half_cells(game) > 0)
        return (size_t)fmax(round(fixed_half_cells(game) / third), GW_LOOP_FEWEST_HALF_CELLS);
    const double most_if_apart = 20; /* the grid then carries a plain Gaussian only */
    const double width = game->params->width;
    const double for_density =
        fmin(first_cells_per_deviation / game->deviation, most_first_cells_per_width / width);
    double half = game->reach * fmax(first_cells_per_width / width, for_density);
    if (game->parting == 0)
        half = fmin(half, most_if_apart);
    while (half > GW_LOOP_FEWEST_HALF_CELLS &&
           gw_loop_work(game, levels->play, third * half + 2) > max_work)
        half /= cell_growth;
    return (size_t)fmax(ceil(half), GW_LOOP_FEWEST_HALF_CELLS);
}

/* The last grid is kept while the next is solved, and the players' own while a team's is. */
static gw_status check_size(const gw_loop_levels *levels, double half_cells, gw_error *err)
{
    const gw_place place = gw_scene_place_of(levels->game->instance.job->scene, "cells");
    const double grids_at_once = 2.6;
    GW_TRY(gw_memory_check(grids_at_once * gw_loop_bytes(levels->game, levels->play, half_cells),
                           "keeping the value functions", "use fewer cells", place, err));
    const double work = gw_loop_work(levels->game, levels->play, half_cells);
    if (work > hopeless_work * max_work)
        return GW_BAD_INPUT(err, place,
                            "the value functions would need %.1e updates of a cell; use fewer "
                            "cells, a lower rho or a shorter horizon",
                            work);
    return GW_OK;
}

/* A grid that fails leaves the last one in place. */
static gw_status solve(void *self, gw_resolution resolution, gw_level_status *status, gw_error *err)
{
    gw_loop_levels *levels = self;
    const gw_loop_game *game = levels->game;
    GW_TRY(check_size(levels, (double)resolution.cells[0], err));
    gw_loop_values values;
    const gw_status solved =
        gw_loop_values_solve(&values, game, levels->play, (int)resolution.cells[0], err);
    double start[2] = {NAN, NAN};
    if (values.is_complete)
        gw_loop_start_values(&values, start);
    const bool failed = !isfinite(start[0] + start[1]);
    if (failed)
        *status = gw_game_stopped(&game->instance) ? GW_LEVEL_FAILED : GW_LEVEL_UNRESOLVED;
    else if (game->parting > 0 && values.grid.spacing[0] > game->params->width)
        *status = GW_LEVEL_UNRESOLVED;
    if (solved != GW_OK || (failed && levels->solved > 0)) {
        gw_arena_free(&values.arena);
        return solved;
    }
    gw_arena_free(&levels->values.arena);
    levels->values = values;
    if (failed)
        return GW_OK;
    memmove(levels->cells + 1, levels->cells, 2 * sizeof *levels->cells);
    memmove(levels->start + 1, levels->start, 2 * sizeof *levels->start);
    levels->cells[0] = (double)resolution.cells[0];
    memcpy(levels->start[0], start, sizeof start);
    levels->solved++;
    const double row[] = {(double)values.grid.cells[0], values.steps, start[0], start[1]};
    return levels->history ? gw_table_append(levels->history, row, err) : GW_OK;
}

static double scale_of(const gw_loop_levels *levels, int p)
{
    const gw_loop_game *game = levels->game;
    return fabs(levels->start[0][p]) +
           negligible_value * game->player[p].nu * game->params->sigma * game->params->sigma;
}

/* Each player's value must meet the tolerance, so the larger relative difference counts. */
static gw_status compare(void *self, gw_direction direction, gw_comparison *comparison,
                         gw_error *err)
{
    (void)err;
    const gw_loop_levels *levels = self;
    if (direction == GW_IN_TIME || levels->game->parting == 0)
        return GW_OK;
    if (levels->solved < 3) {
        *comparison = (gw_comparison){.difference = NAN, .ratio = cell_growth, .order = 1};
        return GW_OK;
    }
    double difference[2] = {0, 0};
    double ratio[2];
    for (int k = 0; k < 2; k++) {
        ratio[k] = levels->cells[0] / levels->cells[k + 1];
        for (int p = 0; p < 2; p++)
            difference[k] =
                fmax(difference[k],
                     fabs(levels->start[0][p] - levels->start[k + 1][p]) / scale_of(levels, p));
        difference[k] *= scale_of(levels, 0) + scale_of(levels, 1);
    }
    *comparison = levels->values.peclet > kink_peclet
                      ? gw_compare_three_levels(difference, ratio, 1, 1)
                      : gw_compare_three_levels(difference, ratio, lowest_order, highest_order);
    comparison->safety = estimate_safety;
    return GW_OK;
}

static double tolerance(const void *self)
{
    const gw_loop_levels *levels = self;
    return levels->game->params->tolerance * (scale_of(levels, 0) + scale_of(levels, 1));
}

static gw_growth_rule growth(const void *self, gw_direction direction)
{
    (void)self, (void)direction;
    return gw_fixed_growth(cell_growth);
}

static gw_status refine(void *self, const double factor[GW_DIRECTIONS], gw_resolution *resolution,
                        gw_error *err)
{
    (void)err;
    const double fixed = fixed_half_cells(((const gw_loop_levels *)self)->game);
    const double finer = round(cell_growth * (double)resolution->cells[0]);
    if (fixed > 0)
        resolution->cells[0] = (size_t)(finer * sqrt(cell_growth) > fixed ? fixed : finer);
    else if (factor[GW_IN_SPACE] > 1)
        resolution->cells[0] = (size_t)finer;
    return GW_OK;
}

static double work(const void *self, gw_resolution resolution)
{
    const gw_loop_levels *levels = self;
    if (fixed_half_cells(levels->game) > 0)
        return 0;
    if (check_size(levels, (double)resolution.cells[0], NULL) != GW_OK)
        return INFINITY;
    return gw_loop_work(levels->game, levels->play, (double)resolution.cells[0]) / max_work;
}

static gw_status check_is_stable(const gw_loop_levels *levels, gw_error *err)
{
    const gw_game_instance *game = &levels->game->instance;
    if (levels->solved > 0 || gw_game_stopped(game))
        return GW_OK;
    return GW_FAIL(err, GW_ERR_NUMERIC, gw_scene_place_of(game->job->scene, "sigma"),
                   "the value functions are unstable on %zu cells a side; raise sigma or cells, or "
                   "lower rho",
                   levels->values.grid.cells[0]);
}

gw_status gw_loop_refine(gw_loop_levels *levels, gw_error *err)
{
    static const gw_discretisation discretisation = {solve,  compare, tolerance,
                                                     growth, refine,  work};
    if (fixed_half_cells(levels->game) > 0)
        GW_TRY(check_size(levels, fixed_half_cells(levels->game), err));
    gw_controller controller = gw_controller_start(
        &discretisation, levels, (gw_resolution){.cells = {first_half_cells(levels)}});
    while (controller.state == GW_CONTROLLER_REFINING) /* a solve fails once the user stops it */
        GW_TRY(gw_controller_step(&controller, err));
    levels->state = controller.state;
    levels->error = gw_controller_error(&controller);
    levels->tolerance = tolerance(levels);
    return check_is_stable(levels, err);
}

/* The values are far more accurate than the density, which therefore only divides them into parts.
 * A team's value is divided among both players. */
static void divide_values(gw_loop_solution *solution)
{
    const gw_loop_levels *levels = &solution->levels;
    const gw_cost_parts *part = solution->density.part;
    const bool is_team = levels->play == GW_PLAY_COOPERATIVE;
    solution->base.potential = gw_loop_excess_value(levels, 0) + gw_loop_excess_value(levels, 1);
    for (size_t p = 0; p < solution->base.game->players; p++) {
        const double sum = gw_cost_total(part[p]) + (is_team ? gw_cost_total(part[1 - p]) : 0);
        const double whole =
            is_team ? solution->base.potential : gw_loop_excess_value(levels, (int)p);
        const double fraction = is_team ? 0.5 : 1;
        solution->base.part[p] = sum > 0 ? (gw_cost_parts){.effort = whole * part[p].effort / sum,
                                                           .overlap = whole * part[p].overlap / sum}
                                         : (gw_cost_parts){.overlap = fraction * whole};
    }
}

static gw_status follow_feedback(gw_loop_solution *solution, gw_error *err)
{
    gw_solution *base = &solution->base;
    const gw_loop_values *values = &solution->levels.values;
    GW_TRY(gw_loop_density_solve(&solution->density, values, &base->arena, err));
    divide_values(solution);
    base->converged = solution->levels.solved > 0 && !gw_game_stopped(base->game);
    return gw_loop_representative(values, &solution->density, &base->arena, &base->paths, err);
}

static gw_loop_levels *begin_levels(gw_solution *base)
{
    const gw_loop_game *game = (const gw_loop_game *)base->game;
    gw_loop_levels *levels = &((gw_loop_solution *)base)->levels;
    *levels = (gw_loop_levels){.game = game, .play = game->params->play, .history = &base->history};
    return levels;
}

gw_status gw_loop_solve(gw_solution *base, gw_error *err)
{
    gw_loop_levels *levels = begin_levels(base);
    GW_TRY(gw_loop_refine(levels, err));
    base->error = levels->error;
    base->tolerance = levels->tolerance;
    base->too_fine = levels->state != GW_CONTROLLER_MET;
    return follow_feedback((gw_loop_solution *)base, err);
}

gw_status gw_loop_solve_level(const gw_solution *coarse, gw_refinement refinement, int halvings,
                              gw_solution *base, gw_study_level *level, gw_error *err)
{
    (void)coarse;
    if (refinement != GW_REFINE_BOTH)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "in this game the steps follow the cells; refine both");
    gw_loop_levels *levels = begin_levels(base);
    const double fixed = fixed_half_cells(levels->game);
    const size_t half_cells = (fixed > 0 ? (size_t)fixed : first_half_cells(levels)) << halvings;
    gw_level_status status = GW_LEVEL_SOLVED;
    GW_TRY(solve(levels, (gw_resolution){.cells = {half_cells}}, &status, err));
    GW_TRY(check_is_stable(levels, err));
    const gw_loop_values *values = &levels->values;
    level->cells[0] = level->cells[1] = (double)values->grid.cells[0];
    level->h = values->grid.spacing[0];
    level->steps = values->steps;
    level->dt = levels->game->time[levels->game->parting] / fmax(values->steps, 1);
    return follow_feedback((gw_loop_solution *)base, err);
}
