/* Flood-fills the open cells of a mean-field game through their open faces. */
#include "solvers/coupled/mean_field/connected.h"

static bool is_at_exit(const gw_mfg_mesh *mesh, const gw_population *population, size_t cell)
{
    for (int side = 0; side < 2 * mesh->grid.dimensions; side++)
        if (population->side[side / 2][side % 2] == GW_MFG_EXIT &&
            gw_mfg_neighbour(mesh, cell, side / 2, side % 2) == cell &&
            mesh->aperture[side / 2][side % 2][cell] > 0)
            return true;
    return false;
}

/* The fill starts at the exits, or without any in the first open cell. */
static gw_status check_population(const gw_mfg_mesh *mesh, const gw_population *population,
                                  gw_place place, gw_arena *arena, gw_error *err)
{
    const bool has_exit = gw_has_side(population, GW_MFG_EXIT);
    bool *reached = GW_NEW(arena, bool, mesh->size);
    size_t *queue = GW_NEW(arena, size_t, mesh->size);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    size_t count = 0;
    for (size_t k = 0; k < mesh->size; k++) {
        reached[k] =
            mesh->volume[k] > 0 && (has_exit ? is_at_exit(mesh, population, k) : count == 0);
        if (reached[k])
            queue[count++] = k;
    }
    for (size_t n = 0; n < count; n++) {
        for (int side = 0; side < 2 * mesh->grid.dimensions; side++) {
            const size_t beyond = gw_mfg_neighbour(mesh, queue[n], side / 2, side % 2);
            if (reached[beyond] || mesh->aperture[side / 2][side % 2][queue[n]] == 0)
                continue;
            reached[beyond] = true;
            queue[count++] = beyond;
        }
    }
    for (size_t k = 0; k < mesh->size; k++)
        if (mesh->volume[k] > 0 && !reached[k])
            return GW_BAD_INPUT(err, place,
                                "obstacles cut x = %.3g, y = %.3g off from %s, which a stationary "
                                "game does not allow; open a way, or fill that part with an "
                                "obstacle",
                                gw_mfg_centre(mesh, k).x, gw_mfg_centre(mesh, k).y,
                                has_exit ? "every exit" : "the rest of the box");
    return GW_OK;
}

gw_status gw_mfg_check_connected(const gw_mfg_equation *equation, const gw_mfg_mesh *mesh,
                                 gw_error *err)
{
    if (!equation->region)
        return GW_OK;
    gw_arena arena = {0};
    gw_mfg_mesh cut = *mesh;
    gw_status status = GW_OK;
    if (equation->obstacles_are_barriers) {
        /* Their staircase may close a narrow door, or lose a narrow room with all who are in it.
         * Cut cells keep both. */
        gw_mfg_equation with_walls = *equation;
        with_walls.obstacles_are_barriers = false;
        status = gw_mfg_mesh_init(&cut, &arena, &with_walls, mesh->grid.cells, err);
    }
    for (int p = 0; status == GW_OK && p < equation->populations; p++)
        status = check_population(&cut, &equation->population[p], equation->obstacles_place, &arena,
                                  err);
    gw_arena_free(&arena);
    return status;
}
