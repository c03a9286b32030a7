#include "agents/anda/decision.h"

static const double effort = 0.6; /* the cost of speed is this times its square */

enum { MOST_ITERATIONS = 200 };

/* The left must be this much cheaper than the right to be taken. */
static const double right_of_way = 0.001;

double gw_anda_cost(const gw_prospect *own, gw_point u, double enough)
{
    const gw_anda_params *params = own->sight->params;
    const gw_point change = gw_sub(u, own->velocity);
    const gw_point stride = gw_times(params->look_ahead, u);
    const gw_point ahead = gw_add(own->position, stride);
    if (gw_dot(u, u) > own->max_speed * own->max_speed * (1 + 1e-12))
        return INFINITY;
    const double progress = own->field ? (own->length - gw_floor_length(own->field, ahead)) /
                                             (own->slope * params->look_ahead)
                                       : gw_dot(own->heading, u);
    const double alone = effort * (gw_dot(u, u) - 2 * own->speed * progress) +
                         params->inertia * gw_dot(change, change);
    if (!(alone <= enough))
        return isnan(alone) ? INFINITY : alone;
    if (own->walls && gw_dot(stride, stride) > own->wall_room * own->wall_room &&
        !gw_edges_in_sight(own->walls, own->position, ahead))
        return INFINITY;
    return alone + own->kernel->cost(own->sight, u, enough - alone);
}

typedef struct trial {
    gw_point u;
    double cost;
} trial;

static trial tried(const gw_prospect *own, gw_point u, double enough)
{
    return (trial){u, gw_anda_cost(own, u, enough)};
}

static void order(trial *a, trial *b)
{
    const trial first = *a;
    if (b->cost < a->cost) {
        *a = *b;
        *b = first;
    }
}

/* Nelder and Mead's method. Unlike GSL's, it can tell the cost when a trial has already lost. */
static trial descend(const gw_prospect *own, trial best, gw_point forward, gw_point aside)
{
    const double precision = own->sight->params->precision;
    trial middle = tried(own, gw_add(best.u, forward), INFINITY);
    trial worst = tried(own, gw_add(best.u, aside), INFINITY);
    for (int k = 0;; k++) {
        order(&middle, &worst);
        order(&best, &middle);
        order(&middle, &worst);
        const gw_point spread[] = {gw_sub(middle.u, best.u), gw_sub(worst.u, best.u)};
        if (k == MOST_ITERATIONS || gw_most(gw_dot(spread[0], spread[0]),
                                            gw_dot(spread[1], spread[1])) <= precision * precision)
            return best;
        const gw_point centre = gw_between(best.u, middle.u, 0.5);
        const trial mirrored = tried(own, gw_between(worst.u, centre, 2), worst.cost);
        if (mirrored.cost < middle.cost) {
            const trial further = mirrored.cost < best.cost
                                      ? tried(own, gw_between(worst.u, centre, 3), mirrored.cost)
                                      : mirrored;
            worst = further.cost < mirrored.cost ? further : mirrored;
            continue;
        }
        const trial outer = mirrored.cost < worst.cost ? mirrored : worst;
        const trial inner = tried(own, gw_between(centre, outer.u, 0.5), outer.cost);
        if (inner.cost < outer.cost) {
            worst = inner;
        } else {
            middle = tried(own, gw_between(best.u, middle.u, 0.5), INFINITY);
            worst = tried(own, gw_between(best.u, worst.u, 0.5), INFINITY);
        }
    }
}

/* The cost is nearly flat across a collision cone, so a local search alone would react late. The
 * fan ends where the walk alone costs more than the best so far. */
static trial best_of_fan(const gw_prospect *own, gw_point aside, trial best)
{
    /* The cosines and sines of 1, 3, 6, 10, 15, 22, 30, 45, 60, 90, 135 and 180 degrees. */
    static const gw_point turn[] = {{0.9998477, 0.0174524},  {0.9986295, 0.0523360},
                                    {0.9945219, 0.1045285},  {0.9848078, 0.1736482},
                                    {0.9659258, 0.2588190},  {0.9271839, 0.3746066},
                                    {0.8660254, 0.5},        {0.7071068, 0.7071068},
                                    {0.5, 0.8660254},        {0, 1},
                                    {-0.7071068, 0.7071068}, {-1, 0}};
    static const double share[] = {1, 0.75, 0.5, 0.25, 1.25};
    const double scale = own->speed > 0 ? gw_least(own->speed, own->max_speed) : own->max_speed / 2;
    const gw_point forward = own->speed > 0 ? own->heading : (gw_point){1, 0};
    for (size_t s = 0; s < GW_COUNT(share); s++) {
        const double speed = share[s] * scale;
        for (size_t k = 0; k < GW_COUNT(turn) &&
                           effort * speed * (speed - 2 * own->speed * turn[k].x) < best.cost;
             k++) {
            const trial next = tried(
                own,
                gw_add(gw_times(speed * turn[k].x, forward), gw_times(speed * turn[k].y, aside)),
                best.cost);
            best = next.cost < best.cost ? next : best;
        }
    }
    return best;
}

gw_point gw_anda_decide(const gw_prospect *own)
{
    const gw_anda_params *params = own->sight->params;
    const double weight = effort + params->inertia;
    const gw_point free = gw_capped(gw_add(gw_times(effort * own->speed / weight, own->heading),
                                           gw_times(params->inertia / weight, own->velocity)),
                                    own->max_speed);
    const trial usual = tried(own, free, INFINITY);
    /* On a plane field, the best velocity lies within sqrt(trouble / weight) of the free one. */
    if (!own->field && isfinite(usual.cost) &&
        own->kernel->cost(own->sight, free, INFINITY) <=
            weight * params->precision * params->precision)
        return free;
    const gw_point forward = own->speed > 0 ? own->heading : (gw_point){1, 0};
    trial best = tried(own, (gw_point){0, 0}, INFINITY);
    trial rival = usual;
    for (int left = 0; left < 2; left++) {
        const gw_point aside = gw_times(left ? 1 : -1, gw_left_of(forward));
        const trial start = best_of_fan(own, aside, rival);
        const bool found = !left || start.cost < rival.cost;
        const trial end = found && isfinite(start.cost)
                              ? descend(own, start, gw_times(0.05, forward), gw_times(0.05, aside))
                              : rival;
        if (found && end.cost < best.cost - left * right_of_way)
            best = end;
        /* The left is refined only if its fan comes near to what the right's did. */
        rival.cost = start.cost + 0.02;
    }
    return best.u;
}
