/* One time step of a density on a window of a tiled grid, and its adjoint.
 *
 * The step is that of Peaceman and Rachford (1955). With V the cells' capacities, and K the
 * differences of the fluxes along an axis times dt / 2, it takes f to f' by
 *
 *     r = (V + Ky) f,      (V - Kx) v = r,      (V - Ky) f' = 2 V v - r.
 *
 * The fluxes are central, but exponentially fitted at the faces of cut cells. No flux crosses the
 * sides of the window. Each of the three equations is one pass over the bundles of lines, and so is
 * the adjoint of each. The bundles of one pass do not depend on each other. */
#ifndef GW_SOLVERS_COUPLED_ADI_H
#define GW_SOLVERS_COUPLED_ADI_H

#include "solvers/coupled/tiled_grid.h"

/* A term factor * V * density, which an overlap adds to the adjoint. */
typedef struct gw_adjoint_source {
    gw_window_array density;
    double factor;
} gw_adjoint_source;

/* The parts of the fluxes along an axis that are the same at all faces, times dt / 2h. */
typedef struct gw_adi_weights {
    double half;                             /* 1 / 2 */
    double advection;                        /* half of the velocity that is added to the drift */
    double conductance, inverse_conductance; /* of the central flux */
} gw_adi_weights;

typedef struct gw_adi_step {
    const gw_tiled_grid *grid;
    const gw_tiled_member *member;
    double diffusion, dt;
    gw_point velocity;         /* added to the drift everywhere */
    double negligible;         /* a density of at most this magnitude lies outside the support */
    gw_adi_weights weights[2]; /* the stepper derives them from the above */
    gw_window_array before;
    gw_window_array after;   /* its window is that of the step */
    gw_window_array work[2]; /* on that window too; the forward step uses the first */

    /* The derivative of the cost by `after` is the adjoint plus the sources. The derivative by
     * `before` replaces the adjoint's values, on the window of the step. */
    gw_window_array adjoint;
    const gw_adjoint_source *source;
    size_t sources;
} gw_adi_step;

/* What a pass finds in one bundle. Coordinates count cells from the centre of the cell (0, 0). */
typedef struct gw_adi_sums {
    double mass, first[2], second[2]; /* the sums of V f, of V f x, and of V f x^2 */
    gw_index_box support;             /* the cells that are not negligible; it may have no span */
    double gradient;                  /* by the velocity along the pass's axis */
} gw_adi_sums;

/* One thread's work space. Each array has room for the longest line. */
typedef struct gw_adi_scratch {
    gw_vec *conductance, *conductance_slope, *known, *upper;
} gw_adi_scratch;

typedef struct gw_adi_pass {
    int axis; /* along which its lines run */
    void (*run)(const gw_adi_step *step, size_t bundle, const gw_adi_scratch *scratch,
                gw_adi_sums *sums);
} gw_adi_pass;

enum { GW_ADI_PASSES = 3 };

typedef struct gw_adi_kernel {
    gw_adi_pass pass[GW_ADI_PASSES];
} gw_adi_kernel;

GW_DECLARE_KERNEL(gw_adi_kernel, gw_adi_forward); /* its last pass measures `after` */
GW_DECLARE_KERNEL(gw_adi_kernel, gw_adi_adjoint); /* each pass gives a part of the gradient */

typedef struct gw_integral_kernel {
    gw_adi_pass measure; /* of `after`, without a step */
    /* The sum of V a b over the cells. */
    double (*inner_product)(const gw_tiled_grid *grid, const gw_window_array *a,
                            const gw_window_array *b);
} gw_integral_kernel;

GW_DECLARE_KERNEL(gw_integral_kernel, gw_integral_kernel);

#endif
