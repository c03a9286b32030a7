/* Solves a player's Fokker-Planck equation by Crank-Nicolson steps of the general solver, on cut
 * cells. The cells are fixed in the room, but only those in a window round the density are solved.
 * The drift is split into -k x, which is constant in time, and a control that is uniform in space.
 */
#include "games/people/reflected_density.h"

#include "games/people/prices.h"
#include "solvers/coupled/cells.h"

#include <stdlib.h>

/* The mass that the support leaves out beyond each of its sides. */
static const double tail_mass = 1e-9;

/* These were chosen by trial, and trade a window's size against how often it is replaced. In the
 * time between two nodes a window reaches beyond the support by so many diffusion lengths and so
 * many cells. A new one also has room for the next nodes. */
static const double margin_diffusion_lengths = 3;
static const double margin_cells = 3;
enum { NODES_PER_WINDOW = 4 };

/* The first window reaches so many standard deviations from the start. */
static const double initial_deviations = 6.5;

/* In cells. The values of a narrower Gaussian at the centres would not have its mean. */
static const double least_initial_deviation = 0.75;

/* A step moves the density by about one cell. For that, the speed of its spreading and narrowing is
 * taken at so many standard deviations from its mean. */
static const double stepped_deviations = 2;

/* The absolute values of the masses add up to 1 unless some are negative. Beyond this sum the steps
 * are unstable. */
static const double unstable_mass = 3;

/* The lattice of a cubature rule has so many points within the reach of its price, which is about
 * four to the price's width. */
static const double points_in_reach = 24;

/* The masses are kept on at most so many cells along each axis. */
enum { KEPT_CELLS = 128 };

typedef struct window {
    gw_arena arena;
    long first[2]; /* the index of its first cell, among all cells */
    gw_point centre;
    double correction;
    gw_fp_equation equation;
    gw_mesh mesh;
    gw_stepper stepper;
    double *density, *next; /* at gw_mesh_index */
    double *marginal[2];    /* of the absolute masses */
    double *masses;         /* of the support, in rows */
} window;

typedef struct solver {
    const gw_time_grid *grid;
    size_t player;
    const gw_person *person;
    const gw_spline *plan;
    gw_density_method method;
    gw_reflected_density *result;
    window *window;
    bool ignores_walls;
    double time;
    gw_grid_values support; /* the masses of the cells that matter */
    bool is_stable;
} solver;

static double drift_along_x(double x, double y, double t, void *user)
{
    (void)y, (void)t;
    const window *self = user;
    return -self->correction * (x - self->centre.x);
}

static double drift_along_y(double x, double y, double t, void *user)
{
    (void)x, (void)t;
    const window *self = user;
    return -self->correction * (y - self->centre.y);
}

static void destroy_window(window *self)
{
    if (self) {
        gw_stepper_close(&self->stepper);
        gw_arena_free(&self->arena);
    }
    free(self);
}

static gw_fp_equation equation_on(const solver *run, window *self, gw_box box)
{
    const gw_people_game *game = run->grid->game;
    const gw_field diffusion = {.constant = pow(run->person->params->sigma, 2) / 2};
    const double half_diagonal = gw_distance(box.low, box.high) / 2;
    const bool meets_walls = !run->ignores_walls &&
                             gw_edges_distance(game->walls, self->centre, INFINITY) < half_diagonal;
    return (gw_fp_equation){
        .dimensions = 2,
        .box = box,
        .horizon = 1, /* of no effect, since each step sets its length */
        .drift = {{.name = "drift", .uses = GW_USES_X, .callback = drift_along_x, .user = self},
                  {.name = "drift", .uses = GW_USES_Y, .callback = drift_along_y, .user = self}},
        .diffusion = {diffusion, diffusion},
        .region = meets_walls ? &game->scene->domain.walkable : NULL};
}

/* The smallest window that covers the box. The caller destroys it after a failure too. */
static gw_status create_window(const solver *run, gw_box box, window **out, gw_error *err)
{
    window *self = *out = calloc(1, sizeof *self);
    if (!self)
        return GW_NO_MEMORY(err);
    const double h = run->method.h;
    gw_fp_method method = {
        .scheme = run->method.scheme, .stepping = GW_CRANK_NICOLSON, .steps = 1, .threads = 1};
    double side[2][2];
    for (int axis = 0; axis < 2; axis++) {
        const double origin = gw_along(run->method.origin, axis);
        const double low = floor((gw_along(box.low, axis) - origin) / h);
        const double high = ceil((gw_along(box.high, axis) - origin) / h);
        self->first[axis] = (long)low;
        method.cells[axis] = (size_t)(high - low);
        side[axis][0] = origin + low * h;
        side[axis][1] = origin + high * h;
    }
    box = (gw_box){{side[0][0], side[1][0]}, {side[0][1], side[1][1]}};
    self->centre = gw_lerp(box.low, box.high, 0.5);
    self->correction = run->person->params->correction;
    self->equation = equation_on(run, self, box);
    /* The old window lives until this one has received its density. */
    GW_TRY(gw_memory_check(
        2 * (gw_stepper_bytes(&self->equation, &method) + 3 * gw_state_bytes(&method)),
        "the window of a density", "use fewer cells",
        gw_scene_place_of(run->grid->game->scene, "cells"), err));
    GW_TRY(gw_mesh_init(&self->mesh, &self->arena, &self->equation, method.cells, err));
    GW_TRY(
        gw_stepper_open(&self->stepper, &self->arena, &self->equation, &self->mesh, &method, err));
    self->density = GW_NEW(&self->arena, double, self->mesh.size);
    self->next = GW_NEW(&self->arena, double, self->mesh.size);
    self->masses = GW_NEW(&self->arena, double, self->mesh.size);
    for (int axis = 0; axis < 2; axis++)
        self->marginal[axis] = GW_NEW(&self->arena, double, method.cells[axis]);
    return self->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}

static double mass_in(const window *self, size_t i, size_t j)
{
    const size_t cell = gw_mesh_index(&self->mesh, i, j);
    return self->stepper.quadrature[cell] * self->density[cell];
}

/* Each cell of the new window that the old one has too receives its mass. */
static void transfer(const window *from, const window *to)
{
    for (size_t i = 0; i < to->mesh.grid.cells[0]; i++) {
        for (size_t j = 0; j < to->mesh.grid.cells[1]; j++) {
            const long column = (long)i + to->first[0] - from->first[0];
            const long row = (long)j + to->first[1] - from->first[1];
            const size_t cell = gw_mesh_index(&to->mesh, i, j);
            if (column >= 0 && (size_t)column < from->mesh.grid.cells[0] && row >= 0 &&
                (size_t)row < from->mesh.grid.cells[1] && to->stepper.quadrature[cell] > 0)
                to->density[cell] =
                    mass_in(from, (size_t)column, (size_t)row) / to->stepper.quadrature[cell];
        }
    }
}

static gw_status move_window(solver *run, gw_box box, gw_error *err)
{
    window *next = NULL;
    const gw_status status = create_window(run, box, &next, err);
    if (status == GW_OK && run->window)
        transfer(run->window, next);
    destroy_window(run->window);
    run->window = next;
    return status;
}

/* Finds the support, and copies its masses. */
static void find_support(solver *run)
{
    const window *self = run->window;
    const gw_grid *cells = &self->mesh.grid;
    double total = 0;
    for (size_t j = 0; j < cells->cells[1]; j++)
        self->marginal[1][j] = 0;
    for (size_t i = 0; i < cells->cells[0]; i++) {
        self->marginal[0][i] = 0;
        for (size_t j = 0; j < cells->cells[1]; j++) {
            self->marginal[0][i] += fabs(mass_in(self, i, j));
            self->marginal[1][j] += fabs(mass_in(self, i, j));
        }
        total += self->marginal[0][i];
    }
    run->is_stable = total < unstable_mass;
    gw_grid support = *cells;
    size_t first[2] = {0, 0};
    for (int axis = 0; axis < 2; axis++) {
        const double *mass = self->marginal[axis];
        size_t last = cells->cells[axis] - 1;
        double below = mass[0];
        double above = mass[last];
        while (below < tail_mass && first[axis] < last)
            below += mass[++first[axis]];
        while (above < tail_mass && last > first[axis])
            above += mass[--last];
        support.low[axis] = gw_grid_coordinate(cells, axis, (double)first[axis]);
        support.cells[axis] = last + 1 - first[axis];
    }
    double *mass = self->masses;
    for (size_t j = 0; j < support.cells[1]; j++)
        for (size_t i = 0; i < support.cells[0]; i++)
            *mass++ = mass_in(self, first[0] + i, first[1] + j);
    run->support = (gw_grid_values){support, self->masses};
}

static gw_point plan_at(const solver *run, double time)
{
    return gw_motion_at(run->person, run->plan, time).position;
}

/* Holds the support, and where the drift carries it until that time, with a margin. */
static gw_box box_needed(const solver *run, double until)
{
    const gw_people_params *params = run->person->params;
    const gw_box now = gw_grid_box(&run->support.grid);
    const gw_point from = plan_at(run, run->time);
    const gw_point to = plan_at(run, until);
    const double decay = exp(-params->correction * (until - run->time));
    const gw_box then = {gw_add(to, gw_times(decay, gw_sub(now.low, from))),
                         gw_add(to, gw_times(decay, gw_sub(now.high, from)))};
    /* A strong correction stops the spreading after the time 1 / 2k. */
    const double spreading_time = fmin(until - run->time, 1 / (2 * params->correction));
    return gw_box_widened(gw_box_union(now, then),
                          margin_diffusion_lengths * params->sigma * sqrt(spreading_time) +
                              margin_cells * run->method.h);
}

static bool box_holds(gw_box outer, gw_box inner)
{
    return outer.low.x <= inner.low.x && outer.low.y <= inner.low.y &&
           outer.high.x >= inner.high.x && outer.high.y >= inner.high.y;
}

static gw_status renew_window(solver *run, double until, gw_error *err)
{
    const double later = run->time + NODES_PER_WINDOW * run->grid->dt;
    return move_window(run, gw_box_union(box_needed(run, until), box_needed(run, later)), err);
}

static double steps_between(const gw_person *person, const gw_spline *plan, double begin,
                            double end, double h)
{
    const gw_people_params *params = person->params;
    const double deviation =
        fmax(sqrt(fmax(gw_person_variance(person, begin), 0)), least_initial_deviation * h);
    const double spreading = stepped_deviations * (params->correction * deviation +
                                                   params->sigma * params->sigma / (2 * deviation));
    const double distance = gw_distance(gw_motion_at(person, plan, begin).position,
                                        gw_motion_at(person, plan, end).position);
    return fmax(ceil((distance + spreading * (end - begin)) / h), 1);
}

/* With this control the trapezoidal rule keeps the mean of a free density exactly on the plan. */
static gw_point control_between(const solver *run, double begin, double end)
{
    const gw_point from = plan_at(run, begin);
    const gw_point to = plan_at(run, end);
    const gw_point middle = gw_sub(gw_lerp(from, to, 0.5), run->window->centre);
    return gw_add(gw_times(1 / (end - begin), gw_sub(to, from)),
                  gw_times(run->window->correction, middle));
}

static gw_status advance_to(solver *run, double end, gw_error *err)
{
    const double begin = run->time;
    if (end <= begin || !run->is_stable)
        return GW_OK;
    const bool must_drop_walls = run->ignores_walls && run->window->equation.region;
    if (must_drop_walls || !box_holds(run->window->equation.box, box_needed(run, end)))
        GW_TRY(renew_window(run, end, err));
    window *self = run->window;
    const size_t steps = (size_t)steps_between(run->person, run->plan, begin, end, run->method.h);
    const double dt = (end - begin) / (double)steps;
    gw_stepper_set_step(&self->stepper, dt);
    for (size_t n = 0; n < steps; n++) {
        const double time = begin + (double)n * dt;
        const gw_step step = {.control = control_between(run, time, time + dt),
                              .before = self->density,
                              .after = self->next};
        GW_TRY(gw_stepper_advance(&self->stepper, &step, NULL, err));
        self->next = self->density;
        self->density = step.after;
    }
    run->result->work += (double)steps * (double)gw_grid_size(&self->mesh.grid);
    run->time = end;
    find_support(run);
    return GW_OK;
}

/* The values of the central scheme are those at the centres, so their moments need no correction.
 */
static gw_moments moments_of(const gw_grid_values *masses)
{
    const gw_grid *cells = &masses->grid;
    double sum[3][2] = {{0}}; /* [power][axis], in cells */
    for (size_t j = 0; j < cells->cells[1]; j++) {
        for (size_t i = 0; i < cells->cells[0]; i++) {
            const double position[2] = {(double)i + 0.5, (double)j + 0.5};
            for (int axis = 0; axis < 2; axis++) {
                const double mass = masses->value[j * cells->cells[0] + i];
                sum[0][axis] += mass;
                sum[1][axis] += mass * position[axis];
                sum[2][axis] += mass * position[axis] * position[axis];
            }
        }
    }
    gw_moments moments;
    for (int axis = 0; axis < 2; axis++) {
        const double mean = sum[1][axis] / sum[0][axis];
        moments.mean[axis] = gw_grid_coordinate(cells, axis, mean);
        moments.variance[axis] =
            fmax(sum[2][axis] / sum[0][axis] - mean * mean, 0) * pow(cells->spacing[axis], 2);
    }
    return moments;
}

/* Adds up blocks of cells where there are too many to keep. */
static gw_status keep_masses(const gw_grid_values *masses, gw_arena *arena, gw_grid_values *kept,
                             gw_error *err)
{
    const gw_grid *cells = &masses->grid;
    size_t block[2];
    kept->grid = *cells;
    for (int axis = 0; axis < 2; axis++) {
        block[axis] = (cells->cells[axis] + KEPT_CELLS - 1) / KEPT_CELLS;
        kept->grid.cells[axis] = (cells->cells[axis] + block[axis] - 1) / block[axis];
        kept->grid.spacing[axis] *= (double)block[axis];
    }
    double *value = GW_NEW(arena, double, gw_grid_size(&kept->grid));
    if (!value)
        return GW_NO_MEMORY(err);
    for (size_t j = 0; j < cells->cells[1]; j++)
        for (size_t i = 0; i < cells->cells[0]; i++)
            value[j / block[1] * kept->grid.cells[0] + i / block[0]] +=
                masses->value[j * cells->cells[0] + i];
    kept->value = value;
    return GW_OK;
}

typedef struct wall_integrand {
    const solver *run;
    int node;
} wall_integrand;

static double wall_price_at(const void *context, gw_point at)
{
    const wall_integrand *integrand = context;
    return gw_point_wall_price(integrand->run->grid, integrand->run->player, integrand->node, at);
}

static gw_status mean_wall_price(const solver *run, int node, double *price, gw_error *err)
{
    gw_arena arena = {0};
    gw_cubature rule = {.origin = run->method.origin,
                        .spacing = gw_wall_reach(run->person, 0) / points_in_reach};
    const gw_status status = gw_cubature_fill(&rule, &arena, &run->support, err);
    if (status == GW_OK)
        *price = gw_cubature_mean(&rule, wall_price_at, &(wall_integrand){run, node});
    gw_arena_free(&arena);
    return status;
}

/* All players share the lattice, which suits the narrowest of the pairs' prices. */
static double pair_spacing(const gw_people_game *game)
{
    double reach = INFINITY;
    for (size_t p = 0; p < game->count; p++)
        reach = fmin(reach, gw_point_pair_reach(game, (const size_t[2]){p, p}));
    return reach / points_in_reach;
}

static gw_status record_node(const solver *run, int n, gw_error *err)
{
    gw_reflected_density *result = run->result;
    gw_density_node *node = &result->node[n];
    node->moments = moments_of(&run->support);
    node->rule =
        (gw_cubature){.origin = run->method.origin, .spacing = pair_spacing(run->grid->game)};
    GW_TRY(gw_cubature_fill(&node->rule, &result->arena, &run->support, err));
    GW_TRY(keep_masses(&run->support, &result->arena, &node->masses, err));
    if (gw_wall_weight(run->grid, run->player, n) > 0)
        GW_TRY(mean_wall_price(run, n, &node->wall_price, err));
    return GW_OK;
}

static gw_status start(solver *run, gw_error *err)
{
    const gw_player_node *first = gw_player_at(run->grid, run->player, 0);
    const gw_member initial = {
        .start = run->person->start,
        .spread = fmax(sqrt(first->variance), least_initial_deviation * run->method.h)};
    const gw_box point = {initial.start, initial.start};
    GW_TRY(move_window(run, gw_box_widened(point, initial_deviations * initial.spread), err));
    gw_set_gaussian(&run->window->stepper, &initial, run->window->density);
    find_support(run);
    return GW_OK;
}

static gw_status solve(solver *run, gw_error *err)
{
    const gw_time_grid *grid = run->grid;
    const double departure = gw_departure_time(run->person, run->plan);
    gw_density_node *node = run->result->node;
    GW_TRY(start(run, err));
    for (int n = 0; n < grid->nodes && gw_player_at(grid, run->player, n)->presence > 0; n++) {
        const double time = n * grid->dt;
        GW_TRY(advance_to(run, fmin(time, departure), err));
        run->ignores_walls = run->method.ignores_walls || time > departure;
        GW_TRY(advance_to(run, time, err));
        if (!run->is_stable || !gw_monitor_advance(grid->game->instance.job->monitor, 0))
            return GW_OK;
        if (n > 0 && time <= run->person->appears)
            node[n] = node[0];
        else
            GW_TRY(record_node(run, n, err));
    }
    run->result->is_complete = true;
    return GW_OK;
}

gw_status gw_reflected_density_solve(gw_reflected_density *density, const gw_time_grid *grid,
                                     size_t player, gw_density_method method, gw_error *err)
{
    density->node = GW_NEW(&density->arena, gw_density_node, (size_t)grid->nodes);
    if (!density->node)
        return GW_NO_MEMORY(err);
    solver run = {.grid = grid,
                  .player = player,
                  .person = &grid->game->person[player],
                  .plan = &grid->plan[player],
                  .method = method,
                  .result = density,
                  .ignores_walls = method.ignores_walls,
                  .time = grid->game->person[player].appears};
    const gw_status status = solve(&run, err);
    destroy_window(run.window);
    return status;
}

double gw_reflected_density_work(const gw_time_grid *grid, size_t player, double h)
{
    const gw_person *person = &grid->game->person[player];
    double work = 0;
    for (int n = 1; n < grid->nodes && gw_player_at(grid, player, n)->presence > 0; n++) {
        const gw_player_node *at = gw_player_at(grid, player, n);
        const double across = 2 * (initial_deviations * sqrt(at->variance) / h + margin_cells);
        const double ahead = NODES_PER_WINDOW * grid->dt * gw_length(at->motion.velocity) / h;
        if (n * grid->dt > person->appears)
            work += across * (across + ahead) *
                    steps_between(person, &grid->plan[player], (n - 1) * grid->dt, n * grid->dt, h);
    }
    return work;
}
