/* Multilevel checkpointing: which slot keeps which state, and how a missing state is computed
 * again. */
#include "solvers/checkpoints.h"

#include <math.h>

/* The fewest levels L that fit. Each has the least k slots with k^L > steps. */
static void lay_out(int steps, double allowed, int *levels, int *per_level)
{
    for (*levels = 1;; ++*levels) {
        *per_level = (int)fmax(2, pow(steps, 1.0 / *levels));
        while (pow(*per_level, *levels) <= steps)
            ++*per_level;
        if ((double)*levels * *per_level <= allowed || *per_level == 2)
            return;
    }
}

size_t gw_checkpoint_slots(int steps, double allowed)
{
    int levels = 0;
    int per_level = 0;
    lay_out(steps, allowed, &levels, &per_level);
    return (size_t)levels * (size_t)per_level;
}

gw_status gw_checkpoints_init(gw_checkpoints *store, gw_arena *arena, size_t state_size, int steps,
                              double allowed, gw_error *err)
{
    const size_t slots = gw_checkpoint_slots(steps, allowed);
    *store = (gw_checkpoints){.state_size = state_size,
                              .slot = GW_NEW(arena, double, slots *state_size),
                              .held = GW_NEW(arena, int, slots)};
    if (!store->slot || !store->held)
        return GW_NO_MEMORY(err);
    lay_out(steps, allowed, &store->levels, &store->per_level);
    gw_checkpoints_restart(store);
    return GW_OK;
}

double *gw_checkpoints_initial(const gw_checkpoints *store)
{
    return store->slot;
}

void gw_checkpoints_truncate(gw_checkpoints *store, int node)
{
    for (int slot = 1; slot < store->levels * store->per_level; slot++)
        if (store->held[slot] > node)
            store->held[slot] = -1;
}

void gw_checkpoints_restart(gw_checkpoints *store)
{
    for (int slot = 1; slot < store->levels * store->per_level; slot++)
        store->held[slot] = -1;
}

/* The slots of a level fill in order, so none is held after one that is not. */
void gw_checkpoints_forget_rest_of_level(gw_checkpoints *store, size_t slot)
{
    for (slot++; slot % (size_t)store->per_level != 0 && store->held[slot] >= 0; slot++)
        store->held[slot] = -1;
}

/* Write the node in base k. Its last digit that is not zero gives the level by its place, and the
 * slot on that level by its value. */
static size_t slot_of(const gw_checkpoints *store, int node)
{
    int level = store->levels - 1;
    for (; level > 0 && node % store->per_level == 0; level--)
        node /= store->per_level;
    return (size_t)level * (size_t)store->per_level + (size_t)(node % store->per_level);
}

gw_status gw_checkpoints_state(gw_checkpoints *store, int node, double **state, gw_error *err)
{
    int known = node;
    while (store->held[slot_of(store, known)] != known)
        known--;
    for (; known < node; known++) {
        const size_t next = slot_of(store, known + 1);
        store->held[next] = -1;
        GW_TRY(store->advance(store->context, known,
                              store->slot + slot_of(store, known) * store->state_size,
                              store->slot + next * store->state_size, err));
        store->held[next] = known + 1;
    }
    *state = store->slot + slot_of(store, node) * store->state_size;
    return GW_OK;
}
