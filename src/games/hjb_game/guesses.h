/* Where the search begins: how each would walk alone, and those paths bent to pass on chosen sides.
 */
#ifndef GW_GAMES_HJB_GAME_GUESSES_H
#define GW_GAMES_HJB_GAME_GUESSES_H

#include "games/hjb_game/game.h"

/* Two players who would come near each other, and so must choose on which side to pass. */
typedef struct gw_avoid_conflict {
    size_t player[2];
    gw_meeting meeting;
} gw_avoid_conflict;

typedef struct gw_guesses {
    gw_profile alone;
    gw_avoid_conflict *conflict; /* the closest misses first */
    size_t conflicts;
    size_t count;
    bool limited; /* there are more choices than are tried */
} gw_guesses;

gw_status gw_guesses_init(gw_guesses *guesses, gw_arena *arena, const gw_avoid_game *game,
                          gw_error *err);

/* Bends a copy of `alone` into the guess of that number. */
void gw_guess_bend(const gw_guesses *guesses, const gw_avoid_game *game, size_t number,
                   const gw_profile *profile);

#endif
