/* Finds vertex, swap and diagonal conflicts by looking up cells and steps in a hash table. */
#include "agents/grid/cbs/conflicts.h"

#include <stdlib.h>

/* The walkers in one cell at one step form a linked list. Links count from 1, and 0 ends it. */
typedef struct gw_cell_visit {
    uint32_t walker, next;
} gw_cell_visit;

typedef enum conflict_use { COUNT_ONLY, LIST_TOO } conflict_use;

static void list_conflict(gw_conflict_table *table, gw_cbs_conflict conflict)
{
    gw_cbs_conflict *grown =
        gw_grow(table->conflict, &table->conflict_capacity, table->conflicts + 1, sizeof *grown);
    if (!grown) {
        table->problem->has_given_up = true;
        return;
    }
    table->conflict = grown;
    grown[table->conflicts++] = conflict;
}

/* Counts the other walkers who are in the cell at that step. */
static inline uint32_t count_in_cell(gw_conflict_table *table, uint32_t walker, uint32_t cell,
                                     uint32_t step, conflict_use use)
{
    uint32_t count = 0;
    uint32_t link = gw_hash_get(&table->first_visit, gw_hash_key(cell, step));
    for (; link; link = table->visit[link - 1].next) {
        const uint32_t other = table->visit[link - 1].walker;
        if (other == walker)
            continue;
        count++;
        if (use == LIST_TOO)
            list_conflict(table, (gw_cbs_conflict){{walker, other}, step, .at_vertex = true});
    }
    return count;
}

/* Counts the other walkers who move from `from` to `to` in that step. */
static inline uint32_t count_on_edge(gw_conflict_table *table, uint32_t walker, uint32_t from,
                                     uint32_t to, uint32_t step, conflict_use use)
{
    uint32_t count = 0;
    uint32_t link = gw_hash_get(&table->first_visit, gw_hash_key(from, step - 1));
    for (; link; link = table->visit[link - 1].next) {
        const uint32_t other = table->visit[link - 1].walker;
        if (other == walker || gw_path_cell(table->node->path[other], step) != to)
            continue;
        count++;
        if (use == LIST_TOO)
            list_conflict(table, (gw_cbs_conflict){{walker, other}, step, .at_vertex = false});
    }
    return count;
}

/* Returns 1 if another walker has arrived in the cell by that step and stays there, and else 0. */
static inline uint32_t count_at_goal(gw_conflict_table *table, uint32_t walker, uint32_t cell,
                                     uint32_t step, conflict_use use)
{
    const uint32_t owner = table->problem->goal_owner[cell];
    if (owner == GW_NO_WALKER || owner == walker)
        return 0;
    const gw_timed_path *path = table->node->path[owner];
    if (!path || step < path->cost)
        return 0;
    if (use == LIST_TOO)
        list_conflict(table, (gw_cbs_conflict){{walker, owner}, step, .at_vertex = true});
    return 1;
}

static inline uint32_t count_conflicts(gw_conflict_table *table, uint32_t walker, uint32_t from,
                                       uint32_t to, uint32_t step, conflict_use use)
{
    uint32_t count = count_at_goal(table, walker, to, step, use);
    if (step > table->makespan)
        return count;
    count += count_in_cell(table, walker, to, step, use);
    if (from == to)
        return count;
    count += count_on_edge(table, walker, to, from, step, use);
    const uint32_t columns = gw_world_columns(table->problem->world);
    const uint32_t lower = gw_min_u32(from, to);
    const uint32_t higher = gw_max_u32(from, to);
    if (higher - lower == 1 || higher - lower == columns)
        return count;
    /* The move is diagonal, and these cells are the ends of its block's other diagonal. */
    const uint32_t one_end = lower + columns;
    const uint32_t other_end = higher - columns;
    count += count_on_edge(table, walker, one_end, other_end, step, use);
    return count + count_on_edge(table, walker, other_end, one_end, step, use);
}

uint32_t gw_conflicts_of_move(gw_conflict_table *table, uint32_t walker, uint32_t from, uint32_t to,
                              uint32_t step)
{
    return count_conflicts(table, walker, from, to, step, COUNT_ONLY);
}

uint32_t gw_conflicts_of_path(gw_conflict_table *table, uint32_t walker, const gw_timed_path *path)
{
    const uint32_t last =
        table->problem->stay_at_goal ? gw_max_u32(path->cost, table->makespan) : path->cost;
    uint32_t count = 0;
    for (uint32_t step = 1; step <= last; step++)
        count += count_conflicts(table, walker, gw_path_cell(path, step - 1),
                                 gw_path_cell(path, step), step, COUNT_ONLY);
    return count;
}

/* Lists the path's conflicts with those already in the table, and then enters it. The arrival of a
 * walker who stays is not entered, since count_at_goal finds it from that step on. */
static void add_path(gw_conflict_table *table, uint32_t walker, const gw_timed_path *path)
{
    const uint32_t steps = table->problem->stay_at_goal ? path->cost : path->cost + 1;
    gw_cell_visit *grown = gw_grow(table->visit, &table->visit_capacity,
                                   table->visits + path->cost + 1, sizeof *grown);
    if (!grown) {
        table->problem->has_given_up = true;
        return;
    }
    table->visit = grown;
    for (uint32_t step = 1; step <= path->cost; step++)
        (void)count_conflicts(table, walker, path->cell[step - 1], path->cell[step], step,
                              LIST_TOO);
    for (uint32_t step = 0; step < steps; step++) {
        uint32_t *first = gw_hash_entry(&table->first_visit, gw_hash_key(path->cell[step], step));
        grown[table->visits++] = (gw_cell_visit){walker, *first};
        *first = (uint32_t)table->visits;
    }
    table->makespan = gw_max_u32(table->makespan, path->cost);
}

void gw_conflict_table_load(gw_conflict_table *table, const gw_cbs_node *node)
{
    table->node = node;
    table->visits = 0;
    table->conflicts = 0;
    table->makespan = 0;
    gw_hash_clear(&table->first_visit);
    const size_t walkers = table->problem->world->walkers;
    for (uint32_t walker = 0; walker < walkers; walker++)
        if (node->path[walker])
            add_path(table, walker, node->path[walker]);
    table->problem->has_given_up |= table->first_visit.failed;
}

void gw_conflict_table_free(gw_conflict_table *table)
{
    free(table->first_visit.slot);
    free(table->visit);
    free(table->conflict);
}
