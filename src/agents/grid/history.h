/* Where everyone was at each step, and what is reported of it. */
#ifndef GW_AGENTS_GRID_HISTORY_H
#define GW_AGENTS_GRID_HISTORY_H

#include "agents/grid/world.h"

#define GW_NEVER UINT32_MAX

/* Start from {0}, and free `cell`. */
typedef struct gw_history {
    uint32_t *cell;         /* per step and walker; GW_NO_CELL while it is absent */
    size_t steps, capacity; /* the start counts as one */
} gw_history;

/* Returns the new step's cells, for the caller to fill; NULL if memory runs out. */
uint32_t *gw_history_extend(gw_history *history, size_t walkers);

typedef struct gw_trip {
    uint32_t moves, arrival; /* the step, or GW_NEVER */
    uint32_t shortest;       /* the moves that it would need alone */
} gw_trip;

/* The paper's metrics of one run, over those who have goals. */
enum {
    GW_DIST,
    GW_WAIT,
    GW_INEQUITY,
    GW_SUM_OF_COSTS,
    GW_SHARE_ARRIVED,
    GW_COMPLETE,
    GW_GRID_METRICS
};
extern const char *const gw_grid_metric_names[GW_GRID_METRICS + 1];

/* One who has not arrived counts as taking `steps`, with a ratio of 0. */
void gw_grid_metrics(const gw_world *world, const gw_trip *trip, size_t steps,
                     double metric[GW_GRID_METRICS]);

/* Writes the frames and the map of waits, and adds the block "grid", which it returns in *block. */
gw_status gw_history_report(const gw_history *history, const gw_world *world, const gw_trip *trip,
                            json_t **block, gw_error *err);

#endif
