/* Sorts the points into square cells, which is much less work than building a k-d tree. Where
 * the points are too clustered for even cells, it uses the tree after all. */
#include "geometry/nearest_search.h"

#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

/* With two points in a cell, the nearest of evenly spread points is nearly always in the 3 by 3
 * cells around. */
static const double points_per_cell = 2;

/* The tree is used if a point shares its cell with more than this on average. About there a search
 * of nine cells begins to cost more than one in the tree. */
enum { MOST_IN_CELL = 32 };

/* Cell k has the sorted points from first[k] up to first[k + 1]. */
typedef struct cells {
    gw_point low;
    double size; /* m */
    size_t columns, rows;
    gw_tree_point *sorted;
    uint32_t *first;
} cells;

/* A box of w by h has at most (w / size + 1) (h / size + 1) cells. The choice of the size keeps
 * that below count / 2 + count / 2 + 1. The list `first` has two entries more. */
static size_t first_entries(size_t count)
{
    return count + 4;
}

gw_status gw_nearest_search_reserve(gw_nearest_search *search, size_t count, gw_error *err)
{
    const size_t for_cells =
        count * sizeof(gw_tree_point) + first_entries(count) * sizeof(uint32_t);
    const size_t for_tree = (count / 2 + 2) * sizeof(gw_box);
    gw_tree_point *point = gw_grow(search->point, &search->point_capacity, count, sizeof *point);
    search->point = point ? point : search->point;
    void *scratch = gw_grow(search->scratch, &search->scratch_capacity,
                            for_cells > for_tree ? for_cells : for_tree, 1);
    search->scratch = scratch ? scratch : search->scratch;
    return point && scratch ? GW_OK : GW_NO_MEMORY(err);
}

void gw_nearest_search_free(gw_nearest_search *search)
{
    free(search->point);
    free(search->scratch);
}

static size_t column_of(const cells *grid, gw_point at)
{
    return (uint32_t)((at.x - grid->low.x) / grid->size);
}

static size_t row_of(const cells *grid, gw_point at)
{
    return (uint32_t)((at.y - grid->low.y) / grid->size);
}

static size_t cell_of(const cells *grid, gw_point at)
{
    return row_of(grid, at) * grid->columns + column_of(grid, at);
}

/* A counting sort. Returns false if the points are too clustered. */
static bool sort_into_cells(const gw_nearest_search *search, cells *grid)
{
    const size_t count = search->count;
    gw_box box = gw_box_empty();
    for (size_t k = 0; k < count; k++)
        box = gw_box_union(box, (gw_box){search->point[k].at, search->point[k].at});
    const gw_point side = gw_sub(box.high, box.low);
    const double filled_cells = (double)count / points_per_cell;
    *grid = (cells){
        .low = box.low,
        .size = fmax(sqrt(side.x * side.y / filled_cells), (side.x + side.y) / filled_cells),
        .sorted = search->scratch};
    if (!isnormal(grid->size))
        return false;
    grid->columns = column_of(grid, box.high) + 1;
    grid->rows = row_of(grid, box.high) + 1;
    grid->first = (uint32_t *)(grid->sorted + count);
    memset(grid->first, 0, first_entries(count) * sizeof *grid->first);
    uint64_t pairs = 0;
    for (size_t k = 0; k < count; k++)
        pairs += grid->first[cell_of(grid, search->point[k].at) + 2]++;
    if (2 * pairs > (uint64_t)MOST_IN_CELL * count)
        return false;
    for (size_t k = 0; k < grid->columns * grid->rows; k++)
        grid->first[k + 2] += grid->first[k + 1];
    for (size_t k = 0; k < count; k++)
        grid->sorted[grid->first[cell_of(grid, search->point[k].at) + 1]++] = search->point[k];
    return true;
}

/* The cells within `reach` of a point's own hold every point that is within reach * size of it. */
static double nearest_in_cells(const cells *grid, size_t index)
{
    const gw_point from = grid->sorted[index].at;
    const size_t column = column_of(grid, from);
    const size_t row = row_of(grid, from);
    for (size_t reach = 1;; reach *= 2) {
        const size_t left = column > reach ? column - reach : 0;
        const size_t right = column + reach < grid->columns ? column + reach + 1 : grid->columns;
        double least = INFINITY;
        for (size_t j = row > reach ? row - reach : 0; j <= row + reach && j < grid->rows; j++) {
            const uint32_t *first = grid->first + j * grid->columns;
            for (size_t k = first[left]; k < first[right]; k++) {
                const gw_point offset = gw_sub(grid->sorted[k].at, from);
                least = k == index ? least : gw_min(least, gw_dot(offset, offset));
            }
        }
        if (sqrt(least) <= (double)reach * grid->size || reach > grid->columns + grid->rows)
            return sqrt(least);
    }
}

void gw_nearest_search_run(const gw_nearest_search *search, gw_nearest_fn *found, void *context)
{
    cells grid;
    if (search->count == 0)
        return;
    if (sort_into_cells(search, &grid)) {
        for (size_t k = 0; k < search->count; k++)
            if (grid.sorted[k].item != GW_NOT_WANTED)
                found(context, grid.sorted[k].item, nearest_in_cells(&grid, k));
        return;
    }
    const gw_point_tree tree = {search->point, search->scratch, search->count};
    gw_point_tree_build(&tree);
    for (size_t k = 0; k < tree.count; k++)
        if (tree.point[k].item != GW_NOT_WANTED)
            found(context, tree.point[k].item, gw_nearest_other(&tree, k));
}
