/* The linear programs of half_planes.h for all agents of a group at once, where there are no walls.
 */
#ifndef GW_AGENTS_ENGINE_GROUP_PROGRAM_H
#define GW_AGENTS_ENGINE_GROUP_PROGRAM_H

#include "agents/engine/crowd.h"

/* A half-plane per lane. In a lane that has fewer than the others, the last have the bound
 * -infinity. */
typedef struct gw_plane_row {
    double normal_x[GW_GROUP], normal_y[GW_GROUP], bound[GW_GROUP];
} gw_plane_row;

typedef struct gw_group_program {
    gw_plane_row *row; /* there is room for `rows` more */
    size_t rows, lanes;
    double preferred_x[GW_GROUP], preferred_y[GW_GROUP], max_speed[GW_GROUP];
    /* The solutions. `active` is the row of gw_velocity_solution's half-plane, or else -1. */
    double velocity_x[GW_GROUP], velocity_y[GW_GROUP], active[GW_GROUP];
} gw_group_program;

typedef struct gw_program_kernel {
    void (*solve)(gw_group_program *program);
} gw_program_kernel;

GW_DECLARE_KERNEL(gw_program_kernel, gw_group_solver);

#endif
