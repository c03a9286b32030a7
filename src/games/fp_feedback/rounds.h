/* One play on one lattice. */
#ifndef GW_GAMES_FP_FEEDBACK_ROUNDS_H
#define GW_GAMES_FP_FEEDBACK_ROUNDS_H

#include "games/fp_feedback/search.h"

/* Everyone steers as if alone, and swerves to their left by so many widths. */
gw_status gw_feedback_guess(gw_feedback_play *play, double widths, gw_error *err);

/* Everyone steers as on the coarser lattice. */
gw_status gw_feedback_inherit(gw_feedback_play *play, gw_error *err);

/* Best responses in turn, until they gain next to nothing. */
gw_status gw_feedback_rounds(gw_feedback_play *play, gw_error *err);

#endif
