/* Finds the layout of a text file. Each line above the first row is a comment, a title, the
 * names of the columns or their units. If no line names the columns, their names come from the
 * user, or are guessed from their number. */
#include "tracks/read/layout.h"

#include "tracks/read/dates.h"

#include <string.h>
#include <strings.h>

/* The search gives up after so many titles, and looks at so many bytes of a line. */
enum { MAX_TITLES = 1000, LONGEST = 1 << 15 };

static const char separators[] = ";\t|, ";

typedef struct header_scan {
    gw_text_layout *layout;
    gw_raw_tracks *raw;
    char *copy; /* of the line, which splitting changes */
    gw_place place;
    const char *title; /* the last line that was neither a comment nor understood */
    int title_line, titles;
    bool is_viswalk;
} header_scan;

static bool split(const header_scan *scan, const char *line, char separator)
{
    gw_format(scan->copy, LONGEST, "%s", line);
    return gw_cells_split(scan->copy, separator, &scan->layout->cells);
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

static bool has_date(const gw_cells *cells)
{
    bool found = false;
    for (size_t k = 0; k < cells->count && !found; k++)
        found = gw_date_read(&(gw_date_reader){0}, cells->text[k], &(double){0}) != GW_NO_DATE;
    return found;
}

/* A row whose position is missing counts too, if it has an id and a frame. */
static bool is_row_of_numbers(const header_scan *scan)
{
    const gw_cells *cells = &scan->layout->cells;
    const size_t numbers = numbers_in(cells);
    size_t readable = 0;
    for (size_t k = 0; k < cells->count; k++)
        readable += gw_cell_number(cells->text[k], 0, NULL, 0, &(double){0});
    if (numbers == 2 && scan->raw->options->columns && cells->count >= 3 && has_date(cells))
        return true;
    if (numbers == 2)
        return is_number(cells->text[0]) && is_number(cells->text[1]) && readable == cells->count &&
               cells->written >= 4;
    return numbers >= 3 && (is_number(cells->text[0]) || 2 * numbers >= cells->count ||
                            scan->raw->options->columns);
}

/* Whether the cells are 0, 1, 2 and so on, which pandas writes for columns that have no names. */
static bool counts_columns(const gw_cells *cells)
{
    bool counts = cells->count >= 4;
    for (size_t k = 0; counts && k < cells->count; k++)
        counts = k < 10 && cells->text[k][0] == (char)('0' + k) && !cells->text[k][1];
    return counts;
}

/* Chooses the separator that gives the most numbers. A comma is chosen only if no other gives
 * three, because it may be a decimal mark. */
static char separator_of(const header_scan *scan, const char *line)
{
    char best = ' ';
    size_t most = 0;
    for (const char *each = ";\t| ,"; *each; each++) {
        const size_t count = split(scan, line, *each) ? numbers_in(&scan->layout->cells) : 0;
        if (count > most && (*each != ',' || most < 3)) {
            most = count;
            best = *each;
        }
    }
    return best;
}

/* If blanks separate the names, joins "x" and "[m]" into one, and drops a label such as
 * "columns:". */
static void join_names(gw_cells *names)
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

static gw_status set_names(gw_text_layout *layout, const char *text, char separator, gw_error *err)
{
    char *copy = gw_arena_text(&layout->arena, text, strlen(text));
    if (!copy)
        return GW_NO_MEMORY(err);
    (void)gw_cells_split(copy, separator, &layout->names);
    if (separator == ' ')
        join_names(&layout->names);
    layout->columns = gw_columns_named(&layout->names);
    return GW_OK;
}

/* Returns the separator under which the line names every column that is needed; 0 if none does. */
static char names_columns(const header_scan *scan, const char *line)
{
    gw_cells *cells = &scan->layout->cells;
    for (const char *each = separators; *each; each++) {
        if (!strchr(line, *each) && *each != ' ')
            continue;
        (void)split(scan, line, *each);
        if (*each == ' ')
            join_names(cells);
        const gw_columns columns = gw_columns_named(cells);
        if (!gw_missing_column(&columns))
            return *each;
    }
    return 0;
}

static gw_status note_statements(const header_scan *scan, const char *line, gw_error *err)
{
    static const char area[] = "# walkable area:";
    gw_text_layout *layout = scan->layout;
    gw_raw_tracks *raw = scan->raw;
    if (strncmp(line, area, strlen(area)) == 0)
        return gw_raw_add_domain(raw, line + strlen(area), scan->place.line, err);
    const double fps = gw_stated_fps(line);
    const gw_file_unit unit = gw_stated_unit(line);
    if (fps > 0)
        GW_TRY(gw_raw_state_fps(raw, fps, scan->place.line, err));
    /* A file in metres may also mention pixels, as in the size of the video. */
    const bool is_open = layout->unit == GW_NO_UNIT || layout->unit == GW_PIXELS;
    if (unit != GW_NO_UNIT && (unit != GW_PIXELS || is_open)) {
        layout->unit = is_open || layout->unit == unit ? unit : GW_FOREIGN_UNIT;
        layout->unit_line = scan->place.line;
    }
    if (isfinite(gw_stated_start(line)))
        raw->recording->start_time = gw_stated_start(line);
    return GW_OK;
}

/* Under the names there may be a row of units, of which at least one must be known. */
static bool takes_units(const header_scan *scan, const char *line)
{
    gw_text_layout *layout = scan->layout;
    const gw_cells *cells = &layout->cells;
    const int *at = layout->columns.at;
    if (!split(scan, line, layout->separator) || (size_t)at[GW_ROLE_X] >= cells->count)
        return false;
    const char *x = cells->text[at[GW_ROLE_X]];
    const bool is_known = gw_unit_named(x) != GW_NO_UNIT;
    bool has_unit = false;
    for (size_t k = 0; k < cells->count; k++)
        has_unit |= gw_unit_named(cells->text[k]) != GW_NO_UNIT;
    if (!is_known && !(has_unit && numbers_in(cells) == 0))
        return false;
    for (int role = 0; role < GW_ROLES; role++)
        if (at[role] >= 0 && (size_t)at[role] < cells->count)
            layout->columns.unit[role] = gw_unit_named(cells->text[at[role]]);
    if (!is_known && *x)
        layout->columns.unit[GW_ROLE_X] = GW_FOREIGN_UNIT;
    return true;
}

/* Viswalk's header runs from "$VISION" to a line such as "$PEDESTRIAN:NO;SIMSEC;COORDCENTX". Its
 * comments, such as "* COORDCENTX: Coordinate center (x) [ft]", may state the unit. */
static gw_status read_viswalk_header(header_scan *scan, const char *text, gw_error *err)
{
    static const char table[] = "$PEDESTRIAN:";
    gw_text_layout *layout = scan->layout;
    if (strcasestr(text, "COORDCENTX:") && strchr(text, '[')) {
        layout->unit = gw_unit_named(strrchr(text, '['));
        layout->unit_line = scan->place.line;
    }
    if (strncasecmp(text, table, strlen(table)) != 0)
        return GW_OK;
    text += strlen(table);
    const char *separator = strpbrk(text, separators);
    layout->separator = (char)(separator ? *separator : ';');
    layout->names_line = scan->place.line;
    GW_TRY(set_names(layout, text, layout->separator, err));
    for (size_t k = 0; k < layout->names.count; k++)
        if (strcasecmp(layout->names.text[k], "NO") == 0)
            layout->names.text[k] = "id";
    layout->columns = gw_columns_named(&layout->names);
    if (!gw_missing_column(&layout->columns))
        return GW_OK;
    return GW_BAD_INPUT(err, scan->place,
                        "this record of Viswalk has no %s; export the attributes NO, SIMSEC, "
                        "COORDCENTX and COORDCENTY",
                        gw_missing_column(&layout->columns));
}

/* Classifies a line, and notes what it states. A line with several numbers and few words is a
 * row, even a damaged one, unless it names the columns. */
static gw_status classify_line(header_scan *scan, const char *line, bool *is_row, gw_error *err)
{
    gw_text_layout *layout = scan->layout;
    const gw_cells *cells = &layout->cells;
    const char *text = line + strspn(line, " \t\"");
    const bool is_named = layout->names_line > 0 && !layout->commented;
    if (!text[strspn(text, " \t\",;|-=")])
        return GW_OK;
    scan->is_viswalk |= strncmp(text, "$VISION", 7) == 0 || strncmp(text, "$PEDESTRIAN:", 12) == 0;
    if (scan->is_viswalk && !is_named)
        return read_viswalk_header(scan, text, err);
    (void)split(scan, line, (char)(is_named ? layout->separator : separator_of(scan, line)));
    const bool is_comment = (*text == '#' || *text == '%' || strncmp(text, "//", 2) == 0) &&
                            !(is_named && numbers_in(cells) >= 3);
    if (!is_comment && !is_named && counts_columns(cells)) {
        gw_report_warn(scan->raw->report, scan->place,
                       "this line only numbers the columns, and is left out");
        return GW_OK;
    }
    if (!is_comment) {
        *is_row = is_named ? !takes_units(scan, line)
                           : is_row_of_numbers(scan) && !names_columns(scan, line);
        if (*is_row || is_named)
            return GW_OK;
    }
    text = is_comment ? text + strspn(text, "#%/ \t") : line;
    const char separator = (char)(is_named ? 0 : names_columns(scan, text));
    if (separator) {
        layout->separator = separator;
        layout->names_line = scan->place.line;
        layout->commented = is_comment;
        scan->title = NULL;
        return set_names(layout, text, separator, err);
    }
    if (!is_comment && ++scan->titles > MAX_TITLES)
        return GW_BAD_INPUT(
            err, scan->place,
            "there are no rows of numbers up to here; is it a file of trajectories?");
    if (!is_comment) {
        scan->title = gw_arena_text(&layout->arena, line, strlen(line));
        scan->title_line = scan->place.line;
    }
    return note_statements(scan, line, err);
}

/* Fails if the line above the rows seems to name the columns, but lacks a name that is needed. */
static gw_status refuse_unknown_names(const header_scan *scan, gw_error *err)
{
    const gw_text_layout *layout = scan->layout;
    if (!scan->title || !split(scan, scan->title, layout->separator))
        return GW_OK;
    const gw_columns columns = gw_columns_named(&layout->cells);
    const bool has_position = columns.at[GW_ROLE_X] >= 0 && columns.at[GW_ROLE_Y] >= 0;
    if (!has_position && (layout->cells.count != layout->count || numbers_in(&layout->cells) == 1))
        return GW_OK;
    return GW_BAD_INPUT(err, ((gw_place){scan->place.file, scan->title_line}),
                        "no column of '%.100s' is named %s; rename it, or name them all in their "
                        "order, as in --columns frame,id,x,y, where one person needs no id",
                        scan->title,
                        gw_missing_column(&columns) ? gw_missing_column(&columns) : "clearly");
}

static gw_status guess_names(const header_scan *scan, const char *line, gw_error *err)
{
    gw_text_layout *layout = scan->layout;
    gw_raw_tracks *raw = scan->raw;
    GW_TRY(refuse_unknown_names(scan, err));
    (void)split(scan, line, layout->separator);
    double height = 1;
    layout->obsmat = layout->count == 8 &&
                     gw_cell_number(layout->cells.text[3], 0, NULL, 0, &height) && height == 0;
    if (!layout->obsmat && layout->count != 4 && layout->count != 5)
        return GW_BAD_INPUT(
            err, scan->place,
            "the rows have %zu columns without names; name them in their order, as in "
            "--columns id,frame,x,y",
            layout->count);
    if (layout->obsmat) {
        raw->recording->format = "eth-ucy-obsmat";
        raw->unit = GW_UNIT_KNOWN;
        return set_names(layout, "frame,id,x,z,y,vx,-,vy", ',', err);
    }
    if (raw->frame_first) {
        raw->recording->format = "eth-ucy";
        raw->unit = GW_UNIT_ASSUMED;
        return set_names(layout, "frame,id,x,y", ',', err);
    }
    raw->recording->format = layout->count == 4 ? "eth-ucy" : "juelich-text";
    raw->unit = GW_UNIT_UNKNOWN;
    raw->unnamed = true;
    return set_names(layout, layout->count == 4 ? "id,frame,x,y" : "id,frame,x,y,z", ',', err);
}

static gw_status take_given_names(const header_scan *scan, gw_error *err)
{
    gw_text_layout *layout = scan->layout;
    const char *list = scan->raw->options->columns;
    const gw_cells titles = layout->cells;
    GW_TRY(set_names(layout, list, strchr(list, ',') ? ',' : ' ', err));
    gw_columns *columns = &layout->columns;
    gw_columns with_id = *columns;
    with_id.at[GW_ROLE_ID] = 0;
    if (gw_missing_column(&with_id))
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "--columns %.100s has no %s; name the columns in their order, with - for "
            "one to skip, as in --columns frame,id,-,x,y",
            list, gw_missing_column(&with_id));
    if (layout->names.count > layout->count)
        return GW_BAD_INPUT(err, scan->place, "--columns names %zu columns, but the rows have %zu",
                            layout->names.count, layout->count);
    for (int role = 0; role < GW_ROLES; role++) {
        char key[64];
        if (columns->unit[role] == GW_NO_UNIT && (size_t)columns->at[role] < titles.count)
            columns->unit[role] = gw_name_key(titles.text[columns->at[role]], key);
    }
    return GW_OK;
}

/* A comment may mention ids, frames, x and y without being the list of columns. */
static bool comment_lists_columns(const gw_text_layout *layout)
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
static void name_row_numbers(gw_text_layout *layout)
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

/* Two tabs in a row may enclose an empty cell. They do if that gives a cell for each name. */
static bool tabs_only_align(const header_scan *scan, const char *line)
{
    const gw_text_layout *layout = scan->layout;
    if (layout->separator != '\t' || !strstr(line, "\t\t") || !split(scan, line, '\t') ||
        (layout->commented && layout->cells.written == layout->names.count))
        return false;
    return split(scan, line, ' ') && layout->cells.count >= 4;
}

static gw_status choose_columns(const header_scan *scan, const char *line, gw_error *err)
{
    gw_text_layout *layout = scan->layout;
    gw_raw_tracks *raw = scan->raw;
    const bool is_named = layout->names_line > 0 && !layout->commented;
    if (!is_named)
        layout->separator = separator_of(scan, line);
    if (!is_named && tabs_only_align(scan, line))
        layout->separator = ' ';
    (void)split(scan, line, layout->separator);
    if (is_named)
        name_row_numbers(layout);
    layout->count = is_named ? layout->names.count : layout->cells.count;
    if (layout->commented && layout->separator != ' ' &&
        layout->cells.written == layout->names.count)
        layout->count = layout->names.count;
    if (layout->commented && !comment_lists_columns(layout))
        layout->names_line = 0;
    layout->count_line =
        layout->names_line && layout->count == layout->names.count ? 0 : scan->place.line;
    const bool has_titles = is_named || scan->title;
    raw->unit = has_titles ? GW_UNIT_ASSUMED : GW_UNIT_UNKNOWN;
    raw->recording->format =
        has_titles || strchr(",;|", layout->separator) ? "csv" : "juelich-text";
    if (scan->is_viswalk) {
        raw->unit = GW_UNIT_KNOWN;
        raw->recording->format = "viswalk";
    }
    if (!raw->options->columns || (raw->options->file_first && layout->names_line))
        return layout->names_line ? GW_OK : guess_names(scan, line, err);
    layout->cells = layout->names;
    if (!layout->names_line)
        (void)split(scan, scan->title ? scan->title : "", layout->separator);
    if (layout->cells.count > layout->count)
        layout->cells.count = 0;
    return take_given_names(scan, err);
}

gw_status gw_text_layout_find(gw_text_layout *layout, gw_raw_tracks *raw, gw_lines *lines,
                              char **line, gw_error *err)
{
    header_scan scan = {
        .layout = layout, .raw = raw, .copy = GW_NEW(&layout->arena, char, LONGEST)};
    layout->unit = GW_NO_UNIT;
    for (bool is_row = false; !is_row;) {
        if (layout->arena.failed)
            return GW_NO_MEMORY(err);
        lines->joins_quotes = layout->names_line > 0 && !layout->commented;
        GW_TRY(gw_lines_next(lines, line, err));
        if (!*line)
            return GW_BAD_INPUT(
                err, ((gw_place){raw->path, 0}),
                "it has no rows of id, frame, x and y; is it a file of trajectories? If so, name "
                "its columns, as in --columns id,t,x,y");
        scan.place = lines->place;
        GW_TRY(classify_line(&scan, *line, &is_row, err));
    }
    GW_TRY(choose_columns(&scan, *line, err));
    const int *clash = layout->columns.clash;
    if (clash[1] == 0)
        return GW_OK;
    return GW_BAD_INPUT(
        err, ((gw_place){raw->path, layout->names_line}),
        "the columns '%.40s' and '%.40s' could mean the same; rename one, or choose "
        "with --columns, which takes - for a column to skip",
        layout->names.text[clash[0]], layout->names.text[clash[1]]);
}
