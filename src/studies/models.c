/* The list of the built-in models, and the choice of several for a study. */
#include "studies/models.h"

#include "scene/scene.h"

#include <string.h>
#include <strings.h>

#define ADDRESS(name) &gw_model_##name,
const gw_model *const gw_models[] = {GW_EACH_MODEL(ADDRESS) NULL};

static void add_model(gw_model_list *list, const gw_model *model, const char *name)
{
    list->model[list->count] = model;
    gw_format(list->name[list->count++], GW_MODEL_NAME_SIZE, "%s", name);
}

static bool is_listed(const gw_model_list *list, const gw_model *model, const char *name)
{
    for (size_t k = 0; k < list->count; k++)
        if (list->model[k] == model && strcasecmp(list->name[k], name) == 0)
            return true;
    return false;
}

static void add_defaults(gw_model_list *list, const gw_model *const *models, const gw_node *root)
{
    const gw_node *named = gw_node_get(root, "model");
    const gw_node *domain = gw_node_get(root, "domain");
    const bool is_map = gw_node_get(domain, "map") || gw_node_get(domain, "drawing");
    const gw_model_kind kind = is_map ? GW_MODEL_GRID : GW_MODEL_CROWD;
    for (; *models; models++) {
        const gw_model *model = *models;
        const bool is_named =
            (named && strcmp(named->text, model->name) == 0) || gw_node_get(root, model->name);
        if (is_named || (model->kind == kind && !model->is_baseline))
            add_model(list, model, model->name);
    }
}

static gw_status add_named(gw_model_list *list, const gw_model *const *models, const char *names,
                           gw_error *err)
{
    char name[GW_MODEL_NAME_SIZE];
    while (gw_next_word(&names, ", []", name, sizeof name)) {
        const gw_model *model = NULL;
        GW_TRY(gw_variant_named(models, name, GW_NOWHERE, &model, err));
        if (is_listed(list, model, name))
            continue;
        if (list->count == GW_MAX_MODELS)
            return GW_BAD_INPUT(err, GW_NOWHERE, "the list has more than %d models; leave some out",
                                GW_MAX_MODELS);
        add_model(list, model, name);
    }
    return GW_OK;
}

gw_status gw_models_choose(gw_model_list *list, const gw_model *const *models, const char *names,
                           const gw_node *root, gw_error *err)
{
    list->count = 0;
    if (names)
        GW_TRY(add_named(list, models, names, err));
    else
        add_defaults(list, models, root);
    if (list->count == 0)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "the list of models is empty; give some, as in 'sfm,orca'");
    return GW_OK;
}

gw_status gw_models_select(const gw_model_list *list, size_t k, const gw_model *const *models,
                           gw_arena *arena, const gw_node **root, gw_error *err)
{
    const gw_model *chosen = list->model[k];
    const gw_node *section = gw_node_get(*root, chosen->name);
    if (strchr(list->name[k], ':') && gw_node_get(section, "preset")) {
        const gw_model *published = gw_model_find(models, chosen->name);
        if (gw_model_for(published, section) != chosen) {
            GW_TRY(gw_model_check_keys(gw_model_for(published, section), section, err));
            GW_TRY(gw_document_set(arena, root, chosen->name, "null", err));
        }
    }
    GW_TRY(gw_document_set(arena, root, "model", list->name[k], err));
    return gw_expand_preset(arena, models, root, err);
}

gw_quote gw_models_folder_name(const gw_model_list *list, size_t k)
{
    gw_quote name;
    gw_format(name.text, sizeof name.text, "%s", list->name[k]);
    char *colon = strchr(name.text, ':');
    if (colon)
        *colon = '-';
    return name;
}
