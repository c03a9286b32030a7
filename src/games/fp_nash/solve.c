/* Takes one start to an equilibrium: a coarse solve, refinement to the tolerance by the error
 * controller, and escapes from saddle points. */
#include "games/fp_nash/solve.h"

#include "games/fp_nash/descent.h"
#include "games/fp_nash/discretisation.h"
#include "games/fp_nash/resolution.h"
#include "games/fp_nash/saddle.h"

#include <math.h>

/* These were chosen by trial. */
enum { MAX_RESTARTS = 4, MAX_ESCAPES = 12 };

/* As fractions of the potential: a coarse solve with a larger error may be in the wrong basin. It
 * then begins again on a grid that is planned for a part of that error. */
static const double gross_error_on_lines = 0.05;
static const double gross_error_on_plane = 0.5;
static const double restart_target = 0.25;

/* A coarse best response takes this fraction of the equilibrium's steps. */
static const double response_steps = 0.25;

/* Of a descent in a convergence study, whose paths must be far better than the grid's error. */
static const double study_precision = 1e-14;

static void take_estimate(gw_nash_solution *solution)
{
    solution->base.error = gw_controller_error(&solution->controller);
    solution->base.too_fine = solution->controller.state == GW_CONTROLLER_TOO_FINE;
}

gw_status gw_nash_solve_at(gw_nash_solution *solution, gw_resolution resolution, gw_error *err)
{
    solution->controller.next = resolution;
    GW_TRY(gw_controller_solve(&solution->controller, err));
    take_estimate(solution);
    return GW_OK;
}

/* A descent on far too coarse a grid may have followed its errors, so it begins again on a finer.
 */
static gw_status solve_coarsely(gw_nash_solution *solution, const gw_nash_controls *guess,
                                gw_error *err)
{
    const gw_nash_game *game = gw_nash_game_of(solution->base.game);
    gw_controller *controller = &solution->controller;
    const double gross_fraction =
        game->base.planar ? gross_error_on_plane : fmax(gross_error_on_lines, game->base.tolerance);
    for (int restarts = 0;; restarts++) {
        GW_TRY(gw_nash_solve_at(solution, controller->next, err));
        const double gross = gross_fraction * gw_nash_scale(game, solution->base.potential);
        if (!(solution->base.error > gross) || restarts == MAX_RESTARTS)
            return GW_OK;
        GW_TRY(gw_controller_plan(controller, restart_target * gross, err));
        if (gw_same_resolution(controller->next, controller->current))
            return GW_OK;
        GW_TRY(gw_nash_controls_copy(guess, controller->next, &solution->controls, err));
        solution->base.history.rows = 0;
        solution->iterations = 0;
        gw_secants_free(&solution->secants);
    }
}

gw_status gw_nash_solve(gw_solution *base, gw_error *err)
{
    gw_nash_solution *solution = gw_nash_solution_of(base);
    const gw_nash_game *game = gw_nash_game_of(base->game);
    gw_resolution first;
    GW_TRY(gw_nash_first_resolution(solution, &first, err));
    if (solution->rivals && !game->base.planar) {
        const gw_resolution theirs = solution->rivals->resolution;
        first = gw_nash_finest(
            first, gw_nash_resolution((int)theirs.cells[0], (int)(response_steps * theirs.steps)));
        first = gw_nash_stable(game, first);
    }
    /* The equilibrium has shown which grid is not too coarse. */
    if (solution->equilibrium && game->base.planar)
        first = solution->equilibrium->coarse_resolution;
    gw_nash_controls guess = {0};
    GW_TRY(gw_nash_controls_copy(&solution->controls, first, &guess, err));
    solution->coarse = true;
    solution->controller = gw_controller_start(&gw_nash_discretisation, solution, first);
    const gw_status status = solve_coarsely(solution, &guess, err);
    gw_nash_controls_free(&guess);
    return status == GW_OK ? gw_nash_keep_coarse_paths(solution, err) : status;
}

gw_status gw_nash_solve_to_tolerance(gw_nash_solution *solution, gw_error *err)
{
    gw_controller *controller = &solution->controller;
    if (gw_nash_is_out_of_iterations(solution))
        return GW_OK;
    GW_TRY(gw_controller_plan(controller, solution->base.tolerance, err));
    if (solution->coarse && controller->state == GW_CONTROLLER_REFINING) {
        controller->next = gw_nash_finest(controller->next, solution->planned);
        solution->coarse = false;
    }
    GW_TRY(gw_controller_run(controller, solution->base.game->job->monitor, err));
    take_estimate(solution);
    if (gw_game_stopped(solution->base.game))
        solution->base.converged = false;
    return GW_OK;
}

gw_status gw_nash_refine(gw_solution *base, gw_error *err)
{
    gw_nash_solution *solution = gw_nash_solution_of(base);
    for (int escapes = 0; escapes < MAX_ESCAPES; escapes++) {
        GW_TRY(gw_nash_solve_to_tolerance(solution, err));
        if (!base->converged)
            return GW_OK;
        GW_TRY(gw_nash_check_saddle(solution, err));
        if (base->converged)
            return GW_OK;
        base->curvature = NAN;
        GW_TRY(gw_nash_solve_at(solution, solution->controls.resolution, err));
    }
    base->converged = false;
    return GW_OK;
}

/* Coarse solutions that may turn out best will be compared on one grid, so they go there at once.
 * On a plane that would waste too much where they do not. */
gw_status gw_nash_plan_refinement(const gw_solutions *solutions, gw_error *err)
{
    const gw_solution *best = NULL;
    for (size_t i = 0; i < solutions->count; i++) {
        const gw_solution *item = solutions->item[i];
        if (item->scheduled && (!best || gw_ranks_before(item, best, best->rounding)))
            best = item;
    }
    if (!best || gw_nash_game_of(best->game)->base.planar)
        return GW_OK;
    gw_resolution common = {0};
    for (size_t i = 0; i < solutions->count; i++) {
        gw_solution *item = solutions->item[i];
        if (!item->scheduled || !gw_may_overtake(item, best))
            continue;
        gw_controller *controller = &gw_nash_solution_of(item)->controller;
        GW_TRY(gw_controller_plan(controller, item->tolerance, err));
        common = gw_nash_finest(common, controller->next);
    }
    for (size_t i = 0; i < solutions->count; i++)
        if (solutions->item[i]->scheduled && gw_may_overtake(solutions->item[i], best))
            gw_nash_solution_of(solutions->item[i])->planned = common;
    return GW_OK;
}

gw_status gw_nash_match_grids(const gw_solutions *solutions, size_t count, gw_error *err)
{
    gw_resolution finest = {0};
    for (size_t i = 0; i < count; i++)
        finest =
            gw_nash_finest(finest, gw_nash_solution_of(solutions->item[i])->controls.resolution);
    for (size_t i = 0; i < count && !gw_game_stopped(solutions->item[i]->game); i++) {
        gw_nash_solution *solution = gw_nash_solution_of(solutions->item[i]);
        if (!gw_same_resolution(finest, solution->controls.resolution))
            GW_TRY(gw_nash_solve_at(solution, finest, err));
    }
    return GW_OK;
}

/* The first level has the user's cells and steps, or else those of the coarse solve; but half of
 * its cells on a plane. */
static gw_resolution level_resolution(const gw_nash_solution *coarse, gw_refinement refinement,
                                      int halvings)
{
    const gw_nash_game *game = gw_nash_game_of(coarse->base.game);
    gw_resolution resolution = coarse->controls.resolution;
    if (game->base.params->cells != GW_AUTO)
        resolution.cells[0] = (size_t)game->base.params->cells;
    else if (game->base.planar && refinement != GW_REFINE_TIME)
        resolution.cells[0] /= 2;
    if (game->params->steps != GW_AUTO)
        resolution.steps = game->params->steps;
    if (refinement != GW_REFINE_TIME)
        resolution.cells[0] <<= halvings;
    if (refinement != GW_REFINE_SPACE)
        resolution.steps <<= halvings;
    return gw_nash_stable(game, resolution);
}

gw_status gw_nash_solve_level(const gw_solution *coarse, gw_refinement refinement, int halvings,
                              gw_solution *base, gw_study_level *level, gw_error *err)
{
    const gw_nash_game *game = gw_nash_game_of(base->game);
    const gw_nash_solution *guess = gw_nash_solution_of(coarse);
    const gw_resolution resolution = level_resolution(guess, refinement, halvings);
    const int cells = (int)resolution.cells[0];
    if (cells == 0 && refinement == GW_REFINE_SPACE)
        return GW_BAD_INPUT(err, gw_scene_place_of(game->base.scene, "scheme"),
                            "these densities have a closed form, and no cells to refine; refine "
                            "time, or set the scheme");
    gw_grid grid = gw_grid_over(game->base.box, (size_t)cells, (size_t)cells);
    if (game->base.planar)
        grid = gw_grid_nearly_square(game->base.box, cells);
    level->stepping = (int)game->stepping;
    level->cells[0] = (double)grid.cells[0];
    level->cells[1] = (double)grid.cells[1];
    level->h = cells > 0 ? grid.spacing[0] : NAN;
    level->steps = resolution.steps;
    level->dt = game->base.horizon / resolution.steps;
    gw_nash_solution *solution = gw_nash_solution_of(base);
    GW_TRY(gw_nash_controls_copy(&guess->controls, guess->controls.resolution, &solution->controls,
                                 err));
    return gw_nash_descend(solution, resolution, study_precision, false, err);
}
