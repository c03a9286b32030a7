/* Makes the nodes of the constraint tree, and tests paths against constraints. */
#include "agents/grid/cbs/node.h"

#include <string.h>

/* An estimate of what the arena's alignment and the open list take for each node, in bytes. */
static const double node_overhead = 80;

/* One block holds the node, the pointers to its paths, and its constraints. */
gw_cbs_node *gw_cbs_node_create(gw_cbs_problem *problem, gw_arena *arena, const gw_cbs_node *parent,
                                const gw_constraint *constraint, size_t constraints)
{
    const size_t walkers = problem->world->walkers;
    const size_t path_bytes = walkers * sizeof(gw_timed_path *);
    const size_t constraint_bytes = constraints * sizeof *constraint;
    const size_t bytes = sizeof(gw_cbs_node) + path_bytes + constraint_bytes;
    gw_cbs_node *node = gw_arena_alloc(arena, 1, bytes);
    if (!node) {
        problem->has_given_up = true;
        return NULL;
    }
    problem->bytes_left -= (double)bytes + node_overhead;
    node->parent = parent;
    node->path = (gw_timed_path **)(node + 1);
    node->constraints = constraints;
    if (constraints > 0)
        node->constraint = memcpy((void *)(node->path + walkers), constraint, constraint_bytes);
    if (parent) {
        memcpy((void *)node->path, (const void *)parent->path, path_bytes);
        node->constraint_hash = parent->constraint_hash;
        node->cost = parent->cost;
        node->conflicts = parent->conflicts;
    }
    return node;
}

/* Whether the path is in the constraint's cell at one of its steps, by its edge if it has one. */
static bool enters_cell(const gw_timed_path *path, const gw_constraint *constraint)
{
    const uint32_t last = gw_min_u32(constraint->last, path->cost);
    for (uint32_t step = constraint->first; step <= last; step++)
        if (path->cell[step] == constraint->cell &&
            (constraint->kind != GW_EDGE_CONSTRAINT || path->cell[step - 1] == constraint->from))
            return true;
    return false;
}

bool gw_path_violates(const gw_cbs_problem *problem, const gw_timed_path *path, uint32_t walker,
                      const gw_constraint *constraint)
{
    if (constraint->walker != walker)
        return constraint->kind == GW_ARRIVE_BY && enters_cell(path, constraint);
    if (constraint->kind == GW_ARRIVE_BY)
        return path->cost > constraint->first;
    if (constraint->kind == GW_ARRIVE_AFTER)
        return path->cost <= constraint->first;
    const bool stays_there = problem->stay_at_goal && constraint->kind == GW_VERTEX_CONSTRAINT &&
                             path->cell[path->cost] == constraint->cell &&
                             constraint->last >= path->cost;
    return stays_there || enters_cell(path, constraint);
}

static bool violates_side(const gw_cbs_problem *problem, const gw_split *split, int side,
                          const gw_cbs_node *node)
{
    for (size_t k = 0; k < split->count[side]; k++) {
        const gw_constraint *constraint = &split->constraint[side][k];
        const uint32_t walker = constraint->walker;
        if (gw_path_violates(problem, node->path[walker], walker, constraint))
            return true;
    }
    return false;
}

bool gw_split_excludes_node(const gw_cbs_problem *problem, const gw_split *split,
                            const gw_cbs_node *node)
{
    return violates_side(problem, split, 0, node) && violates_side(problem, split, 1, node);
}
