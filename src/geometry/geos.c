/* Opens a GEOS context, and converts between regions and GEOS geometries. */
#include "geometry/geos.h"

#include <stdlib.h>
#include <string.h>

/* A failure without a message stands for a lack of memory. */
static void keep_message(const char *message, void *user)
{
    gw_geos *geos = user;
    gw_format(geos->message, sizeof geos->message, "%s",
              strstr(message, "bad_alloc") ? "" : message);
}

gw_status gw_geos_open(gw_geos *geos, gw_error *err)
{
    *geos = (gw_geos){.handle = GEOS_init_r()};
    if (!geos->handle)
        return GW_NO_MEMORY(err);
    GEOSContext_setErrorMessageHandler_r(geos->handle, keep_message, geos);
    GEOSContext_setNoticeMessageHandler_r(geos->handle, keep_message, geos);
    return GW_OK;
}

bool gw_geos_list_add(GEOSContextHandle_t handle, gw_geos_list *list, GEOSGeometry *geometry)
{
    if (!geometry)
        return false;
    GEOSGeometry **grown =
        gw_grow((void *)list->item, &list->capacity, list->count + 1, sizeof(GEOSGeometry *));
    if (!grown) {
        GEOSGeom_destroy_r(handle, geometry);
        return false;
    }
    list->item = grown;
    list->item[list->count++] = geometry;
    return true;
}

void gw_geos_list_free(GEOSContextHandle_t handle, gw_geos_list *list)
{
    for (size_t k = 0; k < list->count; k++)
        GEOSGeom_destroy_r(handle, list->item[k]);
    free((void *)list->item);
    *list = (gw_geos_list){0};
}

GEOSGeometry *gw_geos_list_collect(GEOSContextHandle_t handle, gw_geos_list *list, int type)
{
    GEOSGeometry *all =
        GEOSGeom_createCollection_r(handle, type, list->item, (unsigned)list->count);
    list->count = 0;
    gw_geos_list_free(handle, list);
    return all;
}

GEOSGeometry *gw_geos_list_unite(GEOSContextHandle_t handle, gw_geos_list *list)
{
    GEOSGeometry *all = gw_geos_list_collect(handle, list, GEOS_GEOMETRYCOLLECTION);
    GEOSGeometry *merged = all ? GEOSUnaryUnion_r(handle, all) : NULL;
    GEOSGeom_destroy_r(handle, all);
    return merged;
}

GEOSGeometry *gw_geos_list_to_polygon(GEOSContextHandle_t handle, gw_geos_list *list)
{
    GEOSGeometry *polygon =
        GEOSGeom_createPolygon_r(handle, list->item[0], list->item + 1, (unsigned)list->count - 1);
    list->count = 0;
    gw_geos_list_free(handle, list);
    return polygon;
}

/* The results of GEOS nest two collections at most. */
bool gw_geos_list_add_parts(GEOSContextHandle_t handle, gw_geos_list *list,
                            const GEOSGeometry *geometry, int type)
{
    const int found = GEOSGeomTypeId_r(handle, geometry);
    if (found == type && !GEOSisEmpty_r(handle, geometry))
        return gw_geos_list_add(handle, list, GEOSGeom_clone_r(handle, geometry));
    for (int k = 0; found >= GEOS_MULTIPOINT && k < GEOSGetNumGeometries_r(handle, geometry); k++)
        if (!gw_geos_list_add_parts(handle, list, GEOSGetGeometryN_r(handle, geometry, k), type))
            return false;
    return true;
}

GEOSGeometry *gw_geos_polygon(GEOSContextHandle_t handle, const gw_segment *edge, size_t count)
{
    GEOSCoordSequence *corners = GEOSCoordSeq_create_r(handle, (unsigned)count + 1, 2);
    if (!corners)
        return NULL;
    for (size_t i = 0; i <= count; i++) {
        const gw_point corner = edge[i < count ? i : 0].from;
        GEOSCoordSeq_setXY_r(handle, corners, (unsigned)i, corner.x, corner.y);
    }
    GEOSGeometry *ring = GEOSGeom_createLinearRing_r(handle, corners);
    return ring ? GEOSGeom_createPolygon_r(handle, ring, NULL, 0) : NULL;
}

GEOSGeometry *gw_geos_overlay(GEOSContextHandle_t handle, gw_overlay_fn *operation, GEOSGeometry *a,
                              GEOSGeometry *b)
{
    GEOSGeometry *result = a && b ? operation(handle, a, b) : NULL;
    GEOSGeom_destroy_r(handle, a);
    GEOSGeom_destroy_r(handle, b);
    return result;
}

/* The symmetric difference of `count` rings from edge *next on, which it moves past them. Halving
 * keeps the work near linear in the number of rings. */
static GEOSGeometry *combine_rings(GEOSContextHandle_t handle, const gw_region *region,
                                   size_t *next, size_t count)
{
    if (count == 1) {
        const size_t first = *next;
        *next = gw_region_ring_end(region, first);
        return gw_geos_polygon(handle, region->edge + first, *next - first);
    }
    GEOSGeometry *half = combine_rings(handle, region, next, count - count / 2);
    return gw_geos_overlay(handle, GEOSSymDifference_r, half,
                           combine_rings(handle, region, next, count / 2));
}

GEOSGeometry *gw_geos_rings(GEOSContextHandle_t handle, const gw_region *region)
{
    size_t count = 0;
    for (size_t first = 0; first < region->edge_count; first = gw_region_ring_end(region, first))
        count++;
    size_t next = 0;
    return combine_rings(handle, region, &next, count);
}

static void add_ring(GEOSContextHandle_t handle, const GEOSGeometry *ring, bool reverse,
                     gw_segment *edge, gw_region *region)
{
    const GEOSCoordSequence *corners = GEOSGeom_getCoordSeq_r(handle, ring);
    unsigned count = 0;
    GEOSCoordSeq_getSize_r(handle, corners, &count);
    gw_point last = {0};
    for (unsigned i = 0; i < count; i++) {
        gw_point next = {0};
        GEOSCoordSeq_getXY_r(handle, corners, reverse ? count - 1 - i : i, &next.x, &next.y);
        gw_box_add(&region->box, next);
        if (i > 0 && (next.x != last.x || next.y != last.y))
            edge[region->edge_count++] = (gw_segment){last, next};
        last = next;
    }
}

gw_status gw_geos_to_region(GEOSContextHandle_t handle, gw_arena *arena, GEOSGeometry *geometry,
                            bool complement, gw_region *out, gw_error *err)
{
    /* The normal form has shells clockwise and holes anticlockwise: the inside is to the right. */
    if (GEOSNormalize_r(handle, geometry) != 0)
        return GW_NO_MEMORY(err);
    gw_segment *edge = GW_NEW(arena, gw_segment, (size_t)GEOSGetNumCoordinates_r(handle, geometry));
    if (!edge)
        return GW_NO_MEMORY(err);
    *out = (gw_region){.edge = edge, .unbounded = complement, .box = gw_box_empty()};
    for (int i = 0; i < GEOSGetNumGeometries_r(handle, geometry); i++) {
        const GEOSGeometry *polygon = GEOSGetGeometryN_r(handle, geometry, i);
        if (GEOSGeomTypeId_r(handle, polygon) != GEOS_POLYGON || GEOSisEmpty_r(handle, polygon))
            continue;
        add_ring(handle, GEOSGetExteriorRing_r(handle, polygon), !complement, edge, out);
        for (int hole = 0; hole < GEOSGetNumInteriorRings_r(handle, polygon); hole++)
            add_ring(handle, GEOSGetInteriorRingN_r(handle, polygon, hole), !complement, edge, out);
    }
    return GW_OK;
}
