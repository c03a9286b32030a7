/* Reads versions 1 to 3 of JuPedSim's SQLite format, from the tables metadata, geometry and
 * trajectory_data. */
#include "tracks/read/sqlite.h"

#include "io/sqlite_journal.h"
#include "tracks/read/cells.h"

#include <limits.h>
#include <sqlite3.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

typedef struct sqlite_reader {
    gw_raw_tracks *raw;
    sqlite3 *database;
    sqlite3_stmt *query;
    double scale;        /* the file's units of length in a metre */
    double frame_offset; /* that giveway took from the frames when it wrote the file */
    size_t rows;
    int source[GW_TRACK_COLUMNS]; /* per extra, its column in the query */
    bool has_geometry;
    bool open_ground; /* the geometry is only a box round the tracks */
} sqlite_reader;

static gw_status damaged(const sqlite_reader *reader, gw_error *err)
{
    const int code = sqlite3_errcode(reader->database);
    const gw_place file = {reader->raw->path, 0};
    if (code == SQLITE_NOMEM)
        return GW_NO_MEMORY(err);
    return GW_FAIL(err, code == SQLITE_BUSY || code == SQLITE_CANTOPEN ? GW_ERR_IO : GW_ERR_INPUT,
                   file, "it cannot be read as a database of JuPedSim (%s); %s",
                   sqlite3_errmsg(reader->database),
                   code == SQLITE_BUSY ? "wait until its writer has ended"
                                       : "is it the right file, and whole?");
}

static gw_status for_each(sqlite_reader *reader, const char *sql,
                          gw_status (*take)(sqlite_reader *, gw_error *), gw_error *err)
{
    (void)sqlite3_finalize(reader->query);
    if (sqlite3_prepare_v2(reader->database, sql, -1, &reader->query, NULL) != SQLITE_OK)
        return damaged(reader, err);
    for (int code; (code = sqlite3_step(reader->query)) != SQLITE_DONE;)
        GW_TRY(code == SQLITE_ROW ? take(reader, err) : damaged(reader, err));
    return GW_OK;
}

static const char *text_at(const sqlite_reader *reader, int column)
{
    const char *text = (const char *)sqlite3_column_text(reader->query, column);
    return text ? text : "";
}

static gw_status take_metadata(sqlite_reader *reader, gw_error *err)
{
    const char *key = text_at(reader, 0);
    double value = 0;
    const bool is_number = gw_parse_number(text_at(reader, 1), &value);
    if (strcmp(key, "fps") == 0 && is_number && gw_fps_is_valid(value))
        reader->raw->fps = value;
    if (strcmp(key, "start_time") == 0 && is_number)
        reader->raw->recording->start_time = value;
    if (strcmp(key, "frame_offset") == 0 && is_number)
        reader->frame_offset = value;
    reader->open_ground |= strcmp(key, "open_ground") == 0;
    if (strcmp(key, "version") == 0 && !(is_number && value >= 1 && value <= 3))
        return GW_BAD_INPUT(
            err, ((gw_place){reader->raw->path, 0}),
            "the database has the version '%.20s', and giveway reads 1 to 3; upgrade giveway",
            text_at(reader, 1));
    return GW_OK;
}

static gw_status take_geometry(sqlite_reader *reader, gw_error *err)
{
    return gw_raw_add_domain(reader->raw, text_at(reader, 0), 0, err);
}

static gw_status find_geometry(sqlite_reader *reader, gw_error *err)
{
    (void)err;
    reader->has_geometry = true;
    return GW_OK;
}

/* The query has id, frame, x and y, and then every column of the table. */
static void add_extras(sqlite_reader *reader)
{
    static const char *const taken[] = {"id", "frame", "pos_x", "pos_y"};
    if (!reader->raw->options->extras)
        return;
    for (int k = GW_EXTRAS; k < sqlite3_column_count(reader->query); k++) {
        const char *name = sqlite3_column_name(reader->query, k);
        bool is_new = name;
        for (size_t i = 0; is_new && i < GW_COUNT(taken); i++)
            is_new = strcasecmp(name, taken[i]) != 0;
        if (is_new && sqlite3_column_type(reader->query, k) == SQLITE_TEXT) {
            gw_report_warn(reader->raw->report, (gw_place){reader->raw->path, 0},
                           "the column '%s' holds text, and is left out", name);
            continue;
        }
        const size_t column = is_new ? gw_raw_add_column(reader->raw, name) : 0;
        if (column)
            reader->source[column] = k;
    }
}

/* The positions are named x and y, as well as by their names in the table. */
static gw_status bind_filter(const sqlite_reader *reader, gw_error *err)
{
    const char *names[GW_MAX_CELLS] = {"id", "frame", "x", "y"};
    size_t count = GW_EXTRAS;
    for (; count < (size_t)sqlite3_column_count(reader->query) && count < GW_COUNT(names);
         count++) {
        names[count] = sqlite3_column_name(reader->query, (int)count);
        if (!names[count])
            return GW_NO_MEMORY(err);
    }
    return gw_row_filter_bind(reader->raw->filter, names, count, (gw_place){reader->raw->path, 0},
                              err);
}

static bool is_wanted(const sqlite_reader *reader)
{
    gw_row_filter *filter = reader->raw->filter;
    const char *cell[GW_MAX_CONDITIONS];
    for (size_t k = 0; k < filter->count; k++)
        cell[k] = text_at(reader, (int)filter->condition[k].column);
    return gw_row_filter_keeps(filter, cell);
}

static gw_status take_row(sqlite_reader *reader, gw_error *err)
{
    const gw_table *table = &reader->raw->recording->table;
    if (reader->rows++ == 0)
        add_extras(reader);
    if (reader->raw->filter && reader->rows == 1)
        GW_TRY(bind_filter(reader, err));
    if (reader->raw->filter && !is_wanted(reader))
        return GW_OK;
    double row[GW_TRACK_COLUMNS] = {0};
    for (size_t c = GW_FRAME; c < table->columns; c++) {
        const int column = c < GW_EXTRAS ? (int)c : reader->source[c];
        const int type = sqlite3_column_type(reader->query, column);
        row[c] = type == SQLITE_INTEGER || type == SQLITE_FLOAT
                     ? sqlite3_column_double(reader->query, column)
                     : NAN;
        if (c < GW_EXTRAS && type == SQLITE_TEXT &&
            !gw_parse_number(text_at(reader, column), &row[c]))
            return GW_BAD_INPUT(err, ((gw_place){reader->raw->path, 0}),
                                "%s = '%.40s' in row %zu of trajectory_data is no number; mend it",
                                table->name[c], text_at(reader, column), reader->rows);
        row[c] = c >= GW_EXTRAS && isinf(row[c]) ? NAN : row[c];
    }
    row[GW_FRAME] += reader->frame_offset;
    row[GW_X] /= reader->scale;
    row[GW_Y] /= reader->scale;
    return gw_raw_add_row(reader->raw, text_at(reader, GW_ID), row, 0, err);
}

/* SQLite reads a page that is cut short as if it were filled with zeros. */
static gw_status check_file_size(sqlite_reader *reader, gw_error *err)
{
    struct stat found;
    const sqlite3_int64 page = sqlite3_column_int64(reader->query, 0);
    if (stat(reader->raw->path, &found) != 0 || page <= 0 || found.st_size % page == 0)
        return GW_OK;
    return GW_BAD_INPUT(err, ((gw_place){reader->raw->path, 0}),
                        "the database is cut off; copy it again");
}

/* Opens the file and reads its header. Returns SQLite's code. */
static int open_with(sqlite_reader *reader, const char *parameters)
{
    const char *path = reader->raw->path;
    char uri[3 * PATH_MAX + 32];
    gw_format(uri, sizeof uri, "file:%s", path[0] == '/' ? "//" : "./");
    for (; *path; path++)
        gw_append(uri, sizeof uri, strchr("%?#", *path) ? "%%%02X" : "%c", *path);
    gw_append(uri, sizeof uri, "%s", parameters);
    (void)sqlite3_close(reader->database);
    const int code = sqlite3_open_v2(
        uri, &reader->database, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_URI, NULL);
    return code == SQLITE_OK
               ? sqlite3_exec(reader->database, "PRAGMA schema_version", NULL, NULL, NULL)
               : code;
}

/* To read a database in WAL mode, SQLite makes files beside it. Where it cannot, the database is
 * read as immutable. That ignores its journals, so they must be empty. */
static gw_status open_database(sqlite_reader *reader, gw_error *err)
{
    const int code = open_with(reader, "");
    if (code != SQLITE_CANTOPEN && code != SQLITE_READONLY)
        return code == SQLITE_OK ? GW_OK : damaged(reader, err);
    const char *path = sqlite3_db_filename(reader->database, "main"); /* with links resolved */
    const char *suffix = path ? gw_pending_journal(path) : NULL;
    if (suffix)
        return GW_FAIL(err, GW_ERR_IO, ((gw_place){reader->raw->path, 0}),
                       "its last changes are in the %s file beside it, which SQLite cannot "
                       "apply without writing; copy both to a folder that you can write to, "
                       "and open the copy once with sqlite3",
                       suffix);
    return open_with(reader, "?immutable=1") == SQLITE_OK ? GW_OK : damaged(reader, err);
}

/* Views are disabled, because a view in the place of a table could run for ever. */
static gw_status read_tables(sqlite_reader *reader, gw_error *err)
{
    GW_TRY(open_database(reader, err));
    (void)sqlite3_db_config(reader->database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    (void)sqlite3_db_config(reader->database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    GW_TRY(for_each(reader, "PRAGMA cell_size_check = ON", check_file_size, err));
    GW_TRY(for_each(reader, "SELECT key, value FROM metadata", take_metadata, err));
    GW_TRY(for_each(reader, "PRAGMA page_size", check_file_size, err));
    GW_TRY(for_each(reader, "SELECT 1 FROM sqlite_master WHERE name = 'geometry'", find_geometry,
                    err));
    if (reader->has_geometry && !reader->open_ground)
        GW_TRY(for_each(reader, "SELECT DISTINCT wkt FROM geometry", take_geometry, err));
    return for_each(reader, "SELECT id, frame, pos_x, pos_y, * FROM trajectory_data", take_row,
                    err);
}

gw_status gw_read_sqlite_tracks(gw_raw_tracks *raw, gw_error *err)
{
    sqlite_reader reader = {.raw = raw, .scale = gw_raw_units_per_metre(raw, GW_METRES)};
    raw->recording->format = "jupedsim-sqlite";
    raw->reader_filters = true;
    const gw_status status = read_tables(&reader, err);
    (void)sqlite3_finalize(reader.query);
    (void)sqlite3_close(reader.database);
    return status;
}
