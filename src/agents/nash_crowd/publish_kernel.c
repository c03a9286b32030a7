/* What the walkers show to each other before a round. */
#include "agents/nash_crowd/view.h"

static uint32_t in_units(double coordinate)
{
    return (uint32_t)(int64_t)(coordinate * GW_POSITION_UNITS);
}

/* Someone who does not play is expected to keep its velocity. */
static void publish(const gw_crowd *crowd, gw_nash_player *player, size_t first, size_t end)
{
    const float interval = (float)((const gw_nash_params *)crowd->job->params)->interval;
    for (size_t slot = first; slot < end; slot++) {
        const gw_body *body = &crowd->body[slot];
        const gw_nash_state *state =
            gw_nash_state_of(crowd, gw_agent_in_slot(crowd, (uint32_t)slot));
        const float vx = (float)body->velocity.x;
        const float vy = (float)body->velocity.y;
        const gw_float_points steady = {gw_floats_of(vx), gw_floats_of(vy)};
        const gw_point course = body->yields ? state->course : gw_unit(body->velocity);
        gw_nash_player *shown = &player[slot];
        shown->plan = gw_plan_of(body->yields ? state->response : steady, interval);
        shown->motion =
            (gw_nash_motion){in_units(crowd->grid.x[slot]), in_units(crowd->grid.y[slot]), vx, vy};
        shown->traits = (gw_traits){(float)course.x, (float)course.y, (float)body->radius,
                                    body->rests && !body->yields ? 1 : 0};
        shown->nudged[0] = (float)state->nudged.x;
        shown->nudged[1] = (float)state->nudged.y;
        shown->priority = state->priority;
    }
}

const gw_publish_kernel GW_KERNEL(gw_nash_publish) = {publish};
