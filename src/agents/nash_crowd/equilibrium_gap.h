/* How far the plans are from a Nash equilibrium. For a sample of walkers and steps, the walker's
 * best response to the others' final plans is solved to convergence, and compared with its own. */
#ifndef GW_AGENTS_NASH_CROWD_EQUILIBRIUM_GAP_H
#define GW_AGENTS_NASH_CROWD_EQUILIBRIUM_GAP_H

#include "agents/nash_crowd/view.h"

enum { GW_GAP_BINS = 256 };

/* Whole numbers, so that several threads can add to them in any order. */
typedef struct gw_equilibrium_gaps {
    size_t samples, unconverged;
    size_t sum, most;        /* in micrometres per second */
    size_t bin[GW_GAP_BINS]; /* on a logarithmic scale */
} gw_equilibrium_gaps;

/* Whether a sample is taken in this step, and whether the agent belongs to it. */
bool gw_are_gaps_due(const gw_crowd *crowd);
bool gw_is_gap_sampled(const gw_crowd *crowd, const gw_agent *agent);

void gw_equilibrium_gaps_add(gw_equilibrium_gaps *gaps, const gw_crowd *crowd,
                             const gw_nash_view *view, const gw_step_kernels *kernels,
                             const gw_response_kernel *response);

/* Adds the block `equilibrium` to the summary. */
void gw_equilibrium_gaps_report(const gw_equilibrium_gaps *gaps, gw_report *report);

#endif
