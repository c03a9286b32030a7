/* Reading an array from NumPy's .npy format. */
#ifndef GW_IO_ARRAY_READ_H
#define GW_IO_ARRAY_READ_H

#include <giveway/grid.h>

#include "core/memory.h"
#include "io/array.h"

/* Converts floats, integers or booleans of rank 1 or 2 to finite doubles, which lie in the arena.
 * Errors name the file, and point to `place`. */
gw_status gw_array_read(const char *path, gw_place place, gw_arena *arena, gw_view *array,
                        gw_error *err);

/* The same for an array in row-major order of any rank up to GW_MAX_RANK, as giveway writes it. */
gw_status gw_array_read_packed(const char *path, gw_arena *arena, gw_array *array, gw_error *err);

#endif
