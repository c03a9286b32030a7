/* Looks for overlaps between the points of the quadrature, where the penalties do not see them. */
#include "games/people/bodies.h"

#include "games/people/prices.h"

/* Walls are checked so many times in each interval of a plan. A step is then about 0.3 radii long,
 * and a corner between two of them is missed by about 0.01 radii. */
enum { CHECKS_PER_INTERVAL = 8 };

/* Each step is taken to be straight. Two who are far apart skip the steps in which they cannot
 * meet. */
static gw_extreme deepest_overlap(const gw_people_game *game, const gw_spline *plan, size_t p,
                                  size_t q, double last_arrival)
{
    const gw_person *first = &game->person[p];
    const gw_person *second = &game->person[q];
    const double begin = fmax(first->appears, second->appears);
    const double end =
        fmin(fmin(gw_departure_time(first, &plan[p]), gw_departure_time(second, &plan[q])),
             fmax(last_arrival, begin));
    gw_extreme worst = {.player = {p, q}};
    if (end < begin)
        return worst;
    const size_t steps = (size_t)((end - begin) / game->pair_step) + 1;
    const double radii = first->walker->radius + second->walker->radius;
    const double closing =
        (gw_spline_speed_bound(&plan[p]) + gw_spline_speed_bound(&plan[q])) * game->pair_step;
    bool has_jumped = true;
    gw_segment gap = {{0, 0}, {0, 0}};
    for (size_t n = 0; n <= steps; n++) {
        const double time = begin + (end - begin) * (double)n / (double)steps;
        gap.to = gw_sub(gw_motion_at(first, &plan[p], time).position,
                        gw_motion_at(second, &plan[q], time).position);
        if (has_jumped)
            gap.from = gap.to;
        const double overlap = gw_contact_distance(first, second, time - game->pair_step) -
                               gw_segment_distance(gap, (gw_point){0, 0});
        if (overlap > worst.amount) {
            worst.amount = overlap;
            worst.time = time;
        }
        gap.from = gap.to;
        const double safe_steps = (gw_length(gap.to) - radii) / closing;
        has_jumped = safe_steps >= 2;
        if (has_jumped)
            n += (size_t)gw_min(safe_steps, (double)steps) - 1;
    }
    return worst;
}

double gw_pair_overlap(const gw_people_game *game, const gw_spline *plan, size_t first,
                       size_t second)
{
    return deepest_overlap(game, plan, first, second, gw_last_arrival(game, plan)).amount;
}

gw_extreme gw_worst_overlap(const gw_people_game *game, const gw_spline *plan)
{
    const double last_arrival = gw_last_arrival(game, plan);
    gw_extreme worst = {0};
    for (size_t p = 0; p < game->count; p++) {
        for (size_t q = p + 1; q < game->count; q++) {
            if (!game->person[p].reacts && !game->person[q].reacts)
                continue;
            const gw_extreme pair = deepest_overlap(game, plan, p, q, last_arrival);
            if (pair.amount > worst.amount)
                worst = pair;
        }
    }
    return worst;
}

gw_extreme gw_worst_wall_overlap(const gw_people_game *game, const gw_spline *plan)
{
    gw_extreme worst = {0};
    for (size_t p = 0; p < game->count && game->walls->count > 0; p++) {
        const gw_person *person = &game->person[p];
        const int checks = CHECKS_PER_INTERVAL * plan[p].intervals;
        const double radius = person->walker->radius;
        const double stride = gw_spline_speed_bound(&plan[p]) * plan[p].duration / checks;
        for (int n = 1; n < checks; n++) {
            const double fraction = (double)n / checks;
            const double time = person->walker->delay + fraction * plan[p].duration;
            const gw_point at = gw_motion_at(person, &plan[p], time).position;
            const double clearance = gw_edges_distance(game->walls, at, INFINITY);
            if (clearance >= radius) { /* and so it is at the checks that are skipped */
                n += (int)gw_min((clearance - radius) / stride, checks);
                continue;
            }
            const double overlap = gw_min(radius, gw_wall_allowance(person, at)) - clearance;
            if (overlap > worst.amount)
                worst = (gw_extreme){overlap, time, {p, p}};
        }
    }
    return worst;
}
