/* The basis functions of a plan's spline, for a pack of times. */
#ifndef GW_GAMES_PEOPLE_BASIS_H
#define GW_GAMES_PEOPLE_BASIS_H

#include "core/pack.h"
#include "core/point.h"

/* As gw_basis, with a time in each lane. */
typedef struct gw_bases {
    gw_pack first;
    gw_pack weight[4][4];
} gw_bases;

GW_INLINE gw_pack gw_where(gw_pack_mask holds, gw_pack value)
{
    return gw_pack_select(holds, value, GW_PACK_OF(0));
}

/* A clamped spline with the control points c is the uniform one with d0 = 6 c0 - 6 c1 + c2,
 * d1 = (3 c1 - c2) / 2, and d = c further on. This turns the weights of d into those of c. The
 * interval and the functions are counted from the end that `is_last` names. */
GW_INLINE void gw_clamp_end(gw_bases *basis, gw_pack interval, bool is_last)
{
    if (!gw_any(interval < 2))
        return;
    const gw_pack outer = gw_where(interval == 0, GW_PACK_OF(1));
    const gw_pack inner = gw_where(interval == 1, GW_PACK_OF(0.5));
    for (int n = 0; n < 4; n++) {
        gw_pack *w = basis->weight[n];
        const gw_pack w0 = w[is_last ? 3 : 0];
        const gw_pack w1 = w[is_last ? 2 : 1];
        w[is_last ? 3 : 0] += (5 * outer + inner) * w0;
        w[is_last ? 2 : 1] += outer * (0.5 * w1 - 6 * w0) - inner * w0;
        w[is_last ? 1 : 2] += outer * (w0 - 0.5 * w1);
    }
}

/* At the fraction u of each lane's interval. */
GW_INLINE void gw_bases_in(int intervals, double duration, gw_pack interval, gw_pack u,
                           gw_bases *basis)
{
    const double rate = intervals / duration;
    basis->first = interval;
    /* The last two uniform functions mirror the first two. */
    for (int side = 0; side < 2; side++) {
        const gw_pack s = side == 0 ? 1 - u : u;
        const double slope = side == 0 ? -rate : rate;
        const int outer = 3 * side;
        const int inner = 1 + side;
        basis->weight[0][outer] = 1.0 / 6 * s * s * s;
        basis->weight[1][outer] = slope / 2 * s * s;
        basis->weight[2][outer] = slope * slope * s;
        basis->weight[3][outer] = GW_PACK_OF(slope * slope * slope);
        basis->weight[0][inner] = 1.0 / 6 + 0.5 * s * (1 + s * (1 - s));
        basis->weight[1][inner] = slope * (0.5 + s * (1 - 1.5 * s));
        basis->weight[2][inner] = slope * slope * (1 - 3 * s);
        basis->weight[3][inner] = GW_PACK_OF(-3 * slope * slope * slope);
    }
    gw_clamp_end(basis, interval, false);
    gw_clamp_end(basis, (double)(intervals - 1) - interval, true);
}

/* See gw_basis_at. No time may be negative. */
GW_INLINE void gw_bases_at(int intervals, double duration, gw_pack time, gw_bases *basis)
{
    const gw_pack position = gw_pack_min(time * (intervals / duration), GW_PACK_OF(intervals));
    double whole[GW_PACK];
    gw_store(whole, gw_pack_min(position, GW_PACK_OF(intervals - 1)));
    for (int lane = 0; lane < GW_PACK; lane++)
        whole[lane] = (int)whole[lane];
    gw_bases_in(intervals, duration, gw_load(whole), position - gw_load(whole), basis);
    const gw_pack beyond = time - duration;
    if (!gw_any(beyond > 0))
        return;
    for (int k = 0; k < 4; k++) {
        basis->weight[0][k] += gw_where(beyond > 0, beyond) * basis->weight[1][k];
        basis->weight[2][k] = gw_where(beyond <= 0, basis->weight[2][k]);
        basis->weight[3][k] = gw_where(beyond <= 0, basis->weight[3][k]);
    }
}

/* The four control points of each lane's interval: the first, and the others less the first. The
 * differences keep the digits in a scene that is far from the origin. */
typedef struct gw_control_points {
    gw_pack point[4][2];
} gw_control_points;

GW_INLINE void gw_load_control_points(const gw_point *points, gw_pack interval,
                                      gw_control_points *control)
{
    double whole[GW_PACK];
    uint32_t index[GW_PACK];
    gw_store(whole, interval);
    for (int lane = 0; lane < GW_PACK; lane++)
        index[lane] = (uint32_t)(int)whole[lane];
    for (int k = 0; k < 4; k++) {
        gw_pack *point = control->point[k];
        gw_load_pairs(&points[k].x, index, &point[0], &point[1]);
        for (int axis = 0; axis < 2 && k > 0; axis++)
            point[axis] -= control->point[0][axis];
    }
}

/* The position and its derivatives up to the third: value[2 * order + axis]. */
GW_INLINE void gw_spline_values(const gw_control_points *control, const gw_bases *basis,
                                gw_pack value[8])
{
    for (int n = 0; n < 4; n++)
        for (int axis = 0; axis < 2; axis++)
            value[2 * n + axis] = basis->weight[n][1] * control->point[1][axis] +
                                  basis->weight[n][2] * control->point[2][axis] +
                                  basis->weight[n][3] * control->point[3][axis];
    value[0] += control->point[0][0];
    value[1] += control->point[0][1];
}

#endif
