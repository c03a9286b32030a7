/* Looking up a key in a node, and quoting a node in a message. */
#include "io/node.h"

#include <string.h>

const gw_node *gw_node_get(const gw_node *map, const char *key)
{
    if (!map || map->kind != GW_NODE_MAP)
        return NULL;
    for (size_t i = 0; i < map->count; i++)
        if (strcmp(map->key[i]->text, key) == 0)
            return map->item[i]->kind == GW_NODE_NULL ? NULL : map->item[i];
    return NULL;
}

bool gw_node_has_key(const gw_node *map, const char *key)
{
    for (size_t i = 0; map && map->kind == GW_NODE_MAP && i < map->count; i++)
        if (strcmp(map->key[i]->text, key) == 0)
            return true;
    return false;
}

/* A UTF-8 character has at most four bytes. A quote that comes so close to its buffer's end may
 * have been cut. It is then shortened to make room for "..." and the final zero. */
enum { MAX_CHARACTER = 4, QUOTE_RESERVE = MAX_CHARACTER + sizeof "..." };

static void append_node(gw_quote *quote, const gw_node *node)
{
    char *out = quote->text;
    const size_t size = sizeof quote->text;
    if (node->kind == GW_NODE_NULL || node->kind == GW_NODE_TEXT) {
        gw_append(out, size, "%s", node->kind == GW_NODE_NULL ? "null" : node->text);
        return;
    }
    gw_append(out, size, node->kind == GW_NODE_MAP ? "{" : "[");
    for (size_t i = 0; i < node->count && strlen(out) + MAX_CHARACTER < size; i++) {
        gw_append(out, size, "%s", i ? ", " : "");
        if (node->kind == GW_NODE_MAP)
            gw_append(out, size, "%s: ", node->key[i]->text);
        append_node(quote, node->item[i]);
    }
    gw_append(out, size, node->kind == GW_NODE_MAP ? "}" : "]");
}

gw_quote gw_node_quote(const gw_node *node)
{
    gw_quote quote = {""};
    append_node(&quote, node);
    for (char *c = quote.text; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    if (strlen(quote.text) + QUOTE_RESERVE > sizeof quote.text)
        memcpy(quote.text + gw_utf8_prefix(quote.text, sizeof quote.text - QUOTE_RESERVE), "...",
               sizeof "...");
    return quote;
}
