/* The SIMD kernel for the repulsion of the neighbours, and for the gap ahead. Each agent of a group
 * has a lane. l is the sum of two radii. */
#include "agents/cfsm/spacing.h"
#include "agents/engine/packs.h"

/* A pack of agents. */
typedef struct pack {
    gw_pair_search search;
    gw_pack gap[GW_PAIR_ROWS];     /* m, distance - l, for each row */
    gw_pack inverse[GW_PAIR_ROWS]; /* 1/m, of the distance */
    gw_pack radius;
    const gw_group *group;
    const gw_pair_query *query;
    size_t lane;
    unsigned accompanied; /* bit k is set if lane k has a neighbour */
    bool has_all_rows;    /* one block has held all neighbours */
} pack;

typedef struct vectors {
    gw_pack x, y;
} vectors;

GW_INLINE void begin_search(const gw_crowd *crowd, pack *agents)
{
    GW_KERNEL(gw_pairs).begin(crowd, agents->group, agents->query, agents->lane, &agents->search);
}

/* Finds the next rows with their gaps. */
GW_INLINE bool next_rows(const gw_crowd *crowd, pack *agents)
{
    const bool goes_on = GW_KERNEL(gw_pairs).next(crowd, &agents->search);
    for (size_t k = 0; k < agents->search.rows; k++) {
        const gw_pair_row *row = &agents->search.row[k];
        const gw_lengths distance = gw_lengths_of(gw_load(row->x), gw_load(row->y));
        agents->gap[k] = distance.length - (agents->radius + gw_load(row->radius));
        agents->inverse[k] = distance.inverse;
    }
    return goes_on;
}

/* The sum of -exp((l - distance) / decay) n, with n the unit vector to the neighbour. */
GW_INLINE vectors repulsion(const gw_crowd *crowd, pack *agents, gw_pack decay)
{
    const gw_pack per_decay = -1 / decay;
    vectors sum = {GW_PACK_OF(0), GW_PACK_OF(0)};
    unsigned accompanied = 0;
    size_t blocks = 0;
    begin_search(crowd, agents);
    for (bool goes_on = true; goes_on; blocks++) {
        goes_on = next_rows(crowd, agents);
        for (size_t k = 0; k < agents->search.rows; k++) {
            const gw_pair_row *row = &agents->search.row[k];
            const gw_pack size =
                gw_pack_exp(gw_pack_min(agents->gap[k] * per_decay, GW_PACK_OF(GW_CFSM_DEEPEST)));
            const gw_pack per_metre =
                gw_select_lanes(row->lanes, size * agents->inverse[k], GW_PACK_OF(0));
            sum.x -= per_metre * gw_load(row->x);
            sum.y -= per_metre * gw_load(row->y);
            accompanied |= row->lanes;
        }
    }
    agents->accompanied = accompanied;
    agents->has_all_rows = blocks == 1;
    return sum;
}

/* The least gap among the neighbours who are ahead along `heading`, which may have any length, and
 * within l of its line. It is infinite if there is none. */
GW_INLINE gw_pack gap_ahead(const gw_crowd *crowd, pack *agents, vectors heading)
{
    const gw_pack scale = heading.x * heading.x + heading.y * heading.y;
    gw_pack least = GW_PACK_OF(INFINITY);
    if (!agents->has_all_rows)
        begin_search(crowd, agents);
    for (bool goes_on = true; goes_on;) {
        goes_on = !agents->has_all_rows && next_rows(crowd, agents);
        for (size_t k = 0; k < agents->search.rows; k++) {
            const gw_pair_row *row = &agents->search.row[k];
            const gw_pack touch = agents->radius + gw_load(row->radius);
            const gw_pack along = gw_load(row->x) * heading.x + gw_load(row->y) * heading.y;
            const gw_pack across = gw_load(row->y) * heading.x - gw_load(row->x) * heading.y;
            const unsigned out_of_way = gw_lanes_less(along, GW_PACK_OF(0)) |
                                        gw_lanes_less(touch * touch * scale, across * across);
            least = gw_pack_min(least, gw_select_lanes(row->lanes & ~out_of_way, agents->gap[k],
                                                       GW_PACK_OF(INFINITY)));
        }
    }
    return least;
}

/* The model has no rule for one who wants to stay where it is. Such a walker gives way with the
 * same sum of route and repulsion, at a speed that falls to zero with that sum. */
GW_INLINE vectors velocities(const gw_crowd *crowd, pack *agents, const gw_cfsm_lanes *lanes)
{
    const size_t lane = agents->lane;
    const gw_pack least_drive = GW_PACK_OF(GW_CFSM_LEAST_DRIVE);
    const gw_pack limit = gw_load(lanes->limit + lane);
    const vectors alone = {gw_load(lanes->preferred_x + lane), gw_load(lanes->preferred_y + lane)};
    const gw_pack preferred = gw_pack_sqrt(alone.x * alone.x + alone.y * alone.y);
    const gw_pack_mask rests = (gw_load(lanes->arrived + lane) != 0) | (preferred == 0);
    const gw_pack per_speed = 1 / gw_pack_select(rests, gw_pack_max(limit, least_drive), preferred);
    const vectors others = repulsion(crowd, agents, gw_load(lanes->decay + lane));
    const vectors route = {
        gw_select_lanes(agents->accompanied, gw_load(lanes->noisy_x + lane), alone.x),
        gw_select_lanes(agents->accompanied, gw_load(lanes->noisy_y + lane), alone.y)};
    const gw_pack strength = gw_load(lanes->repulsion + lane);
    const vectors drive = {
        per_speed * route.x + gw_load(lanes->wall_x + lane) + strength * others.x,
        per_speed * route.y + gw_load(lanes->wall_y + lane) + strength * others.y};
    const gw_pack size = gw_pack_sqrt(drive.x * drive.x + drive.y * drive.y);
    const gw_pack free_speed = gw_pack_min(gw_pack_select(rests, size * limit, preferred), limit);
    const gw_pack allowed = gap_ahead(crowd, agents, drive) * (1 / gw_load(lanes->time_gap + lane));
    const gw_pack speed = gw_pack_min(gw_pack_max(allowed, GW_PACK_OF(0)), free_speed);
    const gw_pack per_size = 1 / gw_pack_max(size, least_drive);
    return (vectors){speed * (per_size * drive.x), speed * (per_size * drive.y)};
}

static void steer(const gw_crowd *crowd, const gw_group *group, gw_cfsm_lanes *lanes)
{
    pack agents;
    agents.group = group;
    agents.query = &lanes->query;
    for (size_t lane = 0; lane < group->count; lane += GW_PACK) {
        agents.lane = lane;
        agents.radius = gw_load(lanes->radius + lane);
        const vectors velocity = velocities(crowd, &agents, lanes);
        gw_store(lanes->velocity_x + lane, velocity.x);
        gw_store(lanes->velocity_y + lane, velocity.y);
    }
}

const gw_spacing_kernel GW_KERNEL(gw_cfsm_spacing) = {steer};
