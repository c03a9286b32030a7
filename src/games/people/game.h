/* The game between people with bodies, which both fp-nash and hjb-game play under the preset
 * `people`; see docs/people.md. Each player plans a path from its start to its goal, and chooses
 * when to arrive. It pays for time and effort, for coming near others, and for coming near walls.
 * A player is either a Gaussian density round its plan, or a point on it. */
#ifndef GW_GAMES_PEOPLE_GAME_H
#define GW_GAMES_PEOPLE_GAME_H

#include "games/equilibria/game.h"
#include "games/people/lattice.h"
#include "games/people/params.h"
#include "games/people/spline.h"

/* s. Someone who leaves walks on through the goal, and fades from the others' costs in this time.
 * That keeps the costs smooth in the time of arrival. */
#define GW_FADING_TIME 0.5

/* s: the longest that a best response waits for someone. It bounds the work. */
#define GW_LONGEST_WAIT 20.0

/* In radii: the penalty for a contact begins so long before the touch. Chosen by trial. */
#define GW_CONTACT_MARGIN 0.2

/* A Gaussian price ends after so many standard deviations, at about 1e-8 of its peak. */
#define GW_GAUSSIAN_REACH 6.0

enum { GW_MAX_WAYS = 4 };

typedef struct gw_person {
    const gw_walker *walker;
    const gw_people_params *params; /* with the walker's own values */
    gw_point start, goal;           /* the walker's, but off any wall */
    bool walks;                     /* it has a way to go, and a speed */
    bool reacts;                    /* it walks, and heeds the others */
    bool leaves;                    /* at its goal */
    bool has_velocity;              /* false only until gw_adopt_velocity has given it one */
    gw_point velocity;              /* at its start */
    double appears;                 /* s; 0 unless a source emits it */
    double speed;                   /* m/s: the walker's, unless its top speed is lower */
    double top_speed;               /* m/s */
    double end_clearances[2];       /* m, from the walls at its start and at its goal */

    /* These two are empty while an equilibrium is only continued. */
    gw_lattice lattice;
    gw_spline way[GW_MAX_WAYS]; /* its best walks alone, by different ways; the cheapest first */
    double way_cost[GW_MAX_WAYS];
    size_t ways;
    gw_arena arena; /* of those */
} gw_person;

typedef struct gw_people_game {
    gw_game_instance instance;
    gw_arena arena;
    const gw_scene *scene;
    const gw_people_params *params;
    const gw_edge_tree *walls;
    size_t count;
    gw_person *person;
    bool has_densities; /* the players are densities, and not points */
    double pair_step;   /* s, of the quadrature of the pairs' costs, before any refinement */
} gw_people_game;

typedef struct gw_people_solution {
    gw_solution base;
    gw_spline *plan;  /* per player */
    int level;        /* how often the plans have been subdivided */
    size_t *order;    /* if set, the first guess is still to be planned, by players in this order */
    int side;         /* with an order: that of gw_response_request */
    size_t responder; /* of a best response */
} gw_people_solution;

static inline const gw_people_game *gw_people_game_of(const gw_game_instance *game)
{
    return (const gw_people_game *)game;
}

/* Reads the players from the scene. The instance must have its job. The caller releases the game,
 * after a failure too. */
gw_status gw_people_game_init(gw_people_game *game, gw_error *err);
void gw_people_game_release(gw_game_instance *instance);

typedef struct gw_motion {
    gw_point position, velocity;
} gw_motion;

/* Where a plan puts its player at a time of the scene. One who leaves goes on beyond the goal. */
gw_motion gw_motion_at(const gw_person *person, const gw_spline *plan, double time);

/* s. Infinite for someone who has no goal, or cannot walk to it. */
double gw_arrival_time(const gw_person *person, const gw_spline *plan);

/* s. Infinite for someone who stays. */
static inline double gw_departure_time(const gw_person *person, const gw_spline *plan)
{
    return person->leaves ? person->walker->delay + plan->duration : INFINITY;
}

static inline bool gw_is_there(const gw_person *person, const gw_spline *plan, double time)
{
    return time >= person->appears && time <= gw_departure_time(person, plan);
}

/* s: when the last of those who walk has arrived. */
double gw_last_arrival(const gw_people_game *game, const gw_spline *plan);

/* Puts the control points that the start, the goal and the velocities there fix in their places. */
void gw_fix_ends(const gw_person *person, gw_spline *plan);

/* Returns false, and changes nothing, if the player has a velocity already. */
bool gw_adopt_velocity(gw_person *person, gw_point velocity);

/* m: the standard deviation of the Gaussian in the price of a wall. */
static inline double gw_wall_width(const gw_person *person)
{
    return person->params->wall_range * person->walker->radius;
}

/* m. How far apart two centres must stay. That is the sum of the radii, except that two who start
 * closer get time to part. */
double gw_contact_distance(const gw_person *first, const gw_person *second, double time);

/* m: where the penalty for their contact begins. Two who start or end within its margin pay nothing
 * there. */
double gw_contact_onset(const gw_person *first, const gw_person *second, double time);

/* m: between the places where two stand for good; infinite if either leaves. */
double gw_resting_distance(const gw_person *first, const gw_person *second);

#endif
