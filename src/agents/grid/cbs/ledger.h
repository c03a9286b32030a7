/* A hash table from 64 bits to 32 that is emptied in no time. Start from {0}, and free `slot`. */
#ifndef GW_AGENTS_GRID_CBS_LEDGER_H
#define GW_AGENTS_GRID_CBS_LEDGER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct gw_ledger_slot {
    uint64_t key;
    uint32_t value, age;
} gw_ledger_slot;

typedef struct gw_ledger {
    gw_ledger_slot *slot;
    size_t slots, count;
    uint32_t age;
    uint32_t spare; /* stands in for a value once memory has run out */
    bool failed;
} gw_ledger;

void gw_ledger_clear(gw_ledger *ledger);
bool gw_ledger_grow(gw_ledger *ledger);

static inline gw_ledger_slot *gw_ledger_probe(const gw_ledger *ledger, uint64_t key)
{
    for (size_t at = (size_t)(key * 0x9E3779B97F4A7C15U >> 32);; at++) {
        gw_ledger_slot *slot = &ledger->slot[at & (ledger->slots - 1)];
        if (slot->age != ledger->age || slot->key == key)
            return slot;
    }
}

/* 0 if the key is absent. */
static inline uint32_t gw_ledger_get(const gw_ledger *ledger, uint64_t key)
{
    const gw_ledger_slot *slot = ledger->count ? gw_ledger_probe(ledger, key) : NULL;
    return slot && slot->age == ledger->age ? slot->value : 0;
}

/* Adds the key with 0 if it is absent. The pointer lasts until the next key is added. */
static inline uint32_t *gw_ledger_at(gw_ledger *ledger, uint64_t key)
{
    if (3 * ledger->count >= ledger->slots && !gw_ledger_grow(ledger))
        return &ledger->spare;
    gw_ledger_slot *slot = gw_ledger_probe(ledger, key);
    if (slot->age != ledger->age) {
        *slot = (gw_ledger_slot){key, 0, ledger->age};
        ledger->count++;
    }
    return &slot->value;
}

static inline uint64_t gw_key_of(uint32_t cell, uint32_t step)
{
    return step * UINT64_C(0x100000000) + cell;
}

#endif
