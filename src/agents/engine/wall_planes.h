/* The half-planes of velocities with which an agent meets no wall for a given time. */
#ifndef GW_AGENTS_ENGINE_WALL_PLANES_H
#define GW_AGENTS_ENGINE_WALL_PLANES_H

#include "agents/engine/half_planes.h"
#include "agents/engine/neighbours.h"

/* Writes the half-planes of the listed edges, which it sorts, and returns their count. */
size_t gw_wall_planes(const gw_edge_tree *walls, uint32_t *edge, size_t count,
                      const gw_agent *agent, double horizon, gw_half_plane *plane);

/* m: a wall further from its centre cannot be met within `horizon` seconds. */
static inline double gw_wall_reach(const gw_agent *agent, double horizon)
{
    return horizon * gw_speed_limit(agent, 1) + agent->radius;
}

/* Begins a program with the half-planes of the walls that the agent can reach within `horizon`
 * seconds. They are written to the worker's scratch. */
static inline gw_velocity_program gw_program_of_walls(const gw_crowd *crowd, gw_worker *worker,
                                                      gw_agent *agent, double horizon)
{
    gw_velocity_program program = {.plane = worker->scratch,
                                   .preferred = agent->preferred_velocity,
                                   .max_speed = gw_speed_limit(agent, 1)};
    const size_t edges = gw_walls_near(crowd, worker, agent, gw_wall_reach(agent, horizon));
    if (edges > 0)
        program.count = program.walls =
            gw_wall_planes(crowd->walls, worker->edge, edges, agent, horizon, program.plane);
    return program;
}

/* The scratch for such a program, with so many half-planes of other walkers. */
static inline size_t gw_program_bytes(const gw_crowd *crowd, size_t others)
{
    return 2 * (others + crowd->walls->count + GW_LANES) * sizeof(gw_half_plane);
}

#endif
