/* The players' densities and controls, however they were solved, and the outputs made of them. */
#ifndef GW_GAMES_FP_NASH_WALKS_H
#define GW_GAMES_FP_NASH_WALKS_H

#include "games/fp_nash/game.h"

typedef struct gw_nash_walks {
    const gw_ensemble *solved; /* only its moments and masses are asked for */
    const double *share;       /* of the horizon, at each of its nodes; NULL if they are even */
    gw_point (*control)(const void *context, size_t player, gw_point at, double share);
    const void *context;
} gw_nash_walks;

/* At a node, or between two. */
double gw_walks_share_at(const gw_nash_walks *walks, double node);
int gw_walks_node_near(const gw_nash_walks *walks, double share);

/* Refuses outputs that cannot fit in memory, before the game is solved. */
gw_status gw_nash_check_output_sizes(const gw_nash_game *game, gw_error *err);

/* As arrays and for the replay, where those are wanted. */
gw_status gw_nash_write_densities(const gw_nash_game *game, const gw_nash_walks *walks,
                                  const gw_job *job, gw_error *err);

/* The Monte Carlo check: the "monte_carlo" block and the table of sampled paths. */
gw_status gw_nash_sample(const gw_nash_game *game, const gw_nash_walks *walks, gw_report *report,
                         gw_error *err);

/* Marks who has arrived, once the frames are recorded, and warns of means that pass walls. */
void gw_nash_judge_arrivals(const gw_nash_game *game, const gw_job *job);

#endif
