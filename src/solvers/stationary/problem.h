/* What the stationary equations have in common: a problem that can be solved on any grid by one of
 * its schemes, and such a solution. */
#ifndef GW_SOLVERS_STATIONARY_PROBLEM_H
#define GW_SOLVERS_STATIONARY_PROBLEM_H

#include "core/monitor.h"
#include "geometry/region.h"
#include "io/field.h"
#include "solvers/grid/norms.h"

enum { GW_MAX_STEADY_FIELDS = 32 };

/* The arrays lie in its arena, and are over the centres of the cells in rows of constant y. */
typedef struct gw_steady_solution {
    gw_arena arena;
    gw_grid grid;
    double *value;
    double *weight;      /* in norms: the cell's open area, or 0 where the value is not compared */
    double *mass;        /* of each cell, for a density; else NULL */
    double *control;     /* [axis][cell], for a value function; else NULL */
    double average_cost; /* of an ergodic problem, whose values have the mean 0; else NaN */
    double production;   /* the mass per time from the source of a density */
    bool uses_initial;   /* of a density: for its mass, or as the first guess */
    bool has_cut_off_nodes; /* of a value function: no exit can be reached from some */
    bool is_damped;         /* its numerical diffusion may outweigh the true one */
    int iterations;
    double lowest_order;      /* of convergence, that can be relied on */
    gw_norms algebraic_error; /* from rounding, and from ending the iteration */
    double interface_error;   /* in L1, at jumps and thin layers; grids may share it */
    gw_error doubt; /* unless its code is GW_OK: why this may be no solution, however accurate */
} gw_steady_solution;

typedef struct gw_steady_scheme {
    const char *name;
    int order;   /* 0 if the error falls faster than any power */
    double cost; /* of a solve, in sparse factorisations of a five-point matrix */
    const void *definition;
} gw_steady_scheme;

typedef struct gw_steady_problem {
    int dimensions;
    gw_box box;
    const gw_region *region; /* NULL without obstacles */
    bool periodic[2];
    const gw_field *field[GW_MAX_STEADY_FIELDS]; /* surveyed; the cells must resolve them */
    size_t fields;
    double smallest_goal; /* the extent of the smallest region of a goal; infinite without one */
    gw_steady_scheme undamped; /* one without numerical diffusion, if a solution can be damped */
    gw_monitor *monitor;

    /* Fills a solution that gw_steady_solve has prepared. GW_ERR_INPUT says that the discrete
     * problem is ill-posed, and GW_ERR_NUMERIC that other cells or another scheme may succeed. */
    gw_status (*solve)(const void *equation, const gw_steady_scheme *scheme,
                       gw_steady_solution *solution, gw_error *err);
    const void *equation;
} gw_steady_problem;

/* About the peak memory of a solve. */
double gw_steady_bytes(const gw_steady_problem *problem, const size_t cells[2]);

gw_status gw_steady_check_memory(const gw_steady_problem *problem, const size_t cells[2],
                                 gw_place place, gw_error *err);

/* The caller frees the solution's arena. A failure leaves nothing to free. */
gw_status gw_steady_solve(const gw_steady_problem *problem, const gw_steady_scheme *scheme,
                          const size_t cells[2], gw_steady_solution *solution, gw_error *err);

/* The norms of the difference at the centres of the first solution's cells, to which the second is
 * interpolated. They are infinite if no centre can be compared. */
gw_norms gw_steady_difference(const gw_steady_problem *problem, const gw_steady_solution *first,
                              const gw_steady_solution *second);

/* The norms of the error. `sampled` receives the exact values, and the solution's own where nothing
 * is compared. For an ergodic problem they are shifted to the mean 0. */
gw_status gw_steady_error(const gw_steady_solution *solution, const gw_field *exact,
                          double *sampled, gw_norms *norms, gw_error *err);

double gw_steady_minimum(const gw_steady_solution *solution);

/* The centre of a cell for a message, as "x = 1" or "(1, 2)". */
gw_quote gw_cell_name(const gw_grid *grid, size_t cell);

/* Subtracts the weighted mean. */
void gw_remove_mean(size_t size, const double *weight, double *value);

#endif
