/* The SIMD kernel that picks the few pairs of a group that can change the statistics of contacts.
 * It only filters, with a margin for rounding; gw_run_stats_add_pair decides. */
#include "agents/engine/contacts.h"
#include "agents/engine/packs.h"

enum { BLOCK = 64 }; /* candidates that are filtered by their distance before the rest are tested */

/* Times (1 m + the reach). It is far above the rounding errors, and in a crowd below
 * GW_OVERLAP_TOLERANCE, so that bodies which only touch are passed over. */
static const double relative_margin = 1e-10;

/* An agent per lane. Lanes without one have an infinite slot. */
typedef struct move_pack {
    gw_pack from_x, from_y, to_x, to_y, radius, slot;
} move_pack;

GW_INLINE move_pack moves_of(const gw_group *group, size_t lane)
{
    const gw_pack x = GW_LANES_OF(group, lane, position.x);
    const gw_pack y = GW_LANES_OF(group, lane, position.y);
    return (move_pack){x - GW_LANES_OF(group, lane, move.x),
                       y - GW_LANES_OF(group, lane, move.y),
                       x,
                       y,
                       GW_LANES_OF(group, lane, radius),
                       gw_pack_select(GW_LANE_INDICES < (double)(int)(group->count - lane),
                                      GW_LANES_OF(group, lane, slot), GW_PACK_OF(INFINITY))};
}

/* The lanes whose agents may have begun to overlap the other, or have come within `closest` of it.
 * The least distance within the step is that of gw_run_stats_add_pair. */
GW_INLINE gw_pack_mask may_matter(const move_pack *move, const gw_move *other, double closest,
                                  double margin)
{
    const double tiny = 1e-300; /* so that 0 / 0 gives 0 */
    const gw_pack x = move->from_x - other->path.from.x;
    const gw_pack y = move->from_y - other->path.from.y;
    const gw_pack change_x = move->to_x - other->path.to.x - x;
    const gw_pack change_y = move->to_y - other->path.to.y - y;
    const gw_pack nearest =
        -(x * change_x + y * change_y) / (change_x * change_x + change_y * change_y + tiny);
    const gw_pack fraction = gw_pack_min(gw_pack_max(nearest, GW_PACK_OF(0)), GW_PACK_OF(1));
    const gw_pack least_x = x + fraction * change_x;
    const gw_pack least_y = y + fraction * change_y;
    const gw_pack touch = move->radius + (other->radius - GW_OVERLAP_TOLERANCE);
    const gw_pack apart =
        other->is_new ? GW_PACK_OF(0) : gw_pack_max(touch - margin, GW_PACK_OF(0));
    const gw_pack limit =
        margin + gw_pack_max(gw_pack_select(x * x + y * y >= apart * apart, touch, GW_PACK_OF(0)),
                             GW_PACK_OF(closest));
    return least_x * least_x + least_y * least_y <= limit * limit;
}

GW_INLINE void add_pairs(const gw_crowd *crowd, gw_worker *worker, gw_agent *const *agent,
                         const move_pack *move, uint32_t slot, double margin)
{
    const gw_move other = gw_move_of(crowd, gw_agent_in_slot(crowd, slot));
    const gw_pack_mask matters = may_matter(move, &other, worker->stats.closest.distance, margin) &
                                 (move->slot < (double)slot);
    for (unsigned lanes = gw_mask_bits(matters); lanes != 0; lanes &= lanes - 1) {
        const gw_move one = gw_move_of(crowd, agent[__builtin_ctz(lanes)]);
        gw_run_stats_add_pair(&worker->stats, &one, &other, crowd->time + crowd->step);
    }
}

static void tally(const gw_crowd *crowd, gw_worker *worker, const gw_group *group, size_t count,
                  double reach, double *least)
{
    const double margin = relative_margin * (1 + reach);
    for (size_t lane = 0; lane < group->count; lane += GW_PACK) {
        const move_pack move = moves_of(group, lane);
        gw_pack lowest = gw_load(least + lane);
        for (size_t first = 0; first < count; first += BLOCK) {
            const size_t end = first + BLOCK < count ? first + BLOCK : count;
            uint32_t near[BLOCK];
            size_t kept = 0;
            for (size_t k = first; k < end; k++) {
                const uint32_t slot = near[kept] = worker->slot[k];
                const gw_pack dx = crowd->grid.x[slot] - move.from_x;
                const gw_pack dy = crowd->grid.y[slot] - move.from_y;
                const gw_pack square = dx * dx + dy * dy;
                lowest = gw_pack_min(lowest, gw_pack_select(move.slot != (double)slot, square,
                                                            GW_PACK_OF(INFINITY)));
                kept += gw_any((square < reach * reach) & (move.slot < (double)slot));
            }
            for (size_t k = 0; k < kept; k++)
                add_pairs(crowd, worker, group->agent + lane, &move, near[k], margin);
        }
        gw_store(least + lane, lowest);
    }
}

const gw_contact_kernel GW_KERNEL(gw_contacts) = {tally};
