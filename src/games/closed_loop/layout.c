/* Pads the rows of a field. The ghosts before a row lie at the end of the one below. */
#include "games/closed_loop/layout.h"

enum { WIDEST_PACK = 8 };

gw_status gw_loop_layout_init(gw_loop_layout *layout, size_t nodes, double spacing, gw_arena *arena,
                              gw_error *err)
{
    const size_t side = nodes + 2 * (size_t)GW_LOOP_GHOSTS;
    const size_t stride = (side + WIDEST_PACK - 1) / WIDEST_PACK * WIDEST_PACK;
    double *coordinate = GW_NEW(arena, double, stride);
    double *inside = GW_NEW(arena, double, stride);
    if (!coordinate || !inside)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < nodes; i++) {
        coordinate[i] = spacing * ((double)i - (double)(nodes - 1) / 2);
        inside[i] = 1;
    }
    *layout = (gw_loop_layout){nodes, stride, side * stride, spacing, coordinate, inside};
    return GW_OK;
}

double *gw_loop_new_fields(const gw_loop_layout *layout, int fields, gw_arena *arena)
{
    double *array = GW_NEW(arena, double, (size_t)fields * layout->size);
    return array ? array + GW_LOOP_GHOSTS * layout->stride : NULL;
}
