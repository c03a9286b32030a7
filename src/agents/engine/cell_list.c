/* Builds a cell list by a counting sort. */
#include "agents/engine/cell_list.h"

#include <string.h>

/* With more cells than this, clearing them costs more than they save. Chosen by trial. */
enum { CELLS_PER_POINT = 4, MIN_CELLS = 64 };

/* Bounds a cell's index before it is converted to an integer. */
static const double largest_index = 1e9;

static size_t most_cells(size_t count)
{
    return CELLS_PER_POINT * count + MIN_CELLS;
}

gw_status gw_cell_list_init(gw_cell_list *grid, gw_arena *arena, size_t capacity, gw_error *err)
{
    *grid = (gw_cell_list){.first = GW_NEW(arena, uint32_t, most_cells(capacity) + 2),
                           .item = GW_NEW(arena, uint32_t, capacity),
                           .x = GW_NEW(arena, double, capacity + GW_CELL_LIST_CHUNK),
                           .y = GW_NEW(arena, double, capacity + GW_CELL_LIST_CHUNK),
                           .cell = GW_NEW(arena, uint32_t, capacity)};
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

/* A search scans each row of cells as one run of slots. So the cells are half as wide as high: that
 * costs nothing, and leaves fewer points at the ends of the run. While there are too many cells,
 * the longer axis is wrapped at the next lower power of two. */
static void lay_out(gw_cell_list *grid, size_t count, gw_box box, double reach)
{
    grid->origin = count ? box.low : (gw_point){0, 0};
    grid->per_cell = (gw_point){2 / reach, 1 / reach};
    for (int axis = 0; axis < 2; axis++) {
        const double side = count ? gw_along(gw_sub(box.high, box.low), axis) : 0;
        grid->last[axis] = (int64_t)gw_min(side * gw_along(grid->per_cell, axis), largest_index);
        grid->cells[axis] = (size_t)grid->last[axis] + 1;
        grid->mask[axis] = -1;
    }
    while (grid->cells[0] * grid->cells[1] > most_cells(count)) {
        const int axis = 2 * grid->cells[1] > grid->cells[0];
        grid->cells[axis] = (size_t)1 << (63 - __builtin_clzll(grid->cells[axis] - 1));
        grid->mask[axis] = (int64_t)grid->cells[axis] - 1;
    }
}

static const gw_point *point_at(const gw_point *points, size_t stride, size_t index)
{
    return (const gw_point *)((const char *)points + index * stride);
}

void gw_cell_list_fill(gw_cell_list *grid, const gw_point *points, size_t stride, size_t count,
                       gw_box box, double reach)
{
    lay_out(grid, count, box, reach);
    const gw_cell_list list = *grid;
    const size_t cells = list.cells[0] * list.cells[1];
    /* The count of cell c is stored at first[c + 2]. The sums then put its start at first[c + 1],
     * and placing its points advances that to the start of cell c + 1. */
    memset(list.first, 0, (cells + 2) * sizeof *list.first);
    for (size_t k = 0; k < count; k++) {
        const gw_point offset = gw_sub(*point_at(points, stride, k), list.origin);
        const int64_t i = (int64_t)gw_min(offset.x * list.per_cell.x, largest_index) & list.mask[0];
        const int64_t j = (int64_t)gw_min(offset.y * list.per_cell.y, largest_index) & list.mask[1];
        list.cell[k] = (uint32_t)((size_t)i + (size_t)j * list.cells[0]);
        list.first[list.cell[k] + 2]++;
    }
    for (uint32_t k = 2, sum = 0; k < cells + 2; k++)
        list.first[k] = sum += list.first[k];
    for (size_t k = 0; k < count; k++) {
        const uint32_t slot = list.first[list.cell[k] + 1]++;
        list.item[slot] = (uint32_t)k;
        list.x[slot] = point_at(points, stride, k)->x;
        list.y[slot] = point_at(points, stride, k)->y;
    }
}
