/* Chooses the candidates by their names, and reads their parameters. */
#include "studies/calibration/candidate.h"

#include "scene/model_list.h"
#include "studies/models.h"

#include <string.h>

gw_status gw_section_set(gw_arena *arena, const gw_node **section, const char *key,
                         const char *value, gw_error *err)
{
    static const gw_node empty = {.kind = GW_NODE_MAP, .text = ""};
    gw_node *node = GW_NEW(arena, gw_node, 1);
    const char *text = gw_arena_text(arena, value, strlen(value));
    if (!node || !text)
        return GW_NO_MEMORY(err);
    *node = (gw_node){.kind = GW_NODE_TEXT, .text = text};
    if (!*section)
        *section = &empty;
    return gw_document_put(arena, section, key, node, err);
}

gw_status gw_candidate_init(gw_candidate *candidate, gw_arena *arena, const gw_model *model,
                            const gw_node *section, gw_error *err)
{
    model = gw_model_for(model, section);
    *candidate = (gw_candidate){.name = model->name, .model = model, .section = section};
    void *params = NULL;
    GW_TRY(gw_model_read(model, section, arena, &params, err));
    candidate->params = params;
    /* Only the paths are scored, so no model needs its further outputs. */
    for (const gw_param *param = model->params; param->name; param++)
        if (param->without_output)
            GW_TRY(gw_section_set(arena, &section, param->name, param->without_output, err));
    if (section != candidate->section)
        GW_TRY(gw_model_read(model, section, arena, &params, err));
    candidate->rollout_params = params;
    return GW_OK;
}

gw_status gw_candidate_named(gw_candidate *candidate, gw_arena *arena, const char *name,
                             const gw_node *sections, gw_error *err)
{
    const gw_model *model = NULL;
    GW_TRY(gw_variant_named(gw_models, name, GW_NOWHERE, &model, err));
    const gw_model *published = gw_model_find(gw_models, model->name);
    const gw_node *section = gw_node_get(sections, model->name);
    const char *colon = strchr(name, ':');
    if (colon) {
        if (gw_node_get(section, "preset") && gw_model_for(published, section) != model)
            section = NULL;
        GW_TRY(gw_section_set(arena, &section, "preset", colon + 1, err));
    }
    GW_TRY(gw_candidate_init(candidate, arena, published, section, err));
    candidate->name = name;
    return GW_OK;
}

static gw_status add_named(gw_arena *arena, const char *name, const gw_node *sections,
                           gw_candidate *candidate, size_t *count, gw_error *err)
{
    gw_candidate added;
    GW_TRY(gw_candidate_named(&added, arena, name, sections, err));
    for (size_t k = 0; k < *count; k++) {
        if (strcmp(candidate[k].name, name) == 0)
            return GW_OK;
        if (candidate[k].model == added.model)
            return GW_BAD_INPUT(err, GW_NOWHERE,
                                "%s and %s have the same preset here; name each with its own, as "
                                "in %s:%s,%s:people",
                                candidate[k].name, name, added.model->name,
                                gw_is_game(added.model) ? "paper" : "default", added.model->name);
    }
    candidate[(*count)++] = added;
    return GW_OK;
}

gw_status gw_candidates_choose(gw_arena *arena, const char *names, const gw_node *sections,
                               gw_candidate **candidate, size_t *count, gw_error *err)
{
    static const char separators[] = ", []";
    *count = 0;
    *candidate = GW_NEW(arena, gw_candidate, GW_MAX_MODELS);
    char *rest = names ? gw_arena_text(arena, names, strlen(names)) : NULL;
    if (arena->failed)
        return GW_NO_MEMORY(err);
    while (rest) {
        const char *name = strsep(&rest, separators);
        if (*name)
            GW_TRY(add_named(arena, name, sections, *candidate, count, err));
    }
    if (*count > 0)
        return GW_OK;
    gw_model_list chosen;
    GW_TRY(gw_models_choose(&chosen, gw_models, names, sections, err));
    for (size_t k = 0; k < chosen.count; k++)
        GW_TRY(add_named(arena, chosen.model[k]->name, sections, *candidate, count, err));
    return GW_OK;
}
