/* What the encounter adds to each player's value function. */
#ifndef GW_GAMES_CLOSED_LOOP_VALUES_H
#define GW_GAMES_CLOSED_LOOP_VALUES_H

#include "games/closed_loop/game.h"
#include "games/closed_loop/interpolation.h"
#include "games/closed_loop/stage.h"

/* A player's excess value is `value_scale` times its field. Its evasion is `gain` times the field's
 * gradient. Two players who are alike or cooperate have one field; each then has half of it. */
typedef struct gw_loop_values {
    const gw_loop_game *game;
    gw_arena arena;
    gw_grid grid; /* of zeta, with a node at the centre of each cell, and one at 0 */
    gw_loop_layout layout;
    const gw_loop_interpolation *interpolation;
    int fields;
    double value_scale[2], gain[2];
    float *stored; /* [time][field][y][x], before the parting */
    double peclet; /* of a cell, at the fastest evasion to be expected */
    double steps;
    bool is_complete; /* false if the user has stopped the solve, or if it was unstable */
} gw_loop_values;

static inline float *gw_loop_stored(const gw_loop_values *values, int n, int field)
{
    const size_t nodes = values->layout.nodes;
    return values->stored + ((size_t)n * (size_t)values->fields + (size_t)field) * nodes * nodes;
}

/* A grid has 2 * half_cells + 1 nodes per side. */
enum { GW_LOOP_FEWEST_HALF_CELLS = 4 };

/* Estimates of a solve's memory, and of its nodes times fields times steps. */
double gw_loop_bytes(const gw_loop_game *game, gw_loop_play play, double half_cells);
double gw_loop_work(const gw_loop_game *game, gw_loop_play play, double half_cells);

/* The caller frees the arena after a failure too. */
gw_status gw_loop_values_solve(gw_loop_values *values, const gw_loop_game *game, gw_loop_play play,
                               int half_cells, gw_error *err);

#endif
