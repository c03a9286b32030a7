/* The push of some bodies on one. */
#ifndef GW_AGENTS_SFM_FORCES_H
#define GW_AGENTS_SFM_FORCES_H

#include "core/geometry.h"
#include "core/simd.h"

#include <stddef.h>

enum { GW_PUSHERS = 32 };

/* Each pushes by strength * exp((touch - distance) / decay), away from itself. */
typedef struct gw_pushers {
    size_t count;
    double decay;
    double x[GW_PUSHERS], y[GW_PUSHERS]; /* from the one pushed, and not zero */
    double touch[GW_PUSHERS], strength[GW_PUSHERS];
} gw_pushers;

typedef struct gw_push {
    gw_point force;
    double total; /* of the forces' sizes */
} gw_push;

typedef struct gw_push_kernel {
    gw_push (*sum)(const gw_pushers *pushers);
} gw_push_kernel;

GW_DECLARE_KERNEL(gw_push_kernel, gw_sfm_push);

#endif
