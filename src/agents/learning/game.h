/* The game between a player and its opponent: pay-offs, and their equilibria. */
#ifndef GW_AGENTS_LEARNING_GAME_H
#define GW_AGENTS_LEARNING_GAME_H

#include "agents/learning/perception.h"

/* One side's terms, which the weights multiply. */
typedef struct gw_stake {
    double belief[GW_SECTORS];
    double progress[2][GW_SECTORS]; /* without a collision, and with one */
    double bearing[GW_L];
    double collision;             /* with its sign */
    double braking;               /* the share of its speed that a collision leaves */
    uint8_t collides[GW_SECTORS]; /* per own strategy, a bit for each of the opponent's */
} gw_stake;

/* What an opponent is like. One who does not choose keeps its heading and speed. */
typedef struct gw_rival {
    const gw_mind *mind; /* NULL for a wall, and for nobody */
    bool chooses;
} gw_rival;

/* Fills the second only if the first's pay-offs depend on what the opponent chooses, and says so.
 */
bool gw_set_stakes(const gw_learning_params *params, const gw_mind *own, gw_rival rival,
                   gw_stake stake[2]);

/* The direction of a strategy, of length 1. */
gw_point gw_way_of_sector(gw_point heading, int sector);

/* [own strategy][the opponent's] */
typedef struct gw_payoffs {
    double of[GW_SECTORS][GW_SECTORS];
} gw_payoffs;

void gw_set_payoffs(const gw_stake *stake, const gw_weights *weights, gw_payoffs *payoffs);

/* Of the pure Nash equilibria the one with the largest sum, and of equal ones the first. Returns
 * false if there is none. */
bool gw_pure_equilibrium(const gw_payoffs side[2], int choice[2]);

/* The probabilities of both sides under unit Gumbel noise. Without `mutual`, the second keeps to F.
 */
void gw_logit_equilibrium(const gw_payoffs side[2], bool mutual, double chance[2][GW_SECTORS]);

/* Of equal ones, the first. */
int gw_likeliest(const double chance[GW_SECTORS]);

/* Turns pay-offs into probabilities, in place. */
void gw_softmax(double value[GW_SECTORS]);

#endif
