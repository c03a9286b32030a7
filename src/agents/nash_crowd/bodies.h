/* Turns the velocity that a walker intends into one with which its body meets no other, and no
 * wall. */
#ifndef GW_AGENTS_NASH_CROWD_BODIES_H
#define GW_AGENTS_NASH_CROWD_BODIES_H

#include "agents/nash_crowd/params.h"

/* m/s. A walker may hurry beyond its preferred speed, to get out of someone's way. */
double gw_nash_speed_limit(const gw_agent *agent);

/* Sets the velocities of the agents from `first` up to `end`. `player` is per slot. */
void gw_nash_keep_bodies_apart(const gw_crowd *crowd, const gw_nash_player *player,
                               gw_worker *worker, size_t first, size_t end);

/* The scratch that a worker needs for that. */
size_t gw_nash_bodies_bytes(const gw_crowd *crowd);

#endif
