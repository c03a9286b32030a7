/* A floor plan from a file, as WKT with named exits, whatever the file's format. */
#ifndef GW_GEOMETRY_PLANS_FLOOR_PLAN_H
#define GW_GEOMETRY_PLANS_FLOOR_PLAN_H

#include "geometry/region.h"
#include "io/report.h"

#include <stdio.h>

typedef struct gw_floor_plan {
    gw_node wkt;   /* polygons for the ground, and lines for thin walls; its place is the file */
    gw_node exits; /* a map from names to WKT */
} gw_floor_plan;

/* What the reader of a format works with. It writes the plan's WKT to the stream. */
typedef struct gw_plan_builder {
    gw_arena *arena;
    gw_place file;
    gw_report *report;
    FILE *wkt;
    gw_floor_plan *plan;
    size_t exit_capacity;
} gw_plan_builder;

/* Fails if the region is empty. */
gw_status gw_plan_add_ground(gw_plan_builder *builder, const gw_region *ground, gw_error *err);

/* Names the exit KIND_ID, with a further number if that name is taken. `wkt` is NULL if memory has
 * run out. */
gw_status gw_plan_add_exit(gw_plan_builder *builder, const char *kind, long id, const char *wkt,
                           gw_error *err);

#endif
