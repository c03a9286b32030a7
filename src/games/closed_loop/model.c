/* The model closed-loop: its parameters, and the operations that it brings to the shared search. */
#include "games/closed_loop/outputs.h"
#include "games/closed_loop/solve.h"
#include "games/equilibria/run.h"

#define FIELD(field) .name = #field, .offset = offsetof(gw_loop_params, field)

/* bench/fit_closed_loop.py gives the defaults of rho, sigma and width. */
// clang-format off
static const gw_param table[] = {
    {FIELD(rho), .default_value = "2.9", .min = 0, .max = 1e6, .fit_min = 0.1, .fit_max = 50,
     .per_walker = true, .help = "the price of being near the other"},
    {FIELD(nu), .default_value = "1", .min = 1e-3, .max = 1e6, .fit_min = 0.1, .fit_max = 10,
     .per_walker = true, .help = "the price of effort"},
    {FIELD(alpha), .default_value = "auto", .min = 1e-3, .max = 1e6, .fit_min = 1, .fit_max = 1e4,
     .per_walker = true, .help = "the price of missing the goal; auto is 100 nu"},
    {FIELD(sigma), .default_value = "0.19", .unit = "m/s^0.5", .min = 0.01, .max = 10,
     .fit_min = 0.05, .fit_max = 0.5, .help = "each walker's noise; the diffusion is sigma^2 / 2"},
    {FIELD(width), .default_value = "0.5", .unit = "m", .min = 0.01, .max = 10,
     .fit_min = 0.15, .fit_max = 1.5, .help = "the standard deviation of the kernel of nearness"},
    {FIELD(spread), .default_value = "0", .unit = "m", .min = 0, .max = 10,
     .fit_min = 0, .fit_max = 1, .help = "the standard deviation of each start, per axis"},
    {FIELD(play), .default_value = "nash", GW_CHOICES("nash", "cooperative"),
     .help = "whether each minimises its own cost, or both minimise the sum"},
    {FIELD(price_of_anarchy), .default_value = "true", .without_output = "false", .type = GW_PARAM_FLAG,
     .help = "whether to solve the other kind of play too, and compare the costs"},
    {FIELD(tolerance), .default_value = "0.005", .min = 1e-5, .max = 0.5,
     .help = "the error allowed, as a fraction of each excess value"},
    {FIELD(cells), .default_value = "auto", GW_WHOLE(13, 10001),
     .help = "of the value functions, along each side; an even number is raised by 1"},
    {FIELD(samples), .default_value = "1000", .without_output = "0", GW_WHOLE(0, 100000000),
     .help = "random pairs for the statistics"},
    {FIELD(sample_paths), .default_value = "20", GW_WHOLE(0, 1000000),
     .help = "how many of those pairs.csv receives"},
    {FIELD(close_distance), .default_value = "0.5", .unit = "m", .min = 0, .max = 1000,
     .help = "pairs that come nearer than this count as close"},
    {FIELD(value_frames), .default_value = "4", .without_output = "0", GW_WHOLE(0, 1000),
     .help = "the times in feedback.npy; 0 for none"},
    {0},
};
// clang-format on

/* The equations are solved backwards from the horizon, so there is nothing to guess. */
static gw_status first_guess(gw_solution *solution, const gw_start *start, gw_error *err)
{
    (void)solution, (void)start, (void)err;
    return GW_OK;
}

static void release_solution(gw_solution *solution)
{
    gw_arena_free(&((gw_loop_solution *)solution)->levels.values.arena);
}

static const char *scheme_name(const gw_solution *solution)
{
    (void)solution;
    return "upwind5";
}

static const gw_game_type game_type = {
    .game_size = sizeof(gw_loop_game),
    .solution_size = sizeof(gw_loop_solution),
    .ignores_walls = true,
    .history_columns = (const char *const[]){"cells", "steps", "value_1", "value_2", NULL},
    .pose = gw_loop_pose,
    .release = gw_loop_release,
    .release_solution = release_solution,
    .first_guess = first_guess,
    .solve = gw_loop_solve,
    .solve_level = gw_loop_solve_level,
    .scheme_name = scheme_name,
    .stepping_names = (const char *const[]){"rk3", NULL},
    .write = gw_loop_write,
};

const gw_model gw_model_closed_loop = {
    .name = "closed-loop",
    .kind = GW_MODEL_GAME,
    .colour = 6,
    .summary = "the game of two walkers who see each other, and react throughout",
    .params = table,
    .params_size = sizeof(gw_loop_params),
    .fitted = "rho",
    .files = (const char *const[]){"history.csv", NULL},
    .game_type = &game_type,
    .run = gw_game_run,
};
