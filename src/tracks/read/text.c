/* Reads the rows of a text file. The layout says which cell goes to which column, and in what
 * unit. Damaged rows are errors; comments, repeated headers and rows of totals are skipped. */
#include "tracks/read/text.h"

#include "tracks/read/clock_checks.h"
#include "tracks/read/text_columns.h"
#include "tracks/read/text_trials.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 200 }; /* bytes, of a cell that is converted from Latin-1 for --where */

/* If blanks separate the cells, a row needs all of them, because a missing one would shift the
 * others. With other separators the last cells may be left out, except in a last line without a
 * line end, which has probably been cut off. */
static gw_status check_count(const gw_text_reader *reader, bool loose, gw_error *err)
{
    const gw_text_layout *layout = &reader->layout;
    const gw_cells *cells = &layout->cells;
    const bool strict = loose || layout->separator == ' ' || reader->lines->unended;
    if (cells->count <= layout->count &&
        cells->written >= (strict ? layout->count : reader->needed_cells))
        return GW_OK;
    const bool more = cells->count > layout->count;
    if (more && reader->rows == 1 && layout->count_line && layout->separator != ',')
        return GW_BAD_INPUT(err, ((gw_place){reader->raw->path, layout->count_line}),
                            "this row has %zu cells, but the next has %zu; write NaN for a missing "
                            "value, or remove the wrong row",
                            layout->count, cells->count);
    const char *remedy = "mend or remove it";
    if (more && layout->separator == ',')
        remedy = "if it has decimal commas, separate the cells with semicolons";
    if (!more && reader->lines->unended)
        remedy = "the file seems to be cut off, so remove its last line";
    return GW_BAD_INPUT(err, reader->lines->place,
                        "this row has %zu cells, where %zu are expected; %s",
                        more ? cells->count : cells->written, layout->count, remedy);
}

/* The first bytes mostly differ, which saves a call for each row. */
static bool is_text(const char *cell, const char *text)
{
    return *cell == *text && strcmp(cell, text) == 0;
}

/* A file that was joined from several files repeats the names of the columns. */
static bool repeats_names(const gw_text_reader *reader)
{
    const gw_text_layout *layout = &reader->layout;
    bool same = layout->cells.count == layout->names.count;
    for (size_t k = 0; same && k < layout->names.count; k++)
        same = is_text(layout->cells.text[k], layout->names.text[k]);
    return same;
}

static bool is_footer(const char *first)
{
    static const char *const words[] = {"total",   "totals", "sum",   "mean",
                                        "average", "summe",  "gesamt"};
    char key[64] = "";
    if (*first <= '9') /* most rows begin with a digit or a sign */
        return false;
    (void)gw_name_key(first, key);
    for (size_t k = 0; k < GW_COUNT(words); k++)
        if (strcmp(key, words[k]) == 0)
            return true;
    return false;
}

static const char *cell_at(const gw_text_reader *reader, size_t cell)
{
    return cell < reader->layout.cells.count ? reader->layout.cells.text[cell] : "";
}

/* Reads a cell in the unit of a column of the table. */
static inline bool read_number(gw_text_reader *reader, size_t column, size_t cell, double *value)
{
    const gw_unit_definition *unit = &gw_file_units[reader->source[column].unit];
    const bool counts_marks = column < reader->needed || unit->exponent != 0 || unit->factor != 1;
    const bool is_number =
        gw_cell_number(cell_at(reader, cell), unit->exponent, counts_marks ? &reader->marks : NULL,
                       reader->lines->place.line, value);
    *value *= unit->factor;
    return is_number;
}

static gw_status refuse_cell(const gw_text_reader *reader, size_t cell, gw_error *err)
{
    return GW_BAD_INPUT(err, reader->lines->place,
                        "%.40s = '%.40s' is no number; mend or remove this row",
                        reader->layout.names.text[cell], cell_at(reader, cell));
}

/* Loggers count from 1970 in these units. Such a count is taken from September 2001 to 2096, and as
 * seconds it would lie beyond the year 30,000. */
static void recognise_unix_unit(gw_text_reader *reader, size_t column)
{
    static const gw_file_unit units[] = {GW_MILLISECONDS, GW_MICROSECONDS, GW_NANOSECONDS};
    const double earliest = 1e9;
    const double latest = 4e9;
    gw_column_source *from = &reader->source[column];
    const char *text = cell_at(reader, from->cell);
    for (size_t k = 0; k < GW_COUNT(units); k++) {
        const gw_unit_definition *unit = &gw_file_units[units[k]];
        double seconds = 0;
        if (!gw_cell_number(text, unit->exponent, NULL, 0, &seconds) ||
            !(seconds >= earliest && seconds < latest))
            continue;
        from->unit = units[k];
        gw_report_warn(reader->raw->report, reader->lines->place,
                       "the time %.40s is read as %s since 1970; a column named t_%s confirms it",
                       text, unit->symbol, unit->symbol);
    }
}

static gw_status read_time(gw_text_reader *reader, size_t column, double *time, gw_error *err)
{
    const size_t cell = reader->source[column].cell;
    if (reader->raw->recording->table.rows == 0 && reader->source[column].unit == GW_NO_UNIT &&
        !reader->dates.format && !reader->raw->footsteps)
        recognise_unix_unit(reader, column);
    /* The user's format also applies to numbers, such as 120001, but not to missing values. */
    if (read_number(reader, column, cell, time) && (!reader->dates.format || isnan(*time)))
        return GW_OK;
    const int day = reader->layout.columns.at[GW_ROLE_DATE];
    return gw_date_read_cell(&reader->dates, reader->layout.names.text[cell],
                             day < 0 ? "" : cell_at(reader, (size_t)day), cell_at(reader, cell),
                             reader->lines->place, time, err);
}

static gw_status read_values(gw_text_reader *reader, double *row, gw_error *err)
{
    const int *at = reader->layout.columns.at;
    for (size_t c = GW_FRAME; c < reader->raw->recording->table.columns; c++) {
        gw_column_source *from = &reader->source[c];
        if (from->cell == (size_t)at[GW_ROLE_TIME]) {
            GW_TRY(read_time(reader, c, &row[c], err));
        } else if (!read_number(reader, c, from->cell, &row[c])) {
            if (c < reader->needed)
                return refuse_cell(reader, from->cell, err);
            from->text_line = from->text_line ? from->text_line : reader->lines->place.line;
        }
    }
    for (size_t axis = 0; axis < 2; axis++) {
        const bool is_size = at[GW_ROLE_SIZE_X + axis] >= 0;
        const int cell = at[(is_size ? GW_ROLE_SIZE_X : GW_ROLE_MAX_X) + axis];
        double value = 0;
        if (cell < 0)
            continue;
        if (!read_number(reader, GW_X + axis, (size_t)cell, &value))
            return refuse_cell(reader, (size_t)cell, err);
        row[GW_X + axis] = is_size ? row[GW_X + axis] + value / 2 : (row[GW_X + axis] + value) / 2;
    }
    return GW_OK;
}

static bool is_wanted(const gw_text_reader *reader)
{
    gw_row_filter *filter = reader->raw->filter;
    const char *cell[GW_MAX_CONDITIONS];
    char word[GW_MAX_CONDITIONS][2 * LONGEST_WORD + 1];
    for (size_t k = 0; k < filter->count; k++) {
        cell[k] = cell_at(reader, filter->condition[k].column);
        if (strlen(cell[k]) > LONGEST_WORD)
            continue;
        (void)gw_to_utf8(cell[k], strlen(cell[k]), word[k]);
        cell[k] = word[k];
    }
    return gw_row_filter_keeps(filter, cell);
}

static gw_status add_row(gw_text_reader *reader, gw_error *err)
{
    const gw_cells *cells = &reader->layout.cells;
    const gw_table *table = &reader->raw->recording->table;
    const gw_place place = reader->lines->place;
    double *row = reader->row;
    if (repeats_names(reader) || (reader->raw->filter && !is_wanted(reader)))
        return GW_OK;
    GW_TRY(read_values(reader, row, err));
    double height = 0;
    if (reader->layout.obsmat &&
        (!gw_cell_number(cells->text[3], 0, NULL, 0, &height) || height != 0))
        return GW_BAD_INPUT(
            err, place,
            "the fourth of eight columns is not 0, as it is in an obsmat file; name "
            "them in their order, as in --columns id,frame,x,y");
    const int id = reader->layout.columns.at[GW_ROLE_ID];
    const size_t rows_before = table->rows;
    GW_TRY(gw_raw_add_row(reader->raw, id < 0 ? "1" : cells->text[id], row, place.line, err));
    return reader->trial_cells > 0 && table->rows > rows_before ? gw_text_set_trial(reader, err)
                                                                : GW_OK;
}

/* A file that is cut off within its last number looks whole. Warns if that number is unusually
 * short. */
static void check_ending(gw_text_reader *reader)
{
    const gw_cells *cells = &reader->layout.cells;
    const size_t length = strlen(cells->text[cells->written - 1]);
    if (reader->lines->unended && reader->needed_cells == reader->layout.count &&
        length + 1 < reader->last_length)
        gw_report_warn(
            reader->raw->report, reader->lines->place,
            "the last line has no end, and its last cell is short; is the file cut off?");
    reader->last_length = length;
}

/* Files that were joined must agree in what their comments state. */
static gw_status read_comment(gw_text_reader *reader, char *line, gw_error *err)
{
    gw_text_layout *layout = &reader->layout;
    const gw_raw_tracks *raw = reader->raw;
    const double fps = gw_stated_fps(line);
    const char *column = strcasestr(line, " x/");
    if ((fps > 0 && raw->fps > 0 && fps != raw->fps && raw->options->fps == GW_AUTO) ||
        (column && layout->commented &&
         gw_unit_named(column + 3) != layout->columns.unit[GW_ROLE_X]))
        return GW_BAD_INPUT(err, reader->lines->place,
                            "the frame rate or the unit changes here; split the file");
    if (reader->lines->joins_quotes && gw_cells_split(line, layout->separator, &layout->cells) &&
        layout->cells.written == layout->count &&
        gw_cell_number(layout->cells.text[reader->source[GW_X].cell], 0, NULL, 0, &(double){0}) &&
        !reader->has_hidden_rows) {
        reader->has_hidden_rows = true;
        gw_report_warn(raw->report, reader->lines->place,
                       "rows that begin with #, as this one, are left out; if that is part of a "
                       "cell, quote it");
    }
    return GW_OK;
}

/* Two stray quotes would join lines into one row, and so hide the rows between them. */
static gw_status check_joined(const gw_text_reader *reader, const char *line, gw_error *err)
{
    size_t separators = 0;
    if (reader->lines->joined > 0)
        for (; *line; line++)
            separators += *line == reader->layout.separator;
    return separators < 2 * (reader->layout.count - 1)
               ? GW_OK
               : GW_BAD_INPUT(err, reader->lines->place,
                              "a quote is left open in this row, and takes in the next; double it, "
                              "or remove it");
}

static gw_status read_row(gw_text_reader *reader, char *line, gw_error *err)
{
    gw_text_layout *layout = &reader->layout;
    if (*line == '#' && strncmp(line, "#N/A", 4) != 0)
        return read_comment(reader, line, err);
    GW_TRY(check_joined(reader, line, err));
    /* Rows typed by hand mix tabs with spaces. */
    const bool loose =
        layout->separator == '\t' && !reader->lines->joins_quotes && strchr(line, ' ');
    if (!gw_cells_split(line, (char)(loose ? ' ' : layout->separator), &layout->cells))
        return GW_BAD_INPUT(err, reader->lines->place,
                            "this row has over %d cells, or a quote that is left open; mend it",
                            GW_MAX_CELLS);
    if (layout->cells.count == 0 || is_text(layout->cells.text[0], "```"))
        return GW_OK;
    if (is_footer(layout->cells.text[0])) {
        gw_report_warn(reader->raw->report, reader->lines->place,
                       "the row '%s' is no position, and is left out", layout->cells.text[0]);
        return GW_OK;
    }
    GW_TRY(check_count(reader, loose, err));
    reader->rows++;
    GW_TRY(add_row(reader, err));
    check_ending(reader);
    return GW_OK;
}

static gw_status read_rows(gw_text_reader *reader, gw_error *err)
{
    gw_raw_tracks *raw = reader->raw;
    const gw_text_layout *layout = &reader->layout;
    char *line = NULL;
    GW_TRY(gw_text_layout_find(&reader->layout, raw, reader->lines, &line, err));
    if (raw->reads_trials)
        GW_TRY(gw_text_find_trial_cells(reader, err));
    GW_TRY(gw_text_assign_columns(reader, err));
    if (raw->filter)
        GW_TRY(gw_row_filter_bind(raw->filter, (const char *const *)layout->names.text,
                                  layout->names.count, (gw_place){raw->path, layout->names_line},
                                  err));
    while (line) {
        GW_TRY(read_row(reader, line, err));
        GW_TRY(gw_lines_next(reader->lines, &line, err));
    }
    gw_text_suggest_trial_columns(reader);
    for (size_t c = raw->recording->table.columns; c-- > reader->needed;) {
        if (!reader->source[c].text_line)
            continue;
        if (!reader->dates.first_day[0] ||
            reader->source[c].cell != (size_t)layout->columns.at[GW_ROLE_DATE])
            gw_report_warn(raw->report, (gw_place){raw->path, reader->source[c].text_line},
                           "the column '%s' holds text, and is left out",
                           raw->recording->table.name[c]);
        gw_raw_drop_column(raw, c);
    }
    const size_t times = raw->time_base == GW_BY_TIME ? GW_FRAME : GW_EXTRAS;
    if (reader->dates.period > 0)
        GW_TRY(gw_raw_unwrap_clock(raw, times, reader->dates.period, err));
    if (raw->time_base != GW_BY_FRAME && !raw->footsteps && !reader->dates.format &&
        layout->columns.unit[GW_ROLE_TIME] == GW_NO_UNIT)
        GW_TRY(gw_raw_recognise_days(raw, times, err));
    return gw_decimal_marks_check(&reader->marks, raw->path, err);
}

gw_status gw_read_text_tracks(gw_raw_tracks *raw, gw_lines *lines, gw_error *err)
{
    gw_text_reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return GW_NO_MEMORY(err);
    reader->raw = raw;
    reader->lines = lines;
    reader->dates.format = raw->options->time_format;
    raw->reader_filters = true;
    const gw_status status = read_rows(reader, err);
    gw_id_table_free(&reader->finer_trials);
    gw_arena_free(&reader->layout.arena);
    free(reader);
    return status;
}
