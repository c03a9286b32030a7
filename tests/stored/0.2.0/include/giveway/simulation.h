/* A crowd simulation that you step, inspect and change (docs/simulation.md).
 *
 * Walkers are named by their ids, which count from 1 and are never used twice. A point or a vector
 * is an array of gw_sim_dimensions numbers, in metres or in m/s. One simulation must not be used
 * from two threads at once. */
#ifndef GIVEWAY_SIMULATION_H
#define GIVEWAY_SIMULATION_H

#include <giveway/grid.h>
#include <giveway/scenario.h>
#include <giveway/study.h>

typedef struct gw_sim gw_sim;

/* Checks the scenario, whose model must be a crowd model, and stops at time 0. `options` may be
 * NULL; their folder receives the files of gw_run when you call gw_sim_finish. Afterwards you may
 * change or destroy the scenario and the options, but the progress callback stays in use. */
GW_API gw_status gw_sim_create(const gw_scenario *scenario, const gw_options *options, gw_sim **out,
                               gw_error *err);

/* Accepts NULL. Without gw_sim_finish, the folder's files stay as they were. */
GW_API void gw_sim_destroy(gw_sim *sim);

/* Takes one step of gw_sim_dt, or less if the run ends within it. You may step on when everyone has
 * arrived or is stuck, but not beyond the scenario's time_limit, nor once the progress callback has
 * returned false. If a step fails for any other reason, the simulation can only be destroyed. */
GW_API gw_status gw_sim_step(gw_sim *sim, gw_error *err);

/* Steps until the time is at least `time` seconds, or the run has ended. `time` may be INFINITY. */
GW_API gw_status gw_sim_run_until(gw_sim *sim, double time, gw_error *err);

/* Whether gw_run would stop here: nobody is on the way to a goal, the crowd has stalled, or no step
 * can be taken. A new walker or a new goal makes the first two false again, and a velocity that you
 * set does so for one step. True for NULL. */
GW_API bool gw_sim_has_ended(const gw_sim *sim);

/* Writes the files, and gives the result as gw_run does. If the run has not ended, its status is
 * "interrupted". Afterwards the simulation can only be destroyed. */
GW_API gw_status gw_sim_finish(gw_sim *sim, gw_result **out, gw_error *err);

/* The first three treat a finished simulation as NULL. */
GW_API double gw_sim_time(const gw_sim *sim);    /* s; NaN for NULL */
GW_API double gw_sim_dt(const gw_sim *sim);      /* s; NaN for NULL */
GW_API size_t gw_sim_count(const gw_sim *sim);   /* of the walkers who are present; 0 for NULL */
GW_API int gw_sim_dimensions(const gw_sim *sim); /* 2; 0 for NULL */

/* Gives a quantity of the walkers who are present, in the order of their ids.
 *
 *   shape [count]              "id", "radius", "speed" (the preferred one), "arrived" (0 or 1)
 *   shape [count][dimensions]  "position", "velocity", "goal"
 *
 * The goal of a walker who has none is NaN, and of a region it is the nearest point. A view is
 * valid until the next call that steps or changes the simulation. */
GW_API gw_status gw_sim_view(gw_sim *sim, const char *name, gw_view *view, gw_error *err);

/* Gives a walker's state under a model of your own (crowd_model.h), to read or to change. It is
 * valid as long as a view. */
GW_API gw_status gw_sim_model_state(gw_sim *sim, size_t id, void **state, gw_error *err);

/* Begin with gw_walker_options_init. The walker has the parameters of the model's section. */
typedef struct gw_walker_options {
    size_t size;             /* the caller's sizeof, so that fields can be added at the end */
    const double *position;  /* required */
    const double *velocity;  /* NULL, the default, is at rest */
    const double *goal;      /* a point, */
    const char *goal_region; /* or a polygon as WKT. With neither, the walker stands */
    bool reactive;           /* whether it avoids others; true by default */
    double speed;            /* m/s, the preferred one; 1.3 by default */
    double max_speed;        /* m/s; 0, the default, leaves the limit to the model */
    double radius;           /* m; 0.2 by default */
} gw_walker_options;

GW_API void gw_walker_options_init(gw_walker_options *options, size_t size);

/* The walker is present at once, even if it overlaps another. A force model such as sfm then throws
 * the two apart, far faster than anyone walks, so choose a free place. `id` may be NULL. It fails
 * if the position or the goal is not walkable, or if no route joins them. */
GW_API gw_status gw_sim_add_walker(gw_sim *sim, const gw_walker_options *options, size_t *id,
                                   gw_error *err);

/* The result keeps the walker's trajectory so far. */
GW_API gw_status gw_sim_remove_walker(gw_sim *sim, size_t id, gw_error *err);

/* These replace a walker's goal and its remaining waypoints, by a point or by a polygon as WKT. The
 * walker may have had no goal, or have arrived and stayed. Its delay and its stops still hold. They
 * fail if the routing finds no way to the goal, and the walker then keeps its old one. */
GW_API gw_status gw_sim_set_goal(gw_sim *sim, size_t id, const double *point, gw_error *err);
GW_API gw_status gw_sim_set_goal_region(gw_sim *sim, size_t id, const char *wkt, gw_error *err);

/* The same, with some of the scenario's exits as the goal. The list of their names ends with NULL.
 * The walker chooses among them, and counts in the evacuation's measures. */
GW_API gw_status gw_sim_set_exits(gw_sim *sim, size_t id, const char *const *names, gw_error *err);

/* In the next step the walker moves at this velocity, whatever its model would choose. Walls still
 * stop it, the others avoid it, and it does not arrive. Then the model goes on from that velocity.
 */
GW_API gw_status gw_sim_set_velocity(gw_sim *sim, size_t id, const double *velocity, gw_error *err);

/* Sets the preferred speed, in m/s. */
GW_API gw_status gw_sim_set_speed(gw_sim *sim, size_t id, double speed, gw_error *err);

#endif
