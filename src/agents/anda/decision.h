/* The decision layer: the velocity of least cost. */
#ifndef GW_AGENTS_ANDA_DECISION_H
#define GW_AGENTS_ANDA_DECISION_H

#include "agents/anda/cost.h"
#include "agents/engine/crowd.h"

/* All that the cost of a trial velocity depends on. */
typedef struct gw_prospect {
    const gw_anda_kernel *kernel;
    const gw_sight *sight;
    gw_point position, velocity;
    gw_point heading; /* down the floor field */
    double speed, max_speed;
    /* Near a wall, the field is looked up and not taken as a plane. Else these are NULL. */
    const gw_floor_field *field;
    const gw_edge_tree *walls;
    double length, slope; /* the field's value, and the size of its gradient */
    double wall_room;
} gw_prospect;

/* Looks round. The sight is the worker's scratch. */
gw_prospect gw_prospect_of(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                           const gw_anda_kernel *kernel);

/* It may be too low, though above `enough`, if the cost is. */
double gw_anda_cost(const gw_prospect *own, gw_point u, double enough);

gw_point gw_anda_decide(const gw_prospect *own);

#endif
