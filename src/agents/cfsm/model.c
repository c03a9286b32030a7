/* The collision-free speed model of Tordeux, Chraibi and Seyfried; see docs/cfsm.md. With d the
 * direction of the route, a walker's heading and speed are
 *
 *     e = unit(d + the repulsion of neighbours and walls),
 *     speed = min(max(gap ahead along e / time_gap, 0), preferred speed). */
#include "agents/cfsm/spacing.h"
#include "agents/engine/engine.h"
#include "agents/engine/neighbours.h"

/* A step lasts at most this part of the time gap. Two who walk at each other each close that part
 * of their gap, so together they close no more than all of it. */
static const double longest_step = 0.5;

/* The table gives each field's meaning, unit and range. */
typedef struct cfsm_params {
    gw_engine_params engine;
    double time_gap, repulsion, decay, wall_repulsion, wall_decay, neighbour_distance, cutoff;
} cfsm_params;

typedef struct cfsm {
    const gw_spacing_kernel *kernel;
} cfsm;

#define FIELD(field) .name = #field, .offset = offsetof(cfsm_params, field)

// clang-format off
static const gw_param table[] = {
    {GW_ENGINE_FIELD(dt), .default_value = "0.01", .unit = "s", .min = 1e-5, .max = 1,
     .help = "the longest time step"},
    {FIELD(time_gap), .default_value = "1", .unit = "s", .min = 0.01, .max = 100,
     .fit_min = 0.1, .fit_max = 3, .per_walker = true,
     .help = "T: the speed is the gap ahead divided by this"},
    {FIELD(repulsion), .default_value = "8", .min = 0, .max = 1e4,
     .fit_min = 0.1, .fit_max = 30, .per_walker = true,
     .help = "a: how much another who just touches turns the walker; the route counts 1"},
    {FIELD(decay), .default_value = "0.1", .unit = "m", .min = 1e-3, .max = 10,
     .fit_min = 0.02, .fit_max = 1, .per_walker = true,
     .help = "D: the gap over which that falls by a factor of e"},
    {FIELD(wall_repulsion), .default_value = "5", .min = 0, .max = 1e4,
     .fit_min = 0.1, .fit_max = 30, .per_walker = true,
     .help = "a of a wall"},
    {FIELD(wall_decay), .default_value = "0.02", .unit = "m", .min = 1e-3, .max = 10,
     .fit_min = 0.01, .fit_max = 0.3, .per_walker = true,
     .help = "D of a wall"},
    {FIELD(neighbour_distance), .default_value = "3", .unit = "m", .min = 0, .max = 1000,
     .fit_min = 1, .fit_max = 10, .per_walker = true,
     .help = "between centres; anyone further away is not seen"},
    /* With the defaults, what is left out turns the heading by less than 2e-5 radians. */
    {FIELD(cutoff), .default_value = "13", .min = 1, .max = 1000,
     .help = "a repulsion is left out beyond a gap of so many times D; 30 gives JuPedSim's digits"},
    GW_NOISE_PARAM("0.001"),
    GW_ENGINE_PARAMS,
    GW_CROWD_PRESET_PARAM,
    {0},
};
// clang-format on

/* m between centres. Anyone further away neither turns the walker nor slows it. */
static double reach_of(const cfsm_params *params, double touch, double speed)
{
    return gw_min(params->neighbour_distance,
                  touch + gw_max(speed * params->time_gap, params->cutoff * params->decay));
}

/* Every edge repels from its nearest point, so both edges of a corner do. */
static gw_point wall_repulsion(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                               const cfsm_params *params)
{
    const gw_point at = agent->position;
    const double reach = agent->radius + params->cutoff * params->wall_decay;
    gw_point sum = {0, 0};
    if (gw_walls_near(crowd, worker, agent, reach) == 0)
        return sum;
    const size_t count =
        gw_edges_in_box(crowd->walls, gw_box_widened((gw_box){at, at}, reach), worker->edge);
    for (size_t k = 0; k < count; k++) {
        const gw_segment edge = crowd->walls->edge[worker->edge[k]];
        const gw_point offset =
            gw_sub(gw_lerp(edge.from, edge.to, gw_segment_nearest(edge, at)), at);
        const double distance = gw_length(offset);
        if (distance == 0 || distance >= reach)
            continue;
        const double depth =
            gw_min((agent->radius - distance) / params->wall_decay, GW_CFSM_DEEPEST);
        sum = gw_sub(sum, gw_times(params->wall_repulsion * exp(depth) / distance, offset));
    }
    return sum;
}

static void steer(const gw_crowd *crowd, gw_worker *worker, const gw_group *group)
{
    gw_cfsm_lanes lanes;
    if (group->count < GW_GROUP)
        lanes = (gw_cfsm_lanes){0};
    double time_gap = INFINITY;
    for (size_t lane = 0; lane < group->count; lane++) {
        gw_agent *agent = group->agent[lane];
        const cfsm_params *params = (const cfsm_params *)agent->leg->params;
        const double limit = gw_speed_limit(agent, 1);
        const gw_point noisy = gw_noisy_preferred_velocity(crowd, agent);
        const gw_point wall = wall_repulsion(crowd, worker, agent, params);
        gw_pair_query_set(&lanes.query, lane, agent,
                          reach_of(params, agent->radius + crowd->max_radius, limit));
        lanes.radius[lane] = agent->radius;
        lanes.repulsion[lane] = params->repulsion;
        lanes.decay[lane] = params->decay;
        lanes.time_gap[lane] = params->time_gap;
        lanes.limit[lane] = limit;
        lanes.arrived[lane] = agent->arrived;
        lanes.preferred_x[lane] = agent->preferred_velocity.x;
        lanes.preferred_y[lane] = agent->preferred_velocity.y;
        lanes.noisy_x[lane] = noisy.x;
        lanes.noisy_y[lane] = noisy.y;
        lanes.wall_x[lane] = wall.x;
        lanes.wall_y[lane] = wall.y;
        time_gap = gw_min(time_gap, params->time_gap);
    }
    ((const cfsm *)crowd->context)->kernel->steer(crowd, group, &lanes);
    for (size_t lane = 0; lane < group->count; lane++)
        group->agent[lane]->velocity = (gw_point){lanes.velocity_x[lane], lanes.velocity_y[lane]};
    worker->totals.step_rate = gw_max(worker->totals.step_rate, 1 / time_gap / longest_step);
}

static gw_status create(gw_crowd *crowd, gw_error *err)
{
    const double usual_diameter = 0.6; /* m, of a large body; it only sizes the cell list */
    const cfsm_params *params = crowd->job->params;
    cfsm *model = crowd->context = GW_NEW(&crowd->arena, cfsm, 1);
    if (!model)
        return GW_NO_MEMORY(err);
    model->kernel = GW_PICK_PACK_KERNEL(gw_cfsm_spacing, GW_GROUP);
    crowd->settings = gw_usual_settings(params->engine.dt);
    crowd->settings.search_radius =
        gw_max(usual_diameter, reach_of(params, usual_diameter, GW_WALKING_SPEED));
    return GW_OK;
}

static const gw_crowd_type crowd_type = {
    .create = create, .steer_group = steer, .groups_span_rows = true};

// clang-format off
GW_MODEL_WITH_PRESET(cfsm,
    .name = "cfsm",
    .kind = GW_MODEL_CROWD,
    .colour = 0,
    .summary = "the collision-free speed model (Tordeux, Chraibi and Seyfried), as in JuPedSim",
    .params = table,
    .params_size = sizeof(cfsm_params),
    .fitted = "time_gap,repulsion,decay",
    .frame_interval = 0.1,
    .crowd_type = &crowd_type,
    .run = gw_crowd_run);
// clang-format on
