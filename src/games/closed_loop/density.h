/* The density of zeta under the feedback law, and the expectations that follow from it. */
#ifndef GW_GAMES_CLOSED_LOOP_DENSITY_H
#define GW_GAMES_CLOSED_LOOP_DENSITY_H

#include "games/closed_loop/feedback.h"

typedef struct gw_loop_density {
    gw_cost_parts part[2]; /* the expected effort of the evasion, and the overlap */
    gw_grid grid;
    double *across; /* the mass in each row of cells at the meeting */
} gw_loop_density;

gw_status gw_loop_density_solve(gw_loop_density *density, const gw_loop_values *values,
                                gw_arena *arena, gw_error *err);

/* The probability that the y of zeta is below this at the meeting. */
double gw_loop_density_below(const gw_loop_density *density, double y);

/* The inverse of that. */
double gw_loop_density_quantile(const gw_loop_density *density, double probability);

#endif
