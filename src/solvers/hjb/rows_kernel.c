#include "solvers/hjb/rows.h"

#include "core/pack.h"

#define ZERO GW_PACK_OF(0)

/* Differences round a node: to its two neighbours, and the second ones at the five nodes from two
 * below to two above. */
typedef struct differences {
    gw_pack low, high, second[5];
} differences;

GW_INLINE differences differences_at(const double *u, ptrdiff_t pitch, int reach)
{
    gw_pack first[6] = {ZERO};
    for (int k = GW_GHOSTS - reach; k < GW_GHOSTS + reach; k++)
        first[k] = gw_load(u + (k - 2) * pitch) - gw_load(u + (k - 3) * pitch);
    differences d = {.low = first[2], .high = first[3]};
    for (int k = GW_GHOSTS - reach; k < GW_GHOSTS + reach - 1; k++)
        d.second[k] = first[k + 1] - first[k];
    return d;
}

GW_INLINE gw_pack minmod(gw_pack a, gw_pack b)
{
    return gw_greater(gw_lesser(a, b), gw_lesser(gw_greater(a, b), ZERO));
}

/* Replaces what lies beyond a wall by a limited extrapolation, which is exact for a parabola. */
GW_INLINE void extrapolate(differences *d, gw_bits low, gw_bits high)
{
    gw_pack *s = d->second;
    for (int k = 0; k < 5; k++)
        s[k] = gw_where((low > k) | (high > 4 - k), ZERO, s[k]);
    s[2] = gw_where(low > 2, minmod(s[3], s[4]), gw_where(high > 2, minmod(s[1], s[0]), s[2]));
    s[1] = gw_where(low > 1, minmod(s[2], s[3]), s[1]);
    s[3] = gw_where(high > 1, minmod(s[2], s[1]), s[3]);
    s[0] = gw_where(low > 0, minmod(s[1], s[2]), s[0]);
    s[4] = gw_where(high > 0, minmod(s[3], s[2]), s[4]);
    const differences open = *d;
    d->low = gw_where(low > 2, open.high - s[2], open.low);
    d->high = gw_where(high > 2, open.low + s[2], open.high);
}

/* What WENO adds to the central slope (Jiang and Peng, 2000), from the second differences in
 * upwind order. The weights 1 / roughness^2 are brought over one denominator. */
GW_INLINE gw_pack weno_correction(gw_pack a, gw_pack b, gw_pack c, gw_pack d, gw_pack least)
{
    const gw_pack far = least + 13.0 / 3 * (a - b) * (a - b) + (a - 3 * b) * (a - 3 * b);
    const gw_pack mid = least + 13.0 / 3 * (b - c) * (b - c) + (b + c) * (b + c);
    const gw_pack near = least + 13.0 / 3 * (c - d) * (c - d) + (d - 3 * c) * (d - 3 * c);
    const gw_pack w0 = (mid * near) * (mid * near);
    const gw_pack w1 = (far * near) * (far * near);
    const gw_pack w2 = (far * mid) * (far * mid);
    const gw_pack inner = (b - c) - (c - d);
    return (w0 * ((a - b) - (b - c)) + 1.5 * w2 * inner) / (3 * w0 + 18 * w1 + 9 * w2) -
           1.0 / 12 * inner;
}

GW_INLINE void apply_stencil(differences *d, gw_stencil stencil, double valley)
{
    const gw_pack *s = d->second;
    if (stencil == GW_STENCIL_CENTRAL)
        d->low = d->high = 0.5 * (d->low + d->high);
    if (stencil != GW_STENCIL_WENO5)
        return;
    /* The floor's fourth power must not underflow. */
    const gw_pack least = 2e-6 * (d->low * d->low + d->high * d->high) + 1e-60;
    const gw_pack central = 0.5 * (d->low + d->high) + 1.0 / 12 * (s[1] - s[3]);
    const gw_pack low = central - weno_correction(s[0], s[1], s[2], s[3], least);
    const gw_pack high = central + weno_correction(s[4], s[3], s[2], s[1], least);
    d->low = isinf(valley) ? low : gw_lesser(low, 2 * gw_greater(d->low, ZERO) + valley);
    d->high = isinf(valley) ? high : gw_greater(high, 2 * gw_lesser(d->high, ZERO) - valley);
}

GW_INLINE bool any_hidden(const uint8_t *hidden, int axis)
{
    uint32_t bytes = 0;
    memcpy(&bytes, hidden, GW_PACK);
    return (bytes & 0x0F0F0F0FU << 4 * axis) != 0;
}

GW_INLINE void slopes_by(const gw_row_view view, gw_stencil stencil, gw_slopes out)
{
    const bool wide = stencil == GW_STENCIL_WENO5;
    const double per_h = 1 / view.h;
    const double valley = view.valley_bend * view.h * view.h;
    for (size_t i = 0; i < view.nodes; i = gw_next_pack(i, view.nodes)) {
        differences d = differences_at(view.u + i, view.pitch, wide ? GW_GHOSTS : 1);
        const gw_pack *s = d.second;
        gw_pack bend = wide && out.bend ? s[2] - 1.0 / 12 * (s[1] - 2 * s[2] + s[3]) : s[2];
        if (any_hidden(view.hidden + i, view.axis)) {
            const gw_bits hidden = gw_load_bytes(view.hidden + i) >> 4 * view.axis;
            const gw_bits low = hidden & 3;
            const gw_bits high = hidden >> 2 & 3;
            const gw_pack no_flux =
                gw_where(high > 2, ZERO, d.high) - gw_where(low > 2, ZERO, d.low);
            bend = gw_where((low > 1) | (high > 1), no_flux, bend);
            extrapolate(&d, low, high);
            apply_stencil(&d, stencil, valley);
            d.low = gw_where(low > 2, GW_PACK_OF(-view.barrier), d.low);
            d.high = gw_where(high > 2, GW_PACK_OF(view.barrier), d.high);
        } else {
            apply_stencil(&d, stencil, valley);
        }
        gw_store(out.low + i, per_h * d.low);
        gw_store(out.high + i, per_h * d.high);
        if (out.bend)
            gw_store(out.bend + i, per_h * per_h * bend);
    }
}

static void slopes(const gw_row_view *row, gw_stencil stencil, gw_slopes out)
{
    if (stencil == GW_STENCIL_WENO5)
        slopes_by(*row, GW_STENCIL_WENO5, out);
    else if (stencil == GW_STENCIL_CENTRAL)
        slopes_by(*row, GW_STENCIL_CENTRAL, out);
    else
        slopes_by(*row, GW_STENCIL_UPWIND, out);
}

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

const gw_row_kernels GW_KERNEL(gw_hjb_rows) = {slopes, update, control, move};
