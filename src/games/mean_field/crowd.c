/* Groups the walkers by their goals, chooses the grid, and states each population's equation. */
#include "games/mean_field/crowd.h"

#include <string.h>

/* Chosen by trial, for runs of a few seconds. */
static const double usual_cell_size = 0.25; /* m */
static const double most_auto_cells = 6400;
static const double least_cells = 8; /* along an axis */
static const double open_margin = 3; /* m, round everything on open ground */

/* 1/s, at which walkers leave within a cell's width of their goal. A faster rate would make the
 * density oscillate at the usual step. On cells below the usual size it grows as the steps shrink,
 * so that the wait at the goal vanishes with the other errors. */
static const double leaving_rate = 4;

static const double blob_reach = 3;      /* in spreads; beyond, a walker adds no density */
static const double route_radius = 0.01; /* m: the routes are those of points */

static bool is_same_goal(const gw_target *a, const gw_target *b)
{
    if (!a->region || !b->region)
        return !a->region && !b->region && gw_distance(a->point, b->point) == 0;
    if (a->region->edge_count != b->region->edge_count)
        return false;
    for (size_t k = 0; k < a->region->edge_count; k++)
        if (gw_distance(a->region->edge[k].from, b->region->edge[k].from) > 0)
            return false;
    return true;
}

static gw_status group_walkers(gw_mean_field_crowd *crowd, gw_error *err)
{
    const gw_scene *scene = crowd->job->scene;
    int *groups = &crowd->equation.populations;
    crowd->group_of = GW_NEW(&crowd->arena, int, scene->walker_count);
    if (!crowd->group_of)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < scene->walker_count; i++) {
        const gw_walker *walker = &scene->walker[i];
        crowd->group_of[i] = GW_STANDS;
        if (!walker->has_goal || walker->speed <= 0)
            continue;
        const gw_target *goal = &walker->entry->target[walker->entry->targets - 1];
        int p = 0;
        while (p < *groups && !is_same_goal(goal, crowd->group[p].goal))
            p++;
        if (p == GW_MAX_POPULATIONS)
            return GW_BAD_INPUT(err, walker->entry->node->place,
                                "mean-field takes up to %d different goals; give groups a common "
                                "one, or choose a model such as nash-crowd",
                                GW_MAX_POPULATIONS);
        gw_goal_group *group = &crowd->group[p];
        *groups += p == *groups;
        crowd->group_of[i] = p;
        crowd->walkers++;
        group->crowd = crowd;
        group->goal = goal;
        group->speed += (walker->speed - group->speed) / (double)++group->walkers;
    }
    return GW_OK;
}

static gw_status choose_grid(gw_mean_field_crowd *crowd, gw_error *err)
{
    const gw_scene *scene = crowd->job->scene;
    gw_box box = {scene->walker->start, scene->walker->start};
    for (size_t i = 0; i < scene->walker_count; i++) {
        gw_box_add(&box, scene->walker[i].start);
        gw_box_add(&box, scene->walker[i].goal);
    }
    GW_TRY(gw_region_enclose(&crowd->arena, &scene->domain.walkable,
                             gw_box_widened(box, open_margin), &crowd->room, err));
    const gw_point side = gw_sub(crowd->room.box.high, crowd->room.box.low);
    double h = crowd->params->cell_size;
    if (h == GW_AUTO)
        h = fmax(usual_cell_size, sqrt(side.x * side.y / most_auto_cells));
    for (int axis = 0; axis < 2; axis++) {
        const double cells = fmax(least_cells, 2 * ceil(gw_along(side, axis) / (2 * h)));
        crowd->cells[axis] = (size_t)cells;
        crowd->cell_size = fmax(crowd->cell_size, gw_along(side, axis) / cells);
    }
    crowd->equation.dimensions = 2;
    crowd->equation.box = crowd->room.box;
    crowd->equation.region = gw_region_is_box(&crowd->room) ? NULL : &crowd->room;
    const double nodes = 4 * side.x * side.y / (crowd->cell_size * crowd->cell_size);
    return gw_memory_check(nodes * GW_FLOOR_SOLVING_BYTES, "the grid", "raise cell_size",
                           gw_scene_place_of(scene, "cell_size"), err);
}

static size_t cell_along(const gw_grid *grid, int axis, double coordinate)
{
    return (size_t)fmin(fmax(gw_grid_position(grid, axis, coordinate), 0),
                        (double)grid->cells[axis] - 1);
}

/* Adds a Gaussian of the mass 1, of which nothing lies behind a wall. */
static void add_walker(const gw_mean_field_crowd *crowd, const gw_mfg_mesh *mesh, gw_point at,
                       double *density)
{
    const gw_grid *grid = &mesh->grid;
    const double spread = fmax(crowd->params->spread, fmax(grid->spacing[0], grid->spacing[1]) / 2);
    const gw_box near = gw_box_widened((gw_box){at, at}, blob_reach * spread);
    const size_t start_cell =
        cell_along(grid, 1, at.y) * grid->cells[0] + cell_along(grid, 0, at.x);
    double mass = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t j = cell_along(grid, 1, near.low.y); j <= cell_along(grid, 1, near.high.y);
             j++) {
            for (size_t i = cell_along(grid, 0, near.low.x); i <= cell_along(grid, 0, near.high.x);
                 i++) {
                const size_t k = j * grid->cells[0] + i;
                const gw_point centre = gw_grid_centre(grid, i, j);
                if (mesh->volume[k] == 0 ||
                    (k != start_cell &&
                     !gw_edges_in_sight(&crowd->job->scene->domain.walls, at, centre)))
                    continue;
                const double distance = gw_distance(at, centre) / spread;
                const double height = exp(-distance * distance / 2);
                if (pass == 0)
                    mass += height * mesh->volume[k] * gw_grid_cell_area(grid);
                else
                    density[k] += height / mass;
            }
        }
    }
}

static void add_entrants(const void *context, const gw_mfg_mesh *mesh, int population, double after,
                         double until, double *density)
{
    const gw_mean_field_crowd *crowd = context;
    const gw_scene *scene = crowd->job->scene;
    for (size_t i = 0; i < scene->walker_count; i++) {
        const gw_walker *walker = &scene->walker[i];
        if (crowd->group_of[i] == population && walker->delay > after && walker->delay <= until)
            add_walker(crowd, mesh, walker->start, density);
    }
}

static void add_bystanders(const void *context, const gw_mfg_mesh *mesh, double *density)
{
    const gw_mean_field_crowd *crowd = context;
    const gw_scene *scene = crowd->job->scene;
    for (size_t i = 0; i < scene->walker_count; i++)
        if (crowd->group_of[i] == GW_STANDS)
            add_walker(crowd, mesh, scene->walker[i].start, density);
}

static void add_leaving_rates(const void *context, const gw_mfg_mesh *mesh, int population,
                              double *rate)
{
    const double short_of_goal = 1e-3; /* since a goal on a wall is seen from behind too */
    const gw_mean_field_crowd *crowd = context;
    const double reach = fmax(mesh->grid.spacing[0], mesh->grid.spacing[1]);
    for (size_t k = 0; k < mesh->size; k++) {
        const gw_point centre = gw_mfg_centre(mesh, k);
        const gw_point goal = gw_target_nearest(crowd->group[population].goal, centre);
        if (mesh->volume[k] == 0 || gw_distance(centre, goal) > reach)
            continue;
        const bool is_open = gw_region_contains(&crowd->room, centre);
        if (!is_open ||
            gw_region_in_sight(&crowd->room, centre, gw_lerp(goal, centre, short_of_goal)))
            rate[k] += leaving_rate * fmax(1, usual_cell_size / reach);
    }
}

/* What the rest of the way costs a walker who is alone: its speed times the length. */
static double terminal_cost(double x, double y, double t, void *user)
{
    (void)t;
    const double inside = 1e-3; /* m */
    const gw_goal_group *group = user;
    const gw_region *room = &group->crowd->room;
    gw_point at = {x, y};
    if (!gw_region_contains(room, at)) {
        const gw_point edge = gw_region_nearest(room, at);
        at = gw_distance(edge, at) > 0 ? gw_add(edge, gw_times(inside, gw_unit(gw_sub(edge, at))))
                                       : gw_region_off_edges(room, at);
    }
    const double length =
        gw_floor_way(&group->route, &group->crowd->job->scene->domain.walls, at).length;
    return group->speed * (isfinite(length) ? length : gw_distance(room->box.low, room->box.high));
}

static gw_mfg_cost cost_of(gw_goal_group *group, gw_mfg_cost_kind kind, const char *name)
{
    group->formula[kind] = (gw_node){.kind = GW_NODE_TEXT, .text = group->text[kind]};
    return (gw_mfg_cost){
        .field = {.name = name, .uses = GW_USES_ARGUMENT, .formula = &group->formula[kind]},
        .scope = {.argument = {"f", "f_other"}},
        .coupling = {GW_BY_DENSITY, GW_BY_OTHER},
        .couplings = 1U << GW_BY_DENSITY | 1U << GW_BY_OTHER};
}

static gw_status state_population(gw_mean_field_crowd *crowd, int p, gw_error *err)
{
    const gw_mean_field_params *params = crowd->params;
    gw_goal_group *group = &crowd->group[p];
    const gw_floor_plan plan = {.walls = &crowd->job->scene->domain.walls,
                                .box = crowd->room.box,
                                .h = crowd->cell_size / 2,
                                .goal = group->goal->point,
                                .region = group->goal->region,
                                .radius = route_radius,
                                .range = route_radius};
    GW_TRY(gw_floor_field_solve(&plan, &group->route, err));
    gw_format(group->text[GW_MFG_RUNNING], sizeof group->text[0], "%.9g + %.9g*(f + %.9g*f_other)",
              group->speed * group->speed / 2, params->crowding, params->counterflow);
    gw_format(group->text[GW_MFG_CONTROL], sizeof group->text[0],
              "(1 + ((f + %.9g*f_other)/%.9g)^2)/2", params->counterflow,
              params->congestion_density);
    const gw_field diffusion = {.constant = params->sigma * params->sigma / 2};
    crowd->equation.population[p] =
        (gw_population){.diffusion = {diffusion, diffusion},
                        .cost = {cost_of(group, GW_MFG_RUNNING, "the running cost"),
                                 cost_of(group, GW_MFG_CONTROL, "the control cost"),
                                 {.field = {.name = "the terminal cost",
                                            .uses = GW_USES_X | GW_USES_Y,
                                            .callback = terminal_cost,
                                            .user = group}}}};
    return GW_OK;
}

static gw_status time_free_walks(gw_mean_field_crowd *crowd, gw_error *err)
{
    const gw_scene *scene = crowd->job->scene;
    double own_time[GW_MAX_POPULATIONS] = {0};
    double common_time[GW_MAX_POPULATIONS] = {0};
    for (size_t i = 0; i < scene->walker_count; i++) {
        if (crowd->group_of[i] == GW_STANDS)
            continue;
        const gw_walker *walker = &scene->walker[i];
        const gw_goal_group *group = &crowd->group[crowd->group_of[i]];
        const double length =
            gw_floor_way(&group->route, &scene->domain.walls, walker->start).length;
        if (!isfinite(length))
            return gw_unreachable_goal(scene, i, crowd->cell_size, err);
        crowd->free_time = fmax(crowd->free_time, walker->delay + length / group->speed);
        own_time[crowd->group_of[i]] += length / walker->speed;
        common_time[crowd->group_of[i]] += length / group->speed;
    }
    for (int p = 0; p < crowd->equation.populations; p++)
        crowd->group[p].time_factor = common_time[p] > 0 ? own_time[p] / common_time[p] : 1;
    return GW_OK;
}

gw_status gw_mean_field_pose(const gw_job *job, gw_mean_field_crowd *crowd, gw_error *err)
{
    *crowd = (gw_mean_field_crowd){
        .job = job,
        .params = job->params,
        .equation = {.people = {crowd, add_entrants, add_bystanders, add_leaving_rates}}};
    GW_TRY(group_walkers(crowd, err));
    if (crowd->equation.populations == 0)
        return GW_BAD_INPUT(err, job->scene->root->place,
                            "nobody walks, so there is no game; give a walker a goal and a speed");
    GW_TRY(choose_grid(crowd, err));
    for (int p = 0; p < crowd->equation.populations; p++)
        GW_TRY(state_population(crowd, p, err));
    return time_free_walks(crowd, err);
}

void gw_mean_field_free(gw_mean_field_crowd *crowd)
{
    for (int p = 0; p < GW_MAX_POPULATIONS; p++)
        gw_floor_field_free(&crowd->group[p].route);
    gw_arena_free(&crowd->arena);
}
