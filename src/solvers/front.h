/* A queue for a marching front: a ring of narrow buckets of rising keys, each unsorted. A key that
 * lies beyond the ring waits in it for as many turns as it takes. */
#ifndef GW_SOLVERS_FRONT_H
#define GW_SOLVERS_FRONT_H

#include <stdint.h>

enum { GW_FRONT_BUCKETS = 1024 };

typedef struct gw_front_entry {
    double key;
    uint32_t item;
    uint32_t next; /* in its bucket, or in the list of unused entries; 0 ends a list */
} gw_front_entry;

/* Start from {0}, with `per_key` and a pool that has room for all entries and one more. */
typedef struct gw_front {
    double per_key; /* buckets per unit of key */
    gw_front_entry *pool;
    uint32_t used, unused, waiting;
    int64_t current; /* no bucket before it holds anything */
    uint32_t bucket[GW_FRONT_BUCKETS];
} gw_front;

static inline int64_t gw_front_bucket_of(const gw_front *front, double key)
{
    const double exact = key * front->per_key;
    const int64_t bucket = (int64_t)(exact < 1e18 ? exact : 1e18);
    return bucket < front->current ? front->current : bucket;
}

static inline void gw_front_push(gw_front *front, double key, uint32_t item)
{
    uint32_t *first = &front->bucket[gw_front_bucket_of(front, key) & (GW_FRONT_BUCKETS - 1)];
    const uint32_t place = front->unused ? front->unused : ++front->used;
    front->unused = front->pool[place].next;
    front->pool[place] = (gw_front_entry){key, item, *first};
    *first = place;
    front->waiting++;
}

/* Moves the items of the first bucket that has any to `item`, and returns their count. */
static inline uint32_t gw_front_take(gw_front *front, uint32_t *item)
{
    uint32_t count = 0;
    int64_t soonest = INT64_MAX;
    for (int passed = 1; front->waiting > 0; passed++) {
        for (uint32_t *link = &front->bucket[front->current & (GW_FRONT_BUCKETS - 1)];
             *link != 0;) {
            const uint32_t place = *link;
            gw_front_entry *entry = &front->pool[place];
            const int64_t due = gw_front_bucket_of(front, entry->key);
            if (due > front->current) {
                soonest = due < soonest ? due : soonest;
                link = &entry->next;
                continue;
            }
            item[count++] = entry->item;
            *link = entry->next;
            entry->next = front->unused;
            front->unused = place;
            front->waiting--;
        }
        if (count > 0)
            break;
        front->current = passed == GW_FRONT_BUCKETS ? soonest : front->current + 1;
    }
    return count;
}

#endif
