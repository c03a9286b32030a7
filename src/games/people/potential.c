/* Adds up the costs. Two kernels integrate the prices: those of each walk, and those of the pairs.
 */
#include "games/people/potential.h"

#include <string.h>

/* The kernels pad their packs, so they take rows of any length. */
enum { ANY_LENGTH = 8 };

gw_status gw_potential_init(gw_potential *potential, gw_arena *arena, const gw_people_game *game,
                            gw_people_objective objective, gw_error *err)
{
    const gw_pairs_kernel *pairs = GW_PICK_PACK_KERNEL(gw_pair_costs, ANY_LENGTH);
    const gw_quadrature quadrature = {
        .game = game,
        .objective = objective,
        .part = GW_NEW(arena, gw_cost_parts, game->count),
        .near_edges = GW_NEW(arena, uint32_t, game->walls->count + 1),
        .samples = gw_arena_alloc(arena, objective.is_alone ? 0 : game->count, pairs->sample_size)};
    *potential = (gw_potential){quadrature, GW_PICK_PACK_KERNEL(gw_walk_costs, ANY_LENGTH), pairs};
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

double gw_potential_evaluate(gw_potential *potential, const gw_spline *plan,
                             const gw_unknowns *unknowns)
{
    gw_quadrature *quadrature = &potential->quadrature;
    const gw_people_game *game = quadrature->game;
    const size_t only = quadrature->objective.player;
    memset(quadrature->part, 0, game->count * sizeof *quadrature->part);
    for (size_t p = 0; p < game->count; p++)
        if (game->person[p].walks && (only == GW_EVERYONE || p == only) &&
            !potential->walk->add(quadrature, p, &plan[p], unknowns))
            return INFINITY;
    if (!quadrature->objective.is_alone && game->count > 1)
        potential->pairs->add(quadrature, plan, unknowns);
    return only == GW_EVERYONE ? gw_potential_of(quadrature->part, game->count)
                               : gw_cost_total(quadrature->part[only]);
}
