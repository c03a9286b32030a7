/* The costs of given plans, by quadrature of the prices over time. */
#ifndef GW_GAMES_PEOPLE_POTENTIAL_H
#define GW_GAMES_PEOPLE_POTENTIAL_H

#include "games/people/quadrature.h"

typedef struct gw_potential {
    gw_quadrature quadrature;
    const gw_walk_kernel *walk;
    const gw_pairs_kernel *pairs;
} gw_potential;

gw_status gw_potential_init(gw_potential *potential, gw_arena *arena, const gw_people_game *game,
                            gw_people_objective objective, gw_error *err);

/* Infinite if a path crosses a wall. If `unknowns` is not NULL, they must have been arranged for
 * these plans, and they receive the derivatives. */
double gw_potential_evaluate(gw_potential *potential, const gw_spline *plan,
                             const gw_unknowns *unknowns);

#endif
