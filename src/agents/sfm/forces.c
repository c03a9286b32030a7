/* The acceleration of one agent in the social force model,
 *
 *     dv/dt = (preferred velocity - v) / tau + (forces of other walkers and of walls) / m,
 *
 * and the measures that keep its explicit time steps stable in a crush. */
#include "agents/sfm/forces.h"

#include "agents/engine/neighbours.h"

/* The bound on w^2 dt^2 + 2 c dt: nine tenths of the limit of stability, which is 4. */
static const double stability_bound = 3.6;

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

/* The forces on one agent, with the derivatives that decide the stability of a step. */
typedef struct force_sum {
    const gw_sfm *model;
    const gw_sfm_params *params;
    gw_point force;
    double stiffness;      /* the sum of its parts' derivatives by the distance */
    tensor contacts, drag; /* the sums of n n', and of the friction's derivatives by the velocity */
} force_sum;

/* The contact force of Helbing, Farkas and Vicsek (2000) is k g n + kappa g (slip . t) t, with the
 * overlap g, the normal n and the tangent t. `slip` is the other's velocity less the agent's. */
static void add_contact(force_sum *sum, gw_point offset, double touch, gw_point slip)
{
    const double overlap = touch - gw_length(offset);
    const gw_point towards = gw_unit(offset);
    const gw_point along = gw_left_of(towards);
    const double drag = sum->params->friction * overlap;
    sum->force = gw_add(sum->force, gw_sub(gw_times(drag * gw_dot(slip, along), along),
                                           gw_times(sum->params->stiffness * overlap, towards)));
    sum->stiffness += sum->params->stiffness;
    sum->contacts = plus_outer(sum->contacts, 1, towards);
    sum->drag = plus_outer(sum->drag, drag, along);
}

/* The repulsion is strength * exp((touch - distance) / decay), away from the other. */
static void add_repulsion(force_sum *sum, gw_point offset, double touch, double strength,
                          double decay)
{
    const double distance = gw_length(offset);
    const double size = strength * exp(gw_min((touch - distance) / decay, GW_DEEPEST_REPULSION));
    sum->force = gw_sub(sum->force, gw_times(size / distance, offset));
    sum->stiffness += size / decay;
}

static void add_touch(const gw_crowd *crowd, const gw_group *group, size_t lane, uint32_t slot,
                      void *sums)
{
    const gw_agent *agent = group->agent[lane];
    const gw_body *other = &crowd->body[slot];
    add_contact((force_sum *)sums + lane, gw_offset_to(crowd, agent, slot),
                agent->radius + other->radius, gw_sub(other->velocity, agent->velocity));
}

/* Begins a sum for each agent of the group. Bit k of the result is set if lane k has a neighbour.
 */
static unsigned sum_others(const gw_crowd *crowd, const gw_group *group, force_sum *sum)
{
    const gw_sfm *model = crowd->context;
    const bool simple = ((const gw_sfm_params *)crowd->job->params)->form == GW_SFM_SIMPLE;
    gw_repulsion repulsion;
    repulsion.touch = simple ? NULL : add_touch;
    repulsion.context = sum;
    for (size_t lane = 0; lane < GW_GROUP; lane++) {
        const gw_agent *agent = group->agent[lane];
        const gw_sfm_params *params = (const gw_sfm_params *)agent->leg->params;
        const double decay = simple ? params->range : params->decay;
        const double reach = simple ? GW_SIMPLE_CUTOFF * decay
                                    : agent->radius + crowd->max_radius + GW_HELBING_CUTOFF * decay;
        gw_pair_query_set(&repulsion.query, lane, agent, lane < group->count ? reach : 0);
        repulsion.radius[lane] = agent->radius;
        repulsion.decay[lane] = decay;
        sum[lane].model = model;
        sum[lane].params = params;
        sum[lane].force = (gw_point){0, 0};
        sum[lane].stiffness = 0;
        sum[lane].contacts = (tensor){0, 0, 0};
        sum[lane].drag = (tensor){0, 0, 0};
    }
    model->kernel->sum(crowd, group, &repulsion);
    for (size_t lane = 0; lane < group->count; lane++) {
        const gw_sfm_params *params = sum[lane].params;
        const double strength = simple ? params->strength / params->range : params->repulsion;
        sum[lane].force = gw_add(
            sum[lane].force, gw_times(strength, (gw_point){repulsion.x[lane], repulsion.y[lane]}));
        sum[lane].stiffness += strength / repulsion.decay[lane] * repulsion.total[lane];
    }
    return repulsion.accompanied;
}

/* Each point of the walls that is nearer than those beside it repels once, so it does not matter
 * into how many edges a wall is cut. */
static void add_walls(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent, force_sum *sum)
{
    const gw_edge_tree *walls = crowd->walls;
    const gw_point at = agent->position;
    const size_t count =
        gw_walls_near(crowd, worker, agent, agent->radius + GW_HELBING_CUTOFF * sum->params->decay);
    for (size_t k = 0; k < count; k++) {
        const gw_segment edge = walls->edge[worker->edge[k]];
        const gw_segment next = walls->edge[walls->after[worker->edge[k]]];
        const gw_segment last = walls->edge[walls->before[worker->edge[k]]];
        const double fraction = gw_segment_nearest(edge, at);
        const bool last_faces =
            gw_cross(gw_sub(last.to, last.from), gw_sub(at, last.from)) > GW_FACING;
        if ((fraction == 1 && gw_segment_nearest(next, at) > 0) ||
            (fraction == 0 && (last_faces || gw_segment_nearest(last, at) < 1)))
            continue;
        const gw_point offset = gw_sub(gw_lerp(edge.from, edge.to, fraction), at);
        if (gw_length(offset) == 0 ||
            (count > 1 && !walls->convex &&
             !gw_edges_in_sight(walls, at, gw_add(at, gw_times(GW_NEARLY_THERE, offset)))))
            continue;
        add_repulsion(sum, offset, agent->radius, sum->params->wall_repulsion, sum->params->decay);
        if (gw_length(offset) < agent->radius)
            add_contact(sum, offset, agent->radius,
                        gw_times(sum->params->wall_friction ? 1 : -1, agent->velocity));
    }
}

static void add_columns(const gw_crowd *crowd, const gw_worker *worker, const gw_agent *agent,
                        force_sum *sum)
{
    const gw_cell_list *columns = &sum->model->columns;
    double *square = worker->scratch;
    uint32_t *slot = (uint32_t *)(square + sum->model->column_count + GW_CELL_LIST_PADDING);
    const size_t count = crowd->search->near(
        columns, agent->position, GW_SIMPLE_CUTOFF * sum->params->range, GW_NO_SLOT, slot, square);
    for (size_t k = 0; k < count; k++)
        if (square[k] > 0)
            add_repulsion(
                sum, gw_sub((gw_point){columns->x[slot[k]], columns->y[slot[k]]}, agent->position),
                0, sum->params->strength / sum->params->range, sum->params->range);
}

/* Friction that would stop a slip within about a step makes explicit steps unstable. The excess is
 * taken implicitly, which acts as added inertia and leaves steady sliding as it is. What stiffness
 * remains shortens the step: that is stable while w^2 dt^2 + 2 c dt < 4. By
 * Gershgorin's theorem no mode has more than twice an agent's own stiffness w^2 or damping c. */
static gw_point stabilise(const force_sum *sum, gw_point acceleration, double per_mass,
                          double per_tau, double dt, double *rate)
{
    double stiffness = 2 * per_mass * sum->stiffness;
    double damping = per_tau;
    const double contacts = sum->contacts.xx + sum->contacts.yy;
    if (contacts > 0) {
        const double drag = largest_eigenvalue(sum->drag);
        const double implicit = drag > 0 ? gw_max(0, 2 * dt * per_mass - 1 / drag) : 0;
        const tensor mass = {1 + implicit * sum->drag.xx, implicit * sum->drag.xy,
                             1 + implicit * sum->drag.yy};
        const double determinant = mass.xx * mass.yy - mass.xy * mass.xy;
        acceleration = gw_times(1 / determinant,
                                (gw_point){mass.yy * acceleration.x - mass.xy * acceleration.y,
                                           mass.xx * acceleration.y - mass.xy * acceleration.x});
        stiffness *=
            largest_eigenvalue(sum->contacts) / contacts * (1 + implicit * drag) / determinant;
        damping += 2 * per_mass * drag / (1 + implicit * drag);
    }
    if (stiffness * dt * dt + 2 * damping * dt > stability_bound)
        *rate = gw_max(*rate, (damping + sqrt(damping * damping + stability_bound * stiffness)) /
                                  stability_bound);
    return acceleration;
}

static void accelerate(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                       bool is_accompanied, force_sum *sum)
{
    const gw_sfm_params *params = sum->params;
    const bool simple = params->form == GW_SFM_SIMPLE;
    const double per_tau = 1 / (params->tau != GW_AUTO ? params->tau : gw_sfm_default_tau(params));
    const double per_mass = simple ? 1 : 1 / params->mass;
    if (!simple)
        add_walls(crowd, worker, agent, sum);
    else if (sum->model->column_count > 0)
        add_columns(crowd, worker, agent, sum);
    const gw_point preferred =
        is_accompanied ? gw_noisy_preferred_velocity(crowd, agent) : agent->preferred_velocity;
    const gw_point acceleration = gw_add(gw_times(per_tau, gw_sub(preferred, agent->velocity)),
                                         gw_times(per_mass, sum->force));
    gw_sfm_state *state = gw_state_of(crowd, agent);
    state->acceleration = stabilise(sum, acceleration, per_mass, per_tau, crowd->settings.dt,
                                    &worker->totals.step_rate);
}

void gw_sfm_steer(const gw_crowd *crowd, gw_worker *worker, const gw_group *group)
{
    force_sum sum[GW_GROUP];
    const unsigned accompanied = sum_others(crowd, group, sum);
    for (size_t lane = 0; lane < group->count; lane++)
        accelerate(crowd, worker, group->agent[lane], accompanied >> lane & 1, &sum[lane]);
}

void gw_sfm_move(const gw_crowd *crowd, gw_agent *agent)
{
    const gw_sfm_state *state = gw_state_of(crowd, agent);
    const double limit = agent->leg->max_speed;
    agent->velocity = gw_add(agent->velocity, gw_times(crowd->step, state->acceleration));
    if (limit != GW_AUTO)
        agent->velocity = gw_capped(agent->velocity, limit);
    agent->move = gw_times(crowd->step, agent->velocity);
}
