/* Collects a run's warnings, figures, tables and arrays. */
#include "io/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WARNINGS = 50 };

void gw_report_init(gw_report *report)
{
    *report =
        (gw_report){.blocks = json_object(), .walkers = json_array(), .warnings = json_array()};
    report->out_of_memory = !report->blocks || !report->walkers || !report->warnings;
}

void gw_report_free(gw_report *report)
{
    gw_arena_free(&report->arena);
    json_decref(report->blocks);
    json_decref(report->walkers);
    json_decref(report->warnings);
    for (size_t i = 0; i < report->table_count; i++)
        gw_table_free(&report->tables[i].table);
    for (size_t i = 0; i < report->array_count; i++)
        free(report->arrays[i].array.value);
    *report = (gw_report){0};
}

const char *gw_outcome_name(gw_outcome outcome)
{
    static const char *const names[] = {
        [GW_CONVERGED] = "converged",     [GW_MEASURED] = "measured",
        [GW_ARRIVED] = "arrived",         [GW_TIME_LIMIT] = "time-limit",
        [GW_STALLED] = "stalled",         [GW_NOT_CONVERGED] = "not-converged",
        [GW_NO_SOLUTION] = "no-solution", [GW_LIMIT_REACHED] = "limit-reached",
        [GW_INTERRUPTED] = "interrupted"};
    return names[outcome];
}

void gw_report_warn(gw_report *report, gw_place place, const char *format, ...)
{
    if (++report->warning_count > MAX_WARNINGS) {
        if (report->warning_count == MAX_WARNINGS + 1)
            gw_report_append(report, report->warnings,
                             json_string("further warnings are left out"));
        return;
    }
    char text[1024] = "";
    if (place.file && place.line)
        gw_format(text, sizeof text / 2, "%s:%d: ", place.file, place.line);
    else if (place.file)
        gw_format(text, sizeof text / 2, "%s: ", place.file);
    const size_t used = strlen(text);
    va_list args;
    va_start(args, format);
    gw_vformat(text + used, sizeof text - used, format, args);
    va_end(args);
    gw_make_utf8(text);
    gw_report_append(report, report->warnings, json_string(text));
}

void gw_report_set(gw_report *report, json_t *object, const char *key, json_t *value)
{
    report->out_of_memory |= json_object_set_new(object, key, value) != 0;
}

void gw_report_append(gw_report *report, json_t *list, json_t *value)
{
    report->out_of_memory |= json_array_append_new(list, value) != 0;
}

void gw_report_number(gw_report *report, json_t *object, const char *key, double value)
{
    gw_report_set(report, object, key, gw_json_number(value));
}

void gw_report_count(gw_report *report, json_t *object, const char *key, size_t count)
{
    gw_report_set(report, object, key, json_integer((json_int_t)count));
}

json_t *gw_json_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

gw_status gw_report_add_table(gw_report *report, const char *name, const char *const *columns,
                              gw_table **out, gw_error *err)
{
    if (report->table_count == GW_MAX_ATTACHMENTS)
        return GW_NO_MEMORY(err);
    report->tables[report->table_count].name = name;
    *out = &report->tables[report->table_count++].table;
    gw_table_add_columns(*out, columns);
    return GW_OK;
}

const gw_table *gw_report_table(const gw_report *report, const char *name)
{
    for (size_t i = 0; i < report->table_count; i++)
        if (strcmp(report->tables[i].name, name) == 0)
            return &report->tables[i].table;
    return NULL;
}

gw_status gw_report_copy_table(gw_report *report, const char *name, const gw_table *from,
                               gw_error *err)
{
    gw_table *table = NULL;
    GW_TRY(gw_report_add_table(report, name, from->name, &table, err));
    table->exact = true;
    for (size_t r = 0; r < from->rows; r++) {
        double row[GW_MAX_COLUMNS];
        for (size_t c = 0; c < from->columns; c++)
            row[c] = from->value[c][r];
        GW_TRY(gw_table_append(table, row, err));
    }
    return GW_OK;
}

gw_status gw_report_add_array(gw_report *report, const char *name, gw_array like, double **values,
                              gw_error *err)
{
    if (report->array_count == GW_MAX_ATTACHMENTS)
        return GW_NO_MEMORY(err);
    *values = like.value = calloc(gw_array_size(&like), sizeof(double));
    if (!like.value)
        return GW_NO_MEMORY(err);
    report->arrays[report->array_count].name = name;
    report->arrays[report->array_count++].array = like;
    return GW_OK;
}

const gw_array *gw_report_array(const gw_report *report, const char *name)
{
    for (size_t i = 0; i < report->array_count; i++)
        if (strcmp(report->arrays[i].name, name) == 0)
            return &report->arrays[i].array;
    return NULL;
}

gw_status gw_report_add_centres(gw_report *report, const char *name, const gw_grid *grid, int axis,
                                gw_error *err)
{
    const size_t count = grid->cells[axis];
    double *centre = NULL;
    GW_TRY(gw_report_add_array(report, name, (gw_array){{count}, NULL}, &centre, err));
    for (size_t k = 0; k < count; k++)
        centre[k] = gw_grid_coordinate(grid, axis, (double)k + 0.5);
    return GW_OK;
}

void gw_report_warn_for(gw_report *report, const char *name, const gw_report *part)
{
    for (size_t i = 0; i < json_array_size(part->warnings); i++)
        gw_report_warn(report, GW_NOWHERE, "%s: %s", name,
                       json_string_value(json_array_get(part->warnings, i)));
}

void gw_report_merge_warnings(gw_report *report, const gw_report *from)
{
    report->out_of_memory |= from->out_of_memory;
    for (size_t k = 0; k < json_array_size(from->warnings); k++) {
        const json_t *warning = json_array_get(from->warnings, k);
        bool is_new = true;
        for (size_t i = 0; i < json_array_size(report->warnings); i++)
            is_new &= !json_equal(warning, json_array_get(report->warnings, i));
        if (is_new)
            gw_report_warn(report, GW_NOWHERE, "%s", json_string_value(warning));
    }
}

bool gw_warn_of_gap(gw_report *report, gw_place place, gw_segment gap, double cell_size,
                    const char *remedy)
{
    const double width = gw_distance(gap.from, gap.to);
    if (width < cell_size)
        gw_report_warn(report, place,
                       "the gap at (%g, %g) is %.2g wide, and cells of %.2g may close it; %s",
                       gap.from.x, gap.from.y, width, cell_size, remedy);
    return width < cell_size;
}
