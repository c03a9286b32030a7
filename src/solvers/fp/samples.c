/* Evaluates formulas and functions on a mesh, and interpolates arrays to it. */
#include "solvers/fp/samples.h"

#include "core/batch.h"
#include "core/parallel.h"
#include "solvers/refine/averages.h"

#include <math.h>

/* Fewer values are sampled on one thread. Chosen by trial: it trades against waking the threads. */
enum { MIN_THREADED_SAMPLES = 4096 };

/* In an array's spacings. A point this close to an element reads that element exactly. */
static const double rounding_allowance = 1e-9;

/* Linear interpolation along one axis: (1 - fraction) value[low] + fraction value[high]. */
typedef struct gw_array_stencil {
    size_t low, high;
    double fraction;
} gw_array_stencil;

/* Beyond its outermost elements an array is constant, or wraps round on a periodic axis. */
static gw_array_stencil stencil_at(const gw_samples *samples, int axis, gw_point point)
{
    const gw_grid *grid = &samples->field->array->grid;
    const size_t last = grid->cells[axis] - 1;
    double position = gw_grid_position(grid, axis, gw_along(point, axis)) - 0.5;
    if (fabs(position - round(position)) < rounding_allowance)
        position = round(position);
    if (position >= 0 && position < (double)last) {
        const size_t low = (size_t)position;
        return (gw_array_stencil){low, low + 1, position - (double)low};
    }
    if (samples->sampling.mesh->periodic[axis])
        return (gw_array_stencil){last, 0, position < 0 ? position + 1 : position - (double)last};
    const size_t end = position < 0 ? 0 : last;
    return (gw_array_stencil){end, end, 0};
}

static size_t samples_per_line(const gw_sampling *sampling)
{
    const size_t cells = sampling->mesh->grid.cells[sampling->axis];
    if (sampling->places == GW_AT_CELLS)
        return cells;
    return sampling->places == GW_AT_FACES ? cells + 1 : 1;
}

/* In cells from the low side. */
static double first_position(const gw_sampling *sampling)
{
    if (sampling->places == GW_AT_HIGH_SIDE)
        return (double)sampling->mesh->grid.cells[sampling->axis];
    return sampling->places == GW_AT_CELLS ? 0.5 : 0;
}

gw_point gw_sample_point(const gw_samples *samples, size_t line, size_t k)
{
    const gw_grid *grid = &samples->sampling.mesh->grid;
    const int axis = samples->sampling.axis;
    const double along =
        gw_grid_coordinate(grid, axis, first_position(&samples->sampling) + (double)k);
    const double across = gw_grid_coordinate(grid, 1 - axis, (double)line + 0.5);
    return axis == 0 ? (gw_point){along, across} : (gw_point){across, along};
}

static void find_stencils(gw_samples *samples)
{
    const gw_sampling *sampling = &samples->sampling;
    const size_t count = samples_per_line(sampling);
    for (size_t k = 0; k < count; k++)
        samples->stencils[k] = stencil_at(samples, sampling->axis, gw_sample_point(samples, 0, k));
    /* The first and the last face of a periodic line are the same face. */
    if (sampling->places == GW_AT_FACES && sampling->mesh->periodic[sampling->axis])
        samples->stencils[count - 1] = samples->stencils[0];
}

gw_status gw_samples_open(gw_samples *samples, const gw_field *field, gw_sampling sampling,
                          gw_error *err)
{
    const gw_mesh *mesh = sampling.mesh;
    const int axis = sampling.axis;
    const size_t length =
        sampling.places == GW_AT_CELLS ? mesh->padded[axis] : samples_per_line(&sampling);
    const bool alike =
        sampling.compact && !(gw_field_variables(field) & (axis == 0 ? GW_USES_Y : GW_USES_X));
    const size_t size = length * GW_BUNDLE * (alike ? 1 : gw_mesh_bundles(mesh, axis));
    if (size < MIN_THREADED_SAMPLES || mesh->grid.cells[1 - axis] == 1)
        sampling.threads = 1;
    *samples = (gw_samples){.sampling = sampling,
                            .field = field,
                            .length = length,
                            .stride = alike ? 0 : length * GW_BUNDLE,
                            .time = NAN};
    samples->value = GW_NEW(&samples->arena, double, size);
    samples->evaluator = GW_NEW(&samples->arena, gw_evaluator, (size_t)sampling.threads);
    if (gw_field_is_plain_array(field))
        samples->stencils = GW_NEW(&samples->arena, gw_array_stencil, length);
    if (samples->arena.failed)
        return GW_NO_MEMORY(err);
    if (samples->stencils)
        find_stencils(samples);
    for (int thread = 0; thread < sampling.threads; thread++)
        GW_TRY(gw_evaluator_open(field, &samples->evaluator[thread], err));
    return GW_OK;
}

void gw_samples_close(gw_samples *samples)
{
    if (samples->evaluator)
        for (int thread = 0; thread < samples->sampling.threads; thread++)
            gw_evaluator_close(&samples->evaluator[thread]);
    gw_arena_free(&samples->arena);
    *samples = (gw_samples){0};
}

/* A formula need not have a value inside an obstacle. */
static bool is_skipped(const gw_samples *samples, size_t line, size_t k)
{
    const gw_sampling *sampling = &samples->sampling;
    const gw_mesh *mesh = sampling->mesh;
    if (!mesh->volume || sampling->inside_obstacles || samples->stride == 0)
        return false;
    if (sampling->places == GW_AT_FACES)
        return mesh->aperture[sampling->axis][gw_bundle_index(samples->length, line, k)] == 0;
    return sampling->places == GW_AT_CELLS &&
           mesh->volume[gw_cell_on_line(mesh, sampling->axis, line, k)] == 0;
}

/* The two rows or columns of an array between which a line of samples lies. */
typedef struct array_lines {
    size_t low, high; /* the indices of their first elements */
    size_t step;      /* between the elements along them */
    double fraction;
} array_lines;

static array_lines array_lines_of(const gw_samples *samples, size_t line)
{
    const int axis = samples->sampling.axis;
    const size_t stride[2] = {1, samples->field->array->grid.cells[0]};
    const gw_array_stencil across =
        stencil_at(samples, 1 - axis, gw_sample_point(samples, line, 0));
    return (array_lines){across.low * stride[1 - axis], across.high * stride[1 - axis],
                         stride[axis], across.fraction};
}

static void store(const gw_samples *samples, double *place, double value)
{
    for (size_t copy = 0; copy < (samples->stride ? 1 : GW_BUNDLE); copy++)
        place[copy] = value;
}

static void interpolate_line(const gw_samples *samples, size_t line)
{
    const array_lines near = array_lines_of(samples, line);
    const double *low = samples->field->array->value + near.low;
    const double *high = samples->field->array->value + near.high;
    double *out = samples->value + gw_bundle_index(samples->length, line, 0);
    const size_t count = samples_per_line(&samples->sampling);
    for (size_t k = 0; k < count; k++) {
        if (is_skipped(samples, line, k))
            continue;
        const gw_array_stencil along = samples->stencils[k];
        const size_t first = along.low * near.step;
        const size_t second = along.high * near.step;
        const double a = low[first] + along.fraction * (low[second] - low[first]);
        const double b = high[first] + along.fraction * (high[second] - high[first]);
        store(samples, out + k * GW_BUNDLE, a + near.fraction * (b - a));
    }
}

void gw_samples_transpose(const gw_samples *samples, const double *sample_gradient,
                          double *array_gradient)
{
    const gw_sampling *sampling = &samples->sampling;
    const size_t count = samples_per_line(sampling);
    for (size_t line = 0; line < sampling->mesh->grid.cells[1 - sampling->axis]; line++) {
        const array_lines near = array_lines_of(samples, line);
        double *low = array_gradient + near.low;
        double *high = array_gradient + near.high;
        for (size_t k = 0; k < count; k++) {
            const gw_array_stencil along = samples->stencils[k];
            const double whole = sample_gradient[gw_bundle_index(samples->length, line, k)];
            const double a = (1 - near.fraction) * whole;
            const double b = near.fraction * whole;
            low[along.low * near.step] += (1 - along.fraction) * a;
            low[along.high * near.step] += along.fraction * a;
            high[along.low * near.step] += (1 - along.fraction) * b;
            high[along.high * near.step] += along.fraction * b;
        }
    }
}

double gw_sampled_duration(const gw_samples *samples)
{
    const gw_sampling *sampling = &samples->sampling;
    return fmin(sampling->dt, 2 * fmin(samples->time, sampling->horizon - samples->time));
}

/* So many samples in a row share one test of whether they need means. */
enum { RUN = 16 };

/* How the values of one update are taken. */
typedef struct averaging {
    enum { AT_POINT, AT_JUMPS, ARITHMETIC, HARMONIC, HAT } rule;
    double width[3];
} averaging;

static averaging averaging_of(const gw_samples *samples)
{
    const gw_sampling *sampling = &samples->sampling;
    const gw_field *field = samples->field;
    const double *h = sampling->mesh->grid.spacing;
    const int axis = sampling->axis;
    averaging result = {AT_JUMPS, {h[0], h[1], gw_sampled_duration(samples)}};
    if (!field->features) {
        if (!sampling->averages_cells)
            result.width[0] = result.width[1] = 0;
        return result;
    }
    if (sampling->places >= GW_AT_LOW_SIDE)
        result.width[axis] = 0;
    const bool is_rough[2] = {gw_field_is_rough(field, 0, h[0]), gw_field_is_rough(field, 1, h[1])};
    if (sampling->term == GW_TERM_POINT || gw_field_is_plain_array(field) ||
        !(field->uses & ~(unsigned)GW_USES_SOLUTION) ||
        !(is_rough[0] || is_rough[1] || gw_field_is_rough(field, 2, result.width[2])))
        result.rule = AT_POINT;
    else if (sampling->term == GW_TERM_ITO_DIFFUSION && (is_rough[0] || is_rough[1]))
        result = (averaging){HARMONIC, {h[0], h[1], 0}};
    else if (sampling->term == GW_TERM_CONDUCTIVITY && is_rough[axis])
        result = (averaging){HARMONIC, {axis == 0 ? h[0] : 0, axis == 1 ? h[1] : 0, 0}};
    else if (sampling->term == GW_TERM_DATA && !sampling->mesh->volume &&
             (gw_field_is_narrow(field, 0, h[0]) || gw_field_is_narrow(field, 1, h[1])))
        result.rule = HAT;
    else
        result.rule = ARITHMETIC;
    return result;
}

static gw_status take_sample(const gw_samples *samples, const gw_evaluator *evaluator,
                             const averaging *how, const double at[3], double *value, gw_error *err)
{
    if (how->rule == AT_POINT)
        return gw_evaluate(evaluator, at[0], at[1], at[2], value, err);
    if (how->rule == AT_JUMPS)
        return gw_evaluate_cell(evaluator, at, how->width, value, err);
    if (how->rule == HAT) {
        *value = gw_field_hat_mean(evaluator, &samples->sampling.mesh->grid, at, how->width[2]);
        if (isfinite(*value))
            return GW_OK;
    }
    return gw_field_mean(evaluator, at, how->width,
                         how->rule == HARMONIC ? GW_HARMONIC_MEAN : GW_ARITHMETIC_MEAN, value, err);
}

static bool reads_density(const gw_samples *samples)
{
    return samples->sampling.known && samples->field->uses & GW_USES_SOLUTION;
}

static gw_status take_sample_for(const gw_samples *samples, const gw_evaluator *evaluator,
                                 const averaging *how, const double at[3], double f, double *value,
                                 gw_error *err)
{
    const gw_sampling *sampling = &samples->sampling;
    GW_TRY(gw_evaluate_with_density(sampling->known, evaluator, at, f, sampling->is_diffusion,
                                    value, err));
    if (how->rule == AT_POINT || (how->rule == AT_JUMPS && !samples->field->may_jump))
        return GW_OK;
    return take_sample(samples, evaluator, how, at, value, err);
}

/* The mean of D over f, here by Simpson's rule, is that of Kirchhoff's transform. It lets a front
 * advance into cells where D vanishes. */
static gw_status take_nonlinear_sample(const gw_samples *samples, const gw_evaluator *evaluator,
                                       const averaging *how, const double at[3], size_t line,
                                       size_t k, double *value, gw_error *err)
{
    const gw_sampling *sampling = &samples->sampling;
    double f[2];
    if (sampling->places == GW_AT_FACES)
        gw_densities_beside(sampling->known, sampling->axis, line, k, f);
    else
        f[0] = f[1] =
            sampling->known->value[gw_cell_on_line(sampling->mesh, sampling->axis, line, k)];
    GW_TRY(take_sample_for(samples, evaluator, how, at, (f[0] + f[1]) / 2, value, err));
    if (!sampling->is_diffusion || !(samples->field->uses & GW_USES_F) || f[0] == f[1])
        return GW_OK;
    double at_ends[2];
    for (int end = 0; end < 2; end++)
        GW_TRY(take_sample_for(samples, evaluator, how, at, f[end], &at_ends[end], err));
    *value = (at_ends[0] + 4 * *value + at_ends[1]) / 6;
    return GW_OK;
}

/* Nearly all cells round a spike or a jump need no mean, which one test shows for a whole run. */
static averaging averaging_of_run(const gw_samples *samples, const gw_evaluator *evaluator,
                                  averaging how, const double start[3])
{
    if (how.rule == AT_POINT || how.rule == AT_JUMPS)
        return how;
    const int axis = samples->sampling.axis;
    const double length = (RUN - 1) * samples->sampling.mesh->grid.spacing[axis];
    double centre[3] = {start[0], start[1], start[2]};
    double width[3] = {2 * how.width[0], 2 * how.width[1], how.width[2]}; /* a hat's */
    centre[axis] += length / 2;
    width[axis] += length;
    const gw_block block = gw_block_round(centre, width);
    if (gw_field_is_flat_in(evaluator, &block))
        how.rule = AT_POINT;
    return how;
}

static gw_status evaluate_line(const gw_samples *samples, const gw_evaluator *evaluator,
                               size_t line, gw_error *err)
{
    const gw_sampling *sampling = &samples->sampling;
    const gw_grid *grid = &sampling->mesh->grid;
    const int axis = sampling->axis;
    const bool varies = gw_field_variables(samples->field) & (axis == 0 ? GW_USES_X : GW_USES_Y);
    const size_t count = samples_per_line(sampling);
    const double first = first_position(sampling);
    double *out = samples->value + gw_bundle_index(samples->length, line, 0);
    const averaging how = averaging_of(samples);
    const bool is_nonlinear = reads_density(samples);
    averaging in_run = how;
    double at[3] = {0, 0, samples->time};
    double value = NAN;
    at[1 - axis] = gw_grid_coordinate(grid, 1 - axis, (double)line + 0.5);
    for (size_t k = 0; k < count; k++) {
        at[axis] = gw_grid_coordinate(grid, axis, first + (double)k);
        if (varies && !is_nonlinear && k % RUN == 0)
            in_run = averaging_of_run(samples, evaluator, how, at);
        if (is_skipped(samples, line, k))
            continue;
        if (varies || isnan(value))
            GW_TRY(is_nonlinear
                       ? take_nonlinear_sample(samples, evaluator, &how, at, line, k, &value, err)
                       : take_sample(samples, evaluator, &in_run, at, &value, err));
        store(samples, out + k * GW_BUNDLE, value);
    }
    return GW_OK;
}

typedef struct block_work {
    const gw_samples *samples;
    const gw_evaluator *evaluator;
} block_work;

static gw_status sample_lines(const void *context, size_t first, size_t end, gw_error *err)
{
    const block_work *work = context;
    for (size_t line = first; line < end; line++) {
        if (work->samples->stencils)
            interpolate_line(work->samples, line);
        else
            GW_TRY(evaluate_line(work->samples, work->evaluator, line, err));
    }
    return GW_OK;
}

/* Each thread takes a block of whole bundles, with its own evaluator. */
static gw_status sample_block(void *context, size_t block, gw_error *err)
{
    const gw_samples *samples = context;
    const gw_sampling *sampling = &samples->sampling;
    const size_t lines = samples->stride ? sampling->mesh->grid.cells[1 - sampling->axis] : 1;
    const size_t per_block = (lines / GW_BUNDLE / (size_t)sampling->threads + 1) * GW_BUNDLE;
    const size_t end = lines < (block + 1) * per_block ? lines : (block + 1) * per_block;
    return gw_batch_lines(sample_lines, &(block_work){samples, &samples->evaluator[block]},
                          block * per_block, end, samples->length, err);
}

gw_status gw_samples_update(gw_samples *samples, double time, bool *changed, gw_error *err)
{
    if (!isnan(samples->time) && !reads_density(samples) &&
        (time == samples->time || !(samples->field->uses & GW_USES_T)))
        return GW_OK;
    if (changed)
        *changed = true;
    samples->time = time;
    const int threads = samples->sampling.threads;
    const gw_status status = gw_parallel_for((size_t)threads, threads, sample_block, samples, err);
    if (status != GW_OK)
        samples->time = NAN;
    return status;
}

gw_status gw_sample_cells(const gw_field *field, const gw_mesh *mesh, double time,
                          bool averages_cells, int threads, double *array, gw_error *err)
{
    gw_sampling sampling = gw_cell_sampling(mesh, threads);
    sampling.averages_cells = averages_cells;
    sampling.term = averages_cells ? GW_TERM_DATA : GW_TERM_POINT;
    gw_samples samples;
    gw_status status = gw_samples_open(&samples, field, sampling, err);
    samples.value = array;
    if (status == GW_OK)
        status = gw_samples_update(&samples, time, NULL, err);
    gw_samples_close(&samples);
    return status;
}
