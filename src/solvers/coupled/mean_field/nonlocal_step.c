/* The Jacobian is M + N, where M is sparse and the dense N comes from the densities elsewhere. So
 * the step solves d = M^-1 (residual - N d). N smooths or has a low rank, so Anderson's method,
 * which here is GMRES, needs few iterations on any grid. N d is a difference of two residuals. */
#include "solvers/coupled/mean_field/nonlocal_step.h"

#include "core/vector.h"

/* The densities move by this fraction of the largest for the difference. The relative errors from
 * rounding and from the costs' curvature are then both below the tolerance. */
static const double difference_step = 1e-5;

/* For the defect, as fractions of the first iterate. The iteration aims at the first, and a step
 * that meets the second still serves Newton's method. Chosen by trial. */
static const double tolerance = 1e-4;
static const double usable_defect = 1e-2;
enum { MAX_ITERATIONS = 3 * GW_ANDERSON_DEPTH };

typedef struct linear_system {
    gw_mfg_steady_system *system;
    const gw_sparse_lu *factors;
    gw_monitor *monitor;
    const double *x, *residual;
    double *moved, *right_side;
} linear_system;

static double largest_density(const gw_mfg_steady_system *system, const double *x)
{
    double largest = 0;
    for (size_t k = 1; k < gw_mfg_steady_lambda_index(system, 0); k += 2)
        largest = fmax(largest, fabs(x[k]));
    return largest;
}

/* defect = M^-1 (residual - N change) - change. */
static gw_status find_defect(const linear_system *linear, const double *change, double *defect,
                             gw_error *err)
{
    gw_mfg_steady_system *system = linear->system;
    const size_t size = system->size;
    const double extent = largest_density(system, change);
    const double step =
        extent > 0 ? difference_step * fmax(largest_density(system, linear->x) / extent, 1) : 1;
    double *right_side = linear->right_side;
    gw_combine(size, linear->x, step, change, linear->moved);
    GW_TRY(gw_mfg_steady_evaluate(system, linear->x, linear->moved, right_side, NULL, err));
    gw_combine(size, right_side, -1, linear->residual, right_side);
    gw_combine(size, linear->residual, -1 / step, right_side, right_side);
    GW_TRY(gw_sparse_lu_solve(linear->factors, right_side, defect, err));
    gw_combine(size, defect, -1, change, defect);
    return GW_OK;
}

static gw_status iterate(linear_system *linear, gw_arena *arena, double *change, bool *solved,
                         gw_error *err)
{
    const size_t size = linear->system->size;
    double *defect = GW_NEW(arena, double, size);
    linear->moved = GW_NEW(arena, double, size);
    linear->right_side = GW_NEW(arena, double, size);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    gw_anderson anderson = {.arena = arena, .size = size};
    const double first = sqrt(gw_inner(size, change, change));
    for (int n = 0; gw_monitor_advance(linear->monitor, 0); n++) {
        GW_TRY(find_defect(linear, change, defect, err));
        const double norm = sqrt(gw_inner(size, defect, defect));
        *solved = norm <= usable_defect * first;
        if (!(norm > tolerance * first) || n == MAX_ITERATIONS)
            return GW_OK;
        GW_TRY(gw_anderson_step(&anderson, defect, change, err));
    }
    *solved = false;
    return GW_OK;
}

gw_status gw_mfg_nonlocal_step(gw_mfg_steady_system *system, const gw_sparse_lu *factors,
                               gw_monitor *monitor, const double *x, const double *residual,
                               double *change, bool *solved, gw_error *err)
{
    gw_arena arena = {0};
    linear_system linear = {
        .system = system, .factors = factors, .monitor = monitor, .x = x, .residual = residual};
    const gw_status status = iterate(&linear, &arena, change, solved, err);
    gw_arena_free(&arena);
    return status;
}
