/* The players' excess values between the nodes, and the feedback law that follows from them. */
#ifndef GW_GAMES_CLOSED_LOOP_FEEDBACK_H
#define GW_GAMES_CLOSED_LOOP_FEEDBACK_H

#include "games/closed_loop/values.h"

typedef struct gw_loop_feedback {
    double value[2];
    gw_point evasion[2]; /* m/s */
} gw_loop_feedback;

/* At the n-th stored time, by cubic interpolation. */
static inline gw_loop_feedback gw_loop_feedback_at(const gw_loop_values *values, int n,
                                                   gw_point zeta)
{
    if (n >= values->game->parting)
        return (gw_loop_feedback){0};
    gw_loop_interpolant field[2];
    values->interpolation->at(&values->layout, gw_loop_stored(values, n, 0), values->fields, zeta,
                              field);
    const gw_loop_interpolant *second = &field[values->fields - 1];
    return (gw_loop_feedback){
        .value = {values->value_scale[0] * field->value, values->value_scale[1] * second->value},
        .evasion = {gw_times(values->gain[0], field->gradient),
                    gw_times(values->gain[1], second->gradient)}};
}

/* Each player's excess value at time 0, as a mean over the starts. */
void gw_loop_start_values(const gw_loop_values *values, double start[2]);

#endif
