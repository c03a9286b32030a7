/* Reads which parameters a calibration may vary, and puts their values into a candidate. */
#include "studies/calibration/fit.h"

#include "scene/model_list.h"

#include <string.h>

/* Every evaluation rounds its values to the digits that params.yaml has, so that the file gives
 * exactly the run that was scored. */
enum { SIGNIFICANT_DIGITS = 6 };

/* The name may begin with the model's, as in "MODEL.KEY". */
static gw_status find_param(const gw_fit *fit, const char *name, const gw_param **out,
                            gw_error *err)
{
    const gw_model *model = fit->initial.model;
    const size_t prefix = strlen(model->name);
    if (strncmp(name, model->name, prefix) == 0 && name[prefix] == '.')
        name += prefix + 1;
    *out = gw_params_find(model->params, name);
    const gw_model *owner = gw_model_with_key(model, name);
    if (!*out && owner)
        return GW_BAD_INPUT(err, GW_NOWHERE, "%s belongs to the preset %s; give --model %s:%s",
                            name, owner->preset, owner->name, owner->preset);
    if (!*out)
        return gw_keys_reject((gw_keys){.table = model->params},
                              &(gw_node){.kind = GW_NODE_TEXT, .text = name}, model->name, err);
    if ((*out)->type != GW_PARAM_NUMBER)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "%s does not vary smoothly, so it cannot be fitted; try its values with --set", name);
    for (size_t k = 0; k < fit->count; k++)
        if (fit->parameter[k].param == *out)
            return GW_BAD_INPUT(err, GW_NOWHERE, "--fit names %s twice; keep one", name);
    return GW_OK;
}

/* Reads "LOW:HIGH". */
static gw_status read_range(char *text, gw_free_parameter *parameter, gw_error *err)
{
    const gw_param *param = parameter->param;
    const char *low = strsep(&text, ":");
    if (text && gw_parse_number(low, &parameter->low) && gw_parse_number(text, &parameter->high) &&
        param->min <= parameter->low && parameter->low < parameter->high &&
        parameter->high <= param->max)
        return GW_OK;
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "the range of %s is not allowed; give %s=LOW:HIGH within %g and %g",
                        param->name, param->name, param->min, param->max);
}

/* Narrows the range to the physical one, but keeps a start that the user has set outside it. */
static void keep_to_physical_range(gw_free_parameter *parameter)
{
    const gw_param *param = parameter->param;
    if (param->fit_min == param->fit_max)
        return;
    parameter->low = fmin(param->fit_min, parameter->start);
    parameter->high = fmax(param->fit_max, parameter->start);
}

/* Reads "NAME" or "NAME=LOW:HIGH". */
static gw_status add_parameter(gw_fit *fit, char *text, gw_error *err)
{
    const gw_param *param = NULL;
    GW_TRY(find_param(fit, strsep(&text, "="), &param, err));
    gw_free_parameter parameter = {
        .param = param,
        .low = param->min,
        .high = param->max,
        .start = *(const double *)((const char *)fit->initial.params + param->offset),
        .error = NAN};
    if (text)
        GW_TRY(read_range(text, &parameter, err));
    else if (gw_param_is_auto(param, parameter.start))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "%s is auto, so its fit has no start; give one with --set %s.%s=VALUE",
                            param->name, fit->initial.model->name, param->name);
    else
        keep_to_physical_range(&parameter);
    if (!(parameter.start >= parameter.low && parameter.start <= parameter.high))
        parameter.start = (parameter.low + parameter.high) / 2;
    parameter.value = parameter.start;
    fit->parameter[fit->count++] = parameter;
    return GW_OK;
}

gw_status gw_fit_choose_model(gw_fit *fit, gw_arena *arena, const gw_scoring_options *options,
                              gw_error *err)
{
    const gw_node *named = gw_node_get(options->sections, "model");
    if (!options->models && !named)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "name the model to fit with --model; 'giveway models' lists them");
    return gw_candidate_named(&fit->initial, arena, options->models ? options->models : named->text,
                              options->sections, err);
}

size_t gw_fit_budget(const gw_fit *fit, const gw_scoring_options *options)
{
    /* It was chosen by trial, as enough for the simplex method and for CMA-ES. */
    const size_t evaluations_per_parameter = 80;
    return options->budget != GW_AUTO ? (size_t)options->budget
                                      : evaluations_per_parameter * fit->count;
}

gw_status gw_fit_read_parameters(gw_fit *fit, const char *list, gw_error *err)
{
    char text[128];
    while (gw_next_word(&list, ", ", text, sizeof text)) {
        if (fit->count == GW_MAX_FREE_PARAMETERS)
            return GW_BAD_INPUT(err, GW_NOWHERE, "--fit names over %d parameters; choose fewer",
                                GW_MAX_FREE_PARAMETERS);
        GW_TRY(add_parameter(fit, text, err));
    }
    if (fit->count == 0)
        return GW_BAD_INPUT(
            err, GW_NOWHERE,
            "there is nothing to fit; give --fit with names from 'giveway models %s'",
            fit->initial.model->name);
    return GW_OK;
}

gw_status gw_fit_candidate(const gw_fit *fit, gw_arena *arena, gw_candidate *candidate,
                           gw_error *err)
{
    const gw_node *section = fit->initial.section;
    for (size_t k = 0; k < fit->count; k++) {
        char text[GW_NUMBER_SIZE];
        gw_format(text, sizeof text, "%.*g", SIGNIFICANT_DIGITS, fit->parameter[k].value);
        GW_TRY(gw_section_set(arena, &section, fit->parameter[k].param->name, text, err));
    }
    return gw_candidate_init(candidate, arena, fit->initial.model, section, err);
}

void gw_fit_abandon(gw_fit *fit)
{
    for (size_t k = 0; k < fit->count; k++)
        fit->parameter[k].doubt = "the fit was interrupted";
    fit->study->report->outcome = GW_NOT_CONVERGED;
}
