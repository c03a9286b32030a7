/* The high level of conflict-based search: best-first search through the constraint tree.
 *
 * A node's bound is its cost plus the weighted dependency graph (WDG) heuristic of Li et al.
 * (2019). That heuristic needs the extra cost of each conflicting pair, which the same search finds
 * on a small tree of that pair alone. */
#include "agents/grid/cbs/high_level.h"

#include "agents/grid/cbs/joint_search.h"
#include "agents/grid/cbs/split.h"
#include "agents/grid/cbs/vertex_cover.h"
#include "core/random.h"

#include <stdlib.h>

/* These values are choices. They change the time that a search takes, but never the cost of its
 * solution. */
enum {
    PAIR_EXPANSIONS = 12, /* in the tree of a pair; its bound is used if it is not solved by then */
    PAIRS_PER_POLL = 16,  /* between two looks at the clock */
    FIRST_JOINT_SEARCH = 256,   /* the expanded nodes after which a joint search is tried */
    JOINT_SEARCH_INTERVAL = 16, /* It is tried again whenever they have grown by this factor. */
    JOINT_BUDGET = 2000000,     /* actions, for the first joint search */
    MAX_JOINT_BUDGET = 100000000
};

/* An estimate of an entry of the pairs' cache, in a hash table that grows by doubling. */
static const double bytes_per_cached_pair = 100;

/* The key of the open list holds the bound, the conflicts and the heuristic, from its highest bits
 * down. */
enum { TIE_BITS = 16, MAX_TIE_VALUE = (1 << TIE_BITS) - 1 };

#define UNSOLVABLE UINT32_MAX /* as the extra cost of a pair */

/* What the main tree and the pairs' trees have in common. */
typedef struct cbs_solver {
    gw_cbs_problem *problem;
    gw_conflict_table main_conflicts, pair_conflicts;
    gw_low_level low_level; /* It uses the table of the tree that is being searched. */
    gw_hash_table listed_pairs;
    gw_hash_table pair_cache; /* by a pair's constraints, its extra cost plus 1, or UNSOLVABLE */
    gw_split split;
} cbs_solver;

typedef struct constraint_tree {
    cbs_solver *solver;
    gw_arena *arena;
    gw_heap open;
    gw_cbs_result result;
} constraint_tree;

static bool must_stop(gw_cbs_problem *problem)
{
    if (problem->bytes_left < 0)
        problem->has_given_up = true;
    return problem->has_given_up || gw_world_must_stop(problem->world);
}

static uint64_t hash_combine(uint64_t a, uint64_t b)
{
    gw_random random = {a};
    random.state = gw_random_bits(&random) ^ b;
    return gw_random_bits(&random);
}

/* It is a sum, so that the order in which constraints were added does not matter. */
static uint64_t hash_constraints(const gw_constraint *constraint, size_t count)
{
    uint64_t sum = 0;
    for (size_t k = 0; k < count; k++) {
        const uint64_t where = gw_hash_key(constraint[k].cell, constraint[k].from);
        const uint64_t when = gw_hash_key(constraint[k].first, constraint[k].last);
        sum += hash_combine(hash_combine(where, when), constraint[k].kind);
    }
    return sum;
}

/* Gives a walker a path that obeys the child's constraints, and updates the child's cost and its
 * estimate of the conflicts. Returns false if there is no such path. */
static bool replan(const constraint_tree *tree, gw_cbs_node *child, uint32_t walker)
{
    cbs_solver *solver = tree->solver;
    const gw_timed_path *old = child->path[walker];
    gw_timed_path *path = gw_find_path(&solver->low_level, tree->arena, child, walker);
    if (!path)
        return false;
    path->constraint_hash = old->constraint_hash;
    child->path[walker] = path;
    child->cost += path->cost - old->cost;
    const uint32_t resolved = gw_conflicts_of_path(solver->low_level.conflicts, walker, old);
    child->conflicts -= gw_min_u32(resolved, child->conflicts);
    child->conflicts += gw_conflicts_of_path(solver->low_level.conflicts, walker, path);
    return true;
}

/* Makes the child on one side of the solver's split; NULL if some walker then has no path.
 * *replanned receives the walker with a new path if there is exactly one, and else GW_NO_WALKER. */
static gw_cbs_node *make_child(const constraint_tree *tree, const gw_cbs_node *parent, int side,
                               uint32_t *replanned)
{
    gw_cbs_problem *problem = tree->solver->problem;
    const gw_constraint *constraint = tree->solver->split.constraint[side];
    const size_t count = tree->solver->split.count[side];
    gw_cbs_node *child = gw_cbs_node_create(problem, tree->arena, parent, constraint, count);
    *replanned = GW_NO_WALKER;
    if (!child)
        return NULL;
    if (constraint->kind == GW_ARRIVE_BY) {
        child->constraint_hash += hash_constraints(constraint, count);
        size_t violators = 0;
        for (uint32_t walker = 0; walker < problem->world->walkers; walker++) {
            const gw_timed_path *path = parent->path[walker];
            if (!path || !gw_path_violates(problem, path, walker, constraint))
                continue;
            if (!replan(tree, child, walker))
                return NULL;
            violators++;
            *replanned = violators == 1 ? walker : GW_NO_WALKER;
        }
    } else {
        if (!replan(tree, child, constraint->walker))
            return NULL;
        child->path[constraint->walker]->constraint_hash += hash_constraints(constraint, count);
        *replanned = constraint->walker;
    }
    child->bound = gw_max_u32(child->cost, parent->bound);
    return child;
}

static void open_node(constraint_tree *tree, gw_cbs_node *node)
{
    uint64_t key = node->bound;
    key = key << TIE_BITS | gw_min_u32(node->conflicts, MAX_TIE_VALUE);
    key = key << TIE_BITS | gw_min_u32(node->bound - node->cost, MAX_TIE_VALUE);
    gw_heap_push(&tree->open, key, (uintptr_t)node);
    tree->solver->problem->has_given_up |= tree->open.failed;
}

/* Takes the best node from the open list. Its bound becomes the tree's, unless nodes with a lower
 * one may have been lost when a search gave up. */
static gw_cbs_node *take_best_node(constraint_tree *tree)
{
    // NOLINTNEXTLINE(performance-no-int-to-ptr): open_node made the item from this pointer
    gw_cbs_node *node = (gw_cbs_node *)(uintptr_t)gw_heap_pop(&tree->open).item;
    if (!tree->solver->problem->has_given_up)
        tree->result.bound = node->bound;
    return node;
}

/* Splits the node, opens its children, and returns true. But if `may_bypass` is set, and a child
 * has the same cost and fewer conflicts, the node adopts that child's path instead, and the result
 * is false. This is the bypass of Boyarski et al. (2015). */
static bool split_or_bypass(constraint_tree *tree, gw_cbs_node *node, bool may_bypass)
{
    gw_cbs_node *child[2];
    gw_split_choose(&tree->solver->low_level, node, &tree->solver->split);
    for (int side = 0; side < 2; side++) {
        uint32_t walker = GW_NO_WALKER;
        child[side] = make_child(tree, node, side, &walker);
        if (may_bypass && child[side] && walker != GW_NO_WALKER &&
            child[side]->cost == node->cost && child[side]->conflicts < node->conflicts) {
            child[side]->path[walker]->constraint_hash = node->path[walker]->constraint_hash;
            node->path[walker] = child[side]->path[walker];
            node->bypasses++;
            return false;
        }
    }
    for (int side = 0; side < 2; side++)
        if (child[side])
            open_node(tree, child[side]);
    return true;
}

/* The conflict table must hold the node. Returns true if that has no conflicts. It is then the
 * tree's solution. */
static bool expand(constraint_tree *tree, gw_cbs_node *node)
{
    cbs_solver *solver = tree->solver;
    const gw_cbs_problem *problem = solver->problem;
    while (!problem->has_given_up) {
        const uint32_t conflicts = (uint32_t)solver->low_level.conflicts->conflicts;
        if (conflicts == 0) {
            tree->result.solution = node;
            tree->result.bound = node->cost;
            return true;
        }
        /* A child's count of conflicts is an estimate. Bypasses go on only while the true count
         * falls, so that they end. */
        const bool is_improving = node->bypasses == 0 || conflicts < node->conflicts;
        node->conflicts = conflicts;
        if (split_or_bypass(tree, node, problem->accelerate && is_improving))
            return false;
        gw_conflict_table_load(solver->low_level.conflicts, node);
    }
    return false;
}

/* The outcome of a tree whose open list is empty. */
static gw_outcome outcome_of_empty_tree(gw_cbs_problem *problem)
{
    (void)must_stop(problem);
    return problem->has_given_up ? GW_LIMIT_REACHED : GW_NO_SOLUTION;
}

static gw_outcome search_pair_tree(constraint_tree *tree)
{
    gw_cbs_problem *problem = tree->solver->problem;
    for (int expanded = 0; tree->open.count > 0; expanded++) {
        gw_cbs_node *node = take_best_node(tree);
        if (expanded == PAIR_EXPANSIONS || problem->has_given_up)
            return GW_LIMIT_REACHED;
        gw_conflict_table_load(&tree->solver->pair_conflicts, node);
        if (expand(tree, node))
            return GW_ARRIVED;
    }
    return outcome_of_empty_tree(problem);
}

/* A lower bound on what two walkers must add to their costs in order to avoid each other, under the
 * node's constraints; or UNSOLVABLE. */
static uint32_t solve_pair(cbs_solver *solver, const gw_cbs_node *node, const uint32_t walker[2])
{
    gw_cbs_problem *problem = solver->problem;
    const uint32_t cost = node->path[walker[0]]->cost + node->path[walker[1]]->cost;
    const double bytes_left = problem->bytes_left;
    gw_arena arena = {0};
    constraint_tree tree = {.solver = solver, .arena = &arena, .result.bound = cost};
    gw_cbs_node *root = gw_cbs_node_create(problem, &arena, node, NULL, 0);
    if (root) {
        for (uint32_t k = 0; k < problem->world->walkers; k++)
            root->path[k] = NULL;
        root->path[walker[0]] = node->path[walker[0]];
        root->path[walker[1]] = node->path[walker[1]];
        root->cost = cost;
        root->bound = cost;
        open_node(&tree, root);
    }
    solver->low_level.conflicts = &solver->pair_conflicts;
    const gw_outcome outcome = search_pair_tree(&tree);
    solver->low_level.conflicts = &solver->main_conflicts;
    free(tree.open.entry);
    gw_arena_free(&arena);
    if (!problem->has_given_up)
        problem->bytes_left = bytes_left - bytes_per_cached_pair;
    return outcome == GW_NO_SOLUTION ? UNSOLVABLE : tree.result.bound - cost;
}

/* The same, from the cache if the pair has been solved under the same constraints before. */
static uint32_t extra_cost_of_pair(cbs_solver *solver, const gw_cbs_node *node,
                                   const uint32_t walker[2])
{
    uint64_t key = hash_combine(gw_hash_key(walker[0], walker[1]), node->constraint_hash);
    for (int k = 0; k < 2; k++)
        key = hash_combine(key, node->path[walker[k]]->constraint_hash);
    const uint32_t cached = gw_hash_get(&solver->pair_cache, key);
    if (cached)
        return cached == UNSOLVABLE ? UNSOLVABLE : cached - 1;
    const uint32_t extra = solve_pair(solver, node, walker);
    *gw_hash_entry(&solver->pair_cache, key) = extra == UNSOLVABLE ? UNSOLVABLE : extra + 1;
    return extra;
}

/* Lists each pair of walkers with a conflict in the main table once, as an edge of weight 0. The
 * caller frees the list. */
static gw_weighted_edge *list_conflicting_pairs(cbs_solver *solver, size_t *count)
{
    const gw_conflict_table *table = &solver->main_conflicts;
    *count = 0;
    gw_weighted_edge *pair = calloc(table->conflicts + 1, sizeof *pair);
    if (!pair) {
        solver->problem->has_given_up = true;
        return NULL;
    }
    gw_hash_clear(&solver->listed_pairs);
    for (size_t k = 0; k < table->conflicts; k++) {
        const uint32_t *walker = table->conflict[k].walker;
        const uint32_t lower = gw_min_u32(walker[0], walker[1]);
        const uint32_t higher = gw_max_u32(walker[0], walker[1]);
        uint32_t *times_seen = gw_hash_entry(&solver->listed_pairs, gw_hash_key(lower, higher));
        if (*times_seen == 0)
            pair[(*count)++] = (gw_weighted_edge){{lower, higher}, 0};
        ++*times_seen;
    }
    solver->problem->has_given_up |= solver->listed_pairs.failed;
    return pair;
}

/* Raises the node's bound by the WDG heuristic. Returns false if some pair has no solution. If the
 * search must stop, the pairs solved so far still give a valid bound. */
static bool add_heuristic(cbs_solver *solver, gw_cbs_node *node)
{
    size_t pairs = 0;
    size_t edges = 0;
    gw_weighted_edge *edge = list_conflicting_pairs(solver, &pairs);
    for (size_t k = 0; k < pairs; k++) {
        if ((k + 1) % PAIRS_PER_POLL == 0 && must_stop(solver->problem))
            break;
        edge[k].weight = extra_cost_of_pair(solver, node, edge[k].vertex);
        if (edge[k].weight == UNSOLVABLE) {
            free(edge);
            return false;
        }
        if (edge[k].weight > 0)
            edge[edges++] = edge[k];
    }
    node->bound = gw_max_u32(node->bound, node->cost + gw_vertex_cover_bound(edge, edges));
    node->has_heuristic = true;
    free(edge);
    return true;
}

/* Tries a joint search of all walkers, with a budget that grows as the root of the expanded nodes.
 * Without `accelerate` it may only prove that there is no solution. */
static gw_outcome search_all_jointly(constraint_tree *tree, const gw_cbs_node *node)
{
    gw_cbs_problem *problem = tree->solver->problem;
    gw_walker_group all = {0};
    for (uint32_t walker = 0; walker < problem->world->walkers; walker++) {
        if (!node->path[walker])
            continue;
        if (all.count == GW_MAX_JOINT_WALKERS)
            return GW_LIMIT_REACHED;
        all.walker[all.count++] = walker;
    }
    const double growth = sqrt((double)tree->result.expanded / FIRST_JOINT_SEARCH);
    const long budget = (long)fmin(JOINT_BUDGET * growth, MAX_JOINT_BUDGET);
    if (!problem->accelerate) {
        const gw_outcome outcome = gw_joint_search(problem, &all, budget, NULL, NULL);
        return outcome == GW_NO_SOLUTION ? GW_NO_SOLUTION : GW_LIMIT_REACHED;
    }
    gw_cbs_node *solution = gw_cbs_node_create(problem, tree->arena, NULL, NULL, 0);
    if (!solution)
        return GW_LIMIT_REACHED;
    const gw_outcome outcome = gw_joint_search(problem, &all, budget, tree->arena, solution->path);
    if (outcome == GW_ARRIVED) {
        for (size_t k = 0; k < all.count; k++)
            solution->cost += solution->path[all.walker[k]]->cost;
        tree->result.solution = solution;
        tree->result.bound = solution->cost;
    }
    return outcome;
}

static bool some_pair_is_unsolvable(cbs_solver *solver)
{
    size_t pairs = 0;
    gw_weighted_edge *pair = list_conflicting_pairs(solver, &pairs);
    bool is_unsolvable = false;
    for (size_t k = 0; k < pairs; k++) {
        if (is_unsolvable || must_stop(solver->problem))
            break;
        const gw_walker_group two = {{pair[k].vertex[0], pair[k].vertex[1]}, 2};
        is_unsolvable =
            gw_joint_search(solver->problem, &two, JOINT_BUDGET, NULL, NULL) == GW_NO_SOLUTION;
    }
    free(pair);
    return is_unsolvable;
}

/* The tree of a problem without a solution is infinite, and that of a tight puzzle is huge. A joint
 * search can decide both. Returns GW_LIMIT_REACHED if it does not. */
static gw_outcome try_joint_search(constraint_tree *tree, const gw_cbs_node *node)
{
    const gw_outcome outcome = search_all_jointly(tree, node);
    if (outcome == GW_LIMIT_REACHED && tree->result.expanded == FIRST_JOINT_SEARCH &&
        some_pair_is_unsolvable(tree->solver))
        return GW_NO_SOLUTION;
    return outcome;
}

/* The heuristic is costly, so a node gets it only when it is the best of the open list. If its
 * bound then rises, it goes back into the list. */
static gw_outcome search_main_tree(constraint_tree *tree)
{
    gw_cbs_problem *problem = tree->solver->problem;
    size_t next_joint_search = FIRST_JOINT_SEARCH;
    while (tree->open.count > 0) {
        gw_cbs_node *node = take_best_node(tree);
        if (must_stop(problem))
            return GW_LIMIT_REACHED;
        gw_conflict_table_load(&tree->solver->main_conflicts, node);
        if (problem->accelerate && !node->has_heuristic) {
            if (!add_heuristic(tree->solver, node))
                continue;
            if (node->bound > tree->result.bound) {
                open_node(tree, node);
                continue;
            }
        }
        tree->result.expanded++;
        if (tree->result.expanded == next_joint_search) {
            next_joint_search *= JOINT_SEARCH_INTERVAL;
            const gw_outcome outcome = try_joint_search(tree, node);
            if (outcome != GW_LIMIT_REACHED)
                return outcome;
        }
        if (expand(tree, node))
            return GW_ARRIVED;
    }
    return outcome_of_empty_tree(problem);
}

/* Each walker's first path avoids those of the walkers before it where that costs nothing.
 * Returns NULL if the search must stop. */
static gw_cbs_node *make_root(const constraint_tree *tree)
{
    cbs_solver *solver = tree->solver;
    const gw_world *world = solver->problem->world;
    gw_cbs_node *root = gw_cbs_node_create(solver->problem, tree->arena, NULL, NULL, 0);
    if (!root)
        return NULL;
    gw_conflict_table_load(&solver->main_conflicts, root);
    for (uint32_t walker = 0; walker < world->walkers; walker++) {
        if (world->walker[walker].goal == GW_NO_CELL)
            continue;
        root->path[walker] = gw_find_path(&solver->low_level, tree->arena, root, walker);
        if (!root->path[walker] || must_stop(solver->problem))
            return NULL;
        root->cost += root->path[walker]->cost;
        gw_conflict_table_add(&solver->main_conflicts, walker);
    }
    root->bound = root->cost;
    return root;
}

gw_cbs_result gw_cbs_search(gw_cbs_problem *problem, gw_arena *arena)
{
    cbs_solver solver = {
        .problem = problem, .main_conflicts.problem = problem, .pair_conflicts.problem = problem};
    solver.low_level = (gw_low_level){.problem = problem, .conflicts = &solver.main_conflicts};
    constraint_tree tree = {.solver = &solver, .arena = arena, .result.outcome = GW_LIMIT_REACHED};
    gw_cbs_node *root = make_root(&tree);
    if (root) {
        open_node(&tree, root);
        tree.result.outcome = search_main_tree(&tree);
    }
    problem->has_given_up |= problem->bytes_left < 0;
    free(tree.open.entry);
    free(solver.listed_pairs.slot);
    free(solver.pair_cache.slot);
    gw_low_level_free(&solver.low_level);
    gw_conflict_table_free(&solver.main_conflicts);
    gw_conflict_table_free(&solver.pair_conflicts);
    return tree.result;
}
