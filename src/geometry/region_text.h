/* Writing a region as WKT. */
#ifndef GW_GEOMETRY_REGION_TEXT_H
#define GW_GEOMETRY_REGION_TEXT_H

#include "geometry/region.h"

/* The region as WKT, with every digit. It must be bounded, and have an edge. */
gw_status gw_region_text(gw_arena *arena, const gw_region *region, const char **text,
                         gw_error *err);

/* The WKT of a polygon through the points, or else of a line. NULL if memory runs out. */
const char *gw_points_text(gw_arena *arena, const gw_point *point, size_t count, bool is_polygon);

#endif
