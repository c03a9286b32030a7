/* A* over the states of a few walkers together. It settles the small, tight puzzles on which a tree
 * of constraints grows without end, and proves that there is no solution. */
#include "agents/grid/cbs/cbs.h"

#include <stdlib.h>

enum { BYTES_PER_STATE = 200 }; /* with the ledger and the heap, as they double */

/* Each walker's cell takes a few bits. Cell 0, which is a wall, stands for having ended for good.
 */
typedef struct state {
    uint64_t cells;
    uint32_t parent, cost;
} state;

typedef struct joint {
    const gw_cbs *cbs;
    const gw_party *party;
    bool is_greedy; /* any solution will do */
    unsigned bits;
    uint32_t from[GW_MOST_JOINT], to[GW_MOST_JOINT];
    bool ends[GW_MOST_JOINT];
    state *state;
    size_t states, capacity;
    uint32_t parent, cost; /* of the states being reached */
    gw_ledger seen;
    gw_heap open;
    long work;
} joint;

static const gw_pawn *pawn_of(const joint *own, size_t k)
{
    return &own->cbs->world->pawn[own->party->walker[k]];
}

static uint32_t cell_of(const joint *own, uint64_t cells, size_t k)
{
    return (uint32_t)(cells >> k * own->bits & (((uint64_t)1 << own->bits) - 1));
}

static void reach_state(joint *own)
{
    uint64_t cells = 0;
    uint64_t to_go = 0;
    uint32_t cost = own->cost;
    for (size_t k = 0; k < own->party->count; k++) {
        if (own->ends[k])
            continue;
        cells |= (uint64_t)own->to[k] << k * own->bits;
        to_go += gw_steps_from(pawn_of(own, k)->field, own->to[k]);
        cost += own->states > 0;
    }
    uint32_t *known = gw_ledger_at(&own->seen, cells);
    if (*known && (own->is_greedy || own->state[*known - 1].cost <= cost))
        return;
    state *grown = gw_grow(own->state, &own->capacity, own->states + 1, sizeof *grown);
    if (!grown || own->seen.failed || (double)own->states * BYTES_PER_STATE > own->cbs->bytes_left)
        own->work = 0;
    if (!grown)
        return;
    own->state = grown;
    grown[own->states] = (state){cells, own->parent, cost};
    gw_heap_push(&own->open, (own->is_greedy ? to_go : cost + to_go) << 32 | to_go, own->states);
    *known = (uint32_t)++own->states;
}

/* One who is on its goal may end instead of moving, and must if walkers leave. */
static void move_from(joint *own, size_t k)
{
    const gw_world *world = own->cbs->world;
    if (k == own->party->count) {
        reach_state(own);
        return;
    }
    const uint32_t from = own->from[k];
    const bool may_end = from == 0 || pawn_of(own, k)->field[from] == 0;
    const bool may_walk = from != 0 && (own->cbs->stays || !may_end);
    const unsigned moves =
        (may_walk ? world->links[from] | 1U << GW_MOVES : 0) | (unsigned)may_end << (GW_MOVES + 1);
    for (unsigned left = moves; left && own->work > 0; left &= left - 1) {
        const int move = __builtin_ctz(left);
        own->ends[k] = move > GW_MOVES;
        const uint32_t rest = own->cbs->stays ? pawn_of(own, k)->goal : 0;
        const uint32_t to = own->to[k] = move < GW_MOVES ? gw_moved(world, from, move)
                                         : own->ends[k]  ? rest
                                                         : from;
        bool is_free = true;
        for (size_t other = 0; to && is_free && other < k; other++)
            is_free = to != own->to[other] &&
                      (own->ends[k] || own->ends[other] ||
                       !gw_moves_clash(world, from, to, own->from[other], own->to[other]));
        own->work--;
        if (is_free)
            move_from(own, k + 1);
    }
}

static bool trace_back(const joint *own, gw_arena *arena, gw_plan **plan)
{
    for (size_t k = 0; k < own->party->count; k++) {
        uint32_t last = own->parent;
        while (cell_of(own, own->state[last].cells, k) == 0)
            last = own->state[last].parent;
        uint32_t cost = 0;
        for (uint32_t at = last; at != 0; at = own->state[at].parent)
            cost++;
        gw_plan *made = plan[own->party->walker[k]] = GW_NEW(arena, gw_plan, 1);
        uint32_t *cell = GW_NEW(arena, uint32_t, (size_t)cost + 1);
        if (arena->failed)
            return false;
        *made = (gw_plan){.cost = cost, .cell = cell};
        for (uint32_t step = cost + 1; step-- > 0; last = own->state[last].parent)
            cell[step] = cell_of(own, own->state[last].cells, k);
    }
    return true;
}

static gw_outcome explore(joint *own)
{
    for (size_t k = 0; k < own->party->count; k++)
        own->to[k] = pawn_of(own, k)->start;
    reach_state(own);
    while (own->open.count > 0 && own->work > 0 && !own->open.failed) {
        own->parent = (uint32_t)gw_heap_pop(&own->open).item;
        const state now = own->state[own->parent];
        if (now.cells == 0)
            return GW_ARRIVED;
        if (gw_ledger_get(&own->seen, now.cells) != own->parent + 1)
            continue;
        own->cost = now.cost;
        for (size_t k = 0; k < own->party->count; k++)
            own->from[k] = cell_of(own, now.cells, k);
        move_from(own, 0);
    }
    return own->work > 0 && !own->open.failed ? GW_NO_SOLUTION : GW_LIMIT_REACHED;
}

gw_outcome gw_joint_search(const gw_cbs *cbs, const gw_party *party, long work, gw_arena *arena,
                           gw_plan **plan)
{
    joint own = {cbs, party, !plan, 64 - (unsigned)__builtin_clzll(cbs->world->cells),
                 .work = work};
    gw_outcome outcome = party->count * own.bits <= 64 ? explore(&own) : GW_LIMIT_REACHED;
    if (outcome == GW_ARRIVED && plan && !trace_back(&own, arena, plan))
        outcome = GW_LIMIT_REACHED;
    free(own.state);
    free(own.open.entry);
    free(own.seen.slot);
    return outcome;
}
