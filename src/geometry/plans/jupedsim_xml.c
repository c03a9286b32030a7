/* Collects the subrooms, polylines and vertices of JuPedSim's XML, as expat reports them. */
#include "geometry/plans/jupedsim_xml.h"

#include <expat.h>
#include <string.h>

typedef struct xml_reader {
    XML_Parser parser;
    const char *file;
    gw_jps_geometry *geometry;
    bool has_root, in_obstacle;
    int exponent; /* of the unit of length: -2 for centimetres */
    long room, obstacles;
    gw_jps_subroom *subroom;   /* the open one, or NULL */
    gw_jps_polyline *polyline; /* likewise */
    gw_status status;
    gw_error *err;
} xml_reader;

static gw_place place_of(const xml_reader *reader)
{
    return (gw_place){reader->file, (int)XML_GetCurrentLineNumber(reader->parser)};
}

static const char *attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return NULL;
}

/* The value is multiplied by 10^exponent. */
static gw_status read_number(const xml_reader *reader, const char **attributes, const char *name,
                             int exponent, double *value)
{
    const char *text = attribute(attributes, name);
    if (!text)
        return GW_BAD_INPUT(reader->err, place_of(reader), "this element has no %s; add it", name);
    char word[64];
    text += strspn(text, " ");
    const size_t length = strcspn(text, " ");
    gw_format(word, sizeof word, "%.*s", (int)length, text);
    if (length < sizeof word && !text[length + strspn(text + length, " ")] &&
        gw_parse_shifted(word, exponent, value) && fabs(*value) <= GW_MAX_COORDINATE)
        return GW_OK;
    return GW_BAD_INPUT(reader->err, place_of(reader),
                        "%s=\"%.40s\" is not allowed; give a number of at most 1e8, with a decimal "
                        "point",
                        name, text);
}

static gw_status read_id(const xml_reader *reader, const char **attributes, const char *name,
                         long *id)
{
    double value = 0;
    GW_TRY(read_number(reader, attributes, name, 0, &value));
    *id = lround(value);
    return GW_OK;
}

static gw_status begin_root(xml_reader *reader, const char *name, const char **attributes)
{
    reader->has_root = true;
    if (strcmp(name, "geometry") != 0)
        return GW_BAD_INPUT(reader->err, place_of(reader),
                            "this XML begins with <%.40s>, so it is no geometry of JuPedSim; of a "
                            "project, give the file that its <geometry> names",
                            name);
    const char *unit = attribute(attributes, "unit");
    if (unit && strcmp(unit, "cm") == 0)
        reader->exponent = -2;
    else if (unit && strcmp(unit, "m") != 0)
        return GW_BAD_INPUT(reader->err, place_of(reader),
                            "unit=\"%.20s\" is unknown; give m or cm", unit);
    return GW_OK;
}

static gw_status begin_subroom(xml_reader *reader, const char **attributes)
{
    static const char *const coefficients[] = {"A_x", "B_y", "C_z"};
    gw_jps_geometry *geometry = reader->geometry;
    gw_jps_subroom *subroom = reader->subroom = &geometry->subroom[geometry->subrooms++];
    *subroom = (gw_jps_subroom){
        .address.room = reader->room, .line = place_of(reader).line, .first = geometry->polylines};
    for (size_t k = 0; k < GW_COUNT(coefficients); k++)
        if (attribute(attributes, coefficients[k]))
            GW_TRY(read_number(reader, attributes, coefficients[k], 0, &subroom->plane[k]));
    return read_id(reader, attributes, "id", &subroom->address.subroom);
}

static gw_status begin_polyline(xml_reader *reader, gw_jps_kind kind)
{
    gw_jps_geometry *geometry = reader->geometry;
    if (reader->polyline)
        return GW_BAD_INPUT(reader->err, place_of(reader),
                            "this element lies inside a wall or a door; close that first");
    reader->polyline = &geometry->polyline[geometry->polylines++];
    *reader->polyline =
        (gw_jps_polyline){.kind = kind, .first = geometry->vertices, .id = reader->obstacles};
    if (reader->subroom)
        reader->subroom->count++;
    return GW_OK;
}

static gw_status begin_door(xml_reader *reader, const char **attributes, bool is_transition)
{
    static const char *const rooms[] = {"room1_id", "room2_id"};
    static const char *const subrooms[] = {"subroom1_id", "subroom2_id"};
    GW_TRY(begin_polyline(reader, GW_JPS_DOOR));
    for (int k = 0; k < 2; k++) {
        gw_jps_address *side = &reader->polyline->side[k];
        side->room = reader->room;
        if (is_transition)
            GW_TRY(read_id(reader, attributes, rooms[k], &side->room));
        if (side->room != GW_JPS_OUTSIDE)
            GW_TRY(read_id(reader, attributes, subrooms[k], &side->subroom));
    }
    return read_id(reader, attributes, "id", &reader->polyline->id);
}

static gw_status add_vertex(xml_reader *reader, const char **attributes)
{
    if (!reader->polyline)
        return GW_BAD_INPUT(reader->err, place_of(reader),
                            "this vertex belongs to no wall or door; put it into a <polygon> of a "
                            "<subroom>");
    gw_point *vertex = &reader->geometry->vertex[reader->geometry->vertices++];
    reader->polyline->count++;
    GW_TRY(read_number(reader, attributes, "px", reader->exponent, &vertex->x));
    return read_number(reader, attributes, "py", reader->exponent, &vertex->y);
}

static gw_status begin_element(xml_reader *reader, const char *name, const char **attributes)
{
    if (!reader->has_root)
        return begin_root(reader, name, attributes);
    if (strcmp(name, "room") == 0)
        return read_id(reader, attributes, "id", &reader->room);
    if (strcmp(name, "subroom") == 0)
        return begin_subroom(reader, attributes);
    if (strcmp(name, "polygon") == 0 && reader->subroom)
        return begin_polyline(reader, reader->in_obstacle ? GW_JPS_OBSTACLE : GW_JPS_WALL);
    if (strcmp(name, "crossing") == 0 || strcmp(name, "transition") == 0)
        return begin_door(reader, attributes, strcmp(name, "transition") == 0);
    if (strcmp(name, "vertex") == 0)
        return add_vertex(reader, attributes);
    if (strcmp(name, "file") == 0)
        return GW_BAD_INPUT(reader->err, place_of(reader),
                            "transitions in another file are not read; copy them into this one");
    if (strcmp(name, "obstacle") == 0) {
        reader->in_obstacle = true;
        reader->obstacles++;
    }
    return GW_OK;
}

static gw_status end_element(xml_reader *reader, const char *name)
{
    if (strcmp(name, "subroom") == 0)
        reader->subroom = NULL;
    if (strcmp(name, "obstacle") == 0)
        reader->in_obstacle = false;
    if (!reader->polyline || (strcmp(name, "polygon") != 0 && strcmp(name, "crossing") != 0 &&
                              strcmp(name, "transition") != 0))
        return GW_OK;
    const size_t count = reader->polyline->count;
    reader->polyline = NULL;
    return count >= 2
               ? GW_OK
               : GW_BAD_INPUT(reader->err, place_of(reader),
                              "this <%s> has fewer than two vertices; add them, or remove it",
                              name);
}

static void on_begin(void *user, const char *name, const char **attributes)
{
    xml_reader *reader = user;
    if (reader->status == GW_OK)
        reader->status = begin_element(reader, name, attributes);
}

static void on_end(void *user, const char *name)
{
    xml_reader *reader = user;
    if (reader->status == GW_OK)
        reader->status = end_element(reader, name);
}

/* An entity could add elements beyond those that were counted in the text. */
static void on_doctype(void *user, const char *name, const char *system, const char *public,
                       int has_declarations)
{
    (void)name, (void)system, (void)public;
    xml_reader *reader = user;
    if (has_declarations)
        reader->status = GW_BAD_INPUT(reader->err, place_of(reader),
                                      "declarations in a DOCTYPE are not read; remove them");
}

/* An upper bound on the number of elements with that opening tag. */
static size_t count_tags(const char *text, const char *tag)
{
    size_t count = 0;
    for (text = strchr(text, '<'); text; text = strchr(text + 1, '<'))
        count += strncmp(text + 1, tag, strlen(tag)) == 0;
    return count;
}

gw_status gw_jps_parse(gw_arena *arena, const char *text, const char *file,
                       gw_jps_geometry *geometry, gw_error *err)
{
    const size_t polylines =
        count_tags(text, "polygon") + count_tags(text, "crossing") + count_tags(text, "transition");
    *geometry =
        (gw_jps_geometry){.vertex = GW_NEW(arena, gw_point, count_tags(text, "vertex")),
                          .polyline = GW_NEW(arena, gw_jps_polyline, polylines),
                          .subroom = GW_NEW(arena, gw_jps_subroom, count_tags(text, "subroom"))};
    /* The text has been decoded, whatever encoding it declares. */
    XML_Parser parser = arena->failed ? NULL : XML_ParserCreate("UTF-8");
    if (!parser)
        return GW_NO_MEMORY(err);
    xml_reader reader = {.parser = parser, .file = file, .geometry = geometry, .err = err};
    XML_SetUserData(parser, &reader);
    XML_SetElementHandler(parser, on_begin, on_end);
    XML_SetStartDoctypeDeclHandler(parser, on_doctype);
    if (XML_Parse(parser, text, (int)strlen(text), true) != XML_STATUS_OK && reader.status == GW_OK)
        reader.status = XML_GetErrorCode(parser) == XML_ERROR_NO_MEMORY
                            ? GW_NO_MEMORY(err)
                            : GW_BAD_INPUT(err, place_of(&reader),
                                           "this is no valid XML (%s); correct it at column %d",
                                           XML_ErrorString(XML_GetErrorCode(parser)),
                                           (int)XML_GetCurrentColumnNumber(parser) + 1);
    XML_ParserFree(parser);
    return reader.status;
}
