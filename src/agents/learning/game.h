/* The game of Rahmati and Talebpour (2018) between a player and its opponent: its pay-offs, and
 * their equilibria. The numbers of equations are those of that paper. */
#ifndef GW_AGENTS_LEARNING_GAME_H
#define GW_AGENTS_LEARNING_GAME_H

#include "agents/learning/perception.h"

/* The terms of one player's pay-offs, which the weights multiply. */
typedef struct gw_payoff_terms {
    double belief[GW_SECTORS];
    double progress[2][GW_SECTORS]; /* without a collision, and with one */
    double bearing[GW_L];
    double collision;             /* with its sign */
    double braking;               /* the fraction of its speed that a collision leaves */
    uint8_t collides[GW_SECTORS]; /* per strategy, a bit for each of the opponent's */
} gw_payoff_terms;

/* An opponent. One who does not choose keeps its heading and speed.  */
typedef struct gw_opponent {
    const gw_player *player; /* NULL for a wall, and for nobody */
    bool chooses;
} gw_opponent;

/* Sets the player's terms in terms[0]. If its pay-offs depend on what the opponent chooses, the
 * game is mutual: it then sets the opponent's terms in terms[1] too, and returns true. */
bool gw_set_payoff_terms(const gw_learning_params *params, const gw_player *player,
                         gw_opponent opponent, gw_payoff_terms terms[2]);

/* The direction of a strategy, of length 1. */
gw_point gw_sector_direction(gw_point heading, int sector);

/* [the player's strategy][the opponent's] */
typedef struct gw_payoffs {
    double of[GW_SECTORS][GW_SECTORS];
} gw_payoffs;

/* Eq. 7, without its random term. */
void gw_set_payoffs(const gw_payoff_terms *terms, const gw_payoff_weights *weights,
                    gw_payoffs *payoffs);

/* Finds the pure Nash equilibrium (eq. 8) with the largest sum of pay-offs, and among equal ones
 * the first. Returns false if there is none. */
bool gw_pure_equilibrium(const gw_payoffs side[2], int choice[2]);

/* The logit equilibrium: both players' probabilities if their pay-offs have standard Gumbel noise.
 * If the game is not `mutual`, the second player keeps to F. */
void gw_logit_equilibrium(const gw_payoffs side[2], bool mutual, double chance[2][GW_SECTORS]);

/* The most probable strategy, and among equal ones the first. */
int gw_likeliest(const double chance[GW_SECTORS]);

/* Turns pay-offs into probabilities, in place. */
void gw_softmax(double value[GW_SECTORS]);

#endif
