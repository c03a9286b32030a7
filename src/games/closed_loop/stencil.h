/* The seven nodes along an axis around each node of a pack. For the kernels only. */
#ifndef GW_GAMES_CLOSED_LOOP_STENCIL_H
#define GW_GAMES_CLOSED_LOOP_STENCIL_H

#include "core/pack.h"
#include "games/closed_loop/layout.h"

typedef struct gw_loop_stencil {
    gw_pack centre, up[GW_LOOP_GHOSTS], down[GW_LOOP_GHOSTS]; /* the nearest first */
} gw_loop_stencil;

GW_INLINE gw_loop_stencil gw_loop_stencil_at(const double *at, ptrdiff_t step)
{
    const gw_pack centre = gw_load(at);
#ifdef GW_BUILDING_AVX512
    /* Loads that straddle two cache lines are slower than shifts. */
    if (__builtin_constant_p(step) && step == 1) {
        const gw_pack next = gw_load(at + GW_PACK);
        const gw_pack last = gw_load(at - GW_PACK);
#define LANES_FROM(low, high, k) ((gw_pack)_mm512_alignr_epi64((__m512i)(high), (__m512i)(low), k))
        return (gw_loop_stencil){
            centre,
            {LANES_FROM(centre, next, 1), LANES_FROM(centre, next, 2), LANES_FROM(centre, next, 3)},
            {LANES_FROM(last, centre, 7), LANES_FROM(last, centre, 6),
             LANES_FROM(last, centre, 5)}};
#undef LANES_FROM
    }
#endif
    return (gw_loop_stencil){centre,
                             {gw_load(at + step), gw_load(at + 2 * step), gw_load(at + 3 * step)},
                             {gw_load(at - step), gw_load(at - 2 * step), gw_load(at - 3 * step)}};
}

#endif
