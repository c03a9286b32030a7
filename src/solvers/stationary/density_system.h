/* The discrete equations F(f) = 0 of a steady density on one grid, where df/dt = F(f) is the
 * semi-discrete Fokker-Planck equation, and the correction -P^-1 F(f) of a guess. P is the
 * factorised matrix of a two-point scheme, with the coefficients at some earlier guess. */
#ifndef GW_SOLVERS_STATIONARY_DENSITY_SYSTEM_H
#define GW_SOLVERS_STATIONARY_DENSITY_SYSTEM_H

#include "solvers/fp/initial_value.h"
#include "solvers/grid/norms.h"
#include "solvers/sparse/lu.h"
#include "solvers/stationary/mixing.h"

/* The arrays are over the cells, in rows of constant y. */
typedef struct gw_density_system {
    const gw_fp_problem *problem;
    gw_fp *fp; /* with the scheme that was asked for */
    gw_arena arena;
    size_t cells;
    double *weight; /* with which that scheme conserves mass */
    double *f, *correction;
    double *residual, *rate; /* scratch; the second is an array over the mesh */

    /* Of the last linearisation. */
    gw_arena matrices;
    gw_density_chain chain;
    gw_mixing mixing;
    bool is_balanced; /* `correction` leads to the steady state of the chain, and P is not needed */
    gw_sparse_lu factors;
    double *null_vector; /* of P, with the mass 1, if no mass can leave */
} gw_density_system;

/* A time-dependent solver with the operator of that scheme on these cells, at the initial density.
 */
gw_status gw_density_solver_open(const gw_fp_problem *problem, const gw_flux_scheme *scheme,
                                 const size_t cells[2], int threads, gw_fp **out, gw_error *err);

/* Makes these values, in rows of constant y, its state, and brings its coefficients to them. */
gw_status gw_density_solver_load(gw_fp *fp, const double *f, gw_error *err);

/* Takes over the solver. f begins as its state. The caller closes the system after a failure too.
 * Messages point to `place`. */
gw_status gw_density_system_open(gw_density_system *system, const gw_fp_problem *problem, gw_fp *fp,
                                 gw_place place, gw_error *err);
void gw_density_system_close(gw_density_system *system);

/* Builds P at the present f. Fails, with the cause, unless its steady state is unique. */
gw_status gw_density_linearise(gw_density_system *system, gw_error *err);

gw_status gw_density_find_correction(const gw_density_system *system, gw_error *err);

/* Estimates what rounding does to a solution like f, and fails if it leaves nothing of it. This
 * overwrites the correction, unless the chain is balanced. */
gw_status gw_density_rounding_error(const gw_density_system *system, gw_norms *error,
                                    gw_error *err);

gw_norms gw_density_norms(const gw_density_system *system, const double *values);

#endif
