/* Checkpointing for adjoints. It keeps the states of a time integration within a fixed number of
 * slots, so that they can be read backwards.
 *
 * With k slots on each of L levels, level l keeps the states at multiples of k^(L-1-l) that were
 * met last. A state that is gone is computed again from the nearest before it, so reading all of
 * them backwards costs L - 1 more integrations. */
#ifndef GW_SOLVERS_CHECKPOINTS_H
#define GW_SOLVERS_CHECKPOINTS_H

#include "core/memory.h"

typedef struct gw_checkpoints {
    size_t state_size;
    int levels, per_level;
    double *slot;
    int *held; /* the step of each slot's state, or -1 */
    /* Writes the state after step `index`, given the one before. */
    gw_status (*advance)(void *context, int index, const double *before, double *after,
                         gw_error *err);
    void *context;
} gw_checkpoints;

/* The slots that it takes: at most `allowed`, unless even log2(steps) levels need more. */
size_t gw_checkpoint_slots(int steps, double allowed);

/* The caller then sets `advance` and `context`. */
gw_status gw_checkpoints_init(gw_checkpoints *store, gw_arena *arena, size_t state_size, int steps,
                              double allowed, gw_error *err);

/* Where the caller writes state 0, once. */
double *gw_checkpoints_initial(const gw_checkpoints *store);

/* Forgets the states after `node` steps, for when the later steps change. */
void gw_checkpoints_truncate(gw_checkpoints *store, int node);

/* Forgets all states but the first. */
void gw_checkpoints_restart(gw_checkpoints *store);

/* Forgets the states in the slots that follow this one on its level. An `advance` that packs the
 * states of a level one after the other calls it for the slot that it writes. */
void gw_checkpoints_forget_rest_of_level(gw_checkpoints *store, size_t slot);

/* The state after `node` steps. It stays valid while only it and the next are asked for. */
gw_status gw_checkpoints_state(gw_checkpoints *store, int node, double **state, gw_error *err);

#endif
