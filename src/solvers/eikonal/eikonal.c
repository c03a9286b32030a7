/* The fast marching method (Sethian, 1996). It accepts the nodes in the order of their times, and
 * after each updates the tentative times of its neighbours. Nodes whose order does not matter are
 * accepted together, so that a vector kernel can update their neighbours in batches. A node is
 * only queued once no neighbour comes before it, so most nodes are queued once. */
#include "solvers/eikonal/eikonal.h"

#include "solvers/eikonal/bucket_queue.h"
#include "solvers/eikonal/update_pack_kernel.h"

#include <math.h>
#include <string.h>

enum { MARGIN = GW_MARCH_MARGIN, NEIGHBOURS = 4 };

/* In cells. A node this near to an edge counts as on it, whatever the rounding. */
static const double rounding_allowance = 1e-9;

/* The buckets per time that the front needs for a cell where it is fastest. Narrower buckets hold
 * fewer nodes that must wait for each other, but give shorter batches. Chosen by trial. */
static const double buckets_per_cell = 8;

/* A node and its links take 17 bytes. It may be queued once by each neighbour, with 4 bytes in each
 * of the queue and the two lists, and the queue's pages add a little. */
static const double bytes_per_node = 66;

typedef struct marcher {
    const gw_eikonal *problem;
    gw_point first; /* the node (0, 0) */
    double h;
    const gw_eikonal_kernel *narrow_kernel, *wide_kernel;
    gw_march_nodes nodes;
    gw_update_batch batch;
    gw_bucket_queue queue;
    uint32_t *due; /* the nodes of the current bucket, which have left the queue */
    uint32_t *ready;
    size_t due_count;
} marcher;

static bool is_accepted(const marcher *march, size_t index)
{
    return march->nodes.node[index].time >= 0;
}

static inline void enqueue(marcher *march, uint32_t index, double time)
{
    const int64_t bucket = gw_queue_bucket_of(&march->queue, time);
    if (bucket <= march->queue.current)
        march->due[march->due_count++] = index;
    else
        gw_queue_insert(&march->queue, bucket, index);
}

/* A front in a narrow passage has few nodes, for which the widest vectors take longer. */
static const gw_eikonal_kernel *kernel_for(const marcher *march, size_t count)
{
    return count > GW_LANES ? march->wide_kernel : march->narrow_kernel;
}

/* Updates the nodes of the batch, and queues those that do not wait for a neighbour. */
static void flush_batch(marcher *march)
{
    gw_update_batch *batch = &march->batch;
    kernel_for(march, batch->count)->update(&march->nodes, batch);
    for (size_t k = 0; k < batch->count; k++)
        march->nodes.node[batch->index[k]].time = -batch->time[k];
    for (uint64_t bits = batch->to_queue; bits; bits &= bits - 1)
        enqueue(march, batch->index[__builtin_ctzll(bits)], batch->time[__builtin_ctzll(bits)]);
    batch->count = 0;
}

/* The column and the row count from the margin's first. */
static gw_point position_of(const marcher *march, size_t i, size_t j)
{
    return gw_eikonal_node(march->first, march->h, i - MARGIN, j - MARGIN);
}

/* Cuts the links along one axis that touch the edge, so that a node on a wall has none. */
static void cut_links(const marcher *march, gw_segment edge, int axis)
{
    const size_t *cells = march->problem->grid.cells;
    const int other = 1 - axis;
    double from[2];
    double to[2];
    for (int a = 0; a < 2; a++) {
        from[a] = (gw_along(edge.from, a) - gw_along(march->first, a)) / march->h;
        to[a] = (gw_along(edge.to, a) - gw_along(march->first, a)) / march->h;
    }
    const double first = ceil(fmax(fmin(from[other], to[other]) - rounding_allowance, 0));
    const double last =
        floor(fmin(fmax(from[other], to[other]) + rounding_allowance, (double)cells[other] - 1));
    if (from[other] == to[other] || first > last)
        return;
    for (size_t line = (size_t)first; line <= (size_t)last; line++) {
        const double fraction =
            fmin(fmax(((double)line - from[other]) / (to[other] - from[other]), 0), 1);
        const double at = from[axis] + fraction * (to[axis] - from[axis]);
        if (at <= -1 || at >= (double)cells[axis])
            continue;
        for (int side = -1; side <= 1; side += 2) {
            const size_t along = (size_t)(at + side * rounding_allowance + MARGIN);
            const size_t across = line + MARGIN;
            if (axis == 0)
                march->nodes.cut[along + across * march->nodes.stride] |= GW_CUT_X;
            else
                march->nodes.cut[across + along * march->nodes.stride] |= GW_CUT_Y;
        }
    }
}

static bool sees_goal(const marcher *march, gw_point at)
{
    const gw_region *region = march->problem->region;
    return !region || (gw_region_in_sight(region, at, march->problem->goal) &&
                       gw_region_signed_distance(region, at) > rounding_allowance * march->h);
}

/* Adds a node's linked neighbours to the batch, unless they are accepted. Each is written, and then
 * counted or not, because the processor could not predict a branch here. */
static inline void update_neighbours(marcher *march, size_t index)
{
    gw_update_batch *batch = &march->batch;
    size_t count = batch->count;
#pragma GCC unroll 4
    for (int side = 0; side < NEIGHBOURS; side++) {
        const size_t stride = side < 2 ? 1 : march->nodes.stride;
        const size_t next = side % 2 ? index + stride : index - stride;
        const bool cut = march->nodes.cut && march->nodes.cut[side % 2 ? index : next] &
                                                 (side < 2 ? GW_CUT_X : GW_CUT_Y);
        batch->index[count] = (uint32_t)next;
        count += !cut & !is_accepted(march, next);
    }
    /* A node of the margin must not stay past the count, since its stencil reaches outside. */
    batch->index[count] = (uint32_t)index;
    batch->count = count;
    if (count + NEIGHBOURS >= GW_BATCH_SIZE)
        flush_batch(march);
}

/* The nine nodes round the goal take the straight path, at the mean of their own slowness and that
 * of the node nearest to the goal. */
static void start_from_goal(marcher *march)
{
    const gw_march_nodes *nodes = &march->nodes;
    size_t centre[2];
    for (int axis = 0; axis < 2; axis++)
        centre[axis] =
            (size_t)lround(fmin(fmax(gw_along(nodes->goal, axis), MARGIN),
                                (double)(march->problem->grid.cells[axis] - 1 + MARGIN)));
    const double at_goal = nodes->node[centre[0] + centre[1] * nodes->stride].tau;
    size_t started[9];
    size_t count = 0;
    for (size_t j = centre[1] - 1; j <= centre[1] + 1; j++) {
        for (size_t i = centre[0] - 1; i <= centre[0] + 1; i++) {
            const size_t index = i + j * nodes->stride;
            if (is_accepted(march, index) || !sees_goal(march, position_of(march, i, j)))
                continue;
            gw_march_node *near = &nodes->node[index];
            near->tau = (near->tau + at_goal) / 2;
            near->time =
                near->tau * gw_distance(position_of(march, i, j), march->problem->goal) / march->h;
            started[count++] = index;
        }
    }
    for (size_t k = 0; k < count; k++)
        update_neighbours(march, started[k]);
}

/* All the seeds are accepted before any neighbour is updated. */
static void start_from_seeds(marcher *march)
{
    const size_t *cells = march->problem->grid.cells;
    const double *seed = march->problem->seed;
    for (size_t j = MARGIN; j < cells[1] + MARGIN; j++) {
        for (size_t i = MARGIN; i < cells[0] + MARGIN; i++, seed++) {
            if (!isfinite(*seed))
                continue;
            gw_march_node *node = &march->nodes.node[i + j * march->nodes.stride];
            node->time = *seed / march->h;
            node->tau = *seed / gw_distance(position_of(march, i, j), march->problem->goal);
        }
    }
    seed = march->problem->seed;
    for (size_t j = MARGIN; j < cells[1] + MARGIN; j++)
        for (size_t i = MARGIN; i < cells[0] + MARGIN; i++, seed++)
            if (isfinite(*seed))
                update_neighbours(march, i + j * march->nodes.stride);
}

/* A time's bits, read as a whole number with the sign bit flipped. This keeps the order of the
 * tentative times, which are stored with a minus sign, and puts all accepted nodes after them. */
static uint64_t rank_of(const gw_march_node *node)
{
    const uint64_t sign_bit = 0x8000000000000000;
    uint64_t bits = 0;
    memcpy(&bits, &node->time, sizeof bits);
    return bits - sign_bit;
}

/* Only the order of neighbours matters. So a due node is ready if no neighbour has an earlier
 * tentative time. Such a neighbour would be due too, and the node waits for it. Returns how many
 * are ready. As in update_neighbours, the lists are written without a branch. */
static size_t select_ready(marcher *march)
{
    const ptrdiff_t stride = (ptrdiff_t)march->nodes.stride;
    size_t waiting = 0;
    size_t ready = 0;
    for (size_t k = 0; k < march->due_count; k++) {
        const uint32_t index = march->due[k];
        const gw_march_node *node = &march->nodes.node[index];
        const uint64_t rank = rank_of(node);
        const bool is_tentative = !is_accepted(march, index);
        const int earlier = (rank_of(node - 1) < rank) + (rank_of(node + 1) < rank) +
                            (rank_of(node - stride) < rank) + (rank_of(node + stride) < rank);
        const bool is_first = earlier == 0;
        march->ready[ready] = march->due[waiting] = index;
        ready += is_tentative & is_first;
        waiting += is_tentative & !is_first;
    }
    march->due_count = waiting;
    return ready;
}

static void accept_ready(marcher *march)
{
    const ptrdiff_t stride = (ptrdiff_t)march->nodes.stride;
    const size_t ready = select_ready(march);
    size_t accepted = 0; /* fewer, since a node may be listed twice */
    for (size_t k = 0; k < ready; k++) {
        gw_march_node *node = &march->nodes.node[march->ready[k]];
        march->ready[accepted] = march->ready[k];
        accepted += node->time < 0;
        node->time = fabs(node->time);
#pragma GCC unroll 4
        for (int side = 0; side < NEIGHBOURS; side++) /* the far ends of the neighbours' stencils */
            __builtin_prefetch(node + (side < 2 ? MARGIN : MARGIN * stride) * (side % 2 ? 1 : -1));
    }
    for (size_t k = 0; k < GW_MARCH_LANES; k++)
        march->ready[accepted + k] = march->ready[0];
    kernel_for(march, accepted)->factor(&march->nodes, march->ready, accepted);
    for (size_t k = 0; k < accepted; k++)
        update_neighbours(march, march->ready[k]);
    flush_batch(march);
}

static void take_bucket(marcher *march)
{
    const uint32_t count = gw_queue_take_overflow(&march->queue, march->ready);
    for (uint32_t k = 0; k < count; k++)
        if (!is_accepted(march, march->ready[k]))
            enqueue(march, march->ready[k], -march->nodes.node[march->ready[k]].time);
    march->due_count += gw_queue_take(&march->queue, march->due + march->due_count);
}

/* Returns the least slowness. */
static double initialise_nodes(const marcher *march)
{
    const size_t *cells = march->problem->grid.cells;
    const double *slowness = march->problem->slowness;
    gw_march_node *node = march->nodes.node;
    double least = INFINITY;
    for (size_t j = 0; j < cells[1] + 2 * (size_t)MARGIN; j++) {
        for (size_t i = 0; i < march->nodes.stride; i++, node++) {
            /* In the low margin, the unsigned differences wrap round to huge numbers. */
            if (i - MARGIN < cells[0] && j - MARGIN < cells[1])
                *node = (gw_march_node){-INFINITY, slowness ? *slowness++ : 1};
            else
                *node = (gw_march_node){INFINITY, INFINITY};
            least = gw_min(node->tau, least);
        }
    }
    return least;
}

static void march_front(marcher *march, double *time)
{
    const gw_eikonal *problem = march->problem;
    const gw_march_nodes *nodes = &march->nodes;
    for (size_t k = 0; k < GW_BATCH_SIZE; k++)
        march->batch.index[k] = (uint32_t)(MARGIN + MARGIN * nodes->stride);
    march->queue.buckets_per_key = buckets_per_cell / initialise_nodes(march);
    if (problem->region)
        for (size_t e = 0; e < problem->region->edge_count; e++)
            for (int axis = 0; axis < 2; axis++)
                cut_links(march, problem->region->edge[e], axis);
    if (problem->seed)
        start_from_seeds(march);
    else
        start_from_goal(march);
    flush_batch(march);
    while (march->due_count > 0 || gw_queue_advance(&march->queue)) {
        if (march->due_count == 0)
            take_bucket(march);
        accept_ready(march);
    }
    const double h = march->h;
    for (size_t j = 0; j < problem->grid.cells[1]; j++)
        for (size_t i = 0; i < problem->grid.cells[0]; i++)
            *time++ = h * fabs(nodes->node[i + MARGIN + (j + MARGIN) * nodes->stride].time);
}

double gw_eikonal_bytes(const gw_grid *grid)
{
    return bytes_per_node * ((double)grid->cells[0] + 2 * MARGIN) *
           ((double)grid->cells[1] + 2 * MARGIN);
}

gw_status gw_eikonal_solve(const gw_eikonal *problem, double *time, gw_error *err)
{
    const gw_grid *grid = &problem->grid;
    const size_t stride = grid->cells[0] + 2 * (size_t)MARGIN;
    const size_t size = stride * (grid->cells[1] + 2 * (size_t)MARGIN);
    const bool countable = size < UINT32_MAX / NEIGHBOURS;
    GW_TRY(gw_memory_check(countable ? gw_eikonal_bytes(grid) : INFINITY,
                           "the grid of travel times", "use larger cells", GW_NOWHERE, err));
    /* The lists have room for the worst case, but only the pages in use are ever touched. */
    const size_t entries = NEIGHBOURS * size;
    const gw_point first = gw_grid_centre(grid, 0, 0);
    const gw_point goal = gw_sub(problem->goal, first);
    const double h = grid->spacing[0];
    gw_arena arena = {0};
    marcher march = {.problem = problem,
                     .first = first,
                     .h = h,
                     .narrow_kernel = GW_PICK_KERNEL(gw_eikonal),
                     .wide_kernel = GW_PICK_PACK_KERNEL(gw_eikonal, GW_BATCH_SIZE),
                     .nodes = {.node = GW_NEW(&arena, gw_march_node, size),
                               .cut = problem->region ? GW_NEW(&arena, unsigned char, size) : NULL,
                               .stride = stride,
                               .per_stride = 1 / (double)stride,
                               .goal = {goal.x / h + MARGIN, goal.y / h + MARGIN}},
                     .queue = {.page = GW_NEW(&arena, gw_queue_page, gw_queue_pages(entries)),
                               .first_overflow = INT64_MAX},
                     .due = GW_NEW(&arena, uint32_t, entries),
                     .ready = GW_NEW(&arena, uint32_t, entries)};
    const bool failed = arena.failed;
    if (!failed)
        march_front(&march, time);
    gw_arena_free(&arena);
    return failed ? GW_NO_MEMORY(err) : GW_OK;
}
