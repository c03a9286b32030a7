/* Builds the world of a grid model from a job's scenario. */
#ifndef GW_AGENTS_GRID_SETUP_H
#define GW_AGENTS_GRID_SETUP_H

#include "agents/grid/world.h"

/* `moves` is 4 or 8. With `distinct_goals` each walker gets a goal cell that no other has, unless a
 * map gives it a point. The caller frees the world's arena, also after a failure. */
gw_status gw_world_init(gw_world *world, const gw_job *job, int moves, bool distinct_goals,
                        double deadline, gw_error *err);

#endif
