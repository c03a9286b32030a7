/* Evaluates the costs for given densities. A formula is slow beside the rest of a time step, so one
 * that is affine in f and constant in time is replaced by its two coefficients. */
#include "solvers/coupled/mean_field/costs.h"

#include "core/vector.h"

#include <string.h>

/* An iterate may dip below 0, where log(f) and sqrt(f) are no costs. They see this instead. */
static const double least_density = 1e-12;

/* A control cost such as sqrt(f) lets the speed grow without bound in a vacuum, which no time step
 * follows. So it sees hypot(f, floor), where the floor is this factor times the mean density over
 * the square of the cells along an axis. That is an error of order 2 at most. Chosen by trial. */
static const double floor_factor = 8;

/* Every so many cells, the affine form is checked against the formula at the true density. */
enum { CHECK_STRIDE = 37 };
static const double affine_tolerance = 1e-11;

static double formula_at(const gw_mfg_costs *costs, const gw_cost_sampler *sampler, size_t cell,
                         double f)
{
    const gw_point at = gw_mfg_centre(costs->mesh, cell);
    gw_formula_set_argument(sampler->formula, 0, f);
    return gw_formula_value(sampler->formula, at.x, at.y, 0);
}

static bool is_affine_at(const gw_mfg_costs *costs, const gw_cost_sampler *sampler, size_t cell,
                         double f)
{
    const double offset = sampler->offset[cell];
    const double slope = sampler->slope[cell];
    return costs->mesh->volume[cell] == 0 ||
           fabs(formula_at(costs, sampler, cell, f) - offset - slope * f) <=
               affine_tolerance * (fabs(offset) + fabs(slope)) * (1 + fabs(f));
}

static void find_affine_form(const gw_mfg_costs *costs, gw_cost_sampler *sampler)
{
    static const double trial[] = {0.37, 1e3};
    for (size_t k = 0; k < costs->mesh->size; k++) {
        if (costs->mesh->volume[k] == 0)
            continue;
        sampler->offset[k] = formula_at(costs, sampler, k, 0);
        sampler->slope[k] = formula_at(costs, sampler, k, 1) - sampler->offset[k];
        if (!isfinite(sampler->slope[k]) || !is_affine_at(costs, sampler, k, trial[0]) ||
            !is_affine_at(costs, sampler, k, trial[1]))
            return;
    }
    sampler->is_affine = true;
}

static gw_status open_sampler(gw_mfg_costs *costs, gw_arena *arena, gw_cost_sampler *sampler,
                              gw_error *err)
{
    const gw_mfg_cost *cost = sampler->cost;
    const gw_field *field = &cost->field;
    sampler->offset = GW_NEW(arena, double, costs->mesh->size);
    sampler->slope = GW_NEW(arena, double, costs->mesh->size);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    if (cost->couplings)
        GW_TRY(gw_formula_create_in(&cost->scope, field->formula, field->name, &sampler->formula,
                                    err));
    if (field->uses & GW_USES_T)
        return GW_OK;
    if (cost->couplings == 1U << GW_BY_DENSITY)
        find_affine_form(costs, sampler);
    if (cost->couplings)
        return GW_OK;
    sampler->is_affine = true;
    return gw_mfg_sample(costs->mesh, field, 0, sampler->offset, err);
}

gw_status gw_mfg_costs_open(gw_mfg_costs *costs, gw_arena *arena, const gw_mfg_equation *equation,
                            const gw_mfg_mesh *mesh, gw_error *err)
{
    costs->equation = equation;
    costs->mesh = mesh;
    costs->smoothed = GW_NEW(arena, double, mesh->size);
    costs->total = GW_NEW(arena, double, mesh->size);
    costs->bystanders = GW_NEW(arena, double, mesh->size);
    for (int p = 0; p < equation->populations; p++)
        costs->density[p] = GW_NEW(arena, double, mesh->size);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    if (equation->people.context)
        equation->people.add_bystanders(equation->people.context, mesh, costs->bystanders);
    for (int p = 0; p < equation->populations; p++) {
        for (int kind = 0; kind < GW_MFG_COSTS; kind++) {
            costs->sampler[p][kind].cost = &equation->population[p].cost[kind];
            GW_TRY(open_sampler(costs, arena, &costs->sampler[p][kind], err));
        }
    }
    if (gw_mfg_couplings(equation) & 1U << GW_BY_KERNEL)
        return gw_convolution_open(&costs->convolution, arena, mesh, &equation->kernel, err);
    return GW_OK;
}

void gw_mfg_costs_close(gw_mfg_costs *costs)
{
    for (int p = 0; p < GW_MAX_POPULATIONS; p++)
        for (int kind = 0; kind < GW_MFG_COSTS; kind++)
            gw_formula_destroy(costs->sampler[p][kind].formula);
    gw_convolution_close(&costs->convolution);
    *costs = (gw_mfg_costs){0};
}

void gw_mfg_costs_update_local(gw_mfg_costs *costs)
{
    const gw_mfg_mesh *mesh = costs->mesh;
    for (int p = 0; p < costs->equation->populations; p++)
        gw_combine(mesh->size, p ? costs->total : costs->bystanders, 1, costs->density[p],
                   costs->total);
}

void gw_mfg_costs_update(gw_mfg_costs *costs)
{
    const gw_mfg_mesh *mesh = costs->mesh;
    gw_mfg_costs_update_local(costs);
    if (costs->convolution.mesh) {
        memcpy(costs->smoothed, costs->total, mesh->size * sizeof *costs->total);
        gw_convolve(&costs->convolution, costs->smoothed);
    }
    if (gw_mfg_couplings(costs->equation) < 1U << GW_BY_MEAN_X)
        return;
    for (int p = 0; p < costs->equation->populations; p++) {
        const double mass = gw_mfg_integral(mesh, costs->density[p]);
        const double scale = mass > 0 ? gw_grid_cell_area(&mesh->grid) / mass : 0;
        double *moment = costs->moment[p];
        moment[GW_BY_MASS] = mass;
        moment[GW_BY_MEAN_X] = moment[GW_BY_MEAN_Y] = 0;
        for (size_t k = 0; k < mesh->size; k++) {
            const double weight = scale * mesh->volume[k] * costs->density[p][k];
            moment[GW_BY_MEAN_X] += weight * gw_mfg_centre(mesh, k).x;
            moment[GW_BY_MEAN_Y] += weight * gw_mfg_centre(mesh, k).y;
        }
    }
}

static double density_floor(const gw_mfg_costs *costs, gw_mfg_cost_kind kind)
{
    const gw_mfg_mesh *mesh = costs->mesh;
    if (kind != GW_MFG_CONTROL || !costs->floors_density)
        return least_density;
    const double cells = (double)(mesh->grid.cells[mesh->grid.cells[1] > mesh->grid.cells[0]]);
    const double mass = gw_mfg_integral(mesh, costs->total);
    const double mean = mass / ((double)mesh->size * gw_grid_cell_area(&mesh->grid));
    return fmax(floor_factor * mean / (cells * cells), least_density);
}

static double floored(double f, double floor)
{
    const double positive = gw_max(f, 0);
    return sqrt(positive * positive + floor * floor);
}

static void sample_formula(const gw_mfg_costs *costs, int population,
                           const gw_cost_sampler *sampler, double t, double floor, double *values)
{
    const gw_mfg_cost *cost = sampler->cost;
    const gw_grid *grid = &costs->mesh->grid;
    const double *density = costs->density[population];
    int fields = 0; /* they come first among the arguments */
    for (int a = 0; a < GW_MAX_ARGUMENTS && cost->scope.argument[a]; a++) {
        gw_formula_set_argument(sampler->formula, a, costs->moment[population][cost->coupling[a]]);
        fields += cost->coupling[a] <= GW_BY_KERNEL;
    }
    for (size_t j = 0, k = 0; j < grid->cells[1]; j++) {
        for (size_t i = 0; i < grid->cells[0]; i++, k++) {
            for (int a = 0; a < fields; a++) {
                const double f =
                    cost->coupling[a] == GW_BY_OTHER ? costs->total[k] - density[k] : density[k];
                gw_formula_set_argument(sampler->formula, a,
                                        cost->coupling[a] == GW_BY_KERNEL ? costs->smoothed[k]
                                                                          : floored(f, floor));
            }
            const gw_point at = gw_grid_centre(grid, i, j);
            values[k] =
                costs->mesh->volume[k] > 0 ? gw_formula_value(sampler->formula, at.x, at.y, t) : 0;
        }
    }
}

gw_status gw_mfg_costs_sample(gw_mfg_costs *costs, int population, gw_mfg_cost_kind kind, double t,
                              double *values, gw_error *err)
{
    const gw_mfg_mesh *mesh = costs->mesh;
    gw_cost_sampler *sampler = &costs->sampler[population][kind];
    const gw_field *field = &sampler->cost->field;
    const double *f = costs->density[population];
    for (size_t k = 0; sampler->formula && sampler->is_affine && k < mesh->size; k += CHECK_STRIDE)
        sampler->is_affine = is_affine_at(costs, sampler, k, fmax(f[k], 0));
    const double floor = density_floor(costs, kind);
    if (sampler->is_affine && kind == GW_MFG_CONTROL)
        for (size_t k = 0; k < mesh->size; k++)
            values[k] = sampler->offset[k] + sampler->slope[k] * floored(f[k], floor);
    else if (sampler->is_affine)
        for (size_t k = 0; k < mesh->size; k++)
            values[k] = sampler->offset[k] + sampler->slope[k] * f[k];
    else if (sampler->formula)
        sample_formula(costs, population, sampler, t, floor, values);
    else
        GW_TRY(gw_mfg_sample(mesh, field, t, values, err));
    if (sampler->is_affine && kind != GW_MFG_CONTROL)
        return GW_OK;
    for (size_t k = 0; k < mesh->size; k++) {
        if (kind == GW_MFG_CONTROL && mesh->volume[k] == 0)
            values[k] = 1;
        if (!isfinite(values[k]) || (kind == GW_MFG_CONTROL && values[k] <= 0))
            return GW_FAIL(err, GW_ERR_NUMERIC, field->place,
                           "%s is %g at x = %g, y = %g, t = %g, where f = %g; make it finite%s",
                           field->name, values[k], gw_mfg_centre(mesh, k).x,
                           gw_mfg_centre(mesh, k).y, t, f[k],
                           kind == GW_MFG_CONTROL ? " and above 0" : "");
    }
    return GW_OK;
}
