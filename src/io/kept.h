/* Names for what giveway moves aside instead of overwriting it, and the warnings that say so. */
#ifndef GW_IO_KEPT_H
#define GW_IO_KEPT_H

#include <jansson.h>
#include <limits.h>
#include <stdbool.h>

/* The first of NAME.kept-1, NAME.kept-2, ... that is free or has the same bytes as NAME. So the
 * same content is never kept twice. `folder` is an open folder or AT_FDCWD. */
void gw_kept_name(int folder, const char *name, char kept[PATH_MAX]);

/* Adds "PATH: WHAT is kept as KEPT" to the warnings. Returns false if memory runs out. */
bool gw_warn_of_kept(json_t *warnings, const char *path, const char *what, const char *kept);

/* Copies those warnings from a part of a study that has a folder of its own. Any thread may call
 * this. Returns false if memory runs out. */
bool gw_pass_on_kept(json_t *warnings, const json_t *from);

#endif
