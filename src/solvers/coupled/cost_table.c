/* Tabulates a running cost on a coarse grid, and averages it over one factor of a density. */
#include "solvers/coupled/cost_table.h"

#include "core/batch.h"
#include "core/vector.h"

#include <math.h>
#include <string.h>

/* With 4 sqrt(n) points the table has 16 entries per cell, so that reading it costs less than a
 * time step. Small grids can afford a point at every cell. */
enum { POINTS_PER_ROOT_CELL = 4, MIN_POINTS = 64 };

static size_t points_for(int cells)
{
    return (size_t)fmin(cells, fmax(MIN_POINTS, POINTS_PER_ROOT_CELL * sqrt(cells)));
}

static size_t nodes_for(const gw_ensemble_spec *spec, const gw_field *cost)
{
    return cost->uses & GW_USES_T ? (size_t)spec->steps + 1 : 1;
}

double gw_cost_table_bytes(const gw_ensemble_spec *spec, const gw_field *cost)
{
    if (gw_field_is_zero(cost))
        return 0;
    const double points = (double)points_for(spec->cells);
    return sizeof(double) * points * points * (double)nodes_for(spec, cost) +
           sizeof(gw_lagrange_stencil) * (double)spec->cells;
}

/* In cells. The points run evenly from the centre of the first cell to that of the last. */
static double gap_of(const gw_cost_table *table)
{
    return (double)(table->cells - 1) / (double)(table->points - 1);
}

static gw_status tabulate(gw_cost_table *table, const gw_ensemble_spec *spec,
                          const gw_evaluator *cost, size_t node, gw_error *err)
{
    const gw_grid grid = gw_grid_over(spec->box, table->cells, table->cells);
    const double gap = gap_of(table);
    const double width[3] = {gap * grid.spacing[0], gap * grid.spacing[1], 0};
    double *value = table->value + node * table->node_stride;
    for (size_t b = 0; b < table->points; b++) {
        for (size_t a = 0; a < table->points; a++) {
            const double at[3] = {gw_grid_coordinate(&grid, 0, 0.5 + gap * (double)a),
                                  gw_grid_coordinate(&grid, 1, 0.5 + gap * (double)b),
                                  spec->horizon * (double)node / spec->steps};
            GW_TRY(gw_evaluate_cell(cost, at, width, value++, err));
        }
    }
    return GW_OK;
}

gw_status gw_cost_table_init(gw_cost_table *table, gw_arena *arena, const gw_ensemble_spec *spec,
                             const gw_field *cost, gw_error *err)
{
    const size_t points = points_for(spec->cells);
    *table = (gw_cost_table){.cells = (size_t)spec->cells, .points = points};
    if (gw_field_is_zero(cost))
        return GW_OK;
    table->node_stride = cost->uses & GW_USES_T ? points * points : 0;
    table->stencil = GW_NEW(arena, gw_lagrange_stencil, table->cells);
    table->value = GW_NEW(arena, double, nodes_for(spec, cost) * points * points);
    table->scratch = GW_NEW(arena, double, 2 * points);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < table->cells; i++)
        table->stencil[i] =
            gw_lagrange_at((double)i / gap_of(table), points, GW_MAX_STENCIL_POINTS, false);
    gw_evaluator evaluator;
    GW_TRY(gw_evaluator_open(cost, &evaluator, err));
    gw_status status = GW_OK;
    for (size_t node = 0; status == GW_OK && node < nodes_for(spec, cost); node++)
        GW_BATCHED(status = tabulate(table, spec, &evaluator, node, err));
    gw_evaluator_close(&evaluator);
    return status;
}

void gw_cost_table_marginal(const gw_cost_table *table, int node, int axis,
                            const double *other_mass, double *marginal)
{
    const size_t points = table->points;
    double *point_mass = memset(table->scratch, 0, 2 * points * sizeof(double));
    double *point_mean = point_mass + points;
    for (size_t i = 0; i < table->cells; i++)
        for (int k = 0; k < table->stencil[i].points; k++)
            point_mass[table->stencil[i].index[k]] += table->stencil[i].weight[k] * other_mass[i];
    const double *row = table->value + (size_t)node * table->node_stride;
    for (size_t b = 0; b < points; b++, row += points) {
        if (axis == 0)
            gw_combine(points, point_mean, point_mass[b], row, point_mean);
        else
            point_mean[b] = gw_inner(points, row, point_mass);
    }
    for (size_t i = 0; i < table->cells; i++) {
        double sum = 0;
        for (int k = 0; k < table->stencil[i].points; k++)
            sum += table->stencil[i].weight[k] * point_mean[table->stencil[i].index[k]];
        marginal[i] = sum;
    }
}
