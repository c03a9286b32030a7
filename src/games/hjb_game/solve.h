/* From a first guess to an equilibrium whose paths meet the tolerance. These are the operations of
 * gw_game_type that have the same names. */
#ifndef GW_GAMES_HJB_GAME_SOLVE_H
#define GW_GAMES_HJB_GAME_SOLVE_H

#include "games/equilibria/game.h"

gw_status gw_hjb_game_solve(gw_solution *solution, gw_error *err);
gw_status gw_hjb_game_confirm(gw_solution *solution, gw_error *err);

/* Confirms what a coarse search has found, leaves any saddle point, and doubles the steps of
 * polished paths until they meet the tolerance. */
gw_status gw_hjb_game_refine(gw_solution *base, gw_error *err);

bool gw_hjb_game_are_same(const gw_solution *first, const gw_solution *second);

gw_status gw_hjb_game_solve_level(const gw_solution *coarse, gw_refinement refinement, int halvings,
                                  gw_solution *base, gw_study_level *level, gw_error *err);

/* What gw_hjb_game_solve_level's steppings are called. */
extern const char *const gw_hjb_game_stepping_names[];

#endif
