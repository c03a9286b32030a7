/* What a walker sees in one round of the game, and the kernels that turn this into a better plan.
 */
#ifndef GW_AGENTS_NASH_CROWD_VIEW_H
#define GW_AGENTS_NASH_CROWD_VIEW_H

#include "agents/nash_crowd/params.h"

enum { GW_MAX_CANDIDATES = 96 };

/* The kernels take up to so many walkers at once, and do each stage for all of them before the
 * next. A stage is one long chain of operations that wait for each other, and the processor can
 * overlap those of several walkers. The number does not change any result. */
enum { GW_BATCH = 8 };

/* Prices fall with a walker's pace, so that a slow one is no more timid than a quick one. */
#define GW_LEAST_PACE 0.1

/* A turn from the route, which lasts for a distance. {0} is none. */
typedef struct gw_detour {
    double angle;  /* rad, anticlockwise */
    double length; /* m */
} gw_detour;

/* The opponents are those neighbours whose plans the walker heeds. */
typedef struct gw_nash_view {
    /* Per opponent. m, from the walker to where it imagines each. */
    _Alignas(GW_CACHE_LINE) float offset_x[GW_MAX_OPPONENTS];
    float offset_y[GW_MAX_OPPONENTS];
    float price[GW_MAX_OPPONENTS];    /* rho times the walker's responsibility */
    float variance[GW_MAX_OPPONENTS]; /* m^2, of the distance now */
    uint32_t slot[GW_MAX_CANDIDATES]; /* all who were considered, the greatest threat first */
    gw_agent *agent;
    const gw_nash_player *player; /* per slot */
    size_t candidates, opponents;
    float alignment;      /* the sum of their prices for another velocity than theirs, */
    float pull[2];        /* and of those prices times their velocities */
    float speed;          /* m/s, the preferred one in this crowd */
    float speed_cap;      /* m/s, at most that, from the time gap */
    float pace;           /* its free speed over a usual one, from GW_LEAST_PACE to 1 */
    float nearest;        /* m, as in gw_nash_state */
    const uint32_t *edge; /* the walls near it that face it */
    size_t edges;
    bool sees_standing; /* among the opponents is someone who stands and does not play */
    bool is_opposed;    /* someone close ahead does not go its way */
    gw_detour detour;
} gw_nash_view;

/* The derivatives of a cost per second by the positions of a plan. */
typedef struct gw_plan_derivatives {
    gw_float_points force; /* minus the gradient */
    gw_floats xx, xy, yy;  /* a positive approximation of the Hessian */
} gw_plan_derivatives;

/* How a plan lies among the walls. */
typedef struct gw_plan_clearance {
    gw_floats distance; /* m, from each position to the nearest wall */
    int reachable;      /* the positions from this one on lie beyond a wall */
} gw_plan_clearance;

typedef struct gw_preference {
    gw_float_points velocity; /* m/s, for each interval */
    gw_point course;          /* as in gw_nash_state */
} gw_preference;

/* The directions along the route and across it, with the effort weight / 2 ((V - w)^2 + tau^2 V'^2)
 * along each. */
typedef struct gw_axes {
    float x[2], y[2], weight[2], tau[2];
} gw_axes;

/* The quadratic model of a walker's cost, about its plan. */
typedef struct gw_plan_model {
    gw_plan_derivatives by_position;
    gw_floats alignment; /* as in the view, for each interval */
    gw_float_points pull;
    gw_float_points preferred; /* m/s, the velocities w */
    gw_axes axes;
} gw_plan_model;

typedef struct gw_response_step {
    gw_float_points change; /* m/s, of the plan's velocities */
    gw_point course;        /* as in gw_nash_state */
} gw_response_step;

typedef struct gw_view_kernel {
    /* Fills views that have only their agents. They point into the worker's scratch, which must
     * hold GW_BATCH lists of walls. */
    void (*look)(const gw_crowd *crowd, const gw_nash_player *player, gw_worker *worker,
                 gw_nash_view *view, size_t count);
} gw_view_kernel;

typedef struct gw_publish_kernel {
    /* Shows the walkers of these slots, with their latest plans. */
    void (*publish)(const gw_crowd *crowd, gw_nash_player *player, size_t first, size_t end);
} gw_publish_kernel;

typedef struct gw_collision_cost_kernel {
    /* The derivatives of the price of collisions with the opponents, before it is discounted. */
    void (*find)(const gw_nash_view *view, const gw_nash_plan *plan, gw_plan_derivatives *out);
} gw_collision_cost_kernel;

typedef struct gw_wall_cost_kernel {
    /* Adds the derivatives of the price of walls, times `weight`. */
    gw_plan_clearance (*add)(const gw_crowd *crowd, const gw_agent *agent, const gw_nash_view *view,
                             const gw_nash_plan *plan, const gw_floats *weight,
                             gw_plan_derivatives *sum);
} gw_wall_cost_kernel;

typedef struct gw_preference_kernel {
    void (*find)(const gw_crowd *crowd, const gw_agent *agent, const gw_nash_view *view,
                 const gw_nash_plan *plan, const gw_plan_clearance *clearance, gw_preference *out);
} gw_preference_kernel;

typedef struct gw_newton_kernel {
    /* For each of `count` walkers, sets the change that minimises its model. */
    void (*solve)(const gw_nash_view *view, const gw_nash_plan *plan, const gw_plan_model *model,
                  gw_response_step *step, size_t count);
} gw_newton_kernel;

/* The parts of a step that use the widest vectors. */
typedef struct gw_step_kernels {
    const gw_collision_cost_kernel *collisions;
    const gw_newton_kernel *newton;
} gw_step_kernels;

typedef struct gw_response_kernel {
    /* For each of `count` walkers, the Gauss-Newton step from its plan towards the best response to
     * the opponents' plans. */
    void (*step)(const gw_crowd *crowd, const gw_step_kernels *kernels, const gw_nash_view *view,
                 const gw_nash_plan *plan, gw_response_step *step, size_t count);
} gw_response_kernel;

GW_DECLARE_KERNEL(gw_view_kernel, gw_nash_view);
GW_DECLARE_KERNEL(gw_publish_kernel, gw_nash_publish);
GW_DECLARE_KERNEL(gw_collision_cost_kernel, gw_nash_collision_cost);
GW_DECLARE_KERNEL(gw_wall_cost_kernel, gw_nash_wall_cost);
GW_DECLARE_KERNEL(gw_preference_kernel, gw_nash_preference);
GW_DECLARE_KERNEL(gw_newton_kernel, gw_nash_newton);
GW_DECLARE_KERNEL(gw_response_kernel, gw_nash_response);

#endif
