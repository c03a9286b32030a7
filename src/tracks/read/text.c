/* Trajectories as text: CSV, and the formats of Juelich, Vadere and ETH/UCY. */
#include "tracks/read/layout.h"

#include <stdlib.h>
#include <string.h>

/* Where a column of the table comes from. */
typedef struct source {
    size_t cell;
    int shift;
    int text_line; /* the first on which an extra holds no number; 0 if none */
} source;

typedef struct reader {
    gw_layout layout;
    gw_draft *draft;
    gw_lines *lines;
    source source[GW_TRACK_COLUMNS];
    size_t needed; /* the columns before this one must hold numbers */
    size_t reach;  /* the cells that those take */
    gw_marks marks;
    bool has_hidden_rows;
    size_t last_length; /* of the last cell of the row before */
} reader;

static gw_status find_shift(reader *own, int *shift, gw_error *err)
{
    const gw_layout *layout = &own->layout;
    gw_draft *draft = own->draft;
    const int *unit = layout->columns.unit;
    const int named = unit[GW_ROLE_X] != GW_NO_UNIT ? unit[GW_ROLE_X] : unit[GW_ROLE_Y];
    const gw_place place = {draft->path,
                            named != GW_NO_UNIT ? layout->names_line : layout->unit_line};
    const int stated = named == GW_NO_UNIT ? layout->unit
                       : unit[GW_ROLE_Y] == named || unit[GW_ROLE_Y] == GW_NO_UNIT
                           ? named
                           : GW_FOREIGN_UNIT;
    if (stated == GW_FOREIGN_UNIT && draft->given->unit == 0)
        return GW_BAD_INPUT(err, place,
                            "the lengths are not all stated in one of m, cm and mm; convert them, "
                            "or if the statement is wrong give --unit");
    if (unit[GW_ROLE_TIME] == GW_FOREIGN_UNIT)
        return GW_BAD_INPUT(err, ((gw_place){draft->path, layout->names_line}),
                            "the times are not in s or ms; convert them");
    const int *at = layout->columns.at;
    const bool is_ours = at[GW_ROLE_ID] == 0 && at[GW_ROLE_FRAME] == 1 && at[GW_ROLE_TIME] == 2 &&
                         at[GW_ROLE_X] == 3 && draft->unit == GW_UNIT_ASSUMED;
    if (stated != GW_NO_UNIT || is_ours || draft->footsteps)
        draft->unit = GW_UNIT_KNOWN;
    *shift = gw_draft_shift(draft, stated, place.line);
    return GW_OK;
}

static void add_source(reader *own, const char *name, int cell, int shift)
{
    const size_t column = gw_draft_add_column(own->draft, name);
    if (column)
        own->source[column] = (source){(size_t)cell, shift, 0};
}

/* Heights and velocities are taken to share the positions' unit. */
static void add_extras(reader *own, int shift)
{
    const gw_layout *layout = &own->layout;
    for (int cell = 0; cell < (int)layout->count; cell++) {
        const char *name = cell < (int)layout->names.count ? layout->names.text[cell] : "";
        bool taken = strcmp(name, "-") == 0;
        for (int role = 0; role <= GW_ROLE_TIME; role++)
            taken |= layout->columns.at[role] == cell;
        char key[64];
        const int unit = gw_name_key(name, key);
        const bool is_length =
            (strcmp(key, "z") == 0 && unit != GW_FOREIGN_UNIT) ||
            (unit == GW_NO_UNIT && (strcmp(key, "vx") == 0 || strcmp(key, "vy") == 0));
        if (!taken)
            add_source(own, is_length ? key : name, cell,
                       !is_length                                             ? 0
                       : unit <= 0 && unit != layout->columns.unit[GW_ROLE_X] ? unit
                                                                              : shift);
    }
}

static gw_status plan(reader *own, gw_error *err)
{
    gw_draft *draft = own->draft;
    const gw_columns *columns = &own->layout.columns;
    const int *at = columns->at;
    const int time_shift = columns->unit[GW_ROLE_TIME] <= 0 ? columns->unit[GW_ROLE_TIME] : 0;
    draft->clock = at[GW_ROLE_TIME] < 0    ? GW_BY_FRAME
                   : at[GW_ROLE_FRAME] < 0 ? GW_BY_TIME
                                           : GW_BY_BOTH;
    draft->footsteps = draft->clock == GW_BY_TIME && at[GW_ROLE_END_TIME] >= 0 &&
                       at[GW_ROLE_END_X] >= 0 && at[GW_ROLE_END_Y] >= 0;
    int shift = 0;
    GW_TRY(find_shift(own, &shift, err));
    for (int role = GW_ROLE_ID; role <= GW_ROLE_Y; role++)
        own->source[role] = (source){(size_t)at[role], role >= GW_ROLE_X ? shift : 0, 0};
    if (draft->clock == GW_BY_TIME)
        own->source[GW_FRAME] = (source){(size_t)at[GW_ROLE_TIME], time_shift, 0};
    if (draft->clock == GW_BY_BOTH)
        add_source(own, "t", at[GW_ROLE_TIME], time_shift);
    for (int role = GW_ROLE_END_TIME; draft->footsteps && role < GW_ROLES; role++)
        add_source(own, own->layout.names.text[at[role]], at[role],
                   role == GW_ROLE_END_TIME ? time_shift : shift);
    own->needed = draft->out->table.columns;
    for (size_t c = at[GW_ROLE_ID] < 0; c < own->needed; c++)
        own->reach = own->source[c].cell >= own->reach ? own->source[c].cell + 1 : own->reach;
    if (draft->footsteps)
        draft->out->format = "vadere";
    else if (draft->given->extras)
        add_extras(own, shift);
    return draft->out->arena.failed ? GW_NO_MEMORY(err) : GW_OK;
}

/* Between blanks a missing cell would shift the others. Elsewhere those at the end may be left out,
 * but a last line that is short has been cut. */
static gw_status check_count(const reader *own, bool loose, gw_error *err)
{
    const gw_layout *layout = &own->layout;
    const gw_cells *cells = &layout->cells;
    const bool strict = loose || layout->separator == ' ' || own->lines->unended;
    if (cells->count <= layout->count && cells->written >= (strict ? layout->count : own->reach))
        return GW_OK;
    const bool more = cells->count > layout->count;
    return GW_BAD_INPUT(
        err, own->lines->place, "this row has %zu cells, where %zu are expected; %s",
        more ? cells->count : cells->written, layout->count,
        more && layout->separator == ','
            ? "if it has decimal commas, separate the cells with semicolons"
        : !more && own->lines->unended ? "the file seems to be cut off, so remove its last line"
                                       : "mend or remove it");
}

/* Files that were joined repeat their names. */
static bool repeats_names(const reader *own)
{
    const gw_layout *layout = &own->layout;
    bool same = layout->cells.count == layout->names.count;
    for (size_t k = 0; same && k < layout->names.count; k++)
        same = strcmp(layout->cells.text[k], layout->names.text[k]) == 0;
    return same;
}

static bool is_footer(const char *first)
{
    static const char *const words[] = {"total",   "totals", "sum",   "mean",
                                        "average", "summe",  "gesamt"};
    char key[64] = "";
    if (*first > '9')
        (void)gw_name_key(first, key);
    for (size_t k = 0; key[0] && k < GW_COUNT(words); k++)
        if (strcmp(key, words[k]) == 0)
            return true;
    return false;
}

static gw_status add_row(reader *own, gw_error *err)
{
    const gw_cells *cells = &own->layout.cells;
    const gw_table *table = &own->draft->out->table;
    const gw_place place = own->lines->place;
    double row[GW_TRACK_COLUMNS] = {0};
    for (size_t c = GW_FRAME; c < table->columns; c++) {
        source *from = &own->source[c];
        const char *text = from->cell < cells->count ? cells->text[from->cell] : "";
        const bool is_time = from->cell == (size_t)own->layout.columns.at[GW_ROLE_TIME];
        if (gw_cell_number(text, from->shift, c < own->needed || from->shift ? &own->marks : NULL,
                           place.line, &row[c]) ||
            (is_time && gw_cell_clock(text, &row[c])))
            continue;
        if (c < own->needed && repeats_names(own))
            return GW_OK;
        if (c < own->needed)
            return GW_BAD_INPUT(err, place, "%.40s = '%.40s' is no number; mend or remove this row",
                                own->layout.names.text[from->cell], text);
        from->text_line = from->text_line ? from->text_line : place.line;
    }
    double height = 0;
    if (own->layout.obsmat && (!gw_cell_number(cells->text[3], 0, NULL, 0, &height) || height != 0))
        return GW_BAD_INPUT(
            err, place,
            "the fourth of eight columns is not 0, as it is in an obsmat file; name "
            "them in their order, as in --columns id,frame,x,y");
    const int id = own->layout.columns.at[GW_ROLE_ID];
    return gw_draft_add(own->draft, id < 0 ? "1" : cells->text[id], row, place.line, err);
}

/* A file that is cut within its last number cannot be told from a whole one, only suspected. */
static void check_ending(reader *own)
{
    const gw_cells *cells = &own->layout.cells;
    const size_t length = strlen(cells->text[cells->written - 1]);
    if (own->lines->unended && own->reach == own->layout.count && length + 1 < own->last_length)
        gw_report_warn(
            own->draft->report, own->lines->place,
            "the last line has no end, and its last cell is short; is the file cut off?");
    own->last_length = length;
}

/* Files that were joined must agree in what their comments state. */
static gw_status read_comment(reader *own, char *line, gw_error *err)
{
    gw_layout *layout = &own->layout;
    const gw_draft *draft = own->draft;
    const double fps = gw_stated_fps(line);
    const char *column = strcasestr(line, " x/");
    if ((fps > 0 && draft->fps > 0 && fps != draft->fps && draft->given->fps == GW_AUTO) ||
        (column && layout->commented &&
         gw_unit_named(column + 3) != layout->columns.unit[GW_ROLE_X]))
        return GW_BAD_INPUT(err, own->lines->place,
                            "the frame rate or the unit changes here; split the file");
    if (own->lines->joins_quotes && gw_cells_split(line, layout->separator, &layout->cells) &&
        layout->cells.written == layout->count &&
        gw_cell_number(layout->cells.text[own->source[GW_X].cell], 0, NULL, 0, &(double){0}) &&
        !own->has_hidden_rows) {
        own->has_hidden_rows = true;
        gw_report_warn(draft->report, own->lines->place,
                       "rows that begin with #, as this one, are left out; if that is part of a "
                       "cell, quote it");
    }
    return GW_OK;
}

/* Two stray quotes would hide the rows between them. */
static gw_status check_joined(const reader *own, const char *line, gw_error *err)
{
    size_t separators = 0;
    for (; own->lines->joined > 0 && *line; line++)
        separators += *line == own->layout.separator;
    return separators < 2 * (own->layout.count - 1)
               ? GW_OK
               : GW_BAD_INPUT(err, own->lines->place,
                              "a quote is left open in this row, and takes in the next; double it, "
                              "or remove it");
}

static gw_status read_row(reader *own, char *line, gw_error *err)
{
    gw_layout *layout = &own->layout;
    if (*line == '#' && strncmp(line, "#N/A", 4) != 0)
        return read_comment(own, line, err);
    GW_TRY(check_joined(own, line, err));
    /* Rows typed by hand mix tabs with spaces. */
    const bool loose = layout->separator == '\t' && !own->lines->joins_quotes && strchr(line, ' ');
    if (!gw_cells_split(line, (char)(loose ? ' ' : layout->separator), &layout->cells))
        return GW_BAD_INPUT(err, own->lines->place,
                            "this row has over %d cells, or a quote that is left open; mend it",
                            GW_MOST_CELLS);
    if (layout->cells.count == 0 || strcmp(layout->cells.text[0], "```") == 0)
        return GW_OK;
    if (is_footer(layout->cells.text[0])) {
        gw_report_warn(own->draft->report, own->lines->place,
                       "the row '%s' is no position, and is left out", layout->cells.text[0]);
        return GW_OK;
    }
    GW_TRY(check_count(own, loose, err));
    GW_TRY(add_row(own, err));
    check_ending(own);
    return GW_OK;
}

static gw_status read_rows(reader *own, gw_error *err)
{
    gw_draft *draft = own->draft;
    char *line = NULL;
    GW_TRY(gw_layout_find(&own->layout, draft, own->lines, &line, err));
    GW_TRY(plan(own, err));
    while (line) {
        GW_TRY(read_row(own, line, err));
        GW_TRY(gw_lines_next(own->lines, &line, err));
    }
    for (size_t c = draft->out->table.columns; c-- > own->needed;) {
        if (!own->source[c].text_line)
            continue;
        gw_report_warn(draft->report, (gw_place){draft->path, own->source[c].text_line},
                       "the column '%s' holds text, and is left out", draft->out->table.name[c]);
        gw_draft_drop_column(draft, c);
    }
    return gw_marks_check(&own->marks, draft->path, err);
}

gw_status gw_read_text_tracks(gw_draft *draft, gw_lines *lines, gw_error *err)
{
    reader *own = calloc(1, sizeof *own);
    if (!own)
        return GW_NO_MEMORY(err);
    own->draft = draft;
    own->lines = lines;
    const gw_status status = read_rows(own, err);
    gw_arena_free(&own->layout.arena);
    free(own);
    return status;
}
