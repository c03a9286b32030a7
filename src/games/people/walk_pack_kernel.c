/* Integrates a player's effort and walls over the intervals of its plan, which stretch with its
 * duration T. Each lane has one interval. */
#include "games/people/chain_rule.h"
#include "games/people/prices.h"
#include "games/people/quadrature.h"

/* Gauss' rule of three points on [0, 1]. */
enum { NODES = 3 };
static const double node[NODES] = {0.1127016653792583, 0.5, 0.8872983346207417};
static const double node_weight[NODES] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

/* One point of the quadrature in each interval. */
typedef struct walk_node {
    gw_pack fraction, weight;
    gw_bases basis;
    gw_pack value[8]; /* see gw_spline_values */
} walk_node;

/* A pack of intervals. Lanes beyond the plan repeat its last interval, with no weight. */
typedef struct stretch {
    const gw_people_game *game;
    const gw_person *person;
    const gw_spline *plan;
    int first, count;
    gw_near_walls walls;
    gw_pack effort, wall;
    gw_pack position[NODES][2];
    gw_pack clear[NODES]; /* m^2: no wall is nearer to the position */
    gw_local_derivatives local;
} stretch;

/* At a fixed fraction of the walk, the derivative of order n is proportional to T^-n, and the
 * weight of the quadrature to T. The arguments are the derivatives of `order` and of the next
 * order. */
GW_INLINE void add_at_fixed_fraction(stretch *part, const walk_node *at, int order,
                                     const gw_expansion *price)
{
    const double rate = 1 / part->plan->duration;
    gw_dependence on;
    on.first = at->basis.first;
    on.weight = (gw_jet){at->weight, rate * at->weight, GW_PACK_OF(0)};
    for (int argument = 0; argument < 2; argument++) {
        const int n = order + argument;
        for (int axis = 0; axis < 2; axis++) {
            const gw_pack value = at->value[2 * n + axis];
            on.by_duration[0][2 * argument + axis] = -n * rate * value;
            on.by_duration[1][2 * argument + axis] = n * (n + 1) * rate * rate * value;
        }
        for (int k = 0; k < 4; k++) {
            on.by_point[argument][k] = at->basis.weight[n][k];
            on.mixed[argument][k] = -n * rate * at->basis.weight[n][k];
        }
    }
    gw_tie_to_duration(&on, part->person, part->plan);
    gw_add_term(&part->local, price, &on);
}

/* The curve lies within its control points, and the variance is monotone in time. */
static gw_near_walls walls_near(const stretch *part, uint32_t *edges)
{
    const gw_person *person = part->person;
    const gw_point *point = part->plan->point + part->first;
    gw_box box = {point[0], point[0]};
    for (int k = 1; k < part->count + 3; k++)
        box = gw_box_union(box, (gw_box){point[k], point[k]});
    const double step = part->plan->duration / part->plan->intervals;
    const double begin = person->walker->delay + part->first * step;
    const double variance = gw_max(gw_person_variance(person, begin),
                                   gw_person_variance(person, begin + part->count * step));
    box = gw_box_widened(box, gw_wall_reach(person, variance));
    return (gw_near_walls){edges, gw_edges_in_box(part->game->walls, box, edges)};
}

/* Returns the square of a distance within which there is no wall. */
GW_INLINE gw_pack add_walls(stretch *part, const walk_node *at, bool with_derivatives)
{
    const gw_person *person = part->person;
    const gw_jet variance =
        gw_variance_at(person, person->walker->delay + at->fraction * part->plan->duration);
    gw_expansion price;
    const gw_pack clear =
        gw_expand_walls(part->game, person, part->walls, at->value, variance.value, &price);
    /* An expected value under a Gaussian obeys the heat equation. */
    const gw_pack by_variance = 0.5 * (price.hessian[0][0] + price.hessian[1][1]);
    const double onset = (1 + GW_CONTACT_MARGIN) * person->walker->radius;
    if (gw_any(clear < onset * onset)) {
        const gw_allowance allowed = gw_allowance_at(person, at->value);
        for (size_t k = 0; k < part->walls.count; k++)
            gw_add_edge_contact(&price, person, part->game->walls->edge[part->walls.edge[k]],
                                at->value, &allowed);
    }
    part->wall += at->weight * price.value;
    if (!with_derivatives || !gw_any(price.value != 0))
        return clear;
    const gw_expansion term = price; /* so that `price` can stay in registers */
    add_at_fixed_fraction(part, at, 0, &term);
    /* A longer walk passes here at another variance. The Hessian leaves this small term out. */
    part->local.gradient[GW_LOCAL_DURATION] +=
        at->weight * by_variance * variance.slope * at->fraction;
    return clear;
}

GW_INLINE void integrate(stretch *part, gw_pack interval, bool with_derivatives)
{
    const gw_spline *plan = part->plan;
    const gw_pack step = gw_where(GW_LANE_INDICES < (double)part->count,
                                  GW_PACK_OF(plan->duration / plan->intervals));
    gw_control_points control;
    gw_load_control_points(plan->point, interval, &control);
    for (int k = 0; k < NODES; k++) {
        walk_node at = {.fraction = (interval + node[k]) * (1.0 / plan->intervals),
                        .weight = node_weight[k] * step};
        gw_bases_in(plan->intervals, plan->duration, interval, GW_PACK_OF(node[k]), &at.basis);
        gw_spline_values(&control, &at.basis, at.value);
        gw_expansion price;
        gw_expand_effort(part->person, at.fraction, at.value + 2, at.value + 4, &price);
        part->effort += at.weight * price.value;
        if (with_derivatives)
            add_at_fixed_fraction(part, &at, 1, &price);
        part->position[k][0] = at.value[0];
        part->position[k][1] = at.value[1];
        if (part->walls.count > 0)
            part->clear[k] = add_walls(part, &at, with_derivatives);
    }
}

/* Follows the path from node to node, from *previous on. */
static bool crosses_wall(const stretch *part, gw_point *previous)
{
    for (int lane = 0; lane < part->count; lane++) {
        for (int k = 0; k < NODES; k++) {
            const gw_point next = {gw_lane(&part->position[k][0], lane),
                                   gw_lane(&part->position[k][1], lane)};
            const gw_point move = gw_sub(next, *previous);
            if (part->walls.count > 0 && gw_dot(move, move) >= gw_lane(&part->clear[k], lane) &&
                !gw_edges_in_sight(part->game->walls, *previous, next))
                return true;
            *previous = next;
        }
    }
    return false;
}

/* The effort is counted from that of a straight walk at the player's speed, which is
 * nu * speed * distance. */
static bool add_walk(gw_quadrature *quadrature, size_t p, const gw_spline *plan,
                     const gw_unknowns *unknowns)
{
    const gw_people_game *game = quadrature->game;
    const gw_person *person = &game->person[p];
    stretch part;
    part.game = game;
    part.person = person;
    part.plan = plan;
    part.effort = part.wall = GW_PACK_OF(0);
    gw_point previous = person->start;
    for (part.first = 0; part.first < plan->intervals; part.first += GW_PACK) {
        part.count = (int)gw_min(plan->intervals - part.first, GW_PACK);
        part.walls =
            game->walls->count > 0 ? walls_near(&part, quadrature->near_edges) : (gw_near_walls){0};
        const gw_pack interval =
            gw_pack_min((double)part.first + GW_LANE_INDICES, GW_PACK_OF(plan->intervals - 1));
        if (gw_plan_changes(unknowns, p)) {
            part.local = (gw_local_derivatives){0};
            integrate(&part, interval, true);
            gw_assemble(unknowns, p, &interval, &part.local, (1U << part.count) - 1);
        } else {
            integrate(&part, interval, false);
        }
        if (crosses_wall(&part, &previous))
            return false;
    }
    quadrature->part[p].wall = gw_pack_sum(part.wall);
    quadrature->part[p].effort =
        gw_pack_sum(part.effort) -
        person->params->nu * person->speed * gw_distance(person->start, person->goal);
    return game->walls->count == 0 || gw_edges_in_sight(game->walls, previous, person->goal);
}

const gw_walk_kernel GW_KERNEL(gw_walk_costs) = {add_walk};
