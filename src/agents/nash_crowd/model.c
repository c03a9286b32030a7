/* A crowd of game players. Each walker plays the Fokker-Planck Nash game with its neighbours over
 * the next seconds, takes the first step of its plan, and plays again; see docs/nash-crowd.md. */
#include "agents/engine/engine.h"
#include "agents/nash_crowd/bodies.h"
#include "agents/nash_crowd/rounds.h"

/* m: in a door of 0.5 m, a body has only 0.1 m to spare, and the floor field must resolve that. */
static const double cell_size = 0.05;

#define FIELD(field) .name = #field, .offset = offsetof(gw_nash_params, field)
#define FIT(low, high) .per_walker = true, .fit_min = (low), .fit_max = (high)

// clang-format off
static const gw_param table[] = {
    {FIELD(tau_along), .default_value = "0.135", .unit = "s", .min = 0.01, .max = 10, FIT(0.1, 1),
     .help = "the time in which a walker takes up its speed"},
    {FIELD(tau_cruise), .default_value = "0.396", .unit = "s", .min = 0, .max = 100, FIT(0.05, 4),
     .help = "is added to that time once it is near its speed"},
    {FIELD(cruise_band), .default_value = "0.157", .unit = "m/s", .min = 1e-3, .max = 100, FIT(0.05, 1),
     .help = "the difference from its speed at which half of that is added"},
    {FIELD(tau_across), .default_value = "0.97", .unit = "s", .min = 0.01, .max = 10, FIT(0.2, 2),
     .help = "the time in which it takes up its direction"},
    {FIELD(turn_band), .default_value = "0.81", .unit = "rad", .min = 1e-3, .max = 100, FIT(0.1, 2),
     .help = "for a turn by this angle, that time is halfway to tau_along"},
    {FIELD(aim), .default_value = "36.1", .unit = "1/s^2", .min = 0, .max = 1000, FIT(3, 300),
     .help = "the price of passing beside a target that is a point"},
    {FIELD(across), .default_value = "0.243", .min = 0.01, .max = 100, FIT(0.1, 3),
     .help = "the effort of swerving, over that of changing speed"},
    {FIELD(rho), .default_value = "0.0587", .unit = "m^3/s", .min = 0, .max = 100, FIT(0.01, 1),
     .help = "the price of a collision in a crowd"},
    {FIELD(lone_rho), .default_value = "1.38", .min = 0, .max = 100, FIT(0.1, 20),
     .help = "a lone opponent's price is higher by so many times"},
    {FIELD(rest_speed), .default_value = "0.715", .unit = "m/s", .min = 0, .max = 100, FIT(0.05, 2),
     .help = "is added to the relative speed, so that walking close together has a price too"},
    {FIELD(spread), .default_value = "0.103", .unit = "m", .min = 0.01, .max = 10, FIT(0.1, 0.4),
     .help = "the width of the overlap of two people in a crowd"},
    {FIELD(lone_spread), .default_value = "0.457", .min = 0, .max = 10, FIT(0.02, 2),
     .help = "with a lone opponent it is wider by so many times"},
    {FIELD(sigma), .default_value = "0.23", .unit = "m/s^0.5", .min = 0, .max = 10, FIT(0.05, 0.8),
     .help = "how quickly the relative position becomes uncertain"},
    {FIELD(foresight), .default_value = "3.19", .unit = "s", .min = 0.05, .max = 1000, FIT(0.5, 10),
     .help = "later costs fade over this time"},
    {FIELD(behind), .default_value = "0.024", .min = 0, .max = 1, FIT(0.02, 1),
     .help = "the responsibility for someone behind; it is 1 for someone ahead"},
    {FIELD(keep_right), .default_value = "0.0308", .unit = "m", .min = -1, .max = 1, FIT(0.01, 0.2),
     .help = "others are imagined so far to the left; negative to keep left"},
    {FIELD(alignment), .default_value = "1.08", .min = 0, .max = 100, FIT(0.01, 3),
     .help = "the price of a velocity unlike that of a neighbour who goes the same way"},
    {FIELD(alignment_range), .default_value = "1.22", .unit = "m", .min = 0.01, .max = 10, FIT(0.4, 1.5),
     .help = "the distance over which that price fades"},
    {FIELD(slowing), .default_value = "0.0455", .min = 0, .max = 0.9, FIT(0.005, 0.2),
     .help = "the fraction of its speed that a walker gives up among others"},
    {FIELD(headway), .default_value = "0.173", .unit = "m", .min = 0, .max = 10, FIT(0.15, 0.45),
     .help = "the distance to someone ahead at which a walker would stand"},
    {FIELD(time_gap), .default_value = "0.779", .unit = "s", .min = 0.01, .max = 10, FIT(0.25, 1.2),
     .help = "which it keeps beyond that distance"},
    {FIELD(lane_width), .default_value = "0.257", .unit = "m", .min = 0.01, .max = 10, FIT(0.25, 1),
     .help = "someone so far to the side no longer slows it"},
    {FIELD(following), .default_value = "0.123", .min = 0, .max = 0.95, FIT(0.02, 0.8),
     .help = "the weight of the speed of the one ahead, beside that of the time gap"},
    {FIELD(recovery), .default_value = "6.7", .unit = "s", .min = 0.05, .max = 1000, FIT(0.5, 30),
     .help = "in which it expects to regain its speed"},
    {FIELD(wall), .default_value = "1.33", .unit = "m/s^2", .min = 0, .max = 1000, FIT(0.3, 10),
     .help = "the largest push of a wall on a plan, at a speed of 1.3 m/s"},
    {FIELD(wall_range), .default_value = "0.0505", .unit = "m", .min = 0.005, .max = 1, FIT(0.02, 0.15),
     .help = "the distance from the body over which that push fades"},
    {FIELD(contact_time), .default_value = "0.15", .unit = "s", .min = 0.01, .max = 2,
     .help = "bodies that would touch within this time nudge each other"},
    {FIELD(squeeze), .default_value = "0.08", .min = 0, .max = 0.5,
     .help = "the most by which two bodies overlap, over the sum of their radii"},
    {FIELD(impatience), .default_value = "1.5", .unit = "s", .min = 0.1, .max = 1e6, .per_walker = true,
     .help = "after which one who is held up turns aside, and claims the right of way"},
    {FIELD(turning), .default_value = "1.1", .unit = "rad", .min = 0, .max = 3, FIT(0.3, 1.6),
     .help = "by which it then turns before someone who goes another way"},
    {FIELD(boldness), .default_value = "0.224", .min = 0, .max = 1, FIT(0.1, 1),
     .help = "the part of the price of a collision that it then ignores"},
    {FIELD(sight), .default_value = "6", .unit = "m", .min = 0.5, .max = 100, .per_walker = true,
     .help = "the largest radius of the disc in which it looks for others"},
    {FIELD(max_neighbours), .default_value = "12", GW_WHOLE(0, GW_MAX_OPPONENTS), .per_walker = true,
     .help = "how many of those who threaten most are its opponents"},
    {FIELD(interval), .default_value = "0.35", .unit = "s", .min = 0.05, .max = 2,
     .help = "the length of each of a plan's eight intervals; at least dt"},
    {FIELD(rounds), .default_value = "1", GW_WHOLE(1, 1000),
     .help = "how often everyone responds in a time step"},
    {FIELD(damping), .default_value = "0.7", .min = 0.01, .max = 1,
     .help = "the part of a Gauss-Newton step that is taken in a round"},
    {GW_ENGINE_FIELD(dt), .default_value = "0.1", .unit = "s", .min = 1e-4, .max = 1,
     .help = "the time step, after which the game is played again"},
    GW_NOISE_PARAM("0.01"),
    GW_ENGINE_PARAMS,
    {0},
};
// clang-format on

static gw_status create(gw_crowd *crowd, gw_error *err)
{
    const gw_nash_params *params = crowd->job->params;
    if (params->engine.dt > params->interval) {
        const gw_place place = gw_scene_place_of(crowd->scene, "dt");
        return GW_BAD_INPUT(err, place.line ? place : gw_scene_place_of(crowd->scene, "interval"),
                            "dt = %g s is longer than interval = %g s, so a step would outrun the "
                            "first part of the plan; lower dt, or raise interval",
                            params->engine.dt, params->interval);
    }
    gw_nash_context *context = crowd->context = GW_NEW(&crowd->arena, gw_nash_context, 1);
    if (!context)
        return GW_NO_MEMORY(err);
    context->view = GW_PICK_PACK_KERNEL(gw_nash_view, GW_FLOATS);
    context->publish = GW_PICK_KERNEL(gw_nash_publish);
    context->kernels.newton = GW_PICK_PACK_KERNEL(gw_nash_newton, GW_FLOATS);
    context->kernels.collisions = GW_PICK_PACK_KERNEL(gw_nash_collision_cost, GW_FLOATS);
    context->response = GW_PICK_KERNEL(gw_nash_response);
    crowd->settings = gw_usual_settings(params->engine.dt);
    crowd->settings.cell_size = cell_size;
    /* The views keep their lists of walls there too. */
    crowd->settings.scratch_bytes =
        gw_nash_bodies_bytes(crowd) + GW_BATCH * crowd->walls->count * sizeof(uint32_t);
    return GW_OK;
}

static void destroy(void *context)
{
    gw_arena_free(&((gw_nash_context *)context)->arena);
}

static void forget_plan(void *state, gw_point velocity)
{
    (void)velocity;
    *(gw_nash_state *)state = (gw_nash_state){0};
}

/* The variance of a relative position is the sum of those of two walkers. */
static size_t write_plan(const gw_crowd *crowd, const gw_agent *agent, gw_plan_point *point)
{
    const gw_nash_params *params = gw_nash_params_of(agent);
    const gw_nash_state *state = gw_nash_state_of(crowd, agent);
    if (state->rounds == 0)
        return 0;
    const gw_point began = gw_sub(agent->position, agent->move);
    const gw_nash_plan plan = gw_plan_of(state->response, (float)params->interval);
    const gw_floats times = gw_plan_times(params);
    const double spread = params->spread * 2 * agent->radius / GW_REFERENCE_DIAMETER;
    size_t count = 0;
    for (int k = 0; k < GW_INTERVALS; k++)
        if (times[k] > crowd->step)
            point[count++] = (gw_plan_point){
                .ahead = times[k] - crowd->step,
                .position = gw_add(began, (gw_point){plan.position.x[k], plan.position.y[k]}),
                .deviation =
                    sqrt((spread * spread + params->sigma * params->sigma * times[k]) / 2)};
    return count;
}

static void report(const gw_crowd *crowd)
{
    const gw_nash_context *context = crowd->context;
    gw_equilibrium_gaps_report(&context->gaps, crowd->job->report);
}

static const gw_crowd_type crowd_type = {
    .state_size = sizeof(gw_nash_state),
    .create = create,
    .destroy = destroy,
    .steer_group = gw_nash_begin_step,
    .groups_span_rows = true,
    .interact = gw_nash_play,
    .impose_velocity = forget_plan,
    .plan = write_plan,
    .report = report,
};

const gw_model gw_model_nash_crowd = {
    .name = "nash-crowd",
    .kind = GW_MODEL_CROWD,
    .colour = 1,
    .summary = "a crowd in which everyone replays the Fokker-Planck game with the neighbours",
    .params = table,
    .params_size = sizeof(gw_nash_params),
    .fitted = "rho,tau_along,tau_across,time_gap",
    .frame_interval = 0.1,
    .crowd_type = &crowd_type,
    .run = gw_crowd_run,
};
