/* Runs a user's steering function on the crowd engine, and answers its questions about neighbours,
 * walls and random numbers. */
#include "agents/registered/steering.h"

#include "agents/engine/neighbours.h"

#include <stdlib.h>
#include <string.h>

struct gw_crowd_access {
    const gw_crowd *crowd;
    gw_worker *worker;
    gw_agent *agent;
    gw_random random;
};

static const gw_registered_type *type_of(const gw_crowd *crowd)
{
    return (const gw_registered_type *)crowd->scene->model->crowd_type;
}

static void take_velocity(gw_agent *agent, const double *velocity)
{
    agent->velocity = (gw_point){velocity[0], velocity[1]};
    if (agent->leg->max_speed != GW_AUTO && isfinite(velocity[0] + velocity[1]))
        agent->velocity = gw_capped(agent->velocity, agent->leg->max_speed);
}

static void steer(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent)
{
    const gw_registered_type *type = type_of(crowd);
    if (type->steer_all)
        return;
    const gw_point preferred = gw_noisy_preferred_velocity(crowd, agent);
    struct gw_crowd_access access = {crowd, worker, agent,
                                     gw_step_random(crowd, agent, GW_RANDOM_CHOICE)};
    const gw_crowd_walker walker = {
        .id = agent->walker + (size_t)1,
        .dimensions = 2,
        .time = crowd->time,
        .dt = crowd->step,
        .position = {agent->position.x, agent->position.y},
        .velocity = {agent->velocity.x, agent->velocity.y},
        .preferred_velocity = {preferred.x, preferred.y},
        .preferred_speed = agent->speed,
        .radius = agent->radius,
        .params = ((const gw_registered_params *)agent->leg->params)->value,
        .state = crowd->type.state_size > 0 ? gw_state_of(crowd, agent) : NULL,
        .user = type->user,
        .access = &access};
    double velocity[3] = {preferred.x, preferred.y, 0};
    type->steer(&walker, velocity);
    take_velocity(agent, velocity);
}

static int compare_ids(const void *first, const void *second)
{
    const size_t a = *(const size_t *)first;
    const size_t b = *(const size_t *)second;
    return (a > b) - (a < b);
}

static gw_agent *agent_with_id(const gw_crowd *crowd, size_t id)
{
    return &crowd->agent[crowd->agent_of[id - 1] - 1];
}

static void put_point(double *vectors, size_t k, gw_point point)
{
    vectors[2 * k] = point.x;
    vectors[2 * k + 1] = point.y;
}

/* Fills in the arrays. The agents who do not yield have their new velocities already, so all
 * velocities are taken from the bodies. */
static void gather(const gw_crowd *crowd, gw_arena *arena, gw_crowd_walkers *walkers)
{
    const gw_registered_type *type = type_of(crowd);
    const size_t count = crowd->count;
    size_t *id = GW_NEW(arena, size_t, count);
    bool *yields = GW_NEW(arena, bool, count);
    double *vectors = GW_NEW(arena, double, 6 * count);
    double *scalars = GW_NEW(arena, double, 2 * count);
    double *params = GW_NEW(arena, double, count * type->param_count);
    char *state = GW_NEW(arena, char, count * type->state_size);
    if (arena->failed)
        return;
    for (size_t k = 0; k < count; k++)
        id[k] = crowd->agent[k].walker + (size_t)1;
    qsort(id, count, sizeof *id, compare_ids);
    for (size_t k = 0; k < count; k++) {
        const gw_agent *agent = agent_with_id(crowd, id[k]);
        yields[k] = gw_yields(agent);
        put_point(vectors, k, agent->position);
        put_point(vectors, count + k, crowd->body[agent->slot].velocity);
        if (!agent->is_passive)
            put_point(vectors, 2 * count + k, gw_noisy_preferred_velocity(crowd, agent));
        scalars[k] = agent->speed;
        scalars[count + k] = agent->radius;
        memcpy(params + k * type->param_count,
               ((const gw_registered_params *)agent->leg->params)->value,
               type->param_count * sizeof *params);
        if (type->state_size > 0)
            memcpy(state + k * type->state_size, gw_state_of(crowd, agent), type->state_size);
    }
    walkers->id = id;
    walkers->yields = yields;
    walkers->position = vectors;
    walkers->velocity = vectors + 2 * count;
    walkers->preferred_velocity = vectors + 4 * count;
    walkers->preferred_speed = scalars;
    walkers->radius = scalars + count;
    walkers->params = params;
    walkers->state = state;
}

static gw_status steer_all(gw_crowd *crowd, gw_error *err)
{
    if (crowd->count == 0)
        return GW_OK;
    const gw_registered_type *type = type_of(crowd);
    gw_crowd_walkers walkers = {
        .count = crowd->count,
        .dimensions = 2,
        .seed = crowd->scene->seed,
        .step = crowd->steps,
        .time = crowd->time,
        .dt = crowd->step,
        .user = type->user,
        .access = &(struct gw_crowd_access){.crowd = crowd, .worker = crowd->worker}};
    gw_arena arena = {0};
    double *velocity = GW_NEW(&arena, double, 2 * walkers.count);
    gather(crowd, &arena, &walkers);
    if (arena.failed) {
        gw_arena_free(&arena);
        return GW_NO_MEMORY(err);
    }
    memcpy(velocity, walkers.preferred_velocity, 2 * walkers.count * sizeof *velocity);
    type->steer_all(&walkers, velocity);
    for (size_t k = 0; k < walkers.count; k++) {
        gw_agent *agent = agent_with_id(crowd, walkers.id[k]);
        if (walkers.yields[k])
            take_velocity(agent, velocity + 2 * k);
        if (type->state_size > 0)
            memcpy(gw_state_of(crowd, agent), (char *)walkers.state + k * type->state_size,
                   type->state_size);
    }
    gw_arena_free(&arena);
    return GW_OK;
}

static gw_status create(gw_crowd *crowd, gw_error *err)
{
    (void)err;
    crowd->settings = gw_usual_settings(((const gw_engine_params *)crowd->job->params)->dt);
    return GW_OK;
}

gw_registered_type gw_registered_type_of(const gw_crowd_model *given)
{
    /* Each walker's state is aligned for any type. */
    const size_t unit = _Alignof(max_align_t);
    const size_t state_size = (given->state_size + unit - 1) / unit * unit;
    return (gw_registered_type){.type = {.state_size = state_size,
                                         .create = create,
                                         .steer = steer,
                                         .interact = given->steer_all ? steer_all : NULL},
                                .steer = given->steer,
                                .steer_all = given->steer_all,
                                .param_count = given->param_count,
                                .state_size = given->state_size,
                                .user = given->user};
}

size_t gw_crowd_neighbours(const gw_crowd_walker *walker, double range, gw_neighbour *neighbours,
                           size_t capacity)
{
    if (!walker || !neighbours || !(range > 0))
        return 0;
    const struct gw_crowd_access *access = walker->access;
    const gw_crowd *crowd = access->crowd;
    const gw_neighbour_query query = {.radius = gw_min(range, GW_FAR_AWAY)};
    const size_t count =
        gw_nearest_neighbours(crowd, access->worker, access->agent, query,
                              capacity < crowd->count ? capacity : crowd->count - 1);
    for (size_t k = 0; k < count; k++) {
        const gw_body *body = &crowd->body[access->worker->slot[k]];
        const gw_point offset = gw_offset_to(crowd, access->agent, access->worker->slot[k]);
        neighbours[k] = (gw_neighbour){.id = body->walker + (size_t)1,
                                       .offset = {offset.x, offset.y},
                                       .distance = gw_length(offset),
                                       .velocity = {body->velocity.x, body->velocity.y},
                                       .radius = body->radius,
                                       .yields = body->yields};
    }
    return count;
}

/* Inserts a wall into a list that is ordered by distance, and returns the list's new length. If the
 * list is full, the furthest is dropped. */
static size_t insert_wall(gw_wall *walls, size_t count, size_t capacity, const gw_wall *wall)
{
    size_t place = count;
    for (; place > 0 && walls[place - 1].distance > wall->distance; place--)
        if (place < capacity)
            walls[place] = walls[place - 1];
    if (place < capacity)
        walls[place] = *wall;
    return count < capacity ? count + 1 : count;
}

size_t gw_crowd_walls(const gw_crowd_walker *walker, double range, gw_wall *walls, size_t capacity)
{
    if (!walker || !walls || !(range > 0))
        return 0;
    const struct gw_crowd_access *access = walker->access;
    const gw_point at = access->agent->position;
    const size_t found =
        gw_walls_near(access->crowd, access->worker, access->agent, gw_min(range, GW_FAR_AWAY));
    size_t count = 0;
    for (size_t k = 0; k < found; k++) {
        const gw_segment edge = access->crowd->walls->edge[access->worker->edge[k]];
        const gw_point offset =
            gw_sub(gw_lerp(edge.from, edge.to, gw_segment_nearest(edge, at)), at);
        const gw_wall wall = {.offset = {offset.x, offset.y},
                              .distance = gw_length(offset),
                              .from = {edge.from.x, edge.from.y},
                              .to = {edge.to.x, edge.to.y}};
        count = insert_wall(walls, count, capacity, &wall);
    }
    return count;
}

/* One of the walkers, as far as the two functions above need it. */
static gw_crowd_walker single_out(const gw_crowd_walkers *walkers, size_t k)
{
    walkers->access->agent = agent_with_id(walkers->access->crowd, walkers->id[k]);
    return (gw_crowd_walker){.access = walkers->access};
}

void gw_crowd_neighbours_of_all(const gw_crowd_walkers *walkers, double range,
                                gw_neighbour *neighbours, size_t capacity, size_t *counts)
{
    for (size_t k = 0; walkers && neighbours && counts && k < walkers->count; k++) {
        const gw_crowd_walker walker = single_out(walkers, k);
        counts[k] = gw_crowd_neighbours(&walker, range, neighbours + k * capacity, capacity);
    }
}

void gw_crowd_walls_of_all(const gw_crowd_walkers *walkers, double range, gw_wall *walls,
                           size_t capacity, size_t *counts)
{
    for (size_t k = 0; walkers && walls && counts && k < walkers->count; k++) {
        const gw_crowd_walker walker = single_out(walkers, k);
        counts[k] = gw_crowd_walls(&walker, range, walls + k * capacity, capacity);
    }
}

double gw_crowd_uniform(const gw_crowd_walker *walker)
{
    return walker ? gw_random_uniform(&walker->access->random) : NAN;
}

double gw_crowd_normal(const gw_crowd_walker *walker)
{
    return walker ? gw_random_normal(&walker->access->random) : NAN;
}
