/* Limits on the time step, from von Neumann's analysis with frozen coefficients. */
#include "solvers/fp/stability.h"

#include "solvers/fp/samples.h"

#include <math.h>

/* The radius of a half disc in the left half plane that lies within the stability region of RK4,
 * and the length of the real interval on which explicit Euler is stable. */
static const double rk4_radius = 2.6;
static const double euler_radius = 2;

/* The coefficients are searched on at most this many cells, and at the ends of this many intervals
 * of time. More would cost as much as a solve. */
enum { SEARCHED_CELLS_1D = 4096, SEARCHED_CELLS_2D = 128, SEARCHED_INTERVALS = 16 };

/* Bounds on the eigenvalues of the discrete first and second derivatives, for h = 1. */
typedef struct eigenvalue_bounds {
    double first, second;
} eigenvalue_bounds;

static eigenvalue_bounds bounds_of(const gw_flux_scheme *scheme)
{
    switch (scheme->flux) {
    case GW_FLUX_SPECTRAL:
        return (eigenvalue_bounds){M_PI, M_PI * M_PI};
    case GW_FLUX_CENTRAL:
        return (eigenvalue_bounds){1, 4};
    case GW_FLUX_CHANG_COOPER:
    case GW_FLUX_UPWIND:
        return (eigenvalue_bounds){2, 4};
    default: /* the fourth-order scheme; a user's scheme is assumed to be no stiffer */
        return (eigenvalue_bounds){2, 7};
    }
}

double gw_stable_rate(const gw_fp_method *method, double speed, double diffusion, double h)
{
    if (!gw_stepping_is_explicit(method->stepping))
        return 0;
    const eigenvalue_bounds bound = bounds_of(method->scheme);
    return (bound.first * speed / h + bound.second * diffusion / (h * h)) /
           (method->stepping == GW_RK4 ? rk4_radius : euler_radius);
}

double gw_damping_rate(const gw_fp_method *method, double speed, double diffusion)
{
    const gw_flux_scheme *scheme = method->scheme;
    const bool is_diffusive = scheme->flux == GW_FLUX_CHANG_COOPER || scheme->order == 1;
    if (method->stepping != GW_EXPLICIT_EULER || is_diffusive || speed == 0)
        return 0;
    return speed * speed / (2 * diffusion);
}

/* Raises the entry of each cell, in rows of constant y, to the size of the samples at its faces. */
static void raise_to_faces(const gw_samples *samples, double *at_cells)
{
    const int axis = samples->sampling.axis;
    const size_t *cells = samples->sampling.mesh->grid.cells;
    for (size_t line = 0; line < cells[1 - axis]; line++) {
        const double *face = samples->value + line / GW_BUNDLE * samples->stride + line % GW_BUNDLE;
        for (size_t k = 0; k < cells[axis]; k++, face += GW_BUNDLE) {
            double *entry = at_cells + (axis == 0 ? line * cells[0] + k : k * cells[0] + line);
            for (size_t side = 0; side < 2; side++)
                if (fabs(face[GW_BUNDLE * side]) > *entry)
                    *entry = fabs(face[GW_BUNDLE * side]);
        }
    }
}

/* The largest |field| at the faces; also at those of each cell, unless `at_cells` is NULL. A time
 * at which it is not finite is left to the solve, which reports it and keeps the state before it.
 */
static gw_status find_largest(const gw_field *field, double horizon, const gw_mesh *mesh, int axis,
                              double *largest, double *at_cells, gw_error *err)
{
    const int intervals = field->uses & GW_USES_T ? SEARCHED_INTERVALS : 0;
    const gw_sampling sampling = {
        .mesh = mesh, .axis = axis, .places = GW_AT_FACES, .threads = 1, .compact = true};
    gw_samples samples;
    const gw_status status = gw_samples_open(&samples, field, sampling, err);
    const size_t bundles = samples.stride ? gw_mesh_bundles(mesh, axis) : 1;
    *largest = 0;
    for (int k = 0; status == GW_OK && k <= intervals; k++) {
        (void)gw_samples_update(&samples, horizon * k / SEARCHED_INTERVALS, NULL, NULL);
        for (size_t at = 0; at < bundles * samples.length * GW_BUNDLE; at++)
            if (fabs(samples.value[at]) > *largest)
                *largest = fabs(samples.value[at]);
        if (at_cells)
            raise_to_faces(&samples, at_cells);
    }
    gw_samples_close(&samples);
    return status;
}

/* The largest entry of a cell and of its eight neighbours. */
static double largest_around(const gw_mesh *mesh, const double *at_cells, size_t cell)
{
    const size_t *cells = mesh->grid.cells;
    size_t near[2][3];
    for (int axis = 0; axis < 2; axis++) {
        const size_t k = axis == 0 ? cell % cells[0] : cell / cells[0];
        const size_t last = cells[axis] - 1;
        near[axis][0] = k > 0 ? k - 1 : mesh->periodic[axis] ? last : k;
        near[axis][1] = k;
        near[axis][2] = k < last ? k + 1 : mesh->periodic[axis] ? 0 : k;
    }
    double largest = 0;
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            largest = gw_max(largest, at_cells[near[1][j] * cells[0] + near[0][i]]);
    return largest;
}

/* The components of a drift that turns are largest in different places, so the stable rates of the
 * axes may add up cell by cell. But where the drift changes in time, those places can meet between
 * the times that are searched. */
static bool adds_up_by_cell(const gw_fp_equation *equation, const gw_fp_method *method)
{
    const unsigned variables =
        gw_field_variables(&equation->drift[0]) | gw_field_variables(&equation->drift[1]);
    return gw_stepping_is_explicit(method->stepping) && equation->dimensions == 2 &&
           !(variables & GW_USES_T);
}

/* The explicit half of a Crank-Nicolson step keeps values non-negative while dt / 2 times the
 * diagonal of -A is at most 1. That diagonal is at most 2 |b| / h + 3 D / h^2, where the 3 arises
 * beside a prescribed side.
 *
 * `speed` has room for both components in each cell, or is NULL unless the stable rates add up by
 * cell. A cell then takes the speeds of its neighbours too, since the solver averages a drift where
 * it jumps, and gives two periodic sides one face. */
static gw_status find_needs(const gw_fp_equation *equation, const gw_fp_method *method,
                            const gw_mesh *mesh, double *speed, gw_step_needs *needs, gw_error *err)
{
    const double horizon = equation->horizon;
    const size_t size = gw_grid_size(&mesh->grid);
    double diffusion[2] = {0, 0};
    double h[2] = {0, 0};
    double stable = 0;
    *needs = (gw_step_needs){1, 1, 1};
    for (int axis = 0; axis < (equation->dimensions == 1 ? 1 : 2); axis++) {
        double drift = 0;
        GW_TRY(find_largest(&equation->drift[axis], horizon, mesh, axis, &drift,
                            speed ? speed + (size_t)axis * size : NULL, err));
        GW_TRY(find_largest(&equation->diffusion[axis], horizon, mesh, axis, &diffusion[axis], NULL,
                            err));
        h[axis] =
            mesh->grid.spacing[axis] * (double)mesh->grid.cells[axis] / (double)method->cells[axis];
        const double courant = horizon * drift / h[axis];
        const double fourier = horizon * diffusion[axis] / (h[axis] * h[axis]);
        needs->crossing = fmax(needs->crossing, courant);
        needs->positive = fmax(needs->positive, courant + 1.5 * fourier);
        if (!speed)
            stable += horizon * gw_stable_rate(method, drift, diffusion[axis], h[axis]);
    }
    for (size_t cell = 0; speed && cell < size; cell++) {
        double of_cell = 0;
        for (int axis = 0; axis < 2; axis++) {
            const double drift = largest_around(mesh, speed + (size_t)axis * size, cell);
            of_cell += horizon * gw_stable_rate(method, drift, diffusion[axis], h[axis]);
        }
        stable = gw_max(stable, of_cell);
    }
    needs->stable = fmax(1, stable);
    return GW_OK;
}

gw_status gw_fp_step_needs(const gw_fp_equation *equation, const gw_fp_method *method,
                           gw_step_needs *needs, gw_error *err)
{
    gw_fp_equation without_obstacles = *equation;
    without_obstacles.region = NULL;
    const size_t most = equation->dimensions == 1 ? SEARCHED_CELLS_1D : SEARCHED_CELLS_2D;
    const size_t searched[2] = {method->cells[0] < most ? method->cells[0] : most,
                                method->cells[1] < most ? method->cells[1] : most};
    gw_mesh mesh;
    GW_TRY(gw_mesh_init(&mesh, NULL, &without_obstacles, searched, err));
    gw_arena arena = {0};
    double *speed = adds_up_by_cell(equation, method)
                        ? GW_NEW(&arena, double, 2 * gw_grid_size(&mesh.grid))
                        : NULL;
    const gw_status status =
        arena.failed ? GW_NO_MEMORY(err) : find_needs(equation, method, &mesh, speed, needs, err);
    gw_arena_free(&arena);
    return status;
}
