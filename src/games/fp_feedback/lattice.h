/* The cells and the times on which the players' controls and densities meet. */
#ifndef GW_GAMES_FP_FEEDBACK_LATTICE_H
#define GW_GAMES_FP_FEEDBACK_LATTICE_H

#include "games/fp_feedback/model.h"
#include "games/fp_nash/game.h"

/* A cell whose centre lies in an obstacle has no value of its own, so its mass counts in a
 * neighbour as well, and it is the neighbour that the others avoid. */
typedef struct gw_lodger {
    size_t cell, host;
} gw_lodger;

typedef struct gw_lattice {
    gw_raster raster;
    double h[2];
    size_t size;
    int longer; /* the cells along the longer side */
    int steps;
    /* Of the horizon, at each node. The steps shorten where a density changes its width quickly,
     * above all at the end, where the controls draw it together. */
    double *share;
    double *per_area; /* what turns a cell's mass into a density; 0 for a lodger */
    gw_lodger *lodger;
    size_t lodgers;
} gw_lattice;

gw_status gw_lattice_init(gw_lattice *lattice, gw_arena *arena, const gw_nash_game *game,
                          int longer, gw_error *err);

/* Those that such a lattice has. */
int gw_lattice_steps(const gw_nash_game *game, int longer);

/* The step that holds a share of the horizon, and how far into it that lies, from 0 to 1. */
int gw_lattice_step_at(const gw_lattice *lattice, double share, double *within);

/* Alone and without walls: the control per metre of miss, in 1/s, and the standard deviation. */
double gw_feedback_gain(const gw_nash_game *game, size_t player, double time);
double gw_feedback_spread(const gw_nash_game *game, size_t player, double time);

/* The least of those deviations half way, which is what the cells must resolve. */
double gw_feedback_width(const gw_nash_game *game);

/* What of the room or the open ground the densities can be expected to reach. */
gw_box gw_feedback_box(const gw_nash_game *game);

#endif
