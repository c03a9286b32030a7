/* Reads dates with strptime. Without a format from the user, a cell is tried in all known formats
 * that the cells before it have fitted, and those that fit must agree. */
#include "tracks/read/dates.h"

#include "tracks/read/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR }; /* s */
enum { YEAR_1970 = 70 };                                   /* as in struct tm */

/* The first is for a time of day alone. With points, the day comes first in every country. */
static const char *const date_formats[] = {"",         "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d",
                                           "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y",
                                           "%m-%d-%Y", "%d-%b-%Y", "%d %b %Y", "%b %d, %Y"};
static const char *const clock_formats[] = {"%H:%M:%S", "%I:%M:%S %p"};

_Static_assert(GW_COUNT(date_formats) * GW_COUNT(clock_formats) <= 32, "each format has a bit");

static const char digits[] = "0123456789";

double gw_seconds_of_days(double days)
{
    /* A spreadsheet's numbers for the first days of 1970 and of 2100. Others are durations. */
    static const double epoch = 25569;
    static const double latest = 73051;
    const double since = days >= epoch && days < latest ? days - epoch : days;
    return rint(since * DAY * 1000) / 1000;
}

/* Reads ISO 8601, a time of day, or pandas' "2 days 12:00:01.5". */
static bool read_iso(const char *text, double *seconds)
{
    struct tm date = {0};
    const char *after_date = strptime(text, "%Y-%m-%d", &date);
    const char *days = strstr(text, " days ");
    double midnight = 0;
    if (after_date) {
        midnight = (double)timegm(&date);
        text = *after_date == 'T' ? after_date + 1 : after_date;
    } else if (days) {
        midnight = DAY * (double)strtol(text, NULL, 10);
        text = days + strlen(" days ");
    }
    const char *at = strptime(text, " %H:%M:", &date);
    if (!at)
        return false;
    char number[GW_NUMBER_SIZE];
    const size_t length = strspn(at, "0123456789.,");
    gw_format(number, sizeof number, "%.*s", (int)length, at);
    struct tm zone = {0};
    const char *end = at[length] ? strptime(at + length, "%z", &zone) : "";
    if (!end || *end || length == 0 || !gw_cell_number(number, 0, NULL, 0, seconds))
        return false;
    *seconds += midnight + HOUR * date.tm_hour + MINUTE * date.tm_min - (double)zone.tm_gmtoff;
    return true;
}

/* strptime knows no fraction of a second. Returns the one that begins at `mark`, and removes it. */
static double cut_fraction(char *mark)
{
    if (!mark || (*mark != '.' && *mark != ','))
        return 0;
    char number[GW_NUMBER_SIZE];
    double fraction = 0;
    const size_t length = strspn(mark + 1, digits);
    gw_format(number, sizeof number, "0.%.*s", (int)length, mark + 1);
    (void)gw_parse_number(number, &fraction);
    if (length > 0)
        memmove(mark, mark + 1 + length, strlen(mark + length));
    return fraction;
}

/* Parses the text with the format. A fraction may follow %S, where Python writes ".%f". */
static bool read_as(const char *text, const char *format, double *seconds)
{
    char cell[GW_LONGEST_DATE];
    char head[GW_LONGEST_DATE];
    char whole[GW_LONGEST_DATE];
    if (strlen(text) >= sizeof cell)
        return false;
    gw_format(cell, sizeof cell, "%s", text);
    const char *second = strstr(format, "%S") ? strstr(format, "%S") : strstr(format, "%T");
    const char *tail = second ? second + 2 : strchr(format, '\0');
    gw_format(head, sizeof head, "%.*s", (int)(tail - format), format);
    gw_format(whole, sizeof whole, "%s%s", head,
              *tail && strncmp(tail + 1, "%f", 2) == 0 ? tail + 3 : tail);
    const double fraction = second ? cut_fraction(gw_parse_time(cell, head, &(struct tm){0})) : 0;
    struct tm date = {.tm_year = YEAR_1970, .tm_mday = 1};
    const char *end = gw_parse_time(cell, whole, &date);
    if (end && *end && !strstr(whole, "%z"))
        end = strptime(end, "%z", &date);
    if (!end || *end || date.tm_year < 0) /* %Y would take 24 for the year 24 */
        return false;
    const int day = date.tm_mday;
    const double offset = (double)date.tm_gmtoff;
    *seconds = (double)timegm(&date) - offset + fraction;
    return date.tm_mday == day; /* timegm turns 30 February into a day of March */
}

static gw_date_verdict recognise(gw_date_reader *reader, const char *text, double *seconds)
{
    uint32_t ruled_out = reader->ruled_out;
    gw_date_verdict verdict = GW_NO_DATE;
    for (size_t k = 0; k < GW_COUNT(date_formats) * GW_COUNT(clock_formats); k++) {
        char format[GW_LONGEST_DATE];
        double value = 0;
        if (ruled_out >> k & 1)
            continue;
        gw_format(format, sizeof format, "%s %s", date_formats[k / GW_COUNT(clock_formats)],
                  clock_formats[k % GW_COUNT(clock_formats)]);
        if (!read_as(text, format, &value)) {
            ruled_out |= (uint32_t)1 << k;
            continue;
        }
        if (verdict == GW_IS_DATE && value != *seconds)
            return GW_AMBIGUOUS_DATE;
        verdict = GW_IS_DATE;
        *seconds = value;
    }
    /* A cell that fits none, such as a repeated header, says nothing about the column. */
    reader->ruled_out = verdict == GW_IS_DATE ? ruled_out : reader->ruled_out;
    return verdict;
}

/* Spreadsheets save times that have a fraction as "59:58.5". Only the fraction tells that from
 * hours and minutes. */
static bool read_minutes(const char *text, double *seconds)
{
    return strpbrk(text, ".,") && read_as(text, "%M:%S", seconds);
}

gw_date_verdict gw_date_read(gw_date_reader *reader, const char *text, double *seconds)
{
    if (!reader->format) {
        if (read_iso(text, seconds))
            return GW_IS_DATE;
        return read_minutes(text, seconds) ? GW_IS_DATE : recognise(reader, text, seconds);
    }
    if (strcmp(reader->format, "days") != 0)
        return read_as(text, reader->format, seconds) ? GW_IS_DATE : GW_NO_DATE;
    if (!gw_cell_number(text, 0, NULL, 0, seconds))
        return GW_NO_DATE;
    *seconds = gw_seconds_of_days(*seconds);
    return GW_IS_DATE;
}

static gw_status refuse(const gw_date_reader *reader, gw_date_verdict verdict, const char *name,
                        const char *text, gw_place place, gw_error *err)
{
    if (reader->format)
        return GW_BAD_INPUT(err, place,
                            "%.40s = '%.40s' does not fit --time-format '%.60s'; correct the "
                            "format, or mend this row",
                            name, text, reader->format);
    if (verdict == GW_NO_DATE)
        return GW_BAD_INPUT(
            err, place,
            "%.40s = '%.40s' is no number, and no time in a known format; mend this "
            "row, or give the format, as in --time-format '%%d.%%m.%%y %%H:%%M:%%S'",
            name, text);
    const char mark = strchr(text, '/') ? '/' : '-';
    const char *clock = clock_formats[strpbrk(text, "Mm") != NULL];
    return GW_BAD_INPUT(err, place,
                        "%.40s = '%.40s' may begin with the day or with the month; give "
                        "--time-format '%%d%c%%m%c%%Y %s' or '%%m%c%%d%c%%Y %s'",
                        name, text, mark, mark, clock, mark, mark, clock);
}

static double period_of(const char *text, double seconds)
{
    if (seconds >= DAY || !strchr(text, ':') || strstr(text, " days "))
        return 0;
    return strchr(text, ':') == strrchr(text, ':') && strpbrk(text, ".,") ? HOUR : DAY;
}

/* Reads the cells of a date and of a time as one. */
static gw_status read_joined(gw_date_reader *reader, const char *day, const char *clock,
                             gw_place place, double *seconds, gw_error *err)
{
    char text[GW_LONGEST_DATE];
    gw_format(text, sizeof text, "%s %s", day, clock);
    const gw_date_verdict verdict = gw_date_read(reader, text, seconds);
    return verdict == GW_IS_DATE
               ? GW_OK
               : refuse(reader, verdict, "the date with its time", text, place, err);
}

/* Adds the days since the first row. A recording within one day needs no readable date. */
static gw_status add_days(gw_date_reader *reader, const char *day, const char *clock,
                          gw_place place, double *seconds, gw_error *err)
{
    if (!reader->first_day[0])
        gw_format(reader->first_day, sizeof reader->first_day, "%s", day);
    if (strncmp(day, reader->first_day, sizeof reader->first_day - 1) == 0)
        return GW_OK;
    gw_date_reader days = {0};
    double first = 0;
    double now = 0;
    /* Either of the two dates may show the order of day and month. */
    (void)read_joined(&days, reader->first_day, clock, place, &first, NULL);
    GW_TRY(read_joined(&days, day, clock, place, &now, err));
    GW_TRY(read_joined(&days, reader->first_day, clock, place, &first, err));
    *seconds += rint(now - first);
    return GW_OK;
}

gw_status gw_date_read_cell(gw_date_reader *reader, const char *name, const char *day,
                            const char *text, gw_place place, double *seconds, gw_error *err)
{
    const gw_date_verdict verdict = gw_date_read(reader, text, seconds);
    if (verdict != GW_IS_DATE)
        return reader->format && *day ? read_joined(reader, day, text, place, seconds, err)
                                      : refuse(reader, verdict, name, text, place, err);
    reader->period = period_of(text, *seconds);
    if (!*day || reader->period != DAY || !strpbrk(day, "-./ ") || strchr(day, ':'))
        return GW_OK;
    reader->period = 0;
    return add_days(reader, day, text, place, seconds, err);
}
