/* A player's cost to second order about a path: the pieces of Newton's method. */
#ifndef GW_GAMES_HJB_GAME_EXPANSION_H
#define GW_GAMES_HJB_GAME_EXPANSION_H

#include "games/hjb_game/game.h"

/* A symmetric matrix. */
typedef struct gw_form {
    double xx, xy, yy;
} gw_form;

/* form + weight * a a' */
static inline gw_form gw_form_plus(gw_form form, double weight, gw_point a)
{
    return (gw_form){form.xx + weight * a.x * a.x, form.xy + weight * a.x * a.y,
                     form.yy + weight * a.y * a.y};
}

/* The derivatives by one point of the path. */
typedef struct gw_point_terms {
    gw_point gradient;
    gw_form convex, concave; /* the Hessian is the first less the second */
    gw_form onward;          /* by this point and the next */
} gw_point_terms;

/* strength * exp(-|gap| / range), times `weight`. Adds its derivatives by the gap. */
double gw_expand_repulsion(const gw_avoid_params *params, gw_point gap, double weight,
                           gw_point_terms *terms);

/* Walls act through a barrier that begins at `reach` from them and is infinite on them. */
typedef struct gw_barrier {
    double reach;  /* m */
    double value;  /* infinite if the path touches or crosses a wall */
    double excess; /* about what the path pays for keeping off them */
} gw_barrier;

/* Adds the barrier's derivatives to `terms`, which may be NULL. */
gw_barrier gw_expand_walls(const gw_avoid_game *game, const gw_point *path, int steps, double reach,
                           gw_point_terms *terms);

/* Writes the derivatives of the player's cost without the lateral one, and returns the whole cost.
 */
double gw_expand_cost(const gw_avoid_game *game, const gw_profile *profile, size_t player,
                      const gw_point *path, gw_point_terms *terms);

#endif
