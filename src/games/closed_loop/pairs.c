/* Integrates dz_p = (-z_p / tau + evasion_p) dt + sigma dW_p. The linear part and the noise are
 * exact, and the evasion is taken by Heun's method, so the weak order is 2. */
#include "games/closed_loop/pairs.h"

#include "core/random.h"

#include <math.h>

/* s, between two looks at a sampled pair's distance: 50 frames a second. */
static const double observation_interval = 0.02;
enum { MOST_PIECES = 100 };

/* A pair's distance is looked at after so many steps. Most of them are then known to be too far. */
enum { PENDING_STEPS = 32 };

/* The representative pair keeps right unless the other side is likelier by more than this. */
static const double even_odds = 1e-3;

/* Its disturbance is at most this many standard deviations of the noise. */
static const double largest_disturbance = 3;

/* The search for it ends once the pair passes within this fraction of a cell of its target. */
static const double passing_tolerance = 1e-6;
enum { MOST_TRIALS = 40 };

static gw_point zeta_of(const gw_loop_state *state)
{
    return gw_sub(state->departure[0], state->departure[1]);
}

/* From one stored time to the next. */
typedef struct interval {
    double dt;
    double shrink; /* of a departure, if nobody evades */
} interval;

static interval interval_after(const gw_loop_game *game, int n)
{
    return (interval){game->time[n + 1] - game->time[n],
                      gw_loop_tau(game, game->time[n + 1]) / gw_loop_tau(game, game->time[n])};
}

/* Heun's predictor, with the law `now` of the interval's start. `noise` is what each player gets.
 */
static inline void predict(interval step, const gw_loop_feedback *now, const gw_point noise[2],
                           gw_loop_state *state)
{
    for (int p = 0; p < 2; p++)
        state->departure[p] = gw_add(
            gw_times(step.shrink, gw_add(state->departure[p], gw_times(step.dt, now->evasion[p]))),
            noise[p]);
}

/* Its corrector. `then` is the law at the predicted state. */
static inline void correct(interval step, const gw_loop_feedback *now, const gw_loop_feedback *then,
                           gw_loop_state *state)
{
    for (int p = 0; p < 2; p++)
        state->departure[p] =
            gw_add(state->departure[p],
                   gw_times(step.dt / 2,
                            gw_sub(then->evasion[p], gw_times(step.shrink, now->evasion[p]))));
}

static gw_point draw(gw_random *random, double deviation)
{
    const double x = gw_random_normal(random);
    return gw_times(deviation, (gw_point){x, gw_random_normal(random)});
}

/* A body that overlaps a wall at its start or goal counts only if it gets nearer than there. */
static void wall_clearances(const gw_scene *scene, double clearance[2])
{
    for (size_t p = 0; p < scene->walker_count; p++) {
        const gw_walker *walker = &scene->walker[p];
        const gw_edge_tree *walls = &scene->domain.walls;
        clearance[p] = gw_edges_distance(walls, walker->start,
                                         gw_edges_distance(walls, walker->goal, walker->radius));
    }
}

static bool touches_wall(const gw_loop_game *game, int n, const gw_loop_state *state,
                         const double clearance[2])
{
    const gw_domain *domain = &game->instance.job->scene->domain;
    for (size_t p = 0; p < game->instance.players; p++) {
        const gw_point at = gw_loop_position(game, p, game->time[n], state->departure[p]);
        if (gw_edges_distance(&domain->walls, at, clearance[p]) < clearance[p] ||
            !gw_region_contains(&domain->walkable, at))
            return true;
    }
    return false;
}

static void add_costs(const gw_loop_game *game, int n, gw_point apart,
                      const gw_loop_feedback *feedback, gw_loop_pair *pair)
{
    const double weight =
        (game->time[n < game->steps ? n + 1 : n] - game->time[n > 0 ? n - 1 : 0]) / 2;
    for (int p = 0; p < 2; p++)
        pair->effort[p] +=
            weight * game->player[p].nu / 2 * gw_dot(feedback->evasion[p], feedback->evasion[p]);
    pair->overlap += weight * gw_loop_kernel(game, apart);
}

/* The least distance of a rough path depends on how often one looks. So a longer step is filled in
 * with a Brownian bridge, unless that could hardly come nearer than the pair is known to come. */
static void observe_distance(const gw_loop_game *game, gw_segment move, double dt,
                             gw_random *random, gw_loop_pair *pair)
{
    const gw_point origin = {0, 0};
    const double variance = 2 * game->diffusion * dt;
    if (gw_segment_distance(move, origin) > pair->least_distance + 2 * sqrt(variance))
        return;
    const int pieces = (int)fmin(fmax(round(dt / observation_interval), 1), MOST_PIECES);
    gw_point at = move.from;
    for (int left = pieces; left > 0; left--) {
        gw_point next = gw_lerp(at, move.to, 1.0 / left);
        if (left > 1)
            next = gw_add(next, draw(random, sqrt(variance / pieces * (left - 1) / left)));
        pair->least_distance =
            gw_min(pair->least_distance, gw_segment_distance((gw_segment){at, next}, origin));
        at = next;
    }
}

/* A sampled pair on its way. */
typedef struct sample {
    gw_loop_state state;
    gw_loop_feedback feedback;
    gw_point apart[PENDING_STEPS + 1]; /* at the times since the distance was last looked at */
    gw_random random;
    gw_random bridge; /* a stream apart, so that the walks do not change with what is observed */
} sample;

static sample begin_sample(const gw_loop_game *game, size_t number)
{
    const uint64_t seed = (uint64_t)game->instance.job->scene->seed;
    sample walk = {.random = gw_random_stream(seed, GW_RANDOM_SAMPLE_PATH, number),
                   .bridge = gw_random_stream(seed, GW_RANDOM_NOISE, number)};
    for (int p = 0; p < 2; p++)
        walk.state.departure[p] = draw(&walk.random, game->player[p].spread);
    return walk;
}

static void observe_pending(const gw_loop_game *game, int first, int steps, sample *walk,
                            gw_loop_pair *pair)
{
    double least_square = INFINITY;
    for (int k = 0; k <= steps; k++)
        least_square = gw_min(least_square, gw_dot(walk->apart[k], walk->apart[k]));
    pair->least_distance = gw_min(pair->least_distance, sqrt(least_square));
    for (int k = 0; k < steps; k++)
        observe_distance(game, (gw_segment){walk->apart[k], walk->apart[k + 1]},
                         game->time[first + k + 1] - game->time[first + k], &walk->bridge, pair);
    walk->apart[0] = walk->apart[steps];
}

static void observe(const gw_loop_game *game, int n, sample *walk, gw_loop_pair *pair)
{
    const gw_point apart = gw_add(gw_loop_offset(game, game->time[n]), zeta_of(&walk->state));
    const int pending = n == 0 ? 0 : (n - 1) % PENDING_STEPS + 1;
    walk->apart[pending] = apart;
    if (pending == PENDING_STEPS || n == game->steps)
        observe_pending(game, n - pending, pending, walk, pair);
    if (n == game->meeting)
        pair->anticlockwise = apart.y < 0;
    add_costs(game, n, apart, &walk->feedback, pair);
}

/* Each part of a step waits for the one before it. So all pairs take one part before any takes the
 * next, and the processor can work on several at once. */
static void advance_samples(const gw_loop_values *values, int n, size_t count, sample *walk)
{
    const gw_loop_game *game = values->game;
    const interval step = interval_after(game, n);
    const double deviation = sqrt(step.dt * step.shrink);
    for (size_t k = 0; k < count; k++) {
        gw_point noise[2];
        for (int p = 0; p < 2; p++)
            noise[p] = draw(&walk[k].random, game->player[p].sigma * deviation);
        predict(step, &walk[k].feedback, noise, &walk[k].state);
    }
    for (size_t k = 0; k < count; k++) {
        const gw_loop_feedback then = gw_loop_feedback_at(values, n + 1, zeta_of(&walk[k].state));
        correct(step, &walk[k].feedback, &then, &walk[k].state);
    }
}

void gw_loop_sample(const gw_loop_values *values, size_t first, size_t count, gw_loop_pair *pair,
                    gw_loop_state *path)
{
    const gw_loop_game *game = values->game;
    const gw_scene *scene = game->instance.job->scene;
    const bool has_walls = scene->domain.walls.count > 0;
    double clearance[2] = {0, 0};
    if (has_walls)
        wall_clearances(scene, clearance);
    sample walk[GW_LOOP_BATCH];
    for (size_t k = 0; k < count; k++) {
        walk[k] = begin_sample(game, first + k);
        pair[k] = (gw_loop_pair){.least_distance = INFINITY};
    }
    for (int n = 0; n <= game->steps; n++) {
        for (size_t k = 0; k < count; k++)
            walk[k].feedback = gw_loop_feedback_at(values, n, zeta_of(&walk[k].state));
        for (size_t k = 0; k < count; k++) {
            observe(game, n, &walk[k], &pair[k]);
            if (has_walls && !pair[k].touches_wall)
                pair[k].touches_wall = touches_wall(game, n, &walk[k].state, clearance);
        }
        if (path)
            path[n] = walk[0].state;
        if (n < game->steps)
            advance_samples(values, n, count, walk);
    }
}

double gw_loop_anticlockwise(const gw_loop_game *game, const gw_loop_density *density)
{
    return gw_loop_density_below(density, -game->first_offset.y);
}

/* In place of the noise, zeta drifts sideways at `disturbance` m/s at first, and ever less until
 * the meeting. The players share that drift as they share the noise. */
static void walk_disturbed(const gw_loop_values *values, double disturbance, int steps,
                           gw_loop_state *path)
{
    const gw_loop_game *game = values->game;
    for (int n = 0; n < steps; n++) {
        gw_point noise[2] = {{0, 0}, {0, 0}};
        for (int p = 0; p < 2 && n < game->meeting && disturbance != 0; p++) {
            const double middle = (game->time[n] + game->time[n + 1]) / 2;
            const double fraction = pow(game->player[p].sigma, 2) / (2 * game->diffusion);
            noise[p].y = (p == 0 ? fraction : -fraction) * disturbance *
                         (1 - middle / game->time[game->meeting]) *
                         (game->time[n + 1] - game->time[n]);
        }
        const interval step = interval_after(game, n);
        const gw_loop_feedback now = gw_loop_feedback_at(values, n, zeta_of(&path[n]));
        path[n + 1] = path[n];
        predict(step, &now, noise, &path[n + 1]);
        const gw_loop_feedback then = gw_loop_feedback_at(values, n + 1, zeta_of(&path[n + 1]));
        correct(step, &now, &then, &path[n + 1]);
    }
}

static double passing_at(const gw_loop_values *values, double disturbance, gw_loop_state *path)
{
    walk_disturbed(values, disturbance, values->game->meeting, path);
    return zeta_of(&path[values->game->meeting]).y;
}

/* By the Illinois variant of regula falsi.
 * A drift b (1 - t / t_m) has the Cameron-Martin norm b sqrt(t_m / (6 D)). */
static double median_disturbance(const gw_loop_values *values, const gw_loop_density *density,
                                 gw_loop_state *path)
{
    const gw_loop_game *game = values->game;
    const double anticlockwise = gw_loop_anticlockwise(game, density);
    const double target = gw_loop_density_quantile(
        density, anticlockwise > 0.5 - even_odds ? anticlockwise / 2 : (1 + anticlockwise) / 2);
    const double largest =
        largest_disturbance * sqrt(6 * game->diffusion / game->time[game->meeting]);
    double end[2] = {-largest, largest};
    double miss[2];
    for (int side = 0; side < 2; side++)
        miss[side] = passing_at(values, end[side], path) - target;
    if (!(miss[0] < 0 && miss[1] > 0))
        return miss[0] < 0 ? largest : -largest;
    double trial = 0;
    for (int k = 0, last_side = -1; k < MOST_TRIALS; k++) {
        trial = (end[0] * miss[1] - end[1] * miss[0]) / (miss[1] - miss[0]);
        const double trial_miss = passing_at(values, trial, path) - target;
        if (fabs(trial_miss) < passing_tolerance * values->layout.spacing)
            break;
        const int side = trial_miss > 0;
        end[side] = trial;
        miss[side] = trial_miss;
        if (side == last_side)
            miss[1 - side] /= 2;
        last_side = side;
    }
    return trial;
}

gw_status gw_loop_representative(const gw_loop_values *values, const gw_loop_density *density,
                                 gw_arena *arena, gw_profile *paths, gw_error *err)
{
    const gw_loop_game *game = values->game;
    const int steps = 2 * game->steps;
    gw_loop_state *path = GW_NEW(arena, gw_loop_state, (size_t)game->steps + 1);
    if (!path)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_profile_init(paths, arena, game->instance.players, steps, err));
    const bool chooses = gw_loop_passes(game) && game->parting > 0 &&
                         (game->player[0].reacts || game->player[1].reacts) &&
                         !gw_game_stopped(&game->instance);
    walk_disturbed(values, chooses ? median_disturbance(values, density, path) : 0, game->steps,
                   path);
    for (int k = 0, n = 0; k <= steps; k++) {
        const double time = game->instance.horizon * k / steps;
        while (n + 1 < game->steps && game->time[n + 1] < time)
            n++;
        const double fraction = (time - game->time[n]) / (game->time[n + 1] - game->time[n]);
        for (size_t p = 0; p < paths->players; p++)
            gw_path_of(paths, p)[k] = gw_loop_position(
                game, p, time, gw_lerp(path[n].departure[p], path[n + 1].departure[p], fraction));
    }
    return GW_OK;
}
