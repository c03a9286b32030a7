/* JuPedSim's database, in version 2. Further columns follow those of its table of rows. */
#include "tracks/write/writer.h"

#include <sqlite3.h>
#include <stdlib.h>

/* The file appears by a rename, so it needs no journal. */
static const char schema[] =
    "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN;"
    "CREATE TABLE metadata(key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);"
    "CREATE TABLE geometry(hash INTEGER NOT NULL, wkt TEXT NOT NULL);"
    "CREATE UNIQUE INDEX geometry_hash ON geometry(hash);"
    "CREATE TABLE frame_data(frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);"
    "CREATE TABLE trajectory_data(frame INTEGER NOT NULL, id INTEGER NOT NULL, pos_x REAL NOT NULL,"
    " pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL);";

static gw_status check(const gw_writer *writer, int code, gw_error *err)
{
    if (code == SQLITE_OK || code == SQLITE_DONE)
        return GW_OK;
    return code == SQLITE_NOMEM ? GW_NO_MEMORY(err)
                                : GW_FAIL(err, GW_ERR_IO, ((gw_place){writer->shown_path, 0}),
                                          "cannot write it: %s", sqlite3_errmsg(writer->base));
}

/* Frees the text, which may be NULL. */
static gw_status execute(const gw_writer *writer, char *sql, gw_error *err)
{
    const int code = sql ? sqlite3_exec(writer->base, sql, NULL, NULL, NULL) : SQLITE_NOMEM;
    sqlite3_free(sql);
    return check(writer, code, err);
}

static bool is_orientation(const gw_writer *writer, size_t place)
{
    return place == writer->special[0] || place == writer->special[1];
}

gw_status gw_sqlite_begin(gw_writer *writer, gw_error *err)
{
    char path[4100]; /* a bare name could be taken for a URI */
    char insert[64 + 3 * GW_TRACK_COLUMNS] = "INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?";
    gw_format(path, sizeof path, "%s%s", writer->path[0] == '/' ? "" : "./", writer->path);
    writer->box = gw_box_empty();
    writer->frame = NAN;
    writer->special[0] = gw_writer_find(writer, "ori_x");
    writer->special[1] = gw_writer_find(writer, "ori_y");
    GW_TRY(check(
        writer,
        sqlite3_open_v2(path, &writer->base, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL),
        err));
    GW_TRY(execute(writer, sqlite3_mprintf("%s", schema), err));
    for (size_t k = 0; k < writer->extras; k++) {
        const char *name = writer->extra[k];
        if (is_orientation(writer, GW_EXTRAS + k))
            continue;
        GW_TRY(execute(writer,
                       sqlite3_mprintf("ALTER TABLE trajectory_data ADD \"%w%s\" REAL", name,
                                       sqlite3_stricmp(name, "pos_x") == 0 ||
                                               sqlite3_stricmp(name, "pos_y") == 0
                                           ? "_2"
                                           : ""),
                       err));
        gw_append(insert, sizeof insert, ", ?");
    }
    gw_append(insert, sizeof insert, ")");
    GW_TRY(
        check(writer, sqlite3_prepare_v2(writer->base, insert, -1, &writer->add_row, NULL), err));
    return check(writer,
                 sqlite3_prepare_v2(writer->base, "INSERT INTO frame_data VALUES (?, 1)", -1,
                                    &writer->add_frame, NULL),
                 err);
}

static gw_status add_at_frame(const gw_writer *writer, sqlite3_stmt *insert, double frame,
                              gw_error *err)
{
    (void)sqlite3_bind_int64(insert, 1, (sqlite3_int64)frame);
    GW_TRY(check(writer, sqlite3_step(insert), err));
    return check(writer, sqlite3_reset(insert), err);
}

gw_status gw_sqlite_add(gw_writer *writer, const char *id, const double *row, gw_error *err)
{
    sqlite3_stmt *insert = writer->add_row;
    const gw_point at = {row[GW_X], row[GW_Y]};
    int slot = 2;
    (void)sqlite3_bind_int64(insert, slot++, strtoll(id, NULL, 10));
    (void)sqlite3_bind_double(insert, slot++, at.x);
    (void)sqlite3_bind_double(insert, slot++, at.y);
    for (int axis = 0; axis < 2; axis++) {
        const size_t place = writer->special[axis];
        (void)sqlite3_bind_double(insert, slot++, place && !isnan(row[place]) ? row[place] : 0);
    }
    for (size_t c = GW_EXTRAS; c < GW_EXTRAS + writer->extras; c++)
        if (!is_orientation(writer, c))
            (void)sqlite3_bind_double(insert, slot++, row[c]);
    if (row[GW_FRAME] != writer->frame)
        GW_TRY(add_at_frame(writer, writer->add_frame, row[GW_FRAME], err));
    writer->frame = row[GW_FRAME];
    writer->box = gw_box_joined(writer->box, (gw_box){at, at});
    return add_at_frame(writer, insert, row[GW_FRAME], err);
}

static gw_status add_metadata(const gw_writer *writer, const char *key, double value, gw_error *err)
{
    char text[GW_NUMBER_SIZE];
    (void)gw_print_lossless(text, value);
    return execute(writer, sqlite3_mprintf("INSERT INTO metadata VALUES (%Q, %Q)", key, text), err);
}

/* Readers need a geometry, so open ground gets a box round the tracks. */
gw_status gw_sqlite_end(gw_writer *writer, gw_error *err)
{
    gw_region domain;
    const char *wkt = NULL;
    if (isnan(writer->frame))
        gw_box_add(&writer->box, (gw_point){0, 0});
    GW_TRY(gw_region_enclose(&writer->arena, writer->domain, gw_box_widened(writer->box, 1),
                             &domain, err));
    GW_TRY(gw_region_text(&writer->arena, &domain, &wkt, err));
    GW_TRY(execute(writer, sqlite3_mprintf("INSERT INTO geometry VALUES (1, %Q)", wkt), err));
    const struct {
        const char *key;
        double value;
    } metadata[] = {{"version", 2},
                    {"fps", writer->fps},
                    {"xmin", domain.box.low.x},
                    {"xmax", domain.box.high.x},
                    {"ymin", domain.box.low.y},
                    {"ymax", domain.box.high.y},
                    {writer->start_time != 0 ? "start_time" : NULL, writer->start_time},
                    {writer->domain->edge_count == 0 ? "open_ground" : NULL, 1}};
    for (size_t k = 0; k < GW_COUNT(metadata); k++)
        if (metadata[k].key)
            GW_TRY(add_metadata(writer, metadata[k].key, metadata[k].value, err));
    GW_TRY(execute(
        writer, sqlite3_mprintf("CREATE INDEX frame_id_idx ON trajectory_data(frame, id); COMMIT"),
        err));
    gw_sqlite_free(writer);
    return GW_OK;
}

void gw_sqlite_free(gw_writer *writer)
{
    (void)sqlite3_finalize(writer->add_row);
    (void)sqlite3_finalize(writer->add_frame);
    (void)sqlite3_close(writer->base);
    writer->add_row = writer->add_frame = NULL;
    writer->base = NULL;
}
