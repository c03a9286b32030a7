/* Looking into a discretisation: its adjoint, and its matrix. */
#ifndef GW_SOLVERS_FP_DIAGNOSTICS_H
#define GW_SOLVERS_FP_DIAGNOSTICS_H

#include "solvers/fp/march.h"

#include <stdio.h>

enum { GW_TAYLOR_ROWS = 6 };

/* J(u + size d) - J(u), and what is left of it after the adjoint's gradient is taken off. The first
 * falls as size and, if the gradient is exact, the second as its square. */
typedef struct gw_taylor_row {
    double size, change, remainder;
} gw_taylor_row;

/* J is half the integral of f^2 at the horizon, plus a weighted mass, as a function of a velocity
 * u(t) that is added to the drift. */
gw_status gw_fp_taylor_test(const gw_fp_problem *problem, const gw_fp_method *method,
                            gw_taylor_row row[GW_TAYLOR_ROWS], gw_error *err);

/* Writes the A of df/dt = A f + ..., at t = 0, as a Matrix Market file. Cell (i, j) has the index
 * 1 + i + j * cells[0]. Write errors are left in the stream. */
gw_status gw_fp_write_matrix(const gw_fp_problem *problem, const gw_fp_method *method, FILE *file,
                             gw_error *err);

#endif
