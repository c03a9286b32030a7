/* The social force model on a grid, the baseline of Sok and Simonin. A walker is attracted by its
 * next waypoint and repelled by near walkers and walls. It has no inertia, and steps along each
 * axis on which the direction of the force reaches a threshold. */
#include "agents/grid/distance_field.h"
#include "agents/grid/replications.h"
#include "agents/grid/setup.h"

#include <string.h>

enum {
    REPULSION_RANGE = 3,  /* cells, exclusive; as in the authors' code */
    ARRIVAL_DISTANCE = 1, /* moves; the paper allows a margin of one cell */
    THRESHOLD_STEPS = 10  /* The paper tries the thresholds 0.1, 0.2, ..., 0.9. */
};

/* Our choice. Without it the attraction would fade near a waypoint, and walls would repel more. */
static const double min_attraction = 4;

static const double tie_tolerance = 1e-12; /* Two means that differ by less are equal. */

typedef struct sfm_params {
    gw_world_params world;
    double threshold;
    int runs;
} sfm_params;

// clang-format off
static const gw_param table[] = {
    {.name = "threshold", .offset = offsetof(sfm_params, threshold), .default_value = "auto", .min = 0.001, .max = 1,
     .help = "the fraction of the force along an axis that makes a step; auto tries 0.1 to 0.9"},
    GW_RUNS_PARAM(sfm_params),
    GW_WORLD_PARAMS,
    {0},
};
// clang-format on

typedef struct sfm_context {
    double threshold;
    uint32_t **route; /* per walker, the cells of its waypoints, ending with GW_NO_CELL */
} sfm_context;

/* Lists the cells that a map marks with '+', and returns their count. */
static size_t list_marked_cells(const gw_world *world, uint32_t *marked)
{
    const gw_tiles *tiles = &world->job->scene->domain.tiles;
    size_t count = 0;
    for (size_t row = 0; row < tiles->height; row++)
        for (size_t column = 0; column < tiles->width; column++)
            if (tiles->cell[row * tiles->width + column] == '+')
                marked[count++] = (uint32_t)((row + 1) * gw_world_columns(world) + column + 1);
    return count;
}

/* The route through the waypoints that the scenario gives the walker. Returns its length. */
static size_t route_via_targets(const gw_world *world, const gw_walker *given, uint32_t *route)
{
    size_t count = 0;
    gw_point point = given->start;
    for (size_t k = 0; k + 1 < given->entry->targets; k++) {
        point = gw_target_nearest(&given->entry->target[k], point);
        const uint32_t cell = gw_world_nearest_cell(world, point, NULL);
        if (cell != GW_NO_CELL)
            route[count++] = cell;
    }
    return count;
}

/* The route through the marked cells that are nearer to the goal than the start is, sorted so that
 * the furthest from the goal comes first. Returns its length. */
static size_t route_via_marks(const gw_grid_walker *walker, const uint32_t *marked, size_t marks,
                              uint32_t *route)
{
    size_t count = 0;
    for (size_t k = 0; k < marks; k++) {
        if (gw_steps_to_goal(walker, marked[k]) >= gw_steps_alone(walker))
            continue;
        size_t place = count++;
        while (place > 0 && walker->distance[route[place - 1]] < walker->distance[marked[k]]) {
            route[place] = route[place - 1];
            place--;
        }
        route[place] = marked[k];
    }
    return count;
}

static gw_status make_routes(gw_world *world, sfm_context *model, gw_error *err)
{
    uint32_t *marked = GW_NEW(&world->arena, uint32_t, world->cells);
    model->route = GW_NEW(&world->arena, uint32_t *, world->walkers);
    if (world->arena.failed)
        return GW_NO_MEMORY(err);
    const size_t marks = list_marked_cells(world, marked);
    for (size_t i = 0; i < world->walkers; i++) {
        const gw_walker *given = &world->job->scene->walker[i];
        if (!world->walker[i].can_arrive)
            continue;
        uint32_t *route = GW_NEW(&world->arena, uint32_t, marks + given->entry->targets + 1);
        if (!route)
            return GW_NO_MEMORY(err);
        const size_t length = given->entry->targets > 1
                                  ? route_via_targets(world, given, route)
                                  : route_via_marks(&world->walker[i], marked, marks, route);
        route[length] = GW_NO_CELL;
        model->route[i] = route;
    }
    return GW_OK;
}

/* Everything beyond the grid counts as a wall. */
static bool repels(const gw_grid_sim *sim, int column, int row)
{
    const gw_world *world = sim->world;
    const int columns = (int)gw_world_columns(world);
    if (column < 0 || row < 0 || column >= columns || row >= (int)gw_world_rows(world))
        return true;
    const int cell = row * columns + column;
    return !world->is_free[cell] || sim->occupant[cell] != GW_NO_WALKER;
}

/* The direction of F = max(|d|, min_attraction) d / |d| - sum of r / |r|^2. Here d leads to the
 * waypoint and r to each cell that repels, both in cells. */
static gw_point force_direction(const gw_grid_sim *sim, uint32_t walker, uint32_t waypoint)
{
    const gw_point at = gw_cell_indices(sim->world, sim->cell[walker]);
    const gw_point d = gw_sub(gw_cell_indices(sim->world, waypoint), at);
    gw_point force = gw_times(gw_max(gw_length(d), min_attraction), gw_unit(d));
    for (int dy = 1 - REPULSION_RANGE; dy < REPULSION_RANGE; dy++)
        for (int dx = 1 - REPULSION_RANGE; dx < REPULSION_RANGE; dx++)
            if ((dx != 0 || dy != 0) && repels(sim, (int)at.x + dx, (int)at.y + dy))
                force = gw_sub(force, gw_times(1.0 / (dx * dx + dy * dy), (gw_point){dx, dy}));
    return gw_unit(force);
}

static int step_along_axis(double component, double threshold)
{
    if (component >= threshold)
        return 1;
    return component <= -threshold ? -1 : 0;
}

static bool try_move(gw_grid_sim *sim, uint32_t walker, int dx, int dy)
{
    const int offset = dx + dy * (int)gw_world_columns(sim->world);
    for (int move = 0; move < GW_MOVES; move++)
        if (sim->world->offset[move] == offset)
            return gw_grid_sim_move(sim, walker, move);
    return false;
}

/* A walker whose move is blocked tries its part along y, then its part along x, and else waits. */
static gw_status step(gw_grid_sim *sim, gw_error *err)
{
    (void)err;
    const sfm_context *model = sim->behaviour->context;
    uint32_t *waypoints_passed = sim->model_state;
    gw_grid_sim_shuffle(sim);
    for (size_t k = 0; k < sim->active_count; k++) {
        const uint32_t walker = sim->active[k];
        const uint32_t *route = model->route[walker];
        while (route[waypoints_passed[walker]] == sim->cell[walker])
            waypoints_passed[walker]++;
        uint32_t waypoint = route[waypoints_passed[walker]];
        if (waypoint == GW_NO_CELL)
            waypoint = sim->world->walker[walker].goal;
        const gw_point direction = force_direction(sim, walker, waypoint);
        const int dx = step_along_axis(direction.x, model->threshold);
        const int dy = step_along_axis(direction.y, model->threshold);
        if (!try_move(sim, walker, dx, dy) && !try_move(sim, walker, 0, dy))
            (void)try_move(sim, walker, dx, 0);
    }
    return GW_OK;
}

static gw_status begin(gw_grid_sim *sim, gw_error *err)
{
    sim->model_state = GW_NEW(&sim->arena, uint32_t, sim->world->walkers);
    return sim->model_state ? GW_OK : GW_NO_MEMORY(err);
}

/* More arrivals are better. Ties are broken by a higher dist, and then by a shorter wait. */
static bool is_better(const double mean[GW_GRID_METRICS], const double best[GW_GRID_METRICS])
{
    if (fabs(mean[GW_FRACTION_ARRIVED] - best[GW_FRACTION_ARRIVED]) >= tie_tolerance)
        return mean[GW_FRACTION_ARRIVED] > best[GW_FRACTION_ARRIVED];
    if (fabs(mean[GW_DIST] - best[GW_DIST]) >= tie_tolerance)
        return mean[GW_DIST] > best[GW_DIST];
    return mean[GW_WAIT] < best[GW_WAIT] - tie_tolerance;
}

static gw_status choose_threshold(const gw_world *world, const gw_grid_behaviour *behaviour,
                                  sfm_context *model, size_t runs, gw_error *err)
{
    double best[GW_GRID_METRICS] = {0};
    double chosen = 0;
    for (int k = 1; k < THRESHOLD_STEPS; k++) {
        double mean[GW_GRID_METRICS];
        model->threshold = (double)k / THRESHOLD_STEPS;
        GW_TRY(gw_grid_runs_average(world, behaviour, runs, mean, err));
        if (k == 1 || is_better(mean, best)) {
            chosen = model->threshold;
            memcpy(best, mean, sizeof best);
        }
    }
    model->threshold = chosen;
    return GW_OK;
}

static gw_status run_in(gw_world *world, const gw_job *job, gw_error *err)
{
    const sfm_params *params = job->params;
    sfm_context model = {.threshold = params->threshold};
    const gw_grid_behaviour behaviour = {
        .begin = begin, .step = step, .context = &model, .arrival_distance = ARRIVAL_DISTANCE};
    json_t *block = NULL;
    GW_TRY(gw_world_init(world, job, GW_MOVES, false, INFINITY, err));
    GW_TRY(make_routes(world, &model, err));
    if (params->threshold == GW_AUTO)
        GW_TRY(choose_threshold(world, &behaviour, &model, (size_t)params->runs, err));
    GW_TRY(gw_grid_runs_report(world, &behaviour, (size_t)params->runs, &block, err));
    gw_report_number(job->report, block, "threshold",
                     job->monitor->stopped ? NAN : model.threshold);
    return GW_OK;
}

static gw_status run(const gw_job *job, gw_error *err)
{
    gw_world world;
    const gw_status status = run_in(&world, job, err);
    gw_arena_free(&world.arena);
    return status;
}

const gw_model gw_model_grid_sfm = {
    .name = "grid-sfm",
    .kind = GW_MODEL_GRID,
    .colour = 14,
    .summary = "on a grid: a social force that is rounded to steps, with waypoints",
    .params = table,
    .params_size = sizeof(sfm_params),
    .files = (const char *const[]){"waits.npy", NULL},
    .frame_interval = 1,
    .grid_step = gw_world_step,
    .takes_waypoints = true,
    .run = run,
};
