/* Calling GEOS. The functions that return a geometry return NULL on failure. */
#ifndef GW_GEOMETRY_GEOS_H
#define GW_GEOMETRY_GEOS_H

#include "geometry/region.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

/* A GEOS context and its last error message. GEOS_finish_r ends it. */
typedef struct gw_geos {
    GEOSContextHandle_t handle;
    char message[200];
} gw_geos;

gw_status gw_geos_open(gw_geos *geos, gw_error *err);

/* Geometries that the list owns. Start from {0}. */
typedef struct gw_geos_list {
    GEOSGeometry **item;
    size_t count, capacity;
} gw_geos_list;

/* Takes over the geometry. Returns false if that is NULL, or if memory runs out. */
bool gw_geos_list_add(GEOSContextHandle_t handle, gw_geos_list *list, GEOSGeometry *geometry);
void gw_geos_list_free(GEOSContextHandle_t handle, gw_geos_list *list);

/* These empty the list: into a collection of that type, into the union of its items, or into the
 * polygon whose shell is the first of its rings. */
GEOSGeometry *gw_geos_list_collect(GEOSContextHandle_t handle, gw_geos_list *list, int type);
GEOSGeometry *gw_geos_list_unite(GEOSContextHandle_t handle, gw_geos_list *list);
GEOSGeometry *gw_geos_list_to_polygon(GEOSContextHandle_t handle, gw_geos_list *list);

/* Adds copies of those parts of a geometry that have the given type, such as GEOS_POLYGON. */
bool gw_geos_list_add_parts(GEOSContextHandle_t handle, gw_geos_list *list,
                            const GEOSGeometry *geometry, int type);

/* The polygon through the starts of the edges. */
GEOSGeometry *gw_geos_polygon(GEOSContextHandle_t handle, const gw_segment *edge, size_t count);

/* The points that an odd number of the region's rings surround. It must have a ring. */
GEOSGeometry *gw_geos_rings(GEOSContextHandle_t handle, const gw_region *region);

/* The region that a geometry covers, or with `complement` the rest of the plane. */
gw_status gw_geos_to_region(GEOSContextHandle_t handle, gw_arena *arena, GEOSGeometry *geometry,
                            bool complement, gw_region *out, gw_error *err);

typedef GEOSGeometry *gw_overlay_fn(GEOSContextHandle_t, const GEOSGeometry *,
                                    const GEOSGeometry *);

/* Destroys both operands. If either is NULL, so is the result. */
GEOSGeometry *gw_geos_overlay(GEOSContextHandle_t handle, gw_overlay_fn *operation, GEOSGeometry *a,
                              GEOSGeometry *b);

#endif
