/* Arenas, growing arrays, the limits on memory, and copying structs between versions of the
 * library. */
#include "core/memory.h"

#include "core/cgroup.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { VECTOR_ALIGNMENT = 64 }; /* bytes, those of the widest vector and of a cache line */

/* One piece of work may take this much of the usable memory. The rest is left for what its estimate
 * omits, and for other programs. */
static const double allowed_fraction = 0.8;

struct gw_arena_block {
    struct gw_arena_block *earlier;
};

/* With pages of 2 MB, a large array causes fewer page faults and fewer TLB misses. */
static void ask_for_huge_pages(void *start, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)2 << 20;
    const size_t skipped = page - (uintptr_t)start % page;
    if (bytes >= 2 * page)
        (void)madvise((char *)start + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#else
    (void)start, (void)bytes;
#endif
}

static void *allocate(gw_arena *arena, size_t count, size_t size, bool zeroed)
{
    const size_t overhead = sizeof(struct gw_arena_block) + VECTOR_ALIGNMENT;
    const bool countable = size == 0 || count <= (SIZE_MAX - overhead) / size;
    const size_t bytes = overhead + count * size;
    struct gw_arena_block *block = NULL;
    if (countable)
        block = zeroed ? calloc(1, bytes) : malloc(bytes);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    ask_for_huge_pages(block, count * size);
    block->earlier = arena->last;
    arena->last = block;
    char *start = (char *)(block + 1);
    return start + (VECTOR_ALIGNMENT - (uintptr_t)start % VECTOR_ALIGNMENT);
}

void *gw_arena_alloc(gw_arena *arena, size_t count, size_t size)
{
    return allocate(arena, count, size, true);
}

void *gw_arena_alloc_unset(gw_arena *arena, size_t count, size_t size)
{
    return allocate(arena, count, size, false);
}

char *gw_arena_text(gw_arena *arena, const char *text, size_t length)
{
    char *copy = GW_NEW(arena, char, length + 1);
    if (copy)
        memcpy(copy, text, length);
    return copy;
}

void gw_arena_free(gw_arena *arena)
{
    /* The arena may itself lie in one of its blocks. */
    struct gw_arena_block *block = arena->last;
    *arena = (gw_arena){0};
    while (block) {
        struct gw_arena_block *earlier = block->earlier;
        free(block);
        block = earlier;
    }
}

void *gw_grow(void *array, size_t *capacity, size_t needed, size_t item_size)
{
    if (array && needed <= *capacity)
        return array;
    if (needed > SIZE_MAX / 4 / item_size)
        return NULL;
    /* Growing by half keeps the cost per item constant. Small arrays grow by a few items more. */
    const size_t larger = needed + needed / 2 + 8;
    void *grown = realloc(array, larger * item_size);
    if (grown)
        *capacity = larger;
    return grown;
}

double gw_usable_bytes(void)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, (double)limit.rlim_cur);
    const char *given = getenv("GIVEWAY_MEMORY");
    double megabytes = 0;
    if (given && gw_parse_number(given, &megabytes) && megabytes > 0)
        bytes = fmin(bytes, 1e6 * megabytes);
    return fmin(bytes, gw_cgroup_memory_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
}

gw_status gw_memory_check(double bytes, const char *work, const char *remedy, gw_place place,
                          gw_error *err)
{
    const double surely_fits = 16e6; /* bytes; smaller work skips the system calls */
    if (bytes <= surely_fits)
        return GW_OK;
    const double usable = gw_usable_bytes();
    if (bytes <= allowed_fraction * usable)
        return GW_OK;
    return GW_FAIL(
        err, GW_ERR_MEMORY, place,
        "%s needs %.*g GB of memory, and may take %.3g GB, which is %.0f %% of what there is; %s",
        work, bytes < 1e12 ? 3 : 5, bytes / 1e9, allowed_fraction * usable / 1e9,
        100 * allowed_fraction, remedy);
}

void gw_give_struct(void *theirs, size_t their_size, const void *ours, size_t our_size)
{
    memset(theirs, 0, their_size);
    memcpy(theirs, ours, our_size < their_size ? our_size : their_size);
}

gw_status gw_take_struct(void *ours, size_t our_size, const void *theirs, size_t their_size,
                         const char *type, gw_error *err)
{
    if (their_size == 0)
        return GW_BAD_INPUT(err, GW_NOWHERE, "this %s has no size; set that to sizeof(%s)", type,
                            type);
    if (their_size <= sizeof(void *))
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "this %s has the size %zu, which leaves out all its fields; give "
                            "sizeof(%s), not the size of a pointer",
                            type, their_size, type);
    for (size_t k = our_size; k < their_size; k++)
        if (((const char *)theirs)[k])
            return GW_BAD_INPUT(
                err, GW_NOWHERE,
                "this %s sets a field that giveway %s does not know; use a newer library", type,
                gw_version());
    memcpy(ours, theirs, our_size < their_size ? our_size : their_size);
    return GW_OK;
}
