/* Gathers the people, the walls and the floor field that an agent of `anda` sees. */
#include "agents/anda/perception.h"

#include "agents/engine/neighbours.h"

/* m: the entries that pad a list lie this far off and are this small, so they cost nothing. */
static const double far_off = 1e6;
static const double min_touch = 1e-6;

static const double min_inflation = 0.001; /* the cost divides by it */

/* The following were chosen by trial. They trade the time of a decision against what it can miss.
 */
static const double min_heading_speed = 0.1; /* m/s: one who is slower looks along its route */
static const double wall_horizon = 1.5;      /* times tau_c: a wall that is met later is not seen */
static const double min_wall_speed = 0.3;    /* m/s, at which that distance is reckoned */
static const double wall_reach_shrinking = 0.7; /* while too many walls are in reach */
enum { MAX_SHRINKINGS = 20 };

/* Beyond so many wall ranges the field's slope, 1 / tanh, is within 0.5 % of 1. */
static const double plane_field_distance = 3;

/* Within so many cells of a wall, the field's interpolation may use nodes beyond it. */
static const double min_cells_from_wall = 2.1;

static size_t padded(size_t count)
{
    return (count + GW_LANES - 1) / GW_LANES * GW_LANES;
}

static void see_people(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                       const gw_anda_problem *problem, gw_anda_view *view)
{
    const gw_anda_params *params = view->params;
    const double rounding = 1e-12; /* so that 180 degrees include those exactly behind */
    const gw_point desired = ((const gw_anda_state *)gw_state_of(crowd, agent))->desired_velocity;
    const gw_neighbour_query query = {
        .radius = params->sight,
        .heading = gw_length(desired) > min_heading_speed ? gw_unit(desired) : problem->heading,
        .least_cosine = cos(params->field_of_view * M_PI / 180) - rounding};
    view->people =
        gw_nearest_neighbours(crowd, worker, agent, query, (size_t)params->max_neighbours);
    view->inflation = params->private_extent;
    view->close = 0;
    for (size_t k = 0; k < padded(view->people); k++) {
        const gw_body *other = &crowd->body[worker->slot[k < view->people ? k : 0]];
        const gw_point offset =
            k < view->people ? gw_offset_to(crowd, agent, worker->slot[k]) : (gw_point){far_off, 0};
        const double touch = gw_max(agent->radius + other->radius, min_touch);
        const double distance = gw_length(offset);
        view->x[k] = -offset.x;
        view->y[k] = -offset.y;
        view->vx[k] = other->velocity.x;
        view->vy[k] = other->velocity.y;
        view->touch[k] = k < view->people ? touch : min_touch;
        view->inflation = gw_min(view->inflation, distance / touch - 1);
        if (distance < touch * (1 + params->private_extent) +
                           params->look_ahead * (problem->max_speed + gw_length(other->velocity)))
            view->close = k + 1;
    }
    view->inflation = gw_max(view->inflation, min_inflation);
}

/* Lists the corner between two edges if it juts into the room, and is not listed yet. */
static void see_corner(gw_anda_view *view, gw_segment in, gw_segment out, gw_point at)
{
    const gw_point offset = gw_sub(at, in.to);
    if (gw_cross(gw_sub(in.to, in.from), gw_sub(out.to, out.from)) >= 0 ||
        gw_length(offset) <= view->radius)
        return;
    for (size_t k = 0; k < view->corners; k++)
        if (view->corner_x[k] == offset.x && view->corner_y[k] == offset.y)
            return;
    view->corner_x[view->corners] = offset.x;
    view->corner_y[view->corners++] = offset.y;
}

static void see_walls(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent, gw_anda_view *view)
{
    const gw_edge_tree *walls = crowd->walls;
    double reach = agent->radius + wall_horizon * view->params->anticipation_time *
                                       gw_max(agent->speed, min_wall_speed);
    size_t count = gw_walls_near(crowd, worker, agent, reach);
    for (int tries = 0; count > GW_MAX_SEEN_WALLS && tries < MAX_SHRINKINGS; tries++) {
        reach *= wall_reach_shrinking;
        count = gw_walls_near(crowd, worker, agent, reach);
    }
    view->walls = view->corners = 0;
    for (size_t k = 0; k < count && k < GW_MAX_SEEN_WALLS; k++) {
        const gw_segment edge = walls->edge[worker->edge[k]];
        const gw_point direction = gw_unit(gw_sub(edge.to, edge.from));
        const gw_point offset = gw_sub(agent->position, edge.from);
        if (gw_segment_distance(edge, agent->position) <= agent->radius)
            continue;
        see_corner(view, walls->edge[walls->before[worker->edge[k]]], edge, agent->position);
        see_corner(view, edge, walls->edge[walls->after[worker->edge[k]]], agent->position);
        view->normal_x[view->walls] = -direction.y;
        view->normal_y[view->walls] = direction.x;
        view->gap[view->walls] = gw_cross(direction, offset) - agent->radius;
        view->along[view->walls] = gw_dot(direction, offset);
        view->length[view->walls] = gw_distance(edge.from, edge.to);
        view->walls += view->gap[view->walls] > 0;
    }
    for (size_t k = view->walls; k < padded(view->walls); k++) {
        view->normal_x[k] = view->normal_y[k] = view->along[k] = view->length[k] = 0;
        view->gap[k] = far_off;
    }
    for (size_t k = view->corners; k < padded(view->corners); k++)
        view->corner_x[k] = view->corner_y[k] = far_off;
}

gw_anda_problem gw_anda_perceive(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                                 const gw_anda_kernel *kernel)
{
    const gw_anda_params *params = (const gw_anda_params *)agent->leg->params;
    const gw_floor_field *field = &gw_followed(agent->leg->to)->field;
    gw_anda_view *view = worker->scratch;
    const gw_point preferred = gw_noisy_preferred_velocity(crowd, agent);
    gw_anda_problem problem = {.kernel = kernel,
                               .view = view,
                               .position = agent->position,
                               .velocity = agent->velocity,
                               .heading = gw_unit(preferred),
                               .speed = gw_length(preferred),
                               .max_speed = gw_speed_limit(agent, GW_ANDA_SPEED_FACTOR)};
    view->params = params;
    view->radius = agent->radius;
    see_walls(crowd, worker, agent, view);
    see_people(crowd, worker, agent, &problem, view);
    problem.wall_clearance = agent->wall_clearance;
    if (problem.wall_clearance >
        plane_field_distance * params->wall_range + params->look_ahead * problem.max_speed)
        return problem;
    problem.walls = crowd->walls;
    /* For a body that is pressed into a wall or is at its goal, the field gives only the heading.
     * So does a field with queues in it, whose slope is not that of the walls alone. */
    problem.length =
        field->node && !field->cost &&
                problem.wall_clearance > fmax(agent->radius + field->grid.spacing[0],
                                              min_cells_from_wall * field->grid.spacing[0])
            ? gw_floor_length(field, problem.position)
            : INFINITY;
    if (isfinite(problem.length) &&
        problem.length > field->seeded + params->look_ahead * problem.max_speed) {
        problem.field = field;
        problem.slope = 1 / tanh(problem.wall_clearance / params->wall_range);
    }
    return problem;
}
