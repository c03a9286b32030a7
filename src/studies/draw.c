/* Draws a scenario or a floor plan without running it. */
#include <giveway/run.h>

#include "io/path.h"
#include "io/result.h"
#include "plot/plan_plot.h"
#include "studies/scenario.h"
#include "studies/settings.h"

#include <stdlib.h>
#include <strings.h>

/* A plan may have no walkers yet. A mistake in them is only a warning, since the picture is what
 * helps to correct it. */
static gw_status read_scene(const gw_scenario *scenario, gw_scene *scene, gw_report *report,
                            gw_error *err)
{
    gw_error cause;
    const gw_status status =
        gw_scene_read(scenario->source.root, scenario->models, scene, report, &cause);
    if (status == GW_OK)
        return GW_OK;
    if (status != GW_ERR_INPUT || scene->domain.walkable.edge_count == 0)
        return gw_error_pass(err, &cause);
    const gw_node *exits = gw_node_get(scene->root, "exits");
    const bool has_bad_exit =
        exits && (exits->kind != GW_NODE_MAP || scene->exits.count < exits->count);
    if (gw_node_get(scene->root, "walkers") || has_bad_exit)
        gw_report_warn(report, gw_error_place(&cause), "%s. No walkers are drawn", cause.message);
    scene->walker_count = scene->entry_count = 0;
    return GW_OK;
}

static json_t *box_json(gw_box box)
{
    return json_pack("[ffff]", box.low.x, box.low.y, box.high.x, box.high.y);
}

static gw_status summarise(const char *name, const gw_scene *scene, gw_result *result,
                           gw_error *err)
{
    gw_report *report = &result->report;
    json_t *summary = result->summary =
        json_pack("{sssIs[]sO}", "name", name, "walkers", (json_int_t)scene->walker_count, "exits",
                  "warnings", report->warnings);
    if (!summary)
        return GW_NO_MEMORY(err);
    const gw_region *walkable = &scene->domain.walkable;
    if (!walkable->unbounded && walkable->edge_count > 0) {
        gw_report_number(report, summary, "area", gw_region_area(walkable));
        gw_report_set(report, summary, "box", box_json(walkable->box));
    }
    for (size_t k = 0; k < scene->exits.count; k++) {
        const gw_exit *exit = scene->exits.exit[k];
        if (exit->region)
            gw_report_append(
                report, json_object_get(summary, "exits"),
                json_pack("{ssso}", "name", exit->name, "box",
                          box_json(exit->is_line ? gw_box_of(exit->line) : exit->region->box)));
    }
    return report->out_of_memory ? GW_NO_MEMORY(err) : GW_OK;
}

static gw_status draw(const gw_scenario *scenario, const char *const *settings, const char *path,
                      gw_scene *scene, gw_result *result, gw_error *err)
{
    const char *extension = gw_extension_of(path);
    if (strcasecmp(extension, "png") != 0 && strcasecmp(extension, "svg") != 0 &&
        strcasecmp(extension, "pdf") != 0)
        return GW_BAD_INPUT(err, ((gw_place){path, 0}),
                            "this is no name of a picture; end it with .png, .svg or .pdf");
    const char *window = NULL;
    GW_TRY(gw_settings_read_one(settings, "window", &window, err));
    GW_TRY(read_scene(scenario, scene, &result->report, err));
    gw_region shown = {.box = gw_plan_range(scene)};
    if (window)
        GW_TRY(gw_option_polygon(&scene->arena, window, "window", &shown, err));
    GW_TRY(summarise(scenario->source.name, scene, result, err));
    const gw_plan_view view = {scene, scenario->source.name, shown.box};
    const gw_figure figure = gw_plan_figure(&view);
    return gw_figure_save(&figure, path, result->report.warnings, err);
}

gw_status gw_draw(const gw_scenario *scenario, const char *const *settings, const char *path,
                  gw_result **out, gw_error *err)
{
    GW_REQUIRE(out, "out", err);
    *out = NULL;
    GW_REQUIRE(scenario, "scenario", err);
    GW_REQUIRE(path, "path", err);
    gw_result *result = calloc(1, sizeof *result);
    if (!result)
        return GW_NO_MEMORY(err);
    gw_report_init(&result->report);
    gw_scene scene = {0};
    const gw_status status = draw(scenario, settings, path, &scene, result, err);
    gw_scene_free(&scene);
    if (status == GW_OK)
        *out = result;
    else
        gw_result_destroy(result);
    return status;
}
