/* A crowd model of your own (docs/extending.md). It chooses each walker's velocity; the library
 * adds routes, walls, sources, threads and all outputs.
 *
 * Vectors have three components, of which those beyond `dimensions` are 0. All units are SI. */
#ifndef GIVEWAY_CROWD_MODEL_H
#define GIVEWAY_CROWD_MODEL_H

#include <giveway/scenario.h>

/* A number that the model's section of a scenario can set. Its layout will not change. */
typedef struct gw_crowd_param {
    const char *name; /* lower-case letters, digits and '_', beginning with a letter */
    const char *unit; /* may be NULL */
    const char *help; /* may be NULL */
    double default_value;
    double min, max; /* both allowed; they may be infinite */
    bool per_walker; /* whether a walker's entry may give it another value */
} gw_crowd_param;

/* The walker that is to be steered, as it is at the start of the step. The library owns this
 * struct, and may add fields at its end. It is valid during the call alone. */
typedef struct gw_crowd_walker {
    size_t id;
    int dimensions;
    double time, dt; /* when the step begins, and its length */
    double position[3], velocity[3];
    double preferred_velocity[3]; /* along its route, with the tie-break of the parameter `noise` */
    double preferred_speed;
    double radius;
    const double *params; /* this walker's values, in the order of the model's table */
    void *state;          /* this walker's state_size bytes, which start as zeros */
    void *user;
    struct gw_crowd_access *access; /* the library's, for the functions below */
} gw_crowd_walker;

/* All who are present at the start of a step, in the order of their ids, as packed arrays. Here a
 * vector has `dimensions` components. The library owns this struct, and may add fields at its end.
 * It is valid during the call alone. */
typedef struct gw_crowd_walkers {
    size_t count;
    int dimensions;
    int seed;    /* the scenario's. With `step`, it can key a random stream */
    size_t step; /* counted from 0 */
    double time, dt;
    const size_t *id;
    const bool *yields; /* the velocity that you write for the others is ignored */
    const double *position, *velocity, *preferred_velocity; /* [count][dimensions] */
    const double *preferred_speed, *radius;
    const double *params; /* [count][param_count] */
    void *state;          /* [count][state_size] bytes, to read and to change */
    void *user;
    struct gw_crowd_access *access; /* the library's, for the functions below */
} gw_crowd_walkers;

/* Fields may be added at the end. */
typedef struct gw_crowd_model {
    size_t size;      /* sizeof(gw_crowd_model) */
    const char *name; /* as for a parameter, but '-' is allowed too; at most 31 characters */
    const gw_crowd_param *params;
    size_t param_count;
    size_t state_size; /* bytes per walker, such as the sizeof a struct; may be 0 */
    double dt;         /* s, the default of the parameter `dt`; 0 stands for 0.05 */

    /* Writes the velocity for this step; `velocity` starts as the preferred one. It is called for
     * each walker who yields, from several threads at once, so it may write only to `velocity` and
     * to the walker's state. To fail, write NaN: the run then ends with GW_ERR_NUMERIC. */
    void (*steer)(const gw_crowd_walker *walker, double *velocity);

    void *user;

    /* In place of `steer`: it is called once per step, and writes `velocity` [count][dimensions].
     */
    void (*steer_all)(const gw_crowd_walkers *walkers, double *velocity);
} gw_crowd_model;

/* Adds the model to this scenario's choice. Select it by setting the key "model" to its name, which
 * also names its section. Everything but `user` is copied. */
GW_API gw_status gw_register_model(gw_scenario *scenario, const gw_crowd_model *model,
                                   gw_error *err);

/* Another walker, as it was at the start of the step. Its layout will not change. */
typedef struct gw_neighbour {
    size_t id;
    double offset[3]; /* from the steered walker's centre to this one's; never zero */
    double distance;  /* the length of the offset */
    double velocity[3];
    double radius;
    bool yields; /* whether the model steers it too */
} gw_neighbour;

/* A straight piece of wall. Its layout will not change. */
typedef struct gw_wall {
    double offset[3];      /* from the walker's centre to the wall's nearest point */
    double distance;       /* the length of the offset */
    double from[3], to[3]; /* its ends; the room lies to the left */
} gw_wall;

/* These write the nearest within `range` metres of the walker's centre, nearest first and at most
 * `capacity`, and return their count. Nobody is seen through a wall, and a wall is seen only from
 * its front. They return 0 if a pointer is NULL or the range is not positive. */
GW_API size_t gw_crowd_neighbours(const gw_crowd_walker *walker, double range,
                                  gw_neighbour *neighbours, size_t capacity);
GW_API size_t gw_crowd_walls(const gw_crowd_walker *walker, double range, gw_wall *walls,
                             size_t capacity);

/* The same for all walkers. They write [count][capacity] entries, and each walker's count of them.
 * They do nothing if a pointer is NULL. */
GW_API void gw_crowd_neighbours_of_all(const gw_crowd_walkers *walkers, double range,
                                       gw_neighbour *neighbours, size_t capacity, size_t *counts);
GW_API void gw_crowd_walls_of_all(const gw_crowd_walkers *walkers, double range, gw_wall *walls,
                                  size_t capacity, size_t *counts);

/* The next number of a random stream that depends only on the seed, the step and the walker:
 * uniform between 0 and 1, or normal with mean 0 and variance 1. NaN for NULL. */
GW_API double gw_crowd_uniform(const gw_crowd_walker *walker);
GW_API double gw_crowd_normal(const gw_crowd_walker *walker);

#endif
