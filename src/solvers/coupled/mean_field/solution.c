/* Starts, records and frees a solution, and reads densities from it. */
#include "solvers/coupled/mean_field/solution.h"

#include "core/vector.h"

#include <stdlib.h>

const char *const gw_mfg_history_columns[] = {"cells_x",         "cells_y",  "steps", "iteration",
                                              "added_diffusion", "residual", NULL};

gw_status gw_mfg_solution_init(gw_mfg_solution *solution, const gw_mfg_equation *equation,
                               gw_resolution resolution, gw_error *err)
{
    *solution = (gw_mfg_solution){.resolution = resolution, .residual = NAN};
    gw_arena *arena = &solution->arena;
    gw_mfg_mesh *mesh = &solution->mesh;
    GW_TRY(gw_mfg_mesh_init(mesh, arena, equation, resolution.cells, err));
    for (int p = 0; p < equation->populations; p++) {
        gw_population_state *state = &solution->population[p];
        *state = (gw_population_state){.initial = GW_NEW(arena, double, mesh->size),
                                       .final = GW_NEW(arena, double, mesh->size),
                                       .value = GW_NEW(arena, double, mesh->size),
                                       .exploitability = NAN};
        if (arena->failed)
            return GW_NO_MEMORY(err);
        const gw_field *initial = &equation->population[p].initial;
        GW_TRY(gw_mfg_sample_density(mesh, initial, 0, state->initial, err));
        if (equation->people.context)
            equation->people.add_entrants(equation->people.context, mesh, p, -INFINITY, 0,
                                          state->initial);
        const double mass = gw_mfg_integral(mesh, state->initial);
        if (equation->normalise && !(mass > 0))
            return GW_BAD_INPUT(err, initial->place,
                                "initial has no mass on %zu cells, so it cannot be normalised; "
                                "widen it, or move it into the box",
                                mesh->size);
        if (equation->normalise)
            gw_scale(mesh->size, 1 / mass, state->initial, state->initial);
    }
    return GW_OK;
}

void gw_mfg_solution_free(gw_mfg_solution *solution)
{
    free(solution->densities);
    gw_arena_free(&solution->arena);
    *solution = (gw_mfg_solution){0};
}

void gw_mfg_solution_destroy(void *solution)
{
    gw_mfg_solution_free(solution);
    free(solution);
}

gw_status gw_mfg_record(gw_mfg_solution *solution, const gw_mfg_request *request,
                        double added_diffusion, gw_error *err)
{
    const gw_resolution *at = &solution->resolution;
    solution->iterations++;
    const double row[] = {(double)at->cells[0], (double)at->cells[1], at->steps,
                          solution->iterations, added_diffusion,      solution->residual};
    return request->history ? gw_table_append(request->history, row, err) : GW_OK;
}

void gw_mfg_density_at(const gw_mfg_solution *solution, int populations, int population, double t,
                       double *density)
{
    const size_t size = solution->mesh.size;
    const double *time = solution->time;
    int n = 0;
    while (n + 1 < solution->resolution.steps && time[n + 1] < t)
        n++;
    const double fraction = (t - time[n]) / (time[n + 1] - time[n]);
    const double *before = solution->densities + (size_t)(n * populations + population) * size;
    gw_scale(size, 1 - fraction, before, density);
    gw_combine(size, density, fraction, before + (size_t)populations * size, density);
}

/* In a stationary game, which has no steps, the masses that flow are per second. */
double gw_mfg_mass_drift(const gw_mfg_equation *equation, const gw_mfg_solution *solution)
{
    double drift = 0;
    for (int p = 0; p < equation->populations; p++) {
        const gw_population_state *state = &solution->population[p];
        drift += state->absorbed - state->produced;
        if (solution->resolution.steps > 0 || !gw_has_side(&equation->population[p], GW_MFG_EXIT))
            drift += gw_mfg_integral(&solution->mesh, state->final) -
                     gw_mfg_integral(&solution->mesh, state->initial);
    }
    return drift;
}
