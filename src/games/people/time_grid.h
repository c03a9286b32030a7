/* An even grid of times over an equilibrium, with each player's Gaussian at each node. The outputs
 * and the checks of the densities use it.
 *
 * A check measures the excess: what the true densities pay beyond the Gaussians of the closed form.
 * Only the prices that are averaged over a density have one. Both terms are taken at the same
 * nodes, so most of the error of the quadrature in time cancels. */
#ifndef GW_GAMES_PEOPLE_TIME_GRID_H
#define GW_GAMES_PEOPLE_TIME_GRID_H

#include "games/people/game.h"

/* One player at one node. Before it appears, this is its state on appearing. */
typedef struct gw_player_node {
    gw_motion motion;  /* of its plan */
    double variance;   /* m^2, per axis */
    double presence;   /* see gw_person_presence */
    double wall_price; /* per second, in the closed form */
} gw_player_node;

typedef struct gw_time_grid {
    const gw_people_game *game;
    const gw_spline *plan;
    double horizon, dt;    /* s. The horizon is the last frame up to the last arrival. */
    int steps;             /* up to the horizon */
    int nodes;             /* in all; they go on until everyone who leaves has faded */
    double first_reaction; /* s; the pairs are charged from then on */
    gw_player_node *at;    /* [node][player] */
} gw_time_grid;

gw_status gw_time_grid_init(gw_time_grid *grid, gw_arena *arena, const gw_people_game *game,
                            const gw_spline *plan, gw_error *err);

static inline const gw_player_node *gw_player_at(const gw_time_grid *grid, size_t player, int node)
{
    return &grid->at[(size_t)node * grid->game->count + player];
}

/* s: the weights of a node in the integrals over time. They are 0 where nothing is charged. */
double gw_wall_weight(const gw_time_grid *grid, size_t player, int node);
double gw_pair_weight(const gw_time_grid *grid, const size_t player[2], int node);

/* The prices per second at a node, for a player at a point, and for a pair of which the first is at
 * `offset` from the second. The speeds are those of the plans, and contacts are left out. */
double gw_point_wall_price(const gw_time_grid *grid, size_t player, int node, gw_point at);
double gw_point_pair_price(const gw_time_grid *grid, const size_t player[2], int node,
                           gw_point offset);

/* The mean of the second under the two Gaussians. */
double gw_gaussian_pair_price(const gw_time_grid *grid, const size_t player[2], int node);

/* m: two points that are further apart pay nothing. */
double gw_point_pair_reach(const gw_people_game *game, const size_t player[2]);

#endif
