/* The parts of a scenario, each read and written by a file of its own. */
#ifndef GW_SCENE_PARTS_H
#define GW_SCENE_PARTS_H

#include "core/random.h"
#include "scene/scene.h"

/* `node` is NULL on open ground. With `as_cells`, a map's walls are not made into polygons. */
gw_status gw_domain_read(gw_arena *arena, const gw_node *node, bool as_cells, gw_domain *domain,
                         gw_error *err);

/* If the domain is a map, replaces *root by a document with a plain drawing and all its walkers
 * listed. */
gw_status gw_maps_expand(gw_arena *arena, const gw_node **root, gw_error *err);
gw_status gw_tiles_read(gw_arena *arena, const gw_node *node, gw_tiles *tiles, gw_error *err);

/* Reads a box or a polygon, and cuts it to what is walkable. */
gw_status gw_domain_read_area(gw_arena *arena, const gw_domain *domain, const gw_node *node,
                              const char *name, const gw_region **out, gw_error *err);

/* Reads a point where one may walk. */
gw_status gw_domain_read_point(const gw_domain *domain, const gw_node *node, const char *name,
                               gw_point *out, gw_error *err);

/* Reads the entry's goal, via and stops. */
gw_status gw_itinerary_read(gw_scene *scene, gw_entry *entry, gw_error *err);

/* A number that may differ from walker to walker: uniform if sd is 0, else normal and cut off. */
typedef struct gw_spread {
    double mean, sd, min, max;
} gw_spread;

/* Reads a number, {min, max} or {mean, sd}. `node` is NULL for the parameter's default. */
gw_status gw_spread_read(const gw_param *param, const gw_node *node, gw_spread *spread,
                         gw_error *err);
double gw_spread_draw(gw_spread spread, gw_random *random);

enum { GW_MOST_ENTRY_KEYS = 16 };

/* Checks a key of an entry that must belong to a model, and reads the running model's values. */
gw_status gw_own_params_check(const gw_scene *scene, gw_keys keys, const gw_node *key,
                              const gw_node *value, gw_error *err);
gw_status gw_own_params_read(gw_scene *scene, const gw_node *entry, const void **params,
                             gw_error *err);

/* Needs the scene's model, domain and horizon, which may still be GW_AUTO. */
gw_status gw_walkers_read(gw_scene *scene, const gw_node *list, gw_report *report, gw_error *err);
void gw_walkers_write(const gw_scene *scene, FILE *file);

/* Gives the groups their starts. Of those that the user gave, it refuses two on one spot, and warns
 * of bodies that overlap each other or a wall. */
gw_status gw_walkers_place(const gw_scene *scene, gw_report *report, gw_error *err);

#endif
