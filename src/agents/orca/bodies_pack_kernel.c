/* The SIMD kernel for the ORCA half-planes of a group's neighbours (van den Berg et al., 2011). */
#include "agents/engine/packs.h"
#include "agents/orca/bodies.h"

static const double off_centre = 1e-14; /* 1/s: it keeps w from being exactly zero */
static const double min_divisor = 1e-300;

static const double share_if_yields[] = {1, 0.5};

/* An agent per lane. */
typedef struct agent_pack {
    gw_pack x, y, vx, vy, radius, walker, per_horizon;
} agent_pack;

/* With the other body at p, the sum of the radii R and the horizon T, the velocity obstacle is the
 * cone from the origin round the disc of radius R at p, cut off by the disc of radius R / T at p /
 * T. Let u be the shortest vector from the relative velocity to its boundary, and n the outward
 * normal there. The permitted velocities are
 *
 *     (v - (v_now + c u)) . n >= 0,
 *
 * where c is 1/2 if the other yields too, and else 1. Bodies that overlap must part within one
 * step: they have the disc alone, with T = dt. */
GW_INLINE void write_planes(const gw_crowd *crowd, const agent_pack *agent, const uint32_t *slot,
                            gw_pack_mask is_listed, gw_plane_row *row, size_t lane)
{
    const gw_body *body = crowd->body;
    const gw_offsets to = gw_offsets_from(crowd, agent->x, agent->y, agent->walker, slot);
    const gw_pack x = to.x;
    const gw_pack y = to.y;
    const gw_pack square = to.square;
    const gw_pack vx = agent->vx - GW_GATHER(body, slot, .velocity.x);
    const gw_pack vy = agent->vy - GW_GATHER(body, slot, .velocity.y);
    const gw_pack touch = agent->radius + GW_GATHER(body, slot, .radius);
    const gw_pack_mask overlaps = square <= touch * touch;
    const gw_pack rate =
        gw_pack_select(overlaps, GW_PACK_OF(1 / crowd->settings.dt), agent->per_horizon);
    /* w leads from the centre of the cut-off disc to the relative velocity. */
    const gw_pack wx = vx - rate * x - off_centre * x;
    const gw_pack wy = vy - rate * y - off_centre * y;
    const gw_pack w_square = wx * wx + wy * wy;
    const gw_pack ahead = wx * x + wy * y;
    const gw_pack_mask on_disc =
        overlaps | ((ahead < 0) & (ahead * ahead > touch * touch * w_square));
    const gw_pack root = gw_pack_sqrt(gw_pack_select(on_disc, w_square, square - touch * touch));
    const gw_pack leg = gw_pack_select(x * wy - y * wx > 0, root, -root);
    const gw_pack scale =
        1 / gw_pack_max(gw_pack_select(on_disc, root, square), GW_PACK_OF(min_divisor));
    const gw_pack normal_x = scale * gw_pack_select(on_disc, wx, -touch * x - leg * y);
    const gw_pack normal_y = scale * gw_pack_select(on_disc, wy, leg * x - touch * y);
    /* u is this times the normal. */
    const gw_pack correction =
        gw_pack_select(on_disc, touch * rate - root, -vx * normal_x - vy * normal_y);
    int yields[GW_PACK];
    for (size_t i = 0; i < GW_PACK; i++)
        yields[i] = body[slot[i]].yields;
    const gw_pack responsibility = GW_GATHER(share_if_yields, yields, );
    const gw_pack bound = normal_x * agent->vx + normal_y * agent->vy + responsibility * correction;
    gw_store(row->normal_x + lane, normal_x);
    gw_store(row->normal_y + lane, normal_y);
    gw_store(row->bound + lane, gw_pack_select(is_listed, bound, GW_PACK_OF(-INFINITY)));
}

static void planes(const gw_crowd *crowd, const gw_group *group, const gw_group_neighbours *near,
                   const double *horizon, gw_plane_row *row)
{
    for (size_t lane = 0; lane < group->count; lane += GW_PACK) {
        const agent_pack agent = {.x = GW_LANES_OF(group, lane, position.x),
                                  .y = GW_LANES_OF(group, lane, position.y),
                                  .vx = GW_LANES_OF(group, lane, velocity.x),
                                  .vy = GW_LANES_OF(group, lane, velocity.y),
                                  .radius = GW_LANES_OF(group, lane, radius),
                                  .walker = GW_LANES_OF(group, lane, walker),
                                  .per_horizon = 1 / gw_load(horizon + lane)};
        const gw_pack count = gw_load(near->count + lane);
        for (size_t k = 0; k < near->rows; k++)
            write_planes(crowd, &agent, near->slot[k] + lane, count > (double)(int)k, &row[k],
                         lane);
    }
}

const gw_orca_kernel GW_KERNEL(gw_orca_bodies) = {planes};
