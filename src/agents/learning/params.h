/* The parameters of `learning` and `dcm`; see docs/learning.md. */
#ifndef GW_AGENTS_LEARNING_PARAMS_H
#define GW_AGENTS_LEARNING_PARAMS_H

#include "agents/engine/params.h"

/* The strategies: sectors of 45 degrees round the desired direction. The first three are in view,
 * and the first five can collide. */
enum { GW_F, GW_FL, GW_FR, GW_L, GW_R, GW_BL, GW_BR, GW_B, GW_SECTORS };

/* The terms of a pay-off. It is linear in the weights of all but GW_BETA, which is an exponent. */
enum { GW_CONSTANT, GW_PROGRESS, GW_BEARING, GW_COLLISION, GW_BETA, GW_TERMS };

typedef struct gw_payoff_weights {
    double of[GW_TERMS][GW_SECTORS];
} gw_payoff_weights;

typedef struct gw_learning_params {
    gw_engine_params engine;
    gw_payoff_weights weight; /* NaN until the named set fills it in */
    double sight, relaxation, clearance, look_ahead, prior_steps;
    int weights, equations, choice;
    bool plays; /* false in dcm, which has no beliefs and foresees no collision */
} gw_learning_params;

enum { GW_CORRECTED, GW_PRINTED };
enum { GW_BEST_CHOICE, GW_LOGIT_CHOICE };

extern const gw_param gw_learning_table[], gw_dcm_table[];

/* These fill in the weights that were left to the named set. */
void gw_learning_resolve(void *params);
void gw_dcm_resolve(void *params);

#endif
