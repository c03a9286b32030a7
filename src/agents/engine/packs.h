/* Loads the agents of a group and their neighbours into SIMD packs, for the models' kernels. */
#ifndef GW_AGENTS_ENGINE_PACKS_H
#define GW_AGENTS_ENGINE_PACKS_H

#include "agents/engine/neighbours.h"
#include "core/pack.h"

/* array[slot[lane]] field, for each lane. The field may be left empty. */
// NOLINTBEGIN(bugprone-macro-parentheses): a field's name cannot stand in brackets
#if defined GW_BUILDING_AVX512
#define GW_GATHER(array, slot, field)                                                        \
    ((gw_pack){(array)[(slot)[0]] field, (array)[(slot)[1]] field, (array)[(slot)[2]] field, \
               (array)[(slot)[3]] field, (array)[(slot)[4]] field, (array)[(slot)[5]] field, \
               (array)[(slot)[6]] field, (array)[(slot)[7]] field})
#elif defined GW_BUILDING_AVX2
#define GW_GATHER(array, slot, field)                                                        \
    ((gw_pack){(array)[(slot)[0]] field, (array)[(slot)[1]] field, (array)[(slot)[2]] field, \
               (array)[(slot)[3]] field})
#else
#define GW_GATHER(array, slot, field) ((gw_pack)(array)[(slot)[0]] field)
#endif

/* The field of a group's agents, in the pack that begins at `lane`. */
#define GW_LANES_OF(group, lane, field) \
    GW_GATHER((group)->agent + (lane), ((const int[]){0, 1, 2, 3, 4, 5, 6, 7}), ->field)
// NOLINTEND(bugprone-macro-parentheses)

typedef struct gw_offsets {
    gw_pack x, y, square;
} gw_offsets;

/* As gw_offset_to, from a place and a walker per lane to a slot per lane. */
GW_INLINE gw_offsets gw_offsets_from(const gw_crowd *crowd, gw_pack from_x, gw_pack from_y,
                                     gw_pack walker, const uint32_t *slot)
{
    gw_pack x = GW_GATHER(crowd->grid.x, slot, ) - from_x;
    const gw_pack y = GW_GATHER(crowd->grid.y, slot, ) - from_y;
    const gw_pack_mask on_spot = x * x + y * y < GW_COINCIDENT * GW_COINCIDENT;
    if (__builtin_expect(gw_any(on_spot), 0))
        x = gw_pack_select(on_spot,
                           gw_pack_select(GW_GATHER(crowd->body, slot, .walker) > walker,
                                          GW_PACK_OF(GW_PARTING), GW_PACK_OF(-GW_PARTING)),
                           x);
    return (gw_offsets){x, y, x * x + y * y};
}

/* Bit k is set if a < b in lane k. */
GW_INLINE unsigned gw_lanes_less(gw_pack a, gw_pack b)
{
#ifdef GW_BUILDING_AVX512 /* GCC would turn the mask into a vector first */
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
#else
    return gw_mask_bits(a < b);
#endif
}

/* `then` in the lanes whose bits are set. */
GW_INLINE gw_pack gw_select_lanes(unsigned lanes, gw_pack then, gw_pack otherwise)
{
#if defined GW_BUILDING_AVX512
    return _mm512_mask_blend_pd((__mmask8)lanes, otherwise, then);
#elif defined GW_BUILDING_AVX2
    return _mm256_blendv_pd(otherwise, then,
                            (gw_pack)_mm256_sllv_epi64(_mm256_set1_epi32((int)lanes),
                                                       _mm256_setr_epi64x(63, 62, 61, 60)));
#else
    return lanes ? then : otherwise;
#endif
}

/* The length of an offset, and its inverse. */
typedef struct gw_lengths {
    gw_pack length, inverse;
} gw_lengths;

/* AVX-512 estimates r = 1 / sqrt(s) to 14 bits. With e = 1 - s r^2, the series of r / sqrt(1 - e)
 * up to e^3 is exact but for rounding, and takes a third of the time of a root and a division. */
GW_INLINE gw_lengths gw_lengths_of(gw_pack x, gw_pack y)
{
    const gw_pack square = gw_pack_fma(x, x, y * y);
#ifdef GW_BUILDING_AVX512
    const gw_pack r = _mm512_rsqrt14_pd(square);
    const gw_pack e = 1 - square * r * r;
    const gw_pack inverse = r + r * e * (1.0 / 2 + e * (3.0 / 8 + e * (5.0 / 16)));
    return (gw_lengths){square * inverse, inverse};
#else
    const gw_pack length = gw_pack_sqrt(square);
    return (gw_lengths){length, 1 / length};
#endif
}

#endif
