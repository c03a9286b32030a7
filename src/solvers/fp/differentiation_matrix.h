/* The derivative of a Fourier series on a short line, as a product with a dense matrix D
 * (Trefethen, Spectral Methods in MATLAB, 2000, chapter 3). That takes more operations than two
 * transforms, but they are all multiply-adds on whole vectors. */
#ifndef GW_SOLVERS_FP_DIFFERENTIATION_MATRIX_H
#define GW_SOLVERS_FP_DIFFERENTIATION_MATRIX_H

#include "core/memory.h"
#include "solvers/fp/differentiation_pack_kernel.h"

/* Whether lines of that length have a matrix on this processor. */
bool gw_differentiation_matrix_serves(size_t cells);

/* `parity` is 1 or -1 for a function that is continued evenly or oddly at its walls, and 0 for a
 * periodic one. Without memory the arena fails. */
gw_differentiation_matrix gw_differentiation_matrix_of(gw_arena *arena, size_t cells, double h,
                                                       int parity);

#endif
