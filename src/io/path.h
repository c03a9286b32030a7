/* The parts of a file's path. */
#ifndef GW_IO_PATH_H
#define GW_IO_PATH_H

#include <stddef.h>

/* What follows the last slash. */
const char *gw_name_of(const char *path);

/* What follows the last dot of a file's name; "" if there is none. */
const char *gw_extension_of(const char *path);

/* A file's name without its folder and extension, in UTF-8. */
void gw_stem_of(const char *path, char *stem, size_t size);

#endif
