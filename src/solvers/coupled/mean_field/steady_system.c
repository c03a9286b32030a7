/* Assembles the equations of a stationary mean-field game, cell by cell. */
#include "solvers/coupled/mean_field/steady_system.h"

enum { ENTRIES_PER_CELL = 30 }; /* at most, in the three rows of one of two populations */

/* For the derivative of a cost: relative to the density, or to a hundredth of its mean. */
static const double difference_step = 1e-6;
static const double least_fraction = 0.01;

/* Where nobody is, this keeps the step of that difference above 0. */
static const double vacuum_density = 1e-100;
/* Beyond this a rate would overflow. Only a bad iterate gets there. */
static const double max_exponent = 50;

/* A face as one cell sees it. Rates are per player, and costs per player and second. */
typedef struct gw_mfg_face {
    size_t beyond; /* the cell itself if no other lies beyond */
    double rise;   /* du / epsilon */
    double hamiltonian, rate;
    double inflow; /* of density per second, from beyond an exit */
} face;

static gw_status open_axis(gw_mfg_steady_system *system, gw_arena *arena, int p, int axis,
                           gw_error *err)
{
    const gw_mfg_mesh *mesh = system->mesh;
    const gw_population *given = &system->equation->population[p];
    gw_mfg_steady_population *population = &system->population[p];
    population->drift[axis] = GW_NEW(arena, double, mesh->size);
    population->diffusion[axis] = GW_NEW(arena, double, mesh->size);
    for (int end = 0; end < 2; end++) {
        population->exit_cost[axis][end] = GW_NEW(arena, double, mesh->grid.cells[1 - axis]);
        population->outside[axis][end] = GW_NEW(arena, double, mesh->grid.cells[1 - axis]);
    }
    if (arena->failed)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_mfg_sample(mesh, &given->drift[axis], 0, population->drift[axis], err));
    GW_TRY(gw_mfg_sample(mesh, &given->diffusion[axis], 0, population->diffusion[axis], err));
    for (size_t k = 0; k < mesh->size; k++)
        if (mesh->volume[k] > 0 && population->diffusion[axis][k] <= 0)
            return GW_BAD_INPUT(err, given->diffusion[axis].place,
                                "diffusion is %g at x = %g, y = %g; a stationary game needs it "
                                "above 0",
                                population->diffusion[axis][k], gw_mfg_centre(mesh, k).x,
                                gw_mfg_centre(mesh, k).y);
    for (int end = 0; end < 2; end++) {
        if (given->side[axis][end] != GW_MFG_EXIT)
            continue;
        GW_TRY(gw_mfg_sample_side(mesh, &given->exit_cost[axis][end], axis, end, 0,
                                  population->exit_cost[axis][end], err));
        GW_TRY(gw_mfg_sample_side(mesh, &given->outside, axis, end, 0,
                                  population->outside[axis][end], err));
    }
    return GW_OK;
}

gw_status gw_mfg_steady_open(gw_mfg_steady_system *system, gw_arena *arena,
                             const gw_mfg_equation *equation, const gw_mfg_solution *solution,
                             gw_error *err)
{
    const gw_mfg_mesh *mesh = &solution->mesh;
    const size_t populations = (size_t)equation->populations;
    system->equation = equation;
    system->mesh = mesh;
    system->size = (2 * mesh->size + 1) * populations;
    for (int p = 0; p < equation->populations; p++) {
        gw_mfg_steady_population *population = &system->population[p];
        population->is_closed = !gw_has_side(&equation->population[p], GW_MFG_EXIT);
        population->mass = gw_mfg_integral(mesh, solution->population[p].initial);
        population->source = GW_NEW(arena, double, mesh->size);
        population->face = GW_NEW(arena, face, 4 * mesh->size);
        for (int kind = 0; kind < 2; kind++) {
            population->cost[kind] = GW_NEW(arena, double, mesh->size);
            for (size_t by = 0; by < populations; by++)
                population->cost_slope[kind][by] = GW_NEW(arena, double, mesh->size);
        }
        for (int axis = 0; axis < equation->dimensions; axis++)
            GW_TRY(open_axis(system, arena, p, axis, err));
        for (size_t k = 0; k < 4 * mesh->size; k++) {
            const int axis = (int)(k / 2 % 2);
            population->face[k].beyond = mesh->aperture[axis][k % 2][k / 4] > 0
                                             ? gw_mfg_neighbour(mesh, k / 4, axis, (int)(k % 2))
                                             : k / 4;
        }
        GW_TRY(gw_mfg_sample_density(mesh, &equation->population[p].source, 0, population->source,
                                     err));
    }
    GW_TRY(gw_sparse_builder_init(&system->jacobian, arena, system->size,
                                  ENTRIES_PER_CELL * mesh->size * populations, err));
    return gw_mfg_costs_open(&system->costs, arena, equation, mesh, err);
}

static void load_densities(gw_mfg_steady_system *system, const double *x)
{
    for (int p = 0; p < system->equation->populations; p++)
        for (size_t k = 0; k < system->mesh->size; k++)
            system->costs.density[p][k] = x[gw_mfg_steady_value_index(system, k, p) + 1];
}

static gw_status sample_costs(gw_mfg_steady_system *system, const double *x, bool with_slopes,
                              gw_error *err)
{
    const size_t size = system->mesh->size;
    const int populations = system->equation->populations;
    gw_mfg_costs *costs = &system->costs;
    load_densities(system, x);
    gw_mfg_costs_update_local(costs);
    double least = vacuum_density;
    for (size_t k = 0; k < size; k++)
        least += least_fraction * costs->total[k] / (double)size;
    for (int n = 0; n < 2 * populations; n++)
        GW_TRY(gw_mfg_costs_sample(costs, n / 2, (gw_mfg_cost_kind)(n % 2), 0,
                                   system->population[n / 2].cost[n % 2], err));
    for (int by = 0; with_slopes && by < populations; by++) {
        const double *f = x + gw_mfg_steady_value_index(system, 0, by) + 1;
        const size_t stride = 2 * (size_t)populations;
        for (size_t k = 0; k < size; k++)
            costs->density[by][k] += difference_step * gw_max(f[k * stride], least);
        gw_mfg_costs_update_local(costs);
        for (int n = 0; n < 2 * populations; n++) {
            const double *cost = system->population[n / 2].cost[n % 2];
            double *slope = system->population[n / 2].cost_slope[n % 2][by];
            GW_TRY(gw_mfg_costs_sample(costs, n / 2, (gw_mfg_cost_kind)(n % 2), 0, slope, err));
            for (size_t k = 0; k < size; k++)
                slope[k] = (slope[k] - cost[k]) / (costs->density[by][k] - f[k * stride]);
        }
        for (size_t k = 0; k < size; k++)
            costs->density[by][k] = f[k * stride];
        gw_mfg_costs_update_local(costs);
    }
    return GW_OK;
}

static double epsilon_at(const gw_mfg_steady_system *system, int p, int axis, size_t cell)
{
    const gw_mfg_steady_population *population = &system->population[p];
    return 4 * population->cost[GW_MFG_CONTROL][cell] *
           (population->diffusion[axis][cell] + system->added_diffusion);
}

/* What a face is, if it is open. */
static gw_mfg_side kind_of(const gw_mfg_steady_system *system, int p, size_t cell, int side)
{
    const int axis = side / 2;
    const bool is_inner = system->population[p].face[4 * cell + (size_t)side].beyond != cell ||
                          gw_mfg_neighbour(system->mesh, cell, axis, side % 2) != cell;
    return is_inner ? GW_MFG_PERIODIC : system->equation->population[p].side[axis][side % 2];
}

static void update_face(const gw_mfg_steady_system *system, const double *x, int p, size_t cell,
                        int side)
{
    const gw_mfg_mesh *mesh = system->mesh;
    const gw_mfg_steady_population *population = &system->population[p];
    const int axis = side / 2;
    const int end = side % 2;
    face *at = &population->face[4 * cell + (size_t)side];
    const gw_mfg_side kind = kind_of(system, p, cell, side);
    const double h = mesh->grid.spacing[axis];
    const double b = (end ? 1 : -1) * population->drift[axis][cell];
    const double d = (population->diffusion[axis][cell] + system->added_diffusion) / h;
    const double q = gw_max(gw_max(b, 0), d + b / 2) / h;
    const double epsilon = epsilon_at(system, p, axis, cell);
    const double open = mesh->aperture[axis][end][cell] / mesh->volume[cell];
    const double barrier = mesh->barrier[axis][end][cell] + (kind == GW_MFG_BARRIER ? 2 * open : 0);
    at->hamiltonian = barrier * epsilon * q;
    if (open == 0 || kind == GW_MFG_WALL || kind == GW_MFG_BARRIER)
        return;
    const double u = x[gw_mfg_steady_value_index(system, cell, p)];
    if (kind == GW_MFG_EXIT) {
        const size_t line = axis ? cell % mesh->grid.cells[0] : cell / mesh->grid.cells[0];
        at->rise = (population->exit_cost[axis][end][line] - u) / epsilon;
        at->inflow = population->outside[axis][end][line] * open * (2 * q - b / h) *
                     exp(gw_min(at->rise, max_exponent));
    } else {
        at->rise = (x[gw_mfg_steady_value_index(system, at->beyond, p)] - u) / epsilon;
    }
    const double idle_rate = (kind == GW_MFG_EXIT ? 2 : 1) * open * q;
    at->rate = idle_rate * exp(gw_min(-at->rise, max_exponent));
    at->hamiltonian = epsilon * (idle_rate - at->rate);
}

/* The row that is being assembled. `jacobian` may be NULL. */
typedef struct row {
    gw_mfg_steady_system *system;
    const double *x;
    gw_sparse_builder *jacobian;
    int p;
} row;

/* Adds the derivatives by the densities in a cell, given that by one of its costs. */
static void add_by_cost(const row *open, gw_mfg_cost_kind kind, size_t cell, double derivative)
{
    const gw_mfg_steady_system *system = open->system;
    if (!system->equation->population[open->p].cost[kind].couplings)
        return;
    for (int by = 0; by < system->equation->populations; by++)
        gw_sparse_add(open->jacobian, gw_mfg_steady_value_index(system, cell, by) + 1,
                      derivative * system->population[open->p].cost_slope[kind][by][cell]);
}

static double assemble_hjb(const row *open, size_t cell)
{
    const gw_mfg_steady_system *system = open->system;
    const gw_mfg_steady_population *population = &system->population[open->p];
    const size_t lambda = gw_mfg_steady_lambda_index(system, open->p);
    const int sides = 2 * system->mesh->grid.dimensions;
    const face *at = population->face + 4 * cell;
    double residual = population->cost[GW_MFG_RUNNING][cell] - open->x[lambda];
    for (int side = 0; side < sides; side++)
        residual += at[side].hamiltonian;
    if (!open->jacobian)
        return residual;
    double by_value = 0;
    double by_log_cost = 0;
    for (int side = 0; side < sides; side++) {
        const double epsilon = epsilon_at(system, open->p, side / 2, cell);
        by_value -= at[side].rate;
        by_log_cost += at[side].hamiltonian - epsilon * at[side].rate * at[side].rise;
        if (at[side].beyond != cell)
            gw_sparse_add(open->jacobian,
                          gw_mfg_steady_value_index(system, at[side].beyond, open->p),
                          at[side].rate);
    }
    gw_sparse_add(open->jacobian, gw_mfg_steady_value_index(system, cell, open->p), by_value);
    add_by_cost(open, GW_MFG_RUNNING, cell, 1);
    add_by_cost(open, GW_MFG_CONTROL, cell, by_log_cost / population->cost[GW_MFG_CONTROL][cell]);
    gw_sparse_add(open->jacobian, lambda, population->is_closed ? -1 : 0);
    gw_sparse_end_row(open->jacobian);
    return residual;
}

/* The derivatives of a cell's balance by its own u and f, and by the logarithm of its c. */
typedef struct cell_derivatives {
    double by_value, by_density, by_log_cost;
} cell_derivatives;

/* Returns the net density that leaves a cell per second through one face. */
static double assemble_flux(const row *open, size_t cell, int side, cell_derivatives *by_cell)
{
    const gw_mfg_steady_system *system = open->system;
    const gw_mfg_steady_population *population = &system->population[open->p];
    const face *at = &population->face[4 * cell + (size_t)side];
    const double out = open->x[gw_mfg_steady_value_index(system, cell, open->p) + 1] * at->rate;
    double in = at->inflow;
    double by_beyond = (out + in) / epsilon_at(system, open->p, side / 2, cell);
    by_cell->by_density -= at->rate;
    by_cell->by_log_cost -= (out + in) * at->rise;
    if (at->beyond != cell) {
        const face *back = &population->face[4 * at->beyond + (size_t)(side ^ 1)];
        const size_t index = gw_mfg_steady_value_index(system, at->beyond, open->p);
        const double *volume = system->mesh->volume;
        const double rate = back->rate * volume[at->beyond] / volume[cell];
        in = open->x[index + 1] * rate;
        if (open->jacobian) {
            by_beyond += in / epsilon_at(system, open->p, side / 2, at->beyond);
            gw_sparse_add(open->jacobian, index, by_beyond);
            gw_sparse_add(open->jacobian, index + 1, rate);
            add_by_cost(open, GW_MFG_CONTROL, at->beyond,
                        in * back->rise / population->cost[GW_MFG_CONTROL][at->beyond]);
        }
    }
    by_cell->by_value -= by_beyond;
    return out - in;
}

static double assemble_balance(const row *open, size_t cell)
{
    gw_mfg_steady_system *system = open->system;
    const gw_mfg_mesh *mesh = system->mesh;
    gw_mfg_steady_population *population = &system->population[open->p];
    cell_derivatives by_cell = {0};
    double residual = population->source[cell];
    for (int side = 0; side < 2 * mesh->grid.dimensions; side++) {
        const double flux = assemble_flux(open, cell, side, &by_cell);
        residual -= flux;
        if (population->face[4 * cell + (size_t)side].beyond == cell)
            population->outflow += flux * mesh->volume[cell] * gw_grid_cell_area(&mesh->grid);
    }
    if (!open->jacobian)
        return residual;
    const size_t index = gw_mfg_steady_value_index(system, cell, open->p);
    gw_sparse_add(open->jacobian, index, by_cell.by_value);
    gw_sparse_add(open->jacobian, index + 1, by_cell.by_density);
    add_by_cost(open, GW_MFG_CONTROL, cell,
                by_cell.by_log_cost / population->cost[GW_MFG_CONTROL][cell]);
    gw_sparse_end_row(open->jacobian);
    return residual;
}

static double assemble_mass(const row *open)
{
    const gw_mfg_steady_system *system = open->system;
    const gw_mfg_mesh *mesh = system->mesh;
    if (open->jacobian) {
        for (size_t k = 0; k < mesh->size; k++)
            gw_sparse_add(open->jacobian, gw_mfg_steady_value_index(system, k, open->p) + 1,
                          mesh->volume[k] * gw_grid_cell_area(&mesh->grid));
        gw_sparse_end_row(open->jacobian);
    }
    return gw_mfg_integral(mesh, system->costs.density[open->p]) - system->population[open->p].mass;
}

/* The equation that an unknown does not change. */
static double hold(const row *open, size_t index)
{
    if (open->jacobian) {
        gw_sparse_add(open->jacobian, index, 1);
        gw_sparse_end_row(open->jacobian);
    }
    return 0;
}

static void assemble_cell(const row *open, size_t cell, double *residual)
{
    const gw_mfg_steady_system *system = open->system;
    const size_t index = gw_mfg_steady_value_index(system, cell, open->p);
    if (gw_mfg_steady_hjb_row(system, cell, open->p) != index) {
        residual[index] = hold(open, index);
        residual[index + 1] = assemble_mass(open);
    } else if (system->mesh->volume[cell] > 0) {
        residual[index] = assemble_hjb(open, cell);
        residual[index + 1] = assemble_balance(open, cell);
    } else {
        residual[index] = hold(open, index);
        residual[index + 1] = hold(open, index + 1);
    }
}

gw_status gw_mfg_steady_evaluate(gw_mfg_steady_system *system, const double *x,
                                 const double *nonlocal, double *residual, gw_sparse *jacobian,
                                 gw_error *err)
{
    const int populations = system->equation->populations;
    load_densities(system, nonlocal);
    gw_mfg_costs_update(&system->costs);
    GW_TRY(sample_costs(system, x, jacobian != NULL, err));
    row open = {.system = system, .x = x, .jacobian = jacobian ? &system->jacobian : NULL};
    for (int p = 0; p < populations; p++) {
        system->population[p].outflow = 0;
        for (size_t cell = 0; cell < system->mesh->size; cell++)
            for (int side = 0;
                 system->mesh->volume[cell] > 0 && side < 2 * system->mesh->grid.dimensions; side++)
                update_face(system, x, p, cell, side);
    }
    for (size_t cell = 0; cell < system->mesh->size; cell++)
        for (open.p = 0; open.p < populations; open.p++)
            assemble_cell(&open, cell, residual);
    for (open.p = 0; open.p < populations; open.p++) {
        const gw_mfg_steady_population *population = &system->population[open.p];
        const size_t lambda = gw_mfg_steady_lambda_index(system, open.p);
        residual[lambda] =
            population->is_closed ? assemble_hjb(&open, population->pinned) : hold(&open, lambda);
    }
    if (jacobian)
        *jacobian = gw_sparse_finish(&system->jacobian);
    return GW_OK;
}

double gw_mfg_steady_exponent_change(const gw_mfg_steady_system *system, const double *change)
{
    const gw_mfg_mesh *mesh = system->mesh;
    double largest = 0;
    for (int p = 0; p < system->equation->populations; p++) {
        for (size_t cell = 0; cell < mesh->size; cell++) {
            for (int side = 0; side < 2 * mesh->grid.dimensions; side++) {
                const size_t beyond = system->population[p].face[4 * cell + (size_t)side].beyond;
                const bool is_exit =
                    system->equation->population[p].side[side / 2][side % 2] == GW_MFG_EXIT;
                if (mesh->aperture[side / 2][side % 2][cell] == 0 || (beyond == cell && !is_exit))
                    continue;
                const double rise =
                    (beyond == cell ? 0 : change[gw_mfg_steady_value_index(system, beyond, p)]) -
                    change[gw_mfg_steady_value_index(system, cell, p)];
                largest = gw_max(largest, fabs(rise) / epsilon_at(system, p, side / 2, cell));
            }
        }
    }
    return largest;
}
