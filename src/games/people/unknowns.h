/* The unknowns of a descent, and the gradient and the Hessian by them. They are the free control
 * points and the durations of the plans that may change. The points are ordered by the time at
 * which they cease to act, and the durations come last. The Hessian is then a band with a border.
 */
#ifndef GW_GAMES_PEOPLE_UNKNOWNS_H
#define GW_GAMES_PEOPLE_UNKNOWNS_H

#include "games/people/game.h"
#include "solvers/optimise/envelope.h"

#define GW_FIXED SIZE_MAX

typedef struct gw_unknowns {
    const gw_people_game *game;
    size_t count;
    size_t **of_point;   /* [player][control point]: the index of its x, before y; or GW_FIXED */
    size_t *of_duration; /* [player] */
    gw_envelope shape;
    size_t entries; /* of a matrix of that shape */
    double *gradient;
    double *hessian, *metric, *factor; /* the last is scratch for the caller */

    struct gw_point_support *support;
    size_t free_points, capacity;
} gw_unknowns;

/* `changes` says per player whether its plan may change. The caller frees the arena and the
 * unknowns, after a failure too. */
gw_status gw_unknowns_init(gw_unknowns *unknowns, gw_arena *arena, const gw_people_game *game,
                           const gw_spline *plan, const bool *changes, gw_error *err);
void gw_unknowns_free(gw_unknowns *unknowns);

/* Orders the unknowns for these plans, and clears the gradient and the Hessian. It also sets the
 * metric, in which a change dx of the paths has the squared length
 * integral(|dx'|^2 + |dx|^2 / (2 s)^2) dt. */
gw_status gw_unknowns_arrange(gw_unknowns *unknowns, const gw_spline *plan, gw_error *err);

/* to = from + fraction * step, for the plans that may change. */
void gw_unknowns_move(const gw_unknowns *unknowns, const gw_spline *from, const double *step,
                      double fraction, gw_spline *to);

/* `unknowns` may be NULL. */
static inline bool gw_plan_changes(const gw_unknowns *unknowns, size_t p)
{
    return unknowns && unknowns->of_duration[p] != GW_FIXED;
}

#endif
