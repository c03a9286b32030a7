/* What a walker sees in one round of the game, and the kernels that turn this into a better plan.
 */
#ifndef GW_AGENTS_NASH_CROWD_VIEW_H
#define GW_AGENTS_NASH_CROWD_VIEW_H

#include "agents/nash_crowd/params.h"

enum { GW_MAX_CANDIDATES = 96, GW_OPPONENT_VECTORS = GW_MAX_OPPONENTS / GW_FLOATS };

/* Prices fall with a walker's pace, so that a slow one is no more timid than a quick one. */
#define GW_LEAST_PACE 0.1

/* A turn from the route, which lasts for a distance. {0} is none. */
typedef struct gw_detour {
    double angle;  /* rad, anticlockwise */
    double length; /* m */
} gw_detour;

/* The opponents are those neighbours whose plans the walker heeds. The arrays of vectors hold one
 * opponent per lane. */
typedef struct gw_nash_view {
    gw_float_points offset[GW_OPPONENT_VECTORS]; /* m, from the walker to where it imagines each */
    gw_floats price[GW_OPPONENT_VECTORS];        /* rho times the walker's responsibility */
    gw_floats variance[GW_OPPONENT_VECTORS];     /* m^2, of the distance now */
    const gw_nash_player *player;                /* per slot */
    size_t candidates, opponents;
    uint32_t slot[GW_MAX_CANDIDATES]; /* all who were considered, the greatest threat first */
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

typedef struct gw_response_step {
    gw_float_points change; /* m/s, of the plan's velocities */
    gw_point course;        /* as in gw_nash_state */
} gw_response_step;

typedef struct gw_view_kernel {
    /* It uses the worker's lists, and the view points into one of them. */
    void (*look)(const gw_crowd *crowd, const gw_nash_player *player, gw_worker *worker,
                 gw_agent *agent, gw_nash_view *view);
    /* Shows the walkers of these slots, with their latest plans. */
    void (*publish)(const gw_crowd *crowd, gw_nash_player *player, size_t first, size_t end);
} gw_view_kernel;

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

typedef struct gw_response_kernel {
    /* The Gauss-Newton step from `plan` towards the best response to the opponents' plans. */
    void (*step)(const gw_crowd *crowd, const gw_agent *agent, const gw_nash_view *view,
                 const gw_nash_plan *plan, gw_response_step *step);
} gw_response_kernel;

GW_DECLARE_KERNEL(gw_view_kernel, gw_nash_view);
GW_DECLARE_KERNEL(gw_wall_cost_kernel, gw_nash_wall_cost);
GW_DECLARE_KERNEL(gw_preference_kernel, gw_nash_preference);
GW_DECLARE_KERNEL(gw_response_kernel, gw_nash_response);

#endif
