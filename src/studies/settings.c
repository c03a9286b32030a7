/* Reads the settings of a study from pairs of name and value, and geometry from their text. */
#include "studies/settings.h"

#include "geometry/layout.h"
#include "geometry/plans/load.h"
#include "geometry/region_overlay.h"
#include "geometry/region_read.h"
#include "io/input.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* m, far beyond any map's coordinates. */
static const double largest_coordinate = 1e9;

static gw_status read_setting(const char *name, const char *value, gw_keys keys,
                              const char *const *repeatable, void *values, const char **text,
                              gw_error *err)
{
    char key[64];
    gw_format(key, sizeof key, "%s", name);
    for (char *letter = key; *letter; letter++)
        if (*letter == '-')
            *letter = '_';
    if (!gw_keys_have(keys, key))
        return gw_keys_reject(keys, &(gw_node){.kind = GW_NODE_TEXT, .text = name}, "the settings",
                              err);
    if (!value)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the setting '%s' has no value; give pairs of name and value", key);
    for (size_t k = 0; keys.names[k]; k++) {
        if (strcmp(keys.names[k], key) != 0)
            continue;
        if (text[k] && !gw_keys_have((gw_keys){repeatable, NULL}, key))
            return GW_BAD_INPUT(err, GW_NOWHERE, "--%s is given twice; keep one", name);
        text[k] = value;
    }
    if (!gw_params_find(keys.table, key))
        return GW_OK;
    gw_param param = *gw_params_find(keys.table, key);
    param.name = name;
    return gw_param_read(&param, &(gw_node){.kind = GW_NODE_TEXT, .text = value}, values, err);
}

gw_status gw_settings_read_repeated(const char *const *settings, gw_keys keys,
                                    const char *const *repeatable, void *values, const char **text,
                                    gw_error *err)
{
    gw_params_defaults(keys.table, values);
    for (size_t k = 0; keys.names[k]; k++)
        text[k] = NULL;
    for (; settings && *settings; settings += 2)
        GW_TRY(read_setting(settings[0], settings[1], keys, repeatable, values, text, err));
    return GW_OK;
}

gw_status gw_settings_read(const char *const *settings, gw_keys keys, void *values,
                           const char **text, gw_error *err)
{
    static const char *const repeatable[] = {"set", "params", "vary", NULL};
    return gw_settings_read_repeated(settings, keys, repeatable, values, text, err);
}

gw_status gw_settings_read_one(const char *const *settings, const char *name, const char **text,
                               gw_error *err)
{
    return gw_settings_read(settings, (gw_keys){(const char *const[]){name, NULL}, &(gw_param){0}},
                            NULL, text, err);
}

gw_status gw_settings_collect(const char *const *settings, const char *name, gw_arena *arena,
                              const char ***values, size_t *count, gw_error *err)
{
    size_t pairs = 0;
    while (settings && settings[2 * pairs])
        pairs++;
    *count = 0;
    *values = GW_NEW(arena, const char *, pairs);
    if (!*values)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < pairs; k++)
        if (strcmp(settings[2 * k], name) == 0)
            (*values)[(*count)++] = settings[2 * k + 1];
    return GW_OK;
}

/* Whether the text is exactly four numbers, which may have commas and brackets. */
static bool parse_four_numbers(const char *text, double number[4])
{
    static const char separators[] = " \t,[]";
    for (size_t k = 0; k < 4; k++) {
        char word[64];
        text += strspn(text, separators);
        const size_t length = strcspn(text, separators);
        gw_format(word, sizeof word, "%.*s", (int)length, text);
        if (length == 0 || !gw_parse_number(word, &number[k]))
            return false;
        text += length;
    }
    return text[strspn(text, separators)] == '\0';
}

static gw_status check_coordinates(const double number[4], const char *text, const char *name,
                                   gw_error *err)
{
    for (size_t k = 0; k < 4; k++)
        if (fabs(number[k]) > largest_coordinate)
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "%s = %s is too large; keep each number within +-%g", name, text,
                                largest_coordinate);
    return GW_OK;
}

/* Makes a node of the contents of the file of that name, or of the text itself if there is none. */
static gw_status wkt_of(gw_arena *arena, const char *text, gw_node *node, gw_error *err)
{
    *node = (gw_node){.kind = GW_NODE_TEXT, .text = text};
    if (access(text, F_OK) != 0) {
        const bool looks_like_file = !strchr(text, '(') && strcasestr(text, ".wkt");
        return looks_like_file ? gw_cannot_read(text, err) : GW_OK;
    }
    char *content = NULL;
    GW_TRY(gw_read_text(text, GW_MAX_PLAN_BYTES, &content, err));
    node->text = gw_arena_text(arena, content, strlen(content));
    node->place.file = text;
    free(content);
    return node->text ? GW_OK : GW_NO_MEMORY(err);
}

gw_status gw_option_polygon(gw_arena *arena, const char *text, const char *name, gw_region *out,
                            gw_error *err)
{
    double side[4];
    gw_node node;
    if (!parse_four_numbers(text, side)) {
        GW_TRY(wkt_of(arena, text, &node, err));
        return gw_region_read_polygon(arena, &node, name, out, err);
    }
    GW_TRY(check_coordinates(side, text, name, err));
    if (side[0] >= side[2] || side[1] >= side[3])
        return GW_BAD_INPUT(err, GW_NOWHERE, "%s = %s is empty; the order is xmin,ymin,xmax,ymax",
                            name, text);
    return gw_region_of_box(arena, (gw_box){{side[0], side[1]}, {side[2], side[3]}}, out, err);
}

gw_status gw_option_domain(gw_arena *arena, const char *text, gw_report *report, gw_region *out,
                           gw_error *err)
{
    double side[4];
    if (parse_four_numbers(text, side))
        return gw_option_polygon(arena, text, "domain", out, err);
    gw_floor_plan plan = {.wkt = {.kind = GW_NODE_TEXT, .text = text}};
    if (gw_is_plan_name(text) || access(text, F_OK) == 0)
        GW_TRY(gw_floor_plan_load(arena, text, report, &plan, err));
    gw_layout layout;
    GW_TRY(gw_layout_read(arena, &plan.wkt, "domain",
                          (gw_layout_options){GW_WALL_THICKNESS, report, true}, &layout, err));
    if (layout.area.edge_count == 0)
        return GW_BAD_INPUT(
            err, plan.wkt.place,
            "domain = %s is no polygon, but only lines; add a POLYGON for the ground",
            gw_node_quote(&plan.wkt).text);
    return gw_region_subtract(arena, &layout.area, &layout.walls, layout.walls.edge_count > 0, out,
                              err);
}

gw_status gw_option_lines(gw_arena *arena, const char *text, const char *name, gw_segment **out,
                          size_t *count, gw_error *err)
{
    double end[4];
    gw_node node;
    if (!parse_four_numbers(text, end) || (end[0] == end[2] && end[1] == end[3])) {
        GW_TRY(wkt_of(arena, text, &node, err));
        return gw_segments_read(arena, &node, name, out, count, err);
    }
    GW_TRY(check_coordinates(end, text, name, err));
    *count = 1;
    *out = GW_NEW(arena, gw_segment, 1);
    if (!*out)
        return GW_NO_MEMORY(err);
    **out = (gw_segment){{end[0], end[1]}, {end[2], end[3]}};
    return GW_OK;
}
