#include "agents/orca/planes.h"
#include "core/pack.h"

/* The velocity obstacle is the cone towards the other body, cut off by that body's disc shrunk by
 * the horizon. Bodies that overlap must part within one step, and have the disc alone. */
static void escape(gw_orca_batch *batch, size_t count, double horizon, double dt)
{
    for (size_t k = 0; k < count; k += GW_PACK) {
        const gw_pack x = gw_load(batch->x + k);
        const gw_pack y = gw_load(batch->y + k);
        const gw_pack vx = gw_load(batch->vx + k);
        const gw_pack vy = gw_load(batch->vy + k);
        const gw_pack touch = gw_load(batch->touch + k);
        const gw_pack square = x * x + y * y;
        const gw_bits overlaps = square <= touch * touch;
        const gw_pack rate = gw_where(overlaps, GW_PACK_OF(1 / dt), GW_PACK_OF(1 / horizon));
        /* From the disc's centre, but never exactly on it. */
        const gw_pack wx = vx - rate * x - 1e-14 * x;
        const gw_pack wy = vy - rate * y - 1e-14 * y;
        const gw_pack w_square = wx * wx + wy * wy;
        const gw_pack ahead = wx * x + wy * y;
        const gw_bits on_disc =
            overlaps | ((ahead < 0) & (ahead * ahead > touch * touch * w_square));
        const gw_pack root = gw_root(gw_where(on_disc, w_square, square - touch * touch));
        const gw_pack leg = gw_where(x * wy - y * wx > 0, root, -root);
        const gw_pack scale = 1 / gw_greater(gw_where(on_disc, root, square), GW_PACK_OF(1e-300));
        const gw_pack normal_x = scale * gw_where(on_disc, wx, -touch * x - leg * y);
        const gw_pack normal_y = scale * gw_where(on_disc, wy, leg * x - touch * y);
        gw_store(batch->normal_x + k, normal_x);
        gw_store(batch->normal_y + k, normal_y);
        gw_store(batch->push + k,
                 gw_where(on_disc, touch * rate - root, -vx * normal_x - vy * normal_y));
    }
}

const gw_orca_kernel GW_KERNEL(gw_orca_bodies) = {escape};
