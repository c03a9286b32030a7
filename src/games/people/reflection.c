/* Estimates what reflection at the walls adds to the potential, from the Gaussians alone.
 *
 * Drive the reflected walker X and the free one Y by the same noise. Their gap changes only while X
 * touches a wall, and otherwise decays at the rate k of the correction. So its mean Z obeys
 *
 *     dZ/dt = -k Z + (the rate at which the walls displace X),
 *
 * and the prices change by at most about Z times their slope. A wall displaces in two ways. It
 * turns back the noise, at the rate D f integrated along it. And mass that is carried against its
 * face, as at the jamb of a door, stays there until it gets round the wall's end. That mass also
 * pays the wall's price for the time. docs/people-densities.md compares the estimate with the true
 * effect. */
#include "games/people/reflection.h"

#include "games/people/prices.h"

/* Beyond so many standard deviations the mass is below 1e-9. */
static const double negligible_deviations = 6;

/* Chosen by trial, on doors, corridors, corners and people beside walls. It trades how often the
 * true effect exceeds the estimate against how far it stays below. */
static const double safety = 1.5;

/* At a wall, a reflected density is up to twice the free one. */
static const double reflected_over_free = 2;

enum { STEPS_PER_PAIR_STEP = 2 };

/* A player's Gaussian at one time. */
typedef struct gaussian {
    const gw_person *person;
    gw_motion motion;
    double deviation; /* m */
    double time_left; /* s, until walls cease to matter for it */
} gaussian;

typedef struct wall_contact {
    double density;      /* 1/m: the Gaussian, integrated along the walls */
    double displacement; /* m/s: the rate at which the walls displace the mean */
    double held_mass;    /* the flux against the faces, times the time for which it is held */
} wall_contact;

static double deviation_at(const gw_person *person, double time)
{
    return sqrt(gw_max(gw_person_variance(person, time), 0));
}

static double normal_below(double z)
{
    return erfc(-z / M_SQRT2) / 2;
}

/* s. The mean is `beside` m beyond the end of a wall. The mass that meets the wall then lies about
 * the depth sd^2 / (beside + sd) from that end. The correction pulls it there at the speed
 * k (beside + sd). Noise alone takes 2 depth sqrt(T / pi D) on average, if only the time T is left.
 */
static double time_held(const gaussian *at, double beside)
{
    const gw_people_params *params = at->person->params;
    const double depth = at->deviation * at->deviation / (beside + at->deviation);
    const double diffusion = params->sigma * params->sigma / 2;
    const double rate = params->correction * (beside + at->deviation) / depth +
                        sqrt(M_PI * diffusion / at->time_left) / (2 * depth);
    return 1 / gw_max(rate, 1 / at->time_left);
}

/* The room lies to the left of an edge. */
static void add_edge(wall_contact *sum, const gaussian *at, gw_segment edge)
{
    const double length = gw_distance(edge.from, edge.to);
    const gw_point tangent = gw_times(1 / length, gw_sub(edge.to, edge.from));
    const gw_point offset = gw_sub(at->motion.position, edge.from);
    const double along = gw_dot(tangent, offset);
    const double across = gw_cross(tangent, offset) / at->deviation;
    const double density =
        exp(-across * across / 2) / (sqrt(2 * M_PI) * at->deviation) *
        (normal_below(along / at->deviation) - normal_below((along - length) / at->deviation));
    const double sigma = at->person->params->sigma;
    const double approach = gw_max(-gw_cross(tangent, at->motion.velocity), 0);
    const double beside = gw_max(-along, along - length);
    const double held = beside > 0 ? time_held(at, beside) : 0;
    /* A plan in front of a wall never crosses it, so the free mass goes in by about one deviation.
     * A lag of more than a price's width changes that price no further. */
    const double lag =
        beside > 0 ? gw_min(approach * held, gw_wall_width(at->person)) : at->deviation;
    sum->density += density;
    sum->held_mass += approach * density * held;
    sum->displacement += density * (reflected_over_free * sigma * sigma / 2 + approach * lag);
}

static wall_contact contact_with_walls(const gw_edge_tree *walls, const gaussian *at)
{
    wall_contact sum = {0};
    for (size_t k = 0; k < walls->count; k++)
        if (gw_segment_distance(walls->edge[k], at->motion.position) <
            negligible_deviations * at->deviation)
            add_edge(&sum, at, walls->edge[k]);
    return sum;
}

/* Per second and per metre. A Gaussian price changes by about its value over its width. The values
 * are taken so much nearer to the walls and to the others as the displaced mass may lie. */
static double price_slope(const gw_people_game *game, const gw_spline *plan, size_t p, double time,
                          const gaussian *at, double nearer)
{
    const gw_person *person = at->person;
    const double reach = gw_wall_reach(person, 0);
    const double to_wall = gw_edges_distance(game->walls, at->motion.position, reach + nearer);
    double slope = gw_length(at->motion.velocity) / gw_wall_width(person) *
                   gw_straight_wall_price(person, gw_max(to_wall - nearer, 0), 0);
    for (size_t q = 0; q < game->count; q++) {
        const gw_person *other = &game->person[q];
        if (q == p || time < other->appears ||
            time > gw_departure_time(other, &plan[q]) + GW_FADING_TIME)
            continue;
        const gw_motion theirs = gw_motion_at(other, &plan[q], time);
        const gw_pair pair = {.radii = person->walker->radius + other->walker->radius,
                              .variance = gw_person_variance(other, time)};
        const double distance = gw_distance(at->motion.position, theirs.position);
        const gw_motion relative = {{gw_max(distance - nearer, 0), 0},
                                    gw_sub(at->motion.velocity, theirs.velocity)};
        slope +=
            gw_pair_price(game, &pair, relative) * GW_GAUSSIAN_REACH / gw_pair_reach(game, &pair);
    }
    return slope;
}

/* m. Cutting the first Gaussian off at the walls moves its mean by sd^2 f / (1 - the mass cut off).
 */
static double initial_gap(const gw_people_game *game, const gw_person *person)
{
    const gaussian at = {.person = person,
                         .motion.position = person->start,
                         .deviation = deviation_at(person, person->appears),
                         .time_left = 1};
    if (person->end_clearances[0] >= negligible_deviations * at.deviation)
        return 0;
    return at.deviation * at.deviation * contact_with_walls(game->walls, &at).density /
           normal_below(person->end_clearances[0] / at.deviation);
}

static void add_player(gw_reflection *reflection, const gw_people_game *game, const gw_spline *plan,
                       size_t p)
{
    const gw_person *person = &game->person[p];
    const double end =
        fmin(gw_departure_time(person, &plan[p]), gw_last_arrival(game, plan) + GW_FADING_TIME);
    const double steps = ceil(STEPS_PER_PAIR_STEP * (end - person->appears) / game->pair_step);
    const double dt = (end - person->appears) / steps;
    const double exponent = -person->params->correction * dt;
    const double mean_decay = exponent < 0 ? expm1(exponent) / exponent : 1; /* over a step */
    const double step_decay = exp(exponent);
    const double cut_off = initial_gap(game, person);
    double gap = 0;   /* Z in m, without what is left of `cut_off` */
    double decay = 1; /* since the player has appeared */
    for (size_t n = 0; (double)n < steps; n++) {
        const double time = person->appears + ((double)n + 0.5) * dt;
        const gaussian at = {person, gw_motion_at(person, &plan[p], time),
                             deviation_at(person, time), end - time};
        const double limit = negligible_deviations * at.deviation;
        const double distance = gw_edges_distance(game->walls, at.motion.position, limit);
        double nearer = at.deviation;
        if (distance < limit) {
            /* Mass that has touched the wall is on its way back, and on average half way. */
            nearer = gw_max(nearer, distance / 2);
            const wall_contact contact = contact_with_walls(game->walls, &at);
            const double mass = normal_below(-distance / at.deviation);
            gap += contact.displacement * dt * mean_decay;
            reflection->error += dt * contact.held_mass * gw_length(at.motion.velocity) *
                                 gw_straight_wall_price(person, 0, 0);
            if (mass > reflection->mass) {
                reflection->mass = mass;
                reflection->player = p;
            }
        }
        if (gap > 0)
            reflection->error += dt * gap * price_slope(game, plan, p, time, &at, nearer);
        /* The mass that was cut off lay as far from the plan as the wall did. */
        const double offset = gw_max(decay * person->end_clearances[0], at.deviation);
        if (cut_off > 0)
            reflection->error +=
                dt * cut_off * decay * mean_decay * price_slope(game, plan, p, time, &at, offset);
        gap *= step_decay;
        decay *= step_decay;
    }
}

gw_reflection gw_estimate_reflection(const gw_people_game *game, const gw_spline *plan)
{
    gw_reflection reflection = {0};
    for (size_t p = 0; p < game->count && game->has_densities && game->walls->count > 0; p++)
        add_player(&reflection, game, plan, p);
    reflection.error *= safety;
    return reflection;
}
