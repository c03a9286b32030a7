/* Which way each agent wishes to go. */
#ifndef GW_AGENTS_ENGINE_ROUTES_H
#define GW_AGENTS_ENGINE_ROUTES_H

#include "agents/engine/crowd.h"

/* Lays out the legs and solves the floor fields. Walkers who have no way to their goals are marked
 * in the tally, and warned of. The caller frees the routes after a failure too. */
gw_status gw_routes_plan(gw_crowd *crowd, gw_error *err);
void gw_routes_free(gw_crowd *crowd);

/* Solves the fields that lost agents need. */
gw_status gw_routes_help_lost(gw_crowd *crowd, gw_error *err);

/* A region's nearest point may be a door's post. This is one beside it that leaves the body more
 * room. */
gw_point gw_roomier_end(const gw_crowd *crowd, const gw_destination *to, gw_point at, gw_point end);

/* `wall_room` may be less than the distance to the nearest wall. */
static inline gw_way gw_way_to(const gw_crowd *crowd, const gw_destination *to, gw_point at,
                               double wall_room)
{
    const gw_floor_field *field = &to->field;
    if (field->node) {
        const gw_way way =
            gw_floor_way(field, wall_room < 2 * field->grid.h ? crowd->walls : NULL, at);
        if (way.length > field->seeded)
            return way;
    }
    gw_point end = to->fills_box ? gw_box_nearest(to->box, at) : gw_target_nearest(to->target, at);
    if (field->node && to->target->region && wall_room < 2 * field->seeded)
        end = gw_roomier_end(crowd, to, at, end);
    const gw_point offset = gw_sub(end, at);
    const double length = gw_length(offset);
    return (gw_way){length, length > 0 ? gw_times(1 / length, offset) : offset};
}

#endif
