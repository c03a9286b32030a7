/* Reading and building the ground of a scene, and checking points and areas against it. */
#include "scene/domain.h"

#include "geometry/layout.h"
#include "geometry/region_overlay.h"
#include "geometry/region_read.h"
#include "geometry/region_text.h"
#include "io/params.h"

#include <string.h>

static const gw_param wall_thickness = {
    .name = "wall_thickness", .default_value = "0.01", .unit = "m", .min = 0.001, .max = 10};

/* `walls` is set to the room's lines. If it has nothing else, they stand on open ground. */
static gw_status read_room(gw_arena *arena, const gw_node *node, gw_layout_options options,
                           gw_region *room, gw_region *walls, gw_error *err)
{
    const gw_node *box = gw_node_get(node, "box");
    const gw_node *wkt = gw_node_get(node, "wkt");
    if (box && wkt)
        return GW_BAD_INPUT(err, wkt->place, "the domain has both a box and a wkt; keep one");
    if (box)
        return gw_region_read_box(arena, box, "box", room, err);
    gw_layout layout = {0};
    options.is_room = true;
    if (wkt)
        GW_TRY(gw_layout_read(arena, wkt, "wkt", options, &layout, err));
    *room = layout.area.edge_count > 0 ? layout.area : gw_region_plane();
    *walls = layout.walls;
    return GW_OK;
}

static gw_status read_obstacle(gw_arena *arena, const gw_node *node, size_t number,
                               gw_layout_options options, gw_region *out, gw_error *err)
{
    char name[64];
    gw_format(name, sizeof name, "obstacles.%zu", number);
    gw_node line = {GW_NODE_TEXT, node->place, .text = ""};
    if (node->kind == GW_NODE_LIST && node->count == 2 && node->item[0]->kind == GW_NODE_LIST) {
        double end[2][2];
        for (int k = 0; k < 2; k++)
            GW_TRY(gw_read_numbers(node->item[k], "an end of a wall", "[x, y]", 2, end[k], err));
        line.text = gw_points_text(
            arena, (gw_point[]){{end[0][0], end[0][1]}, {end[1][0], end[1][1]}}, 2, false);
        if (!line.text)
            return GW_NO_MEMORY(err);
        node = &line;
    }
    gw_layout layout;
    GW_TRY(gw_layout_read(arena, node, name, options, &layout, err));
    *out = layout.area.edge_count > 0 ? layout.area : layout.walls;
    if (layout.area.edge_count > 0 && layout.walls.edge_count > 0)
        GW_TRY(gw_region_unite(arena, (gw_region[]){layout.area, layout.walls}, 2, out, err));
    out->place = node->place;
    return GW_OK;
}

/* One text of WKT may stand for the list. The room's own lines are the last obstacle. */
static gw_status read_room_and_obstacles(gw_arena *arena, const gw_node *node, gw_domain *domain,
                                         gw_report *report, gw_error *err)
{
    gw_layout_options options = {GW_WALL_THICKNESS, report, false};
    const gw_node *thickness = gw_node_get(node, wall_thickness.name);
    if (thickness)
        GW_TRY(gw_param_read(&wall_thickness, thickness, &options.wall_thickness, err));
    gw_region walls = {0};
    GW_TRY(read_room(arena, node, options, &domain->room, &walls, err));
    const gw_node *list = gw_node_get(node, "obstacles");
    const bool is_wkt = list && strchr(list->text, '(');
    if (list && list->kind != GW_NODE_LIST && !is_wkt)
        return GW_BAD_INPUT(
            err, list->place,
            "obstacles = %s is no list; write it as [[[0, 0], [1, 0], [1, 1]], ...]",
            gw_node_quote(list).text);
    const size_t count = is_wkt ? 1 : list ? list->count : 0;
    domain->obstacle = GW_NEW(arena, gw_region, count + 1);
    if (!domain->obstacle)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < count; k++)
        GW_TRY(read_obstacle(arena, is_wkt ? list : list->item[k], k + 1, options,
                             &domain->obstacle[k], err));
    domain->obstacle[count] = walls;
    domain->obstacle_count = count + (walls.edge_count > 0);
    return GW_OK;
}

/* The box that covers the columns from `column` to just before `end`, in the given rows. */
static gw_box box_of_tiles(size_t column, size_t end, size_t row, size_t last_row)
{
    return (gw_box){{(double)column - 0.5, (double)row - 0.5},
                    {(double)end - 0.5, (double)last_row + 0.5}};
}

/* Each unbroken run of wall cells in a row becomes one obstacle. */
static gw_status obstacles_from_tiles(gw_arena *arena, gw_domain *domain, gw_error *err)
{
    const gw_tiles *tiles = &domain->tiles;
    size_t runs = 0;
    for (size_t k = 0; k < tiles->width * tiles->height; k++)
        runs += tiles->cell[k] == '#' && (k % tiles->width == 0 || tiles->cell[k - 1] != '#');
    domain->obstacle = GW_NEW(arena, gw_region, runs);
    if (!domain->obstacle)
        return GW_NO_MEMORY(err);
    for (size_t row = 0; row < tiles->height; row++) {
        const char *cell = tiles->cell + row * tiles->width;
        for (size_t column = 0, end = 0; column < tiles->width; column = end + 1) {
            end = column;
            while (end < tiles->width && cell[end] == '#')
                end++;
            if (end > column)
                GW_TRY(gw_region_of_box(arena, box_of_tiles(column, end, row, row),
                                        &domain->obstacle[domain->obstacle_count++], err));
        }
    }
    return GW_OK;
}

static gw_status check_on_tiles(const gw_tiles *tiles, gw_point point, const char *name,
                                gw_place place, gw_error *err)
{
    const gw_point cell = {rint(point.x), rint(point.y)};
    if (cell.x < 0 || cell.y < 0 || cell.x >= (double)tiles->width ||
        cell.y >= (double)tiles->height)
        return GW_BAD_INPUT(err, place,
                            "%s (%g, %g) is outside the map, which is %zu wide and %zu high; give "
                            "the column and then the row, from 0",
                            name, point.x, point.y, tiles->width, tiles->height);
    return tiles->cell[(size_t)cell.y * tiles->width + (size_t)cell.x] != '#'
               ? GW_OK
               : GW_BAD_INPUT(err, place,
                              "%s (%g, %g) is on a wall of the map; give the column and then the "
                              "row, from 0",
                              name, point.x, point.y);
}

static gw_status find_walls(gw_arena *arena, gw_domain *domain, gw_error *err)
{
    GW_TRY(gw_region_subtract(arena, &domain->room, domain->obstacle, domain->obstacle_count,
                              &domain->walkable, err));
    return gw_edge_tree_init(&domain->walls, arena, &domain->walkable, err);
}

gw_status gw_domain_read(gw_arena *arena, const gw_node *node, bool as_cells, gw_domain *domain,
                         gw_report *report, gw_error *err)
{
    static const char *const keys[] = {"box",       "wkt", "file",    "wall_thickness",
                                       "obstacles", "map", "drawing", NULL};
    if (node)
        GW_TRY(gw_keys_check((gw_keys){.names = keys}, node, "domain", err));
    GW_TRY(read_room_and_obstacles(arena, node, domain, report, err));
    if (gw_node_get(node, "drawing")) {
        GW_TRY(gw_tiles_read(arena, gw_node_get(node, "drawing"), &domain->tiles, err));
        GW_TRY(gw_region_of_box(arena,
                                box_of_tiles(0, domain->tiles.width, 0, domain->tiles.height - 1),
                                &domain->room, err));
        if (!as_cells)
            GW_TRY(obstacles_from_tiles(arena, domain, err));
    }
    return find_walls(arena, domain, err);
}

gw_status gw_domain_of_region(gw_arena *arena, const gw_region *room, gw_domain *domain,
                              gw_error *err)
{
    *domain = (gw_domain){.room = *room};
    if (room->edge_count > 0)
        GW_TRY(gw_region_text(arena, room, &domain->wkt, err));
    return find_walls(arena, domain, err);
}

gw_status gw_domain_clip(gw_arena *arena, const gw_domain *domain, gw_region *area, gw_error *err)
{
    if (!domain->room.unbounded)
        GW_TRY(gw_region_intersect(arena, area, &domain->room, area, err));
    size_t count = 0;
    for (size_t i = 0; i < domain->obstacle_count; i++)
        count += gw_boxes_intersect(domain->obstacle[i].box, area->box);
    gw_region *hole = GW_NEW(arena, gw_region, count);
    if (!hole)
        return GW_NO_MEMORY(err);
    for (size_t i = 0, k = 0; i < domain->obstacle_count; i++)
        if (gw_boxes_intersect(domain->obstacle[i].box, area->box))
            hole[k++] = domain->obstacle[i];
    const gw_region whole = *area;
    return gw_region_subtract(arena, &whole, hole, count, area, err);
}

gw_status gw_domain_extend(gw_arena *arena, gw_domain *domain, const gw_region *added, size_t count,
                           gw_error *err)
{
    gw_region *part = GW_NEW(arena, gw_region, count + 1);
    if (!part)
        return GW_NO_MEMORY(err);
    part[0] = domain->room;
    for (size_t k = 0; k < count; k++)
        part[k + 1] = added[k];
    if (!domain->room.unbounded)
        GW_TRY(gw_region_unite(arena, part, count + 1, &domain->room, err));
    domain->room.place = part[0].place;
    size_t kept = 0;
    for (size_t i = 0; i < domain->obstacle_count; i++) {
        const gw_region whole = domain->obstacle[i];
        bool is_cut = false;
        for (size_t k = 0; k < count; k++)
            is_cut |= gw_boxes_intersect(whole.box, added[k].box);
        GW_TRY(gw_region_subtract(arena, &whole, added, is_cut ? count : 0, &domain->obstacle[kept],
                                  err));
        kept += domain->obstacle[kept].edge_count > 0;
    }
    domain->obstacle_count = kept;
    return find_walls(arena, domain, err);
}

gw_status gw_domain_read_area(gw_arena *arena, const gw_domain *domain, const gw_node *node,
                              const char *name, const gw_region **out, gw_error *err)
{
    gw_region *area = GW_NEW(arena, gw_region, 1);
    if (!area)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_region_read_area(arena, node, name, area, err));
    GW_TRY(gw_domain_clip(arena, domain, area, err));
    *out = area;
    return area->edge_count > 0
               ? GW_OK
               : GW_BAD_INPUT(err, node->place,
                              "%s = %s lies wholly outside the room or inside obstacles; move it",
                              name, gw_node_quote(node).text);
}

/* An obstacle that came from a file has no line in the scenario. */
static gw_status refuse_in_obstacle(const gw_domain *domain, size_t index, gw_point point,
                                    const char *name, gw_place place, gw_error *err)
{
    const gw_place written = domain->obstacle[index].place;
    if (written.line == 0 && written.file)
        return GW_BAD_INPUT(err, place,
                            "%s (%.10g, %.10g) is inside obstacle %zu (from %.200s); move it", name,
                            point.x, point.y, index + 1, written.file);
    return GW_BAD_INPUT(err, place, "%s (%.10g, %.10g) is inside obstacle %zu (line %d); move it",
                        name, point.x, point.y, index + 1, written.line);
}

gw_status gw_domain_check_point(const gw_domain *domain, gw_point point, const char *name,
                                gw_place place, gw_error *err)
{
    const gw_box box = domain->room.box;
    if (domain->tiles.cell)
        return check_on_tiles(&domain->tiles, point, name, place, err);
    const bool is_outside = gw_region_signed_distance(&domain->room, point) < 0;
    if (is_outside && gw_boxes_intersect(box, (gw_box){point, point}))
        return GW_BAD_INPUT(
            err, place,
            "%s (%.10g, %.10g) is outside the room, or in one of its walls; move it "
            "in. 'giveway draw' shows the room with its coordinates",
            name, point.x, point.y);
    if (is_outside)
        return GW_BAD_INPUT(
            err, place,
            "%s (%.10g, %.10g) is outside the room, which spans x from %.10g to %.10g and y "
            "from %.10g to %.10g; move it in, or enlarge the domain",
            name, point.x, point.y, box.low.x, box.high.x, box.low.y, box.high.y);
    for (size_t i = 0; i < domain->obstacle_count; i++)
        if (gw_boxes_intersect(domain->obstacle[i].box, (gw_box){point, point}) &&
            gw_region_signed_distance(&domain->obstacle[i], point) > 0)
            return refuse_in_obstacle(domain, i, point, name, place, err);
    return GW_OK;
}

gw_status gw_domain_read_point(const gw_domain *domain, const gw_node *node, const char *name,
                               gw_point *out, gw_error *err)
{
    double value[2];
    GW_TRY(gw_read_numbers(node, name, "[x, y]", 2, value, err));
    *out = (gw_point){value[0], value[1]};
    return gw_domain_check_point(domain, *out, name, node->place, err);
}
