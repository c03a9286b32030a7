/* The price of walls along a plan. A wall pushes a position at the distance d with the force
 *
 *     wall / (1 + exp((d - radius) / wall_range)).
 *
 * Each local minimum of the distance pushes once. So both posts of a door count, and a wall costs
 * the same however many edges it is drawn with. */
#include "agents/engine/neighbours.h"
#include "agents/nash_crowd/view.h"

static const float negligible_ranges = 10; /* the force is below 5e-5 of its largest value there */
static const float tiny = 1e-12F;          /* m^2, keeps a divisor from 0 */

/* The true second derivative is s (1 - s) / wall_range, where s is the logistic function. It
 * vanishes inside a wall, where a Newton step would then be far too long. So a part of s stays. */
static const float saturation = 0.7F;

/* Positions in the coordinates of an edge. */
typedef struct edge_frame {
    float x, y, length;    /* its direction, and its length */
    gw_floats along, side; /* from its beginning, and to its left, where people walk */
} edge_frame;

GW_INLINE edge_frame frame_of(gw_segment edge, gw_point at, gw_float_points position)
{
    const gw_point span = gw_sub(edge.to, edge.from);
    const double length = gw_length(span);
    const gw_point e = gw_times(1 / length, span);
    const gw_point walker = gw_sub(at, edge.from);
    return (edge_frame){
        (float)e.x, (float)e.y, (float)length,
        (float)gw_dot(e, walker) + (float)e.x * position.x + (float)e.y * position.y,
        (float)gw_cross(e, walker) + (float)e.x * position.y - (float)e.y * position.x};
}

/* Whether the plan crosses the edge on its way to each position. */
GW_INLINE gw_floats_mask crosses(const edge_frame *frame, gw_segment edge, gw_point at)
{
    const gw_point walker = gw_sub(at, edge.from);
    gw_floats side = gw_floats_previous(frame->side);
    gw_floats along = gw_floats_previous(frame->along);
    side[0] = (float)gw_max(gw_cross((gw_point){frame->x, frame->y}, walker), 0);
    along[0] = (float)gw_dot((gw_point){frame->x, frame->y}, walker);
    /* Where it meets the edge's line, times the fall of `side`. */
    const gw_floats meeting = side * frame->along - frame->side * along;
    return (side >= 0) & (frame->side < 0) & (meeting >= 0) &
           (meeting <= frame->length * (side - frame->side));
}

/* Whether the point of the edge that is nearest to each position is a local minimum of the distance
 * to the walls that face the walker. A corner belongs to the edge that ends there. */
GW_INLINE gw_floats_mask is_nearest(const gw_edge_tree *walls, uint32_t index, gw_point at,
                                    gw_float_points position, const edge_frame *frame)
{
    const gw_floats_mask before = frame->along < 0;
    gw_floats_mask beyond = frame->along >= frame->length;
    gw_floats_mask counts = ~before & ~beyond & (frame->side >= 0);
    const gw_segment next = walls->edge[walls->after[index]];
    if (gw_floats_bits(beyond) && gw_side_of(next, at) > GW_FACING)
        beyond &= frame_of(next, at, position).along < 0;
    if (gw_side_of(walls->edge[walls->before[index]], at) <= GW_FACING)
        counts |= before;
    return counts | beyond;
}

static gw_plan_clearance add(const gw_crowd *crowd, const gw_agent *agent, const gw_nash_view *view,
                             const gw_nash_plan *plan, const gw_floats *weight,
                             gw_plan_derivatives *sum)
{
    const float range = (float)gw_nash_params_of(agent)->wall_range;
    const float radius = (float)agent->radius;
    gw_floats least = gw_floats_of((float)GW_FAR_AWAY);
    gw_plan_derivatives walls = {0};
    unsigned crossings = 1U << GW_INTERVALS;
    for (size_t k = 0; k < view->edges; k++) {
        const gw_segment edge = crowd->walls->edge[view->edge[k]];
        const edge_frame frame = frame_of(edge, agent->position, plan->position);
        const gw_floats_mask crossed = crosses(&frame, edge, agent->position);
        const gw_floats past = frame.along - gw_floats_clamp(frame.along, 0, frame.length);
        const gw_floats apart = gw_floats_sqrt(past * past + frame.side * frame.side + tiny);
        const gw_floats distance = gw_floats_select(crossed, frame.side, apart);
        least = gw_floats_min(least, apart);
        crossings |= gw_floats_bits(crossed);
        if (!gw_floats_bits(distance < radius + negligible_ranges * range))
            continue;
        const gw_floats_mask counts = crossed | is_nearest(crowd->walls, view->edge[k],
                                                           agent->position, plan->position, &frame);
        const gw_floats along = gw_floats_where(~crossed, past / apart);
        const gw_floats side = gw_floats_select(crossed, gw_floats_of(1), frame.side / apart);
        const gw_float_points normal = {along * frame.x - side * frame.y,
                                        along * frame.y + side * frame.x};
        const gw_floats exponent =
            gw_floats_min((distance - radius) / range, gw_floats_of(2 * negligible_ranges));
        const gw_floats push = gw_floats_where(counts, 1 / (1 + gw_floats_exp(exponent)));
        const gw_floats stiffness = push * (1 - saturation * push) / range;
        walls.force.x += push * normal.x;
        walls.force.y += push * normal.y;
        walls.xx += stiffness * normal.x * normal.x;
        walls.xy += stiffness * normal.x * normal.y;
        walls.yy += stiffness * normal.y * normal.y;
    }
    /* The first position beyond a wall is pushed back. The later ones are out of sight. */
    const int reachable = __builtin_ctz(crossings);
    const gw_floats factor = gw_floats_where(GW_FLOAT_INDICES <= (float)reachable, *weight);
    sum->force.x += factor * walls.force.x;
    sum->force.y += factor * walls.force.y;
    sum->xx += factor * walls.xx;
    sum->xy += factor * walls.xy;
    sum->yy += factor * walls.yy;
    return (gw_plan_clearance){least, reachable};
}

const gw_wall_cost_kernel GW_KERNEL(gw_nash_wall_cost) = {add};
