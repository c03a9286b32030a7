/* Integrates the prices. A player's effort and walls are integrated over the intervals of its own
 * plan, which stretch with its duration T. The pairs are integrated on an even grid of times. */
#include "games/people/potential.h"

#include <string.h>

/* Gauss' rule of three points on [0, 1]. */
enum { NODES = 3 };
static const double node[NODES] = {0.1127016653792583, 0.5, 0.8872983346207417};
static const double node_weight[NODES] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

/* A player at one time of the pairs' grid. */
typedef struct gw_player_sample {
    double presence[3]; /* 1, falling to 0 after it leaves; and two derivatives by T */
    bool is_walking;
    double lever, lever_rate; /* see at_fixed_time */
    gw_basis basis;
    gw_motion motion;
    double variance;
} sample;

gw_status gw_potential_init(gw_potential *potential, gw_arena *arena, const gw_people_game *game,
                            gw_people_objective objective, gw_error *err)
{
    *potential = (gw_potential){.game = game,
                                .objective = objective,
                                .part = GW_NEW(arena, gw_cost_parts, game->count),
                                .near_edges = GW_NEW(arena, uint32_t, game->walls->count + 1),
                                .sample = GW_NEW(arena, sample, game->count)};
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

static bool changes(const gw_unknowns *unknowns, size_t p)
{
    return unknowns && unknowns->of_duration[p] != GW_FIXED;
}

/* At a fixed fraction of the walk, the derivative of order n is proportional to T^-n, and the
 * weight of the quadrature to T. The arguments are the derivatives of `order` and of the next
 * order. */
static gw_dependence at_fixed_fraction(size_t p, const gw_spline *plan, const gw_basis *basis,
                                       int order)
{
    const double rate = 1 / plan->duration;
    gw_dependence on = {.player = p, .sign = 1, .first = basis->first, .weight = {1, rate, 0}};
    for (int argument = 0; argument < 2; argument++) {
        const int n = order + argument;
        const gw_point value = gw_spline_derivative(plan, basis, n);
        on.by_duration[0][argument] = gw_times(-n * rate, value);
        on.by_duration[1][argument] = gw_times(n * (n + 1) * rate * rate, value);
        for (int k = 0; k < 4; k++) {
            on.by_point[argument][k] = basis->weight[n][k];
            on.mixed[argument][k] = -n * rate * basis->weight[n][k];
        }
    }
    return on;
}

static gw_near_walls walls_near(const gw_potential *potential, size_t p, const gw_spline *plan,
                                int interval)
{
    const gw_person *person = &potential->game->person[p];
    if (potential->game->walls->count == 0)
        return (gw_near_walls){0};
    /* The curve lies within its control points, and the variance is monotone in time. */
    gw_box box = gw_box_empty();
    for (int k = 0; k < 4; k++)
        gw_box_add(&box, plan->point[interval + k]);
    const double step = plan->duration / plan->intervals;
    const double begin = person->walker->delay + interval * step;
    const double variance = gw_max(gw_person_variance(person, begin, NULL),
                                   gw_person_variance(person, begin + step, NULL));
    box = gw_box_widened(box, gw_wall_reach(person, variance));
    return (gw_near_walls){potential->near_edges,
                           gw_edges_in_box(potential->game->walls, box, potential->near_edges)};
}

static bool crosses_wall(const gw_people_game *game, gw_near_walls walls, gw_segment move)
{
    for (size_t k = 0; k < walls.count; k++)
        if (gw_move_crosses(move, game->walls->edge[walls.edge[k]]))
            return true;
    return false;
}

/* One point of the quadrature over a player's own walk. */
typedef struct walk_node {
    size_t player;
    double fraction, weight;
    gw_basis basis;
    gw_motion motion;
} walk_node;

static void add_walls(gw_potential *potential, const gw_spline *plan, const gw_unknowns *unknowns,
                      const walk_node *at, gw_near_walls walls)
{
    const size_t p = at->player;
    const gw_person *person = &potential->game->person[p];
    double variance_rate = 0;
    double by_variance = 0;
    const double variance = gw_person_variance(
        person, person->walker->delay + at->fraction * plan[p].duration, &variance_rate);
    const gw_expansion price =
        gw_wall_price(potential->game, person, walls, at->motion, variance, true, &by_variance);
    potential->part[p].wall += at->weight * price.value;
    if (!changes(unknowns, p) || price.value == 0)
        return;
    const gw_dependence on = at_fixed_fraction(p, &plan[p], &at->basis, 0);
    gw_unknowns_add(unknowns, plan, &price, at->weight, &on, 1);
    /* A longer walk passes here at another variance. The Hessian leaves this small term out. */
    unknowns->gradient[unknowns->of_duration[p]] +=
        at->weight * by_variance * variance_rate * at->fraction;
}

/* Returns false if the path crosses a wall. The effort is counted from that of a straight walk at
 * the player's speed, which is nu * speed * distance. */
static bool add_walk(gw_potential *potential, const gw_spline *plan, const gw_unknowns *unknowns,
                     size_t p)
{
    const gw_person *person = &potential->game->person[p];
    const gw_spline *path = &plan[p];
    potential->part[p].effort =
        -person->params->nu * person->speed * gw_distance(person->start, person->goal);
    gw_point previous = person->start;
    gw_near_walls walls = {0};
    for (int interval = 0; interval < path->intervals; interval++) {
        walls = walls_near(potential, p, path, interval);
        for (int k = 0; k < NODES; k++) {
            walk_node at = {.player = p,
                            .fraction = (interval + node[k]) / path->intervals,
                            .weight = node_weight[k] * path->duration / path->intervals};
            at.basis = gw_basis_at(path, at.fraction * path->duration);
            at.motion = (gw_motion){gw_spline_derivative(path, &at.basis, 0),
                                    gw_spline_derivative(path, &at.basis, 1)};
            if (crosses_wall(potential->game, walls, (gw_segment){previous, at.motion.position}))
                return false;
            previous = at.motion.position;
            const gw_expansion price = gw_effort_price(person, at.fraction, at.motion.velocity,
                                                       gw_spline_derivative(path, &at.basis, 2));
            potential->part[p].effort += at.weight * price.value;
            if (changes(unknowns, p)) {
                const gw_dependence on = at_fixed_fraction(p, path, &at.basis, 1);
                gw_unknowns_add(unknowns, plan, &price, at.weight, &on, 1);
            }
            if (walls.count > 0)
                add_walls(potential, plan, unknowns, &at, walls);
        }
    }
    return !crosses_wall(potential->game, walls, (gw_segment){previous, person->goal});
}

/* The presence falls as 1 - 10 u^3 + 15 u^4 - 6 u^5, which is flat to second order at both ends. */
bool gw_presence(const gw_person *person, const gw_spline *plan, double time, double presence[3])
{
    const double u = gw_max(time - gw_departure_time(person, plan), 0) / GW_FADING_TIME;
    presence[0] = 0;
    if (time < person->appears || u >= 1)
        return false;
    presence[0] = 1 - u * u * u * (10 - u * (15 - 6 * u));
    presence[1] = 30 * u * u * (1 - u) * (1 - u) / GW_FADING_TIME;
    presence[2] = -60 * u * (1 - u) * (1 - 2 * u) / (GW_FADING_TIME * GW_FADING_TIME);
    return true;
}

/* The acceleration of someone who stays jumps to 0 at T, which would give the quadrature a kink
 * whenever T passes one of its times. So its plan is read at the time T - S(T - t), where S is the
 * ramp max(u, 0) with its corner rounded over one step to either side. */
static double time_on_plan(const gw_person *person, double duration, double t, double step,
                           sample *at)
{
    const double u = duration - t;
    at->lever = t;
    at->lever_rate = 0;
    if (person->leaves || u >= step)
        return t;
    const double slope = gw_max(u + step, 0) / (2 * step);
    const double time = gw_max(duration - step * slope * slope, 0);
    at->lever = time - duration * (1 - slope);
    at->lever_rate = slope > 0 ? duration / (2 * step) : 0;
    return time;
}

static void take_sample(const gw_person *person, const gw_spline *plan, double time, double step,
                        sample *at)
{
    if (!gw_presence(person, plan, time, at->presence))
        return;
    at->variance = gw_person_variance(person, time, NULL);
    at->is_walking = person->walks && time >= person->walker->delay;
    at->motion = (gw_motion){.position = person->start};
    if (!at->is_walking)
        return;
    at->basis = gw_basis_at(
        plan, time_on_plan(person, plan->duration, time - person->walker->delay, step, at));
    at->motion = (gw_motion){gw_spline_derivative(plan, &at->basis, 0),
                             gw_spline_derivative(plan, &at->basis, 1)};
}

/* At a fixed time, the derivative f_n of order n changes with T as
 * d f_n / dT = -(n f_n + t f_(n+1)) / T, and so does each basis function. The lever t is the time
 * on the plan, less T times that time's derivative by T. */
static gw_dependence at_fixed_time(size_t p, const gw_spline *plan, const sample *at, double sign)
{
    const double t = at->lever;
    const double rate = 1 / plan->duration;
    gw_dependence on = {.player = p, .sign = sign, .first = at->basis.first};
    memcpy(on.weight, at->presence, sizeof on.weight);
    gw_point value[4];
    gw_point change[3];
    for (int n = 0; n < 4; n++)
        value[n] = gw_spline_derivative(plan, &at->basis, n);
    for (int n = 0; n < 3; n++)
        change[n] = gw_times(-rate, gw_add(gw_times(n, value[n]), gw_times(t, value[n + 1])));
    for (int n = 0; n < 2; n++) {
        on.by_duration[0][n] = change[n];
        const gw_point turn =
            gw_add(gw_times(t, change[n + 1]), gw_times(at->lever_rate, value[n + 1]));
        on.by_duration[1][n] = gw_times(-rate, gw_add(gw_times(n + 1, change[n]), turn));
        for (int k = 0; k < 4; k++) {
            on.by_point[n][k] = at->basis.weight[n][k];
            on.mixed[n][k] = -rate * (n * at->basis.weight[n][k] + t * at->basis.weight[n + 1][k]);
        }
    }
    return on;
}

static void add_pair(gw_potential *potential, const gw_spline *plan, const gw_unknowns *unknowns,
                     const size_t player[2], double time, double weight)
{
    const gw_people_game *game = potential->game;
    const gw_person *person[2] = {&game->person[player[0]], &game->person[player[1]]};
    const sample *at[2] = {&potential->sample[player[0]], &potential->sample[player[1]]};
    gw_pair pair = {.radii = person[0]->walker->radius + person[1]->walker->radius,
                    .variance = at[0]->variance + at[1]->variance,
                    .stiffness = potential->objective.stiffness *
                                 gw_max(person[0]->params->nu, person[1]->params->nu)};
    const gw_motion relative = {gw_sub(at[0]->motion.position, at[1]->motion.position),
                                gw_sub(at[0]->motion.velocity, at[1]->motion.velocity)};
    const double distance = gw_length(relative.position);
    if (distance > gw_pair_reach(game, &pair))
        return;
    pair.onset = gw_contact_onset(person[0], person[1], time);
    const gw_expansion price = gw_pair_price(game, &pair, relative);
    gw_dependence on[2];
    int dependences = 0;
    double factor = weight;
    for (int k = 0; k < 2; k++) {
        potential->part[player[k]].overlap +=
            weight * at[0]->presence[0] * at[1]->presence[0] * price.value;
        if (changes(unknowns, player[k]) && at[k]->is_walking)
            on[dependences++] = at_fixed_time(player[k], &plan[player[k]], at[k], k == 0 ? 1 : -1);
        else
            factor *= at[k]->presence[0];
    }
    if (dependences > 0)
        gw_unknowns_add(unknowns, plan, &price, factor, on, dependences);
}

static void add_pairs_at(gw_potential *potential, const gw_spline *plan,
                         const gw_unknowns *unknowns, double time, double weight)
{
    const gw_people_game *game = potential->game;
    const size_t only = potential->objective.player;
    for (size_t p = 0; p < game->count; p++)
        take_sample(&game->person[p], &plan[p], time, weight, &potential->sample[p]);
    for (size_t p = 0; p < game->count; p++) {
        for (size_t q = p + 1; q < game->count && potential->sample[p].presence[0] > 0; q++) {
            const bool counts = only == GW_EVERYONE
                                    ? game->person[p].reacts || game->person[q].reacts
                                    : p == only || q == only;
            if (counts && potential->sample[q].presence[0] > 0)
                add_pair(potential, plan, unknowns, (const size_t[2]){p, q}, time, weight);
        }
    }
}

/* The pairs are charged from the time when the first who reacts sets off, until nobody moves. */
static void add_pairs(gw_potential *potential, const gw_spline *plan, const gw_unknowns *unknowns)
{
    const gw_people_game *game = potential->game;
    const double step = ldexp(game->pair_step, -potential->objective.level);
    double begin = INFINITY;
    const double end = gw_last_arrival(game, plan) + GW_FADING_TIME;
    for (size_t p = 0; p < game->count; p++)
        if (game->person[p].reacts)
            begin = gw_min(begin, game->person[p].walker->delay);
    for (size_t n = 0; begin + (double)n * step < end; n++)
        add_pairs_at(potential, plan, unknowns, begin + ((double)n + 0.5) * step, step);
}

double gw_potential_evaluate(gw_potential *potential, const gw_spline *plan,
                             const gw_unknowns *unknowns)
{
    const gw_people_game *game = potential->game;
    const size_t only = potential->objective.player;
    memset(potential->part, 0, game->count * sizeof *potential->part);
    for (size_t p = 0; p < game->count; p++)
        if (game->person[p].walks && (only == GW_EVERYONE || p == only) &&
            !add_walk(potential, plan, unknowns, p))
            return INFINITY;
    if (!potential->objective.is_alone && game->count > 1)
        add_pairs(potential, plan, unknowns);
    return only == GW_EVERYONE ? gw_potential_of(potential->part, game->count)
                               : gw_cost_total(potential->part[only]);
}
