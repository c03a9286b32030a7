/* The two kernels that integrate the prices over time, and what they work on. */
#ifndef GW_GAMES_PEOPLE_QUADRATURE_H
#define GW_GAMES_PEOPLE_QUADRATURE_H

#include "core/simd.h"
#include "games/people/unknowns.h"

#include <stdint.h>

#define GW_EVERYONE SIZE_MAX

/* Which function of the plans is meant. */
typedef struct gw_people_objective {
    size_t player;    /* whose cost it is; GW_EVERYONE for the potential */
    bool is_alone;    /* that player ignores the others */
    int level;        /* how often the step of the pairs' quadrature is halved */
    double stiffness; /* of the bodies: 1, or less while a guess still overlaps */
} gw_people_objective;

typedef struct gw_quadrature {
    const gw_people_game *game;
    gw_people_objective objective;
    gw_cost_parts *part;  /* per player, from the last evaluation */
    uint32_t *near_edges; /* scratch for a walk */
    void *samples;        /* scratch for the pairs: sample_size bytes per player */
} gw_quadrature;

/* Both kernels add to the parts, and to the derivatives unless `unknowns` is NULL. */
typedef struct gw_walk_kernel {
    /* One player's effort and walls, for its own plan. Returns false if that crosses a wall. */
    bool (*add)(gw_quadrature *quadrature, size_t p, const gw_spline *plan,
                const gw_unknowns *unknowns);
} gw_walk_kernel;

typedef struct gw_pairs_kernel {
    size_t sample_size;
    void (*add)(gw_quadrature *quadrature, const gw_spline *plan, const gw_unknowns *unknowns);
} gw_pairs_kernel;

GW_DECLARE_KERNEL(gw_walk_kernel, gw_walk_costs);
GW_DECLARE_KERNEL(gw_pairs_kernel, gw_pair_costs);

#endif
