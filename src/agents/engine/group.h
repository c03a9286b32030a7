/* A group is a few agents who stand near each other. The kernels on groups give each agent one lane
 * of a vector, so that they need no branch per agent. What a lane gets does not depend on the other
 * lanes, so it does not matter how the threads divide the crowd into groups. */
#ifndef GW_AGENTS_ENGINE_GROUP_H
#define GW_AGENTS_ENGINE_GROUP_H

#include "agents/engine/crowd.h"

/* The group kernel keeps so many neighbours in registers. It is ORCA's usual number. */
enum { GW_FEW_NEIGHBOURS = 10 };

struct gw_group {
    size_t count;
    gw_agent *agent[GW_GROUP]; /* the lanes beyond `count` repeat the first agent */
    bool spans_row;            /* as gw_crowd_type.groups_span_rows */
};

typedef void gw_group_fn(const gw_crowd *crowd, gw_worker *worker, const gw_group *group);

/* Hands the group to `work` unless it is empty, and empties it. */
static inline void gw_group_flush(const gw_crowd *crowd, gw_worker *worker, gw_group *group,
                                  gw_group_fn *work)
{
    if (group->count == 0)
        return;
    for (size_t lane = group->count; lane < GW_GROUP; lane++)
        group->agent[lane] = group->agent[0];
    work(crowd, worker, group);
    group->count = 0;
}

/* Whether the agent is too far from a group to share its search. Without vectors, sharing never
 * pays. The limit was chosen by trial, and does not change any result. */
static inline bool gw_is_apart(const gw_crowd *crowd, const gw_group *group, const gw_agent *agent)
{
    const double widest = crowd->search == &gw_search_plain ? 0 : 4 * crowd->settings.search_radius;
    const gw_point offset = gw_sub(agent->position, group->agent[0]->position);
    return gw_dot(offset, offset) > widest * widest &&
           !(group->spans_row && gw_cell_row(&crowd->grid, agent->position) ==
                                     gw_cell_row(&crowd->grid, group->agent[0]->position));
}

/* Adds an agent, after flushing a group that is full or apart from it. Agents in the order of their
 * slots make the tightest groups. */
static inline void gw_group_add(const gw_crowd *crowd, gw_worker *worker, gw_group *group,
                                gw_agent *agent, gw_group_fn *work)
{
    if (group->count == GW_GROUP || (group->count > 0 && gw_is_apart(crowd, group, agent)))
        gw_group_flush(crowd, worker, group, work);
    group->agent[group->count++] = agent;
}

/* The agent in a slot, for a pass in the order of the slots. The processor cannot guess that order,
 * so the agents that follow are fetched ahead. */
static inline gw_agent *gw_next_in_slots(const gw_crowd *crowd, size_t slot)
{
    const size_t later = slot + (size_t)2 * GW_GROUP;
    if (later < crowd->count) {
        const char *bytes = (const char *)gw_agent_in_slot(crowd, (uint32_t)later);
        for (size_t k = 0; k < sizeof(gw_agent); k += GW_CACHE_LINE)
            __builtin_prefetch(bytes + k);
    }
    return gw_agent_in_slot(crowd, (uint32_t)slot);
}

/* For each lane, a search for the nearest neighbours that ignores walls. */
typedef struct gw_group_search {
    double x[GW_GROUP], y[GW_GROUP], radius[GW_GROUP], own_slot[GW_GROUP];
    /* The results: the gw_neighbour_key of the nearest within the radius, in ascending order, and
     * how many there are. The remaining keys have the slot 0. */
    double found[GW_GROUP];
    double key[GW_FEW_NEIGHBOURS][GW_GROUP];
} gw_group_search;

typedef struct gw_group_kernel {
    /* Chooses among the listed slots for the first `lanes` lanes. */
    void (*nearest)(const gw_crowd *crowd, const uint32_t *slot, size_t count, size_t lanes,
                    gw_group_search *search);
} gw_group_kernel;

GW_DECLARE_KERNEL(gw_group_kernel, gw_group_kernel);

#endif
