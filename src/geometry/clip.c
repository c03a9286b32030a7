/* Intersects a region with the cells of a grid in GEOS, to find the open area and faces of each cut
 * cell. */
#include "geometry/clip.h"

#include "geometry/geos.h"

#include <math.h>

/* If the edge lies on a side of the box, it is added to that side's opening. Coordinates run from 0
 * to 1 across the box. */
static void add_edge(gw_point from, gw_point to, gw_cut_cell_part *piece)
{
    const double rounding = 1e-9;
    for (int axis = 0; axis < 2; axis++) {
        for (int end = 0; end < 2; end++) {
            if (fabs(gw_along(from, axis) - end) > rounding ||
                fabs(gw_along(to, axis) - end) > rounding)
                continue;
            gw_face_opening *side = &piece->side[axis][end];
            const double low = fmin(gw_along(from, 1 - axis), gw_along(to, 1 - axis));
            const double high = fmax(gw_along(from, 1 - axis), gw_along(to, 1 - axis));
            *side = side->length > 0
                        ? (gw_face_opening){fmin(side->from, low), fmax(side->to, high),
                                            side->length + high - low}
                        : (gw_face_opening){low, high, high - low};
        }
    }
}

static gw_cut_cell_part largest_piece(GEOSContextHandle_t handle, const GEOSGeometry *parts,
                                      gw_box box)
{
    const gw_point size = gw_sub(box.high, box.low);
    const GEOSGeometry *largest = NULL;
    gw_cut_cell_part piece = {0};
    for (int i = 0; i < GEOSGetNumGeometries_r(handle, parts); i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(handle, parts, i);
        double area = 0;
        if (GEOSGeomTypeId_r(handle, part) == GEOS_POLYGON && GEOSArea_r(handle, part, &area) &&
            area / (size.x * size.y) > piece.area) {
            piece.area = area / (size.x * size.y);
            largest = part;
        }
    }
    if (!largest)
        return piece;
    const GEOSCoordSequence *ring =
        GEOSGeom_getCoordSeq_r(handle, GEOSGetExteriorRing_r(handle, largest));
    unsigned count = 0;
    GEOSCoordSeq_getSize_r(handle, ring, &count);
    gw_point last = {0, 0};
    for (unsigned i = 0; i < count; i++) {
        gw_point at = {0, 0};
        GEOSCoordSeq_getXY_r(handle, ring, i, &at.x, &at.y);
        at = (gw_point){(at.x - box.low.x) / size.x, (at.y - box.low.y) / size.y};
        if (i > 0)
            add_edge(last, at, &piece);
        last = at;
    }
    return piece;
}

static GEOSGeometry *rectangle(GEOSContextHandle_t handle, gw_box box)
{
    return GEOSGeom_createRectangle_r(handle, box.low.x, box.low.y, box.high.x, box.high.y);
}

gw_status gw_region_clip(const gw_region *region, gw_box bounds, const gw_box *box, size_t count,
                         gw_cut_cell_part *piece, gw_error *err)
{
    if (count == 0)
        return GW_OK;
    gw_geos geos;
    GW_TRY(gw_geos_open(&geos, err));
    GEOSGeometry *whole = gw_geos_rings(geos.handle, region);
    if (region->unbounded)
        whole = gw_geos_overlay(geos.handle, GEOSDifference_r,
                                rectangle(geos.handle, gw_box_widened(bounds, 1)), whole);
    size_t done = 0;
    for (; done < count; done++) {
        GEOSGeometry *cell = rectangle(geos.handle, box[done]);
        GEOSGeometry *parts = whole && cell ? GEOSIntersection_r(geos.handle, whole, cell) : NULL;
        GEOSGeom_destroy_r(geos.handle, cell);
        if (!parts)
            break;
        piece[done] = largest_piece(geos.handle, parts, box[done]);
        GEOSGeom_destroy_r(geos.handle, parts);
    }
    GEOSGeom_destroy_r(geos.handle, whole);
    GEOS_finish_r(geos.handle);
    if (done == count)
        return GW_OK;
    if (!geos.message[0])
        return GW_NO_MEMORY(err);
    return GW_BAD_INPUT(err, region->place,
                        "the grid cannot be cut along the walls (%s); use other cells",
                        geos.message);
}
