/* How a simulation ended, and who is stuck where. */
#ifndef GW_AGENTS_ENGINE_OUTCOME_H
#define GW_AGENTS_ENGINE_OUTCOME_H

#include "agents/engine/crowd.h"

typedef struct gw_ending {
    gw_outcome outcome;
    size_t moves;       /* of the crowd, with the shortened ones */
    size_t agent_steps; /* the same, times those present */
    size_t never_emitted;
    double stepping_seconds;
    double longest_wait; /* s, at a source */
} gw_ending;

/* Adds the outcome, the "simulation" block and the warnings. It reorders the agents. */
void gw_crowd_describe(const gw_crowd *crowd, const gw_ending *ending);

#endif
