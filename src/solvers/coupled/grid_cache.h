/* What the windowed ensembles of one game pass on to each other: the small grids, which a search
 * opens dozens of times, and the pools that hold the states. The system clears a page of memory at
 * its first use, which takes about as long as the step that fills it. */
#ifndef GW_SOLVERS_COUPLED_GRID_CACHE_H
#define GW_SOLVERS_COUPLED_GRID_CACHE_H

#include "solvers/coupled/tiled_grid.h"

/* A cache serves specs that have the same members, box and region, on any threads. Destroying
 * accepts NULL, and no ensemble may use the cache after it. */
gw_status gw_grid_cache_create(struct gw_grid_cache **out, gw_error *err);
void gw_grid_cache_destroy(struct gw_grid_cache *cache);

/* Takes the spec's grid from its cache, or builds it. *out is NULL on failure. */
gw_status gw_tiled_grid_acquire(const gw_ensemble_spec *spec, gw_tiled_grid **out, gw_error *err);

/* Frees the grid unless a cache keeps it. Accepts NULL. */
void gw_tiled_grid_release(gw_tiled_grid *grid);

typedef struct gw_state_pool {
    gw_arena arena;
    gw_vec *value; /* holds whatever its last user left */
    size_t vectors;
    struct gw_state_pool *next; /* in the cache */
} gw_state_pool;

/* A pool of at least so many vectors, or NULL if there is no memory. The cache may be NULL. */
gw_state_pool *gw_state_pool_acquire(struct gw_grid_cache *cache, size_t vectors);

/* Leaves the pool to the cache, or frees it if there is none. Accepts NULL. */
void gw_state_pool_release(struct gw_grid_cache *cache, gw_state_pool *pool);

#endif
