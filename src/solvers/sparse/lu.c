/* Tries the multifrontal method, and tests its factors on one right-hand side. UMFPACK takes the
 * matrices that fail this test, and those that have no dissection. */
#include "solvers/sparse/lu.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The test allows |b - A x| to be this fraction of |A| |x| in each row (Oettli and Prager, 1964).
 * The problems that ship leave at most 1e-13. */
static const double allowed_backward_error = 1e-11;

/* The solution of the test: irregular, and between 1 and 2. */
static double probe(size_t column)
{
    return 1 + (double)(column * 157 % 256) / 256;
}

static bool solves_accurately(const gw_sparse_lu *lu, const gw_sparse *matrix, double *x)
{
    for (size_t row = 0; row < matrix->rows; row++)
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
            x[row] += matrix->value[k] * probe(matrix->column[k]);
    gw_multifrontal_solve(lu->multifrontal, x);
    for (size_t row = 0; row < matrix->rows; row++) {
        double residual = 0;
        double scale = 0;
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
            const size_t column = matrix->column[k];
            residual += matrix->value[k] * (probe(column) - x[column]);
            scale += fabs(matrix->value[k] * x[column]);
        }
        if (!isfinite(x[row]) || !(fabs(residual) <= allowed_backward_error * scale))
            return false;
    }
    return true;
}

gw_status gw_sparse_lu_factorise(gw_sparse_lu *lu, const gw_sparse *matrix, gw_sparse_layout layout,
                                 gw_error *err)
{
    if (!lu->multifrontal || !gw_multifrontal_fits(lu->multifrontal, matrix)) {
        gw_sparse_lu_free(lu);
        GW_TRY(gw_multifrontal_analyse(matrix, layout, &lu->arena, &lu->multifrontal, err));
    }
    bool is_accurate = false;
    if (lu->multifrontal) {
        gw_multifrontal_factorise(lu->multifrontal, matrix);
        double *x = calloc(matrix->rows, sizeof *x);
        if (!x)
            return GW_NO_MEMORY(err);
        is_accurate = solves_accurately(lu, matrix, x);
        free(x);
    }
    if (!is_accurate)
        gw_sparse_lu_free(lu);
    lu->rows = matrix->rows;
    return is_accurate ? GW_OK : gw_pivoted_lu_create(matrix, &lu->pivoted, err);
}

gw_status gw_sparse_lu_solve(const gw_sparse_lu *lu, const double *b, double *x, gw_error *err)
{
    if (lu->multifrontal)
        gw_multifrontal_solve(lu->multifrontal, memcpy(x, b, lu->rows * sizeof *x));
    else
        GW_TRY(gw_pivoted_lu_solve(lu->pivoted, b, x, err));
    for (size_t row = 0; row < lu->rows; row++)
        if (!isfinite(x[row]))
            return GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE, "the discrete equations are singular");
    return GW_OK;
}

void gw_sparse_lu_free(gw_sparse_lu *lu)
{
    gw_pivoted_lu_destroy(lu->pivoted);
    gw_arena_free(&lu->arena);
    *lu = (gw_sparse_lu){0};
}
