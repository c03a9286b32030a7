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

typedef struct plan_cost {
    gw_plan_derivatives by_position;
    gw_floats alignment; /* as in the view, for each interval */
    gw_float_points pull;
} plan_cost;

/* The overlap of two Gaussian densities, times the speed at which they meet:
 *
 *     g = price (rest_speed + |u|) exp(-r' C^-1 r / 2) / sqrt(det C),
 *     C = (variance + sigma^2 t) I + interval^2 u u' / 12,
 *
 * with r and u the relative position and velocity. The second term of C is the motion within an
 * interval. With c = C^-1 r, the force is g c, and the Hessian at most g c c'. */
static plan_cost cost_of_opponents(const gw_nash_params *params, const gw_nash_view *view,
                                   const gw_nash_plan *plan, gw_floats discount)
{
    const gw_floats times = gw_plan_times(params);
    const gw_floats diffusion = (float)(params->sigma * params->sigma) * times;
    const float blur = (float)(params->interval * params->interval / 12);
    const float rest_speed = (float)params->rest_speed * view->pace;
    gw_plan_derivatives sum = {0};
    for (size_t q = 0; q < view->opponents; q++) {
        const size_t v = q / GW_FLOATS;
        const size_t lane = q % GW_FLOATS;
        const gw_nash_plan other = view->player[view->slot[q]].plan;
        const gw_floats rx = plan->position.x - other.position.x - view->offset[v].x[lane];
        const gw_floats ry = plan->position.y - other.position.y - view->offset[v].y[lane];
        const gw_floats ux = plan->velocity.x - other.velocity.x;
        const gw_floats uy = plan->velocity.y - other.velocity.y;
        const gw_floats speed_squared = ux * ux + uy * uy;
        const gw_floats across = view->variance[v][lane] + diffusion; /* the eigenvalues of C */
        const gw_floats along = across + blur * speed_squared;
        const gw_floats inverse = 1 / (across * along);
        const gw_floats projection = blur * (rx * ux + ry * uy);
        const gw_floats cx = (along * rx - projection * ux) * inverse;
        const gw_floats cy = (along * ry - projection * uy) * inverse;
        const gw_floats g = view->price[v][lane] * (rest_speed + gw_floats_sqrt(speed_squared)) *
                            gw_floats_sqrt(inverse) * gw_floats_exp(-0.5F * (cx * rx + cy * ry));
        const gw_float_points force = {g * cx, g * cy};
        sum.force.x += force.x;
        sum.force.y += force.y;
        sum.xx += force.x * cx;
        sum.xy += force.x * cy;
        sum.yy += force.y * cy;
    }
    return (plan_cost){{{discount * sum.force.x, discount * sum.force.y},
                        discount * sum.xx,
                        discount * sum.xy,
                        discount * sum.yy},
                       discount * view->alignment,
                       {discount * view->pull[0], discount * view->pull[1]}};
}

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

/* A symmetric positive definite system, by its columns. */
typedef struct linear_system {
    gw_floats column[GW_INTERVALS], right;
} linear_system;

/* One direction of the plane, with the effort weight / 2 ((V - w)^2 + tau^2 V'^2) along it. */
typedef struct axis {
    float x, y, weight, tau;
} axis;

GW_INLINE gw_floats component(axis e, gw_float_points a)
{
    return e.x * a.x + e.y * a.y;
}

/* Position k moves by `interval` with each earlier velocity, and by half of that with its own. The
 * present velocity is half an interval before the first. */
GW_INLINE void assemble(linear_system *system, axis e, const gw_agent *agent,
                        const gw_nash_plan *plan, const plan_cost *cost, gw_float_points preferred)
{
    const float interval = (float)gw_nash_params_of(agent)->interval;
    const gw_plan_derivatives *by = &cost->by_position;
    /* The mixed derivative is added to both diagonal ones, which keeps the step from overshooting.
     */
    const gw_floats mixed = e.x * e.y * (by->yy - by->xx) + (e.x * e.x - e.y * e.y) * by->xy;
    const gw_floats stiffness =
        interval * interval *
        (e.x * e.x * by->xx + 2 * e.x * e.y * by->xy + e.y * e.y * by->yy + gw_floats_abs(mixed));
    const gw_floats later_stiffness = gw_floats_sum_from_middle(stiffness);
    const float smoothing = e.weight * e.tau * e.tau / (interval * interval);
    const gw_floats v = component(e, plan->velocity);
    gw_floats before = gw_floats_previous(v);
    before[0] = 2 * (e.x * (float)agent->velocity.x + e.y * (float)agent->velocity.y) - v[0];
    system->right = interval * gw_floats_sum_from_middle(component(e, by->force)) -
                    e.weight * (v - component(e, preferred)) -
                    (cost->alignment * v - component(e, cost->pull)) +
                    smoothing * (before - 2 * v + gw_floats_next(v));
    const gw_floats diagonal = e.weight + cost->alignment - stiffness / 4 +
                               smoothing * (gw_floats){3, 2, 2, 2, 2, 2, 2, 1};
#pragma GCC unroll 8
    for (int k = 0; k < GW_INTERVALS; k++) {
        const gw_floats apart = gw_floats_abs(GW_FLOAT_INDICES - (float)k);
        system->column[k] = gw_floats_min(later_stiffness, gw_floats_of(later_stiffness[k])) +
                            gw_floats_where(apart == 0, diagonal) -
                            gw_floats_where(apart == 1, gw_floats_of(smoothing));
    }
}

/* Gauss-Jordan elimination. The two systems take turns, so that neither waits for a division. */
GW_INLINE void solve(linear_system system[2])
{
#pragma GCC unroll 8
    for (int k = 0; k < GW_INTERVALS; k++)
#pragma GCC unroll 2
        for (int s = 0; s < 2; s++) {
            gw_floats *column = system[s].column;
            const gw_floats_mask is_pivot = GW_FLOAT_INDICES == (float)k;
            const gw_floats factor =
                gw_floats_select(is_pivot, gw_floats_of(-1), column[k]) / column[k][k];
#pragma GCC unroll 8
            for (int j = k + 1; j < GW_INTERVALS; j++)
                column[j] = gw_floats_where(~is_pivot, column[j]) - factor * column[j][k];
            system[s].right =
                gw_floats_where(~is_pivot, system[s].right) - factor * system[s].right[k];
        }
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

static void step(const gw_crowd *crowd, const gw_agent *agent, const gw_nash_view *view,
                 const gw_nash_plan *plan, gw_response_step *out)
{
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
    plan_cost cost = cost_of_opponents(params, view, plan, discount);
    const bool has_detour = view->detour.angle != 0;
    if (is_near && !has_detour)
        add_terminal_cost(agent, plan, to_point, &cost.by_position);
    /* The effort of standing still grows with the square of the speed. So does the price of walls,
     * and a door that a quick walker passes does not stop a slow one. */
    const double pace = gw_free_speed(agent) / GW_WALKING_SPEED;
    const gw_floats weight = (float)(params->wall * pace * pace) * discount;
    const gw_plan_clearance clearance =
        GW_KERNEL(gw_nash_wall_cost).add(crowd, agent, view, plan, &weight, &cost.by_position);
    gw_preference preferred;
    GW_KERNEL(gw_nash_preference).find(crowd, agent, view, plan, &clearance, &preferred);
    out->course = preferred.course;
    const gw_point e = gw_dot(state->heading, state->heading) > 0 ? state->heading : state->facing;
    const axis along = {(float)e.x, (float)e.y, 1,
                        time_along(params, view->speed_cap - gw_dot(agent->velocity, e))};
    const axis across = {
        (float)-e.y, (float)e.x, has_detour ? detour_effort : (float)params->across,
        has_detour || state->turning_time > 0 ? (float)params->tau_along
                                              : time_across(params, gw_dot(e, state->facing))};
    linear_system system[2];
    assemble(&system[0], along, agent, plan, &cost, preferred.velocity);
    assemble(&system[1], across, agent, plan, &cost, preferred.velocity);
    solve(system);
    out->change.x = along.x * system[0].right + across.x * system[1].right;
    out->change.y = along.y * system[0].right + across.y * system[1].right;
}

const gw_response_kernel GW_KERNEL(gw_nash_response) = {step};
