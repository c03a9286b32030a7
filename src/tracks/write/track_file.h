/* The description of a trajectory file that is to be written: its format, destination and
 * columns. */
#ifndef GW_TRACKS_WRITE_TRACK_FILE_H
#define GW_TRACKS_WRITE_TRACK_FILE_H

#include "tracks/recording.h"

#include <stdio.h>

typedef enum gw_track_format { GW_AS_CSV, GW_AS_TEXT, GW_AS_SQLITE } gw_track_format;

/* Finds the format that has this name or file extension. */
gw_status gw_track_format_named(const char *name, gw_place place, gw_track_format *format,
                                gw_error *err);

typedef struct gw_track_file {
    gw_track_format format;
    FILE *stream;             /* CSV and text go here, and write errors are left in the stream */
    const char *path;         /* SQLite goes here; it must be an empty file */
    const char *shown_path;   /* the name in messages */
    const char *const *extra; /* the names of the columns after id, frame, x and y */
    size_t extras;
    double fps, start_time;
    const gw_region *domain;
    bool rounds; /* numbers in text are rounded to nine decimals */
    /* For SQLite: what is taken from each frame, and whether only frames with rows are listed. */
    double frame_offset;
    bool omits_empty_frames;
} gw_track_file;

/* Returns the index in a row of the extra column with that name, or 0 if there is none. */
size_t gw_track_file_column(const gw_track_file *file, const char *name);

#endif
