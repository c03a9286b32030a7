/* Writes trajectories row by row, as CSV, Juelich text or JuPedSim's SQLite. */
#ifndef GW_TRACKS_WRITE_WRITER_H
#define GW_TRACKS_WRITE_WRITER_H

#include "core/monitor.h"
#include "tracks/write/sqlite.h"
#include "tracks/write/track_file.h"

/* The caller sets `file` and perhaps `monitor`, and the rest to zeros. */
typedef struct gw_writer {
    gw_track_file file;
    gw_monitor *monitor; /* counts the rows, and may stop the writing */
    size_t rows;
    gw_arena arena;
    size_t z_column; /* in Juelich text, the index in a row of the extra z; otherwise 0 */
    gw_sqlite_writer sqlite;
} gw_writer;

/* The writer must not be moved afterwards. The caller frees it after a failure too. */
gw_status gw_writer_begin(gw_writer *writer, gw_error *err);

/* `row` has the columns of a recording. SQLite needs the rows in the order of their frames. In
 * SQLite and in Juelich text, an id must be a whole number of 64 bits. */
gw_status gw_writer_add(gw_writer *writer, const char *id, const double *row, gw_error *err);
gw_status gw_writer_end(gw_writer *writer, gw_error *err);
void gw_writer_free(gw_writer *writer);

#endif
