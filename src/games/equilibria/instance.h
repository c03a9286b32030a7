/* Posing the game of a job's model. */
#ifndef GW_GAMES_EQUILIBRIA_INSTANCE_H
#define GW_GAMES_EQUILIBRIA_INSTANCE_H

#include "games/equilibria/game.h"

/* The job must outlive the game. On failure *out is NULL. */
gw_status gw_game_instance_create(const gw_job *job, gw_game_instance **out, gw_error *err);
void gw_game_instance_destroy(gw_game_instance *game);

/* Refuses those of the user's parts that the job's game does not take. */
gw_status gw_check_user_parts(const gw_job *job, gw_error *err);

#endif
