/* How the game stands: everyone's control and density, on one lattice. */
#ifndef GW_GAMES_FP_FEEDBACK_STAND_H
#define GW_GAMES_FP_FEEDBACK_STAND_H

#include "games/fp_feedback/lattice.h"
#include "games/meeting.h"
#include "games/record.h"

/* These are stored for every node in time, in single precision, which is finer than any grid. */
typedef struct gw_stored_vector {
    float x, y;
} gw_stored_vector;

typedef struct gw_strategy {
    gw_stored_vector *control; /* [node][cell], in m/s */
    float *mass;               /* [node][cell], not below 0; see gw_lodger */
    gw_moments *moments;       /* [node] */
    double *value;             /* [frame][cell], for values.npy */
    double promised;           /* the cost according to the value function */
    /* m/s. Far from a density its control would be fast and the sweep's steps short, so it is held
     * below this, and some more near the end. */
    double limit;
    double withheld; /* about what the player loses by that */
} gw_strategy;

typedef struct gw_stand {
    gw_arena arena;
    const gw_nash_game *game;
    gw_lattice lattice;
    gw_strategy *player;
    gw_strategy spare; /* for a player to try out */
    gw_cost_parts *part;
    int threads;
} gw_stand;

/* With no control and no mass yet. */
gw_status gw_stand_create(const gw_nash_game *game, int longer, gw_stand **out, gw_error *err);
void gw_stand_destroy(gw_stand *stand);
double gw_stand_bytes(const gw_nash_game *game, int longer);

const gw_feedback_params *gw_feedback_params_of(const gw_nash_game *game);

/* The limit on a player's control at a time. */
double gw_stand_limit(const gw_stand *stand, size_t player, double time);

/* Linear between the cells' centres and between the nodes. */
gw_point gw_stand_control(const gw_stand *stand, size_t player, gw_point at, double share);

/* Sets every player's overlap from the masses. */
void gw_stand_price_overlaps(const gw_stand *stand);

/* The mean and its velocity, by a cubic through the nodes, and the standard deviations. */
gw_pose gw_stand_pose(const void *stand, size_t player, double share);

#endif
