/* JuPedSim's SQLite files, of the versions 1 to 3. */
#include "tracks/read/draft.h"

#include <sqlite3.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

typedef struct reader {
    gw_draft *draft;
    sqlite3 *base;
    sqlite3_stmt *query;
    double scale; /* the lengths in a metre */
    size_t rows;
    int source[GW_TRACK_COLUMNS]; /* per extra, its column in the query */
    bool has_geometry;
    bool open_ground; /* the geometry is only a box round the tracks */
} reader;

static gw_status damaged(const reader *own, gw_error *err)
{
    const int code = sqlite3_errcode(own->base);
    const gw_place file = {own->draft->path, 0};
    if (code == SQLITE_NOMEM)
        return GW_NO_MEMORY(err);
    return GW_FAIL(err, code == SQLITE_BUSY || code == SQLITE_CANTOPEN ? GW_ERR_IO : GW_ERR_INPUT,
                   file, "it cannot be read as a database of JuPedSim (%s); %s",
                   sqlite3_errmsg(own->base),
                   code == SQLITE_BUSY ? "wait until its writer has ended"
                                       : "is it the right file, and whole?");
}

static gw_status for_each(reader *own, const char *sql, gw_status (*take)(reader *, gw_error *),
                          gw_error *err)
{
    (void)sqlite3_finalize(own->query);
    if (sqlite3_prepare_v2(own->base, sql, -1, &own->query, NULL) != SQLITE_OK)
        return damaged(own, err);
    for (int code; (code = sqlite3_step(own->query)) != SQLITE_DONE;)
        GW_TRY(code == SQLITE_ROW ? take(own, err) : damaged(own, err));
    return GW_OK;
}

static const char *text_at(const reader *own, int column)
{
    const char *text = (const char *)sqlite3_column_text(own->query, column);
    return text ? text : "";
}

static gw_status take_metadata(reader *own, gw_error *err)
{
    const char *key = text_at(own, 0);
    double value = 0;
    const bool is_number = gw_parse_number(text_at(own, 1), &value);
    if (strcmp(key, "fps") == 0 && is_number && value >= 1e-6 && value <= 1e6)
        own->draft->fps = value;
    if (strcmp(key, "start_time") == 0 && is_number)
        own->draft->out->start_time = value;
    own->open_ground |= strcmp(key, "open_ground") == 0;
    if (strcmp(key, "version") == 0 && !(is_number && value >= 1 && value <= 3))
        return GW_BAD_INPUT(
            err, ((gw_place){own->draft->path, 0}),
            "the database has the version '%.20s', and giveway reads 1 to 3; upgrade giveway",
            text_at(own, 1));
    return GW_OK;
}

static gw_status take_geometry(reader *own, gw_error *err)
{
    return gw_draft_add_domain(own->draft, text_at(own, 0), 0, err);
}

static gw_status find_geometry(reader *own, gw_error *err)
{
    (void)err;
    own->has_geometry = true;
    return GW_OK;
}

/* The query has id, frame, x and y, and then every column of the table. */
static void add_extras(reader *own)
{
    static const char *const taken[] = {"id", "frame", "pos_x", "pos_y"};
    for (int k = GW_EXTRAS; own->draft->given->extras && k < sqlite3_column_count(own->query);
         k++) {
        const char *name = sqlite3_column_name(own->query, k);
        bool is_new = name;
        for (size_t i = 0; is_new && i < GW_COUNT(taken); i++)
            is_new = strcasecmp(name, taken[i]) != 0;
        if (is_new && sqlite3_column_type(own->query, k) == SQLITE_TEXT) {
            gw_report_warn(own->draft->report, (gw_place){own->draft->path, 0},
                           "the column '%s' holds text, and is left out", name);
            continue;
        }
        const size_t column = is_new ? gw_draft_add_column(own->draft, name) : 0;
        if (column)
            own->source[column] = k;
    }
}

static gw_status take_row(reader *own, gw_error *err)
{
    const gw_table *table = &own->draft->out->table;
    if (own->rows++ == 0)
        add_extras(own);
    double row[GW_TRACK_COLUMNS] = {0};
    for (size_t c = GW_FRAME; c < table->columns; c++) {
        const int column = c < GW_EXTRAS ? (int)c : own->source[c];
        const int type = sqlite3_column_type(own->query, column);
        row[c] = type == SQLITE_INTEGER || type == SQLITE_FLOAT
                     ? sqlite3_column_double(own->query, column)
                     : NAN;
        if (c < GW_EXTRAS && type == SQLITE_TEXT && !gw_parse_number(text_at(own, column), &row[c]))
            return GW_BAD_INPUT(err, ((gw_place){own->draft->path, 0}),
                                "%s = '%.40s' in row %zu of trajectory_data is no number; mend it",
                                table->name[c], text_at(own, column), own->rows);
        row[c] = c >= GW_EXTRAS && isinf(row[c]) ? NAN : row[c];
    }
    row[GW_X] /= own->scale;
    row[GW_Y] /= own->scale;
    return gw_draft_add(own->draft, text_at(own, GW_ID), row, 0, err);
}

/* SQLite reads a page that is cut short as if it were filled with zeros. */
static gw_status take_size(reader *own, gw_error *err)
{
    struct stat found;
    const sqlite3_int64 page = sqlite3_column_int64(own->query, 0);
    if (stat(own->draft->path, &found) != 0 || page <= 0 || found.st_size % page == 0)
        return GW_OK;
    return GW_BAD_INPUT(err, ((gw_place){own->draft->path, 0}),
                        "the database is cut off; copy it again");
}

/* A view in the place of a table could run for ever. */
static gw_status read_tables(reader *own, gw_error *err)
{
    char path[4100]; /* a bare name could be taken for a URI */
    gw_format(path, sizeof path, "%s%s", own->draft->path[0] == '/' ? "" : "./", own->draft->path);
    if (sqlite3_open_v2(path, &own->base, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, NULL) !=
        SQLITE_OK)
        return damaged(own, err);
    (void)sqlite3_db_config(own->base, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    (void)sqlite3_db_config(own->base, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    GW_TRY(for_each(own, "PRAGMA cell_size_check = ON", take_size, err));
    GW_TRY(for_each(own, "SELECT key, value FROM metadata", take_metadata, err));
    GW_TRY(for_each(own, "PRAGMA page_size", take_size, err));
    GW_TRY(
        for_each(own, "SELECT 1 FROM sqlite_master WHERE name = 'geometry'", find_geometry, err));
    if (own->has_geometry && !own->open_ground)
        GW_TRY(for_each(own, "SELECT DISTINCT wkt FROM geometry", take_geometry, err));
    return for_each(own, "SELECT id, frame, pos_x, pos_y, * FROM trajectory_data", take_row, err);
}

gw_status gw_read_sqlite_tracks(gw_draft *draft, gw_error *err)
{
    reader own = {.draft = draft, .scale = pow(10, -gw_draft_shift(draft, 0, 0))};
    draft->out->format = "jupedsim-sqlite";
    const gw_status status = read_tables(&own, err);
    (void)sqlite3_finalize(own.query);
    (void)sqlite3_close(own.base);
    return status;
}
