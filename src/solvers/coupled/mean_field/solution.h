/* An equilibrium on one mesh, as far as it was found. */
#ifndef GW_SOLVERS_COUPLED_MEAN_FIELD_SOLUTION_H
#define GW_SOLVERS_COUPLED_MEAN_FIELD_SOLUTION_H

#include "core/monitor.h"
#include "io/table.h"
#include "solvers/coupled/mean_field/mesh.h"
#include "solvers/refine/controller.h"

typedef struct gw_population_state {
    double *initial, *final;   /* densities */
    double *value;             /* at t = 0 */
    double absorbed, produced; /* per second in a stationary game */
    double cost_rate;          /* the lambda of a stationary game */
    double exploitability;     /* the mean gain of a player who changes to the best response */
} gw_population_state;

/* Why an iteration has not converged. Only a stationary game tells the last two apart. */
typedef enum gw_mfg_failure {
    GW_MFG_DENSITIES_MOVE,
    GW_MFG_VALUES_MOVE, /* although the densities have settled */
    GW_MFG_NO_STEP      /* Newton's step could not be found */
} gw_mfg_failure;

typedef struct gw_mfg_solution {
    gw_arena arena;
    gw_resolution resolution;
    gw_mfg_mesh mesh;
    gw_population_state population[GW_MAX_POPULATIONS];
    double *time;      /* steps + 1 of them */
    double *densities; /* [time][population][cell]; on the heap, and NULL once it is forgotten */
    float *velocities; /* under the best policy, as [step][population][cell][axis]; if asked for */
    double residual;   /* the L1 distance between the densities and the response to them */
    double min_value;
    int iterations;
    gw_mfg_failure failure;
    bool converged, rewards_crowding;
} gw_mfg_solution;

typedef struct gw_mfg_request {
    gw_resolution resolution;
    const gw_mfg_solution *start; /* on any mesh; may be NULL */
    double residual;              /* to reach */
    int max_iterations;
    double bytes;          /* that it should stay within */
    bool keeps_velocities; /* only in two dimensions */
    gw_monitor *monitor;
    gw_table *history; /* may be NULL; see gw_mfg_history_columns */
} gw_mfg_request;

extern const char *const gw_mfg_history_columns[];

/* Starts a solution: its mesh, its arrays and its initial densities. */
gw_status gw_mfg_solution_init(gw_mfg_solution *solution, const gw_mfg_equation *equation,
                               gw_resolution resolution, gw_error *err);
void gw_mfg_solution_free(gw_mfg_solution *solution);

/* Also frees the struct, which is on the heap, as the convergence study asks. */
void gw_mfg_solution_destroy(void *solution);

/* Counts an iteration with the solution's present residual. */
gw_status gw_mfg_record(gw_mfg_solution *solution, const gw_mfg_request *request,
                        double added_diffusion, gw_error *err);

/* What is left of the mass balance, summed over the populations. */
double gw_mfg_mass_drift(const gw_mfg_equation *equation, const gw_mfg_solution *solution);

/* A population's density at a time, linear between the steps. */
void gw_mfg_density_at(const gw_mfg_solution *solution, int populations, int population, double t,
                       double *density);

#endif
