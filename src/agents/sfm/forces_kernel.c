#include "agents/sfm/forces.h"
#include "core/pack.h"

/* Deeper than so many decay lengths, a push grows no more. */
static const double deepest = 12;

static gw_push sum(const gw_pushers *pushers)
{
    const double per_decay = 1 / pushers->decay;
    gw_pack x = GW_PACK_OF(0);
    gw_pack y = x;
    gw_pack total = x;
    gw_pack left = (double)(long)pushers->count - GW_PACK_PLACES;
    for (size_t k = 0; k < pushers->count; k += GW_PACK) {
        const gw_bits used = left > 0;
        const gw_pack dx = gw_where(used, gw_load(pushers->x + k), GW_PACK_OF(1));
        const gw_pack dy = gw_where(used, gw_load(pushers->y + k), GW_PACK_OF(1));
        const gw_pack distance = gw_root(dx * dx + dy * dy);
        const gw_pack depth =
            gw_where(used, gw_load(pushers->touch + k) - distance, GW_PACK_OF(0)) * per_decay;
        const gw_pack size = gw_where(used, gw_load(pushers->strength + k), GW_PACK_OF(0)) *
                             gw_decay(gw_lesser(depth, GW_PACK_OF(deepest)));
        const gw_pack per_metre = size * (1 / distance);
        x -= per_metre * dx;
        y -= per_metre * dy;
        total += size;
        left -= (double)GW_PACK;
    }
    return (gw_push){{gw_sum(x), gw_sum(y)}, gw_sum(total)};
}

const gw_push_kernel GW_KERNEL(gw_sfm_push) = {sum};
