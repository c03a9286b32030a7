/* Writing a scene as a scenario that gives the same results. */
#include "io/emit.h"
#include "scene/entry.h"
#include "scene/timing.h"

static void write_value(int index, const gw_entry_values *values, FILE *file)
{
    const gw_param *param = &gw_entry_params[index];
    (void)fprintf(file, ", %s: %s", param->name, gw_param_value(param, values).text);
}

/* An entry that was read is written as it was given, since the seed draws a group again. The
 * defaults of the speed, the radius and `reactive` are added. */
static void write_read_entry(const gw_scene *scene, const gw_entry *entry, FILE *file)
{
    static const int defaulted[] = {GW_ENTRY_SPEED, GW_ENTRY_RADIUS, GW_ENTRY_REACTIVE};
    const gw_node *node = entry->node;
    const char *separator = "";
    for (size_t k = 0; k < node->count; k++) {
        if (node->item[k]->kind == GW_NODE_NULL)
            continue;
        (void)fprintf(file, "%s%s: ", separator, node->key[k]->text);
        gw_emit_node(node->item[k], gw_node_get(scene->root, "exits"), file);
        separator = ", ";
    }
    if (entry->count == 0)
        return;
    const bool speeds_differ =
        entry->count > 1 &&
        ((gw_is_game(scene->model) && !scene->model->keeps_speeds) || scene->has_horizon);
    const gw_walker *walker = &scene->walker[entry->first];
    const gw_entry_values used = {.speed = speeds_differ ? GW_AUTO : walker->speed,
                                  .radius = walker->radius,
                                  .reactive = walker->reactive};
    for (size_t k = 0; k < GW_COUNT(defaulted); k++)
        if (!gw_node_get(node, gw_entry_params[defaulted[k]].name))
            write_value(defaulted[k], &used, file);
}

static void write_point(const char *before, gw_point point, FILE *file)
{
    char x[GW_NUMBER_SIZE];
    char y[GW_NUMBER_SIZE];
    gw_print_for_yaml(x, point.x);
    gw_print_for_yaml(y, point.y);
    (void)fprintf(file, "%s[%s, %s]", before, x, y);
}

static void write_target(const char *before, const gw_entry *entry, size_t k, FILE *file)
{
    if (entry->target[k].region)
        (void)fprintf(file, "%s\"%s\"", before, entry->target_wkt[k]);
    else
        write_point(before, entry->target[k].point, file);
}

/* An entry that gw_scene_add_walker made has one walker, and is written from its values. */
static void write_added_entry(const gw_scene *scene, const gw_entry *entry, FILE *file)
{
    const gw_walker *walker = &scene->walker[entry->first];
    const gw_entry_values used = {.speed = walker->speed,
                                  .radius = walker->radius,
                                  .delay = walker->delay,
                                  .max_speed = entry->max_speed,
                                  .reactive = walker->reactive};
    write_point("start: ", walker->start, file);
    if (entry->targets > 0)
        write_target(", goal: ", entry, entry->targets - 1, file);
    if (entry->targets > 1) {
        for (size_t k = 0; k + 1 < entry->targets; k++)
            write_target(k == 0 ? ", via: [" : ", ", entry, k, file);
        (void)fputc(']', file);
    }
    write_value(GW_ENTRY_SPEED, &used, file);
    write_value(GW_ENTRY_RADIUS, &used, file);
    write_value(GW_ENTRY_REACTIVE, &used, file);
    if (entry->has_heading)
        write_point(", heading: ", walker->heading, file);
    if (entry->has_velocity)
        write_point(", velocity: ", entry->velocity, file);
    if (entry->max_speed != GW_AUTO)
        write_value(GW_ENTRY_MAX_SPEED, &used, file);
    if (entry->rate > 0)
        (void)fputs(", count: 1, rate: 1", file);
    if (walker->delay > 0)
        write_value(GW_ENTRY_DELAY, &used, file);
}

static void write_walkers(const gw_scene *scene, FILE *file)
{
    (void)fputs("walkers:\n", file);
    for (size_t i = 0; i < scene->entry_count; i++) {
        const gw_entry *entry = &scene->entry[i];
        (void)fputs("  - {", file);
        if (entry->node->count > 0)
            write_read_entry(scene, entry, file);
        else
            write_added_entry(scene, entry, file);
        (void)fputs("}\n", file);
    }
}

static void copy_key(const gw_scene *scene, const char *key, FILE *file)
{
    const gw_node *node = gw_node_get(scene->root, key);
    if (!node)
        return;
    (void)fprintf(file, "%s: ", key);
    gw_emit_node(node, gw_node_get(scene->root, "exits"), file);
    (void)fputc('\n', file);
}

void gw_scene_write(const gw_scene *scene, FILE *file)
{
    (void)fprintf(file, "# The scenario as giveway %s ran it.\nformat: %d\n", gw_version(),
                  GW_SCENARIO_FORMAT);
    if (gw_node_get(scene->root, "variables")) {
        (void)fputs("# Its formulas are replaced by their values for the ", file);
        copy_key(scene, "variables", file);
    }
    if (scene->domain.wkt)
        (void)fprintf(file, "domain: {wkt: \"%s\"}\n", scene->domain.wkt);
    else
        copy_key(scene, "domain", file);
    copy_key(scene, "exits", file);
    gw_emit_params(gw_scene_params, scene, "", file);
    write_walkers(scene, file);
    (void)fprintf(file, "model: %s\n%s:\n", scene->model->name, scene->model->name);
    gw_emit_params(scene->model->params, scene->params, "  ", file);
    for (const gw_model *const *model = scene->models; *model; model++)
        if (!gw_same_model(*model, scene->model))
            copy_key(scene, (*model)->name, file);
}
