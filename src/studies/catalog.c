#include <giveway/catalog.h>

#include "scene/scene.h"
#include "studies/models.h"
#include "studies/shipped.h"

#include <string.h>

static void describe_model(const gw_model *model, gw_model_info *info, size_t size)
{
    const gw_model_info full = {.name = model->name, .summary = model->summary};
    gw_copy_struct(info, size, &full, sizeof full);
}

bool gw_list_models(size_t index, gw_model_info *info, size_t size)
{
    const gw_model *const *model = gw_models;
    for (; *model && index > 0; index--)
        model++;
    if (*model)
        describe_model(*model, info, size);
    return *model != NULL;
}

gw_status gw_find_model(const char *name, gw_model_info *info, size_t size, gw_error *err)
{
    const gw_model *model = NULL;
    GW_TRY(gw_model_named(gw_models, name, GW_NOWHERE, &model, err));
    describe_model(model, info, size);
    return GW_OK;
}

bool gw_list_params(const char *model, size_t index, gw_param_info *info, size_t size)
{
    const gw_model *found = NULL;
    if (gw_model_named(gw_models, model, GW_NOWHERE, &found, NULL) != GW_OK)
        return false;
    const gw_param *param = found->params;
    for (; param->name && index > 0; index--)
        param++;
    if (!param->name)
        return false;
    gw_param_info full = {.name = param->name,
                          .unit = param->unit ? param->unit : "",
                          .help = param->help,
                          .default_value = param->default_value,
                          .per_walker = param->per_walker};
    gw_param_allowed(param, full.allowed, sizeof full.allowed);
    gw_copy_struct(info, size, &full, sizeof full);
    return true;
}

static void describe_case(const gw_shipped *shipped, gw_case_info *info, size_t size)
{
    gw_case_info full = {.name = shipped->name, .text = shipped->text};
    const char *summary = shipped->text + strspn(shipped->text, "# ");
    gw_format(full.summary, sizeof full.summary, "%.*s", (int)strcspn(summary, "\n"), summary);
    gw_copy_struct(info, size, &full, sizeof full);
}

bool gw_list_cases(size_t index, gw_case_info *info, size_t size)
{
    const gw_shipped *shipped = gw_shipped_scenarios;
    for (; shipped->name && index > 0; index--)
        shipped++;
    if (shipped->name)
        describe_case(shipped, info, size);
    return shipped->name != NULL;
}

gw_status gw_find_case(const char *name, gw_case_info *info, size_t size, gw_error *err)
{
    const gw_shipped *shipped = NULL;
    GW_TRY(gw_shipped_find(gw_shipped_scenarios, name, "scenario", &shipped, err));
    describe_case(shipped, info, size);
    return GW_OK;
}
