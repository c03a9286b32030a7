/* Pairs of walkers who follow the feedback law: random ones, and a representative one. */
#ifndef GW_GAMES_CLOSED_LOOP_PAIRS_H
#define GW_GAMES_CLOSED_LOOP_PAIRS_H

#include "games/closed_loop/density.h"

/* The departures z_1 and z_2 at one of the game's times. */
typedef struct gw_loop_state {
    gw_point departure[2];
} gw_loop_state;

typedef struct gw_loop_pair {
    double effort[2];      /* of the evasion */
    double overlap;        /* the integral of the kernel, without a price */
    double least_distance; /* m */
    bool anticlockwise, touches_wall;
} gw_loop_pair;

enum { GW_LOOP_BATCH = 16 };

/* At most a batch of pairs, from the scene's seed and their numbers, which begin at `first`. `path`
 * may be NULL, and else gets the first pair at each time. */
void gw_loop_sample(const gw_loop_values *values, size_t first, size_t count, gw_loop_pair *pair,
                    gw_loop_state *path);

/* The probability that the line between the two turns anticlockwise as they pass. */
double gw_loop_anticlockwise(const gw_loop_game *game, const gw_loop_density *density);

/* Sets the paths of the pair that passes on the likelier side, at that side's median distance. */
gw_status gw_loop_representative(const gw_loop_values *values, const gw_loop_density *density,
                                 gw_arena *arena, gw_profile *paths, gw_error *err);

#endif
