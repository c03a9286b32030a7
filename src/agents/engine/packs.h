/* Loads several of an agent's neighbours into SIMD packs, for the models' kernels. A list of slots
 * is padded with copies of its first, so a pack may run past its end. */
#ifndef GW_AGENTS_ENGINE_PACKS_H
#define GW_AGENTS_ENGINE_PACKS_H

#include "agents/engine/neighbours.h"
#include "core/pack.h"

/* array[slot[lane]] field, for each lane. The field may be left empty. */
// NOLINTBEGIN(bugprone-macro-parentheses): a field's name cannot stand in brackets
#if defined GW_BUILDING_AVX512
#define GW_GATHER(array, slot, field)                                                        \
    ((gw_pack){(array)[(slot)[0]] field, (array)[(slot)[1]] field, (array)[(slot)[2]] field, \
               (array)[(slot)[3]] field, (array)[(slot)[4]] field, (array)[(slot)[5]] field, \
               (array)[(slot)[6]] field, (array)[(slot)[7]] field})
#elif defined GW_BUILDING_AVX2
#define GW_GATHER(array, slot, field)                                                        \
    ((gw_pack){(array)[(slot)[0]] field, (array)[(slot)[1]] field, (array)[(slot)[2]] field, \
               (array)[(slot)[3]] field})
#else
#define GW_GATHER(array, slot, field) ((gw_pack)(array)[(slot)[0]] field)
#endif

/* The field of a group's agents, in the pack that begins at `lane`. */
#define GW_LANES_OF(group, lane, field) \
    GW_GATHER((group)->agent + (lane), ((const int[]){0, 1, 2, 3, 4, 5, 6, 7}), ->field)
// NOLINTEND(bugprone-macro-parentheses)

typedef struct gw_offsets {
    gw_pack x, y, square;
} gw_offsets;

/* As gw_offset_to, from a place and a walker per lane to a slot per lane. */
GW_INLINE gw_offsets gw_offsets_from(const gw_crowd *crowd, gw_pack from_x, gw_pack from_y,
                                     gw_pack walker, const uint32_t *slot)
{
    gw_pack x = GW_GATHER(crowd->grid.x, slot, ) - from_x;
    const gw_pack y = GW_GATHER(crowd->grid.y, slot, ) - from_y;
    const gw_pack_mask on_spot = x * x + y * y < GW_COINCIDENT * GW_COINCIDENT;
    if (__builtin_expect(gw_any(on_spot), 0))
        x = gw_pack_select(on_spot,
                           gw_pack_select(GW_GATHER(crowd->body, slot, .walker) > walker,
                                          GW_PACK_OF(GW_PARTING), GW_PACK_OF(-GW_PARTING)),
                           x);
    return (gw_offsets){x, y, x * x + y * y};
}

/* The same from one agent. */
GW_INLINE gw_offsets gw_offsets_to(const gw_crowd *crowd, const gw_agent *agent,
                                   const uint32_t *slot)
{
    return gw_offsets_from(crowd, GW_PACK_OF(agent->position.x), GW_PACK_OF(agent->position.y),
                           GW_PACK_OF((double)agent->walker), slot);
}

#endif
