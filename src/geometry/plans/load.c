/* Reads a floor plan's file, and hands it to the reader of its format. */
#include "geometry/plans/load.h"

#include "geometry/plans/jupedsim.h"
#include "geometry/plans/vadere.h"
#include "io/input.h"
#include "io/path.h"

#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

static bool has_extension(const char *name, const char *const *list)
{
    while (*list && strcasecmp(gw_extension_of(name), *list) != 0)
        list++;
    return *list != NULL;
}

/* A scenario may have one of the second kind too. */
static const char *const plan_extensions[] = {"wkt", "xml", NULL};
static const char *const shared_extensions[] = {"scenario", "json", "geojson", "csv",
                                                "tsv",      "txt",  "gz",      NULL};

bool gw_is_plan_name(const char *text)
{
    return !strchr(text, '\n') &&
           (has_extension(text, plan_extensions) || has_extension(text, shared_extensions));
}

/* Vadere's files and GeoJSON are known by a key, and WKT by a keyword. A scenario may hold WKT too,
 * but under one of its own keys. */
static bool looks_like_plan(const char *text)
{
    if (strstr(text, "\"topography\""))
        return true;
    if (strstr(text, "walkers") || strstr(text, "domain"))
        return false;
    return strstr(text, "\"scenario\"") || strstr(text, "\"obstacles\"") ||
           strstr(text, "\"coordinates\"") || strcasestr(text, "polygon") ||
           strcasestr(text, "linestring");
}

gw_status gw_file_is_plan(const char *path, bool *is_plan, gw_error *err)
{
    struct stat file;
    *is_plan = gw_is_plan_name(path) && has_extension(path, plan_extensions);
    /* A pipe could not be read a second time. */
    if (!has_extension(path, shared_extensions) || stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return GW_OK;
    char *text = NULL;
    GW_TRY(gw_read_text(path, GW_MAX_PLAN_BYTES, &text, err));
    *is_plan = looks_like_plan(text);
    free(text);
    return GW_OK;
}

/* A result's scenario.yaml has this text, and YAML allows no control characters of Latin-1 there.
 * They can stand only in comments and in a table's other cells, so question marks do as well. */
static void copy_as_ascii(const char *text, FILE *stream)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        (void)fputc(*c > '~' ? '?' : *c, stream);
}

static gw_status convert(gw_plan_builder *builder, const char *text, gw_error *err)
{
    const char *start = text + strspn(text, " \t\r\n");
    if (*start == '{')
        return gw_vadere_read(builder, text, err);
    if (*start == '<')
        return gw_jupedsim_read(builder, start, err);
    copy_as_ascii(text, builder->wkt);
    return GW_OK;
}

gw_status gw_floor_plan_load(gw_arena *arena, const char *path, gw_report *report,
                             gw_floor_plan *plan, gw_error *err)
{
    const gw_place file = {path, 0};
    *plan = (gw_floor_plan){.wkt = {.kind = GW_NODE_TEXT, .place = file},
                            .exits = {GW_NODE_MAP, file, .text = ""}};
    char *text = NULL;
    GW_TRY(gw_read_text(path, GW_MAX_PLAN_BYTES, &text, err));
    char *wkt = NULL;
    size_t length = 0;
    gw_plan_builder builder = {arena, file, report, open_memstream(&wkt, &length), plan, 0};
    gw_status status = GW_OK;
    if (builder.wkt) {
        status = convert(&builder, text, err);
        const bool is_whole = !ferror(builder.wkt);
        if (fclose(builder.wkt) == 0 && is_whole && wkt)
            plan->wkt.text = gw_arena_text(arena, wkt, length);
    }
    free(wkt);
    free(text);
    return status == GW_OK && !plan->wkt.text ? GW_NO_MEMORY(err) : status;
}
