/* Where no mass can leave, the matrix is singular. Its diagonal is then raised by a few roundings,
 * so that one solve is a step of inverse iteration, and gives its null vector. That vector is added
 * to each correction as far as the mass requires. A row for the mass would be full, and slow. */
#include "solvers/stationary/density_system.h"

#include "core/vector.h"
#include "solvers/fp/matrix.h"
#include "solvers/stationary/problem.h"

#include <float.h>

/* Those roundings. The equations count as singular if that many may change the solution by this
 * fraction. */
enum { SHIFT = 16 };
static const double singular_fraction = 1e-2;

/* A source is differentiated by f over this fraction of the peak. */
static const double relative_increment = 1e-6;

gw_status gw_density_solver_open(const gw_fp_problem *problem, const gw_flux_scheme *scheme,
                                 const size_t cells[2], int threads, gw_fp **out, gw_error *err)
{
    const gw_fp_method method = {.scheme = scheme,
                                 .stepping = gw_stepping_for(scheme, GW_STEPPING_AUTO),
                                 .cells = {cells[0], cells[1]},
                                 .steps = 1,
                                 .threads = threads};
    return gw_fp_open_problem(problem, &method, NULL, out, err);
}

gw_status gw_density_solver_load(gw_fp *fp, const double *f, gw_error *err)
{
    for (size_t k = 0; k < gw_grid_size(&fp->mesh.grid); k++)
        fp->initial[gw_mesh_index_of(&fp->mesh, k)] = f[k];
    fp->stepper.op.known.value = fp->initial;
    return gw_operator_update(&fp->stepper.op, 0, (gw_point){0, 0}, err);
}

gw_status gw_density_system_open(gw_density_system *system, const gw_fp_problem *problem, gw_fp *fp,
                                 gw_place place, gw_error *err)
{
    const gw_grid *grid = &fp->mesh.grid;
    *system = (gw_density_system){.problem = problem, .fp = fp, .cells = gw_grid_size(grid)};
    double *area = NULL;
    double **const arrays[] = {&area, &system->weight, &system->f, &system->correction,
                               &system->residual};
    for (size_t k = 0; k < GW_COUNT(arrays); k++)
        *arrays[k] = GW_NEW(&system->arena, double, system->cells);
    system->rate = GW_NEW(&system->arena, double, fp->mesh.size);
    if (system->arena.failed)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < system->cells; k++) {
        system->weight[k] = fp->stepper.quadrature[gw_mesh_index_of(&fp->mesh, k)];
        system->f[k] = system->weight[k] > 0 ? fp->initial[gw_mesh_index_of(&fp->mesh, k)] : 0;
        area[k] = gw_grid_cell_area(grid) *
                  gw_mesh_volume(&fp->mesh, k % grid->cells[0], k / grid->cells[0]);
    }
    system->chain = (gw_density_chain){
        .equation = &problem->equation, .grid = grid, .area = area, .place = place};
    return GW_OK;
}

void gw_density_system_close(gw_density_system *system)
{
    gw_sparse_lu_free(&system->factors);
    gw_arena_free(&system->matrices);
    gw_fp_destroy(system->fp);
    gw_arena_free(&system->arena);
}

gw_norms gw_density_norms(const gw_density_system *system, const double *values)
{
    gw_norm_sums sums = {0};
    for (size_t k = 0; k < system->cells; k++)
        gw_norm_sums_add(&sums, values[k], system->weight[k]);
    return gw_norms_of(sums);
}

static gw_status build_chain(gw_density_system *system, gw_flux flux, gw_error *err)
{
    const gw_fp_method *method = &system->fp->stepper.method;
    gw_fp *other = NULL;
    if (flux != method->scheme->flux)
        GW_TRY(gw_density_solver_open(system->problem, &gw_flux_schemes[flux], method->cells,
                                      method->threads, &other, err));
    gw_fp *fp = other ? other : system->fp;
    const gw_fp_matrix *matrix = NULL;
    gw_status status = gw_density_solver_load(fp, system->f, err);
    if (status == GW_OK)
        status = gw_fp_sparse_matrix(fp, &system->matrices, &matrix, err);
    gw_fp_destroy(other);
    GW_TRY(status);
    system->chain.matrix =
        (gw_sparse){system->cells, matrix->row_start, matrix->column, matrix->value};
    system->chain.offset = matrix->offset;
    return GW_OK;
}

static bool has_reaction(const gw_density_system *system)
{
    return system->problem->equation.source.uses & GW_USES_SOLUTION;
}

/* What a source S that depends on f adds to the diagonal of P. Where S falls with f, |dS/df| makes
 * a step of Newton's method. Elsewhere it makes a stable step in time, and so does |S| / peak. */
static gw_status find_reaction_rates(const gw_density_system *system, double *rate, gw_error *err)
{
    const gw_samples *source = &system->fp->stepper.op.source;
    const double largest = gw_density_norms(system, system->f).linf;
    const double peak = largest > 0 ? largest : 1;
    const double increment = relative_increment * peak;
    for (size_t k = 0; k < system->cells; k++)
        system->residual[k] = system->weight[k] > 0 ? system->f[k] + increment : 0;
    GW_TRY(gw_density_solver_load(system->fp, system->residual, err));
    for (size_t k = 0; k < system->cells; k++)
        rate[k] = source->value[gw_mesh_index_of(&system->fp->mesh, k)];
    GW_TRY(gw_density_solver_load(system->fp, system->f, err));
    for (size_t k = 0; k < system->cells; k++) {
        const double value = source->value[gw_mesh_index_of(&system->fp->mesh, k)];
        rate[k] = fabs(rate[k] - value) / increment + fabs(value) / peak;
    }
    return GW_OK;
}

static gw_status find_null_vector(gw_density_system *system, gw_error *err)
{
    double *vector = system->null_vector = GW_NEW(&system->matrices, double, system->cells);
    if (!vector)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < system->cells; k++)
        system->residual[k] = system->weight[k] > 0;
    GW_TRY(gw_sparse_lu_solve(&system->factors, system->residual, vector, err));
    gw_scale(system->cells, 1 / gw_inner(system->cells, system->weight, vector), vector, vector);
    return GW_OK;
}

static gw_status factorise(gw_density_system *system, gw_error *err)
{
    const gw_sparse *matrix = &system->chain.matrix;
    const size_t cells = system->cells;
    double *reaction = GW_NEW(&system->matrices, double, cells);
    gw_sparse_builder builder;
    GW_TRY(gw_sparse_builder_init(&builder, &system->matrices, cells,
                                  matrix->row_start[cells] + cells, err));
    if (has_reaction(system))
        GW_TRY(find_reaction_rates(system, reaction, err));
    for (size_t row = 0; row < cells; row++) {
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
            gw_sparse_add(&builder, matrix->column[k], -matrix->value[k]);
        const double shift = SHIFT * DBL_EPSILON * fabs(gw_sparse_entry(matrix, row, row));
        gw_sparse_add(&builder, row, system->mixing.is_closed ? shift : reaction[row]);
        gw_sparse_add(&builder, row, system->weight[row] == 0);
        gw_sparse_end_row(&builder);
    }
    const gw_sparse negated = gw_sparse_finish(&builder);
    const size_t *along = system->chain.grid->cells;
    GW_TRY(gw_sparse_lu_factorise(&system->factors, &negated,
                                  (gw_sparse_layout){{along[0], along[1]}, 1}, err));
    return system->mixing.is_closed ? find_null_vector(system, err) : GW_OK;
}

gw_status gw_density_linearise(gw_density_system *system, gw_error *err)
{
    const gw_flux_scheme *scheme = system->fp->stepper.method.scheme;
    const bool is_monotone = gw_is_monotone(scheme);
    gw_arena_free(&system->matrices);
    system->is_balanced = false;
    GW_TRY(build_chain(system, is_monotone ? scheme->flux : GW_FLUX_CHANG_COOPER, err));
    if (!has_reaction(system))
        GW_TRY(gw_check_mixing(&system->chain, &system->mixing, err));
    double *balanced = system->correction;
    if (system->mixing.is_closed && is_monotone)
        GW_TRY(gw_solve_by_detailed_balance(&system->chain, system->mixing.recurrent, balanced,
                                            &system->is_balanced, err));
    if (system->is_balanced) {
        const double mass = gw_inner(system->cells, system->weight, balanced);
        gw_scale(system->cells, system->fp->initial_mass / mass, balanced, balanced);
        gw_combine(system->cells, balanced, -1, system->f, system->correction);
        return GW_OK;
    }
    if (!is_monotone)
        GW_TRY(build_chain(system, GW_FLUX_CENTRAL, err));
    return factorise(system, err);
}

/* Solves for the residual. Where no mass can leave, the correction gets the given mass, and what is
 * left of the residual's sum, if only by quadrature, is first taken out evenly. */
static gw_status solve_for_residual(const gw_density_system *system, double mass, gw_error *err)
{
    double *correction = system->correction;
    if (system->mixing.is_closed)
        gw_remove_mean(system->cells, system->chain.area, system->residual);
    for (size_t k = 0; k < system->cells; k++)
        system->residual[k] = system->weight[k] > 0 ? system->residual[k] : 0;
    GW_TRY(gw_sparse_lu_solve(&system->factors, system->residual, correction, err));
    if (system->mixing.is_closed)
        gw_combine(system->cells, correction,
                   mass - gw_inner(system->cells, system->weight, correction), system->null_vector,
                   correction);
    return GW_OK;
}

gw_status gw_density_find_correction(const gw_density_system *system, gw_error *err)
{
    gw_fp *fp = system->fp;
    double *residual = system->residual;
    GW_TRY(gw_density_solver_load(fp, system->f, err));
    const double *forcing = gw_operator_forcing(&fp->stepper.op);
    for (size_t k = 0; k < system->cells; k++)
        residual[k] = forcing ? forcing[gw_mesh_index_of(&fp->mesh, k)] : 0;
    for (int axis = 0; axis < fp->equation.dimensions; axis++) {
        gw_operator_apply(&fp->stepper.op, axis, fp->initial, system->rate);
        for (size_t k = 0; k < system->cells; k++)
            residual[k] += system->rate[gw_mesh_index_of(&fp->mesh, k)];
    }
    return solve_for_residual(
        system, fp->initial_mass - gw_inner(system->cells, system->weight, system->f), err);
}

/* It is the response to a source of one rounding error in each cell's rate. The size of that varies
 * over the box, so that it does not cancel between two equal wells. The mean of f is added to f,
 * since rounding may have emptied a well. */
gw_status gw_density_rounding_error(const gw_density_system *system, gw_norms *error, gw_error *err)
{
    const size_t *cells = system->chain.grid->cells;
    const gw_norms size = gw_density_norms(system, system->f);
    if (system->is_balanced) {
        const double fraction = DBL_EPSILON * (double)(cells[0] + cells[1]);
        *error = (gw_norms){.l1 = fraction * size.l1, .linf = fraction * size.linf};
        return GW_OK;
    }
    const double mean = size.l1 / (gw_grid_cell_area(system->chain.grid) * (double)system->cells);
    for (size_t j = 0, k = 0; j < cells[1]; j++) {
        for (size_t i = 0; i < cells[0]; i++, k++) {
            const double ramp =
                (double)i / (double)cells[0] + M_SQRT2 * (double)j / (double)cells[1];
            const double rate =
                gw_sparse_entry(&system->chain.matrix, k, k) * (fabs(system->f[k]) + mean);
            system->residual[k] = ramp * DBL_EPSILON * fabs(rate);
        }
    }
    GW_TRY(solve_for_residual(system, 0, err));
    *error = gw_density_norms(system, system->correction);
    if (SHIFT * error->l1 <= singular_fraction * size.l1)
        return GW_OK;
    return GW_FAIL(err, GW_ERR_NUMERIC, system->chain.place,
                   "to within rounding there is no steady state or there are several, as when mass "
                   "hardly ever crosses a barrier; raise the diffusion, or solve each part alone");
}
