/* A Fokker-Planck solver that you step yourself, with its exact discrete adjoint
 * (docs/fp-solver.md). The equation is, summed over the axes a,
 *
 *     df/dt = sum(d2(D_a f)/da2 - d((b_a + u_a) f)/da) + source,
 *
 * with the drift b, the diffusion D = sigma^2 / 2, and a control u that is uniform in space. Axes
 * count from 0. A call that fails leaves the solver as it was, unless it says otherwise. One thread
 * may use a solver at a time. */
#ifndef GIVEWAY_FP_SOLVER_H
#define GIVEWAY_FP_SOLVER_H

#include <giveway/fp.h>
#include <giveway/grid.h>

typedef struct gw_fp gw_fp;

/* Begin with gw_fp_options_init, and set the time step. */
typedef struct gw_fp_options {
    size_t size;
    double time_step; /* s, above 0; it has no default */
    /* "chang-cooper", the default, "upwind", "central", "fourth-order" or "spectral". */
    const char *scheme;
    const gw_fp_scheme *user_scheme; /* if set, it takes the scheme's place; it is copied */
    /* "implicit-euler", "bdf2", "crank-nicolson", "explicit-euler" or "rk4". The default, "auto",
     * is crank-nicolson, or rk4 for a scheme that has no implicit steps. */
    const char *stepping;
    gw_side side[3][2];    /* [axis][low, high]; reflecting by default */
    const char *obstacles; /* a WKT POLYGON or MULTIPOLYGON, whose edges reflect; NULL for none */
    bool divergence_form;  /* the first term is d(D_a df/da)/da instead */
    /* The most steps that are recorded for the adjoint. The solver cannot go beyond them. With 0,
     * the default, there is no adjoint. */
    int adjoint_steps;
    int threads; /* 0, the default, for all; the results do not depend on it */
    /* Bytes for the recorded densities, 1e9 by default. Those that do not fit are computed again
     * when they are needed. */
    double memory;
} gw_fp_options;

/* Sets the defaults: gw_fp_options_init(&options, sizeof options). */
GW_API void gw_fp_options_init(gw_fp_options *options, size_t size);

/* The grid needs 4 cells or more along each axis. The time and all coefficients start as 0. */
GW_API gw_status gw_fp_create(const gw_grid *grid, const gw_fp_options *options, gw_fp **out,
                              gw_error *err);

/* Accepts NULL. */
GW_API void gw_fp_destroy(gw_fp *fp);

/* The coefficients. Each holds for the steps that follow, until it is set again. A recorded step
 * remembers those that it was taken with, so a function must keep giving the same values until the
 * step has been reversed. The solver keeps the values that a function has given, and calls one
 * whose variables lack t only once per point. A new solve or a rewind clears them. Between two
 * steps, set it again after changing the data that it reads. */
GW_API gw_status gw_fp_set_drift(gw_fp *fp, int axis, const gw_coefficient *drift, gw_error *err);
GW_API gw_status gw_fp_set_control(gw_fp *fp, int axis, double velocity, gw_error *err);
GW_API gw_status gw_fp_set_diffusion(gw_fp *fp, int axis, const gw_coefficient *diffusion,
                                     gw_error *err);
GW_API gw_status gw_fp_set_source(gw_fp *fp, const gw_coefficient *source, gw_error *err);

/* In two dimensions: the off-diagonal entry of D, with which the equation gains
 * 2 d2(D_xy f)/dxdy. It needs a scheme of order 1 or 2, no obstacles and no adjoint. */
GW_API gw_status gw_fp_set_diffusion_xy(gw_fp *fp, const gw_coefficient *diffusion, gw_error *err);

/* The first sets f on a side of the kind GW_SIDE_VALUE, or the g of df/dn + a f = g on one of the
 * kind GW_SIDE_ROBIN. The second sets that a; with 0 it is Neumann's condition. `end` is 0 for the
 * low side, and 1 for the high side. */
GW_API gw_status gw_fp_set_boundary_value(gw_fp *fp, int axis, int end, const gw_coefficient *value,
                                          gw_error *err);
GW_API gw_status gw_fp_set_robin_coefficient(gw_fp *fp, int axis, int end, const gw_coefficient *a,
                                             gw_error *err);

/* These begin a new solve, from another density at the current time, or from the current density at
 * another time of 0 or more. The recorded steps are forgotten, and the count of steps and the mass
 * balance start again. gw_fp_set_density does not set the time back to 0. */
GW_API gw_status gw_fp_set_density(gw_fp *fp, const gw_coefficient *density, gw_error *err);
GW_API gw_status gw_fp_set_time(gw_fp *fp, double time, gw_error *err);

/* Takes one time step, and forgets any recorded steps beyond the current one, even if it fails. It
 * fails with GW_ERR_NUMERIC if a coefficient or the new density is not finite. */
GW_API gw_status gw_fp_step(gw_fp *fp, gw_error *err);

/* Goes to the state after so many steps: 0, or any number that has been recorded. The coefficients
 * stay as they were set last. */
GW_API gw_status gw_fp_rewind(gw_fp *fp, int steps, gw_error *err);

/* Of the current state. For NULL they return 0, NaN and NaN. */
GW_API int gw_fp_steps(const gw_fp *fp);
GW_API double gw_fp_time(const gw_fp *fp);
GW_API double gw_fp_mass(const gw_fp *fp);

/* What has happened since step 0. Fields may be added at the end. */
typedef struct gw_fp_balance {
    double initial_mass;
    double absorbed;    /* the net mass that has left through the sides */
    double produced;    /* by the source */
    double unexplained; /* mass + absorbed - produced - initial_mass, which is rounding */
    double min_value;   /* the least density at any step */
} gw_fp_balance;

/* Pass `sizeof *balance` as `size`. */
GW_API gw_status gw_fp_mass_balance(const gw_fp *fp, gw_fp_balance *balance, size_t size,
                                    gw_error *err);

/* Packed arrays over the grid, in which a cell inside an obstacle has 0. The solver owns each, and
 * keeps it unchanged until the same function is called again. With the quadrature weights w, the
 * integral of g f is the sum of w g f over the cells; the mass is that of w f. */
GW_API gw_status gw_fp_density(gw_fp *fp, gw_view *density, gw_error *err);
GW_API gw_status gw_fp_weights(gw_fp *fp, gw_view *weights, gw_error *err);

/* The adjoint p of a cost J is the function with which a change of the current density changes J by
 * the sum of w p df. So for a terminal cost that is the integral of g f, set it to g. A running
 * cost adds its own g, times the weight of the current time in its quadrature. Both are taken at
 * the cells' centres. Stepping forwards or rewinding discards the adjoint. */
GW_API gw_status gw_fp_set_adjoint(gw_fp *fp, const gw_coefficient *adjoint, gw_error *err);
GW_API gw_status gw_fp_add_to_adjoint(gw_fp *fp, double factor, const gw_coefficient *term,
                                      gw_error *err);

/* As gw_fp_density. */
GW_API gw_status gw_fp_adjoint(gw_fp *fp, gw_view *adjoint, gw_error *err);

/* Reverses the step that led to the current state. The time, the density and the adjoint are then
 * those before that step. If the step itself fails, the adjoint is discarded. */
GW_API gw_status gw_fp_adjoint_step(gw_fp *fp, gw_error *err);

/* The derivative of J by the control of the step that has just been reversed. It is also that by a
 * constant drift. NaN if there is no such step or axis. */
GW_API double gw_fp_control_gradient(const gw_fp *fp, int axis);

/* The derivative of J by each element of that step's drift, which must have been an array. The
 * result is packed, has the shape of that array, and stays valid until the next call for the same
 * axis. If one array served several steps, add up their gradients. */
GW_API gw_status gw_fp_drift_gradient(gw_fp *fp, int axis, gw_view *gradient, gw_error *err);

/* The semi-discrete equation df/dt = A f + offset. Cell (i, j) has the index i + j * cells[0]. A is
 * in compressed sparse rows, with the columns of each row in rising order. The library owns this
 * struct, and may add fields at its end. */
typedef struct gw_fp_matrix {
    size_t rows, entries;
    const size_t *row_start; /* rows + 1 of them */
    const size_t *column;
    const double *value;
    const double *offset; /* per row: from the source and the prescribed values */
} gw_fp_matrix;

/* At the current time, with the coefficients as they were set last. A user's scheme must be linear.
 * The result stays valid until the next call. Read the gradients of a reversed step before this. */
GW_API gw_status gw_fp_operator(gw_fp *fp, const gw_fp_matrix **out, gw_error *err);

#endif
