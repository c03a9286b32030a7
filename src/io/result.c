/* The public functions that read a result's summary, tables and arrays. */
#include "io/result.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Follows a dotted path such as "walkers.1.end". Lists count from 1. NULL if it leads nowhere. */
static const json_t *value_at(const gw_result *result, const char *path)
{
    const json_t *value = result->summary;
    for (;; path++) {
        const size_t length = strcspn(path, ".");
        if (!json_is_array(value))
            value = json_object_getn(value, path, length);
        else if (length == strspn(path, "0123456789"))
            value = json_array_get(value, strtoul(path, NULL, 10) - 1);
        else
            value = NULL;
        path += length;
        if (!*path)
            return value;
    }
}

bool gw_result_succeeded(const gw_result *result)
{
    return result->report.outcome < GW_NOT_CONVERGED;
}

double gw_result_number(const gw_result *result, const char *path)
{
    const json_t *value = value_at(result, path);
    if (json_is_boolean(value))
        return json_is_true(value);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *gw_result_text(const gw_result *result, const char *path)
{
    return json_string_value(value_at(result, path));
}

size_t gw_result_count(const gw_result *result, const char *path)
{
    return json_array_size(value_at(result, path));
}

char *gw_result_json(const gw_result *result)
{
    return json_dumps(result->summary, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
}

const gw_table *gw_result_table(const gw_result *result, const char *name)
{
    if (strcmp(name, "trajectories") == 0 && result->tracks.columns > 0)
        return &result->tracks;
    if (strcmp(name, "walkers") == 0 && result->walkers.rows > 0)
        return &result->walkers;
    return gw_report_table(&result->report, name);
}

const double *gw_result_array(const gw_result *result, const char *name, size_t shape[4])
{
    const gw_array *array = gw_report_array(&result->report, name);
    if (shape)
        for (int d = 0; d < GW_MAX_RANK; d++)
            shape[d] = array ? array->shape[d] : 0;
    return array ? array->value : NULL;
}

const char *gw_result_table_name(const gw_result *result, size_t index)
{
    const char *names[2 + GW_MAX_ATTACHMENTS];
    size_t count = 0;
    if (result->tracks.columns > 0)
        names[count++] = "trajectories";
    if (result->walkers.rows > 0)
        names[count++] = "walkers";
    for (size_t i = 0; i < result->report.table_count; i++)
        names[count++] = result->report.tables[i].name;
    return index < count ? names[index] : NULL;
}

const char *gw_result_array_name(const gw_result *result, size_t index)
{
    return index < result->report.array_count ? result->report.arrays[index].name : NULL;
}

void gw_result_destroy(gw_result *result)
{
    if (!result)
        return;
    json_decref(result->summary);
    gw_report_free(&result->report);
    gw_table_free(&result->tracks);
    gw_table_free(&result->walkers);
    free(result);
}
