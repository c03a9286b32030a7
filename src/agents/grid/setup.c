/* Puts a scenario's walkers on the cells: each gets a start, a goal and a distance field. */
#include "agents/grid/setup.h"

#include "agents/grid/distance_field.h"

#include <string.h>

/* Asking the system for its memory is slow, so one check covers so many distance fields. */
enum { FIELDS_PER_MEMORY_CHECK = 64 };

static const double max_delay = 1e9; /* steps; it must fit in 32 bits */

/* A line of sight to a region stops at this fraction of the way, since its edge may be a wall. */
static const double almost_there = 0.999;

typedef struct world_builder {
    gw_world *world;
    const gw_scene *scene;
    bool distinct_goals;
    bool *taken;                     /* per cell */
    const uint32_t **field_for_goal; /* per cell, the distance field to it, if one has been made */
    uint32_t *queue;
    size_t fields;
    size_t unpolled_cells; /* of the fields since the last gw_world_must_stop */
} world_builder;

/* Walkers who are present from the beginning get distinct cells. */
static gw_status place_starts(const world_builder *builder, gw_error *err)
{
    const gw_world *world = builder->world;
    size_t moved = 0;
    size_t first_moved = 0;
    for (size_t i = 0; i < world->walkers; i++) {
        const gw_walker *given = &builder->scene->walker[i];
        const double delay = ceil(given->delay / world->step - GW_COUNT_ROUNDING);
        gw_grid_walker *walker = &world->walker[i];
        *walker = (gw_grid_walker){.start = gw_world_nearest_cell(world, given->start, NULL),
                                   .goal = GW_NO_CELL,
                                   .delay = (uint32_t)fmin(delay, max_delay),
                                   .from_source = given->entry->rate > 0};
        if (walker->start != GW_NO_CELL && builder->taken[walker->start] && !walker->from_source) {
            walker->start = gw_world_nearest_cell(world, given->start, builder->taken);
            if (moved == 0)
                first_moved = i;
            moved++;
        }
        if (walker->start == GW_NO_CELL)
            return GW_BAD_INPUT(err, given->entry->node->place,
                                "walker %zu finds no free cell of %g m in sight; lower cell_size",
                                i + 1, gw_world_cell_size(world));
        if (!walker->from_source)
            builder->taken[walker->start] = true;
    }
    if (moved > 0)
        gw_report_warn(world->job->report, builder->scene->walker[first_moved].entry->node->place,
                       "the cell of walker %zu is taken, so it starts in the nearest free one "
                       "(walkers moved: %zu)",
                       first_moved + 1, moved);
    return GW_OK;
}

/* A walker without a goal blocks its cell for ever. Afterwards only those cells are taken, and a
 * source that lies on one is moved beside it. */
static void block_standing_cells(const world_builder *builder)
{
    const gw_world *world = builder->world;
    memset(builder->taken, 0, world->cells);
    for (size_t i = 0; i < world->walkers; i++)
        if (!builder->scene->walker[i].has_goal)
            builder->taken[world->walker[i].start] = true;
    for (size_t i = 0; i < world->walkers; i++) {
        gw_grid_walker *walker = &world->walker[i];
        if (!walker->from_source || !builder->taken[walker->start])
            continue;
        const uint32_t beside =
            gw_world_nearest_cell(world, builder->scene->walker[i].start, builder->taken);
        if (beside != GW_NO_CELL)
            walker->start = beside;
    }
}

static bool is_beside(const gw_world *world, const gw_region *region, gw_point centre)
{
    const gw_point nearest = gw_region_nearest(region, centre);
    return gw_distance(centre, nearest) <= gw_world_cell_size(world) &&
           gw_edges_in_sight(&world->job->scene->domain.walls, centre,
                             gw_lerp(centre, nearest, almost_there));
}

/* Marks the free cells of a region or, if it is too thin to have any, those beside it. */
static void mark_region_cells(const gw_world *world, const gw_region *region, uint32_t *mark)
{
    bool has_cells = false;
    for (uint32_t cell = 0; cell < world->cells; cell++) {
        if (world->is_free[cell] && gw_region_contains(region, gw_cell_centre(world, cell))) {
            mark[cell] = 1;
            has_cells = true;
        }
    }
    for (uint32_t cell = 0; cell < world->cells && !has_cells; cell++)
        if (world->is_free[cell] && is_beside(world, region, gw_cell_centre(world, cell)))
            mark[cell] = 1;
}

/* Lists the cells of a goal that is a region. Each exit gets cells of its own, since one may be a
 * thin line while another is wide. `mark` is scratch, and must begin as zeros. */
static size_t list_goal_cells(const gw_world *world, const gw_target *goal, uint32_t *mark,
                              uint32_t *list)
{
    if (!goal->exits)
        mark_region_cells(world, goal->region, mark);
    for (size_t k = 0; goal->exits && k < goal->exits->count; k++)
        mark_region_cells(world, goal->exits->exit[k]->region, mark);
    size_t count = 0;
    for (uint32_t cell = 0; cell < world->cells; cell++)
        if (mark[cell])
            list[count++] = cell;
    return count;
}

static const gw_target *goal_of(const gw_walker *walker)
{
    return &walker->entry->target[walker->entry->targets - 1];
}

/* The field leads to the region if there is one, and else to the walker's goal cell. */
static gw_status make_distance_field(world_builder *builder, const gw_target *region,
                                     gw_grid_walker *walker, gw_error *err)
{
    gw_world *world = builder->world;
    if (builder->fields % FIELDS_PER_MEMORY_CHECK == 0) {
        const double fields = (double)(builder->fields + 1 + FIELDS_PER_MEMORY_CHECK);
        GW_TRY(gw_memory_check(sizeof(uint32_t) * fields * (double)world->cells,
                               "a field for each goal", "lower the count, or raise cell_size",
                               GW_NOWHERE, err));
    }
    builder->fields++;
    uint32_t *distance = GW_NEW(&world->arena, uint32_t, world->cells);
    if (!distance)
        return GW_NO_MEMORY(err);
    size_t goals = region ? list_goal_cells(world, region, distance, builder->queue) : 0;
    if (goals == 0)
        builder->queue[goals++] = walker->goal;
    if (!gw_distance_field_fill(world, distance, builder->queue, goals))
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "a way on these cells takes over two million steps; take a smaller map");
    builder->unpolled_cells += world->cells;
    if (builder->unpolled_cells >= GW_CELLS_PER_POLL) {
        builder->unpolled_cells = 0;
        world->is_unfinished = gw_world_must_stop(world);
    }
    walker->distance = world->is_unfinished ? NULL : distance;
    return GW_OK;
}

/* Walkers with the same goal cell use one field, and so do those of one entry with a region. */
static gw_status find_distance_field(world_builder *builder, size_t index, const gw_target *region,
                                     gw_error *err)
{
    gw_grid_walker *walker = &builder->world->walker[index];
    if (!region)
        walker->distance = builder->field_for_goal[walker->goal];
    else if (index > builder->scene->walker[index].entry->first)
        walker->distance = builder->world->walker[index - 1].distance;
    if (!walker->distance)
        GW_TRY(make_distance_field(builder, region, walker, err));
    if (!region)
        builder->field_for_goal[walker->goal] = walker->distance;
    return GW_OK;
}

/* A planner that needs distinct goals gives a walker a cell at the exit that is the fewest steps
 * away. This finds the cell's centre, and leaves *goal as it is if no exit can be reached. */
static gw_status find_nearest_exit(world_builder *builder, size_t index, gw_point *goal,
                                   gw_error *err)
{
    const gw_world *world = builder->world;
    gw_grid_walker trial = world->walker[index];
    trial.goal = trial.start;
    GW_TRY(make_distance_field(builder, goal_of(&builder->scene->walker[index]), &trial, err));
    if (trial.distance && trial.distance[trial.start] != GW_UNREACHABLE)
        *goal =
            gw_cell_centre(world, gw_distance_field_descend(world, trial.distance, trial.start));
    return GW_OK;
}

static gw_status place_goal(world_builder *builder, size_t index, gw_error *err)
{
    const gw_world *world = builder->world;
    const gw_walker *given = &builder->scene->walker[index];
    const gw_region *region = goal_of(given)->region;
    const bool is_map = builder->scene->domain.tiles.cell != NULL;
    const bool is_fixed = is_map && !region; /* A point on a map names its cell. */
    gw_grid_walker *walker = &world->walker[index];
    gw_point goal = given->goal;
    if (given->exits && builder->distinct_goals)
        GW_TRY(find_nearest_exit(builder, index, &goal, err));
    walker->goal = gw_world_nearest_cell(world, goal, is_fixed ? NULL : builder->taken);
    if (walker->goal == GW_NO_CELL)
        return GW_BAD_INPUT(err, given->entry->node->place,
                            "the goal of walker %zu has no cell of %g m in sight; lower cell_size",
                            index + 1, gw_world_cell_size(world));
    walker->goal_is_region = region && !builder->distinct_goals;
    GW_TRY(
        find_distance_field(builder, index, walker->goal_is_region ? goal_of(given) : NULL, err));
    if (world->is_unfinished)
        return GW_OK;
    if (builder->distinct_goals)
        builder->taken[walker->goal] = true;
    walker->goal = gw_distance_field_descend(world, walker->distance, walker->goal);
    walker->can_arrive = walker->distance[walker->start] != GW_UNREACHABLE;
    if (!walker->can_arrive)
        gw_report_warn(world->job->report, given->entry->node->place,
                       "the goal of walker %zu is unreachable on the cells; open a way%s",
                       index + 1, is_map ? "" : ", or lower cell_size");
    return GW_OK;
}

gw_status gw_world_init(gw_world *world, const gw_job *job, int moves, bool distinct_goals,
                        double deadline, gw_error *err)
{
    const gw_scene *scene = job->scene;
    *world = (gw_world){.job = job,
                        .step = gw_world_step(scene),
                        .walkers = scene->walker_count,
                        .deadline = deadline};
    GW_TRY(gw_world_make_cells(world, err));
    world->walker = GW_NEW(&world->arena, gw_grid_walker, world->walkers);
    world_builder builder = {.world = world, .scene = scene, .distinct_goals = distinct_goals};
    builder.taken = GW_NEW(&world->arena, bool, world->cells);
    builder.field_for_goal = GW_NEW(&world->arena, const uint32_t *, world->cells);
    builder.queue = GW_NEW(&world->arena, uint32_t, world->cells);
    if (world->arena.failed)
        return GW_NO_MEMORY(err);
    GW_TRY(place_starts(&builder, err));
    block_standing_cells(&builder);
    gw_world_link_cells(world, moves, builder.taken);
    if (gw_world_cell_size(world) < 2 * scene->walker->radius)
        gw_report_warn(
            job->report, gw_scene_place_of(scene, "cell_size"),
            "cells of %g m are narrower than a body, so too many will pass a door at once",
            gw_world_cell_size(world));
    for (size_t i = 0; i < world->walkers && !world->is_unfinished; i++)
        if (scene->walker[i].has_goal)
            GW_TRY(place_goal(&builder, i, err));
    return GW_OK;
}
