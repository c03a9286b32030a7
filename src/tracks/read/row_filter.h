/* The conditions of --where, such as "lost=0,label=Pedestrian|Skater". A row is read only if it
 * meets them all. */
#ifndef GW_TRACKS_READ_ROW_FILTER_H
#define GW_TRACKS_READ_ROW_FILTER_H

#include "core/memory.h"
#include "io/report.h"

enum { GW_MAX_CONDITIONS = 16 };

/* The outcomes of comparing a cell with a value. Texts that differ are only GW_UNEQUAL. */
enum { GW_BELOW = 1, GW_EQUAL = 2, GW_ABOVE = 4, GW_UNEQUAL = 8 };

typedef struct gw_condition {
    const char *name;
    const char *values; /* so many strings, one after the other */
    size_t value_count;
    unsigned matches; /* the outcomes that count as a match with a value */
    bool is_negated;  /* no value may match */
    size_t column;    /* from gw_row_filter_bind */
    bool has_failed;  /* some row did not meet it */
} gw_condition;

typedef struct gw_row_filter {
    gw_condition condition[GW_MAX_CONDITIONS];
    size_t count;
    size_t left_out; /* rows */
} gw_row_filter;

gw_status gw_row_filter_parse(gw_arena *arena, const char *text, gw_row_filter **out,
                              gw_error *err);

/* Finds each condition's column among the names. */
gw_status gw_row_filter_bind(gw_row_filter *filter, const char *const *names, size_t count,
                             gw_place place, gw_error *err);

/* `cell` has the row's text for each condition, in their order. */
bool gw_row_filter_keeps(gw_row_filter *filter, const char *const *cell);

/* Warns of a value to leave out that no row has, since it may be misspelt. */
void gw_row_filter_warn(const gw_row_filter *filter, gw_report *report, const char *path);

#endif
