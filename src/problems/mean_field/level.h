/* One grid of a mean-field game: choosing it, solving on it, and comparing it with another. */
#ifndef GW_PROBLEMS_MEAN_FIELD_LEVEL_H
#define GW_PROBLEMS_MEAN_FIELD_LEVEL_H

#include "problems/mean_field/read.h"
#include "solvers/coupled/mean_field/solution.h"

/* The coarsest grid that sees the features of the problem's functions. */
gw_resolution gw_mfg_first_resolution(const gw_mfg_problem *problem);

double gw_mfg_bytes(const gw_mfg_problem *problem, gw_resolution resolution);
gw_status gw_mfg_check_memory(const gw_mfg_problem *problem, gw_resolution resolution,
                              const char *key, gw_error *err);

/* It starts from `start` if that has converged; `start` and `history` may be NULL. */
gw_status gw_mfg_solve_level(const gw_mfg_problem *problem, gw_resolution resolution,
                             const gw_mfg_solution *start, double residual, gw_table *history,
                             gw_mfg_solution *solution, gw_error *err);

/* What is compared between grids. The arrays are [population]. */
typedef struct gw_mfg_answer {
    const gw_mfg_solution *solution;
    double *final[GW_MAX_POPULATIONS], *value[GW_MAX_POPULATIONS];
} gw_mfg_answer;

gw_mfg_answer gw_mfg_answer_of(const gw_mfg_solution *solution);

typedef struct gw_mfg_distance {
    gw_norms density; /* at the horizon, of all populations together */
    double value;     /* the mean over a population's players at the start; the larger one */
} gw_mfg_distance;

/* On the finer mesh. If `change` is not NULL, its arrays get the finer answer minus the coarser. */
gw_status gw_mfg_compare(const gw_mfg_problem *problem, const gw_mfg_answer *coarser,
                         const gw_mfg_answer *finer, const gw_mfg_answer *change,
                         gw_mfg_distance *distance, gw_error *err);

/* Against the problem's exact density. */
gw_status gw_mfg_error(const gw_mfg_problem *problem, const gw_mfg_answer *answer, gw_norms *norms,
                       gw_error *err);

void gw_mfg_warn_of_iteration(const gw_mfg_problem *problem, const gw_mfg_solution *solution);

#endif
