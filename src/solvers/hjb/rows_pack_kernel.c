/* What a step makes of the slopes: the Hamiltonians, and the semi-Lagrangian move. */
#include "solvers/hjb/rows.h"

#include "core/pack.h"

#define ZERO GW_PACK_OF(0)

typedef struct change {
    gw_pack value, rate;
} change;

/* Godunov's flux. At velocity v the cost is c (v - b)^2 + v p, with the slope p of the side that v
 * leads to; its least is c (b^2 - v^2). */
GW_INLINE change free_control(const gw_row_update *row, size_t i, int dimensions)
{
    change sum = {ZERO, ZERO};
    const double gain = 0.5 / row->control_cost;
    for (int axis = 0; axis < dimensions; axis++) {
        const gw_pack b = gw_load(row->term[GW_HJB_DRIFT + axis] + i);
        const gw_pack down = gain * gw_load(row->slopes[axis].low + i) - b;
        const gw_pack up = b - gain * gw_load(row->slopes[axis].high + i);
        const gw_pack speed = gw_greater(ZERO, gw_greater(down, up));
        sum.value += row->control_cost * (b - speed) * (b + speed) + 0 * down;
        sum.rate += speed * (1 / row->h[axis]);
    }
    return sum;
}

/* The one that gives that least, along an axis. */
GW_INLINE gw_pack best_control(const gw_row_update *row, size_t i, int axis)
{
    const double gain = 0.5 / row->control_cost;
    const gw_pack b = gw_load(row->term[GW_HJB_DRIFT + axis] + i);
    const gw_pack down = gain * gw_load(row->slopes[axis].low + i) - b;
    const gw_pack up = b - gain * gw_load(row->slopes[axis].high + i);
    return gw_where(up > down, gw_greater(up, ZERO), -gw_greater(down, ZERO)) - b;
}

/* That control, cut back to the limit. Without a drift this is Godunov's flux again. */
GW_INLINE change limited_control(const gw_row_update *row, size_t i, int dimensions)
{
    const gw_pack a[2] = {best_control(row, i, 0),
                          dimensions == 2 ? best_control(row, i, 1) : ZERO};
    const gw_pack squares = a[0] * a[0] + a[1] * a[1];
    const gw_pack kept = row->limit / gw_greater(gw_root(squares), GW_PACK_OF(row->limit));
    change sum = {row->control_cost * kept * kept * squares, ZERO};
    for (int axis = 0; axis < dimensions; axis++) {
        const gw_pack v = gw_load(row->term[GW_HJB_DRIFT + axis] + i) + kept * a[axis];
        sum.value += gw_greater(v, ZERO) * gw_load(row->slopes[axis].high + i) +
                     gw_lesser(v, ZERO) * gw_load(row->slopes[axis].low + i);
        sum.rate += gw_greater(v, -v) * (1 / row->h[axis]);
    }
    return sum;
}

static void control(const gw_row_update *row, int axis)
{
    for (size_t i = 0; i < row->nodes; i = gw_next_pack(i, row->nodes))
        gw_store(row->out + i, best_control(row, i, axis));
}

GW_INLINE double update_in(const gw_row_update row, int dimensions)
{
    const bool limited = isfinite(row.limit);
    gw_pack rate = ZERO;
    gw_pack nothing = ZERO; /* turns NaN if a value is not finite */
    for (size_t i = 0; i < row.nodes; i = gw_next_pack(i, row.nodes)) {
        change sum =
            limited ? limited_control(&row, i, dimensions) : free_control(&row, i, dimensions);
        for (int axis = 0; row.viscous && axis < dimensions; axis++) {
            const gw_pack diffusion = gw_load(row.term[GW_HJB_DIFFUSION + axis] + i);
            sum.value += diffusion * gw_load(row.slopes[axis].bend + i);
            sum.rate += diffusion * (2 / (row.h[axis] * row.h[axis]));
        }
        const gw_pack stepped =
            gw_load(row.u + i) + row.dt * (sum.value + gw_load(row.term[GW_HJB_RUNNING] + i));
        const gw_pack out = stepped + row.keep * (gw_load(row.base + i) - stepped);
        gw_store(row.out + i, out);
        rate = gw_greater(rate, sum.rate);
        nothing += 0 * out;
    }
    return gw_greatest(rate + nothing);
}

static double update(const gw_row_update *row)
{
    return row->dimensions == 2 ? update_in(*row, 2) : update_in(*row, 1);
}

/* u is linear between nodes, so each interval's least is in closed form. Beyond a wall that
 * reflects, u is that of the last node. */
static void move(const gw_row_move *row)
{
    const gw_row_view view = row->view;
    const double price = row->control_cost * view.h * view.h / row->dt;
    for (size_t i = 0; i < view.nodes; i = gw_next_pack(i, view.nodes)) {
        const gw_bits hidden = gw_load_bytes(view.hidden + i) >> 4 * view.axis;
        /* Ways are in nodes. */
        const gw_pack carried = gw_load(row->drift + i) * (row->dt / view.h);
        const gw_pack allowed = gw_load(row->limit + i) * (row->dt / view.h);
        gw_pack best = GW_PACK_OF(INFINITY);
        for (int end = 0; end < 2; end++) {
            const ptrdiff_t pitch = end ? view.pitch : -view.pitch;
            const gw_pack free_way = end ? carried : -carried;
            gw_pack near = gw_load(view.u + i);
            for (int k = 0; k < GW_GHOSTS; k++) {
                const gw_bits walled = (hidden >> 2 * end & 3) > GW_GHOSTS - 1 - k;
                const gw_pack far = gw_where(walled, near, gw_load(view.u + i + (k + 1) * pitch));
                const gw_pack least = gw_greater(free_way - allowed, GW_PACK_OF(k));
                const gw_pack most = gw_lesser(
                    free_way + allowed, view.barrier > 0 ? gw_where(walled, ZERO, GW_PACK_OF(k + 1))
                                                         : GW_PACK_OF(k + 1));
                const gw_pack way =
                    gw_lesser(gw_greater(free_way - 0.5 / price * (far - near), least), most);
                const gw_pack cost =
                    near + (way - k) * (far - near) + price * (way - free_way) * (way - free_way);
                best = gw_where(least <= most, gw_lesser(best, cost), best);
                near = far;
            }
        }
        gw_store(row->out + i, best);
    }
}

const gw_row_kernels GW_KERNEL(gw_hjb_rows) = {GW_KERNEL(gw_row_slopes), update, control, move};
