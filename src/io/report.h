/* A run's results beside its trajectories: the outcome, warnings, figures, tables and arrays. */
#ifndef GW_IO_REPORT_H
#define GW_IO_REPORT_H

#include "core/grid.h"
#include "core/memory.h"
#include "io/array.h"
#include "io/table.h"

#include <jansson.h>

typedef enum gw_outcome {
    GW_CONVERGED,
    GW_MEASURED, /* of a recording */
    GW_ARRIVED,
    GW_TIME_LIMIT,
    GW_STALLED,
    GW_NOT_CONVERGED, /* this and the later ones are failures */
    GW_NO_SOLUTION,
    GW_LIMIT_REACHED,
    GW_INTERRUPTED
} gw_outcome;

enum { GW_MAX_ATTACHMENTS = 12 };

typedef struct gw_report {
    gw_outcome outcome;
    gw_arena arena;  /* for what its tables point to */
    json_t *blocks;  /* objects for summary.json, such as "game" */
    json_t *walkers; /* an object per walker to add to its entry there, or none at all */
    json_t *warnings;
    size_t warning_count; /* also those beyond the ones kept */
    struct {
        const char *name;
        gw_table table;
    } tables[GW_MAX_ATTACHMENTS];
    struct {
        const char *name;
        gw_array array;
    } arrays[GW_MAX_ATTACHMENTS];
    size_t table_count, array_count;
    double stepping_seconds; /* of a simulation, without its preparation and its writing */
    bool out_of_memory;      /* set when one of the functions below fails */
} gw_report;

void gw_report_init(gw_report *report);
void gw_report_free(gw_report *report);

const char *gw_outcome_name(gw_outcome outcome);

void gw_report_warn(gw_report *report, gw_place place, const char *format, ...) GW_FORMAT(3, 4);

/* Repeats the warnings of a part of the work, each after that part's name. */
void gw_report_warn_for(gw_report *report, const char *name, const gw_report *part);

/* Adds those warnings of `from` that the report does not have yet. */
void gw_report_merge_warnings(gw_report *report, const gw_report *from);

/* Warns, and returns true, if cells of that size may close the gap. */
bool gw_warn_of_gap(gw_report *report, gw_place place, gw_segment gap, double cell_size,
                    const char *remedy);

/* These take over `value`, and accept the NULL that Jansson returns when memory runs out. */
void gw_report_set(gw_report *report, json_t *object, const char *key, json_t *value);
void gw_report_append(gw_report *report, json_t *list, json_t *value);

void gw_report_number(gw_report *report, json_t *object, const char *key, double value);
void gw_report_count(gw_report *report, json_t *object, const char *key, size_t count);

/* A JSON number, or null for NaN and infinity, which JSON lacks. */
json_t *gw_json_number(double value);

/* An empty table, to be written as NAME.csv. `columns` ends with NULL. */
gw_status gw_report_add_table(gw_report *report, const char *name, const char *const *columns,
                              gw_table **out, gw_error *err);
const gw_table *gw_report_table(const gw_report *report, const char *name);

/* Adds a copy, to be written with every digit. */
gw_status gw_report_copy_table(gw_report *report, const char *name, const gw_table *from,
                               gw_error *err);

/* An array of zeros in the shape of `like`, to be written as NAME.npy. */
gw_status gw_report_add_array(gw_report *report, const char *name, gw_array like, double **values,
                              gw_error *err);
const gw_array *gw_report_array(const gw_report *report, const char *name);

/* An array of the cells' centres along an axis. */
gw_status gw_report_add_centres(gw_report *report, const char *name, const gw_grid *grid, int axis,
                                gw_error *err);

#endif
