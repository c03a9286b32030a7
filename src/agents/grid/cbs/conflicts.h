/* The conflict avoidance table: who is in which cell at which step under one node's paths. It finds
 * the conflicts among those paths, and counts the conflicts that another path would have. */
#ifndef GW_AGENTS_GRID_CBS_CONFLICTS_H
#define GW_AGENTS_GRID_CBS_CONFLICTS_H

#include "agents/grid/cbs/node.h"

typedef struct gw_cbs_conflict {
    uint32_t walker[2]; /* If one of them stays at its goal already, it is the second. */
    uint32_t step;
    bool at_vertex; /* They are in one cell. Otherwise they swap cells or cross diagonally. */
} gw_cbs_conflict;

/* Set `problem`, and leave the rest zero. */
typedef struct gw_conflict_table {
    gw_cbs_problem *problem;
    const gw_cbs_node *node;
    uint32_t makespan; /* the highest cost among its paths */
    uint32_t *slot;    /* by the hash of a cell and a step, the head of a list of visits */
    size_t slots;      /* a power of 2 */
    struct gw_cell_visit *visit;
    size_t visits, visit_capacity;
    gw_cbs_conflict *conflict;
    size_t conflicts, conflict_capacity;
} gw_conflict_table;

/* Replaces the table's contents by the node's paths, and lists the conflicts among them. */
void gw_conflict_table_load(gw_conflict_table *table, const gw_cbs_node *node);

/* Enters a path that the node has gained since, and lists its conflicts with those before it. */
void gw_conflict_table_add(gw_conflict_table *table, uint32_t walker);
void gw_conflict_table_free(gw_conflict_table *table);

/* These count the conflicts with the other walkers' paths in the table. */
uint32_t gw_conflicts_of_move(gw_conflict_table *table, uint32_t walker, uint32_t from, uint32_t to,
                              uint32_t step);
uint32_t gw_conflicts_of_path(gw_conflict_table *table, uint32_t walker, const gw_timed_path *path);

#endif
