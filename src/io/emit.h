/* Writing YAML that reads back the same. Write errors are left in the stream. */
#ifndef GW_IO_EMIT_H
#define GW_IO_EMIT_H

#include "io/params.h"

/* The node, on one line. Numbers are spelt as YAML 1.1 needs them, except for the keys of the map
 * `names`, which only look like numbers, as an exit 2E1 does. `names` may be NULL. */
void gw_emit_node(const gw_node *node, const gw_node *names, FILE *file);

/* A line for each parameter, with its unit and meaning as a comment. */
void gw_emit_params(const gw_param *table, const void *values, const char *indent, FILE *file);

#endif
