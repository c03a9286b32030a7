/* The velocities that a walker would like along its plan, if no collision had a price. */
#include "agents/engine/navigation.h"
#include "agents/nash_crowd/view.h"

/* The route's direction is looked up at every second position of the plan. Within this fraction of
 * the way to the target the last direction is kept, so that a plan may run past a point. */
static const double final_approach = 0.3;

/* The course is the mean over so many intervals. Chosen by trial: it must reach round a door's
 * post, so that two who come along the wall from both sides know that they go the same way. */
enum { COURSE_INTERVALS = 5 };

/* Who stays at its goal slows in proportion to the way left to a point a little beyond it, so that
 * it arrives in a finite time. Chosen by trial, for a stop without swinging back. */
static const float stopping_rate = 1; /* 1/s */
static const float overrun = 0.5F;    /* m */
static const float fading_rate = 2;   /* 1/s, of the speed of one who has arrived */

/* The direction of the route at each position of the plan. */
static gw_float_points route_along(const gw_crowd *crowd, const gw_agent *agent,
                                   const gw_nash_plan *plan, const gw_plan_clearance *clearance)
{
    const gw_nash_state *state = gw_nash_state_of(crowd, agent);
    gw_point heading = state->heading;
    gw_float_points route = {gw_floats_of((float)heading.x), gw_floats_of((float)heading.y)};
    for (int k = 2; k < clearance->reachable && !agent->arrived; k += 2) {
        const gw_point ahead = {plan->position.x[k], plan->position.y[k]};
        if (gw_length(ahead) > (1 - final_approach) * agent->least_to_go)
            break;
        const gw_way way = gw_way_to(crowd, agent->leg->to, gw_add(agent->position, ahead),
                                     clearance->distance[k]);
        if (!isfinite(way.length))
            break;
        heading = way.heading;
        const gw_floats part = gw_floats_clamp((GW_FLOAT_INDICES - (float)(k - 2)) / 2, 0, 1);
        route.x += part * ((float)heading.x - route.x);
        route.y += part * ((float)heading.y - route.y);
    }
    return route;
}

/* The speed is held to the time gap at first, and recovers along the plan. One who has arrived only
 * returns to its goal, so its speed fades. */
static gw_floats preferred_speeds(const gw_agent *agent, const gw_nash_view *view)
{
    const gw_nash_params *params = gw_nash_params_of(agent);
    const gw_floats begins = GW_FLOAT_INDICES * (float)params->interval;
    const gw_floats speed = view->speed - (view->speed - view->speed_cap) *
                                              gw_floats_exp(begins / -(float)params->recovery);
    if (!agent->leg->last || params->engine.at_goal == GW_AT_GOAL_LEAVE)
        return speed;
    const gw_floats left =
        agent->arrived ? view->speed * gw_floats_exp(-fading_rate * begins)
                       : stopping_rate * (agent->least_to_go + overrun - view->speed * begins);
    return gw_floats_min(speed, gw_floats_max(left, (gw_floats){0}));
}

/* A detour lasts for the whole plan, which would otherwise cut through those who stand. Without
 * one, a walker who is held up by someone who goes another way turns to the side that it keeps. */
static gw_float_points preferred_velocities(const gw_agent *agent, const gw_nash_state *state,
                                            const gw_nash_view *view, gw_float_points route)
{
    const gw_nash_params *params = gw_nash_params_of(agent);
    const gw_floats speed = preferred_speeds(agent, view);
    const bool has_detour = view->detour.angle != 0;
    const float angle =
        has_detour ? (float)view->detour.angle
                   : (float)copysign(view->is_opposed ? params->turning * state->held_up : 0,
                                     -params->keep_right);
    if (angle != 0) {
        const gw_float_points from =
            has_detour ? (gw_float_points){gw_floats_of(route.x[0]), gw_floats_of(route.y[0])}
                       : route;
        route.x = cosf(angle) * from.x - sinf(angle) * from.y;
        route.y = sinf(angle) * from.x + cosf(angle) * from.y;
    }
    return (gw_float_points){speed * route.x, speed * route.y};
}

static void find(const gw_crowd *crowd, const gw_agent *agent, const gw_nash_view *view,
                 const gw_nash_plan *plan, const gw_plan_clearance *clearance, gw_preference *out)
{
    const gw_float_points route = route_along(crowd, agent, plan, clearance);
    const gw_floats_mask early = GW_FLOAT_INDICES < COURSE_INTERVALS;
    out->course = gw_unit((gw_point){gw_floats_sum(gw_floats_where(early, route.x)),
                                     gw_floats_sum(gw_floats_where(early, route.y))});
    out->velocity = preferred_velocities(agent, gw_nash_state_of(crowd, agent), view, route);
}

const gw_preference_kernel GW_KERNEL(gw_nash_preference) = {find};
