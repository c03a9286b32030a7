/* For kernels that are written once, and run on a vector of doubles where the processor has AVX2
 * and on one double at a time elsewhere. Arithmetic and comparisons work on both. */
#ifndef GW_CORE_PACK_H
#define GW_CORE_PACK_H

#include "core/simd.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define GW_INLINE static inline __attribute__((always_inline))

#ifdef GW_BUILDING_AVX2

#include <immintrin.h>

enum { GW_PACK = GW_LANES };
typedef gw_vec gw_pack;
typedef gw_mask gw_bits;

#define GW_PACK_OF(value) GW_SPLAT(value)
#define GW_PACK_PLACES ((gw_pack){0, 1, 2, 3})

GW_INLINE gw_pack gw_where(gw_bits holds, gw_pack then, gw_pack otherwise)
{
    return _mm256_blendv_pd(otherwise, then, (gw_pack)holds);
}

GW_INLINE gw_pack gw_lesser(gw_pack a, gw_pack b)
{
    return _mm256_min_pd(a, b);
}

GW_INLINE gw_pack gw_greater(gw_pack a, gw_pack b)
{
    return _mm256_max_pd(a, b);
}

GW_INLINE gw_pack gw_root(gw_pack a)
{
    return _mm256_sqrt_pd(a);
}

GW_INLINE gw_bits gw_load_bytes(const uint8_t *from)
{
    return (gw_bits)_mm256_cvtepu8_epi64(_mm_loadu_si32(from));
}

/* exp(x) for x <= 0, to a relative 1e-13: 2^n times the series of the remainder. */
GW_INLINE gw_pack gw_decay(gw_pack x)
{
    const double rounder = 0x1.8p52; /* adding it leaves the nearest whole number in the low bits */
    x = gw_greater(x, GW_SPLAT(-700));
    const gw_pack shifted = x * M_LOG2E + rounder;
    const gw_pack rest = x - (shifted - rounder) * M_LN2;
    gw_pack sum = GW_SPLAT(1.0 / 39916800);
    static const double series[] = {1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720,
                                    1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1};
    for (size_t k = 0; k < sizeof series / sizeof *series; k++)
        sum = sum * rest + series[k];
    return (gw_pack)_mm256_add_epi64((__m256i)sum, _mm256_slli_epi64((__m256i)shifted, 52));
}

#else

enum { GW_PACK = 1 };
typedef double gw_pack;
typedef int gw_bits;

#define GW_PACK_OF(value) ((double)(value))
#define GW_PACK_PLACES 0.0

GW_INLINE gw_pack gw_where(gw_bits holds, gw_pack then, gw_pack otherwise)
{
    return holds ? then : otherwise;
}

GW_INLINE gw_pack gw_lesser(gw_pack a, gw_pack b)
{
    return a < b ? a : b;
}

GW_INLINE gw_pack gw_greater(gw_pack a, gw_pack b)
{
    return a > b ? a : b;
}

GW_INLINE gw_pack gw_root(gw_pack a)
{
    return sqrt(a);
}

GW_INLINE gw_bits gw_load_bytes(const uint8_t *from)
{
    return *from;
}

GW_INLINE gw_pack gw_decay(gw_pack x)
{
    return exp(x);
}

#endif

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

GW_INLINE double gw_greatest(gw_pack pack)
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
