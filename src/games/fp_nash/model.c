/* The model fp-nash: its parameters, and the operations that it brings to the shared search. */
#include "core/cpu.h"
#include "core/parallel.h"
#include "games/density/outputs.h"
#include "games/equilibria/run.h"
#include "games/fp_nash/guesses.h"
#include "games/fp_nash/outputs.h"
#include "games/fp_nash/people.h"
#include "games/fp_nash/resolution.h"
#include "games/fp_nash/responses.h"
#include "games/fp_nash/solve.h"
#include "games/fp_nash/strategy.h"
#include "solvers/optimise/minimise.h"

#include <math.h>

#define FIELD(field) .name = #field, .offset = offsetof(gw_nash_params, field)

// clang-format off
static const gw_param table[] = {
    {GW_PRESET_PARAM(gw_nash_params, "paper")},
    {GW_DENSITY_FIELD(rho), .default_value = "200", .min = 0, .max = 1e9, .fit_min = 0.1, .fit_max = 1e4,
     .help = "the price of overlapping another player"},
    {FIELD(collision_radius), .default_value = "0", .unit = "m", .min = 0, .max = 100,
     .fit_min = 0, .fit_max = 2,
     .help = "above 0, overlap is the probability of being this close, over the disc's area"},
    {FIELD(overlap), .default_value = "integral", GW_CHOICES("integral", "worst"),
     .help = "charge each pair's overlap over the whole time, or at its worst moment"},
    GW_DENSITY_PLAYER_PARAMS,
    {FIELD(bound), .default_value = "none", .unit = "m/s", .type = GW_PARAM_INTERVAL,
     .per_walker = true, .help = "the limits of each component of the control"},
    {FIELD(terminal), .default_value = "expected", GW_CHOICES("expected", "mean"), .per_walker = true,
     .help = "charge the expected squared miss, or the mean's alone"},
    {FIELD(search), .default_value = "near", GW_CHOICES("near", "wide"),
     .help = "equilibria near the straight walk, or also detours to walls"},
    {GW_DENSITY_FIELD(equilibrium), .default_value = "1", GW_WHOLE(1, 100000),
     .help = "which of those found to return, by rising potential"},
    {FIELD(max_starts), .default_value = "32", GW_WHOLE(1, 10000),
     .help = "the most choices of passing sides to try"},
    {FIELD(max_equilibria), .default_value = "8", GW_WHOLE(1, 10000),
     .help = "how many of the lowest are surely refined and listed"},
    {GW_DENSITY_FIELD(tolerance), .default_value = "auto", .min = 1e-7, .max = 0.1,
     .help = "the error allowed, as a fraction of the potential: 0.001, or 0.02 in 2D"},
    {FIELD(scheme), .default_value = "auto",
     GW_CHOICES("auto", "legendre", "central", "chang-cooper", "upwind", "fourth-order", "spectral"),
     .help = "the discretisation in space"},
    {FIELD(stepping), .default_value = "auto", .type = GW_PARAM_CHOICE, .choices = gw_stepping_names,
     .help = "the time steps; auto is crank-nicolson, or rk4 for a scheme that is only explicit"},
    {FIELD(factored), .default_value = "true", .type = GW_PARAM_FLAG,
     .help = "whether to solve a density as two lines where it factors"},
    {GW_DENSITY_FIELD(cells), .default_value = "auto", GW_WHOLE(4, 1000000),
     .help = "cells or Legendre modes per axis; in 2D, along the longer side"},
    {FIELD(steps), .default_value = "auto", GW_WHOLE(2, 1000000), .help = "time steps"},
    {FIELD(memory), .default_value = "200", .unit = "MB", .min = 0, .max = 1e7,
     .help = "for the states that one descent in 2D stores; the rest are computed again"},
    {FIELD(optimiser), .default_value = "l-bfgs", .type = GW_PARAM_CHOICE,
     .choices = gw_descent_method_names, .help = "the method of descent"},
    {FIELD(max_iterations), .default_value = "10000", GW_WHOLE(0, 100000000),
     .help = "the most iterations of one descent"},
    GW_DENSITY_OUTPUT_PARAMS,
    {GW_DENSITY_FIELD(density_cells), .default_value = "128", GW_WHOLE(4, 16384),
     .help = "its cells along the longer side; in 2D it has the solver's"},
    {0},
};
// clang-format on

/* In spreads: means that come closer than this pass through each other. */
static const double passing_resolution = 0.05;

/* A solve's peak memory in units of one descent's: a best response with its rivals, on a grid twice
 * as fine for the error estimate. On a plane most of the memory is a fixed budget. */
static const double peak_on_lines = 4;
static const double peak_on_plane = 1.5;

/* Solves run side by side within this fraction of the memory. Those below the size, in bytes,
 * surely fit. From so many fixed cells on a plane, the threads share each step instead. */
static const double memory_fraction = 0.5;
static const double small_solve = 1e7;
enum { LARGE_PLANE_CELLS = 200, MIN_CELLS = 4 };

static gw_status fit_into_memory(gw_nash_game *game, gw_error *err)
{
    gw_density_game *base = &game->base;
    int *parallel = &base->instance.parallel_solves;
    const double copies = base->planar ? peak_on_plane : peak_on_lines;
    const gw_resolution first =
        gw_nash_resolution((int)fmax(base->params->cells, MIN_CELLS),
                           (int)fmax(game->params->steps, gw_nash_first_steps(game)));
    const double bytes = copies * gw_nash_cost_bytes(game, first);
    if (base->planar && base->params->cells >= LARGE_PLANE_CELLS)
        *parallel = 1;
    else if (bytes >= small_solve)
        *parallel = (int)fmax(1, fmin(*parallel, memory_fraction * gw_usable_bytes() / bytes));
    else if (!base->planar)
        base->instance.serial_until = gw_clock() + GW_THREAD_START_S;
    GW_TRY(gw_nash_check_memory(game, first, copies, err));
    return gw_check_density_outputs(base, err);
}

static gw_status pose(gw_game_instance *instance, gw_error *err)
{
    gw_nash_game *game = (gw_nash_game *)instance;
    GW_TRY(gw_nash_game_pose(game, err));
    instance->swerves = game->params->max_starts > 1 ? 2 : 1;
    instance->free_paths = game->base.drift_paths;
    instance->max_starts = game->params->max_starts;
    instance->max_equilibria = game->params->max_equilibria;
    instance->passing_resolution = passing_resolution * game->base.least_spread;
    instance->iteration_key = "max_iterations";
    return fit_into_memory(game, err);
}

static const gw_game_type game_type = {
    .game_size = sizeof(gw_nash_game),
    .solution_size = sizeof(gw_nash_solution),
    .takes = GW_TAKES_FP_SCHEME | GW_TAKES_OPTIMISER,
    .history_columns =
        (const char *const[]){"iteration", "potential", "gradient_norm", "cells", "steps", NULL},
    .pose = pose,
    .release = gw_nash_game_release,
    .release_solution = gw_nash_solution_release,
    .interaction_width = gw_nash_interaction_width,
    .first_guess = gw_nash_first_guess,
    .solve = gw_nash_solve,
    .refine = gw_nash_refine,
    .are_same = gw_nash_are_same,
    .plan_refinement = gw_nash_plan_refinement,
    .match_grids = gw_nash_match_grids,
    .certificate = &gw_nash_certificate_ops,
    .strategy = &gw_nash_strategy_ops,
    .solve_level = gw_nash_solve_level,
    .scheme_name = gw_nash_scheme_name,
    .stepping_names = gw_stepping_names,
    .write = gw_nash_write,
};

const gw_model gw_model_fp_nash = {
    .name = "fp-nash",
    .kind = GW_MODEL_GAME,
    .colour = 7,
    .summary = "a Nash game between Fokker-Planck densities (Roy, Borzi and Habbal, 2017)",
    .params = table,
    .params_size = sizeof(gw_nash_params),
    .fitted = "rho,spread",
    .columns = (const char *const[]){"sd_x", "sd_y", NULL},
    .files = (const char *const[]){"controls.csv", "history.csv", NULL},
    .variants = (const gw_model *const[]){&gw_fp_nash_for_people, NULL},
    .game_type = &game_type,
    .run = gw_game_run,
};
