/* Adds checked rows, columns and walkable areas to the raw tracks. */
#include "tracks/read/raw_tracks.h"

#include "geometry/region_overlay.h"
#include "geometry/region_read.h"
#include "io/decoder.h"
#include "io/params.h"
#include "tracks/read/header.h"
#include "tracks/row_progress.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

void gw_raw_free(gw_raw_tracks *raw)
{
    gw_id_table_free(&raw->ids);
    gw_id_table_free(&raw->trial_names);
    free(raw->line);
    free(raw->trial);
    raw->line = raw->trial = NULL;
}

size_t gw_raw_add_column(gw_raw_tracks *raw, const char *name)
{
    gw_table *table = &raw->recording->table;
    const size_t length = strlen(name);
    char *copy = GW_NEW(&raw->recording->arena, char, 2 * length + 16);
    if (!copy || table->columns == GW_TRACK_COLUMNS) {
        gw_report_warn(raw->report, (gw_place){raw->path, 0},
                       "the column '%.60s' is left out, since %d are kept at most", name,
                       GW_TRACK_COLUMNS);
        return 0;
    }
    (void)gw_to_utf8(name, length, copy);
    for (char *end = copy; (end = strpbrk(end, "\r\n"));)
        *end = ' ';
    /* A name that is empty or already in use would clash in a CSV file, so it gets a number. */
    char key[64];
    (void)gw_name_key(copy, key);
    bool taken =
        length == 0 ||
        gw_keys_have((gw_keys){(const char *const[]){"id", "frame", "t", "x", "y", NULL}, NULL},
                     key);
    for (size_t c = 0; c < table->columns; c++)
        taken |= strcasecmp(table->name[c], copy) == 0;
    if (taken)
        gw_append(copy, 2 * length + 16, "%s_%zu", length ? "" : "column", table->columns + 1);
    table->name[table->columns] = copy;
    return table->columns++;
}

void gw_raw_drop_column(gw_raw_tracks *raw, size_t column)
{
    gw_table *table = &raw->recording->table;
    free(table->value[column]);
    for (table->columns--; column < table->columns; column++) {
        table->name[column] = table->name[column + 1];
        table->value[column] = table->value[column + 1];
    }
    table->value[column] = NULL;
}

static gw_status check_row(const gw_raw_tracks *raw, const char *id, const double *row,
                           gw_place place, gw_error *err)
{
    const double frame = row[GW_FRAME];
    if (isnan(frame))
        return GW_BAD_INPUT(err, place,
                            "a row of id %.60s has no %s; fill it in, or remove the row", id,
                            raw->time_base == GW_BY_TIME ? "time" : "frame");
    if (!(fabs(frame) <= GW_MAX_FRAME) || (raw->time_base != GW_BY_TIME && frame != rint(frame)))
        return GW_BAD_INPUT(
            err, place,
            "the frame %.15g is no whole number within +-1e15; if that column holds "
            "seconds, name it t, as in --columns id,t,x,y",
            frame);
    if (fabs(row[GW_X]) > GW_MAX_TRACK_COORDINATE || fabs(row[GW_Y]) > GW_MAX_TRACK_COORDINATE)
        return GW_BAD_INPUT(err, place,
                            "the position (%g, %g) is beyond 1e9 m; if it stands for none, leave "
                            "its cells empty",
                            row[GW_X], row[GW_Y]);
    return GW_OK;
}

static gw_status apply_filter(const gw_raw_tracks *raw, const char *id, const double *row,
                              bool *is_wanted, gw_error *err)
{
    gw_row_filter *filter = raw->filter;
    const gw_table *table = &raw->recording->table;
    char number[GW_MAX_CONDITIONS][GW_NUMBER_SIZE];
    const char *cell[GW_MAX_CONDITIONS];
    if (table->rows + filter->left_out == 0)
        GW_TRY(gw_row_filter_bind(filter, table->name, GW_EXTRAS, (gw_place){raw->path, 0}, err));
    for (size_t k = 0; k < filter->count; k++) {
        const size_t column = filter->condition[k].column;
        (void)gw_print_exact(number[k], row[column]);
        cell[k] = column == GW_ID ? id : number[k];
    }
    *is_wanted = gw_row_filter_keeps(filter, cell);
    return GW_OK;
}

gw_status gw_raw_add_row(gw_raw_tracks *raw, const char *id, double *row, int line, gw_error *err)
{
    gw_table *table = &raw->recording->table;
    const gw_place place = {raw->path, line};
    GW_TRY(gw_report_row(raw->options->monitor, &raw->rows_seen, raw->path, err));
    bool is_wanted = true;
    if (raw->filter && !raw->reader_filters)
        GW_TRY(apply_filter(raw, id, row, &is_wanted, err));
    if (!is_wanted)
        return GW_OK;
    if (isnan(row[GW_X]) || isnan(row[GW_Y])) {
        if (raw->without_position == 0)
            raw->first_without_position = line;
        raw->without_position++;
        return GW_OK;
    }
    GW_TRY(check_row(raw, id, row, place, err));
    size_t person = 0;
    GW_TRY(gw_id_table_find(&raw->ids, id, place, &person, err));
    row[GW_ID] = (double)person;
    if (table->rows == raw->line_capacity) {
        GW_TRY(
            gw_memory_check(table->rows < INT32_MAX
                                ? GW_BYTES_PER_VALUE * (double)(table->rows * (table->columns + 2))
                                : INFINITY,
                            "a file of this many rows", "split it", place, err));
        uint32_t *grown = gw_grow(raw->line, &raw->line_capacity, table->rows + 1, sizeof *grown);
        if (!grown)
            return GW_NO_MEMORY(err);
        raw->line = grown;
    }
    raw->line[table->rows] = (uint32_t)line;
    return gw_table_append(table, row, err);
}

gw_status gw_raw_set_trial(gw_raw_tracks *raw, const char *name, gw_error *err)
{
    const size_t row = raw->recording->table.rows - 1;
    uint32_t *grown = gw_grow(raw->trial, &raw->trial_capacity, row + 1, sizeof *grown);
    if (!grown)
        return GW_NO_MEMORY(err);
    raw->trial = grown;
    size_t index = 0;
    GW_TRY(gw_id_table_find(&raw->trial_names, name, gw_raw_place(raw, row), &index, err));
    raw->trial[row] = (uint32_t)index;
    return GW_OK;
}

gw_status gw_raw_state_fps(gw_raw_tracks *raw, double fps, int line, gw_error *err)
{
    if (raw->fps > 0 && fps != raw->fps && raw->options->fps == GW_AUTO)
        return GW_BAD_INPUT(err, ((gw_place){raw->path, line}),
                            "the frame rate is %g here, but %g on line %d; give --fps", fps,
                            raw->fps, raw->fps_line);
    raw->fps = fps;
    raw->fps_line = line;
    return GW_OK;
}

gw_file_unit gw_raw_length_unit(gw_raw_tracks *raw, gw_file_unit stated, int line)
{
    const gw_read_options *options = raw->options;
    const gw_place place = {raw->path, line};
    const gw_file_unit chosen = (gw_file_unit)options->unit;
    const bool maps = options->scale || options->homography;
    const bool is_stated =
        gw_is_length(stated) || (stated == GW_NO_UNIT && raw->unit == GW_UNIT_KNOWN);
    if ((chosen == GW_NO_UNIT && !maps) || (options->file_first && is_stated))
        return gw_is_length(stated) ? stated : GW_METRES;
    raw->unit = GW_UNIT_KNOWN;
    raw->is_in_pixels = maps;
    if (gw_is_length(stated) && maps)
        gw_report_warn(raw->report, place,
                       "the file is in %s, but --%s takes its numbers as pixels",
                       gw_file_units[stated].symbol, options->scale ? "scale" : "homography");
    else if (gw_is_length(stated) && stated != chosen)
        gw_report_warn(raw->report, place, "the file is in %s, but --unit %s is used",
                       gw_file_units[stated].symbol, gw_file_units[chosen].symbol);
    return maps ? GW_METRES : chosen;
}

double gw_raw_units_per_metre(gw_raw_tracks *raw, gw_file_unit stated)
{
    const gw_unit_definition *unit = &gw_file_units[gw_raw_length_unit(raw, stated, 0)];
    return pow(10, -unit->exponent) / unit->factor;
}

bool gw_raw_velocities(const gw_raw_tracks *raw, double *velocity[2])
{
    const gw_table *table = &raw->recording->table;
    velocity[0] = velocity[1] = NULL;
    for (size_t c = GW_EXTRAS; c < table->columns; c++) {
        const int axis = gw_velocity_axis_named(table->name[c]);
        if (axis >= 0 && !velocity[axis])
            velocity[axis] = table->value[c];
    }
    return velocity[0] && velocity[1];
}

gw_status gw_raw_add_domain(gw_raw_tracks *raw, const char *wkt, int line, gw_error *err)
{
    gw_recording *recording = raw->recording;
    const gw_node node = {.kind = GW_NODE_TEXT, .text = wkt};
    gw_region both[2] = {recording->domain};
    gw_error cause;
    if (gw_region_read_polygon(&recording->arena, &node, "the geometry", &both[1], &cause) !=
        GW_OK) {
        if (cause.code == GW_ERR_MEMORY)
            return GW_NO_MEMORY(err);
        gw_report_warn(raw->report, (gw_place){raw->path, line}, "%s. It is left out",
                       cause.message);
        return GW_OK;
    }
    recording->domain = both[1];
    return both[0].unbounded ? GW_OK
                             : gw_region_unite(&recording->arena, both, 2, &recording->domain, err);
}
