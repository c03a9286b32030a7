/* Turns the derivatives of a price by its arguments into those by the unknowns, for a pack of
 * times. At each time a plan has nine local unknowns: x and y of four control points, and then the
 * duration T. */
#ifndef GW_GAMES_PEOPLE_CHAIN_RULE_H
#define GW_GAMES_PEOPLE_CHAIN_RULE_H

#include "games/people/expansions.h"
#include "games/people/unknowns.h"

enum { GW_LOCAL_DURATION = 8, GW_LOCAL = 9 };

/* How the two arguments of a price, and a weight, depend on one player's plan. */
typedef struct gw_dependence {
    gw_pack first;             /* of the four control points */
    gw_pack by_point[2][4];    /* [argument][point] */
    gw_pack mixed[2][4];       /* the derivatives of those by T */
    gw_pack by_duration[2][4]; /* [first or second derivative][2 * argument + axis] */
    gw_jet weight;             /* as a function of T */
} gw_dependence;

/* By the local unknowns. Only the lower triangle of the Hessian is kept. */
typedef struct gw_local_derivatives {
    gw_pack gradient[GW_LOCAL];
    gw_pack hessian[GW_LOCAL * (GW_LOCAL + 1) / 2];
} gw_local_derivatives;

GW_INLINE double gw_lane(const gw_pack *pack, int lane)
{
    return ((const double *)pack)[lane];
}

/* A given initial velocity ties control point 1 to the duration; see gw_fix_ends. */
GW_INLINE void gw_tie_to_duration(gw_dependence *on, const gw_person *person, const gw_spline *plan)
{
    if (!person->has_velocity || !gw_any(on->first < 2))
        return;
    const gw_point tie = gw_times(1.0 / (3 * plan->intervals), person->velocity);
    for (int k = 0; k < 2; k++) {
        const gw_pack_mask is_tied = on->first == (double)(1 - k);
        for (int i = 0; i < 4; i++) {
            const gw_pack rate = gw_where(is_tied, GW_PACK_OF(gw_along(tie, i % 2)));
            on->by_duration[0][i] += rate * on->by_point[i / 2][k];
            on->by_duration[1][i] += 2 * rate * on->mixed[i / 2][k];
        }
    }
}

GW_INLINE gw_pack gw_dot4(const gw_pack a[4], const gw_pack b[4])
{
    return (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]);
}

/* The derivative by local unknown i of a function with that gradient by the arguments. */
GW_INLINE gw_pack gw_chain(const gw_dependence *on, const gw_pack gradient[4], int i)
{
    return i == GW_LOCAL_DURATION ? gw_dot4(on->by_duration[0], gradient)
                                  : on->by_point[0][i / 2] * gradient[i % 2] +
                                        on->by_point[1][i / 2] * gradient[2 + i % 2];
}

/* Adds the derivatives of weight * price. */
static inline void gw_add_term(gw_local_derivatives *restrict sum,
                               const gw_expansion *restrict price, const gw_dependence *restrict on)
{
    const gw_jet weight = on->weight;
    const gw_pack *gradient = price->gradient;
    gw_pack *by_duration = sum->hessian + GW_LOCAL_DURATION * GW_LOCAL / 2;
#pragma GCC unroll 9
    for (int i = 0; i < GW_LOCAL; i++) {
        gw_pack row[4];
        for (int k = 0; k < 4; k++)
            row[k] = weight.value * gw_chain(on, price->hessian[k], i);
        for (int j = 0; j <= i; j++)
            sum->hessian[i * (i + 1) / 2 + j] += gw_chain(on, row, j);
        const gw_pack slope = gw_chain(on, gradient, i);
        sum->gradient[i] += weight.value * slope;
        /* The arguments and the weight are not linear in the duration. */
        if (i < GW_LOCAL_DURATION)
            by_duration[i] +=
                weight.slope * slope + weight.value * (on->mixed[0][i / 2] * gradient[i % 2] +
                                                       on->mixed[1][i / 2] * gradient[2 + i % 2]);
        else
            by_duration[i] += 2 * weight.slope * slope + weight.curvature * price->value +
                              weight.value * gw_dot4(on->by_duration[1], gradient);
    }
    sum->gradient[GW_LOCAL_DURATION] += weight.slope * price->value;
}

/* Where a player's local unknowns stand among all. They are in rising order, or GW_FIXED. */
GW_INLINE void gw_local_indices(const gw_unknowns *unknowns, size_t p, double first,
                                size_t index[GW_LOCAL])
{
    for (size_t k = 0; k < 4; k++) {
        const size_t x = unknowns->of_point[p][(size_t)(int)first + k];
        index[2 * k] = x;
        index[2 * k + 1] = x == GW_FIXED ? GW_FIXED : x + 1;
    }
    index[GW_LOCAL_DURATION] = unknowns->of_duration[p];
}

/* Adds the lanes whose bits are set to the gradient and the Hessian of all unknowns. */
static inline void gw_assemble(const gw_unknowns *unknowns, size_t p, const gw_pack *first,
                               const gw_local_derivatives *local, unsigned lanes)
{
    for (; lanes != 0; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        size_t index[GW_LOCAL];
        gw_local_indices(unknowns, p, gw_lane(first, lane), index);
#pragma GCC unroll 9
        for (int i = 0; i < GW_LOCAL; i++) {
            if (index[i] == GW_FIXED)
                continue;
            unknowns->gradient[index[i]] += gw_lane(&local->gradient[i], lane);
            double *row = unknowns->hessian + (unknowns->shape.diagonal[index[i]] - index[i]);
            for (int j = 0; j <= i; j++)
                if (index[j] != GW_FIXED)
                    row[index[j]] += gw_lane(&local->hessian[i * (i + 1) / 2 + j], lane);
        }
    }
}

#endif
