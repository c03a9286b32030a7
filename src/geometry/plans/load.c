/* Reads a floor plan's file, and hands it to the reader of its format. */
#include "geometry/plans/load.h"

#include "geometry/plans/jupedsim.h"
#include "geometry/plans/vadere.h"
#include "io/input.h"
#include "io/output.h"

#include <stdlib.h>
#include <strings.h>

bool gw_is_plan_name(const char *text)
{
    const char *extension = gw_extension_of(text);
    return !strchr(text, '\n') &&
           (strcasecmp(extension, "wkt") == 0 || strcasecmp(extension, "xml") == 0 ||
            strcasecmp(extension, "scenario") == 0);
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
