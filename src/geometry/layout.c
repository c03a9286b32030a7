/* Makes an area and thin walls of the shapes that a user has drawn, and tells what that changed. */
#include "geometry/layout.h"

#include "geometry/crossings.h"
#include "geometry/repair.h"
#include "geometry/wkt.h"
#include "io/params.h"

/* GEOS takes about 3 kB for each crossing of thin walls, and cannot be interrupted. */
enum { MAX_CROSSINGS = 100000 };

typedef struct layout_reader {
    gw_arena *arena;
    const gw_node *node;
    const char *name;
    gw_layout_options options;
    gw_geos geos;
    gw_shapes shapes;
} layout_reader;

static gw_status parse_corners(gw_geos *geos, gw_arena *arena, const gw_node *node,
                               const char *name, gw_shapes *shapes, gw_error *err)
{
    if (node->kind != GW_NODE_LIST || node->count < 3 || node->item[0]->kind != GW_NODE_LIST)
        return GW_BAD_INPUT(
            err, node->place,
            "%s = %s is no polygon; give three or more corners, as in [[0, 0], [1, 0], "
            "[1, 1]], or WKT",
            name, gw_node_quote(node).text);
    gw_segment *edge = GW_NEW(arena, gw_segment, node->count);
    if (!edge)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < node->count; i++) {
        double corner[2];
        GW_TRY(gw_read_numbers(node->item[i], "a corner", "[x, y]", 2, corner, err));
        edge[i].from = (gw_point){corner[0], corner[1]};
    }
    GEOSGeometry *polygon = gw_geos_polygon(geos->handle, edge, node->count);
    return gw_geos_list_add(geos->handle, &shapes->polygons, polygon) ? GW_OK : GW_NO_MEMORY(err);
}

/* If GEOS has left no message, the failure was an allocation of ours. */
static gw_status refuse(const layout_reader *reader, gw_place place, const char *fault,
                        const char *remedy, gw_error *err)
{
    if (!reader->geos.message[0])
        return GW_NO_MEMORY(err);
    return GW_BAD_INPUT(err, place, "%s = %s is %s (%s); %s", reader->name,
                        gw_node_quote(reader->node).text, fault, reader->geos.message, remedy);
}

/* By the EPSG codes of the common systems: WGS 84, ETRS89, NAD83 and Web Mercator. */
static gw_status check_coordinate_system(const layout_reader *reader, gw_error *err)
{
    const int srid = reader->shapes.srid;
    if (srid == 4326 || srid == 4979 || srid == 4258 || srid == 4269)
        return GW_BAD_INPUT(err, reader->node->place,
                            "%s is in degrees (SRID=%d), but must be in metres; project it to its "
                            "UTM zone, as ST_Transform does",
                            reader->name, srid);
    if (srid == 3857 && reader->options.report)
        gw_report_warn(reader->options.report, reader->node->place,
                       "%s is in Web Mercator (SRID=3857), whose lengths are too long by a factor "
                       "of 1 / cos(latitude); project it to its UTM zone",
                       reader->name);
    return GW_OK;
}

static gw_status parse(layout_reader *reader, gw_error *err)
{
    const gw_node *node = reader->node;
    gw_shapes *shapes = &reader->shapes;
    gw_geos *geos = &reader->geos;
    if (node->kind != GW_NODE_TEXT)
        return parse_corners(geos, reader->arena, node, reader->name, shapes, err);
    gw_place place = node->place;
    if (!gw_wkt_read(geos, node->text, shapes)) {
        if (place.line == 0 && shapes->lines_before > 0) /* the text is a whole file */
            place.line = shapes->lines_before + 1;
    } else if (shapes->polygons.count == 0 &&
               (shapes->lines.count == 0 || reader->options.wall_thickness == 0)) {
        gw_format(geos->message, sizeof geos->message, "no area");
    } else {
        return check_coordinate_system(reader, err);
    }
    return refuse(reader, place, "no polygon", "write it as \"POLYGON ((0 0, 4 0, 4 3, 0 0))\"",
                  err);
}

static gw_status repair_polygons(layout_reader *reader, gw_error *err)
{
    gw_geos *geos = &reader->geos;
    const gw_place place = reader->node->place;
    gw_geos_list *polygons = &reader->shapes.polygons;
    for (size_t k = 0; k < polygons->count; k++) {
        if (GEOSisValid_r(geos->handle, polygons->item[k]) == 1)
            continue;
        char cause[sizeof geos->message];
        gw_format(cause, sizeof cause, "%s", geos->message);
        const size_t lines = reader->shapes.lines.count;
        GEOSGeometry *repaired = reader->options.report ? gw_repair_polygon(geos, polygons->item[k],
                                                                            &reader->shapes.lines)
                                                        : NULL;
        if (!repaired)
            return refuse(reader, place, "no valid polygon",
                          "list the corners in order round an area, so that no edges cross or "
                          "overlap",
                          err);
        GEOSGeom_destroy_r(geos->handle, polygons->item[k]);
        polygons->item[k] = repaired;
        double area = 0;
        (void)GEOSArea_r(geos->handle, repaired, &area);
        gw_report_warn(
            reader->options.report, place,
            "%s: polygon %zu has edges that touch or holes that overlap (%s), and was "
            "repaired: it is its outline without its holes, %.6g m2%s",
            reader->name, k + 1, cause, area,
            reader->shapes.lines.count > lines ? ", and a slit of no width is a thin wall" : "");
        geos->message[0] = '\0';
    }
    return GW_OK;
}

/* Polygons that lie apart keep their corners exactly. */
static GEOSGeometry *join_polygons(layout_reader *reader)
{
    gw_geos *geos = &reader->geos;
    const gw_geos_list *given = &reader->shapes.polygons;
    gw_geos_list parts = {0};
    bool is_made = true;
    for (size_t k = 0; k < given->count && is_made; k++)
        is_made = gw_geos_list_add_parts(geos->handle, &parts, given->item[k], GEOS_POLYGON);
    GEOSGeometry *all =
        is_made ? gw_geos_list_collect(geos->handle, &parts, GEOS_MULTIPOLYGON) : NULL;
    gw_geos_list_free(geos->handle, &parts);
    if (!all || given->count < 2 || GEOSisValid_r(geos->handle, all) == 1)
        return all;
    if (reader->options.is_room)
        gw_report_warn(
            reader->options.report, reader->node->place,
            "%s: its %zu polygons were joined, since some overlap or share an edge (%s). "
            "All of them are ground, and such an edge is open; add a LINESTRING where it is a "
            "wall, and put solid polygons under 'obstacles'",
            reader->name, given->count, geos->message);
    geos->message[0] = '\0';
    GEOSGeometry *joined = GEOSUnaryUnion_r(geos->handle, all);
    GEOSGeom_destroy_r(geos->handle, all);
    return joined;
}

/* Where a slanting edge of one room meets a corner of another, rounding leaves an overlap or a gap.
 * Takes over `ground`, which may be NULL. */
static GEOSGeometry *close_gaps(layout_reader *reader, GEOSGeometry *ground)
{
    if (!ground || !reader->options.is_room || reader->shapes.polygons.count < 2)
        return ground;
    GEOSGeometry *closed = gw_close_gaps(reader->geos.handle, ground);
    reader->geos.message[0] = '\0';
    if (!closed)
        return ground;
    gw_report_warn(reader->options.report, reader->node->place,
                   "%s: polygons that are less than %g mm apart were joined, so the edge between "
                   "them is open; add a LINESTRING where it is a wall",
                   reader->name, 1000 * GW_ROUNDING_GAP);
    GEOSGeom_destroy_r(reader->geos.handle, ground);
    return closed;
}

/* WKT seldom states its unit. A building in degrees is smaller than a body. One in centimetres or
 * millimetres is as large as a town, but its walls are far longer than a town's. */
static void check_size(const layout_reader *reader, const gw_region *room)
{
    const double least_extent = 0.1;   /* m */
    const double town_extent = 1000;   /* m */
    const double long_mean_wall = 100; /* m */
    const gw_point size = gw_sub(room->box.high, room->box.low);
    const double extent = fmax(size.x, size.y);
    double length = 0;
    for (size_t k = 0; k < room->edge_count; k++)
        length += gw_distance(room->edge[k].from, room->edge[k].to);
    if (extent < least_extent)
        gw_report_warn(reader->options.report, reader->node->place,
                       "%s spans only %.2g by %.2g m; if it is in degrees, project it to its UTM "
                       "zone",
                       reader->name, size.x, size.y);
    else if (extent >= town_extent && length > long_mean_wall * (double)room->edge_count)
        gw_report_warn(reader->options.report, reader->node->place,
                       "%s spans %.0f by %.0f m; if it is in centimetres or millimetres, convert "
                       "it to metres",
                       reader->name, size.x, size.y);
}

static gw_status check_crossings(const layout_reader *reader, gw_error *err)
{
    size_t count = 0;
    GW_TRY(
        gw_count_crossings(reader->geos.handle, &reader->shapes.lines, MAX_CROSSINGS, &count, err));
    if (count > MAX_CROSSINGS)
        return GW_BAD_INPUT(err, reader->node->place,
                            "the lines of %s cross each other over %d times; keep only the walls, "
                            "without grids and hatching",
                            reader->name, MAX_CROSSINGS);
    return GW_OK;
}

/* The square ends reach half a thickness beyond a line, and so close what rounding left open. */
static GEOSGeometry *thicken_lines(layout_reader *reader)
{
    const double mitre_limit = 2; /* in half thicknesses; corners below 60 degrees are cut off */
    GEOSContextHandle_t handle = reader->geos.handle;
    GEOSGeometry *lines = gw_geos_list_collect(handle, &reader->shapes.lines, GEOS_MULTILINESTRING);
    GEOSGeometry *walls =
        lines ? GEOSBufferWithStyle_r(handle, lines, reader->options.wall_thickness / 2, 1,
                                      GEOSBUF_CAP_SQUARE, GEOSBUF_JOIN_MITRE, mitre_limit)
              : NULL;
    GEOSGeom_destroy_r(handle, lines);
    return walls;
}

/* Destroys the geometry, which may be NULL. */
static gw_status convert(layout_reader *reader, GEOSGeometry *geometry, gw_region *out,
                         gw_error *err)
{
    if (!geometry)
        return refuse(reader, reader->node->place, "no valid polygon",
                      "round the corners' coordinates", err);
    const gw_status status =
        gw_geos_to_region(reader->geos.handle, reader->arena, geometry, false, out, err);
    out->place = reader->node->place;
    GEOSGeom_destroy_r(reader->geos.handle, geometry);
    return status;
}

static gw_status read_layout(layout_reader *reader, gw_layout *out, gw_error *err)
{
    const gw_shapes *shapes = &reader->shapes;
    const gw_place place = reader->node->place;
    GW_TRY(parse(reader, err));
    GW_TRY(repair_polygons(reader, err));
    if (reader->options.wall_thickness == 0 && shapes->lines.count + shapes->points > 0)
        return GW_BAD_INPUT(err, place,
                            "%s is no polygon, since it has lines or points too; remove them",
                            reader->name);
    if (shapes->points > 0)
        gw_report_warn(reader->options.report, place,
                       "%s: points are no walls, so its %zu are left out", reader->name,
                       shapes->points);
    if (shapes->polygons.count > 0)
        GW_TRY(convert(reader, close_gaps(reader, join_polygons(reader)), &out->area, err));
    if (reader->options.is_room && out->area.edge_count > 0)
        check_size(reader, &out->area);
    if (shapes->lines.count == 0)
        return GW_OK;
    GW_TRY(check_crossings(reader, err));
    return convert(reader, thicken_lines(reader), &out->walls, err);
}

gw_status gw_layout_read(gw_arena *arena, const gw_node *node, const char *name,
                         gw_layout_options options, gw_layout *out, gw_error *err)
{
    const gw_region nothing = {.box = gw_box_empty(), .place = node->place};
    *out = (gw_layout){nothing, nothing};
    layout_reader reader = {.arena = arena, .node = node, .name = name, .options = options};
    GW_TRY(gw_geos_open(&reader.geos, err));
    const gw_status status = read_layout(&reader, out, err);
    gw_shapes_free(&reader.geos, &reader.shapes);
    GEOS_finish_r(reader.geos.handle);
    return status;
}
