/* The union, the difference and the intersection of regions, computed by GEOS. */
#include "geometry/region_overlay.h"
#include "geometry/geos.h"

/* If GEOS has left no message, the failure was an allocation of ours. */
static gw_status overlay_error(const gw_geos *geos, gw_place place, const char *action,
                               gw_error *err)
{
    return geos->message[0] ? GW_BAD_INPUT(err, place, "%s (%s); round the corners' coordinates",
                                           action, geos->message)
                            : GW_NO_MEMORY(err);
}

static GEOSGeometry *union_of(GEOSContextHandle_t handle, const gw_region *regions, size_t count)
{
    gw_geos_list parts = {0};
    for (size_t k = 0; k < count; k++) {
        if (!gw_geos_list_add(handle, &parts, gw_geos_rings(handle, &regions[k]))) {
            gw_geos_list_free(handle, &parts);
            return NULL;
        }
    }
    return gw_geos_list_unite(handle, &parts);
}

gw_status gw_region_unite(gw_arena *arena, const gw_region *regions, size_t count, gw_region *out,
                          gw_error *err)
{
    gw_geos geos;
    GW_TRY(gw_geos_open(&geos, err));
    GEOSGeometry *geometry = union_of(geos.handle, regions, count);
    const gw_status status =
        geometry ? gw_geos_to_region(geos.handle, arena, geometry, false, out, err)
                 : overlay_error(&geos, regions->place, "the polygons cannot be joined", err);
    GEOSGeom_destroy_r(geos.handle, geometry);
    GEOS_finish_r(geos.handle);
    return status;
}

gw_status gw_region_subtract(gw_arena *arena, const gw_region *whole, const gw_region *holes,
                             size_t count, gw_region *out, gw_error *err)
{
    *out = *whole;
    if (count == 0)
        return GW_OK;
    gw_geos geos;
    GW_TRY(gw_geos_open(&geos, err));
    GEOSGeometry *geometry = union_of(geos.handle, holes, count);
    if (!whole->unbounded)
        geometry = gw_geos_overlay(geos.handle, GEOSDifference_r, gw_geos_rings(geos.handle, whole),
                                   geometry);
    const gw_status status =
        geometry ? gw_geos_to_region(geos.handle, arena, geometry, whole->unbounded, out, err)
                 : overlay_error(&geos, holes[0].place, "the obstacles cannot be cut out", err);
    out->place = whole->place;
    GEOSGeom_destroy_r(geos.handle, geometry);
    GEOS_finish_r(geos.handle);
    return status;
}

gw_status gw_region_intersect(gw_arena *arena, const gw_region *first, const gw_region *second,
                              gw_region *out, gw_error *err)
{
    const gw_place place = first->place;
    gw_geos geos;
    GW_TRY(gw_geos_open(&geos, err));
    GEOSGeometry *geometry =
        gw_geos_overlay(geos.handle, GEOSIntersection_r, gw_geos_rings(geos.handle, first),
                        gw_geos_rings(geos.handle, second));
    const gw_status status =
        geometry ? gw_geos_to_region(geos.handle, arena, geometry, false, out, err)
                 : overlay_error(&geos, place, "this cannot be cut to the room", err);
    out->place = place;
    GEOSGeom_destroy_r(geos.handle, geometry);
    GEOS_finish_r(geos.handle);
    return status;
}
