/* A* in which a state is the cells of all walkers of a group, and a successor is one action of
 * each. A step costs 1 for each walker who has not finished. The heuristic is the sum of their
 * distances to their goals. */
#include "agents/grid/cbs/joint_search.h"

#include "agents/grid/cbs/hash_table.h"
#include "agents/grid/heap.h"

#include <stdlib.h>

enum {
    FINISHED = 0, /* in place of a walker's cell; cell 0 is a wall, so nobody is ever there */
    FINISH_ACTION = GW_WAIT_ACTION + 1 /* A walker at its goal stays there for ever, or leaves. */
};

/* An estimate that includes the hash table and the heap, which grow by doubling. */
static const double bytes_per_state = 200;

typedef struct joint_state {
    uint64_t cells; /* bits_per_cell bits for each walker, so it is 0 once all have finished */
    uint32_t parent, cost;
} joint_state;

typedef struct joint_search {
    const gw_cbs_problem *problem;
    const gw_walker_group *group;
    bool is_greedy; /* Any solution will do, so the open list is ordered by the heuristic alone. */
    unsigned bits_per_cell;
    long budget; /* the actions that it may still try */
    joint_state *state;
    size_t states, capacity;
    gw_hash_table reached; /* by cells, the index of the best state plus 1 */
    gw_heap open;

    /* The state that is being expanded, and the successor that is being built. */
    uint32_t parent, parent_cost;
    uint32_t from[GW_MAX_JOINT_WALKERS], to[GW_MAX_JOINT_WALKERS];
    bool finishes[GW_MAX_JOINT_WALKERS];
} joint_search;

static const gw_grid_walker *member(const joint_search *search, size_t k)
{
    return &search->problem->world->walker[search->group->walker[k]];
}

static uint32_t cell_of(const joint_search *search, uint64_t cells, size_t k)
{
    const uint64_t mask = ((uint64_t)1 << search->bits_per_cell) - 1;
    return (uint32_t)(cells >> k * search->bits_per_cell & mask);
}

/* Opens the state in `to`, unless it is known at no higher cost. Each unfinished walker pays
 * `step_cost`. */
static inline void open_state(joint_search *search, uint32_t step_cost)
{
    uint64_t cells = 0;
    uint64_t h = 0;
    uint32_t cost = search->parent_cost;
    for (size_t k = 0; k < search->group->count; k++) {
        if (search->finishes[k])
            continue;
        cells |= (uint64_t)search->to[k] << k * search->bits_per_cell;
        h += gw_steps_to_goal(member(search, k), search->to[k]);
        cost += step_cost;
    }
    uint32_t *known = gw_hash_entry(&search->reached, cells);
    if (*known && (search->is_greedy || search->state[*known - 1].cost <= cost))
        return;
    joint_state *grown =
        gw_grow(search->state, &search->capacity, search->states + 1, sizeof *grown);
    if (!grown || search->reached.failed ||
        (double)search->states * bytes_per_state > search->problem->bytes_left)
        search->budget = 0;
    if (!grown)
        return;
    search->state = grown;
    grown[search->states] = (joint_state){cells, search->parent, cost};
    const uint64_t f = search->is_greedy ? h : cost + h;
    gw_heap_push(&search->open, f << 32 | h, search->states);
    search->states++;
    *known = (uint32_t)search->states;
}

/* A walker at its goal may finish. It must do so if walkers leave. */
static unsigned actions_of(const joint_search *search, size_t k)
{
    const uint32_t from = search->from[k];
    const unsigned finish = 1U << FINISH_ACTION;
    if (from == FINISHED)
        return finish;
    const unsigned walk = gw_actions_in(search->problem->world, from);
    if (member(search, k)->distance[from] != 0)
        return walk;
    return search->problem->stay_at_goal ? walk | finish : finish;
}

/* Whether walker k's action conflicts with that of a walker before it. */
static bool has_conflict(const joint_search *search, size_t k)
{
    if (search->to[k] == FINISHED)
        return false;
    for (size_t other = 0; other < k; other++) {
        if (search->to[k] == search->to[other])
            return true;
        if (!search->finishes[k] && !search->finishes[other] &&
            gw_moves_cross(search->problem->world, search->from[k], search->to[k],
                           search->from[other], search->to[other]))
            return true;
    }
    return false;
}

enum { ACTIONS_PER_POLL = 1 << 16 }; /* some milliseconds of work */

/* Tries each action of walker k, and for each of them all actions of the walkers after it. */
static void choose_actions(joint_search *search, size_t k)
{
    if (k == search->group->count) {
        open_state(search, 1);
        return;
    }
    const gw_cbs_problem *problem = search->problem;
    for (unsigned actions = actions_of(search, k); actions; actions &= actions - 1) {
        if (search->budget <= 0)
            return;
        if (--search->budget % ACTIONS_PER_POLL == 0 && gw_world_must_stop(problem->world))
            search->budget = 0;
        const int action = __builtin_ctz(actions);
        search->finishes[k] = action == FINISH_ACTION;
        if (search->finishes[k])
            search->to[k] = problem->stay_at_goal ? member(search, k)->goal : FINISHED;
        else
            search->to[k] = gw_cell_after_action(problem->world, search->from[k], action);
        if (!has_conflict(search, k))
            choose_actions(search, k + 1);
    }
}

/* The path of walker k, from the states that lead to the one last expanded. */
static gw_timed_path *trace_back(const joint_search *search, size_t k, gw_arena *arena)
{
    const joint_state *state = search->state;
    uint32_t arrival = search->parent;
    while (cell_of(search, state[arrival].cells, k) == FINISHED)
        arrival = state[arrival].parent;
    uint32_t cost = 0;
    for (uint32_t at = arrival; at != 0; at = state[at].parent)
        cost++;
    gw_timed_path *path = GW_NEW(arena, gw_timed_path, 1);
    uint32_t *cell = GW_NEW(arena, uint32_t, (size_t)cost + 1);
    if (arena->failed)
        return NULL;
    *path = (gw_timed_path){.cost = cost, .cell = cell};
    uint32_t at = arrival;
    for (uint32_t steps = cost + 1; steps > 0; steps--) {
        cell[steps - 1] = cell_of(search, state[at].cells, k);
        at = state[at].parent;
    }
    return path;
}

static gw_outcome explore(joint_search *search)
{
    for (size_t k = 0; k < search->group->count; k++)
        search->to[k] = member(search, k)->start;
    open_state(search, 0);
    while (search->budget > 0 && !search->open.failed) {
        if (search->open.count == 0)
            return GW_NO_SOLUTION;
        search->parent = (uint32_t)gw_heap_pop(&search->open).item;
        const joint_state state = search->state[search->parent];
        if (state.cells == 0)
            return GW_ARRIVED;
        if (gw_hash_get(&search->reached, state.cells) != search->parent + 1)
            continue; /* A cheaper way to these cells has been found since. */
        search->parent_cost = state.cost;
        for (size_t k = 0; k < search->group->count; k++)
            search->from[k] = cell_of(search, state.cells, k);
        choose_actions(search, 0);
    }
    return GW_LIMIT_REACHED;
}

gw_outcome gw_joint_search(const gw_cbs_problem *problem, const gw_walker_group *group, long budget,
                           gw_arena *arena, gw_timed_path **path)
{
    joint_search search = {.problem = problem,
                           .group = group,
                           .is_greedy = path == NULL,
                           .bits_per_cell = 64 - (unsigned)__builtin_clzll(problem->world->cells),
                           .budget = budget};
    if (group->count * search.bits_per_cell > 64)
        return GW_LIMIT_REACHED;
    gw_outcome outcome = explore(&search);
    if (outcome == GW_ARRIVED && path) {
        for (size_t k = 0; k < group->count; k++)
            path[group->walker[k]] = trace_back(&search, k, arena);
        if (arena->failed)
            outcome = GW_LIMIT_REACHED;
    }
    free(search.state);
    free(search.open.entry);
    free(search.reached.slot);
    return outcome;
}
