#include "agents/sfm/model.h"

#include "agents/engine/senses.h"
#include "agents/sfm/forces.h"

enum { HELBING, SIMPLE };

typedef struct sfm_params {
    gw_engine_params engine;
    double tau, mass, repulsion, wall_repulsion, decay, stiffness, friction;
    double strength, range, column_spacing;
    int form, wall_friction;
} sfm_params;

#define FIELD(field) .name = #field, .offset = offsetof(sfm_params, field)

// clang-format off
static const gw_param table[] = {
    {FIELD(form), .default_value = "helbing", GW_CHOICES("helbing", "simple"),
     .help = "with contact and friction, or a potential of the distance alone"},
    {GW_ENGINE_FIELD(dt), .default_value = "auto", .unit = "s", .min = 1e-5, .max = 1,
     .help = "the longest time step: 0.01, or 0.05 in the simple form"},
    {FIELD(tau), .default_value = "auto", .unit = "s", .min = 0.01, .max = 100, .per_walker = true,
     .help = "the time to take up the wished velocity: 0.5, or 0.4 in the simple form"},
    {FIELD(mass), .default_value = "80", .unit = "kg", .min = 1, .max = 1e4, .per_walker = true,
     .help = "helbing: m"},
    {FIELD(repulsion), .default_value = "2000", .unit = "N", .min = 0, .max = 1e6, .per_walker = true,
     .help = "helbing: A, the push of another who just touches"},
    {FIELD(wall_repulsion), .default_value = "2000", .unit = "N", .min = 0, .max = 1e6, .per_walker = true,
     .help = "helbing: the same of a wall"},
    {FIELD(decay), .default_value = "0.08", .unit = "m", .min = 0.01, .max = 10, .per_walker = true,
     .help = "helbing: B, the gap over which both fall by a factor of e"},
    {FIELD(stiffness), .default_value = "120000", .unit = "kg/s^2", .min = 0, .max = 1e8,
     .help = "helbing: k, the push per metre of overlap"},
    {FIELD(friction), .default_value = "240000", .unit = "kg/(m s)", .min = 0, .max = 1e8,
     .help = "helbing: kappa, the sliding friction per metre of overlap"},
    {FIELD(wall_friction), .default_value = "brakes", GW_CHOICES("brakes", "jupedsim"),
     .help = "helbing: JuPedSim 1.4.2 has the sign that speeds sliding up"},
    {FIELD(strength), .default_value = "10", .unit = "m^2/s^2", .min = 0, .max = 1e4,
     .help = "simple: V0, the potential at no distance"},
    {FIELD(range), .default_value = "1", .unit = "m", .min = 0.01, .max = 100,
     .help = "simple: rc, the distance over which it falls by a factor of e"},
    {FIELD(column_spacing), .default_value = "0.25", .unit = "m", .min = 0.01, .max = 100,
     .help = "simple: between the repelling columns that stand for an obstacle"},
    GW_NOISE_PARAM("0.001"),
    GW_ENGINE_PARAMS,
    {0},
};
// clang-format on

/* In decay lengths beyond touching, where a push is left out: with the defaults it is then below
 * 1e-4 m/s^2, or 1e-7 in the simple form. */
static const double helbing_cutoff = 12.5;
static const double simple_cutoff = 18.5;

typedef struct sfm {
    const gw_push_kernel *kernel;
    gw_grid columns;
    size_t column_count;
} sfm;

/* A symmetric matrix. */
typedef struct tensor {
    double xx, xy, yy;
} tensor;

/* sum + weight * a a' */
static tensor plus_outer(tensor sum, double weight, gw_point a)
{
    return (tensor){sum.xx + weight * a.x * a.x, sum.xy + weight * a.x * a.y,
                    sum.yy + weight * a.y * a.y};
}

static double largest_eigenvalue(tensor t)
{
    return (t.xx + t.yy) / 2 + gw_length((gw_point){(t.xx - t.yy) / 2, t.xy});
}

/* All that acts on one agent. */
typedef struct balance {
    const sfm *model;
    const sfm_params *params;
    gw_point force;
    double stiffness;      /* the sum of its parts' derivatives by the distance */
    tensor contacts, grip; /* the sums of n n', and of the friction's derivatives by the velocity */
} balance;

/* `slip` is the other's velocity less the agent's. */
static void add_contact(balance *own, gw_point offset, double touch, gw_point slip)
{
    const double overlap = touch - gw_length(offset);
    const gw_point towards = gw_unit(offset);
    const gw_point along = gw_left_of(towards);
    const double grip = own->params->friction * overlap;
    own->force = gw_add(own->force, gw_sub(gw_times(grip * gw_dot(slip, along), along),
                                           gw_times(own->params->stiffness * overlap, towards)));
    own->stiffness += own->params->stiffness;
    own->contacts = plus_outer(own->contacts, 1, towards);
    own->grip = plus_outer(own->grip, grip, along);
}

static void add_push(balance *own, gw_point offset, double touch, double strength, double decay)
{
    const double distance = gw_length(offset);
    const double size = strength * exp(gw_least((touch - distance) / decay, GW_DEEPEST_PUSH));
    own->force = gw_sub(own->force, gw_times(size / distance, offset));
    own->stiffness += size / decay;
}

static size_t add_others(const gw_crowd *crowd, gw_worker *worker, const gw_agent *agent,
                         balance *own)
{
    const sfm_params *params = own->params;
    const bool simple = params->form == SIMPLE;
    const double decay = simple ? params->range : params->decay;
    const double strength = simple ? params->strength / params->range : params->repulsion;
    const gw_gaze gaze = {.reach = simple ? simple_cutoff * decay
                                          : agent->radius + crowd->widest + helbing_cutoff * decay};
    const size_t count = gw_others_near(crowd, worker, agent, &gaze);
    const gw_push push = own->model->kernel->sum(crowd, agent, worker->slot, count, decay, !simple);
    own->force = gw_times(strength, push.force);
    own->stiffness = strength / decay * push.total;
    for (size_t k = 0; push.touches && k < count; k++) {
        const gw_body *other = &crowd->body[worker->slot[k]];
        const double touch = agent->radius + other->radius;
        if (worker->square[k] < touch * touch)
            add_contact(own, gw_offset_to(crowd, agent, worker->slot[k]), touch,
                        gw_sub(other->velocity, agent->velocity));
    }
    return count;
}

/* Each point of the walls that is nearer than those beside it pushes once, so it does not matter
 * into how many edges a wall is cut. */
static void add_walls(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent, balance *own)
{
    const gw_edge_tree *walls = crowd->walls;
    const gw_point at = agent->position;
    const size_t count =
        gw_walls_near(crowd, worker, agent, agent->radius + helbing_cutoff * own->params->decay);
    for (size_t k = 0; k < count; k++) {
        const gw_segment edge = walls->edge[worker->edge[k]];
        const gw_segment next = walls->edge[walls->after[worker->edge[k]]];
        const gw_segment last = walls->edge[walls->before[worker->edge[k]]];
        const double share = gw_segment_nearest(edge, at);
        const bool last_faces =
            gw_cross(gw_sub(last.to, last.from), gw_sub(at, last.from)) > -1e-12;
        if ((share == 1 && gw_segment_nearest(next, at) > 0) ||
            (share == 0 && (last_faces || gw_segment_nearest(last, at) < 1)))
            continue;
        const gw_point offset = gw_sub(gw_between(edge.from, edge.to, share), at);
        if (gw_length(offset) == 0 ||
            (count > 1 && !walls->convex &&
             !gw_edges_in_sight(walls, at, gw_add(at, gw_times(0.999, offset)))))
            continue;
        add_push(own, offset, agent->radius, own->params->wall_repulsion, own->params->decay);
        if (gw_length(offset) < agent->radius)
            add_contact(own, offset, agent->radius,
                        gw_times(own->params->wall_friction ? 1 : -1, agent->velocity));
    }
}

static void add_columns(const gw_crowd *crowd, const gw_worker *worker, const gw_agent *agent,
                        balance *own)
{
    const gw_grid *columns = &own->model->columns;
    double *square = worker->scratch;
    uint32_t *slot = (uint32_t *)(square + own->model->column_count + GW_GRID_PADDING);
    const size_t count = crowd->search->near(
        columns, agent->position, simple_cutoff * own->params->range, GW_NO_SLOT, slot, square);
    for (size_t k = 0; k < count; k++)
        if (square[k] > 0)
            add_push(own,
                     gw_sub((gw_point){columns->x[slot[k]], columns->y[slot[k]]}, agent->position),
                     0, own->params->strength / own->params->range, own->params->range);
}

/* Friction that would stop a slip within about a step makes explicit steps unstable. The excess is
 * taken implicitly, which acts as added inertia and leaves steady sliding as it is. What stiffness
 * remains shortens the step: that is stable while w^2 dt^2 + 2 c dt < 4, and is kept below 3.6. By
 * Gershgorin's theorem no mode has more than twice an agent's own stiffness w^2 or damping c. */
static gw_point stabilise(const balance *own, gw_point acceleration, double per_mass,
                          double per_tau, double dt, double *rate)
{
    double stiffness = 2 * per_mass * own->stiffness;
    double damping = per_tau;
    const double contacts = own->contacts.xx + own->contacts.yy;
    if (contacts > 0) {
        const double grip = largest_eigenvalue(own->grip);
        const double implicit = grip > 0 ? gw_most(0, 2 * dt * per_mass - 1 / grip) : 0;
        const tensor mass = {1 + implicit * own->grip.xx, implicit * own->grip.xy,
                             1 + implicit * own->grip.yy};
        const double determinant = mass.xx * mass.yy - mass.xy * mass.xy;
        acceleration = gw_times(1 / determinant,
                                (gw_point){mass.yy * acceleration.x - mass.xy * acceleration.y,
                                           mass.xx * acceleration.y - mass.xy * acceleration.x});
        stiffness *=
            largest_eigenvalue(own->contacts) / contacts * (1 + implicit * grip) / determinant;
        damping += 2 * per_mass * grip / (1 + implicit * grip);
    }
    if (stiffness * dt * dt + 2 * damping * dt > 3.6)
        *rate = gw_most(*rate, (damping + sqrt(damping * damping + 3.6 * stiffness)) / 3.6);
    return acceleration;
}

/* It leaves the acceleration in the agent's memory. */
static void steer(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent)
{
    const sfm_params *params = (const sfm_params *)agent->leg->params;
    const bool simple = params->form == SIMPLE;
    const double per_tau = 1 / (params->tau != GW_AUTO ? params->tau : simple ? 0.4 : 0.5);
    const double per_mass = simple ? 1 : 1 / params->mass;
    balance own = {.model = crowd->steering->context, .params = params};
    const size_t others = add_others(crowd, worker, agent, &own);
    if (!simple)
        add_walls(crowd, worker, agent, &own);
    else if (own.model->column_count > 0)
        add_columns(crowd, worker, agent, &own);
    const gw_point wish = others > 0 ? gw_jittered_wish(crowd, agent) : agent->wish;
    agent->memory =
        gw_add(gw_times(per_tau, gw_sub(wish, agent->velocity)), gw_times(per_mass, own.force));
    agent->memory =
        stabilise(&own, agent->memory, per_mass, per_tau, crowd->steering->dt, &worker->rate);
}

static void move(const gw_crowd *crowd, gw_agent *agent)
{
    const double limit = agent->leg->entry->max_speed;
    agent->velocity = gw_add(agent->velocity, gw_times(crowd->step, agent->memory));
    if (limit != GW_AUTO)
        agent->velocity = gw_capped(agent->velocity, limit);
    agent->move = gw_times(crowd->step, agent->velocity);
}

/* Counts the columns along the obstacles' edges, and lists them if `column` is given. */
static size_t list_columns(const gw_domain *domain, double spacing, gw_point *column)
{
    size_t count = 0;
    for (const gw_region *obstacle = domain->obstacle;
         obstacle < domain->obstacle + domain->obstacle_count; obstacle++) {
        for (const gw_segment *edge = obstacle->edge; edge < obstacle->edge + obstacle->edge_count;
             edge++) {
            const size_t pieces = (size_t)ceil(gw_distance(edge->from, edge->to) / spacing - 1e-9);
            for (size_t k = 0; column && k < pieces; k++)
                column[count + k] = gw_between(edge->from, edge->to, (double)k / (double)pieces);
            count += pieces;
        }
    }
    return count;
}

static gw_status raise_columns(const gw_job *job, gw_arena *arena, sfm *own, gw_error *err)
{
    const sfm_params *params = job->params;
    own->column_count = list_columns(&job->scene->domain, params->column_spacing, NULL);
    GW_TRY(gw_memory_check(100 * (double)own->column_count, "the obstacles' columns",
                           "raise column_spacing", gw_scene_place_of(job->scene, "column_spacing"),
                           err));
    gw_point *column = GW_NEW(arena, gw_point, own->column_count);
    GW_TRY(gw_grid_init(&own->columns, arena, own->column_count, err));
    gw_box box = gw_box_empty();
    for (size_t k = list_columns(&job->scene->domain, params->column_spacing, column); k-- > 0;)
        gw_box_add(&box, column[k]);
    gw_grid_fill(&own->columns, column, sizeof *column, own->column_count, box,
                 simple_cutoff * params->range / 2);
    return GW_OK;
}

static gw_status run(const gw_job *job, gw_error *err)
{
    const sfm_params *params = job->params;
    const bool simple = params->form == SIMPLE;
    sfm own = {.kernel = GW_PICK_KERNEL(gw_sfm_push)};
    gw_arena arena = {0};
    gw_status status = simple ? raise_columns(job, &arena, &own, err) : GW_OK;
    const gw_steering steering = {
        .dt = params->engine.dt != GW_AUTO ? params->engine.dt
              : simple                     ? 0.05
                                           : 0.01,
        .reach = simple ? simple_cutoff * params->range / 2 : 0.6 + helbing_cutoff * params->decay,
        .routes = !simple,
        .cell_size = 0.1,
        .wall_range = 0.15,
        .scratch_bytes = (own.column_count + GW_GRID_PADDING) * (sizeof(double) + sizeof(uint32_t)),
        .context = &own,
        .steer = steer,
        .move = move};
    if (status == GW_OK)
        status = gw_crowd_run(job, &steering, err);
    gw_arena_free(&arena);
    return status;
}

const gw_model gw_model_sfm = {
    .name = "sfm",
    .summary =
        "social forces, with contact and friction (Helbing, Farkas and Vicsek, 2000) or without",
    .params = table,
    .params_size = sizeof(sfm_params),
    .columns = (const char *const[]){NULL},
    .files = (const char *const[]){NULL},
    .frame_interval = 0.1,
    .run = run,
};
