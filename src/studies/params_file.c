/* Applies a file of parameters, such as `calibrate` writes, to a scenario's document. The file has
 * a format, perhaps a model's name, and the sections of some models. */
#include "studies/params_file.h"

#include "io/input.h"
#include "scene/scene.h"
#include "studies/models.h"

#include <stdlib.h>

/* Far more than any file of parameters needs. */
static const size_t largest_file = (size_t)1 << 20; /* bytes */

/* Checks the section. Its keys replace those of the document one by one, and the others stay. */
static gw_status apply_section(gw_arena *arena, const gw_node **root, const gw_model *model,
                               const gw_node *section, gw_error *err)
{
    void *values = NULL;
    GW_TRY(gw_model_read(model, section, arena, &values, err));
    for (size_t i = 0; i < section->count; i++) {
        char key[128];
        gw_format(key, sizeof key, "%s.%s", model->name, section->key[i]->text);
        GW_TRY(gw_document_put(arena, root, key, section->item[i], err));
    }
    return GW_OK;
}

gw_status gw_params_file_apply(gw_arena *arena, const gw_node **root, const char *path,
                               gw_error *err)
{
    char *text = NULL;
    const gw_node *file = NULL;
    GW_TRY(gw_read_text(path, largest_file, &text, err));
    const gw_status status = gw_document_parse(arena, text, path, &file, err);
    free(text);
    GW_TRY(status);
    const char *names[GW_MAX_MODELS + 3] = {"model", "format"};
    for (size_t k = 0; gw_models[k]; k++)
        names[2 + k] = gw_models[k]->name;
    GW_TRY(gw_keys_check((gw_keys){.names = names}, file, "a file of parameters", err));
    GW_TRY(gw_format_key_check(file, GW_SCENARIO_FORMAT, err));
    for (const gw_model *const *model = gw_models; *model; model++)
        if (gw_node_get(file, (*model)->name))
            GW_TRY(apply_section(arena, root, *model, gw_node_get(file, (*model)->name), err));
    const gw_node *named = gw_node_get(file, "model");
    return named ? gw_document_put(arena, root, "model", named, err) : GW_OK;
}
