/* Symmetric matrices in envelope (skyline) storage, and their Cholesky factors. Row i holds the
 * columns from first[i] to i, and the factor has the same shape (George and Liu, 1981, chapter 4).
 * This suits a band of varying width with a few full rows, for which LAPACK has no storage. */
#ifndef GW_SOLVERS_OPTIMISE_ENVELOPE_H
#define GW_SOLVERS_OPTIMISE_ENVELOPE_H

#include <stdbool.h>
#include <stddef.h>

enum { GW_ENVELOPE_PANEL = 8 };

typedef struct gw_envelope {
    size_t rows;
    size_t *first;    /* per row */
    size_t *diagonal; /* per row, the index of its last entry */
    /* For the vector kernels: GW_ENVELOPE_PANEL numbers per row, from an arena. Or NULL. */
    double *scratch;
} gw_envelope;

/* Fills `diagonal` from `first`, and returns the number of entries. */
size_t gw_envelope_lay_out(gw_envelope *shape);

/* Where the entry of row i and column j is stored. The two may come in either order. */
static inline size_t gw_envelope_index(const gw_envelope *shape, size_t i, size_t j)
{
    return i >= j ? shape->diagonal[i] - (i - j) : shape->diagonal[j] - (j - i);
}

/* Replaces A by L, where A = L L', but with the reciprocals on the diagonal. Returns false if A is
 * not positive definite. */
bool gw_envelope_factor(const gw_envelope *shape, double *matrix);

/* Replaces b by the solution of L L' x = b. */
void gw_envelope_solve(const gw_envelope *shape, const double *factor, double *b);

/* Solves A x = b in place for several b that follow each other. A is full and stored by rows, and
 * its lower triangle is overwritten. `indices` is room for 2 rows numbers. Returns false, and
 * leaves b alone, if A is not positive definite. */
bool gw_solve_positive_definite(size_t rows, double *matrix, size_t *indices, size_t count,
                                double *b);

/* y = A x. */
void gw_envelope_multiply(const gw_envelope *shape, const double *matrix, const double *x,
                          double *y);

#endif
