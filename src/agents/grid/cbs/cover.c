/* The edge-weighted minimum vertex cover, component by component. */
#include "agents/grid/cbs/cbs.h"

enum { MOST_EXACT = 12 }; /* walkers in a component */

typedef struct component {
    size_t count;
    uint32_t cost[MOST_EXACT][MOST_EXACT], value[MOST_EXACT];
    uint32_t best;
    long work;
} component;

static void branch(component *own, size_t next, uint32_t sum)
{
    if (sum >= own->best || own->work-- < 0)
        return;
    if (next == own->count) {
        own->best = sum;
        return;
    }
    uint32_t least = 0;
    uint32_t most = 0;
    for (size_t other = 0; other < own->count; other++) {
        const uint32_t cost = own->cost[next][other];
        if (other < next && cost > own->value[other] + least)
            least = cost - own->value[other];
        most = other > next && cost > most ? cost : most;
    }
    for (own->value[next] = least; own->value[next] == least || own->value[next] <= most;
         own->value[next]++)
        branch(own, next + 1, sum + own->value[next]);
}

static bool share_a_walker(gw_pair_cost a, gw_pair_cost b)
{
    return a.walker[0] == b.walker[0] || a.walker[0] == b.walker[1] || a.walker[1] == b.walker[0] ||
           a.walker[1] == b.walker[1];
}

/* Pairs that share no walker add up. It uses up their costs. */
static uint32_t match_greedily(gw_pair_cost *pair, size_t count)
{
    for (uint32_t sum = 0;;) {
        gw_pair_cost dearest = pair[0];
        for (size_t k = 1; k < count; k++)
            dearest = pair[k].cost > dearest.cost ? pair[k] : dearest;
        if (dearest.cost == 0)
            return sum;
        sum += dearest.cost;
        for (size_t k = 0; k < count; k++)
            pair[k].cost = share_a_walker(pair[k], dearest) ? 0 : pair[k].cost;
    }
}

static uint32_t cover_component(gw_pair_cost *pair, size_t count)
{
    component own = {.best = UINT32_MAX, .work = 20000};
    uint32_t walker[MOST_EXACT];
    for (size_t k = 0; k < count; k++) {
        size_t place[2] = {0, 0};
        for (int side = 0; side < 2; side++) {
            while (place[side] < own.count && walker[place[side]] != pair[k].walker[side])
                place[side]++;
            if (place[side] == MOST_EXACT)
                return match_greedily(pair, count);
            walker[place[side]] = pair[k].walker[side];
            own.count += place[side] == own.count;
        }
        own.cost[place[0]][place[1]] = own.cost[place[1]][place[0]] = pair[k].cost;
    }
    branch(&own, 0, 0);
    return own.work >= 0 ? own.best : match_greedily(pair, count);
}

uint32_t gw_least_cover(gw_pair_cost *pair, size_t count)
{
    uint32_t sum = 0;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        for (size_t k = first; k < end; k++) {
            for (size_t other = end; other < count; other++) {
                if (!share_a_walker(pair[k], pair[other]))
                    continue;
                const gw_pair_cost joined = pair[other];
                pair[other] = pair[end];
                pair[end++] = joined;
            }
        }
        sum += end == first + 1 ? pair[first].cost : cover_component(pair + first, end - first);
    }
    return sum;
}
