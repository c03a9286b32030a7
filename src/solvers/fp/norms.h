/* How far a Fokker-Planck solution is from an exact one, or from one on a finer grid. */
#ifndef GW_SOLVERS_FP_NORMS_H
#define GW_SOLVERS_FP_NORMS_H

#include "solvers/fp/solver.h"
#include "solvers/grid/norms.h"

/* The norms of the differences at the centres of the open cells, each weighted by its open area. */
gw_status gw_fp_error(const gw_fp *fp, const gw_field *exact, gw_norms *norms, gw_error *err);

/* The fine solution is interpolated to the coarse cells, to eighth order, or by its Fourier series
 * if it is spectral. With obstacles it must have the same cells or twice as many, and is averaged
 * instead. */
gw_status gw_fp_difference(const gw_fp *coarse, const gw_fp *fine, gw_norms *norms, gw_error *err);

#endif
