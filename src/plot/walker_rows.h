/* An index of a table's rows by walker. */
#ifndef GW_PLOT_WALKER_ROWS_H
#define GW_PLOT_WALKER_ROWS_H

#include "core/memory.h"
#include "core/point.h"
#include "io/table.h"
#include "plot/axes.h"

/* A recording's table has this column. It holds the time at which the row's track next has a gap,
 * or ends. */
#define GW_UNTIL_COLUMN "until"

/* The rows of the walker with id i + 1 are row[first[i]] to row[first[i + 1] - 1], in order. */
typedef struct gw_walker_rows {
    const gw_table *table; /* NULL if there is none */
    size_t count;
    size_t *first, *row;
} gw_walker_rows;

/* The table may be NULL. Its column "id" runs from 1 to `count`. */
gw_status gw_walker_rows_make(gw_arena *arena, const gw_table *table, size_t count,
                              gw_walker_rows *index, gw_error *err);

/* Interpolates the columns `x` and `y` of a walker linearly in time. Returns false if the walker
 * is not present at that time. */
bool gw_walker_rows_interpolate(const gw_walker_rows *tracks, size_t walker, const char *x,
                                const char *y, double time, gw_point *value);

/* Joins a walker's points (x[r], y[r]), but not across a gap. If `row` is NULL, the walker's rows
 * follow each other in the table. */
void gw_draw_walker_curve(const gw_axes *axes, const gw_walker_rows *rows, size_t walker,
                          const double *x, const double *y, gw_pen pen);

#endif
