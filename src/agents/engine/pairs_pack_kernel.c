/* The SIMD kernel that finds the neighbours of a pack of agents. It takes a chunk of consecutive
 * slots, and marks those that are near in a set of bits per lane. Each row then takes the lowest
 * remaining bit of every lane. */
#include "agents/engine/packs.h"
#include "agents/engine/pairs.h"

/* The cells that are searched reach further by this factor than they must, which covers rounding.
 */
static const double rounded_up = 1.001;

/* A `whole_pack` has an integer per lane. `mark` sets a bit in the lanes where a < b, and `single`
 * gives the bit of that index, or 0 if there is none. `take` reads chunk[index] for each lane. */
#if defined GW_BUILDING_AVX512 || defined GW_BUILDING_AVX2

typedef gw_pack_mask whole_pack;

GW_INLINE whole_pack single(whole_pack index)
{
    return (whole_pack)GW_INTRINSIC(sllv_epi64)(1 + (whole_pack){0}, index);
}

/* It is the exponent of that bit as a double. It is 0 for no bits. */
GW_INLINE whole_pack lowest_index(whole_pack bits)
{
    const gw_pack whole = GW_PACK_OF(0x1p52); /* its last digit counts 1 */
    const gw_pack bit = (gw_pack)((bits & -bits) | (whole_pack)whole) - whole;
    return GW_INTRINSIC(srli_epi64)((whole_pack)gw_pack_max(bit, GW_PACK_OF(1)), 52) - 1023;
}

GW_INLINE void store_slots(uint32_t *to, whole_pack slot)
{
    typedef uint32_t narrow __attribute__((vector_size(4 * GW_PACK)));
    const narrow slots = __builtin_convertvector(slot, narrow);
    memcpy(to, &slots, sizeof slots);
}

#else

typedef long long whole_pack;

GW_INLINE whole_pack single(whole_pack index)
{
    return index >= 0 && index < GW_CELL_LIST_CHUNK ? 1LL << index : 0;
}

GW_INLINE whole_pack lowest_index(whole_pack bits)
{
    return __builtin_ctzll((unsigned long long)bits);
}

GW_INLINE void store_slots(uint32_t *to, whole_pack slot)
{
    *to = (uint32_t)slot;
}

#endif

GW_INLINE whole_pack mark(whole_pack bits, whole_pack bit, gw_pack a, gw_pack b)
{
#if defined GW_BUILDING_AVX512
    return _mm512_mask_or_epi64(bits, _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), bits, bit);
#elif defined GW_BUILDING_AVX2
    return bits | (bit & (a < b));
#else
    return a < b ? bits | bit : bits;
#endif
}

GW_INLINE gw_pack take(const double *chunk, whole_pack index)
{
#if defined GW_BUILDING_AVX512
    _Static_assert(GW_CELL_LIST_CHUNK == 4 * GW_PACK, "a chunk is four packs");
    return _mm512_mask_blend_pd(
        _mm512_test_epi64_mask(index, _mm512_set1_epi64(16)),
        _mm512_permutex2var_pd(gw_load(chunk), index, gw_load(chunk + 8)),
        _mm512_permutex2var_pd(gw_load(chunk + 16), index, gw_load(chunk + 24)));
#elif defined GW_BUILDING_AVX2
    return GW_GATHER(chunk, index, );
#else
    return chunk[index];
#endif
}

/* The cells that hold the neighbours of the lanes from `lane` up to `end`. Where the grid wraps
 * round, consecutive slots may be far apart, so each lane's cells are moved by whole periods
 * towards those of the first. */
GW_INLINE gw_cell_range range_of(const gw_cell_list *grid, int axis, const gw_pair_query *query,
                                 size_t lane, size_t end)
{
    const double *at = axis == 0 ? query->x : query->y;
    const double origin = gw_along(grid->origin, axis);
    if (grid->mask[axis] < 0) {
        double low = INFINITY;
        double high = -INFINITY;
        for (size_t k = lane; k < end; k++) {
            low = gw_min(low, at[k] - origin - rounded_up * query->radius[k]);
            high = gw_max(high, at[k] - origin + rounded_up * query->radius[k]);
        }
        return gw_cells_between(grid, axis, low, high);
    }
    const int64_t period = (int64_t)grid->cells[axis];
    gw_cell_range all = {0, 0};
    for (size_t k = lane; k < end; k++) {
        const double reach = rounded_up * query->radius[k];
        const gw_cell_range of_lane =
            gw_cells_between(grid, axis, at[k] - origin - reach, at[k] - origin + reach);
        all = k == lane ? of_lane : all;
        const int64_t shift = (of_lane.low - all.low + period / 2) & ~grid->mask[axis];
        all.low = of_lane.low - shift < all.low ? of_lane.low - shift : all.low;
        all.high = of_lane.high - shift > all.high ? of_lane.high - shift : all.high;
    }
    return all.high - all.low < period ? all : (gw_cell_range){0, period - 1};
}

GW_INLINE gw_cell_spans spans_of(const gw_cell_list *grid, int axis, gw_cell_range range)
{
    const size_t first = (size_t)(range.low & grid->mask[axis]);
    const size_t end = (size_t)(range.high & grid->mask[axis]) + 1;
    const bool wraps = first >= end;
    return (gw_cell_spans){{wraps ? 0 : first, first}, {end, wraps ? grid->cells[axis] : first}};
}

static void begin(const gw_crowd *crowd, const gw_group *group, const gw_pair_query *query,
                  size_t lane, gw_pair_search *search)
{
    const size_t end = lane + GW_PACK < group->count ? lane + GW_PACK : group->count;
    search->walled = 0;
    for (size_t k = lane; k < end; k++) {
        const gw_point at = {query->x[k], query->y[k]};
        const double radius = query->radius[k];
        if (gw_unhidden_square(crowd, group->agent[k], false) < radius * radius) {
            search->walled |= 1U << (k - lane);
            gw_sight_init(&search->sight[k - lane], crowd->walls, at, radius);
        }
    }
    search->group = group;
    search->query = query;
    search->lane = lane;
    search->columns = spans_of(&crowd->grid, 0, range_of(&crowd->grid, 0, query, lane, end));
    search->lines = spans_of(&crowd->grid, 1, range_of(&crowd->grid, 1, query, lane, end));
    search->line = search->lines.first[0];
    search->span = search->slot = search->end = 0;
}

/* Moves on to the next run of slots, unless there is none. */
GW_INLINE bool next_run(const gw_cell_list *grid, gw_pair_search *search)
{
    const gw_cell_spans *columns = &search->columns;
    const gw_cell_spans *lines = &search->lines;
    if (search->line == lines->end[0] && lines->first[1] < lines->end[1])
        search->line = lines->first[1];
    if (search->line == lines->end[lines->first[1] < lines->end[1]])
        return false;
    const uint32_t *first = grid->first + search->line * grid->cells[0];
    search->slot = first[columns->first[search->span]];
    search->end = first[columns->end[search->span]];
    search->span = search->span == 0 && columns->first[1] < columns->end[1];
    search->line += search->span == 0;
    return true;
}

GW_INLINE whole_pack near_in_chunk(const gw_cell_list *grid, const gw_pair_search *search,
                                   uint32_t first, uint32_t end)
{
    const gw_pair_query *query = search->query;
    const gw_pack x = gw_load(query->x + search->lane);
    const gw_pack y = gw_load(query->y + search->lane);
    const gw_pack radius = gw_load(query->radius + search->lane);
    whole_pack near = {0};
    whole_pack bit = near + 1;
    for (size_t k = first; k < end; k++) {
        const gw_pack dx = grid->x[k] - x;
        const gw_pack dy = grid->y[k] - y;
        near = mark(near, bit, dx * dx + dy * dy, radius * radius);
        bit += bit;
    }
    whole_pack own_slot;
    memcpy(&own_slot, query->slot + search->lane, sizeof own_slot);
    return near & ~single(own_slot - (long long)first);
}

static whole_pack without_hidden(const gw_crowd *crowd, const gw_pair_search *search,
                                 uint32_t first, whole_pack near)
{
    unsigned long long bits[GW_PACK];
    memcpy(bits, &near, sizeof near);
    for (unsigned lanes = search->walled; lanes != 0; lanes &= lanes - 1) {
        const size_t k = (size_t)__builtin_ctz(lanes);
        const gw_agent *agent = search->group->agent[search->lane + k];
        const double clear = gw_unhidden_square(crowd, agent, false);
        for (unsigned long long left = bits[k]; left != 0; left &= left - 1) {
            const uint32_t slot = first + (uint32_t)__builtin_ctzll(left);
            const gw_point at = {crowd->grid.x[slot], crowd->grid.y[slot]};
            const gw_point offset = gw_sub(at, agent->position);
            if (gw_dot(offset, offset) >= clear && !gw_sight_reaches(&search->sight[k], at))
                bits[k] &= ~(left & -left);
        }
    }
    memcpy(&near, bits, sizeof near);
    return near;
}

static void part_coincident(const gw_crowd *crowd, const gw_pair_search *search, unsigned lanes,
                            gw_pair_row *row)
{
    for (; lanes != 0; lanes &= lanes - 1) {
        const size_t k = (size_t)__builtin_ctz(lanes);
        const uint32_t walker = search->group->agent[search->lane + k]->walker;
        row->x[k] = crowd->body[row->slot[k]].walker > walker ? GW_PARTING : -GW_PARTING;
    }
}

GW_INLINE gw_pair_row *add_rows(const gw_crowd *crowd, const gw_pair_search *search, uint32_t first,
                                whole_pack near, gw_pair_row *row)
{
    const gw_pack from_x = gw_load(search->query->x + search->lane);
    const gw_pack from_y = gw_load(search->query->y + search->lane);
    const double *at_x = crowd->grid.x + first;
    const double *at_y = crowd->grid.y + first;
    const double *radius = crowd->radius + first;
    for (; gw_any(near != 0); near &= near - 1, row++) {
        const unsigned lanes = gw_mask_bits(near != 0);
        const whole_pack index = lowest_index(near);
        const gw_pack x = take(at_x, index) - from_x;
        const gw_pack y = take(at_y, index) - from_y;
        gw_store(row->x, x);
        gw_store(row->y, y);
        gw_store(row->radius, take(radius, index));
        store_slots(row->slot, index + (long long)first);
        row->lanes = lanes;
        const unsigned on_spot =
            lanes & gw_lanes_less(x * x + y * y, GW_PACK_OF(GW_COINCIDENT * GW_COINCIDENT));
        if (__builtin_expect(on_spot != 0, 0))
            part_coincident(crowd, search, on_spot, row);
    }
    return row;
}

static bool next(const gw_crowd *crowd, gw_pair_search *search)
{
    gw_pair_row *row = search->row;
    bool goes_on = true;
    while (goes_on && row + GW_CELL_LIST_CHUNK <= search->row + GW_PAIR_ROWS) {
        const uint32_t first = search->slot;
        if (first < search->end) {
            search->slot =
                search->end - first < GW_CELL_LIST_CHUNK ? search->end : first + GW_CELL_LIST_CHUNK;
            whole_pack near = near_in_chunk(&crowd->grid, search, first, search->slot);
            if (search->walled)
                near = without_hidden(crowd, search, first, near);
            row = add_rows(crowd, search, first, near, row);
        } else {
            goes_on = next_run(&crowd->grid, search);
        }
    }
    search->rows = (size_t)(row - search->row);
    return goes_on;
}

const gw_pair_kernel GW_KERNEL(gw_pairs) = {begin, next};
