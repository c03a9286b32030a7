/* Runs a user's steering function on the crowd engine. */
#ifndef GW_AGENTS_REGISTERED_STEERING_H
#define GW_AGENTS_REGISTERED_STEERING_H

#include <giveway/crowd_model.h>

#include "agents/engine/crowd.h"

typedef struct gw_registered_params {
    gw_engine_params engine;
    double value[]; /* the user's, in the order of the table */
} gw_registered_params;

/* The operations of one registered model, with the user's part behind them. */
typedef struct gw_registered_type {
    gw_crowd_type type;
    void (*steer)(const gw_crowd_walker *walker, double *velocity);
    void (*steer_all)(const gw_crowd_walkers *walkers, double *velocity);
    size_t param_count, state_size; /* as the user gave them */
    void *user;
} gw_registered_type;

gw_registered_type gw_registered_type_of(const gw_crowd_model *given);

#endif
