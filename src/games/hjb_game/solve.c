/* Takes one start of the HJB game to an equilibrium that meets the tolerance. This is the game as
 * the error controller and the convergence study see it. Newton's method removes the error of the
 * value functions' grids, so what is refined is the number of steps of the paths. */
#include "games/hjb_game/solve.h"

#include "games/hjb_game/polish.h"
#include "games/hjb_game/rounds.h"
#include "games/hjb_game/saddle.h"

#include <math.h>

/* The finest paths have this many times the steps of the first. */
static const double max_refinement = 64;

/* The steps of the coarse search are this many times as long as the first. It must divide their
 * number, which is a multiple of 100. Chosen by trial. */
enum { SEARCH_COARSENING = 4 };

/* A start that is still at a saddle point after so many descents has not converged. */
enum { MAX_ESCAPES = 12 };

/* In ranges. Paths that stay closer, and pass on the same sides, are one equilibrium. Chosen by
 * trial.
 */
static const double visible_difference = 0.05;

/* A convergence study needs rounds that end far below the error of its levels, in m. */
static const double study_tolerance = 1e-6;

enum { TRAPEZOIDAL, ROLLED_OUT };
const char *const gw_hjb_game_stepping_names[] = {"trapezoidal", "rolled-out", NULL};

/* Between walls the grids stand still and need fine cells, which makes a round far dearer than on
 * open ground. */
static bool has_coarse_search(const gw_hjb_game *game)
{
    return game->walls && game->polishes;
}

static gw_status coarsen(const gw_profile *fine, gw_arena *arena, gw_profile *coarse, gw_error *err)
{
    GW_TRY(gw_profile_init(coarse, arena, fine->players, fine->steps / SEARCH_COARSENING, err));
    gw_profile_resample(fine, coarse);
    return GW_OK;
}

/* Plays on a copy of the game that has wider cells and longer steps. Those steps may cut the
 * corners of a free path, so whoever has kept that path gets it back afterwards. */
static gw_status play_coarsely(const gw_hjb_game *game, gw_solution *solution, gw_play_mode mode,
                               gw_arena *arena, gw_error *err)
{
    const gw_profile *free_paths = &game->instance.free_paths;
    const gw_profile fine = solution->paths;
    gw_hjb_game coarse = *game;
    coarse.coarse = true;
    GW_TRY(coarsen(free_paths, arena, &coarse.instance.free_paths, err));
    GW_TRY(coarsen(&fine, arena, &solution->paths, err));
    GW_TRY(gw_hjb_game_play(&coarse, gw_hjb_game_solution_of(solution), mode, err));
    gw_profile_resample(&solution->paths, &fine);
    for (size_t p = 0; p < game->count; p++)
        if (!game->player[p].walker->reactive ||
            !gw_hjb_game_is_walkable(game, gw_path_of(&fine, p), fine.steps))
            gw_path_copy(gw_path_of(&fine, p), gw_path_of(free_paths, p), fine.steps);
    return GW_OK;
}

static gw_status search(gw_solution *solution, gw_play_mode mode, gw_error *err)
{
    const gw_hjb_game *game = gw_hjb_game_of(solution->game);
    if (!has_coarse_search(game))
        return gw_hjb_game_play(game, gw_hjb_game_solution_of(solution), mode, err);
    const gw_profile fine = solution->paths;
    gw_arena arena = {0};
    const gw_status status = play_coarsely(game, solution, mode, &arena, err);
    solution->paths = fine;
    gw_arena_free(&arena);
    gw_hjb_game_update_costs(game, solution);
    return status;
}

gw_status gw_hjb_game_solve(gw_solution *solution, gw_error *err)
{
    return search(solution, GW_PLAY_UNCONFIRMED, err);
}

gw_status gw_hjb_game_confirm(gw_solution *solution, gw_error *err)
{
    return gw_hjb_game_solution_of(solution)->unconfirmed
               ? search(solution, GW_PLAY_TO_CONFIRM, err)
               : GW_OK;
}

/* A corner is passed at a whole step, so up to half a step too soon or too late. */
static double corner_error(const gw_hjb_game *game, const gw_profile *paths)
{
    double largest = 0;
    if (!game->walls)
        return 0;
    for (size_t p = 0; p < game->count; p++) {
        const gw_point *path = gw_path_of(paths, p);
        for (int n = 1; n < paths->steps; n++)
            if (game->player[p].walker->reactive && gw_is_at_corner(game, path[n]))
                largest = fmax(largest, gw_distance(path[n], path[n + 1]) / 2);
    }
    return largest;
}

typedef struct refinement_state {
    const gw_hjb_game *game;
    gw_hjb_game_solution *solution;
    gw_profile coarser; /* the paths of the level before */
} refinement_state;

/* The potential's error is its change, plus what the paths pay for the walls' barrier. */
static gw_status solve(void *self, gw_resolution resolution, gw_level_status *status, gw_error *err)
{
    refinement_state *state = self;
    const gw_hjb_game *game = state->game;
    gw_solution *base = &state->solution->base;
    const double coarser_potential = base->potential;
    state->coarser = base->paths;
    GW_TRY(gw_hjb_game_polish_on(game, state->solution, resolution.steps, err));
    base->error = fabs(base->potential - coarser_potential);
    for (size_t p = 0; p < game->count; p++)
        if (game->player[p].walker->has_goal)
            base->error += gw_expand_walls(game, gw_path_of(&base->paths, p), base->paths.steps,
                                           GW_WALL_REACH, NULL)
                               .excess;
    if (!base->converged)
        *status = GW_LEVEL_FAILED;
    return GW_OK;
}

/* The order is 2 on open ground, but only 1 can be relied on where a path touches a wall. */
static gw_status compare(void *self, gw_direction direction, gw_comparison *comparison,
                         gw_error *err)
{
    (void)err;
    const refinement_state *state = self;
    const gw_profile *paths = &state->solution->base.paths;
    if (direction == GW_IN_TIME)
        *comparison = (gw_comparison){.difference = gw_profile_distance(&state->coarser, paths),
                                      .ratio = 2,
                                      .order = 1,
                                      .at_least = corner_error(state->game, paths)};
    return GW_OK;
}

static double tolerance(const void *self)
{
    return ((const refinement_state *)self)->game->params->tolerance;
}

static gw_growth_rule growth(const void *self, gw_direction direction)
{
    (void)self, (void)direction;
    return gw_fixed_growth(2);
}

static gw_status refine(void *self, const double factor[GW_DIRECTIONS], gw_resolution *resolution,
                        gw_error *err)
{
    (void)self, (void)err;
    resolution->steps *= (int)factor[GW_IN_TIME];
    return GW_OK;
}

static double work(const void *self, gw_resolution resolution)
{
    return resolution.steps /
           (max_refinement * ((const refinement_state *)self)->game->first_steps);
}

/* Plays on from beside a saddle point, until the rounds end at a minimum. */
static gw_status leave_saddles(const gw_hjb_game *game, gw_hjb_game_solution *solution,
                               gw_error *err)
{
    gw_solution *base = &solution->base;
    for (int escapes = 0; base->converged && !gw_game_stopped(base->game); escapes++) {
        GW_TRY(gw_hjb_game_check_saddle(game, &base->paths, &base->curvature, err));
        if (!(base->curvature < 0))
            return GW_OK;
        if (escapes == MAX_ESCAPES) {
            base->converged = false;
            gw_hjb_game_update_costs(game, base);
            return GW_OK;
        }
        base->curvature = NAN;
        GW_TRY(gw_hjb_game_play(game, solution, GW_PLAY_FROM_PATHS, err));
    }
    return GW_OK;
}

gw_status gw_hjb_game_refine(gw_solution *base, gw_error *err)
{
    static const gw_discretisation discretisation = {solve,  compare, tolerance,
                                                     growth, refine,  work};
    refinement_state state = {.game = gw_hjb_game_of(base->game),
                              .solution = gw_hjb_game_solution_of(base)};
    if (base->converged && has_coarse_search(state.game) && !gw_game_stopped(base->game)) {
        state.solution->statistics = (gw_response_statistics){0};
        GW_TRY(gw_hjb_game_play(state.game, state.solution, GW_PLAY_FROM_PATHS, err));
    }
    GW_TRY(leave_saddles(state.game, state.solution, err));
    if (!state.game->polishes || !base->converged || gw_game_stopped(base->game))
        return GW_OK;
    gw_controller controller = gw_controller_start(&discretisation, &state,
                                                   (gw_resolution){.steps = 2 * base->paths.steps});
    GW_TRY(gw_controller_run(&controller, state.game->monitor, err));
    state.solution->path_error = gw_controller_error(&controller);
    return GW_OK;
}

bool gw_hjb_game_are_same(const gw_solution *first, const gw_solution *second)
{
    const gw_hjb_game *game = gw_hjb_game_of(first->game);
    if (!first->converged || !second->converged ||
        gw_profile_distance(&second->paths, &first->paths) >
            visible_difference * game->params->range)
        return false;
    /* Two who pass very closely are on different sides within that distance. */
    for (size_t p = 0; p < game->count; p++) {
        for (size_t q = p + 1; q < game->count; q++) {
            const gw_meeting a = gw_meeting_of(&first->paths, p, q);
            const gw_meeting b = gw_meeting_of(&second->paths, p, q);
            const double resolution = game->instance.passing_resolution;
            if (a.distance < gw_hjb_game_interaction_width(first->game, p, q, a.fraction) &&
                a.fraction > 0 && a.fraction < 1 &&
                gw_meeting_sense(a, resolution) != gw_meeting_sense(b, resolution))
                return false;
        }
    }
    return true;
}

/* Polished paths have steps to refine, and paths that stay as they are rolled out have the cells of
 * the value functions. Those begin at twice the search's size, and their steps follow by the CFL
 * condition. */
gw_status gw_hjb_game_solve_level(const gw_solution *coarse, gw_refinement refinement, int halvings,
                                  gw_solution *base, gw_study_level *level, gw_error *err)
{
    gw_hjb_game game = *gw_hjb_game_of(base->game);
    gw_hjb_game_params params = *game.params;
    game.params = &params;
    if (refinement == (game.polishes ? GW_REFINE_SPACE : GW_REFINE_TIME))
        return GW_BAD_INPUT(err, gw_scene_place_of(game.scene, "scheme"),
                            game.polishes
                                ? "polished paths do not depend on the cells; refine time, "
                                  "or name a scheme"
                                : "with a named scheme the steps follow the cells; refine "
                                  "both, or leave scheme at auto");
    gw_hjb_game_solution *solution = gw_hjb_game_solution_of(base);
    solution->start = gw_hjb_game_solution_of(coarse)->start;
    GW_TRY(gw_profile_init(&base->paths, &base->arena, game.count, coarse->paths.steps, err));
    gw_profile_resample(&coarse->paths, &base->paths);
    if (game.polishes) {
        params.tolerance = study_tolerance;
        GW_TRY(gw_hjb_game_polish_on(&game, solution, coarse->paths.steps << halvings, err));
        level->steps = base->paths.steps;
    } else {
        const double first = params.cell_size != GW_AUTO
                                 ? params.cell_size
                                 : 2 * gw_hjb_game_solution_of(coarse)->statistics.cell_size;
        level->h = params.cell_size = ldexp(first, -halvings);
        if (params.dt != GW_AUTO && refinement == GW_REFINE_BOTH)
            params.dt = ldexp(params.dt, -halvings);
        GW_TRY(gw_hjb_game_play(&game, solution, GW_PLAY_FROM_GUESS, err));
        level->steps = solution->statistics.steps;
    }
    level->stepping = game.polishes ? TRAPEZOIDAL : ROLLED_OUT;
    level->dt = game.horizon / level->steps;
    return solution->failure.code == GW_OK ? GW_OK : gw_error_pass(err, &solution->failure);
}
