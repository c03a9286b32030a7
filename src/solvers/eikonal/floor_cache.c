/* A list of floor fields by their plans. A field is kept from the second time that it is asked for,
 * so that a single run keeps none. Once the list is full, further fields are solved each time. */
#include "solvers/eikonal/floor_cache.h"

#include "core/locks.h"

#include <stdlib.h>
#include <string.h>

/* These trade time against memory. The bytes hold the fields of some thousand people in a corridor.
 */
enum { MAX_ENTRIES = 16384, MAX_BYTES = 512 << 20 };
static const double max_widened_nodes = 250e3;

typedef struct gw_cached_field {
    gw_floor_plan plan;
    const gw_segment *walls; /* the plan's tree is a scene's copy, and is gone after its run */
    gw_floor_field field;    /* without nodes if it was asked for only once */
} gw_cached_field;

static size_t bytes_of(const gw_floor_field *field)
{
    return GW_FLOOR_KEPT_BYTES * gw_grid_size(&field->grid);
}

/* The copy has no nodes if memory runs out. */
static gw_floor_field copy_of(const gw_floor_field *field)
{
    gw_floor_field copy = *field;
    copy.node = malloc(bytes_of(field));
    if (copy.node)
        memcpy(copy.node, field->node, bytes_of(field));
    return copy;
}

static bool is_same_point(gw_point a, gw_point b)
{
    return a.x == b.x && a.y == b.y;
}

static gw_cached_field *find(const gw_floor_cache *cache, const gw_floor_plan *plan)
{
    for (size_t k = 0; k < cache->count; k++) {
        const gw_floor_plan *kept = &cache->entry[k].plan;
        if (is_same_point(kept->goal, plan->goal) && kept->region == plan->region &&
            cache->entry[k].walls == plan->walls->edge && kept->h == plan->h &&
            is_same_point(kept->box.low, plan->box.low) &&
            is_same_point(kept->box.high, plan->box.high) && kept->radius == plan->radius &&
            kept->offset == plan->offset && kept->range == plan->range)
            return &cache->entry[k];
    }
    return NULL;
}

/* Without memory, it keeps nothing. */
static void keep(gw_floor_cache *cache, const gw_floor_plan *plan, const gw_floor_field *field)
{
    gw_cached_field *entry = find(cache, plan);
    if (entry && !entry->field.node && cache->bytes + bytes_of(field) <= MAX_BYTES) {
        entry->field = copy_of(field);
        cache->bytes += bytes_of(field);
    } else if (!entry && cache->count < MAX_ENTRIES) {
        entry = gw_grow(cache->entry, &cache->capacity, cache->count + 1, sizeof *entry);
        if (!entry)
            return;
        cache->entry = entry;
        entry[cache->count++] = (gw_cached_field){.plan = *plan, .walls = plan->walls->edge};
    }
}

static gw_box widened_box(const gw_floor_plan *plan)
{
    gw_box all = plan->box;
    for (size_t k = 0; k < plan->walls->count; k++)
        gw_box_add(&all, plan->walls->edge[k].from);
    const gw_point side = gw_sub(all.high, all.low);
    return side.x * side.y <= max_widened_nodes * plan->h * plan->h ? all : plan->box;
}

gw_status gw_floor_cache_solve(gw_floor_cache *cache, const gw_floor_plan *plan,
                               gw_floor_field *field, gw_error *err)
{
    if (!cache || plan->is_dynamic) /* which its run changes */
        return gw_floor_field_solve(plan, field, err);
    gw_floor_plan wanted = *plan;
    if (cache->covers_all)
        wanted.box = widened_box(plan);
    gw_floor_field kept = {0};
    gw_lock(GW_LOCK_BRIEF);
    const gw_cached_field *entry = find(cache, &wanted);
    if (entry)
        kept = entry->field;
    gw_unlock(GW_LOCK_BRIEF);
    if (kept.node) {
        *field = kept;
        field->is_borrowed = true;
        return GW_OK;
    }
    GW_TRY(gw_floor_field_solve(&wanted, field, err));
    gw_lock(GW_LOCK_BRIEF);
    keep(cache, &wanted, field);
    gw_unlock(GW_LOCK_BRIEF);
    return GW_OK;
}

void gw_floor_cache_free(gw_floor_cache *cache)
{
    for (size_t k = 0; k < cache->count; k++)
        free(cache->entry[k].field.node);
    free(cache->entry);
    *cache = (gw_floor_cache){0};
}
