/* The local Lax-Friedrichs flux of Osher and Shu (1991), for a Hamiltonian of which nothing is
 * known but its values:
 *
 *     H((backward + forward) / 2) + sum over the axes of speed * (forward - backward) / 2.
 *
 * Each speed is the largest |dH/dp| over the whole box that the one-sided derivatives span. Unless
 * H is convex or concave, that may lie anywhere inside the box, so the box is searched.
 *
 * In one dimension the same search gives Godunov's flux, which has less than half the error at a
 * kink: the largest H over the interval if backward < forward, and else the least. */
#ifndef GW_SOLVERS_HJB_LAX_FRIEDRICHS_H
#define GW_SOLVERS_HJB_LAX_FRIEDRICHS_H

#include "solvers/hjb/hamiltonian.h"

typedef struct gw_slope_box {
    const gw_hamiltonian_evaluator *hamiltonian;
    int dimensions;
    gw_point at;
    double time;
    double backward[2], forward[2]; /* 0 along an axis that the grid lacks */
    double slope_range; /* of the slopes over the whole grid; it sets how finely H is sampled */
} gw_slope_box;

typedef struct gw_hjb_flux {
    double central;     /* H at the box's centre; NaN if H is not finite somewhere in the box */
    double dissipation; /* what the flux adds to that */
    double speed[2];
    bool inflects; /* H was found to be neither convex nor concave along some axis of the box */
} gw_hjb_flux;

gw_hjb_flux gw_lax_friedrichs_flux(const gw_slope_box *box);

#endif
