/* The two halves of a response to given densities: the HJB equation backward, and the
 * Fokker-Planck equation forward.
 *
 * A time step has two stages, as in the method of Peaceman and Rachford. Stage 2n acts along y at
 * the time t_n, and has the running cost. Stage 2n + 1 acts along x between t_n and t_(n+1). With
 * its weights alpha and beta, a stage takes the backward state w on by
 *
 *     u - alpha (H(u) + V) = w,      w += (alpha + beta) (H(u) + V).
 *
 * The forward stages are the exact transposes of these, linearised. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_SWEEPS_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_SWEEPS_H

#include "solvers/coupled/mean_field/costs.h"
#include "solvers/coupled/mean_field/lines.h"
#include "solvers/coupled/mean_field/solution.h"

typedef struct gw_sweep_population {
    gw_mfg_lines lines[2];
    double *value;        /* [stage][cell], each in the layout of its axis */
    double *control_cost; /* [time][cell], or one time if it does not change */
    bool cost_changes;
    double *cost_along_x; /* if it does not change, in the layout of that axis */
    double *state;        /* w, or the masses */
    double *price[2];     /* the control costs of gw_sweep_policy_cost, at even and odd times */
} gw_sweep_population;

typedef struct gw_sweeps {
    const gw_mfg_equation *equation;
    gw_mfg_solution *solution;
    gw_monitor *monitor;
    gw_mfg_costs costs;
    gw_sweep_population population[GW_MAX_POPULATIONS];
    const gw_mfg_lines_kernel *kernel;
    gw_mfg_chain chain;
    double *work[6];
    /* The solution's densities at each time are stored times this, the root of that time's weight.
     * The response is then symmetric in the plain inner product, if the game has a potential. */
    double *scale;
    float *residual;  /* the response minus the densities, scaled alike */
    double *distance; /* its L1 norm at each time, unscaled */
    /* A control cost may vanish with the density, so the response is then cut off at 0. */
    bool needs_positive;
    double added_diffusion;
    double courant_tolerance; /* Newton's method ends when it moves players by fewer cells */
    bool has_values;          /* from an earlier sweep, to start Newton's method from */
} gw_sweeps;

/* Also gives the solution its times and room for its densities. Start from {0}, and close it after
 * a failure too. */
gw_status gw_sweeps_open(gw_sweeps *sweeps, gw_arena *arena, const gw_mfg_equation *equation,
                         gw_mfg_solution *solution, gw_monitor *monitor, gw_error *err);
void gw_sweeps_close(gw_sweeps *sweeps);

gw_status gw_sweeps_add_diffusion(gw_sweeps *sweeps, double added, gw_error *err);

/* Gives `costs` the solution's densities at time number n. */
void gw_sweeps_load_densities(gw_sweeps *sweeps, int n);

/* Finds the best policies against the solution's densities. Each `state` ends as the value at 0.
 * All three sweeps return early if the monitor says to stop. */
gw_status gw_sweep_backward(gw_sweeps *sweeps, gw_error *err);

/* The same, but it keeps the policies, and finds what they cost. */
gw_status gw_sweep_policy_cost(gw_sweeps *sweeps, gw_error *err);

/* Moves the players by those policies. It sets `residual`, and the solution's residual, values,
 * final densities, mass balance and least value. */
gw_status gw_sweep_forward(gw_sweeps *sweeps, gw_error *err);

/* A population's velocity during step n, as [cell][axis], in two dimensions. */
void gw_sweeps_velocities(gw_sweeps *sweeps, int n, int p, float *velocity);

#endif
