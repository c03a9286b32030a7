/* Reading the floor plan in the XML that JuPedSim had before version 1. */
#ifndef GW_GEOMETRY_PLANS_JUPEDSIM_H
#define GW_GEOMETRY_PLANS_JUPEDSIM_H

#include "geometry/plans/floor_plan.h"

gw_status gw_jupedsim_read(gw_plan_builder *builder, const char *text, gw_error *err);

#endif
