/* Solves a stationary problem on one grid, and measures the distances between solutions. */
#include "solvers/stationary/problem.h"

#include "core/batch.h"
#include "solvers/grid/interpolation.h"

/* Per cell, in one and in two dimensions. Measured on the largest automatic grids. */
static const double bytes_per_cell[2] = {4000, 3000};

/* As for a jump that is carried along. */
static const double order_at_a_jump = 0.5;

/* Interpolation through so many points is more accurate than any scheme of fixed order. */
enum { WIDE_STENCIL = 8 };

enum { COLUMNS_AT_ONCE = 64 };

double gw_steady_bytes(const gw_steady_problem *problem, const size_t cells[2])
{
    return bytes_per_cell[problem->dimensions - 1] * (double)cells[0] * (double)cells[1];
}

gw_status gw_steady_check_memory(const gw_steady_problem *problem, const size_t cells[2],
                                 gw_place place, gw_error *err)
{
    char work[96];
    gw_format(work, sizeof work, "a sparse solve on %zu by %zu cells", cells[0], cells[1]);
    return gw_memory_check(gw_steady_bytes(problem, cells), work, "use fewer cells", place, err);
}

gw_status gw_steady_solve(const gw_steady_problem *problem, const gw_steady_scheme *scheme,
                          const size_t cells[2], gw_steady_solution *solution, gw_error *err)
{
    *solution = (gw_steady_solution){.grid = gw_grid_over(problem->box, cells[0], cells[1]),
                                     .average_cost = NAN,
                                     .lowest_order = order_at_a_jump};
    solution->grid.dimensions = problem->dimensions;
    solution->value = GW_NEW(&solution->arena, double, gw_grid_size(&solution->grid));
    solution->weight = GW_NEW(&solution->arena, double, gw_grid_size(&solution->grid));
    const gw_status status = solution->arena.failed
                                 ? GW_NO_MEMORY(err)
                                 : problem->solve(problem->equation, scheme, solution, err);
    if (status != GW_OK) {
        gw_arena_free(&solution->arena);
        *solution = (gw_steady_solution){0};
    }
    return status;
}

static gw_lagrange_stencil stencil_at(const gw_steady_problem *problem, const gw_grid *grid,
                                      int axis, double coordinate, int points)
{
    return gw_lagrange_at(gw_grid_position(grid, axis, coordinate) - 0.5, grid->cells[axis], points,
                          problem->periodic[axis]);
}

/* NaN if the stencils hold a value that is not compared. */
static double interpolated(const gw_steady_solution *from, const gw_lagrange_stencil *along_x,
                           const gw_lagrange_stencil *along_y)
{
    double sum = 0;
    bool is_whole = true;
    for (int row = 0; row < along_y->points; row++) {
        double in_row = 0;
        for (int column = 0; column < along_x->points; column++) {
            const size_t k = along_y->index[row] * from->grid.cells[0] + along_x->index[column];
            is_whole &= from->weight[k] > 0;
            in_row += along_x->weight[column] * from->value[k];
        }
        sum += along_y->weight[row] * in_row;
    }
    return is_whole ? sum : NAN;
}

/* Near a wall or a goal the interpolation is bilinear, and NaN unless all its values are in sight.
 */
static double value_at(const gw_steady_problem *problem, const gw_steady_solution *from,
                       gw_point point, const gw_lagrange_stencil *wide_x,
                       const gw_lagrange_stencil *wide_y)
{
    const gw_grid *grid = &from->grid;
    const bool is_near_wall =
        problem->region && gw_region_signed_distance(problem->region, point) <
                               WIDE_STENCIL * hypot(grid->spacing[0], grid->spacing[1]);
    const double value = is_near_wall ? NAN : interpolated(from, wide_x, wide_y);
    if (!isnan(value))
        return value;
    const gw_lagrange_stencil along_x = stencil_at(problem, grid, 0, point.x, 2);
    const gw_lagrange_stencil along_y = stencil_at(problem, grid, 1, point.y, 2);
    for (int k = 0; is_near_wall && k < 4; k++)
        if (!gw_region_in_sight(problem->region, point,
                                gw_grid_centre(grid, along_x.index[k % 2], along_y.index[k / 2])))
            return NAN;
    return interpolated(from, &along_x, &along_y);
}

typedef struct comparison {
    gw_norm_sums sums;
    double area, compared;
} comparison;

/* The columns from `begin` to before `end` share their stencils along x. */
static void compare_columns(const gw_steady_problem *problem, const gw_steady_solution *first,
                            const gw_steady_solution *second, size_t begin, size_t end,
                            comparison *total)
{
    const gw_grid *grid = &first->grid;
    gw_lagrange_stencil along_x[COLUMNS_AT_ONCE];
    for (size_t i = begin; i < end; i++)
        along_x[i - begin] =
            stencil_at(problem, &second->grid, 0, gw_grid_centre(grid, i, 0).x, WIDE_STENCIL);
    for (size_t j = 0; j < grid->cells[1]; j++) {
        const gw_lagrange_stencil along_y =
            stencil_at(problem, &second->grid, 1, gw_grid_centre(grid, 0, j).y, WIDE_STENCIL);
        for (size_t i = begin; i < end; i++) {
            const size_t k = j * grid->cells[0] + i;
            if (first->weight[k] == 0)
                continue;
            const double value = value_at(problem, second, gw_grid_centre(grid, i, j),
                                          &along_x[i - begin], &along_y);
            total->area += first->weight[k];
            if (isnan(value))
                continue;
            total->compared += first->weight[k];
            gw_norm_sums_add(&total->sums, first->value[k] - value, first->weight[k]);
        }
    }
}

/* The centres that cannot be compared are taken to differ as the others do on average. */
gw_norms gw_steady_difference(const gw_steady_problem *problem, const gw_steady_solution *first,
                              const gw_steady_solution *second)
{
    const size_t columns = first->grid.cells[0];
    comparison total = {.area = 0};
    for (size_t begin = 0; begin < columns; begin += COLUMNS_AT_ONCE)
        compare_columns(problem, first, second, begin,
                        begin + COLUMNS_AT_ONCE < columns ? begin + COLUMNS_AT_ONCE : columns,
                        &total);
    if (total.compared == 0)
        return (gw_norms){INFINITY, INFINITY, INFINITY};
    total.sums.absolute *= total.area / total.compared;
    total.sums.squares *= total.area / total.compared;
    return gw_norms_of(total.sums);
}

double gw_steady_minimum(const gw_steady_solution *solution)
{
    double least = INFINITY;
    for (size_t k = 0; k < gw_grid_size(&solution->grid); k++)
        if (solution->weight[k] > 0 || !solution->mass)
            least = fmin(least, solution->value[k]);
    return least;
}

gw_quote gw_cell_name(const gw_grid *grid, size_t cell)
{
    const gw_point at = gw_grid_centre(grid, cell % grid->cells[0], cell / grid->cells[0]);
    gw_quote name;
    if (grid->dimensions == 1)
        gw_format(name.text, sizeof name.text, "x = %.3g", at.x);
    else
        gw_format(name.text, sizeof name.text, "(%.3g, %.3g)", at.x, at.y);
    return name;
}

void gw_remove_mean(size_t size, const double *weight, double *value)
{
    double sum = 0;
    double area = 0;
    for (size_t k = 0; k < size; k++) {
        sum += weight[k] > 0 ? weight[k] * value[k] : 0;
        area += weight[k];
    }
    for (size_t k = 0; k < size; k++)
        value[k] -= sum / area;
}

static gw_status sample_exact(const gw_steady_solution *solution, const gw_evaluator *exact,
                              double *sampled, gw_error *err)
{
    const size_t columns = solution->grid.cells[0];
    for (size_t k = 0; k < gw_grid_size(&solution->grid); k++) {
        const gw_point at = gw_grid_centre(&solution->grid, k % columns, k / columns);
        sampled[k] = solution->value[k];
        if (solution->weight[k] > 0)
            GW_TRY(gw_evaluate(exact, at.x, at.y, 0, &sampled[k], err));
    }
    return GW_OK;
}

gw_status gw_steady_error(const gw_steady_solution *solution, const gw_field *exact,
                          double *sampled, gw_norms *norms, gw_error *err)
{
    const size_t size = gw_grid_size(&solution->grid);
    gw_evaluator evaluator;
    GW_TRY(gw_evaluator_open(exact, &evaluator, err));
    gw_status status = GW_OK;
    GW_BATCHED(status = sample_exact(solution, &evaluator, sampled, err));
    gw_evaluator_close(&evaluator);
    GW_TRY(status);
    if (!isnan(solution->average_cost))
        gw_remove_mean(size, solution->weight, sampled);
    gw_norm_sums sums = {0};
    for (size_t k = 0; k < size; k++)
        if (solution->weight[k] > 0)
            gw_norm_sums_add(&sums, solution->value[k] - sampled[k], solution->weight[k]);
    *norms = gw_norms_of(sums);
    return GW_OK;
}
