/* Groups a table's rows by walker with a counting sort, and interpolates and draws a walker's rows.
 */
#include "plot/walker_rows.h"

gw_status gw_walker_rows_make(gw_arena *arena, const gw_table *table, size_t count,
                              gw_walker_rows *index, gw_error *err)
{
    const size_t rows = table ? table->rows : 0;
    size_t *first = GW_NEW(arena, size_t, count + 2);
    *index = (gw_walker_rows){table, count, first, GW_NEW(arena, size_t, rows)};
    if (arena->failed)
        return GW_NO_MEMORY(err);
    /* The walker with id i is counted in first[i + 1]. After the prefix sum, first[i] is where its
     * rows begin. Placing the rows then advances that entry to where the next walker's rows begin.
     */
    const double *id = table ? gw_table_column(table, "id") : NULL;
    for (size_t r = 0; r < rows; r++)
        first[(size_t)id[r] + 1]++;
    for (size_t i = 2; i < count + 2; i++)
        first[i] += first[i - 1];
    for (size_t r = 0; r < rows; r++)
        index->row[first[(size_t)id[r]]++] = r;
    return GW_OK;
}

bool gw_walker_rows_interpolate(const gw_walker_rows *tracks, size_t walker, const char *x,
                                const char *y, double time, gw_point *value)
{
    const double rounding_margin = 1 + 1e-9;
    const double *t = gw_table_column(tracks->table, "t");
    const double *until = gw_table_column(tracks->table, GW_UNTIL_COLUMN);
    for (size_t i = tracks->first[walker]; i + 1 < tracks->first[walker + 1]; i++) {
        const size_t early = tracks->row[i];
        const size_t late = tracks->row[i + 1];
        if (until && t[late] > until[early])
            continue;
        if (time >= t[early] && time <= t[late] * rounding_margin) {
            *value = gw_lerp(gw_table_point(tracks->table, x, y, early),
                             gw_table_point(tracks->table, x, y, late),
                             (time - t[early]) / (t[late] - t[early]));
            return true;
        }
    }
    return false;
}

void gw_draw_walker_curve(const gw_axes *axes, const gw_walker_rows *rows, size_t walker,
                          const double *x, const double *y, gw_pen pen)
{
    const double *until = gw_table_column(rows->table, GW_UNTIL_COLUMN);
    const size_t last_end = rows->first[walker + 1];
    for (size_t first = rows->first[walker], end = 0; first < last_end; first = end) {
        end = until ? first + 1 : last_end;
        while (end < last_end && until[rows->row[end]] == until[rows->row[first]])
            end++;
        gw_axes_curve(axes, x, y, rows->row ? rows->row + first : NULL, end - first, pen);
    }
}
