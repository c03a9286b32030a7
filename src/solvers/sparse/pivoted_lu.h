/* LU factors with threshold pivoting, by SuiteSparse's UMFPACK, for any sparse matrix. */
#ifndef GW_SOLVERS_SPARSE_PIVOTED_LU_H
#define GW_SOLVERS_SPARSE_PIVOTED_LU_H

#include "solvers/sparse/matrix.h"

typedef struct gw_pivoted_lu gw_pivoted_lu;

/* A singular matrix gives GW_ERR_NUMERIC, and factors that cannot fit in memory are refused before
 * they are computed. *out is NULL on failure. */
gw_status gw_pivoted_lu_create(const gw_sparse *matrix, gw_pivoted_lu **out, gw_error *err);

/* Solves A x = b, for two different arrays. */
gw_status gw_pivoted_lu_solve(const gw_pivoted_lu *lu, const double *b, double *x, gw_error *err);

void gw_pivoted_lu_destroy(gw_pivoted_lu *lu); /* accepts NULL */

#endif
