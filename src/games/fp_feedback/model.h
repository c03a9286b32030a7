/* The Fokker-Planck game with controls that react to a player's own position; see
 * docs/fp-feedback.md. */
#ifndef GW_GAMES_FP_FEEDBACK_MODEL_H
#define GW_GAMES_FP_FEEDBACK_MODEL_H

#include "games/fp_nash/model.h"

typedef struct gw_feedback_params {
    gw_nash_params shared; /* first, so that fp-nash can pose the scene; the rest of it is zero */
    int max_rounds, value_frames;
} gw_feedback_params;

#endif
