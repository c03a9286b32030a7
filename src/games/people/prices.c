/* The values of the expansions. Outside the kernels a pack is one double. */
#include "games/people/prices.h"

#include "games/people/expansions.h"

double gw_person_variance(const gw_person *person, double time)
{
    return gw_variance_at(person, time).value;
}

double gw_person_presence(const gw_person *person, const gw_spline *plan, double time)
{
    return gw_presence_at(person, plan, time).value;
}

double gw_effort_price(const gw_person *person, gw_point velocity)
{
    gw_expansion price;
    gw_expand_effort(person, 1, (const double[2]){velocity.x, velocity.y}, (const double[2]){0, 0},
                     &price);
    return price.value;
}

double gw_wall_reach(const gw_person *person, double variance)
{
    return GW_GAUSSIAN_REACH * sqrt(gw_wall_width(person) * gw_wall_width(person) + variance);
}

double gw_wall_allowance(const gw_person *person, gw_point at)
{
    return gw_allowance_at(person, (const double[2]){at.x, at.y}).distance;
}

double gw_wall_price(const gw_people_game *game, const gw_person *person, gw_motion motion,
                     double variance)
{
    const gw_near_walls all = {game->walls->order, game->walls->count};
    const double at[] = {motion.position.x, motion.position.y, motion.velocity.x,
                         motion.velocity.y};
    gw_expansion price;
    (void)gw_expand_walls(game, person, all, at, variance, &price);
    return price.value;
}

double gw_straight_wall_price(const gw_person *person, double distance, double variance)
{
    const double width = gw_wall_width(person);
    const double square = width * width + variance;
    return person->params->wall_price * width / sqrt(square) *
           exp(-distance * distance / (2 * square));
}

double gw_pair_reach(const gw_people_game *game, const gw_pair *pair)
{
    return sqrt(gw_pair_reach_squared(game, pair->radii, pair->variance));
}

double gw_pair_price(const gw_people_game *game, const gw_pair *pair, gw_motion relative)
{
    const double at[] = {relative.position.x, relative.position.y, relative.velocity.x,
                         relative.velocity.y};
    gw_expansion price;
    (void)gw_expand_pair(game, pair->radii, pair->variance, at, &price);
    return price.value;
}
