/* The parameters of the crowd of game players, and the state of each walker. docs/nash-crowd.md has
 * the formulas in which they appear. */
#ifndef GW_AGENTS_NASH_CROWD_PARAMS_H
#define GW_AGENTS_NASH_CROWD_PARAMS_H

#include "agents/engine/crowd.h"
#include "agents/nash_crowd/floats.h"

enum { GW_INTERVALS = GW_FLOATS, GW_MAX_OPPONENTS = 32 };

/* m: the sum of two radii for which the lengths among the parameters are given. */
#define GW_REFERENCE_DIAMETER 0.4F

typedef struct gw_nash_params {
    gw_engine_params engine;
    double tau_along, tau_cruise, cruise_band, tau_across, turn_band, across, aim;
    double rho, spread, lone_rho, lone_spread, rest_speed, sigma, foresight, behind, keep_right;
    double alignment, alignment_range, slowing;
    double headway, time_gap, lane_width, following, recovery;
    double wall, wall_range, contact_time, squeeze, impatience, turning, boldness;
    double interval, sight, damping;
    int max_neighbours, rounds;
} gw_nash_params;

/* A velocity for each interval, and the positions at their middles, counted from the walker. */
typedef struct gw_nash_plan {
    gw_float_points velocity, position;
} gw_nash_plan;

/* What a walker remembers from one step to the next. */
typedef struct gw_nash_state {
    gw_float_points response; /* the velocities of its latest plan */
    gw_point heading;         /* the direction of its route; zero if it has none */
    gw_point facing;          /* the direction of its body, of length 1 */
    gw_point course;          /* the mean of that direction over the first part of its plan */
    gw_point nudged;          /* m/s, the velocity that it wanted once it had given way to bodies */
    float nearest;            /* m, a lower bound on the distance to the nearest other centre */
    float speed_cap;          /* m/s, its preferred speed as the time gap limits it */
    float held_up;            /* from 0 to 1: how far it has lately stayed below that speed */
    float priority;           /* a random part of that; it weighs in the right of way */
    float turning_time;       /* s for which it still turns deliberately, after a waypoint */
    uint32_t leg_index;       /* of its route, in the last step */
    int rounds;               /* that it has played, up to the number with which a walker begins */
    int detour_side;          /* 1 or -1 while it goes left or right round people who stand */
    bool has_opponents;
} gw_nash_state;

/* Units of a position per metre. Positions wrap round after 4096 m, which leaves the differences
 * between neighbours exact however far they are from the origin. */
#define GW_POSITION_UNITS 0x1p20F

typedef struct gw_nash_motion {
    uint32_t x, y;
    float vx, vy;
} gw_nash_motion;

typedef struct gw_traits {
    float course_x, course_y, radius;
    float stands; /* 1 if it stands and does not play, else 0 */
} gw_traits;

/* What a walker shows to the others in a round, whether it plays or not. There is one per slot of
 * the cell list, so neighbours lie together. The kernels load `motion` and `traits` whole. */
typedef struct gw_nash_player {
    gw_nash_plan plan;
    gw_nash_motion motion;
    gw_traits traits;
    float intended[2]; /* m/s, its velocity in this step unless a body or a wall is in the way */
    float nudged[2], priority;
} gw_nash_player;

GW_INLINE gw_nash_plan gw_plan_of(gw_float_points velocity, float interval)
{
    return (gw_nash_plan){velocity,
                          {interval * gw_floats_sum_to_middle(velocity.x),
                           interval * gw_floats_sum_to_middle(velocity.y)}};
}

/* s, at the middles of the intervals. */
GW_INLINE gw_floats gw_plan_times(const gw_nash_params *params)
{
    return (GW_FLOAT_INDICES + 0.5F) * (float)params->interval;
}

static inline const gw_nash_params *gw_nash_params_of(const gw_agent *agent)
{
    return (const gw_nash_params *)agent->leg->params;
}

/* As gw_state_of, without its division. */
static inline gw_nash_state *gw_nash_state_of(const gw_crowd *crowd, const gw_agent *agent)
{
    return (gw_nash_state *)crowd->state + (agent - crowd->agent);
}

#endif
