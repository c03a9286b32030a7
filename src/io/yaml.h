/* Parsing YAML text into a tree of nodes. */
#ifndef GW_IO_YAML_H
#define GW_IO_YAML_H

#include "io/node.h"

/* Parses UTF-8 text. An empty document gives a node of kind NULL. Without `has_lines` the text is
 * not a file but the value of a setting, and messages give no line. */
gw_status gw_yaml_read(gw_arena *arena, const char *text, const char *file, bool has_lines,
                       const gw_node **root, gw_error *err);

/* Whether YAML reads this text as null where it has no quotes. */
bool gw_yaml_is_null(const char *text);

#endif
