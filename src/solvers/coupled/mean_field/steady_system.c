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
        for (int kind = 0; kind < 2; kind++) {
            population->cost[kind] = GW_NEW(arena, double, mesh->size);
            for (size_t by = 0; by < populations; by++)
                population->cost_slope[kind][by] = GW_NEW(arena, double, mesh->size);
        }
        for (int axis = 0; axis < equation->dimensions; axis++)
            GW_TRY(open_axis(system, arena, p, axis, err));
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
            costs->density[by][k] += difference_step * fmax(f[k * stride], least);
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

/* A face as one cell sees it. Rates are per player, and costs per player and second. */
typedef struct face {
    size_t cell, beyond; /* the same if no cell lies beyond */
    double hamiltonian, rate;
    double hamiltonian_by_cost, rate_by_cost, rate_by_rise; /* derivatives, by c and by du */
    double inflow, inflow_by_cost, inflow_by_rise; /* of density per second, from beyond an exit */
} face;

static double epsilon_at(const gw_mfg_steady_system *system, int p, int axis, size_t cell)
{
    const gw_mfg_steady_population *population = &system->population[p];
    return 4 * population->cost[GW_MFG_CONTROL][cell] *
           (population->diffusion[axis][cell] + system->added_diffusion);
}

static face face_of(const gw_mfg_steady_system *system, const double *x, int p, size_t cell,
                    int side)
{
    const gw_mfg_mesh *mesh = system->mesh;
    const gw_mfg_steady_population *population = &system->population[p];
    const int axis = side / 2;
    const int end = side % 2;
    face at = {.cell = cell, .beyond = gw_mfg_neighbour(mesh, cell, axis, end)};
    const gw_mfg_side kind =
        at.beyond == cell ? system->equation->population[p].side[axis][end] : GW_MFG_PERIODIC;
    const double h = mesh->grid.spacing[axis];
    const double b = (end ? 1 : -1) * population->drift[axis][cell];
    const double d = (population->diffusion[axis][cell] + system->added_diffusion) / h;
    const double q = fmax(fmax(b, 0), d + b / 2) / h;
    const double c = population->cost[GW_MFG_CONTROL][cell];
    const double epsilon = epsilon_at(system, p, axis, cell);
    const double open = mesh->aperture[axis][end][cell] / mesh->volume[cell];
    const double barrier = mesh->barrier[axis][end][cell] + (kind == GW_MFG_BARRIER ? 2 * open : 0);
    at.hamiltonian = barrier * epsilon * q;
    at.hamiltonian_by_cost = at.hamiltonian / c;
    if (open == 0 || kind == GW_MFG_WALL || kind == GW_MFG_BARRIER) {
        at.beyond = cell;
        return at;
    }
    const size_t line = axis ? cell % mesh->grid.cells[0] : cell / mesh->grid.cells[0];
    const double beyond = kind == GW_MFG_EXIT ? population->exit_cost[axis][end][line]
                                              : x[gw_mfg_steady_value_index(system, at.beyond, p)];
    const double rise = (beyond - x[gw_mfg_steady_value_index(system, cell, p)]) / epsilon;
    const double idle_rate = (kind == GW_MFG_EXIT ? 2 : 1) * open * q;
    at.rate = idle_rate * exp(fmin(-rise, max_exponent));
    at.hamiltonian = epsilon * (idle_rate - at.rate);
    at.hamiltonian_by_cost = (at.hamiltonian - epsilon * at.rate * rise) / c;
    at.rate_by_rise = -at.rate / epsilon;
    at.rate_by_cost = at.rate * rise / c;
    if (kind == GW_MFG_EXIT) {
        at.inflow = population->outside[axis][end][line] * open * (2 * q - b / h) *
                    exp(fmin(rise, max_exponent));
        at.inflow_by_rise = at.inflow / epsilon;
        at.inflow_by_cost = -at.inflow * rise / c;
    }
    return at;
}

/* The row that is being assembled. `jacobian` may be NULL. */
typedef struct row {
    gw_mfg_steady_system *system;
    const double *x;
    gw_sparse_builder *jacobian;
    int p;
    double residual;
} row;

static void add_entry(const row *open, size_t column, double value)
{
    if (open->jacobian)
        gw_sparse_add(open->jacobian, column, value);
}

static void add_by_cost(const row *open, gw_mfg_cost_kind kind, size_t cell, double factor)
{
    const gw_mfg_steady_system *system = open->system;
    for (int by = 0; open->jacobian && by < system->equation->populations; by++)
        add_entry(open, gw_mfg_steady_value_index(system, cell, by) + 1,
                  factor * system->population[open->p].cost_slope[kind][by][cell]);
}

static void add_by_rise(const row *open, const face *at, double factor)
{
    add_entry(open, gw_mfg_steady_value_index(open->system, at->cell, open->p), -factor);
    if (at->beyond != at->cell)
        add_entry(open, gw_mfg_steady_value_index(open->system, at->beyond, open->p), factor);
}

/* Adds `factor` times the density that crosses the face outwards per second. */
static double add_flux(row *open, const face *at, double factor)
{
    const size_t index = gw_mfg_steady_value_index(open->system, at->cell, open->p) + 1;
    const double f = open->x[index];
    const double flux = f * at->rate - at->inflow;
    open->residual += factor * flux;
    add_entry(open, index, factor * at->rate);
    add_by_rise(open, at, factor * (f * at->rate_by_rise - at->inflow_by_rise));
    add_by_cost(open, GW_MFG_CONTROL, at->cell,
                factor * (f * at->rate_by_cost - at->inflow_by_cost));
    return flux;
}

static double end_row(row *open)
{
    const double residual = open->residual;
    open->residual = 0;
    if (open->jacobian)
        gw_sparse_end_row(open->jacobian);
    return residual;
}

static void assemble_cell(row *open, size_t cell, double *residual)
{
    gw_mfg_steady_system *system = open->system;
    const gw_mfg_mesh *mesh = system->mesh;
    gw_mfg_steady_population *population = &system->population[open->p];
    const size_t index = gw_mfg_steady_value_index(system, cell, open->p);
    const size_t lambda = gw_mfg_steady_lambda_index(system, open->p);
    const int sides = mesh->grid.dimensions == 1 ? 2 : 4;
    face at[4];
    open->residual = population->cost[GW_MFG_RUNNING][cell] - open->x[lambda];
    add_by_cost(open, GW_MFG_RUNNING, cell, 1);
    add_entry(open, lambda, population->is_closed ? -1 : 0);
    for (int side = 0; side < sides; side++) {
        at[side] = face_of(system, open->x, open->p, cell, side);
        open->residual += at[side].hamiltonian;
        add_by_rise(open, &at[side], at[side].rate);
        add_by_cost(open, GW_MFG_CONTROL, cell, at[side].hamiltonian_by_cost);
    }
    residual[index] = end_row(open);
    if (population->is_closed && cell == population->pinned) {
        add_entry(open, index, 1);
        residual[index + 1] = end_row(open);
        return;
    }
    open->residual = population->source[cell];
    for (int side = 0; side < sides; side++) {
        const double flux = add_flux(open, &at[side], -1);
        const size_t beyond = at[side].beyond;
        if (beyond == cell) {
            population->outflow += flux * mesh->volume[cell] * gw_grid_cell_area(&mesh->grid);
        } else {
            const face back = face_of(system, open->x, open->p, beyond, side ^ 1);
            add_flux(open, &back, mesh->volume[beyond] / mesh->volume[cell]);
        }
    }
    residual[index + 1] = end_row(open);
}

/* The mass of a closed population, and else lambda = 0. */
static double assemble_last_row(row *open)
{
    const gw_mfg_steady_system *system = open->system;
    const gw_mfg_steady_population *population = &system->population[open->p];
    const gw_mfg_mesh *mesh = system->mesh;
    if (!population->is_closed) {
        add_entry(open, gw_mfg_steady_lambda_index(system, open->p), 1);
        return end_row(open);
    }
    open->residual = gw_mfg_integral(mesh, system->costs.density[open->p]) - population->mass;
    for (size_t k = 0; k < mesh->size; k++)
        add_entry(open, gw_mfg_steady_value_index(system, k, open->p) + 1,
                  mesh->volume[k] * gw_grid_cell_area(&mesh->grid));
    return end_row(open);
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
    for (int p = 0; p < populations; p++)
        system->population[p].outflow = 0;
    for (size_t cell = 0; cell < system->mesh->size; cell++) {
        for (open.p = 0; open.p < populations; open.p++) {
            const size_t index = gw_mfg_steady_value_index(system, cell, open.p);
            if (system->mesh->volume[cell] > 0) {
                assemble_cell(&open, cell, residual);
                continue;
            }
            for (size_t k = index; k < index + 2; k++) {
                add_entry(&open, k, 1);
                residual[k] = end_row(&open);
            }
        }
    }
    for (open.p = 0; open.p < populations; open.p++)
        residual[gw_mfg_steady_lambda_index(system, open.p)] = assemble_last_row(&open);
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
                const size_t beyond = gw_mfg_neighbour(mesh, cell, side / 2, side % 2);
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
