/* For kernels that take several of an agent's neighbours at once. A list of slots is padded with
 * copies of its first, so a pack may run past its end. */
#ifndef GW_AGENTS_ENGINE_PACKS_H
#define GW_AGENTS_ENGINE_PACKS_H

#include "agents/engine/crowd.h"
#include "core/pack.h"

/* array[slot[lane]] field, for each lane. The field may be left empty. */
// NOLINTBEGIN(bugprone-macro-parentheses): a field's name cannot stand in brackets
#ifdef GW_BUILDING_AVX2
#define GW_GATHER(array, slot, field)                                                        \
    ((gw_pack){(array)[(slot)[0]] field, (array)[(slot)[1]] field, (array)[(slot)[2]] field, \
               (array)[(slot)[3]] field})
#else
#define GW_GATHER(array, slot, field) ((gw_pack)(array)[(slot)[0]] field)
#endif
// NOLINTEND(bugprone-macro-parentheses)

typedef struct gw_offsets {
    gw_pack x, y, square;
} gw_offsets;

/* As gw_offset_to. */
GW_INLINE gw_offsets gw_offsets_to(const gw_crowd *crowd, const gw_agent *agent,
                                   const uint32_t *slot)
{
    gw_pack x = GW_GATHER(crowd->grid.x, slot, ) - agent->position.x;
    const gw_pack y = GW_GATHER(crowd->grid.y, slot, ) - agent->position.y;
    const gw_bits on_spot = x * x + y * y < 1e-24;
    if (__builtin_expect(gw_any(on_spot), 0))
        x = gw_where(on_spot,
                     gw_where(GW_GATHER(crowd->body, slot, .walker) > (double)agent->walker,
                              GW_PACK_OF(1e-9), GW_PACK_OF(-1e-9)),
                     x);
    return (gw_offsets){x, y, x * x + y * y};
}

#endif
