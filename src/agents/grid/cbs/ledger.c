#include "agents/grid/cbs/ledger.h"

#include <stdlib.h>
#include <string.h>

void gw_ledger_clear(gw_ledger *ledger)
{
    ledger->count = 0;
    if (++ledger->age != 0)
        return;
    memset(ledger->slot, 0, ledger->slots * sizeof *ledger->slot);
    ledger->age = 1;
}

bool gw_ledger_grow(gw_ledger *ledger)
{
    const size_t slots = ledger->slots ? 2 * ledger->slots : 256;
    gw_ledger grown = {calloc(slots, sizeof *grown.slot), slots, ledger->count, .age = 1};
    ledger->failed |= !grown.slot;
    ledger->spare = 0;
    if (!grown.slot)
        return false;
    for (const gw_ledger_slot *slot = ledger->slot; slot && slot < ledger->slot + ledger->slots;
         slot++)
        if (slot->age == ledger->age)
            *gw_ledger_probe(&grown, slot->key) = (gw_ledger_slot){slot->key, slot->value, 1};
    grown.failed = ledger->failed;
    free(ledger->slot);
    *ledger = grown;
    return true;
}
