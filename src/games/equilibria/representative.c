/* The representative x(t) of a mean m(t) is a local minimum of
 *
 *     integral(|x - m|^2 + tau^2 |x' - m'|^2) dt
 *
 * among the paths with the mean's ends that keep a body's radius from the walls. The first guess
 * follows the mean, and takes the shortest way round wherever that is blocked. So it passes an
 * obstacle on the side towards which the density leans. Projected over-relaxation then improves it,
 * by moves that never take it through a wall. */
#include "games/equilibria/representative.h"

#include "geometry/shortest_path.h"

#include <stdlib.h>

/* A detour is spread over about the time tau. That is at least this many seconds, and long enough
 * to walk out to the furthest corner at this further speed in m/s. Both were chosen by eye. */
static const double least_smoothing_time = 0.5;
static const double detour_speed = 0.8;

/* A path has at most so many nodes here, since relaxation takes the square of that. */
enum { MAX_STEPS = 200 };

/* The sweeps end when no point moves further than this, in m, or at the limit. The factor is near
 * the best one for these numbers of nodes. All were chosen by trial. */
static const double negligible_move = 1e-4;
static const double over_relaxation = 1.7;
enum { MAX_SWEEPS = 400 };

/* In radii: the most that a point moves in a sweep, so that it slides round a corner. A move
 * that is refused is halved a few times. */
static const double largest_move = 0.25;
enum { MAX_HALVINGS = 4 };

/* The middle of a step keeps this fraction of the clearance of its ends. */
static const double step_clearance = 0.9;

/* m/s. A body that starts too near a wall moves away from it this fast. */
static const double escape_speed = 0.5;

/* m. Clearances that differ by less are equal. */
static const double clearance_rounding = 1e-6;

bool gw_leaves_room(const gw_scene_paths *paths, size_t player)
{
    const gw_domain *domain = &paths->scene->domain;
    const gw_node_range present = paths->present[player];
    if (domain->walls.count == 0 || present.first > present.last)
        return false;
    for (int n = present.first; n < present.last; n++)
        if (gw_edges_blocker(&domain->walls, gw_path_step(paths, player, n)))
            return true;
    return gw_region_signed_distance(&domain->walkable, gw_position(paths, player, present.first)) <
           -clearance_rounding;
}

/* A corner of the first guess. */
typedef struct vertex {
    gw_point at;
    double distance; /* m, along the polygon */
} vertex;

typedef struct projection {
    const gw_domain *domain;
    double radius, dt;
    double smoothing_time; /* s, tau */
    int steps;
    gw_point mean[MAX_STEPS + 1], path[MAX_STEPS + 1];
    double progress[MAX_STEPS + 1]; /* m, along the polygon, at each node */
    vertex *polygon;
    size_t vertices, capacity;
    uint32_t *nearby; /* has room for all walls */
} projection;

static gw_status add_vertex(projection *work, gw_point at, gw_error *err)
{
    vertex *grown = gw_grow(work->polygon, &work->capacity, work->vertices + 1, sizeof *grown);
    if (!grown)
        return GW_NO_MEMORY(err);
    work->polygon = grown;
    const vertex *last = work->vertices > 0 ? &grown[work->vertices - 1] : NULL;
    grown[work->vertices++] = (vertex){at, last ? last->distance + gw_distance(last->at, at) : 0};
    return GW_OK;
}

/* Does nothing if there is no way to the point. */
static gw_status extend_polygon(projection *work, gw_point to, gw_error *err)
{
    const gw_domain *domain = work->domain;
    const gw_segment chord = {work->polygon[work->vertices - 1].at, to};
    gw_shortest_path way;
    GW_TRY(gw_shortest_path_find(&domain->walkable, &domain->walls, chord.from, to, &way, err));
    for (size_t k = 0; k < way.corners; k++)
        work->smoothing_time =
            fmax(work->smoothing_time, gw_segment_distance(chord, way.corner[k]) / detour_speed);
    gw_status status = GW_OK;
    for (size_t k = 0; status == GW_OK && isfinite(way.length) && k <= way.corners; k++)
        status = add_vertex(work, k < way.corners ? way.corner[k] : to, err);
    free(way.corner);
    return status;
}

/* Joins the points of the mean that lie in the room. If it ends outside, the polygon ends at the
 * nearest wall. */
static gw_status make_polygon(projection *work, gw_point start, gw_error *err)
{
    const gw_region *room = &work->domain->walkable;
    const bool begins_inside = gw_region_contains(room, work->mean[0]) &&
                               gw_edges_in_sight(&work->domain->walls, start, work->mean[0]);
    GW_TRY(add_vertex(work, gw_region_off_edges(room, begins_inside ? work->mean[0] : start), err));
    for (int n = 1; n <= work->steps; n++) {
        if (gw_region_contains(room, work->mean[n]))
            GW_TRY(extend_polygon(work, gw_region_off_edges(room, work->mean[n]), err));
        else if (n == work->steps)
            GW_TRY(extend_polygon(
                work, gw_region_off_edges(room, gw_region_nearest(room, work->mean[n])), err));
        work->progress[n] = work->polygon[work->vertices - 1].distance;
    }
    return GW_OK;
}

/* The progress jumps at a detour. This is its moving average, over a window that shrinks towards
 * the ends so that they stay. */
static double smoothed_progress(const projection *work, int node)
{
    const int reach =
        (int)fmin(ceil(work->smoothing_time / work->dt), fmin(node, work->steps - node));
    double sum = 0;
    for (int n = node - reach; n <= node + reach; n++)
        sum += work->progress[n];
    return sum / (2 * reach + 1);
}

/* Puts the nodes on the polygon. One that would cut a corner stops at that corner instead. */
static void follow_polygon(projection *work)
{
    const vertex *ahead = work->polygon; /* the first that has not been passed */
    const vertex *last = work->polygon + work->vertices - 1;
    work->path[0] = ahead->at;
    for (int n = 1; n <= work->steps; n++) {
        const double wanted = smoothed_progress(work, n);
        work->path[n] = work->path[n - 1];
        for (;; ahead++) {
            const bool overshoots = ahead > work->polygon && ahead->distance > wanted;
            const gw_point next = overshoots
                                      ? gw_add(ahead->at, gw_capped(gw_sub(ahead[-1].at, ahead->at),
                                                                    ahead->distance - wanted))
                                      : ahead->at;
            if (!gw_edges_in_sight(&work->domain->walls, work->path[n - 1], next))
                break;
            work->path[n] = next;
            if (overshoots || ahead == last)
                break;
        }
    }
}

/* Moves the point straight away from each wall in turn that is nearer than `clearance`. */
static gw_point moved_off_walls(const projection *work, gw_point point, double clearance)
{
    const gw_edge_tree *walls = &work->domain->walls;
    const size_t count =
        gw_edges_in_box(walls, gw_box_widened((gw_box){point, point}, clearance), work->nearby);
    for (size_t k = 0; k < count; k++) {
        const gw_segment wall = walls->edge[work->nearby[k]];
        const gw_point foot = gw_lerp(wall.from, wall.to, gw_segment_nearest(wall, point));
        if (gw_distance(foot, point) < clearance && gw_side_of(wall, point) > 0)
            point = gw_add(foot, gw_times(clearance, gw_unit(gw_sub(point, foot))));
    }
    return point;
}

/* Whether a point that moves keeps the clearance, or at least comes no nearer to the walls. */
static bool keeps_clear(const gw_edge_tree *walls, gw_point from, gw_point to, double clearance)
{
    const double distance = gw_edges_distance(walls, to, clearance);
    return distance >= clearance ||
           distance > gw_edges_distance(walls, from, clearance) - clearance_rounding;
}

/* Whether no wall is near enough to matter for a move of the node, as holds for most nodes. */
static bool is_in_the_open(const projection *work, int node, gw_point to, double clearance)
{
    const gw_point from = work->path[node];
    double reach = gw_distance(from, to);
    for (int other = node - 1; other <= node + 1 && other <= work->steps; other += 2)
        reach = gw_max(reach, gw_distance(from, work->path[other]));
    reach += clearance;
    return gw_edges_distance(&work->domain->walls, from, reach) >= reach;
}

/* Moves the node, unless that takes it or one of its two steps through a wall or too near one. A
 * step may cut a corner a little. Returns whether it has moved. */
static bool try_move(projection *work, int node, gw_point to, double clearance)
{
    const gw_edge_tree *walls = &work->domain->walls;
    const gw_point from = work->path[node];
    if (is_in_the_open(work, node, to, clearance)) {
        work->path[node] = to;
        return true;
    }
    if (!gw_edges_in_sight(walls, from, to) || !keeps_clear(walls, from, to, clearance))
        return false;
    for (int other = node - 1; other <= node + 1 && other <= work->steps; other += 2) {
        const gw_point end = work->path[other];
        if (!gw_edges_in_sight(walls, end, to) ||
            !keeps_clear(walls, gw_lerp(from, end, 0.5), gw_lerp(to, end, 0.5),
                         step_clearance * clearance))
            return false;
    }
    work->path[node] = to;
    return true;
}

/* Takes a node that is too near the walls a little further from them. */
static void leave_walls(projection *work, int node, double clearance)
{
    const gw_point from = work->path[node];
    const double distance = gw_edges_distance(&work->domain->walls, from, clearance);
    if (distance > clearance - clearance_rounding)
        return;
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        const double wanted =
            fmin(clearance, distance + ldexp(largest_move * work->radius, -halvings));
        if (try_move(work, node, moved_off_walls(work, from, wanted), clearance))
            return;
    }
}

/* With d = x - m and c = (tau / dt)^2, the minimum for one node is at
 * d = c (sum of its two neighbours' d) / (1 + 2 c). The node slides along the walls towards that.
 */
static void descend(projection *work, int node, double clearance)
{
    const double coupling = pow(work->smoothing_time / work->dt, 2);
    const gw_point neighbours = gw_add(gw_sub(work->path[node - 1], work->mean[node - 1]),
                                       gw_sub(work->path[node + 1], work->mean[node + 1]));
    const gw_point best =
        gw_add(work->mean[node], gw_times(coupling / (1 + 2 * coupling), neighbours));
    const gw_point from = work->path[node];
    const double distance = gw_edges_distance(&work->domain->walls, from, clearance);
    const gw_point move =
        gw_capped(gw_times(over_relaxation, gw_sub(best, from)), largest_move * distance);
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        const gw_point to = gw_add(from, gw_times(ldexp(1, -halvings), move));
        if (try_move(work, node, moved_off_walls(work, to, distance), clearance))
            return;
    }
}

static void relax(projection *work)
{
    const double at_start = gw_edges_distance(&work->domain->walls, work->path[0], work->radius);
    for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
        double moved = 0;
        for (int n = 1; n <= work->steps; n++) {
            const double clearance = fmin(work->radius, at_start + escape_speed * n * work->dt);
            const gw_point before = work->path[n];
            leave_walls(work, n, clearance);
            if (n < work->steps)
                descend(work, n, clearance);
            moved = fmax(moved, gw_distance(before, work->path[n]));
        }
        if (moved < negligible_move)
            return;
    }
}

gw_status gw_representative_path(const gw_scene_paths *paths, size_t player, gw_point *path,
                                 gw_error *err)
{
    const gw_walker *walker = &paths->scene->walker[player];
    const int steps = paths->profile.steps;
    projection work = {.domain = &paths->scene->domain,
                       .radius = walker->radius,
                       .smoothing_time = least_smoothing_time,
                       .steps = steps < MAX_STEPS ? steps : MAX_STEPS,
                       .nearby = malloc(paths->scene->domain.walls.count * sizeof(uint32_t))};
    work.dt = paths->dt * steps / work.steps;
    for (int n = 0; n <= work.steps; n++)
        work.mean[n] = gw_profile_at(&paths->profile, player, (double)n / work.steps);
    const gw_status status =
        work.nearby ? make_polygon(&work, walker->start, err) : GW_NO_MEMORY(err);
    if (status == GW_OK) {
        follow_polygon(&work);
        relax(&work);
        for (int n = 0; n <= steps; n++)
            path[n] = gw_path_at(work.path, work.steps, (double)n / steps);
    }
    free(work.polygon);
    free(work.nearby);
    return status;
}
