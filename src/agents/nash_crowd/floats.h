/* Vectors of floats, for the kernels of this folder. Single precision is enough, since all
 * positions count from a walker.
 *
 * A gw_floats has eight lanes, for the intervals of one plan. A gw_float_pack is the widest vector:
 * it has two such parts with AVX-512, and elsewhere it is the same type. Sums are taken part by
 * part, so that the width does not change a result. */
#ifndef GW_AGENTS_NASH_CROWD_FLOATS_H
#define GW_AGENTS_NASH_CROWD_FLOATS_H

#include "core/pack.h"

enum { GW_FLOATS = 8 };

typedef float gw_floats __attribute__((vector_size(32)));
typedef float gw_four_floats __attribute__((vector_size(16)));
/* What a comparison gives: all bits set in the lanes where it holds. */
typedef int32_t gw_floats_mask __attribute__((vector_size(32)));

/* Eight points or velocities. */
typedef struct gw_float_points {
    gw_floats x, y;
} gw_float_points;

#define GW_FLOAT_INDICES ((gw_floats){0, 1, 2, 3, 4, 5, 6, 7})

#ifdef GW_BUILDING_AVX512
enum { GW_PARTS = 2 };
#define GW_FLOAT_LANES ((gw_float_pack){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
#else
enum { GW_PARTS = 1 };
#define GW_FLOAT_LANES GW_FLOAT_INDICES
#endif

enum { GW_FLOAT_PACK = GW_PARTS * GW_FLOATS };

typedef float gw_float_pack __attribute__((vector_size(4 * GW_FLOAT_PACK)));
typedef int32_t gw_float_pack_mask __attribute__((vector_size(4 * GW_FLOAT_PACK)));
/* The same bits, for arithmetic that may wrap round. */
typedef uint32_t gw_unsigned_pack __attribute__((vector_size(4 * GW_FLOAT_PACK)));

/* gw_floats_joined makes a pack of GW_PARTS vectors, and gw_floats_part takes one of them out.
 * gw_floats_per_part fills each part with one of GW_PARTS values.
 *
 * gw_floats_gather4 reads four floats from a record per lane, which lies at `base + index * stride`
 * bytes. Pack k gets the k-th float of each. */
#ifdef GW_BUILDING_AVX512

GW_INLINE gw_float_pack gw_floats_of(float value)
{
    return _mm512_set1_ps(value);
}

GW_INLINE gw_float_pack gw_floats_joined(gw_floats first, gw_floats last)
{
    return _mm512_insertf32x8(_mm512_castps256_ps512(first), last, 1);
}

GW_INLINE gw_floats gw_floats_part(gw_float_pack a, size_t part)
{
    return part == 0 ? _mm512_castps512_ps256(a) : _mm512_extractf32x8_ps(a, 1);
}

GW_INLINE gw_float_pack gw_floats_per_part(const float *value)
{
    return _mm512_mask_blend_ps(0xff00, gw_floats_of(value[0]), gw_floats_of(value[1]));
}

/* Lane k of each part, in all lanes of that part. */
GW_INLINE gw_float_pack gw_floats_lane(gw_float_pack a, int k)
{
    const gw_float_pack_mask first = {0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8};
    return _mm512_permutexvar_ps((__m512i)(first + k), a);
}

/* Bit k is set if the mask holds in lane k. */
GW_INLINE unsigned gw_floats_bits(gw_float_pack_mask holds)
{
    return _mm512_movepi32_mask((__m512i)holds);
}

/* Four floats of every fourth record. */
GW_INLINE gw_float_pack gw_floats_row(const char *base, size_t stride, const uint32_t *index)
{
    __m512 row = _mm512_castps128_ps512(_mm_loadu_ps((const float *)(base + index[0] * stride)));
    row = _mm512_insertf32x4(row, _mm_loadu_ps((const float *)(base + index[4] * stride)), 1);
    row = _mm512_insertf32x4(row, _mm_loadu_ps((const float *)(base + index[8] * stride)), 2);
    return _mm512_insertf32x4(row, _mm_loadu_ps((const float *)(base + index[12] * stride)), 3);
}

#else

GW_INLINE gw_float_pack gw_floats_of(float value)
{
#ifdef GW_BUILDING_AVX2
    return _mm256_set1_ps(value);
#else /* by halves, or GCC stores single floats and waits to load them as vectors */
    const union {
        gw_four_floats half[2];
        gw_floats whole;
    } all = {{{value, value, value, value}, {value, value, value, value}}};
    return all.whole;
#endif
}

GW_INLINE gw_float_pack gw_floats_joined(gw_floats first, gw_floats last)
{
    (void)last;
    return first;
}

GW_INLINE gw_floats gw_floats_part(gw_float_pack a, size_t part)
{
    (void)part;
    return a;
}

GW_INLINE gw_float_pack gw_floats_per_part(const float *value)
{
    return gw_floats_of(*value);
}

GW_INLINE gw_float_pack gw_floats_lane(gw_float_pack a, int k)
{
    return gw_floats_of(a[k]);
}

#endif

#ifdef GW_BUILDING_AVX2

GW_INLINE unsigned gw_floats_bits(gw_float_pack_mask holds)
{
    return (unsigned)_mm256_movemask_ps((__m256)holds);
}

GW_INLINE gw_float_pack gw_floats_row(const char *base, size_t stride, const uint32_t *index)
{
    return _mm256_loadu2_m128((const float *)(base + index[4] * stride),
                              (const float *)(base + index[0] * stride));
}

#endif

#if defined GW_BUILDING_AVX512 || defined GW_BUILDING_AVX2

GW_INLINE gw_float_pack gw_floats_min(gw_float_pack a, gw_float_pack b)
{
    return GW_INTRINSIC(min_ps)(a, b);
}

GW_INLINE gw_float_pack gw_floats_max(gw_float_pack a, gw_float_pack b)
{
    return GW_INTRINSIC(max_ps)(a, b);
}

GW_INLINE gw_float_pack gw_floats_sqrt(gw_float_pack a)
{
    return GW_INTRINSIC(sqrt_ps)(a);
}

GW_INLINE void gw_floats_gather4(const void *base, size_t stride, const uint32_t *index,
                                 gw_float_pack *out)
{
    gw_float_pack row[4];
    for (int k = 0; k < 4; k++)
        row[k] = gw_floats_row(base, stride, index + k);
    const gw_float_pack low[2] = {GW_INTRINSIC(unpacklo_ps)(row[0], row[1]),
                                  GW_INTRINSIC(unpacklo_ps)(row[2], row[3])};
    const gw_float_pack high[2] = {GW_INTRINSIC(unpackhi_ps)(row[0], row[1]),
                                   GW_INTRINSIC(unpackhi_ps)(row[2], row[3])};
    out[0] = GW_INTRINSIC(shuffle_ps)(low[0], low[1], _MM_SHUFFLE(1, 0, 1, 0));
    out[1] = GW_INTRINSIC(shuffle_ps)(low[0], low[1], _MM_SHUFFLE(3, 2, 3, 2));
    out[2] = GW_INTRINSIC(shuffle_ps)(high[0], high[1], _MM_SHUFFLE(1, 0, 1, 0));
    out[3] = GW_INTRINSIC(shuffle_ps)(high[0], high[1], _MM_SHUFFLE(3, 2, 3, 2));
}

#else

GW_INLINE void gw_floats_gather4(const void *base, size_t stride, const uint32_t *index,
                                 gw_floats *out)
{
    for (size_t lane = 0; lane < GW_FLOATS; lane++)
        for (size_t k = 0; k < 4; k++)
            memcpy((float *)&out[k] + lane,
                   (const char *)base + index[lane] * stride + k * sizeof(float), sizeof(float));
}

GW_INLINE gw_floats gw_floats_min(gw_floats a, gw_floats b)
{
    for (int k = 0; k < GW_FLOATS; k++)
        a[k] = a[k] < b[k] ? a[k] : b[k];
    return a;
}

GW_INLINE gw_floats gw_floats_max(gw_floats a, gw_floats b)
{
    for (int k = 0; k < GW_FLOATS; k++)
        a[k] = a[k] > b[k] ? a[k] : b[k];
    return a;
}

GW_INLINE gw_floats gw_floats_sqrt(gw_floats a)
{
    for (int k = 0; k < GW_FLOATS; k++)
        a[k] = sqrtf(a[k]);
    return a;
}

GW_INLINE unsigned gw_floats_bits(gw_floats_mask holds)
{
    unsigned bits = 0;
    for (int k = 0; k < GW_FLOATS; k++)
        bits |= (unsigned)holds[k] & 1U << k;
    return bits;
}

#endif

GW_INLINE gw_float_pack gw_floats_load(const float *from)
{
    gw_float_pack pack;
    memcpy(&pack, from, sizeof pack);
    return pack;
}

GW_INLINE void gw_floats_store(float *to, gw_float_pack pack)
{
    memcpy(to, &pack, sizeof pack);
}

/* The values where the mask holds, and 0 elsewhere. */
GW_INLINE gw_float_pack gw_floats_where(gw_float_pack_mask holds, gw_float_pack values)
{
    return (gw_float_pack)(holds & (gw_float_pack_mask)values);
}

GW_INLINE gw_float_pack gw_floats_select(gw_float_pack_mask holds, gw_float_pack then,
                                         gw_float_pack otherwise)
{
    return (gw_float_pack)((holds & (gw_float_pack_mask)then) |
                           (~holds & (gw_float_pack_mask)otherwise));
}

GW_INLINE gw_float_pack gw_floats_clamp(gw_float_pack a, float low, float high)
{
    return gw_floats_min(gw_floats_max(a, gw_floats_of(low)), gw_floats_of(high));
}

GW_INLINE gw_float_pack gw_floats_in_each_part(gw_floats a)
{
    return gw_floats_joined(a, a);
}

GW_INLINE gw_float_pack gw_floats_abs(gw_float_pack a)
{
    return (gw_float_pack)((gw_float_pack_mask)a & INT32_MAX);
}

GW_INLINE float gw_floats_sum(gw_floats a)
{
    gw_four_floats sum =
        (gw_four_floats){a[0], a[1], a[2], a[3]} + (gw_four_floats){a[4], a[5], a[6], a[7]};
    sum += (gw_four_floats){sum[2], sum[3], sum[0], sum[1]};
    return sum[0] + sum[1];
}

GW_INLINE float gw_floats_least(gw_float_pack a)
{
#ifdef GW_BUILDING_AVX512
    return _mm512_reduce_min_ps(a);
#else
    a = gw_floats_min(a, (gw_floats){a[4], a[5], a[6], a[7], a[0], a[1], a[2], a[3]});
    a = gw_floats_min(a, (gw_floats){a[2], a[3], a[0], a[1], a[6], a[7], a[4], a[5]});
    return a[0] < a[1] ? a[0] : a[1];
#endif
}

/* Each lane takes the value of the next one, or of the one before. The lane at the end stays. */
GW_INLINE gw_floats gw_floats_next(gw_floats a)
{
    return (gw_floats){a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[7]};
}

GW_INLINE gw_floats gw_floats_previous(gw_floats a)
{
    return (gw_floats){a[0], a[0], a[1], a[2], a[3], a[4], a[5], a[6]};
}

/* 1 in the lanes where x > 0, a half where x = 0, and 0 elsewhere. */
GW_INLINE gw_floats gw_floats_step(gw_floats x)
{
    return 0.5F * __builtin_convertvector(-(x > 0) - (x >= 0), gw_floats);
}

/* In each lane, the sum of the lanes before it and half of its own. */
GW_INLINE gw_floats gw_floats_sum_to_middle(gw_floats a)
{
    gw_floats sum = {0};
#pragma GCC unroll 8
    for (int k = 0; k < GW_FLOATS; k++)
        sum += a[k] * gw_floats_step(GW_FLOAT_INDICES - (float)k);
    return sum;
}

/* The transpose of that, in each part: the sum of the lanes after it and half of its own. */
GW_INLINE gw_float_pack gw_floats_sum_from_middle(gw_float_pack a)
{
    gw_float_pack sum = {0};
#pragma GCC unroll 8
    for (int k = 0; k < GW_FLOATS; k++)
        sum += gw_floats_lane(a, k) *
               gw_floats_in_each_part(gw_floats_step((float)k - GW_FLOAT_INDICES));
    return sum;
}

/* exp(x) for x below 80, to a relative error of 1e-5. With x = n ln 2 + r and |r| <= ln 2 / 2, it
 * is 2^n times the Taylor series of exp(r) to the fifth power. */
GW_INLINE gw_float_pack gw_floats_exp(gw_float_pack x)
{
    const float rounder = 0x1.8p23F; /* adding it leaves the nearest whole number in the low bits */
    const float negligible = -40;    /* far from where products would become subnormal, and slow */
    x = gw_floats_max(x, gw_floats_of(negligible));
    const gw_float_pack shifted = x * (float)M_LOG2E + rounder;
    const gw_float_pack rest = x - (shifted - rounder) * (float)M_LN2;
    const gw_float_pack square = rest * rest;
    const gw_float_pack sum = (1 + rest) + square * ((1.0F / 2 + 1.0F / 6 * rest) +
                                                     square * (1.0F / 24 + 1.0F / 120 * rest));
    return (gw_float_pack)((gw_unsigned_pack)sum + ((gw_unsigned_pack)shifted << 23));
}

#endif
