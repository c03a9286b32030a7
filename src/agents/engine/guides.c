/* Chooses a walker's guide, by walking down the fields of the destinations near its goal. */
#include "agents/engine/guides.h"

#include "agents/engine/navigation.h"
#include "geometry/shortest_path.h"

#include <stdlib.h>

/* Up to these, every walker who needs a field gets its own. The nodes take 16 MB. */
enum { MANY_DESTINATIONS = 64, MANY_NODES = 2000000 };

/* So many guides are tried, which bounds the time that is lost where none serves. */
enum { MAX_TRIED = 16 };

/* A walker who misses the place where its way is clear takes another guide, which may lead back
 * past that place. After so many guides it gets its own field, so that it cannot go to and fro. */
enum { MAX_TAKEN = 2 };

/* A guided route may exceed the shortest path of a point by this fraction. A body also needs room
 * round the corners, and gets so many radii for each radian that the path turns, and for one more.
 */
static const double detour_fraction = 0.02;
static const double detour_radii = 2;

/* These were chosen by trial. */
static const double stride = 0.25;       /* m, of the walk down a field */
static const double min_advance = 0.05;  /* m, between the tests of a straight way */
static const double guide_reserve = 0.5; /* m of the guide's own route must be left at the end */

/* A walker gives up its guide after this part of `patience` without progress, if it is at a wall or
 * so near to the guide's target. That is well before the run would end as stalled. */
static const double patience_fraction = 0.3;
static const double crowded_target = 5; /* m */

/* A field that falls by more than this per metre leads where the body does not fit. */
static const double steepest_fall = 3;

bool gw_wants_guides(const gw_crowd *crowd)
{
    return crowd->destinations > MANY_DESTINATIONS && *crowd->field_nodes > MANY_NODES &&
           !gw_heeds_queues(crowd) && !crowd->job->fields;
}

/* Whether the body can walk straight to its goal. The goal itself may lie at a wall.
 * `blocker` keeps the wall that was last in the way, which most likely still is. */
static bool has_clear_way(const gw_crowd *crowd, const gw_destination *to, gw_point from,
                          const gw_segment **blocker)
{
    const gw_point end = to->target.point;
    const double length = gw_distance(from, end);
    const gw_segment way = {from, gw_lerp(from, end, GW_NEARLY_THERE)};
    if (!*blocker || !gw_move_crosses(way, **blocker))
        *blocker = gw_edges_blocker(crowd->walls, way);
    if (*blocker)
        return false;
    double along = 0;
    while (along < length - 2 * to->radius) {
        const gw_point at = gw_lerp(from, end, along / length);
        const double room = gw_edges_distance(crowd->walls, at, length + to->radius) - to->radius;
        if (room < 0)
            return false;
        along += gw_max(room, min_advance);
    }
    return true;
}

typedef struct guided_route {
    double length; /* m; infinite if there is none */
    double until;  /* the value of the guide's field where the way becomes clear */
} guided_route;

/* It gives up as soon as the route must be longer than `longest`. */
static guided_route walk_down(const gw_crowd *crowd, const gw_destination *to,
                              const gw_floor_field *field, gw_point at, double longest)
{
    double first = 0;
    const gw_segment *blocker = NULL;
    for (int steps = 0;; steps++) {
        const double walked = steps * stride;
        const double length = walked + gw_distance(at, to->target.point);
        const bool near_wall =
            gw_edges_distance(crowd->walls, at, 1) < gw_max(stride, 2 * field->grid.spacing[0]);
        const gw_way way = gw_floor_way(field, near_wall ? crowd->walls : NULL, at);
        const gw_point next = gw_add(at, gw_times(stride, way.heading));
        first = steps == 0 ? way.length : first;
        if (length > longest || !isfinite(way.length) || way.length < guide_reserve ||
            first - way.length > steepest_fall * walked)
            break;
        if (steps > 0 && has_clear_way(crowd, to, at, &blocker))
            return (guided_route){length, way.length};
        if (near_wall && !gw_edges_in_sight(crowd->walls, at, next))
            break;
        at = next;
    }
    return (guided_route){INFINITY, 0};
}

/* A destination of the scene is never freed during the run. */
static bool is_of_scene(const gw_destination *to)
{
    for (const gw_leg *leg = to->legs; leg; leg = leg->next_to_same)
        if (!leg->is_private)
            return true;
    return false;
}

/* Lists the possible guides whose targets are nearest to the goal, and returns their count. */
static size_t list_guides(const gw_crowd *crowd, const gw_destination *to, size_t candidates,
                          const gw_destination **guide)
{
    double distance[MAX_TRIED + 1];
    size_t count = 0;
    for (size_t k = 0; k < candidates; k++) {
        const gw_destination *other = crowd->destination[k];
        if (!other->field.node || other->radius < to->radius || !is_of_scene(other))
            continue;
        const double away =
            gw_distance(to->target.point, gw_box_nearest(other->box, to->target.point));
        size_t place = count;
        for (; place > 0 && distance[place - 1] > away; place--) {
            distance[place] = distance[place - 1];
            guide[place] = guide[place - 1];
        }
        distance[place] = away;
        guide[place] = other;
        count += count < MAX_TRIED;
    }
    return count;
}

/* m: the longest route that a guide may give. It is infinite if the goal cannot be reached. */
static gw_status longest_route(const gw_crowd *crowd, const gw_destination *to, gw_point from,
                               double *longest, gw_error *err)
{
    gw_shortest_path path;
    GW_TRY(gw_shortest_path_find(&crowd->scene->domain.walkable, crowd->walls, from,
                                 to->target.point, &path, err));
    double turned = 1;
    for (size_t k = 0; k < path.corners; k++) {
        const gw_point in = gw_sub(path.corner[k], k > 0 ? path.corner[k - 1] : from);
        const gw_point out =
            gw_sub(k + 1 < path.corners ? path.corner[k + 1] : to->target.point, path.corner[k]);
        turned += fabs(atan2(gw_cross(in, out), gw_dot(in, out)));
    }
    free(path.corner);
    *longest = (1 + detour_fraction) * path.length + detour_radii * to->radius * turned;
    return GW_OK;
}

gw_status gw_find_guide(const gw_crowd *crowd, gw_destination *to, gw_point from, size_t candidates,
                        gw_error *err)
{
    to->guide = NULL;
    if (to->target.region || to->target.exits || to->legs->next_to_same ||
        gw_leg_walkers(crowd, to->legs) > 1 || to->guides_taken >= MAX_TAKEN)
        return GW_OK;
    double longest = 0;
    GW_TRY(longest_route(crowd, to, from, &longest, err));
    const gw_destination *guide[MAX_TRIED + 1];
    const size_t count = isfinite(longest) ? list_guides(crowd, to, candidates, guide) : 0;
    for (size_t k = 0; k < count; k++) {
        const guided_route route = walk_down(crowd, to, &guide[k]->field, from, longest);
        if (route.length < longest) {
            longest = route.length;
            to->guide = guide[k];
            to->guided_until = route.until;
        }
    }
    to->guides_taken += to->guide != NULL;
    return GW_OK;
}

/* Whether something that lies only on the guide's route may be what holds the walker up: those who
 * stand round the guide's target, or a wall that the guide's field does not cover. */
static bool is_misled(const gw_crowd *crowd, const gw_agent *agent, double left)
{
    return crowd->time - agent->last_progress > patience_fraction * agent->leg->params->patience &&
           (left < crowded_target || agent->wall_clearance < agent->radius + stride);
}

bool gw_leave_guide(const gw_crowd *crowd, const gw_agent *agent)
{
    gw_destination *to = agent->leg->to;
    const double left = gw_route_length(crowd, to->guide, agent->position);
    const gw_segment *blocker = NULL;
    if (is_misled(crowd, agent, left))
        to->guides_taken = MAX_TAKEN;
    else if (isfinite(left) && left >= to->guided_until &&
             !has_clear_way(crowd, to, agent->position, &blocker))
        return false;
    to->guide = NULL;
    return true;
}
