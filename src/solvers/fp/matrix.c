/* Finds the entries of the operator's matrix by applying it to unit vectors. The operator along an
 * axis couples only the cells of a line. So applying it to one cell of every line at once gives a
 * column for each line, whatever the scheme. Under a two-point flux, cells of a line
 * that are far enough apart share an application too. */
#include "solvers/fp/matrix.h"

#include <math.h>
#include <string.h>

/* An entry below this fraction of its column's largest is rounding, and is left out. */
static const double negligible_fraction = 1e-17;

/* A smaller diagonal entry comes from GW_SUBNORMAL_GUARD alone. */
static const double negligible_diagonal = 1e-150;

typedef struct matrix_entry {
    size_t row, column; /* counted from 0 */
    double value;
} matrix_entry;

typedef struct matrix_scan {
    gw_arena arena;
    gw_operator *op;
    /* Arrays over the mesh. */
    double *unit, *column, *diagonal;
    double *offset[2]; /* what the prescribed sides give for f = 0 */
    /* Each entry is counted, and goes to the list or the file if there is one. */
    size_t count;
    matrix_entry *list;
    FILE *file;
} matrix_scan;

static size_t number_of(const gw_mesh *mesh, int axis, size_t line, size_t k)
{
    return axis == 0 ? k + line * mesh->grid.cells[0] : line + k * mesh->grid.cells[0];
}

static void add_entry(matrix_scan *scan, size_t row, size_t column, double value)
{
    if (scan->list)
        scan->list[scan->count] = (matrix_entry){row, column, value};
    scan->count++;
    if (!scan->file)
        return;
    char digits[GW_NUMBER_SIZE];
    gw_print_exact(digits, value);
    (void)fprintf(scan->file, "%zu %zu %s\n", row + 1, column + 1, digits);
}

/* The number of rows round the diagonal in which a column may have entries. */
static size_t band_of(const gw_axis *axis)
{
    return axis->scheme->width == 2 && axis->cells > 3 ? 3 : axis->cells;
}

/* The least distance between unit cells whose columns share no row, also round a periodic side. */
static size_t stride_of(const gw_axis *axis)
{
    const size_t band = band_of(axis);
    size_t stride = band;
    while (axis->cells % stride != 0 && axis->cells % stride < band)
        stride++;
    return stride;
}

/* The entries of the cross diffusion that lie on the same line as the column's cell. */
static void add_cross_neighbours(matrix_scan *scan, int axis, size_t line, size_t k)
{
    const gw_mesh *mesh = scan->op->mesh;
    const size_t cells = mesh->grid.cells[axis];
    for (size_t place = 0; place < 3; place += 2) {
        const size_t along = (k + cells + 1 - place) % cells;
        const gw_cross_row row = axis == 0 ? gw_cross_diffusion_row(&scan->op->cross, along, line)
                                           : gw_cross_diffusion_row(&scan->op->cross, line, along);
        scan->column[gw_cell_on_line(mesh, axis, line, along)] +=
            axis == 0 ? row.weight[place][1] : row.weight[1][place];
    }
}

/* Its other entries, on the diagonal and at the four corners of each row's stencil. */
static void add_cross_corners(matrix_scan *scan)
{
    const gw_mesh *mesh = scan->op->mesh;
    const size_t columns = mesh->grid.cells[0];
    for (size_t k = 0; k < gw_grid_size(&mesh->grid); k++) {
        const gw_cross_row row = gw_cross_diffusion_row(&scan->op->cross, k % columns, k / columns);
        scan->diagonal[gw_mesh_index_of(mesh, k)] += row.weight[1][1];
        for (int p = 0; p < 3; p += 2)
            for (int q = 0; q < 3; q += 2)
                if (row.weight[p][q] != 0)
                    add_entry(scan, k, row.cell[0][p] + row.cell[1][q] * columns, row.weight[p][q]);
    }
}

static void read_column(matrix_scan *scan, int axis, size_t line, size_t k)
{
    const gw_mesh *mesh = scan->op->mesh;
    const size_t cells = mesh->grid.cells[axis];
    const size_t band = band_of(&scan->op->axis[axis]);
    const size_t first = band < cells ? k + cells - band / 2 : 0;
    double largest = 0;
    if (scan->op->cross.equation)
        add_cross_neighbours(scan, axis, line, k);
    for (size_t n = 0; n < band; n++) {
        const size_t at = gw_cell_on_line(mesh, axis, line, (first + n) % cells);
        scan->column[at] -= scan->offset[axis][at];
        largest = fmax(largest, fabs(scan->column[at]));
    }
    for (size_t n = 0; n < band; n++) {
        const size_t row = (first + n) % cells;
        const size_t at = gw_cell_on_line(mesh, axis, line, row);
        if (row == k)
            scan->diagonal[at] += scan->column[at];
        else if (fabs(scan->column[at]) > negligible_fraction * largest)
            add_entry(scan, number_of(mesh, axis, line, row), number_of(mesh, axis, line, k),
                      scan->column[at]);
    }
}

/* The columns of the cells first, first + stride, ... of every line. */
static void scan_columns(matrix_scan *scan, int axis, size_t first, size_t stride)
{
    const gw_mesh *mesh = scan->op->mesh;
    for (size_t k = first; k < mesh->grid.cells[axis]; k += stride)
        for (size_t line = 0; line < mesh->grid.cells[1 - axis]; line++)
            scan->unit[gw_cell_on_line(mesh, axis, line, k)] = 1;
    gw_operator_apply(scan->op, axis, scan->unit, scan->column);
    for (size_t k = first; k < mesh->grid.cells[axis]; k += stride) {
        for (size_t line = 0; line < mesh->grid.cells[1 - axis]; line++) {
            scan->unit[gw_cell_on_line(mesh, axis, line, k)] = 0;
            read_column(scan, axis, line, k);
        }
    }
}

static void scan_entries(matrix_scan *scan)
{
    const gw_mesh *mesh = scan->op->mesh;
    scan->count = 0;
    memset(scan->diagonal, 0, mesh->size * sizeof(double));
    for (int axis = 0; axis < (mesh->grid.dimensions == 1 ? 1 : 2); axis++) {
        gw_operator_apply(scan->op, axis, scan->unit, scan->offset[axis]);
        const size_t stride = stride_of(&scan->op->axis[axis]);
        for (size_t first = 0; first < stride; first++)
            scan_columns(scan, axis, first, stride);
    }
    if (scan->op->cross.equation)
        add_cross_corners(scan);
    for (size_t k = 0; k < gw_grid_size(&mesh->grid); k++) {
        const double value = scan->diagonal[gw_mesh_index_of(mesh, k)];
        if (fabs(value) > negligible_diagonal)
            add_entry(scan, k, k, value);
    }
}

/* The caller frees its arena, after a failure too. */
static gw_status prepare_scan(gw_fp *fp, matrix_scan *scan, gw_error *err)
{
    *scan = (matrix_scan){.op = &fp->stepper.op};
    double **const arrays[] = {&scan->unit, &scan->column, &scan->diagonal, &scan->offset[0],
                               &scan->offset[1]};
    for (size_t i = 0; i < GW_COUNT(arrays); i++)
        *arrays[i] = GW_NEW(&scan->arena, double, fp->mesh.size);
    if (scan->arena.failed)
        return GW_NO_MEMORY(err);
    scan->op->known.value = fp->state;
    return gw_operator_update(scan->op, gw_fp_time(fp), fp->inputs.control, err);
}

gw_status gw_fp_write_matrix(gw_fp *fp, FILE *file, gw_error *err)
{
    matrix_scan scan;
    const gw_status status = prepare_scan(fp, &scan, err);
    if (status == GW_OK) {
        const size_t cells = gw_grid_size(&fp->mesh.grid);
        scan_entries(&scan);
        (void)fprintf(
            file,
            "%%%%MatrixMarket matrix coordinate real general\n"
            "%% df/dt = A f by the scheme %s, at t = %g. Cell (i, j) has the index 1 + i + %zu j.\n"
            "%zu %zu %zu\n",
            fp->stepper.method.scheme->name, gw_fp_time(fp), fp->mesh.grid.cells[0], cells, cells,
            scan.count);
        scan.file = file;
        scan_entries(&scan);
    }
    gw_arena_free(&scan.arena);
    return status;
}

/* A counting sort by rows. Each row has few entries or gets them nearly in order, so they are then
 * inserted one by one. */
static void sort_entries(const matrix_scan *scan, size_t rows, size_t *row_start, size_t *filled,
                         size_t *column, double *value)
{
    for (size_t k = 0; k < scan->count; k++)
        row_start[scan->list[k].row + 1]++;
    for (size_t row = 0; row < rows; row++)
        row_start[row + 1] += row_start[row];
    for (const matrix_entry *entry = scan->list; entry < scan->list + scan->count; entry++) {
        size_t at = row_start[entry->row] + filled[entry->row]++;
        for (; at > row_start[entry->row] && column[at - 1] > entry->column; at--) {
            column[at] = column[at - 1];
            value[at] = value[at - 1];
        }
        column[at] = entry->column;
        value[at] = entry->value;
    }
}

/* Under two-point fluxes a row has the cell and its neighbours, so no scan is needed to count. */
static size_t room_for_entries(matrix_scan *scan)
{
    const gw_grid *grid = &scan->op->mesh->grid;
    if (scan->op->axis[0].scheme->width == 2)
        return gw_grid_size(grid) *
               (scan->op->cross.equation ? 9 : 1 + 2 * (size_t)grid->dimensions);
    scan_entries(scan);
    return scan->count;
}

static gw_status compress_rows(matrix_scan *scan, gw_arena *arena, const gw_fp_matrix **out,
                               gw_error *err)
{
    const gw_mesh *mesh = scan->op->mesh;
    const size_t rows = gw_grid_size(&mesh->grid);
    const size_t entries = room_for_entries(scan);
    GW_TRY(gw_memory_check(2.0 * sizeof(matrix_entry) * (double)entries, "the matrix",
                           "use fewer cells", GW_NOWHERE, err));
    scan->list = GW_NEW(&scan->arena, matrix_entry, entries);
    size_t *filled = GW_NEW(&scan->arena, size_t, rows);
    gw_fp_matrix *matrix = GW_NEW(arena, gw_fp_matrix, 1);
    size_t *row_start = GW_NEW(arena, size_t, rows + 1);
    size_t *column = GW_NEW(arena, size_t, entries);
    double *value = GW_NEW(arena, double, entries);
    double *offset = GW_NEW(arena, double, rows);
    if (scan->arena.failed || arena->failed)
        return GW_NO_MEMORY(err);
    scan_entries(scan);
    sort_entries(scan, rows, row_start, filled, column, value);
    const double *source = scan->op->source.value;
    for (size_t row = 0; row < rows; row++) {
        const size_t at = gw_mesh_index_of(mesh, row);
        offset[row] = scan->offset[0][at] + scan->offset[1][at] + (source ? source[at] : 0);
    }
    *matrix = (gw_fp_matrix){rows, scan->count, row_start, column, value, offset};
    *out = matrix;
    return GW_OK;
}

gw_status gw_fp_sparse_matrix(gw_fp *fp, gw_arena *arena, const gw_fp_matrix **out, gw_error *err)
{
    matrix_scan scan;
    gw_status status = prepare_scan(fp, &scan, err);
    if (status == GW_OK)
        status = compress_rows(&scan, arena, out, err);
    gw_arena_free(&scan.arena);
    return status;
}
