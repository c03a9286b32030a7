/* The costs of given plans, by quadrature of the prices over time. */
#ifndef GW_GAMES_PEOPLE_POTENTIAL_H
#define GW_GAMES_PEOPLE_POTENTIAL_H

#include "games/people/unknowns.h"

#define GW_EVERYONE SIZE_MAX

/* Which function of the plans is meant. */
typedef struct gw_people_objective {
    size_t player;    /* whose cost it is; GW_EVERYONE for the potential */
    bool is_alone;    /* that player ignores the others */
    int level;        /* how often the step of the pairs' quadrature is halved */
    double stiffness; /* of the bodies: 1, or less while a guess still overlaps */
} gw_people_objective;

typedef struct gw_potential {
    const gw_people_game *game;
    gw_people_objective objective;
    gw_cost_parts *part;  /* per player, from the last evaluation */
    uint32_t *near_edges; /* scratch */
    struct gw_player_sample *sample;
} gw_potential;

gw_status gw_potential_init(gw_potential *potential, gw_arena *arena, const gw_people_game *game,
                            gw_people_objective objective, gw_error *err);

/* Infinite if a path crosses a wall. If `unknowns` is not NULL, they must have been arranged for
 * these plans, and they receive the derivatives. */
double gw_potential_evaluate(gw_potential *potential, const gw_spline *plan,
                             const gw_unknowns *unknowns);

/* The weight of a player in the pairs' prices, and its two derivatives by the duration. Returns
 * false, and writes only the weight 0, if the player has not appeared or has faded. */
bool gw_presence(const gw_person *person, const gw_spline *plan, double time, double presence[3]);

#endif
