#include "core/emit.h"
#include "scene/parts.h"

#include <math.h>
#include <string.h>

static const double usual_speed = 1.3; /* m/s */

static const char *const own_keys[] = {"start", "goal", "heading", "drift", NULL};

static const gw_param body_params[] = {
    {.name = "speed",
     .unit = "m/s",
     .default_value = "auto",
     .min = 0,
     .max = 1e6,
     .offset = offsetof(gw_walker, speed)},
    {.name = "radius",
     .unit = "m",
     .default_value = "0.2",
     .min = 0,
     .max = 10,
     .offset = offsetof(gw_walker, radius)},
    {.name = "reactive",
     .type = GW_PARAM_FLAG,
     .default_value = "true",
     .offset = offsetof(gw_walker, reactive)},
    {0},
};

static gw_status check_per_walker(const gw_model *model, const gw_param *param, const gw_node *key,
                                  gw_error *err)
{
    if (param->per_walker)
        return GW_OK;
    return GW_BAD_INPUT(err, key->place, "'%s' is the same for all walkers; move it under '%s:'",
                        param->name, model->name);
}

static gw_status check_own_section(const gw_model *model, const gw_node *section, gw_error *err)
{
    GW_TRY(gw_keys_check((gw_keys){.table = model->params}, section, model->name, err));
    for (size_t i = 0; i < section->count; i++)
        GW_TRY(check_per_walker(model, gw_params_find(model->params, section->key[i]->text),
                                section->key[i], err));
    return GW_OK;
}

/* A key that is not the walker's own is a model's parameter, or a section of them. */
static gw_status check_model_key(const gw_scene *scene, const gw_node *key, const gw_node *value,
                                 gw_error *err)
{
    const gw_model *section = gw_model_find(scene->models, key->text);
    if (section)
        return value->kind == GW_NODE_NULL ? GW_OK : check_own_section(section, value, err);
    gw_speller speller = {.word = key->text};
    for (const gw_model *const *model = scene->models; *model; model++) {
        for (const gw_param *param = (*model)->params; param->name; param++) {
            if (param->per_walker && strcmp(param->name, key->text) == 0)
                return GW_OK;
            if (param->per_walker)
                gw_speller_offer(&speller, param->name);
        }
    }
    const gw_param *shared = gw_params_find(scene->model->params, key->text);
    if (shared)
        return check_per_walker(scene->model, shared, key, err);
    const char *const names[] = {"start", "goal", "heading", "drift", speller.best, NULL};
    return gw_keys_reject((gw_keys){names, body_params}, key, "a walker", err);
}

static gw_status read_own_params(gw_scene *scene, gw_walker *walker, gw_error *err)
{
    const gw_model *model = scene->model;
    const gw_node *section = gw_node_get(walker->node, model->name);
    void *own = NULL;
    walker->params = scene->params;
    for (const gw_param *param = model->params; param->name; param++) {
        const gw_node *flat = gw_node_get(walker->node, param->name);
        const gw_node *nested = gw_node_get(section, param->name);
        if (!param->per_walker || (!flat && !nested))
            continue;
        if (flat && nested)
            return GW_BAD_INPUT(err, nested->place, "'%s' is given twice for this walker; keep one",
                                param->name);
        if (!own) {
            walker->params = own = gw_arena_alloc(&scene->arena, 1, model->params_size);
            if (!own)
                return GW_NO_MEMORY(err);
            memcpy(own, scene->params, model->params_size);
        }
        GW_TRY(gw_param_read(param, flat ? flat : nested, own, err));
    }
    return GW_OK;
}

static gw_status read_point(const gw_scene *scene, const gw_node *node, const char *name,
                            gw_point *point, gw_error *err)
{
    double value[2];
    GW_TRY(gw_read_numbers(node, name, "[x, y]", 2, value, err));
    *point = (gw_point){value[0], value[1]};
    return gw_domain_check_point(&scene->domain, *point, name, node->place, err);
}

static gw_status read_drift(gw_arena *arena, const gw_node *node, gw_walker *walker, gw_error *err)
{
    if (!walker->has_goal)
        return GW_BAD_INPUT(err, node->place,
                            "a walker without a goal stands still; give it a goal, or no drift");
    if (node->kind != GW_NODE_LIST || node->count != 2)
        return GW_BAD_INPUT(err, node->place,
                            "drift = %s is not allowed; give [vx, vy], as numbers or as quoted "
                            "formulas in x, y and t",
                            gw_node_quote(node).text);
    gw_field *drift = GW_NEW(arena, gw_field, 2);
    if (!drift)
        return GW_NO_MEMORY(err);
    walker->drift = drift;
    GW_TRY(gw_field_read(node->item[0], "the drift along x", &drift[0], err));
    return gw_field_read(node->item[1], "the drift along y", &drift[1], err);
}

static gw_status read_heading(const gw_node *node, gw_walker *walker, gw_error *err)
{
    gw_point way = gw_sub(walker->goal, walker->start);
    if (node) {
        double value[2];
        GW_TRY(gw_read_numbers(node, "heading", "[x, y]", 2, value, err));
        way = (gw_point){value[0], value[1]};
        if (!walker->has_goal)
            return GW_BAD_INPUT(
                err, node->place,
                "a walker without a goal stands still; give it a goal, or no heading");
        if (!isnormal(hypot(way.x, way.y)))
            return GW_BAD_INPUT(err, node->place,
                                "heading = %s has no direction; give a vector, such as [1, 0]",
                                gw_node_quote(node).text);
    }
    const double length = hypot(way.x, way.y);
    walker->heading = isnormal(length) ? gw_times(1 / length, way) : (gw_point){0, 0};
    return GW_OK;
}

static gw_status read_walker(gw_scene *scene, const gw_node *node, gw_walker *walker, gw_error *err)
{
    const gw_keys keys = {own_keys, body_params};
    if (node->kind != GW_NODE_MAP)
        return gw_keys_check(keys, node, "a walker", err);
    for (size_t i = 0; i < node->count; i++)
        if (!gw_keys_have(keys, node->key[i]->text))
            GW_TRY(check_model_key(scene, node->key[i], node->item[i], err));
    const gw_node *start = gw_node_get(node, "start");
    const gw_node *goal = gw_node_get(node, "goal");
    const gw_node *drift = gw_node_get(node, "drift");
    if (!start)
        return GW_BAD_INPUT(err, node->place, "this walker has no start; add start: [x, y]");

    *walker = (gw_walker){.node = node, .has_goal = goal != NULL};
    gw_params_defaults(body_params, walker);
    GW_TRY(gw_params_read(body_params, node, walker, err));
    GW_TRY(read_point(scene, start, "start", &walker->start, err));
    walker->goal = walker->start;
    if (goal)
        GW_TRY(read_point(scene, goal, "goal", &walker->goal, err));
    GW_TRY(read_heading(gw_node_get(node, "heading"), walker, err));
    if (drift)
        GW_TRY(read_drift(&scene->arena, drift, walker, err));
    walker->reactive = walker->reactive && walker->has_goal;
    if (walker->speed == GW_AUTO)
        walker->speed = scene->horizon == GW_AUTO
                            ? usual_speed
                            : gw_distance(walker->start, walker->goal) / scene->horizon;
    return read_own_params(scene, walker, err);
}

gw_status gw_walkers_read(gw_scene *scene, const gw_node *list, gw_report *report, gw_error *err)
{
    if (!list || list->kind != GW_NODE_LIST || list->count == 0)
        return GW_BAD_INPUT(err, (list ? list : scene->root)->place,
                            "there is no list of walkers; under 'walkers:', give each as "
                            "'- {start: [0, 0], goal: [4, 0]}'");
    scene->walker_count = list->count;
    scene->walker = GW_NEW(&scene->arena, gw_walker, list->count);
    if (!scene->walker)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < list->count; i++)
        GW_TRY(read_walker(scene, list->item[i], &scene->walker[i], err));
    return gw_walkers_check_starts(scene, report, err);
}

gw_status gw_unreachable_goal(const gw_scene *scene, size_t walker, double width, gw_error *err)
{
    return GW_BAD_INPUT(
        err, scene->walker[walker].node->place,
        "the goal of walker %zu is unreachable: no way at least %.2g m wide leads there; open "
        "one, or move the goal",
        walker + 1, width);
}

void gw_walkers_write(const gw_scene *scene, FILE *file)
{
    (void)fputs("walkers:\n", file);
    for (size_t i = 0; i < scene->walker_count; i++) {
        const gw_walker *walker = &scene->walker[i];
        const gw_node *node = walker->node;
        (void)fputs("  - {", file);
        for (size_t k = 0; k < node->count; k++) {
            if (gw_params_find(body_params, node->key[k]->text))
                continue;
            (void)fprintf(file, "%s: ", node->key[k]->text);
            gw_emit_node(node->item[k], file);
            (void)fputs(", ", file);
        }
        for (const gw_param *param = body_params; param->name; param++)
            (void)fprintf(file, "%s: %s%s", param->name, gw_param_value(param, walker).text,
                          param[1].name ? ", " : "}\n");
    }
}
