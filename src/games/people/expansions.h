/* The prices per second of effort, of walls and of other people, with their gradients and Hessians.
 * docs/people.md has the formulas together. They work on packs, and are inline, so that a caller
 * that reads only the value pays for no more. */
#ifndef GW_GAMES_PEOPLE_EXPANSIONS_H
#define GW_GAMES_PEOPLE_EXPANSIONS_H

#include "games/people/basis.h"
#include "games/people/game.h"

/* m/s. Below this speed a walker has no heading, and any acceleration counts as along the way. */
static const double heading_speed = 0.3;

/* Bodies and the top speed are kept by cubic penalties, which have a continuous Hessian. That for
 * contact has this price per second, times nu, at the end of its margin. The one for the speed is
 * in units of nu speed^2. They were chosen by trial: stiffer ones take more Newton steps, and
 * softer ones let bodies overlap. */
static const double contact_price = 10;
static const double top_speed_price = 2000;

/* A body that overlaps a wall at either end must keep away from it by this slope. It is gentle, and
 * chosen by trial. */
static const double parting_slope = 0.25;

/* An exponential ends after so many ranges, where it has fallen as far as a Gaussian at its reach.
 */
static const double exponential_reach = 18;

/* These are added in quadrature to a distance, in m, and to a speed, in m/s, so that each is smooth
 * at 0. */
static const double smoothing_distance = 0.01;
static const double smoothing_speed = 0.1;

/* The walls near a place, as indices of the game's edges. */
typedef struct gw_near_walls {
    const uint32_t *edge;
    size_t count;
} gw_near_walls;

/* A function of (first.x, first.y, second.x, second.y) near some point. */
typedef struct gw_expansion {
    gw_pack value;
    gw_pack gradient[4];
    gw_pack hessian[4][4];
} gw_expansion;

/* A function of one number, with its first two derivatives. */
typedef struct gw_jet {
    gw_pack value, slope, curvature;
} gw_jet;

GW_INLINE gw_pack gw_square(const gw_pack vector[2])
{
    return vector[0] * vector[0] + vector[1] * vector[1];
}

/* price * max(x, 0)^3, where x changes at that rate. */
GW_INLINE gw_jet gw_cubic_penalty(double price, gw_pack x, gw_pack rate)
{
    x = gw_pack_max(GW_PACK_OF(0), x);
    return (gw_jet){price * x * x * x, 3 * price * x * x * rate, 6 * price * x * rate * rate};
}

/* Adds f(length), where length^2 = |vector|^2 + a constant. The vector is the first or the second
 * argument, for `offset` 0 or 2. With e = vector / length, the Hessian is
 * f'' e e' + f' (I - e e') / length. */
GW_INLINE void gw_add_radial(gw_expansion *sum, int offset, const gw_pack vector[2], gw_pack length,
                             gw_jet f)
{
    const gw_pack inverse = 1 / length;
    const gw_pack e[2] = {vector[0] * inverse, vector[1] * inverse};
    const gw_pack across = f.slope * inverse;
    sum->value += f.value;
    for (int i = 0; i < 2; i++) {
        sum->gradient[offset + i] += f.slope * e[i];
        sum->hessian[offset + i][offset + i] += across;
        for (int j = 0; j < 2; j++)
            sum->hessian[offset + i][offset + j] += (f.curvature - across) * e[i] * e[j];
    }
}

/* Multiplies a price of the position alone by sqrt(c^2 + |velocity|^2) - offset, a smooth speed, so
 * that it becomes a price per metre. For a pair the offset is c, so that keeping one's distance is
 * free. For a wall it is 0, or else a slow walker would gain by creeping along it. */
GW_INLINE void gw_make_per_metre(gw_expansion *price, const gw_pack velocity[2], double offset)
{
    const gw_pack length = gw_pack_sqrt(smoothing_speed * smoothing_speed + gw_square(velocity));
    const gw_pack speed = length - offset;
    const gw_pack value = price->value;
    for (int i = 0; i < 2; i++) {
        for (int j = 0; j < 2; j++) {
            price->hessian[i][j] *= speed;
            price->hessian[i][2 + j] = price->hessian[2 + j][i] =
                price->gradient[i] * velocity[j] * (1 / length);
        }
        price->gradient[i] *= speed;
    }
    price->value = GW_PACK_OF(0);
    gw_add_radial(price, 2, velocity, length, (gw_jet){value * speed, value, GW_PACK_OF(0)});
}

/* The deviation Y from the plan obeys dY = -k Y dt + sigma dW, so its variance V obeys
 * V' = sigma^2 - 2 k V. This gives V and V'. */
GW_INLINE gw_jet gw_variance_at(const gw_person *person, gw_pack time)
{
    const double steady_below = -37;  /* e^x is then lost in rounding */
    const double series_below = 1e-3; /* (e^x - 1) / x is then good to 1e-13 either way */
    const gw_people_params *params = person->params;
    const double initial = params->spread * params->spread;
    const double initial_rate = params->sigma * params->sigma - 2 * params->correction * initial;
    if (initial_rate == 0)
        return (gw_jet){.value = GW_PACK_OF(initial)};
    const gw_pack x = gw_pack_min(-2 * params->correction * time, GW_PACK_OF(0));
    if (!gw_any(x > steady_below))
        return (gw_jet){.value = GW_PACK_OF(initial + initial_rate / (2 * params->correction))};
    const gw_pack decay = gw_pack_exp(x);
    const gw_pack mean_decay =
        gw_pack_select(x > -series_below, 1 + x * (1.0 / 2 + x * (1.0 / 6 + 1.0 / 24 * x)),
                       (decay - 1) / gw_pack_min(x, GW_PACK_OF(-series_below)));
    return (gw_jet){.value = initial + initial_rate * time * mean_decay,
                    .slope = initial_rate * decay};
}

/* The weight of a player in the pairs' prices, as a function of its duration. After it leaves, that
 * falls as 1 - 10 u^3 + 15 u^4 - 6 u^5, which is flat to second order at both ends. */
GW_INLINE gw_jet gw_presence_at(const gw_person *person, const gw_spline *plan, gw_pack time)
{
    const double rate = 1 / GW_FADING_TIME;
    const gw_pack late = gw_pack_max(time - gw_departure_time(person, plan), GW_PACK_OF(0));
    const gw_pack u = gw_pack_select(time < person->appears, GW_PACK_OF(1),
                                     gw_pack_min(rate * late, GW_PACK_OF(1)));
    return (gw_jet){1 - u * u * u * (10 - u * (15 - 6 * u)), 30 * rate * u * u * (1 - u) * (1 - u),
                    -60 * rate * rate * u * (1 - u) * (1 - 2 * u)};
}

/* weight * c^2 / D, with c = v x a and D = heading_speed^2 + |v|^2: the square of the acceleration
 * across the way. With q = c / D, its Hessian is weight times
 * 2 / D (c' - q D')(c' - q D')^T + 2 q c'' - q^2 D''. */
GW_INLINE void gw_expand_turning(double weight, const gw_pack v[2], const gw_pack a[2],
                                 gw_expansion *price)
{
    const gw_pack zero = GW_PACK_OF(0);
    const gw_pack inverse = 1 / (heading_speed * heading_speed + gw_square(v));
    const gw_pack cross = v[0] * a[1] - v[1] * a[0];
    const gw_pack q = cross * inverse;
    const gw_pack by_cross[4] = {a[1], -a[0], -v[1], v[0]};
    const gw_pack by_denominator[4] = {2 * v[0], 2 * v[1], zero, zero};
    const gw_pack turn = 2 * weight * q;
    const gw_pack shrink = -turn * q;
    const gw_pack rest[4][4] = {{shrink, zero, zero, turn},
                                {zero, shrink, -turn, zero},
                                {zero, -turn, zero, zero},
                                {turn, zero, zero, zero}};
    price->value = weight * q * cross;
    gw_pack u[4];
    for (int i = 0; i < 4; i++) {
        price->gradient[i] = turn * by_cross[i] + 0.5 * shrink * by_denominator[i];
        u[i] = by_cross[i] - q * by_denominator[i];
    }
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            price->hessian[i][j] = rest[i][j] + 2 * weight * inverse * u[i] * u[j];
}

/* nu / 2 (s^2 + |v|^2 + tau_along^2 a_along^2 + tau_across^2 a_across^2), and the price of hurry,
 * as a function of v and a. The first two terms are |v - w|^2 for the velocity w of the shortest
 * way at the speed s, but for a term that integrates to a constant. */
GW_INLINE void gw_expand_effort(const gw_person *person, gw_pack fraction, const gw_pack v[2],
                                const gw_pack a[2], gw_expansion *price)
{
    const gw_people_params *params = person->params;
    const double nu = params->nu;
    const double along = nu * params->tau_along * params->tau_along;
    const double across = nu * params->tau_across * params->tau_across;
    const double s = person->speed;
    gw_expand_turning((across - along) / 2, v, a, price);
    price->value += nu / 2 * (s * s + gw_square(v)) + along / 2 * gw_square(a);
    for (int axis = 0; axis < 2; axis++) {
        price->gradient[axis] += nu * v[axis];
        price->gradient[2 + axis] += along * a[axis];
        price->hessian[axis][axis] += nu;
        price->hessian[2 + axis][2 + axis] += along;
    }
    if (!gw_any(gw_square(v) > s * s))
        return;
    /* Someone who starts faster than its speed may slow down at its own rate. The limits fall at
     * half that rate, since `time` is only a guess. */
    gw_pack excess = GW_PACK_OF(0);
    if (gw_length(person->velocity) > s) {
        const gw_pack time = fraction * (gw_distance(person->start, person->goal) / s);
        excess = (gw_length(person->velocity) - s) * gw_pack_exp(-0.5 / params->tau_along * time);
    }
    const gw_pack speed = gw_pack_max(GW_PACK_OF(s), gw_pack_sqrt(gw_square(v)));
    const gw_pack top = person->top_speed + excess;
    const gw_jet hurry = gw_cubic_penalty(nu * s * s * params->hurry,
                                          (speed - excess - s) * (1 / s), GW_PACK_OF(1 / s));
    const gw_jet limit =
        gw_cubic_penalty(nu * s * s * top_speed_price, (speed - top) * (1 / top), 1 / top);
    gw_add_radial(price, 0, v, speed,
                  (gw_jet){hurry.value + limit.value, hurry.slope + limit.slope,
                           hurry.curvature + limit.curvature});
}

/* As a function of the distance. */
GW_INLINE gw_jet gw_contact_penalty(double stiffness, gw_pack distance, gw_pack onset,
                                    double radius)
{
    const double rate = 1 / (GW_CONTACT_MARGIN * radius);
    return gw_cubic_penalty(stiffness * contact_price, rate * (onset - distance),
                            GW_PACK_OF(-rate));
}

/* Phi(z) - 1/2 for the normal distribution, with two derivatives. It is flat beyond the reach. */
GW_INLINE gw_jet gw_normal_integral(gw_pack z)
{
    const gw_pack size = gw_pack_abs(z);
    const gw_pack sign = gw_pack_select(z < 0, GW_PACK_OF(-1), GW_PACK_OF(1));
    if (!gw_any(size <= GW_GAUSSIAN_REACH))
        return (gw_jet){.value = 0.5 * sign};
    const gw_pack gaussian = gw_where(size <= GW_GAUSSIAN_REACH, gw_pack_exp(-0.5 * z * z));
#if defined GW_BUILDING_AVX512 || defined GW_BUILDING_AVX2
    /* The Chebyshev interpolant of (1 - Phi(z)) exp(z^2 / 2) in t = 4 / (4 + z), for z from 0 to 6,
     * by rising powers of t. Its error is 4e-14. */
    static const double c[] = {1.357979635235873e-05, 0.09945085864345092,  0.10244620674222439,
                               0.07805060971693956,   0.1394697133172378,   -0.08948900720271426,
                               0.32215996852944295,   -0.3174697075654064,  0.24685076683398557,
                               -0.02248115634759549,  -0.14238952001972022, 0.11838334507706921,
                               -0.04031456945778475,  0.005318911936554585};
    const gw_pack t = 4 / (4 + size);
    gw_pack ratio = GW_PACK_OF(0);
    for (size_t k = GW_COUNT(c); k > 0; k -= 2)
        ratio = ratio * (t * t) + (c[k - 2] + c[k - 1] * t);
    const gw_pack value = sign * (0.5 - gaussian * ratio);
#else
    const gw_pack value = erf(M_SQRT1_2 * z) / 2;
#endif
    const gw_pack density = 1 / sqrt(2 * M_PI) * gaussian;
    return (gw_jet){value, density, -z * density};
}

/* Sets the vector from the nearest point of an edge, and returns how far along it that is. */
GW_INLINE gw_pack gw_away_from_edge(gw_segment edge, const gw_pack at[2], gw_pack away[2])
{
    const gw_point span = gw_sub(edge.to, edge.from);
    const gw_pack x = at[0] - edge.from.x;
    const gw_pack y = at[1] - edge.from.y;
    const gw_pack along = (x * span.x + y * span.y) * (1 / gw_dot(span, span));
    const gw_pack fraction = gw_pack_min(gw_pack_max(along, GW_PACK_OF(0)), GW_PACK_OF(1));
    away[0] = x - fraction * span.x;
    away[1] = y - fraction * span.y;
    return fraction;
}

/* The price of a wall is the integral along it of a Gaussian of some width l. Its expected value
 * under a Gaussian density is the same with S^2 = l^2 + variance:
 *
 *     kappa l / S exp(-n^2 / 2 S^2) (Phi(t / S) - Phi((t - length) / S)),
 *
 * where t and n are the coordinates along the wall and across it. `rate` is 1 / S. */
GW_INLINE void gw_add_edge(gw_expansion *sum, gw_segment edge, const gw_pack at[2], gw_pack peak,
                           gw_pack rate)
{
    const double length = gw_distance(edge.from, edge.to);
    const gw_point tangent = gw_times(1 / length, gw_sub(edge.to, edge.from));
    const double t[2] = {tangent.x, tangent.y};
    const double normal[2] = {-tangent.y, tangent.x};
    const gw_pack x = at[0] - edge.from.x;
    const gw_pack y = at[1] - edge.from.y;
    const gw_pack n = (x * normal[0] + y * normal[1]) * rate;
    const gw_pack height = peak * gw_pack_exp(-0.5 * n * n);
    const gw_jet across = {height, -height * n * rate, height * (n * n - 1) * rate * rate};
    const gw_jet from = gw_normal_integral((x * t[0] + y * t[1]) * rate);
    const gw_jet to = gw_normal_integral((x * t[0] + y * t[1] - length) * rate);
    const gw_jet along = {from.value - to.value, (from.slope - to.slope) * rate,
                          (from.curvature - to.curvature) * rate * rate};
    sum->value += across.value * along.value;
    for (int i = 0; i < 2; i++) {
        sum->gradient[i] +=
            across.slope * along.value * normal[i] + across.value * along.slope * t[i];
        for (int j = 0; j < 2; j++)
            sum->hessian[i][j] +=
                across.curvature * along.value * (normal[i] * normal[j]) +
                across.value * along.curvature * (t[i] * t[j]) +
                across.slope * along.slope * (normal[i] * t[j] + t[i] * normal[j]);
    }
}

/* For the walls, without contacts, as a function of the position and the velocity. It returns the
 * square of the distance to the nearest, or of their reach if that is less. */
GW_INLINE gw_pack gw_expand_walls(const gw_people_game *game, const gw_person *person,
                                  gw_near_walls walls, const gw_pack motion[4], gw_pack variance,
                                  gw_expansion *price)
{
    const double width = gw_wall_width(person);
    const gw_pack reach = GW_GAUSSIAN_REACH * GW_GAUSSIAN_REACH * (width * width + variance);
    const gw_pack rate = 1 / gw_pack_sqrt(width * width + variance);
    const gw_pack peak = person->params->wall_price * width * rate;
    gw_pack nearest = reach;
    *price = (gw_expansion){0};
    for (size_t k = 0; k < walls.count; k++) {
        const gw_segment edge = game->walls->edge[walls.edge[k]];
        gw_pack away[2];
        (void)gw_away_from_edge(edge, motion, away);
        const gw_pack square = gw_square(away);
        nearest = gw_pack_min(nearest, square);
        if (gw_any(square < reach))
            gw_add_edge(price, edge, motion, gw_where(square < reach, peak), rate);
    }
    gw_make_per_metre(price, motion + 2, 0);
    return nearest;
}

/* See gw_wall_allowance. */
typedef struct gw_allowance {
    gw_pack distance; /* m */
    gw_pack away[2];  /* from the end that sets it */
    gw_pack length;   /* of `away`, made smooth at 0 */
} gw_allowance;

GW_INLINE gw_allowance gw_allowance_at(const gw_person *person, const gw_pack at[2])
{
    const double rounding = person->walker->radius;
    gw_allowance least = {.distance = GW_PACK_OF(INFINITY), .length = GW_PACK_OF(1)};
    for (int end = 0; end < 2; end++) {
        const gw_point from = end == 0 ? person->start : person->goal;
        const gw_pack away[2] = {at[0] - from.x, at[1] - from.y};
        const gw_pack length = gw_pack_sqrt(gw_square(away) + rounding * rounding);
        const gw_pack distance = person->end_clearances[end] + parting_slope * (length - rounding);
        const gw_pack_mask is_less = distance < least.distance;
        least = (gw_allowance){gw_pack_select(is_less, distance, least.distance),
                               {gw_pack_select(is_less, away[0], least.away[0]),
                                gw_pack_select(is_less, away[1], least.away[1])},
                               gw_pack_select(is_less, length, least.length)};
    }
    return least;
}

/* The penalty is a function of the gap: the distance from the edge, less that at which the penalty
 * begins. Beside an edge the distance has no curvature, and beyond its ends it has that of a
 * circle. */
GW_INLINE void gw_add_edge_contact(gw_expansion *sum, const gw_person *person, gw_segment edge,
                                   const gw_pack at[2], const gw_allowance *allowed)
{
    const double radius = person->walker->radius;
    const gw_pack onset =
        gw_pack_min(GW_PACK_OF((1 + GW_CONTACT_MARGIN) * radius), allowed->distance);
    gw_pack away[2];
    const gw_pack fraction = gw_away_from_edge(edge, at, away);
    if (!gw_any(gw_square(away) < onset * onset))
        return;
    const gw_pack length = gw_pack_sqrt(gw_square(away));
    const gw_pack distance = gw_pack_select(length > 0, length, onset); /* no price on the edge */
    const gw_pack at_corner = gw_where(fraction * (1 - fraction) == 0, GW_PACK_OF(1));
    gw_expansion gap = {0};
    gw_add_radial(&gap, 0, away, distance, (gw_jet){.slope = at_corner});
    gw_add_radial(
        &gap, 0, allowed->away, allowed->length,
        (gw_jet){.slope = gw_where(onset == allowed->distance, GW_PACK_OF(-parting_slope))});
    for (int i = 0; i < 2; i++)
        gap.gradient[i] += (1 - at_corner) * away[i] * (1 / distance);
    const gw_jet penalty = gw_contact_penalty(person->params->nu, distance, onset, radius);
    sum->value += penalty.value;
    for (int i = 0; i < 2; i++) {
        sum->gradient[i] += penalty.slope * gap.gradient[i];
        for (int j = 0; j < 2; j++)
            sum->hessian[i][j] += penalty.curvature * gap.gradient[i] * gap.gradient[j] +
                                  penalty.slope * gap.hessian[i][j];
    }
}

GW_INLINE gw_pack gw_kernel_variance(const gw_people_game *game, double radii, gw_pack variance)
{
    const double width = game->params->comfort * radii;
    return width * width + variance;
}

/* The square of gw_pair_reach. */
GW_INLINE gw_pack gw_pair_reach_squared(const gw_people_game *game, double radii, gw_pack variance)
{
    const double contact = (1 + GW_CONTACT_MARGIN) * radii;
    const double of_points = radii + exponential_reach * game->params->range;
    return gw_pack_max(game->has_densities ? GW_GAUSSIAN_REACH * GW_GAUSSIAN_REACH *
                                                 gw_kernel_variance(game, radii, variance)
                                           : GW_PACK_OF(of_points * of_points),
                       GW_PACK_OF(contact * contact));
}

/* For another player, without the contact, as a function of the relative position and velocity. It
 * returns their smooth distance. Two densities overlap through a Gaussian kernel, which gives
 * rho N(r; S^2) with S^2 the sum of the three variances. Two points repel by
 * strength * exp((radii - r) / range). */
GW_INLINE gw_pack gw_expand_pair(const gw_people_game *game, double radii, gw_pack variance,
                                 const gw_pack relative[4], gw_expansion *price)
{
    const gw_people_params *params = game->params;
    const gw_pack square = gw_square(relative);
    const gw_pack distance = gw_pack_sqrt(square + smoothing_distance * smoothing_distance);
    gw_jet f;
    if (game->has_densities) {
        const gw_pack rate = 1 / gw_kernel_variance(game, radii, variance);
        const gw_pack value = params->rho / (2 * M_PI) * rate * gw_pack_exp(-0.5 * square * rate);
        f = (gw_jet){value, -value * distance * rate,
                     value * (distance * distance * rate - 1) * rate};
    } else {
        const double rate = 1 / params->range;
        const gw_pack value = params->strength * gw_pack_exp((radii - distance) * rate);
        f = (gw_jet){value, -rate * value, rate * rate * value};
    }
    *price = (gw_expansion){0};
    gw_add_radial(price, 0, relative, distance, f);
    gw_make_per_metre(price, relative + 2, smoothing_speed);
    return distance;
}

#endif
