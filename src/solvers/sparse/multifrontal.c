/* Each part of the dissection has a front: a dense matrix over its own unknowns and the later ones
 * that they touch. It is the sum of the entries that belong to the part, and of the Schur
 * complements of its children. The fronts from the root down to the present one lie on a stack. */
#include "solvers/sparse/multifrontal.h"

#include "solvers/sparse/front_pack_kernel.h"

#include <stdint.h>
#include <string.h>

/* An entry belongs to the part of its row or of its column, whichever comes first. */
typedef struct entry {
    uint32_t index, row, column;
} entry;

typedef struct front {
    gw_front_shape shape;
    int children;
    const struct front *child[2];
    uint32_t *unknown; /* the pivots, and then the later ones */
    size_t first_entry, entries;
    size_t first_factor;
    size_t stack; /* the values that it and its descendants need at once */
} front;

struct gw_multifrontal {
    const gw_front_kernel *kernel;
    size_t rows, entries, fronts;
    front *front;
    entry *entry;
    uint32_t *place;   /* of each unknown in the present front */
    uint32_t *targets; /* the places of a child's later unknowns */
    double *factors, *stack, *columns;
};

static size_t matrix_size(gw_front_shape shape)
{
    return shape.size * gw_front_stride(shape);
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* A counting sort by the front. */
static void sort_entries(gw_multifrontal *lu, const gw_sparse *matrix, const uint32_t *front_of)
{
    for (int pass = 0; pass < 2; pass++) {
        for (size_t n = 0, first = 0; n < lu->fronts; n++) {
            lu->front[n].first_entry = first;
            first += lu->front[n].entries;
            lu->front[n].entries = 0;
        }
        for (uint32_t row = 0; row < matrix->rows; row++) {
            for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
                const uint32_t column = (uint32_t)matrix->column[k];
                front *owner =
                    &lu->front[front_of[row] < front_of[column] ? front_of[row] : front_of[column]];
                if (pass == 1)
                    lu->entry[owner->first_entry + owner->entries] =
                        (entry){(uint32_t)k, row, column};
                owner->entries++;
            }
        }
    }
}

/* The unknowns of a front, as they are collected. `seen` holds the last front of each, plus 1. */
typedef struct unknown_list {
    uint32_t *unknown, *seen;
    uint32_t mark;
    size_t count;
} unknown_list;

static void include(unknown_list *list, uint32_t unknown)
{
    list->unknown[list->count] = unknown;
    list->count += list->seen[unknown] != list->mark;
    list->seen[unknown] = list->mark;
}

static void list_unknowns(const gw_multifrontal *lu, const front *at, const size_t *pivot,
                          unknown_list *list)
{
    list->mark++;
    list->count = 0;
    for (size_t k = 0; k < at->shape.pivots; k++)
        include(list, (uint32_t)pivot[k]);
    for (int c = 0; c < at->children; c++)
        for (size_t k = at->child[c]->shape.pivots; k < at->child[c]->shape.size; k++)
            include(list, at->child[c]->unknown[k]);
    for (size_t k = at->first_entry; k < at->first_entry + at->entries; k++) {
        include(list, lu->entry[k].row);
        include(list, lu->entry[k].column);
    }
}

static gw_status find_fronts(gw_multifrontal *lu, const gw_sparse *matrix,
                             const gw_dissection *dissection, gw_arena *arena, gw_error *err)
{
    lu->front = GW_NEW(arena, front, lu->fronts);
    lu->entry = GW_NEW(arena, entry, lu->entries);
    lu->place = GW_NEW(arena, uint32_t, lu->rows);
    lu->targets = GW_NEW(arena, uint32_t, lu->rows + 1);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (uint32_t n = 0; n < lu->fronts; n++)
        for (size_t k = 0; k < dissection->part[n].count; k++)
            lu->place[dissection->order[dissection->part[n].first + k]] = n;
    sort_entries(lu, matrix, lu->place);
    memset(lu->place, 0, lu->rows * sizeof *lu->place);
    unknown_list list = {.unknown = lu->targets, .seen = lu->place};
    /* The lists are cut from a few large blocks. */
    uint32_t *block = NULL;
    size_t room = 0;
    for (size_t n = 0; n < lu->fronts; n++) {
        const gw_dissection_part *part = &dissection->part[n];
        front *at = &lu->front[n];
        at->shape.pivots = part->count;
        at->children = part->children;
        for (int c = 0; c < part->children; c++)
            at->child[c] = &lu->front[part->child[c]];
        list_unknowns(lu, at, dissection->order + part->first, &list);
        if (!block || list.count > room) {
            room = lu->rows;
            block = GW_NEW(arena, uint32_t, room);
            if (!block)
                return GW_NO_MEMORY(err);
        }
        at->shape.size = list.count;
        at->unknown = memcpy(block, list.unknown, list.count * sizeof *block);
        block += list.count;
        room -= list.count;
    }
    return GW_OK;
}

static gw_status make_room(gw_multifrontal *lu, gw_arena *arena, gw_error *err)
{
    size_t factors = 0;
    size_t columns = 0;
    for (size_t n = 0; n < lu->fronts; n++) {
        front *at = &lu->front[n];
        at->first_factor = factors;
        factors += 2 * gw_front_triangle(at->shape);
        columns = larger(columns, larger(at->shape.pivots, 1) * gw_front_stride(at->shape));
        for (int c = 0; c < at->children; c++)
            at->stack = larger(at->stack, at->child[c]->stack);
        at->stack += matrix_size(at->shape);
    }
    const size_t stack = lu->front[lu->fronts - 1].stack;
    GW_TRY(gw_memory_check(sizeof(double) * (double)(factors + stack + columns),
                           "the sparse factorisation", "use fewer cells", GW_NOWHERE, err));
    lu->stack = GW_NEW(arena, double, stack + columns + factors);
    if (!lu->stack)
        return GW_NO_MEMORY(err);
    lu->columns = lu->stack + stack;
    lu->factors = lu->columns + columns;
    return GW_OK;
}

gw_status gw_multifrontal_analyse(const gw_sparse *matrix, gw_sparse_layout layout, gw_arena *arena,
                                  gw_multifrontal **out, gw_error *err)
{
    *out = NULL;
    const size_t entries = matrix->row_start[matrix->rows];
    if (larger(matrix->rows, entries) > INT32_MAX)
        return GW_OK;
    gw_multifrontal *lu = GW_NEW(arena, gw_multifrontal, 1);
    if (!lu)
        return GW_NO_MEMORY(err);
    gw_arena scratch = {0};
    gw_dissection dissection;
    gw_status status = gw_dissect_grid(matrix, layout, &scratch, &dissection, err);
    *lu = (gw_multifrontal){.kernel = GW_PICK_PACK_KERNEL(gw_front_kernel, 8),
                            .rows = matrix->rows,
                            .entries = entries,
                            .fronts = dissection.parts};
    if (status == GW_OK && lu->fronts > 0)
        status = find_fronts(lu, matrix, &dissection, arena, err);
    gw_arena_free(&scratch);
    if (status != GW_OK || lu->fronts == 0)
        return status;
    GW_TRY(make_room(lu, arena, err));
    *out = lu;
    return GW_OK;
}

bool gw_multifrontal_fits(const gw_multifrontal *lu, const gw_sparse *matrix)
{
    if (matrix->rows != lu->rows || matrix->row_start[matrix->rows] != lu->entries)
        return false;
    for (const entry *at = lu->entry; at < lu->entry + lu->entries; at++)
        if (matrix->column[at->index] != at->column || at->index < matrix->row_start[at->row] ||
            at->index >= matrix->row_start[at->row + 1])
            return false;
    return true;
}

static void note_places(const gw_multifrontal *lu, const front *at)
{
    for (uint32_t k = 0; k < at->shape.size; k++)
        lu->place[at->unknown[k]] = k;
}

/* Adds the Schur complement in the child's matrix to its parent's matrix. */
static void extend_add(const gw_multifrontal *lu, const front *child, const double *from,
                       size_t stride, double *matrix)
{
    const size_t pivots = child->shape.pivots;
    const size_t count = child->shape.size - pivots;
    uint32_t *target = lu->targets;
    for (size_t k = 0; k < count; k++)
        target[k] = lu->place[child->unknown[pivots + k]];
    for (size_t i = 0; i < count; i++) {
        const double *source = from + (pivots + i) * gw_front_stride(child->shape) + pivots;
        double *row = matrix + target[i] * stride;
#pragma GCC unroll 4
        for (size_t j = 0; j < count; j++)
            row[target[j]] += source[j];
    }
}

static void factorise_front(const gw_multifrontal *lu, const front *at, const double *value,
                            double *matrix)
{
    const size_t stride = gw_front_stride(at->shape);
    double *below = matrix + matrix_size(at->shape);
    if (at->children > 0)
        factorise_front(lu, at->child[0], value, below);
    memset(matrix, 0, matrix_size(at->shape) * sizeof *matrix);
    note_places(lu, at);
    const entry *entries = lu->entry + at->first_entry;
    for (size_t k = 0; k < at->entries; k++)
        matrix[lu->place[entries[k].row] * stride + lu->place[entries[k].column]] =
            value[entries[k].index];
    for (int c = 0; c < at->children; c++) {
        if (c > 0) {
            factorise_front(lu, at->child[c], value, below);
            note_places(lu, at);
        }
        extend_add(lu, at->child[c], below, stride, matrix);
    }
    lu->kernel->eliminate(at->shape, matrix, lu->columns, lu->factors + at->first_factor);
}

void gw_multifrontal_factorise(gw_multifrontal *lu, const gw_sparse *matrix)
{
    factorise_front(lu, &lu->front[lu->fronts - 1], matrix->value, lu->stack);
}

void gw_multifrontal_solve(gw_multifrontal *lu, double *x)
{
    double *local = lu->columns;
    for (size_t n = 0; n < lu->fronts; n++) {
        const front *at = &lu->front[n];
        for (size_t k = 0; k < at->shape.size; k++)
            local[k] = x[at->unknown[k]];
        lu->kernel->forward(at->shape, lu->factors + at->first_factor, local);
        for (size_t k = 0; k < at->shape.size; k++)
            x[at->unknown[k]] = local[k];
    }
    for (size_t n = lu->fronts; n-- > 0;) {
        const front *at = &lu->front[n];
        for (size_t k = 0; k < at->shape.size; k++)
            local[k] = x[at->unknown[k]];
        lu->kernel->backward(at->shape, lu->factors + at->first_factor, local);
        for (size_t k = 0; k < at->shape.pivots; k++)
            x[at->unknown[k]] = local[k];
    }
}
