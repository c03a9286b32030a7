/* Parses, checks and prints the values of a parameter table, and rejects unknown keys. */
#include "io/params.h"

#include "core/point.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static bool allows_auto(const gw_param *param)
{
    return param->type != GW_PARAM_CHOICE && strcmp(param->default_value, "auto") == 0;
}

bool gw_param_is_auto(const gw_param *param, double value)
{
    return allows_auto(param) && (param->min < 0 ? isnan(value) : value == GW_AUTO);
}

const gw_param *gw_params_find(const gw_param *table, const char *name)
{
    for (; table && table->name; table++)
        if (strcmp(table->name, name) == 0)
            return table;
    return NULL;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

bool gw_parse_grouped_number(const char *text, double *value)
{
    char plain[2 * GW_NUMBER_SIZE];
    if (!strchr(text, '_') || strlen(text) >= sizeof plain)
        return gw_parse_number(text, value);
    size_t length = 0;
    for (const char *c = text; *c; c++)
        if (*c != '_' || c == text || !is_digit(c[-1]) || !is_digit(c[1]))
            plain[length++] = *c;
    plain[length] = '\0';
    return gw_parse_number(plain, value);
}

static bool parse_in_range(const gw_param *param, const char *text, double *value)
{
    if (allows_auto(param) && strcasecmp(text, "auto") == 0) {
        *value = param->min < 0 ? NAN : GW_AUTO;
        return true;
    }
    return gw_parse_grouped_number(text, value) && *value >= param->min && *value <= param->max;
}

static bool parse_integer(const gw_param *param, const char *text, int *field)
{
    double value = 0;
    if (!parse_in_range(param, text, &value) || value != floor(value))
        return false;
    *field = (int)value;
    return true;
}

static bool parse_choice(const char *const *choices, const char *text, int *field)
{
    for (int i = 0; choices[i]; i++) {
        if (strcasecmp(choices[i], text) == 0) {
            *field = i;
            return true;
        }
    }
    return false;
}

bool gw_parse_flag(const char *text, bool *field)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", NULL};
    int index = 0;
    if (!parse_choice(words, text, &index))
        return false;
    *field = index % 2 == 1;
    return true;
}

static bool parse_interval(const gw_node *node, gw_interval *field)
{
    if (strcasecmp(node->text, "none") == 0) {
        *field = (gw_interval){-INFINITY, INFINITY};
    } else if (node->kind == GW_NODE_LIST) {
        if (node->count != 2 || !gw_parse_grouped_number(node->item[0]->text, &field->lower) ||
            !gw_parse_grouped_number(node->item[1]->text, &field->upper))
            return false;
    } else if (gw_parse_grouped_number(node->text, &field->upper)) {
        field->lower = -field->upper;
    } else {
        return false;
    }
    return field->lower <= 0 && field->upper >= 0;
}

static bool parse_value(const gw_param *param, const gw_node *node, void *values)
{
    void *field = (char *)values + param->offset;
    switch (param->type) {
    case GW_PARAM_NUMBER:
        return parse_in_range(param, node->text, field);
    case GW_PARAM_INTEGER:
        return parse_integer(param, node->text, field);
    case GW_PARAM_FLAG:
        return gw_parse_flag(node->text, field);
    case GW_PARAM_CHOICE:
        return parse_choice(param->choices, node->text, field);
    case GW_PARAM_INTERVAL:
        return parse_interval(node, field);
    }
    return false;
}

void gw_params_defaults(const gw_param *table, void *values)
{
    for (; table->name; table++) {
        const gw_node node = {.kind = GW_NODE_TEXT, .text = table->default_value};
        (void)parse_value(table, &node, values);
    }
}

void gw_param_allowed(const gw_param *param, char *out, size_t size)
{
    out[0] = '\0';
    switch (param->type) {
    case GW_PARAM_NUMBER:
        gw_append(out, size, "a number from %g to %g", param->min, param->max);
        break;
    case GW_PARAM_INTEGER:
        gw_append(out, size, "a whole number from %.0f to %.0f", param->min, param->max);
        break;
    case GW_PARAM_FLAG:
        gw_append(out, size, "true or false");
        break;
    case GW_PARAM_CHOICE:
        for (const char *const *choice = param->choices; *choice; choice++) {
            gw_append(out, size, "%s", *choice);
            if (choice[1])
                gw_append(out, size, "%s", choice[2] ? ", " : " or ");
        }
        break;
    case GW_PARAM_INTERVAL:
        gw_append(out, size,
                  "none, b >= 0 for [-b, b], or [lower, upper] with lower <= 0 <= upper");
        break;
    }
    if (allows_auto(param))
        gw_append(out, size, ", or auto");
}

static const char *number_hint(const gw_param *param, const char *text)
{
    double value = 0;
    const bool numeric = param->type == GW_PARAM_NUMBER || param->type == GW_PARAM_INTERVAL;
    if (!numeric || gw_parse_grouped_number(text, &value) || !strpbrk(text, "0123456789"))
        return "";
    return strchr(text, ',') ? " (write a decimal point, not a comma)" : " (digits alone, no unit)";
}

gw_status gw_param_read(const gw_param *param, const gw_node *node, void *values, gw_error *err)
{
    if (parse_value(param, node, values))
        return GW_OK;
    char allowed[160];
    gw_param_allowed(param, allowed, sizeof allowed);
    return GW_BAD_INPUT(err, node->place, "%s = %s is not allowed; give %s%s%s%s", param->name,
                        gw_node_quote(node).text, allowed, param->unit ? ", in " : "",
                        param->unit ? param->unit : "", number_hint(param, node->text));
}

gw_status gw_params_read(const gw_param *table, const gw_node *map, void *values, gw_error *err)
{
    for (; table->name; table++) {
        const gw_node *node = gw_node_get(map, table->name);
        if (node)
            GW_TRY(gw_param_read(table, node, values, err));
    }
    return GW_OK;
}

static void print_interval(gw_quote *out, gw_interval interval)
{
    char lower[GW_NUMBER_SIZE];
    char upper[GW_NUMBER_SIZE];
    gw_print_for_yaml(lower, interval.lower);
    gw_print_for_yaml(upper, interval.upper);
    if (interval.lower != -interval.upper)
        gw_format(out->text, sizeof out->text, "[%s, %s]", lower, upper);
    else
        gw_format(out->text, sizeof out->text, "%s", isinf(interval.upper) ? "none" : upper);
}

gw_quote gw_param_value(const gw_param *param, const void *values)
{
    const void *field = (const char *)values + param->offset;
    gw_quote out = {"auto"};
    switch (param->type) {
    case GW_PARAM_NUMBER:
    case GW_PARAM_INTEGER: {
        const double value =
            param->type == GW_PARAM_NUMBER ? *(const double *)field : *(const int *)field;
        if (!gw_param_is_auto(param, value))
            gw_print_for_yaml(out.text, value);
        break;
    }
    case GW_PARAM_FLAG:
        gw_format(out.text, sizeof out.text, "%s", *(const bool *)field ? "true" : "false");
        break;
    case GW_PARAM_CHOICE:
        gw_format(out.text, sizeof out.text, "%s", param->choices[*(const int *)field]);
        break;
    case GW_PARAM_INTERVAL:
        print_interval(&out, *(const gw_interval *)field);
        break;
    }
    return out;
}

/* The key with that index, names first; NULL just past the last. */
static const char *key_at(gw_keys keys, size_t index)
{
    for (const char *const *name = keys.names; name && *name; name++, index--)
        if (index == 0)
            return *name;
    return keys.table ? keys.table[index].name : NULL;
}

bool gw_keys_have(gw_keys keys, const char *name)
{
    for (size_t i = 0; key_at(keys, i); i++)
        if (strcmp(key_at(keys, i), name) == 0)
            return true;
    return false;
}

gw_status gw_keys_reject(gw_keys keys, const gw_node *key, const char *what, gw_error *err)
{
    gw_spell_checker spell_checker = {.word = key->text};
    char remedy[400] = "it takes ";
    for (size_t i = 0; key_at(keys, i); i++) {
        gw_spell_checker_add(&spell_checker, key_at(keys, i));
        gw_append(remedy, sizeof remedy, "%s%s", i ? ", " : "", key_at(keys, i));
    }
    double number = 0;
    if (gw_parse_number(key->text, &number))
        gw_format(remedy, sizeof remedy, "is a decimal comma before it? Write a point");
    else if (strchr(key->text, ')'))
        gw_format(remedy, sizeof remedy, "write lists in square brackets, and formulas in quotes");
    else if (strpbrk(key->text, ":="))
        gw_format(remedy, sizeof remedy, "write 'key: value', with a space after the colon");
    else if (spell_checker.best)
        gw_format(remedy, sizeof remedy, "did you mean '%s'?", spell_checker.best);
    return GW_BAD_INPUT(err, key->place, "unknown key '%s' in %s; %s", gw_node_quote(key).text,
                        what, remedy);
}

gw_status gw_keys_check(gw_keys keys, const gw_node *map, const char *what, gw_error *err)
{
    if (map->kind != GW_NODE_MAP)
        return GW_BAD_INPUT(err, map->place, "%s is %s, but must hold keys, as in {%s: ...}", what,
                            gw_node_quote(map).text, key_at(keys, 0));
    for (size_t i = 0; i < map->count; i++)
        if (!gw_keys_have(keys, map->key[i]->text))
            return gw_keys_reject(keys, map->key[i], what, err);
    return GW_OK;
}

gw_status gw_read_numbers(const gw_node *node, const char *name, const char *form, size_t count,
                          double *values, gw_error *err)
{
    const bool is_list = node->kind == GW_NODE_LIST;
    bool valid = is_list && node->count == count;
    if (valid)
        for (size_t i = 0; i < count; i++)
            valid &= gw_parse_grouped_number(node->item[i]->text, &values[i]) &&
                     fabs(values[i]) <= GW_MAX_COORDINATE;
    if (valid)
        return GW_OK;
    return GW_BAD_INPUT(err, node->place, "%s = %s is not allowed; give %s, each within +-%g%s",
                        name, gw_node_quote(node).text, form, GW_MAX_COORDINATE,
                        is_list && node->count > count ? " (decimals take a point)" : "");
}

gw_status gw_format_key_check(const gw_node *root, int version, gw_error *err)
{
    const gw_node *node = gw_node_get(root, "format");
    double given = 0;
    if (!node || (gw_parse_grouped_number(node->text, &given) && given == version))
        return GW_OK;
    return GW_BAD_INPUT(err, node->place,
                        "format = %s is unknown to giveway %s, which reads format %d; %s",
                        gw_node_quote(node).text, gw_version(), version,
                        given > version ? "upgrade giveway" : "correct it, or leave it out");
}
