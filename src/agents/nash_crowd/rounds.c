/* Each step begins from the plans of the last one, so one round usually keeps them near an
 * equilibrium. A round reads the published plans and writes responses, so the order of the walkers
 * does not matter. */
#include "agents/nash_crowd/rounds.h"

#include "agents/engine/neighbours.h"
#include "agents/engine/passes.h"
#include "agents/nash_crowd/bodies.h"
#include "agents/nash_crowd/detour.h"

/* A walker without a plan begins with this many rounds, from a guess that relaxes to its preferred
 * velocity. Chosen by trial: more rounds predict no better. */
enum { FIRST_ROUNDS = 6 };
static const float guess_relaxation = 0.8F; /* s */

/* Chosen by trial, for the flow through a counterflow. */
static const double priority_period = 4;         /* s between the draws of a walker's priority */
static const double hindering_gap = 0.5;         /* m: nobody further from the body holds it up */
static const float barely_held_up = 0.01F;       /* less is not worth a draw */
static const double golden_ratio = 0.6180339887; /* its multiples stagger the draws evenly */

/* A walker queues if its time gap allows less than this fraction of its speed. */
static const double queueing_pace = 0.5;

/* s. After a waypoint a walker turns on purpose, and does not merely drift back to its route. A
 * turn by a right angle is over by then. */
static const float waypoint_turn_time = 1;

/* m/s: a walker faces where it moves, and along its route if it is much slower than this. */
static const double heading_weight = 0.3;

static gw_float_points first_guess(const gw_agent *agent, double turn)
{
    const gw_floats kept =
        gw_floats_exp(gw_plan_times(gw_nash_params_of(agent)) / -guess_relaxation);
    const gw_point ahead = gw_capped(agent->preferred_velocity, gw_free_speed(agent));
    const gw_point preferred =
        gw_add(gw_times(cos(turn), ahead), gw_times(sin(turn), gw_left_of(ahead)));
    return (gw_float_points){kept * (float)agent->velocity.x + (1 - kept) * (float)preferred.x,
                             kept * (float)agent->velocity.y + (1 - kept) * (float)preferred.y};
}

/* The last velocity is taken to go on. */
static void shift(gw_floats *velocity, float fraction)
{
    float value[GW_INTERVALS];
    for (int k = 0; k < GW_INTERVALS; k++)
        value[k] = (*velocity)[k];
    for (int k = 0; k < GW_INTERVALS; k++)
        (*velocity)[k] = value[k] + fraction * (value[k + (k + 1 < GW_INTERVALS)] - value[k]);
}

/* Someone near others who makes less than half the speed that its time gap allows is held up. So
 * those who queue are not. Its priority is drawn anew now and then, so that in a deadlock one
 * prevails.
 */
static void note_hold_up(const gw_crowd *crowd, const gw_agent *agent, gw_nash_state *state)
{
    const double free_speed = gw_free_speed(agent);
    const double shortfall = state->speed_cap - 2 * gw_dot(agent->velocity, state->heading);
    const bool has_company = state->nearest < 2 * agent->radius + hindering_gap;
    const double held_up =
        has_company && shortfall > 0 && free_speed > 0 ? gw_min(shortfall / free_speed, 1) : 0;
    const double rate = gw_min(crowd->settings.dt / gw_nash_params_of(agent)->impatience, 1);
    state->held_up += (float)(rate * (held_up - state->held_up));
    state->priority = 0;
    if (state->held_up < barely_held_up) {
        state->held_up = held_up > 0 ? state->held_up : 0;
        return;
    }
    const uint64_t turn = (uint64_t)(crowd->time / priority_period + golden_ratio * agent->walker);
    gw_random random = gw_random_stream((uint64_t)crowd->scene->seed, GW_RANDOM_CHOICE,
                                        turn << 32 | agent->walker);
    state->priority = state->held_up * (float)gw_random_uniform(&random);
}

static void move_plan_on(const gw_crowd *crowd, const gw_agent *agent, gw_nash_state *state)
{
    const gw_nash_params *params = gw_nash_params_of(agent);
    if (state->rounds > 0) {
        note_hold_up(crowd, agent, state);
        const float fraction = (float)(crowd->settings.dt / params->interval);
        shift(&state->response.x, fraction);
        shift(&state->response.y, fraction);
    } else {
        state->response = first_guess(agent, 0);
        state->course = gw_unit(agent->preferred_velocity);
        state->nudged = agent->velocity;
    }
    state->turning_time = agent->leg->index > state->leg_index
                              ? waypoint_turn_time
                              : state->turning_time - (float)crowd->settings.dt;
    state->leg_index = agent->leg->index;
}

/* In stages, as the kernels do; see GW_BATCH. */
void gw_nash_begin_step(const gw_crowd *crowd, gw_worker *worker, const gw_group *group)
{
    (void)worker;
    gw_agent *const *agent = group->agent;
    gw_nash_state *state[GW_GROUP];
    for (size_t k = 0; k < group->count; k++) {
        state[k] = gw_nash_state_of(crowd, agent[k]);
        move_plan_on(crowd, agent[k], state[k]);
    }
    for (size_t k = 0; k < group->count; k++) {
        state[k]->heading =
            gw_unit(state[k]->has_opponents ? gw_noisy_preferred_velocity(crowd, agent[k])
                                            : agent[k]->preferred_velocity);
    }
    for (size_t k = 0; k < group->count; k++) {
        const gw_point facing =
            gw_add(agent[k]->velocity, gw_times(heading_weight, state[k]->heading));
        state[k]->facing = gw_dot(facing, facing) > 0 ? gw_unit(facing) : (gw_point){1, 0};
    }
}

static void look(const gw_crowd *crowd, gw_worker *worker, gw_nash_view *views, size_t count)
{
    const gw_nash_context *context = crowd->context;
    context->view->look(crowd, context->player, worker, views, count);
    for (gw_nash_view *view = views; view < views + count; view++) {
        const int side = gw_nash_state_of(crowd, view->agent)->detour_side;
        view->detour = view->sees_standing
                           ? gw_detour_round_standing(crowd, view->agent, view, side)
                           : (gw_detour){0};
    }
}

/* The velocity is linear in time from the present one to that of the first interval's middle.
 * Nobody backs away in a queue: each heeds those ahead most, so a dense crowd would drift back. */
static gw_point intended_velocity(const gw_crowd *crowd, const gw_agent *agent)
{
    const gw_nash_state *state = gw_nash_state_of(crowd, agent);
    const gw_point first = {state->response.x[0], state->response.y[0]};
    const double fraction = gw_min(2 * crowd->settings.dt / gw_nash_params_of(agent)->interval, 1);
    const gw_point planned = gw_lerp(agent->velocity, first, fraction);
    const bool queues = state->speed_cap < queueing_pace * gw_free_speed(agent);
    const double backwards = queues ? gw_min(gw_dot(planned, state->heading), 0) : 0;
    return gw_capped(gw_sub(planned, gw_times(backwards, state->heading)),
                     gw_nash_speed_limit(agent));
}

static int side_of(gw_detour detour)
{
    return (detour.angle > 0) - (detour.angle < 0);
}

static void take_step(const gw_crowd *crowd, const gw_nash_view *view, const gw_nash_plan *plan,
                      const gw_response_step *step)
{
    const gw_nash_context *context = crowd->context;
    const float damping = (float)((const gw_nash_params *)crowd->job->params)->damping;
    gw_nash_state *state = gw_nash_state_of(crowd, view->agent);
    for (int k = 0; k < GW_INTERVALS; k++) {
        state->response.x[k] = plan->velocity.x[k] + damping * step->change.x[k];
        state->response.y[k] = plan->velocity.y[k] + damping * step->change.y[k];
    }
    state->course = step->course;
    state->has_opponents = view->opponents > 0;
    state->detour_side = side_of(view->detour);
    state->speed_cap = view->speed_cap;
    state->nearest = view->nearest;
    state->rounds += state->rounds < FIRST_ROUNDS;
    const gw_point intended = intended_velocity(crowd, view->agent);
    gw_nash_player *player = &context->player[view->agent->slot];
    player->intended[0] = (float)intended.x;
    player->intended[1] = (float)intended.y;
}

static bool plays_in(int round, const gw_crowd *crowd, const gw_agent *agent)
{
    const gw_nash_params *shared = crowd->job->params;
    return round < shared->rounds || gw_nash_state_of(crowd, agent)->rounds < FIRST_ROUNDS;
}

static void respond_together(const gw_crowd *crowd, gw_worker *worker, gw_nash_view *view,
                             size_t count)
{
    const gw_nash_context *context = crowd->context;
    const float interval = (float)((const gw_nash_params *)crowd->job->params)->interval;
    gw_nash_plan plan[GW_BATCH];
    gw_response_step step[GW_BATCH];
    look(crowd, worker, view, count);
    for (size_t k = 0; k < count; k++) {
        const gw_agent *agent = view[k].agent;
        const int side = side_of(view[k].detour);
        /* The old plan may pass on the other side, and no descent would leave that minimum. */
        if (side != 0 && side != gw_nash_state_of(crowd, agent)->detour_side)
            plan[k] = gw_plan_of(first_guess(agent, view[k].detour.angle), interval);
        else
            plan[k] = context->player[agent->slot].plan;
    }
    context->response->step(crowd, &context->kernels, view, plan, step, count);
    for (size_t k = 0; k < count; k++) {
        take_step(crowd, &view[k], &plan[k], &step[k]);
        worker->totals.flagged += plays_in(context->round + 1, crowd, view[k].agent);
    }
}

/* It flags those who play another round. */
static void respond(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    const gw_nash_context *context = crowd->context;
    gw_nash_view view[GW_BATCH];
    size_t count = 0;
    for (size_t k = first; k < end; k++) {
        gw_agent *agent = &crowd->agent[k];
        if (gw_yields(agent) && plays_in(context->round, crowd, agent))
            view[count++].agent = agent;
        if (count == GW_BATCH || (count > 0 && k + 1 == end)) {
            respond_together(crowd, worker, view, count);
            count = 0;
        }
    }
}

static void publish(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    (void)worker;
    const gw_nash_context *context = crowd->context;
    context->publish->publish(crowd, context->player, first, end);
}

static void keep_bodies_apart(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    const gw_nash_context *context = crowd->context;
    gw_nash_keep_bodies_apart(crowd, context->player, worker, first, end);
}

/* The courses stay as they were in the last round, so that measuring does not change the run. */
static void publish_plans(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    (void)worker;
    const gw_nash_context *context = crowd->context;
    for (const gw_agent *agent = crowd->agent + first; agent < crowd->agent + end; agent++)
        if (gw_yields(agent))
            context->player[agent->slot].plan =
                gw_plan_of(gw_nash_state_of(crowd, agent)->response,
                           (float)gw_nash_params_of(agent)->interval);
}

static void measure_gaps(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    gw_nash_context *context = crowd->context;
    for (gw_agent *agent = crowd->agent + first; agent < crowd->agent + end; agent++) {
        if (!gw_yields(agent) || !gw_is_gap_sampled(crowd, agent))
            continue;
        gw_nash_view view = {.agent = agent};
        const float search_radius = agent->search_radius; /* measuring must not change the run */
        look(crowd, worker, &view, 1);
        agent->search_radius = search_radius;
        gw_equilibrium_gaps_add(&context->gaps, crowd, &view, &context->kernels, context->response);
    }
}

static gw_status reserve_players(gw_nash_context *context, size_t capacity, gw_error *err)
{
    if (capacity <= context->capacity)
        return GW_OK;
    gw_arena_free(&context->arena);
    context->arena = (gw_arena){0};
    context->player = GW_NEW(&context->arena, gw_nash_player, capacity);
    context->capacity = context->player ? capacity : 0;
    return context->player ? GW_OK : GW_NO_MEMORY(err);
}

gw_status gw_nash_play(gw_crowd *crowd, gw_error *err)
{
    gw_nash_context *context = crowd->context;
    GW_TRY(reserve_players(context, crowd->capacity, err));
    context->round = 0;
    for (bool goes_on = true; goes_on; context->round++) {
        (void)gw_crowd_pass(crowd, publish);
        goes_on = gw_crowd_pass(crowd, respond).flagged > 0;
    }
    if (gw_are_gaps_due(crowd)) {
        (void)gw_crowd_pass(crowd, publish_plans);
        (void)gw_crowd_pass(crowd, measure_gaps);
    }
    (void)gw_crowd_pass(crowd, keep_bodies_apart);
    return GW_OK;
}
