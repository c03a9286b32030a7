/* Reading a scenario's document into a scene: its format, its keys and the models' sections. */
#include "scene/formulas.h"
#include "scene/plan_files.h"
#include "scene/read_exits.h"
#include "scene/read_walkers.h"
#include "scene/timing.h"

#include <string.h>

static const char *const section_keys[] = {"walkers", "domain", "exits",
                                           "model",   "format", "variables"};

static gw_status check_format(const gw_node *root, gw_error *err)
{
    if (root->kind == GW_NODE_NULL)
        return GW_BAD_INPUT(err, root->place,
                            "the scenario is empty; 'giveway cases huber-135' prints one to start "
                            "from");
    if (gw_node_get(root, "equation") || gw_node_get(root, "initial"))
        return GW_BAD_INPUT(err, root->place,
                            "this is a problem, not a scenario; use 'giveway solve'");
    return gw_format_key_check(root, GW_SCENARIO_FORMAT, err);
}

/* The name of the section in which a key belongs, or NULL if none has it. */
static const char *section_of(const gw_scene *scene, const char *key)
{
    const gw_node *named = gw_node_get(scene->root, "model");
    const gw_model *running = named ? gw_model_find(scene->models, named->text) : NULL;
    if (running && gw_model_with_key(running, key))
        return running->name;
    if (strcmp(key, "box") == 0 || strcmp(key, "wkt") == 0 || strcmp(key, "obstacles") == 0)
        return "domain";
    for (const gw_model *const *model = scene->models; *model; model++)
        if (gw_model_with_key(*model, key))
            return (*model)->name;
    return NULL;
}

/* A setting names a variable as it names a key, so the two must differ. A scenario that has no
 * exits may have a variable of that name. */
static gw_status check_variable_names(const gw_node *root, gw_keys keys, gw_error *err)
{
    const gw_node *variables = gw_node_get(root, "variables");
    if (!variables || variables->kind != GW_NODE_MAP)
        return GW_OK;
    for (size_t i = 0; i < variables->count; i++)
        if (gw_keys_have(keys, variables->key[i]->text) &&
            (strcmp(variables->key[i]->text, "exits") != 0 || gw_node_get(root, "exits")))
            return GW_BAD_INPUT(err, variables->key[i]->place,
                                "'%s' is a key of the scenario, and cannot be a variable too; "
                                "rename the variable",
                                variables->key[i]->text);
    return GW_OK;
}

/* Fails if a key that the scenario does not have was meant to be one of its variables. */
static gw_status check_against_variables(const gw_node *root, const gw_node *key, gw_error *err)
{
    const gw_node *variables = gw_node_get(root, "variables");
    if (!variables || variables->kind != GW_NODE_MAP)
        return GW_OK;
    gw_spell_checker spell_checker = {.word = key->text};
    for (size_t i = 0; i < variables->count; i++)
        gw_spell_checker_add(&spell_checker, variables->key[i]->text);
    if (!spell_checker.best)
        return GW_OK;
    if (strcmp(spell_checker.best, key->text) == 0)
        return GW_BAD_INPUT(err, key->place,
                            "'%s' is a variable; give its value under 'variables:'", key->text);
    return GW_BAD_INPUT(err, key->place,
                        "unknown key '%s' in the scenario; did you mean the variable '%s'?",
                        gw_node_quote(key).text, spell_checker.best);
}

static gw_status check_keys(gw_scene *scene, gw_error *err)
{
    size_t models = 0;
    while (scene->models[models])
        models++;
    const char **names = GW_NEW(&scene->arena, const char *, GW_COUNT(section_keys) + models + 1);
    if (!names)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < GW_COUNT(section_keys); i++)
        names[i] = section_keys[i];
    for (size_t i = 0; i < models; i++)
        names[GW_COUNT(section_keys) + i] = scene->models[i]->name;
    const gw_keys keys = {names, gw_scene_params};
    const gw_node *root = scene->root;
    GW_TRY(check_variable_names(root, keys, err));
    for (size_t i = 0; root->kind == GW_NODE_MAP && i < root->count; i++) {
        const gw_node *key = root->key[i];
        if (gw_keys_have(keys, key->text))
            continue;
        const char *section = section_of(scene, key->text);
        if (!section) {
            GW_TRY(check_against_variables(root, key, err));
            break;
        }
        return GW_BAD_INPUT(err, key->place,
                            "'%s' is outside its section; indent it under '%s:', or set %s.%s",
                            key->text, section, section, key->text);
    }
    return gw_keys_check(keys, root, "the scenario", err);
}

/* Every section is checked, so that a mistake shows even while another model runs. */
static gw_status read_sections(gw_scene *scene, gw_error *err)
{
    const gw_node *name = gw_node_get(scene->root, "model");
    const gw_node *domain = gw_node_get(scene->root, "domain");
    const bool is_map = gw_node_get(domain, "map") || gw_node_get(domain, "drawing");
    scene->model = scene->models[0];
    const gw_model *grid_model = gw_model_first_of_kind(scene->models, GW_MODEL_GRID);
    if (is_map && grid_model)
        scene->model = grid_model;
    if (name)
        GW_TRY(gw_model_named(scene->models, gw_node_quote(name).text, name->place, &scene->model,
                              err));
    for (const gw_model *const *model = scene->models; *model; model++) {
        const gw_node *section = gw_node_get(scene->root, (*model)->name);
        if (!section && *model != scene->model)
            continue;
        void *values = NULL;
        GW_TRY(gw_model_read(*model, section, &scene->arena, &values, err));
        if (*model == scene->model)
            scene->params = values;
    }
    scene->model = gw_model_for(scene->model, gw_node_get(scene->root, scene->model->name));
    return GW_OK;
}

static void warn_if_given(const gw_scene *scene, const char *key, gw_report *report)
{
    for (size_t i = 0; i < scene->entry_count; i++) {
        const gw_node *node = gw_node_get(scene->entry[i].node, key);
        if (node) {
            gw_report_warn(report, node->place, "%s ignores a walker's '%s'", scene->model->name,
                           key);
            return;
        }
    }
}

/* A key may stand in the model's section, with a walker, or in that walker's own section. */
static void warn_of_idle_keys(const gw_scene *scene, gw_report *report)
{
    const gw_model *model = scene->model;
    for (const char *const *key = model->idle_keys; key && *key; key++) {
        const gw_node *node = gw_node_get(gw_node_get(scene->root, model->name), *key);
        for (size_t i = 0; i < scene->entry_count && !node; i++) {
            const gw_node *entry = scene->entry[i].node;
            node = gw_node_get(entry, *key);
            if (!node)
                node = gw_node_get(gw_node_get(entry, model->name), *key);
        }
        if (node)
            gw_report_warn(report, node->place, "'%s' has no effect under the preset %s", *key,
                           model->preset);
    }
}

static void warn_of_unused_keys(const gw_scene *scene, gw_report *report)
{
    static const char *const not_in_games[] = {"via",  "stops",    "delay",
                                               "rate", "velocity", "max_speed"};
    static const char *const never_in_games[] = {"via", "stops", "drift", "heading"};
    static const char *const not_on_cells[] = {"drift", "stops", "velocity", "max_speed"};
    const gw_model *model = scene->model;
    warn_of_idle_keys(scene, report);
    if (model->takes_velocities) {
        for (size_t k = 0; k < GW_COUNT(never_in_games); k++)
            warn_if_given(scene, never_in_games[k], report);
    } else if (gw_is_game(model)) {
        if (model->keeps_speeds)
            warn_if_given(scene, "drift", report);
        for (size_t k = 0; k < GW_COUNT(not_in_games); k++)
            warn_if_given(scene, not_in_games[k], report);
    } else if (model->kind == GW_MODEL_GRID) {
        if (!model->takes_waypoints)
            warn_if_given(scene, "via", report);
        for (size_t k = 0; k < GW_COUNT(not_on_cells); k++)
            warn_if_given(scene, not_on_cells[k], report);
    } else {
        warn_if_given(scene, "drift", report);
    }
}

gw_status gw_scene_read(const gw_node *root, const gw_model *const *models, gw_scene *scene,
                        gw_report *report, gw_error *err)
{
    *scene = (gw_scene){.root = root, .models = models};
    GW_TRY(check_format(root, err));
    GW_TRY(check_keys(scene, err));
    GW_TRY(gw_expand_preset(&scene->arena, models, &scene->root, err));
    GW_TRY(gw_plan_files_expand(&scene->arena, &scene->root, report, err));
    GW_TRY(gw_formulas_evaluate(&scene->arena, models, &scene->root, report, err));
    gw_params_defaults(gw_scene_params, scene);
    GW_TRY(gw_params_read(gw_scene_params, scene->root, scene, err));
    scene->has_horizon = scene->horizon != GW_AUTO;
    GW_TRY(read_sections(scene, err));
    GW_TRY(gw_maps_expand(&scene->arena, &scene->root, err));
    GW_TRY(gw_domain_read(&scene->arena, gw_node_get(scene->root, "domain"),
                          scene->model->kind == GW_MODEL_GRID, &scene->domain, report, err));
    const gw_exit_reader exits = {&scene->arena, &scene->domain, &scene->exits, report};
    GW_TRY(gw_exits_read(&exits, gw_node_get(scene->root, "exits"), err));
    GW_TRY(gw_walkers_read(scene, gw_node_get(scene->root, "walkers"), report, err));
    gw_exits_warn_of_idle_closures(&exits, gw_node_get(scene->root, "walkers"));
    warn_of_unused_keys(scene, report);
    return gw_scene_resolve_times(scene, report, err);
}
