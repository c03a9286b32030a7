#include "plot/groups.h"

gw_status gw_groups_make(gw_arena *arena, const gw_table *table, size_t count, gw_groups *groups,
                         gw_error *err)
{
    const size_t rows = table ? table->rows : 0;
    size_t *first = GW_NEW(arena, size_t, count + 2);
    *groups = (gw_groups){table, count, first, GW_NEW(arena, size_t, rows)};
    if (arena->failed)
        return GW_NO_MEMORY(err);
    /* A counting sort. The counts stand two places late, and the filling moves them back by one. */
    const double *id = table ? gw_table_column(table, "id") : NULL;
    for (size_t r = 0; r < rows; r++)
        first[(size_t)id[r] + 1]++;
    for (size_t i = 2; i < count + 2; i++)
        first[i] += first[i - 1];
    for (size_t r = 0; r < rows; r++)
        groups->row[first[(size_t)id[r]]++] = r;
    return GW_OK;
}
