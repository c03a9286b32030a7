/* Plans treat people as densities, which may overlap. Bodies may not, so two rules follow the game.
 * Each gives a linear program for the velocity that is nearest to the one wanted.
 *
 * 1. Two who would close the gap between them within contact_time give way by the excess. Most of
 *    it falls to the one who is behind. That breaks the arches that form at doors.
 * 2. Each pair divides its gap into two shares, neither of them negative, and each keeps to its
 *    share in this step. Standing still obeys all shares at once. So this program always has a
 *    solution, and however dense the crowd is, no body is squeezed by more than `squeeze`. */
#include "agents/nash_crowd/bodies.h"

#include "agents/engine/wall_planes.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* The most bodies that limit one velocity. Only long steps or very unequal radii give more. */
enum { MAX_CONTACTS = 64 };

static const double hurry = 1.3; /* the speed limit over the preferred speed, as in sfm */

/* These were chosen by trial, for the flow at doors of 0.5 to 1 m and through a counterflow. */
static const double parting_time = 0.2;  /* s in which an overlap is undone */
static const double priority_weight = 2; /* of a walker's priority, beside its being ahead */
static const double lead_weight = 2;     /* of being ahead along the sum of the two courses */
static const double leader_slack = 0.5;  /* m/s by which one with the right of way may press on */

/* Of a gap, whatever the two intend. A door's post can deflect a walker towards a neighbour who
 * waits; with no share it would stay wedged between the two. Chosen by trial, at a door of 0.6 m.
 */
static const double least_share = 0.1;

/* m/s. An overlap beyond `squeeze` was given at the start, as in a recording whose people stand
 * closer than their radii allow. They are comfortable there, so they only drift apart. */
static const double drifting_speed = 0.02;
static const double rounding = 1e-5; /* m */

double gw_nash_speed_limit(const gw_agent *agent)
{
    const double limit = gw_speed_limit(agent, hurry);
    return agent->leg->max_speed == GW_AUTO ? gw_max(limit, gw_length(agent->velocity)) : limit;
}

size_t gw_nash_bodies_bytes(const gw_crowd *crowd)
{
    return 2 * gw_program_bytes(crowd, MAX_CONTACTS);
}

/* As gw_min and gw_max. Where one side is a constant, GCC makes a branch of those, which the rules
 * below would often mispredict. */
static inline double least(double a, double b)
{
#ifdef __SSE2__
    return _mm_cvtsd_f64(_mm_min_sd(_mm_set_sd(a), _mm_set_sd(b)));
#else
    return gw_min(a, b);
#endif
}

static inline double greatest(double a, double b)
{
#ifdef __SSE2__
    return _mm_cvtsd_f64(_mm_max_sd(_mm_set_sd(a), _mm_set_sd(b)));
#else
    return gw_max(a, b);
#endif
}

/* Another body. Speeds are those along the normal, which points to it. */
typedef struct contact {
    uint32_t slot;
    const gw_nash_player *other;
    gw_point normal;
    double radii, gap; /* m */
    double speed;      /* m/s, the walker's intended one */
} contact;

static gw_point point_of(const float pair[2])
{
    return (gw_point){pair[0], pair[1]};
}

static gw_point course_of(const gw_nash_player *player)
{
    return (gw_point){player->traits.course_x, player->traits.course_y};
}

/* A program that is full keeps the strictest limits. */
static inline void limit_speed(gw_velocity_program *program, const contact *with, double most)
{
    const bool binds = most < program->max_speed;
    const gw_half_plane limit = {gw_times(-1, with->normal), -most, GW_BY_WALKER, with->slot};
    if (program->count < program->walls + MAX_CONTACTS) {
        program->plane[program->count] = limit;
        program->count += binds;
        return;
    }
    gw_half_plane *loosest = program->plane + program->walls;
    for (gw_half_plane *plane = loosest; plane < program->plane + program->count; plane++)
        loosest = plane->bound < loosest->bound ? plane : loosest;
    if (binds && limit.bound > loosest->bound)
        *loosest = limit;
}

/* Rule 1. Someone who was nudged towards the walker in the last step is expected to come on, which
 * hands a nudge down a queue. */
static double yielding_speed(const gw_crowd *crowd, const gw_nash_player *self, const contact *with)
{
    const gw_nash_params *shared = crowd->job->params;
    const double time[2] = {parting_time, shared->contact_time};
    double closing = with->gap / gw_max(time[with->gap > 0], crowd->settings.dt);
    if (with->gap < -shared->squeeze * with->radii - rounding)
        closing = -drifting_speed;
    if (!crowd->body[with->slot].yields)
        return gw_dot(crowd->body[with->slot].velocity, with->normal) + closing;
    const gw_nash_player *other = with->other;
    const double free_speed = closing + least(gw_dot(point_of(other->intended), with->normal),
                                              gw_dot(point_of(other->nudged), with->normal));
    const double part =
        0.5 + lead_weight * gw_dot(with->normal, gw_add(course_of(self), course_of(other))) +
        priority_weight * (other->priority - self->priority);
    const double excess = greatest(with->speed - free_speed, 0);
    const double others_part = 1 - least(greatest(part, 0), 1);
    return free_speed + others_part * excess + leader_slack * greatest(2 * others_part - 1, 0);
}

/* Rule 2. Someone who does not play gives up no part of the gap, and is not squeezed. */
static double safe_speed(const gw_crowd *crowd, const contact *with)
{
    const gw_body *body = &crowd->body[with->slot];
    const double dt = crowd->settings.dt;
    if (!body->yields)
        return least(gw_dot(body->velocity, with->normal), 0) + greatest(with->gap, 0) / dt;
    const double squeeze = ((const gw_nash_params *)crowd->job->params)->squeeze;
    const double closing = greatest(with->gap + squeeze * with->radii, 0) / dt;
    const double its = gw_dot(point_of(with->other->intended), with->normal);
    return least(greatest((with->speed + its + closing) / 2, least_share * closing),
                 (1 - least_share) * closing);
}

/* m: two whose centres are further apart cannot touch within a step, at any speeds. */
static double contact_reach(const gw_crowd *crowd)
{
    const double fastest = gw_max(
        gw_max(hurry * crowd->max_preferred_speed, crowd->max_given_speed), GW_WALKING_SPEED);
    return 2 * (crowd->max_radius + fastest * crowd->settings.dt);
}

static size_t planes_of_walls(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                              double max_speed, gw_half_plane *plane)
{
    const double horizon =
        gw_max(((const gw_nash_params *)crowd->job->params)->contact_time, crowd->settings.dt);
    const size_t edges = gw_walls_near(crowd, worker, agent, horizon * max_speed + agent->radius);
    return edges > 0 ? gw_wall_planes(crowd->walls, worker->edge, edges, agent, horizon, plane) : 0;
}

static gw_point solution_of(const gw_velocity_program *program)
{
    return program->count > 0 ? gw_solve_velocity_program(program).velocity
                              : gw_capped(program->preferred, program->max_speed);
}

void gw_nash_keep_bodies_apart(const gw_crowd *crowd, const gw_nash_player *player,
                               gw_worker *worker, size_t first, size_t end)
{
    const gw_neighbour_query query = {.radius = contact_reach(crowd)};
    for (gw_agent *agent = crowd->agent + first; agent < crowd->agent + end; agent++) {
        if (!gw_yields(agent))
            continue;
        gw_nash_state *state = gw_nash_state_of(crowd, agent);
        gw_half_plane *plane = worker->scratch;
        const double max_speed = gw_nash_speed_limit(agent);
        const size_t walls = planes_of_walls(crowd, worker, agent, max_speed, plane);
        gw_velocity_program safe = {plane, walls, walls, {0, 0}, max_speed};
        gw_velocity_program yielding = {
            plane + gw_program_bytes(crowd, MAX_CONTACTS) / sizeof *plane, walls, walls,
            point_of(player[agent->slot].intended), max_speed};
        for (size_t k = 0; k < safe.walls; k++)
            yielding.plane[k] = safe.plane[k];
        const size_t others =
            state->nearest < query.radius ? gw_neighbours_within(crowd, worker, agent, &query) : 0;
        for (size_t k = 0; k < others; k++) {
            const uint32_t slot = worker->slot[k];
            const gw_point offset = gw_offset_to(crowd, agent, slot);
            const double distance = gw_length(offset);
            const gw_point normal = gw_times(1 / distance, offset);
            const double radii = agent->radius + crowd->body[slot].radius;
            const contact with = {slot,  &player[slot],    normal,
                                  radii, distance - radii, gw_dot(yielding.preferred, normal)};
            limit_speed(&yielding, &with, yielding_speed(crowd, &player[agent->slot], &with));
            limit_speed(&safe, &with, safe_speed(crowd, &with));
        }
        const gw_point nudged = solution_of(&yielding);
        state->nudged = nudged;
        safe.preferred = nudged;
        agent->velocity = solution_of(&safe);
    }
}
