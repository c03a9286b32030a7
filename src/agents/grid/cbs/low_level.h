/* The low level of conflict-based search: searches for one walker through space and time, under
 * the constraints of a node. */
#ifndef GW_AGENTS_GRID_CBS_LOW_LEVEL_H
#define GW_AGENTS_GRID_CBS_LOW_LEVEL_H

#include "agents/grid/cbs/conflicts.h"
#include "agents/grid/cbs/constraint_table.h"
#include "agents/grid/heap.h"

/* The memory that these searches reuse. Set the first two fields, and leave the rest zero. */
typedef struct gw_low_level {
    gw_cbs_problem *problem;
    gw_conflict_table *conflicts;
    gw_constraint_table constraints;
    struct gw_space_time_state *state;
    size_t states, capacity;
    size_t expansions;     /* of all searches so far */
    gw_hash_table reached; /* by cell and step */
    gw_heap open;
} gw_low_level;

void gw_low_level_free(gw_low_level *search);

/* The walker's cheapest path, and among those one that has few conflicts with the paths in the
 * conflict table. Returns NULL if there is none. */
gw_timed_path *gw_find_path(gw_low_level *search, gw_arena *arena, const gw_cbs_node *node,
                            uint32_t walker);

/* Fills in is_singleton of the walker's path in the node, unless that has been done. */
void gw_find_singletons(gw_low_level *search, const gw_cbs_node *node, uint32_t walker);

/* The first step at which the walker can be in the cell without entering it from `not_from`, which
 * may be GW_NO_CELL. Returns `limit` if that is earlier. */
uint32_t gw_earliest_visit(gw_low_level *search, const gw_cbs_node *node, uint32_t walker,
                           uint32_t cell, uint32_t not_from, uint32_t limit);

#endif
