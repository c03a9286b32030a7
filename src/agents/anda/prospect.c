#include "agents/anda/decision.h"
#include "agents/engine/senses.h"

static const double far_off = 1e6; /* m, where the lists' padding lies */

static size_t padded(size_t count)
{
    return (count + 3) / 4 * 4;
}

static void see_people(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                       const gw_prospect *own, gw_sight *sight)
{
    const gw_anda_params *params = sight->params;
    const gw_gaze gaze = {.reach = params->sight,
                          .heading = gw_length(agent->memory) > 0.1 ? gw_unit(agent->memory)
                                                                    : own->heading,
                          .least_cosine = cos(params->field_of_view * M_PI / 180) - 1e-12};
    sight->people = gw_others_nearest(crowd, worker, agent, gaze, (size_t)params->max_neighbours);
    sight->inflation = params->private_extent;
    sight->close = 0;
    for (size_t k = 0; k < padded(sight->people); k++) {
        const gw_body *other = &crowd->body[worker->slot[k < sight->people ? k : 0]];
        const gw_point offset = k < sight->people ? gw_offset_to(crowd, agent, worker->slot[k])
                                                  : (gw_point){far_off, 0};
        const double touch = gw_most(agent->radius + other->radius, 1e-6);
        const double distance = gw_length(offset);
        sight->x[k] = -offset.x;
        sight->y[k] = -offset.y;
        sight->vx[k] = other->velocity.x;
        sight->vy[k] = other->velocity.y;
        sight->touch[k] = k < sight->people ? touch : 1e-6;
        sight->inflation = gw_least(sight->inflation, distance / touch - 1);
        if (distance < touch * (1 + params->private_extent) +
                           params->look_ahead * (own->max_speed + gw_length(other->velocity)))
            sight->close = k + 1;
    }
    sight->inflation = gw_most(sight->inflation, 0.001);
}

static void see_corner(gw_sight *sight, gw_segment in, gw_segment out, gw_point at)
{
    const gw_point offset = gw_sub(at, in.to);
    if (gw_cross(gw_sub(in.to, in.from), gw_sub(out.to, out.from)) >= 0 ||
        gw_length(offset) <= sight->radius)
        return;
    for (size_t k = 0; k < sight->corners; k++)
        if (sight->corner_x[k] == offset.x && sight->corner_y[k] == offset.y)
            return;
    sight->corner_x[sight->corners] = offset.x;
    sight->corner_y[sight->corners++] = offset.y;
}

static void see_walls(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent, gw_sight *sight)
{
    const gw_edge_tree *walls = crowd->walls;
    double reach =
        agent->radius + 1.5 * sight->params->anticipation_time * gw_most(agent->speed, 0.3);
    size_t count = 0;
    for (int tries = 0;
         (count = gw_walls_near(crowd, worker, agent, reach)) > GW_MOST_SEEN_WALLS && tries < 20;
         tries++)
        reach *= 0.7;
    sight->walls = sight->corners = 0;
    for (size_t k = 0; k < count && k < GW_MOST_SEEN_WALLS; k++) {
        const gw_segment edge = walls->edge[worker->edge[k]];
        const gw_point direction = gw_unit(gw_sub(edge.to, edge.from));
        const gw_point offset = gw_sub(agent->position, edge.from);
        if (gw_segment_distance(edge, agent->position) <= agent->radius)
            continue;
        see_corner(sight, walls->edge[walls->before[worker->edge[k]]], edge, agent->position);
        see_corner(sight, edge, walls->edge[walls->after[worker->edge[k]]], agent->position);
        sight->normal_x[sight->walls] = -direction.y;
        sight->normal_y[sight->walls] = direction.x;
        sight->gap[sight->walls] = gw_cross(direction, offset) - agent->radius;
        sight->along[sight->walls] = gw_dot(direction, offset);
        sight->length[sight->walls] = gw_distance(edge.from, edge.to);
        sight->walls += sight->gap[sight->walls] > 0;
    }
    for (size_t k = sight->walls; k < padded(sight->walls); k++) {
        sight->normal_x[k] = sight->normal_y[k] = sight->along[k] = sight->length[k] = 0;
        sight->gap[k] = far_off;
    }
    for (size_t k = sight->corners; k < padded(sight->corners); k++)
        sight->corner_x[k] = sight->corner_y[k] = far_off;
}

gw_prospect gw_prospect_of(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                           const gw_anda_kernel *kernel)
{
    const gw_anda_params *params = (const gw_anda_params *)agent->leg->params;
    const gw_floor_field *field = &agent->leg->to->field;
    const double given = agent->leg->entry->max_speed;
    gw_sight *sight = worker->scratch;
    const gw_point wish = gw_jittered_wish(crowd, agent);
    gw_prospect own = {.kernel = kernel,
                       .sight = sight,
                       .position = agent->position,
                       .velocity = agent->velocity,
                       .heading = gw_unit(wish),
                       .speed = gw_length(wish),
                       .max_speed = given != GW_AUTO   ? given
                                    : agent->speed > 0 ? 2 * agent->speed
                                                       : 1.3};
    sight->params = params;
    sight->radius = agent->radius;
    see_walls(crowd, worker, agent, sight);
    see_people(crowd, worker, agent, &own, sight);
    own.wall_room = agent->wall_room;
    if (own.wall_room > 3 * params->wall_range + params->look_ahead * own.max_speed)
        return own;
    own.walls = crowd->walls;
    /* Pressed into a wall, or at the goal, the field is no guide to more than the heading. */
    own.length =
        field->node && own.wall_room > fmax(agent->radius + field->grid.h, 2.1 * field->grid.h)
            ? gw_floor_length(field, own.position)
            : INFINITY;
    if (isfinite(own.length) && own.length > field->seeded + params->look_ahead * own.max_speed) {
        own.field = field;
        own.slope = 1 / tanh(own.wall_room / params->wall_range);
    }
    return own;
}
