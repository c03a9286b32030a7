/* Reads the goals of an eikonal problem, and clips its regions to where a path may lead. */
#include "problems/value/goals.h"

#include "geometry/region_overlay.h"
#include "geometry/region_read.h"
#include "io/params.h"
#include "problems/array_field.h"

#include <string.h>

/* In lengths of the box's diagonal. A region is kept this far outside the box, so that one which
 * only touches a side makes that side a goal. */
static const double touching_margin = 1e-9;

static bool is_point(const gw_space *space, const gw_node *node)
{
    double number = 0;
    if (space->dimensions == 1 || node->kind == GW_NODE_MAP)
        return node->kind != GW_NODE_MAP;
    if (node->kind == GW_NODE_LIST)
        return node->count != 4 && (node->count == 0 || node->item[0]->kind != GW_NODE_LIST);
    return gw_parse_number(node->text, &number);
}

static gw_status read_interval(const gw_space *space, const gw_node *node, const char *name,
                               gw_region *region, gw_error *err)
{
    GW_TRY(gw_keys_check((gw_keys){.names = (const char *const[]){"box", NULL}}, node, name, err));
    const gw_node *box = gw_node_get(node, "box");
    double end[2];
    GW_TRY(gw_read_numbers(box ? box : node, name, "{box: [xmin, xmax]}", 2, end, err));
    if (end[0] >= end[1])
        return GW_BAD_INPUT(err, node->place, "%s = %s is empty; the order is [xmin, xmax]", name,
                            gw_node_quote(box).text);
    const double length = space->box.high.x - space->box.low.x;
    return gw_region_of_box(space->arena, (gw_box){{end[0], -length}, {end[1], length}}, region,
                            err);
}

static gw_status read_region(const gw_space *space, const gw_node *node, const char *name,
                             gw_region *region, gw_error *err)
{
    gw_region whole;
    gw_box box = space->box;
    if (space->dimensions == 1) {
        GW_TRY(read_interval(space, node, name, &whole, err));
        box.low.y = whole.box.low.y;
        box.high.y = whole.box.high.y;
    } else {
        GW_TRY(gw_region_read_area(space->arena, node, name, &whole, err));
    }
    whole.place = node->place;
    gw_region frame;
    box = gw_box_widened(box, touching_margin * gw_distance(box.low, box.high));
    GW_TRY(gw_region_of_box(space->arena, box, &frame, err));
    GW_TRY(gw_region_intersect(space->arena, &whole, &frame, region, err));
    if (space->region && region->edge_count > 0) {
        whole = *region;
        GW_TRY(gw_region_intersect(space->arena, &whole, space->region, region, err));
    }
    if (region->edge_count == 0)
        return GW_BAD_INPUT(err, node->place,
                            "%s = %s lies wholly outside the box or inside obstacles; move it",
                            name, gw_node_quote(node).text);
    return GW_OK;
}

static gw_status check_keys(const gw_space *space, const gw_node *one, const gw_node *list,
                            gw_error *err)
{
    if (!one && !list)
        return GW_BAD_INPUT(err, space->problem->source.root->place,
                            "the problem has no goal; add one, as in 'goal: [0, 0]'");
    if (one && list)
        return GW_BAD_INPUT(err, one->place,
                            "goal and goals are both given; list every goal under goals");
    if (list && (list->kind != GW_NODE_LIST || list->count == 0))
        return GW_BAD_INPUT(
            err, list->place,
            "goals = %s is not allowed; give a list of points and regions, as in %s",
            gw_node_quote(list).text,
            space->dimensions == 1 ? "[0, {box: [1, 2]}]" : "[[0, 0], {box: [1, 1, 2, 2]}]");
    if (one && one->kind == GW_NODE_LIST && one->count == 2 &&
        (space->dimensions == 1 || one->item[0]->kind == GW_NODE_LIST))
        return GW_BAD_INPUT(err, one->place,
                            "goal = %s is neither a point nor a region; for several goals, use the "
                            "key goals, and for a region, {box: [...]}",
                            gw_node_quote(one).text);
    return GW_OK;
}

gw_status gw_goals_read(const gw_space *space, gw_goals *goals, gw_error *err)
{
    const gw_node *one = gw_space_key(space, "goal");
    const gw_node *list = gw_space_key(space, "goals");
    GW_TRY(check_keys(space, one, list, err));
    const size_t count = list ? list->count : 1;
    *goals = (gw_goals){.point = GW_NEW(space->arena, gw_point, count)};
    gw_region *region = GW_NEW(space->arena, gw_region, count);
    if (!goals->point || !region)
        return GW_NO_MEMORY(err);
    size_t regions = 0;
    for (size_t k = 0; k < count; k++) {
        const gw_node *node = list ? list->item[k] : one;
        char name[32] = "goal";
        if (list)
            gw_format(name, sizeof name, "goals.%zu", k + 1);
        if (strpbrk(node->text, "<>=^*") || gw_names_array_file(node))
            return GW_BAD_INPUT(
                err, node->place,
                "%s = %s is no point or region; a stationary hjb problem also takes "
                "a single goal as a formula with < or >",
                name, gw_node_quote(node).text);
        if (is_point(space, node))
            GW_TRY(gw_space_read_point(space, node, name, &goals->point[goals->points++], err));
        else
            GW_TRY(read_region(space, node, name, &region[regions++], err));
    }
    return regions > 0 ? gw_region_unite(space->arena, region, regions, &goals->region, err)
                       : GW_OK;
}
