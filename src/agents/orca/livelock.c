#include "agents/orca/livelock.h"

#include "agents/engine/senses.h"

static const double resolve = 2;    /* s for which a side holds */
static const double squeeze = 0.02; /* m: a gap must be this much wider than the body */

enum { MOST_IN_A_ROW = 8 };

typedef struct situation {
    const gw_crowd *crowd;
    const gw_agent *agent;
    const gw_choice *choice;
    gw_point to_target;
} situation;

static gw_point offset_of(const situation *own, const gw_plane *plane)
{
    return gw_offset_to(own->crowd, own->agent, plane->slot);
}

/* Whether the agent cannot get between the two, and its target is not on this side of them. A floor
 * field leads out from between two walls by itself. */
static bool is_trap(const situation *own, const gw_plane *one, const gw_plane *other)
{
    const gw_crowd *crowd = own->crowd;
    const gw_point at = own->agent->position;
    const gw_plane *person = one->label == GW_BY_STANDING ? one : other;
    const gw_plane *second = person == one ? other : one;
    if (person->label == GW_BY_WALL)
        return !own->agent->leg->to->field.node &&
               !gw_edges_in_sight(crowd->walls, at, gw_add(at, own->to_target));
    const gw_point offset = offset_of(own, person);
    const double needed = crowd->body[person->slot].radius + 2 * own->agent->radius + squeeze;
    const double gap =
        second->label == GW_BY_WALL
            ? gw_edges_distance(crowd->walls, gw_add(at, offset), needed)
            : gw_distance(offset, offset_of(own, second)) - crowd->body[second->slot].radius;
    return gap < needed && gw_length(own->to_target) > gw_dot(offset, gw_unit(own->to_target));
}

/* The plane with which `line` bans the velocity; NULL if there is none. */
static const gw_plane *partner_of(const situation *own, const gw_plane *line, gw_point velocity)
{
    const gw_choice *choice = own->choice;
    for (const gw_plane *other = choice->plane; other < choice->plane + choice->count; other++)
        if (other != line && other->label != GW_BY_WALKER &&
            fabs(gw_dot(other->normal, velocity) - other->least) < 1e-9 &&
            fabs(gw_cross(other->normal, line->normal)) > 1e-6 && is_trap(own, line, other))
            return other;
    return NULL;
}

/* The end that leads round the plane's cause on that side. */
static gw_point end_of(const situation *own, const gw_plane *line, double side)
{
    const gw_segment edge = gw_side_along(own->choice, line);
    return side > 0 ? edge.from : edge.to;
}

/* The side on which `line` leads away from its crossing with `partner`. */
static double side_away(const gw_plane *line, const gw_plane *partner)
{
    return gw_cross(line->normal, partner->normal) < 0 ? 1 : -1;
}

gw_point gw_avoid_livelock(const gw_crowd *crowd, gw_agent *agent, const gw_choice *choice,
                           gw_chosen chosen)
{
    const gw_plane *line = chosen.line;
    if (!line || line->label == GW_BY_WALKER)
        return chosen.velocity;
    const situation own = {
        crowd, agent, choice,
        gw_sub(gw_target_nearest(agent->leg->to->target, agent->position), agent->position)};
    double side = crowd->time < agent->memory.y ? agent->memory.x : 0;
    const gw_plane *partner = partner_of(&own, line, chosen.velocity);
    if (partner && side == 0)
        side = side_away(line, partner);
    const bool turns_back = line->label == GW_BY_STANDING &&
                            side * gw_cross(offset_of(&own, line), choice->wish) < 0 &&
                            gw_length(own.to_target) > gw_length(offset_of(&own, line));
    if (!partner && !turns_back)
        return chosen.velocity;
    /* Along a row of people, until there is a way out, or a wall to turn back at. */
    gw_point velocity = chosen.velocity;
    for (int k = 0; k < MOST_IN_A_ROW && (k == 0 || partner); k++) {
        if (partner && side_away(line, partner) != side) {
            const bool turns = partner->label == GW_BY_WALL && line->label == GW_BY_STANDING;
            side = turns ? -side : side;
            line = turns ? line : partner;
        }
        velocity = end_of(&own, line, side);
        partner = partner_of(&own, line, velocity);
    }
    agent->memory = (gw_point){side, crowd->time + resolve};
    return velocity;
}
