/* Samples the coefficients at the nodes, and cuts their arms at walls, sides and goals. */
#include "solvers/stationary/nodes.h"

#include "core/batch.h"
#include "solvers/hjb/mesh.h"
#include "solvers/refine/averages.h"

/* They find the edge of a goal to 1e-12 of a cell. */
enum { BISECTIONS = 40 };

/* In cells. No arm is shorter, and distances that differ by less are equal. */
static const double least_length = 1e-9;

typedef struct node_work {
    const gw_steady_control *problem;
    const gw_grid *grid;
    gw_bellman_node *node;
    gw_hjb_mesh walls;
    gw_evaluator coefficient[GW_HJB_COEFFICIENTS], goal;
} node_work;

static gw_status meets_condition(const node_work *work, gw_point at, bool *inside, gw_error *err)
{
    double value = 0;
    GW_TRY(gw_evaluate(&work->goal, at.x, at.y, 0, &value, err));
    *inside = value != 0;
    if (value == 0 || value == 1)
        return GW_OK;
    return GW_BAD_INPUT(err, work->goal.field->place,
                        "goal is %g at x = %g, y = %g; give a point, or a condition such as "
                        "\"x^2 + y^2 <= 0.01\"",
                        value, at.x, at.y);
}

static bool is_in_region(const node_work *work, gw_point at)
{
    const gw_region *region = &work->problem->goal_region;
    return region->edge_count > 0 && gw_boxes_intersect(region->box, (gw_box){at, at}) &&
           gw_region_signed_distance(region, at) >= 0;
}

static bool is_rough_in(const gw_evaluator *evaluator, const double at[3], const double width[3])
{
    const gw_block cell = gw_block_round(at, width);
    return (gw_field_is_rough(evaluator->field, 0, width[0]) ||
            gw_field_is_rough(evaluator->field, 1, width[1])) &&
           gw_field_is_rough_in(evaluator, &cell);
}

static gw_status sample(const node_work *work, gw_bellman_node *node, gw_error *err)
{
    const double at[3] = {node->at.x, node->at.y, 0};
    const double width[3] = {work->grid->spacing[0], work->grid->spacing[1], 0};
    node->is_rough = is_rough_in(&work->coefficient[GW_HJB_RUNNING_COST], at, width);
    for (int axis = 0; axis < work->grid->dimensions; axis++) {
        node->is_rough |= is_rough_in(&work->coefficient[GW_HJB_DRIFT + axis], at, width);
        const gw_evaluator *diffusion = &work->coefficient[GW_HJB_DIFFUSION + axis];
        GW_TRY(gw_field_mean(&work->coefficient[GW_HJB_DRIFT + axis], at, width, GW_ARITHMETIC_MEAN,
                             &node->drift[axis], err));
        GW_TRY(gw_evaluate(diffusion, at[0], at[1], 0, &node->diffusion[axis], err));
        if (node->diffusion[axis] < 0)
            return GW_BAD_INPUT(err, diffusion->field->place,
                                "%s is %g at x = %g, y = %g; it must be 0 or more",
                                diffusion->field->name, node->diffusion[axis], at[0], at[1]);
        GW_TRY(gw_field_mean(diffusion, at, width, GW_HARMONIC_MEAN, &node->diffusion[axis], err));
    }
    return gw_field_mean(&work->coefficient[GW_HJB_RUNNING_COST], at, width, GW_ARITHMETIC_MEAN,
                         &node->running_cost, err);
}

/* In two dimensions a point has no arm through it, so the nearest nodes in sight stand for it. */
static gw_status mark_goal_point(const node_work *work, gw_point goal, gw_error *err)
{
    const gw_region *region = work->problem->hjb.region;
    const gw_bilinear around = gw_bilinear_at(work->grid, goal);
    double distance[4];
    double nearest = INFINITY;
    for (int k = 0; k < 4; k++) {
        const gw_bellman_node *node = &work->node[around.cell[k]];
        const bool is_seen = node->role != GW_NODE_CUT_OFF &&
                             (!region || gw_region_in_sight(region, goal, node->at));
        distance[k] = is_seen ? gw_distance(goal, node->at) : INFINITY;
        nearest = fmin(nearest, distance[k]);
    }
    if (isinf(nearest))
        return GW_FAIL(err, GW_ERR_NUMERIC, work->problem->place,
                       "walls hide the goal (%g, %g) from the cells round it; set more cells",
                       goal.x, goal.y);
    const double allowance = least_length * work->grid->spacing[0];
    for (int k = 0; k < 4; k++)
        if (distance[k] <= (work->grid->dimensions == 2 ? nearest : 0) + allowance)
            work->node[around.cell[k]].role = GW_NODE_IN_GOAL;
    return GW_OK;
}

/* The point at that signed distance along the axis, wrapped round a periodic side. */
static gw_point moved(const node_work *work, gw_point from, int axis, double distance)
{
    const double low = gw_along(work->problem->box.low, axis);
    const double high = gw_along(work->problem->box.high, axis);
    double to = gw_along(from, axis) + distance;
    if (work->problem->hjb.side[axis][0] != GW_HJB_PERIODIC)
        to = fmin(fmax(to, low), high);
    else if (to < low || to > high)
        to += to < low ? high - low : low - high;
    return axis == 0 ? (gw_point){to, from.y} : (gw_point){from.x, to};
}

/* How far a coordinate lies ahead, round a periodic side if need be; infinite if it does not. */
static double distance_ahead(const gw_steady_control *problem, int axis, double offset)
{
    if (offset < 0 && problem->hjb.side[axis][0] == GW_HJB_PERIODIC)
        offset += gw_along(gw_sub(problem->box.high, problem->box.low), axis);
    return offset >= 0 ? offset : INFINITY;
}

/* Along the axis, to an edge of the goal's region, or in one dimension to one of its points. */
static double distance_to_goal(const gw_steady_control *problem, gw_point from, int axis,
                               double direction)
{
    double nearest = INFINITY;
    for (size_t k = 0; problem->dimensions == 1 && k < problem->goal_points; k++)
        nearest = gw_min(
            nearest, distance_ahead(problem, 0, direction * (problem->goal_point[k].x - from.x)));
    for (size_t k = 0; k < problem->goal_region.edge_count; k++) {
        const gw_segment edge = problem->goal_region.edge[k];
        const double first = gw_along(gw_sub(edge.from, from), 1 - axis);
        const double second = gw_along(gw_sub(edge.to, from), 1 - axis);
        if (first * second > 0 || first == second)
            continue;
        const gw_point crossing = gw_lerp(edge.from, edge.to, first / (first - second));
        nearest =
            gw_min(nearest, distance_ahead(problem, axis,
                                           direction * gw_along(gw_sub(crossing, from), axis)));
    }
    return nearest;
}

/* Ends the arm where it meets the goal, if it does so within `reach`. */
static gw_status cut_at_goal(const node_work *work, gw_point from, int axis, int end, double reach,
                             gw_arm *arm, gw_error *err)
{
    const gw_steady_control *problem = work->problem;
    const double direction = end ? 1 : -1;
    const double h = work->grid->spacing[axis];
    bool meets = false;
    GW_TRY(meets_condition(work, moved(work, from, axis, direction * reach), &meets, err));
    double outside = 0;
    for (int k = 0; meets && k < BISECTIONS; k++) {
        const double middle = (outside + reach) / 2;
        bool inside = false;
        GW_TRY(meets_condition(work, moved(work, from, axis, direction * middle), &inside, err));
        if (inside)
            reach = middle;
        else
            outside = middle;
    }
    const double distance = distance_to_goal(problem, from, axis, direction);
    if (distance <= reach + least_length * h) {
        reach = distance;
        meets = true;
    }
    if (meets || (arm->kind == GW_ARM_NODE && work->node[arm->node].role == GW_NODE_IN_GOAL))
        *arm = (gw_arm){.kind = GW_ARM_EXIT, .length = fmax(reach, least_length * h)};
    return GW_OK;
}

static gw_status find_arm(const node_work *work, const size_t index[2], int axis, int end,
                          gw_bellman_node *node, gw_error *err)
{
    const size_t count = work->grid->cells[axis];
    const double h = work->grid->spacing[axis];
    const gw_hjb_side side = work->problem->hjb.side[axis][end];
    const bool at_side = side != GW_HJB_PERIODIC && index[axis] == (end ? count - 1 : 0);
    gw_arm *arm = &node->arm[axis][end];
    *arm = (gw_arm){.kind = GW_ARM_WALL, .length = h};
    const uint8_t blocked = work->walls.blocked[gw_hjb_index(&work->walls, index[0], index[1])];
    if (gw_hjb_open_nodes(blocked, axis, end) == 0) {
        const gw_region *region = work->problem->hjb.region;
        const gw_point beyond = moved(work, node->at, axis, end ? h : -h);
        if (!at_side || (region && !gw_region_in_sight(region, node->at, beyond)))
            return GW_OK;
    } else if (at_side) {
        const gw_point on_side = moved(work, node->at, axis, end ? h : -h);
        *arm = (gw_arm){.kind = GW_ARM_EXIT, .length = h / 2};
        GW_TRY(gw_field_mean(
            &work->coefficient[GW_HJB_BOUNDARY + 2 * axis + end],
            (const double[]){on_side.x, on_side.y, 0},
            (const double[]){axis * work->grid->spacing[0], (1 - axis) * work->grid->spacing[1], 0},
            GW_ARITHMETIC_MEAN, &arm->value, err));
    } else {
        size_t next[2] = {index[0], index[1]};
        next[axis] = (index[axis] + (end ? 1 : count - 1)) % count;
        arm->kind = GW_ARM_NODE;
        arm->node = next[1] * work->grid->cells[0] + next[0];
    }
    return cut_at_goal(work, node->at, axis, end, at_side ? h / 2 : h, arm, err);
}

static gw_status fill_nodes(const node_work *work, gw_error *err)
{
    const gw_grid *grid = work->grid;
    const size_t columns = grid->cells[0];
    for (size_t k = 0; k < gw_grid_size(grid); k++) {
        gw_bellman_node *node = &work->node[k];
        *node = (gw_bellman_node){.at = gw_grid_centre(grid, k % columns, k / columns)};
        bool inside = false;
        if (gw_hjb_in_obstacle(&work->walls, k % columns, k / columns))
            node->role = GW_NODE_CUT_OFF;
        else
            GW_TRY(meets_condition(work, node->at, &inside, err));
        if (inside || (node->role == GW_NODE_UNKNOWN && is_in_region(work, node->at)))
            node->role = GW_NODE_IN_GOAL;
        node->is_sampled = node->role == GW_NODE_UNKNOWN;
        if (node->is_sampled)
            GW_TRY(sample(work, node, err));
    }
    for (size_t k = 0; k < work->problem->goal_points; k++)
        GW_TRY(mark_goal_point(work, work->problem->goal_point[k], err));
    size_t unknowns = 0;
    for (size_t k = 0; k < gw_grid_size(grid); k++) {
        if (work->node[k].role != GW_NODE_UNKNOWN)
            continue;
        unknowns++;
        for (int arm = 0; arm < 2 * grid->dimensions; arm++)
            GW_TRY(find_arm(work, (const size_t[]){k % columns, k / columns}, arm / 2, arm % 2,
                            &work->node[k], err));
    }
    return unknowns > 0 ? GW_OK
                        : GW_BAD_INPUT(err, work->problem->place,
                                       "every cell's centre lies in the goal or in an obstacle; "
                                       "make the goal smaller");
}

gw_status gw_bellman_nodes(const gw_steady_control *problem, const gw_grid *grid, gw_arena *arena,
                           gw_bellman_node **out, gw_error *err)
{
    node_work work = {.problem = problem, .grid = grid};
    *out = work.node = GW_NEW(arena, gw_bellman_node, gw_grid_size(grid));
    if (!work.node)
        return GW_NO_MEMORY(err);
    gw_hjb_equation on_grid = problem->hjb;
    on_grid.grid = *grid;
    GW_TRY(gw_hjb_mesh_init(&work.walls, arena, &on_grid, err));
    gw_status status = gw_evaluator_open(&problem->goal_condition, &work.goal, err);
    for (int k = 0; status == GW_OK && k < GW_HJB_COEFFICIENTS; k++)
        status = gw_evaluator_open(&problem->hjb.coefficient[k], &work.coefficient[k], err);
    if (status == GW_OK)
        GW_BATCHED(status = fill_nodes(&work, err));
    gw_evaluator_close(&work.goal);
    for (int k = 0; k < GW_HJB_COEFFICIENTS; k++)
        gw_evaluator_close(&work.coefficient[k]);
    return status;
}
