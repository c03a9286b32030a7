/* Checks that a scene is one that the closed-loop game can play, and sets up its equations. */
#include "games/closed_loop/game.h"

#include "games/closed_loop/stage.h"

#include <math.h>

/* With alpha: auto, alpha / nu is that of Roy, Borzi and Habbal (2017), in 1/s. */
static const double usual_alpha_over_nu = 100;

/* Two values of alpha / nu count as the same if they differ by less than this fraction. */
static const double same_ratio = 1e-3;

/* The grids reach this many standard deviations of zeta beyond where the players are pushed. The
 * encounter is over once the kernel's centre is so many widths beyond that. */
static const double reach_deviations = 4;
static const double parting_widths = 2;

/* Between two stored times the kernel moves by this fraction of its width, at the closing speed or
 * at that of a brisk evasion, in m/s. With these, the sampled costs agree with the values. */
static const double widths_per_step = 0.3;
static const double evasion_speed = 1;
/* The last step may be so many times as long, so that no sliver is left after it. */
static const double longest_last_step = 1.5;
enum { FEWEST_STEPS = 100, MOST_STEPS = 100000 };

static gw_status check_scene(const gw_job *job, gw_error *err)
{
    const gw_scene *scene = job->scene;
    const gw_region *ground = &scene->domain.walkable;
    if (scene->walker_count > 2)
        return GW_BAD_INPUT(err, scene->walker[2].entry->node->place,
                            "closed-loop is a game of two, but there are %zu walkers; use "
                            "fp-nash:people for a few, or nash-crowd for many",
                            scene->walker_count);
    if (scene->walker_count == 2 && !scene->walker[0].has_goal && !scene->walker[1].has_goal)
        return GW_BAD_INPUT(err, scene->walker[0].entry->node->place,
                            "nobody walks, so there is no game; give a walker a goal");
    bool has_obstacle =
        scene->domain.obstacle_count > 0 ||
        (ground->edge_count > 0 && gw_region_ring_end(ground, 0) < ground->edge_count);
    for (size_t p = 0; p < scene->walker_count; p++) {
        const gw_walker *walker = &scene->walker[p];
        has_obstacle |= !gw_region_in_sight(ground, walker->start, walker->goal);
        if (walker->drift)
            return GW_BAD_INPUT(err, walker->entry->node->place,
                                "closed-loop needs straight walks; remove the drift of walker %zu, "
                                "or use fp-nash",
                                p + 1);
    }
    if (has_obstacle)
        return GW_BAD_INPUT(err,
                            gw_node_get(scene->root, "domain")
                                ? gw_node_get(scene->root, "domain")->place
                                : GW_NOWHERE,
                            "closed-loop needs open ground, without obstacles or walls in the way; "
                            "use fp-nash:people, which walks round them");
    if (gw_user_parts(job)->running_cost)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "closed-loop cannot use the running_cost of gw_game_options; leave it "
                            "NULL, or set the model to fp-feedback");
    return GW_OK;
}

static double alpha_over_nu(const gw_loop_params *params)
{
    return params->alpha == GW_AUTO ? usual_alpha_over_nu : params->alpha / params->nu;
}

/* zeta alone decides the evasion only if both players return to their walks at the same rate. */
static gw_status set_lag(gw_loop_game *game, const gw_scene *scene, gw_error *err)
{
    const gw_walker *first = &scene->walker[0];
    const gw_walker *last = &scene->walker[scene->walker_count - 1];
    const double ratio = alpha_over_nu((first->has_goal ? first : last)->params);
    const gw_loop_params *second = last->params;
    game->lag = 1 / (2 * ratio);
    if (last->has_goal && fabs(alpha_over_nu(second) / ratio - 1) > same_ratio)
        return GW_BAD_INPUT(err, last->entry->node->place,
                            "closed-loop needs the same alpha / nu for both walkers, but it is %g "
                            "and %g; give walker 2 alpha = %g, or leave alpha at auto",
                            ratio, alpha_over_nu(second), ratio * second->nu);
    return GW_OK;
}

static void add_players(gw_loop_game *game, const gw_scene *scene)
{
    game->player[1] = (gw_loop_player){.start = scene->walker[0].start, .nu = 1};
    for (size_t p = 0; p < scene->walker_count; p++) {
        const gw_walker *walker = &scene->walker[p];
        const gw_loop_params *params = walker->params;
        const gw_loop_player player = {
            .start = walker->start,
            .velocity = gw_times(1 / scene->horizon, gw_sub(walker->goal, walker->start)),
            .rho = scene->walker_count > 1 ? params->rho : 0,
            .nu = params->nu,
            .sigma = walker->has_goal ? params->sigma : 0,
            .spread = walker->has_goal ? params->spread : 0,
            .reacts = walker->reactive};
        game->player[p] = player;
        game->diffusion += player.sigma * player.sigma / 2;
        game->start_variance += player.spread * player.spread;
    }
    const gw_point velocity = gw_sub(game->player[0].velocity, game->player[1].velocity);
    const gw_point offset = gw_sub(game->player[0].start, game->player[1].start);
    game->closing_speed = gw_length(velocity);
    game->along = game->closing_speed > 0 ? gw_unit(velocity) : (gw_point){1, 0};
    game->first_offset = (gw_point){gw_dot(offset, game->along), gw_cross(game->along, offset)};
}

/* Without evasion, the variance of zeta is v0 g^2 + 2 D t g, with g = tau(t) / tau(0). */
static double largest_deviation(const gw_loop_game *game)
{
    const double horizon = game->instance.horizon;
    double variance = 0;
    for (int n = 0; n <= FEWEST_STEPS; n++) {
        const double time = horizon * n / FEWEST_STEPS;
        const double shrink = gw_loop_tau(game, time) / gw_loop_tau(game, 0);
        variance =
            fmax(variance, shrink * (game->start_variance * shrink + 2 * game->diffusion * time));
    }
    return sqrt(variance);
}

/* The players push no further than to where the kernel's force, (rho / nu) k d / width^2, has
 * fallen to the pull d / T^2 of their goals. */
static double reach_of(const gw_loop_game *game)
{
    const double horizon = game->instance.horizon;
    const double width = game->params->width;
    const double price =
        (game->player[0].rho + game->player[1].rho) / fmin(game->player[0].nu, game->player[1].nu);
    const double force_ratio =
        price * gw_loop_kernel(game, (gw_point){0, 0}) * pow(horizon / width, 2);
    return width * sqrt(2 * log(M_E + force_ratio)) + reach_deviations * game->deviation;
}

/* Counts the steps from the meeting to `end`, which is 0 or the horizon. If `time` is not NULL, it
 * points at the meeting's place, and the times are written from there. */
static int lay_out_times(const gw_loop_game *game, double meeting, double end, double *time)
{
    const double horizon = game->instance.horizon;
    const double shortest =
        widths_per_step * game->params->width / fmax(game->closing_speed, evasion_speed);
    const ptrdiff_t direction = end > meeting ? 1 : -1;
    const double span = fabs(end - meeting);
    int steps = 0;
    for (double gone = 0; gone < span;) {
        const double graded = shortest * fmax(1, gone * game->closing_speed / game->reach);
        const double step = fmax(fmin(graded, horizon / FEWEST_STEPS), horizon / MOST_STEPS);
        gone = span - gone < longest_last_step * step ? span : gone + step;
        steps++;
        if (time)
            time[direction * steps] = gone == span ? end : meeting + (double)direction * gone;
    }
    return steps;
}

static gw_status set_times(gw_loop_game *game, gw_error *err)
{
    const double horizon = game->instance.horizon;
    const bool are_two = game->instance.players > 1;
    double meeting =
        are_two && game->closing_speed > 0 ? -game->first_offset.x / game->closing_speed : 0;
    if (meeting < horizon / MOST_STEPS)
        meeting = 0;
    if (meeting > horizon - horizon / MOST_STEPS)
        meeting = horizon;
    game->meeting = lay_out_times(game, meeting, 0, NULL);
    game->steps = game->meeting + lay_out_times(game, meeting, horizon, NULL);
    game->time = GW_NEW(&game->arena, double, (size_t)game->steps + 1);
    if (!game->time)
        return GW_NO_MEMORY(err);
    game->time[game->meeting] = meeting;
    (void)lay_out_times(game, meeting, 0, game->time + game->meeting);
    (void)lay_out_times(game, meeting, horizon, game->time + game->meeting);
    const bool interact = game->player[0].rho + game->player[1].rho > 0 && game->diffusion > 0;
    for (int n = 0; interact && n <= game->steps; n++)
        if (gw_length(gw_loop_offset(game, game->time[n])) < game->range)
            game->parting = n < game->steps ? n + 1 : n;
    return GW_OK;
}

gw_status gw_loop_pose(gw_game_instance *instance, gw_error *err)
{
    gw_loop_game *game = (gw_loop_game *)instance;
    const gw_scene *scene = instance->job->scene;
    game->params = instance->job->params;
    instance->swerves = 1;
    instance->iteration_key = "cells";
    GW_TRY(check_scene(instance->job, err));
    GW_TRY(gw_scene_check_frames(scene, 0, err));
    GW_TRY(set_lag(game, scene, err));
    add_players(game, scene);
    game->deviation = largest_deviation(game);
    game->reach = reach_of(game);
    game->range = game->reach + parting_widths * game->params->width;
    return set_times(game, err);
}

void gw_loop_release(gw_game_instance *instance)
{
    gw_arena_free(&((gw_loop_game *)instance)->arena);
}

double gw_loop_kernel(const gw_loop_game *game, gw_point apart)
{
    const double variance = game->params->width * game->params->width;
    const double exponent = gw_dot(apart, apart) / (2 * variance);
    return exponent > GW_LOOP_NEGLIGIBLE_EXPONENT ? 0 : exp(-exponent) / (2 * M_PI * variance);
}

gw_point gw_loop_position(const gw_loop_game *game, size_t player, double time, gw_point departure)
{
    const gw_loop_player *walk = &game->player[player];
    return gw_add(
        gw_add(walk->start, gw_times(time, walk->velocity)),
        gw_add(gw_times(departure.x, game->along), gw_times(departure.y, gw_left_of(game->along))));
}
