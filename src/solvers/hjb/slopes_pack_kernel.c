/* The slopes of a row of nodes, as each scheme takes them. */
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

typedef struct pair {
    gw_pack low, high;
} pair;

/* WENO's slopes at the two nodes beside a face, each as seen from the other (Jiang and Peng, 2000).
 * They share their three stencils. `across` is the difference over the face, and s has the second
 * differences at the four nodes round it. The weights 1 / roughness^2 stand over one denominator,
 * whose floor must not underflow in its fourth power. */
GW_INLINE pair weno_at_face(gw_pack across, const gw_pack *s)
{
    const gw_pack least = 4e-6 * across * across + 1e-60;
    const gw_pack jump[] = {s[0] - s[1], s[1] - s[2], s[2] - s[3]};
    const gw_pack lean[] = {s[0] - 3 * s[1], s[1] + s[2], s[3] - 3 * s[2]};
    gw_pack rough[3];
    for (int k = 0; k < 3; k++)
        rough[k] = least + lean[k] * lean[k] + 13.0 / 3 * jump[k] * jump[k];
    const gw_pack below = (rough[1] * rough[2]) * (rough[1] * rough[2]);
    const gw_pack middle = 6 * (rough[0] * rough[2]) * (rough[0] * rough[2]);
    const gw_pack above = (rough[0] * rough[1]) * (rough[0] * rough[1]);
    const gw_pack early = jump[0] - jump[1];
    const gw_pack late = jump[1] - jump[2];
    const gw_pack onward = (below * early + 1.5 * above * late) / (below + middle + 3 * above);
    const gw_pack backward = (above * late + 1.5 * below * early) / (above + middle + 3 * below);
    return (pair){.low = across + 1.0 / 3 * (0.5 * s[1] + s[2] - onward),
                  .high = across - 1.0 / 3 * (0.5 * s[2] + s[1] - backward)};
}

/* For the faces beyond `count` nodes: those nodes' high slopes, and the next nodes' low ones. */
static void weno_at_faces(const double *u, ptrdiff_t pitch, size_t count, double per_h,
                          double *high, double *next_low)
{
    for (size_t i = 0; i < count; i = gw_next_pack(i, count)) {
        gw_pack first[5];
        for (int k = 0; k < 5; k++)
            first[k] = gw_load(u + i + (k - 1) * pitch) - gw_load(u + i + (k - 2) * pitch);
        const gw_pack second[] = {first[1] - first[0], first[2] - first[1], first[3] - first[2],
                                  first[4] - first[3]};
        const pair slope = weno_at_face(first[2], second);
        gw_store(high + i, per_h * slope.high);
        gw_store(next_low + i, per_h * slope.low);
    }
}

GW_INLINE pair apply_stencil(const differences *d, gw_stencil stencil)
{
    if (stencil == GW_STENCIL_WENO5)
        return (pair){weno_at_face(d->low, d->second).low,
                      weno_at_face(d->high, d->second + 1).high};
    const gw_pack central = 0.5 * (d->low + d->high);
    return stencil == GW_STENCIL_CENTRAL ? (pair){central, central} : (pair){d->low, d->high};
}

GW_INLINE bool any_hidden(const uint8_t *hidden, int axis)
{
    uint64_t bytes = 0;
    memcpy(&bytes, hidden, GW_PACK);
    return (bytes & 0x0F0F0F0F0F0F0F0FULL << 4 * axis) != 0;
}

/* See gw_row_view. */
GW_INLINE pair within_valley(pair slope, const differences *d, double per_h, double valley)
{
    return (pair){gw_lesser(slope.low, 2 * per_h * gw_greater(d->low, ZERO) + valley),
                  gw_greater(slope.high, 2 * per_h * gw_lesser(d->high, ZERO) - valley)};
}

/* Away from walls, WENO's slopes are in `out` already. */
GW_INLINE void finish_slopes(const gw_row_view view, gw_stencil stencil, gw_slopes out)
{
    const bool wide = stencil == GW_STENCIL_WENO5;
    const bool bounded = wide && isfinite(view.valley_bend);
    const double per_h = 1 / view.h;
    for (size_t i = 0; i < view.nodes; i = gw_next_pack(i, view.nodes)) {
        const bool walled = any_hidden(view.hidden + i, view.axis);
        if (wide && !walled && !bounded && !out.bend)
            continue;
        differences d = differences_at(view.u + i, view.pitch, wide ? GW_GHOSTS : 1);
        const gw_pack *s = d.second;
        gw_pack bend = wide ? s[2] - 1.0 / 12 * (s[1] - 2 * s[2] + s[3]) : s[2];
        const gw_bits hidden = gw_load_bytes(view.hidden + i) >> 4 * view.axis;
        const gw_bits low = hidden & 3;
        const gw_bits high = hidden >> 2 & 3;
        if (walled) {
            bend =
                gw_where((low > 1) | (high > 1),
                         gw_where(high > 2, ZERO, d.high) - gw_where(low > 2, ZERO, d.low), bend);
            extrapolate(&d, low, high);
        }
        pair slope = {gw_load(out.low + i), gw_load(out.high + i)};
        if (walled || !wide) {
            slope = apply_stencil(&d, stencil);
            slope = (pair){per_h * slope.low, per_h * slope.high};
        }
        if (bounded)
            slope = within_valley(slope, &d, per_h, view.valley_bend * view.h);
        gw_store(out.low + i,
                 walled ? gw_where(low > 2, GW_PACK_OF(-view.barrier), slope.low) : slope.low);
        gw_store(out.high + i,
                 walled ? gw_where(high > 2, GW_PACK_OF(view.barrier), slope.high) : slope.high);
        if (out.bend)
            gw_store(out.bend + i, per_h * per_h * bend);
    }
}

void GW_KERNEL(gw_row_slopes)(const gw_row_view *row, gw_stencil stencil, gw_slopes out)
{
    if (stencil == GW_STENCIL_UPWIND) {
        finish_slopes(*row, GW_STENCIL_UPWIND, out);
    } else if (stencil == GW_STENCIL_CENTRAL) {
        finish_slopes(*row, GW_STENCIL_CENTRAL, out);
    } else {
        if (row->axis == 0)
            weno_at_faces(row->u - 1, 1, row->nodes + 1, 1 / row->h, out.high - 1, out.low);
        if (row->axis == 1 && !out.has_low)
            weno_at_faces(row->u - row->pitch, row->pitch, row->nodes, 1 / row->h, out.high,
                          out.low);
        if (row->axis == 1)
            weno_at_faces(row->u, row->pitch, row->nodes, 1 / row->h, out.high, out.next_low);
        if (row->is_walled || out.bend || isfinite(row->valley_bend))
            finish_slopes(*row, GW_STENCIL_WENO5, out);
    }
}
