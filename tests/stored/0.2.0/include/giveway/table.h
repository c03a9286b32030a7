/* Named columns of numbers: trajectories, controls, and whatever else a run writes as CSV.
 * A table of NULL counts as one without rows and columns. */
#ifndef GIVEWAY_TABLE_H
#define GIVEWAY_TABLE_H

#include <giveway/base.h>

typedef struct gw_table gw_table;

GW_API size_t gw_table_rows(const gw_table *table);

/* The name of a column, counted from 0; NULL past the last. */
GW_API const char *gw_table_column_name(const gw_table *table, size_t index);

/* One value per row, owned by the table; NULL if there is no such column. In a column of words,
 * equal words have equal numbers, which mean nothing else. */
GW_API const double *gw_table_column(const gw_table *table, const char *name);

/* Whether the column holds words. */
GW_API bool gw_table_has_words(const gw_table *table, const char *name);

/* A cell of a column that holds words, such as "scheme"; NULL if there is no such cell, or if it
 * holds a number. */
GW_API const char *gw_table_text(const gw_table *table, const char *name, size_t row);

#endif
