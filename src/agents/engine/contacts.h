/* Measures the contacts between walkers, and their closest approach. */
#ifndef GW_AGENTS_ENGINE_CONTACTS_H
#define GW_AGENTS_ENGINE_CONTACTS_H

#include "agents/engine/crowd.h"

/* Adds the last step to the recorder's statistics, or before the first step the starting positions.
 */
void gw_crowd_tally_contacts(gw_crowd *crowd);

typedef struct gw_contact_kernel {
    /* Adds to the worker's statistics the pairs of a group's agent and a candidate in a higher
     * slot, if they began the step within `reach`. The candidates are in worker->slot. It lowers
     * each lane of `least` to the squared distance that its nearest candidate had then. */
    void (*tally)(const gw_crowd *crowd, gw_worker *worker, const gw_group *group, size_t count,
                  double reach, double *least);
} gw_contact_kernel;

GW_DECLARE_KERNEL(gw_contact_kernel, gw_contacts);

static inline gw_move gw_move_of(const gw_crowd *crowd, const gw_agent *agent)
{
    return (gw_move){.path = {gw_sub(agent->position, agent->move), agent->position},
                     .radius = agent->radius,
                     .id = agent->walker + (size_t)1,
                     .is_new = crowd->step == 0};
}

#endif
