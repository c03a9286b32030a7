#include "tracks/write/writer.h"

#include "tracks/read/header.h"

#include <string.h>
#include <strings.h>

gw_status gw_track_format_named(const char *name, gw_place place, gw_track_format *format,
                                gw_error *err)
{
    static const char *const names[] = {"csv", "txt", "sqlite", "sqlite3", "db"};
    for (size_t k = 0; k < GW_COUNT(names); k++) {
        *format = k < GW_AS_SQLITE ? (gw_track_format)k : GW_AS_SQLITE;
        if (strcasecmp(name, names[k]) == 0)
            return GW_OK;
    }
    return GW_BAD_INPUT(
        err, place,
        "giveway cannot write the format '%.40s'; choose csv, txt (Juelich text) or "
        "sqlite (JuPedSim)",
        name);
}

size_t gw_writer_find(const gw_writer *writer, const char *name)
{
    for (size_t k = 0; k < writer->extras; k++)
        if (strcasecmp(writer->extra[k], name) == 0)
            return GW_EXTRAS + k;
    return 0;
}

static void begin_csv(const gw_writer *writer)
{
    (void)fputs("id,frame,t,x,y", writer->stream);
    for (size_t k = 0; k < writer->extras; k++) {
        (void)fputc(',', writer->stream);
        gw_write_word(writer->extra[k], writer->stream);
    }
    (void)fputc('\n', writer->stream);
}

/* PedPy takes any "in m" or "x/m" in the header for the unit, so it has no free text. */
static gw_status begin_text(gw_writer *writer, gw_error *err)
{
    FILE *file = writer->stream;
    char number[GW_NUMBER_SIZE];
    (void)gw_print_lossless(number, writer->fps);
    (void)fprintf(file, "# framerate: %s fps\n", number);
    (void)gw_print_lossless(number, writer->start_time);
    if (writer->start_time != 0)
        (void)fprintf(file, "# time of frame 0: %s s\n", number);
    if (!writer->domain->unbounded && writer->domain->edge_count > 0) {
        const char *wkt = NULL;
        GW_TRY(gw_region_text(&writer->arena, writer->domain, &wkt, err));
        (void)fprintf(file, "# walkable area: %s\n", wkt);
    }
    (void)fputs("# id frame x/m y/m z/m", file);
    writer->special[0] = gw_writer_find(writer, "z");
    for (size_t k = 0; k < writer->extras; k++) {
        if (GW_EXTRAS + k == writer->special[0])
            continue;
        (void)fputc(' ', file);
        for (const char *c = writer->extra[k]; *c; c++)
            (void)fputc(strchr(" \t\r\n#\"[(:,;|", *c) ? '_' : *c, file);
        (void)fputs(gw_name_has_role(writer->extra[k]) ? "_extra" : "", file);
    }
    (void)fputc('\n', file);
    return GW_OK;
}

gw_status gw_writer_begin(gw_writer *writer, gw_error *err)
{
    if (writer->format != GW_AS_CSV)
        return writer->format == GW_AS_TEXT ? begin_text(writer, err)
                                            : gw_sqlite_begin(writer, err);
    begin_csv(writer);
    return GW_OK;
}

static char *print_cell(const gw_writer *writer, char *end, double value)
{
    *end++ = writer->format == GW_AS_CSV ? ',' : ' ';
    if (isnan(value))
        return writer->format == GW_AS_CSV ? end : stpcpy(end, "nan");
    return end + (writer->rounds ? gw_print_rounded : gw_print_lossless)(end, value);
}

gw_status gw_writer_add(gw_writer *writer, const char *id, const double *row, gw_error *err)
{
    if (writer->format == GW_AS_SQLITE)
        return gw_sqlite_add(writer, id, row, err);
    char line[(GW_TRACK_COLUMNS + 2) * (GW_NUMBER_SIZE + 1)];
    char *end = print_cell(writer, line, row[GW_FRAME]);
    if (writer->format == GW_AS_CSV)
        end = print_cell(writer, end, writer->start_time + row[GW_FRAME] / writer->fps);
    end = print_cell(writer, print_cell(writer, end, row[GW_X]), row[GW_Y]);
    if (writer->format == GW_AS_TEXT)
        end = print_cell(writer, end, writer->special[0] ? row[writer->special[0]] : 0);
    for (size_t c = GW_EXTRAS; c < GW_EXTRAS + writer->extras; c++)
        end = c == writer->special[0] ? end : print_cell(writer, end, row[c]);
    *end++ = '\n';
    gw_write_word(id, writer->stream);
    (void)fwrite(line, 1, (size_t)(end - line), writer->stream);
    return GW_OK;
}

gw_status gw_writer_end(gw_writer *writer, gw_error *err)
{
    return writer->format == GW_AS_SQLITE ? gw_sqlite_end(writer, err) : GW_OK;
}

void gw_writer_free(gw_writer *writer)
{
    gw_sqlite_free(writer);
    gw_arena_free(&writer->arena);
}
