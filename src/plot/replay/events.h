/* The events that the replay marks on its time line. */
#ifndef GW_PLOT_REPLAY_EVENTS_H
#define GW_PLOT_REPLAY_EVENTS_H

#include "plot/run_view.h"

/* A list of objects with `kind` and `time`, for events.js; NULL if memory runs out. They come from
 * the statistics of the whole run, so thinning does not change them. */
json_t *gw_replay_events(const gw_run_view *view);

/* The walker's id as the tables have it. */
json_t *gw_replay_walker_id(const gw_run_view *view, size_t walker);

/* When the walker arrived in a simulation; otherwise NaN. */
double gw_replay_arrival_time(const gw_run_view *view, size_t walker);

#endif
