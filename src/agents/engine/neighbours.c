/* The searches for the neighbours and the walls that are near an agent. */
#include "agents/engine/neighbours.h"

#include "geometry/sight.h"

#include <stdlib.h>
#include <string.h>

/* A list up to this length is ordered by counting, for each key, the keys below it. That takes n^2
 * steps, but has no branches. A longer list is sorted. Chosen by trial. */
enum { MAX_RANKED = 96 };

/* The search for the nearest neighbours begins a little beyond where the last one ended, and widens
 * until it has enough. These values were chosen by trial. They trade repeated searches against
 * longer lists. */
static const double widening = 1.4;
static const double reserve_factor = 1.08;
static const double reserve_distance = 0.02; /* m */
static const float rounded_up = 1.01F;

/* m: the search for walls looks this much further than it is asked to, so that the next searches
 * can be skipped. Chosen by trial. */
static const double wall_skin = 0.5;

/* Fills the last pack of a list with copies of its first slot. */
static void pad(uint32_t *slot, size_t count)
{
    for (size_t k = 0; k < GW_LANES; k++)
        slot[count + k] = slot[0];
}

size_t gw_neighbours_within(const gw_crowd *crowd, gw_worker *worker, const gw_agent *agent,
                            const gw_neighbour_query *query)
{
    uint32_t *slot = worker->slot;
    double *square = worker->square;
    const size_t found = crowd->search->near(&crowd->grid, agent->position, query->radius,
                                             agent->slot, slot, square);
    const bool all_round = query->heading.x == 0 && query->heading.y == 0;
    const double clear = gw_unhidden_square(crowd, agent, query->through_walls);
    const double cone = query->least_cosine * fabs(query->least_cosine);
    size_t count = all_round && clear >= query->radius * query->radius ? found : 0;
    const bool walls_may_hide = clear < query->radius * query->radius && found > 0;
    gw_sight sight;
    if (walls_may_hide)
        gw_sight_init(&sight, crowd->walls, agent->position, query->radius);
    for (size_t k = count; k < found; k++) {
        const gw_point at = {crowd->grid.x[slot[k]], crowd->grid.y[slot[k]]};
        const double ahead = gw_dot(gw_sub(at, agent->position), query->heading);
        bool seen = all_round || ahead * fabs(ahead) >= cone * square[k];
        if (walls_may_hide && square[k] >= clear && seen)
            seen = gw_sight_reaches(&sight, at);
        slot[count] = slot[k];
        square[count] = square[k];
        count += seen;
    }
    pad(slot, count);
    return count;
}

static int by_value(const void *first, const void *second)
{
    const double *a = first;
    const double *b = second;
    return (*a > *b) - (*a < *b);
}

static uint32_t slot_of(double key, uint64_t slot_bits)
{
    uint64_t bits = 0;
    memcpy(&bits, &key, sizeof bits);
    return (uint32_t)(bits & slot_bits);
}

static void order_by_distance(const gw_crowd *crowd, gw_worker *worker, size_t count)
{
    const uint64_t slot_bits = gw_slot_bits(crowd);
    double *key = worker->square;
    for (size_t k = 0; k < count; k++)
        key[k] = gw_neighbour_key(key[k], worker->slot[k], slot_bits);
    int64_t rank[MAX_RANKED + GW_CELL_LIST_PADDING];
    if (count <= MAX_RANKED)
        crowd->search->rank(key, count, rank);
    else
        qsort(key, count, sizeof *key, by_value);
    for (size_t k = 0; k < count; k++)
        worker->slot[count <= MAX_RANKED ? (size_t)rank[k] : k] = slot_of(key[k], slot_bits);
}

static double first_radius(const gw_crowd *crowd, const gw_agent *agent, double farthest)
{
    return gw_min(agent->search_radius > 0 ? agent->search_radius : crowd->settings.search_radius,
                  farthest);
}

/* Where the next search begins, if the last neighbour is so far away. */
static float radius_beyond(double distance)
{
    return (float)(reserve_factor * distance + reserve_distance);
}

size_t gw_nearest_neighbours(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                             gw_neighbour_query query, size_t most)
{
    const double farthest = query.radius;
    size_t count = 0;
    query.radius = first_radius(crowd, agent, farthest);
    for (;;) {
        count = gw_neighbours_within(crowd, worker, agent, &query);
        if (count >= most || query.radius >= farthest)
            break;
        query.radius = gw_min(widening * query.radius, farthest);
    }
    order_by_distance(crowd, worker, count);
    if (count < most || most == 0) {
        agent->search_radius = (float)query.radius * rounded_up;
        return most ? count : 0;
    }
    agent->search_radius =
        radius_beyond(gw_length(gw_offset_to(crowd, agent, worker->slot[most - 1])));
    return most;
}

size_t gw_group_candidates(const gw_crowd *crowd, gw_worker *worker, const gw_group *group,
                           double reach)
{
    gw_box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t lane = 0; lane < group->count; lane++) {
        const uint32_t slot = group->agent[lane]->slot;
        const gw_point at = {crowd->grid.x[slot], crowd->grid.y[slot]};
        box = gw_box_union(box, (gw_box){at, at});
    }
    return crowd->search->near(&crowd->grid, gw_lerp(box.low, box.high, 0.5),
                               gw_distance(box.low, box.high) / 2 + reach + reserve_distance,
                               GW_NO_SLOT, worker->slot, worker->square);
}

/* A lane that the kernel cannot serve gets the radius 0. */
static void search_together(const gw_crowd *crowd, gw_worker *worker, const gw_group *group,
                            const gw_group_neighbours *near, gw_group_search *search)
{
    double widest = 0;
    for (size_t lane = 0; lane < GW_GROUP; lane++) {
        const gw_agent *agent = group->agent[lane];
        const double radius = first_radius(crowd, agent, near->radius[lane]);
        const bool is_served =
            near->most[lane] <= GW_FEW_NEIGHBOURS &&
            gw_unhidden_square(crowd, agent, near->through_walls) >= radius * radius;
        search->x[lane] = agent->position.x;
        search->y[lane] = agent->position.y;
        search->own_slot[lane] = agent->slot;
        search->radius[lane] = is_served ? radius : 0;
        widest = gw_max(widest, search->radius[lane]);
    }
    const size_t count = widest > 0 ? gw_group_candidates(crowd, worker, group, widest) : 0;
    crowd->group_kernel->nearest(crowd, worker->slot, count, group->count, search);
}

/* For a lane that the common search has not served. Returns the count. */
static size_t search_alone(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent,
                           gw_group_neighbours *near, size_t lane)
{
    const gw_neighbour_query query = {.radius = near->radius[lane],
                                      .through_walls = near->through_walls};
    const size_t count = gw_nearest_neighbours(crowd, worker, agent, query, near->most[lane]);
    for (size_t k = 0; k < count; k++)
        near->slot[k][lane] = worker->slot[k];
    return count;
}

void gw_nearest_of_group(const gw_crowd *crowd, gw_worker *worker, const gw_group *group,
                         gw_group_neighbours *near)
{
    const uint64_t slot_bits = gw_slot_bits(crowd);
    gw_group_search search;
    search_together(crowd, worker, group, near, &search);
    size_t fewest = group->count < GW_GROUP ? 0 : SIZE_MAX;
    near->rows = 0;
    memset(near->count, 0, sizeof near->count);
    for (size_t lane = 0; lane < group->count; lane++) {
        gw_agent *agent = group->agent[lane];
        const size_t most = near->most[lane];
        const double radius = search.radius[lane];
        size_t count = (size_t)(int)gw_min(search.found[lane], (int)most);
        for (size_t k = 0; k < count; k++)
            near->slot[k][lane] = slot_of(search.key[k][lane], slot_bits);
        if (count < most && radius < near->radius[lane]) {
            if (radius > 0)
                agent->search_radius = (float)(widening * radius);
            count = search_alone(crowd, worker, agent, near, lane);
        } else {
            agent->search_radius = count == most && most > 0
                                       ? radius_beyond(sqrt(search.key[most - 1][lane]))
                                       : (float)radius * rounded_up;
        }
        near->count[lane] = (int)count;
        fewest = count < fewest ? count : fewest;
        near->rows = count > near->rows ? count : near->rows;
    }
    for (size_t k = fewest; k < near->rows; k++)
        for (size_t lane = 0; lane < GW_GROUP; lane++)
            near->slot[k][lane] = (double)(int)k < near->count[lane] ? near->slot[k][lane] : 0;
}

size_t gw_search_walls(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent, double reach)
{
    const gw_point at = agent->position;
    double clearance = reach + wall_skin;
    const size_t found =
        gw_edges_in_box(crowd->walls, gw_box_widened((gw_box){at, at}, clearance), worker->edge);
    size_t count = 0;
    for (size_t k = 0; k < found; k++) {
        const gw_segment edge = crowd->walls->edge[worker->edge[k]];
        const double distance = gw_segment_distance(edge, at);
        clearance = gw_min(clearance, distance);
        worker->edge[count] = worker->edge[k];
        count += distance < reach && gw_side_of(edge, at) > GW_FACING;
    }
    if (found == 0)
        clearance = gw_edges_distance(crowd->walls, at, GW_FAR_AWAY);
    agent->wall_clearance = (float)(GW_ROUNDED_DOWN * clearance);
    return count;
}
