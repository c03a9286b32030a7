/* The least curvature of the potential at an equilibrium, which tells a minimum from a saddle. */
#ifndef GW_GAMES_HJB_GAME_CURVATURE_H
#define GW_GAMES_HJB_GAME_CURVATURE_H

#include "games/hjb_game/game.h"

/* Per integral of the squared change of the velocities, so 2 where nobody meets. An end on the
 * centre line stays on it. NaN where a path leans on a wall, and beyond 16 players. */
gw_status gw_avoid_curvature(const gw_avoid_game *game, const gw_profile *profile,
                             double *curvature, gw_error *err);

#endif
