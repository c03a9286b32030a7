/* Chooses a walker's opponents among its neighbours, and finds what it needs to know of each: the
 * price of a collision, and the speed that its time gap allows. */
#include "agents/engine/navigation.h"
#include "agents/engine/neighbours.h"
#include "agents/nash_crowd/view.h"

/* The search covers a disc that holds about USUAL_CANDIDATES people, and whose centre lies ahead of
 * the walker by a part of its radius. So the cost does not grow with the density. Chosen by trial:
 * twice as many candidates predict no better. */
enum { USUAL_CANDIDATES = 28, CANDIDATE_PACKS = GW_MAX_CANDIDATES / GW_FLOAT_PACK };
static const double disc_shift = 0.4;
static const double least_search_radius = 0.1; /* m, reached only if people stand on one spot */
static const double max_radius_change = 2;     /* from one search to the next */

/* A neighbour's threat is min over t of |r + t v|^2 + time_weight t^2, nearly: t is the time of the
 * closest approach. A lower value is a greater threat. Beyond `harmless` the price of a collision
 * is negligible. */
static const float time_weight = 0.4F;    /* m^2/s^2 */
static const float harmless = 7;          /* m^2 */
static const float threat_scale = 2;      /* m^2: a threat of t counts as exp(-t / scale) people */
static const float least_turn = 0.5F;     /* |e_p - e_q| below which keep_right fades */
static const float wall_reach_ranges = 8; /* beyond so many wall_range, a wall costs nothing */
static const float close_by = 1;          /* m, for two usual radii */
static const float same_way = 0.5F;       /* the least cosine between two courses */
static const float tiny = 1e-12F;         /* keeps a divisor from 0 */

typedef struct points {
    gw_float_pack x, y;
} points;

typedef struct candidates {
    points offset[CANDIDATE_PACKS]; /* from the walker */
    gw_float_pack threat[CANDIDATE_PACKS];
    /* The first is repeated to fill the last pack. */
    uint32_t slot[GW_MAX_CANDIDATES + GW_FLOAT_PACK];
    size_t count;
    double radius;     /* m, of the disc that was searched */
    float threatening; /* the number of people who threaten the walker, each counted by how much */
} candidates;

/* The opponents in one pack. */
typedef struct opponents {
    gw_float_pack_mask is_there;
    points offset, velocity, heading;
    gw_float_pack size; /* the sum of the radii, over GW_REFERENCE_DIAMETER */
} opponents;

static size_t packs_for(size_t count)
{
    return (count + GW_FLOAT_PACK - 1) / GW_FLOAT_PACK;
}

GW_INLINE gw_float_pack_mask lanes_below(size_t count, size_t pack)
{
    return GW_FLOAT_LANES + (float)(pack * GW_FLOAT_PACK) < (float)count;
}

/* Lists the candidates. The radius adapts from one search to the next. */
static void search(const gw_crowd *crowd, gw_worker *worker, gw_agent *agent, gw_point heading,
                   candidates *found)
{
    const double sight = gw_nash_params_of(agent)->sight;
    double radius = agent->search_radius > 0 ? agent->search_radius : crowd->settings.search_radius;
    for (bool has_shrunk = false;;) {
        radius = gw_min(radius, sight);
        const gw_point centre = gw_add(agent->position, gw_times(disc_shift * radius, heading));
        const size_t count = crowd->search->near(&crowd->grid, centre, radius, agent->slot,
                                                 worker->slot, worker->square);
        const bool too_many = count > GW_MAX_CANDIDATES && radius > least_search_radius;
        const bool too_few = count < USUAL_CANDIDATES / 2 && radius < sight && !has_shrunk;
        const double next =
            radius * gw_min(sqrt(USUAL_CANDIDATES / ((double)count + 1)), max_radius_change);
        if (!too_many && !too_few) {
            found->count = count < GW_MAX_CANDIDATES ? count : GW_MAX_CANDIDATES;
            found->radius = radius;
            for (size_t k = 0; k < found->count; k += GW_CELL_LIST_PADDING)
                memcpy(found->slot + k, worker->slot + k,
                       GW_CELL_LIST_PADDING * sizeof *found->slot);
            for (size_t k = 0; k < GW_FLOAT_PACK; k++)
                found->slot[found->count + k] = worker->slot[0];
            agent->search_radius = (float)gw_max(next, least_search_radius);
            return;
        }
        has_shrunk |= too_many;
        radius = next;
    }
}

/* The offsets from the walker to those in a pack of slots, and their velocities. */
GW_INLINE void gather_motion(const gw_nash_player *player, const gw_agent *agent,
                             const uint32_t *slot, points *offset, points *velocity)
{
    gw_float_pack field[4];
    gw_floats_gather4(&player->motion, sizeof *player, slot, field);
    const gw_unsigned_pack x = (gw_unsigned_pack)field[0] - player[agent->slot].motion.x;
    const gw_unsigned_pack y = (gw_unsigned_pack)field[1] - player[agent->slot].motion.y;
    offset->x = __builtin_convertvector((gw_float_pack_mask)x, gw_float_pack) / GW_POSITION_UNITS;
    offset->y = __builtin_convertvector((gw_float_pack_mask)y, gw_float_pack) / GW_POSITION_UNITS;
    *velocity = (points){field[2], field[3]};
}

/* Returns the distance to the nearest candidate. */
static float rate_threats(const gw_nash_player *player, const gw_agent *agent, candidates *found)
{
    const float longest = (GW_INTERVALS - 1) * (float)gw_nash_params_of(agent)->interval;
    gw_float_pack nearest = gw_floats_of(INFINITY);
    for (size_t v = 0; v < packs_for(found->count); v++) {
        points r;
        points u;
        gather_motion(player, agent, found->slot + v * GW_FLOAT_PACK, &r, &u);
        u.x -= (float)agent->velocity.x;
        u.y -= (float)agent->velocity.y;
        const gw_float_pack t = gw_floats_clamp(
            -(r.x * u.x + r.y * u.y) / (u.x * u.x + u.y * u.y + time_weight), 0, longest);
        const gw_float_pack x = r.x + t * u.x;
        const gw_float_pack y = r.y + t * u.y;
        found->offset[v] = r;
        found->threat[v] =
            gw_floats_select(lanes_below(found->count, v), x * x + y * y + time_weight * t * t,
                             gw_floats_of(INFINITY));
        nearest = gw_floats_min(nearest, r.x * r.x + r.y * r.y);
    }
    return sqrtf(gw_floats_least(nearest));
}

/* Those behind a wall are no threat. The wall faces the walker, so it hides whoever is beyond its
 * line and between the rays through its ends. */
static void hide_behind(gw_segment wall, gw_point at, candidates *found)
{
    const gw_point a = gw_sub(wall.from, at);
    const gw_point b = gw_sub(wall.to, at);
    const gw_point along = gw_sub(b, a);
    for (size_t v = 0; v < packs_for(found->count); v++) {
        const points r = found->offset[v];
        const gw_float_pack_mask hidden =
            ((float)a.x * r.y - (float)a.y * r.x >= 0) &
            ((float)b.x * r.y - (float)b.y * r.x <= 0) &
            ((float)along.x * r.y - (float)along.y * r.x < (float)gw_cross(along, a));
        found->threat[v] = gw_floats_select(hidden, gw_floats_of(INFINITY), found->threat[v]);
    }
}

/* Lists the slots of the `most` greatest threats as the opponents. A threat's rank is the number of
 * greater ones. Its lowest bits are replaced by its index, so that none are equal. */
static void choose(const candidates *found, size_t most, gw_nash_view *view)
{
    const int32_t index_bits = 127;
    const size_t packs = packs_for(found->count);
    union {
        gw_float_pack_mask pack[CANDIDATE_PACKS];
        int32_t each[GW_MAX_CANDIDATES];
    } key, rank;
    size_t threats = 0;
    for (size_t v = 0; v < packs; v++) {
        const gw_float_pack_mask index =
            __builtin_convertvector(GW_FLOAT_LANES, gw_float_pack_mask) +
            (int32_t)v * GW_FLOAT_PACK;
        key.pack[v] = ((gw_float_pack_mask)found->threat[v] & ~index_bits) | index;
        threats += (size_t)__builtin_popcount(gw_floats_bits(found->threat[v] < harmless));
    }
    for (size_t v = 0; v < packs; v++) {
        gw_float_pack_mask greater = {0};
        for (size_t other = 0; other < packs * GW_FLOAT_PACK; other += GW_FLOATS)
#pragma GCC unroll 8
            for (size_t lane = 0; lane < GW_FLOATS; lane++)
                greater -= (key.pack[v] > key.each[other + lane]);
        rank.pack[v] = greater;
    }
    for (size_t first = 0; first < packs * GW_FLOAT_PACK; first += GW_FLOATS)
#pragma GCC unroll 8
        for (size_t k = first; k < first + GW_FLOATS; k++)
            view->slot[rank.each[k]] = found->slot[k];
    view->candidates = found->count;
    view->opponents = threats < most ? threats : most;
}

static float threatening(const candidates *found)
{
    gw_floats sum = {0};
    for (size_t v = 0; v < packs_for(found->count); v++) {
        const gw_float_pack each = gw_floats_exp(found->threat[v] * (-1 / threat_scale));
        for (size_t part = 0; part < GW_PARTS; part++)
            sum += (gw_floats)((gw_floats_mask)gw_floats_part(each, part) &
                               -(int32_t)(v * GW_FLOAT_PACK + part * GW_FLOATS < found->count));
    }
    return gw_floats_sum(sum);
}

/* The lanes beyond the last opponent hold other candidates. */
GW_INLINE opponents gather(const gw_agent *agent, gw_nash_view *view, size_t v)
{
    const uint32_t *slot = view->slot + v * GW_FLOAT_PACK;
    gw_float_pack trait[4];
    gw_floats_gather4(&view->player->traits, sizeof *view->player, slot, trait);
    opponents all = {.is_there = lanes_below(view->opponents, v),
                     .heading = {trait[0], trait[1]},
                     .size = (trait[2] + (float)agent->radius) * (1 / GW_REFERENCE_DIAMETER)};
    gather_motion(view->player, agent, slot, &all.offset, &all.velocity);
    view->sees_standing |= gw_floats_bits(all.is_there & (trait[3] > 0)) != 0;
    return all;
}

/* The speed that each allows, if it is ahead and goes the same way. Of two who walk side by side,
 * only one is ahead along their mean heading, so they do not wait for each other. */
GW_INLINE gw_float_pack speed_behind(const gw_nash_params *params, const opponents *other,
                                     gw_point route, gw_point facing, float speed)
{
    const points r = other->offset;
    const points e = other->heading;
    const gw_float_pack_mask leads =
        other->is_there & (r.x * (float)facing.x + r.y * (float)facing.y > 0) &
        (e.x * (float)route.x + e.y * (float)route.y > 0) &
        (r.x * (e.x + (float)route.x) + r.y * (e.y + (float)route.y) > 0);
    const gw_float_pack distance = gw_floats_sqrt(r.x * r.x + r.y * r.y);
    const gw_float_pack gap =
        gw_floats_max(distance - (float)params->headway * other->size, (gw_float_pack){0});
    const gw_float_pack aside = (r.x * (float)facing.y - r.y * (float)facing.x) /
                                ((float)params->lane_width * other->size + tiny);
    const gw_float_pack its_speed =
        gw_floats_max(other->velocity.x * (float)facing.x + other->velocity.y * (float)facing.y,
                      (gw_float_pack){0});
    const float following = (float)params->following;
    const gw_float_pack allowed = (1 - following) * (gap / (float)params->time_gap +
                                                     speed * (aside * aside) * (aside * aside)) +
                                  following * its_speed;
    return gw_floats_select(leads, allowed, gw_floats_of(INFINITY));
}

/* Whether one in these lanes goes another way than the walker would in that one's place. Those who
 * converge on a door do not. If they counted, a whole queue would turn to one side. */
static bool any_leaves_route(const gw_crowd *crowd, const gw_agent *agent, const opponents *other,
                             unsigned lanes)
{
    for (int k = 0; k < GW_FLOAT_PACK; k++) {
        if (!(lanes & 1U << k))
            continue;
        const gw_point at =
            gw_add(agent->position, (gw_point){other->offset.x[k], other->offset.y[k]});
        const gw_point way = gw_way_to(crowd, agent->leg->to, at, 0).heading;
        if (gw_dot(way, (gw_point){other->heading.x[k], other->heading.y[k]}) < same_way)
            return true;
    }
    return false;
}

/* `crowding` is the number of threats beyond the first. */
static void weigh_opponents(const gw_crowd *crowd, const gw_agent *agent, float crowding,
                            gw_nash_view *view)
{
    const gw_nash_params *params = gw_nash_params_of(agent);
    const gw_nash_state *state = gw_nash_state_of(crowd, agent);
    const gw_traits *traits = &view->player[agent->slot].traits;
    const gw_point route = {traits->course_x, traits->course_y};
    const float rho = (float)params->rho * view->pace *
                      (1 - (float)params->boldness * state->held_up) *
                      (1 + (float)params->lone_rho / (1 + crowding));
    const float spread = (float)params->spread * (1 + (float)params->lone_spread / (1 + crowding));
    /* One who has arrived has no ahead or behind, and makes room for all. */
    const float behind = agent->arrived ? 1 : (float)params->behind;
    const float range = (float)params->alignment_range;
    view->sees_standing = view->is_opposed = false;
    view->alignment = view->pull[0] = view->pull[1] = 0;
    gw_float_pack cap = gw_floats_of(view->speed);
    for (size_t v = 0; v < packs_for(view->opponents); v++) {
        const opponents other = gather(agent, view, v);
        const points r = other.offset;
        const gw_float_pack square = r.x * r.x + r.y * r.y;
        const gw_float_pack cosine =
            (r.x * (float)route.x + r.y * (float)route.y) / gw_floats_sqrt(square + tiny);
        const gw_float_pack responsibility = behind + (1 - behind) * 0.5F * (1 + cosine);
        const points turn = {(float)route.x - other.heading.x, (float)route.y - other.heading.y};
        const gw_float_pack shift = (float)params->keep_right /
                                    gw_floats_max(gw_floats_sqrt(turn.x * turn.x + turn.y * turn.y),
                                                  gw_floats_of(least_turn));
        const gw_float_pack parallel =
            gw_floats_max(other.heading.x * (float)route.x + other.heading.y * (float)route.y,
                          (gw_float_pack){0});
        gw_floats_store(view->offset_x + v * GW_FLOAT_PACK, r.x - shift * turn.y);
        gw_floats_store(view->offset_y + v * GW_FLOAT_PACK, r.y + shift * turn.x);
        const unsigned crossing =
            gw_floats_bits(other.is_there & (cosine > 0) & (parallel < same_way) &
                           (square < close_by * close_by * other.size * other.size));
        if (crossing && state->held_up > 0 && !view->is_opposed)
            view->is_opposed = any_leaves_route(crowd, agent, &other, crossing);
        gw_floats_store(view->price + v * GW_FLOAT_PACK, rho * responsibility);
        gw_floats_store(view->variance + v * GW_FLOAT_PACK,
                        (spread * other.size) * (spread * other.size));
        const gw_float_pack alignment =
            gw_floats_where(other.is_there, (float)params->alignment * responsibility *
                                                (parallel * parallel) * (parallel * parallel) *
                                                gw_floats_exp(square * (-0.5F / (range * range))));
        for (size_t part = 0; part < GW_PARTS; part++) {
            view->alignment += gw_floats_sum(gw_floats_part(alignment, part));
            view->pull[0] += gw_floats_sum(gw_floats_part(alignment * other.velocity.x, part));
            view->pull[1] += gw_floats_sum(gw_floats_part(alignment * other.velocity.y, part));
        }
        cap = gw_floats_min(cap, speed_behind(params, &other, route, state->facing,
                                              (float)gw_max(view->speed, GW_WALKING_SPEED)));
    }
    view->speed_cap = gw_floats_least(cap);
}

/* m: walls further off can neither hide a candidate nor come near the plan. */
static double wall_reach(const gw_crowd *crowd, const gw_agent *agent, const candidates *found)
{
    const gw_nash_params *params = gw_nash_params_of(agent);
    const double of_plan = GW_INTERVALS * params->interval * gw_free_speed(agent) + agent->radius +
                           wall_reach_ranges * params->wall_range;
    const bool may_hide = found->count > 0 && !crowd->walls->convex;
    return may_hide ? gw_max(of_plan, (1 + disc_shift) * found->radius) : of_plan;
}

/* The view gets its own copy of the list of walls, in `edge`. */
static void heed_walls(const gw_crowd *crowd, gw_worker *worker, uint32_t *edge, candidates *found,
                       gw_nash_view *view)
{
    gw_agent *agent = view->agent;
    view->edges = gw_walls_near(crowd, worker, agent, wall_reach(crowd, agent, found));
    view->edge = edge;
    for (size_t k = 0; k < view->edges; k++) {
        edge[k] = worker->edge[k];
        if (!crowd->walls->convex)
            hide_behind(crowd->walls->edge[edge[k]], agent->position, found);
    }
}

static void set_speed(float threats, gw_nash_view *view)
{
    const gw_agent *agent = view->agent;
    view->pace = (float)gw_min(gw_max(gw_free_speed(agent) / GW_WALKING_SPEED, GW_LEAST_PACE), 1);
    view->speed = (float)(gw_min(gw_length(agent->preferred_velocity), gw_free_speed(agent)) *
                          (1 - gw_nash_params_of(agent)->slowing * threats / (1 + threats)));
}

static void look(const gw_crowd *crowd, const gw_nash_player *player, gw_worker *worker,
                 gw_nash_view *view, size_t count)
{
    candidates found[GW_BATCH];
    for (size_t k = 0; k < count; k++)
        search(crowd, worker, view[k].agent, gw_nash_state_of(crowd, view[k].agent)->heading,
               &found[k]);
    for (size_t k = 0; k < count; k++) {
        const float nearest = rate_threats(player, view[k].agent, &found[k]);
        view[k].player = player;
        view[k].nearest = found[k].count == GW_MAX_CANDIDATES
                              ? 0
                              : (float)gw_min(nearest, (1 - disc_shift) * found[k].radius);
        heed_walls(crowd, worker, (uint32_t *)worker->scratch + k * crowd->walls->count, &found[k],
                   &view[k]);
    }
    for (size_t k = 0; k < count; k++) {
        found[k].threatening = threatening(&found[k]);
        set_speed(found[k].threatening, &view[k]);
    }
    for (size_t k = 0; k < count; k++)
        choose(&found[k], (size_t)gw_nash_params_of(view[k].agent)->max_neighbours, &view[k]);
    for (size_t k = 0; k < count; k++)
        weigh_opponents(crowd, view[k].agent, (float)gw_max(found[k].threatening - 1, 0), &view[k]);
}

const gw_view_kernel GW_KERNEL(gw_nash_view) = {look};
