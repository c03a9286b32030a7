/* The state of the feedback game on one mesh: each player's control, density and costs. */
#ifndef GW_GAMES_FP_FEEDBACK_STATE_H
#define GW_GAMES_FP_FEEDBACK_STATE_H

#include "games/equilibria/frames.h"
#include "games/fp_feedback/mesh.h"

/* Controls and masses are stored at every time node, so they use single precision. Its rounding is
 * far below the error of any grid. */
typedef struct gw_stored_vector {
    float x, y;
} gw_stored_vector;

typedef struct gw_strategy {
    gw_stored_vector *control; /* [node][cell], in m/s */
    float *mass;               /* [node][cell], not below 0; see gw_merged_cut_cell */
    gw_moments *moments;       /* [node] */
    double *value;             /* [frame][cell], for values.npy */
    double value_at_start;     /* the cost according to the value function */
    /* m/s. Far from the density the optimal control is large, which would force short steps on the
     * HJB solver. So the control is limited; see gw_feedback_control_limit. */
    double limit;
    double saturation_error; /* an estimate of the cost that the limit adds */
} gw_strategy;

typedef struct gw_feedback_state {
    gw_arena arena;
    const gw_density_game *game;
    gw_feedback_mesh mesh;
    gw_strategy *player;
    gw_strategy spare; /* room for a response that may be rejected */
    gw_cost_parts *part;
    bool inherited; /* its controls and values began as those of another mesh */
    int threads;
} gw_feedback_state;

/* All controls and masses start at zero. The caller destroys the state after a failure too. */
gw_status gw_feedback_state_create(const gw_density_game *game, int longer_cells,
                                   gw_feedback_state **out, gw_error *err);
void gw_feedback_state_destroy(gw_feedback_state *game_state);

/* An estimate of the memory that a state and its solvers need. */
double gw_feedback_state_bytes(const gw_density_game *game, int longer_cells);

const gw_feedback_params *gw_feedback_params_of(const gw_density_game *game);

/* The largest control that a player may use at a time. It grows towards the horizon. */
double gw_feedback_control_limit(const gw_feedback_state *game_state, size_t player, double time);

/* The control at a point and at a fraction of the horizon, by trilinear interpolation. */
gw_point gw_feedback_control(const gw_feedback_state *game_state, size_t player, gw_point at,
                             double fraction);

/* Sets every player's overlap cost from the masses. */
void gw_feedback_update_overlaps(const gw_feedback_state *game_state);

/* A player's mean, the mean's velocity and the standard deviations, at a fraction of the horizon.
 */
gw_pose gw_feedback_pose(const void *game_state, size_t player, double fraction);

#endif
