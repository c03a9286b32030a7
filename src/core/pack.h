/* A vector type for kernels that are written once, and run on eight doubles at a time with AVX-512,
 * on four with AVX2, and on one elsewhere. The usual arithmetic and comparisons work on it. The
 * names of such kernel files end in _pack_kernel.c. GW_PICK_PACK_KERNEL picks a version for rows of
 * at least 4 values. */
#ifndef GW_CORE_PACK_H
#define GW_CORE_PACK_H

#include "core/simd.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define GW_INLINE static inline __attribute__((always_inline))

#if defined GW_BUILDING_AVX512 || defined GW_BUILDING_AVX2

#include <immintrin.h>

#ifdef GW_BUILDING_AVX512
enum { GW_PACK = 8 };
#define GW_INTRINSIC(name) _mm512_##name
#define GW_LANE_INDICES ((gw_pack){0, 1, 2, 3, 4, 5, 6, 7})
#else
enum { GW_PACK = 4 };
#define GW_INTRINSIC(name) _mm256_##name
#define GW_LANE_INDICES ((gw_pack){0, 1, 2, 3})
#endif

/* gw_pack_mask is the result of a comparison. GW_LANE_INDICES holds the index of each lane. */
typedef double gw_pack __attribute__((vector_size(8 * GW_PACK)));
typedef long long gw_pack_mask __attribute__((vector_size(8 * GW_PACK)));

#define GW_PACK_OF(value) ((gw_pack)GW_INTRINSIC(set1_pd)(value))

GW_INLINE gw_pack gw_pack_select(gw_pack_mask holds, gw_pack then, gw_pack otherwise)
{
    return (gw_pack)((holds & (gw_pack_mask)then) | (~holds & (gw_pack_mask)otherwise));
}

GW_INLINE gw_pack gw_pack_min(gw_pack a, gw_pack b)
{
    return GW_INTRINSIC(min_pd)(a, b);
}

GW_INLINE gw_pack gw_pack_max(gw_pack a, gw_pack b)
{
    return GW_INTRINSIC(max_pd)(a, b);
}

GW_INLINE gw_pack gw_pack_abs(gw_pack a)
{
    return (gw_pack)((gw_pack_mask)a & INT64_MAX);
}

GW_INLINE gw_pack gw_pack_sqrt(gw_pack a)
{
    return GW_INTRINSIC(sqrt_pd)(a);
}

/* a b + c, for where it matters which product is fused with the sum. */
GW_INLINE gw_pack gw_pack_fma(gw_pack a, gw_pack b, gw_pack c)
{
    return GW_INTRINSIC(fmadd_pd)(a, b, c);
}

GW_INLINE gw_pack gw_load_floats(const float *from)
{
#ifdef GW_BUILDING_AVX512
    return _mm512_cvtps_pd(_mm256_loadu_ps(from));
#else
    return _mm256_cvtps_pd(_mm_loadu_ps(from));
#endif
}

GW_INLINE void gw_store_floats(float *to, gw_pack pack)
{
#ifdef GW_BUILDING_AVX512
    _mm256_storeu_ps(to, _mm512_cvtpd_ps(pack));
#else
    _mm_storeu_ps(to, _mm256_cvtpd_ps(pack));
#endif
}

/* Bit k is set if it holds in lane k. */
GW_INLINE unsigned gw_mask_bits(gw_pack_mask holds)
{
#ifdef GW_BUILDING_AVX512
    return _mm512_movepi64_mask((__m512i)holds);
#else
    return (unsigned)_mm256_movemask_pd((__m256d)holds);
#endif
}

GW_INLINE gw_pack_mask gw_load_bytes(const uint8_t *from)
{
    long long bytes = 0;
    memcpy(&bytes, from, GW_PACK);
    return (gw_pack_mask)GW_INTRINSIC(cvtepu8_epi64)(_mm_cvtsi64_si128(bytes));
}

/* The pairs of doubles at every second index, one after the other. */
GW_INLINE gw_pack gw_load_every_second_pair(const double *pairs, const uint32_t *index)
{
    const __m256d low =
        _mm256_loadu2_m128d(pairs + 2 * (size_t)index[2], pairs + 2 * (size_t)index[0]);
#ifdef GW_BUILDING_AVX512
    const __m256d high =
        _mm256_loadu2_m128d(pairs + 2 * (size_t)index[6], pairs + 2 * (size_t)index[4]);
    return _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
#else
    return low;
#endif
}

/* Each lane takes the pair of doubles at its index. */
GW_INLINE void gw_load_pairs(const double *pairs, const uint32_t *index, gw_pack *first,
                             gw_pack *second)
{
    const gw_pack even = gw_load_every_second_pair(pairs, index);
    const gw_pack odd = gw_load_every_second_pair(pairs, index + 1);
    *first = GW_INTRINSIC(unpacklo_pd)(even, odd);
    *second = GW_INTRINSIC(unpackhi_pd)(even, odd);
}

/* exp(x) for x below 700, to a relative error of 1e-13. With x = n ln 2 + r and |r| <= ln 2 / 2, it
 * is 2^n times the Taylor series of exp(r) to the 11th power. Adding n to the exponent bits gives
 * 2^n. */
GW_INLINE gw_pack gw_pack_exp(gw_pack x)
{
    const double rounder = 0x1.8p52; /* adding it leaves the nearest whole number in the low bits */
    x = gw_pack_max(x, GW_PACK_OF(-700)); /* keeps the result a normal number */
    const gw_pack shifted = x * M_LOG2E + rounder;
    const gw_pack rest = x - (shifted - rounder) * M_LN2;
    /* By Estrin's scheme, whose products do not wait for each other. */
    const gw_pack square = rest * rest;
    const gw_pack fourth = square * square;
    const gw_pack low = (1 + rest) + square * (1.0 / 2 + 1.0 / 6 * rest);
    const gw_pack middle = (1.0 / 24 + 1.0 / 120 * rest) + square * (1.0 / 720 + 1.0 / 5040 * rest);
    const gw_pack high =
        (1.0 / 40320 + 1.0 / 362880 * rest) + square * (1.0 / 3628800 + 1.0 / 39916800 * rest);
    const gw_pack sum = low + fourth * (middle + fourth * high);
    return (gw_pack)((gw_pack_mask)sum +
                     (gw_pack_mask)GW_INTRINSIC(slli_epi64)((gw_pack_mask)shifted, 52));
}

#else

enum { GW_PACK = 1 };
typedef double gw_pack;
typedef int gw_pack_mask;

#define GW_PACK_OF(value) ((double)(value))
#define GW_LANE_INDICES 0.0

GW_INLINE gw_pack gw_pack_select(gw_pack_mask holds, gw_pack then, gw_pack otherwise)
{
    return holds ? then : otherwise;
}

GW_INLINE gw_pack gw_pack_min(gw_pack a, gw_pack b)
{
    return a < b ? a : b;
}

GW_INLINE gw_pack gw_pack_max(gw_pack a, gw_pack b)
{
    return a > b ? a : b;
}

GW_INLINE gw_pack gw_pack_abs(gw_pack a)
{
    return fabs(a);
}

GW_INLINE gw_pack gw_pack_sqrt(gw_pack a)
{
    return sqrt(a);
}

GW_INLINE gw_pack gw_pack_fma(gw_pack a, gw_pack b, gw_pack c)
{
    return a * b + c;
}

GW_INLINE gw_pack gw_load_floats(const float *from)
{
    return (double)*from;
}

GW_INLINE void gw_store_floats(float *to, gw_pack pack)
{
    *to = (float)pack;
}

GW_INLINE unsigned gw_mask_bits(gw_pack_mask holds)
{
    return holds != 0;
}

GW_INLINE gw_pack_mask gw_load_bytes(const uint8_t *from)
{
    return *from;
}

GW_INLINE void gw_load_pairs(const double *pairs, const uint32_t *index, gw_pack *first,
                             gw_pack *second)
{
    *first = pairs[2 * (size_t)*index];
    *second = pairs[2 * (size_t)*index + 1];
}

GW_INLINE gw_pack gw_pack_exp(gw_pack x)
{
    return exp(x);
}

#endif

GW_INLINE bool gw_any(gw_pack_mask holds)
{
    return gw_mask_bits(holds) != 0;
}

GW_INLINE gw_pack gw_load(const double *from)
{
    gw_pack pack;
    memcpy(&pack, from, sizeof pack);
    return pack;
}

GW_INLINE void gw_store(double *to, gw_pack pack)
{
    memcpy(to, &pack, sizeof pack);
}

GW_INLINE double gw_pack_sum(gw_pack pack)
{
    double lane[GW_PACK];
    gw_store(lane, pack);
    for (int k = 1; k < GW_PACK; k++)
        lane[0] += lane[k];
    return lane[0];
}

/* The same in another order, whose additions do not all wait for each other. */
GW_INLINE double gw_pack_tree_sum(gw_pack pack)
{
#if defined GW_BUILDING_AVX512
    return _mm512_reduce_add_pd(pack);
#elif defined GW_BUILDING_AVX2
    return (pack[0] + pack[2]) + (pack[1] + pack[3]);
#else
    return pack;
#endif
}

/* The largest lane, or NaN if any lane is NaN. */
GW_INLINE double gw_pack_max_lane(gw_pack pack)
{
    double lane[GW_PACK];
    gw_store(lane, pack);
    for (int k = 1; k < GW_PACK; k++)
        lane[0] = lane[k] > lane[0] || isnan(lane[k]) ? lane[k] : lane[0];
    return lane[0];
}

/* Where the pack after the one at `i` begins, in a row of `count` >= GW_PACK. The last pack
 * overlaps the one before it, so a loop must not read what it writes. */
GW_INLINE size_t gw_next_pack(size_t i, size_t count)
{
    i += GW_PACK;
    return i < count && i + GW_PACK > count ? count - GW_PACK : i;
}

#endif
