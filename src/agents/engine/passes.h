/* A pass over all agents, on several threads. */
#ifndef GW_AGENTS_ENGINE_PASSES_H
#define GW_AGENTS_ENGINE_PASSES_H

#include "agents/engine/crowd.h"

enum { GW_AGENTS_PER_THREAD = 100 }; /* fewer do not pay for waking it */

typedef void gw_pass_fn(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end);

/* Returns what the workers found. Their tallies go into the recorder's. */
gw_worker gw_crowd_pass(const gw_crowd *crowd, gw_pass_fn *pass);

#endif
