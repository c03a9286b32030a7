/* Repairing a polygon that is not valid by the OGC's rules, but whose meaning is clear. */
#ifndef GW_GEOMETRY_REPAIR_H
#define GW_GEOMETRY_REPAIR_H

#include "geometry/geos.h"

/* Returns the polygons of its shell without its holes. These may touch or overlap the shell and
 * each other, and a ring may touch itself. The slits of no width in a ring are added to `slits`.
 *
 * Returns NULL if a ring crosses itself or has no area, or if a hole lies wholly outside. Then
 * geos->message has the cause, unless memory ran out. */
GEOSGeometry *gw_repair_polygon(gw_geos *geos, const GEOSGeometry *polygon, gw_geos_list *slits);

#endif
