/* A solver for a Hamilton-Jacobi-Bellman equation, which you step backwards in time yourself
 * (docs/hjb-solver.md). It solves, from u = g at the horizon,
 *
 *     -du/dt = min over |a| <= speed_limit of (c |a|^2 + (b + a) . grad u) + V + sum(D_k d2u/dk2).
 *
 * The value u is the least expected cost still to come for dX = (b + a) dt + sqrt(2 D) dW, and a is
 * the control. Values stand at the centres of the grid's cells. Axes count from 0. A call that
 * fails leaves the solver as it was, unless it says otherwise. One thread may use a solver at a
 * time. */
#ifndef GIVEWAY_HJB_SOLVER_H
#define GIVEWAY_HJB_SOLVER_H

#include <giveway/grid.h>
#include <giveway/hjb.h>

typedef struct gw_hjb gw_hjb;

/* The first three have the numbers of the same kinds of gw_side, in fp.h. */
typedef enum gw_hjb_side {
    /* Paths may not leave. The wall reflects them if there is diffusion, a speed limit or a
     * Hamiltonian of your own. */
    GW_HJB_WALL,
    GW_HJB_PERIODIC, /* for both ends of an axis, or neither */
    GW_HJB_VALUE,    /* u beyond the side is prescribed; see gw_hjb_set_boundary_value */
    GW_HJB_OPEN,     /* u is continued with the slope that it has there */
    GW_HJB_DIRICHLET /* u on the side itself is prescribed: the cost of leaving there */
} gw_hjb_side;

typedef struct gw_hjb_options {
    size_t size;         /* sizeof(gw_hjb_options) */
    double horizon;      /* s, > 0; the time at which the solver starts. Default 1 */
    double control_cost; /* c > 0, or 0 under a speed limit. Default 1; |a|^2 / 2 has 0.5 */
    double speed_limit;  /* m/s, > 0, on the control. Default INFINITY */

    const char *scheme; /* "weno5" (also for NULL), "godunov", "semi-lagrangian" or "blur" */
    const gw_hjb_scheme *user_scheme;  /* in place of `scheme`; may be NULL */
    const gw_hamiltonian *hamiltonian; /* in place of the minimum; may be NULL */

    gw_hjb_side side[3][2]; /* [axis][low, high]. Default GW_HJB_WALL */
    const char *obstacles;  /* a WKT polygon or multipolygon, with walls round it; may be NULL */

    /* The longest substep, in s. The default of 0 stands for the horizon divided by an eighth of
     * the cells along the longest axis, or by 4 if that is more. */
    double max_time_step;
    /* The fraction of the CFL limit at which the substeps aim, up to 1. Default 0.8. With 0 they
     * follow max_time_step alone, and their stability is your concern: see gw_hjb_courant. */
    double courant;
    int threads; /* 0, the default, for all. The results do not depend on it */
    double blur; /* m, >= 0; the standard deviation of the scheme "blur". Default 0.05 */

    const char *hamiltonian_formula; /* in x, y, t, px and py, in place of `hamiltonian`; or NULL */

    /* How the diffusion is stepped: "explicit" (also for NULL), "implicit", or "auto", which is
     * implicit whenever that saves work. Implicit steps do not shrink as the square of the cells.
     */
    const char *stepping;
} gw_hjb_options;

/* Writes the defaults. `size` is sizeof *options. */
GW_API void gw_hjb_options_init(gw_hjb_options *options, size_t size);

/* The grid needs 4 or more cells along each axis. `options` may be NULL for the defaults; all that
 * they point to is copied. The solver starts at the horizon, with every coefficient 0. */
GW_API gw_status gw_hjb_create(const gw_grid *grid, const gw_hjb_options *options, gw_hjb **out,
                               gw_error *err);
GW_API void gw_hjb_destroy(gw_hjb *hjb); /* accepts NULL */

/* These set V, b and D >= 0, and may be called between any two steps. The solver keeps the values
 * that a function has given, so set it again, or restart, after changing the data that it reads.
 * An array over the solver's own cells may hold anything in the cells inside obstacles. */
GW_API gw_status gw_hjb_set_running_cost(gw_hjb *hjb, const gw_coefficient *cost, gw_error *err);
GW_API gw_status gw_hjb_set_drift(gw_hjb *hjb, int axis, const gw_coefficient *drift,
                                  gw_error *err);
GW_API gw_status gw_hjb_set_diffusion(gw_hjb *hjb, int axis, const gw_coefficient *diffusion,
                                      gw_error *err);

/* Sets u at the low (0) or the high (1) end of an axis. If the side's kind is GW_HJB_DIRICHLET, it
 * is evaluated on the side. If it is GW_HJB_VALUE, it is evaluated at the centres of three more
 * cells outside the grid, and must continue u there. */
GW_API gw_status gw_hjb_set_boundary_value(gw_hjb *hjb, int axis, int end,
                                           const gw_coefficient *value, gw_error *err);

/* Sets g, and restarts. The array may be a view from gw_hjb_value, also with obstacles. */
GW_API gw_status gw_hjb_set_terminal(gw_hjb *hjb, const gw_coefficient *value, gw_error *err);

/* Goes back to u = g at the horizon. The coefficients stay. */
GW_API gw_status gw_hjb_restart(gw_hjb *hjb, gw_error *err);

/* Goes backwards in time by dt > 0, in as many substeps as stability needs, but not beyond t = 0.
 * After GW_ERR_NUMERIC the solver holds the last good state, that at gw_hjb_time. */
GW_API gw_status gw_hjb_step(gw_hjb *hjb, double dt, gw_error *err);

/* The time of the value, the substeps since the last restart, and the largest ratio of one of them
 * to its CFL limit. For NULL they give NaN, 0 and NaN. */
GW_API double gw_hjb_time(const gw_hjb *hjb);
GW_API size_t gw_hjb_substeps(const gw_hjb *hjb);
GW_API double gw_hjb_courant(const gw_hjb *hjb);

/* These give a packed array over the grid, which belongs to the solver. It keeps its contents until
 * the same array is asked for again, or the solver is destroyed.
 *
 * The value is infinite inside obstacles. The control is the component of a along an axis, from the
 * scheme's upwind derivatives; it is 0 inside obstacles. Under a Hamiltonian of your own it is the
 * velocity that the Hamiltonian gives. */
GW_API gw_status gw_hjb_value(gw_hjb *hjb, gw_view *value, gw_error *err);
GW_API gw_status gw_hjb_control(gw_hjb *hjb, int axis, gw_view *control, gw_error *err);

#endif
