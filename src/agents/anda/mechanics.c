#include "agents/anda/mechanics.h"

#include "agents/anda/model.h"
#include "agents/engine/senses.h"

#include <stdlib.h>

typedef struct gw_member {
    gw_agent *agent;
    uint32_t slot;
    gw_point position, velocity, acceleration;
    double decay, per_mass; /* the latter is 0 for one who does not yield */
    double top_speed;
    bool linked; /* its links have been listed */
} gw_member;

/* Two who may touch, or one and a wall. */
typedef struct gw_link {
    uint32_t member, other;
    const gw_segment *wall;
} gw_link;

static const gw_anda_params *params_of(const gw_agent *agent)
{
    return (const gw_anda_params *)agent->leg->params;
}

void gw_anda_coast(gw_agent *agent, double step, double decay)
{
    const gw_point lag = gw_sub(agent->velocity, agent->memory);
    agent->move = gw_add(gw_times(step, agent->memory),
                         gw_times(params_of(agent)->tau_mech * (1 - decay), lag));
    agent->velocity = gw_add(agent->memory, gw_times(decay, lag));
}

/* The fastest that a push may make a walker, so that an overlap at the start is no explosion. */
static double top_speed_of(const gw_entry *entry, double speed)
{
    return gw_most(gw_most(entry->max_speed, 2 * speed), gw_most(gw_length(entry->velocity), 1.3));
}

gw_status gw_jostle_init(gw_jostle *jostle, const gw_scene *scene, gw_error *err)
{
    *jostle = (gw_jostle){.touches = calloc(scene->walker_count, sizeof(bool)),
                          .member_of = calloc(scene->walker_count, sizeof(uint32_t))};
    for (const gw_walker *walker = scene->walker; walker < scene->walker + scene->walker_count;
         walker++)
        jostle->top_speed = gw_most(jostle->top_speed, top_speed_of(walker->entry, walker->speed));
    return jostle->touches && jostle->member_of ? GW_OK : GW_NO_MEMORY(err);
}

static gw_point move_of(const gw_crowd *crowd, const gw_agent *agent)
{
    return gw_yields(agent) ? agent->move : gw_times(crowd->step, agent->velocity);
}

static size_t others_in_reach(const gw_crowd *crowd, const gw_jostle *jostle, gw_worker *worker,
                              const gw_agent *agent)
{
    const double closing = 2 * jostle->top_speed * crowd->step;
    return agent->pair_room > closing
               ? 0
               : gw_others_near(crowd, worker, agent,
                                &(gw_gaze){.reach = agent->radius + crowd->widest + closing});
}

/* A coasting path bends, by far less than this many metres in a step. */
static const double bend = 2e-4;

bool gw_anda_touches(const gw_crowd *crowd, const gw_jostle *jostle, gw_worker *worker,
                     gw_agent *agent)
{
    const double length = gw_length(agent->move);
    const gw_segment path = {agent->position, gw_add(agent->position, agent->move)};
    for (size_t k = gw_walls_near(crowd, worker, agent, agent->radius + length + bend); k-- > 0;) {
        const gw_segment wall = crowd->walls->edge[worker->edge[k]];
        if (gw_least(gw_segment_distance(wall, path.from), gw_segment_distance(wall, path.to)) <
            agent->radius + bend)
            return true;
    }
    for (size_t k = others_in_reach(crowd, jostle, worker, agent); k-- > 0;) {
        const gw_agent *other = &crowd->agent[crowd->grid.item[worker->slot[k]]];
        const gw_segment gap = {gw_sub(path.from, other->position),
                                gw_sub(path.to, gw_add(other->position, move_of(crowd, other)))};
        if (gw_segment_distance(gap, (gw_point){0, 0}) < agent->radius + other->radius + bend)
            return true;
    }
    return false;
}

static gw_status enlist(const gw_crowd *crowd, gw_jostle *jostle, uint32_t slot, gw_error *err)
{
    if (jostle->member_of[slot])
        return GW_OK;
    gw_member *grown =
        gw_grow(jostle->member, &jostle->member_capacity, jostle->members + 1, sizeof *grown);
    if (!grown)
        return GW_NO_MEMORY(err);
    gw_agent *agent = &crowd->agent[crowd->grid.item[slot]];
    jostle->member = grown;
    grown[jostle->members] =
        (gw_member){.agent = agent,
                    .slot = slot,
                    .position = agent->position,
                    .velocity = gw_yields(agent) ? crowd->body[slot].velocity : agent->velocity,
                    .per_mass = gw_yields(agent),
                    .top_speed = top_speed_of(agent->leg->entry, agent->speed)};
    jostle->member_of[slot] = (uint32_t)++jostle->members;
    return GW_OK;
}

static gw_status add_link(gw_jostle *jostle, gw_link link, gw_error *err)
{
    gw_link *grown =
        gw_grow(jostle->link, &jostle->link_capacity, jostle->links + 1, sizeof *grown);
    if (!grown)
        return GW_NO_MEMORY(err);
    jostle->link = grown;
    grown[jostle->links++] = link;
    return GW_OK;
}

/* Whoever a member could reach becomes one too, since a push may send it anywhere. */
static gw_status link_member(const gw_crowd *crowd, gw_jostle *jostle, uint32_t index,
                             gw_error *err)
{
    gw_worker *worker = crowd->worker;
    gw_agent *agent = jostle->member[index].agent;
    const double reach = jostle->member[index].top_speed * crowd->step;
    if (!gw_yields(agent))
        return GW_OK;
    jostle->member[index].linked = true;
    for (size_t k = gw_walls_near(crowd, worker, agent, agent->radius + reach); k-- > 0;)
        GW_TRY(
            add_link(jostle, (gw_link){index, index, &crowd->walls->edge[worker->edge[k]]}, err));
    for (size_t k = others_in_reach(crowd, jostle, worker, agent); k-- > 0;) {
        GW_TRY(enlist(crowd, jostle, worker->slot[k], err));
        const uint32_t other = jostle->member_of[worker->slot[k]] - 1;
        if (!jostle->member[other].linked)
            GW_TRY(add_link(jostle, (gw_link){index, other, NULL}, err));
    }
    return GW_OK;
}

static void find_accelerations(const gw_jostle *jostle, double stiffness)
{
    for (size_t k = 0; k < jostle->members; k++)
        jostle->member[k].acceleration = (gw_point){0, 0};
    for (const gw_link *link = jostle->link; link < jostle->link + jostle->links; link++) {
        gw_member *own = &jostle->member[link->member];
        gw_member *other = &jostle->member[link->other];
        const gw_point from = link->wall
                                  ? gw_between(link->wall->from, link->wall->to,
                                               gw_segment_nearest(*link->wall, own->position))
                                  : other->position;
        const double touch = own->agent->radius + (link->wall ? 0 : other->agent->radius);
        gw_point away = gw_sub(own->position, from);
        if (gw_dot(away, away) >= touch * touch)
            continue;
        away.x += gw_dot(away, away) > 0                      ? 0
                  : own->agent->walker < other->agent->walker ? -1e-9
                                                              : 1e-9;
        const gw_point push = gw_times(stiffness * (touch / gw_length(away) - 1), away);
        own->acceleration = gw_add(own->acceleration, push);
        if (!link->wall)
            other->acceleration = gw_sub(other->acceleration, gw_times(other->per_mass, push));
    }
}

/* Half a kick, the exact coasting, and half a kick. */
static void take_small_steps(const gw_crowd *crowd, const gw_jostle *jostle)
{
    const gw_anda_params *shared = crowd->job->params;
    const long count = lround(ceil(crowd->step / shared->contact_dt - 1e-9));
    const double dt = crowd->step / (double)count;
    gw_member *end = jostle->member + jostle->members;
    for (gw_member *own = jostle->member; own < end; own++)
        own->decay = exp(-dt / params_of(own->agent)->tau_mech);
    for (long n = 0; n <= count; n++) {
        find_accelerations(jostle, shared->contact_stiffness);
        for (gw_member *own = jostle->member; own < end; own++) {
            const double kick = n == 0 || n == count ? dt / 2 : dt;
            own->velocity =
                gw_capped(gw_add(own->velocity, gw_times(kick, own->acceleration)), own->top_speed);
            const gw_point wished = own->per_mass > 0 ? own->agent->memory : own->velocity;
            const gw_point lag = gw_sub(own->velocity, wished);
            if (n == count)
                continue;
            own->position =
                gw_add(own->position,
                       gw_add(gw_times(dt, wished),
                              gw_times(params_of(own->agent)->tau_mech * (1 - own->decay), lag)));
            own->velocity = gw_add(wished, gw_times(own->decay, lag));
        }
    }
}

gw_status gw_anda_jostle(const gw_crowd *crowd, gw_jostle *jostle, gw_error *err)
{
    jostle->members = jostle->links = 0;
    for (uint32_t slot = 0; slot < crowd->count; slot++)
        if (jostle->touches[crowd->grid.item[slot]])
            GW_TRY(enlist(crowd, jostle, slot, err));
    for (uint32_t k = 0; k < jostle->members; k++)
        GW_TRY(link_member(crowd, jostle, k, err));
    take_small_steps(crowd, jostle);
    for (const gw_member *own = jostle->member; own < jostle->member + jostle->members; own++) {
        jostle->member_of[own->slot] = 0;
        own->agent->move = gw_sub(own->position, own->agent->position);
        own->agent->velocity = own->velocity;
    }
    return GW_OK;
}

void gw_jostle_free(gw_jostle *jostle)
{
    free(jostle->touches);
    free(jostle->member_of);
    free(jostle->member);
    free(jostle->link);
}
