/* The best paths, which run forwards through a value function that was solved backwards. */
#ifndef GW_SOLVERS_HJB_ROLL_OUT_H
#define GW_SOLVERS_HJB_ROLL_OUT_H

#include "solvers/checkpoints.h"
#include "solvers/hjb/sweep.h"

/* The value function at evenly spaced times. What does not fit the memory is solved again when it
 * is asked for, which changes no digit. */
typedef struct gw_value_history {
    gw_hjb_sweep *sweep;
    int intervals;
    gw_checkpoints store;
} gw_value_history;

/* `memory` is in bytes. The history must not be moved. */
gw_status gw_history_open(gw_value_history *history, gw_arena *arena, gw_hjb_sweep *sweep,
                          int intervals, double memory, gw_error *err);
double gw_history_bytes(const size_t cells[2], int intervals, double memory);

/* The state at the time k * horizon / intervals. It stays until another is asked for. */
gw_status gw_history_state(gw_value_history *history, int k, double **state, gw_error *err);

/* `count` paths of `steps` equal steps to the horizon. Path p's point n is at
 * p * (steps + 1) + n. */
typedef struct gw_paths {
    size_t count;
    int steps;
    gw_point *position; /* the caller writes each path's first */
} gw_paths;

/* Follows the best control, without noise, by the midpoint rule. A path slides along walls, and
 * stays where it meets a side whose values are given. */
gw_status gw_roll_out(gw_value_history *history, const gw_paths *paths, gw_error *err);

#endif
