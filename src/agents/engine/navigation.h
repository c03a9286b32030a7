/* The way from a point to a destination: down its floor field, or else in a straight line. */
#ifndef GW_AGENTS_ENGINE_NAVIGATION_H
#define GW_AGENTS_ENGINE_NAVIGATION_H

#include "agents/engine/crowd.h"

/* A passage must be so many cells wide for a floor field to lead through it. */
#define GW_MIN_PASSAGE_CELLS 2.2

static inline bool gw_heeds_queues(const gw_crowd *crowd)
{
    return ((const gw_engine_params *)crowd->job->params)->routing == GW_ROUTING_QUICKEST;
}

/* Solves the destination's floor field so that it covers its legs and the box `ends`. It solves
 * none if all walls are far from them. */
gw_status gw_solve_field(const gw_crowd *crowd, gw_destination *to, gw_box ends, gw_error *err);

/* Whether the destination's field covers the best route from a point that it was not solved for. */
bool gw_field_serves(const gw_crowd *crowd, const gw_destination *to, gw_point at);

/* The number of walkers on a leg, and where it begins for the k-th of them. */
size_t gw_leg_walkers(const gw_crowd *crowd, const gw_leg *leg);
gw_point gw_leg_origin(const gw_crowd *crowd, const gw_leg *leg, size_t k);

/* m: the length of the route from a point. It is infinite if there is none. */
double gw_route_length(const gw_crowd *crowd, const gw_destination *to, gw_point at);

/* m: how far a wall stands behind the region's longest open edge, or behind an exit for one who
 * comes from a point. It is infinite if that leaves a metre more than the radius. */
double gw_region_depth(const gw_crowd *crowd, const gw_region *region, double radius);
double gw_exit_depth(const gw_crowd *crowd, const gw_exit *exit, gw_point from, double radius);

/* The point of a region that is nearest to `at`, `end`, may be a door's post. This returns a point
 * of the region beside it where the body has more room, or else `end`. */
gw_point gw_end_with_clearance(const gw_crowd *crowd, const gw_destination *to, gw_point at,
                               gw_point end);

/* `wall_clearance` is a lower bound on the distance from `at` to the walls. */
static inline gw_way gw_way_to(const gw_crowd *crowd, const gw_destination *to, gw_point at,
                               double wall_clearance)
{
    to = gw_followed(to);
    const gw_floor_field *field = &to->field;
    if (field->node) {
        const gw_way way = gw_floor_way(
            field, wall_clearance < 2 * field->grid.spacing[0] ? crowd->walls : NULL, at);
        if (way.length > field->seeded)
            return way;
    }
    gw_point end = to->fills_box ? gw_box_nearest(to->box, at) : gw_target_nearest(&to->target, at);
    if (field->node && to->target.region && wall_clearance < 2 * field->seeded)
        end = gw_end_with_clearance(crowd, to, at, end);
    const gw_point offset = gw_sub(end, at);
    const double length = gw_length(offset);
    return (gw_way){length, length > 0 ? gw_times(1 / length, offset) : offset};
}

#endif
