/* Reading regions and lines from a document. */
#ifndef GW_GEOMETRY_REGION_READ_H
#define GW_GEOMETRY_REGION_READ_H

#include "geometry/region.h"

/* Reads [xmin, ymin, xmax, ymax]. Here and below, errors call the node `name`. */
gw_status gw_region_read_box(gw_arena *arena, const gw_node *node, const char *name, gw_region *out,
                             gw_error *err);

/* Reads a list of corners, or WKT that has only polygons, and joins those. */
gw_status gw_region_read_polygon(gw_arena *arena, const gw_node *node, const char *name,
                                 gw_region *out, gw_error *err);

/* Reads either of these. A box may also be written {box: [xmin, ymin, xmax, ymax]}. */
gw_status gw_region_read_area(gw_arena *arena, const gw_node *node, const char *name,
                              gw_region *out, gw_error *err);

/* Reads a list of polygons. */
gw_status gw_region_read_list(gw_arena *arena, const gw_node *node, const char *name,
                              gw_region **out, size_t *count, gw_error *err);

/* Reads a WKT line of two points, or a MULTILINESTRING of such. */
gw_status gw_segments_read(gw_arena *arena, const gw_node *node, const char *name, gw_segment **out,
                           size_t *count, gw_error *err);

#endif
