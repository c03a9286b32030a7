/* One step of everyone at once. */
#ifndef GW_AGENTS_ENGINE_STEP_H
#define GW_AGENTS_ENGINE_STEP_H

#include "agents/engine/crowd.h"

/* Sorts the agents into the grid, as they now stand. With `tidy`, their array takes its order too.
 */
void gw_crowd_survey(gw_crowd *crowd, bool tidy);

/* Moves everyone by `left` seconds, or by an even part of that if the model needs it. It sets
 * crowd->step and crowd->found, and leaves the time as it is. */
gw_status gw_crowd_step(gw_crowd *crowd, double left, gw_error *err);

/* Tallies the contacts and the closest approach of the step, or before the first those of the
 * start. */
void gw_crowd_tally_pairs(gw_crowd *crowd);

#endif
