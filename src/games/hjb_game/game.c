/* Poses the game, and gives the closed forms for a player who is alone and the discrete costs. */
#include "games/hjb_game/game.h"

#include "core/batch.h"
#include "geometry/edge_tree.h"
#include "solvers/eikonal/route.h"

#include <math.h>

/* These were chosen by trial. The field that tells whether a goal can be reached has this spacing,
 * in m, unless that gives more nodes per side than these, on average or along both sides together.
 */
static const double reach_spacing = 0.03;
static const double reach_nodes_per_side = 600;
static const double reach_nodes_on_sides = 20000;

/* In a step of a path two players close in by this many ranges; between walls by no more than this
 * many metres. */
static const double ranges_per_step = 1.0 / 40;
static const double metres_per_step = 0.05;
enum { STEP_MULTIPLE = 100, MIN_STEPS = 200, MAX_STEPS = 200000 };

gw_point gw_to_player_frame(const gw_hjb_game_player *player, gw_point world)
{
    const gw_point offset = gw_sub(world, player->walker->goal);
    return (gw_point){gw_dot(player->heading, offset), gw_cross(player->heading, offset)};
}

gw_point gw_to_world(const gw_hjb_game_player *player, gw_point local)
{
    return gw_add(player->walker->goal, gw_add(gw_times(local.x, player->heading),
                                               gw_times(local.y, gw_left_of(player->heading))));
}

bool gw_is_on_centre_line(const gw_hjb_game_player *player, gw_point end)
{
    const double allowance = 1e-6; /* m, well above the precision of Newton's method */
    return player->lateral > 0 && fabs(gw_to_player_frame(player, end).y) < allowance;
}

/* Alone, a player walks straight to the centre line, but no faster than the lateral price pays for.
 */
double gw_free_sidestep(const gw_hjb_game_player *player, double y, double left)
{
    return -fmin(fmax(y / fmax(left, 1e-12), -player->lateral / 2), player->lateral / 2);
}

gw_point gw_free_position(const gw_hjb_game_player *player, gw_point from, double left, double time)
{
    return gw_add(
        from, gw_times(time, (gw_point){player->speed, gw_free_sidestep(player, from.y, left)}));
}

/* Progress is counted from the scene's origin. */
static double terminal_cost(const gw_hjb_game_player *player, gw_point end)
{
    return -2 * player->speed * gw_dot(player->heading, end) +
           player->lateral * fabs(gw_to_player_frame(player, end).y);
}

double gw_free_value(const gw_hjb_game_player *player, gw_point at, double left)
{
    const gw_point velocity = {player->speed, gw_free_sidestep(player, at.y, left)};
    return left * gw_dot(velocity, velocity) +
           terminal_cost(player, gw_to_world(player, gw_free_position(player, at, left, left)));
}

/* By the trapezoidal rule. */
static double running_cost_along(const gw_field *cost, const gw_point *path, int steps, double dt)
{
    double sum = 0;
    for (int n = 0; n <= steps; n++)
        sum += (n == 0 || n == steps ? dt / 2 : dt) *
               cost->callback(path[n].x, path[n].y, n * dt, cost->user);
    return sum;
}

/* The path is straight within each step, and the running costs are summed by the trapezoidal rule.
 */
gw_cost_parts gw_hjb_game_cost(const gw_hjb_game *game, const gw_profile *profile, size_t player,
                               const gw_point *path)
{
    const int steps = profile->steps;
    const double dt = game->horizon / steps;
    gw_cost_parts parts = {.terminal = terminal_cost(&game->player[player], path[steps])};
    for (int n = 0; n < steps; n++)
        parts.effort += gw_dot(gw_sub(path[n + 1], path[n]), gw_sub(path[n + 1], path[n])) / dt;
    for (size_t q = 0; q < profile->players; q++) {
        const gw_point *other = gw_path_of(profile, q);
        for (int n = 0; q != player && n <= steps; n++) {
            const double ranges = gw_distance(path[n], other[n]) / game->params->range;
            if (ranges > GW_NEGLIGIBLE_RANGES)
                continue;
            parts.overlap += (n == 0 || n == steps ? 0.5 : 1) * exp(-ranges);
        }
    }
    parts.overlap *= game->params->strength * dt;
    const gw_field *running = &game->player[player].running_cost;
    if (running->callback)
        GW_BATCHED(parts.running = running_cost_along(running, path, steps, dt));
    return parts;
}

bool gw_hjb_game_is_walkable(const gw_hjb_game *game, const gw_point *path, int steps)
{
    for (int n = 0; game->walls && n < steps; n++)
        if (!gw_region_in_sight(game->walls, path[n], path[n + 1]))
            return false;
    return !game->walls || gw_region_signed_distance(game->walls, path[steps]) > 0;
}

static gw_status check_reachable(const gw_hjb_game *game, size_t p, gw_error *err)
{
    const gw_point start = game->player[p].start;
    const gw_point goal = gw_region_off_edges(game->walls, game->player[p].walker->goal);
    if (gw_region_in_sight(game->walls, start, goal))
        return GW_OK;
    gw_box box = game->walls->box;
    gw_box_add(&box, start);
    gw_box_add(&box, goal);
    const gw_point side = gw_sub(box.high, box.low);
    const double h = fmax(reach_spacing, fmax(sqrt(side.x * side.y) / reach_nodes_per_side,
                                              (side.x + side.y) / reach_nodes_on_sides));
    gw_arena arena = {0};
    gw_route route;
    const gw_status status =
        gw_route_init(&route, &arena, game->walls, gw_box_widened(box, 3 * h), h, goal, err);
    const bool reachable = status != GW_OK || isfinite(gw_route_at(&route, start).length);
    gw_arena_free(&arena);
    return reachable ? status : gw_unreachable_goal(game->scene, p, h, err);
}

static gw_status add_player(gw_hjb_game *game, size_t p, gw_error *err)
{
    const gw_walker *walker = &game->scene->walker[p];
    const bool heads = gw_dot(walker->heading, walker->heading) > 0;
    gw_hjb_game_player *player = &game->player[p];
    *player = (gw_hjb_game_player){
        .walker = walker,
        .start = walker->has_goal && game->walls ? gw_region_off_edges(game->walls, walker->start)
                                                 : walker->start,
        .heading = heads ? walker->heading : (gw_point){1, 0},
        .speed = heads ? walker->speed : 0,
        .lateral = walker->has_goal ? ((const gw_hjb_game_params *)walker->params)->lateral : 0};
    GW_TRY(gw_user_running_cost(game->instance.job, p, &game->arena, &player->running_cost, err));
    if (!game->walls || !walker->has_goal)
        return GW_OK;
    gw_segment *edge = GW_NEW(&game->arena, gw_segment, game->walls->edge_count);
    if (!edge)
        return GW_NO_MEMORY(err);
    player->walls = *game->walls;
    player->walls.edge = edge;
    player->walls.box = gw_box_empty();
    for (size_t e = 0; e < game->walls->edge_count; e++) {
        edge[e] = (gw_segment){gw_to_player_frame(player, game->walls->edge[e].from),
                               gw_to_player_frame(player, game->walls->edge[e].to)};
        gw_box_add(&player->walls.box, edge[e].from);
    }
    return check_reachable(game, p, err);
}

gw_status gw_hjb_game_pose(gw_hjb_game *game, gw_error *err)
{
    const gw_job *job = game->instance.job;
    const gw_scene *scene = job->scene;
    const gw_hjb_game_params *params = job->params;
    *game = (gw_hjb_game){
        .instance = game->instance,
        .scene = scene,
        .params = params,
        .count = scene->walker_count,
        .walls = scene->domain.walkable.edge_count > 0 ? &scene->domain.walkable : NULL,
        .gap = gw_region_narrowest(&scene->domain.walkable),
        .horizon = scene->horizon,
        .scheme = &gw_hjb_schemes[params->scheme > 0 ? params->scheme - 1 : GW_HJB_WENO5],
        .polishes = params->scheme == 0,
        .monitor = job->monitor,
        .threads = job->threads};
    const gw_hjb_scheme *plugin = gw_user_parts(job)->hjb_scheme;
    if (plugin && !game->polishes)
        return GW_BAD_INPUT(err, gw_scene_place_of(scene, "scheme"),
                            "the game has your scheme %s as well as this one; leave scheme at auto",
                            plugin->name);
    if (plugin) {
        game->scheme = plugin;
        game->polishes = false;
    }
    if (game->walls) {
        gw_edge_tree edges;
        GW_TRY(gw_edge_tree_init(&edges, &game->arena, game->walls, err));
        game->convex = edges.convex;
    }
    game->player = GW_NEW(&game->arena, gw_hjb_game_player, game->count);
    if (!game->player)
        return GW_NO_MEMORY(err);
    double fastest = 0;
    for (size_t p = 0; p < game->count; p++) {
        GW_TRY(add_player(game, p, err));
        game->closing_speed = fmax(game->closing_speed, fastest + game->player[p].speed);
        fastest = fmax(fastest, game->player[p].speed);
    }
    /* Players who stand are still pushed about, at some sqrt(strength). */
    game->closing_speed = fmax(game->closing_speed, sqrt(params->strength));
    const double per_step = game->walls ? fmin(ranges_per_step * params->range, metres_per_step)
                                        : ranges_per_step * params->range;
    const double steps =
        ceil(game->horizon * game->closing_speed / per_step / STEP_MULTIPLE) * STEP_MULTIPLE;
    if (steps > MAX_STEPS)
        return GW_BAD_INPUT(err, gw_scene_place_of(scene, "range"),
                            "a game of %g s at a closing speed of %g m/s needs paths of %.3g steps "
                            "to follow a range of %g m; shorten the horizon, or raise the range",
                            game->horizon, game->closing_speed, steps, params->range);
    game->first_steps = (int)fmax(MIN_STEPS, steps);
    return gw_scene_check_frames(scene, 0, err);
}

double gw_hjb_game_interaction_width(const gw_game_instance *instance, size_t first, size_t second,
                                     double fraction)
{
    (void)fraction;
    const gw_hjb_game *game = gw_hjb_game_of(instance);
    const bool reacts =
        game->player[first].walker->reactive || game->player[second].walker->reactive;
    return reacts && game->params->strength > 0 ? game->params->range : 0;
}
