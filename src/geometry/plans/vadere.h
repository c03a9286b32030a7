/* Reading the floor plan in a scenario of Vadere. */
#ifndef GW_GEOMETRY_PLANS_VADERE_H
#define GW_GEOMETRY_PLANS_VADERE_H

#include "geometry/plans/floor_plan.h"

gw_status gw_vadere_read(gw_plan_builder *builder, const char *text, gw_error *err);

#endif
