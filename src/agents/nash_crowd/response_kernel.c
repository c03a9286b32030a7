/* One Gauss-Newton step towards a walker's best response. Its cost is
 *
 *     sum_k interval [effort_k + exp(-t_k / foresight) (collisions_k + alignment_k + walls_k)],
 *
 * and the unknowns are its velocities V_k. The step is found along the route and across it apart.
 */
#include "agents/nash_crowd/view.h"

static const double straight_ahead = 0.9; /* the least cosine between the route and a point */

/* It replaces `across` on a detour. Chosen by trial: with less, a quick walker's plan stays in the
 * local minimum of braking before those who stand. */
static const float detour_effort = 2;

/* m along the plan, to a target that is a point and lies straight ahead; else infinite. */
static float distance_to_point(const gw_agent *agent, const gw_nash_state *state)
{
    const gw_target *target = &agent->leg->to->target;
    if (target->region || agent->arrived)
        return INFINITY;
    const gw_point offset = gw_sub(target->point, agent->position);
    const double distance = gw_length(offset);
    return gw_dot(offset, state->heading) > straight_ahead * distance ? (float)distance : INFINITY;
}

/* The terminal cost aim / 2 miss^2, where miss is the distance from the line to the point. It falls
 * on the positions beside the point, in the manner of a linear interpolation. */
static void add_terminal_cost(const gw_agent *agent, const gw_nash_plan *plan, float distance,
                              gw_plan_derivatives *sum)
{
    const gw_nash_params *params = gw_nash_params_of(agent);
    const gw_point e = gw_unit(gw_sub(agent->leg->to->target.point, agent->position));
    const float ex = (float)e.x;
    const float ey = (float)e.y;
    const gw_floats along = ex * plan->position.x + ey * plan->position.y;
    const gw_floats miss = ex * plan->position.y - ey * plan->position.x;
    const float stride =
        (float)(params->interval * gw_max(gw_free_speed(agent), GW_LEAST_PACE * GW_WALKING_SPEED));
    const gw_floats weight =
        (float)params->aim * gw_floats_clamp(1 - gw_floats_abs(along - distance) / stride, 0, 1);
    sum->force.x += weight * miss * ey;
    sum->force.y -= weight * miss * ex;
    sum->xx += weight * (ey * ey);
    sum->xy -= weight * (ex * ey);
    sum->yy += weight * (ex * ex);
}

/* s. People drift back to their route slowly, but brake for a sharp turn. So tau_across holds for a
 * small angle between the body and the route, and tau_along well beyond turn_band. */
static float time_across(const gw_nash_params *params, double cosine)
{
    const double weight = 1 / (1 + 2 * (1 - cosine) / (params->turn_band * params->turn_band));
    return (float)(params->tau_along + weight * (params->tau_across - params->tau_along));
}

/* s. People make up a large shortfall of speed quickly, and a small one slowly. */
static float time_along(const gw_nash_params *params, double shortfall)
{
    const double relative = shortfall / params->cruise_band;
    return (float)(params->tau_along + params->tau_cruise / (1 + relative * relative));
}

/* Discounts the price of collisions, and adds the terminal cost and the price of walls. */
static gw_plan_clearance complete_cost(const gw_crowd *crowd, const gw_nash_view *view,
                                       const gw_nash_plan *plan, gw_plan_model *model)
{
    const gw_agent *agent = view->agent;
    const gw_nash_params *params = gw_nash_params_of(agent);
    const gw_nash_state *state = gw_nash_state_of(crowd, agent);
    gw_floats discount = gw_floats_exp(gw_plan_times(params) / -(float)params->foresight);
    const float to_point = distance_to_point(agent, state);
    const float stride = view->speed * (float)params->interval;
    const bool is_near = to_point < (GW_INTERVALS + 1) * stride;
    if (is_near && agent->leg->last && params->engine.at_goal == GW_AT_GOAL_LEAVE) {
        const gw_floats along =
            (float)state->heading.x * plan->position.x + (float)state->heading.y * plan->position.y;
        /* Nothing has a price once it has left. */
        discount *= gw_floats_clamp(1 + (to_point - along) / stride, 0, 1);
    }
    gw_plan_derivatives *sum = &model->by_position;
    *sum = (gw_plan_derivatives){{discount * sum->force.x, discount * sum->force.y},
                                 discount * sum->xx,
                                 discount * sum->xy,
                                 discount * sum->yy};
    model->alignment = discount * view->alignment;
    model->pull = (gw_float_points){discount * view->pull[0], discount * view->pull[1]};
    const bool has_detour = view->detour.angle != 0;
    if (is_near && !has_detour)
        add_terminal_cost(agent, plan, to_point, sum);
    /* The effort of standing still grows with the square of the speed. So does the price of walls,
     * and a door that a quick walker passes does not stop a slow one. */
    const double pace = gw_free_speed(agent) / GW_WALKING_SPEED;
    const gw_floats weight = (float)(params->wall * pace * pace) * discount;
    return GW_KERNEL(gw_nash_wall_cost).add(crowd, agent, view, plan, &weight, sum);
}

static void find_axes(const gw_crowd *crowd, const gw_nash_view *view, gw_axes *axes)
{
    const gw_agent *agent = view->agent;
    const gw_nash_params *params = gw_nash_params_of(agent);
    const gw_nash_state *state = gw_nash_state_of(crowd, agent);
    const bool has_detour = view->detour.angle != 0;
    const gw_point e = gw_dot(state->heading, state->heading) > 0 ? state->heading : state->facing;
    axes->x[0] = axes->y[1] = (float)e.x;
    axes->y[0] = (float)e.y;
    axes->x[1] = (float)-e.y;
    axes->weight[0] = 1;
    axes->weight[1] = has_detour ? detour_effort : (float)params->across;
    axes->tau[0] = time_along(params, view->speed_cap - gw_dot(agent->velocity, e));
    axes->tau[1] = has_detour || state->turning_time > 0
                       ? (float)params->tau_along
                       : time_across(params, gw_dot(e, state->facing));
}

static void step(const gw_crowd *crowd, const gw_step_kernels *kernels, const gw_nash_view *view,
                 const gw_nash_plan *plan, gw_response_step *out, size_t count)
{
    gw_plan_model model[GW_BATCH];
    gw_plan_clearance clearance[GW_BATCH];
    for (size_t k = 0; k < count; k++)
        kernels->collisions->find(&view[k], &plan[k], &model[k].by_position);
    for (size_t k = 0; k < count; k++) {
        clearance[k] = complete_cost(crowd, &view[k], &plan[k], &model[k]);
        find_axes(crowd, &view[k], &model[k].axes);
    }
    for (size_t k = 0; k < count; k++) {
        gw_preference preferred;
        GW_KERNEL(gw_nash_preference)
            .find(crowd, view[k].agent, &view[k], &plan[k], &clearance[k], &preferred);
        model[k].preferred.x = preferred.velocity.x;
        model[k].preferred.y = preferred.velocity.y;
        out[k].course.x = preferred.course.x;
        out[k].course.y = preferred.course.y;
    }
    kernels->newton->solve(view, plan, model, out, count);
}

const gw_response_kernel GW_KERNEL(gw_nash_response) = {step};
