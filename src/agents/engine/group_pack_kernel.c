/* The SIMD kernel that finds the nearest neighbours of all agents of a group at once. */
#include "agents/engine/neighbours.h"
#include "core/pack.h"

enum { BLOCK = 64 }; /* candidates that are filtered before the remaining ones are inserted */

static const double no_key = 0x1p1000; /* above all keys, and with the slot 0 */

/* As gw_neighbour_key. */
GW_INLINE gw_pack keys_of(gw_pack square, uint32_t slot, uint64_t slot_bits)
{
#if defined GW_BUILDING_AVX2 || defined GW_BUILDING_AVX512
    return (gw_pack)(((gw_pack_mask)(square + GW_LEAST_KEY) & (long long)~slot_bits) |
                     (long long)slot);
#else
    return gw_neighbour_key(square, slot, slot_bits);
#endif
}

/* A step of an insertion sort, without branches. The largest key drops out. */
GW_INLINE void insert(gw_pack *sorted, gw_pack key)
{
#pragma GCC unroll 16
    for (size_t k = GW_FEW_NEIGHBOURS - 1; k > 0; k--)
        sorted[k] = gw_pack_min(sorted[k], gw_pack_max(sorted[k - 1], key));
    sorted[0] = gw_pack_min(sorted[0], key);
}

static void nearest(const gw_crowd *crowd, const uint32_t *slot, size_t count, size_t lanes,
                    gw_group_search *search)
{
    const uint64_t slot_bits = gw_slot_bits(crowd);
    for (size_t lane = 0; lane < lanes; lane += GW_PACK) {
        const gw_pack x = gw_load(search->x + lane);
        const gw_pack y = gw_load(search->y + lane);
        const gw_pack own_slot = gw_load(search->own_slot + lane);
        const gw_pack most = gw_load(search->radius + lane) * gw_load(search->radius + lane);
        gw_pack sorted[GW_FEW_NEIGHBOURS];
        for (size_t k = 0; k < GW_FEW_NEIGHBOURS; k++)
            sorted[k] = GW_PACK_OF(no_key);
        for (size_t first = 0; first < count; first += BLOCK) {
            const size_t end = first + BLOCK < count ? first + BLOCK : count;
            gw_pack key[BLOCK];
            size_t kept = 0;
            for (size_t k = first; k < end; k++) {
                const gw_pack dx = crowd->grid.x[slot[k]] - x;
                const gw_pack dy = crowd->grid.y[slot[k]] - y;
                const gw_pack square = dx * dx + dy * dy;
                const gw_pack_mask is_near = (square < most) & (own_slot != (double)slot[k]);
                key[kept] = gw_pack_select(is_near, keys_of(square, slot[k], slot_bits),
                                           GW_PACK_OF(no_key));
                kept += gw_any(is_near);
            }
            for (size_t k = 0; k < kept; k++)
                insert(sorted, key[k]);
        }
        gw_pack found = GW_PACK_OF(0);
        for (size_t k = 0; k < GW_FEW_NEIGHBOURS; k++) {
            gw_store(search->key[k] + lane, sorted[k]);
            found += gw_pack_select(sorted[k] < no_key, GW_PACK_OF(1), GW_PACK_OF(0));
        }
        gw_store(search->found + lane, found);
    }
}

const gw_group_kernel GW_KERNEL(gw_group_kernel) = {nearest};
