/* A search of the states of a few walkers together, which only asks whether they can all arrive. */
#include "agents/grid/cbs/cbs.h"

#include <stdlib.h>

enum { MOST_WALKERS = 16, MOST_WORK = 3000000 };

/* A state has each walker's cell in a few bits. Cell 0, which is a wall, stands for having left. */
typedef struct joint {
    const gw_cbs *cbs;
    const uint32_t *walker;
    size_t count;
    unsigned bits;
    uint32_t from[MOST_WALKERS], to[MOST_WALKERS];
    gw_ledger seen;
    gw_heap open; /* by the steps still to go */
    long work;
} joint;

static void reach_state(joint *own)
{
    uint64_t state = 0;
    uint64_t to_go = 0;
    for (size_t k = 0; k < own->count; k++) {
        const uint32_t steps =
            own->to[k] ? gw_steps_from(own->cbs->world->pawn[own->walker[k]].field, own->to[k]) : 0;
        state = state << own->bits | (steps > 0 || own->cbs->stays ? own->to[k] : 0);
        to_go += steps;
    }
    if ((*gw_ledger_at(&own->seen, state))++ == 0)
        gw_heap_push(&own->open, to_go, state);
}

static void move_from(joint *own, size_t k)
{
    const gw_world *world = own->cbs->world;
    if (k == own->count) {
        reach_state(own);
        return;
    }
    for (int move = 0; move <= GW_MOVES && own->work > 0; move++) {
        if (move < GW_MOVES && !(world->links[own->from[k]] >> move & 1))
            continue;
        const uint32_t to = own->to[k] =
            move < GW_MOVES ? gw_moved(world, own->from[k], move) : own->from[k];
        bool is_free = true;
        for (size_t other = 0; to && is_free && other < k; other++)
            is_free = to != own->to[other] &&
                      !gw_moves_clash(world, own->from[k], to, own->from[other], own->to[other]);
        own->work--;
        if (is_free)
            move_from(own, k + 1);
    }
}

bool gw_is_hopeless(const gw_cbs *cbs, const uint32_t *walker, size_t count)
{
    joint own = {cbs, walker, count, 64 - (unsigned)__builtin_clzll(cbs->world->cells),
                 .work = MOST_WORK};
    if (count * own.bits > 64)
        return false;
    for (size_t k = 0; k < count; k++)
        own.to[k] = cbs->world->pawn[walker[k]].start;
    reach_state(&own);
    while (own.open.count > 0 && own.open.entry[0].key > 0 && own.work > 0) {
        uint64_t state = gw_heap_pop(&own.open).item;
        for (size_t k = count; k-- > 0; state >>= own.bits)
            own.from[k] = (uint32_t)(state & (((uint64_t)1 << own.bits) - 1));
        move_from(&own, 0);
    }
    const bool is_hopeless =
        own.open.count == 0 && own.work > 0 && !own.open.failed && !own.seen.failed;
    free(own.open.entry);
    free(own.seen.slot);
    return is_hopeless;
}
