/* One walker's shortest paths, alone or round some cells. They last until the pool is emptied. */
#ifndef GW_AGENTS_GRID_PATHS_H
#define GW_AGENTS_GRID_PATHS_H

#include "agents/grid/heap.h"
#include "agents/grid/world.h"

/* From the present cell to the goal, in the pool. It has no cells if there is no such path. */
typedef struct gw_path {
    size_t first, cells;
} gw_path;

typedef struct gw_pathfinder {
    const gw_world *world;
    uint32_t *pool;
    size_t used, capacity;
    struct gw_visit *visit; /* per cell */
    uint32_t search;
    gw_heap open;
    bool failed; /* memory ran out */
} gw_pathfinder;

/* The caller frees it after a failure too. */
gw_status gw_pathfinder_init(gw_pathfinder *finder, gw_arena *arena, const gw_world *world,
                             gw_error *err);
void gw_pathfinder_free(gw_pathfinder *finder);

/* With the fewest steps, and of those the fewest diagonals. `first_step` may be the next cell, or
 * `from`. */
gw_path gw_shortest_path(gw_pathfinder *finder, const gw_pawn *pawn, uint32_t from,
                         uint32_t first_step);

/* The same by 4 or 8 moves, avoiding some cells, though never the goal. A search that strays far
 * gives up. */
gw_path gw_path_round(gw_pathfinder *finder, const gw_pawn *pawn, uint32_t from, int moves,
                      const uint32_t *avoided, size_t count);

#endif
