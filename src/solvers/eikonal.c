#include "solvers/eikonal.h"

#include "solvers/front.h"

#include <math.h>
#include <string.h>

/* The grid is stored with a margin, so that a stencil needs no tests. */
enum { MARGIN = 2 };

/* A node's link to the next along an axis is cut by a wall. */
enum { CUT_X = 1, CUT_Y = 2 };

/* All that an update reads of a node lies together. Times count in cells. */
typedef struct node {
    double time; /* once it is fixed; until then minus the earliest offered. The margin's is
                    infinite */
    double tau, slowness;
} node;

typedef struct marcher {
    const gw_eikonal *problem;
    size_t stride;
    double per_stride;
    gw_point goal; /* in cells, from the first node of the margin */
    node *node;
    unsigned char *cut; /* NULL without walls */
    gw_front front;
    uint32_t *due; /* the nodes of the front's first bucket */
} marcher;

static bool is_fixed(const marcher *own, size_t index)
{
    return own->node[index].time >= 0;
}

static void offer(marcher *own, size_t index, double time, double tau)
{
    node *target = &own->node[index];
    if (-target->time <= time)
        return;
    target->time = -time;
    target->tau = tau;
    gw_front_push(&own->front, time, (uint32_t)index);
}

/* A time's bits, read as a whole number, keep its order and put the negative ones last. Comparing
 * these needs no branch, and the processor could not guess one. */
static const uint64_t never = 0x7FF0000000000000; /* infinity */
static const uint64_t sign = 0x8000000000000000;

static uint64_t bits_of(const node *at)
{
    uint64_t bits = 0;
    memcpy(&bits, &at->time, sizeof bits);
    return bits;
}

static uint64_t linked_time(const marcher *own, size_t from, ptrdiff_t step, int link)
{
    const size_t to = from + (size_t)step;
    return own->cut && own->cut[step > 0 ? from : to] & link ? never : bits_of(&own->node[to]);
}

/* The distance r times the derivative of T along an axis, away from the earlier neighbour, is
 * slope tau - offset. The difference is of second order where two nodes in a row are fixed. */
typedef struct difference {
    double slope, offset;
    uint64_t time; /* the neighbour's; `never` or more if neither is fixed */
    size_t neighbour;
} difference;

static inline difference upwind(const marcher *own, size_t index, ptrdiff_t stride, int link,
                                double from_goal, double r_squared)
{
    const uint64_t below = linked_time(own, index, -stride, link);
    const uint64_t above = linked_time(own, index, stride, link);
    const ptrdiff_t side = 2 * (ptrdiff_t)(above < below) - 1;
    const uint64_t time = above < below ? above : below;
    const size_t near = index + (size_t)(side * stride);
    const double second = 0.5 * (linked_time(own, near, side * stride, link) < time);
    const double tau = own->node[near].tau;
    return (difference){
        (1 + second) * r_squared - (double)side * from_goal,
        r_squared * (tau + second * (2 * tau - own->node[near + (size_t)(side * stride)].tau)),
        time, near};
}

static void update(marcher *own, size_t i, size_t j)
{
    const size_t index = i + j * own->stride;
    const gw_point offset = {(double)(ptrdiff_t)i - own->goal.x,
                             (double)(ptrdiff_t)j - own->goal.y};
    const double r_squared = gw_dot(offset, offset);
    const double slowness = own->node[index].slowness;
    const double r = sqrt(r_squared);
    const difference along[] = {
        upwind(own, index, 1, CUT_X, offset.x, r_squared),
        upwind(own, index, (ptrdiff_t)own->stride, CUT_Y, offset.y, r_squared)};
    const difference x = along[0];
    const difference y = along[1];
    const int first = y.time < x.time;
    double tau = 0;
    bool from_both = along[1 - first].time < never;
    if (from_both) {
        const double square = x.slope * x.slope + y.slope * y.slope;
        const double skew = x.slope * y.offset - y.slope * x.offset;
        tau = (x.slope * x.offset + y.slope * y.offset +
               sqrt(square * slowness * slowness * r_squared - skew * skew)) *
              (1 / square);
        from_both = x.slope * tau >= x.offset && y.slope * tau >= y.offset;
    }
    if (!from_both) {
        /* Beside the goal's own row or column, T has its least between the two neighbours. */
        const double aside = first ? offset.x : offset.y;
        const double ahead = fabs(aside) <= 0.5 ? sqrt(r_squared - aside * aside) : r;
        tau = (along[first].offset + slowness * ahead) / along[first].slope;
    }
    /* Where the speed jumps or a wall is near, tau is not smooth, and a plain step stands in. */
    const double earlier = own->node[along[first].neighbour].time;
    if (r * tau > earlier)
        offer(own, index, r * tau, tau);
    else
        offer(own, index, earlier + slowness, (earlier + slowness) / r);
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
    return !problem->region || (gw_region_in_sight(problem->region, at, problem->goal) &&
                                gw_region_depth(problem->region, at) > 1e-9 * problem->grid.h);
}

static void update_neighbours(marcher *own, size_t index)
{
    const size_t j = (size_t)(((double)index + 0.5) * own->per_stride);
    const size_t i = index - j * own->stride;
    /* They are listed first, so that the work on them is one loop and not four guesses. */
    size_t open[4][2];
    size_t count = 0;
#pragma GCC unroll 4
    for (int side = 0; side < 4; side++) {
        const ptrdiff_t step = (ptrdiff_t)(side < 2 ? 1 : own->stride) * (side % 2 ? 1 : -1);
        const bool cut = own->cut && own->cut[step > 0 ? index : index + (size_t)step] &
                                         (side < 2 ? CUT_X : CUT_Y);
        open[count][0] = i + (side == 1) - (side == 0);
        open[count][1] = j + (side == 3) - (side == 2);
        count += !cut && !is_fixed(own, index + (size_t)step);
    }
    for (size_t k = 0; k < count; k++)
        update(own, open[k][0], open[k][1]);
}

/* The nodes round the goal take the straight way, at the mean of their slowness and the nearest's.
 */
static void start(marcher *own)
{
    const gw_node_grid *grid = &own->problem->grid;
    const size_t centre[2] = {(size_t)lround(own->goal.x), (size_t)lround(own->goal.y)};
    const double at_goal = own->node[centre[0] + centre[1] * own->stride].slowness;
    size_t started[9];
    size_t count = 0;
    for (size_t j = centre[1] - 1; j <= centre[1] + 1; j++) {
        for (size_t i = centre[0] - 1; i <= centre[0] + 1; i++) {
            const size_t index = i + j * own->stride;
            if (is_fixed(own, index) || !sees_goal(own->problem, position_of(own, i, j)))
                continue;
            node *near = &own->node[index];
            near->tau = (near->slowness + at_goal) / 2;
            near->time =
                near->tau * gw_distance(position_of(own, i, j), own->problem->goal) / grid->h;
            started[count++] = index;
        }
    }
    for (size_t k = 0; k < count; k++)
        update_neighbours(own, started[k]);
}

static void start_from_seeds(marcher *own)
{
    const gw_node_grid *grid = &own->problem->grid;
    for (int spreading = 0; spreading < 2; spreading++) {
        const double *seed = own->problem->seed;
        for (size_t j = MARGIN; j < grid->nodes[1] + MARGIN; j++) {
            for (size_t i = MARGIN; i < grid->nodes[0] + MARGIN; i++, seed++) {
                node *at = &own->node[i + j * own->stride];
                if (isfinite(*seed) && spreading) {
                    update_neighbours(own, i + j * own->stride);
                } else if (isfinite(*seed)) {
                    at->time = *seed / grid->h;
                    at->tau = *seed / gw_distance(position_of(own, i, j), own->problem->goal);
                }
            }
        }
    }
}

/* Only the order of neighbours matters. So before a node of the first bucket is fixed, any
 * neighbour with an earlier time is; that one lies in the same bucket. */
static void fix(marcher *own, size_t wanted)
{
    while (!is_fixed(own, wanted)) {
        size_t index = wanted;
        for (size_t from = 0; from != index;) {
            from = index;
            const size_t neighbour[] = {from - 1, from + 1, from - own->stride, from + own->stride};
            uint64_t earliest = bits_of(&own->node[from]) - sign;
            for (size_t side = 0; side < 4; side++) {
                const uint64_t offered = bits_of(&own->node[neighbour[side]]) - sign;
                index = offered < earliest ? neighbour[side] : index;
                earliest = offered < earliest ? offered : earliest;
            }
        }
        own->node[index].time *= -1;
        update_neighbours(own, index);
    }
}

static void fix_bucket(marcher *own, uint32_t count)
{
    uint32_t open = 0;
    for (uint32_t k = 0; k < count; k++) {
        own->due[open] = own->due[k];
        open += !is_fixed(own, own->due[k]);
    }
    for (uint32_t k = 0; k < open; k++) {
        const node *soon = &own->node[own->due[k + 4 < open ? k + 4 : k]];
        for (ptrdiff_t row = -2; row <= 2; row++) {
            __builtin_prefetch(soon + row * (ptrdiff_t)own->stride - 1);
            __builtin_prefetch(&(soon + row * (ptrdiff_t)own->stride + 1)->slowness);
        }
        fix(own, own->due[k]);
    }
}

static void march(marcher *own, double *time)
{
    const gw_eikonal *problem = own->problem;
    const size_t *nodes = problem->grid.nodes;
    double least = INFINITY;
    for (size_t j = 0, index = 0, given = 0; j < nodes[1] + 2 * (size_t)MARGIN; j++) {
        for (size_t i = 0; i < own->stride; i++, index++) {
            const bool inside = i - MARGIN < nodes[0] && j - MARGIN < nodes[1];
            const double slowness = !inside             ? INFINITY
                                    : problem->slowness ? problem->slowness[given++]
                                                        : 1;
            own->node[index] = (node){inside ? -INFINITY : INFINITY, 0, slowness};
            least = slowness < least ? slowness : least;
        }
    }
    own->front.per_key = 16 / least;
    for (size_t e = 0; own->cut && e < problem->region->edge_count; e++)
        for (int axis = 0; axis < 2; axis++)
            cut_links(own, problem->region->edge[e], axis);
    (problem->seed ? start_from_seeds : start)(own);
    for (uint32_t count; (count = gw_front_take(&own->front, own->due)) > 0;)
        fix_bucket(own, count);
    for (size_t j = 0; j < nodes[1]; j++)
        for (size_t i = 0; i < nodes[0]; i++)
            *time++ =
                problem->grid.h * fabs(own->node[i + MARGIN + (j + MARGIN) * own->stride].time);
}

gw_status gw_eikonal_solve(const gw_eikonal *problem, double *time, gw_error *err)
{
    const gw_node_grid *grid = &problem->grid;
    const size_t stride = grid->nodes[0] + 2 * (size_t)MARGIN;
    const size_t size = stride * (grid->nodes[1] + 2 * (size_t)MARGIN);
    GW_TRY(gw_memory_check(size < UINT32_MAX / 4 ? 105.0 * (double)size : INFINITY,
                           "the grid of travel times", "use larger cells", GW_NOWHERE, err));
    /* Each node is offered a time by up to four neighbours. Only the entries in use are touched. */
    gw_arena arena = {0};
    const gw_point goal = gw_sub(problem->goal, grid->origin);
    marcher own = {.problem = problem,
                   .stride = stride,
                   .per_stride = 1 / (double)stride,
                   .goal = {goal.x / grid->h + MARGIN, goal.y / grid->h + MARGIN},
                   .node = GW_NEW(&arena, node, size),

                   .cut = problem->region ? GW_NEW(&arena, unsigned char, size) : NULL,
                   .front.pool = GW_NEW(&arena, gw_front_entry, 4 * size),
                   .due = GW_NEW(&arena, uint32_t, 4 * size)};
    const bool failed = arena.failed;
    if (!failed)
        march(&own, time);
    gw_arena_free(&arena);
    return failed ? GW_NO_MEMORY(err) : GW_OK;
}
