/* Who is where when, under one node's plans. */
#include "agents/grid/cbs/cbs.h"

/* Those in one cell at one step form a chain. Its links count from 1. */
typedef struct gw_passage {
    uint32_t walker, next;
} gw_passage;

static void list(gw_cbs *cbs, gw_conflict conflict)
{
    gw_conflict *grown =
        gw_grow(cbs->conflict, &cbs->conflict_capacity, cbs->conflicts + 1, sizeof *grown);
    cbs->failed |= !grown;
    if (!grown)
        return;
    cbs->conflict = grown;
    grown[cbs->conflicts++] = conflict;
}

/* Those who are in `cell` at the step; or, given `next`, who go from it to there in the step. */
static inline uint32_t count_in(gw_cbs *cbs, uint32_t walker, uint32_t cell, uint32_t next,
                                uint32_t step, bool lists)
{
    uint32_t count = 0;
    const bool at_cell = next == GW_NO_CELL;
    for (uint32_t k = gw_ledger_get(&cbs->traffic, gw_key_of(cell, step - !at_cell)); k;
         k = cbs->passage[k - 1].next) {
        const uint32_t other = cbs->passage[k - 1].walker;
        if (other == walker || (!at_cell && gw_plan_cell(cbs->shown->plan[other], step) != next))
            continue;
        count++;
        if (lists)
            list(cbs, (gw_conflict){{walker, other}, step, at_cell});
    }
    return count;
}

static inline uint32_t meet(gw_cbs *cbs, uint32_t walker, uint32_t from, uint32_t to, uint32_t step,
                            bool lists)
{
    const uint32_t settler = cbs->settler[to];
    const gw_plan *settled =
        settler != GW_NO_CELL && settler != walker ? cbs->shown->plan[settler] : NULL;
    uint32_t count = settled && step >= settled->cost;
    if (count && lists)
        list(cbs, (gw_conflict){{walker, settler}, step, true});
    if (step > cbs->longest)
        return count;
    count += count_in(cbs, walker, to, GW_NO_CELL, step, lists);
    if (from == to)
        return count;
    count += count_in(cbs, walker, to, from, step, lists);
    const uint32_t width = (uint32_t)cbs->world->width;
    const uint32_t low = from < to ? from : to;
    const uint32_t gap = from + to - 2 * low;
    if (gap == 1 || gap == width)
        return count;
    const uint32_t corner[] = {low + width, low + gap - width};
    return count + count_in(cbs, walker, corner[0], corner[1], step, lists) +
           count_in(cbs, walker, corner[1], corner[0], step, lists);
}

uint32_t gw_traffic_at(gw_cbs *cbs, uint32_t walker, uint32_t from, uint32_t to, uint32_t step)
{
    return meet(cbs, walker, from, to, step, false);
}

uint32_t gw_traffic_along(gw_cbs *cbs, uint32_t walker, const gw_plan *plan)
{
    uint32_t count = 0;
    for (uint32_t step = 1; step <= plan->cost || (cbs->stays && step <= cbs->longest); step++)
        count +=
            meet(cbs, walker, gw_plan_cell(plan, step - 1), gw_plan_cell(plan, step), step, false);
    return count;
}

/* One who stays is entered up to its last move, and is then found as its goal's settler. */
void gw_traffic_show(gw_cbs *cbs, const gw_cbs_node *node)
{
    cbs->shown = node;
    cbs->passages = cbs->conflicts = 0;
    cbs->longest = 0;
    gw_ledger_clear(&cbs->traffic);
    for (uint32_t walker = 0; walker < cbs->world->count; walker++) {
        const gw_plan *plan = node->plan[walker];
        gw_passage *grown = plan ? gw_grow(cbs->passage, &cbs->passage_capacity,
                                           cbs->passages + plan->cost + 1, sizeof *grown)
                                 : NULL;
        cbs->failed |= plan && !grown;
        if (!grown)
            continue;
        cbs->passage = grown;
        for (uint32_t step = 1; step <= plan->cost; step++)
            (void)meet(cbs, walker, plan->cell[step - 1], plan->cell[step], step, true);
        for (uint32_t step = 0; step + cbs->stays <= plan->cost; step++) {
            uint32_t *first = gw_ledger_at(&cbs->traffic, gw_key_of(plan->cell[step], step));
            grown[cbs->passages++] = (gw_passage){walker, *first};
            *first = (uint32_t)cbs->passages;
        }
        cbs->longest = plan->cost > cbs->longest ? plan->cost : cbs->longest;
    }
}
