/* Repairs a polygon ring by ring. GEOS's MakeValid is not given the whole polygon, since it would
 * accept crossing edges, and make ground of a hole's part outside the shell. */
#include "geometry/repair.h"

static double area_of(GEOSContextHandle_t handle, const GEOSGeometry *geometry)
{
    double area = 0;
    (void)GEOSArea_r(handle, geometry, &area);
    return area;
}

/* The shoelace formula counts each point as often as the ring winds round it. So it gives the area
 * that the ring encloses if the ring only touches itself, and another if it crosses itself. It
 * gives twice the area if all corners are listed twice, as in some imports from OpenStreetMap. */
static bool keeps_area(GEOSContextHandle_t handle, const GEOSGeometry *drawn,
                       const GEOSGeometry *valid)
{
    const double rounding = 1e-9;
    const double area = area_of(handle, valid);
    if (!(area > 0))
        return false;
    const double windings = area_of(handle, drawn) / area;
    const bool is_one_ring = GEOSGeomTypeId_r(handle, valid) == GEOS_POLYGON &&
                             GEOSGetNumInteriorRings_r(handle, valid) == 0;
    return fabs(windings - 1) <= rounding || (is_one_ring && fabs(windings - 2) <= rounding);
}

/* Adds the polygons that the ring encloses. */
static bool fill_ring(gw_geos *geos, const GEOSGeometry *ring, gw_geos_list *polygons,
                      gw_geos_list *slits)
{
    GEOSContextHandle_t handle = geos->handle;
    GEOSGeometry *copy = GEOSGeom_clone_r(handle, ring);
    GEOSGeometry *drawn = copy ? GEOSGeom_createPolygon_r(handle, copy, NULL, 0) : NULL;
    if (!drawn)
        return false;
    if (GEOSisValid_r(handle, drawn) == 1)
        return gw_geos_list_add(handle, polygons, drawn);
    GEOSGeometry *valid = GEOSMakeValid_r(handle, drawn);
    const bool only_touches = valid && keeps_area(handle, drawn, valid);
    if (only_touches)
        geos->message[0] = '\0';
    const bool is_filled = only_touches &&
                           gw_geos_list_add_parts(handle, polygons, valid, GEOS_POLYGON) &&
                           gw_geos_list_add_parts(handle, slits, valid, GEOS_LINESTRING);
    GEOSGeom_destroy_r(handle, valid);
    GEOSGeom_destroy_r(handle, drawn);
    return is_filled;
}

/* The union of the holes. One that lies wholly outside was probably meant as a second room. */
static GEOSGeometry *fill_holes(gw_geos *geos, const GEOSGeometry *polygon,
                                const GEOSGeometry *shell, gw_geos_list *slits)
{
    GEOSContextHandle_t handle = geos->handle;
    const GEOSPreparedGeometry *outline = GEOSPrepare_r(handle, shell);
    gw_geos_list holes = {0};
    bool is_filled = outline != NULL;
    for (int k = 0; is_filled && k < GEOSGetNumInteriorRings_r(handle, polygon); k++) {
        is_filled = fill_ring(geos, GEOSGetInteriorRingN_r(handle, polygon, k), &holes, slits);
        if (is_filled &&
            GEOSPreparedIntersects_r(handle, outline, holes.item[holes.count - 1]) != 1) {
            gw_format(geos->message, sizeof geos->message,
                      "hole %d lies outside; a second room needs a POLYGON of its own", k + 1);
            is_filled = false;
        }
    }
    GEOSPreparedGeom_destroy_r(handle, outline);
    GEOSGeometry *all = is_filled ? gw_geos_list_unite(handle, &holes) : NULL;
    gw_geos_list_free(handle, &holes);
    return all;
}

GEOSGeometry *gw_repair_polygon(gw_geos *geos, const GEOSGeometry *polygon, gw_geos_list *slits)
{
    GEOSContextHandle_t handle = geos->handle;
    geos->message[0] = '\0'; /* a failure without a message is a lack of memory */
    gw_geos_list parts = {0};
    GEOSGeometry *shell = fill_ring(geos, GEOSGetExteriorRing_r(handle, polygon), &parts, slits)
                              ? gw_geos_list_unite(handle, &parts)
                              : NULL;
    gw_geos_list_free(handle, &parts);
    if (!shell)
        return NULL;
    GEOSGeometry *rest =
        gw_geos_overlay(handle, GEOSDifference_r, shell, fill_holes(geos, polygon, shell, slits));
    if (!rest || area_of(handle, rest) > 0)
        return rest;
    gw_format(geos->message, sizeof geos->message, "its holes cover all of it");
    GEOSGeom_destroy_r(handle, rest);
    return NULL;
}

static double length_of(GEOSContextHandle_t handle, const GEOSGeometry *geometry)
{
    double length = 0;
    (void)GEOSLength_r(handle, geometry, &length);
    return length;
}

/* This is the morphological closing: the ground grows by half of the gap, and shrinks again. */
GEOSGeometry *gw_close_gaps(GEOSContextHandle_t handle, const GEOSGeometry *ground)
{
    const double mitre_limit = 100; /* keeps corners down to about 1 degree */
    const double least_seam = 0.1;  /* m; nobody could pass a shorter one */
    GEOSGeometry *grown = GEOSBufferWithStyle_r(handle, ground, GW_ROUNDING_GAP / 2, 1,
                                                GEOSBUF_CAP_FLAT, GEOSBUF_JOIN_MITRE, mitre_limit);
    GEOSGeometry *closed =
        grown ? GEOSBufferWithStyle_r(handle, grown, -GW_ROUNDING_GAP / 2, 1, GEOSBUF_CAP_FLAT,
                                      GEOSBUF_JOIN_MITRE, mitre_limit)
              : NULL;
    GEOSGeom_destroy_r(handle, grown);
    if (!closed)
        return NULL;
    /* GEOS's buffer can lose a part of a shape, which would shorten its outline too. */
    const double outline = length_of(handle, ground);
    if (length_of(handle, closed) < outline - 2 * least_seam &&
        fabs(area_of(handle, closed) - area_of(handle, ground)) < GW_ROUNDING_GAP * outline)
        return closed;
    GEOSGeom_destroy_r(handle, closed);
    return NULL;
}
