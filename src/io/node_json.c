/* Turns the nodes of a document into Jansson's values. */
#include "io/node_json.h"

json_t *gw_node_json(const gw_node *node)
{
    double number = 0;
    if (node->kind == GW_NODE_NULL)
        return json_null();
    if (node->kind == GW_NODE_TEXT)
        return gw_parse_number(node->text, &number) ? json_real(number) : json_string(node->text);
    json_t *container = node->kind == GW_NODE_MAP ? json_object() : json_array();
    for (size_t k = 0; k < node->count; k++) {
        json_t *part = gw_node_json(node->item[k]);
        if (node->kind == GW_NODE_MAP ? json_object_set_new(container, node->key[k]->text, part)
                                      : json_array_append_new(container, part)) {
            json_decref(container);
            return NULL;
        }
    }
    return container;
}

char *gw_json_into_text(json_t *json)
{
    char *text = json_dumps(json, JSON_ENCODE_ANY);
    json_decref(json);
    return text;
}
