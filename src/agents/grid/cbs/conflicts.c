/* Finds vertex, swap and diagonal conflicts by looking up cells and steps in a hash table. */
#include "agents/grid/cbs/conflicts.h"

#include <stdlib.h>

/* The visits with one slot form a linked list. Links count from 1, and 0 ends it. */
typedef struct gw_cell_visit {
    uint32_t cell, step, walker, next;
} gw_cell_visit;

/* So many slots for each visit leave most of them empty, which the processor then predicts. */
enum { SLOTS_PER_VISIT = 8 };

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

/* Fibonacci hashing of the cell, as in hash_table.h. Its steps take the slots that follow. */
static inline uint32_t *slot_of(const gw_conflict_table *table, uint32_t cell, uint32_t step)
{
    return &table->slot[((cell * 0x9E3779B97F4A7C15U >> 32) + step) & (table->slots - 1)];
}

static inline bool is_at(const gw_cell_visit *visit, uint32_t cell, uint32_t step)
{
    return visit->cell == cell && visit->step == step;
}

/* Counts the other walkers who are in the cell at that step. */
static inline uint32_t count_in_cell(gw_conflict_table *table, uint32_t walker, uint32_t cell,
                                     uint32_t step, conflict_use use)
{
    uint32_t count = 0;
    for (uint32_t link = *slot_of(table, cell, step); link; link = table->visit[link - 1].next) {
        const uint32_t other = table->visit[link - 1].walker;
        if (other == walker || !is_at(&table->visit[link - 1], cell, step))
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
    for (uint32_t link = *slot_of(table, from, step - 1); link;
         link = table->visit[link - 1].next) {
        const uint32_t other = table->visit[link - 1].walker;
        if (other == walker || !is_at(&table->visit[link - 1], from, step - 1) ||
            gw_path_cell(table->node->path[other], step) != to)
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

static void link_visit(gw_conflict_table *table, size_t index)
{
    gw_cell_visit *visit = &table->visit[index];
    uint32_t *first = slot_of(table, visit->cell, visit->step);
    visit->next = *first;
    *first = (uint32_t)index + 1;
}

static bool make_room(gw_conflict_table *table, size_t visits)
{
    gw_cell_visit *grown = gw_grow(table->visit, &table->visit_capacity, visits, sizeof *grown);
    if (!grown)
        return false;
    table->visit = grown;
    if (SLOTS_PER_VISIT * visits <= table->slots)
        return true;
    size_t slots = 1;
    while (slots < SLOTS_PER_VISIT * visits)
        slots *= 2;
    uint32_t *slot = calloc(slots, sizeof *slot);
    if (!slot)
        return false;
    free(table->slot);
    table->slot = slot;
    table->slots = slots;
    for (size_t k = 0; k < table->visits; k++)
        link_visit(table, k);
    return true;
}

/* The arrival of a walker who stays is not entered, since count_at_goal finds it from that step
 * on. */
void gw_conflict_table_add(gw_conflict_table *table, uint32_t walker)
{
    const gw_timed_path *path = table->node->path[walker];
    const uint32_t steps = table->problem->stay_at_goal ? path->cost : path->cost + 1;
    if (!make_room(table, table->visits + path->cost + 1)) {
        table->problem->has_given_up = true;
        return;
    }
    for (uint32_t step = 1; step <= path->cost; step++)
        (void)count_conflicts(table, walker, path->cell[step - 1], path->cell[step], step,
                              LIST_TOO);
    for (uint32_t step = 0; step < steps; step++) {
        table->visit[table->visits] = (gw_cell_visit){path->cell[step], step, walker, 0};
        link_visit(table, table->visits++);
    }
    table->makespan = gw_max_u32(table->makespan, path->cost);
}

void gw_conflict_table_load(gw_conflict_table *table, const gw_cbs_node *node)
{
    for (size_t k = 0; k < table->visits; k++)
        *slot_of(table, table->visit[k].cell, table->visit[k].step) = 0;
    table->node = node;
    table->visits = 0;
    table->conflicts = 0;
    table->makespan = 0;
    const size_t walkers = table->problem->world->walkers;
    for (uint32_t walker = 0; walker < walkers; walker++)
        if (node->path[walker])
            gw_conflict_table_add(table, walker);
}

void gw_conflict_table_free(gw_conflict_table *table)
{
    free(table->slot);
    free(table->visit);
    free(table->conflict);
}
