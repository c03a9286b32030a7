/* The first and second derivatives of each part of a player's cost by the points of its path: the
 * effort, the repulsion, a user's running cost, and the barrier that stands for the walls. */
#include "games/hjb_game/expansion.h"

#include "core/batch.h"

#include <math.h>

/* In ranges. The repulsion has no derivative at distance 0, so its Hessian is taken this far out.
 */
static const double min_distance = 1e-9;

/* In ranges: the step of the central differences. It is about the fourth root of the machine
 * precision, which balances the truncation and rounding errors of a second difference. */
static const double difference_step = 1e-4;

/* The barrier's derivatives are taken at no less than this fraction of its reach. Nearer to the
 * wall they are so large that rounding would swamp the rest of the Hessian. */
static const double min_barrier_fraction = 1e-4;

/* With d = |gap|, e = gap / d and f = strength * exp(-d / range), the gradient is -f e / range, and
 * the Hessian is f e e^T / range^2 - f (I - e e^T) / (range d). */
double gw_expand_repulsion(const gw_hjb_game_params *params, gw_point gap, double weight,
                           gw_point_terms *terms)
{
    const double distance = sqrt(gw_dot(gap, gap));
    if (distance / params->range > GW_NEGLIGIBLE_RANGES)
        return 0;
    const double value = weight * params->strength * exp(-distance / params->range);
    const double force = value / params->range;
    const double bounded = gw_max(distance, min_distance * params->range);
    const gw_point away = gw_times(1 / bounded, gap);
    terms->gradient = gw_sub(terms->gradient, gw_times(force, away));
    terms->convex = gw_rank_one_update(terms->convex, force / params->range, away);
    terms->concave.xx += force / bounded * (1 - away.x * away.x);
    terms->concave.xy -= force / bounded * away.x * away.y;
    terms->concave.yy += force / bounded * (1 - away.y * away.y);
    return value;
}

/* Central differences on 3 by 3 points. If the Hessian's least eigenvalue is -s < 0, it is split
 * into the convex part H + s I and the concave part s I. */
double gw_expand_running_cost(const gw_hjb_game *game, size_t player, gw_point at, double time,
                              double weight, gw_point_terms *terms)
{
    const gw_field *cost = &game->player[player].running_cost;
    if (!cost->callback)
        return 0;
    const double h = difference_step * game->params->range;
    double f[3][3]; /* [x][y] */
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            f[i][j] =
                weight * cost->callback(at.x + (i - 1) * h, at.y + (j - 1) * h, time, cost->user);
    const double xx = (f[2][1] - 2 * f[1][1] + f[0][1]) / (h * h);
    const double yy = (f[1][2] - 2 * f[1][1] + f[1][0]) / (h * h);
    const double xy = (f[2][2] - f[2][0] - f[0][2] + f[0][0]) / (4 * h * h);
    const double shift = fmax(0, hypot((xx - yy) / 2, xy) - (xx + yy) / 2);
    terms->gradient.x += (f[2][1] - f[0][1]) / (2 * h);
    terms->gradient.y += (f[1][2] - f[1][0]) / (2 * h);
    terms->convex.xx += xx + shift;
    terms->convex.xy += xy;
    terms->convex.yy += yy + shift;
    terms->concave.xx += shift;
    terms->concave.yy += shift;
    return f[1][1];
}

/* The effort is the sum of |x[n] - x[n - 1]|^2 / dt, and the running costs are summed by the
 * trapezoidal rule. The terminal reward -2 speed heading . x[N] has the same gradient as one more
 * step at the preferred velocity. */
static double expand_cost(const gw_hjb_game *game, const gw_profile *profile, size_t player,
                          const gw_point *path, gw_point_terms *terms)
{
    const gw_hjb_game_player *mover = &game->player[player];
    const int steps = profile->steps;
    const double dt = game->horizon / steps;
    const double stiffness = 2 / dt;
    const bool has_running_cost = mover->running_cost.callback != NULL;
    double cost = gw_free_value(mover, gw_to_player_frame(mover, path[steps]), 0);
    for (int n = 0; n <= steps; n++) {
        const gw_point before = n > 0 ? gw_sub(path[n], path[n - 1]) : (gw_point){0, 0};
        const gw_point after =
            n < steps ? gw_sub(path[n + 1], path[n]) : gw_times(mover->speed * dt, mover->heading);
        const double diagonal = n < steps ? 2 * stiffness : stiffness;
        const double weight = n == 0 || n == steps ? dt / 2 : dt;
        terms[n] = (gw_point_terms){.gradient = gw_times(stiffness, gw_sub(before, after)),
                                    .convex = {diagonal, 0, diagonal},
                                    .off_diagonal = {-stiffness, 0, -stiffness}};
        cost += gw_dot(before, before) / dt;
        for (size_t q = 0; q < profile->players; q++)
            if (q != player)
                cost += gw_expand_repulsion(
                    game->params, gw_sub(path[n], gw_path_of(profile, q)[n]), weight, &terms[n]);
        if (has_running_cost)
            cost += gw_expand_running_cost(game, player, path[n], n * dt, weight, &terms[n]);
    }
    return cost;
}

double gw_expand_cost(const gw_hjb_game *game, const gw_profile *profile, size_t player,
                      const gw_point *path, gw_point_terms *terms)
{
    double cost = 0;
    GW_BATCHED(cost = expand_cost(game, profile, player, path, terms));
    return cost;
}

/* A point of the path, at a fraction of one of its steps, and the nearest point of a wall. */
typedef struct contact {
    int step;
    double fraction;
    gw_point wall;
    double weight;
} contact;

/* With z = distance / reach, the barrier is -reach (1 - z)^2 ln z for z < 1 (Li et al., 2020). Only
 * its second derivative along the wall's normal enters the Hessian. */
static void add_contact(gw_barrier *barrier, const gw_point *path, contact at,
                        gw_point_terms *terms)
{
    const gw_point gap = gw_sub(gw_lerp(path[at.step], path[at.step + 1], at.fraction), at.wall);
    const double z = sqrt(gw_dot(gap, gap)) / barrier->reach;
    if (z >= 1)
        return;
    if (z == 0) {
        barrier->value = INFINITY;
        return;
    }
    const double s = fmax(z, min_barrier_fraction);
    const double force = at.weight * (1 - s) * ((1 - s) / s - 2 * log(s));
    const double stiffness =
        at.weight / barrier->reach * ((1 - s) * (1 + 3 * s) / (s * s) - 2 * log(s));
    barrier->value -= at.weight * barrier->reach * (1 - z) * (1 - z) * log(z);
    barrier->excess += force * z * barrier->reach;
    if (!terms)
        return;
    const gw_point away = gw_times(1 / (z * barrier->reach), gap);
    for (int end = 0; end < 2; end++) {
        const double part = end ? at.fraction : 1 - at.fraction;
        gw_point_terms *point = &terms[at.step + end];
        point->gradient = gw_sub(point->gradient, gw_times(part * force, away));
        point->convex = gw_rank_one_update(point->convex, part * part * stiffness, away);
    }
    terms[at.step].off_diagonal = gw_rank_one_update(
        terms[at.step].off_diagonal, at.fraction * (1 - at.fraction) * stiffness, away);
}

/* Whether the edge meets the circle round the box. */
static bool may_meet(gw_box box, gw_segment edge)
{
    const gw_point middle = gw_lerp(box.low, box.high, 0.5);
    return gw_segment_distance(edge, middle) <= gw_distance(middle, box.high);
}

gw_barrier gw_expand_walls(const gw_hjb_game *game, const gw_point *path, int steps, double reach,
                           gw_point_terms *terms)
{
    enum {
        GROUP = 16
    }; /* steps that share a bounding box, so that far edges are skipped at once */
    gw_barrier barrier = {reach, 0, 0};
    if (!game->walls)
        return barrier;
    for (int first = 0; first < steps && isfinite(barrier.value); first += GROUP) {
        const int end = first + GROUP < steps ? first + GROUP : steps;
        gw_box box = {path[end], path[end]};
        for (int n = first; n < end; n++)
            box = gw_box_union(box, (gw_box){path[n], path[n]});
        box = gw_box_widened(box, reach);
        for (size_t e = 0; e < game->walls->edge_count; e++) {
            const gw_segment edge = game->walls->edge[e];
            if (!may_meet(box, edge))
                continue;
            for (int n = first; n < end; n++) {
                const gw_segment move = {path[n], path[n + 1]};
                if (gw_move_crosses(move, edge))
                    barrier.value = INFINITY;
                /* A wall's face acts over a time, so its weight is dt. A corner acts at one point.
                 */
                const gw_point face =
                    gw_lerp(edge.from, edge.to, gw_segment_nearest(edge, move.to));
                add_contact(&barrier, path,
                            (contact){n, 1, face, n + 1 < steps ? game->horizon / steps : 1},
                            terms);
                add_contact(&barrier, path,
                            (contact){n, gw_segment_nearest(move, edge.from), edge.from, 1}, terms);
            }
        }
    }
    return barrier;
}
