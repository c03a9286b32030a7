#include "tracks/read/layout.h"

#include <string.h>

enum { MOST_TITLES = 1000, LONGEST = 1 << 15 };

static const char separators[] = ";\t|, ";

typedef struct search {
    gw_layout *layout;
    gw_draft *draft;
    char *copy; /* of the line, to be cut */
    gw_place place;
    const char *title; /* the last line that was neither a comment nor understood */
    int title_line, titles;
} search;

static bool cut(const search *own, const char *line, char separator)
{
    gw_format(own->copy, LONGEST, "%s", line);
    return gw_cells_split(own->copy, separator, &own->layout->cells);
}

static bool is_number(const char *text)
{
    double value = 0;
    return gw_cell_number(text, 0, NULL, 0, &value) && !isnan(value);
}

static size_t numbers_in(const gw_cells *cells)
{
    size_t count = 0;
    for (size_t k = 0; k < cells->count; k++)
        count += is_number(cells->text[k]);
    return count;
}

/* A row that has lost its position is one too. */
static bool is_row_of_numbers(const search *own)
{
    const gw_cells *cells = &own->layout->cells;
    const size_t numbers = numbers_in(cells);
    size_t readable = 0;
    for (size_t k = 0; k < cells->count; k++)
        readable += gw_cell_number(cells->text[k], 0, NULL, 0, &(double){0});
    if (numbers == 2)
        return is_number(cells->text[0]) && is_number(cells->text[1]) && readable == cells->count &&
               cells->written >= 4;
    return numbers >= 3 &&
           (is_number(cells->text[0]) || 2 * numbers >= cells->count || own->draft->given->columns);
}

/* As pandas names columns that have no names. */
static bool counts_columns(const gw_cells *cells)
{
    bool counts = cells->count >= 4;
    for (size_t k = 0; counts && k < cells->count; k++)
        counts = k < 10 && cells->text[k][0] == (char)('0' + k) && !cells->text[k][1];
    return counts;
}

/* The one that gives the most numbers. A semicolon is not weighed against decimal commas, nor are
 * blanks. */
static char separator_of(const search *own, const char *line)
{
    char best = ' ';
    size_t most = 0;
    for (const char *each = ";\t| ,"; *each; each++) {
        const size_t count = cut(own, line, *each) ? numbers_in(&own->layout->cells) : 0;
        if (count > most && (*each != ',' || most < 3)) {
            most = count;
            best = *each;
        }
    }
    return best;
}

/* Between blanks, "x [m]" is one name, and "columns:" is none. */
static void mend_names(gw_cells *names)
{
    size_t count = 0;
    for (size_t k = 0; k < names->count; k++) {
        char *name = names->text[k];
        if (count > 0 && (*name == '[' || *name == '('))
            memmove(strchr(names->text[count - 1], '\0'), name, strlen(name) + 1);
        else if (!*name || name[strlen(name) - 1] != ':')
            names->text[count++] = name;
    }
    names->count = count;
}

static gw_status set_names(gw_layout *layout, const char *text, char separator, gw_error *err)
{
    char *copy = gw_arena_text(&layout->arena, text, strlen(text));
    if (!copy)
        return GW_NO_MEMORY(err);
    (void)gw_cells_split(copy, separator, &layout->names);
    if (separator == ' ')
        mend_names(&layout->names);
    layout->columns = gw_columns_named(&layout->names);
    return GW_OK;
}

/* Returns the separator under which the line names every column that is needed; 0 if none does. */
static char names_columns(const search *own, const char *line)
{
    gw_cells *cells = &own->layout->cells;
    for (const char *each = separators; *each; each++) {
        if (!strchr(line, *each) && *each != ' ')
            continue;
        (void)cut(own, line, *each);
        if (*each == ' ')
            mend_names(cells);
        const gw_columns columns = gw_columns_named(cells);
        if (!gw_columns_lack(&columns))
            return *each;
    }
    return 0;
}

static gw_status note_statements(const search *own, const char *line, gw_error *err)
{
    static const char area[] = "# walkable area:";
    gw_layout *layout = own->layout;
    gw_draft *draft = own->draft;
    if (strncmp(line, area, strlen(area)) == 0)
        return gw_draft_add_domain(draft, line + strlen(area), own->place.line, err);
    const double fps = gw_stated_fps(line);
    const int unit = gw_stated_unit(line);
    if (fps > 0 && draft->fps > 0 && fps != draft->fps && draft->given->fps == GW_AUTO)
        return GW_BAD_INPUT(err, own->place,
                            "the frame rate is %g here, but %g on line %d; give --fps", fps,
                            draft->fps, draft->fps_line);
    if (fps > 0) {
        draft->fps = fps;
        draft->fps_line = own->place.line;
    }
    if (unit != GW_NO_UNIT) {
        layout->unit = layout->unit == GW_NO_UNIT || layout->unit == unit ? unit : GW_FOREIGN_UNIT;
        layout->unit_line = own->place.line;
    }
    if (isfinite(gw_stated_start(line)))
        draft->out->start_time = gw_stated_start(line);
    return GW_OK;
}

/* Under the names there may be a row of units. */
static bool takes_units(const search *own, const char *line)
{
    gw_layout *layout = own->layout;
    const gw_cells *cells = &layout->cells;
    const int *at = layout->columns.at;
    if (!cut(own, line, layout->separator) || (size_t)at[GW_ROLE_X] >= cells->count ||
        gw_unit_named(cells->text[at[GW_ROLE_X]]) == GW_NO_UNIT)
        return false;
    for (int role = 0; role < GW_ROLES; role++)
        if (at[role] >= 0 && (size_t)at[role] < cells->count)
            layout->columns.unit[role] = gw_unit_named(cells->text[at[role]]);
    return true;
}

/* A line with several numbers and few words is a row, however damaged, unless it names the columns.
 */
static gw_status study_line(search *own, const char *line, bool *is_row, gw_error *err)
{
    gw_layout *layout = own->layout;
    const gw_cells *cells = &layout->cells;
    const char *text = line + strspn(line, " \t\"");
    const bool is_named = layout->names_line > 0 && !layout->commented;
    if (!text[strspn(text, " \t\",;|-=")])
        return GW_OK;
    (void)cut(own, line, (char)(is_named ? layout->separator : separator_of(own, line)));
    const bool is_comment = (*text == '#' || *text == '%' || strncmp(text, "//", 2) == 0) &&
                            !(is_named && numbers_in(cells) >= 3);
    if (!is_comment && !is_named && counts_columns(cells)) {
        gw_report_warn(own->draft->report, own->place,
                       "this line only numbers the columns, and is left out");
        return GW_OK;
    }
    if (!is_comment) {
        *is_row = is_named ? !takes_units(own, line)
                           : is_row_of_numbers(own) && !names_columns(own, line);
        if (*is_row || is_named)
            return GW_OK;
    }
    text = is_comment ? text + strspn(text, "#%/ \t") : line;
    const char separator = (char)(is_named ? 0 : names_columns(own, text));
    if (separator) {
        layout->separator = separator;
        layout->names_line = own->place.line;
        layout->commented = is_comment;
        own->title = NULL;
        return set_names(layout, text, separator, err);
    }
    if (!is_comment && ++own->titles > MOST_TITLES)
        return GW_BAD_INPUT(
            err, own->place,
            "there are no rows of numbers up to here; is it a file of trajectories?");
    if (!is_comment) {
        own->title = gw_arena_text(&layout->arena, line, strlen(line));
        own->title_line = own->place.line;
    }
    return note_statements(own, line, err);
}

/* The line above the rows has a word for each column, but not the names that are needed. */
static gw_status refuse_unknown_names(const search *own, gw_error *err)
{
    const gw_layout *layout = own->layout;
    if (!own->title || !cut(own, own->title, layout->separator))
        return GW_OK;
    const gw_columns columns = gw_columns_named(&layout->cells);
    const bool has_position = columns.at[GW_ROLE_X] >= 0 && columns.at[GW_ROLE_Y] >= 0;
    if (!has_position && (layout->cells.count != layout->count || numbers_in(&layout->cells) == 1))
        return GW_OK;
    return GW_BAD_INPUT(err, ((gw_place){own->place.file, own->title_line}),
                        "no column of '%.100s' is named %s; rename it, or name them all in their "
                        "order, as in --columns frame,id,x,y, where one person needs no id",
                        own->title,
                        gw_columns_lack(&columns) ? gw_columns_lack(&columns) : "clearly");
}

static gw_status guess_names(const search *own, const char *line, gw_error *err)
{
    gw_layout *layout = own->layout;
    gw_draft *draft = own->draft;
    GW_TRY(refuse_unknown_names(own, err));
    (void)cut(own, line, layout->separator);
    double height = 1;
    layout->obsmat = layout->count == 8 &&
                     gw_cell_number(layout->cells.text[3], 0, NULL, 0, &height) && height == 0;
    if (!layout->obsmat && layout->count != 4 && layout->count != 5)
        return GW_BAD_INPUT(
            err, own->place,
            "the rows have %zu columns without names; name them in their order, as in "
            "--columns id,frame,x,y",
            layout->count);
    const bool frame_first = layout->obsmat || draft->frame_first;
    draft->unnamed = !frame_first;
    draft->unit = frame_first ? GW_UNIT_KNOWN : GW_UNIT_UNKNOWN;
    draft->out->format = layout->obsmat       ? "eth-ucy-obsmat"
                         : layout->count == 4 ? "eth-ucy"
                                              : "juelich-text";
    if (draft->frame_first)
        draft->unit = GW_UNIT_ASSUMED;
    return set_names(layout,
                     layout->obsmat       ? "frame,id,x,z,y,vx,-,vy"
                     : draft->frame_first ? "frame,id,x,y"
                     : layout->count == 4 ? "id,frame,x,y"
                                          : "id,frame,x,y,z",
                     ',', err);
}

static gw_status take_given_names(const search *own, gw_error *err)
{
    gw_layout *layout = own->layout;
    const char *given = own->draft->given->columns;
    const gw_cells titles = layout->cells;
    GW_TRY(set_names(layout, given, strchr(given, ',') ? ',' : ' ', err));
    gw_columns *columns = &layout->columns;
    gw_columns with_id = *columns;
    with_id.at[GW_ROLE_ID] = 0;
    if (gw_columns_lack(&with_id))
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "--columns %.100s has no %s; name the columns in their order, with - for "
            "one to skip, as in --columns frame,id,-,x,y",
            given, gw_columns_lack(&with_id));
    if (layout->names.count > layout->count)
        return GW_BAD_INPUT(err, own->place, "--columns names %zu columns, but the rows have %zu",
                            layout->names.count, layout->count);
    for (int role = 0; role < GW_ROLES; role++) {
        char key[64];
        if (columns->unit[role] == GW_NO_UNIT && (size_t)columns->at[role] < titles.count)
            columns->unit[role] = gw_name_key(titles.text[columns->at[role]], key);
    }
    return GW_OK;
}

/* A comment may speak of ids, frames, x and y without being the list of columns. */
static bool comment_lists_columns(const gw_layout *layout)
{
    bool begins = false;
    for (int role = 0; role < GW_ROLES; role++) {
        if (layout->columns.at[role] >= (int)layout->count)
            return false;
        begins |= layout->columns.at[role] == 0;
    }
    return begins || layout->names.count == layout->count;
}

/* R and pandas may number the rows in a column that has no name. */
static void name_row_numbers(gw_layout *layout)
{
    gw_cells *names = &layout->names;
    const char *first = layout->cells.text[0];
    if (layout->separator == ',' || layout->cells.count != names->count + 1 ||
        !strchr("01", first[0]) || strlen(first) != 1)
        return;
    memmove((void *)(names->text + 1), (void *)names->text, names->count++ * sizeof *names->text);
    names->text[0] = "-";
    layout->columns = gw_columns_named(names);
}

static gw_status settle_columns(const search *own, const char *line, gw_error *err)
{
    gw_layout *layout = own->layout;
    gw_draft *draft = own->draft;
    const bool is_named = layout->names_line > 0 && !layout->commented;
    if (!is_named)
        layout->separator = separator_of(own, line);
    if (!is_named && layout->separator == '\t' && strstr(line, "\t\t") && cut(own, line, ' ') &&
        layout->cells.count >= 4)
        layout->separator = ' '; /* the tabs only align the columns */
    (void)cut(own, line, layout->separator);
    if (is_named)
        name_row_numbers(layout);
    layout->count = is_named ? layout->names.count : layout->cells.count;
    if (layout->commented && layout->separator != ' ' &&
        layout->cells.written == layout->names.count)
        layout->count = layout->names.count;
    if (layout->commented && !comment_lists_columns(layout))
        layout->names_line = 0;
    const bool has_titles = is_named || own->title;
    draft->unit = has_titles ? GW_UNIT_ASSUMED : GW_UNIT_UNKNOWN;
    draft->out->format = has_titles || strchr(",;|", layout->separator) ? "csv" : "juelich-text";
    if (!draft->given->columns)
        return layout->names_line ? GW_OK : guess_names(own, line, err);
    layout->cells = layout->names;
    if (!layout->names_line)
        (void)cut(own, own->title ? own->title : "", layout->separator);
    if (layout->cells.count > layout->count)
        layout->cells.count = 0;
    return take_given_names(own, err);
}

gw_status gw_layout_find(gw_layout *layout, gw_draft *draft, gw_lines *lines, char **line,
                         gw_error *err)
{
    search own = {.layout = layout, .draft = draft, .copy = GW_NEW(&layout->arena, char, LONGEST)};
    layout->unit = GW_NO_UNIT;
    for (bool is_row = false; !is_row;) {
        if (layout->arena.failed)
            return GW_NO_MEMORY(err);
        lines->joins_quotes = layout->names_line > 0 && !layout->commented;
        GW_TRY(gw_lines_next(lines, line, err));
        if (!*line)
            return GW_BAD_INPUT(
                err, ((gw_place){draft->path, 0}),
                "it has no rows of id, frame, x and y; is it a file of trajectories?");
        own.place = lines->place;
        GW_TRY(study_line(&own, *line, &is_row, err));
    }
    GW_TRY(settle_columns(&own, *line, err));
    const int *clash = layout->columns.clash;
    if (clash[1] == 0)
        return GW_OK;
    return GW_BAD_INPUT(
        err, ((gw_place){draft->path, layout->names_line}),
        "the columns '%.40s' and '%.40s' could mean the same; rename one, or choose "
        "with --columns, which takes - for a column to skip",
        layout->names.text[clash[0]], layout->names.text[clash[1]]);
}
