/* Integrates the prices of the pairs on an even grid of times. Each lane has one time. */
#include "games/people/chain_rule.h"
#include "games/people/quadrature.h"

/* Most terms are the far tails of Gaussians. One whose size is below this does not couple its two
 * players in the Hessian, which it would change by less than 1e-5 of the effort's part. */
static const double negligible_term = 1e-7;

/* A player at a pack of times. */
typedef struct sample {
    gw_jet presence;
    gw_pack variance;
    gw_pack value[8];          /* see gw_spline_values */
    gw_pack lever, lever_rate; /* see at_fixed_time */
    gw_bases basis;
    size_t player;
    unsigned walking; /* a bit for each lane */
    unsigned meeting; /* the same, where it walks and is near someone */
    /* These are set if it meets someone. */
    gw_dependence on;
    gw_expansion price; /* of all whom it meets, as a function of its own motion */
} sample;

/* The acceleration of someone who stays jumps to 0 at T, which would give the quadrature a kink
 * whenever T passes one of its times. So its plan is read at the time T - S(T - t), where S is the
 * ramp max(u, 0) with its corner rounded over one step to either side. */
static gw_pack time_on_plan(const gw_person *person, double duration, gw_pack t, double step,
                            sample *at)
{
    const gw_pack u = duration - t;
    at->lever = t;
    at->lever_rate = GW_PACK_OF(0);
    if (person->leaves || !gw_any(u < step))
        return t;
    const gw_pack slope = gw_pack_max(u + step, GW_PACK_OF(0)) * (0.5 / step);
    const gw_pack time = gw_pack_max(duration - step * slope * slope, GW_PACK_OF(0));
    at->lever = gw_pack_select(u < step, time - duration * (1 - slope), t);
    at->lever_rate = gw_where(u < step, gw_where(slope > 0, GW_PACK_OF(duration / (2 * step))));
    return gw_pack_select(u < step, time, t);
}

/* Returns whether the player is there at any of the times. */
static bool take_sample(const gw_person *person, const gw_spline *plan, gw_pack time, double step,
                        sample *at)
{
    if (!gw_any(time >= person->appears) ||
        !gw_any(time < gw_departure_time(person, plan) + GW_FADING_TIME))
        return false;
    at->presence = gw_presence_at(person, plan, time);
    at->variance = gw_variance_at(person, time).value;
    const gw_pack since = time - person->walker->delay;
    at->meeting = 0;
    at->walking = person->walks ? gw_mask_bits(since >= 0) : 0;
    const double standing[4] = {person->start.x, person->start.y, 0, 0};
    if (at->walking == 0) {
        for (int i = 0; i < 4; i++)
            at->value[i] = GW_PACK_OF(standing[i]);
        return true;
    }
    const gw_pack t = gw_pack_max(since, GW_PACK_OF(0));
    gw_bases_at(plan->intervals, plan->duration, time_on_plan(person, plan->duration, t, step, at),
                &at->basis);
    gw_control_points control;
    gw_load_control_points(plan->point, at->basis.first, &control);
    gw_spline_values(&control, &at->basis, at->value);
    for (int i = 0; i < 4; i++)
        at->value[i] = gw_pack_select(since >= 0, at->value[i], GW_PACK_OF(standing[i]));
    return true;
}

/* At a fixed time, the derivative f_n of order n changes with T as
 * d f_n / dT = -(n f_n + t f_(n+1)) / T, and so does each basis function. The lever t is the time
 * on the plan, less T times that time's derivative by T. */
static void at_fixed_time(const gw_person *person, const gw_spline *plan, sample *at)
{
    const gw_pack t = at->lever;
    const double rate = 1 / plan->duration;
    gw_dependence *on = &at->on;
    on->first = at->basis.first;
    on->weight = at->presence;
    gw_pack change[6];
    for (int n = 0; n < 3; n++)
        for (int i = 2 * n; i < 2 * n + 2; i++)
            change[i] = -rate * ((double)n * at->value[i] + t * at->value[i + 2]);
    for (int n = 0; n < 2; n++) {
        for (int i = 2 * n; i < 2 * n + 2; i++) {
            on->by_duration[0][i] = change[i];
            on->by_duration[1][i] = -rate * ((n + 1.0) * change[i] + t * change[i + 2] +
                                             at->lever_rate * at->value[i + 2]);
        }
        for (int k = 0; k < 4; k++) {
            on->by_point[n][k] = at->basis.weight[n][k];
            on->mixed[n][k] =
                -rate * ((double)n * at->basis.weight[n][k] + t * at->basis.weight[n + 1][k]);
        }
    }
    gw_tie_to_duration(on, person, plan);
}

/* Adds the second derivatives of weight * (both presences) * price by one unknown of each. */
static void couple(const gw_unknowns *unknowns, sample *const at[2], const gw_expansion *price,
                   gw_pack weight, unsigned lanes)
{
    const gw_dependence *p = &at[0]->on;
    const gw_dependence *q = &at[1]->on;
    const gw_pack both = weight * p->weight.value * q->weight.value;
    gw_pack block[GW_LOCAL][GW_LOCAL];
#pragma GCC unroll 9
    for (int i = 0; i < GW_LOCAL; i++) {
        gw_pack row[4];
        for (int k = 0; k < 4; k++)
            row[k] = -both * gw_chain(p, price->hessian[k], i);
        gw_pack slope = p->weight.value * gw_chain(p, price->gradient, i);
        if (i == GW_LOCAL_DURATION) {
            slope += p->weight.slope * price->value;
            for (int k = 0; k < 4; k++)
                row[k] -= weight * p->weight.slope * q->weight.value * price->gradient[k];
        }
        for (int j = 0; j < GW_LOCAL; j++)
            block[i][j] = gw_chain(q, row, j);
        block[i][GW_LOCAL_DURATION] += weight * q->weight.slope * slope;
    }
    for (; lanes != 0; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        size_t index[2][GW_LOCAL];
        for (int k = 0; k < 2; k++)
            gw_local_indices(unknowns, at[k]->player, gw_lane(&at[k]->on.first, lane), index[k]);
        for (int i = 0; i < GW_LOCAL; i++)
            for (int j = 0; j < GW_LOCAL && index[0][i] != GW_FIXED; j++)
                if (index[1][j] != GW_FIXED)
                    unknowns
                        ->hessian[gw_envelope_index(&unknowns->shape, index[0][i], index[1][j])] +=
                        gw_lane(&block[i][j], lane);
    }
}

/* A price vanishes between two who keep their distance, but its curvature by the velocity does not.
 * So that counts too, over 1 m/s. */
GW_INLINE gw_pack size_of(const gw_expansion *price)
{
    return price->value + price->hessian[2][2] + price->hessian[3][3];
}

/* The price is a function of the first one's motion less the second's. */
static void add_derivatives(const gw_unknowns *unknowns, const gw_spline *plan, sample *const at[2],
                            const gw_expansion *price, gw_pack weight)
{
    const gw_pack both = weight * at[0]->presence.value * at[1]->presence.value;
    unsigned coupled = gw_mask_bits(both * size_of(price) >= negligible_term);
    for (int k = 0; k < 2; k++) {
        const size_t p = at[k]->player;
        const unsigned lanes =
            gw_plan_changes(unknowns, p) ? at[k]->walking & gw_mask_bits(both > 0) : 0;
        coupled &= lanes;
        if (lanes == 0)
            continue;
        gw_expansion *sum = &at[k]->price;
        if (at[k]->meeting == 0) {
            at_fixed_time(&unknowns->game->person[p], &plan[p], at[k]);
            *sum = (gw_expansion){0};
        }
        at[k]->meeting |= lanes;
        const gw_pack factor = weight * at[1 - k]->presence.value;
        sum->value += factor * price->value;
        for (int i = 0; i < 4; i++) {
            sum->gradient[i] += (k == 0 ? factor : -factor) * price->gradient[i];
            for (int j = 0; j < 4; j++)
                sum->hessian[i][j] += factor * price->hessian[i][j];
        }
    }
    if (coupled != 0)
        couple(unknowns, at, price, weight, coupled);
}

GW_INLINE void add_pair(gw_quadrature *quadrature, const gw_spline *plan,
                        const gw_unknowns *unknowns, sample *const at[2], gw_pack time,
                        gw_pack weight)
{
    const gw_people_game *game = quadrature->game;
    const gw_person *person[2] = {&game->person[at[0]->player], &game->person[at[1]->player]};
    const double radii = person[0]->walker->radius + person[1]->walker->radius;
    const gw_pack variance = at[0]->variance + at[1]->variance;
    gw_pack relative[4];
    for (int i = 0; i < 4; i++)
        relative[i] = at[0]->value[i] - at[1]->value[i];
    const gw_pack_mask is_near =
        gw_square(relative) <= gw_pair_reach_squared(game, radii, variance);
    if (!gw_any(is_near))
        return;
    weight = gw_where(is_near, weight);
    gw_expansion price;
    const gw_pack distance = gw_expand_pair(game, radii, variance, relative, &price);
    if (gw_any(distance < (1 + GW_CONTACT_MARGIN / 2) * radii)) {
        double onset[GW_PACK];
        gw_store(onset, time);
        for (int lane = 0; lane < GW_PACK; lane++)
            onset[lane] = gw_contact_onset(person[0], person[1], onset[lane]);
        const double stiffness =
            quadrature->objective.stiffness * gw_max(person[0]->params->nu, person[1]->params->nu);
        gw_add_radial(&price, 0, relative, distance,
                      gw_contact_penalty(stiffness, distance, gw_load(onset), radii / 2));
    }
    const double cost =
        gw_pack_tree_sum(weight * at[0]->presence.value * at[1]->presence.value * price.value);
    for (int k = 0; k < 2; k++)
        quadrature->part[at[k]->player].overlap += cost;
    if (unknowns)
        add_derivatives(unknowns, plan, at, &price, weight);
}

GW_INLINE void add_pairs_at(gw_quadrature *quadrature, const gw_spline *plan,
                            const gw_unknowns *unknowns, gw_pack time, gw_pack weight, double step)
{
    const gw_people_game *game = quadrature->game;
    const size_t only = quadrature->objective.player;
    sample *const begin = quadrature->samples;
    sample *end = begin;
    for (size_t p = 0; p < game->count; p++)
        if (take_sample(&game->person[p], &plan[p], time, step, end))
            end++->player = p;
    for (sample *first = begin; first < end; first++) {
        for (sample *second = first + 1; second < end; second++) {
            const size_t p = first->player;
            const size_t q = second->player;
            if (only == GW_EVERYONE ? game->person[p].reacts || game->person[q].reacts
                                    : p == only || q == only)
                add_pair(quadrature, plan, unknowns, (sample *const[2]){first, second}, time,
                         weight);
        }
        if (!unknowns || first->meeting == 0)
            continue;
        gw_local_derivatives local = {0};
        gw_add_term(&local, &first->price, &first->on);
        gw_assemble(unknowns, first->player, &first->on.first, &local, first->meeting);
    }
}

/* The pairs are charged from the time when the first who reacts sets off, until nobody moves. */
static void add_pairs(gw_quadrature *quadrature, const gw_spline *plan, const gw_unknowns *unknowns)
{
    const gw_people_game *game = quadrature->game;
    const double step = ldexp(game->pair_step, -quadrature->objective.level);
    double begin = INFINITY;
    const double end = gw_last_arrival(game, plan) + GW_FADING_TIME;
    for (size_t p = 0; p < game->count; p++)
        if (game->person[p].reacts)
            begin = gw_min(begin, game->person[p].walker->delay);
    for (size_t n = 0; begin + (double)n * step < end; n += GW_PACK) {
        const gw_pack steps = (double)n + GW_LANE_INDICES;
        const gw_pack time = begin + (steps + 0.5) * step;
        const gw_pack weight = gw_where(begin + steps * step < end, GW_PACK_OF(step));
        if (unknowns)
            add_pairs_at(quadrature, plan, unknowns, time, weight, step);
        else /* this copy computes no derivatives */
            add_pairs_at(quadrature, plan, NULL, time, weight, step);
    }
}

const gw_pairs_kernel GW_KERNEL(gw_pair_costs) = {sizeof(sample), add_pairs};
