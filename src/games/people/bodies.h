/* Measures, on a fine grid of times, how well plans suit people with bodies. */
#ifndef GW_GAMES_PEOPLE_BODIES_H
#define GW_GAMES_PEOPLE_BODIES_H

#include "games/people/game.h"

/* m. Plans in which a body overlaps another or a wall by more are infeasible. */
#define GW_TOLERATED_OVERLAP 0.01

/* The worst moment of one kind. */
typedef struct gw_extreme {
    double amount; /* 0 if it never happens */
    double time;
    size_t player[2];
} gw_extreme;

/* m, beyond what the starts force. Two who do not react may walk through each other. */
gw_extreme gw_worst_overlap(const gw_people_game *game, const gw_spline *plan);

/* m, beyond what the start and the goal force. */
gw_extreme gw_worst_wall_overlap(const gw_people_game *game, const gw_spline *plan);

/* m: the same as gw_worst_overlap, for any two. */
double gw_pair_overlap(const gw_people_game *game, const gw_spline *plan, size_t first,
                       size_t second);

#endif
