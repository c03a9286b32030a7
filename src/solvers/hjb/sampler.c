/* Evaluates a coefficient at the nodes: row by row, in parallel, and no more often than the
 * variables that it depends on require. */
#include "solvers/hjb/sampler.h"

#include "core/batch.h"
#include "core/parallel.h"
#include "solvers/refine/averages.h"

#include <math.h>

/* One row serves for all, unless the function uses y or must be kept out of obstacles. */
static bool needs_every_row(const gw_field *field, const gw_region *region)
{
    return field->uses & GW_USES_Y || (field->uses & GW_USES_X && region);
}

int gw_hjb_sampler_arrays(const gw_hjb_equation *equation, const gw_field *field)
{
    if (equation->grid.dimensions > 1 && !needs_every_row(field, equation->region))
        return 0;
    return field->uses & GW_USES_T ? 2 : 1;
}

static gw_status allocate(gw_hjb_sampler *sampler, gw_error *err)
{
    const gw_hjb_mesh *mesh = sampler->mesh;
    gw_arena *arena = &sampler->arena;
    sampler->evaluator = GW_NEW(arena, gw_evaluator, (size_t)sampler->threads);
    if (sampler->index < GW_HJB_TERMS) {
        sampler->stride = needs_every_row(&sampler->field, mesh->region) ? mesh->stride : 0;
        const size_t size = sampler->stride ? mesh->stride * mesh->grid.cells[1] : mesh->stride;
        sampler->value[0] = GW_NEW(arena, double, size);
        if (sampler->field.uses & GW_USES_T)
            sampler->value[1] = GW_NEW(arena, double, size);
    }
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (int thread = 0; thread < sampler->threads; thread++)
        GW_TRY(gw_evaluator_open(&sampler->field, &sampler->evaluator[thread], err));
    return GW_OK;
}

gw_status gw_hjb_sampler_create(const gw_hjb_mesh *mesh, int index, const gw_field *field,
                                gw_hjb_row_fn *fill_row, int threads, gw_hjb_sampler **out,
                                gw_error *err)
{
    gw_arena arena = {0};
    gw_hjb_sampler *sampler = GW_NEW(&arena, gw_hjb_sampler, 1);
    *out = NULL;
    if (!sampler)
        return GW_NO_MEMORY(err);
    *sampler = (gw_hjb_sampler){.arena = arena,
                                .mesh = mesh,
                                .index = index,
                                .field = *field,
                                .fill_row = fill_row,
                                .threads = index < GW_HJB_BOUNDARY ? threads : 1,
                                .time = {NAN, NAN}};
    const gw_status status = allocate(sampler, err);
    if (status == GW_OK)
        *out = sampler;
    else
        gw_hjb_sampler_destroy(sampler);
    return status;
}

void gw_hjb_sampler_destroy(gw_hjb_sampler *sampler)
{
    if (!sampler)
        return;
    if (sampler->evaluator)
        for (int thread = 0; thread < sampler->threads; thread++)
            gw_evaluator_close(&sampler->evaluator[thread]);
    gw_arena_free(&sampler->source);
    gw_arena_free(&sampler->arena);
}

void gw_hjb_sampler_forget(gw_hjb_sampler *sampler)
{
    sampler->time[0] = sampler->time[1] = NAN;
}

typedef struct sampling {
    const gw_hjb_sampler *sampler;
    double time;
    double *value;
    size_t stride; /* 0 for one row */
    size_t parts;  /* among which the rows are divided */
} sampling;

/* A term that has been surveyed is averaged over the cell where it is rough. The terminal cost is
 * not, since its mean would fill a narrow valley, and so change the cost of every path into it. */
static gw_status value_of_node(const sampling *work, const gw_evaluator *evaluator, gw_point node,
                               double *value, gw_error *err)
{
    const gw_hjb_sampler *sampler = work->sampler;
    const int index = sampler->index;
    if (!evaluator->field->features)
        return gw_evaluate(evaluator, node.x, node.y, work->time, value, err);
    const double at[3] = {node.x, node.y, work->time};
    const double width[3] = {sampler->mesh->grid.spacing[0], sampler->mesh->grid.spacing[1], 0};
    if (index >= GW_HJB_TERMS)
        GW_TRY(gw_evaluate(evaluator, node.x, node.y, work->time, value, err));
    else
        GW_TRY(gw_field_mean(evaluator, at, width,
                             gw_hjb_is_diffusion(index) ? GW_HARMONIC_MEAN : GW_ARITHMETIC_MEAN,
                             value, err));
    gw_take_side_of_jump(evaluator, at, width, sampler->jump_side, value);
    return GW_OK;
}

static gw_status sample_row(const sampling *work, const gw_evaluator *evaluator, size_t j,
                            gw_error *err)
{
    const gw_hjb_mesh *mesh = work->sampler->mesh;
    const gw_field *field = evaluator->field;
    const bool is_diffusion = gw_hjb_is_diffusion(work->sampler->index);
    const uint8_t *blocked = mesh->blocked + gw_hjb_index(mesh, 0, j);
    double *row = work->value + j * work->stride;
    double value = NAN;
    for (size_t i = 0; i < mesh->grid.cells[0]; i++) {
        if (work->stride && blocked[i] == GW_HJB_IN_OBSTACLE) {
            row[i] = 0;
            continue;
        }
        if (isnan(value) || field->uses & GW_USES_X) {
            const gw_point at = gw_grid_centre(&mesh->grid, i, j);
            GW_TRY(value_of_node(work, evaluator, at, &value, err));
            if (is_diffusion && value < 0)
                return GW_FAIL(err, GW_ERR_NUMERIC, field->place,
                               "%s is %g at x = %g, y = %g, t = %g; make it 0 or more", field->name,
                               value, at.x, at.y, work->time);
        }
        row[i] = value;
    }
    return GW_OK;
}

typedef struct part_work {
    const sampling *whole;
    const gw_evaluator *evaluator;
} part_work;

static gw_status sample_rows(const void *context, size_t first, size_t end, gw_error *err)
{
    const part_work *part = context;
    const sampling *work = part->whole;
    const gw_hjb_sampler *sampler = work->sampler;
    for (size_t j = first; j < end; j++) {
        if (sampler->fill_row)
            GW_TRY(sampler->fill_row(sampler->field.user, sampler->mesh, j, work->time,
                                     work->value + j * work->stride, err));
        else
            GW_TRY(sample_row(work, part->evaluator, j, err));
    }
    return GW_OK;
}

static gw_status sample_part(void *context, size_t part, gw_error *err)
{
    const sampling *work = context;
    const size_t *cells = work->sampler->mesh->grid.cells;
    const size_t rows = work->stride ? cells[1] : 1;
    return gw_batch_lines(sample_rows, &(part_work){work, &work->sampler->evaluator[part]},
                          part * rows / work->parts, (part + 1) * rows / work->parts, cells[0],
                          err);
}

static gw_status sample(sampling work, gw_error *err)
{
    work.parts = work.stride ? (size_t)work.sampler->threads : 1;
    if (work.parts == 1)
        return sample_part(&work, 0, err);
    return gw_parallel_for(work.parts, work.sampler->threads, sample_part, &work, err);
}

gw_status gw_hjb_sampler_at(gw_hjb_sampler *sampler, double time, const double **values,
                            gw_error *err)
{
    const bool varies = sampler->field.uses & GW_USES_T;
    if (varies && sampler->time[sampler->newest] != time)
        sampler->newest = 1 - sampler->newest;
    double *sampled_at = &sampler->time[sampler->newest];
    double *value = sampler->value[sampler->newest];
    *values = value;
    if (varies ? *sampled_at == time : !isnan(*sampled_at))
        return GW_OK;
    *sampled_at = NAN;
    GW_TRY(sample((sampling){sampler, time, value, sampler->stride, 0}, err));
    *sampled_at = time;
    return GW_OK;
}

gw_status gw_hjb_sampler_fill(const gw_hjb_sampler *sampler, double time, double *array,
                              gw_error *err)
{
    const gw_hjb_mesh *mesh = sampler->mesh;
    return sample((sampling){sampler, time, array + mesh->first, mesh->stride, 0}, err);
}
