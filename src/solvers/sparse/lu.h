/* Sparse linear systems on a grid, solved by LU factorisation. It runs on one thread, so the result
 * does not depend on their number. */
#ifndef GW_SOLVERS_SPARSE_LU_H
#define GW_SOLVERS_SPARSE_LU_H

#include "solvers/sparse/multifrontal.h"
#include "solvers/sparse/pivoted_lu.h"

/* Start from {0}, and free it after a failure too. */
typedef struct gw_sparse_lu {
    size_t rows;
    gw_arena arena;
    /* At most one of these is set. */
    gw_multifrontal *multifrontal;
    gw_pivoted_lu *pivoted;
} gw_sparse_lu;

/* Replaces the factors. That is fastest if the diagonal entries can serve as pivots, and if the
 * entries lie where those of the last matrix did. A singular matrix gives GW_ERR_NUMERIC, and
 * factors that cannot fit in memory are refused before they are computed. */
gw_status gw_sparse_lu_factorise(gw_sparse_lu *lu, const gw_sparse *matrix, gw_sparse_layout layout,
                                 gw_error *err);

/* Solves A x = b, for two different arrays. It does no iterative refinement. A solution that is not
 * finite gives GW_ERR_NUMERIC. */
gw_status gw_sparse_lu_solve(const gw_sparse_lu *lu, const double *b, double *x, gw_error *err);

void gw_sparse_lu_free(gw_sparse_lu *lu);

#endif
