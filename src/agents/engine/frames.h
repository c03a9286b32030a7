/* Writing the frames, whose times need not be those of the steps. */
#ifndef GW_AGENTS_ENGINE_FRAMES_H
#define GW_AGENTS_ENGINE_FRAMES_H

#include "agents/engine/crowd.h"

enum { GW_FRAME_PART = 4096 };

typedef struct gw_camera {
    uint32_t *agent_of; /* per walker, 1 + its agent's index; 0 between frames */
    size_t id[GW_FRAME_PART];
    gw_point position[GW_FRAME_PART], velocity[GW_FRAME_PART];
} gw_camera;

/* Writes the frames up to that time. The last step ended at crowd->time, and within it everyone
 * moved straight. */
gw_status gw_write_frames(const gw_crowd *crowd, gw_camera *camera, double until, gw_error *err);

#endif
