/* Reads boxes, polygons and lines from a document. */
#include "geometry/region_read.h"
#include "geometry/layout.h"
#include "geometry/wkt.h"
#include "io/params.h"

gw_status gw_region_read_box(gw_arena *arena, const gw_node *node, const char *name, gw_region *out,
                             gw_error *err)
{
    double side[4];
    GW_TRY(gw_read_numbers(node, name, "[xmin, ymin, xmax, ymax]", 4, side, err));
    if (side[0] >= side[2] || side[1] >= side[3])
        return GW_BAD_INPUT(err, node->place,
                            "%s = %s is empty; the order is [xmin, ymin, xmax, ymax]", name,
                            gw_node_quote(node).text);
    GW_TRY(gw_region_of_box(arena, (gw_box){{side[0], side[1]}, {side[2], side[3]}}, out, err));
    out->place = node->place;
    return GW_OK;
}

static bool read_segment(GEOSContextHandle_t handle, const GEOSGeometry *line, gw_segment *out)
{
    if (GEOSGeomGetNumPoints_r(handle, line) != 2)
        return false;
    const GEOSCoordSequence *ends = GEOSGeom_getCoordSeq_r(handle, line);
    GEOSCoordSeq_getXY_r(handle, ends, 0, &out->from.x, &out->from.y);
    GEOSCoordSeq_getXY_r(handle, ends, 1, &out->to.x, &out->to.y);
    return isnormal(gw_distance(out->from, out->to));
}

gw_status gw_segments_read(gw_arena *arena, const gw_node *node, const char *name, gw_segment **out,
                           size_t *count, gw_error *err)
{
    gw_geos geos;
    GW_TRY(gw_geos_open(&geos, err));
    gw_shapes shapes = {0};
    const bool is_read = gw_wkt_read(&geos, node->text, &shapes);
    *count = shapes.lines.count;
    *out = GW_NEW(arena, gw_segment, *count);
    bool valid = is_read && *count > 0 && shapes.polygons.count + shapes.points == 0;
    if (*out)
        for (size_t k = 0; k < *count; k++)
            valid &= read_segment(geos.handle, shapes.lines.item[k], &(*out)[k]);
    gw_shapes_free(&geos, &shapes);
    GEOS_finish_r(geos.handle);
    if (!*out || (!is_read && !geos.message[0]))
        return GW_NO_MEMORY(err);
    return valid ? GW_OK
                 : GW_BAD_INPUT(err, node->place,
                                "%s = %s is no line; give two different points, as in \"LINESTRING "
                                "(0 0, 4 0)\"",
                                name, gw_node_quote(node).text);
}

gw_status gw_region_read_polygon(gw_arena *arena, const gw_node *node, const char *name,
                                 gw_region *out, gw_error *err)
{
    gw_layout layout;
    GW_TRY(gw_layout_read(arena, node, name, (gw_layout_options){0}, &layout, err));
    *out = layout.area;
    return GW_OK;
}

gw_status gw_region_read_area(gw_arena *arena, const gw_node *node, const char *name,
                              gw_region *out, gw_error *err)
{
    if (node->kind == GW_NODE_MAP)
        GW_TRY(
            gw_keys_check((gw_keys){.names = (const char *const[]){"box", NULL}}, node, name, err));
    const bool flat =
        node->kind == GW_NODE_LIST && node->count > 0 && node->item[0]->kind == GW_NODE_TEXT;
    const gw_node *box = flat ? node : gw_node_get(node, "box");
    return box ? gw_region_read_box(arena, box, name, out, err)
               : gw_region_read_polygon(arena, node, name, out, err);
}

gw_status gw_region_read_list(gw_arena *arena, const gw_node *node, const char *name,
                              gw_region **out, size_t *count, gw_error *err)
{
    if (node->kind != GW_NODE_LIST)
        return GW_BAD_INPUT(err, node->place,
                            "%s = %s is no list; write it as [[[0, 0], [1, 0], [1, 1]], ...]", name,
                            gw_node_quote(node).text);
    *count = node->count;
    *out = GW_NEW(arena, gw_region, node->count);
    if (!*out)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < node->count; i++) {
        char item[64];
        gw_format(item, sizeof item, "%s.%zu", name, i + 1);
        GW_TRY(gw_region_read_polygon(arena, node->item[i], item, &(*out)[i], err));
    }
    return GW_OK;
}
