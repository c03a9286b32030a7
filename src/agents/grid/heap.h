/* A binary heap of items by rising key. Start from {0}, and free `entry`. */
#ifndef GW_AGENTS_GRID_HEAP_H
#define GW_AGENTS_GRID_HEAP_H

#include "core/memory.h"

#include <stdint.h>

typedef struct gw_heap_entry {
    uint64_t key, item;
} gw_heap_entry;

typedef struct gw_heap {
    gw_heap_entry *entry;
    size_t count, capacity;
    bool failed; /* for want of memory, an item was left out */
} gw_heap;

static inline void gw_heap_push(gw_heap *heap, uint64_t key, uint64_t item)
{
    if (heap->count == heap->capacity) {
        gw_heap_entry *grown =
            gw_grow(heap->entry, &heap->capacity, heap->count + 1, sizeof *grown);
        heap->failed |= !grown;
        if (!grown)
            return;
        heap->entry = grown;
    }
    size_t at = heap->count++;
    for (; at > 0 && heap->entry[(at - 1) / 2].key > key; at = (at - 1) / 2)
        heap->entry[at] = heap->entry[(at - 1) / 2];
    heap->entry[at] = (gw_heap_entry){key, item};
}

static inline gw_heap_entry gw_heap_pop(gw_heap *heap)
{
    gw_heap_entry *entry = heap->entry;
    const gw_heap_entry top = entry[0];
    const gw_heap_entry last = entry[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; child = 2 * at + 1) {
        child += child + 1 < heap->count && entry[child + 1].key < entry[child].key;
        if (entry[child].key >= last.key)
            break;
        entry[at] = entry[child];
        at = child;
    }
    entry[at] = last;
    return top;
}

#endif
