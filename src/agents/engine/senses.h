/* What an agent finds round it. Nobody is seen or felt through a wall, unless a model asks. */
#ifndef GW_AGENTS_ENGINE_SENSES_H
#define GW_AGENTS_ENGINE_SENSES_H

#include "agents/engine/crowd.h"

typedef struct gw_gaze {
    double reach; /* m, between centres */
    bool through_walls;
    gw_point heading;    /* of length 1; or zero, to look all round */
    double least_cosine; /* of the angle from that heading */
} gw_gaze;

/* These list others in worker->slot, and return their count: all, or the `most` nearest in order.
 */
size_t gw_others_near(const gw_crowd *crowd, gw_worker *worker, const gw_agent *agent,
                      const gw_gaze *gaze);
size_t gw_others_nearest(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent, gw_gaze gaze,
                         size_t most);

/* From the agent to the body in a slot. Two on one spot are told apart by their ids, along x. */
static inline gw_point gw_offset_to(const gw_crowd *crowd, const gw_agent *agent, uint32_t slot)
{
    gw_point offset = {crowd->grid.x[slot] - agent->position.x,
                       crowd->grid.y[slot] - agent->position.y};
    if (__builtin_expect(fabs(offset.x) + fabs(offset.y) < 1e-12, 0))
        offset.x = crowd->body[slot].walker > agent->walker ? 1e-9 : -1e-9;
    return offset;
}

size_t gw_search_walls(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent, double reach);

/* Lists in worker->edge the walls nearer than `reach` that face the agent, and returns their count.
 */
static inline size_t gw_walls_near(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                                   double reach)
{
    return agent->wall_room > reach ? 0 : gw_search_walls(crowd, worker, agent, reach);
}

/* The agent's wish with the tie-break: a sideways part that is drawn anew each second. */
static inline gw_point gw_jittered_wish(const gw_crowd *crowd, const gw_agent *agent)
{
    gw_random random = {crowd->noise.state ^ agent->walker};
    const double sideways = agent->leg->params->noise * (2 * gw_random_uniform(&random) - 1);
    return gw_add(agent->wish,
                  gw_times(sideways / gw_most(agent->speed, 1e-9), gw_left_of(agent->wish)));
}

#endif
