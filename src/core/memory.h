/* Memory: arenas, growing arrays, and refusing work that cannot fit. */
#ifndef GW_CORE_MEMORY_H
#define GW_CORE_MEMORY_H

#include "core/error.h"

/* Allocations that are freed together. Start from {0}; test `failed` once after several. */
typedef struct gw_arena {
    struct gw_arena_block *last;
    bool failed;
} gw_arena;

/* Zeroed, and aligned for any vector kernel. NULL on failure. */
void *gw_arena_alloc(gw_arena *arena, size_t count, size_t size);
#define GW_NEW(arena, type, count) ((type *)gw_arena_alloc(arena, count, sizeof(type)))

/* The same without zeroing, for large arrays that are written before they are read. Their pages
 * cost nothing until then. */
void *gw_arena_alloc_unset(gw_arena *arena, size_t count, size_t size);
#define GW_NEW_UNSET(arena, type, count) ((type *)gw_arena_alloc_unset(arena, count, sizeof(type)))

/* A terminated copy of `length` bytes. */
char *gw_arena_text(gw_arena *arena, const char *text, size_t length);

void gw_arena_free(gw_arena *arena);

/* Returns `array`, or a larger one that replaces it, with room for `needed` items. On failure it
 * returns NULL and leaves the array as it was. */
void *gw_grow(void *array, size_t *capacity, size_t needed, size_t item_size);

/* The least of the machine's memory, the limits on the process, and GIVEWAY_MEMORY in MB. */
double gw_usable_bytes(void);

/* Fails, with the size and the remedy, if `bytes` exceed what this process may use. */
gw_status gw_memory_check(double bytes, const char *work, const char *remedy, gw_place place,
                          gw_error *err);

/* These copy a public struct between the library's version of it and the caller's, which may be
 * shorter or longer. Giving zeroes the fields that only the caller knows. Taking fails unless those
 * fields are zero, and leaves the fields that only the library knows as they were. */
void gw_give_struct(void *theirs, size_t their_size, const void *ours, size_t our_size);
gw_status gw_take_struct(void *ours, size_t our_size, const void *theirs, size_t their_size,
                         const char *type, gw_error *err);

#endif
