/* Writes nodes and parameter tables as YAML. */
#include "io/emit.h"

#include "io/yaml.h"

#include <string.h>

static void emit_text(const char *text, const gw_node *names, FILE *file)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-.";
    /* YAML 1.1 takes such numbers as 1e3 and -.5 for text. */
    double value = 0;
    char number[GW_NUMBER_SIZE];
    if (gw_parse_number(text, &value) &&
        (strpbrk(text, "eE") || strstr(text, "-.") || strstr(text, "+.")) &&
        !gw_node_has_key(names, text)) {
        gw_print_for_yaml(number, value);
        text = number;
    }
    if (!text[strspn(text, plain)] && strcmp(text, "-") != 0 && !gw_yaml_is_null(text)) {
        (void)fputs(text, file);
        return;
    }
    (void)fputc('"', file);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c < ' ')
            (void)fprintf(file, "\\x%02x", *c);
        else
            (void)fprintf(file, "%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
    }
    (void)fputc('"', file);
}

/* The parser bounds the depth of the tree. */
void gw_emit_node(const gw_node *node, const gw_node *names, FILE *file)
{
    if (node->kind == GW_NODE_NULL) {
        (void)fputs("null", file);
    } else if (node->kind == GW_NODE_TEXT) {
        emit_text(node->text, names, file);
    } else {
        const bool is_map = node->kind == GW_NODE_MAP;
        (void)fputc(is_map ? '{' : '[', file);
        for (size_t i = 0; i < node->count; i++) {
            (void)fputs(i ? ", " : "", file);
            if (is_map) {
                emit_text(node->key[i]->text, names, file);
                (void)fputs(": ", file);
            }
            gw_emit_node(node->item[i], names, file);
        }
        (void)fputc(is_map ? '}' : ']', file);
    }
}

void gw_emit_params(const gw_param *table, const void *values, const char *indent, FILE *file)
{
    for (; table->name; table++) {
        char entry[128];
        gw_format(entry, sizeof entry, "%s%s: %s", indent, table->name,
                  gw_param_value(table, values).text);
        (void)fprintf(file, "%-26s # %s%s%s\n", entry, table->unit ? table->unit : "",
                      table->unit ? "; " : "", table->help);
    }
}
