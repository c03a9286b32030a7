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

static gw_float_points shifted(gw_float_points velocity, float fraction)
{
    return (gw_float_points){velocity.x + fraction * (gw_floats_next(velocity.x) - velocity.x),
                             velocity.y + fraction * (gw_floats_next(velocity.y) - velocity.y)};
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

void gw_nash_begin_step(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent)
{
    (void)worker;
    const gw_nash_params *params = gw_nash_params_of(agent);
    gw_nash_state *state = gw_nash_state_of(crowd, agent);
    if (state->rounds > 0) {
        note_hold_up(crowd, agent, state);
        state->response = shifted(state->response, (float)(crowd->settings.dt / params->interval));
    } else {
        state->response = first_guess(agent, 0);
        state->course = gw_unit(agent->preferred_velocity);
        state->nudged = agent->velocity;
    }
    state->turning_time = agent->leg->index > state->leg_index
                              ? waypoint_turn_time
                              : state->turning_time - (float)crowd->settings.dt;
    state->leg_index = agent->leg->index;
    state->heading = gw_unit(state->has_opponents ? gw_noisy_preferred_velocity(crowd, agent)
                                                  : agent->preferred_velocity);
    const gw_point facing = gw_add(agent->velocity, gw_times(heading_weight, state->heading));
    state->facing = gw_dot(facing, facing) > 0 ? gw_unit(facing) : (gw_point){1, 0};
}

static void look(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent, gw_nash_view *view)
{
    const gw_nash_context *context = crowd->context;
    context->view->look(crowd, context->player, worker, agent, view);
    const int side = gw_nash_state_of(crowd, agent)->detour_side;
    view->detour =
        view->sees_standing ? gw_detour_round_standing(crowd, agent, view, side) : (gw_detour){0};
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

/* It flags those who play another round. */
static void respond(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    gw_nash_context *context = crowd->context;
    const gw_nash_params *shared = crowd->job->params;
    for (gw_agent *agent = crowd->agent + first; agent < crowd->agent + end; agent++) {
        gw_nash_state *state = gw_nash_state_of(crowd, agent);
        if (!gw_yields(agent) ||
            (context->round >= shared->rounds && state->rounds >= FIRST_ROUNDS))
            continue;
        gw_nash_player *player = &context->player[agent->slot];
        gw_nash_view view;
        gw_response_step step;
        look(crowd, worker, agent, &view);
        const int side = (view.detour.angle > 0) - (view.detour.angle < 0);
        /* The old plan may pass on the other side, and no descent would leave that minimum. */
        const gw_nash_plan plan =
            side != 0 && side != state->detour_side
                ? gw_plan_of(first_guess(agent, view.detour.angle), (float)shared->interval)
                : player->plan;
        context->response->step(crowd, agent, &view, &plan, &step);
        state->response.x = plan.velocity.x + (float)shared->damping * step.change.x;
        state->response.y = plan.velocity.y + (float)shared->damping * step.change.y;
        state->course = step.course;
        state->has_opponents = view.opponents > 0;
        state->detour_side = side;
        state->speed_cap = view.speed_cap;
        const gw_point intended = intended_velocity(crowd, agent);
        player->intended[0] = (float)intended.x;
        player->intended[1] = (float)intended.y;
        state->nearest = view.nearest;
        state->rounds += state->rounds < FIRST_ROUNDS;
        worker->totals.flagged +=
            context->round + 1 < shared->rounds || state->rounds < FIRST_ROUNDS;
    }
}

static void publish(const gw_crowd *crowd, gw_worker *worker, size_t first, size_t end)
{
    (void)worker;
    const gw_nash_context *context = crowd->context;
    context->view->publish(crowd, context->player, first, end);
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
        gw_nash_view view;
        const float search_radius = agent->search_radius; /* measuring must not change the run */
        look(crowd, worker, agent, &view);
        agent->search_radius = search_radius;
        gw_equilibrium_gaps_add(&context->gaps, crowd, agent, &view, context->response);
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
