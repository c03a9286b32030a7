/* The SIMD kernels of the neighbour search: a scan of the cell list, and a ranking by distance. */
#include "agents/engine/cell_list.h"
#include "core/pack.h"

typedef struct search {
    const double *x, *y;
    gw_point at;
    double most;    /* the squared radius */
    double skipped; /* the slot to leave out */

    uint32_t *slot;
    double *square;
} search;

/* `append` appends the lanes for which `holds` is true, and returns the new count. It moves those
 * lanes to the front, and stores a whole pack. */
#if defined GW_BUILDING_AVX512
GW_INLINE size_t append(const search *query, size_t count, uint32_t first, gw_pack square,
                        gw_pack_mask holds)
{
    const __mmask8 chosen = (__mmask8)gw_mask_bits(holds);
    const __m512i slot =
        _mm512_add_epi32(_mm512_set1_epi32((int)first),
                         _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 0, 0, 0, 0, 0, 0, 0, 0));
    _mm256_storeu_si256((__m256i *)(query->slot + count),
                        _mm512_castsi512_si256(_mm512_mask_compress_epi32(slot, chosen, slot)));
    gw_store(query->square + count, _mm512_mask_compress_pd(square, chosen, square));
    return count + (size_t)__builtin_popcount(chosen);
}
#elif defined GW_BUILDING_AVX2
GW_INLINE size_t append(const search *query, size_t count, uint32_t first, gw_pack square,
                        gw_pack_mask holds)
{
    // clang-format off
    static const uint32_t lanes[16][4] = {
        {0}, {0}, {1}, {0, 1}, {2}, {0, 2}, {1, 2}, {0, 1, 2},
        {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    // clang-format on
    const unsigned chosen = gw_mask_bits(holds);
    const __m128i lane = _mm_loadu_si128((const __m128i *)lanes[chosen]);
    const gw_pack_mask twice = (gw_pack_mask)_mm256_cvtepu32_epi64(lane) << 1;
    const gw_pack_mask halves = twice | (twice + 1) << 32;
    _mm_storeu_si128((__m128i *)(query->slot + count),
                     _mm_add_epi32(lane, _mm_set1_epi32((int)first)));
    gw_store(query->square + count,
             (gw_pack)_mm256_permutevar8x32_ps((__m256)square, (__m256i)halves));
    return count + (size_t)__builtin_popcount(chosen);
}
#else
GW_INLINE size_t append(const search *query, size_t count, uint32_t first, gw_pack square,
                        gw_pack_mask holds)
{
    query->slot[count] = first;
    query->square[count] = square;
    return count + (size_t)holds;
}
#endif

/* Appends the near points of a run of slots. It takes two packs at a time unless they hold eight,
 * so that most runs need the same number of iterations and the branch is predicted. */
GW_INLINE size_t scan(const search *query, size_t count, uint32_t first, uint32_t end)
{
    gw_pack place = (double)first + GW_LANE_INDICES;
    for (uint32_t k = first; k < end;) {
        for (int half = 0; half < (GW_PACK < 8 ? 2 : 1); half++, k += GW_PACK) {
            const gw_pack dx = gw_load(query->x + k) - query->at.x;
            const gw_pack dy = gw_load(query->y + k) - query->at.y;
            const gw_pack square = dx * dx + dy * dy;
            count =
                append(query, count, k, square,
                       (square < query->most) & (place < (double)end) & (place != query->skipped));
            place += (double)GW_PACK;
        }
    }
    return count;
}

static size_t near(const gw_cell_list *grid, gw_point at, double reach, uint32_t skipped,
                   uint32_t *slot, double *square)
{
    const search query = {grid->x, grid->y, at, reach * reach, skipped, slot, square};
    const gw_point offset = gw_sub(at, grid->origin);
    const gw_cell_range columns = gw_cells_between(grid, 0, offset.x - reach, offset.x + reach);
    const gw_cell_range rows = gw_cells_between(grid, 1, offset.y - reach, offset.y + reach);
    const int64_t left = columns.low & grid->mask[0];
    const int64_t right = (columns.high & grid->mask[0]) + 1;
    size_t count = 0;
    for (int64_t j = rows.low; j <= rows.high; j++) {
        const uint32_t *row = grid->first + (size_t)(j & grid->mask[1]) * grid->cells[0];
        if (left >= right)
            count = scan(&query, count, row[left], row[grid->cells[0]]);
        count = scan(&query, count, row[left < right ? left : 0], row[right]);
    }
    return count;
}

static void rank(const double *key, size_t count, int64_t *rank)
{
    for (size_t k = 0; k < count; k += GW_PACK) {
        const gw_pack keys = gw_load(key + k);
        gw_pack_mask below = {0};
        for (size_t other = 0; other < count; other++)
            below += (keys > key[other]) & 1;
#if defined GW_BUILDING_AVX2 || defined GW_BUILDING_AVX512
        memcpy(rank + k, &below, sizeof below);
#else
        rank[k] = below;
#endif
    }
}

const gw_search_kernel GW_KERNEL(gw_search) = {near, rank};
