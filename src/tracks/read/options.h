/* The user's options for reading a trajectory file (docs/tracks.md). */
#ifndef GW_TRACKS_READ_OPTIONS_H
#define GW_TRACKS_READ_OPTIONS_H

#include "core/monitor.h"
#include "io/params.h"
#include "tracks/read/units.h"

/* Numbers that the user did not give are GW_AUTO. */
typedef struct gw_read_options {
    double fps, resample;
    int unit;                 /* a length of gw_file_unit, or GW_NO_UNIT */
    bool extras;              /* keep the columns other than id, frame, x and y */
    const char *columns;      /* the names of the columns in order, or NULL */
    const char *trial_column; /* the names of those that tell the trials apart, or NULL */
    /* These are NULL too if they are not given. */
    const char *time_format, *scale, *homography, *where;
    bool file_first; /* the rate, the lengths and the columns are as the file states, if it does */
    gw_monitor *monitor; /* counts the rows, and may stop the reading; may be NULL */
} gw_read_options;

/* The names of the options that are texts, other than trial_column. */
#define GW_READ_TEXT_OPTIONS "columns", "time_format", "scale", "homography", "where"

extern const gw_param gw_read_params[];

#endif
