/* Evaluates the costs of a mean-field game over a mesh, for given densities. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_COSTS_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_COSTS_H

#include "solvers/coupled/mean_field/convolution.h"

typedef struct gw_cost_sampler {
    const gw_mfg_cost *cost;
    gw_formula *formula;    /* NULL unless it uses the densities */
    double *offset, *slope; /* the cost is offset + slope f, if `is_affine` */
    bool is_affine;
} gw_cost_sampler;

typedef struct gw_mfg_costs {
    const gw_mfg_equation *equation;
    const gw_mfg_mesh *mesh;
    double *density[GW_MAX_POPULATIONS]; /* the caller fills these, and calls gw_mfg_costs_update */
    bool floors_density;                 /* whether the control cost is kept from seeing a vacuum */
    double *bystanders;
    double *total, *smoothed; /* of all densities, and its convolution */
    double moment[GW_MAX_POPULATIONS][GW_COUPLINGS];
    gw_convolution convolution;
    gw_cost_sampler sampler[GW_MAX_POPULATIONS][GW_MFG_COSTS];
} gw_mfg_costs;

/* Start from {0}, and close it after a failure too. */
gw_status gw_mfg_costs_open(gw_mfg_costs *costs, gw_arena *arena, const gw_mfg_equation *equation,
                            const gw_mfg_mesh *mesh, gw_error *err);
void gw_mfg_costs_close(gw_mfg_costs *costs);

/* The second keeps the convolution, the masses and the means as they were. */
void gw_mfg_costs_update(gw_mfg_costs *costs);
void gw_mfg_costs_update_local(gw_mfg_costs *costs);

/* Fails where a cost is not finite, or where the control cost is not positive. */
gw_status gw_mfg_costs_sample(gw_mfg_costs *costs, int population, gw_mfg_cost_kind kind, double t,
                              double *values, gw_error *err);

#endif
