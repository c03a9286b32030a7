/* Bellman's minimum over all moves, and the price of another player, for a row of nodes. */
#include "core/pack.h"
#include "games/people/bellman.h"

#include <float.h>

/* Single precision has twice the lanes of a pack. The plain kernel takes what any processor has. */
enum { LANES = GW_PACK > 1 ? 2 * GW_PACK : 4 };
typedef float floats __attribute__((vector_size(4 * LANES)));
typedef int32_t ints __attribute__((vector_size(4 * LANES)));

static const float lane_index[GW_BELLMAN_CHUNK] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                   8, 9, 10, 11, 12, 13, 14, 15};

GW_INLINE floats load(const float *from)
{
    floats values;
    memcpy(&values, from, sizeof values);
    return values;
}

GW_INLINE floats where(ints holds, floats values)
{
    return (floats)(holds & (ints)values);
}

GW_INLINE floats least_of(floats a, floats b)
{
#ifdef GW_INTRINSIC
    return GW_INTRINSIC(min_ps)(a, b);
#else
    return (floats)(((a < b) & (ints)a) | (~(a < b) & (ints)b));
#endif
}

GW_INLINE floats look_up(const float *table, ints entry)
{
#ifdef GW_BUILDING_AVX512
    const size_t size = LANES;
    _Static_assert(GW_TRACK_PRICES == 4 * LANES, "the table fills four registers");
    const floats low = _mm512_permutex2var_ps(load(table), (__m512i)entry, load(table + size));
    const floats high =
        _mm512_permutex2var_ps(load(table + 2 * size), (__m512i)entry, load(table + 3 * size));
    return where(entry < 2 * LANES, low) + where(entry >= 2 * LANES, high);
#else
    floats found;
    for (int i = 0; i < LANES; i++)
        found[i] = table[entry[i]];
    return found;
#endif
}

/* Adds to the first `count` values, or to all if there are no more lanes. */
GW_INLINE void add_to(float *value, size_t count, floats price)
{
    const floats sum = load(value) + where(load(lane_index) < (float)(int)count, price);
    memcpy(value, &sum, sizeof sum);
}

/* The minimum over the moves (i, j) is taken over j first, for each column and each |i|. Mirror
 * images cost the same, so that needs a third of the loads that trying each move would. */
static void minimise(const gw_bellman_moves *moves, const float *later, const float *wall,
                     size_t count, float *value)
{
    enum { FAR = GW_LATTICE_BORDER };
    const ptrdiff_t columns = (ptrdiff_t)moves->columns;
    float *const scratch = moves->scratch;
    const ptrdiff_t stride = columns + GW_BELLMAN_CHUNK;
    for (ptrdiff_t x = -FAR; x < (ptrdiff_t)count + FAR; x += LANES) {
        floats either[FAR + 1];
        for (int j = 0; j <= FAR; j++)
            either[j] = least_of(load(later + x + j * columns), load(later + x - j * columns));
        for (int i = 0; i <= FAR; i++) {
            floats best = moves->cost[i][0] + either[0];
            for (int j = 1; j <= FAR; j++)
                if (i * i + j * j <= GW_LONGEST_MOVE_SQUARED)
                    best = least_of(best, moves->cost[i][j] + either[j]);
            memcpy(scratch + i * stride + FAR + x, &best, sizeof best);
        }
    }
    for (size_t x = 0; x < count; x += LANES) {
        const float *at = scratch + FAR + x;
        floats best = load(at);
        for (int i = 1; i <= FAR; i++)
            best = least_of(best, least_of(load(at + i * stride + i), load(at + i * stride - i)));
        add_to(value + x, count - x, load(wall + x) + best);
    }
}

static void add_track(const gw_track *track, float x, float y, size_t count, float *value)
{
    const float *span = track->span;
    const float length_squared = span[0] * span[0] + span[1] * span[1];
    const float inverse = length_squared > FLT_MIN ? 1 / length_squared : 0;
    const floats zero = {0};
    for (size_t first = 0; first < count; first += LANES) {
        const floats at = x + ((float)(int)first + load(lane_index));
        const floats along = (at * span[0] + y * span[1]) * inverse;
        const floats fraction = where(along > 0, least_of(along, zero + 1));
        const floats gap_x = at - fraction * span[0];
        const floats gap_y = y - fraction * span[1];
        const floats square = gap_x * gap_x + gap_y * gap_y;
        const floats entry = square * track->entries_per_square;
        const ints index =
            __builtin_convertvector(least_of(entry, zero + (GW_TRACK_PRICES - 1)), ints);
        const ints is_barred =
            (square < track->touch) | (track->side * (span[0] * y - span[1] * at) > 0);
        const floats price = track->closing_speed * look_up(track->price, index) +
                             where(is_barred, zero + track->barred);
        add_to(value + first, count - first, where(entry < (float)GW_TRACK_PRICES, price));
    }
}

const gw_bellman_kernel GW_KERNEL(gw_bellman) = {minimise, add_track};
