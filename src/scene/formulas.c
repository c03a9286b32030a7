/* Replaces the formulas of a scenario by their values, before anything else reads it. The tables of
 * parameters tell which keys take numbers. Words, file names and WKT are left as they are. */
#include "scene/formulas.h"

#include "io/variables.h"
#include "scene/entry.h"
#include "scene/model_list.h"
#include "scene/read_exits.h"
#include "scene/timing.h"

#include <ctype.h>
#include <string.h>

typedef struct evaluation {
    gw_arena *arena;
    const gw_model *const *models;
    gw_variables variables;
    const gw_node *exits; /* the scenario's section, or NULL */
    gw_error *err;
} evaluation;

/* The key that a value stands under. */
typedef struct context {
    const char *key;
    const gw_model *model; /* whose section has the key; NULL outside the models' sections */
    bool in_list;
} context;

/* The parameter that the key names, or NULL if it takes no formula. The seed takes none, since a
 * sweep counts its seeds on from one that is the same for all runs. */
static const gw_param *param_of(const evaluation *work, context where)
{
    /* The keys of a distribution, of a stop and of the domain. */
    static const char *const parts[] = {"mean",           "sd", "min", "max", "at", "for",
                                        "wall_thickness", NULL};
    static const gw_param number = {.type = GW_PARAM_NUMBER};
    if (where.model) {
        const gw_model *owner = gw_model_with_key(where.model, where.key);
        return owner ? gw_params_find(owner->params, where.key) : NULL;
    }
    if (strcmp(where.key, "seed") == 0)
        return NULL;
    if (gw_keys_have((gw_keys){parts, gw_scene_params}, where.key))
        return &number;
    if (gw_params_find(gw_entry_params, where.key))
        return gw_params_find(gw_entry_params, where.key);
    for (const gw_model *const *model = work->models; *model; model++)
        if (gw_model_with_key(*model, where.key))
            return gw_params_find(gw_model_with_key(*model, where.key)->params, where.key);
    return NULL;
}

/* Whether a text that is no valid formula was meant to be one. If it was not, as with "1,5",
 * "1.3 m/s" or "fast", the reader of its key has the more helpful message. */
static bool looks_like_formula(const evaluation *work, const char *text)
{
    const size_t number_length = strspn(text, "-0123456789. ");
    const bool has_unit =
        strcspn(text, "0123456789") < number_length && isalpha((unsigned char)text[number_length]);
    if (strpbrk(text, "*^"))
        return true;
    if (has_unit || !strpbrk(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ/"))
        return false;
    return work->variables.count > 0 || strpbrk(text, "+/(<>=");
}

static gw_status replace_text(const evaluation *work, const char *text, const gw_node **slot)
{
    gw_node *copy = GW_NEW(work->arena, gw_node, 1);
    const char *kept = gw_arena_text(work->arena, text, strlen(text));
    if (!copy || !kept)
        return GW_NO_MEMORY(work->err);
    *copy = **slot;
    copy->text = kept;
    *slot = copy;
    return GW_OK;
}

static gw_status replace_by_number(const evaluation *work, double value, const gw_node **slot)
{
    char text[GW_NUMBER_SIZE];
    (void)gw_print_exact(text, value);
    return replace_text(work, text, slot);
}

static gw_status substitute_in_drift(evaluation *work, const gw_node **slot)
{
    if (work->variables.count == 0)
        return GW_OK;
    const char *text = NULL;
    GW_TRY(gw_variables_substitute(&work->variables, *slot, "the drift", &text, work->err));
    return replace_text(work, text, slot);
}

/* A flag takes a formula that gives 0 or 1, as a comparison does. */
static gw_status evaluate_text(evaluation *work, context where, const gw_node **slot)
{
    const char *text = (*slot)->text;
    const char *digits = text + (text[0] == '-');
    double value = 0;
    if (!digits[strspn(digits, "0123456789.")] || gw_parse_number(text, &value))
        return GW_OK;
    if (where.in_list && strcmp(where.key, "drift") == 0)
        return substitute_in_drift(work, slot);
    if (gw_is_value_word(text) || strcasestr(text, "POLYGON") || strcasestr(text, "LINESTRING"))
        return GW_OK;
    const gw_param *param = where.in_list ? NULL : param_of(work, where);
    if (!where.in_list && (!param || param->type == GW_PARAM_CHOICE))
        return GW_OK;
    gw_error cause;
    const gw_status status =
        gw_variables_evaluate(&work->variables, *slot, where.key, &value, &cause);
    if (status == GW_ERR_INPUT && !looks_like_formula(work, text))
        return GW_OK;
    if (status != GW_OK)
        return gw_error_pass(work->err, &cause);
    if (param && param->type == GW_PARAM_FLAG && (value == 0 || value == 1))
        return replace_text(work, value == 1 ? "true" : "false", slot);
    char number[GW_NUMBER_SIZE + 2];
    (void)gw_print_exact(number, value);
    /* A coordinate of a goal must not turn into the name of an exit. */
    if (strcmp(where.key, "goal") == 0 && gw_is_exit_name(work->exits, number))
        gw_append(number, sizeof number, "e0");
    return replace_text(work, number, slot);
}

/* Replaces a list or a map by a copy whose items may be changed. */
static gw_status copy_collection(const evaluation *work, const gw_node **slot)
{
    gw_node *copy = GW_NEW(work->arena, gw_node, 1);
    const gw_node **items = GW_NEW(work->arena, const gw_node *, (*slot)->count);
    if (!copy || !items)
        return GW_NO_MEMORY(work->err);
    *copy = **slot;
    copy->item = items;
    for (size_t k = 0; k < copy->count; k++)
        items[k] = (*slot)->item[k];
    *slot = copy;
    return GW_OK;
}

/* Only the nodes that lead to a formula are copied. The parser bounds the depth of the tree. */
static gw_status evaluate_node(evaluation *work, context where, const gw_node **slot)
{
    const gw_node *node = *slot;
    if (node->kind == GW_NODE_TEXT)
        return evaluate_text(work, where, slot);
    const bool has_names = strcmp(where.key, "goal") == 0 && gw_goal_is_exits(work->exits, node);
    const gw_model *model =
        node->kind == GW_NODE_MAP ? gw_model_find(work->models, where.key) : NULL;
    for (size_t k = 0; k < node->count; k++) {
        context inner = {where.key, where.model, true};
        if (node->kind == GW_NODE_MAP) /* the name of an exit is no key, whatever it looks like */
            inner = (context){node == work->exits ? "an exit" : node->key[k]->text, model, false};
        if (strcmp(inner.key, "variables") == 0 ||
            (has_names && node->item[k]->kind == GW_NODE_TEXT))
            continue;
        const gw_node *item = node->item[k];
        GW_TRY(evaluate_node(work, inner, &item));
        if (item == node->item[k])
            continue;
        if (*slot == node)
            GW_TRY(copy_collection(work, slot));
        (*slot)->item[k] = item;
    }
    return GW_OK;
}

/* A value without a line number was set by the caller, who expects an effect. */
static void warn_of_unused_variables(const gw_variables *variables, gw_report *report)
{
    for (size_t k = 0; k < variables->count; k++)
        if (!variables->is_used[k] && variables->definition[k]->place.line == 0)
            gw_report_warn(report, variables->definition[k]->place,
                           "this changes nothing, since no formula uses the variable '%s'",
                           variables->name[k]);
}

gw_status gw_formulas_evaluate(gw_arena *arena, const gw_model *const *models, const gw_node **root,
                               gw_report *report, gw_error *err)
{
    evaluation work = {
        .arena = arena, .models = models, .exits = gw_node_get(*root, "exits"), .err = err};
    const gw_node *section = gw_node_get(*root, "variables");
    GW_TRY(gw_variables_read(arena, section, &work.variables, err));
    GW_TRY(evaluate_node(&work, (context){.key = ""}, root));
    if (!section)
        return GW_OK;
    if (report)
        warn_of_unused_variables(&work.variables, report);
    GW_TRY(copy_collection(&work, &section));
    for (size_t k = 0; k < section->count; k++)
        GW_TRY(replace_by_number(&work, work.variables.value[k], &section->item[k]));
    return gw_document_put(arena, root, "variables", section, err);
}
