/* Writes trajectories row by row to an SQLite database in JuPedSim's format. */
#ifndef GW_TRACKS_WRITE_SQLITE_H
#define GW_TRACKS_WRITE_SQLITE_H

#include "tracks/write/track_file.h"

typedef struct gw_sqlite_writer {
    const gw_track_file *file;
    size_t orientation[2]; /* the indices in a row of ori_x and ori_y; 0 if there is none */
    struct sqlite3 *database;
    struct sqlite3_stmt *add_row, *add_frame;
    gw_box box;         /* of the positions so far */
    int64_t next_frame; /* the first that frame_data does not list yet */
    bool has_rows;
} gw_sqlite_writer;

/* `file` must outlive the writer. The caller frees the writer after a failure too. */
gw_status gw_sqlite_begin(gw_sqlite_writer *writer, const gw_track_file *file, gw_error *err);

/* Rows must come in the order of their frames. */
gw_status gw_sqlite_add(gw_sqlite_writer *writer, const char *id, const double *row, gw_error *err);

/* Adds the geometry and the metadata, and closes the database. The arena is scratch memory. */
gw_status gw_sqlite_end(gw_sqlite_writer *writer, gw_arena *arena, gw_error *err);

void gw_sqlite_free(gw_sqlite_writer *writer);

#endif
