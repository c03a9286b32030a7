/* A cell list: points sorted by the cell of a grid in which they lie, to find those near a place. A
 * point's position in that order is its slot. If the points spread far, the grid wraps round, so
 * that its size follows their number and not their extent. */
#ifndef GW_AGENTS_ENGINE_CELL_LIST_H
#define GW_AGENTS_ENGINE_CELL_LIST_H

#include "core/memory.h"
#include "core/point.h"
#include "core/simd.h"

#include <stdint.h>

enum { GW_CELL_LIST_PADDING = 8 }; /* a kernel may read and write this far past a list's end, */
enum { GW_CELL_LIST_CHUNK = 32 };  /* and it may read so many positions from any slot on */

#define GW_NO_SLOT UINT32_MAX

typedef struct gw_cell_list {
    gw_point origin;
    gw_point per_cell; /* 1/m, the inverse of a cell's sides */
    int64_t last[2];   /* the highest cell along each axis, before wrapping */
    int64_t mask[2];   /* wraps a cell's index along each axis */
    size_t cells[2];   /* after wrapping */
    uint32_t *first;   /* per cell, its first slot */
    uint32_t *item;    /* per slot, the point's index */
    double *x, *y;     /* per slot */
    uint32_t *cell;    /* scratch, per point */
} gw_cell_list;

gw_status gw_cell_list_init(gw_cell_list *grid, gw_arena *arena, size_t capacity, gw_error *err);

/* The points lie `stride` bytes apart, and within the box. Searches are quickest at about `reach`.
 */
void gw_cell_list_fill(gw_cell_list *grid, const gw_point *points, size_t stride, size_t count,
                       gw_box box, double reach);

/* The row of cells in which a point of the list lies, after wrapping. */
static inline int64_t gw_cell_row(const gw_cell_list *grid, gw_point at)
{
    return (int64_t)gw_min((at.y - grid->origin.y) * grid->per_cell.y, (double)grid->last[1]) &
           grid->mask[1];
}

/* Cells along an axis, before wrapping. Both ends are included. */
typedef struct gw_cell_range {
    int64_t low, high;
} gw_cell_range;

/* The cells between two offsets from the origin. After wrapping, none is among them twice. */
static inline gw_cell_range gw_cells_between(const gw_cell_list *grid, int axis, double low,
                                             double high)
{
    const double per_cell = gw_along(grid->per_cell, axis);
    const double last = (double)grid->last[axis];
    gw_cell_range range = {(int64_t)gw_min(gw_max(low * per_cell, 0), last),
                           (int64_t)gw_min(gw_max(high * per_cell, 0), last)};
    if (range.high - range.low >= (int64_t)grid->cells[axis])
        range.high = range.low + (int64_t)grid->cells[axis] - 1;
    return range;
}

typedef struct gw_search_kernel {
    /* Lists the slots nearer than `reach` with their squared distances, and returns their count. It
     * leaves out the slot `skipped`. */
    size_t (*near)(const gw_cell_list *grid, gw_point at, double reach, uint32_t skipped,
                   uint32_t *slot, double *square);
    /* For each key, writes how many of the keys are below it. No two may be equal. */
    void (*rank)(const double *key, size_t count, int64_t *rank);
} gw_search_kernel;

GW_DECLARE_KERNEL(gw_search_kernel, gw_search);

#endif
