/* Rounds of best responses, from a first guess to an equilibrium. */
#ifndef GW_GAMES_HJB_GAME_ROUNDS_H
#define GW_GAMES_HJB_GAME_ROUNDS_H

#include "games/hjb_game/response.h"

typedef struct gw_hjb_game_solution {
    gw_solution base;
    size_t start;      /* its number; in odd ones the last player moves first */
    int period;        /* of the cycle that the rounds ended in, or 0 */
    double path_error; /* m; NaN while it is unknown */
    bool unconfirmed;  /* it counts as converged, but its last thorough round is still to come */
    double last_moved; /* m, in the last round, if it is unconfirmed */
    gw_response_statistics statistics;
    gw_error failure; /* of the kind GW_ERR_NUMERIC if a value function blew up, or else GW_OK */
} gw_hjb_game_solution;

static inline gw_hjb_game_solution *gw_hjb_game_solution_of(const gw_solution *solution)
{
    return (gw_hjb_game_solution *)solution;
}

/* Sets the parts and the potential from the paths. */
void gw_hjb_game_update_costs(const gw_hjb_game *game, gw_solution *solution);

typedef enum gw_play_mode {
    GW_PLAY_FROM_GUESS,
    GW_PLAY_FROM_PATHS,
    /* From a guess, but it stops before the thorough round that follows the local ones. */
    GW_PLAY_UNCONFIRMED,
    GW_PLAY_TO_CONFIRM /* goes on from there */
} gw_play_mode;

/* Plays until nobody moves, even when offered a best response among all paths. `game` may be a copy
 * of the solution's with other parameters. Unless the paths are a first guess, they must be
 * walkable. */
gw_status gw_hjb_game_play(const gw_hjb_game *game, gw_hjb_game_solution *solution,
                           gw_play_mode mode, gw_error *err);

/* Moves the paths to so many steps, and plays on by Newton's method alone. */
gw_status gw_hjb_game_polish_on(const gw_hjb_game *game, gw_hjb_game_solution *solution, int steps,
                                gw_error *err);

/* Replaces one player's path by its best response among all paths. */
gw_status gw_hjb_game_best_response(gw_solution *solution, size_t player, gw_error *err);

#endif
