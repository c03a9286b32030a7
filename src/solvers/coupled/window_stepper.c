/* Chooses the window of each time step, and runs the passes of the step over its bundles. */
#include "solvers/coupled/window_stepper.h"

#include <math.h>
#include <omp.h>

/* A window leaves room for the diffusion of one step, in units of sqrt(2 D dt). If the density on
 * one of its sides then exceeds the negligible one by the factor below, the step is taken again
 * with twice the margins. Both were chosen by trial: they trade empty cells against repeated steps.
 */
static const double diffusion_margin = 1;
static const double tolerated_at_sides = 30;

/* On a window of fewer tiles, a pass is too short to wait for other threads after it, above all on
 * a busy machine. */
enum { MIN_THREADED_TILES = 2048 };

static void allocate_scratch(gw_adi_scratch *scratch, gw_arena *arena, size_t tiles)
{
    gw_vec **const lines[] = {&scratch->conductance, &scratch->conductance_slope, &scratch->known,
                              &scratch->upper};
    for (size_t k = 0; k < GW_COUNT(lines); k++)
        *lines[k] = GW_NEW(arena, gw_vec, tiles * GW_TILE_VECTORS);
}

gw_status gw_window_stepper_init(gw_window_stepper *stepper, gw_arena *arena,
                                 const gw_tiled_grid *grid, int threads, gw_error *err)
{
    const size_t tiles = grid->tiles[0] * grid->tiles[1];
    const size_t longest = grid->tiles[0] > grid->tiles[1] ? grid->tiles[0] : grid->tiles[1];
    if (threads < 1 || tiles < MIN_THREADED_TILES)
        threads = 1;
    *stepper = (gw_window_stepper){.grid = grid,
                                   .forward = GW_PICK_PACK_KERNEL(gw_adi_forward, GW_BUNDLE),
                                   .adjoint = GW_PICK_PACK_KERNEL(gw_adi_adjoint, GW_BUNDLE),
                                   .integrals = GW_PICK_PACK_KERNEL(gw_integral_kernel, GW_BUNDLE),
                                   .threads = threads,
                                   .scratch = GW_NEW(arena, gw_adi_scratch, (size_t)threads),
                                   .sums = GW_NEW(arena, gw_adi_sums, longest)};
    for (size_t k = 0; k < GW_COUNT(stepper->work); k++)
        stepper->work[k] = GW_NEW(arena, gw_vec, tiles * GW_TILE_VECTORS);
    for (int thread = 0; !arena->failed && thread < threads; thread++)
        allocate_scratch(&stepper->scratch[thread], arena, longest);
    return arena->failed ? GW_NO_MEMORY(err) : GW_OK;
}

/* Leaves each bundle's sums in the stepper. */
static void run_pass(const gw_window_stepper *stepper, gw_adi_pass pass, const gw_adi_step *step)
{
    const gw_index_box tiles = step->after.tiles;
    const size_t first = tiles.low[1 - pass.axis];
    const size_t end = tiles.high[1 - pass.axis];
    const bool is_large = gw_index_span(tiles, 0) * gw_index_span(tiles, 1) >= MIN_THREADED_TILES;
    if (stepper->threads > 1 && is_large && !omp_in_parallel()) {
#pragma omp parallel for schedule(static) num_threads(stepper->threads)
        for (size_t bundle = first; bundle < end; bundle++)
            pass.run(step, bundle, &stepper->scratch[omp_get_thread_num()], &stepper->sums[bundle]);
    } else {
        for (size_t bundle = first; bundle < end; bundle++)
            pass.run(step, bundle, stepper->scratch, &stepper->sums[bundle]);
    }
}

static gw_index_box bounding_box(gw_index_box a, gw_index_box b)
{
    if (gw_index_span(a, 0) == 0)
        return b;
    if (gw_index_span(b, 0) == 0)
        return a;
    for (int axis = 0; axis < 2; axis++) {
        a.low[axis] = a.low[axis] < b.low[axis] ? a.low[axis] : b.low[axis];
        a.high[axis] = a.high[axis] > b.high[axis] ? a.high[axis] : b.high[axis];
    }
    return a;
}

/* The bundles are added in a fixed order, so the result does not depend on the threads. */
static gw_adi_sums total_measures(const gw_window_stepper *stepper, gw_index_box tiles)
{
    gw_adi_sums total = {0};
    for (size_t bundle = tiles.low[0]; bundle < tiles.high[0]; bundle++) {
        const gw_adi_sums *sums = &stepper->sums[bundle];
        total.mass += sums->mass;
        for (int axis = 0; axis < 2; axis++) {
            total.first[axis] += sums->first[axis];
            total.second[axis] += sums->second[axis];
        }
        total.support = bounding_box(total.support, sums->support);
    }
    return total;
}

gw_adi_sums gw_window_measure(const gw_window_stepper *stepper, const gw_adi_step *step)
{
    run_pass(stepper, stepper->integrals->measure, step);
    return total_measures(stepper, step->after.tiles);
}

static gw_index_box window_round(const gw_adi_step *step, gw_index_box support, double widening)
{
    const gw_tiled_grid *grid = step->grid;
    const double diffused = diffusion_margin * sqrt(2 * step->diffusion * step->dt);
    gw_index_box tiles;
    for (int axis = 0; axis < 2; axis++) {
        const gw_interval drift = step->member->drift_range[axis];
        const double velocity = gw_along(step->velocity, axis);
        const double h = grid->grid.spacing[axis];
        const double below = 1 + (diffused + step->dt * fmax(0, -(drift.lower + velocity))) / h;
        const double above = 1 + (diffused + step->dt * fmax(0, drift.upper + velocity)) / h;
        const double low = floor(((double)support.low[axis] - widening * below) / GW_BUNDLE);
        const double high = ceil(((double)support.high[axis] + widening * above) / GW_BUNDLE);
        tiles.low[axis] = (size_t)fmax(low, 0);
        tiles.high[axis] = (size_t)fmin(high, (double)grid->tiles[axis]);
    }
    return tiles;
}

/* Whether the density is too large on one line of cells across an axis. */
static bool line_exceeds_limit(const gw_adi_step *step, gw_index_box support, int axis, size_t line)
{
    for (size_t k = support.low[1 - axis]; k < support.high[1 - axis]; k++) {
        const double *value = axis == 0 ? gw_window_cell(&step->after, line, k)
                                        : gw_window_cell(&step->after, k, line);
        if (fabs(*value) > tolerated_at_sides * step->negligible)
            return true;
    }
    return false;
}

/* Whether a side of the window that is no side of the grid has held back mass that matters. */
static bool is_too_narrow(const gw_adi_step *step, gw_index_box support)
{
    const gw_index_box *tiles = &step->after.tiles;
    for (int axis = 0; axis < 2; axis++) {
        const size_t low = support.low[axis];
        const size_t high = support.high[axis];
        if (low > 0 && low == GW_BUNDLE * tiles->low[axis] &&
            line_exceeds_limit(step, support, axis, low))
            return true;
        if (high < step->grid->grid.cells[axis] && high == GW_BUNDLE * tiles->high[axis] &&
            line_exceeds_limit(step, support, axis, high - 1))
            return true;
    }
    return false;
}

/* Gives the step its work arrays and its weights. */
static void prepare(const gw_window_stepper *stepper, gw_adi_step *step)
{
    for (size_t k = 0; k < GW_COUNT(stepper->work); k++)
        step->work[k] = (gw_window_array){step->after.tiles, stepper->work[k]};
    for (int axis = 0; axis < 2; axis++) {
        const double h = step->grid->grid.spacing[axis];
        const double scale = 0.5 * step->dt / h;
        const double conductance = scale * step->diffusion / h;
        step->weights[axis] =
            (gw_adi_weights){.half = 0.5 * scale,
                             .advection = 0.5 * scale * gw_along(step->velocity, axis),
                             .conductance = conductance,
                             .inverse_conductance = 1 / conductance};
    }
}

gw_adi_sums gw_window_advance(const gw_window_stepper *stepper, gw_adi_step *step,
                              gw_index_box support)
{
    for (int doublings = 0;; doublings++) {
        step->after.tiles = window_round(step, support, ldexp(1, doublings));
        prepare(stepper, step);
        for (size_t k = 0; k < GW_ADI_PASSES; k++)
            run_pass(stepper, stepper->forward->pass[k], step);
        const gw_adi_sums sums = total_measures(stepper, step->after.tiles);
        if (!isfinite(sums.mass) || !is_too_narrow(step, sums.support))
            return sums;
    }
}

gw_point gw_window_adjoint(const gw_window_stepper *stepper, gw_adi_step *step)
{
    const gw_index_box tiles = step->after.tiles;
    double gradient[2] = {0, 0};
    prepare(stepper, step);
    for (size_t k = 0; k < GW_ADI_PASSES; k++) {
        const gw_adi_pass pass = stepper->adjoint->pass[k];
        run_pass(stepper, pass, step);
        for (size_t bundle = tiles.low[1 - pass.axis]; bundle < tiles.high[1 - pass.axis]; bundle++)
            gradient[pass.axis] += stepper->sums[bundle].gradient;
    }
    step->adjoint.tiles = tiles;
    return (gw_point){gradient[0], gradient[1]};
}
