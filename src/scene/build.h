/* Building a scene from structs, and adding walkers to any scene.
 *
 * A new scene takes gw_scene_begin, gw_scene_add_walker for each walker, and gw_scene_finish.
 * Walkers may also be added to a scene that is finished or was read, even while it runs. */
#ifndef GW_SCENE_BUILD_H
#define GW_SCENE_BUILD_H

#include "scene/scene.h"

/* What the pointers refer to is not copied, and must outlive the scene. */
typedef struct gw_scene_spec {
    const gw_model *const *models; /* all that there are; ends with NULL */
    const gw_model *model;
    const void *params;      /* from gw_model_read; NULL for the model's defaults */
    const gw_node *sections; /* a map with those of other models, to be written too; may be NULL */
    const gw_domain *domain; /* from gw_domain_of_region; NULL for open ground */
    double horizon, time_limit, frame_interval; /* s, or GW_AUTO */
    int seed;
} gw_scene_spec;

/* One walker. The fields mean what the keys of a scenario's walker mean. */
typedef struct gw_walker_spec {
    gw_point start;
    /* The waypoints and then the goal; none for a walker that stands. The array is copied. A region
     * must be walkable, as gw_domain_clip leaves it, and must outlive the scene. */
    const gw_target *target;
    size_t targets;
    double speed;      /* m/s, or GW_AUTO */
    double max_speed;  /* m/s, or GW_AUTO */
    double radius;     /* m */
    double delay;      /* s, counted from the beginning of the run */
    gw_point velocity; /* m/s, at the start */
    bool has_velocity; /* it is meant even if it is zero; a game may choose one otherwise */
    gw_point heading;  /* of any length; zero means towards the goal */
    bool reactive;
    /* If false, the walker stands at its start from time 0. If true, it is a source of one walker:
     * it is absent until its delay, and then enters as soon as its start is free. */
    bool is_emitted;
} gw_walker_spec;

/* Makes a scene without walkers. The caller frees it after a failure too. */
gw_status gw_scene_begin(gw_scene *scene, const gw_scene_spec *spec, gw_error *err);

/* A walker without a goal, with the defaults of a scenario. */
gw_walker_spec gw_walker_spec_at(gw_point start);

/* Checks a walker as that of a scenario is checked, and appends it with an entry of its own. It is
 * not compared with the other walkers, and the scene's times stay as they are. The cost is constant
 * on average. After a failure the scene is as it was.
 *
 * `scene->walker` and `scene->entry` may move to larger arrays. Earlier pointers to walkers,
 * entries and targets can still be read until the scene is freed, but they may then refer to the
 * old array. So take an entry's number from `entry->index`, and not from a difference of pointers.
 */
gw_status gw_scene_add_walker(gw_scene *scene, const gw_walker_spec *spec, gw_error *err);

/* Refuses two starts on one spot, warns of overlaps, and derives the times that are GW_AUTO. A
 * scene needs this before it runs, but not before it is written. */
gw_status gw_scene_finish(gw_scene *scene, gw_report *report, gw_error *err);

#endif
