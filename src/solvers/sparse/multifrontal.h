/* The multifrontal LU factorisation of Duff and Reid, on the tree of a nested dissection. It takes
 * its pivots from the diagonal in a fixed order, so the fronts are known beforehand. That makes it
 * several times faster than UMFPACK, but it may be unstable: the caller must check the factors. */
#ifndef GW_SOLVERS_SPARSE_MULTIFRONTAL_H
#define GW_SOLVERS_SPARSE_MULTIFRONTAL_H

#include "solvers/sparse/dissection.h"

typedef struct gw_multifrontal gw_multifrontal;

/* Finds the fronts, and makes room for the factors in the arena, unless they cannot fit in memory.
 * *out is NULL if the matrix has no dissection. */
gw_status gw_multifrontal_analyse(const gw_sparse *matrix, gw_sparse_layout layout, gw_arena *arena,
                                  gw_multifrontal **out, gw_error *err);

/* Whether the matrix has its entries in the same places as the one that was analysed. */
bool gw_multifrontal_fits(const gw_multifrontal *lu, const gw_sparse *matrix);

/* For a matrix that fits. A pivot of 0 makes the solutions not finite. */
void gw_multifrontal_factorise(gw_multifrontal *lu, const gw_sparse *matrix);

/* Solves in place. */
void gw_multifrontal_solve(gw_multifrontal *lu, double *x);

#endif
