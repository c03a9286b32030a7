/* The fast ensemble type for densities that do not factor. It has the cut cells, the central fluxes
 * and the Crank-Nicolson steps of the plane type, but solves each density only on a window round
 * its mass. The tails that a window drops are too small to change an overlap. They would shift a
 * mean, so the moments and the masses are those of the density scaled back to mass 1. */
#include "solvers/checkpoints.h"
#include "solvers/coupled/cells.h"
#include "solvers/coupled/general.h"
#include "solvers/coupled/grid_cache.h"
#include "solvers/coupled/window_stepper.h"

#include <math.h>
#include <omp.h>
#include <string.h>

/* As a fraction of the peak. A smaller density is lost in the rounding of the mass. */
static const double min_negligible = 1e-17;

/* Below so many cells times steps, a member takes only a few milliseconds, and threads save little.
 */
static const double min_threaded_cell_steps = 1e6;

/* What a slot of the checkpoints holds. The values themselves lie in the member's pool. */
typedef struct stored_density {
    gw_window_array array;
    gw_adi_sums measures;
} stored_density;

enum { SLOT_DOUBLES = (sizeof(stored_density) + sizeof(double) - 1) / sizeof(double) };

typedef struct windowed_member {
    gw_window_stepper stepper;
    gw_adjoint_source *source; /* one per other member */
    gw_adi_step step;          /* the parts that are the same in every step */
    gw_point *uniform_drift;   /* per step: the components of the drift that depend on t alone */
    gw_point *velocity;        /* per step: that, plus the control */
    gw_moments *moments;       /* per node */
    gw_checkpoints states;
    gw_state_pool *pool; /* has room for the whole grid in every slot but the first */
    gw_window_array adjoint;
} windowed_member;

typedef struct windowed_ensemble {
    gw_ensemble base;
    gw_tiled_grid *grid;
    windowed_member *member;
    double *overlap_slope; /* [node][p][q]: the derivative of the penalised overlap */
    double slack;
    bool is_solved; /* the last `advance` reached the horizon */
} windowed_ensemble;

bool gw_windowed_serves(const gw_ensemble_spec *spec)
{
    if (spec->scheme->flux != GW_FLUX_CENTRAL || spec->collision_radius > 0 ||
        gw_stepping_for(spec->scheme, spec->stepping) != GW_CRANK_NICOLSON)
        return false;
    for (size_t p = 0; p < spec->count; p++) {
        const gw_member *member = &spec->member[p];
        for (int axis = 0; axis < 2; axis++)
            if (gw_varies_in_space(&member->drift[axis]) && member->drift[axis].uses & GW_USES_T)
                return false;
        if (!gw_field_is_zero(&member->running_cost))
            return false;
    }
    return true;
}

static double allowed_slots(const gw_ensemble_spec *spec)
{
    return spec->memory / (double)spec->count / gw_tiled_array_bytes(spec);
}

static double bytes(const gw_ensemble_spec *spec)
{
    enum { WORK_ARRAYS = 2 };
    const double count = (double)spec->count;
    /* The first slot has no values of its own, which leaves an array for the adjoint. */
    const double slots = (double)gw_checkpoint_slots(spec->steps, allowed_slots(spec));
    const double per_node = count * (count * sizeof(double) + sizeof(stored_density) +
                                     2 * sizeof(gw_point) + sizeof(gw_moments));
    return gw_tiled_array_bytes(spec) * count * (slots + WORK_ARRAYS) + gw_tiled_grid_bytes(spec) +
           per_node * (spec->steps + 1.0);
}

static size_t grid_vectors(const gw_tiled_grid *grid)
{
    return GW_TILE_VECTORS * grid->tiles[0] * grid->tiles[1];
}

static gw_moments moments_of(const gw_grid *grid, const gw_adi_sums *sums)
{
    gw_moments moments;
    for (int axis = 0; axis < 2; axis++) {
        const double mean = sums->first[axis] / sums->mass;
        moments.mean[axis] = gw_grid_coordinate(grid, axis, mean + 0.5);
        moments.variance[axis] = (sums->second[axis] / sums->mass - mean * mean) *
                                 grid->spacing[axis] * grid->spacing[axis];
    }
    return moments;
}

/* Each level of the checkpoints has a part of the pool, in which a state follows that of the slot
 * before. The end of a part is then never touched, and takes no physical memory. The first slot of
 * a level has no values in the pool. */
static gw_vec *place_in_pool(windowed_member *member, const double *slot)
{
    const size_t index = (size_t)(slot - member->states.slot) / SLOT_DOUBLES;
    const size_t per_level = (size_t)member->states.per_level;
    gw_checkpoints_forget_rest_of_level(&member->states, index);
    if (index % per_level == 1)
        return member->pool->value + (index - 1) * grid_vectors(member->step.grid);
    stored_density previous;
    memcpy(&previous, slot - SLOT_DOUBLES, sizeof previous);
    return previous.array.value + gw_window_vectors(previous.array.tiles);
}

static gw_status take_step(void *context, int index, const double *from, double *to, gw_error *err)
{
    (void)err;
    windowed_member *member = context;
    stored_density before;
    memcpy(&before, from, sizeof before);
    gw_adi_step step = member->step;
    step.velocity = member->velocity[index];
    step.before = before.array;
    step.after.value = place_in_pool(member, to);
    const gw_adi_sums measures =
        gw_window_advance(&member->stepper, &step, before.measures.support);
    memcpy(to, &(stored_density){step.after, measures}, sizeof(stored_density));
    return GW_OK;
}

/* The states are a cache, which even a reader may have to fill. A step cannot fail. */
static stored_density state_at(const gw_ensemble *base, size_t p, int node)
{
    double *slot = NULL;
    stored_density state;
    (void)gw_checkpoints_state(&((const windowed_ensemble *)base)->member[p].states, node, &slot,
                               NULL);
    memcpy(&state, slot, sizeof state);
    return state;
}

/* The peak that a member has at the horizon if it diffuses freely, or that of an even density in
 * the box if that is higher. */
static double final_peak(const gw_ensemble_spec *spec, const gw_member *member)
{
    const gw_point side = gw_sub(spec->box.high, spec->box.low);
    const double variance = member->spread * member->spread + 2 * member->diffusion * spec->horizon;
    return 1 / fmin(2 * M_PI * variance, side.x * side.y);
}

static gw_status open_member(windowed_ensemble *self, gw_arena *arena, size_t p, gw_error *err)
{
    const gw_ensemble_spec *spec = &self->base.spec;
    const gw_member *given = &spec->member[p];
    const size_t steps = (size_t)spec->steps;
    const size_t slots = gw_checkpoint_slots(spec->steps, allowed_slots(spec));
    /* A density of mass 1 is nowhere much above 1 over the area of a cell. */
    const double peak = fmin(final_peak(spec, given), 1 / gw_grid_cell_area(&self->grid->grid));
    windowed_member *member = &self->member[p];
    *member = (windowed_member){
        .source = GW_NEW(arena, gw_adjoint_source, spec->count),
        .step = {.grid = self->grid,
                 .member = &self->grid->member[p],
                 .diffusion = given->diffusion,
                 .dt = spec->horizon / spec->steps,
                 .negligible = peak * fmax(spec->negligible_tail, min_negligible)},
        .uniform_drift = GW_NEW(arena, gw_point, steps),
        .velocity = GW_NEW(arena, gw_point, steps),
        .moments = GW_NEW(arena, gw_moments, steps + 1),
        .pool = gw_state_pool_acquire(spec->grid_cache, (slots - 1) * grid_vectors(self->grid)),
        .adjoint.value = GW_NEW(arena, gw_vec, grid_vectors(self->grid))};
    if (arena->failed || !member->pool)
        return GW_NO_MEMORY(err);
    for (int axis = 0; axis < 2; axis++)
        if (!gw_varies_in_space(&given->drift[axis]))
            GW_TRY(gw_tabulate_uniform_drift(spec, &given->drift[axis], 2,
                                             (double *)member->uniform_drift + axis, err));
    GW_TRY(gw_window_stepper_init(&member->stepper, arena, self->grid, spec->threads, err));
    GW_TRY(gw_checkpoints_init(&member->states, arena, SLOT_DOUBLES, spec->steps,
                               allowed_slots(spec), err));
    member->states.advance = take_step;
    member->states.context = member;
    gw_adi_step start = member->step;
    start.after = start.member->initial;
    const stored_density initial = {start.after, gw_window_measure(&member->stepper, &start)};
    memcpy(gw_checkpoints_initial(&member->states), &initial, sizeof initial);
    return GW_OK;
}

static gw_status create(gw_arena *arena, const gw_ensemble_spec *spec, gw_ensemble **out,
                        gw_error *err)
{
    windowed_ensemble *self = GW_NEW(arena, windowed_ensemble, 1);
    if (!self)
        return GW_NO_MEMORY(err);
    const size_t pairs = spec->count * spec->count;
    *self = (windowed_ensemble){.base.spec = *spec,
                                .member = GW_NEW(arena, windowed_member, spec->count),
                                .overlap_slope =
                                    GW_NEW(arena, double, ((size_t)spec->steps + 1) * pairs),
                                .slack = gw_overlap_slack(spec)};
    if (arena->failed)
        return GW_NO_MEMORY(err);
    *out = &self->base;
    GW_TRY(gw_tiled_grid_acquire(spec, &self->grid, err));
    for (size_t p = 0; p < spec->count; p++)
        GW_TRY(open_member(self, arena, p, err));
    return GW_OK;
}

static void destroy(gw_ensemble *base)
{
    const windowed_ensemble *self = (const windowed_ensemble *)base;
    for (size_t p = 0; p < base->spec.count; p++)
        gw_state_pool_release(base->spec.grid_cache, self->member[p].pool);
    gw_tiled_grid_release(self->grid);
}

static double *overlap_slope(const windowed_ensemble *self, int node, size_t p, size_t q)
{
    const size_t count = self->base.spec.count;
    return self->overlap_slope + ((size_t)node * count + p) * count + q;
}

/* Adds one node of the trapezoidal rule to the overlaps. */
static void integrate_node(windowed_ensemble *self, const gw_ensemble *others, int node,
                           double *overlap)
{
    const gw_ensemble_spec *spec = &self->base.spec;
    const bool mutual = others == &self->base;
    const double weight = gw_node_weight(spec, node);
    const double area = gw_grid_cell_area(&self->grid->grid);
    for (size_t p = 0; p < spec->count; p++) {
        const stored_density first = state_at(&self->base, p, node);
        for (size_t q = mutual ? p + 1 : 0; q < spec->count; q++) {
            if (q == p)
                continue;
            const stored_density second = state_at(others, q, node);
            const double product = area * self->member[p].stepper.integrals->inner_product(
                                              self->grid, &first.array, &second.array);
            const double value =
                gw_penalised_overlap(product, self->slack, overlap_slope(self, node, p, q));
            overlap[p] += weight * value;
            gw_note_overlap(&self->base, p, q, node, value);
            if (!mutual)
                continue;
            overlap[q] += weight * value;
            gw_note_overlap(&self->base, q, p, node, value);
            *overlap_slope(self, node, q, p) = *overlap_slope(self, node, p, q);
        }
    }
}

/* Returns whether all velocities are finite. */
static bool set_velocities(const windowed_ensemble *self, const double *control)
{
    const size_t steps = (size_t)self->base.spec.steps;
    bool finite = true;
    for (size_t p = 0; p < self->base.spec.count; p++) {
        windowed_member *member = &self->member[p];
        gw_checkpoints_restart(&member->states);
        for (size_t n = 0; n < steps; n++) {
            member->velocity[n] =
                gw_add(member->uniform_drift[n],
                       (gw_point){control[2 * p * steps + n], control[(2 * p + 1) * steps + n]});
            finite = finite && isfinite(member->velocity[n].x + member->velocity[n].y);
        }
    }
    return finite;
}

/* Returns whether every member has a finite mass there, and so a support. */
static bool reach_node(const windowed_ensemble *self, int node)
{
    for (size_t p = 0; p < self->base.spec.count; p++) {
        const gw_adi_sums measures = state_at(&self->base, p, node).measures;
        if (!isfinite(measures.mass) || gw_index_span(measures.support, 0) == 0)
            return false;
        self->member[p].moments[node] = moments_of(&self->grid->grid, &measures);
    }
    return true;
}

/* Where all states are kept, the members need not keep in step. Each thread then takes whole
 * members through all steps, and never waits in between. Otherwise this returns 1. */
static int threads_for_members(const windowed_ensemble *self, const gw_ensemble *others)
{
    const gw_ensemble_spec *spec = &self->base.spec;
    const bool keeps_all = self->member->states.levels == 1 &&
                           ((const windowed_ensemble *)others)->member->states.levels == 1;
    const double cell_steps = (double)gw_grid_size(&self->grid->grid) * spec->steps;
    if (!keeps_all || cell_steps < min_threaded_cell_steps || omp_in_parallel())
        return 1;
    return (int)fmin(fmax(spec->threads, 1), (double)spec->count);
}

static void advance(gw_ensemble *base, const double *control, const gw_ensemble *others,
                    double *overlap)
{
    windowed_ensemble *self = (windowed_ensemble *)base;
    memset(overlap, 0, base->spec.count * sizeof *overlap);
    self->is_solved = set_velocities(self, control);
    const int threads = threads_for_members(self, others);
    if (self->is_solved && threads > 1) {
#pragma omp parallel for schedule(dynamic) num_threads(threads)
        for (size_t p = 0; p < base->spec.count; p++)
            (void)state_at(base, p, base->spec.steps);
    }
    for (int node = 0; self->is_solved && node <= base->spec.steps; node++) {
        self->is_solved = ((const windowed_ensemble *)others)->is_solved && reach_node(self, node);
        if (self->is_solved)
            integrate_node(self, others, node, overlap);
    }
    if (self->is_solved)
        gw_finish_overlaps(base, overlap);
    else
        gw_fill_with_nan(overlap, base->spec.count);
}

static gw_moments moments(const gw_ensemble *base, size_t member, int node)
{
    const windowed_ensemble *self = (const windowed_ensemble *)base;
    return self->is_solved ? self->member[member].moments[node] : GW_UNKNOWN_MOMENTS;
}

/* The cells of a window, without the padding beyond the grid. */
static gw_index_box cells_of(const gw_grid *grid, gw_index_box tiles)
{
    const gw_index_box padded = {{GW_BUNDLE * tiles.low[0], GW_BUNDLE * tiles.low[1]},
                                 {GW_BUNDLE * tiles.high[0], GW_BUNDLE * tiles.high[1]}};
    return gw_index_intersection(padded, (gw_index_box){{0, 0}, {grid->cells[0], grid->cells[1]}});
}

/* The derivative of slope . moments by the final state. A cell's fraction of the mass changes the
 * mean by x - mean, and the variance by (x - mean)^2 - variance. */
static void set_terminal_adjoint(const windowed_ensemble *self, size_t p, const gw_moments *slope)
{
    const gw_grid *grid = &self->grid->grid;
    windowed_member *member = &self->member[p];
    const stored_density last = state_at(&self->base, p, self->base.spec.steps);
    const gw_moments *end = &member->moments[self->base.spec.steps];
    const gw_index_box cells = cells_of(grid, last.array.tiles);
    const double constant =
        slope->variance[0] * end->variance[0] + slope->variance[1] * end->variance[1];
    const double per_mass = 1 / last.measures.mass;
    member->adjoint.tiles = last.array.tiles;
    memset(member->adjoint.value, 0, gw_window_vectors(last.array.tiles) * sizeof(gw_vec));
    for (size_t i = cells.low[0]; i < cells.high[0]; i++) {
        const double x = gw_grid_coordinate(grid, 0, (double)i + 0.5) - end->mean[0];
        const double of_column = x * (slope->mean[0] + x * slope->variance[0]) - constant;
        for (size_t j = cells.low[1]; j < cells.high[1]; j++) {
            const double y = gw_grid_coordinate(grid, 1, (double)j + 0.5) - end->mean[1];
            *gw_window_cell(&member->adjoint, i, j) =
                per_mass * gw_tiled_capacity(self->grid, i, j) *
                (of_column + y * (slope->mean[1] + y * slope->variance[1]));
        }
    }
}

/* Carries member p's adjoint through step n, and writes the derivative by that step's control. */
static void reverse_step(const windowed_ensemble *self, const gw_ensemble *others, size_t p, int n,
                         double overlap_weight, double *derivative)
{
    const gw_ensemble_spec *spec = &self->base.spec;
    windowed_member *member = &self->member[p];
    gw_adi_step step = member->step;
    step.velocity = member->velocity[n];
    step.before = state_at(&self->base, p, n).array;
    step.after = state_at(&self->base, p, n + 1).array;
    step.adjoint = member->adjoint;
    step.source = member->source;
    for (size_t q = 0; q < spec->count; q++) {
        if (q == p)
            continue;
        const double factor = overlap_weight * gw_overlap_weight(&self->base, p, q, n + 1) *
                              *overlap_slope(self, n + 1, p, q) *
                              gw_grid_cell_area(&self->grid->grid);
        if (factor != 0)
            member->source[step.sources++] =
                (gw_adjoint_source){state_at(others, q, n + 1).array, factor};
    }
    const gw_point gradient = gw_window_adjoint(&member->stepper, &step);
    member->adjoint = step.adjoint;
    derivative[2 * p * (size_t)spec->steps + (size_t)n] = gradient.x;
    derivative[(2 * p + 1) * (size_t)spec->steps + (size_t)n] = gradient.y;
}

static void adjoint(gw_ensemble *base, const gw_ensemble *others, double weight,
                    const gw_moments *slope, double *derivative)
{
    const windowed_ensemble *self = (const windowed_ensemble *)base;
    const size_t count = base->spec.count;
    const size_t steps = (size_t)base->spec.steps;
    if (!self->is_solved) {
        gw_fill_with_nan(derivative, 2 * count * steps);
        return;
    }
    for (size_t p = 0; p < count; p++)
        set_terminal_adjoint(self, p, &slope[p]);
    const int threads = threads_for_members(self, others);
    if (threads > 1) {
#pragma omp parallel for schedule(dynamic) num_threads(threads)
        for (size_t p = 0; p < count; p++)
            for (size_t n = steps; n-- > 0;)
                reverse_step(self, others, p, (int)n, weight, derivative);
        return;
    }
    for (size_t n = steps; n-- > 0;)
        for (size_t p = 0; p < count; p++)
            reverse_step(self, others, p, (int)n, weight, derivative);
}

static void masses(const gw_ensemble *base, size_t member, int node, const gw_grid *raster,
                   double *mass)
{
    const windowed_ensemble *self = (const windowed_ensemble *)base;
    if (!self->is_solved) {
        gw_fill_with_nan(mass, gw_grid_size(raster));
        return;
    }
    const gw_grid *grid = &self->grid->grid;
    const stored_density state = state_at(base, member, node);
    const gw_index_box cells = cells_of(grid, state.array.tiles);
    memset(mass, 0, gw_grid_size(raster) * sizeof *mass);
    for (size_t j = cells.low[1]; j < cells.high[1]; j++) {
        for (size_t i = cells.low[0]; i < cells.high[0]; i++) {
            const double in_cell =
                gw_tiled_capacity(self->grid, i, j) * *gw_window_cell(&state.array, i, j);
            gw_remap_cell(grid, i, j, in_cell / state.measures.mass, raster, mass);
        }
    }
}

const gw_ensemble_type gw_ensemble_windowed = {.name = "windowed",
                                               .order = 2,
                                               .planar = true,
                                               .bytes = bytes,
                                               .create = create,
                                               .destroy = destroy,
                                               .advance = advance,
                                               .adjoint = adjoint,
                                               .moments = moments,
                                               .masses = masses};
