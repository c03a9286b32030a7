/* Collects the constraints on one walker along the way from a node to the root. */
#include "agents/grid/cbs/constraint_table.h"

#include <stdlib.h>

static void block_cell(gw_constraint_table *table, gw_cbs_problem *problem,
                       const gw_constraint *constraint)
{
    gw_blocked_interval *grown =
        gw_grow(table->interval, &table->capacity, table->intervals + 1, sizeof *grown);
    if (!grown) {
        problem->has_given_up = true;
        return;
    }
    table->interval = grown;
    const uint32_t from = constraint->kind == GW_EDGE_CONSTRAINT ? constraint->from : GW_NO_CELL;
    uint32_t *first = gw_hash_entry(&table->first_interval, constraint->cell);
    grown[table->intervals++] =
        (gw_blocked_interval){constraint->first, constraint->last, from, *first};
    *first = (uint32_t)table->intervals;
}

static void add_constraint(gw_constraint_table *table, gw_cbs_problem *problem,
                           const gw_constraint *constraint, uint32_t walker)
{
    if (constraint->last != GW_NEVER)
        table->last_release = gw_max_u32(table->last_release, constraint->last);
    if (constraint->kind == GW_ARRIVE_AFTER)
        table->min_cost = gw_max_u32(table->min_cost, constraint->first + 1);
    else if (constraint->kind == GW_ARRIVE_BY && constraint->walker == walker)
        table->max_cost = gw_min_u32(table->max_cost, constraint->first);
    else
        block_cell(table, problem, constraint);
    /* A walker who stays can arrive only after its goal is blocked for the last time. */
    if (problem->stay_at_goal && constraint->kind == GW_VERTEX_CONSTRAINT &&
        constraint->cell == problem->world->walker[walker].goal)
        table->min_cost = gw_max_u32(table->min_cost, constraint->last + 1);
}

void gw_constraint_table_load(gw_constraint_table *table, gw_cbs_problem *problem,
                              const gw_cbs_node *node, uint32_t walker)
{
    table->min_cost = 0;
    table->max_cost = GW_NEVER;
    table->last_release = 0;
    table->intervals = 0;
    gw_hash_clear(&table->first_interval);
    for (; node; node = node->parent) {
        for (size_t k = 0; k < node->constraints; k++) {
            const gw_constraint *constraint = &node->constraint[k];
            if (constraint->walker == walker || constraint->kind == GW_ARRIVE_BY)
                add_constraint(table, problem, constraint, walker);
        }
    }
    problem->has_given_up |= table->first_interval.failed;
}

void gw_constraint_table_free(gw_constraint_table *table)
{
    free(table->first_interval.slot);
    free(table->interval);
}
