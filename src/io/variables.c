/* Reads a document's variables, evaluates them in the order in which they depend on each other, and
 * evaluates other formulas with them. */
#include "io/variables.h"

#include "io/params.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
static const char name_characters[] = LETTERS "0123456789_";

enum { MAX_NAME_LENGTH = 40 }; /* so that a message can show several names */

/* The states of a variable in the depth-first search that evaluates them. */
typedef enum search_state { NOT_VISITED, ON_PATH, EVALUATED } search_state;

typedef struct depth_first_search {
    gw_variables *variables;
    search_state *state;
    size_t *next; /* of a variable on the path: the one that it waits for */
} depth_first_search;

bool gw_is_value_word(const char *text)
{
    static const char *const words[] = {"auto", "none", "null", "true", "false",
                                        "yes",  "no",   "on",   "off"};
    for (size_t k = 0; k < GW_COUNT(words); k++)
        if (strcasecmp(words[k], text) == 0)
            return true;
    return false;
}

/* The length of the name or number at the start of the text, or 1 for any other character. */
static size_t token_length(const char *text)
{
    const size_t length = strspn(text, name_characters);
    return length > 0 ? length : 1;
}

/* The index of the variable that the text starts with, or the count of variables if none. */
static size_t variable_at(const gw_variables *variables, const char *text)
{
    const size_t length = token_length(text);
    for (size_t k = 0; k < variables->count; k++)
        if (strncmp(variables->name[k], text, length) == 0 && !variables->name[k][length])
            return k;
    return variables->count;
}

static gw_status compile(gw_variables *variables, bool has_coordinates, const gw_node *node,
                         const char *name, gw_formula **formula, gw_error *err)
{
    for (const char *at = node->text; *at; at += token_length(at)) {
        const size_t k = variable_at(variables, at);
        if (k < variables->count)
            variables->is_used[k] = true;
    }
    const gw_formula_scope scope = {.has_coordinates = has_coordinates,
                                    .count = variables->count,
                                    .name = variables->name,
                                    .value = variables->value};
    return gw_formula_create_in(&scope, node, name, formula, err);
}

/* Names the values that the formula was given, since one of them is the likely mistake. */
static gw_status reject_not_finite(const gw_variables *variables, const gw_node *node,
                                   const char *name, double value, gw_error *err)
{
    char given[120] = "";
    for (const char *at = node->text; *at; at += token_length(at)) {
        const size_t k = variable_at(variables, at);
        if (k == variables->count)
            continue;
        char item[MAX_NAME_LENGTH + GW_NUMBER_SIZE];
        gw_format(item, sizeof item, " %s = %g", variables->name[k], variables->value[k]);
        if (!strstr(given, item))
            gw_append(given, sizeof given, "%s%s", given[0] ? "," : " with", item);
    }
    return GW_BAD_INPUT(err, node->place, "%s = %s is %s%s; make it a finite number", name,
                        gw_node_quote(node).text, isnan(value) ? "not a number" : "infinite",
                        given);
}

gw_status gw_variables_evaluate(gw_variables *variables, const gw_node *node, const char *name,
                                double *value, gw_error *err)
{
    gw_formula *formula = NULL;
    GW_TRY(compile(variables, false, node, name, &formula, err));
    *value = gw_formula_value(formula, 0, 0, 0);
    gw_formula_destroy(formula);
    if (*value == 0)
        *value = 0; /* not -0 */
    return isfinite(*value) ? GW_OK : reject_not_finite(variables, node, name, *value, err);
}

gw_status gw_variables_substitute(gw_variables *variables, const gw_node *node, const char *name,
                                  const char **text, gw_error *err)
{
    gw_formula *formula = NULL;
    GW_TRY(compile(variables, true, node, name, &formula, err));
    gw_formula_destroy(formula);
    size_t size = strlen(node->text) + 1;
    for (const char *at = node->text; *at; at += token_length(at))
        if (variable_at(variables, at) < variables->count)
            size += GW_NUMBER_SIZE + strlen("()");
    char *end = GW_NEW(variables->arena, char, size);
    if (!end)
        return GW_NO_MEMORY(err);
    *text = end;
    for (const char *at = node->text; *at; at += token_length(at)) {
        const size_t k = variable_at(variables, at);
        if (k < variables->count) {
            *end++ = '(';
            end += gw_print_exact(end, variables->value[k]);
            *end++ = ')';
        } else {
            memcpy(end, at, token_length(at));
            end += token_length(at);
        }
    }
    return GW_OK;
}

static gw_status reject_cycle(const depth_first_search *search, size_t first, gw_error *err)
{
    const gw_variables *variables = search->variables;
    char cycle[140] = "";
    for (size_t k = search->next[first]; k != first; k = search->next[k])
        gw_append(cycle, sizeof cycle, "%s -> ", variables->name[k]);
    return GW_BAD_INPUT(err, variables->definition[first]->place,
                        "the variable '%s' depends on itself (%s -> %s%s); give one of these a "
                        "number",
                        variables->name[first], variables->name[first], cycle,
                        variables->name[first]);
}

/* Evaluates a variable after those that it uses. The YAML reader's limit on the keys of a map
 * bounds the depth. */
static gw_status evaluate_variable(const depth_first_search *search, size_t index, gw_error *err)
{
    gw_variables *variables = search->variables;
    if (search->state[index] == EVALUATED)
        return GW_OK;
    if (search->state[index] == ON_PATH)
        return reject_cycle(search, index, err);
    search->state[index] = ON_PATH;
    const gw_node *node = variables->definition[index];
    bool flag = false;
    if (gw_parse_flag(node->text, &flag)) {
        variables->value[index] = flag ? 1 : 0;
        search->state[index] = EVALUATED;
        return GW_OK;
    }
    for (const char *at = node->text; *at; at += token_length(at)) {
        search->next[index] = variable_at(variables, at);
        if (search->next[index] < variables->count)
            GW_TRY(evaluate_variable(search, search->next[index], err));
    }
    search->state[index] = EVALUATED;
    return gw_variables_evaluate(variables, node, variables->name[index], &variables->value[index],
                                 err);
}

static gw_status check_variable(const gw_node *key, const gw_node *definition, gw_error *err)
{
    const char *name = key->text;
    const size_t length = strlen(name);
    if (strspn(name, LETTERS) == 0 || strspn(name, name_characters) != length ||
        length > MAX_NAME_LENGTH)
        return GW_BAD_INPUT(err, key->place,
                            "'%s' cannot name a variable; begin with a letter, and use at most %d "
                            "letters, digits and underscores",
                            gw_node_quote(key).text, MAX_NAME_LENGTH);
    if (gw_formula_reserves(name) || gw_is_value_word(name))
        return GW_BAD_INPUT(err, key->place, "'%s' already has a meaning %s; rename the variable",
                            name, gw_formula_reserves(name) ? "in formulas" : "as a value");
    if (definition->kind != GW_NODE_TEXT)
        return GW_BAD_INPUT(err, definition->place,
                            "the variable %s = %s is not allowed; give one number or one formula",
                            name, gw_node_quote(definition).text);
    return GW_OK;
}

gw_status gw_variables_read(gw_arena *arena, const gw_node *section, gw_variables *variables,
                            gw_error *err)
{
    *variables = (gw_variables){.arena = arena};
    if (!section)
        return GW_OK;
    if (section->kind != GW_NODE_MAP)
        return GW_BAD_INPUT(err, section->place,
                            "variables is %s, but must hold names with values, as in {angle: 90}",
                            gw_node_quote(section).text);
    const size_t count = section->count;
    *variables = (gw_variables){arena,
                                count,
                                GW_NEW(arena, const char *, count),
                                section->item,
                                GW_NEW(arena, double, count),
                                GW_NEW(arena, bool, count)};
    const depth_first_search search = {variables, GW_NEW(arena, search_state, count),
                                       GW_NEW(arena, size_t, count)};
    if (arena->failed)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < count; k++) {
        GW_TRY(check_variable(section->key[k], section->item[k], err));
        variables->name[k] = section->key[k]->text;
    }
    for (size_t k = 0; k < count; k++)
        GW_TRY(evaluate_variable(&search, k, err));
    return GW_OK;
}

gw_status gw_document_set_or_assign(gw_arena *arena, const gw_node **root, const char *key,
                                    const char *value, gw_error *err)
{
    if (!gw_node_has_key(gw_node_get(*root, "variables"), key))
        return gw_document_set(arena, root, key, value, err);
    char path[sizeof "variables." + MAX_NAME_LENGTH];
    gw_format(path, sizeof path, "variables.%s", key);
    return gw_document_set(arena, root, path, value, err);
}
