/* The upwind update of the factored eikonal equation, for a vector of nodes at once. With r the
 * distance from the goal and T = r tau, it solves |tau grad r + r grad tau| = slowness for tau. */
#include "solvers/eikonal/update_pack_kernel.h"

#include "core/pack.h"

typedef struct neighbour {
    gw_pack time; /* infinite unless it is accepted, and no wall lies between */
    gw_pack tau;
    gw_pack tentative; /* infinite if it is accepted, or a wall lies between */
} neighbour;

/* The node `step` places on in the array. The link to it belongs to the node `link` places on. */
GW_INLINE neighbour neighbour_at(const gw_march_nodes *nodes, const uint32_t *index, ptrdiff_t step,
                                 ptrdiff_t link, int axis)
{
    const gw_march_node *node = nodes->node + step;
    neighbour found;
    gw_load_pairs(&node->time, index, &found.time, &found.tau);
    const gw_pack infinite = GW_PACK_OF(INFINITY);
    found.tentative = gw_pack_select(found.time < 0, -found.time, infinite);
    found.time = gw_pack_select(found.time < 0, infinite, found.time);
    if (nodes->cut) {
        uint8_t cut[GW_PACK];
        for (int lane = 0; lane < GW_PACK; lane++)
            cut[lane] = (nodes->cut + link)[index[lane]];
        const gw_pack_mask is_linked = (gw_load_bytes(cut) & axis) == 0;
        found.tentative = gw_pack_select(is_linked, found.tentative, infinite);
        found.time = gw_pack_select(is_linked, found.time, infinite);
    }
    return found;
}

/* The distance r times the derivative of T along an axis, away from the earlier neighbour, is
 * factor * tau - offset. Tau is differenced by (3 tau - 4 tau_1 + tau_2) / 2 where two nodes in a
 * row are accepted, and else by tau - tau_1. */
typedef struct difference {
    gw_pack factor, offset;
    gw_pack time;      /* that neighbour's */
    gw_pack tentative; /* the earlier of both neighbours' */
} difference;

GW_INLINE difference upwind(const gw_march_nodes *nodes, const uint32_t *index, ptrdiff_t stride,
                            int axis, gw_pack from_goal, gw_pack r_squared)
{
    const neighbour lowest = neighbour_at(nodes, index, -2 * stride, -2 * stride, axis);
    const neighbour below = neighbour_at(nodes, index, -stride, -stride, axis);
    const neighbour above = neighbour_at(nodes, index, stride, 0, axis);
    const neighbour highest = neighbour_at(nodes, index, 2 * stride, stride, axis);
    const gw_pack_mask is_above = above.time < below.time;
    const gw_pack time = gw_pack_min(above.time, below.time);
    const gw_pack tau = gw_pack_select(is_above, above.tau, below.tau);
    const gw_pack_mask has_second = gw_pack_select(is_above, highest.time, lowest.time) < time;
    const gw_pack farther = gw_pack_select(is_above, highest.tau, lowest.tau);
    return (difference){gw_pack_select(has_second, 1.5 * r_squared, r_squared) -
                            gw_pack_select(is_above, from_goal, -from_goal),
                        r_squared * gw_pack_select(has_second, 2 * tau - 0.5 * farther, tau), time,
                        gw_pack_min(above.tentative, below.tentative)};
}

typedef struct stencil {
    gw_pack along_x, along_y; /* from the goal */
    gw_pack tentative, slowness;
    difference x, y;
} stencil;

GW_INLINE void offset_from_goal(const gw_march_nodes *nodes, const uint32_t *index,
                                gw_pack *along_x, gw_pack *along_y)
{
    double lane[GW_PACK];
    for (int n = 0; n < GW_PACK; n++)
        lane[n] = (int32_t)index[n];
    const double rounder = 0x1.8p52; /* adding it rounds to a whole number */
    const gw_pack row = ((gw_load(lane) + 0.5) * nodes->per_stride - 0.5 + rounder) - rounder;
    *along_x = gw_load(lane) - row * (double)nodes->stride - nodes->goal.x;
    *along_y = row - nodes->goal.y;
}

GW_INLINE stencil stencil_at(const gw_march_nodes *nodes, const uint32_t *index)
{
    gw_pack along_x;
    gw_pack along_y;
    offset_from_goal(nodes, index, &along_x, &along_y);
    gw_pack tentative;
    gw_pack slowness;
    gw_load_pairs(&nodes->node->time, index, &tentative, &slowness);
    const gw_pack r_squared = along_x * along_x + along_y * along_y;
    return (stencil){along_x,
                     along_y,
                     -tentative,
                     slowness,
                     upwind(nodes, index, 1, GW_CUT_X, along_x, r_squared),
                     upwind(nodes, index, (ptrdiff_t)nodes->stride, GW_CUT_Y, along_y, r_squared)};
}

/* With both axes upwind, tau is the larger root of
 *
 *     (x.factor tau - x.offset)^2 + (y.factor tau - y.offset)^2 = (slowness r)^2.
 *
 * If that root makes a derivative negative, only the axis of the earlier neighbour is used. */
GW_INLINE gw_pack solve_stencil(const stencil *at)
{
    const difference x = at->x;
    const difference y = at->y;
    const gw_pack slowness = at->slowness;
    const gw_pack r_squared = at->along_x * at->along_x + at->along_y * at->along_y;
    const gw_pack r = gw_pack_sqrt(r_squared);

    const gw_pack norm_squared = x.factor * x.factor + y.factor * y.factor;
    const gw_pack cross = x.factor * y.offset - y.factor * x.offset;
    const gw_pack by_both =
        (x.factor * x.offset + y.factor * y.offset +
         gw_pack_sqrt(norm_squared * slowness * slowness * r_squared - cross * cross)) /
        norm_squared;
    const gw_pack_mask from_both = (gw_pack_max(x.time, y.time) < INFINITY) &
                                   (x.factor * by_both >= x.offset) &
                                   (y.factor * by_both >= y.offset);

    /* Within half a cell of the goal's row or column, T is least between the two neighbours across
     * it. The derivative across is then taken as that of r, and not as 0. */
    const gw_pack_mask y_first = y.time < x.time;
    const gw_pack across = gw_pack_select(y_first, at->along_x, at->along_y);
    const gw_pack along = gw_pack_select(y_first, at->along_y, at->along_x);
    const gw_pack distance = gw_pack_select(across * across <= 0.25, gw_pack_max(along, -along), r);
    const gw_pack by_one = (gw_pack_select(y_first, y.offset, x.offset) + slowness * distance) /
                           gw_pack_select(y_first, y.factor, x.factor);

    /* Where the speed jumps or a wall is near, tau is not smooth, and the time may come out too
     * early. The unfactored update of first order then takes its place. */
    const gw_pack time = r * gw_pack_select(from_both, by_both, by_one);
    const gw_pack earlier = gw_pack_min(x.time, y.time);
    return gw_pack_select(time > earlier, time, earlier + slowness);
}

/* There are two loops, so that each is short enough for the processor to overlap its iterations. */
static void update(const gw_march_nodes *given, gw_update_batch *batch)
{
    const gw_march_nodes nodes = *given;
    stencil at[GW_BATCH_SIZE / GW_PACK];
    const size_t packs = (batch->count + GW_PACK - 1) / GW_PACK;
    for (size_t k = 0; k < packs; k++)
        at[k] = stencil_at(&nodes, batch->index + k * GW_PACK);
    uint64_t to_queue = 0;
    for (size_t k = 0; k < packs; k++) {
        const gw_pack time = gw_pack_min(solve_stencil(&at[k]), at[k].tentative);
        const gw_pack_mask is_first =
            (time <= gw_pack_min(at[k].x.tentative, at[k].y.tentative)) & (time < INFINITY);
        gw_store(batch->time + k * GW_PACK, time);
        to_queue |= (uint64_t)gw_mask_bits(is_first) << k * GW_PACK;
    }
    batch->to_queue = to_queue & (((uint64_t)1 << batch->count) - 1);
}

static void factor(const gw_march_nodes *given, const uint32_t *index, size_t count)
{
    const gw_march_nodes nodes = *given;
    for (size_t k = 0; k < count; k += GW_PACK) {
        gw_pack along_x;
        gw_pack along_y;
        gw_pack time;
        gw_pack unused;
        offset_from_goal(&nodes, index + k, &along_x, &along_y);
        gw_load_pairs(&nodes.node->time, index + k, &time, &unused);
        double tau[GW_PACK];
        gw_store(tau, time / gw_pack_sqrt(along_x * along_x + along_y * along_y));
        for (size_t lane = 0; lane < GW_PACK; lane++)
            nodes.node[index[k + lane]].tau = tau[lane];
    }
}

const gw_eikonal_kernel GW_KERNEL(gw_eikonal) = {update, factor};
