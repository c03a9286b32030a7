/* Tiles of 8 by 8 cells as the pack kernels see them: eight rows, each of one or more packs. */
#ifndef GW_SOLVERS_COUPLED_TILE_PACK_H
#define GW_SOLVERS_COUPLED_TILE_PACK_H

#include "core/pack.h"
#include "solvers/coupled/window.h"

enum { GW_ROW_PACKS = GW_BUNDLE / GW_PACK, GW_TILE_PACKS = GW_BUNDLE * GW_ROW_PACKS };

/* Loops over a tile are unrolled, so that a local tile can stay in registers. */
#define GW_UNROLLED _Pragma("GCC unroll 16")

typedef struct gw_tile {
    _Alignas(64) gw_pack at[GW_TILE_PACKS];
} gw_tile;

/* Swaps the rows and columns. */
GW_INLINE void gw_tile_transpose(const gw_tile *from, gw_tile *to)
{
#ifdef GW_BUILDING_AVX512
    /* Each stage swaps the off-diagonal blocks of 1, 2 and then 4 cells. */
    gw_pack ones[GW_BUNDLE];
    gw_pack twos[GW_BUNDLE];
    GW_UNROLLED
    for (size_t k = 0; k < GW_BUNDLE; k += 2) {
        ones[k] = __builtin_shufflevector(from->at[k], from->at[k + 1], 0, 8, 2, 10, 4, 12, 6, 14);
        ones[k + 1] =
            __builtin_shufflevector(from->at[k], from->at[k + 1], 1, 9, 3, 11, 5, 13, 7, 15);
    }
    GW_UNROLLED
    for (size_t pair = 0; pair < 4; pair++) {
        const size_t k = pair / 2 * 4 + pair % 2;
        twos[k] = __builtin_shufflevector(ones[k], ones[k + 2], 0, 1, 8, 9, 4, 5, 12, 13);
        twos[k + 2] = __builtin_shufflevector(ones[k], ones[k + 2], 2, 3, 10, 11, 6, 7, 14, 15);
    }
    GW_UNROLLED
    for (size_t k = 0; k < 4; k++) {
        to->at[k] = __builtin_shufflevector(twos[k], twos[k + 4], 0, 1, 2, 3, 8, 9, 10, 11);
        to->at[k + 4] = __builtin_shufflevector(twos[k], twos[k + 4], 4, 5, 6, 7, 12, 13, 14, 15);
    }
#else
    gw_transpose_tile((const gw_vec *)from, (gw_vec *)to);
#endif
}

/* The tile must lie in the window. Those above it follow it in memory. */
GW_INLINE gw_tile *gw_tile_at(const gw_window_array *array, size_t column, size_t row)
{
    return (gw_tile *)gw_window_tile(array, column, row);
}

GW_INLINE gw_tile *gw_column_at(const gw_window_array *array, size_t column)
{
    return (gw_tile *)gw_window_column(array, column);
}

#endif
