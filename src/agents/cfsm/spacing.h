/* What an agent of the collision-free speed model takes from its neighbours: their repulsion, which
 * turns it, and the gap ahead, which sets its speed. */
#ifndef GW_AGENTS_CFSM_SPACING_H
#define GW_AGENTS_CFSM_SPACING_H

#include "agents/engine/pairs.h"

/* Beyond an overlap of so many decay lengths the repulsion stops growing, so that its square is
 * finite. */
#define GW_CFSM_DEEPEST 300.0

#define GW_CFSM_LEAST_DRIVE 1e-12 /* avoids a division by zero */

/* The agents of a group, by lane. */
typedef struct gw_cfsm_lanes {
    gw_pair_query query;
    double radius[GW_GROUP], repulsion[GW_GROUP], decay[GW_GROUP], time_gap[GW_GROUP];
    double limit[GW_GROUP];   /* m/s, of the speed */
    double arrived[GW_GROUP]; /* 1 or 0 */
    /* m/s, the preferred velocity, and the one with noise that holds among neighbours */
    double preferred_x[GW_GROUP], preferred_y[GW_GROUP], noisy_x[GW_GROUP], noisy_y[GW_GROUP];
    double wall_x[GW_GROUP], wall_y[GW_GROUP];         /* the repulsion of the walls */
    double velocity_x[GW_GROUP], velocity_y[GW_GROUP]; /* m/s, the result */
} gw_cfsm_lanes;

typedef struct gw_spacing_kernel {
    void (*steer)(const gw_crowd *crowd, const gw_group *group, gw_cfsm_lanes *lanes);
} gw_spacing_kernel;

GW_DECLARE_KERNEL(gw_spacing_kernel, gw_cfsm_spacing);

#endif
