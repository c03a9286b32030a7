/* Gives a player a drift that leads round the obstacles. It has a constant speed, and follows the
 * gradient of the distance to the goal, which the eikonal solver finds. */
#include "games/density/routes.h"

#include "solvers/eikonal/route.h"

#include <math.h>

/* The spacing of the distance field resolves the density, and also narrow doors; but a large room
 * gets no more than about 1500^2 nodes. Chosen by trial. */
static const double nodes_per_spread = 16;
static const double widest_spacing = 0.03; /* m */
static const double max_nodes_per_side = 1500;

/* In standard deviations: how far the field reaches beyond the scene on open ground. */
static const double open_margin = 6;

/* m^2. A corner whose edges have a cross product above minus this is convex, within rounding. */
static const double straight_corner = 1e-12;

typedef struct route_drift {
    gw_route route;
    double speed; /* m/s: the way's length over the horizon */
    double
        easing; /* m: within this of the goal it slows down, or the density would collapse there */
} route_drift;

bool gw_needs_routes(const gw_domain *domain)
{
    const gw_region *open = &domain->walkable;
    if (open->edge_count == 0)
        return false;
    if (open->unbounded || gw_region_ring_end(open, 0) < open->edge_count)
        return true;
    for (size_t i = 0; i < open->edge_count; i++) {
        const gw_segment edge = open->edge[i];
        const gw_segment next = open->edge[(i + 1) % open->edge_count];
        if (gw_cross(gw_sub(edge.to, edge.from), gw_sub(next.to, next.from)) < -straight_corner)
            return true;
    }
    return false;
}

bool gw_follows_route(const gw_scene *scene, size_t player)
{
    const gw_walker *walker = &scene->walker[player];
    return walker->has_goal && !walker->drift && gw_needs_routes(&scene->domain);
}

/* speed * tanh(distance / easing), along the way. */
static gw_point velocity_at(const route_drift *drift, gw_point at)
{
    const gw_way way = gw_route_at(&drift->route, at);
    const double decay = exp(-2 * way.length / drift->easing); /* far cheaper than tanh */
    const double speed = drift->speed * (1 - decay) / (1 + decay);
    return (gw_point){speed * way.heading.x, speed * way.heading.y};
}

static double velocity_x(double x, double y, double t, void *drift)
{
    (void)t;
    return velocity_at(drift, (gw_point){x, y}).x;
}

static double velocity_y(double x, double y, double t, void *drift)
{
    (void)t;
    return velocity_at(drift, (gw_point){x, y}).y;
}

gw_status gw_route_drift(const gw_scene *scene, size_t player, double final_spread, gw_arena *arena,
                         gw_member *member, gw_error *err)
{
    const gw_region *open = &scene->domain.walkable;
    const gw_walker *walker = &scene->walker[player];
    gw_box box = open->box;
    if (open->unbounded) {
        gw_box_add(&box, walker->start);
        gw_box_add(&box, walker->goal);
        box = gw_box_widened(box, open_margin * final_spread);
    }
    const gw_point side = gw_sub(box.high, box.low);
    const double h = fmax(fmin(member->spread / nodes_per_spread, widest_spacing),
                          sqrt(side.x * side.y) / max_nodes_per_side);
    route_drift *drift = GW_NEW(arena, route_drift, 1);
    if (!drift)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_route_init(&drift->route, arena, open, box, h, walker->goal, err));
    const double length = gw_route_at(&drift->route, walker->start).length;
    if (isinf(length))
        return gw_unreachable_goal(scene, player, h, err);
    drift->speed = length / scene->horizon;
    drift->easing = member->spread;
    for (int axis = 0; axis < 2; axis++)
        member->drift[axis] = (gw_field){.name = "the drift",
                                         .uses = GW_USES_X | GW_USES_Y,
                                         .callback = axis == 0 ? velocity_x : velocity_y,
                                         .user = drift};
    return GW_OK;
}
