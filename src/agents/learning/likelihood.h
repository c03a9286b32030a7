/* Recorded steps as choices, and the weights under which they are likeliest. */
#ifndef GW_AGENTS_LEARNING_LIKELIHOOD_H
#define GW_AGENTS_LEARNING_LIKELIHOOD_H

#include "agents/learning/game.h"
#include "tracks/recording.h"

typedef struct gw_step {
    gw_stake stake[2];
    bool mutual;
    uint8_t taken, before; /* the sectors of this step and of the last that moved; F if none did */
    uint32_t person;       /* counted among those who have steps */
} gw_step;

typedef struct gw_steps {
    gw_step *item;
    size_t count, capacity, people;
    size_t every; /* of a long recording, only every n-th frame's are kept */
} gw_steps;

typedef struct gw_footage {
    const gw_recording *tracks; /* with a frame per decision */
    const gw_roll *roll;
    const gw_edge_tree *walls;
    const gw_point *aim;    /* per row, where the person means to go */
    const gw_region *area;  /* only steps that begin in it count; NULL for all */
    const bool *is_guessed; /* per row; steps to or from these do not count */
    double speed, radius;   /* of everyone */
} gw_footage;

/* steps.c. The caller frees `item` after a failure too. */
gw_status gw_steps_observe(const gw_footage *footage, const gw_learning_params *params,
                           gw_steps *steps, gw_error *err);

enum { GW_LINEAR_WEIGHTS = GW_BETA * GW_SECTORS };

/* Weights are counted as term * GW_SECTORS + sector. */
typedef struct gw_estimate {
    gw_weights weights; /* those that are not free stay as they are given */
    bool is_free[GW_LINEAR_WEIGHTS];
    double error[GW_LINEAR_WEIGHTS];   /* standard, allowing that a person's steps are alike */
    double unknown[GW_LINEAR_WEIGHTS]; /* from 0 to 1: the share of its precision that the penalty
                                          gives */
    bool converged;
} gw_estimate;

/* Leaves out the people whose index modulo `folds` is `fold`. */
gw_status gw_steps_fit(const gw_steps *steps, size_t folds, size_t fold, gw_estimate *estimate,
                       gw_error *err);

void gw_step_chances(const gw_step *step, const gw_weights *weights, double chance[2][GW_SECTORS]);

#endif
