/* The players' excess values between the nodes, and the feedback law that follows from them. */
#ifndef GW_GAMES_CLOSED_LOOP_FEEDBACK_H
#define GW_GAMES_CLOSED_LOOP_FEEDBACK_H

#include "games/closed_loop/values.h"

typedef struct gw_loop_feedback {
    double value[2];
    gw_point evasion[2]; /* m/s */
} gw_loop_feedback;

/* At the n-th stored time, by cubic interpolation. */
gw_loop_feedback gw_loop_feedback_at(const gw_loop_values *values, int n, gw_point zeta);

/* The derivative of a player's field along an axis at every node, by differences of order 4. */
void gw_loop_slopes(const gw_loop_values *values, int n, int field, int axis, double *slope);

/* Each player's excess value at time 0, as a mean over the starts. */
void gw_loop_start_values(const gw_loop_values *values, double start[2]);

#endif
