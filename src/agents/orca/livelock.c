/* Detects that ORCA leads an agent into a trap between people who stand or walls, and picks a
 * velocity that leads round it. */
#include "agents/orca/livelock.h"

#include "agents/engine/neighbours.h"

/* These three are not in the paper, and were chosen by trial. */
static const double side_duration = 2; /* s for which a side holds */
static const double gap_margin = 0.02; /* m: a gap must be this much wider than the body */

enum { MAX_IN_A_ROW = 8 }; /* half-planes that are followed in one step */

static const double on_line = 1e-9;  /* m/s: a velocity this near to a line lies on it */
static const double min_sine = 1e-6; /* between two lines that form a corner */

typedef struct agent_view {
    const gw_crowd *crowd;
    const gw_agent *agent;
    const gw_velocity_program *program;
    gw_point to_target;
} agent_view;

static gw_point offset_of(const agent_view *view, const gw_half_plane *plane)
{
    return gw_offset_to(view->crowd, view->agent, plane->slot);
}

/* Whether the agent cannot pass between the causes of two half-planes, and its target lies beyond
 * them. A floor field leads out from between two walls by itself. */
static bool is_trap(const agent_view *view, const gw_half_plane *one, const gw_half_plane *other)
{
    const gw_crowd *crowd = view->crowd;
    const gw_point at = view->agent->position;
    const gw_half_plane *person = one->cause == GW_BY_STANDING ? one : other;
    const gw_half_plane *second = person == one ? other : one;
    if (person->cause == GW_BY_WALL)
        return !gw_followed(view->agent->leg->to)->field.node &&
               !gw_edges_in_sight(crowd->walls, at, gw_add(at, view->to_target));
    const gw_point offset = offset_of(view, person);
    const double needed = crowd->body[person->slot].radius + 2 * view->agent->radius + gap_margin;
    const double gap =
        second->cause == GW_BY_WALL
            ? gw_edges_distance(crowd->walls, gw_add(at, offset), needed)
            : gw_distance(offset, offset_of(view, second)) - crowd->body[second->slot].radius;
    return gap < needed && gw_length(view->to_target) > gw_dot(offset, gw_unit(view->to_target));
}

/* The half-plane that forms a banned corner with `line` at this velocity; NULL if there is none. */
static const gw_half_plane *partner_of(const agent_view *view, const gw_half_plane *line,
                                       gw_point velocity)
{
    const gw_velocity_program *program = view->program;
    for (const gw_half_plane *other = program->plane; other < program->plane + program->count;
         other++)
        if (other != line && other->cause != GW_BY_WALKER &&
            fabs(gw_dot(other->normal, velocity) - other->bound) < on_line &&
            fabs(gw_cross(other->normal, line->normal)) > min_sine && is_trap(view, line, other))
            return other;
    return NULL;
}

/* The end of the feasible edge on `line` that leads round its cause on that side. */
static gw_point end_of(const agent_view *view, const gw_half_plane *line, double side)
{
    const gw_segment edge = gw_feasible_edge(view->program, line);
    return side > 0 ? edge.from : edge.to;
}

/* The side on which `line` leads away from its crossing with `partner`. */
static double side_away(const gw_half_plane *line, const gw_half_plane *partner)
{
    return gw_cross(line->normal, partner->normal) < 0 ? 1 : -1;
}

gw_point gw_avoid_livelock(const gw_crowd *crowd, const gw_agent *agent,
                           const gw_velocity_program *program, gw_velocity_solution solution)
{
    const gw_half_plane *line = solution.active;
    if (!line || line->cause == GW_BY_WALKER)
        return solution.velocity;
    const agent_view view = {
        crowd, agent, program,
        gw_sub(gw_target_nearest(&agent->leg->to->target, agent->position), agent->position)};
    gw_orca_state *state = gw_state_of(crowd, agent);
    double side = crowd->time < state->side_until ? state->side : 0;
    const gw_half_plane *partner = partner_of(&view, line, solution.velocity);
    if (partner && side == 0)
        side = side_away(line, partner);
    const bool turns_back = line->cause == GW_BY_STANDING &&
                            side * gw_cross(offset_of(&view, line), program->preferred) < 0 &&
                            gw_length(view.to_target) > gw_length(offset_of(&view, line));
    if (!partner && !turns_back)
        return solution.velocity;
    /* Follow a row of people until there is a way out. A wall at its end turns the agent back. */
    gw_point velocity = solution.velocity;
    for (int k = 0; k < MAX_IN_A_ROW; k++) {
        if (partner && side_away(line, partner) != side) {
            const bool turns = partner->cause == GW_BY_WALL && line->cause == GW_BY_STANDING;
            if (turns)
                side = -side;
            else
                line = partner;
        }
        velocity = end_of(&view, line, side);
        partner = partner_of(&view, line, velocity);
        if (!partner)
            break;
    }
    *state = (gw_orca_state){side, crowd->time + side_duration};
    return velocity;
}
