/* Space-time A* for one walker, and the multi-valued decision diagram (MDD) of its cheapest paths.
 * A state is a cell at a step. Once no constraint will be lifted any more, it never helps to be
 * in a cell later. All further steps in a cell then count as one state, which keeps the searches
 * small and finite. */
#include "agents/grid/cbs/low_level.h"

#include <stdlib.h>

/* Estimates for the memory budget: a state with its slots in the hash table and the heap, which all
 * grow by doubling, and what the arena's alignment adds to a path. */
static const double bytes_per_state = 100;
static const double path_overhead = 64;

/* In one step, f rises by 2 for a move away from the goal, and by 3 for a wait at it. */
enum { MAX_RISE = 3 };

typedef struct gw_space_time_state {
    uint32_t cell, step;
    union {
        uint32_t parent;    /* in A*: an index; the start is its own parent */
        bool leads_to_goal; /* in the MDD */
    };
    uint32_t conflicts; /* in A*: on the way from the start */
} space_time_state;

/* One A* search with partial expansion. Its open list holds only the states with the present f. The
 * others are made when f gets there, and most never are. */
typedef struct search_level {
    uint32_t walker;
    uint32_t horizon; /* Steps from this one on count as one. */
    uint32_t f;
} search_level;

void gw_low_level_free(gw_low_level *search)
{
    gw_constraint_table_free(&search->constraints);
    free(search->state);
    free(search->reached.slot);
    free(search->open.entry);
}

static void begin_search(gw_low_level *search, const gw_cbs_node *node, uint32_t walker)
{
    gw_constraint_table_load(&search->constraints, search->problem, node, walker);
    gw_hash_clear(&search->reached);
    search->states = 0;
    search->open.count = 0;
}

static void end_search(const gw_low_level *search)
{
    search->problem->has_given_up |= search->reached.failed || search->open.failed;
}

/* To be called before each expansion. */
static bool may_continue(gw_low_level *search)
{
    enum { EXPANSIONS_PER_POLL = 1 << 14 }; /* some milliseconds of work */
    gw_cbs_problem *problem = search->problem;
    if (++search->expansions % EXPANSIONS_PER_POLL == 0 && !problem->has_given_up &&
        gw_world_must_stop(problem->world)) {
        problem->out_of_time = true;
        problem->has_given_up = true;
    }
    return !problem->has_given_up;
}

static bool grow_states(gw_low_level *search)
{
    gw_cbs_problem *problem = search->problem;
    space_time_state *grown =
        gw_grow(search->state, &search->capacity, search->states + 1, sizeof *grown);
    if (grown)
        search->state = grown;
    if ((double)search->states * bytes_per_state > problem->bytes_left)
        problem->bytes_left = -INFINITY;
    if (!grown || problem->bytes_left < 0)
        problem->has_given_up = true;
    return grown != NULL;
}

/* Returns the state's index plus 1, as the hash table holds it; 0 if memory has run out. */
static inline uint32_t add_state(gw_low_level *search, space_time_state state)
{
    if (search->states == search->capacity && !grow_states(search))
        return 0;
    search->state[search->states++] = state;
    return (uint32_t)search->states;
}

/* One block holds the path, its cells and its singletons. */
static gw_timed_path *trace_back(const gw_low_level *search, gw_arena *arena, uint32_t end)
{
    const space_time_state *state = &search->state[end];
    const size_t cells = state->step + (size_t)1;
    const size_t bytes = sizeof(gw_timed_path) + cells * (sizeof(uint32_t) + sizeof(bool));
    gw_timed_path *path = gw_arena_alloc(arena, 1, bytes);
    if (!path) {
        search->problem->has_given_up = true;
        return NULL;
    }
    search->problem->bytes_left -= (double)bytes + path_overhead;
    path->cost = state->step;
    path->cell = (uint32_t *)(path + 1);
    path->is_singleton = (bool *)(path->cell + cells);
    for (size_t k = cells; k > 0; k--) {
        path->cell[k - 1] = state->cell;
        state = &search->state[state->parent];
    }
    return path;
}

/* A path ends with a move into the goal, unless it starts there. A wait at the goal does not end
 * it, since the walker would then have arrived earlier than its constraints allow. */
static bool ends_path(const gw_low_level *search, const gw_grid_walker *walker, uint32_t index)
{
    const space_time_state *state = &search->state[index];
    return walker->distance[state->cell] == 0 && state->step >= search->constraints.min_cost &&
           (index == 0 || search->state[state->parent].cell != state->cell);
}

static bool dominates(const space_time_state *known, const space_time_state *next)
{
    return known->step < next->step ||
           (known->step == next->step && known->conflicts <= next->conflicts);
}

/* The actions that end at that step in a state with the given f, which is the greater of step + h
 * and min_cost. Waiting at the goal is a state of its own, from which one must leave and return. */
static inline unsigned actions_with_f(const gw_low_level *search, const gw_grid_walker *walker,
                                      uint32_t cell, uint32_t step, uint32_t f)
{
    const gw_world *world = search->problem->world;
    const uint32_t min_cost = search->constraints.min_cost;
    const uint32_t here = gw_steps_to_goal(walker, cell);
    unsigned actions = (unsigned)(gw_max_u32(step + (here > 0 ? here : 2), min_cost) == f)
                       << GW_WAIT_ACTION;
    for (int move = 0; move < search->problem->moves; move++) {
        const uint32_t h = gw_steps_to_goal(walker, gw_cell_after(world, cell, move));
        actions |= (unsigned)(gw_max_u32(step + h, min_cost) == f) << move;
    }
    return actions & gw_actions_in(world, cell);
}

/* Opens those successors of a state that have the present f. */
static inline void expand_state(gw_low_level *search, const search_level *level, uint32_t index)
{
    const gw_world *world = search->problem->world;
    const gw_grid_walker *walker = &world->walker[level->walker];
    const space_time_state state = search->state[index];
    const uint32_t step = state.step + 1;
    for (unsigned actions = actions_with_f(search, walker, state.cell, step, level->f); actions;
         actions &= actions - 1) {
        const uint32_t to = gw_cell_after_action(world, state.cell, __builtin_ctz(actions));
        if (gw_is_forbidden(&search->constraints, state.cell, to, step))
            continue;
        const uint32_t conflicts =
            state.conflicts +
            gw_conflicts_of_move(search->conflicts, level->walker, state.cell, to, step);
        const space_time_state next = {
            .cell = to, .step = step, .parent = index, .conflicts = conflicts};
        const uint32_t key_cell = walker->distance[to] == 0 && to == state.cell ? GW_NO_CELL : to;
        uint32_t *known = gw_hash_entry(&search->reached,
                                        gw_hash_key(key_cell, gw_min_u32(step, level->horizon)));
        if (*known && dominates(&search->state[*known - 1], &next))
            continue;
        *known = add_state(search, next);
        if (*known == 0)
            return;
        gw_heap_push(&search->open, (uint64_t)conflicts << 32 | (level->f - step), *known - 1);
    }
}

/* Expands the states with the present f: first those with fewer conflicts, and then those with less
 * to go. Returns the path if one of them ends it. */
static gw_timed_path *expand_level(gw_low_level *search, const search_level *level, gw_arena *arena)
{
    while (search->open.count > 0 && may_continue(search)) {
        const uint32_t index = (uint32_t)gw_heap_pop(&search->open).item;
        if (ends_path(search, &search->problem->world->walker[level->walker], index))
            return trace_back(search, arena, index);
        expand_state(search, level, index);
    }
    return NULL;
}

/* The states are stored in the order of f. So the parents of the next level are the last ones. */
gw_timed_path *gw_find_path(gw_low_level *search, gw_arena *arena, const gw_cbs_node *node,
                            uint32_t walker)
{
    const gw_grid_walker *traveller = &search->problem->world->walker[walker];
    const gw_constraint_table *constraints = &search->constraints;
    const uint32_t start = traveller->start;
    begin_search(search, node, walker);
    /* The two extra steps let a walker leave its goal and return after the last release. */
    search_level level = {
        .walker = walker,
        .horizon = constraints->last_release + 2,
        .f = gw_max_u32(gw_steps_to_goal(traveller, start), constraints->min_cost)};
    if (level.f <= constraints->max_cost && !gw_is_forbidden(constraints, start, start, 0) &&
        add_state(search, (space_time_state){.cell = start}))
        gw_heap_push(&search->open, 0, 0);
    size_t first_of_level[MAX_RISE] = {0}; /* of the latest levels, by f modulo their number */
    gw_timed_path *path = expand_level(search, &level, arena);
    while (!path && level.f < constraints->max_cost) {
        level.f++;
        const size_t first = first_of_level[level.f % MAX_RISE];
        const size_t end = first_of_level[level.f % MAX_RISE] = search->states;
        if (first == end || search->problem->has_given_up)
            break;
        for (size_t k = first; k < end && may_continue(search); k++)
            expand_state(search, &level, (uint32_t)k);
        path = expand_level(search, &level, arena);
    }
    end_search(search);
    return path;
}

/* The forward pass of the MDD. It adds, step by step, every state that can be reached from the
 * start and is near enough to the goal to arrive at the step `cost`. */
static void add_reachable_states(gw_low_level *search, const gw_grid_walker *walker, uint32_t cost)
{
    const gw_world *world = search->problem->world;
    (void)add_state(search, (space_time_state){.cell = walker->start});
    for (size_t k = 0; k < search->states; k++) {
        const uint32_t from = search->state[k].cell;
        const uint32_t step = search->state[k].step + 1;
        if (step > cost || !may_continue(search))
            return;
        for (unsigned actions = gw_actions_in(world, from); actions; actions &= actions - 1) {
            const uint32_t to = gw_cell_after_action(world, from, __builtin_ctz(actions));
            const uint32_t h = gw_steps_to_goal(walker, to);
            const bool arrives_early = h == 0 && step + 1 == cost; /* It could only wait there. */
            if (step + h > cost || arrives_early ||
                gw_is_forbidden(&search->constraints, from, to, step))
                continue;
            uint32_t *known = gw_hash_entry(&search->reached, gw_hash_key(to, step));
            if (*known == 0)
                *known = add_state(search, (space_time_state){.cell = to, .step = step});
        }
    }
}

static bool has_successor_to_goal(const gw_low_level *search, const space_time_state *state)
{
    const gw_world *world = search->problem->world;
    const uint32_t step = state->step + 1;
    for (unsigned actions = gw_actions_in(world, state->cell); actions; actions &= actions - 1) {
        const uint32_t to = gw_cell_after_action(world, state->cell, __builtin_ctz(actions));
        const uint32_t next = gw_hash_get(&search->reached, gw_hash_key(to, step));
        if (next && search->state[next - 1].leads_to_goal &&
            !gw_is_forbidden(&search->constraints, state->cell, to, step))
            return true;
    }
    return false;
}

/* The MDD has the states of all paths with this cost. A backward pass keeps those that lead to the
 * goal. A step at which only one state remains is a singleton. */
void gw_find_singletons(gw_low_level *search, const gw_cbs_node *node, uint32_t walker)
{
    gw_timed_path *path = node->path[walker];
    if (path->has_singletons)
        return;
    begin_search(search, node, walker);
    add_reachable_states(search, &search->problem->world->walker[walker], path->cost);
    for (uint32_t step = 0; step <= path->cost; step++)
        path->is_singleton[step] = true;
    for (size_t k = search->states; k > 0; k--) {
        space_time_state *state = &search->state[k - 1];
        state->leads_to_goal = state->step == path->cost || has_successor_to_goal(search, state);
        if (state->leads_to_goal && state->cell != path->cell[state->step])
            path->is_singleton[state->step] = false;
    }
    path->has_singletons = true;
    end_search(search);
}

/* A lower bound on the steps between two cells: the distance on open ground or, by the triangle
 * inequality, the difference of their distances to the walker's goal. */
static inline uint32_t least_steps_between(const gw_cbs_problem *problem,
                                           const gw_grid_walker *walker, uint32_t from,
                                           uint32_t target, gw_point target_indices)
{
    const gw_point offset = gw_sub(target_indices, gw_cell_indices(problem->world, from));
    const double open_ground = problem->moves == GW_MOVES ? gw_max(fabs(offset.x), fabs(offset.y))
                                                          : fabs(offset.x) + fabs(offset.y);
    const int difference =
        abs((int)gw_steps_to_goal(walker, from) - (int)gw_steps_to_goal(walker, target));
    return gw_max_u32((uint32_t)open_ground, (uint32_t)difference);
}

/* A* to the cell. It needs no path, so an item of the open list is the cell and the step. */
uint32_t gw_earliest_visit(gw_low_level *search, const gw_cbs_node *node, uint32_t walker,
                           uint32_t cell, uint32_t not_from, uint32_t limit)
{
    const gw_cbs_problem *problem = search->problem;
    const gw_world *world = problem->world;
    const gw_point indices = gw_cell_indices(world, cell);
    begin_search(search, node, walker);
    const uint32_t horizon = search->constraints.last_release + 1;
    uint32_t earliest = limit;
    gw_heap_push(&search->open, 0, gw_hash_key(world->walker[walker].start, 0));
    while (search->open.count > 0 && !search->reached.failed && may_continue(search)) {
        const uint64_t item = gw_heap_pop(&search->open).item;
        const uint32_t from = (uint32_t)item;
        const uint32_t step = (uint32_t)(item >> 32) + 1;
        if (from == cell) {
            earliest = step - 1;
            break;
        }
        for (unsigned actions = gw_actions_in(world, from); actions; actions &= actions - 1) {
            const uint32_t to = gw_cell_after_action(world, from, __builtin_ctz(actions));
            const uint32_t h =
                least_steps_between(problem, &world->walker[walker], to, cell, indices);
            if (step + h >= limit || (to == cell && from == not_from) ||
                gw_is_forbidden(&search->constraints, from, to, step))
                continue;
            uint32_t *best_step =
                gw_hash_entry(&search->reached, gw_hash_key(to, gw_min_u32(step, horizon)));
            if (*best_step && *best_step <= step)
                continue;
            *best_step = step;
            gw_heap_push(&search->open, (uint64_t)(step + h) << 32 | h, gw_hash_key(to, step));
        }
    }
    end_search(search);
    return earliest;
}
