/* Turns the cells of a run into trajectories, a map of waits, and the summary's block "grid". */
#include "agents/grid/history.h"

#include "tracks/recorder.h"

uint32_t *gw_history_extend(gw_history *history, size_t walkers)
{
    uint32_t *grown =
        gw_grow(history->cell, &history->capacity, (history->steps + 1) * walkers, sizeof *grown);
    if (!grown)
        return NULL;
    history->cell = grown;
    return grown + walkers * history->steps++;
}

/* It is GW_NO_CELL after the last step too. */
static uint32_t cell_at(const gw_history *history, const gw_world *world, size_t step,
                        size_t walker)
{
    return step < history->steps ? history->cell[step * world->walkers + walker] : GW_NO_CELL;
}

typedef struct frame_buffer {
    size_t *id;
    gw_point *position, *velocity;
    double *radius;
} frame_buffer;

/* A walker moves from one cell centre to the next at a constant velocity. In its last cell it keeps
 * the velocity with which it came. */
static gw_frame frame_at(const gw_history *history, const gw_world *world, double time,
                         const frame_buffer *buffer)
{
    gw_frame frame = {.time = time,
                      .id = buffer->id,
                      .position = buffer->position,
                      .velocity = buffer->velocity,
                      .radius = buffer->radius};
    const size_t step = (size_t)(time / world->step + GW_COUNT_ROUNDING);
    const double remainder = time / world->step - (double)step;
    const double fraction = remainder > GW_COUNT_ROUNDING ? remainder : 0;
    for (size_t i = 0; i < world->walkers; i++) {
        const uint32_t cell = cell_at(history, world, step, i);
        const uint32_t next = cell_at(history, world, step + 1, i);
        if (cell == GW_NO_CELL || (next == GW_NO_CELL && fraction > 0))
            continue;
        const gw_point here = gw_cell_centre(world, cell);
        gw_point move = {0, 0};
        if (next != GW_NO_CELL)
            move = gw_sub(gw_cell_centre(world, next), here);
        else if (step > 0 && cell_at(history, world, step - 1, i) != GW_NO_CELL)
            move = gw_sub(here, gw_cell_centre(world, cell_at(history, world, step - 1, i)));
        buffer->id[frame.count] = i + 1;
        buffer->position[frame.count] = gw_add(here, gw_times(fraction, move));
        buffer->velocity[frame.count] = gw_times(1 / world->step, move);
        buffer->radius[frame.count] = world->job->scene->walker[i].radius;
        frame.count++;
    }
    return frame;
}

/* Whether to go on after so many frames. The first poll comes late, so that a run which has already
 * been interrupted still shows what it has, unless that is very long. */
static bool may_continue(const gw_world *world, size_t frames)
{
    const size_t rows_per_poll = 200000; /* some 0.1 s of work */
    const size_t frames_per_poll = 1 + rows_per_poll / world->walkers;
    return frames == 0 || frames % frames_per_poll != 0 ||
           gw_monitor_advance(world->job->monitor, 0);
}

/* The metrics see every step, whatever the interval between the frames that are written. */
static gw_status write_frames(const gw_history *history, const gw_world *world, gw_arena *arena,
                              gw_error *err)
{
    const frame_buffer buffer = {
        GW_NEW(arena, size_t, world->walkers), GW_NEW(arena, gw_point, world->walkers),
        GW_NEW(arena, gw_point, world->walkers), GW_NEW(arena, double, world->walkers)};
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (size_t step = 0; step < history->steps && may_continue(world, step); step++) {
        const gw_frame frame = frame_at(history, world, (double)step * world->step, &buffer);
        GW_TRY(gw_recorder_observe(world->job->recorder, &frame, err));
    }
    const double interval = world->job->scene->frame_interval;
    const double end = ((double)history->steps - 1 + GW_COUNT_ROUNDING) * world->step;
    for (size_t k = 0; (double)k * interval <= end && may_continue(world, k); k++) {
        const gw_frame frame = frame_at(history, world, (double)k * interval, &buffer);
        GW_TRY(gw_recorder_write(world->job->recorder, &frame, err));
    }
    return GW_OK;
}

/* Counts, per cell, the steps in which a walker who was on its way did not move. */
static gw_status add_waits(const gw_history *history, const gw_world *world, const gw_trip *trip,
                           gw_error *err)
{
    gw_report *report = world->job->report;
    const gw_array shape = {{gw_world_rows(world), gw_world_columns(world)}, NULL};
    double *waits = NULL;
    GW_TRY(gw_report_add_array(report, "waits", shape, &waits, err));
    for (size_t cell = 0; cell < world->cells; cell++)
        waits[cell] = world->is_free[cell] ? 0 : NAN;
    for (size_t step = 1; step < history->steps; step++) {
        for (size_t i = 0; i < world->walkers; i++) {
            const gw_grid_walker *walker = &world->walker[i];
            if (walker->goal == GW_NO_CELL || step <= walker->delay || step > trip[i].arrival)
                continue;
            const uint32_t cell = cell_at(history, world, step, i);
            if (cell != GW_NO_CELL && cell == cell_at(history, world, step - 1, i))
                waits[cell]++;
        }
    }
    GW_TRY(gw_report_add_centres(report, "waits_x", &world->grid, 0, err));
    return gw_report_add_centres(report, "waits_y", &world->grid, 1, err);
}

static bool is_cut_off(const gw_grid_walker *walker)
{
    return walker->distance && !walker->can_arrive;
}

/* Tells the metrics that all models have in common who arrived, and when. */
static gw_status record_arrivals(const gw_world *world, const gw_trip *trip, gw_error *err)
{
    gw_run_stats *stats = &world->job->recorder->stats;
    GW_TRY(gw_run_stats_reserve(stats, world->walkers, err));
    for (size_t i = 0; i < world->walkers; i++) {
        gw_walker_stats *totals = &stats->walker[i];
        totals->arrived = trip[i].arrival != GW_NEVER;
        totals->unreachable = is_cut_off(&world->walker[i]);
        totals->arrival_time = world->step * trip[i].arrival;
        totals->straight = gw_distance(gw_cell_centre(world, world->walker[i].start), totals->last);
        totals->excess = totals->path_length - totals->straight;
    }
    return GW_OK;
}

static json_t *add_summary(const gw_world *world, const gw_trip *trip, size_t steps)
{
    gw_report *report = world->job->report;
    double lower_bound = world->is_unfinished ? NAN : 0;
    for (size_t i = 0; i < world->walkers; i++)
        lower_bound += is_cut_off(&world->walker[i]) ? NAN : (double)trip[i].shortest;
    double metric[GW_GRID_METRICS];
    gw_grid_metrics(world, trip, steps, metric);
    if (isnan(lower_bound))
        metric[GW_SUM_OF_COSTS] = NAN;
    const bool has_paths = report->outcome < GW_NOT_CONVERGED && !world->is_unfinished;
    gw_report_set(report, report->blocks, "grid", json_object());
    json_t *block = json_object_get(report->blocks, "grid");
    for (int k = 0; k < GW_ALL_ARRIVED; k++)
        gw_report_number(report, block, gw_grid_metric_names[k], has_paths ? metric[k] : NAN);
    gw_report_number(report, block, "lower_bound", lower_bound);
    gw_report_count(report, block, "steps", steps);
    gw_report_number(report, block, "cell_size", gw_world_cell_size(world));
    gw_report_number(report, block, "step", world->step);
    return block;
}

gw_status gw_history_report(const gw_history *history, const gw_world *world, const gw_trip *trip,
                            json_t **block, gw_error *err)
{
    gw_arena arena = {0};
    const gw_status status = write_frames(history, world, &arena, err);
    gw_arena_free(&arena);
    GW_TRY(status);
    GW_TRY(record_arrivals(world, trip, err));
    *block = add_summary(world, trip, history->steps - 1);
    return add_waits(history, world, trip, err);
}
