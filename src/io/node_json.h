/* A YAML document as JSON. */
#ifndef GW_IO_NODE_JSON_H
#define GW_IO_NODE_JSON_H

#include "io/node.h"

#include <jansson.h>

/* Text that is a number becomes one, so that 200 and 2e2 are equal. NULL if memory runs out. */
json_t *gw_node_json(const gw_node *node);

/* The value as text with every digit, for the caller to free. It releases the value, which may be
 * NULL. */
char *gw_json_into_text(json_t *json);

#endif
