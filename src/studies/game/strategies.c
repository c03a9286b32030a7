/* The calls of giveway/game.h on strategies. They check their arguments, and hand the work to the
 * game's gw_strategy_ops. */
#include "games/equilibria/starts.h"
#include "geometry/rectangle.h"
#include "studies/game/game.h"

#include <stdlib.h>
#include <string.h>

static const gw_strategy_ops *ops_of(const gw_game *game)
{
    return game->instance ? game->instance->type->strategy : NULL;
}

/* Turns a strategy, a gradient or paths by the angle. The caller has them along the scenario's
 * axes, and the game along those of its room. */
static void turn(const gw_game *game, double angle, double *values)
{
    const size_t nodes = game->count / (2 * game->instance->players);
    for (double *x = values; x < values + game->count; x += 2 * nodes) {
        double *y = x + nodes;
        for (size_t n = 0; n < nodes; n++) {
            const gw_point turned = gw_turned((gw_point){x[n], y[n]}, angle);
            x[n] = turned.x;
            y[n] = turned.y;
        }
    }
}

/* The first of the search's starts. */
static gw_status add_first_start(const gw_game_instance *instance, gw_solutions *starts,
                                 gw_error *err)
{
    if (instance->swerves > 0)
        return gw_add_swerve_starts(instance, starts, err);
    gw_conflicts conflicts = {0};
    gw_status status = gw_find_conflicts(instance, &instance->free_paths, &conflicts, err);
    if (status == GW_OK)
        status = gw_add_side_starts(instance, &conflicts, 1, starts, err);
    free(conflicts.item);
    return status;
}

static gw_status make_workspace(gw_game *game, gw_solutions *starts, gw_error *err)
{
    GW_TRY(add_first_start(game->instance, starts, err));
    gw_solution *workspace = starts->item[0];
    GW_TRY(ops_of(game)->discretise(workspace, err));
    const size_t players = game->instance->players;
    game->count = 2 * players * ((size_t)workspace->paths.steps + 1);
    game->first_guess = GW_NEW(&game->arena, double, game->count);
    game->response = GW_NEW(&game->arena, double, game->count);
    game->paths = GW_NEW(&game->arena, double, game->count);
    game->costs = GW_NEW(&game->arena, double, players);
    if (!game->first_guess || !game->response || !game->paths || !game->costs)
        return GW_NO_MEMORY(err);
    ops_of(game)->get(workspace, game->first_guess);
    turn(game, game->instance->room_angle, game->first_guess);
    game->workspace = workspace;
    starts->item[0] = NULL;
    return GW_OK;
}

static gw_status discretise(gw_game *game, gw_error *err)
{
    GW_REQUIRE(game, "the game", err);
    if (game->workspace)
        return GW_OK;
    if (!ops_of(game) && game->scene.model->preset)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "under the preset %s, %s has no strategies on common nodes, since each "
                            "player chooses when to arrive; use gw_game_solve, or the preset paper",
                            game->scene.model->preset, game->scene.model->name);
    if (!ops_of(game))
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "%s has no strategies that fit in a vector; use gw_game_solve, or another game",
            game->scene.model->name);
    gw_solutions starts = {0};
    const gw_status status = make_workspace(game, &starts, err);
    gw_solutions_free(&starts);
    return status;
}

static gw_view strategy_view(const gw_game *game, const double *values)
{
    const gw_profile *paths = &game->workspace->paths;
    return gw_view_packed(values, (const size_t[4]){paths->players, 2, (size_t)paths->steps + 1});
}

static gw_status evaluate(gw_game *game, size_t count, const double *strategy, double *gradient,
                          gw_error *err)
{
    GW_TRY(discretise(game, err));
    GW_REQUIRE(strategy, "the strategy", err);
    if (count != game->count)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "the strategy has %zu numbers; give %zu, for %zu players, 2 axes and %d "
            "nodes, as gw_game_first_guess shows",
            count, game->count, game->instance->players, game->workspace->paths.steps + 1);
    for (size_t k = 0; k < count; k++)
        if (!isfinite(strategy[k]))
            return GW_BAD_INPUT(err, GW_NOWHERE, "strategy[%zu] is %g; make it finite", k,
                                strategy[k]);
    const double angle = game->instance->room_angle;
    if (angle == 0)
        return ops_of(game)->evaluate(game->workspace, strategy, gradient, err);
    memcpy(game->response, strategy, count * sizeof *strategy);
    turn(game, -angle, game->response);
    GW_TRY(ops_of(game)->evaluate(game->workspace, game->response, gradient, err));
    if (gradient)
        turn(game, angle, gradient);
    return GW_OK;
}

gw_status gw_game_first_guess(gw_game *game, gw_view *strategy, gw_error *err)
{
    GW_REQUIRE(strategy, "the view", err);
    GW_TRY(discretise(game, err));
    *strategy = strategy_view(game, game->first_guess);
    return GW_OK;
}

gw_status gw_game_potential(gw_game *game, size_t count, const double *strategy, double *potential,
                            gw_error *err)
{
    GW_REQUIRE(potential, "the potential", err);
    GW_TRY(evaluate(game, count, strategy, NULL, err));
    *potential = game->workspace->potential;
    return GW_OK;
}

gw_status gw_game_gradient(gw_game *game, size_t count, const double *strategy, double *potential,
                           double *gradient, gw_error *err)
{
    GW_REQUIRE(gradient, "the gradient", err);
    GW_TRY(evaluate(game, count, strategy, gradient, err));
    if (potential)
        *potential = game->workspace->potential;
    return GW_OK;
}

gw_status gw_game_costs(gw_game *game, size_t count, const double *strategy, gw_view *costs,
                        gw_error *err)
{
    GW_REQUIRE(costs, "the view", err);
    GW_TRY(evaluate(game, count, strategy, NULL, err));
    for (size_t p = 0; p < game->instance->players; p++)
        game->costs[p] = gw_cost_total(game->workspace->part[p]);
    *costs = gw_view_packed(game->costs, (const size_t[4]){game->instance->players});
    return GW_OK;
}

gw_status gw_game_paths(gw_game *game, size_t count, const double *strategy, gw_view *paths,
                        gw_error *err)
{
    GW_REQUIRE(paths, "the view", err);
    GW_TRY(evaluate(game, count, strategy, NULL, err));
    gw_profile_unpack(&game->workspace->paths, game->paths);
    turn(game, game->instance->room_angle, game->paths);
    *paths = strategy_view(game, game->paths);
    return GW_OK;
}

gw_status gw_game_best_response(gw_game *game, size_t player, size_t count, double *strategy,
                                gw_error *err)
{
    GW_TRY(discretise(game, err));
    if (player >= game->instance->players)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "there is no player %zu; they count from 0, so give at most %zu",
                            player, game->instance->players - 1);
    GW_TRY(evaluate(game, count, strategy, NULL, err));
    GW_TRY(ops_of(game)->best_response(game->workspace, player, err));
    ops_of(game)->get(game->workspace, game->response);
    turn(game, game->instance->room_angle, game->response);
    const size_t part = count / game->instance->players;
    memcpy(strategy + player * part, game->response + player * part, part * sizeof *strategy);
    return GW_OK;
}

gw_status gw_game_metric(gw_game *game, gw_h1 **out, gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_TRY(discretise(game, err));
    if (!ops_of(game)->metric)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the strategies of %s are not controls that are 0 at both ends; use "
                            "gw_game_best_response, or an optimiser without a metric",
                            game->scene.model->name);
    return ops_of(game)->metric(game->workspace, out, err);
}
