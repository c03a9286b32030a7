/* The model hjb-game: its parameters, and the operations that it brings to the shared search. */
#include "games/equilibria/run.h"
#include "games/hjb_game/guesses.h"
#include "games/hjb_game/outputs.h"
#include "games/hjb_game/people.h"
#include "games/hjb_game/rounds.h"
#include "games/hjb_game/solve.h"
#include "games/hjb_game/strategy.h"

#define FIELD(field) .name = #field, .offset = offsetof(gw_hjb_game_params, field)

// clang-format off
static const gw_param table[] = {
    {GW_PRESET_PARAM(gw_hjb_game_params, "paper")},
    {FIELD(strength), .default_value = "1.1", .unit = "m^2/s^2", .min = 0, .max = 1e4,
     .fit_min = 0.01, .fit_max = 100,
     .help = "V0: the price per second of standing on another player"},
    {FIELD(range), .default_value = "1", .unit = "m", .min = 0.01, .max = 1000,
     .fit_min = 0.1, .fit_max = 5,
     .help = "rc: the distance over which that price falls by a factor of e"},
    {FIELD(lateral), .default_value = "1.5", .unit = "m/s", .min = 0, .max = 1000, .per_walker = true,
     .fit_min = 0.01, .fit_max = 20,
     .help = "Ky: the price per metre of ending off the centre line"},
    {FIELD(scheme), .default_value = "auto", GW_CHOICES("auto", "weno5", "godunov", "semi-lagrangian", "blur"),
     .help = "auto is weno5 with polished paths; the others' paths stay as rolled out"},
    {FIELD(frame), .default_value = "auto", GW_CHOICES("auto", "fixed"),
     .help = "whether a grid moves along with its player where no wall is in the way"},
    {FIELD(cell_size), .default_value = "auto", .unit = "m", .min = 1e-4, .max = 1000,
     .help = "the grids' spacing"},
    {FIELD(dt), .default_value = "auto", .unit = "s", .min = 1e-6, .max = 1000,
     .help = "the sweeps' time step; auto heeds the CFL condition, and is 0.05 for blur"},
    {FIELD(tolerance), .default_value = "0.001", .unit = "m", .min = 1e-5, .max = 1,
     .help = "how well the paths must settle"},
    {FIELD(updates), .default_value = "alternating", GW_CHOICES("alternating", "simultaneous"),
     .help = "whether the players respond in turn, or all at once"},
    {FIELD(equilibrium), .default_value = "1", GW_WHOLE(1, 100000),
     .help = "which of those found to return, by rising potential"},
    {FIELD(max_starts), .default_value = "16", GW_WHOLE(1, 10000),
     .help = "the most choices of passing sides to try"},
    {FIELD(max_rounds), .default_value = "auto", GW_WHOLE(1, 1000000),
     .help = "the most rounds from one start: 1000, or 40 with a named scheme"},
    {FIELD(memory), .default_value = "32", .unit = "MB", .min = 0, .max = 1e7,
     .help = "for the values that one roll-out stores; the rest are computed again"},
    {FIELD(value_frames), .default_value = "6", .without_output = "0", GW_WHOLE(0, 1000),
     .help = "the times in values.npy; 0 for none"},
    {0},
};
// clang-format on

/* m: players who come closer than this pass through each other. */
static const double passing_resolution = 1e-3;

/* A start holds about so many copies of the paths, once they have been refined twice. */
static const double copies_per_start = 8;

static gw_status pose(gw_game_instance *instance, gw_error *err)
{
    gw_hjb_game *game = (gw_hjb_game *)instance;
    GW_TRY(gw_hjb_game_pose(game, err));
    instance->swerves = 0; /* the choices of sides include both */
    instance->max_starts = game->params->max_starts;
    instance->wanted = game->params->equilibrium;
    instance->passing_resolution = passing_resolution;
    instance->iteration_key = "max_rounds";
    const double players = (double)game->count;
    const double path_bytes = sizeof(gw_point) * (double)game->first_steps * players;
    GW_TRY(gw_memory_check(copies_per_start * instance->max_starts * path_bytes +
                               sizeof(gw_conflict) * players * players / 2,
                           "the search", "lower max_starts",
                           gw_scene_place_of(game->scene, "max_starts"), err));
    return gw_hjb_game_walk_alone(game, err);
}

static void release(gw_game_instance *game)
{
    gw_arena_free(&((gw_hjb_game *)game)->arena);
}

static const gw_game_type game_type = {
    .game_size = sizeof(gw_hjb_game),
    .solution_size = sizeof(gw_hjb_game_solution),
    .takes = GW_TAKES_HJB_SCHEME,
    .history_columns = (const char *const[]){"round", "potential", "moved", "swept", "steps", NULL},
    .pose = pose,
    .release = release,
    .interaction_width = gw_hjb_game_interaction_width,
    .first_guess = gw_hjb_game_first_guess,
    .solve = gw_hjb_game_solve,
    .confirm = gw_hjb_game_confirm,
    .refine = gw_hjb_game_refine,
    .are_same = gw_hjb_game_are_same,
    .strategy = &gw_hjb_game_strategy_ops,
    .solve_level = gw_hjb_game_solve_level,
    .scheme_name = gw_hjb_game_scheme_name,
    .stepping_names = gw_hjb_game_stepping_names,
    .describe = gw_hjb_game_describe,
    .write = gw_hjb_game_write,
};

const gw_model gw_model_hjb_game = {
    .name = "hjb-game",
    .kind = GW_MODEL_GAME,
    .colour = 8,
    .summary =
        "a Nash game between point walkers, by HJB best responses (Echeverria-Huarte et al., 2023)",
    .params = table,
    .params_size = sizeof(gw_hjb_game_params),
    .fitted = "strength,range",
    .files = (const char *const[]){"history.csv", NULL},
    .keeps_speeds = true,
    .variants = (const gw_model *const[]){&gw_hjb_game_for_people, NULL},
    .game_type = &game_type,
    .run = gw_game_run,
};
