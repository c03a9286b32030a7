/* Reads a column of dates and times of day as seconds since 1970, in UTC unless a zone is given. */
#ifndef GW_TRACKS_READ_DATES_H
#define GW_TRACKS_READ_DATES_H

#include "core/error.h"

#include <stdint.h>

enum { GW_LONGEST_DATE = 96 }; /* bytes, of a cell or a format */

typedef struct gw_date_reader {
    const char *format; /* the user's, for strptime, or "days"; NULL to recognise it */
    uint32_t ruled_out; /* a bit for each known format that an earlier cell did not fit */
    /* s, after which the clock begins again at 0: a day for times of day, or an hour for minutes
     * and seconds. It is 0 if the cells have dates. */
    double period;
    char first_day[GW_LONGEST_DATE]; /* the first cell of a separate column of dates */
} gw_date_reader;

typedef enum gw_date_verdict { GW_IS_DATE, GW_NO_DATE, GW_AMBIGUOUS_DATE } gw_date_verdict;

gw_date_verdict gw_date_read(gw_date_reader *reader, const char *text, double *seconds);

/* Reads the cell `text` of the column `name`. `day` is the row's cell in a separate column of
 * dates, or "". Times of day then count from the start of the first row's day, unless the user's
 * format covers both cells. */
gw_status gw_date_read_cell(gw_date_reader *reader, const char *name, const char *day,
                            const char *text, gw_place place, double *seconds, gw_error *err);

/* Converts a spreadsheet's count of days. It rounds to milliseconds, as spreadsheets do. */
double gw_seconds_of_days(double days);

#endif
