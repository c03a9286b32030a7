/* Poses the game between people, and lists its operations. */
#include "games/people/type.h"

#include "core/cpu.h"
#include "core/parallel.h"
#include "games/people/deviations.h"
#include "games/people/outputs.h"
#include "games/people/solve.h"
#include "games/people/starts.h"

/* m: players who come closer than this pass through each other. */
static const double passing_resolution = 1e-3;

static gw_status pose(gw_game_instance *instance, gw_error *err)
{
    gw_people_game *game = (gw_people_game *)instance;
    instance->serial_until = gw_clock() + GW_THREAD_START_S;
    GW_TRY(gw_people_game_init(game, err));
    instance->swerves = game->params->max_starts > 1 ? 2 : 1;
    instance->max_starts = game->params->max_starts;
    instance->max_equilibria = game->params->max_equilibria;
    instance->wanted = game->params->equilibrium;
    instance->passing_resolution = passing_resolution;
    instance->iteration_key = "max_iterations";
    const gw_continuation *continuation = instance->job->continuation;
    if (!continuation || !continuation->state)
        return gw_people_walk_alone(game, err);
    instance->horizon = continuation->state[0];
    return GW_OK;
}

static gw_status pose_densities(gw_game_instance *instance, gw_error *err)
{
    ((gw_people_game *)instance)->has_densities = true;
    return pose(instance, err);
}

static gw_status solve_level(const gw_solution *coarse, gw_refinement kind, int halvings,
                             gw_solution *solution, gw_study_level *level, gw_error *err)
{
    const gw_people_game *game = gw_people_game_of(coarse->game);
    if (game->has_densities && game->params->scheme != GW_PEOPLE_AUTO)
        return GW_BAD_INPUT(
            err, gw_scene_place_of(game->scene, "scheme"),
            "under the preset people a convergence study refines the plans, which no "
            "scheme affects; leave scheme at auto, or compare runs with more cells");
    return gw_people_solve_level(coarse, kind, halvings, solution, level, err);
}

static const char *scheme_name(const gw_solution *solution)
{
    return gw_people_game_of(solution->game)->has_densities ? "gaussian" : "spline";
}

static const char *const history_columns[] = {"iteration", "potential", "gradient_norm", "level",
                                              NULL};
static const char *const stepping_names[] = {"spline", NULL};

// clang-format off
#define OPERATIONS \
    .game_size = sizeof(gw_people_game), \
    .solution_size = sizeof(gw_people_solution), \
    .history_columns = history_columns, \
    .release = gw_people_game_release, \
    .interaction_width = gw_people_interaction_width, \
    .first_guess = gw_people_first_guess, \
    .add_starts = gw_people_add_starts, \
    .solve = gw_people_solve, \
    .refine = gw_people_refine, \
    .are_same = gw_people_are_same, \
    .save = gw_people_save, \
    .warm_start = gw_people_warm_start, \
    .certificate = &gw_people_certificate_ops, \
    .solve_level = solve_level, \
    .scheme_name = scheme_name, \
    .stepping_names = stepping_names, \
    .describe = gw_people_describe, \
    .write = gw_people_write
// clang-format on

const gw_game_type gw_people_as_densities = {.pose = pose_densities, OPERATIONS};
const gw_game_type gw_people_as_points = {.pose = pose, OPERATIONS};
