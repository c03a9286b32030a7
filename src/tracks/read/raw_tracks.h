/* Raw tracks: the rows of a file in the order in which they were read, and what the file states
 * about its frame rate and unit. The readers fill it in. Later steps sort it and assign frames. */
#ifndef GW_TRACKS_READ_RAW_TRACKS_H
#define GW_TRACKS_READ_RAW_TRACKS_H

#include "io/report.h"
#include "tracks/read/id_table.h"
#include "tracks/read/options.h"
#include "tracks/read/row_filter.h"
#include "tracks/recording.h"

/* For the check of memory: a double, and room for the table to grow by half. */
#define GW_BYTES_PER_VALUE 12.0

typedef struct gw_raw_tracks {
    gw_recording *recording; /* until it is sorted, its column of ids holds indices into `ids` */
    const gw_read_options *options;
    gw_report *report;
    const char *path;
    gw_id_table ids;
    uint32_t *line; /* each row's line in the file; 0 in a binary file */
    size_t line_capacity;
    size_t rows_seen;           /* also those that are left out */
    size_t without_position;    /* rows without a position, which are left out */
    int first_without_position; /* the line of the first such row */

    double fps; /* that the file states, or 0 */
    int fps_line;
    bool fps_counts_rows; /* of a person, and not frame numbers */
    /* Whether the file has frames, times or both. Times alone are kept in the column of frames.
     * With both, the time is the first extra column. */
    enum { GW_BY_FRAME, GW_BY_TIME, GW_BY_BOTH } time_base;
    bool footsteps; /* the extras are the time, x and y at which each of Vadere's footsteps ends */
    enum { GW_UNIT_KNOWN, GW_UNIT_ASSUMED, GW_UNIT_UNKNOWN } unit;
    bool is_in_pixels; /* the user's scale or homography applies */
    bool unnamed;      /* the columns have no names, so the id may also come after the frame */
    bool frame_first;  /* four unnamed columns are to be read as frame, id, x, y */

    gw_row_filter *filter; /* NULL without --where */
    bool reader_filters;   /* otherwise gw_raw_add_row does, by the id, the frame, x and y */

    /* If this is set and the file has a column of trials, each row gets an index into the names. */
    bool reads_trials;
    gw_id_table trial_names;
    uint32_t *trial;
    size_t trial_capacity;
    /* A value for --trial-column that would tell more trials apart, or else "". */
    char finer_trial_columns[80];
} gw_raw_tracks;

/* Frees all but the recording. */
void gw_raw_free(gw_raw_tracks *raw);

static inline gw_place gw_raw_place(const gw_raw_tracks *raw, size_t row)
{
    return (gw_place){raw->path, (int)raw->line[row]};
}

/* Returns the new column's index, or 0 if it is not kept. The name is copied. */
size_t gw_raw_add_column(gw_raw_tracks *raw, const char *name);
void gw_raw_drop_column(gw_raw_tracks *raw, size_t column);

/* `row` has a value for each column but the id. */
gw_status gw_raw_add_row(gw_raw_tracks *raw, const char *id, double *row, int line, gw_error *err);

/* Notes the trial of the row that was added last. */
gw_status gw_raw_set_trial(gw_raw_tracks *raw, const char *name, gw_error *err);

/* Notes a frame rate that the file states. Fails if it has stated another, and the user none. */
gw_status gw_raw_state_fps(gw_raw_tracks *raw, double fps, int line, gw_error *err);

/* Returns the unit in which to read the file's lengths. `stated` is the one that the file states,
 * which the user's options override. Pixels are read as metres, and are mapped later. */
gw_file_unit gw_raw_length_unit(gw_raw_tracks *raw, gw_file_unit stated, int line);

/* The same, as the number of those units in a metre. */
double gw_raw_units_per_metre(gw_raw_tracks *raw, gw_file_unit stated);

/* Finds the columns of the velocity along x and y. Returns whether there are both. */
bool gw_raw_velocities(const gw_raw_tracks *raw, double *velocity[2]);

/* Unites a walkable area from the file with the earlier ones. An area that cannot be read gives
 * a warning, and is left out. */
gw_status gw_raw_add_domain(gw_raw_tracks *raw, const char *wkt, int line, gw_error *err);

#endif
