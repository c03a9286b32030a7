/* The Fokker-Planck Nash game of Roy, Borzi and Habbal (2017); see docs/fp-nash.md. */
#ifndef GW_GAMES_FP_NASH_MODEL_H
#define GW_GAMES_FP_NASH_MODEL_H

#include "core/model.h"

typedef enum gw_nash_terminal { GW_TERMINAL_EXPECTED, GW_TERMINAL_MEAN } gw_nash_terminal;
typedef enum gw_nash_breadth { GW_SEARCH_NEAR, GW_SEARCH_WIDE } gw_nash_breadth;
typedef enum gw_nash_scheme {
    GW_NASH_AUTO,
    GW_NASH_LEGENDRE,
    GW_NASH_CENTRAL,
    GW_NASH_CHANG_COOPER
} gw_nash_scheme;

/* The table in model.c gives each field's meaning, unit and range. */
typedef struct gw_nash_params {
    double rho, collision_radius, sigma, alpha, nu, spread;
    gw_interval bound;
    gw_nash_terminal terminal;
    gw_nash_breadth search;
    int equilibrium, max_starts, max_equilibria;
    double tolerance;
    gw_nash_scheme scheme;
    bool factored;
    int cells, steps;
    double memory;
    int optimiser; /* a gw_descent_method */
    int max_iterations;
    int samples, sample_paths;
    double close_distance;
    bool densities;
    int density_frames, density_cells;
} gw_nash_params;

extern const gw_model gw_model_fp_nash;

#endif
