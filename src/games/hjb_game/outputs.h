/* What a solved game leaves for the user. */
#ifndef GW_GAMES_HJB_GAME_OUTPUTS_H
#define GW_GAMES_HJB_GAME_OUTPUTS_H

#include "games/hjb_game/search.h"

/* The outcome, the "game" block, the history and the warnings. */
gw_status gw_avoid_describe(const gw_avoid_search *search, gw_report *report, gw_error *err);

/* The frames, and who has arrived. */
gw_status gw_avoid_record(const gw_avoid_game *game, const gw_profile *profile, const gw_job *job,
                          gw_error *err);

/* The players' value functions, on a raster. */
gw_status gw_avoid_add_values(const gw_avoid_game *game, const gw_profile *profile,
                              gw_report *report, gw_error *err);

#endif
