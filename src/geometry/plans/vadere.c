/* Reads the topography of Vadere's JSON. The ground is its bounds, without the border and the
 * obstacles, and its targets become exits. */
#include "geometry/plans/vadere.h"

#include "geometry/layout.h"
#include "geometry/region_overlay.h"
#include "geometry/region_text.h"

#include <string.h>

/* A circle becomes a polygon of so many corners, which lies within 0.5 % of its radius. */
enum { CIRCLE_CORNERS = 32 };

typedef struct outline {
    gw_point *corner;
    size_t count;
} outline;

static bool read_number(const json_t *object, const char *key, double *value)
{
    const json_t *number = json_object_get(object, key);
    *value = json_number_value(number);
    return json_is_number(number) && fabs(*value) <= GW_MAX_COORDINATE;
}

static bool read_point(const json_t *object, gw_point *point)
{
    return read_number(object, "x", &point->x) && read_number(object, "y", &point->y);
}

static bool read_rectangle(const json_t *object, gw_box *box)
{
    gw_point size;
    if (!read_point(object, &box->low) || !read_number(object, "width", &size.x) ||
        !read_number(object, "height", &size.y))
        return false;
    box->high = gw_add(box->low, size);
    return true;
}

/* `shape` has room for the corners of any type. */
static bool read_corners(const json_t *json, const char *type, outline *shape)
{
    gw_box box;
    gw_point centre;
    double radius = 0;
    if (strcmp(type, "RECTANGLE") == 0 && read_rectangle(json, &box)) {
        const gw_point corner[] = {
            box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}};
        for (; shape->count < GW_COUNT(corner); shape->count++)
            shape->corner[shape->count] = corner[shape->count];
    } else if (strcmp(type, "CIRCLE") == 0 && read_number(json, "radius", &radius) &&
               read_point(json_object_get(json, "center"), &centre)) {
        for (; shape->count < CIRCLE_CORNERS; shape->count++) {
            const double angle = 2 * M_PI * (double)shape->count / CIRCLE_CORNERS;
            shape->corner[shape->count] =
                gw_add(centre, gw_times(radius, (gw_point){cos(angle), sin(angle)}));
        }
    } else if (strcmp(type, "POLYGON") == 0) {
        const json_t *points = json_object_get(json, "points");
        for (; shape->count < json_array_size(points); shape->count++)
            if (!read_point(json_array_get(points, shape->count), &shape->corner[shape->count]))
                return false;
    }
    return shape->count >= 2;
}

/* Whether not all of its corners lie on one line. */
static bool has_area(outline shape)
{
    const double rounding = 1e-9; /* m^2 */
    gw_point along = {0, 0};
    for (size_t k = 1; k < shape.count; k++) {
        const gw_point offset = gw_sub(shape.corner[k], shape.corner[0]);
        if (fabs(gw_cross(along, offset)) > rounding)
            return true;
        if (gw_length(offset) > gw_length(along))
            along = offset;
    }
    return false;
}

typedef struct element {
    bool has_id;
    long id; /* or else its place in the list, from 1 */
    gw_layout layout;
} element;

/* Reads the item of a list of obstacles or targets. One without an area is a line. */
static gw_status read_element(const gw_plan_builder *builder, const json_t *list, size_t index,
                              const char *kind, element *out, gw_error *err)
{
    const json_t *id = json_object_get(json_array_get(list, index), "id");
    const json_t *json = json_object_get(json_array_get(list, index), "shape");
    const char *type = json_string_value(json_object_get(json, "type"));
    const bool has_id = out->has_id = json_is_integer(id) && json_integer_value(id) >= 0;
    out->id = has_id ? (long)json_integer_value(id) : (long)index + 1;
    char name[64];
    gw_format(name, sizeof name, has_id ? "the %s with id %ld" : "%s number %ld", kind, out->id);
    const size_t capacity = CIRCLE_CORNERS + json_array_size(json_object_get(json, "points"));
    outline shape = {GW_NEW(builder->arena, gw_point, capacity), 0};
    if (!shape.corner)
        return GW_NO_MEMORY(err);
    if (!type || !read_corners(json, type, &shape))
        return GW_BAD_INPUT(err, builder->file,
                            "%s has no shape that can be read; give a RECTANGLE (x, y, width, "
                            "height), a POLYGON (points) or a CIRCLE (center, radius)",
                            name);
    const char *wkt = gw_points_text(builder->arena, shape.corner, shape.count, has_area(shape));
    if (!wkt)
        return GW_NO_MEMORY(err);
    const gw_node node = {GW_NODE_TEXT, builder->file, .text = wkt};
    const gw_layout_options options = {GW_WALL_THICKNESS, builder->report, false};
    return gw_layout_read(builder->arena, &node, name, options, &out->layout, err);
}

/* Unless `bounded` is false, Vadere puts a wall of width boundingBoxWidth inside the bounds. */
static gw_status read_bounds(const gw_plan_builder *builder, const json_t *attributes,
                             gw_region *room, gw_error *err)
{
    const double default_border = 0.5; /* m, as in Vadere */
    gw_box box;
    double border = 0;
    if (!read_rectangle(json_object_get(attributes, "bounds"), &box))
        return GW_BAD_INPUT(err, builder->file,
                            "the topography has no bounds; give attributes.bounds the numbers x, "
                            "y, width and height");
    if (!read_number(attributes, "boundingBoxWidth", &border))
        border = default_border;
    if (!json_is_false(json_object_get(attributes, "bounded")))
        box = gw_box_widened(box, -border);
    if (box.low.x >= box.high.x || box.low.y >= box.high.y)
        return GW_BAD_INPUT(err, builder->file,
                            "the bounds leave no room inside their border of %g m; enlarge them",
                            border);
    GW_TRY(gw_region_of_box(builder->arena, box, room, err));
    room->place = builder->file;
    return GW_OK;
}

static gw_status read_ground(gw_plan_builder *builder, const json_t *topography, gw_region *ground,
                             gw_error *err)
{
    gw_region room;
    GW_TRY(read_bounds(builder, json_object_get(topography, "attributes"), &room, err));
    const json_t *obstacles = json_object_get(topography, "obstacles");
    gw_region *hole = GW_NEW(builder->arena, gw_region, 2 * json_array_size(obstacles));
    if (!hole)
        return GW_NO_MEMORY(err);
    size_t count = 0;
    for (size_t k = 0; k < json_array_size(obstacles); k++) {
        element obstacle;
        GW_TRY(read_element(builder, obstacles, k, "obstacle", &obstacle, err));
        if (obstacle.layout.area.edge_count > 0)
            hole[count++] = obstacle.layout.area;
        if (obstacle.layout.walls.edge_count > 0)
            hole[count++] = obstacle.layout.walls;
    }
    GW_TRY(gw_region_subtract(builder->arena, &room, hole, count, ground, err));
    return gw_plan_add_ground(builder, ground, err);
}

/* Adds the walkable part of the shapes as one exit. */
static gw_status add_target(gw_plan_builder *builder, long id, const gw_region *shape, size_t count,
                            const gw_region *ground, gw_error *err)
{
    gw_region area = {0};
    if (count > 0) {
        GW_TRY(gw_region_unite(builder->arena, shape, count, &area, err));
        GW_TRY(gw_region_intersect(builder->arena, &area, ground, &area, err));
    }
    if (area.edge_count == 0) {
        gw_report_warn(builder->report, builder->file,
                       "target %ld covers no ground to walk on, and is left out", id);
        return GW_OK;
    }
    const char *wkt = NULL;
    GW_TRY(gw_region_text(builder->arena, &area, &wkt, err));
    return gw_plan_add_exit(builder, "target", id, wkt, err);
}

/* Targets that have the same id are one target. */
static gw_status read_targets(gw_plan_builder *builder, const json_t *list, const gw_region *ground,
                              gw_error *err)
{
    const size_t count = json_array_size(list);
    element *target = GW_NEW(builder->arena, element, count);
    gw_region *shape = GW_NEW(builder->arena, gw_region, count);
    bool *is_taken = GW_NEW(builder->arena, bool, count);
    if (!target || !shape || !is_taken)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < count; k++)
        GW_TRY(read_element(builder, list, k, "target", &target[k], err));
    for (size_t first = 0; first < count; first++) {
        if (is_taken[first])
            continue;
        size_t shapes = 0;
        for (size_t k = first; k < count; k++) {
            const bool is_same = k == first || (target[first].has_id && target[k].has_id &&
                                                target[k].id == target[first].id);
            is_taken[k] |= is_same;
            if (is_same && target[k].layout.area.edge_count > 0)
                shape[shapes++] = target[k].layout.area;
        }
        GW_TRY(add_target(builder, target[first].id, shape, shapes, ground, err));
    }
    return GW_OK;
}

static void warn_of_rest(const gw_plan_builder *builder, json_t *topography)
{
    char rest[256] = "";
    for (void *at = json_object_iter(topography); at; at = json_object_iter_next(topography, at)) {
        const char *key = json_object_iter_key(at);
        const json_t *value = json_object_iter_value(at);
        const size_t count =
            strcmp(key, "teleporter") == 0 ? json_is_object(value) : json_array_size(value);
        if (count > 0 && strcmp(key, "obstacles") != 0 && strcmp(key, "targets") != 0)
            gw_append(rest, sizeof rest, "%s (%zu), ", key, count);
    }
    gw_report_warn(builder->report, builder->file,
                   "only the walls and the targets' places are taken from Vadere's scenario. Left "
                   "out: %sthe targets' waiting times, and the model's settings",
                   rest);
}

/* Older files call the section "vadere", and a topography may also be saved alone. */
static gw_status read_topography(gw_plan_builder *builder, json_t *root, gw_error *err)
{
    json_t *section =
        json_object_get(root, json_object_get(root, "vadere") ? "vadere" : "scenario");
    json_t *topography =
        json_object_get(root, "obstacles") ? root : json_object_get(section, "topography");
    if (section && !json_is_object(topography))
        return GW_BAD_INPUT(err, builder->file,
                            "this scenario of Vadere has no topography, and so no walls; give one "
                            "that has");
    if (!json_is_object(topography))
        return GW_BAD_INPUT(err, builder->file,
                            "this JSON has no scenario.topography, so it is no scenario of Vadere; "
                            "save other plans, such as GeoJSON, as WKT in metres");
    gw_region ground;
    GW_TRY(read_ground(builder, topography, &ground, err));
    GW_TRY(read_targets(builder, json_object_get(topography, "targets"), &ground, err));
    warn_of_rest(builder, topography);
    return GW_OK;
}

gw_status gw_vadere_read(gw_plan_builder *builder, const char *text, gw_error *err)
{
    json_error_t cause;
    json_t *root = json_loads(text, 0, &cause);
    if (!root && (!cause.text[0] || json_error_code(&cause) == json_error_out_of_memory))
        return GW_NO_MEMORY(err);
    if (!root)
        return GW_BAD_INPUT(err, ((gw_place){builder->file.file, cause.line}),
                            "this is no valid JSON (%s); save the scenario again from Vadere",
                            cause.text);
    const gw_status status = read_topography(builder, root, err);
    json_decref(root);
    return status;
}
