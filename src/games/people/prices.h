/* The prices per second that a player pays, at one place and time. expansions.h has the formulas.
 */
#ifndef GW_GAMES_PEOPLE_PRICES_H
#define GW_GAMES_PEOPLE_PRICES_H

#include "games/people/game.h"

/* m^2, per axis, at a time of the scene; 0 for a point. */
double gw_person_variance(const gw_person *person, double time);

/* The weight of a player in the pairs' prices: 0 before it appears, then 1 until it fades. */
double gw_person_presence(const gw_person *person, const gw_spline *plan, double time);

/* For time and effort, at a steady velocity late in the walk. */
double gw_effort_price(const gw_person *person, gw_point velocity);

/* m: walls that are further away cost nothing. */
double gw_wall_reach(const gw_person *person, double variance);

/* m: the distance from the walls that a player's start and goal allow us to ask for at a place. It
 * rises from the clearance of each with the distance from it. */
double gw_wall_allowance(const gw_person *person, gw_point at);

/* For all walls, without contacts. */
double gw_wall_price(const gw_people_game *game, const gw_person *person, gw_motion motion,
                     double variance);

/* The price per metre of walking along a long straight wall, at that distance from it. */
double gw_straight_wall_price(const gw_person *person, double distance, double variance);

/* What the price of two players depends on, beside their motion. */
typedef struct gw_pair {
    double radii;    /* m, their sum */
    double variance; /* m^2, the sum of theirs */
} gw_pair;

/* m: two who are further apart cost nothing. */
double gw_pair_reach(const gw_people_game *game, const gw_pair *pair);

/* For another player, without the contact. */
double gw_pair_price(const gw_people_game *game, const gw_pair *pair, gw_motion relative);

#endif
