/* Solves a player's HJB equation backwards in time, by dynamic programming on its lattice:
 *
 *     V(x, t) = price(x, t) dt + min over moves d of [effort(d / dt) dt + V(x + d, t + dt)].
 *
 * V is 0 at the goal. At the last time it is nu * speed * (the eikonal distance still to go). The
 * state has no velocity, so accelerations are free, and the speeds in the prices are nominal. */
#include "games/people/response.h"

#include "games/people/bellman.h"
#include "games/people/guess.h"
#include "games/people/prices.h"

#include <stdlib.h>
#include <string.h>

/* A step at the player's speed covers so many cells, so that the longest move is 1.25 times that.
 */
static const double cells_per_step = 3.3;

/* A step only needs the nodes at which the player is at most so far ahead of its own pace, in m,
 * and no further behind than the longest wait. The work is then linear in the length of the walk.
 */
static const double longest_lead = 3;

/* The last time is so many free walks after the start, or when the last of the others is gone. */
static const double walks_allowed = 1.2;

/* Per second and times nu, for overlapping a body. It outweighs any wait, and is finite so that
 * there is always a walk. */
static const float overlap_price = 200;

/* The price of another player is tabulated by the squared distance, out to so many sums of radii.
 */
static const double table_reach = 2.5;

/* The nodes that one step needs, with their values. */
typedef struct window {
    size_t column, row, columns, rows;
    size_t offset; /* of its values */
    bool ends;     /* a walk that is at the goal now should end */
} window;

typedef struct bellman {
    const gw_people_game *game;
    const gw_person *person;
    const gw_lattice *lattice;
    const gw_spline *plan;
    gw_response_request request;
    double dt;
    size_t steps;
    gw_bellman_moves moves;
    const gw_bellman_kernel *kernel;
    window *window; /* [steps + 1] */
    float *values;  /* of all windows, in rows */
    float *later;   /* per node: V at the next step, and infinite outside its window */
    float *wall;    /* per node: the price of a step there; infinite if it is closed */
    float (*table)[GW_TRACK_PRICES]; /* per player: the price of a step, per m/s of closing speed */
} bellman;

static bool heeds(const bellman *solver, size_t q)
{
    return q != solver->request.player && (!solver->request.heeds || solver->request.heeds[q]);
}

static void price_moves(bellman *solver)
{
    solver->moves.columns = solver->lattice->columns;
    for (int i = 0; i <= GW_LATTICE_BORDER; i++) {
        for (int j = 0; j <= GW_LATTICE_BORDER; j++) {
            const gw_point velocity = gw_times(solver->lattice->h / solver->dt, (gw_point){i, j});
            solver->moves.cost[i][j] =
                i * i + j * j > GW_LONGEST_MOVE_SQUARED
                    ? INFINITY
                    : (float)(gw_effort_price(solver->person, velocity) * solver->dt);
        }
    }
}

static size_t count_steps(const bellman *solver)
{
    const gw_walker *walker = solver->person->walker;
    const double free_time =
        solver->lattice->to_goal[solver->lattice->start] / solver->person->speed;
    double time = walks_allowed * free_time;
    for (size_t q = 0; q < solver->game->count; q++) {
        const double arrival = gw_arrival_time(&solver->game->person[q], &solver->plan[q]);
        if (heeds(solver, q) && isfinite(arrival))
            time = fmax(time, arrival + GW_FADING_TIME - walker->delay);
    }
    return (size_t)ceil(fmin(time, free_time + GW_LONGEST_WAIT) / solver->dt) + 1;
}

/* box[n] holds the useful nodes that the player reaches in step n at its own pace. Returns the
 * number of values in all windows. */
static size_t place_windows(const bellman *solver, gw_box *box)
{
    const gw_lattice *lattice = solver->lattice;
    const double stride = cells_per_step * lattice->h;
    const size_t bins = (size_t)(lattice->longest / stride) + 1;
    for (size_t n = 0; n < bins; n++)
        box[n] = gw_box_empty();
    for (size_t row = 0, node = 0; row < lattice->rows; row++) {
        for (size_t column = 0; column < lattice->columns; column++, node++) {
            if (!gw_lattice_is_useful(lattice, node))
                continue;
            const gw_point at = {(double)column, (double)row};
            gw_box *bin = &box[(size_t)(lattice->from_start[node] / stride)];
            *bin = gw_box_union(*bin, (gw_box){at, at});
        }
    }
    size_t values = 0;
    for (size_t n = 0; n <= solver->steps; n++) {
        const double furthest = fmin((double)n * sqrt(GW_LONGEST_MOVE_SQUARED) / cells_per_step,
                                     (double)n + longest_lead / stride);
        const size_t last = (size_t)fmin(furthest + 1, (double)bins - 1);
        gw_box all = gw_box_empty();
        for (size_t k = (size_t)fmax(0, (double)n - GW_LONGEST_WAIT / solver->dt - 2); k <= last;
             k++)
            all = gw_box_union(all, box[k]);
        solver->window[n] = (window){(size_t)all.low.x,
                                     (size_t)all.low.y,
                                     (size_t)(all.high.x - all.low.x) + 1,
                                     (size_t)(all.high.y - all.low.y) + 1,
                                     values,
                                     true};
        values += solver->window[n].columns * solver->window[n].rows;
    }
    return values;
}

/* NULL if the node is outside the window. */
static float *value_at(const bellman *solver, size_t n, size_t node)
{
    const window *part = &solver->window[n];
    const size_t column = node % solver->lattice->columns - part->column;
    const size_t row = node / solver->lattice->columns - part->row;
    return column < part->columns && row < part->rows
               ? solver->values + part->offset + row * part->columns + column
               : NULL;
}

/* The variances are those in the middle of the walk. */
static void tabulate_prices(const bellman *solver)
{
    const gw_people_game *game = solver->game;
    const gw_person *person = solver->person;
    const double time = person->walker->delay + (double)solver->steps * solver->dt / 2;
    const double variance = gw_person_variance(person, time);
    const gw_lattice *lattice = solver->lattice;
    for (size_t node = 0; node < lattice->columns * lattice->rows; node++) {
        solver->later[node] = solver->wall[node] = INFINITY;
        if (gw_lattice_is_useful(lattice, node))
            solver->wall[node] =
                (float)(cells_per_step * lattice->h *
                        gw_straight_wall_price(person, lattice->clearance[node], variance));
    }
    for (size_t q = 0; q < game->count; q++) {
        const gw_pair pair = {.radii = person->walker->radius + game->person[q].walker->radius,
                              .variance = variance + gw_person_variance(&game->person[q], time)};
        for (int k = 0; k < GW_TRACK_PRICES; k++) {
            const double distance = table_reach * pair.radii * sqrt((k + 0.5) / GW_TRACK_PRICES);
            const gw_motion relative = {{distance, 0}, {1, 0}};
            solver->table[q][k] = (float)(solver->dt * gw_pair_price(game, &pair, relative));
        }
    }
}

/* Adds the price of the track that another player sweeps in step n, to the nodes of its window. */
static void add_player(const bellman *solver, size_t n, size_t q)
{
    const gw_person *other = &solver->game->person[q];
    const gw_lattice *lattice = solver->lattice;
    const double time = solver->person->walker->delay + (double)n * solver->dt;
    if (time < other->appears ||
        time > gw_departure_time(other, &solver->plan[q]) + GW_FADING_TIME / 2)
        return;
    const gw_motion motion = gw_motion_at(other, &solver->plan[q], time);
    const gw_point half = gw_times(solver->dt / 2, motion.velocity);
    const gw_segment track = {gw_lattice_coordinates(lattice, gw_sub(motion.position, half)),
                              gw_lattice_coordinates(lattice, gw_add(motion.position, half))};
    const float closing = (float)hypot(solver->person->speed, gw_length(motion.velocity));
    const double reach =
        table_reach * (solver->person->walker->radius + other->walker->radius) / lattice->h;
    const double touch = gw_contact_distance(solver->person, other, time) / lattice->h;
    const float barred = overlap_price * (float)(solver->person->params->nu * solver->dt);
    const window *part = &solver->window[n];
    const gw_point first = {(double)part->column, (double)part->row};
    const gw_box inside = {
        first, gw_add(first, (gw_point){(double)part->columns - 1, (double)part->rows - 1})};
    const gw_box near = gw_box_widened(gw_box_of(track), reach);
    if (!gw_boxes_intersect(inside, near))
        return;
    const gw_point low = gw_box_nearest(inside, near.low);
    const gw_point high = gw_box_nearest(inside, near.high);
    const gw_point span = gw_sub(track.to, track.from);
    const gw_track prices = {.span = {(float)span.x, (float)span.y},
                             .touch = (float)(touch * touch),
                             .side = (float)solver->request.side,
                             .barred = barred,
                             .entries_per_square = (float)(GW_TRACK_PRICES / (reach * reach)),
                             .closing_speed = closing,
                             .price = solver->table[q]};
    const size_t column = (size_t)low.x;
    for (size_t row = (size_t)low.y; row <= (size_t)high.y; row++)
        solver->kernel->add_track(&prices, (float)((double)column - track.from.x),
                                  (float)((double)row - track.from.y), (size_t)high.x - column + 1,
                                  solver->values + part->offset +
                                      (row - part->row) * part->columns + (column - part->column));
}

/* Copies a window's values to `later`, or with `clears` makes its nodes infinite there. */
static void copy_to_later(const bellman *solver, size_t n, bool clears)
{
    const window *part = &solver->window[n];
    for (size_t row = 0; row < part->rows; row++) {
        float *to = solver->later + (part->row + row) * solver->lattice->columns + part->column;
        const float *from = solver->values + part->offset + row * part->columns;
        for (size_t i = 0; i < part->columns; i++)
            to[i] = clears ? INFINITY : from[i];
    }
}

/* `staying` is what it costs to stand at the goal from the next step
 * on, and is brought up to this one. */
static void step_back(const bellman *solver, size_t n, float *staying)
{
    const gw_lattice *lattice = solver->lattice;
    const gw_person *person = solver->person;
    window *part = &solver->window[n];
    for (size_t q = 0; q < solver->game->count; q++)
        if (heeds(solver, q))
            add_player(solver, n, q);
    float *at_goal = value_at(solver, n, lattice->goal);
    if (at_goal)
        *staying = *at_goal + (person->leaves ? 0 : *staying);
    for (size_t row = 0; row < part->rows; row++) {
        const size_t first = (part->row + row) * lattice->columns + part->column;
        float *value = solver->values + part->offset + row * part->columns;
        if (n < solver->steps)
            solver->kernel->minimise(&solver->moves, solver->later + first, solver->wall + first,
                                     part->columns, value);
        for (size_t i = 0; n == solver->steps && i < part->columns; i++)
            value[i] += solver->wall[first + i] +
                        (float)(person->params->nu * person->speed * lattice->to_goal[first + i]);
    }
    if (at_goal) {
        part->ends = *staying <= *at_goal;
        *at_goal = fminf(*at_goal, *staying);
    }
    if (n < solver->steps)
        copy_to_later(solver, n + 1, true);
    copy_to_later(solver, n, false);
}

static size_t best_next_node(const bellman *solver, size_t n, size_t node)
{
    size_t best = GW_NO_NODE;
    float least = INFINITY;
    for (int j = -GW_LATTICE_BORDER; j <= GW_LATTICE_BORDER; j++) {
        for (int i = -GW_LATTICE_BORDER; i <= GW_LATTICE_BORDER; i++) {
            const size_t next =
                (size_t)((ptrdiff_t)node + j * (ptrdiff_t)solver->lattice->columns + i);
            const float cost = solver->moves.cost[abs(i)][abs(j)];
            const float *value = cost < least ? value_at(solver, n + 1, next) : NULL;
            if (value && cost + *value < least) {
                least = cost + *value;
                best = next;
            }
        }
    }
    return best;
}

static gw_status roll_out(const bellman *solver, gw_timed_path *path, gw_error *err)
{
    const gw_lattice *lattice = solver->lattice;
    size_t node = lattice->start;
    GW_TRY(gw_timed_path_add(path, solver->person->start, 0, err));
    for (size_t n = 0; n < solver->steps; n++) {
        const size_t next = best_next_node(solver, n, node);
        if (next == GW_NO_NODE || (node == lattice->goal && solver->window[n].ends))
            break;
        node = next;
        GW_TRY(gw_timed_path_add(path, gw_lattice_point(lattice, node),
                                 (double)(n + 1) * solver->dt, err));
    }
    return gw_timed_path_finish(path, solver->person, node, err);
}

static gw_status solve(bellman *solver, gw_arena *arena, gw_timed_path *path, gw_error *err)
{
    const gw_lattice *lattice = solver->lattice;
    const size_t nodes = lattice->columns * lattice->rows;
    price_moves(solver);
    solver->steps = count_steps(solver);
    solver->window = GW_NEW(arena, window, solver->steps + 1);
    solver->later = GW_NEW(arena, float, nodes + GW_BELLMAN_CHUNK);
    solver->wall = GW_NEW(arena, float, nodes + GW_BELLMAN_CHUNK);
    solver->table = gw_arena_alloc(arena, solver->game->count, sizeof *solver->table);
    solver->moves.scratch =
        GW_NEW(arena, float, (GW_LATTICE_BORDER + 1) * (lattice->columns + GW_BELLMAN_CHUNK));
    gw_box *box = GW_NEW(arena, gw_box, (size_t)(lattice->longest / lattice->h) + 1);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    const size_t values = place_windows(solver, box);
    GW_TRY(gw_memory_check(sizeof(float) * (double)values, "a best response of this walker",
                           "shorten its walk, or give it a larger radius",
                           solver->person->walker->entry->node->place, err));
    solver->values = GW_NEW(arena, float, values + GW_BELLMAN_CHUNK);
    if (!solver->values)
        return GW_NO_MEMORY(err);
    tabulate_prices(solver);
    float staying = 0;
    for (size_t n = solver->steps + 1; n-- > 0;)
        step_back(solver, n, &staying);
    return roll_out(solver, path, err);
}

gw_status gw_global_response(const gw_people_game *game, gw_spline *plan,
                             gw_response_request request, gw_error *err)
{
    const gw_person *person = &game->person[request.player];
    bellman solver = {.game = game,
                      .person = person,
                      .lattice = &person->lattice,
                      .plan = plan,
                      .request = request,
                      .kernel = GW_PICK_PACK_KERNEL(gw_bellman, person->lattice.columns),
                      .dt = cells_per_step * person->lattice.h / person->speed};
    const gw_spline before = plan[request.player];
    gw_arena arena = {0};
    gw_timed_path path = {0};
    bool is_clear = false;
    gw_status status = solve(&solver, &arena, &path, err);
    if (status == GW_OK)
        status = gw_plan_along(game, request.player, &path, request.level, request.arena, plan,
                               &is_clear, err);
    if (!is_clear)
        plan[request.player] = before;
    free(path.point);
    gw_arena_free(&arena);
    return status;
}
