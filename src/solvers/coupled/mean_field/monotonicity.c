/* Adds small waves to the densities, and sees whether the costs fall where the densities rise. */
#include "solvers/coupled/mean_field/monotonicity.h"

#include "core/vector.h"

#include <stdlib.h>
#include <string.h>

enum { WAVES = 4 }; /* along each axis */
enum { MOST_WAVES = WAVES * WAVES + 1 };

/* Gives the wave numbers in radians per cell, and returns how many there are. */
static int list_waves(const gw_mfg_costs *costs, gw_point wave[MOST_WAVES])
{
    const gw_grid *grid = &costs->mesh->grid;
    int count = 0;
    for (int j = 0; j < (grid->dimensions == 1 ? 1 : WAVES); j++)
        for (int i = j == 0; i < WAVES; i++)
            wave[count++] =
                (gw_point){M_PI * i / (double)grid->cells[0], M_PI * j / (double)grid->cells[1]};
    for (int sign = -1; costs->convolution.mesh && sign <= 1; sign += 2)
        count += gw_strongest_wave(&costs->convolution, sign, &wave[count]);
    return count;
}

/* Sets the densities to f + df, where df = size f (wave - its mean under f) keeps the mass. */
static void perturb(gw_mfg_costs *costs, const double *base, gw_point wave, double second_sign)
{
    const double size = 1e-3;
    const gw_mfg_mesh *mesh = costs->mesh;
    const size_t *cells = mesh->grid.cells;
    for (int p = 0; p < costs->equation->populations; p++) {
        const double *f = base + (size_t)p * mesh->size;
        double *out = costs->density[p];
        for (size_t i = 0; i < cells[0]; i++)
            out[i] = cos(wave.x * ((double)i + 0.5));
        for (size_t j = cells[1]; j-- > 0;) { /* the first row holds that factor until the end */
            const double along_y = cos(wave.y * ((double)j + 0.5));
            for (size_t i = 0; i < cells[0]; i++)
                out[j * cells[0] + i] = f[j * cells[0] + i] * along_y * out[i];
        }
        const double mass = gw_mfg_integral(mesh, f);
        gw_combine(mesh->size, out, mass > 0 ? -gw_mfg_integral(mesh, out) / mass : 0, f, out);
        gw_combine(mesh->size, f, p % 2 ? second_sign * size : size, out, out);
    }
    gw_mfg_costs_update(costs);
}

static gw_status try_waves(gw_mfg_costs *costs, gw_mfg_cost_kind kind, double t, double *work,
                           bool *rewards, gw_error *err)
{
    const double rounding = 1e-10;
    const gw_mfg_mesh *mesh = costs->mesh;
    const size_t size = mesh->size;
    const int populations = costs->equation->populations;
    double *base = work;
    double *before = base + (size_t)populations * size;
    double *after = before + (size_t)populations * size;
    for (int p = 0; p < populations; p++) {
        memcpy(base + (size_t)p * size, costs->density[p], size * sizeof *base);
        GW_TRY(gw_mfg_costs_sample(costs, p, kind, t, before + (size_t)p * size, err));
    }
    gw_point wave[MOST_WAVES];
    const int waves = list_waves(costs, wave);
    for (int trial = 0; trial < waves * populations && !*rewards; trial++) {
        perturb(costs, base, wave[trial / populations], trial % 2 ? -1 : 1);
        double sum = 0;
        double scale = 0;
        for (int p = 0; p < populations; p++) {
            GW_TRY(gw_mfg_costs_sample(costs, p, kind, t, after, err));
            for (size_t k = 0, at = (size_t)p * size; k < size; k++, at++) {
                const double change = mesh->volume[k] * (costs->density[p][k] - base[at]);
                sum += (after[k] - before[at]) * change;
                scale += fabs(before[at] * change);
            }
        }
        *rewards = sum < -rounding * scale;
    }
    for (int p = 0; p < populations; p++)
        memcpy(costs->density[p], base + (size_t)p * size, size * sizeof *base);
    gw_mfg_costs_update(costs);
    return GW_OK;
}

gw_status gw_mfg_rewards_crowding(gw_mfg_costs *costs, gw_mfg_cost_kind kind, double t,
                                  bool *rewards, gw_error *err)
{
    unsigned couplings = 0;
    for (int p = 0; p < costs->equation->populations; p++)
        couplings |= costs->equation->population[p].cost[kind].couplings;
    if (!couplings)
        return GW_OK;
    double *work =
        calloc((2 * (size_t)costs->equation->populations + 1) * costs->mesh->size, sizeof *work);
    const gw_status status =
        work ? try_waves(costs, kind, t, work, rewards, err) : GW_NO_MEMORY(err);
    free(work);
    return status;
}
