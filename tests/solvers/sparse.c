/* Sparse matrices, their graphs, and their LU factors. */
#include "support.h"

#include "solvers/sparse/lu.h"

enum { ROWS = 5 };

/* The entries of each row are added in falling order, and each in two halves. */
static gw_sparse matrix_of(const double dense[ROWS][ROWS], gw_arena *arena)
{
    gw_error err;
    gw_sparse_builder builder;
    ASSERT_OK(gw_sparse_builder_init(&builder, arena, ROWS, (size_t)ROWS * ROWS, &err));
    for (size_t row = 0; row < ROWS; row++) {
        for (size_t k = (size_t)2 * ROWS; k-- > 0;)
            gw_sparse_add(&builder, k % ROWS, dense[row][k % ROWS] / 2);
        gw_sparse_end_row(&builder);
    }
    return gw_sparse_finish(&builder);
}

START_TEST(an_unsymmetric_system_with_a_zero_pivot_is_solved)
{
    static const double dense[ROWS][ROWS] = {
        {0, 3, 0, 0, 1}, {3, 0, 4, 0, 6}, {0, -1, -3, 2, 0}, {0, 0, 1, 0, 0}, {0, 4, 2, 0, 1}};
    gw_error err;
    gw_arena arena = {0};
    const gw_sparse matrix = matrix_of(dense, &arena);
    ck_assert_uint_eq(matrix.row_start[ROWS], 12);
    gw_sparse transposed;
    ASSERT_OK(gw_sparse_transpose(&matrix, &arena, &transposed, &err));
    double b[ROWS] = {0};
    for (size_t row = 0; row < ROWS; row++) {
        for (size_t column = 0; column < ROWS; column++) {
            ck_assert(gw_sparse_entry(&transposed, column, row) == dense[row][column]);
            b[row] += dense[row][column] * (double)(column + 1);
        }
    }
    gw_sparse_lu lu = {0};
    double x[ROWS];
    ASSERT_OK(gw_sparse_lu_factorise(&lu, &matrix, GW_NO_LAYOUT, &err));
    ASSERT_OK(gw_sparse_lu_solve(&lu, b, x, &err));
    for (int row = 0; row < ROWS; row++)
        ASSERT_NEAR(x[row], row + 1, 1e-13);
    gw_sparse_lu_free(&lu);
    gw_arena_free(&arena);
}
END_TEST

/* The nodes 1 and 3 lead to each other and to all the rest, which do not lead back. */
static const double graph[ROWS][ROWS] = {
    {0, 0, 1, 0, 0}, {1, 0, 0, 1, 0}, {1, 0, 0, 0, 0}, {0, 1, 0, 0, 1}, {0, 0, 0, 0, 0}};

START_TEST(a_singular_matrix_is_refused)
{
    gw_error err;
    gw_arena arena = {0};
    const gw_sparse matrix = matrix_of(graph, &arena);
    gw_sparse_lu lu = {0};
    ck_assert_int_eq(gw_sparse_lu_factorise(&lu, &matrix, GW_NO_LAYOUT, &err), GW_ERR_NUMERIC);
    ASSERT_CONTAINS(err.message, "singular");
    gw_sparse_lu_free(&lu);
    gw_arena_free(&arena);
}
END_TEST

START_TEST(the_last_root_leads_to_all_that_lead_to_it)
{
    gw_arena arena = {0};
    const gw_sparse matrix = matrix_of(graph, &arena);
    size_t found[ROWS];
    ck_assert_uint_eq(gw_sparse_last_root(&matrix, (bool[ROWS]){0}, found), 1);
    ck_assert_uint_eq(gw_sparse_search(&matrix, 2, (bool[ROWS]){0}, found), 2);
    ck_assert_uint_eq(found[1], 0);
    ck_assert_uint_eq(gw_sparse_search(&matrix, 3, (bool[ROWS]){[1] = true}, found), 2);
    gw_arena_free(&arena);
}
END_TEST

/* Each node leads to the one 1 or 4 further along a periodic row. With 1, the last column is
 * ordered last, and before it comes one diagonal. */
START_TEST(a_dissection_ends_with_the_seam_and_a_diagonal)
{
    enum { SIDE = 12, NODES = SIDE * SIDE };
    gw_error err;
    gw_arena arena = {0};
    gw_sparse_builder builder;
    ASSERT_OK(gw_sparse_builder_init(&builder, &arena, NODES, NODES, &err));
    for (size_t k = 0; k < NODES; k++) {
        gw_sparse_add(&builder, k / SIDE * SIDE + (k + (size_t)_i * (size_t)_i) % SIDE, 1);
        gw_sparse_end_row(&builder);
    }
    const gw_sparse matrix = gw_sparse_finish(&builder);
    gw_dissection dissection;
    ASSERT_OK(
        gw_dissect_grid(&matrix, (gw_sparse_layout){{SIDE, SIDE}, 1}, &arena, &dissection, &err));
    ck_assert((dissection.parts > 0) == (_i == 1));
    const size_t *order = dissection.parts > 0 ? dissection.order : NULL;
    bool seen[NODES] = {0};
    for (size_t k = 0; order && k < NODES; k++) {
        ck_assert(!seen[order[k]]);
        seen[order[k]] = true;
        ck_assert((order[k] % SIDE == SIDE - 1) == (k >= NODES - SIDE));
        if (k >= NODES - 2 * SIDE + 1 && k < NODES - SIDE)
            ck_assert_uint_eq(order[k] % SIDE + order[k] / SIDE, SIDE - 2);
    }
    gw_arena_free(&arena);
}
END_TEST

typedef struct grid_case {
    gw_sparse_layout layout;
    size_t reach;
    bool is_periodic, has_border; /* that is a full row within the grid, and one more unknown */
} grid_case;

static const grid_case grids[] = {
    {{{2, 2}, 1}, 1, true, false},   {{{37, 23}, 1}, 1, false, false},
    {{{3, 40}, 2}, 1, true, true},   {{{21, 18}, 1}, 2, true, false},
    {{{30, 31}, 4}, 1, false, true}, {{{61, 6}, 1}, 2, true, false},
};

/* The entries lead `reach` cells along each axis. Every 11th cell is left out of the stencils, from
 * `gap` on. A `diagonal` of 20 dominates. */
static gw_sparse grid_matrix(const grid_case *of, size_t gap, double diagonal, gw_arena *arena)
{
    const size_t *cells = of->layout.cells;
    const size_t per_cell = of->layout.per_cell;
    const size_t on_grid = cells[0] * cells[1] * per_cell;
    const size_t rows = on_grid + of->has_border;
    gw_error err;
    gw_sparse_builder builder;
    ASSERT_OK(gw_sparse_builder_init(&builder, arena, rows, 13 * rows, &err));
    for (size_t row = 0; row < rows; row++) {
        const size_t cell = row / per_cell;
        for (size_t arm = 0; row < on_grid && cell % 11 != gap && arm < 4 * of->reach; arm++) {
            const size_t axis = arm % 2;
            size_t at[2] = {cell % cells[0], cell / cells[0]};
            at[axis] += arm / 2 % 2 ? cells[axis] + arm / 4 + 1 : cells[axis] - arm / 4 - 1;
            if (at[axis] / cells[axis] != 1 && !of->is_periodic)
                continue;
            const size_t beyond = at[1] % cells[1] * cells[0] + at[0] % cells[0];
            gw_sparse_add(&builder, beyond * per_cell + (row + arm) % per_cell,
                          sin((double)(row * 8 + arm + 1)));
        }
        for (size_t k = 0; of->has_border && row == 7 && k < on_grid; k++)
            gw_sparse_add(&builder, k, 1 / (double)on_grid);
        gw_sparse_add(&builder, row < on_grid ? rows - 1 : 7, of->has_border);
        gw_sparse_add(&builder, row, diagonal);
        gw_sparse_end_row(&builder);
    }
    return gw_sparse_finish(&builder);
}

static void assert_solves(gw_sparse_lu *lu, const gw_sparse *matrix, gw_sparse_layout layout,
                          gw_arena *arena)
{
    gw_error err;
    double *b = GW_NEW(arena, double, matrix->rows);
    double *x = GW_NEW(arena, double, matrix->rows);
    for (size_t row = 0; row < matrix->rows; row++)
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
            b[row] += matrix->value[k] * cos((double)matrix->column[k]);
    ASSERT_OK(gw_sparse_lu_factorise(lu, matrix, layout, &err));
    ASSERT_OK(gw_sparse_lu_solve(lu, b, x, &err));
    double error = 0;
    for (size_t row = 0; row < matrix->rows; row++)
        error = fmax(error, fabs(x[row] - cos((double)row)));
    ck_assert_double_le(error, 1e-11);
}

/* The second matrix has other values in the same places, and the third has other places. */
START_TEST(the_multifrontal_method_solves_with_every_kernel)
{
    static const char *const kernels[] = {"plain", "avx2", ""};
    for (size_t k = 0; k < GW_COUNT(kernels); k++) {
        setenv("GIVEWAY_KERNELS", kernels[k], 1);
        gw_arena arena = {0};
        gw_sparse_lu lu = {0};
        for (size_t n = 0; n < 3; n++) {
            const gw_sparse matrix = grid_matrix(&grids[_i], n / 2, 20 + (double)n, &arena);
            ck_assert(n == 0 || gw_multifrontal_fits(lu.multifrontal, &matrix) == (n == 1));
            assert_solves(&lu, &matrix, grids[_i].layout, &arena);
            ck_assert_ptr_nonnull(lu.multifrontal);
        }
        gw_sparse_lu_free(&lu);
        gw_arena_free(&arena);
    }
}
END_TEST

/* A seam along a periodic strip would have as many cells as the strip is long. */
START_TEST(a_periodic_strip_has_only_short_separators)
{
    enum { WIDTH = 7, LENGTH = 200 };
    const grid_case strip = {
        {{_i % 2 ? WIDTH : LENGTH, _i % 2 ? LENGTH : WIDTH}, 1}, 1 + (size_t)_i / 2, true, false};
    gw_error err;
    gw_arena arena = {0};
    const gw_sparse matrix = grid_matrix(&strip, 0, 20, &arena);
    gw_dissection dissection;
    ASSERT_OK(gw_dissect_grid(&matrix, strip.layout, &arena, &dissection, &err));
    ck_assert_uint_gt(dissection.parts, 0);
    for (size_t k = 0; k < dissection.parts; k++)
        ck_assert_uint_le(dissection.part[k].count, 2 * strip.reach * WIDTH);
    gw_arena_free(&arena);
}
END_TEST

/* The two unknowns of each cell have the matrix [tiny 1; 1 1], which needs an exchange. */
START_TEST(a_small_pivot_leads_to_pivoting)
{
    enum { SIDE = 6, UNKNOWNS = 2 * SIDE * SIDE };
    gw_error err;
    gw_arena arena = {0};
    gw_sparse_builder builder;
    ASSERT_OK(gw_sparse_builder_init(&builder, &arena, UNKNOWNS, (size_t)2 * UNKNOWNS, &err));
    for (size_t row = 0; row < UNKNOWNS; row++) {
        gw_sparse_add(&builder, row, row % 2 ? 1 : 1e-9 * _i);
        gw_sparse_add(&builder, row ^ 1, 1);
        gw_sparse_end_row(&builder);
    }
    const gw_sparse matrix = gw_sparse_finish(&builder);
    gw_sparse_lu lu = {0};
    assert_solves(&lu, &matrix, (gw_sparse_layout){{SIDE, SIDE}, 2}, &arena);
    ck_assert_ptr_nonnull(lu.pivoted);
    gw_sparse_lu_free(&lu);
    gw_arena_free(&arena);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_LOOP(tests, the_multifrontal_method_solves_with_every_kernel, grids);
    tcase_add_loop_test(tests, a_periodic_strip_has_only_short_separators, 0, 4);
    tcase_add_loop_test(tests, a_small_pivot_leads_to_pivoting, 0, 2);
    tcase_add_loop_test(tests, a_dissection_ends_with_the_seam_and_a_diagonal, 1, 3);
    tcase_add_test(tests, an_unsymmetric_system_with_a_zero_pivot_is_solved);
    tcase_add_test(tests, a_singular_matrix_is_refused);
    tcase_add_test(tests, the_last_root_leads_to_all_that_lead_to_it);
}
