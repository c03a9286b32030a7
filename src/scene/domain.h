/* The ground of a scene: a room with obstacles, a map of cells, or the open plane. */
#ifndef GW_SCENE_DOMAIN_H
#define GW_SCENE_DOMAIN_H

#include "geometry/edge_tree.h"
#include "geometry/region.h"
#include "io/report.h"
#include "scene/maps.h"

typedef struct gw_domain {
    gw_tiles tiles;
    gw_region room; /* the whole plane on open ground */
    gw_region *obstacle;
    size_t obstacle_count;
    gw_region walkable; /* the room without the obstacles */
    gw_edge_tree walls; /* the edges of the walkable region */
    const char *wkt;    /* of the room, if gw_domain_of_region made it; otherwise NULL */
} gw_domain;

/* Reads a scenario's `domain`, which is NULL on open ground. With `as_cells`, the walls of a map
 * are not made into polygons. The report is told of repairs; it may be NULL if the node is. */
gw_status gw_domain_read(gw_arena *arena, const gw_node *node, bool as_cells, gw_domain *domain,
                         gw_report *report, gw_error *err);

/* Makes the domain whose room is `room`, which is bounded or else the whole plane. The region's
 * edges must outlive the domain. */
gw_status gw_domain_of_region(gw_arena *arena, const gw_region *room, gw_domain *domain,
                              gw_error *err);

/* Replaces a bounded region by its walkable part, which may have no edges. */
gw_status gw_domain_clip(gw_arena *arena, const gw_domain *domain, gw_region *area, gw_error *err);

/* Makes bounded regions walkable: the room grows by them, and the obstacles lose them. */
gw_status gw_domain_extend(gw_arena *arena, gw_domain *domain, const gw_region *added, size_t count,
                           gw_error *err);

/* Fails unless one may stand at the point. The message calls it `name`. */
gw_status gw_domain_check_point(const gw_domain *domain, gw_point point, const char *name,
                                gw_place place, gw_error *err);

/* Reads a box or a polygon, and clips it to what is walkable. */
gw_status gw_domain_read_area(gw_arena *arena, const gw_domain *domain, const gw_node *node,
                              const char *name, const gw_region **out, gw_error *err);

/* Reads a point, and checks that one may stand there. */
gw_status gw_domain_read_point(const gw_domain *domain, const gw_node *node, const char *name,
                               gw_point *out, gw_error *err);

#endif
