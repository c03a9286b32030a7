/* Assigns the cells of a text file to the columns of the table, and finds their units. */
#include "tracks/read/text_columns.h"

#include <string.h>

/* The "s" of x_s is no unit; it may stand for "smoothed". */
static gw_file_unit unit_of_coordinate(const gw_text_layout *layout, int role)
{
    return layout->columns.unit[role] == GW_SECONDS ? GW_NO_UNIT : layout->columns.unit[role];
}

/* A unit in the names of x or y is preferred to one in a comment. */
static gw_file_unit stated_length_unit(const gw_text_layout *layout)
{
    const gw_file_unit x = unit_of_coordinate(layout, GW_ROLE_X);
    const gw_file_unit y = unit_of_coordinate(layout, GW_ROLE_Y);
    if (x == GW_NO_UNIT)
        return y == GW_NO_UNIT ? layout->unit : y;
    return y == x || y == GW_NO_UNIT ? x : GW_FOREIGN_UNIT;
}

static gw_status find_length_unit(gw_text_reader *reader, gw_file_unit *length, gw_error *err)
{
    const gw_text_layout *layout = &reader->layout;
    gw_raw_tracks *raw = reader->raw;
    const gw_read_options *options = raw->options;
    const gw_file_unit *unit = layout->columns.unit;
    const bool in_names = unit[GW_ROLE_X] != GW_NO_UNIT || unit[GW_ROLE_Y] != GW_NO_UNIT;
    const gw_place place = {raw->path, in_names ? layout->names_line : layout->unit_line};
    const gw_file_unit stated = stated_length_unit(layout);
    const bool is_given = options->unit != GW_NO_UNIT || options->scale || options->homography;
    if (stated == GW_PIXELS && !is_given)
        return GW_BAD_INPUT(err, place,
                            "the positions are in pixels; give --scale, the metres per pixel, or "
                            "--homography");
    if (stated != GW_NO_UNIT && !gw_is_length(stated) && !is_given)
        return GW_BAD_INPUT(
            err, place,
            "the lengths are not all stated in one of m, cm, mm, ft and in; convert "
            "them, or if the statement is wrong give --unit");
    if (unit[GW_ROLE_TIME] != GW_NO_UNIT && !gw_is_time(unit[GW_ROLE_TIME]) &&
        !options->time_format)
        return GW_BAD_INPUT(err, ((gw_place){raw->path, layout->names_line}),
                            "the times are not in s, ms, us, ns or min; convert them");
    const int *at = layout->columns.at;
    /* The columns id, frame, t, x are giveway's own CSV, which is in metres. */
    const bool is_ours = at[GW_ROLE_ID] == 0 && at[GW_ROLE_FRAME] == 1 && at[GW_ROLE_TIME] == 2 &&
                         at[GW_ROLE_X] == 3 && raw->unit == GW_UNIT_ASSUMED;
    if (stated != GW_NO_UNIT || is_ours || raw->footsteps)
        raw->unit = GW_UNIT_KNOWN;
    *length = gw_raw_length_unit(raw, stated, place.line);
    return GW_OK;
}

static void add_source(gw_text_reader *reader, const char *name, int cell, gw_file_unit unit)
{
    const size_t column = gw_raw_add_column(reader->raw, name);
    if (column)
        reader->source[column] = (gw_column_source){(size_t)cell, unit, 0};
}

/* Heights and velocities are taken to share the positions' unit. Where the user wants no extras,
 * the velocities are still read if they can check a given frame rate. */
static void add_extras(gw_text_reader *reader, gw_file_unit length)
{
    const gw_text_layout *layout = &reader->layout;
    const gw_raw_tracks *raw = reader->raw;
    const bool checks_rate = raw->time_base == GW_BY_FRAME && raw->options->fps != GW_AUTO;
    for (int cell = 0; cell < (int)layout->count; cell++) {
        const char *name = cell < (int)layout->names.count ? layout->names.text[cell] : "";
        const bool is_velocity = gw_velocity_axis_named(name) >= 0;
        bool taken = strcmp(name, "-") == 0;
        for (int role = 0; role < GW_ROLES; role++)
            taken |=
                layout->columns.at[role] == cell && (role <= GW_ROLE_TIME || role >= GW_ROLE_MIN_X);
        for (size_t k = 0; k < reader->trial_cells; k++)
            taken |= reader->trial_cell[k] == (size_t)cell;
        if (taken || !(raw->options->extras || (is_velocity && checks_rate)))
            continue;
        char key[64];
        const gw_file_unit unit = gw_name_key(name, key);
        if (is_velocity)
            add_source(reader, strlen(key) == strlen("vx") ? key : name, cell, length);
        else if (strcmp(key, "z") != 0 || (unit != GW_NO_UNIT && !gw_is_length(unit)))
            add_source(reader, name, cell, GW_NO_UNIT);
        else if (unit != GW_NO_UNIT && unit != layout->columns.unit[GW_ROLE_X])
            add_source(reader, key, cell, unit);
        else
            add_source(reader, key, cell, length);
    }
}

gw_status gw_text_assign_columns(gw_text_reader *reader, gw_error *err)
{
    gw_raw_tracks *raw = reader->raw;
    const gw_columns *columns = &reader->layout.columns;
    const int *at = columns->at;
    const gw_file_unit time = columns->unit[GW_ROLE_TIME];
    if (at[GW_ROLE_TIME] < 0)
        raw->time_base = GW_BY_FRAME;
    else
        raw->time_base = at[GW_ROLE_FRAME] < 0 ? GW_BY_TIME : GW_BY_BOTH;
    raw->footsteps = raw->time_base == GW_BY_TIME && at[GW_ROLE_END_TIME] >= 0 &&
                     at[GW_ROLE_END_X] >= 0 && at[GW_ROLE_END_Y] >= 0;
    gw_file_unit length = GW_NO_UNIT;
    GW_TRY(find_length_unit(reader, &length, err));
    for (int role = GW_ROLE_ID; role <= GW_ROLE_Y; role++)
        reader->source[role] =
            (gw_column_source){(size_t)at[role], role >= GW_ROLE_X ? length : GW_NO_UNIT, 0};
    if (raw->time_base == GW_BY_TIME)
        reader->source[GW_FRAME] = (gw_column_source){(size_t)at[GW_ROLE_TIME], time, 0};
    if (raw->time_base == GW_BY_BOTH)
        add_source(reader, "t", at[GW_ROLE_TIME], time);
    if (raw->footsteps)
        for (int role = GW_ROLE_END_TIME; role <= GW_ROLE_END_Y; role++)
            add_source(reader, reader->layout.names.text[at[role]], at[role],
                       role == GW_ROLE_END_TIME ? time : length);
    reader->needed = raw->recording->table.columns;
    const int first = at[GW_ROLE_ID] < 0 ? GW_FRAME : GW_ID;
    for (size_t c = (size_t)first; c < reader->needed; c++)
        reader->needed_cells = reader->source[c].cell >= reader->needed_cells
                                   ? reader->source[c].cell + 1
                                   : reader->needed_cells;
    if (raw->footsteps)
        raw->recording->format = "vadere";
    else
        add_extras(reader, length);
    return raw->recording->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}
