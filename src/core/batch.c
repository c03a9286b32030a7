/* Keeps the points of a batch in a hash table per function. Where memory runs out, or the rounds do
 * not end, single points are evaluated instead, which is slow but gives the same values. */
#include "core/batch.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* The first lets a bisection reach the precision of a double. The second bounds a table to a few
 * hundred MB, and the third keeps the arrays of one call within the processor's cache. */
enum { MAX_ROUNDS = 64, MAX_POINTS = 1 << 22, POINTS_PER_CALL = 1 << 16 };

typedef struct gw_batch_table {
    struct gw_batch_table *next;
    const gw_batch_function *function;
    double *rows;           /* a point's arguments, and then its results */
    size_t count, capacity; /* of the rows */
    size_t evaluated;       /* the rows before this have true results */
    size_t expected;        /* the row after the last that was asked for */
    uint32_t *slot;         /* 1 + a row, or 0; with linear probing */
    size_t slots;           /* a power of 2, and at least twice the count */
} table;

static _Thread_local gw_batch *current;

static double *row_of(const table *points, size_t row)
{
    return points->rows + row * (points->function->arguments + points->function->results);
}

static uint64_t bits_of(double number)
{
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static bool has_arguments(const table *points, size_t row, const double *arguments)
{
    const double *stored = row_of(points, row);
    for (size_t k = 0; k < points->function->arguments; k++)
        if (bits_of(stored[k]) != bits_of(arguments[k]))
            return false;
    return true;
}

/* The slot that has the point, or else the empty one in which it belongs. */
static uint32_t *slot_of(const table *points, const double *arguments)
{
    const uint64_t multiplier = 0x9E3779B97F4A7C15; /* Knuth's, 2^64 / the golden ratio */
    uint64_t hash = 0;
    for (size_t k = 0; k < points->function->arguments; k++) {
        hash ^= bits_of(arguments[k]);
        hash = (hash ^ hash >> 32) * multiplier;
    }
    for (size_t place = (size_t)(hash >> 32);; place++) {
        uint32_t *slot = &points->slot[place & (points->slots - 1)];
        if (*slot == 0 || has_arguments(points, *slot - 1, arguments))
            return slot;
    }
}

static bool make_room(table *points)
{
    enum { FIRST_CAPACITY = 256, GROWTH = 4 };
    if (points->count < points->capacity)
        return true;
    const size_t capacity = points->capacity ? GROWTH * points->capacity : FIRST_CAPACITY;
    const size_t width = points->function->arguments + points->function->results;
    uint32_t *slot = capacity <= MAX_POINTS ? calloc(2 * capacity, sizeof *slot) : NULL;
    double *rows = slot ? realloc(points->rows, capacity * width * sizeof *rows) : NULL;
    if (!rows) {
        free(slot);
        return false;
    }
    free(points->slot);
    points->rows = rows;
    points->capacity = capacity;
    points->slot = slot;
    points->slots = 2 * capacity;
    for (size_t row = 0; row < points->count; row++)
        *slot_of(points, row_of(points, row)) = (uint32_t)row + 1;
    return true;
}

static table *table_of(gw_batch *batch, const gw_batch_function *function)
{
    table **link = &batch->tables;
    while (*link && (*link)->function != function)
        link = &(*link)->next;
    if (!*link) {
        *link = calloc(1, sizeof **link);
        if (*link)
            (*link)->function = function;
    }
    return *link;
}

/* Finds the point's row, or adds one. A round mostly asks in the order of the round before. */
static bool find_row(table *points, const double *arguments, bool may_add, size_t *row)
{
    *row = points->expected;
    if (*row >= points->count || !has_arguments(points, *row, arguments)) {
        may_add = may_add && make_room(points);
        uint32_t *slot = points->slot ? slot_of(points, arguments) : NULL;
        if (!slot || (*slot == 0 && !may_add))
            return false;
        if (*slot == 0) {
            memcpy(row_of(points, points->count), arguments,
                   points->function->arguments * sizeof *arguments);
            *slot = (uint32_t)++points->count;
        }
        *row = *slot - 1;
    }
    points->expected = *row + 1;
    return true;
}

/* The user's function may use the library itself, so it runs outside the batch. */
static void call(const gw_batch_function *function, size_t count, const double *arguments,
                 double *results)
{
    gw_batch *batch = current;
    current = NULL;
    for (size_t k = 0; k < count * function->results; k++)
        results[k] = NAN;
    function->evaluate(count, arguments, results, function->user);
    current = batch;
}

void gw_batch_ask(const gw_batch_function *function, const double *arguments, double *results)
{
    gw_batch *batch = current;
    table *points = batch ? table_of(batch, function) : NULL;
    size_t row = 0;
    if (!points || !find_row(points, arguments, batch->round < MAX_ROUNDS, &row)) {
        call(function, 1, arguments, results);
        return;
    }
    const bool is_known = row < points->evaluated;
    batch->stand_ins += !is_known;
    for (size_t k = 0; k < function->results; k++)
        results[k] = is_known ? row_of(points, row)[function->arguments + k] : batch->stand_in;
}

size_t gw_batch_stand_ins(void)
{
    return current ? current->stand_ins : 0;
}

/* The function takes an array per argument, so the rows are transposed for it. */
static void evaluate_rows(const table *points, size_t first, size_t count)
{
    const gw_batch_function *function = points->function;
    const size_t width = function->arguments + function->results;
    double *rows = row_of(points, first);
    double *columns = malloc(count * width * sizeof *columns);
    if (!columns) {
        for (size_t i = 0; i < count; i++)
            call(function, 1, rows + i * width, rows + i * width + function->arguments);
        return;
    }
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < function->arguments; k++)
            columns[k * count + i] = rows[i * width + k];
    call(function, count, columns, columns + function->arguments * count);
    for (size_t i = 0; i < count; i++)
        for (size_t k = function->arguments; k < width; k++)
            rows[i * width + k] = columns[k * count + i];
    free(columns);
}

void gw_batch_begin(gw_batch *batch, double stand_in)
{
    *batch = (gw_batch){.outer = current, .stand_in = stand_in};
    current = batch;
}

bool gw_batch_repeats(gw_batch *batch)
{
    bool repeats = false;
    for (table *points = batch->tables; points; points = points->next) {
        points->expected = 0;
        while (points->evaluated < points->count) {
            const size_t left = points->count - points->evaluated;
            const size_t count = left < POINTS_PER_CALL ? left : POINTS_PER_CALL;
            evaluate_rows(points, points->evaluated, count);
            points->evaluated += count;
            repeats = true;
        }
    }
    batch->round++;
    if (repeats)
        return true;
    while (batch->tables) {
        table *points = batch->tables;
        batch->tables = points->next;
        free(points->rows);
        free(points->slot);
        free(points);
    }
    current = batch->outer;
    return false;
}

gw_status gw_batch_lines(gw_lines_fn work, const void *context, size_t first, size_t end,
                         size_t points_per_line, gw_error *err)
{
    const size_t lines = points_per_line < POINTS_PER_CALL ? POINTS_PER_CALL / points_per_line : 1;
    gw_status status = GW_OK;
    for (; status == GW_OK && first < end; first += lines)
        GW_BATCHED(status = work(context, first, first + lines < end ? first + lines : end, err));
    return status;
}
