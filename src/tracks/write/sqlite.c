/* Writes version 2 of JuPedSim's SQLite format. Extra columns are appended to its table
 * trajectory_data.
 *
 * JuPedSim's reader takes the frames to run from 0 to the number of rows in frame_data, so that
 * table also lists the frames in which nobody is present. */
#include "tracks/write/sqlite.h"
#include "geometry/region_text.h"

#include <limits.h>
#include <sqlite3.h>
#include <stdlib.h>

/* The finished file is moved into place by a rename, so it needs no journal. */
static const char schema[] =
    "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN;"
    "CREATE TABLE metadata(key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);"
    "CREATE TABLE geometry(hash INTEGER NOT NULL, wkt TEXT NOT NULL);"
    "CREATE UNIQUE INDEX geometry_hash ON geometry(hash);"
    "CREATE TABLE frame_data(frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);"
    "CREATE TABLE trajectory_data(frame INTEGER NOT NULL, id INTEGER NOT NULL, pos_x REAL NOT NULL,"
    " pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL);";

static gw_status check(const gw_sqlite_writer *writer, int code, gw_error *err)
{
    if (code == SQLITE_OK || code == SQLITE_DONE)
        return GW_OK;
    return code == SQLITE_NOMEM ? GW_NO_MEMORY(err)
                                : GW_FAIL(err, GW_ERR_IO, ((gw_place){writer->file->shown_path, 0}),
                                          "cannot write it: %s", sqlite3_errmsg(writer->database));
}

/* Runs and frees the statement. NULL stands for a failed allocation. */
static gw_status execute(const gw_sqlite_writer *writer, char *sql, gw_error *err)
{
    const int code = sql ? sqlite3_exec(writer->database, sql, NULL, NULL, NULL) : SQLITE_NOMEM;
    sqlite3_free(sql);
    return check(writer, code, err);
}

static bool is_orientation(const gw_sqlite_writer *writer, size_t column)
{
    return column == writer->orientation[0] || column == writer->orientation[1];
}

gw_status gw_sqlite_begin(gw_sqlite_writer *writer, const gw_track_file *file, gw_error *err)
{
    char path[sizeof "./" + PATH_MAX]; /* a bare name could be taken for a URI */
    char insert[64 + 3 * GW_TRACK_COLUMNS] = "INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?";
    gw_format(path, sizeof path, "%s%s", file->path[0] == '/' ? "" : "./", file->path);
    *writer = (gw_sqlite_writer){
        .file = file,
        .orientation = {gw_track_file_column(file, "ori_x"), gw_track_file_column(file, "ori_y")},
        .box = gw_box_empty()};
    GW_TRY(check(
        writer,
        sqlite3_open_v2(path, &writer->database, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL),
        err));
    GW_TRY(execute(writer, sqlite3_mprintf("%s", schema), err));
    for (size_t k = 0; k < writer->file->extras; k++) {
        const char *name = writer->file->extra[k];
        if (is_orientation(writer, GW_EXTRAS + k))
            continue;
        const bool is_taken =
            sqlite3_stricmp(name, "pos_x") == 0 || sqlite3_stricmp(name, "pos_y") == 0;
        GW_TRY(execute(writer,
                       sqlite3_mprintf("ALTER TABLE trajectory_data ADD \"%w%s\" REAL", name,
                                       is_taken ? "_2" : ""),
                       err));
        gw_append(insert, sizeof insert, ", ?");
    }
    gw_append(insert, sizeof insert, ")");
    GW_TRY(check(writer, sqlite3_prepare_v2(writer->database, insert, -1, &writer->add_row, NULL),
                 err));
    return check(writer,
                 sqlite3_prepare_v2(writer->database, "INSERT INTO frame_data VALUES (?, 1)", -1,
                                    &writer->add_frame, NULL),
                 err);
}

static gw_status add_at_frame(const gw_sqlite_writer *writer, sqlite3_stmt *insert, int64_t frame,
                              gw_error *err)
{
    (void)sqlite3_bind_int64(insert, 1, frame);
    GW_TRY(check(writer, sqlite3_step(insert), err));
    return check(writer, sqlite3_reset(insert), err);
}

gw_status gw_sqlite_add(gw_sqlite_writer *writer, const char *id, const double *row, gw_error *err)
{
    sqlite3_stmt *insert = writer->add_row;
    const gw_point at = {row[GW_X], row[GW_Y]};
    int slot = 2;
    (void)sqlite3_bind_int64(insert, slot++, strtoll(id, NULL, 10));
    (void)sqlite3_bind_double(insert, slot++, at.x);
    (void)sqlite3_bind_double(insert, slot++, at.y);
    for (int axis = 0; axis < 2; axis++) {
        const size_t column = writer->orientation[axis];
        (void)sqlite3_bind_double(insert, slot++, column && !isnan(row[column]) ? row[column] : 0);
    }
    for (size_t c = GW_EXTRAS; c < GW_EXTRAS + writer->file->extras; c++)
        if (!is_orientation(writer, c))
            (void)sqlite3_bind_double(insert, slot++, row[c]);
    const int64_t frame = (int64_t)(row[GW_FRAME] - writer->file->frame_offset);
    if (writer->file->omits_empty_frames && writer->next_frame < frame)
        writer->next_frame = frame;
    for (; writer->next_frame <= frame; writer->next_frame++)
        GW_TRY(add_at_frame(writer, writer->add_frame, writer->next_frame, err));
    writer->has_rows = true;
    writer->box = gw_box_union(writer->box, (gw_box){at, at});
    return add_at_frame(writer, insert, frame, err);
}

static gw_status add_metadata(const gw_sqlite_writer *writer, const char *key, double value,
                              gw_error *err)
{
    char text[GW_NUMBER_SIZE];
    (void)gw_print_lossless(text, value);
    return execute(writer, sqlite3_mprintf("INSERT INTO metadata VALUES (%Q, %Q)", key, text), err);
}

/* Other programs need a geometry, so an unbounded domain is written as a box 1 m beyond the
 * tracks. */
gw_status gw_sqlite_end(gw_sqlite_writer *writer, gw_arena *arena, gw_error *err)
{
    gw_region domain;
    const char *wkt = NULL;
    if (!writer->has_rows)
        gw_box_add(&writer->box, (gw_point){0, 0});
    GW_TRY(gw_region_enclose(arena, writer->file->domain, gw_box_widened(writer->box, 1), &domain,
                             err));
    GW_TRY(gw_region_text(arena, &domain, &wkt, err));
    GW_TRY(execute(writer, sqlite3_mprintf("INSERT INTO geometry VALUES (1, %Q)", wkt), err));
    const struct {
        const char *key;
        double value;
    } metadata[] = {
        {"version", 2},
        {"fps", writer->file->fps},
        {"xmin", domain.box.low.x},
        {"xmax", domain.box.high.x},
        {"ymin", domain.box.low.y},
        {"ymax", domain.box.high.y},
        {writer->file->start_time != 0 ? "start_time" : NULL, writer->file->start_time},
        {writer->file->frame_offset != 0 ? "frame_offset" : NULL, writer->file->frame_offset},
        {writer->file->domain->edge_count == 0 ? "open_ground" : NULL, 1}};
    for (size_t k = 0; k < GW_COUNT(metadata); k++)
        if (metadata[k].key)
            GW_TRY(add_metadata(writer, metadata[k].key, metadata[k].value, err));
    GW_TRY(execute(
        writer, sqlite3_mprintf("CREATE INDEX frame_id_idx ON trajectory_data(frame, id); COMMIT"),
        err));
    gw_sqlite_free(writer);
    return GW_OK;
}

void gw_sqlite_free(gw_sqlite_writer *writer)
{
    (void)sqlite3_finalize(writer->add_row);
    (void)sqlite3_finalize(writer->add_frame);
    (void)sqlite3_close(writer->database);
    writer->add_row = writer->add_frame = NULL;
    writer->database = NULL;
}
