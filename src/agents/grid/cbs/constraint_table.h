/* All constraints of a node and its ancestors on one walker, indexed by cell for the low level. */
#ifndef GW_AGENTS_GRID_CBS_CONSTRAINT_TABLE_H
#define GW_AGENTS_GRID_CBS_CONSTRAINT_TABLE_H

#include "agents/grid/cbs/hash_table.h"
#include "agents/grid/cbs/node.h"

/* The steps in which a cell may not be entered. Those of one cell form a linked list, whose links
 * count from 1 and end with 0. */
typedef struct gw_blocked_interval {
    uint32_t first, last;
    uint32_t from; /* It blocks only moves from this cell; all, if it is GW_NO_CELL. */
    uint32_t next;
} gw_blocked_interval;

/* Start from {0}. */
typedef struct gw_constraint_table {
    uint32_t min_cost, max_cost;  /* of the walker's path */
    uint32_t last_release;        /* After this step, no constraint is lifted. */
    gw_hash_table first_interval; /* by cell */
    gw_blocked_interval *interval;
    size_t intervals, capacity;
} gw_constraint_table;

void gw_constraint_table_load(gw_constraint_table *table, gw_cbs_problem *problem,
                              const gw_cbs_node *node, uint32_t walker);
void gw_constraint_table_free(gw_constraint_table *table);

/* Whether the move, or the wait, that ends at that step is forbidden. */
static inline bool gw_is_forbidden(const gw_constraint_table *table, uint32_t from, uint32_t to,
                                   uint32_t step)
{
    for (uint32_t link = gw_hash_get(&table->first_interval, to); link;
         link = table->interval[link - 1].next) {
        const gw_blocked_interval *blocked = &table->interval[link - 1];
        if (blocked->first <= step && step <= blocked->last &&
            (blocked->from == GW_NO_CELL || blocked->from == from))
            return true;
    }
    return false;
}

#endif
