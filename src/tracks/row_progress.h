/* Reports the rows of a trajectory file as they are read or written. */
#ifndef GW_TRACKS_ROW_PROGRESS_H
#define GW_TRACKS_ROW_PROGRESS_H

#include "core/error.h"
#include "core/monitor.h"

enum { GW_ROWS_PER_REPORT = 4096 }; /* a few milliseconds of work */

/* Counts one more row. Fails if the monitor, which may be NULL, stops the work. */
static inline gw_status gw_report_row(gw_monitor *monitor, size_t *rows, const char *path,
                                      gw_error *err)
{
    *rows += 1;
    if (*rows % GW_ROWS_PER_REPORT != 0 || gw_monitor_advance(monitor, GW_ROWS_PER_REPORT))
        return GW_OK;
    return GW_FAIL(err, GW_ERR_IO, ((gw_place){path, 0}), "interrupted after %zu rows", *rows);
}

#endif
