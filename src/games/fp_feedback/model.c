/* The model fp-feedback: its parameters, and the operations that it brings to the shared search. */
#include "games/fp_feedback/params.h"

#include "games/density/outputs.h"
#include "games/equilibria/run.h"
#include "games/fp_feedback/outputs.h"
#include "games/fp_feedback/rounds.h"
#include "games/fp_feedback/solve.h"

#define FIELD(field) .name = #field, .offset = offsetof(gw_feedback_params, field)

// clang-format off
static const gw_param table[] = {
    {GW_DENSITY_FIELD(rho), .default_value = "200", .min = 0, .max = 1e9, .fit_min = 0.1, .fit_max = 1e4,
     .help = "the price of overlapping another player's density"},
    GW_DENSITY_PLAYER_PARAMS,
    {GW_DENSITY_FIELD(equilibrium), .default_value = "1", GW_WHOLE(1, 100000),
     .help = "which of those found to return, by rising potential"},
    {GW_DENSITY_FIELD(tolerance), .default_value = "auto", .min = 1e-7, .max = 0.5,
     .help = "the error allowed, as a fraction of the potential: 0.1, or 0.01 with no opponent or obstacle"},
    {GW_DENSITY_FIELD(cells), .default_value = "auto", GW_WHOLE(8, 100000),
     .help = "of the value functions, along the longer side"},
    {FIELD(max_rounds), .default_value = "100", GW_WHOLE(1, 1000000),
     .help = "the most rounds of best responses on one grid"},
    GW_DENSITY_OUTPUT_PARAMS,
    {FIELD(value_frames), .default_value = "6", .without_output = "0", GW_WHOLE(0, 1000),
     .help = "the times in values.npy; 0 for none"},
    {0},
};
// clang-format on

/* The default tolerances. An opponent or an obstacle makes the value function steep. */
static const double tolerance_alone = 0.01;
static const double usual_tolerance = 0.1;

/* m: means that come closer than this pass through each other. */
static const double passing_resolution = 1e-3;

/* These were chosen by trial. Means that stay within this many widths are one equilibrium. Two
 * players feel each other within this many times the sum of their standard deviations. */
static const double visible_difference = 0.5;
static const double interaction_deviations = 8.0 / 3;

static gw_status pose(gw_game_instance *instance, gw_error *err)
{
    gw_density_game *game = (gw_density_game *)instance;
    GW_TRY(gw_density_game_pose(game, GW_NEVER_FACTOR, err));
    GW_TRY(gw_check_density_outputs(game, err));
    bool anyone_reacts = false;
    for (size_t p = 0; p < game->count; p++)
        anyone_reacts |= game->player[p].walker->reactive;
    const bool interact = anyone_reacts && game->count > 1 && game->params->rho > 0;
    game->box = gw_feedback_box(game);
    game->tolerance = game->params->tolerance;
    if (game->tolerance == GW_AUTO)
        game->tolerance = interact || game->region ? usual_tolerance : tolerance_alone;
    instance->swerves = interact ? 2 : 1;
    instance->passing_resolution = passing_resolution;
    instance->iteration_key = "max_rounds";
    return gw_feedback_check_memory(game, err);
}

static void release_solution(gw_solution *solution)
{
    gw_feedback_state_destroy(gw_feedback_solution_of(solution)->state);
}

static double interaction_width(const gw_game_instance *instance, size_t first, size_t second,
                                double fraction)
{
    const gw_density_game *game = (const gw_density_game *)instance;
    const double time = fraction * game->horizon;
    return interaction_deviations *
           (gw_feedback_spread(game, first, time) + gw_feedback_spread(game, second, time));
}

/* The guess needs a mesh, so the first solve makes it. Players who do not interact do not swerve.
 */
static gw_status first_guess(gw_solution *solution, const gw_start *start, gw_error *err)
{
    (void)err;
    gw_feedback_solution_of(solution)->swerve = solution->game->swerves > 1 ? start->swerve : 0;
    return GW_OK;
}

static bool are_same(const gw_solution *first, const gw_solution *second)
{
    return gw_profile_distance(&first->paths, &second->paths) <
           visible_difference * gw_feedback_width((const gw_density_game *)first->game);
}

static const gw_game_type game_type = {
    .game_size = sizeof(gw_density_game),
    .solution_size = sizeof(gw_feedback_solution),
    .takes = GW_TAKES_HJB_SCHEME,
    .history_columns = (const char *const[]){"round", "potential", "moved", "cells", "steps", NULL},
    .pose = pose,
    .release = gw_density_game_release,
    .release_solution = release_solution,
    .interaction_width = interaction_width,
    .first_guess = first_guess,
    .solve = gw_feedback_solve,
    .refine = gw_feedback_refine,
    .are_same = are_same,
    .solve_level = gw_feedback_solve_level,
    .scheme_name = gw_feedback_scheme_name,
    .stepping_names = (const char *const[]){"strang", NULL},
    .write = gw_feedback_write,
};

const gw_model gw_model_fp_feedback = {
    .name = "fp-feedback",
    .kind = GW_MODEL_GAME,
    .colour = 11,
    .summary = "the Fokker-Planck game with controls that react to a player's own position",
    .params = table,
    .params_size = sizeof(gw_feedback_params),
    .fitted = "rho",
    .columns = (const char *const[]){"sd_x", "sd_y", NULL},
    .files = (const char *const[]){"history.csv", NULL},
    .game_type = &game_type,
    .run = gw_game_run,
};
