/* A Fokker-Planck scheme of your own (docs/own-scheme.md). It gives the fluxes along one line of
 * cells; the library adds the second dimension, the source, time stepping and the tables. */
#ifndef GIVEWAY_FP_H
#define GIVEWAY_FP_H

#include <giveway/base.h>

typedef enum gw_side {
    GW_SIDE_REFLECTING, /* the library sets the flux there to zero */
    GW_SIDE_PERIODIC,
    GW_SIDE_VALUE, /* the density is prescribed; absorbing is the value 0 */
    GW_SIDE_ROBIN  /* df/dn + a f is prescribed, with n outwards; a user's scheme never meets it */
} gw_side;

/* One row or column of cells. Face k lies between the cells k - 1 and k, so there are cells + 1.
 * The library owns this struct, and may add fields at its end. */
typedef struct gw_cell_line {
    size_t cells;
    double h, dt;
    const double *drift, *diffusion; /* at the faces; the exact flux is drift f - diffusion f' */
    gw_side side[2];                 /* the low end, and the high */
    double value[2];                 /* at an end of the kind GW_SIDE_VALUE */
    double *scratch;                 /* 8 (cells + 1) numbers to use freely */
    void *user;
    int axis;             /* 0 along x, 1 along y */
    double start, across; /* the coordinate of face 0, and the line's other one */
    double t;
} gw_cell_line;

/* The functions may be called from several threads at once. To fail, write NaN: the solve then
 * ends with the last good state. */
typedef struct gw_fp_scheme {
    size_t size; /* sizeof(gw_fp_scheme) */
    const char *name;
    int order; /* in space, as expected; it sets how the steps shrink with the cells */

    /* Writes the flux through each face. It may be nonlinear in f. */
    void (*flux)(const gw_cell_line *line, const double *f, double *flux);

    /* Optional, for the adjoint. Given the derivative of some number by each flux, writes
     * its derivative by each f, and returns that by a constant added to the drift. */
    double (*flux_adjoint)(const gw_cell_line *line, const double *f, const double *by_flux,
                           double *by_f);

    /* Optional, for the implicit time steps. With A f = (flux[k] - flux[k + 1]) / h, replaces f by
     * the m that solves m - gamma A m = f; with `transposed`, for the transpose of A's matrix. */
    void (*solve)(const gw_cell_line *line, double gamma, bool transposed, double *f);

    void *user;

    /* Optional, for gw_fp_drift_gradient. Given the derivative of some number by each flux, writes
     * its derivative by the drift at each face. `by_drift` starts as zeros. */
    void (*drift_adjoint)(const gw_cell_line *line, const double *f, const double *by_flux,
                          double *by_drift);
} gw_fp_scheme;

#endif
