/* A scenario that has been read and checked, with every default filled in. */
#ifndef GW_SCENE_SCENE_H
#define GW_SCENE_SCENE_H

#include "core/field.h"
#include "core/model.h"
#include "core/region.h"

typedef struct gw_domain {
    gw_region room; /* the whole plane on open ground */
    gw_region *obstacle;
    size_t obstacle_count;
    gw_region walkable; /* the room without the obstacles */
} gw_domain;

typedef struct gw_walker {
    gw_point start, goal; /* without a goal, both are the start */
    gw_point heading; /* of length 1, by default towards the goal; zero if there is no direction */
    bool has_goal, reactive;
    double speed;          /* m/s */
    double radius;         /* m */
    const gw_field *drift; /* m/s, along x and along y; NULL if not given */
    const void *params;    /* the model's, with this walker's own values laid over them */
    const gw_node *node;   /* its entry in the scenario */
} gw_walker;

typedef struct gw_scene {
    gw_arena arena;
    const gw_node *root;
    const gw_model *const *models; /* all that there are; ends with NULL */
    const gw_model *model;         /* the one to run */
    const void *params;            /* its section */
    gw_domain domain;
    gw_walker *walker; /* the one with id i is at i - 1 */
    size_t walker_count;
    double horizon, time_limit, frame_interval; /* s */
    int seed;
} gw_scene;

/* The document must outlive the scene. The first of `models` is the default. The caller frees the
 * scene after a failure too. */
gw_status gw_scene_read(const gw_node *root, const gw_model *const *models, gw_scene *scene,
                        gw_report *report, gw_error *err);
void gw_scene_free(gw_scene *scene);

/* Writes a scenario that gives the same results. Write errors are left in the stream. */
void gw_scene_write(const gw_scene *scene, FILE *file);

/* Where a key of the running model's section was written, or else the file. */
gw_place gw_scene_place_of(const gw_scene *scene, const char *key);

/* Refuses a game whose frames, with so many columns of the model's own, cannot fit in memory. */
gw_status gw_scene_check_frames(const gw_scene *scene, int own_columns, gw_error *err);

/* Always fails: no way of that width leads to the walker's goal. The index counts from 0. */
gw_status gw_unreachable_goal(const gw_scene *scene, size_t walker, double width, gw_error *err);

/* Fails with the nearest name, or else with all of them. */
gw_status gw_model_named(const gw_model *const *models, const char *name, gw_place place,
                         const gw_model **out, gw_error *err);

#endif
