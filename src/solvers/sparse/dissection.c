/* The cells on which i + j, or i - j, has one value separate the others in a five-point matrix. A
 * wider stencil needs two values. Each part is ordered in the same way, and the separator comes
 * last. */
#include "solvers/sparse/dissection.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* In unknowns. Smaller parts save less arithmetic than it costs to handle them. Measured. */
enum { LARGEST_LEAF = 10 };

/* The most steps from cell to cell that a stencil may take. */
enum { MOST_REACH = 2 };

/* In widths of the grid. The seams make a dense matrix, so a strip whose long sides are joined is
 * folded instead. Measured: both cost the same at about this length. */
enum { LONGEST_SEAM = 4 };

typedef struct grid_cell {
    unsigned index;
    int diagonal[2]; /* i + j and i - j, the latter shifted to be 0 or more */
} grid_cell;

typedef struct dissector {
    grid_cell *cell;
    size_t cells, per_cell;
    int reach;
    gw_dissection *out;
} dissector;

/* Moves those below the limit to the front, and returns their count. */
static size_t partition(grid_cell *cell, size_t count, int axis, int limit)
{
    size_t below = 0;
    for (size_t k = 0; k < count; k++) {
        const grid_cell moved = cell[k];
        if (moved.diagonal[axis] < limit) {
            cell[k] = cell[below];
            cell[below++] = moved;
        }
    }
    return below;
}

/* Sorts the cells into two sides and then their separator, and gives the sizes of the sides.
 * Separators of one parity cross each other in cells, which leaves the smallest parts. */
static void bisect(grid_cell *cell, size_t count, int reach, size_t side[2])
{
    int low[2] = {INT_MAX, INT_MAX};
    int high[2] = {0, 0};
    for (size_t k = 0; k < count; k++) {
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = cell[k].diagonal[axis] < low[axis] ? cell[k].diagonal[axis] : low[axis];
            high[axis] = cell[k].diagonal[axis] > high[axis] ? cell[k].diagonal[axis] : high[axis];
        }
    }
    const int axis = high[1] - low[1] > high[0] - low[0];
    int middle = low[axis] + (high[axis] - low[axis]) / 2;
    if (reach == 1 && middle % 2 != 0 && middle > low[axis])
        middle--;
    side[0] = partition(cell, count, axis, middle);
    const size_t separator = partition(cell + side[0], count - side[0], axis, middle + reach);
    side[1] = count - side[0] - separator;
    for (size_t k = 0; k < separator && k < side[1]; k++) {
        const grid_cell moved = cell[side[0] + k];
        cell[side[0] + k] = cell[count - 1 - k];
        cell[count - 1 - k] = moved;
    }
}

/* Orders `count` cells from `first` on, and returns the number of their last part. */
static size_t dissect(const dissector *job, size_t first, size_t count)
{
    gw_dissection_part part = {0};
    size_t side[2] = {0, 0};
    if (count > 1 && count * job->per_cell > LARGEST_LEAF)
        bisect(job->cell + first, count, job->reach, side);
    for (int k = 0; k < 2; k++)
        if (side[k] > 0)
            part.child[part.children++] = dissect(job, first + (k ? side[0] : 0), side[k]);
    part.first = (first + side[0] + side[1]) * job->per_cell;
    part.count = (count - side[0] - side[1]) * job->per_cell;
    job->out->part[job->out->parts] = part;
    return job->out->parts++;
}

static bool is_far(const dissector *job, size_t row, size_t column)
{
    const int *a = job->cell[row / job->per_cell].diagonal;
    const int *b = job->cell[column / job->per_cell].diagonal;
    return abs(a[0] - b[0]) > job->reach || abs(a[1] - b[1]) > job->reach;
}

/* Marks a cell of each entry that is beyond the reach, and returns their count. That is the one
 * with more such entries, as in a full row or column, or else the later one. */
static size_t mark_far_cells(const dissector *job, const gw_sparse *matrix, size_t *far_entries,
                             bool *is_last)
{
    const size_t on_grid = job->cells * job->per_cell;
    memset(far_entries, 0, job->cells * sizeof *far_entries);
    memset(is_last, 0, job->cells * sizeof *is_last);
    size_t count = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t row = 0; row < on_grid; row++) {
            const size_t a = row / job->per_cell;
            if (pass == 1 && far_entries[a] == 0)
                continue;
            for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
                if (matrix->column[k] >= on_grid || !is_far(job, row, matrix->column[k]))
                    continue;
                const size_t b = matrix->column[k] / job->per_cell;
                if (pass == 0) {
                    far_entries[a]++;
                    far_entries[b]++;
                } else if (!is_last[a] && !is_last[b]) {
                    const bool is_tie = far_entries[a] == far_entries[b];
                    is_last[(is_tie ? a > b : far_entries[a] > far_entries[b]) ? a : b] = true;
                    count++;
                }
            }
        }
    }
    return count;
}

/* Folding lays the two halves of the shorter axis on each other, so that its ends meet. */
static void place_cells(const dissector *job, const size_t cells[2], bool is_folded)
{
    const int shorter = cells[1] < cells[0];
    const size_t shift = cells[1] + cells[1] % 2;
    for (size_t k = 0; k < job->cells; k++) {
        size_t at[2] = {k % cells[0], k / cells[0]};
        if (is_folded && 2 * at[shorter] >= cells[shorter])
            at[shorter] = cells[shorter] - 1 - at[shorter];
        job->cell[k] =
            (grid_cell){(unsigned)k, {(int)(at[0] + at[1]), (int)(at[0] + shift - at[1])}};
    }
}

/* Places the cells, and finds the least reach at which few of them must come last. Periodic sides
 * need a seam as wide as the stencil, and each full row or column a cell. */
static bool find_seams(dissector *job, const gw_sparse *matrix, gw_sparse_layout layout,
                       size_t *far_entries, bool *is_last)
{
    const size_t *cells = layout.cells;
    const size_t width = cells[cells[1] < cells[0]];
    const bool is_strip = cells[0] + cells[1] > LONGEST_SEAM * width;
    const size_t seams = (is_strip ? LONGEST_SEAM * width : cells[0] + cells[1]) + layout.per_cell;
    for (job->reach = 1; job->reach <= MOST_REACH; job->reach++) {
        for (int folds = 0; folds <= (is_strip ? 1 : 0); folds++) {
            place_cells(job, cells, folds > 0);
            if (mark_far_cells(job, matrix, far_entries, is_last) <= (size_t)job->reach * seams)
                return true;
        }
    }
    return false;
}

static gw_status order_cells(dissector *job, const gw_sparse *matrix, gw_sparse_layout layout,
                             gw_arena *scratch, gw_error *err)
{
    job->cell = GW_NEW(scratch, grid_cell, job->cells);
    size_t *far_entries = GW_NEW(scratch, size_t, job->cells);
    bool *is_last = GW_NEW(scratch, bool, job->cells);
    if (scratch->failed)
        return GW_NO_MEMORY(err);
    if (!find_seams(job, matrix, layout, far_entries, is_last))
        return GW_OK;
    size_t inner = 0;
    for (size_t k = 0; k < job->cells; k++) {
        const grid_cell moved = job->cell[k];
        if (!is_last[k]) {
            job->cell[k] = job->cell[inner];
            job->cell[inner++] = moved;
        }
    }
    gw_dissection *out = job->out;
    const size_t top = dissect(job, 0, inner);
    const size_t first = inner * layout.per_cell;
    if (first < matrix->rows)
        out->part[out->parts++] = (gw_dissection_part){first, matrix->rows - first, 1, {top}};
    size_t next = 0;
    for (size_t k = 0; k < job->cells; k++)
        for (size_t n = 0; n < layout.per_cell; n++)
            out->order[next++] = job->cell[k].index * layout.per_cell + n;
    for (; next < matrix->rows; next++)
        out->order[next] = next;
    return GW_OK;
}

gw_status gw_dissect_grid(const gw_sparse *matrix, gw_sparse_layout layout, gw_arena *arena,
                          gw_dissection *out, gw_error *err)
{
    dissector job = {
        .cells = layout.cells[0] * layout.cells[1], .per_cell = layout.per_cell, .out = out};
    *out = (gw_dissection){0};
    if (layout.cells[1] <= 1 || job.cells > INT_MAX)
        return GW_OK;
    out->order = GW_NEW(arena, size_t, matrix->rows);
    /* A part without cells has two children, so there are fewer of those than of leaves. */
    out->part = GW_NEW(arena, gw_dissection_part, 2 * job.cells + 1);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    gw_arena scratch = {0};
    const gw_status status = order_cells(&job, matrix, layout, &scratch, err);
    gw_arena_free(&scratch);
    return status;
}
