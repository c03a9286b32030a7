/* The bases and kernels of the product ensembles. They solve four one-dimensional Fokker-Planck
 * problems side by side, one in each SIMD lane.
 *
 * A state holds the coefficients of an orthonormal basis, so the integral of a product of two
 * densities is a plain sum of products. Time steps are Crank-Nicolson's. */
#ifndef GW_SOLVERS_COUPLED_LINES_H
#define GW_SOLVERS_COUPLED_LINES_H

#include "core/simd.h"

/* A factorisation is a chain of divisions, each waiting for the last. Several factorisations
 * at once keep the processor busy, so steps are prepared in batches. */
enum { GW_BATCH = 4, GW_FACTOR_ROWS = 16, GW_TABLE_ROWS = 5, GW_CONSTANT_ROWS = 3 };

typedef struct gw_lines {
    gw_vec length, diffusion;
    size_t size; /* unknowns per line */
    double dt;
    const gw_vec *table;    /* what the kernel tabulates: GW_TABLE_ROWS * (size + 2) */
    const gw_vec *velocity; /* per step, padded to whole batches */
    /* The drift at the size - 1 inner faces, face_stride apart from step to step. NULL if the drift
     * is the same all along each line, and so part of the velocity. */
    const gw_vec *face_drift;
    size_t face_stride;
    gw_vec *factor; /* GW_FACTOR_ROWS * size */
    /* For the Legendre kernel: the inverse pivots of every step, which the adjoint then need not
     * prepare again. If it is NULL, only those of one batch are kept, in `factor`. */
    gw_vec *pivots;
    gw_vec *scratch; /* 2 * size */
} gw_lines;

/* n_k, the integral of the square of the Legendre polynomial L_k over [-1, 1]. */
static inline double gw_legendre_norm_squared(size_t k)
{
    return 2 / (2 * (double)k + 1);
}

typedef struct gw_line_kernel {
    void (*tabulate)(size_t size, gw_vec *table); /* may be NULL */
    /* Prepares the batch that begins at step `first`, a multiple of GW_BATCH. */
    void (*prepare)(const gw_lines *lines, size_t first);
    void (*step)(const gw_lines *lines, size_t step, const gw_vec *before, gw_vec *after);
    /* Carries the adjoint from the end of the step to its start, and writes the derivative by the
     * step's velocity. */
    void (*adjoint_step)(const gw_lines *lines, size_t step, const gw_vec *before,
                         const gw_vec *after, gw_vec *adjoint, gw_vec *derivative);
} gw_line_kernel;

GW_DECLARE_KERNEL(gw_line_kernel, gw_legendre_kernel);
GW_DECLARE_KERNEL(gw_line_kernel, gw_central_kernel);
GW_DECLARE_KERNEL(gw_line_kernel, gw_chang_cooper_kernel);

/* One lane of a state. Coordinates count from the middle of the line. */
typedef struct gw_line {
    gw_vec *state;
    int lane;
    size_t size;
    double length;
    const double *constant; /* what the basis tabulates: GW_CONSTANT_ROWS * size */
} gw_line;

typedef struct gw_line_basis {
    void (*tabulate)(size_t size, double *constant); /* may be NULL */
    /* A Gaussian, cut off at the ends and normalised. Returns false if memory runs out. */
    bool (*set_gaussian)(gw_line line, double mean, double spread);
    /* The weights whose sum with a state gives the integral of x^power f, for power 1 or 2. */
    void (*set_moment_weights)(gw_line line, int power);
    /* As gw_masses_below_fn of ensemble.h. */
    void (*masses_below)(gw_line line, size_t count, double *value);
} gw_line_basis;

/* The moments up to x^2 depend on the first three Legendre modes alone. */
enum { GW_LEGENDRE_MOMENT_MODES = 3 };

GW_DECLARE_KERNEL(gw_line_basis, gw_legendre_basis);
extern const gw_line_basis gw_cell_basis;

/* Sums of products between two states whose lanes are (p's x, p's y, q's x, q's y). Index 0 pairs
 * each lane with the same lane, and index 1 with the same axis of the other member. */
typedef struct gw_overlap_kernel {
    void (*multiply)(size_t size, const gw_vec *state, const gw_vec *other, gw_vec sum[2]);
    /* A member's overlap is the product of its two sums, under gw_penalised_overlap. This writes it
     * to both its lanes, and in `slope` the derivatives by the sums. */
    void (*overlap)(size_t size, const gw_vec *state, const gw_vec *other, double slack,
                    gw_vec value[2], gw_vec slope[2]);
    void (*add)(size_t size, const gw_vec factor[2], const gw_vec *other, gw_vec *adjoint);
} gw_overlap_kernel;

GW_DECLARE_KERNEL(gw_overlap_kernel, gw_overlap_kernel);

#endif
