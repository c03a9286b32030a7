/* The part A of the discrete Fokker-Planck operator that acts along one axis, as the kernels see
 * it. Every scheme implements gw_axis_ops, which works on a bundle of eight lines of cells. The
 * time steps and their adjoints are written in terms of these operations alone. */
#ifndef GW_SOLVERS_FP_BUNDLE_H
#define GW_SOLVERS_FP_BUNDLE_H

#include "core/simd.h"
#include "solvers/fp/samples.h"
#include "solvers/fp/schemes.h"

/* Position k of a bundle's eight lines is the two vectors at 2 k and 2 k + 1. */
enum { GW_HALVES = GW_BUNDLE / GW_LANES };

/* This is added to densities so that their far tails never become subnormal numbers, on which
 * processors are slow. Any value far below rounding and far above 1e-308 would do. */
#define GW_SUBNORMAL_GUARD 1e-200

typedef struct gw_axis {
    const gw_fp_equation *equation;
    const gw_mesh *mesh;
    const gw_known_density *known;
    const gw_flux_scheme *scheme;
    const struct gw_axis_ops *ops;
    const struct gw_flux_solver *flux_solver; /* a faster way for some steps, or NULL */
    int index, threads;
    size_t cells, bundles;
    double h, dt, time;
    gw_side side[2];
    bool divergence_form, with_adjoint;
    /* Near a steady state a line solve makes the same rounding error in every step, which would add
     * up in the mass. So its result is formed as a difference of fluxes. Implicit Euler does not do
     * this, since it could turn a value negative. */
    bool conservative_update;
    double control; /* added to the drift */

    gw_samples drift, diffusion, value[2];
    gw_samples robin[2]; /* without values on a side of another kind */
    /* Per end, the side's values at the two ends of the last split step. They
     * are open only in two dimensions, and if the values use t. */
    gw_samples recent_value[2][2];
    /* In Ito's form with a D that varies along the axis, the flux is b f - d(D f)/da. Then
     * central_diffusion has D at the centres, and the flux is net_drift f - net_diffusion df/da.
     * Otherwise central_diffusion has no values, and the net coefficients are the given ones. */
    gw_samples central_diffusion;
    gw_bundled_array net_drift, net_diffusion;

    /* These depend on the kind of the coefficients, and lie in `derived`. */
    gw_arena derived;
    bool net_is_current;
    gw_vec *cached_weights; /* of every bundle, if the coefficients do not use t; else NULL */
    bool *is_cached;        /* per bundle */
    /* The derivative by each sample of the drift, as [bundle][along][line]. It is NULL unless there
     * is an adjoint and the drift is an array. */
    double *drift_gradient;

    const double *aperture, *capacity; /* as in gw_mesh; NULL without obstacles */
    const bool *is_whole;              /* per bundle: whether no obstacle touches it */
    const unsigned char *is_cut; /* [bundle][face]: whether it touches a cut cell on any line */
    const double *line_area;     /* per line: the factor that turns flux / h into mass per time */
    struct gw_spectral_plans *spectral;
} gw_axis;

/* Eight lines, as one thread works on them. */
typedef struct gw_bundle {
    const gw_axis *axis;
    size_t index;
    const gw_vec *weights; /* set by `open` */
    gw_vec *scratch;       /* GW_SCRATCH_LINES times gw_face_vectors */
} gw_bundle;

enum { GW_SCRATCH_LINES = 24 };

/* With a prescribed side A is affine, and the transposes are those of its linear part. */
typedef struct gw_axis_ops {
    void (*open)(gw_bundle *bundle); /* may be NULL */
    void (*apply)(const gw_bundle *bundle, const gw_vec *f, gw_vec *out);
    /* Writes (dA f / df)' adjoint to `out`, unless that is NULL. Returns the derivative of
     * adjoint . A f by the control, and adds those by the drift to the axis' drift_gradient. */
    double (*apply_transpose)(const gw_bundle *bundle, const gw_vec *f, const gw_vec *adjoint,
                              gw_vec *out);
    /* Replaces f by the m with m - gamma A m = f. NULL for a scheme that is only explicit. */
    void (*solve)(const gw_bundle *bundle, double gamma, bool transposed, gw_vec *f);
    /* The mass per time that leaves through the two ends. NULL if none can. */
    double (*outflow)(const gw_bundle *bundle, const gw_vec *f);
    /* The same for the result of the last solve, from the very fluxes that it used. */
    double (*solved_outflow)(const gw_bundle *bundle, const gw_vec *m);
} gw_axis_ops;

/* Two-point fluxes on lines with ends; the other linear fluxes; Fourier series; a user's fluxes. */
GW_DECLARE_KERNEL(gw_axis_ops, gw_tridiagonal_ops);
GW_DECLARE_KERNEL(gw_axis_ops, gw_banded_ops);
GW_DECLARE_KERNEL(gw_axis_ops, gw_spectral_ops);
extern const gw_axis_ops gw_plugin_ops;

/* The number of vectors in a line that has an entry for each face. */
static inline size_t gw_face_vectors(const gw_axis *axis)
{
    return GW_HALVES * (axis->cells + 1);
}

static inline const gw_vec *gw_bundle_part(const gw_bundle *bundle, gw_bundled_array array)
{
    return (const gw_vec *)(array.value + bundle->index * array.stride);
}

static inline const gw_vec *gw_bundle_samples(const gw_bundle *bundle, const gw_samples *samples)
{
    return gw_bundle_part(bundle, (gw_bundled_array){samples->value, samples->stride});
}

/* NULL if that gradient is not wanted. */
static inline gw_vec *gw_bundle_drift_gradient(const gw_bundle *bundle)
{
    const gw_axis *axis = bundle->axis;
    if (!axis->drift_gradient)
        return NULL;
    return (gw_vec *)axis->drift_gradient + bundle->index * GW_HALVES * axis->drift.length;
}

/* NULL where every cell of the bundle is whole. */
static inline const gw_vec *gw_bundle_capacity(const gw_bundle *bundle)
{
    const gw_axis *axis = bundle->axis;
    if (!axis->capacity || axis->is_whole[bundle->index])
        return NULL;
    return (const gw_vec *)axis->capacity + bundle->index * GW_HALVES * axis->cells;
}

static inline double gw_lane_sum(gw_vec sum)
{
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

#endif
