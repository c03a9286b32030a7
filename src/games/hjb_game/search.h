/* Playing from every first guess, and keeping the different equilibria. */
#ifndef GW_GAMES_HJB_GAME_SEARCH_H
#define GW_GAMES_HJB_GAME_SEARCH_H

#include "games/hjb_game/guesses.h"
#include "games/hjb_game/rounds.h"

typedef struct gw_avoid_search {
    const gw_avoid_game *game;
    gw_arena arena;
    gw_guesses guesses;
    gw_play *play; /* per guess */
    /* The different equilibria by rising potential, and then the plays that did not converge. */
    gw_play **ranked;
    size_t equilibria, unfinished;
    const gw_play *chosen;
} gw_avoid_search;

/* The caller sets `game`, and frees the search after a failure too. */
gw_status gw_avoid_search_run(gw_avoid_search *search, gw_error *err);
void gw_avoid_search_free(gw_avoid_search *search);

gw_meeting gw_play_meeting(const gw_play *play, size_t first, size_t second);

#endif
