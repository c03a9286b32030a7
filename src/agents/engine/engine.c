/* The life of a crowd simulation: its start, the order of work within a step, and its end. */
#include "agents/engine/engine.h"

#include "agents/engine/contacts.h"
#include "agents/engine/departures.h"
#include "agents/engine/frames.h"
#include "agents/engine/group.h"
#include "agents/engine/population.h"
#include "agents/engine/rerouting.h"
#include "agents/engine/routes.h"
#include "agents/engine/sources.h"
#include "agents/engine/step.h"
#include "agents/engine/summary.h"
#include "core/cpu.h"

#include <stdlib.h>

/* A run that needs more steps would take days, and is taken for a mistake. */
static const double max_steps = 1e9;

/* m/s. Someone who is slower is meant to stand, and not to arrive. */
static const double standing_speed = 1e-3;

/* m: once somebody may have moved this far, the agents are sorted in memory again. Chosen by trial;
 * it trades the cost of sorting against cache misses. */
static const double sorting_distance = 3;

struct gw_engine {
    gw_crowd crowd;
    gw_sources sources;
    gw_rerouting rerouting;
    gw_frame_buffer *frames;
    double moved_since_sorting; /* m, at most */
    gw_run_counts counts;
};

static gw_status check_step_count(const gw_crowd *crowd, gw_error *err)
{
    const gw_scene *scene = crowd->scene;
    double delay = 0;
    double walk = scene->horizon;
    for (size_t i = 0; i < scene->walker_count; i++) {
        const gw_walker *walker = &scene->walker[i];
        delay = gw_max(delay, walker->delay);
        /* The default horizon and time limit have upper bounds, which would hide a longer walk. */
        if (!scene->has_horizon && walker->speed >= standing_speed)
            walk = gw_max(walk, gw_walker_path_length(walker) / walker->speed);
    }
    const bool has_limit = gw_node_get(scene->root, "time_limit") || walk <= scene->horizon;
    const double steps =
        fmin(delay + walk, has_limit ? scene->time_limit : INFINITY) / crowd->settings.dt;
    if (steps <= max_steps)
        return GW_OK;
    return GW_BAD_INPUT(err, gw_scene_place_of(scene, "dt"),
                        "the longest walk takes %.3g steps of dt = %g s, and the limit is %g; "
                        "raise dt, or lower time_limit",
                        steps, crowd->settings.dt, max_steps);
}

static gw_status start(gw_engine *engine, gw_error *err)
{
    gw_crowd *crowd = &engine->crowd;
    const gw_scene *scene = crowd->scene;
    GW_TRY(crowd->type.create(crowd, err));
    GW_TRY(check_step_count(crowd, err));
    engine->frames = GW_NEW(&crowd->arena, gw_frame_buffer, 1);
    if (!engine->frames)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_population_reserve(crowd, scene->walker_count, err));
    GW_TRY(gw_routes_plan(crowd, err));
    crowd->totals.box = gw_box_empty();
    for (size_t i = 0; i < scene->walker_count; i++) {
        const gw_entry *entry = scene->walker[i].entry;
        gw_population_add(crowd, i);
        if (entry->rate == 0)
            gw_population_enter(crowd, i, crowd->first_leg[entry->index]);
    }
    GW_TRY(gw_sources_init(&engine->sources, crowd, err));
    gw_crowd_index(crowd, true);
    if (gw_sources_emit(&engine->sources, crowd, 0) > 0)
        gw_crowd_index(crowd, true);
    gw_crowd_tally_contacts(crowd);
    gw_monitor_begin(crowd->job->monitor, "seconds simulated", (size_t)ceil(scene->time_limit));
    GW_TRY(gw_write_frames(crowd, engine->frames, 0, err));
    (void)gw_monitor_advance(crowd->job->monitor, 0);
    return GW_OK;
}

gw_status gw_engine_create(const gw_job *job, gw_engine **out, gw_error *err)
{
    gw_engine *engine = *out = calloc(1, sizeof *engine);
    if (!engine)
        return GW_NO_MEMORY(err);
    engine->crowd = (gw_crowd){.job = job,
                               .scene = job->scene,
                               .walls = &job->scene->domain.walls,
                               .type = *job->scene->model->crowd_type,
                               .search = GW_PICK_PACK_KERNEL(gw_search, GW_GROUP),
                               .group_kernel = GW_PICK_PACK_KERNEL(gw_group_kernel, GW_GROUP),
                               .contact_kernel = GW_PICK_PACK_KERNEL(gw_contacts, GW_GROUP)};
    const gw_status status = start(engine, err);
    if (status != GW_OK) {
        gw_engine_destroy(engine);
        *out = NULL;
    }
    return status;
}

void gw_engine_destroy(gw_engine *engine)
{
    if (!engine)
        return;
    gw_crowd *crowd = &engine->crowd;
    if (crowd->type.destroy && crowd->context)
        crowd->type.destroy(crowd->context);
    gw_routes_free(crowd);
    gw_rerouting_free(&engine->rerouting);
    gw_arena_free(&crowd->arrays);
    gw_arena_free(&crowd->arena);
    free(engine);
}

gw_crowd *gw_engine_crowd(gw_engine *engine)
{
    return &engine->crowd;
}

/* The status that the run would have if it ended here. */
static gw_outcome outcome_of(const gw_engine *engine)
{
    const gw_crowd *crowd = &engine->crowd;
    const double patience = ((const gw_engine_params *)crowd->job->params)->patience;
    const bool is_walking = crowd->under_way > 0 && crowd->time - crowd->last_progress <= patience;
    if (is_walking || engine->counts.substeps == 0)
        return GW_TIME_LIMIT;
    return crowd->under_way + crowd->unreachable == 0 ? GW_ARRIVED : GW_STALLED;
}

bool gw_engine_is_exhausted(const gw_engine *engine)
{
    const gw_crowd *crowd = &engine->crowd;
    const gw_monitor *monitor = crowd->job->monitor;
    return crowd->time >= crowd->scene->time_limit - GW_SAME_TIME || (monitor && monitor->stopped);
}

bool gw_engine_has_ended(const gw_engine *engine)
{
    const bool is_driven = engine->crowd.time < engine->crowd.driven_until - GW_SAME_TIME;
    return gw_engine_is_exhausted(engine) ||
           (outcome_of(engine) != GW_TIME_LIMIT && !is_driven && engine->crowd.departing == 0);
}

/* Moves everyone up to the next multiple of dt, or a part of the way if the model asks for shorter
 * steps. A frame at the very end of the step shows both those who leave and those who enter. */
static gw_status take_substep(gw_engine *engine, gw_error *err)
{
    gw_crowd *crowd = &engine->crowd;
    const double before = crowd->time;
    const double end =
        gw_min(crowd->scene->time_limit, (double)(crowd->steps + 1) * crowd->settings.dt);
    const bool sorts = engine->moved_since_sorting > sorting_distance;
    GW_TRY(gw_reroute(&engine->rerouting, crowd, err));
    gw_crowd_index(crowd, sorts);
    GW_TRY(gw_crowd_step(crowd, end - before, err));
    gw_crowd_tally_contacts(crowd);
    crowd->time = crowd->step == end - before ? end : before + crowd->step;
    engine->counts.substeps++;
    engine->counts.agent_steps += crowd->count;
    if (sorts)
        engine->moved_since_sorting = 0;
    engine->moved_since_sorting += crowd->totals.longest_move;
    crowd->under_way -= crowd->totals.arrivals;
    crowd->last_progress = gw_max(crowd->last_progress, crowd->totals.last_progress);
    GW_TRY(gw_write_frames(crowd, engine->frames, crowd->time - GW_SAME_TIME, err));
    if (gw_sources_have_walkers(&engine->sources) &&
        (gw_sources_emit(&engine->sources, crowd, crowd->totals.longest_move) > 0 ||
         gw_sources_await_time(&engine->sources, crowd)))
        crowd->last_progress = crowd->time;
    GW_TRY(gw_write_frames(crowd, engine->frames, crowd->time + GW_SAME_TIME, err));
    GW_TRY(gw_departures_update(crowd, err));
    if (crowd->totals.arrivals > 0)
        gw_population_remove_arrived(crowd);
    crowd->steps += crowd->time == end;
    if (!gw_engine_has_ended(engine))
        (void)gw_monitor_advance(crowd->job->monitor, (size_t)crowd->time - (size_t)before);
    return GW_OK;
}

/* A clock that stands still while frames are written. */
static double stepping_clock(const gw_engine *engine)
{
    return gw_clock() - engine->crowd.job->recorder->seconds;
}

gw_status gw_engine_step(gw_engine *engine, gw_error *err)
{
    const double began = stepping_clock(engine);
    const size_t steps = engine->crowd.steps;
    const bool had_ended = gw_engine_has_ended(engine);
    while (engine->crowd.steps == steps && !gw_engine_is_exhausted(engine)) {
        GW_TRY(take_substep(engine, err));
        if (!had_ended && gw_engine_has_ended(engine))
            break;
    }
    engine->counts.stepping_seconds += stepping_clock(engine) - began;
    return GW_OK;
}

gw_status gw_engine_run_until(gw_engine *engine, double time, gw_error *err)
{
    const double began = stepping_clock(engine);
    while (engine->crowd.time < time - GW_SAME_TIME && !gw_engine_has_ended(engine))
        GW_TRY(take_substep(engine, err));
    engine->counts.stepping_seconds += stepping_clock(engine) - began;
    return GW_OK;
}

void gw_engine_finish(gw_engine *engine)
{
    gw_crowd *crowd = &engine->crowd;
    engine->counts.never_emitted = engine->sources.count - engine->sources.next;
    engine->counts.longest_wait = gw_sources_longest_wait(&engine->sources, crowd);
    gw_crowd_summarise(crowd, outcome_of(engine), &engine->counts);
    while (crowd->count > 0)
        gw_population_remove(crowd, &crowd->agent[crowd->count - 1]);
    if (crowd->type.report)
        crowd->type.report(crowd);
}

gw_status gw_crowd_run(const gw_job *job, gw_error *err)
{
    gw_engine *engine = NULL;
    GW_TRY(gw_engine_create(job, &engine, err));
    const gw_status status = gw_engine_run_until(engine, INFINITY, err);
    if (status == GW_OK)
        gw_engine_finish(engine);
    gw_engine_destroy(engine);
    return status;
}
