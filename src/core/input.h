/* Reading a text file, however it was saved. */
#ifndef GW_CORE_INPUT_H
#define GW_CORE_INPUT_H

#include "core/error.h"

/* Returns the file as a UTF-8 string without a byte-order mark, for the caller to free. UTF-16 is
 * converted, and bytes that are not UTF-8 are read as Latin-1. */
gw_status gw_read_text(const char *path, size_t max_bytes, char **text, gw_error *err);

#endif
