/* Reading well-known text (WKT). */
#ifndef GW_GEOMETRY_WKT_H
#define GW_GEOMETRY_WKT_H

#include "geometry/geos.h"

/* All that a text holds, without its grouping into collections and without its empty parts. */
typedef struct gw_shapes {
    gw_geos_list polygons, lines;
    size_t points;
    int srid;         /* the code of the coordinate system; 0 if none is stated */
    int lines_before; /* the line ends before the place where reading stopped */
} gw_shapes;

/* Adds the text's geometries, which may also be the cells of a table under a header. On failure it
 * sets geos->message, unless memory ran out. The caller frees the shapes after a failure too. */
bool gw_wkt_read(gw_geos *geos, const char *text, gw_shapes *shapes);
void gw_shapes_free(gw_geos *geos, gw_shapes *shapes);

#endif
