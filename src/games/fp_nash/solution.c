/* Recording the result of a descent, and telling whether two results are one equilibrium. */
#include "games/fp_nash/solution.h"

#include <math.h>
#include <string.h>

/* In spreads. Means that stay closer than this take the same way. Chosen by trial. */
static const double visible_difference = 0.1;

/* In spreads. This is half of the swerve from which a best response begins. Chosen by trial. */
static const double basin_radius = 0.25;

/* As a fraction of the tolerance. Mirror images differ by less, since only rounding and the end of
 * their descents tell them apart. On lines, a descent in which a player presses against a wall may
 * end too high by 1e-4 of the tolerance. */
static const double mirror_difference_on_lines = 1e-3;
static const double mirror_difference_on_plane = 1e-4;

void gw_nash_solution_release(gw_solution *solution)
{
    gw_nash_controls_free(&gw_nash_solution_of(solution)->controls);
    gw_secants_free(&gw_nash_solution_of(solution)->secants);
    gw_nash_cost_close(&gw_nash_solution_of(solution)->evaluator);
}

gw_status gw_nash_solution_update(gw_nash_solution *solution, const gw_nash_cost *cost,
                                  gw_error *err)
{
    const gw_nash_game *game = cost->game;
    const size_t players = game->base.count;
    const int steps = solution->controls.resolution.steps;
    gw_solution *base = &solution->base;
    if (cost->densities->failure.code != GW_OK)
        return gw_error_pass(err, &cost->densities->failure);
    if (!base->paths.point || base->paths.steps != steps)
        GW_TRY(gw_profile_init(&base->paths, &base->arena, players, steps, err));
    if (!solution->rival_part)
        solution->rival_part = GW_NEW(&base->arena, gw_cost_parts, players);
    if (!solution->rival_part)
        return GW_NO_MEMORY(err);
    memcpy(base->part, cost->part, players * sizeof *cost->part);
    memcpy(solution->rival_part, cost->rival_part, players * sizeof *cost->part);
    solution->sum = cost->sum;
    base->potential = gw_cost_total(cost->sum);
    base->tolerance =
        game->base.tolerance * gw_nash_scale(game, isfinite(base->potential) ? base->potential : 0);
    base->rounding = (game->base.planar ? mirror_difference_on_plane : mirror_difference_on_lines) *
                     base->tolerance;
    base->paths.smooth = true;
    for (size_t p = 0; p < players; p++) {
        const gw_walker *walker = game->base.player[p].walker;
        for (int n = 0; n <= steps; n++) {
            const gw_moments at = cost->densities->spec.type->moments(cost->densities, p, n);
            gw_path_of(&base->paths, p)[n] =
                walker->has_goal ? (gw_point){at.mean[0], at.mean[1]} : walker->start;
        }
    }
    return GW_OK;
}

gw_status gw_nash_keep_coarse_paths(gw_nash_solution *solution, gw_error *err)
{
    gw_solution *base = &solution->base;
    GW_TRY(gw_profile_init(&solution->coarse_paths, &base->arena, base->paths.players, GW_MIN_STEPS,
                           err));
    solution->coarse_resolution = solution->controls.resolution;
    gw_profile_resample(&base->paths, &solution->coarse_paths);
    return GW_OK;
}

bool gw_nash_is_in_basin(const gw_nash_cost *cost, const gw_nash_solution *solution)
{
    const gw_density_game *base = &cost->game->base;
    const gw_ensemble *densities = cost->densities;
    const int steps = densities->spec.steps;
    const gw_profile *paths = base->planar ? &solution->coarse_paths : &solution->base.paths;
    const double radius = base->planar ? basin_radius : visible_difference;
    for (size_t p = 0; p < base->count; p++) {
        if (!base->player[p].walker->has_goal && gw_nash_reacts(cost->game, p))
            return false; /* the paths do not hold its mean */
        if (!gw_nash_reacts(cost->game, p))
            continue;
        for (int n = 0; n <= steps; n++) {
            const gw_moments at = densities->spec.type->moments(densities, p, n);
            const gw_point known = gw_profile_at(paths, p, (double)n / steps);
            const double distance = gw_distance((gw_point){at.mean[0], at.mean[1]}, known);
            if (!(distance <= radius * base->member[p].spread))
                return false;
        }
    }
    return true;
}

/* A refined solution may have moved visibly from its coarse one. So a coarse solution is also
 * compared with the other's coarse paths. */
bool gw_nash_ways_differ(const gw_nash_solution *a, const gw_nash_solution *b, size_t player)
{
    const double visible =
        visible_difference * gw_nash_game_of(a->base.game)->base.member[player].spread;
    if ((a->coarse || b->coarse) && a->coarse_paths.point && b->coarse_paths.point &&
        gw_path_distance(&a->coarse_paths, &b->coarse_paths, player) <= visible)
        return false;
    const gw_profile *first = &a->base.paths;
    const gw_profile *second = &b->base.paths;
    return first->steps <= second->steps ? gw_path_distance(first, second, player) > visible
                                         : gw_path_distance(second, first, player) > visible;
}

bool gw_nash_are_same(const gw_solution *a, const gw_solution *b)
{
    for (size_t p = 0; p < a->game->players; p++)
        if (gw_nash_ways_differ(gw_nash_solution_of(a), gw_nash_solution_of(b), p))
            return false;
    return true;
}
