/* Loading a floor plan from a file. */
#ifndef GW_GEOMETRY_PLANS_LOAD_H
#define GW_GEOMETRY_PLANS_LOAD_H

#include "geometry/plans/floor_plan.h"

/* It is the limit of a scenario, which may hold the same text. */
enum { GW_MAX_PLAN_BYTES = 64 << 20 };

/* Whether the text ends as the name of a plan's file may, such as in .wkt, .xml or .csv. */
bool gw_is_plan_name(const char *text);

/* Whether a file that was given in place of a scenario is a floor plan. */
gw_status gw_file_is_plan(const char *path, bool *is_plan, gw_error *err);

/* Reads WKT, a scenario of Vadere, or a geometry in JuPedSim's XML; the content tells which. The
 * report is told what is left out. WKT is not checked here. The path must outlive the plan. */
gw_status gw_floor_plan_load(gw_arena *arena, const char *path, gw_report *report,
                             gw_floor_plan *plan, gw_error *err);

#endif
