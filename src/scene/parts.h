/* The parts of a scenario, each read and written by a file of its own. */
#ifndef GW_SCENE_PARTS_H
#define GW_SCENE_PARTS_H

#include "scene/scene.h"

/* `node` is NULL on open ground. */
gw_status gw_domain_read(gw_arena *arena, const gw_node *node, gw_domain *domain, gw_error *err);

/* Fails if the point, which the message calls `name`, is outside the room or in an obstacle. */
gw_status gw_domain_check_point(const gw_domain *domain, gw_point point, const char *name,
                                gw_place place, gw_error *err);

/* Needs the scene's model, domain and horizon, which may still be GW_AUTO. */
gw_status gw_walkers_read(gw_scene *scene, const gw_node *list, gw_report *report, gw_error *err);
void gw_walkers_write(const gw_scene *scene, FILE *file);

/* Refuses two walkers on one spot, and warns of bodies that overlap each other or a wall. */
gw_status gw_walkers_check_starts(const gw_scene *scene, gw_report *report, gw_error *err);

/* The model whose section has this name; NULL if there is none. */
const gw_model *gw_model_find(const gw_model *const *models, const char *name);

#endif
