/* Prioritises conflicts. Those that must raise the cost of the children come first (Boyarski et
 * al., 2015). Among equals, a conflict at a goal, in a corridor or in a rectangle comes first,
 * since one split resolves all its symmetric forms (Li et al., 2021). Then the earliest comes
 * first. */
#include "agents/grid/cbs/split.h"

#include "agents/grid/cbs/corridor.h"
#include "agents/grid/cbs/rectangle.h"

/* In the order of rising priority. */
typedef enum conflict_kind { PLAIN, RECTANGLE, CORRIDOR, TARGET, KINDS } conflict_kind;

enum { CARDINAL = 2 }; /* the cardinality of a conflict that raises the cost of both children */

typedef struct ranked_conflict {
    gw_cbs_conflict conflict;
    conflict_kind kind;
    int priority;
} ranked_conflict;

static int priority_of(int cardinality, conflict_kind kind)
{
    return cardinality * (int)KINDS + (int)kind;
}

/* Whether the first walker runs into the second, who stays at its goal. */
static bool is_target_conflict(const gw_cbs_problem *problem, const gw_cbs_node *node,
                               gw_cbs_conflict conflict)
{
    return problem->stay_at_goal && conflict.at_vertex &&
           conflict.step >= node->path[conflict.walker[1]]->cost;
}

/* Each child forbids the conflict's cell or move to one of the two walkers. */
static void split_plain(const gw_cbs_node *node, gw_cbs_conflict conflict, gw_split *split)
{
    for (int side = 0; side < 2; side++) {
        const gw_timed_path *path = node->path[conflict.walker[side]];
        gw_constraint constraint = {.kind = GW_VERTEX_CONSTRAINT,
                                    .walker = conflict.walker[side],
                                    .cell = gw_path_cell(path, conflict.step),
                                    .first = conflict.step,
                                    .last = conflict.step};
        if (!conflict.at_vertex) {
            constraint.kind = GW_EDGE_CONSTRAINT;
            constraint.from = path->cell[conflict.step - 1];
        }
        split->constraint[side][0] = constraint;
        split->count[side] = 1;
    }
}

/* Target reasoning: the walker who stays arrives either by the conflict's step, or after it. */
static void split_target(const gw_cbs_node *node, gw_cbs_conflict conflict, gw_split *split)
{
    const uint32_t walker = conflict.walker[1];
    const uint32_t goal = gw_path_cell(node->path[walker], conflict.step);
    split->constraint[0][0] = (gw_constraint){GW_ARRIVE_BY, .walker = walker, .cell = goal,
                                              .first = conflict.step, .last = GW_NEVER};
    split->constraint[1][0] = (gw_constraint){GW_ARRIVE_AFTER, .walker = walker, .cell = goal,
                                              .first = conflict.step, .last = conflict.step};
    split->count[0] = 1;
    split->count[1] = 1;
}

/* Whether all of a walker's paths of the present cost take part in the conflict. */
static bool cost_must_rise(const gw_timed_path *path, gw_cbs_conflict conflict, bool at_target)
{
    if (!conflict.at_vertex && !path->is_singleton[conflict.step - 1])
        return false;
    if (conflict.step >= path->cost || path->is_singleton[conflict.step])
        return true;
    if (at_target) /* The cell will be closed at all later steps too. */
        for (uint32_t step = conflict.step; step < path->cost; step++)
            if (path->is_singleton[step] && path->cell[step] == path->cell[conflict.step])
                return true;
    return false;
}

/* The split is used as scratch. A corridor is looked for only if it could reach the priority
 * `to_beat`, because that takes four searches. */
static ranked_conflict rank_conflict(gw_low_level *search, const gw_cbs_node *node,
                                     gw_cbs_conflict conflict, int to_beat, gw_split *split)
{
    const gw_cbs_problem *problem = search->problem;
    const bool at_target = is_target_conflict(problem, node, conflict);
    int cardinality = 0;
    for (int side = 0; side < 2; side++) {
        gw_find_singletons(search, node, conflict.walker[side]);
        if (cost_must_rise(node->path[conflict.walker[side]], conflict, at_target))
            cardinality++;
    }
    if (at_target)
        return (ranked_conflict){conflict, TARGET, priority_of(cardinality, TARGET)};
    if (priority_of(cardinality, CORRIDOR) >= to_beat &&
        gw_split_corridor(search, node, conflict, split))
        return (ranked_conflict){conflict, CORRIDOR, priority_of(cardinality, CORRIDOR)};
    int as_rectangle = 0;
    if (problem->moves == GW_STRAIGHT_MOVES && conflict.at_vertex && cardinality < CARDINAL &&
        gw_split_rectangle(problem, node, conflict, split, &as_rectangle) &&
        as_rectangle >= cardinality)
        return (ranked_conflict){conflict, RECTANGLE, priority_of(as_rectangle, RECTANGLE)};
    return (ranked_conflict){conflict, PLAIN, priority_of(cardinality, PLAIN)};
}

void gw_split_choose(gw_low_level *search, const gw_cbs_node *node, gw_split *split)
{
    const gw_conflict_table *table = search->conflicts;
    ranked_conflict best = {table->conflict[0], PLAIN, -1};
    for (size_t k = 0; k < table->conflicts; k++) {
        ranked_conflict next = {table->conflict[k], PLAIN, 0};
        if (search->problem->accelerate)
            next = rank_conflict(search, node, table->conflict[k], best.priority, split);
        if (next.priority > best.priority ||
            (next.priority == best.priority && next.conflict.step < best.conflict.step))
            best = next;
    }
    int cardinality = 0;
    if (best.kind == TARGET)
        split_target(node, best.conflict, split);
    else if (best.kind == CORRIDOR)
        (void)gw_split_corridor(search, node, best.conflict, split);
    else if (best.kind == RECTANGLE)
        (void)gw_split_rectangle(search->problem, node, best.conflict, split, &cardinality);
    else
        split_plain(node, best.conflict, split);
}
