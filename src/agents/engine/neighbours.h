/* The neighbours and the walls that are near an agent. Nobody is seen or felt through a wall,
 * unless a model asks for that. */
#ifndef GW_AGENTS_ENGINE_NEIGHBOURS_H
#define GW_AGENTS_ENGINE_NEIGHBOURS_H

#include "agents/engine/group.h"

#include <string.h>

/* Two centres nearer than GW_COINCIDENT m have no direction between them. They are taken to be
 * GW_PARTING m apart along x, in the order of their ids. */
#define GW_COINCIDENT 1e-12
#define GW_PARTING 1e-9

/* A wall faces a point whose gw_side_of is above this. It allows for rounding on the wall's line.
 */
#define GW_FACING (-1e-12)

typedef struct gw_neighbour_query {
    double radius; /* m, between centres */
    bool through_walls;
    gw_point heading;    /* the axis of the field of view, of length 1; zero to look all round */
    double least_cosine; /* of the angle from that axis */
} gw_neighbour_query;

/* No wall can hide a neighbour whose squared distance is below this. */
static inline double gw_unhidden_square(const gw_crowd *crowd, const gw_agent *agent,
                                        bool through_walls)
{
    return through_walls || crowd->walls->convex
               ? INFINITY
               : (double)agent->wall_clearance * agent->wall_clearance;
}

/* Lists the neighbours in worker->slot and their squared distances in worker->square, and returns
 * their count. */
size_t gw_neighbours_within(const gw_crowd *crowd, gw_worker *worker, const gw_agent *agent,
                            const gw_neighbour_query *query);

/* Lists the `most` nearest of them in worker->slot, nearest first, and returns their count. */
size_t gw_nearest_neighbours(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                             gw_neighbour_query query, size_t most);

/* Lists in worker->slot those who began the step within `reach` of any agent of the group, among
 * others and with the group itself. Returns their count. */
size_t gw_group_candidates(const gw_crowd *crowd, gw_worker *worker, const gw_group *group,
                           double reach);

/* The nearest neighbours of the agents of a group, in all directions. */
typedef struct gw_group_neighbours {
    double radius[GW_GROUP]; /* m */
    size_t most[GW_GROUP];
    bool through_walls;
    /* The results: slot[k][lane] for k below count[lane], nearest first. The caller gives room for
     * the largest `most`. Up to `rows`, the largest count, the other entries are valid slots too.
     */
    uint32_t (*slot)[GW_GROUP];
    double count[GW_GROUP];
    size_t rows;
} gw_group_neighbours;

/* As gw_nearest_neighbours for each agent. The lanes beyond the group's count get no neighbours. */
void gw_nearest_of_group(const gw_crowd *crowd, gw_worker *worker, const gw_group *group,
                         gw_group_neighbours *near);

/* Is added to a squared distance, since 0 would give a subnormal key, which is slow. */
#define GW_LEAST_KEY 1e-200

/* The mask of the bits that a slot needs. */
static inline uint64_t gw_slot_bits(const gw_crowd *crowd)
{
    return ((uint64_t)2 << (63 - __builtin_clzll(crowd->count))) - 1;
}

/* Neighbours are ordered by this key. It is the squared distance with its lowest bits replaced by
 * the slot, so that no two keys are equal. */
static inline double gw_neighbour_key(double square, uint32_t slot, uint64_t slot_bits)
{
    double key = square + GW_LEAST_KEY;
    uint64_t bits = 0;
    memcpy(&bits, &key, sizeof bits);
    bits = (bits & ~slot_bits) | slot;
    memcpy(&key, &bits, sizeof bits);
    return key;
}

/* The vector from the agent to the body in a slot. It is never zero. */
static inline gw_point gw_offset_to(const gw_crowd *crowd, const gw_agent *agent, uint32_t slot)
{
    gw_point offset = {crowd->grid.x[slot] - agent->position.x,
                       crowd->grid.y[slot] - agent->position.y};
    if (__builtin_expect(fabs(offset.x) + fabs(offset.y) < GW_COINCIDENT, 0))
        offset.x = crowd->body[slot].walker > agent->walker ? GW_PARTING : -GW_PARTING;
    return offset;
}

/* As gw_walls_near, but it always searches. It renews agent->wall_clearance. */
size_t gw_search_walls(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent, double reach);

/* Lists in worker->edge the walls that are nearer than `reach` and face the agent, and returns
 * their count. */
static inline size_t gw_walls_near(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                                   double reach)
{
    return agent->wall_clearance > reach ? 0 : gw_search_walls(crowd, worker, agent, reach);
}

/* The preferred velocity with a small sideways part that breaks ties. That part is uniform within
 * the parameter `noise`, and is drawn again each second. */
static inline gw_point gw_noisy_preferred_velocity(const gw_crowd *crowd, const gw_agent *agent)
{
    const double least_speed = 1e-9; /* m/s, which avoids a division by zero */
    gw_random random = {crowd->noise.state ^ agent->walker};
    const double sideways = agent->leg->params->noise * (2 * gw_random_uniform(&random) - 1);
    return gw_add(agent->preferred_velocity, gw_times(sideways / gw_max(agent->speed, least_speed),
                                                      gw_left_of(agent->preferred_velocity)));
}

/* A random stream that depends only on the seed, its use, the step and the walker. */
static inline gw_random gw_step_random(const gw_crowd *crowd, const gw_agent *agent,
                                       gw_random_use use)
{
    return gw_random_stream((uint64_t)crowd->scene->seed, use,
                            (uint64_t)crowd->steps << 32 | agent->walker);
}

#endif
