/* Reads a column of dates and times of day as seconds since 1970, in UTC unless a zone is given. */
#ifndef GW_TRACKS_READ_DATES_H
#define GW_TRACKS_READ_DATES_H

#include "core/error.h"

#include <stdint.h>

typedef struct gw_date_reader {
    const char *format; /* the user's, for strptime, or "days"; NULL to recognise it */
    uint32_t ruled_out; /* a bit for each known format that an earlier cell did not fit */
} gw_date_reader;

typedef enum gw_date_verdict { GW_IS_DATE, GW_NO_DATE, GW_AMBIGUOUS_DATE } gw_date_verdict;

gw_date_verdict gw_date_read(gw_date_reader *reader, const char *text, double *seconds);

/* Always fails, with a message about the cell `text` of the column `name`. */
gw_status gw_date_refuse(const gw_date_reader *reader, gw_date_verdict verdict, const char *name,
                         const char *text, gw_place place, gw_error *err);

/* Converts a spreadsheet's count of days. It rounds to milliseconds, as spreadsheets do. */
double gw_seconds_of_days(double days);

#endif
