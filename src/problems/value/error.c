/* Evaluates the exact or a finer solution at a solution's nodes, and takes norms of the difference.
 */
#include "problems/value/error.h"

#include "core/batch.h"
#include "solvers/grid/interpolation.h"

#include <math.h>
#include <stdlib.h>

/* Along each axis. The interpolation is then of order 6, and so does not hide WENO's order of 5. */
enum { STENCIL_POINTS = 6 };

/* A node of smaller weight is skipped, since it may hold the infinity of an obstacle. */
static const double negligible_weight = 1e-9;

static gw_status sample(const gw_evaluator *exact, const gw_value_solution *solution,
                        double *values, gw_error *err)
{
    const gw_grid *grid = &solution->grid;
    for (size_t k = 0; k < gw_grid_size(grid); k++) {
        const gw_point at = gw_grid_centre(grid, k % grid->cells[0], k / grid->cells[0]);
        if (isfinite(solution->value[k]))
            GW_TRY(gw_evaluate(exact, at.x, at.y, solution->time, &values[k], err));
    }
    return GW_OK;
}

gw_status gw_value_exact(const gw_value_problem *problem, const gw_value_solution *solution,
                         double *values, gw_error *err)
{
    gw_evaluator exact;
    gw_status status = gw_evaluator_open(&problem->exact, &exact, err);
    if (status == GW_OK)
        GW_BATCHED(status = sample(&exact, solution, values, err));
    gw_evaluator_close(&exact);
    return status;
}

static double interpolate_with(const gw_value_solution *solution, gw_point at, int points)
{
    const gw_grid *grid = &solution->grid;
    gw_lagrange_stencil stencil[2];
    for (int axis = 0; axis < 2; axis++)
        stencil[axis] = gw_lagrange_at(gw_grid_position(grid, axis, gw_along(at, axis)) - 0.5,
                                       grid->cells[axis], points, false);
    double sum = 0;
    for (int j = 0; j < stencil[1].points; j++) {
        const double *row = solution->value + stencil[1].index[j] * grid->cells[0];
        for (int i = 0; i < stencil[0].points; i++) {
            const double weight = stencil[1].weight[j] * stencil[0].weight[i];
            if (fabs(weight) >= negligible_weight)
                sum += weight * row[stencil[0].index[i]];
        }
    }
    return sum;
}

/* Near an obstacle the stencil shrinks until it holds only finite values. */
static double interpolate(const gw_value_solution *solution, gw_point at)
{
    for (int points = STENCIL_POINTS; points > 0; points -= 2) {
        const double value = interpolate_with(solution, at, points);
        if (isfinite(value))
            return value;
    }
    return NAN;
}

gw_status gw_value_error(const gw_value_problem *problem, const gw_value_solution *solution,
                         const gw_value_solution *finer, gw_norms *norms, gw_error *err)
{
    const gw_grid *grid = &solution->grid;
    const size_t size = gw_grid_size(grid);
    double *reference = calloc(size, sizeof *reference);
    if (!reference)
        return GW_NO_MEMORY(err);
    gw_status status = GW_OK;
    if (finer) {
        for (size_t k = 0; k < size; k++)
            reference[k] =
                interpolate(finer, gw_grid_centre(grid, k % grid->cells[0], k / grid->cells[0]));
    } else {
        status = gw_value_exact(problem, solution, reference, err);
    }
    /* An eikonal grid reaches beyond the box, so the weights are taken from the box itself. */
    const gw_point side = gw_sub(problem->space.box.high, problem->space.box.low);
    const double weight = side.x * side.y / (double)size;
    gw_norm_sums sums = {0};
    for (size_t k = 0; k < size; k++)
        if (isfinite(solution->value[k] - reference[k]))
            gw_norm_sums_add(&sums, solution->value[k] - reference[k], weight);
    free(reference);
    *norms = status == GW_OK ? gw_norms_of(sums) : GW_UNKNOWN_NORMS;
    return status;
}
