/* Recorded steps, seen as moves in the learning game. */
#ifndef GW_AGENTS_LEARNING_STEPS_H
#define GW_AGENTS_LEARNING_STEPS_H

#include "agents/choice_model.h"
#include "agents/learning/game.h"

/* The features of one step: the terms of the pay-offs of the walker and of its opponent. */
typedef struct gw_step_terms {
    gw_payoff_terms player[2];
    bool mutual; /* the pay-offs depend on the opponent's move; only then is player[1] set */
} gw_step_terms;

/* The `observe` of gw_choice_model. The features are of type gw_step_terms. */
gw_status gw_learning_observe(const gw_choice_data *data, const void *params,
                              gw_observed_steps *steps, gw_error *err);

#endif
