/* The exponential repulsion that the neighbours exert on the agents of a group. */
#ifndef GW_AGENTS_SFM_REPULSION_H
#define GW_AGENTS_SFM_REPULSION_H

#include "agents/engine/pairs.h"

/* Beyond an overlap of so many decay lengths the repulsion stops growing, so that bodies that start
 * inside each other do not get absurd speeds. Chosen by trial. */
#define GW_DEEPEST_REPULSION 12.0

/* The agents of a group, by lane. */
typedef struct gw_repulsion {
    gw_pair_query query;
    double radius[GW_GROUP], decay[GW_GROUP];
    /* It is called for each body that overlaps an agent. It is NULL unless the bodies are solid. */
    void (*touch)(const gw_crowd *crowd, const gw_group *group, size_t lane, uint32_t slot,
                  void *context);
    void *context;
    /* The results, in units of the strength: the force, and the sum of its parts' sizes. */
    double x[GW_GROUP], y[GW_GROUP], total[GW_GROUP];
    unsigned accompanied; /* bit k is set if lane k has a neighbour */
} gw_repulsion;

typedef struct gw_repulsion_kernel {
    /* Each neighbour repels with the size exp((R - distance) / decay). R is the sum of the radii if
     * the bodies are solid, and else 0. */
    void (*sum)(const gw_crowd *crowd, const gw_group *group, gw_repulsion *repulsion);
} gw_repulsion_kernel;

GW_DECLARE_KERNEL(gw_repulsion_kernel, gw_sfm_repulsion);

#endif
