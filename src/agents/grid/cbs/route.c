/* One walker through space and time, under a node's bans. */
#include "agents/grid/cbs/cbs.h"

typedef struct gw_state {
    uint32_t cell, step, parent, conflicts;
} gw_state;

/* The bans on one cell form a chain. Its links count from 1. */
typedef struct gw_bar {
    uint32_t first, last, from, next;
} gw_bar;

typedef struct rules {
    uint32_t least, most; /* of the plan's cost */
    uint32_t horizon;     /* after this step, nothing changes */
} rules;

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

bool gw_ban_breaks(const gw_cbs *cbs, const gw_ban *ban, uint32_t walker, const gw_plan *plan)
{
    if (ban->kind == GW_END_AFTER)
        return ban->walker == walker && plan->cost <= ban->first;
    if ((ban->kind == GW_END_BY) == (ban->walker == walker))
        return false;
    if (cbs->stays && ban->kind == GW_BAN_CELL && plan->cell[plan->cost] == ban->cell &&
        ban->last >= plan->cost)
        return true;
    for (uint32_t step = ban->first; step <= ban->last && step <= plan->cost; step++)
        if (plan->cell[step] == ban->cell &&
            (ban->kind != GW_BAN_MOVE || plan->cell[step - 1] == ban->from))
            return true;
    return false;
}

static void add_bar(gw_cbs *cbs, const gw_ban *ban)
{
    gw_bar *grown = gw_grow(cbs->bar, &cbs->bar_capacity, cbs->bars + 1, sizeof *grown);
    cbs->failed |= !grown;
    if (!grown)
        return;
    uint32_t *first = gw_ledger_at(&cbs->banned, ban->cell);
    cbs->bar = grown;
    grown[cbs->bars++] =
        (gw_bar){ban->first, ban->last, ban->kind == GW_BAN_MOVE ? ban->from : GW_NO_CELL, *first};
    *first = (uint32_t)cbs->bars;
}

static rules gather(gw_cbs *cbs, const gw_cbs_node *node, uint32_t walker)
{
    rules own = {.most = GW_NEVER};
    cbs->bars = cbs->states = cbs->open.count = 0;
    gw_ledger_clear(&cbs->banned);
    gw_ledger_clear(&cbs->seen);
    for (; node; node = node->parent) {
        for (const gw_ban *ban = node->ban; ban < node->ban + node->bans; ban++) {
            if (ban->walker != walker && ban->kind != GW_END_BY)
                continue;
            own.horizon = larger(own.horizon, ban->last == GW_NEVER ? ban->first : ban->last);
            if (ban->kind == GW_END_AFTER)
                own.least = larger(own.least, ban->first + 1);
            else if (ban->kind == GW_END_BY && ban->walker == walker)
                own.most = ban->first < own.most ? ban->first : own.most;
            else
                add_bar(cbs, ban);
            if (cbs->stays && ban->kind == GW_BAN_CELL &&
                ban->cell == cbs->world->pawn[walker].goal)
                own.least = larger(own.least, ban->last + 1);
        }
    }
    return own;
}

static inline bool is_banned(const gw_cbs *cbs, uint32_t from, uint32_t to, uint32_t step)
{
    for (uint32_t k = gw_ledger_get(&cbs->banned, to); k; k = cbs->bar[k - 1].next) {
        const gw_bar *bar = &cbs->bar[k - 1];
        if (bar->first <= step && step <= bar->last &&
            (bar->from == GW_NO_CELL || bar->from == from))
            return true;
    }
    return false;
}

/* Returns its index, counted from 1; 0 if memory has run out. */
static uint32_t add_state(gw_cbs *cbs, gw_state state)
{
    if (cbs->states == cbs->state_capacity) {
        gw_state *grown = gw_grow(cbs->state, &cbs->state_capacity, cbs->states + 1, sizeof *grown);
        if ((double)cbs->states * 100 > cbs->bytes_left)
            cbs->bytes_left = -INFINITY;
        cbs->failed |= !grown || cbs->bytes_left < 0;
        cbs->state = grown ? grown : cbs->state;
        if (!grown)
            return 0;
    }
    cbs->state[cbs->states++] = state;
    return (uint32_t)cbs->states;
}

/* A wait comes after the moves. */
static inline unsigned actions_at(const gw_world *world, uint32_t cell)
{
    return world->links[cell] | 1U << GW_MOVES;
}

static inline uint32_t cell_after(const gw_world *world, uint32_t cell, unsigned actions)
{
    const int move = __builtin_ctz(actions);
    return move == GW_MOVES ? cell : gw_moved(world, cell, move);
}

static gw_plan *trace_back(gw_cbs *cbs, gw_arena *arena, const gw_state *state)
{
    const size_t cells = state->step + (size_t)1;
    const size_t bytes = sizeof(gw_plan) + cells * (sizeof(uint32_t) + sizeof(bool));
    gw_plan *plan = gw_arena_alloc(arena, 1, bytes);
    cbs->failed |= !plan;
    if (!plan)
        return NULL;
    cbs->bytes_left -= (double)bytes + 64;
    *plan = (gw_plan){.cost = state->step, .cell = (uint32_t *)(plan + 1)};
    plan->narrow = (bool *)(plan->cell + cells);
    for (size_t k = cells; k-- > 0; state = &cbs->state[state->parent])
        plan->cell[k] = state->cell;
    return plan;
}

/* A*, by cost, then by conflicts, then nearest to the goal. A plan ends with a move onto the goal,
 * so waiting there is a state of its own. */
gw_plan *gw_route_find(gw_cbs *cbs, gw_arena *arena, const gw_cbs_node *node, uint32_t walker)
{
    const gw_world *world = cbs->world;
    const gw_pawn *pawn = &world->pawn[walker];
    const rules own = gather(cbs, node, walker);
    const uint32_t horizon = larger(own.horizon, cbs->longest) + 2;
    if (!is_banned(cbs, pawn->start, pawn->start, 0) &&
        add_state(cbs, (gw_state){pawn->start, 0, 0, 0}))
        gw_heap_push(&cbs->open, 0, 0);
    while (cbs->open.count > 0 && !cbs->failed) {
        const uint32_t index = (uint32_t)gw_heap_pop(&cbs->open).item;
        const gw_state state = cbs->state[index];
        if (pawn->field[state.cell] == 0 && state.step >= own.least &&
            (index == 0 || cbs->state[state.parent].cell != state.cell))
            return trace_back(cbs, arena, &cbs->state[index]);
        for (unsigned actions = actions_at(world, state.cell); actions; actions &= actions - 1) {
            const uint32_t to = cell_after(world, state.cell, actions);
            const uint32_t step = state.step + 1;
            const uint32_t to_go = gw_steps_from(pawn->field, to);
            const bool idles = to_go == 0 && to == state.cell;
            const uint32_t cost = larger(step + (idles ? 2 : to_go), own.least);
            if (cost > own.most || is_banned(cbs, state.cell, to, step))
                continue;
            const gw_state next = {to, step, index,
                                   state.conflicts +
                                       gw_traffic_at(cbs, walker, state.cell, to, step)};
            uint32_t *known = gw_ledger_at(
                &cbs->seen, gw_key_of(idles ? GW_NO_CELL : to, step < horizon ? step : horizon));
            if (*known && (cbs->state[*known - 1].step < step ||
                           (cbs->state[*known - 1].step == step &&
                            cbs->state[*known - 1].conflicts <= next.conflicts)))
                continue;
            if ((*known = add_state(cbs, next)))
                gw_heap_push(&cbs->open,
                             (uint64_t)cost << 40 |
                                 (uint64_t)(next.conflicts < 0xFFFF ? next.conflicts : 0xFFFF)
                                     << 24 |
                                 (cost - step),
                             *known - 1);
        }
    }
    return NULL;
}

/* All paths of the plan's cost (an MDD): forwards what can be reached in time, and backwards what
 * leads on. */
void gw_route_narrow(gw_cbs *cbs, const gw_cbs_node *node, uint32_t walker)
{
    const gw_world *world = cbs->world;
    const gw_pawn *pawn = &world->pawn[walker];
    gw_plan *plan = node->plan[walker];
    if (plan->is_narrowed)
        return;
    (void)gather(cbs, node, walker);
    (void)add_state(cbs, (gw_state){pawn->start, 0, 0, 0});
    for (size_t k = 0; k < cbs->states && cbs->state[k].step < plan->cost && !cbs->failed; k++) {
        const gw_state state = cbs->state[k];
        for (unsigned actions = actions_at(world, state.cell); actions; actions &= actions - 1) {
            const uint32_t to = cell_after(world, state.cell, actions);
            const uint32_t to_go = gw_steps_from(pawn->field, to);
            if (state.step + 1 + to_go > plan->cost ||
                (to_go == 0 && state.step + 2 == plan->cost) ||
                is_banned(cbs, state.cell, to, state.step + 1))
                continue;
            uint32_t *known = gw_ledger_at(&cbs->seen, gw_key_of(to, state.step + 1));
            *known = *known ? *known : add_state(cbs, (gw_state){to, state.step + 1, 0, 0});
        }
    }
    for (uint32_t step = 0; step <= plan->cost; step++)
        plan->narrow[step] = true;
    for (size_t k = cbs->states; k-- > 0;) {
        gw_state *state = &cbs->state[k];
        bool leads_on = state->step == plan->cost;
        for (unsigned actions = actions_at(world, state->cell); actions && !leads_on;
             actions &= actions - 1) {
            const uint32_t to = cell_after(world, state->cell, actions);
            const uint32_t next = gw_ledger_get(&cbs->seen, gw_key_of(to, state->step + 1));
            leads_on = next && cbs->state[next - 1].parent &&
                       !is_banned(cbs, state->cell, to, state->step + 1);
        }
        state->parent = leads_on;
        plan->narrow[state->step] &= !leads_on || state->cell == plan->cell[state->step];
    }
    plan->is_narrowed = true;
}

uint32_t gw_route_earliest(gw_cbs *cbs, const gw_cbs_node *node, uint32_t walker, uint32_t cell,
                           uint32_t not_from, uint32_t most)
{
    const gw_world *world = cbs->world;
    const uint32_t *field = world->pawn[walker].field;
    const uint32_t horizon = gather(cbs, node, walker).horizon + 1;
    const gw_point aim = gw_cell_place(world, cell);
    gw_heap_push(&cbs->open, 0, gw_key_of(world->pawn[walker].start, 0));
    while (cbs->open.count > 0 && !cbs->seen.failed) {
        const uint64_t key = gw_heap_pop(&cbs->open).item;
        const uint32_t from = (uint32_t)key;
        const uint32_t step = (uint32_t)(key >> 32) + 1;
        if (from == cell)
            return step - 1;
        for (unsigned actions = actions_at(world, from); actions; actions &= actions - 1) {
            const uint32_t to = cell_after(world, from, actions);
            const gw_point way = gw_sub(aim, gw_cell_place(world, to));
            const double guess =
                gw_most(cbs->moves == GW_MOVES ? gw_most(fabs(way.x), fabs(way.y))
                                               : fabs(way.x) + fabs(way.y),
                        fabs((double)gw_steps_from(field, to) - gw_steps_from(field, cell)));
            if (step + guess >= most || (to == cell && from == not_from) ||
                is_banned(cbs, from, to, step))
                continue;
            uint32_t *known =
                gw_ledger_at(&cbs->seen, gw_key_of(to, step < horizon ? step : horizon));
            if (*known && *known <= step)
                continue;
            *known = step;
            gw_heap_push(&cbs->open, (uint64_t)(step + guess) << 32 | (uint64_t)guess,
                         gw_key_of(to, step));
        }
    }
    return most;
}
