/* Optimal reciprocal collision avoidance (van den Berg et al., 2011), with the modification for
 * standing people of Echeverri, Auberlet and Hubert (2024); see docs/orca.md. */
#include "agents/engine/engine.h"
#include "agents/engine/wall_planes.h"
#include "agents/orca/bodies.h"
#include "agents/orca/livelock.h"

enum { MAX_NEIGHBOURS = 10000 };

typedef struct orca_params {
    gw_engine_params engine;
    double horizon, obstacle_horizon, neighbour_distance, escape, standing_speed, show_at;
    int max_neighbours, show;
    bool zero_speed, through_walls;
} orca_params;

#define FIELD(field) .name = #field, .offset = offsetof(orca_params, field)

// clang-format off
static const gw_param table[] = {
    {GW_ENGINE_FIELD(dt), .default_value = "0.1", .unit = "s", .min = 1e-4, .max = 10,
     .help = "the time step, at most the two horizons"},
    {FIELD(horizon), .default_value = "2", .unit = "s", .min = 1e-3, .max = 1000, .per_walker = true,
     .help = "how far ahead collisions with others are avoided; at least dt"},
    {FIELD(obstacle_horizon), .default_value = "1", .unit = "s", .min = 1e-3, .max = 1000, .per_walker = true,
     .help = "the same for walls; at least dt"},
    {FIELD(neighbour_distance), .default_value = "10", .unit = "m", .min = 0, .max = 1e4, .per_walker = true,
     .help = "others further off are ignored"},
    {FIELD(max_neighbours), .default_value = "10", GW_WHOLE(0, MAX_NEIGHBOURS), .per_walker = true,
     .help = "how many of the nearest are heeded"},
    {FIELD(zero_speed), .default_value = "true", .type = GW_PARAM_FLAG, .per_walker = true,
     .help = "whether to steer out of livelocks at standing people"},
    {FIELD(escape), .default_value = "1", .min = 0.05, .max = 1, .per_walker = true,
     .help = "how far from a banned velocity to go: 1 is the paper's, and less is gentler"},
    {FIELD(standing_speed), .default_value = "0", .unit = "m/s", .min = 0, .max = 10, .per_walker = true,
     .help = "others who are slower count as standing"},
    {FIELD(through_walls), .default_value = "false", .type = GW_PARAM_FLAG,
     .help = "whether others behind walls are heeded, as in RVO2"},
    {FIELD(show), .default_value = "0", GW_WHOLE(0, 2147483647),
     .help = "the id of the walker whose half-planes are drawn; 0 for none"},
    {FIELD(show_at), .default_value = "0", .unit = "s", .min = 0, .max = 1e7,
     .help = "the time of that drawing"},
    GW_NOISE_PARAM("0.01"),
    GW_ENGINE_PARAMS,
    GW_CROWD_PRESET_PARAM,
    {0},
};
// clang-format on

typedef struct orca_context {
    const gw_orca_kernel *kernel;
    const gw_program_kernel *solver;
    /* A worker's scratch holds one agent's program, then the group's, then its neighbours. */
    size_t rows_offset, slots_offset;
    gw_table *shown; /* the half-planes of the walker that `show` names; NULL if it names none */
    size_t shown_step;
} orca_context;

/* The kinds of row in that table: the causes of half-planes, and then velocities. */
enum { CURRENT = GW_BY_WALL + 1, PREFERRED, BANNED, CHOSEN, LIMIT };
static const char *const shown_kinds[] = {"walker", "standing", "wall",  "current", "preferred",
                                          "banned", "chosen",   "limit", NULL};

static void add_row(const gw_crowd *crowd, const gw_agent *agent, int kind, double other,
                    gw_point velocity, gw_point normal)
{
    const orca_context *context = crowd->context;
    const double row[] = {agent->walker + 1.0, crowd->time, kind,     other,
                          velocity.x,          velocity.y,  normal.x, normal.y};
    crowd->job->report->out_of_memory |= gw_table_append(context->shown, row, NULL) != GW_OK;
}

/* `plain` is the solution of the linear program, and `chosen` the velocity that the agent takes. */
static void show(const gw_crowd *crowd, const gw_agent *agent, const gw_velocity_program *program,
                 gw_point plain, gw_point chosen)
{
    const gw_point no_normal = {NAN, NAN};
    for (size_t k = 0; k < program->count; k++) {
        const gw_half_plane *plane = &program->plane[k];
        const double other =
            plane->cause == GW_BY_WALL ? NAN : crowd->body[plane->slot].walker + 1.0;
        add_row(crowd, agent, (int)plane->cause, other, gw_times(plane->bound, plane->normal),
                plane->normal);
    }
    add_row(crowd, agent, CURRENT, NAN, agent->velocity, no_normal);
    add_row(crowd, agent, PREFERRED, NAN, program->preferred, no_normal);
    if (gw_distance(plain, chosen) > 0)
        add_row(crowd, agent, BANNED, NAN, plain, no_normal);
    add_row(crowd, agent, CHOSEN, NAN, chosen, no_normal);
    add_row(crowd, agent, LIMIT, NAN, (gw_point){program->max_speed, 0}, no_normal);
}

static const orca_params *params_of(const gw_agent *agent)
{
    return (const orca_params *)agent->leg->params;
}

static gw_plane_cause cause_of(const gw_crowd *crowd, const gw_agent *agent, uint32_t slot)
{
    const gw_body *other = &crowd->body[slot];
    const double slow = params_of(agent)->standing_speed;
    const bool stands = other->rests || (slow > 0 && gw_length(other->velocity) < slow);
    return stands ? GW_BY_STANDING : GW_BY_WALKER;
}

static bool is_shown(const gw_crowd *crowd, const gw_agent *agent)
{
    const orca_context *context = crowd->context;
    return agent->walker + 1 == (uint32_t)params_of(agent)->show &&
           crowd->steps == context->shown_step;
}

/* Solves one lane's program with the walls, and steers out of livelocks. */
static void steer_alone(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                        const gw_group_neighbours *near, const gw_group_program *common,
                        size_t lane)
{
    const orca_params *params = params_of(agent);
    gw_velocity_program program =
        gw_program_of_walls(crowd, worker, agent, params->obstacle_horizon);
    program.preferred = (gw_point){common->preferred_x[lane], common->preferred_y[lane]};
    for (size_t k = 0; k < (size_t)near->count[lane]; k++) {
        const gw_plane_row *row = &common->row[k];
        const uint32_t slot = near->slot[k][lane];
        program.plane[program.count++] = (gw_half_plane){{row->normal_x[lane], row->normal_y[lane]},
                                                         row->bound[lane],
                                                         cause_of(crowd, agent, slot),
                                                         slot};
    }
    const gw_velocity_solution solution = gw_solve_velocity_program(&program);
    gw_point velocity = solution.velocity;
    if (params->zero_speed && !agent->arrived)
        velocity =
            gw_lerp(velocity, gw_avoid_livelock(crowd, agent, &program, solution), params->escape);
    if (is_shown(crowd, agent))
        show(crowd, agent, &program, solution.velocity, velocity);
    agent->velocity = velocity;
}

static bool may_meet_wall(const gw_agent *agent)
{
    return agent->wall_clearance <= gw_wall_reach(agent, params_of(agent)->obstacle_horizon);
}

/* The group's solution holds for an agent who is far from walls, and whom nobody who stands holds
 * back. The others solve their programs alone. */
static void steer_group(const gw_crowd *crowd, gw_worker *worker, const gw_group *group)
{
    const orca_context *context = crowd->context;
    char *scratch = worker->scratch;
    gw_group_neighbours near;
    gw_group_program program;
    double horizon[GW_GROUP];
    bool all_near_walls = true;
    near.through_walls = params_of(group->agent[0])->through_walls;
    near.slot = (void *)(scratch + context->slots_offset);
    for (size_t lane = 0; lane < GW_GROUP; lane++) {
        const orca_params *params = params_of(group->agent[lane]);
        near.radius[lane] = params->neighbour_distance;
        near.most[lane] = (size_t)params->max_neighbours;
        horizon[lane] = params->horizon;
        all_near_walls &= may_meet_wall(group->agent[lane]);
    }
    gw_nearest_of_group(crowd, worker, group, &near);
    program.row = (void *)(scratch + context->rows_offset);
    program.rows = all_near_walls ? 0 : near.rows;
    program.lanes = group->count;
    for (size_t lane = 0; lane < GW_GROUP; lane++) {
        const gw_agent *agent = group->agent[lane];
        const gw_point preferred = near.count[lane] > 0 ? gw_noisy_preferred_velocity(crowd, agent)
                                                        : agent->preferred_velocity;
        program.preferred_x[lane] = preferred.x;
        program.preferred_y[lane] = preferred.y;
        program.max_speed[lane] = gw_speed_limit(agent, 1);
    }
    context->kernel->planes(crowd, group, &near, horizon, program.row);
    context->solver->solve(&program);
    for (size_t lane = 0; lane < group->count; lane++) {
        gw_agent *agent = group->agent[lane];
        const int active = (int)program.active[lane];
        if (may_meet_wall(agent) || is_shown(crowd, agent) ||
            (active >= 0 && cause_of(crowd, agent, near.slot[active][lane]) == GW_BY_STANDING))
            steer_alone(crowd, worker, agent, &near, &program, lane);
        else
            agent->velocity = (gw_point){program.velocity_x[lane], program.velocity_y[lane]};
    }
}

static gw_status check_horizons(const gw_scene *scene, const gw_entry *entry,
                                const orca_params *params, gw_error *err)
{
    const double dt = params->engine.dt;
    if (params->horizon >= dt && (params->obstacle_horizon >= dt || scene->domain.walls.count == 0))
        return GW_OK;
    const char *key = params->horizon <= params->obstacle_horizon ? "horizon" : "obstacle_horizon";
    gw_place place = gw_scene_place_of(scene, key);
    if (params != scene->params)
        place = entry->node->place;
    else if (place.line == 0)
        place = gw_scene_place_of(scene, "dt");
    return GW_BAD_INPUT(err, place,
                        "%s = %g s is shorter than dt = %g s, so a step could end in a "
                        "collision; raise %s to at least dt",
                        key, fmin(params->horizon, params->obstacle_horizon), dt, key);
}

static gw_status create(gw_crowd *crowd, gw_error *err)
{
    static const char *const columns[] = {"id", "t",        "kind",     "other", "vx",
                                          "vy", "normal_x", "normal_y", NULL};
    const gw_scene *scene = crowd->scene;
    const orca_params *shared = crowd->job->params;
    int most_neighbours = shared->max_neighbours;
    for (const gw_entry *entry = scene->entry; entry < scene->entry + scene->entry_count; entry++) {
        const orca_params *params = entry->count > 0 ? scene->walker[entry->first].params : shared;
        GW_TRY(check_horizons(scene, entry, params, err));
        if (params->max_neighbours > most_neighbours)
            most_neighbours = params->max_neighbours;
    }
    if ((size_t)shared->show > scene->walker_count)
        return GW_BAD_INPUT(err, gw_scene_place_of(scene, "show"),
                            "show = %d is nobody; the ids run from 1 to %zu", shared->show,
                            scene->walker_count);
    orca_context *context = crowd->context = GW_NEW(&crowd->arena, orca_context, 1);
    if (!context)
        return GW_NO_MEMORY(err);
    context->kernel = GW_PICK_PACK_KERNEL(gw_orca_bodies, GW_GROUP);
    context->solver = GW_PICK_PACK_KERNEL(gw_group_solver, GW_GROUP);
    context->shown_step = (size_t)llround(shared->show_at / shared->engine.dt);
    if (shared->show > 0) {
        GW_TRY(
            gw_report_add_table(crowd->job->report, "half-planes", columns, &context->shown, err));
        context->shown->word[2] = shown_kinds;
    }
    crowd->settings = gw_usual_settings(shared->engine.dt);
    const size_t rows = (size_t)most_neighbours;
    context->rows_offset = gw_program_bytes(crowd, rows);
    context->slots_offset = context->rows_offset + 2 * rows * sizeof(gw_plane_row);
    crowd->settings.scratch_bytes = context->slots_offset + rows * sizeof(uint32_t[GW_GROUP]);
    return GW_OK;
}

static void forget_side(void *state, gw_point velocity)
{
    (void)velocity;
    *(gw_orca_state *)state = (gw_orca_state){0};
}

static void warn_if_nothing_shown(const gw_crowd *crowd)
{
    const orca_params *params = crowd->job->params;
    const orca_context *context = crowd->context;
    if (context->shown && context->shown->rows == 0)
        gw_report_warn(
            crowd->job->report, gw_scene_place_of(crowd->scene, "show_at"),
            "walker %d does not steer at t = %g s, so it has no half-planes; change show_at",
            params->show, params->show_at);
}

static const gw_crowd_type crowd_type = {
    .state_size = sizeof(gw_orca_state),
    .create = create,
    .steer_group = steer_group,
    .impose_velocity = forget_side,
    .report = warn_if_nothing_shown,
};

// clang-format off
GW_MODEL_WITH_PRESET(orca,
    .name = "orca",
    .kind = GW_MODEL_CROWD,
    .colour = 3,
    .summary =
        "optimal reciprocal collision avoidance, with standing people (Echeverri et al., 2024)",
    .params = table,
    .params_size = sizeof(orca_params),
    .fitted = "horizon,neighbour_distance",
    .frame_interval = 0.1,
    .crowd_type = &crowd_type,
    .run = gw_crowd_run);
// clang-format on
