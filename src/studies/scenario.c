/* The public scenario: a YAML document, and the models that it can name. */
#include "studies/scenario.h"

#include "agents/registered/model.h"
#include "geometry/plans/load.h"
#include "io/node_json.h"
#include "io/path.h"
#include "io/variables.h"
#include "scene/model_list.h"
#include "scene/read_exits.h"
#include "studies/models.h"
#include "studies/params_file.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The places in the palette that no built-in crowd model has, for registered ones in turn. */
static const int spare_colours[] = {6, 12, 13};

static gw_scenario *new_scenario(void)
{
    gw_scenario *scenario = calloc(1, sizeof *scenario);
    if (scenario) {
        scenario->models = gw_models;
        scenario->holders = 1;
    }
    return scenario;
}

/* Makes `root` the scenario's document. A mistake in its model's name is left for the reader of the
 * scene to report, since a later setting may still correct it. */
static gw_status adopt_document(gw_scenario *scenario, const gw_node *root, gw_error *err)
{
    gw_error cause;
    const gw_status status =
        gw_expand_preset(&scenario->source.arena, scenario->models, &root, &cause);
    if (status != GW_OK && status != GW_ERR_INPUT)
        return gw_error_pass(err, &cause);
    scenario->source.root = root;
    return GW_OK;
}

/* Ends the reading of a new scenario, and destroys it after a failure. */
static gw_status finish_reading(gw_status status, gw_scenario **scenario, gw_error *err)
{
    if (status == GW_OK)
        status = adopt_document(*scenario, (*scenario)->source.root, err);
    if (status != GW_OK) {
        gw_scenario_destroy(*scenario);
        *scenario = NULL;
    }
    return status;
}

/* One of MovingAI's files is easily taken for a scenario, but it holds only half of one. */
static gw_status load_yaml(gw_source *source, const char *path, gw_error *err)
{
    const gw_status status = gw_source_load(source, path, gw_shipped_scenarios, "scenario", err);
    const bool is_map = strcasecmp(gw_extension_of(path), "map") == 0;
    const bool has_no_keys =
        status == GW_ERR_INPUT || (status == GW_OK && source->root->kind != GW_NODE_MAP);
    if (!has_no_keys || !(is_map || strcasecmp(gw_extension_of(path), "scen") == 0))
        return status;
    return GW_BAD_INPUT(err, ((gw_place){path, 0}),
                        "this %s; run a YAML file beside it that holds {domain: {map: %.60s.map}, "
                        "walkers: [{scen: %.60s.scen, count: 10}], model: cbs}",
                        is_map ? "is a map without walkers" : "lists walkers without their map",
                        is_map ? source->name : "NAME", is_map ? "NAME" : source->name);
}

/* A floor plan stands for the scenario that has it as its domain, and nothing else. */
static gw_status load_source(gw_source *source, const char *path, gw_error *err)
{
    bool is_plan = false;
    GW_TRY(gw_file_is_plan(path, &is_plan, err));
    if (!is_plan)
        return load_yaml(source, path, err);
    gw_node *node = GW_NEW(&source->arena, gw_node, 2);
    const char *name = gw_arena_text(&source->arena, path, strlen(path));
    if (!node || !name)
        return GW_NO_MEMORY(err);
    node[0] = (gw_node){GW_NODE_MAP, {name, 0}, .text = ""};
    node[1] = (gw_node){GW_NODE_TEXT, {name, 0}, .text = name};
    source->root = &node[0];
    gw_stem_of(path, source->name, sizeof source->name);
    return gw_document_put(&source->arena, &source->root, "domain.file", &node[1], err);
}

gw_status gw_scenario_load(const char *path_or_name, gw_scenario **out, gw_error *err)
{
    *out = new_scenario();
    if (!*out)
        return GW_NO_MEMORY(err);
    return finish_reading(load_source(&(*out)->source, path_or_name, err), out, err);
}

gw_status gw_scenario_parse(const char *text, const char *name, gw_scenario **out, gw_error *err)
{
    *out = new_scenario();
    if (!*out)
        return GW_NO_MEMORY(err);
    return finish_reading(gw_source_parse(&(*out)->source, text, name ? name : "scenario", err),
                          out, err);
}

gw_status gw_scenario_copy(const gw_scenario *scenario, gw_scenario **out, gw_error *err)
{
    GW_REQUIRE(out, "the place for the copy", err);
    *out = NULL;
    GW_REQUIRE(scenario, "the scenario", err);
    *out = new_scenario();
    if (!*out)
        return GW_NO_MEMORY(err);
    (*out)->source = scenario->source;
    (*out)->source.arena = (gw_arena){0};
    (*out)->models = scenario->models;
    (*out)->original = gw_scenario_hold(scenario);
    return GW_OK;
}

gw_status gw_scenario_set(gw_scenario *scenario, const char *key, const char *value, gw_error *err)
{
    const gw_node *root = scenario->source.root;
    GW_TRY(gw_document_set_or_assign(&scenario->source.arena, &root, key, value, err));
    return adopt_document(scenario, root, err);
}

gw_status gw_scenario_apply(gw_scenario *scenario, const char *path, gw_error *err)
{
    const gw_node *root = scenario->source.root;
    GW_TRY(gw_params_file_apply(&scenario->source.arena, &root, path, err));
    return adopt_document(scenario, root, err);
}

/* The names in a goal stay text. As numbers, the exits [1, 2] would be read back as a point.
 * Returns false if memory runs out. */
static bool restore_exit_names(json_t *walker, const gw_node *goal, const gw_node *exits)
{
    if (!goal || !gw_goal_is_exits(exits, goal))
        return true;
    if (goal->kind == GW_NODE_TEXT)
        return json_object_set_new(walker, "goal", json_string(goal->text)) == 0;
    json_t *list = json_object_get(walker, "goal");
    for (size_t k = 0; k < goal->count; k++)
        if (goal->item[k]->kind == GW_NODE_TEXT &&
            json_array_set_new(list, k, json_string(goal->item[k]->text)) != 0)
            return false;
    return true;
}

char *gw_scenario_json(const gw_scenario *scenario)
{
    const gw_node *root = scenario->source.root;
    const gw_node *walkers = gw_node_get(root, "walkers");
    json_t *json = gw_node_json(root);
    const json_t *list = json_object_get(json, "walkers");
    for (size_t k = 0; k < json_array_size(list); k++) {
        if (!restore_exit_names(json_array_get(list, k), gw_node_get(walkers->item[k], "goal"),
                                gw_node_get(root, "exits"))) {
            json_decref(json);
            return NULL;
        }
    }
    return gw_json_into_text(json);
}

const char *gw_scenario_name(const gw_scenario *scenario)
{
    return scenario->source.name;
}

gw_status gw_register_model(gw_scenario *scenario, const gw_crowd_model *model, gw_error *err)
{
    GW_REQUIRE(scenario, "the scenario", err);
    GW_REQUIRE(model, "the model", err);
    gw_arena *arena = &scenario->source.arena;
    size_t count = 0;
    size_t registered = 0;
    for (; scenario->models[count]; count++)
        registered += scenario->models[count]->is_registered;
    if (count == GW_MAX_MODELS)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "a scenario takes at most %zu registered models; load it again for more", registered);
    gw_model *made = NULL;
    arena->failed = false; /* an earlier call may have run out of memory */
    GW_TRY(gw_registered_model_create(arena, model, scenario->models, &made, err));
    const gw_model **longer = GW_NEW(arena, const gw_model *, count + 2);
    if (!longer)
        return GW_NO_MEMORY(err);
    made->colour = spare_colours[registered % GW_COUNT(spare_colours)];
    memcpy((void *)longer, (const void *)scenario->models, count * sizeof(gw_model *));
    longer[count] = made;
    scenario->models = longer;
    return GW_OK;
}

/* The count is the one field that changes in a scenario that is passed as const. It is atomic,
 * since several threads may run one scenario. */
gw_scenario *gw_scenario_hold(const gw_scenario *scenario)
{
    gw_scenario *held = (gw_scenario *)scenario;
    __atomic_add_fetch(&held->holders, 1, __ATOMIC_RELAXED);
    return held;
}

void gw_scenario_destroy(gw_scenario *scenario)
{
    while (scenario && __atomic_sub_fetch(&scenario->holders, 1, __ATOMIC_ACQ_REL) == 0) {
        gw_scenario *original = scenario->original;
        gw_arena_free(&scenario->source.arena);
        free(scenario);
        scenario = original;
    }
}
