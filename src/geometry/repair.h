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

/* m. Rooms that are nearer than this were meant to touch. It covers coordinates that are rounded to
 * five decimals, and is a tenth of the thinnest wall. */
#define GW_ROUNDING_GAP 1e-4

/* Returns the valid polygons of `ground` without the gaps that rounding has left between them; NULL
 * if there are none, or if GEOS fails. */
GEOSGeometry *gw_close_gaps(GEOSContextHandle_t handle, const GEOSGeometry *ground);

#endif
