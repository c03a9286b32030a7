/* The tree of a YAML document. Each node remembers where it was written, for messages. */
#ifndef GW_IO_NODE_H
#define GW_IO_NODE_H

#include "core/memory.h"

typedef enum gw_node_kind { GW_NODE_NULL, GW_NODE_TEXT, GW_NODE_LIST, GW_NODE_MAP } gw_node_kind;

typedef struct gw_node {
    gw_node_kind kind;
    gw_place place;
    int column;                  /* of the text's first character, counted from 1 */
    const char *text;            /* "" unless kind is TEXT */
    size_t count;                /* items of a list or map */
    const struct gw_node **item; /* the items of a list; the values of a map */
    const struct gw_node **key;  /* the keys of a map, all of kind TEXT */
} gw_node;

/* Of lists and maps within each other. It bounds every recursion over a tree. */
enum { GW_MAX_DEPTH = 32 };

/* The value of a key. NULL if `map` is NULL or no map, or if the key is absent or null. */
const gw_node *gw_node_get(const gw_node *map, const char *key);

/* Whether `map` is a map with that key, whose value may be null. */
bool gw_node_has_key(const gw_node *map, const char *key);

/* The value as a message quotes it, shortened to fit. */
typedef struct gw_quote {
    char text[72];
} gw_quote;

gw_quote gw_node_quote(const gw_node *node);

#endif
