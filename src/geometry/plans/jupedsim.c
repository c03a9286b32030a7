/* Makes a floor plan of JuPedSim's subrooms. Each is the area that its walls and doors enclose,
 * without its obstacles. The ground is their union, the walls that lie within it become thin walls,
 * and the transitions to the outside become exits. */
#include "geometry/plans/jupedsim.h"

#include "geometry/geos.h"
#include "geometry/plans/jupedsim_xml.h"
#include "geometry/region_text.h"

/* m. Points that are nearer than this are one point. It is less than half a thin wall's thickness,
 * so that the square end of a wall closes a gap of this size. */
static const double tolerance = 0.002;

/* m^2. Subrooms that overlap by less are taken to be drawn inexactly. */
static const double least_overlap = 0.1;

/* m. Subrooms whose heights differ by more where they overlap are on different storeys. */
static const double least_storey = 0.5;

typedef struct converter {
    gw_plan_builder *builder;
    gw_jps_geometry geometry;
    gw_geos geos;
    gw_geos_list floors; /* one per subroom */
    gw_geos_list walls, doors;
    gw_geos_list scratch; /* owns the geometries that are needed for a while */
    gw_point *anchor;     /* the distinct vertices of the subroom at hand */
    size_t anchors;
} converter;

static gw_status geos_failed(const converter *work, gw_error *err)
{
    if (!work->geos.message[0])
        return GW_NO_MEMORY(err);
    return GW_BAD_INPUT(err, work->builder->file,
                        "the rooms cannot be joined (%s); round the vertices' coordinates",
                        work->geos.message);
}

/* Returns the geometry, which lasts until the conversion ends, or NULL. */
static GEOSGeometry *keep(converter *work, GEOSGeometry *geometry)
{
    return gw_geos_list_add(work->geos.handle, &work->scratch, geometry) ? geometry : NULL;
}

static gw_point snap(converter *work, gw_point vertex)
{
    for (size_t k = 0; k < work->anchors; k++)
        if (fabs(work->anchor[k].x - vertex.x) < tolerance &&
            fabs(work->anchor[k].y - vertex.y) < tolerance)
            return work->anchor[k];
    work->anchor[work->anchors++] = vertex;
    return vertex;
}

/* Adds the polyline to both lists. */
static bool add_line(converter *work, const gw_jps_polyline *polyline, gw_geos_list *outline,
                     gw_geos_list *all)
{
    GEOSContextHandle_t handle = work->geos.handle;
    GEOSCoordSequence *points = GEOSCoordSeq_create_r(handle, (unsigned)polyline->count, 2);
    if (!points)
        return false;
    for (size_t k = 0; k < polyline->count; k++) {
        const gw_point at = snap(work, work->geometry.vertex[polyline->first + k]);
        (void)GEOSCoordSeq_setXY_r(handle, points, (unsigned)k, at.x, at.y);
    }
    GEOSGeometry *line = GEOSGeom_createLineString_r(handle, points);
    return gw_geos_list_add(handle, outline, line) &&
           gw_geos_list_add(handle, all, GEOSGeom_clone_r(handle, line));
}

/* The area that the lines enclose. It empties the list. The union cuts them where they meet. */
static GEOSGeometry *enclosed_by(converter *work, gw_geos_list *lines)
{
    const GEOSGeometry *noded = keep(work, gw_geos_list_unite(work->geos.handle, lines));
    return noded ? GEOSBuildArea_r(work->geos.handle, noded) : NULL;
}

static bool is_door_of(const gw_jps_polyline *polyline, gw_jps_address address)
{
    for (int k = 0; k < 2 && polyline->kind == GW_JPS_DOOR; k++)
        if (polyline->side[k].room == address.room && polyline->side[k].subroom == address.subroom)
            return true;
    return false;
}

/* The doors come first, so that walls snap to them, and both sides of a door have the same edge. */
static GEOSGeometry *floor_of(converter *work, const gw_jps_subroom *subroom)
{
    const gw_jps_polyline *polyline = work->geometry.polyline;
    gw_geos_list outline = {0};
    bool is_made = true;
    work->anchors = 0;
    for (size_t k = 0; is_made && k < work->geometry.polylines; k++)
        if (is_door_of(&polyline[k], subroom->address))
            is_made = add_line(work, &polyline[k], &outline, &work->doors);
    for (size_t k = subroom->first; is_made && k < subroom->first + subroom->count; k++)
        if (polyline[k].kind == GW_JPS_WALL)
            is_made = add_line(work, &polyline[k], &outline, &work->walls);
    GEOSGeometry *floor = is_made ? enclosed_by(work, &outline) : NULL;
    gw_geos_list_free(work->geos.handle, &outline);
    return floor;
}

/* Destroys the floor. An obstacle that is not closed encloses nothing, but its lines are walls. */
static GEOSGeometry *without_obstacles(converter *work, const gw_jps_subroom *subroom,
                                       GEOSGeometry *floor)
{
    const gw_jps_polyline *line = work->geometry.polyline + subroom->first;
    for (size_t k = 0; floor && k < subroom->count; k++) {
        if (line[k].kind != GW_JPS_OBSTACLE)
            continue;
        gw_geos_list outline = {0};
        bool is_made = add_line(work, &line[k], &outline, &work->walls);
        while (is_made && k + 1 < subroom->count && line[k + 1].kind == GW_JPS_OBSTACLE &&
               line[k + 1].id == line[k].id)
            is_made = add_line(work, &line[++k], &outline, &work->walls);
        floor = gw_geos_overlay(work->geos.handle, GEOSDifference_r, floor,
                                is_made ? enclosed_by(work, &outline) : NULL);
        gw_geos_list_free(work->geos.handle, &outline);
    }
    return floor;
}

static gw_status add_subroom(converter *work, const gw_jps_subroom *subroom, gw_error *err)
{
    GEOSGeometry *floor = without_obstacles(work, subroom, floor_of(work, subroom));
    if (!gw_geos_list_add(work->geos.handle, &work->floors, floor))
        return geos_failed(work, err);
    if (!GEOSisEmpty_r(work->geos.handle, floor))
        return GW_OK;
    return GW_BAD_INPUT(err, ((gw_place){work->builder->file.file, subroom->line}),
                        "subroom %ld of room %ld encloses no ground; make its walls, crossings and "
                        "transitions meet end to end, to within %g m",
                        subroom->address.subroom, subroom->address.room, tolerance);
}

static double height_at(const gw_jps_subroom *subroom, gw_point at)
{
    return subroom->plane[0] * at.x + subroom->plane[1] * at.y + subroom->plane[2];
}

static gw_status check_overlap(converter *work, size_t first, size_t second, gw_error *err)
{
    GEOSContextHandle_t handle = work->geos.handle;
    const gw_jps_subroom *a = &work->geometry.subroom[first];
    const gw_jps_subroom *b = &work->geometry.subroom[second];
    if (GEOSIntersects_r(handle, work->floors.item[first], work->floors.item[second]) == 0)
        return GW_OK;
    const GEOSGeometry *common =
        keep(work, GEOSIntersection_r(handle, work->floors.item[first], work->floors.item[second]));
    double area = 0;
    if (!common || !GEOSArea_r(handle, common, &area))
        return geos_failed(work, err);
    if (area < least_overlap)
        return GW_OK;
    const GEOSGeometry *centre = keep(work, GEOSGetCentroid_r(handle, common));
    gw_point at;
    if (!centre || !GEOSGeomGetX_r(handle, centre, &at.x) || !GEOSGeomGetY_r(handle, centre, &at.y))
        return geos_failed(work, err);
    const gw_place place = {work->builder->file.file, b->line};
    if (fabs(height_at(a, at) - height_at(b, at)) > least_storey)
        return GW_BAD_INPUT(err, place,
                            "this subroom and the one on line %d lie above each other at (%g, %g), "
                            "but giveway has one level; save each storey as a file of its own",
                            a->line, at.x, at.y);
    gw_report_warn(work->builder->report, place,
                   "this subroom and the one on line %d overlap by %.3g m2 at (%g, %g), and were "
                   "joined",
                   a->line, area, at.x, at.y);
    return GW_OK;
}

static GEOSGeometry *widened(converter *work, const GEOSGeometry *geometry, double distance)
{
    const double mitre_limit = 5; /* the default of GEOS */
    return geometry ? keep(work,
                           GEOSBufferWithStyle_r(work->geos.handle, geometry, distance, 1,
                                                 GEOSBUF_CAP_FLAT, GEOSBUF_JOIN_MITRE, mitre_limit))
                    : NULL;
}

/* The walls that have ground on both sides. As in JuPedSim, a door on a wall opens it. */
static GEOSGeometry *inner_walls(converter *work, const GEOSGeometry *ground)
{
    GEOSContextHandle_t handle = work->geos.handle;
    const GEOSGeometry *inside = widened(work, ground, -tolerance);
    const GEOSGeometry *doors =
        widened(work, keep(work, gw_geos_list_unite(handle, &work->doors)), tolerance);
    const GEOSGeometry *walls = keep(work, gw_geos_list_unite(handle, &work->walls));
    if (!inside || !doors || !walls)
        return NULL;
    const GEOSGeometry *within = keep(work, GEOSIntersection_r(handle, walls, inside));
    return within ? keep(work, GEOSDifference_r(handle, within, doors)) : NULL;
}

static gw_status write_line(converter *work, const GEOSGeometry *line, gw_error *err)
{
    GEOSContextHandle_t handle = work->geos.handle;
    const size_t count = (size_t)GEOSGeomGetNumPoints_r(handle, line);
    gw_point *point = GW_NEW(work->builder->arena, gw_point, count);
    for (size_t k = 0; point && k < count; k++)
        (void)GEOSCoordSeq_getXY_r(handle, GEOSGeom_getCoordSeq_r(handle, line), (unsigned)k,
                                   &point[k].x, &point[k].y);
    const char *text = point ? gw_points_text(work->builder->arena, point, count, false) : NULL;
    if (!text)
        return GW_NO_MEMORY(err);
    (void)fprintf(work->builder->wkt, "%s ", text);
    return GW_OK;
}

static gw_status write_ground_and_walls(converter *work, gw_error *err)
{
    GEOSContextHandle_t handle = work->geos.handle;
    GEOSGeometry *ground = keep(work, gw_geos_list_unite(handle, &work->floors));
    const GEOSGeometry *walls = ground ? inner_walls(work, ground) : NULL;
    if (!walls || !gw_geos_list_add_parts(handle, &work->walls, walls, GEOS_LINESTRING))
        return geos_failed(work, err);
    gw_region region;
    GW_TRY(gw_geos_to_region(handle, work->builder->arena, ground, false, &region, err));
    GW_TRY(gw_plan_add_ground(work->builder, &region, err));
    for (size_t k = 0; k < work->walls.count; k++)
        GW_TRY(write_line(work, work->walls.item[k], err));
    return GW_OK;
}

static gw_status add_exits(const converter *work, gw_error *err)
{
    for (size_t k = 0; k < work->geometry.polylines; k++) {
        const gw_jps_polyline *door = &work->geometry.polyline[k];
        if (door->side[0].room != GW_JPS_OUTSIDE && door->side[1].room != GW_JPS_OUTSIDE)
            continue;
        const gw_point *vertex = work->geometry.vertex + door->first;
        const gw_point ends[] = {vertex[0], vertex[door->count - 1]};
        GW_TRY(gw_plan_add_exit(work->builder, "exit", door->id,
                                gw_points_text(work->builder->arena, ends, 2, false), err));
    }
    return GW_OK;
}

static gw_status convert(converter *work, gw_error *err)
{
    const gw_jps_geometry *geometry = &work->geometry;
    if (geometry->subrooms == 0)
        return GW_BAD_INPUT(err, work->builder->file,
                            "the geometry has no <subroom>; put the walls of each <room> into one");
    size_t slopes = 0;
    for (size_t k = 0; k < geometry->subrooms; k++) {
        GW_TRY(add_subroom(work, &geometry->subroom[k], err));
        for (size_t earlier = 0; earlier < k; earlier++)
            GW_TRY(check_overlap(work, earlier, k, err));
        slopes += geometry->subroom[k].plane[0] != 0 || geometry->subroom[k].plane[1] != 0;
    }
    if (slopes > 0)
        gw_report_warn(work->builder->report, work->builder->file,
                       "stairs, escalators and ramps (%zu) are taken as level ground, on which "
                       "people keep their speed",
                       slopes);
    GW_TRY(write_ground_and_walls(work, err));
    return add_exits(work, err);
}

gw_status gw_jupedsim_read(gw_plan_builder *builder, const char *text, gw_error *err)
{
    converter work = {.builder = builder};
    GW_TRY(gw_jps_parse(builder->arena, text, builder->file.file, &work.geometry, err));
    work.anchor = GW_NEW(builder->arena, gw_point, work.geometry.vertices);
    if (!work.anchor)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_geos_open(&work.geos, err));
    const gw_status status = convert(&work, err);
    gw_geos_list *const lists[] = {&work.floors, &work.walls, &work.doors, &work.scratch};
    for (size_t k = 0; k < GW_COUNT(lists); k++)
        gw_geos_list_free(work.geos.handle, lists[k]);
    GEOS_finish_r(work.geos.handle);
    return status;
}
