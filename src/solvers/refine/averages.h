/* Integrals of surveyed fields over a cell or a step, by quadrature that adapts to their jumps and
 * peaks. A value at one point would move a jump by half a cell, and miss a peak altogether. */
#ifndef GW_SOLVERS_REFINE_AVERAGES_H
#define GW_SOLVERS_REFINE_AVERAGES_H

#include "solvers/refine/survey.h"

/* The block of these widths round a point. It is smaller by rounding, so that a jump on its side
 * lies outside it. */
gw_block gw_block_round(const double at[3], const double width[3]);

/* Whether a jump, a kink or a peak of the field may lie in the block. */
bool gw_field_is_rough_in(const gw_evaluator *evaluator, const gw_block *block);

/* Whether the field is known to change by a negligible amount in the block. */
bool gw_field_is_flat_in(const gw_evaluator *evaluator, const gw_block *block);

/* A quadrature over a block, for one field or for two at once. */
typedef struct gw_quadrature {
    const gw_evaluator *evaluator[2]; /* the second may be NULL */
    /* GW_USES flags of those to integrate over; the others stay at the centre. */
    unsigned variables;
    /* Gauss points, 1, 2 or 5, along a variable in which nothing is rough. */
    int points;
    /* Called for each node. The weights add up to 1. Along one variable the nodes ascend. */
    void (*visit)(void *context, const double at[3], double weight);
    void *context;
} gw_quadrature;

void gw_integrate(const gw_quadrature *quadrature, const gw_block *block);

typedef enum gw_mean {
    GW_ARITHMETIC_MEAN, /* for data, sources, costs and drifts */
    GW_HARMONIC_MEAN    /* for a diffusion or a speed; 0 if it vanishes in a part of the block */
} gw_mean;

/* The mean over the block of these widths round at = (x, y, t). Where the field is smooth at that
 * scale, it is the value at the point, so that a scheme of high order keeps its order. It fails as
 * gw_evaluate does. */
gw_status gw_field_mean(const gw_evaluator *evaluator, const double at[3], const double width[3],
                        gw_mean kind, double *value, gw_error *err);

/* The mean with the weights of linear interpolation between the centres of a grid's cells, for the
 * cell with its centre at `at`, and over a time of `duration`. Unlike plain means, these keep the
 * centre of mass of a peak that is narrower than a cell. */
double gw_field_hat_mean(const gw_evaluator *evaluator, const gw_grid *grid, const double at[3],
                         double duration);

#endif
