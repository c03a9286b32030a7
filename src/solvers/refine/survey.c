/* Chooses the points of a survey, and packs them closely wherever a formula may be rough. At each
 * point, feature_width.c then measures the peak or the dip that it lies in. */
#include "solvers/refine/survey.h"

#include "core/batch.h"
#include "core/random.h"
#include "solvers/refine/feature_width.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The constants of this file were chosen by trial. */

/* Features are ignored below this fraction of the tolerance, relative to the field's mean size. */
static const double tolerance_fraction = 0.1;
static const double least_precision = 1e-9;
static const double most_precision = 1e-3;

/* The reach of gw_enclose. A block in which the formula is smooth holds one peak at most. */
static const double search_reach = 4;

/* The narrowest block, as a fraction of a variable's range. */
static const double narrowest_block = 1e-12;

/* The search halves all rough blocks while there are at most so many. From then on it follows only
 * the rougher half of each. That many arise along a curve, or from a wave. */
enum { MAX_BLOCKS = 1024, MAX_GENERATIONS = 120 };

/* Samples per width of a feature: with fewer than the first it may be missed, and the second
 * resolves it. A front is rough for a spacing of so many of the blocks in which it is smooth. */
static const double samples_to_see = 3;
static const double samples_to_resolve = 5;
static const double blocks_per_rough_cell = 4;

/* A C function is probed at so many points. Each is compared with the cubic through four others,
 * which lie about this fraction of the range apart. */
enum { PROBES = 16384 };
static const double probe_spacing = 1.0 / 256;

typedef struct searched_block {
    gw_block block;
    gw_enclosure bounds;
    double integral; /* of |field|, by the midpoint rule, over the volume of the whole */
} searched_block;

static void centre_of(const gw_block *block, double at[3])
{
    for (int v = 0; v < 3; v++)
        at[v] = (block->low[v] + block->high[v]) / 2;
}

static searched_block examine(const gw_survey *job, gw_block block)
{
    double at[3];
    centre_of(&block, at);
    double integral = fabs(gw_survey_value(job, at, 0, 0));
    for (int v = 0; v < 3; v++)
        if (job->variables & 1U << v)
            integral *= gw_block_range(&block, v) / gw_block_range(&job->whole, v);
    return (searched_block){block, gw_enclose(&job->features->expression, &block, search_reach),
                            isnan(integral) ? 0 : integral};
}

/* The widest of the variables in which the block is rough; -1 if there is none. */
static int variable_to_split(const gw_survey *job, const searched_block *searched)
{
    const gw_enclosure *bounds = &searched->bounds;
    if (bounds->roughness <= gw_negligible_height(job->features, fabs(bounds->high)))
        return -1;
    int widest = -1;
    double most = narrowest_block;
    for (int v = 0; v < 3; v++) {
        if (!(bounds->rough_in & job->variables & 1U << v))
            continue;
        const double fraction =
            gw_block_range(&searched->block, v) / gw_block_range(&job->whole, v);
        if (fraction > most) {
            most = fraction;
            widest = v;
        }
    }
    return widest;
}

/* A block is never halved in a variable in which it is smooth. So a factor such as x or sin(x) may
 * vanish at the centres of all blocks, and this moves a point away from there. */
static bool move_off_centre(const gw_survey *job, const searched_block *searched, double at[3])
{
    static const double fraction[3] = {0.118, 0.207, 0.134}; /* none is a simple ratio */
    const unsigned smooth = job->variables & ~searched->bounds.rough_in;
    for (int v = 0; v < 3; v++)
        if (smooth & 1U << v)
            at[v] += fraction[v] * gw_block_range(&searched->block, v);
    return smooth != 0;
}

/* Halves a block. With `measures`, it notes the front and probes both halves. */
static void split(const gw_survey *job, const searched_block *parent, int variable, bool measures,
                  searched_block half[2])
{
    const double width = gw_block_range(&parent->block, variable) / 2;
    for (int side = 0; side < 2; side++) {
        gw_block block = parent->block;
        if (side == 0)
            block.high[variable] = block.low[variable] + width;
        else
            block.low[variable] += width;
        half[side] = examine(job, block);
        double at[3];
        centre_of(&block, at);
        if (measures)
            gw_probe_width(job, at, variable, width / 4, 4 * width);
        if (measures && move_off_centre(job, parent, at))
            gw_probe_width(job, at, variable, width / 4, 4 * width);
    }
    if (measures)
        job->features->front[variable] = fmin(job->features->front[variable], width);
}

/* Halves the rough blocks, generation by generation. `blocks` has room for 4 MAX_BLOCKS. Without
 * `measures` it finds the field's mean size instead, which sets what counts as rough. */
static void search(const gw_survey *job, bool measures, searched_block *blocks)
{
    searched_block *current = blocks;
    searched_block *next = blocks + 2 * (size_t)MAX_BLOCKS;
    gw_random random = {0};
    size_t count = 1;
    current[0] = examine(job, job->whole);
    double size = current[0].integral;
    for (int generation = 0; count > 0 && generation < MAX_GENERATIONS; generation++) {
        if (!measures)
            job->features->size = fmax(size, 0);
        size_t rough = 0;
        for (size_t k = 0; k < count; k++)
            if (variable_to_split(job, &current[k]) >= 0)
                current[rough++] = current[k];
        if (rough > MAX_BLOCKS && !measures)
            return;
        count = 0;
        for (size_t k = 0; k < rough; k++) {
            searched_block half[2];
            split(job, &current[k], variable_to_split(job, &current[k]), measures, half);
            size += half[0].integral + half[1].integral - current[k].integral;
            const double excess = half[1].bounds.roughness - half[0].bounds.roughness;
            const bool rougher = fabs(excess) > 0 ? excess > 0 : gw_random_bits(&random) % 2;
            next[count++] = half[rougher];
            if (rough <= MAX_BLOCKS)
                next[count++] = half[!rougher];
        }
        searched_block *const used = current;
        current = next;
        next = used;
    }
}

/* Point k of a sequence that fills the whole evenly, and never meets a wave in the same phase. The
 * increments are 1 / the golden ratio, and the fractional parts of sqrt(2) and sqrt(3). */
static void spread_point(const gw_survey *job, size_t k, double at[3])
{
    static const double increment[3] = {0.6180339887498949, 0.4142135623730951, 0.7320508075688772};
    for (int v = 0; v < 3; v++) {
        const double turns = 0.5 + increment[v] * (double)k;
        at[v] = job->whole.low[v] + gw_block_range(&job->whole, v) * (turns - floor(turns));
    }
}

static double mean_size(const gw_survey *job, size_t points)
{
    double sum = 0;
    for (size_t k = 0; k < points; k++) {
        double at[3];
        spread_point(job, k, at);
        sum += fmax(fabs(gw_survey_value(job, at, 0, 0)), 0);
    }
    return sum / (double)points;
}

/* Probes a point unless the cubic through four points about it predicts its value. A miss by a
 * tenth of their spread is taken for a front. */
static void screen(const gw_survey *job, const double at[3], int variable, double spacing,
                   double least)
{
    double value[5];
    for (int k = 0; k < 5; k++)
        value[k] = gw_survey_value(job, at, variable, (k - 2) * spacing);
    const double miss = fabs(value[2] - (4 * (value[1] + value[3]) - value[0] - value[4]) / 6);
    if (!(miss > gw_negligible_height(job->features, fmax(fabs(value[0]), fabs(value[2])))))
        return;
    const bool is_inside = at[variable] - 2 * spacing > job->whole.low[variable] &&
                           at[variable] + 2 * spacing < job->whole.high[variable];
    if (is_inside && 10 * miss > fabs(value[0] - value[2]) + fabs(value[4] - value[2]))
        job->features->front[variable] = least;
    gw_probe_width(job, at, variable, least, INFINITY);
}

/* Begins from the features that were known before. */
static void screen_everywhere(const gw_survey *job, const gw_features *known)
{
    *job->features = *known;
    for (size_t k = 0; k < PROBES; k++) {
        double at[3];
        spread_point(job, k, at);
        const double jitter = 1 + (double)k / PROBES;
        for (int v = 0; v < 3; v++)
            if (job->variables & 1U << v)
                screen(job, at, v, jitter * probe_spacing * gw_block_range(&job->whole, v),
                       gw_block_range(&job->whole, v) / (4 * PROBES));
    }
}

static void probe_function(const gw_survey *job)
{
    GW_BATCHED_WITH(NAN, job->features->size = mean_size(job, PROBES));
    job->features->is_probed = job->variables != 0;
    const gw_features known = *job->features;
    GW_BATCHED_WITH(NAN, screen_everywhere(job, &known));
}

/* From a low element a to a high one b, the reciprocal halves within a / (b - a) of the spacing. So
 * cells as fine as the array's own do not resolve it, and it needs harmonic means. */
static void note_steepness(gw_features *features, const gw_grid_values *array, int axis)
{
    const double steep_ratio = 2;
    const double pieces_per_halving = 16; /* so that the means go on until points are as good */
    const size_t *cells = array->grid.cells;
    const size_t stride = axis == 0 ? 1 : cells[0];
    for (size_t k = 0; k < gw_grid_size(&array->grid); k++) {
        if (k / stride % cells[axis] == 0)
            continue;
        const double low = gw_min(array->value[k], array->value[k - stride]);
        const double high = gw_max(array->value[k], array->value[k - stride]);
        if (low <= 0 || high <= steep_ratio * low)
            continue;
        const double halving = array->grid.spacing[axis] * low / (high - low);
        features->front[axis] = fmin(features->front[axis], halving / pieces_per_halving);
        features->is_steep_array = true;
    }
}

/* Every element is probed. Cells as fine as the array's own resolve it. */
static void probe_array(const gw_survey *job, const gw_grid_values *array)
{
    const gw_grid *grid = &array->grid;
    job->features->size = mean_size(job, gw_grid_size(grid));
    for (int axis = 0; axis < 2; axis++) {
        const double spacing = grid->spacing[axis];
        for (size_t k = 0; job->variables & 1U << axis && k < gw_grid_size(grid); k++) {
            const gw_point centre = gw_grid_centre(grid, k % grid->cells[0], k / grid->cells[0]);
            screen(job, (const double[]){centre.x, centre.y, 0}, axis, spacing, spacing);
        }
        job->features->width[axis] = fmax(job->features->width[axis], samples_to_resolve * spacing);
        if (job->features->by_ratio)
            note_steepness(job->features, array, axis);
    }
}

/* The search is done with the long axis of a thin spike before any centre has hit the spike. */
static void probe_across_peaks(const gw_survey *job)
{
    const gw_features found = *job->features;
    for (int peak = 0; peak < 3; peak++)
        for (int v = 0; v < 3; v++)
            if (v != peak && isfinite(found.width[peak]) && job->variables & 1U << v)
                gw_probe_width(job, found.place[peak], v, found.front[v] / 4, INFINITY);
}

static gw_status survey_formula(const gw_survey *job, gw_error *err)
{
    enum { POINTS = 64 };
    const double sampled_size = job->features->size = mean_size(job, POINTS);
    if (gw_enclose(&job->features->expression, &job->whole, search_reach).roughness == 0)
        return GW_OK;
    searched_block *blocks = malloc(4 * sizeof *blocks * MAX_BLOCKS);
    if (!blocks)
        return GW_NO_MEMORY(err);
    search(job, false, blocks);
    /* The centres of the blocks may all be zeros of a wave, and a sample may hit a high peak. */
    if (job->features->size < job->features->precision * sampled_size)
        job->features->size = sampled_size;
    search(job, true, blocks);
    probe_across_peaks(job);
    free(blocks);
    return GW_OK;
}

gw_status gw_survey_field(gw_field *field, const gw_survey_scope *scope, gw_arena *arena,
                          gw_error *err)
{
    field->features = NULL;
    if (!field->uses || (field->callback && scope->skips_callbacks))
        return GW_OK;
    gw_survey job = {.region = scope->region,
                     .is_periodic = scope->is_periodic,
                     .features = GW_NEW(arena, gw_features, 1),
                     .whole = {{scope->box.low.x, scope->box.low.y, scope->start},
                               {scope->box.high.x, scope->box.high.y, scope->end}}};
    if (!job.features)
        return GW_NO_MEMORY(err);
    job.features->range = (gw_range){INFINITY, -INFINITY};
    job.features->by_ratio = scope->by_ratio;
    job.features->precision =
        fmin(fmax(tolerance_fraction * scope->tolerance, least_precision), most_precision);
    for (int v = 0; v < 3; v++) {
        job.features->width[v] = job.features->front[v] = INFINITY;
        if (gw_block_range(&job.whole, v) > 0)
            job.variables |= field->uses & 1U << v;
    }
    if (field->formula)
        GW_TRY(gw_expression_parse(field->formula->text, GW_MAX_ARGUMENTS,
                                   gw_field_scope(field)->argument, field->typical, arena,
                                   &job.features->expression, err));
    GW_TRY(gw_evaluator_open(field, &job.evaluator, err));
    gw_status status = GW_OK;
    if (job.features->expression.count > 0)
        status = survey_formula(&job, err);
    else if (field->array)
        probe_array(&job, field->array);
    else
        probe_function(&job);
    gw_evaluator_close(&job.evaluator);
    field->features = job.features;
    return status;
}

double gw_resolving_spacing(const gw_field *const *fields, size_t count, int variable)
{
    double spacing = INFINITY;
    for (size_t k = 0; k < count; k++)
        if (fields[k]->features)
            spacing = fmin(spacing, fields[k]->features->width[variable] / samples_to_resolve);
    return spacing;
}

bool gw_field_is_narrow(const gw_field *field, int variable, double spacing)
{
    return field->features && samples_to_see * spacing > field->features->width[variable];
}

bool gw_field_is_rough(const gw_field *field, int variable, double spacing)
{
    return gw_field_is_narrow(field, variable, spacing) ||
           (field->features && spacing > blocks_per_rough_cell * field->features->front[variable]);
}

bool gw_warn_of_unresolved(gw_report *report, const gw_field *const *fields, size_t count,
                           const double spacing[3], const char *remedy)
{
    const gw_field *warned = NULL;
    for (size_t k = 0; k < count; k++) {
        const gw_field *field = fields[k];
        int v = 0;
        while (v < 3 && !gw_field_is_narrow(field, v, spacing[v]))
            v++;
        /* One formula may serve both axes, or several sides. */
        if (v == 3 || (warned && field->formula && warned->formula == field->formula))
            continue;
        const double place = field->features->place[v][v];
        char where[48];
        gw_format(where, sizeof where, isnan(place) ? "that travels along %c" : "near %c = %.6g",
                  "xyt"[v], place);
        gw_report_warn(report, field->place,
                       "%s has a feature about %.2g wide %s, which %s of %.2g do not "
                       "resolve, so the error may exceed any estimate; %s",
                       field->name, field->features->width[v], where, v == 2 ? "steps" : "cells",
                       spacing[v], remedy);
        warned = field;
    }
    return warned != NULL;
}

void gw_warn_of_probed(gw_report *report, const gw_field *const *fields, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        if (!fields[k]->features || !fields[k]->features->is_probed)
            continue;
        gw_report_warn(report, fields[k]->place,
                       "%s could only be probed at %d points, so the estimate does not cover a "
                       "feature that lies between them; a plain formula in x, y and t is searched "
                       "in full",
                       fields[k]->name, PROBES);
        return;
    }
}
