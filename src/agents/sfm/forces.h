/* The push of some bodies on one. */
#ifndef GW_AGENTS_SFM_FORCES_H
#define GW_AGENTS_SFM_FORCES_H

#include "agents/engine/crowd.h"

/* Deeper than so many decay lengths, a push grows no more. */
#define GW_DEEPEST_PUSH 12.0

/* In units of the strength. */
typedef struct gw_push {
    gw_point force;
    double total; /* of the forces' sizes */
    bool touches; /* some body overlaps */
} gw_push;

typedef struct gw_push_kernel {
    /* Each listed body pushes by exp((touch - distance) / decay), away from itself. They touch at
     * the sum of the radii if `solid`, and else at 0. */
    gw_push (*sum)(const gw_crowd *crowd, const gw_agent *agent, const uint32_t *slot, size_t count,
                   double decay, bool solid);
} gw_push_kernel;

GW_DECLARE_KERNEL(gw_push_kernel, gw_sfm_push);

#endif
