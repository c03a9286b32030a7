/* Makes the first guesses. Those for ways and sides bend the walks that the players would take
 * alone. Those for orders use prioritised planning (Erdmann and Lozano-Perez, 1987). */
#include "games/people/starts.h"

#include "core/parallel.h"
#include "core/random.h"
#include "games/equilibria/starts.h"
#include "games/people/bodies.h"
#include "games/people/descent.h"
#include "games/people/response.h"
#include "games/people/ways.h"

#include <stdlib.h>
#include <string.h>

/* The profiles must span every solution. They span so many free walks, and the time for which
 * someone may wait: so many seconds per player, or between walls as long as the others walk. */
static const double walks_in_horizon = 1.3;
static const double wait_per_player = 2;

/* With no more pairs in conflict, each order is tried on both sides. */
enum { FEW_CONFLICTS = 2 };

/* The profiles have a point for each step of the pairs' quadrature, within these bounds. */
enum { MIN_PROFILE_STEPS = 32, MAX_PROFILE_STEPS = 20000 };

/* In sums of the two radii: about the distance at which people pass. */
static const double passing_distance = 1.75;

/* In a swerve start everyone steps aside by so many radii. */
static const double swerve_radii = 1.5;

/* A control point that a swerve would push into a wall moves half as far, so many times over. */
enum { MAX_HALVINGS = 4 };

/* In radii. Where two people meet with less room to either side, they may have to take turns. */
static const double narrow_clearance = 5;

/* Random orders may repeat, so this many are drawn for each that is allowed. */
enum { DRAWS_PER_ORDER = 8 };

static gw_status make_profile(const gw_people_game *game, gw_arena *arena, gw_profile *profile,
                              gw_error *err)
{
    const double steps = ceil(game->instance.horizon / game->pair_step);
    GW_TRY(gw_profile_init(profile, arena, game->count,
                           (int)fmin(fmax(steps, MIN_PROFILE_STEPS), MAX_PROFILE_STEPS), err));
    profile->since = GW_NEW(arena, double, game->count);
    profile->until = GW_NEW(arena, double, game->count);
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

void gw_people_sample(const gw_people_game *game, const gw_spline *plan, const gw_profile *profile)
{
    const double horizon = game->instance.horizon;
    for (size_t p = 0; p < game->count; p++) {
        const gw_person *person = &game->person[p];
        const double departure = gw_departure_time(person, &plan[p]);
        profile->since[p] = fmin(person->appears / horizon, 1);
        profile->until[p] = fmin(departure / horizon, 1);
        gw_point *path = gw_path_of(profile, p);
        int n = 0;
        for (; n <= profile->steps && horizon * n / profile->steps < departure; n++)
            path[n] = gw_motion_at(person, &plan[p], horizon * n / profile->steps).position;
        for (const int gone = n; n <= profile->steps; n++)
            path[n] = n > gone ? path[gone] : gw_motion_at(person, &plan[p], departure).position;
    }
}

static gw_status find_ways_of(void *game, size_t p, gw_error *err)
{
    return ((gw_people_game *)game)->person[p].walks ? gw_find_ways(game, p, err) : GW_OK;
}

gw_status gw_people_walk_alone(gw_people_game *game, gw_error *err)
{
    gw_game_instance *instance = &game->instance;
    GW_TRY(gw_parallel_for_after(instance->serial_until, game->count, instance->job->threads,
                                 find_ways_of, game, err));
    gw_spline *plan = GW_NEW(&game->arena, gw_spline, game->count);
    if (!plan)
        return GW_NO_MEMORY(err);
    double end = 0;
    double wait = wait_per_player * (double)game->count;
    double walks = 0;
    for (size_t p = 0; p < game->count; p++) {
        plan[p] = game->person[p].way[0];
        end = fmax(end, game->person[p].walker->delay + walks_in_horizon * plan[p].duration);
        walks += plan[p].duration;
    }
    if (game->walls->count > 0)
        wait = fmax(wait, walks);
    instance->horizon = end + fmin(wait, GW_LONGEST_WAIT);
    GW_TRY(make_profile(game, &game->arena, &instance->free_paths, err));
    gw_people_sample(game, plan, &instance->free_paths);
    return GW_OK;
}

gw_status gw_people_begin(gw_people_solution *solution, const gw_spline *plan, gw_error *err)
{
    const gw_people_game *game = gw_people_game_of(solution->base.game);
    gw_arena *arena = &solution->base.arena;
    solution->plan = GW_NEW(arena, gw_spline, game->count);
    GW_TRY(make_profile(game, arena, &solution->base.paths, err));
    for (size_t p = 0; p < game->count; p++)
        GW_TRY(gw_spline_copy(plan ? &plan[p] : &game->person[p].way[0], arena, &solution->plan[p],
                              err));
    return GW_OK;
}

double gw_people_interaction_width(const gw_game_instance *instance, size_t first, size_t second,
                                   double fraction)
{
    (void)fraction;
    const gw_person *person = gw_people_game_of(instance)->person;
    if (!person[first].reacts && !person[second].reacts)
        return 0;
    return passing_distance * (person[first].walker->radius + person[second].walker->radius);
}

/* Moves a control point as far towards the offset as the walls allow. */
static void shift_point(const gw_people_game *game, size_t p, gw_point *point, gw_point offset)
{
    const double radius = game->person[p].walker->radius;
    for (int k = 0; k <= MAX_HALVINGS; k++, offset = gw_times(0.5, offset)) {
        const gw_point moved = gw_add(*point, offset);
        const double length = gw_length(offset);
        const double clearance = gw_edges_distance(game->walls, moved, gw_max(radius, length));
        const bool has_room =
            clearance >= radius || clearance >= gw_edges_distance(game->walls, *point, radius);
        if (has_room && (clearance >= length || gw_edges_in_sight(game->walls, *point, moved))) {
            *point = moved;
            return;
        }
    }
}

/* To the left for side 1, and to the right for -1; most in the middle of the walk. */
static void step_aside(gw_people_solution *solution, int side)
{
    const gw_people_game *game = gw_people_game_of(solution->base.game);
    for (size_t p = 0; p < game->count; p++) {
        const gw_person *person = &game->person[p];
        gw_spline *plan = &solution->plan[p];
        if (!person->reacts)
            continue;
        gw_point before = plan->point[0];
        for (int i = 1; i + 1 < gw_spline_points(plan); i++) {
            const gw_point left = gw_left_of(gw_unit(gw_sub(plan->point[i + 1], before)));
            const double size =
                swerve_radii * person->walker->radius * sin(M_PI * gw_spline_abscissa(plan, i));
            before = plan->point[i];
            shift_point(game, p, &plan->point[i], gw_times(side * size, left));
        }
        gw_fix_ends(person, plan);
    }
}

static bool can_move(const void *self, size_t player)
{
    return gw_people_game_of(((const gw_solution *)self)->game)->person[player].reacts;
}

static double miss(const void *self, const gw_conflict *conflict)
{
    const gw_people_solution *solution = self;
    const gw_people_game *game = gw_people_game_of(solution->base.game);
    gw_point at[2];
    for (int k = 0; k < 2; k++)
        at[k] =
            gw_motion_at(&game->person[conflict->player[k]], &solution->plan[conflict->player[k]],
                         conflict->meeting.fraction * game->instance.horizon)
                .position;
    return gw_dot(gw_sub(at[1], at[0]), conflict->meeting.normal);
}

static void swerve(void *self, size_t player, double peak, gw_point offset)
{
    const gw_people_solution *solution = self;
    const gw_people_game *game = gw_people_game_of(solution->base.game);
    const gw_person *person = &game->person[player];
    gw_spline *plan = &solution->plan[player];
    const double at = (peak * game->instance.horizon - person->walker->delay) / plan->duration;
    const double top = fmin(fmax(at, GW_EARLIEST_PEAK), 1 - GW_EARLIEST_PEAK);
    for (int i = 1; i + 1 < gw_spline_points(plan); i++) {
        const double fraction = gw_spline_abscissa(plan, i);
        const double height = fraction < top ? fraction / top : (1 - fraction) / (1 - top);
        shift_point(game, player, &plan->point[i], gw_times(sin(M_PI_2 * height), offset));
    }
    gw_fix_ends(person, plan);
}

/* Whoever has been bent through a wall goes back to its cheapest way. */
static gw_status undo_crossings(gw_people_solution *solution, gw_error *err)
{
    const gw_people_game *game = gw_people_game_of(solution->base.game);
    for (size_t p = 0; p < game->count && game->walls->count > 0; p++) {
        double cost = 0;
        GW_TRY(gw_people_evaluate(game, solution->plan,
                                  (gw_people_objective){.player = p, .is_alone = true}, &cost, NULL,
                                  err));
        if (!isfinite(cost))
            GW_TRY(gw_spline_copy(&game->person[p].way[0], &solution->base.arena,
                                  &solution->plan[p], err));
    }
    gw_people_sample(game, solution->plan, &solution->base.paths);
    return GW_OK;
}

gw_status gw_people_first_guess(gw_solution *base, const gw_start *start, gw_error *err)
{
    gw_people_solution *solution = (gw_people_solution *)base;
    GW_TRY(gw_people_begin(solution, NULL, err));
    if (start->swerve != 0)
        step_aside(solution, start->swerve);
    gw_bend_to_sides(start, &(gw_bendable_guess){solution, 1, can_move, miss, swerve});
    return undo_crossings(solution, err);
}

static gw_status add_start(const gw_people_game *game, gw_solutions *list, gw_people_solution **out,
                           gw_error *err)
{
    gw_solution *base = NULL;
    GW_TRY(gw_solutions_add(list, &game->instance, &base, err));
    *out = (gw_people_solution *)base;
    return gw_people_begin(*out, NULL, err);
}

/* A choice of ways is a row with the index of each player's way. This finds the cheapest choice
 * that is not among the first `count` rows, by moving one player in one of them to its next way. It
 * writes that as the next row, and returns whether there is one. */
static bool next_choice(const gw_people_game *game, unsigned char *rows, size_t count)
{
    const size_t players = game->count;
    unsigned char *next = rows + count * players;
    unsigned char *trial = next + players;
    double least = INFINITY;
    for (size_t k = 0; k < count * players; k++) {
        const size_t p = k % players;
        if (!game->person[p].reacts || rows[k] + 1U >= game->person[p].ways)
            continue;
        memcpy(trial, rows + (k - p), players);
        trial[p]++;
        double cost = 0;
        for (size_t q = 0; q < players; q++)
            cost += game->person[q].way_cost[trial[q]];
        bool is_new = cost < least;
        for (size_t row = 0; row < count && is_new; row++)
            is_new = memcmp(rows + row * players, trial, players) != 0;
        if (is_new) {
            least = cost;
            memcpy(next, trial, players);
        }
    }
    return isfinite(least);
}

static gw_status add_way_starts(const gw_people_game *game, gw_arena *scratch, gw_solutions *list,
                                gw_error *err)
{
    const size_t limit = (size_t)game->params->max_starts;
    unsigned char *rows = GW_NEW(scratch, unsigned char, (limit + 1) * game->count);
    if (!rows)
        return GW_NO_MEMORY(err);
    for (size_t count = 1; count < limit && next_choice(game, rows, count); count++) {
        gw_people_solution *solution = NULL;
        GW_TRY(add_start(game, list, &solution, err));
        for (size_t p = 0; p < game->count; p++)
            GW_TRY(gw_spline_copy(&game->person[p].way[rows[count * game->count + p]],
                                  &solution->base.arena, &solution->plan[p], err));
        step_aside(solution, -1);
        GW_TRY(undo_crossings(solution, err));
    }
    return GW_OK;
}

static bool is_narrow(const gw_people_game *game, const gw_conflict *conflict)
{
    for (int k = 0; k < 2; k++) {
        const size_t p = conflict->player[k];
        const double limit = narrow_clearance * game->person[p].walker->radius;
        const gw_point at =
            gw_profile_at(&game->instance.free_paths, p, conflict->meeting.fraction);
        if (gw_edges_distance(game->walls, at, limit) < limit)
            return true;
    }
    return false;
}

/* Two orders are the same if every pair in conflict goes in the same order. `rank` holds each
 * player's place, in rows. */
static bool is_new_order(const gw_conflicts *conflicts, const size_t *rank, size_t players,
                         size_t count)
{
    const size_t *last = rank + count * players;
    for (const size_t *row = rank; row < last; row += players) {
        bool differs = false;
        for (size_t k = 0; k < conflicts->count; k++) {
            const size_t *pair = conflicts->item[k].player;
            differs |= (row[pair[0]] < row[pair[1]]) != (last[pair[0]] < last[pair[1]]);
        }
        if (!differs)
            return false;
    }
    return true;
}

/* The first order is that of the scenario, the second its reverse, and the rest are random. */
static void draw_ranks(const gw_people_game *game, size_t draw, size_t *rank)
{
    gw_random random = gw_random_stream((uint64_t)game->scene->seed, GW_RANDOM_SEARCH_START, draw);
    for (size_t p = 0; p < game->count; p++) {
        rank[p] = draw == 1 ? game->count - 1 - p : p;
        const size_t other = draw < 2 ? p : gw_random_bits(&random) % (p + 1);
        const size_t kept = rank[p];
        rank[p] = rank[other];
        rank[other] = kept;
    }
}

static gw_status add_order_start(const gw_people_game *game, const size_t *rank, int side,
                                 gw_solutions *list, gw_error *err)
{
    gw_people_solution *solution = NULL;
    GW_TRY(add_start(game, list, &solution, err));
    solution->side = side;
    solution->order = GW_NEW(&solution->base.arena, size_t, game->count);
    if (!solution->order)
        return GW_NO_MEMORY(err);
    for (size_t p = 0; p < game->count; p++)
        solution->order[rank[p]] = p;
    return GW_OK;
}

static gw_status add_order_starts(const gw_people_game *game, const gw_conflicts *conflicts,
                                  gw_arena *scratch, gw_solutions *list, gw_error *err)
{
    bool needs_orders = false;
    for (size_t k = 0; k < conflicts->count; k++)
        needs_orders |= is_narrow(game, &conflicts->item[k]);
    const size_t limit = needs_orders ? (size_t)game->params->max_starts : 0;
    size_t *rank = GW_NEW(scratch, size_t, (limit + 1) * game->count);
    if (!rank)
        return GW_NO_MEMORY(err);
    for (size_t draw = 0, count = 0; draw < DRAWS_PER_ORDER * limit && count < limit; draw++) {
        size_t *row = rank + count * game->count;
        draw_ranks(game, draw, row);
        if (!is_new_order(conflicts, rank, game->count, count))
            continue;
        count++;
        const bool both_sides = conflicts->count <= FEW_CONFLICTS && limit > 1;
        GW_TRY(add_order_start(game, row, both_sides ? -1 : 0, list, err));
        if (both_sides)
            GW_TRY(add_order_start(game, row, 1, list, err));
    }
    return GW_OK;
}

gw_status gw_people_add_starts(const gw_game_instance *instance, struct gw_solutions *list,
                               gw_error *err)
{
    const gw_people_game *game = gw_people_game_of(instance);
    gw_arena scratch = {0};
    gw_conflicts conflicts = {0};
    gw_status status = gw_find_conflicts(instance, &instance->free_paths, &conflicts, err);
    if (status == GW_OK)
        status = add_order_starts(game, &conflicts, &scratch, list, err);
    if (status == GW_OK)
        status = add_way_starts(game, &scratch, list, err);
    free(conflicts.item);
    gw_arena_free(&scratch);
    return status;
}

/* Those who do not react count from the outset. A player keeps its cheapest way if that touches
 * nobody. */
gw_status gw_people_plan_in_order(gw_people_solution *solution, gw_error *err)
{
    const gw_people_game *game = gw_people_game_of(solution->base.game);
    bool *is_planned = GW_NEW(&solution->base.arena, bool, game->count);
    if (!is_planned)
        return GW_NO_MEMORY(err);
    for (size_t p = 0; p < game->count; p++)
        is_planned[p] = !game->person[p].reacts;
    for (size_t k = 0; k < game->count && !gw_game_stopped(&game->instance); k++) {
        const size_t p = solution->order[k];
        bool touches = false;
        for (size_t q = 0; q < game->count && !is_planned[p] && !touches; q++)
            touches = is_planned[q] && gw_pair_overlap(game, solution->plan, p, q) > 0;
        if (touches)
            GW_TRY(gw_global_response(
                game, solution->plan,
                (gw_response_request){p, is_planned, 0, &solution->base.arena, solution->side},
                err));
        is_planned[p] = true;
    }
    solution->order = NULL;
    return GW_OK;
}
