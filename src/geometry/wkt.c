/* A recursive-descent parser of WKT. GEOS has a reader, but that sets the locale of the whole
 * process, ignores what follows a geometry, and overflows the stack on deep brackets. */
#include "geometry/wkt.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct wkt_parser {
    gw_geos *geos;
    const char *at;
    gw_shapes *shapes;
    bool of_polygons;
    size_t numbers_per_point; /* 0 before the first point of a geometry */
} wkt_parser;

static const char blank[] = " \t\r\n";

/* The curved types are known only so that they can be refused with a remedy. */
typedef enum wkt_type { POINT, LINE, POLYGON, COLLECTION, CURVED, UNKNOWN } wkt_type;

typedef struct wkt_keyword {
    const char *name;
    wkt_type type;
    bool is_multiple;
} wkt_keyword;

static const wkt_keyword keywords[] = {
    {"POINT", POINT, false},
    {"MULTIPOINT", POINT, true},
    {"LINESTRING", LINE, false},
    {"MULTILINESTRING", LINE, true},
    {"LINEARRING", LINE, false},
    {"TRIANGLE", POLYGON, false},
    {"POLYGON", POLYGON, false},
    {"MULTIPOLYGON", POLYGON, true},
    {"GEOMETRYCOLLECTION", COLLECTION, true},
    {"GEOMCOLLECTION", COLLECTION, true},
    /* QGIS saves layers from a GeoPackage or from CAD as these, even if every edge is straight. */
    {"MULTISURFACE", POLYGON, true},
    {"CURVEPOLYGON", POLYGON, false},
    {"MULTICURVE", LINE, true},
    {"COMPOUNDCURVE", CURVED, false},
    {"CIRCULARSTRING", CURVED, false},
    {"", UNKNOWN, false}};

/* Keeps the first error only, and returns false. */
static bool syntax_error(wkt_parser *parser, const char *expected)
{
    char found[24];
    gw_format(found, sizeof found, "'%.*s'", (int)strcspn(parser->at, "\r\n"), parser->at);
    if (!parser->geos->message[0])
        gw_format(parser->geos->message, sizeof parser->geos->message, "expected %s at %s",
                  expected, *parser->at ? found : "the end");
    return false;
}

static bool accept(wkt_parser *parser, const char *word)
{
    parser->at += strspn(parser->at, blank);
    if (strncasecmp(parser->at, word, strlen(word)) != 0)
        return false;
    parser->at += strlen(word);
    return true;
}

static bool accept_number(wkt_parser *parser, double *value)
{
    char word[400];
    parser->at += strspn(parser->at, blank);
    const size_t length = strcspn(parser->at, " \t\r\n,()");
    gw_format(word, sizeof word, "%.*s", (int)length, parser->at);
    if (length >= sizeof word || !gw_parse_number(word, value) || fabs(*value) > GW_MAX_COORDINATE)
        return false;
    parser->at += length;
    return true;
}

/* Reads a point and the sign that must follow it. Returns NULL, or else what was expected. A third
 * and a fourth number, the height and the measure, are skipped, and may be NaN. */
static const char *read_point(wkt_parser *parser, const char *terminator, gw_point *point)
{
    double number[4];
    size_t count = 0;
    const size_t max_count =
        parser->numbers_per_point ? parser->numbers_per_point : GW_COUNT(number);
    while (count < max_count &&
           (accept_number(parser, &number[count]) || (count >= 2 && accept(parser, "NaN"))))
        count++;
    if (count < 2)
        return "a number, of at most 1e8,";
    if (count < parser->numbers_per_point)
        return "as many numbers as the first point has";
    parser->numbers_per_point = count;
    *point = (gw_point){number[0], number[1]};
    return accept(parser, terminator) ? NULL : "a comma or a bracket";
}

static GEOSGeometry *read_points(wkt_parser *parser)
{
    GEOSContextHandle_t handle = parser->geos->handle;
    unsigned count = 1;
    for (const char *c = parser->at; *c && *c != ')'; c++)
        count += *c == ',';
    GEOSCoordSequence *points = GEOSCoordSeq_create_r(handle, count, 2);
    if (!points)
        return NULL;
    gw_point first = {0, 0};
    for (unsigned k = 0; k < count; k++) {
        gw_point point = {0, 0};
        const char *start = parser->at;
        const char *expected = read_point(parser, k + 1 < count ? "," : ")", &point);
        first = k == 0 ? point : first;
        if (!expected && parser->of_polygons && k + 1 == count &&
            (point.x != first.x || point.y != first.y)) {
            parser->at = start + strspn(start, blank);
            expected = "the ring to end with its first point";
        }
        if (expected) {
            GEOSCoordSeq_destroy_r(handle, points);
            (void)syntax_error(parser, expected);
            return NULL;
        }
        (void)GEOSCoordSeq_setXY_r(handle, points, k, point.x, point.y);
    }
    return parser->of_polygons ? GEOSGeom_createLinearRing_r(handle, points)
                               : GEOSGeom_createLineString_r(handle, points);
}

/* Passes a keyword with its tag of dimensions, as in "PolygonZ" and "POLYGON ZM". */
static const wkt_keyword *read_keyword(wkt_parser *parser)
{
    const wkt_keyword *keyword = keywords;
    while (!accept(parser, keyword->name))
        keyword++;
    if (keyword->type != UNKNOWN) {
        (void)accept(parser, "Z");
        (void)accept(parser, "M");
    }
    return keyword;
}

static bool refuse_curve(wkt_parser *parser)
{
    gw_format(parser->geos->message, sizeof parser->geos->message,
              "it has curves, which ST_CurveToLine or QGIS's Segmentize makes straight");
    return false;
}

static bool open_bracket(wkt_parser *parser)
{
    if (accept(parser, "("))
        return true;
    wkt_parser ahead = *parser;
    return read_keyword(&ahead)->type == CURVED ? refuse_curve(parser)
                                                : syntax_error(parser, "an opening bracket");
}

static bool close_bracket(wkt_parser *parser)
{
    return accept(parser, ")") || syntax_error(parser, "a comma or a bracket");
}

static bool read_polygon(wkt_parser *parser)
{
    GEOSContextHandle_t handle = parser->geos->handle;
    gw_geos_list rings = {0};
    bool is_read = true;
    do {
        if (rings.count == 0 || !accept(parser, "EMPTY"))
            is_read = open_bracket(parser) && gw_geos_list_add(handle, &rings, read_points(parser));
    } while (is_read && accept(parser, ","));
    if (is_read && close_bracket(parser))
        return gw_geos_list_add(handle, &parser->shapes->polygons,
                                gw_geos_list_to_polygon(handle, &rings));
    gw_geos_list_free(handle, &rings);
    return false;
}

/* Reads one point, line or polygon, without a keyword. */
static bool read_part(wkt_parser *parser, wkt_type type)
{
    if (accept(parser, "EMPTY"))
        return true;
    parser->of_polygons = type == POLYGON;
    if (type == POINT) {
        /* In a MULTIPOINT, the brackets of each point are optional. */
        const bool has_brackets = accept(parser, "(");
        gw_point point;
        const char *expected = read_point(parser, has_brackets ? ")" : "", &point);
        parser->shapes->points++;
        return !expected || syntax_error(parser, expected);
    }
    if (!open_bracket(parser))
        return false;
    return type == POLYGON ? read_polygon(parser)
                           : gw_geos_list_add(parser->geos->handle, &parser->shapes->lines,
                                              read_points(parser));
}

static bool read_geometry(wkt_parser *parser, int depth)
{
    if (depth > GW_MAX_DEPTH)
        return syntax_error(parser, "fewer collections within each other");
    const wkt_keyword *keyword = read_keyword(parser);
    if (keyword->type == UNKNOWN)
        return syntax_error(parser, "POLYGON or LINESTRING");
    if (keyword->type == CURVED)
        return refuse_curve(parser);
    parser->numbers_per_point = 0;
    if (!keyword->is_multiple)
        return read_part(parser, keyword->type);
    if (accept(parser, "EMPTY"))
        return true;
    if (!open_bracket(parser))
        return false;
    do {
        wkt_parser ahead = *parser;
        const bool is_named = keyword->type == COLLECTION || read_keyword(&ahead)->type != UNKNOWN;
        if (!(is_named ? read_geometry(parser, depth + 1) : read_part(parser, keyword->type)))
            return false;
    } while (accept(parser, ","));
    return close_bracket(parser);
}

/* The prefix "SRID=25832;" of PostGIS. */
static bool read_srid(wkt_parser *parser)
{
    if (!accept(parser, "SRID="))
        return true;
    char *end = NULL;
    const long srid = strtol(parser->at, &end, 10);
    parser->shapes->srid = srid > 0 && srid < 1000000 ? (int)srid : 0;
    parser->at = end;
    return accept(parser, ";") || syntax_error(parser, "a semicolon");
}

/* Whether the first line is the header of a table that has a column of geometries. QGIS names that
 * column WKT or wkt_geom, GeoPandas geometry, and psql st_astext or st_asewkt. */
static bool has_header(const char *text)
{
    char header[1024];
    gw_format(header, sizeof header, "%.*s", (int)strcspn(text, "\r\n"), text);
    wkt_parser ahead = {.at = header};
    const wkt_type type = read_keyword(&ahead)->type;
    return header[0] != '#' && !strchr(header, '(') && type != COLLECTION &&
           (strcasestr(header, "wkt") || strcasestr(header, "geom") || strcasestr(header, "st_as"));
}

/* Moves on to the next cell of a table that holds a geometry, or to the end. */
static void skip_other_cells(wkt_parser *parser)
{
    for (; *parser->at; parser->at++) {
        if (!isalpha((unsigned char)*parser->at) || isalnum((unsigned char)parser->at[-1]))
            continue;
        wkt_parser ahead = *parser;
        if (accept(&ahead, "SRID="))
            return;
        if (read_keyword(&ahead)->type == UNKNOWN || !accept(&ahead, "("))
            continue;
        /* A name such as "Point (north)" is no geometry. */
        double number = 0;
        if (accept(&ahead, "(") || accept(&ahead, "EMPTY") || accept_number(&ahead, &number) ||
            read_keyword(&ahead)->type != UNKNOWN)
            return;
    }
}

/* Between geometries there may be commas, semicolons, quotes, and comments after a #. */
static void skip_separators(wkt_parser *parser)
{
    parser->at += strspn(parser->at, " \t\r\n,;\"'");
    while (*parser->at == '#') {
        parser->at += strcspn(parser->at, "\r\n");
        parser->at += strspn(parser->at, " \t\r\n,;\"'");
    }
}

bool gw_wkt_read(gw_geos *geos, const char *text, gw_shapes *shapes)
{
    wkt_parser parser = {.geos = geos, .at = text + strspn(text, blank), .shapes = shapes};
    const bool is_table = has_header(parser.at);
    if (is_table)
        parser.at += strcspn(parser.at, "\r\n");
    void (*const skip)(wkt_parser *) = is_table ? skip_other_cells : skip_separators;
    bool is_read = true;
    skip(&parser);
    do {
        is_read = read_srid(&parser) && read_geometry(&parser, 0);
        if (is_read)
            skip(&parser);
    } while (is_read && *parser.at);
    for (const char *c = text; c < parser.at; c++)
        shapes->lines_before += *c == '\n' || (*c == '\r' && c[1] != '\n');
    return is_read;
}

void gw_shapes_free(gw_geos *geos, gw_shapes *shapes)
{
    gw_geos_list_free(geos->handle, &shapes->polygons);
    gw_geos_list_free(geos->handle, &shapes->lines);
}
