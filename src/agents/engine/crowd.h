/* The state of a crowd simulation, and the operations that a crowd model brings to the engine.
 *
 * A walker is a person of the scene, and an agent is the state of a walker who is present. */
#ifndef GW_AGENTS_ENGINE_CROWD_H
#define GW_AGENTS_ENGINE_CROWD_H

#include "agents/engine/cell_list.h"
#include "agents/engine/params.h"
#include "core/random.h"
#include "scene/scene.h"
#include "solvers/eikonal/floor_field.h"
#include "tracks/recorder.h"

#define GW_SAME_TIME 1e-9 /* s: times that differ by less are equal but for rounding */
#define GW_ON_WALL 1e-6   /* m: a point this near to an edge lies on it */
#define GW_FAR_AWAY 1e6   /* m, beyond any wall that matters */

/* m/s: a usual walking speed, for where a walker's preferred speed of 0 gives no scale. */
#define GW_WALKING_SPEED 1.3

/* Lower bounds on distances are stored as floats. This factor keeps them below the true distance
 * whichever way they are rounded. */
#define GW_ROUNDED_DOWN 0.9999
/* The same for a bound that is reduced in every step, and must lose less each time. */
#define GW_BARELY_ROUNDED_DOWN 0.999999

/* A line of sight to a point is tested over this fraction of its length, since the point itself
 * may lie on a wall. */
#define GW_NEARLY_THERE 0.999

/* A goal or a waypoint, with the floor field that all who walk there share. */
typedef struct gw_destination {
    gw_target target;
    gw_box box;           /* that bounds the target */
    bool fills_box;       /* the target is exactly its box, as a point is */
    bool may_need_field;  /* it gets a field as soon as somebody loses sight of the target */
    double radius;        /* m, of the largest body that it serves */
    double depth;         /* m, from the middle of a region's longest open edge to a wall behind */
    gw_floor_field field; /* if it has no nodes, walkers head straight for the target */
    /* Without a field, its one walker may follow that of a guide; see guides.h. */
    const struct gw_destination *guide;
    double guided_until; /* m, the value of the guide's field where the way should become clear */
    int guides_taken;    /* so far, by that walker */
    gw_box route_ends;   /* bounds the ends of the routes that the field was solved for */
    double margin;       /* m, by which the field exceeds that box; infinite if it has all walls */
    struct gw_leg *legs; /* the head of the list of legs that lead here */
    bool is_walked_to;   /* a mark that rerouting sets and clears */
    gw_arena arena;      /* owns a destination that was added during the run; else it is empty */
} gw_destination;

/* The destination whose field or target is followed on the way to this one. */
static inline const gw_destination *gw_followed(const gw_destination *to)
{
    return to->guide ? to->guide : to;
}

/* The part of a route that leads to one destination. The legs of an entry of the scene lie one
 * after the other in memory, and all walkers of the entry share them. */
typedef struct gw_leg {
    gw_destination *to;             /* NULL for a walker who has no goal */
    const gw_engine_params *params; /* the beginning of the model's struct of parameters */
    double max_speed;               /* m/s, or GW_AUTO */
    bool last;                      /* it leads to the goal, not to a waypoint */
    bool is_private;                /* it was made during the run, and one agent owns it */
    bool is_departure;              /* it leads on from the line of an exit; see departures.c */
    uint32_t entry, index;          /* of a shared leg: its entry, and its place in the route */
    gw_point origin;                /* of a private leg */
    struct gw_leg *next_to_same;    /* the next in the destination's list */
} gw_leg;

typedef struct gw_agent {
    gw_point position, velocity;
    gw_point move;               /* m, the displacement in this step */
    gw_point preferred_velocity; /* m/s, along its route at its preferred speed */
    const gw_leg *leg;
    double speed; /* m/s, the preferred one */
    double radius;
    double path_length;
    double next_event;    /* s, when it next stops or walks on */
    float wall_clearance; /* m, a lower bound on the distance to the walls */
    float pair_clearance; /* m that others can close in before a pair has to be measured */
    float least_to_go;    /* m, the shortest that its remaining route has been */
    float last_progress;  /* s, when it last got nearer to its target or moved far */
    float checkpoint[2];  /* where it was a few metres ago */
    float search_radius;  /* m, within which its nearest neighbours were last found */
    uint32_t walker;      /* its index in the scene, which is its id less 1 */
    uint32_t slot;        /* its place in the cell list */
    bool is_passive;      /* it does not follow a route: it waits, has no goal, or is driven */
    bool is_driven;       /* the caller has set its velocity for this step */
    bool reactive, arrived, leaves;
    bool stops_short; /* it is as near to its target as it can get, which counts as reaching it */
    bool needs_field; /* it has lost sight of a target that has no floor field */
} gw_agent;

/* What the others see of an agent, as it was when the step began. The cell list has its position.
 */
typedef struct gw_body {
    gw_point velocity;
    double radius;
    uint32_t walker;
    bool yields;         /* the model steers it */
    bool ignores_others; /* it moves, but the model does not steer it */
    bool rests;          /* it stands, has arrived, or has a preferred speed of 0 */
} gw_body;

/* What a pass over the agents finds. Sums of counts and maxima do not depend on the order, so they
 * are the same at any number of threads. */
typedef struct gw_pass_totals {
    gw_box box;           /* of the new positions */
    double step_rate;     /* 1/s: a model raises it to ask for steps of at most its inverse */
    double longest_move;  /* m */
    double last_progress; /* s */
    size_t arrivals, needing_fields;
    size_t flagged; /* a count whose meaning the pass chooses */
} gw_pass_totals;

enum { GW_CACHE_LINE = 64 };

/* The working memory of one thread. */
typedef struct gw_worker {
    uint32_t *slot; /* a search lists neighbours here, */
    double *square; /* their squared distances here, */
    uint32_t *edge; /* and walls here */
    void *scratch;  /* the model's */
    gw_run_stats stats;
    gw_pass_totals totals;
    char padding[GW_CACHE_LINE];
} gw_worker;

/* What a model asks of the engine in one run. */
typedef struct gw_crowd_settings {
    double dt;            /* s */
    double search_radius; /* m, of its usual search for neighbours */
    bool uses_fields;     /* whether `routing: auto` means floor fields */
    double cell_size;     /* m, the fields' default spacing */
    double wall_range;    /* m, within which a wall makes a route more expensive */
    /* Whether that range counts from the body's centre rather than its edge. Only then does a
     * convex room get a field. */
    bool from_centre;
    size_t scratch_bytes; /* per thread */
} gw_crowd_settings;

/* The settings from which a model starts. They were chosen by trial for people: the cells resolve a
 * door, the routes keep a hand's breadth from the walls, and a search finds about a dozen
 * neighbours in a crowd of one person per square metre. */
static inline gw_crowd_settings gw_usual_settings(double dt)
{
    return (gw_crowd_settings){
        .dt = dt, .search_radius = 2, .uses_fields = true, .cell_size = 0.1, .wall_range = 0.1};
}

typedef struct gw_crowd gw_crowd;

enum { GW_GROUP = 8 }; /* the most agents in a group, which fill the widest vector; see group.h */
typedef struct gw_group gw_group;

/* The operations of a crowd model. Only `create` and one way to steer are required. */
typedef struct gw_crowd_type {
    size_t state_size; /* bytes of the model's state per walker, which starts as zeros */

    /* Checks the parameters, and sets crowd->settings and crowd->context. */
    gw_status (*create)(gw_crowd *crowd, gw_error *err);
    /* Frees what the context holds outside crowd->arena. It is called after a failure too. */
    void (*destroy)(void *context);

    /* Called in each step for each agent who yields, from any thread. It reads the others as
     * bodies, and writes only to its agent and that agent's state. */
    void (*steer)(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent);
    /* The same for several agents at once. If it is given, `steer` is not called. */
    void (*steer_group)(const gw_crowd *crowd, gw_worker *worker, const gw_group *group);
    bool groups_span_rows; /* agents in one row of cells share a group however far apart they are */
    /* A second phase, which may read what `steer` has written for all agents. */
    gw_status (*interact)(gw_crowd *crowd, gw_error *err);
    /* Sets agent->move once crowd->step is known. The default is the velocity times the step. */
    void (*move)(const gw_crowd *crowd, gw_agent *agent);
    bool sets_move; /* `steer` and `interact` have set agent->move already */

    /* Adapts the state to a velocity that the model did not choose: 0 at a stop, or a caller's. */
    void (*impose_velocity)(void *state, gw_point velocity);
    /* Writes the plan of an agent who yields, in the order of time, for the replay page. Returns
     * the count of points, which is at most GW_MAX_PLAN_POINTS. It is called between steps, and may
     * be called before the agent's first: it then returns 0. */
    size_t (*plan)(const gw_crowd *crowd, const gw_agent *agent, gw_plan_point *point);
    /* Adds to the report at the end of the run. */
    void (*report)(const gw_crowd *crowd);
} gw_crowd_type;

struct gw_crowd {
    gw_arena arena; /* lives as long as the crowd */
    const gw_job *job;
    const gw_scene *scene;
    const gw_edge_tree *walls;
    const gw_search_kernel *search;
    const struct gw_group_kernel *group_kernel;
    const struct gw_contact_kernel *contact_kernel;
    gw_crowd_type type;
    gw_crowd_settings settings;
    void *context; /* the model's data that are common to all walkers */

    /* These arrays have room for `capacity` walkers. */
    gw_arena arrays;
    size_t count, capacity;
    gw_agent *agent;    /* those present, in an order that keeps neighbours together */
    char *state;        /* the model's, in the same order */
    uint32_t *agent_of; /* per walker, 1 + the index of its agent; 0 if it is not present */
    gw_cell_list grid;
    gw_body *body;  /* per slot of the cell list */
    double *radius; /* m, those of the bodies again, for kernels that load a chunk of slots */
    gw_worker *worker;
    int workers;

    /* These bound all walkers, whether they are present or not. */
    double max_radius;          /* m */
    double max_preferred_speed; /* m/s */
    double max_given_speed;     /* m/s, of the speed limits and the velocities that were given */
    bool some_ignore_others;

    gw_pass_totals totals; /* of the last step */
    double time, step;     /* s: when this step begins, and its length */
    size_t steps;          /* whole steps of dt so far */
    gw_random noise;       /* the stream of this second */
    size_t under_way;      /* walkers who can arrive and have not, present or not */
    size_t unreachable;    /* walkers who have no route to their goals */
    size_t departing;      /* agents who are out, and still walk on beyond an exit */
    double last_progress;  /* s, of anyone */
    double driven_until;   /* s, the end of the last step for which a caller has set a velocity */
    size_t turnover;       /* how often a walker has entered or left */
    bool has_newcomers;    /* the agents' pair_clearance does not allow for everyone present */

    gw_leg **first_leg; /* per entry that the scene had at the start */
    gw_destination **destination;
    size_t destinations, destination_capacity;
    size_t *field_nodes; /* of all floor fields together; several threads add to it */
};

/* The model's state of an agent. */
static inline void *gw_state_of(const gw_crowd *crowd, const gw_agent *agent)
{
    return crowd->state + (size_t)(agent - crowd->agent) * crowd->type.state_size;
}

static inline gw_agent *gw_agent_in_slot(const gw_crowd *crowd, uint32_t slot)
{
    return &crowd->agent[crowd->grid.item[slot]];
}

static inline gw_walker_stats *gw_walker_stats_of(const gw_crowd *crowd, size_t walker)
{
    return &crowd->job->recorder->stats.walker[walker];
}

/* m/s, at which it walks alone: its preferred speed, or its speed limit if that is lower. */
static inline double gw_free_speed(const gw_agent *agent)
{
    const double limit = agent->leg->max_speed;
    return limit == GW_AUTO ? agent->speed : gw_min(agent->speed, limit);
}

/* m/s: the walker's `max_speed` if it has one, and else `factor` times its preferred speed. One
 * who prefers to stand may still step aside at a walking speed. */
static inline double gw_speed_limit(const gw_agent *agent, double factor)
{
    if (agent->leg->max_speed != GW_AUTO)
        return agent->leg->max_speed;
    return agent->speed > 0 ? factor * agent->speed : GW_WALKING_SPEED;
}

/* Whether the model steers it. */
static inline bool gw_yields(const gw_agent *agent)
{
    return agent->reactive && !agent->is_passive;
}

#endif
