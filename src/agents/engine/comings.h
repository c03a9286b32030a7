/* Who is present, and who stands: entrances, delays, stops and departures. */
#ifndef GW_AGENTS_ENGINE_COMINGS_H
#define GW_AGENTS_ENGINE_COMINGS_H

#include "agents/engine/crowd.h"

/* The walkers that sources have yet to emit, in the order of their times. */
typedef struct gw_queue {
    const gw_walker **walker;
    size_t next, count;
    size_t *blocked; /* per entry with one spot, the last round in which it was taken */
    size_t round;
    double longest_wait; /* s, for a free spot */
} gw_queue;

/* Brings in everyone who is there from the start, and queues the rest. */
gw_status gw_comings_begin(gw_crowd *crowd, gw_queue *queue, gw_error *err);

/* Emits those whose time has come and whose spot is free, and returns their count. The grid may be
 * behind by `slack` metres. */
size_t gw_comings_emit(gw_crowd *crowd, gw_queue *queue, double slack);

/* Lets an agent stop or walk on, once its next_event has come. */
void gw_comings_update(const gw_crowd *crowd, gw_agent *agent);

/* Removes those who leave, or with `all` everyone, and enters their walks in the tally. */
void gw_comings_remove(gw_crowd *crowd, bool all);

#endif
