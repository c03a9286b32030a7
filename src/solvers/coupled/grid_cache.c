/* Keeps tiled grids and pools of states for reuse. */
#include "solvers/coupled/grid_cache.h"

#include <omp.h>
#include <stdlib.h>

/* Grids are kept up to this total. Chosen by trial: it holds the coarse grids, which a search opens
 * dozens of times, and adds little to the memory of a descent on a fine one. */
static const double max_cached_bytes = 32e6;

struct gw_grid_cache {
    omp_lock_t lock;
    gw_tiled_grid *first;
    double bytes; /* of the grids */
    gw_state_pool *spare_pools;
};

/* The caller holds the lock. *out stays NULL if the cache lacks the grid and has no room for it. */
static gw_status find_or_add(struct gw_grid_cache *cache, const gw_ensemble_spec *spec,
                             gw_tiled_grid **out, gw_error *err)
{
    for (gw_tiled_grid *grid = cache->first; grid; grid = grid->next) {
        if (grid->cells == spec->cells) {
            *out = grid;
            return GW_OK;
        }
    }
    const double bytes = GW_TILED_MEMBER_ARRAYS * (double)spec->count * gw_tiled_array_bytes(spec);
    if (cache->bytes + bytes > max_cached_bytes)
        return GW_OK;
    GW_TRY(gw_tiled_grid_create(spec, out, err));
    (*out)->is_cached = true;
    (*out)->next = cache->first;
    cache->first = *out;
    cache->bytes += bytes;
    return GW_OK;
}

gw_status gw_tiled_grid_acquire(const gw_ensemble_spec *spec, gw_tiled_grid **out, gw_error *err)
{
    *out = NULL;
    if (spec->grid_cache) {
        omp_set_lock(&spec->grid_cache->lock);
        const gw_status status = find_or_add(spec->grid_cache, spec, out, err);
        omp_unset_lock(&spec->grid_cache->lock);
        GW_TRY(status);
    }
    return *out ? GW_OK : gw_tiled_grid_create(spec, out, err);
}

void gw_tiled_grid_release(gw_tiled_grid *grid)
{
    if (grid && !grid->is_cached)
        gw_tiled_grid_destroy(grid);
}

static void free_pools(gw_state_pool *pool)
{
    while (pool) {
        gw_state_pool *next = pool->next;
        gw_arena_free(&pool->arena);
        pool = next;
    }
}

/* Takes out the smallest spare pool that is large enough. If there is none it frees them all, so
 * that they do not add to the peak of the memory. The caller holds the lock. */
static gw_state_pool *take_spare_pool(struct gw_grid_cache *cache, size_t vectors)
{
    gw_state_pool **best = NULL;
    for (gw_state_pool **link = &cache->spare_pools; *link; link = &(*link)->next)
        if ((*link)->vectors >= vectors && (!best || (*link)->vectors < (*best)->vectors))
            best = link;
    if (!best) {
        free_pools(cache->spare_pools);
        cache->spare_pools = NULL;
        return NULL;
    }
    gw_state_pool *pool = *best;
    *best = pool->next;
    pool->next = NULL;
    return pool;
}

gw_state_pool *gw_state_pool_acquire(struct gw_grid_cache *cache, size_t vectors)
{
    if (cache) {
        omp_set_lock(&cache->lock);
        gw_state_pool *spare = take_spare_pool(cache, vectors);
        omp_unset_lock(&cache->lock);
        if (spare)
            return spare;
    }
    gw_arena arena = {0};
    gw_state_pool *pool = GW_NEW(&arena, gw_state_pool, 1);
    gw_vec *value = GW_NEW(&arena, gw_vec, vectors);
    if (!pool || !value) {
        gw_arena_free(&arena);
        return NULL;
    }
    *pool = (gw_state_pool){arena, value, vectors, NULL};
    return pool;
}

void gw_state_pool_release(struct gw_grid_cache *cache, gw_state_pool *pool)
{
    if (!cache || !pool) {
        free_pools(pool);
        return;
    }
    omp_set_lock(&cache->lock);
    pool->next = cache->spare_pools;
    cache->spare_pools = pool;
    omp_unset_lock(&cache->lock);
}

gw_status gw_grid_cache_create(struct gw_grid_cache **out, gw_error *err)
{
    *out = calloc(1, sizeof **out);
    if (!*out)
        return GW_NO_MEMORY(err);
    omp_init_lock(&(*out)->lock);
    return GW_OK;
}

void gw_grid_cache_destroy(struct gw_grid_cache *cache)
{
    if (!cache)
        return;
    while (cache->first) {
        gw_tiled_grid *grid = cache->first;
        cache->first = grid->next;
        gw_tiled_grid_destroy(grid);
    }
    free_pools(cache->spare_pools);
    omp_destroy_lock(&cache->lock);
    free(cache);
}
