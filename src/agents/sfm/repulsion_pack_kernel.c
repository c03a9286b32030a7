/* The SIMD kernel that sums the exponential repulsion of the neighbours. Each agent of a group has
 * a lane. */
#include "agents/engine/packs.h"
#include "agents/sfm/repulsion.h"

typedef struct sums {
    gw_pack x, y, total;
    unsigned accompanied;
} sums;

GW_INLINE void add_rows(const gw_crowd *crowd, const gw_pair_search *search,
                        const gw_repulsion *repulsion, sums *sum)
{
    const gw_pack zero = GW_PACK_OF(0);
    const gw_pack radius = gw_load(repulsion->radius + search->lane);
    const gw_pack per_decay = 1 / gw_load(repulsion->decay + search->lane);
    gw_pack depth[GW_PAIR_ROWS];
    gw_pack inverse[GW_PAIR_ROWS];
    unsigned touching = 0;
    for (size_t k = 0; k < search->rows; k++) {
        const gw_pair_row *row = &search->row[k];
        const gw_lengths distance = gw_lengths_of(gw_load(row->x), gw_load(row->y));
        const gw_pack touch = repulsion->touch ? radius + gw_load(row->radius) : zero;
        depth[k] = (touch - distance.length) * per_decay;
        inverse[k] = gw_select_lanes(row->lanes, distance.inverse, zero);
        touching |= row->lanes & gw_lanes_less(zero, depth[k]);
        sum->accompanied |= row->lanes;
    }
    for (size_t k = 0; k < search->rows; k++) {
        const gw_pair_row *row = &search->row[k];
        gw_pack size = gw_select_lanes(
            row->lanes, gw_pack_exp(gw_pack_min(depth[k], GW_PACK_OF(GW_DEEPEST_REPULSION))), zero);
        /* One who ignores others is not repelled itself, so it repels twice as much. */
        if (crowd->some_ignore_others)
            size *= 1.0 + GW_GATHER(crowd->body, row->slot, .ignores_others);
        sum->x -= size * inverse[k] * gw_load(row->x);
        sum->y -= size * inverse[k] * gw_load(row->y);
        sum->total += size;
    }
    for (size_t k = 0; repulsion->touch && touching != 0 && k < search->rows; k++) {
        const gw_pair_row *row = &search->row[k];
        for (unsigned lanes = row->lanes & gw_lanes_less(zero, depth[k]); lanes != 0;
             lanes &= lanes - 1) {
            const size_t lane = (size_t)__builtin_ctz(lanes);
            repulsion->touch(crowd, search->group, search->lane + lane, row->slot[lane],
                             repulsion->context);
        }
    }
}

static void sum(const gw_crowd *crowd, const gw_group *group, gw_repulsion *repulsion)
{
    repulsion->accompanied = 0;
    for (size_t lane = 0; lane < group->count; lane += GW_PACK) {
        gw_pair_search search;
        sums all = {0};
        GW_KERNEL(gw_pairs).begin(crowd, group, &repulsion->query, lane, &search);
        for (bool goes_on = true; goes_on;) {
            goes_on = GW_KERNEL(gw_pairs).next(crowd, &search);
            add_rows(crowd, &search, repulsion, &all);
        }
        gw_store(repulsion->x + lane, all.x);
        gw_store(repulsion->y + lane, all.y);
        gw_store(repulsion->total + lane, all.total);
        repulsion->accompanied |= all.accompanied << lane;
    }
}

const gw_repulsion_kernel GW_KERNEL(gw_sfm_repulsion) = {sum};
