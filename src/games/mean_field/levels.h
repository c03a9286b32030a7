/* The equilibrium of a crowd on the grids of a run, or on any other. */
#ifndef GW_GAMES_MEAN_FIELD_LEVELS_H
#define GW_GAMES_MEAN_FIELD_LEVELS_H

#include "games/mean_field/crowd.h"

/* The coarse grid has half the cells and steps of the fine one. */
typedef struct gw_mean_field_levels {
    gw_mfg_solution coarse, fine;
    gw_table *history; /* may be NULL */
} gw_mean_field_levels;

/* The fine grid for the present horizon, halved so many times, as far as that leaves a grid. */
gw_resolution gw_mean_field_resolution(const gw_mean_field_crowd *crowd, int halvings);

gw_status gw_mean_field_check_memory(const gw_mean_field_crowd *crowd, gw_resolution resolution,
                                     const char *remedy, gw_error *err);

/* What a run asks of a solve. It starts from `start` if that is not NULL, and has converged. */
gw_mfg_request gw_mean_field_request(const gw_mean_field_crowd *crowd, gw_resolution resolution,
                                     const gw_mfg_solution *start);

/* The first sets the crowd's horizon, and solves the coarse grid. The second then solves the fine
 * one. The caller frees the solutions, after a failure too. */
gw_status gw_mean_field_find_horizon(gw_mean_field_crowd *crowd, gw_mean_field_levels *found,
                                     gw_error *err);
gw_status gw_mean_field_solve_fine(const gw_mean_field_crowd *crowd, gw_mean_field_levels *found,
                                   gw_error *err);

/* The number of walkers who are still on their way at the horizon. */
double gw_mean_field_remaining(const gw_mean_field_crowd *crowd, const gw_mfg_solution *solution);

/* The mean time that a walker is on its way, up to the horizon. */
double gw_mean_field_travel_time(const gw_mean_field_crowd *crowd, const gw_mfg_solution *solution);

#endif
