/* Arrays that cover only a rectangular window of a grid, and count as zero outside it.
 *
 * A window consists of whole tiles of 8 by 8 cells. Its array is stored as the mesh stores one: as
 * bundles of eight columns, one after the other, each from the lowest row to the highest. */
#ifndef GW_SOLVERS_COUPLED_WINDOW_H
#define GW_SOLVERS_COUPLED_WINDOW_H

#include "solvers/fp/sweep.h"

/* The indices from `low` up to `high`, without `high`, along x and y. */
typedef struct gw_index_box {
    size_t low[2], high[2];
} gw_index_box;

typedef struct gw_window_array {
    gw_index_box tiles;
    gw_vec *value;
} gw_window_array;

static inline size_t gw_index_span(gw_index_box box, int axis)
{
    return box.high[axis] - box.low[axis];
}

static inline bool gw_index_contains(gw_index_box box, size_t i, size_t j)
{
    return i >= box.low[0] && i < box.high[0] && j >= box.low[1] && j < box.high[1];
}

static inline size_t gw_window_vectors(gw_index_box tiles)
{
    return GW_TILE_VECTORS * gw_index_span(tiles, 0) * gw_index_span(tiles, 1);
}

/* Along an axis on which the two do not meet, the result has the span 0. */
static inline gw_index_box gw_index_intersection(gw_index_box a, gw_index_box b)
{
    gw_index_box common;
    for (int axis = 0; axis < 2; axis++) {
        common.low[axis] = a.low[axis] > b.low[axis] ? a.low[axis] : b.low[axis];
        common.high[axis] = a.high[axis] < b.high[axis] ? a.high[axis] : b.high[axis];
        if (common.high[axis] < common.low[axis])
            common.high[axis] = common.low[axis];
    }
    return common;
}

/* The tile must lie in the window. */
static inline gw_vec *gw_window_tile(const gw_window_array *array, size_t column, size_t row)
{
    const gw_index_box *tiles = &array->tiles;
    return array->value + GW_TILE_VECTORS * ((column - tiles->low[0]) * gw_index_span(*tiles, 1) +
                                             (row - tiles->low[1]));
}

/* Where a bundle along y begins. It must lie in the window. */
static inline gw_vec *gw_window_column(const gw_window_array *array, size_t bundle)
{
    return gw_window_tile(array, bundle, array->tiles.low[1]);
}

/* The cell must lie in the window. */
static inline double *gw_window_cell(const gw_window_array *array, size_t i, size_t j)
{
    return (double *)gw_window_tile(array, i / GW_BUNDLE, j / GW_BUNDLE) +
           j % GW_BUNDLE * GW_BUNDLE + i % GW_BUNDLE;
}

#endif
