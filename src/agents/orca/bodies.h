/* The ORCA half-planes that their neighbours give the agents of a group. */
#ifndef GW_AGENTS_ORCA_BODIES_H
#define GW_AGENTS_ORCA_BODIES_H

#include "agents/engine/group_program.h"
#include "agents/engine/neighbours.h"

typedef struct gw_orca_kernel {
    /* Writes a row of half-planes for each row of neighbours. `horizon` has a value per lane. */
    void (*planes)(const gw_crowd *crowd, const gw_group *group, const gw_group_neighbours *near,
                   const double *horizon, gw_plane_row *row);
} gw_orca_kernel;

GW_DECLARE_KERNEL(gw_orca_kernel, gw_orca_bodies);

#endif
