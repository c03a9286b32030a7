/* Counting the crossings of lines. They can be as many as the square of the corners, and GEOS needs
 * time and memory for each. */
#ifndef GW_GEOMETRY_CROSSINGS_H
#define GW_GEOMETRY_CROSSINGS_H

#include "geometry/geos.h"

/* Counts the points at which the lines cross each other or themselves; touching is no crossing. It
 * stops soon after `enough`. */
gw_status gw_count_crossings(GEOSContextHandle_t handle, const gw_geos_list *lines, size_t enough,
                             size_t *count, gw_error *err);

#endif
