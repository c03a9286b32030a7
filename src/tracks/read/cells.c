/* Splits lines into cells, with CSV's quotes. Reads numbers with decimal points or commas and
 * with separators of thousands. */
#include "tracks/read/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char digits[] = "0123456789";

/* The bytes of the blank at `at`, or 0 if there is none. Blanks are the space, the no-break
 * space, a tab that is not the separator, and DOS's end-of-file mark. */
static size_t blank_width(const char *at, char separator)
{
    if (*at == ' ' || (*at == '\t' && separator != '\t') || *at == '\x1A')
        return 1;
    return at[0] == '\xC2' && at[1] == '\xA0' ? 2 : 0;
}

static char *past_blanks(char *at, char separator)
{
    for (size_t width; (width = blank_width(at, separator)) > 0;)
        at += width;
    return at;
}

static char *trimmed_end(const char *begin, char *end)
{
    for (;;) {
        if (end > begin && blank_width(end - 1, 0) == 1)
            end--;
        else if (end > begin + 1 && blank_width(end - 2, 0) == 2)
            end -= 2;
        else
            return end;
    }
}

/* Moves the quoted text to the front. Returns what follows it, or NULL if it does not end. */
static char *unquote(char *at, char **end)
{
    for (*end = at++; *at; at++) {
        if (*at == '"' && *++at != '"')
            return at;
        *(*end)++ = *at;
    }
    return NULL;
}

bool gw_cells_split(char *line, char separator, gw_cells *cells)
{
    const char other = (char)(separator == ' ' ? '\t' : separator);
    cells->count = cells->written = 0;
    for (char *at = line; cells->written < GW_MAX_CELLS; at++) {
        char *begin = at = past_blanks(at, separator);
        char *end = NULL;
        if (separator == ' ' && (*at == '#' || !*at))
            return true;
        if (*at == '"' && !(at = unquote(at, &end)))
            return false;
        const char *rest = at;
        while (*at && *at != separator && *at != other)
            at++;
        const bool last = !*at;
        if (end) /* what follows the quote belongs to the cell */
            end = (char *)memmove(end, rest, (size_t)(at - rest)) + (at - rest);
        *trimmed_end(begin, end ? end : at) = '\0';
        cells->text[cells->written++] = past_blanks(begin, 0);
        cells->count = *begin ? cells->written : cells->count;
        if (last)
            return true;
    }
    return false;
}

static bool means_missing(const char *text)
{
    static const char *const words[] = {"",     "nan",  "-nan", "na", "n/a",
                                        "#n/a", "null", "none", "-",  "?"};
    for (size_t k = 0; k < GW_COUNT(words); k++)
        if (strcasecmp(text, words[k]) == 0)
            return true;
    return false;
}

/* Whether the mark could separate thousands. It must follow one to three digits that do not
 * begin the number with 0, and exactly three digits must follow it. */
static bool may_separate_thousands(const char *text, const char *mark)
{
    const char *first = mark;
    while (first > text && first[-1] >= '0' && first[-1] <= '9')
        first--;
    return first < mark && mark - first <= 3 && strspn(mark + 1, digits) == 3 && mark[4] != 'e' &&
           mark[4] != 'E' && (*first != '0' || (first > text && !strchr("+-", first[-1])));
}

static void note_mark(gw_decimal_marks *marks, const char *text, const char *mark, int exponent,
                      int line)
{
    const int kind = *mark == ',';
    if (!may_separate_thousands(text, mark)) {
        marks->decimal[kind] = true;
        return;
    }
    marks->in_thousandths[kind] |= exponent <= -3;
    if (!marks->ambiguous_line[kind]) {
        marks->ambiguous_line[kind] = line;
        gw_format(marks->ambiguous[kind], sizeof marks->ambiguous[kind], "%s", text);
    }
}

/* The bytes of the mark or blank at `at` that may stand between digits, or 0 if there is none. */
static size_t mark_width(const char *at)
{
    if (strncmp(at, "\u202F", 3) == 0) /* the narrow no-break space */
        return 3;
    return strchr(".,'", *at) ? 1 : blank_width(at, 0);
}

/* Reads a number with a decimal comma, a typographic minus or a spreadsheet's leading '. A point
 * or comma is the decimal mark if it is the last mark and the only one of its kind. */
static bool read_local_notation(const char *text, int exponent, gw_decimal_marks *marks, int line,
                                double *value)
{
    char plain[64];
    char *end = plain;
    if (*text == '\'')
        text++;
    if (strncmp(text, "\u2212", 3) == 0 || strncmp(text, "\u2013", 3) == 0) {
        *end++ = '-';
        text += 3;
    }
    if (strlen(text) > sizeof plain - 2)
        return false;
    const char *decimal = NULL;
    for (const char *at = text; *at; at++)
        decimal = *at == '.' || *at == ',' ? at : decimal;
    decimal = decimal && strchr(text, *decimal) == decimal ? decimal : NULL;
    for (const char *at = text; *at; at++) {
        const size_t width = mark_width(at);
        if (at == decimal || width == 0)
            *end++ = (char)(at == decimal ? '.' : *at);
        else if (at > text && strchr(digits, at[-1]) && strspn(at + width, digits) == 3 &&
                 (!decimal || at < decimal))
            at += width - 1;
        else
            return false;
    }
    *end = '\0';
    if (!gw_parse_shifted(plain, exponent, value))
        return false;
    if (marks && decimal && strpbrk(text, ".,") != decimal)
        marks->decimal[*decimal == ','] = true;
    else if (marks && decimal)
        note_mark(marks, text, decimal, exponent, line);
    return true;
}

bool gw_cell_number(const char *text, int exponent, gw_decimal_marks *marks, int line,
                    double *value)
{
    if (gw_parse_shifted(text, exponent, value)) {
        const char *point = marks && !marks->decimal[0] ? strchr(text, '.') : NULL;
        if (point)
            note_mark(marks, text, point, exponent, line);
        else if (marks && !marks->decimal[0] && exponent == -2 && *value != 0)
            marks->has_whole_cm = true;
        return true;
    }
    if (read_local_notation(text, exponent, marks, line, value))
        return true;
    *value = NAN;
    return means_missing(text);
}

gw_status gw_decimal_marks_check(const gw_decimal_marks *marks, const char *path, gw_error *err)
{
    for (int kind = 0; kind < 2; kind++) {
        const gw_place place = {path, marks->ambiguous_line[kind]};
        if (!place.line || marks->decimal[kind])
            continue;
        if (marks->decimal[!kind] || marks->ambiguous_line[!kind])
            return GW_BAD_INPUT(err, place,
                                "%s is ambiguous, since other numbers have a decimal %s; save the "
                                "file without separators of thousands, and with one decimal mark",
                                marks->ambiguous[kind], kind ? "point" : "comma");
        if (marks->in_thousandths[kind] || marks->has_whole_cm)
            return GW_BAD_INPUT(
                err, place,
                "%s is ambiguous, since its %s may separate thousands; "
                "save the file without such separators, or with other than three decimals",
                marks->ambiguous[kind], kind ? "comma" : "point");
    }
    return GW_OK;
}
