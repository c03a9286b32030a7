#include "solvers/eikonal.h"

#include <math.h>
#include <stdint.h>

/* The grid is stored with a margin, so that a stencil needs no tests. */
enum { MARGIN = 2 };

/* A node's link to the next along an axis is cut by a wall. */
enum { CUT_X = 1, CUT_Y = 2 };

enum { FAR = 0, FIXED = INT32_MAX }; /* else a node's place in the heap */

typedef struct node {
    double time; /* infinite until it is fixed */
    double tau;
} node;

typedef struct entry {
    double time;
    uint32_t node;
} entry;

typedef struct marcher {
    const gw_eikonal *problem;
    size_t stride;
    gw_point goal; /* in cells, from the first node of the margin */
    node *node;
    uint32_t *place;
    unsigned char *cut; /* NULL without walls */
    entry *heap;        /* counted from 1, and ended by an infinite time */
    uint32_t count;
} marcher;

static void sift_up(marcher *own, uint32_t at, entry moved)
{
    for (; at > 1 && own->heap[at / 2].time > moved.time; at /= 2) {
        own->heap[at] = own->heap[at / 2];
        own->place[own->heap[at].node] = at;
    }
    own->heap[at] = moved;
    own->place[moved.node] = at;
}

/* The hole sinks to the bottom without a branch, and the last entry then rises from there. */
static entry pop(marcher *own)
{
    entry *heap = own->heap;
    const entry first = heap[1];
    const entry last = heap[own->count];
    heap[own->count--].time = INFINITY;
    uint32_t at = 1;
    for (uint32_t child = 2; child <= own->count; at = child, child *= 2) {
        child += heap[child + 1].time < heap[child].time;
        heap[at] = heap[child];
        own->place[heap[at].node] = at;
    }
    if (own->count > 0)
        sift_up(own, at, last);
    own->place[first.node] = FIXED;
    return first;
}

/* Gives a node its time, in cells, unless it has an earlier one. */
static void offer(marcher *own, size_t index, double time, double tau)
{
    const uint32_t place = own->place[index];
    if (place != FAR && own->heap[place].time <= time)
        return;
    own->node[index].tau = tau;
    sift_up(own, place == FAR ? ++own->count : place, (entry){time, (uint32_t)index});
}

static double linked_time(const marcher *own, size_t from, ptrdiff_t step, int link)
{
    const size_t to = from + (size_t)step;
    return own->cut && own->cut[step > 0 ? from : to] & link ? INFINITY : own->node[to].time;
}

/* The derivative of T along an axis, away from the earlier neighbour, is slope tau - offset. */
typedef struct difference {
    double slope, offset;
    double time; /* the neighbour's; infinite if neither is fixed */
} difference;

static inline difference upwind(const marcher *own, size_t index, ptrdiff_t stride, int link,
                                double cosine, double distance)
{
    const double below = linked_time(own, index, -stride, link);
    const double above = linked_time(own, index, stride, link);
    const ptrdiff_t step = above < below ? stride : -stride;
    const double time = above < below ? above : below;
    const size_t near = index + (size_t)step;
    const double tau = own->node[near].tau;
    const double outward = above < below ? -cosine : cosine;
    if (linked_time(own, near, step, link) < time)
        return (difference){outward + 1.5 * distance,
                            distance * (2 * tau - 0.5 * own->node[near + (size_t)step].tau), time};
    return (difference){outward + distance, distance * tau, time};
}

static double slowness_at(const marcher *own, size_t i, size_t j)
{
    const double *slowness = own->problem->slowness;
    return slowness ? slowness[i - MARGIN + (j - MARGIN) * own->problem->grid.nodes[0]] : 1;
}

static void update(marcher *own, size_t i, size_t j)
{
    const size_t index = i + j * own->stride;
    const gw_point offset = {(double)(ptrdiff_t)i - own->goal.x,
                             (double)(ptrdiff_t)j - own->goal.y};
    const double distance = sqrt(gw_dot(offset, offset));
    const double inverse = 1 / distance;
    const double slowness = slowness_at(own, i, j);
    const difference x = upwind(own, index, 1, CUT_X, offset.x * inverse, distance);
    const difference y =
        upwind(own, index, (ptrdiff_t)own->stride, CUT_Y, offset.y * inverse, distance);
    double tau = NAN;
    if (x.time + y.time < INFINITY) {
        const double square = x.slope * x.slope + y.slope * y.slope;
        const double skew = x.slope * y.offset - y.slope * x.offset;
        tau = (x.slope * x.offset + y.slope * y.offset +
               sqrt(square * slowness * slowness - skew * skew)) /
              square;
    }
    const difference *first = x.time < y.time ? &x : &y;
    if (!(x.slope * tau >= x.offset && y.slope * tau >= y.offset)) {
        /* Beside the goal's own row or column, T has its least between the two neighbours. */
        const double aside = first == &x ? offset.y : offset.x;
        const double sine = fabs(aside) <= 0.5 ? aside * inverse : 0;
        tau = (first->offset + slowness * sqrt(1 - sine * sine)) / first->slope;
    }
    /* Where the speed jumps or a wall is near, tau is not smooth, and the plain step bounds it. */
    const double time = distance * tau;
    if (time > first->time)
        offer(own, index, time, tau);
    else
        offer(own, index, first->time + slowness, (first->time + slowness) * inverse);
}

static gw_point position_of(const marcher *own, size_t i, size_t j)
{
    const gw_node_grid *grid = &own->problem->grid;
    return (gw_point){grid->origin.x + grid->h * ((double)i - MARGIN),
                      grid->origin.y + grid->h * ((double)j - MARGIN)};
}

/* Cuts the links along one axis that touch the edge, so a node on a wall has none. */
static void cut_links(const marcher *own, gw_segment edge, int axis)
{
    const gw_node_grid *grid = &own->problem->grid;
    const double slack = 1e-9;
    double from[2];
    double to[2];
    for (int a = 0; a < 2; a++) {
        from[a] = (gw_along(edge.from, a) - gw_along(grid->origin, a)) / grid->h;
        to[a] = (gw_along(edge.to, a) - gw_along(grid->origin, a)) / grid->h;
    }
    const int other = 1 - axis;
    const double last = fmin(fmax(from[other], to[other]) + slack, (double)grid->nodes[other] - 1);
    for (long line = (long)ceil(fmin(fmax(fmin(from[other], to[other]) - slack, 0), last + 1));
         from[other] != to[other] && (double)line <= last; line++) {
        const double share =
            fmin(fmax(((double)line - from[other]) / (to[other] - from[other]), 0), 1);
        const double at = from[axis] + share * (to[axis] - from[axis]);
        for (int side = -1; side <= 1 && at > -1 && at < (double)grid->nodes[axis]; side += 2) {
            const size_t along = (size_t)(at + side * slack + MARGIN);
            const size_t across = (size_t)line + MARGIN;
            own->cut[axis == 0 ? along + across * own->stride : across + along * own->stride] |=
                axis == 0 ? CUT_X : CUT_Y;
        }
    }
}

static bool sees_goal(const gw_eikonal *problem, gw_point at)
{
    for (size_t e = 0; problem->region && e < problem->region->edge_count; e++)
        if (gw_move_crosses((gw_segment){at, problem->goal}, problem->region->edge[e]))
            return false;
    return !problem->region || gw_region_depth(problem->region, at) > 1e-9 * problem->grid.h;
}

static void update_neighbours(marcher *own, size_t index)
{
    const size_t i = (uint32_t)index % (uint32_t)own->stride;
    const size_t j = (uint32_t)index / (uint32_t)own->stride;
    const unsigned char *cut = own->cut;
    if (own->place[index - 1] != FIXED && !(cut && cut[index - 1] & CUT_X))
        update(own, i - 1, j);
    if (own->place[index + 1] != FIXED && !(cut && cut[index] & CUT_X))
        update(own, i + 1, j);
    if (own->place[index - own->stride] != FIXED && !(cut && cut[index - own->stride] & CUT_Y))
        update(own, i, j - 1);
    if (own->place[index + own->stride] != FIXED && !(cut && cut[index] & CUT_Y))
        update(own, i, j + 1);
}

/* The nodes round the goal take the straight way, at the mean of their slowness and the nearest's.
 */
static void start(marcher *own)
{
    const gw_node_grid *grid = &own->problem->grid;
    const size_t centre[2] = {(size_t)lround(own->goal.x), (size_t)lround(own->goal.y)};
    size_t started[9];
    size_t count = 0;
    for (size_t j = centre[1] - 1; j <= centre[1] + 1; j++) {
        for (size_t i = centre[0] - 1; i <= centre[0] + 1; i++) {
            const size_t index = i + j * own->stride;
            if (own->place[index] == FIXED || !sees_goal(own->problem, position_of(own, i, j)))
                continue;
            const double tau =
                (slowness_at(own, i, j) + slowness_at(own, centre[0], centre[1])) / 2;
            own->node[index] = (node){
                tau * gw_distance(position_of(own, i, j), own->problem->goal) / grid->h, tau};
            own->place[index] = FIXED;
            started[count++] = index;
        }
    }
    for (size_t k = 0; k < count; k++)
        update_neighbours(own, started[k]);
}

static void march(marcher *own, double *time)
{
    const gw_eikonal *problem = own->problem;
    const size_t *nodes = problem->grid.nodes;
    for (size_t j = 0, index = 0; j < nodes[1] + 2 * (size_t)MARGIN; j++) {
        for (size_t i = 0; i < own->stride; i++, index++) {
            own->node[index].time = INFINITY;
            own->place[index] = i - MARGIN < nodes[0] && j - MARGIN < nodes[1] ? FAR : FIXED;
        }
    }
    for (size_t e = 0; own->cut && e < problem->region->edge_count; e++)
        for (int axis = 0; axis < 2; axis++)
            cut_links(own, problem->region->edge[e], axis);
    start(own);
    while (own->count > 0) {
        const entry next = pop(own);
        own->node[next.node].time = next.time;
        update_neighbours(own, next.node);
    }
    for (size_t j = 0; j < nodes[1]; j++)
        for (size_t i = 0; i < nodes[0]; i++)
            *time++ = problem->grid.h * own->node[i + MARGIN + (j + MARGIN) * own->stride].time;
}

gw_status gw_eikonal_solve(const gw_eikonal *problem, double *time, gw_error *err)
{
    const gw_node_grid *grid = &problem->grid;
    const size_t stride = grid->nodes[0] + 2 * (size_t)MARGIN;
    const size_t size = stride * (grid->nodes[1] + 2 * (size_t)MARGIN);
    GW_TRY(gw_memory_check(size < INT32_MAX ? 40.0 * (double)size : INFINITY,
                           "the grid of travel times", "use larger cells", GW_NOWHERE, err));
    gw_arena arena = {0};
    const gw_point goal = gw_sub(problem->goal, grid->origin);
    marcher own = {.problem = problem,
                   .stride = stride,
                   .goal = {goal.x / grid->h + MARGIN, goal.y / grid->h + MARGIN},
                   .node = GW_NEW(&arena, node, size),
                   .place = GW_NEW(&arena, uint32_t, size),
                   .cut = problem->region ? GW_NEW(&arena, unsigned char, size) : NULL,
                   .heap = GW_NEW(&arena, entry, size)};
    const bool failed = arena.failed;
    if (!failed)
        march(&own, time);
    gw_arena_free(&arena);
    return failed ? GW_NO_MEMORY(err) : GW_OK;
}
