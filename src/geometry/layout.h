/* Reading polygons together with lines, which stand for thin walls. */
#ifndef GW_GEOMETRY_LAYOUT_H
#define GW_GEOMETRY_LAYOUT_H

#include "geometry/region.h"
#include "io/report.h"

/* m, of a wall that is drawn as a line, unless the scenario says otherwise. It hardly narrows a
 * door, and is half as wide as the strip of an exit, so that an exit may lie on such a wall. */
#define GW_WALL_THICKNESS 0.01

/* With {0}, only valid polygons are accepted. Otherwise both of the first two are set. */
typedef struct gw_layout_options {
    double wall_thickness; /* m */
    gw_report *report;     /* is told of each repair */
    bool is_room;          /* if so, it is also told of joined polygons and of an unlikely size */
} gw_layout_options;

/* Either may have no edges. */
typedef struct gw_layout {
    gw_region area;  /* the union of the polygons */
    gw_region walls; /* the lines, thickened */
} gw_layout;

/* Reads a list of corners, or WKT. Errors call the node `name`. */
gw_status gw_layout_read(gw_arena *arena, const gw_node *node, const char *name,
                         gw_layout_options options, gw_layout *out, gw_error *err);

#endif
