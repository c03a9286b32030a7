#include "scene/parts.h"

static gw_status read_room(gw_arena *arena, const gw_node *node, gw_region *room, gw_error *err)
{
    const gw_node *box = gw_node_get(node, "box");
    const gw_node *wkt = gw_node_get(node, "wkt");
    if (box && wkt)
        return GW_BAD_INPUT(err, wkt->place, "the domain has both a box and a wkt; keep one");
    if (box)
        return gw_region_read_box(arena, box, "box", room, err);
    if (wkt)
        return gw_region_read_polygon(arena, wkt, "wkt", room, err);
    *room = gw_region_plane();
    return GW_OK;
}

gw_status gw_domain_read(gw_arena *arena, const gw_node *node, gw_domain *domain, gw_error *err)
{
    static const char *const keys[] = {"box", "wkt", "obstacles", NULL};
    if (node)
        GW_TRY(gw_keys_check((gw_keys){.names = keys}, node, "domain", err));
    GW_TRY(read_room(arena, node, &domain->room, err));
    const gw_node *obstacles = gw_node_get(node, "obstacles");
    if (obstacles)
        GW_TRY(gw_region_read_list(arena, obstacles, "obstacles", &domain->obstacle,
                                   &domain->obstacle_count, err));
    return gw_region_subtract(arena, &domain->room, domain->obstacle, domain->obstacle_count,
                              &domain->walkable, err);
}

gw_status gw_domain_check_point(const gw_domain *domain, gw_point point, const char *name,
                                gw_place place, gw_error *err)
{
    const gw_box box = domain->room.box;
    if (gw_region_depth(&domain->room, point) < 0)
        return GW_BAD_INPUT(err, place,
                            "%s (%g, %g) is outside the room, which spans x from %g to %g and y "
                            "from %g to %g; move it in, or enlarge the domain",
                            name, point.x, point.y, box.low.x, box.high.x, box.low.y, box.high.y);
    for (size_t i = 0; i < domain->obstacle_count; i++)
        if (gw_region_depth(&domain->obstacle[i], point) > 0)
            return GW_BAD_INPUT(err, place, "%s (%g, %g) is inside obstacle %zu (line %d); move it",
                                name, point.x, point.y, i + 1, domain->obstacle[i].place.line);
    return GW_OK;
}
