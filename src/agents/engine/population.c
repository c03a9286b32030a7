/* The agents that are present: their memory, their entering and leaving, and their stops. */
#include "agents/engine/population.h"

#include "agents/engine/navigation.h"
#include "agents/engine/passes.h"
#include "agents/engine/routes.h"

#include <string.h>

/* Asking the system for its limits costs more than a small run does. */
static const double min_checked_bytes = 1e6;

/* Replaces the arrays by empty ones, in an arena of their own. */
static gw_status allocate_arrays(gw_crowd *crowd, size_t capacity, gw_error *err)
{
    gw_arena *arena = &crowd->arrays;
    const size_t padded = capacity + GW_CELL_LIST_PADDING;
    *arena = (gw_arena){0};
    crowd->capacity = capacity;
    crowd->workers =
        (int)fmax(1, fmin(crowd->job->threads, (double)capacity / GW_AGENTS_PER_THREAD));
    crowd->worker = GW_NEW(arena, gw_worker, (size_t)crowd->workers);
    crowd->agent = GW_NEW(arena, gw_agent, capacity);
    /* The spare state at the end is for gw_population_sort. */
    crowd->state = gw_arena_alloc(arena, capacity + 1, crowd->type.state_size);
    crowd->agent_of = GW_NEW(arena, uint32_t, capacity);
    crowd->body = GW_NEW(arena, gw_body, capacity);
    crowd->radius = GW_NEW(arena, double, capacity + GW_CELL_LIST_CHUNK);
    GW_TRY(gw_cell_list_init(&crowd->grid, arena, capacity, err));
    for (int k = 0; k < crowd->workers; k++)
        crowd->worker[k] =
            (gw_worker){.slot = GW_NEW(arena, uint32_t, padded),
                        .square = GW_NEW(arena, double, padded),
                        .edge = GW_NEW(arena, uint32_t, crowd->walls->count + 1),
                        .scratch = gw_arena_alloc(arena, 1, crowd->settings.scratch_bytes)};
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

gw_status gw_population_reserve(gw_crowd *crowd, size_t walkers, gw_error *err)
{
    if (walkers > crowd->capacity) {
        const size_t capacity = walkers > 2 * crowd->capacity ? walkers : 2 * crowd->capacity;
        const size_t each = sizeof(gw_agent) + sizeof(gw_body) + crowd->type.state_size;
        const double bytes = (double)capacity * (double)each;
        if (bytes > min_checked_bytes)
            GW_TRY(gw_memory_check(bytes, "a crowd of that size", "simulate fewer walkers",
                                   GW_NOWHERE, err));
        gw_crowd grown = *crowd;
        const gw_status status = allocate_arrays(&grown, capacity, err);
        if (status != GW_OK) {
            gw_arena_free(&grown.arrays);
            return status;
        }
        if (crowd->capacity > 0) {
            memcpy(grown.agent, crowd->agent, crowd->count * sizeof *crowd->agent);
            memcpy(grown.state, crowd->state, crowd->count * crowd->type.state_size);
            memcpy(grown.agent_of, crowd->agent_of, crowd->capacity * sizeof *crowd->agent_of);
        }
        gw_arena_free(&crowd->arrays);
        *crowd = grown;
    }
    return gw_run_stats_reserve(&crowd->job->recorder->stats, walkers, err);
}

void gw_population_add(gw_crowd *crowd, size_t walker)
{
    const gw_walker *given = &crowd->scene->walker[walker];
    const bool is_unreachable = gw_walker_stats_of(crowd, walker)->unreachable;
    crowd->under_way += given->has_goal && !is_unreachable;
    crowd->unreachable += is_unreachable;
    crowd->some_ignore_others |= given->has_goal && !given->reactive;
    crowd->max_radius = gw_max(crowd->max_radius, given->radius);
    crowd->max_preferred_speed = gw_max(crowd->max_preferred_speed, given->speed);
    crowd->max_given_speed = gw_max(
        crowd->max_given_speed, gw_max(given->entry->max_speed, gw_length(given->entry->velocity)));
}

/* Sets is_passive and next_event for a walker who has a route. */
static void look_up_schedule(const gw_walker *walker, double now, gw_agent *agent)
{
    if (now < walker->delay) {
        agent->is_passive = true;
        agent->next_event = walker->delay;
        return;
    }
    agent->is_passive = false;
    for (size_t k = 0; k < walker->entry->stops; k++) {
        const gw_stop stop = walker->entry->stop[k];
        if (now < stop.until) {
            agent->is_passive = stop.from <= now;
            agent->next_event = agent->is_passive ? stop.until : stop.from;
            return;
        }
    }
}

void gw_follow_schedule(const gw_crowd *crowd, gw_agent *agent)
{
    agent->is_driven = false;
    agent->is_passive = true;
    agent->next_event = INFINITY;
    if (agent->leg->to && !gw_walker_stats_of(crowd, agent->walker)->unreachable)
        look_up_schedule(&crowd->scene->walker[agent->walker], crowd->time + GW_SAME_TIME, agent);
    agent->last_progress = (float)crowd->time;
    if (agent->is_passive) {
        agent->velocity = agent->preferred_velocity = (gw_point){0, 0};
        if (crowd->type.impose_velocity)
            crowd->type.impose_velocity(gw_state_of(crowd, agent), agent->velocity);
        return;
    }
    agent->preferred_velocity =
        gw_times(agent->speed, gw_way_to(crowd, agent->leg->to, agent->position, 0).heading);
    if (!agent->reactive)
        agent->velocity = gw_capped(agent->preferred_velocity, gw_free_speed(agent));
}

void gw_population_enter(gw_crowd *crowd, size_t walker, const gw_leg *leg)
{
    const gw_walker *given = &crowd->scene->walker[walker];
    const double clearance = gw_edges_distance(crowd->walls, given->start, GW_FAR_AWAY);
    gw_agent *agent = &crowd->agent[crowd->count++];
    *agent = (gw_agent){.position = given->start,
                        .velocity = given->entry->velocity,
                        .leg = leg,
                        .speed = given->speed,
                        .radius = given->radius,
                        .wall_clearance = (float)(GW_ROUNDED_DOWN * clearance),
                        .least_to_go = INFINITY,
                        .checkpoint = {(float)given->start.x, (float)given->start.y},
                        .walker = (uint32_t)walker,
                        .reactive = given->reactive};
    if (clearance < GW_ON_WALL && given->has_goal)
        agent->position = gw_region_off_edges(&crowd->scene->domain.walkable, given->start);
    memset(gw_state_of(crowd, agent), 0, crowd->type.state_size);
    crowd->agent_of[walker] = (uint32_t)crowd->count;
    crowd->turnover++;
    crowd->has_newcomers = true;
    gw_walker_stats_of(crowd, walker)->last = agent->position;
    gw_follow_schedule(crowd, agent);
    gw_box_add(&crowd->totals.box, agent->position);
}

static void put_agent(gw_crowd *crowd, size_t index, const gw_agent *agent, const void *state)
{
    crowd->agent[index] = *agent;
    memcpy(gw_state_of(crowd, &crowd->agent[index]), state, crowd->type.state_size);
    crowd->agent_of[agent->walker] = (uint32_t)index + 1;
}

void gw_population_remove(gw_crowd *crowd, gw_agent *agent)
{
    gw_walker_stats *stats = gw_walker_stats_of(crowd, agent->walker);
    stats->last_frame = 1;
    if (!agent->leg->is_departure) { /* else its walk has ended at the exit */
        if (!agent->arrived)
            gw_walker_stats_end_leg(stats, agent->position, agent->path_length);
        stats->last = agent->position;
        stats->path_length = agent->path_length;
    }
    gw_routes_release(agent->leg);
    crowd->agent_of[agent->walker] = 0;
    crowd->turnover++;
    const gw_agent *last = &crowd->agent[--crowd->count];
    if (last != agent)
        put_agent(crowd, (size_t)(agent - crowd->agent), last, gw_state_of(crowd, last));
}

void gw_population_remove_arrived(gw_crowd *crowd)
{
    for (size_t k = crowd->count; k-- > 0;)
        if (crowd->agent[k].leaves)
            gw_population_remove(crowd, &crowd->agent[k]);
}

/* The permutation is applied in place, one cycle after the other. */
void gw_population_sort(gw_crowd *crowd)
{
    uint32_t *item = crowd->grid.item;
    char *spare_state = crowd->state + crowd->capacity * crowd->type.state_size;
    for (uint32_t first = 0; first < crowd->count; first++) {
        if (item[first] == first)
            continue;
        const gw_agent displaced = crowd->agent[first];
        memcpy(spare_state, gw_state_of(crowd, &crowd->agent[first]), crowd->type.state_size);
        uint32_t at = first;
        for (uint32_t from = item[at]; from != first; from = item[at]) {
            put_agent(crowd, at, &crowd->agent[from], gw_state_of(crowd, &crowd->agent[from]));
            item[at] = at;
            at = from;
        }
        put_agent(crowd, at, &displaced, spare_state);
        item[at] = at;
    }
}

size_t gw_first_present(const gw_crowd *crowd)
{
    uint32_t first = UINT32_MAX;
    for (size_t k = 0; k < crowd->count; k++)
        first = crowd->agent[k].walker < first ? crowd->agent[k].walker : first;
    return first;
}
