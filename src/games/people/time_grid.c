/* Lays out the times at which the densities are written and checked, and gives the prices there. */
#include "games/people/time_grid.h"

#include "games/people/prices.h"

/* The nodes in each step of the pairs' quadrature. A wall that is met head-on needs the second. */
enum { NODES_PER_PAIR_STEP = 2 };

/* The steps are a multiple of this, so that the default frames of densities.npy and the five times
 * of the Monte Carlo check are evenly spaced. */
enum { STEP_MULTIPLE = 10 };

/* The most nodes. The Monte Carlo check counts several steps for each in an int. */
static const double max_nodes = 1e8;

/* Someone who has faded stays where it faded. */
static gw_player_node player_node(const gw_time_grid *grid, size_t p, int node)
{
    const gw_person *person = &grid->game->person[p];
    const gw_spline *plan = &grid->plan[p];
    const double faded = gw_departure_time(person, plan) + GW_FADING_TIME;
    const double time = fmin(fmax(node * grid->dt, person->appears), faded);
    gw_player_node at = {
        .motion = gw_motion_at(person, plan, time),
        .variance = fmax(gw_person_variance(person, time), 0),
        .presence = gw_person_presence(person, plan, fmax(node * grid->dt, person->appears))};
    if (gw_wall_weight(grid, p, node) > 0)
        at.wall_price = gw_wall_price(grid->game, person, at.motion, at.variance);
    return at;
}

gw_status gw_time_grid_init(gw_time_grid *grid, gw_arena *arena, const gw_people_game *game,
                            const gw_spline *plan, gw_error *err)
{
    const double last = gw_last_arrival(game, plan);
    const double interval = game->scene->frame_interval;
    const double horizon = interval * fmax(floor(last / interval), 1);
    const double steps =
        STEP_MULTIPLE * ceil(NODES_PER_PAIR_STEP * horizon / (STEP_MULTIPLE * game->pair_step));
    const double nodes = fmax(ceil((last + GW_FADING_TIME) * steps / horizon), steps) + 1;
    GW_TRY(gw_memory_check(nodes > max_nodes ? INFINITY
                                             : nodes * (double)game->count * sizeof *grid->at,
                           "the densities' grid of times",
                           "shorten the walks, the delays or frame_interval", GW_NOWHERE, err));
    *grid = (gw_time_grid){.game = game,
                           .plan = plan,
                           .horizon = horizon,
                           .dt = horizon / steps,
                           .steps = (int)steps,
                           .nodes = (int)nodes,
                           .first_reaction = INFINITY,
                           .at = GW_NEW(arena, gw_player_node, (size_t)nodes * game->count)};
    if (!grid->at)
        return GW_NO_MEMORY(err);
    for (size_t p = 0; p < game->count; p++) {
        if (game->person[p].reacts)
            grid->first_reaction = fmin(grid->first_reaction, game->person[p].walker->delay);
        for (int n = 0; n < grid->nodes; n++)
            grid->at[(size_t)n * game->count + p] = player_node(grid, p, n);
    }
    return GW_OK;
}

/* The part of the time from `begin` to `end` that is nearest to the node. */
static double node_weight(const gw_time_grid *grid, int node, double begin, double end)
{
    return gw_max(gw_min((node + 0.5) * grid->dt, end) - gw_max((node - 0.5) * grid->dt, begin), 0);
}

double gw_wall_weight(const gw_time_grid *grid, size_t player, int node)
{
    const gw_person *person = &grid->game->person[player];
    if (!person->walks || grid->game->walls->count == 0)
        return 0;
    return node_weight(grid, node, person->walker->delay,
                       gw_arrival_time(person, &grid->plan[player]));
}

double gw_pair_weight(const gw_time_grid *grid, const size_t player[2], int node)
{
    const gw_person *first = &grid->game->person[player[0]];
    const gw_person *second = &grid->game->person[player[1]];
    if (!first->reacts && !second->reacts)
        return 0;
    const double begin = gw_max(grid->first_reaction, gw_max(first->appears, second->appears));
    return node_weight(grid, node, begin, INFINITY) *
           gw_player_at(grid, player[0], node)->presence *
           gw_player_at(grid, player[1], node)->presence;
}

double gw_point_wall_price(const gw_time_grid *grid, size_t player, int node, gw_point at)
{
    const gw_motion motion = {at, gw_player_at(grid, player, node)->motion.velocity};
    return gw_wall_price(grid->game, &grid->game->person[player], motion, 0);
}

/* With the stiffness 0, bodies pay nothing for contact. */
static gw_pair pair_of(const gw_people_game *game, const size_t player[2], double variance)
{
    return (gw_pair){.radii = game->person[player[0]].walker->radius +
                              game->person[player[1]].walker->radius,
                     .variance = variance};
}

static double pair_price(const gw_time_grid *grid, const size_t player[2], int node,
                         gw_point offset, double variance)
{
    const gw_pair pair = pair_of(grid->game, player, variance);
    if (gw_length(offset) > gw_pair_reach(grid->game, &pair))
        return 0;
    const gw_motion relative = {offset,
                                gw_sub(gw_player_at(grid, player[0], node)->motion.velocity,
                                       gw_player_at(grid, player[1], node)->motion.velocity)};
    return gw_pair_price(grid->game, &pair, relative);
}

double gw_point_pair_price(const gw_time_grid *grid, const size_t player[2], int node,
                           gw_point offset)
{
    return pair_price(grid, player, node, offset, 0);
}

double gw_gaussian_pair_price(const gw_time_grid *grid, const size_t player[2], int node)
{
    const gw_player_node *first = gw_player_at(grid, player[0], node);
    const gw_player_node *second = gw_player_at(grid, player[1], node);
    return pair_price(grid, player, node, gw_sub(first->motion.position, second->motion.position),
                      first->variance + second->variance);
}

double gw_point_pair_reach(const gw_people_game *game, const size_t player[2])
{
    const gw_pair pair = pair_of(game, player, 0);
    return gw_pair_reach(game, &pair);
}
