/* Creating a gw_game from a scenario, and solving it as gw_run does. */
#include "studies/game/game.h"

#include "core/cpu.h"
#include "games/equilibria/instance.h"
#include "solvers/optimise/minimise.h"
#include "solvers/user_schemes.h"
#include "studies/run.h"
#include "studies/scenario.h"

#include <stdlib.h>

void gw_game_options_init(gw_game_options *options, size_t size)
{
    const gw_game_options defaults = {.size = size};
    if (options)
        gw_give_struct(options, size, &defaults, sizeof defaults);
}

static double ask_batch(size_t player, double x, double y, double t, void *function)
{
    double cost = NAN;
    gw_batch_ask(function, (const double[]){x, y, t, (double)player}, &cost);
    return cost;
}

static gw_status take_parts(gw_game *game, const gw_game_options *options, gw_error *err)
{
    gw_game_options *parts = &game->parts;
    if (options)
        GW_TRY(
            gw_take_struct(parts, sizeof *parts, options, options->size, "gw_game_options", err));
    if (parts->fp_scheme) {
        GW_TRY(gw_fp_scheme_take(parts->fp_scheme, &game->arena, &game->fp_scheme, err));
        parts->fp_scheme = &game->fp_scheme;
    }
    if (parts->hjb_scheme) {
        GW_TRY(gw_hjb_scheme_take(parts->hjb_scheme, &game->arena, &game->hjb_scheme, err));
        parts->hjb_scheme = &game->hjb_scheme;
    }
    if (parts->optimiser) {
        GW_TRY(gw_optimiser_take(parts->optimiser, &game->optimiser, err));
        parts->optimiser = &game->optimiser;
    }
    if (parts->running_cost && parts->running_cost_batch)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "both running_cost and running_cost_batch are set; leave one of them NULL");
    if (parts->running_cost_batch) {
        game->running_cost = (gw_batch_function){parts->running_cost_batch, parts->user, 4, 1};
        parts->running_cost = ask_batch;
        parts->user = &game->running_cost;
    }
    return gw_threads_take(&parts->threads, err);
}

static gw_status reject_model(const gw_scene *scene, gw_error *err)
{
    char games[128] = "";
    for (const gw_model *const *model = scene->models; *model; model++)
        if (gw_is_game(*model))
            gw_append(games, sizeof games, "%s%s", games[0] ? ", " : "", (*model)->name);
    const gw_node *named = gw_node_get(scene->root, "model");
    return GW_BAD_INPUT(err, named ? named->place : scene->root->place,
                        "the model %s is no game; set the model to one of %s", scene->model->name,
                        games);
}

/* A game of single players is posed at once, so that a mistake in the scenario or the parts shows
 * here. */
static gw_status set_up(gw_game *game, const gw_game_options *options, gw_error *err)
{
    gw_report_init(&game->report);
    if (game->report.out_of_memory)
        return GW_NO_MEMORY(err);
    GW_TRY(take_parts(game, options, err));
    GW_TRY(gw_scene_read(game->root, game->models, &game->scene, &game->report, err));
    if (!gw_is_game(game->scene.model))
        return reject_model(&game->scene, err);
    game->job = (gw_job){.scene = &game->scene,
                         .params = game->scene.params,
                         .report = &game->report,
                         .monitor = &game->monitor,
                         .threads = game->parts.threads,
                         .game_options = &game->parts};
    if (!game->scene.model->game_type)
        return gw_check_user_parts(&game->job, err);
    return gw_game_instance_create(&game->job, &game->instance, err);
}

gw_status gw_game_create(const gw_scenario *scenario, const gw_game_options *options, gw_game **out,
                         gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_REQUIRE(scenario, "the scenario", err);
    gw_game *game = calloc(1, sizeof *game);
    if (!game)
        return GW_NO_MEMORY(err);
    game->scenario = gw_scenario_hold(scenario);
    game->root = scenario->source.root;
    game->models = scenario->models;
    const gw_status status = set_up(game, options, err);
    if (status == GW_OK)
        *out = game;
    else
        gw_game_destroy(game);
    return status;
}

gw_status gw_game_solve(const gw_game *game, const gw_options *options, gw_result **out,
                        gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_REQUIRE(game, "the game", err);
    gw_model_run run;
    gw_status status = gw_model_run_begin(&run, game->root, game->models, options, err);
    if (status == GW_OK) {
        run.game_options = &game->parts;
        gw_model_run_warn_of_idle_settings(&run);
        status = gw_model_run_execute(&run, gw_scenario_name(game->scenario), err);
    }
    return gw_model_run_end(&run, status, out);
}

void gw_game_destroy(gw_game *game)
{
    if (!game)
        return;
    gw_solution_destroy(game->workspace);
    gw_game_instance_destroy(game->instance);
    gw_scene_free(&game->scene);
    gw_report_free(&game->report);
    gw_scenario_destroy(game->scenario);
    gw_arena_free(&game->arena);
    free(game);
}
