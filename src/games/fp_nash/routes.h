/* The default drift where walls stand in the way: along the shortest way to the goal. */
#ifndef GW_GAMES_FP_NASH_ROUTES_H
#define GW_GAMES_FP_NASH_ROUTES_H

#include "games/fp_nash/game.h"

/* Whether some straight walks in the domain are blocked. */
bool gw_nash_needs_routes(const gw_domain *domain);

/* Sets a player's drift. Fails if its goal cannot be reached. */
gw_status gw_nash_route_player(gw_nash_game *game, size_t player, gw_error *err);

#endif
