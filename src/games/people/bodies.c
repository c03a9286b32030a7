/* Looks for overlaps between the points of the quadrature, where the penalties do not see them. */
#include "games/people/bodies.h"

/* Walls are checked so many times in each interval of a plan. A step is then about 0.3 radii long,
 * and a corner between two of them is missed by about 0.01 radii. */
enum { CHECKS_PER_INTERVAL = 8 };

/* Each step is taken to be straight. Returns the least gap as a negative amount. */
static gw_extreme closest_approach(const gw_people_game *game, const gw_spline *plan, size_t p,
                                   size_t q, double last_arrival)
{
    const gw_person *first = &game->person[p];
    const gw_person *second = &game->person[q];
    const double begin = fmax(first->appears, second->appears);
    const double end =
        fmin(fmin(gw_departure_time(first, &plan[p]), gw_departure_time(second, &plan[q])),
             fmax(last_arrival, begin));
    const size_t steps = end < begin ? 0 : (size_t)((end - begin) / game->pair_step) + 1;
    gw_extreme worst = {.amount = -INFINITY, .player = {p, q}};
    gw_segment gap = {{0, 0}, {0, 0}};
    for (size_t n = 0; steps > 0 && n <= steps; n++) {
        const double time = begin + (end - begin) * (double)n / (double)steps;
        gap.to = gw_sub(gw_motion_at(first, &plan[p], time).position,
                        gw_motion_at(second, &plan[q], time).position);
        if (n == 0)
            gap.from = gap.to;
        const double overlap = gw_contact_distance(first, second, time - game->pair_step) -
                               gw_segment_distance(gap, (gw_point){0, 0});
        if (overlap > worst.amount) {
            worst.amount = overlap;
            worst.time = time;
        }
        gap.from = gap.to;
    }
    return worst;
}

double gw_least_gap(const gw_people_game *game, const gw_spline *plan, size_t first, size_t second)
{
    return -closest_approach(game, plan, first, second, gw_last_arrival(game, plan)).amount;
}

gw_extreme gw_worst_overlap(const gw_people_game *game, const gw_spline *plan)
{
    const double last_arrival = gw_last_arrival(game, plan);
    gw_extreme worst = {0};
    for (size_t p = 0; p < game->count; p++) {
        for (size_t q = p + 1; q < game->count; q++) {
            if (!game->person[p].reacts && !game->person[q].reacts)
                continue;
            const gw_extreme pair = closest_approach(game, plan, p, q, last_arrival);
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
        for (int n = 1; n < checks; n++) {
            const double fraction = (double)n / checks;
            const double time = person->walker->delay + fraction * plan[p].duration;
            const gw_point at = gw_motion_at(person, &plan[p], time).position;
            const double contact =
                gw_min(person->walker->radius, gw_wall_allowance_at(person, at).distance);
            const double overlap = contact - gw_edges_distance(game->walls, at, contact);
            if (overlap > worst.amount)
                worst = (gw_extreme){overlap, time, {p, p}};
        }
    }
    return worst;
}
