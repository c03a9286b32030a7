/* The stored fields between their nodes. */
#ifndef GW_GAMES_CLOSED_LOOP_INTERPOLATION_H
#define GW_GAMES_CLOSED_LOOP_INTERPOLATION_H

#include "core/point.h"
#include "core/simd.h"
#include "games/closed_loop/layout.h"

/* So many nodes at each side have too few neighbours for a slope of order 4. */
enum { GW_LOOP_RIM = 2 };

typedef struct gw_loop_interpolant {
    double value;
    gw_point gradient;
} gw_loop_interpolant;

typedef struct gw_loop_interpolation {
    /* `stored` is indexed [field][y][x]. A point on the rim or beyond is moved inside it. */
    void (*at)(const gw_loop_layout *layout, const float *stored, int fields, gw_point zeta,
               gw_loop_interpolant *result);
} gw_loop_interpolation;

GW_DECLARE_KERNEL(gw_loop_interpolation, gw_loop_interpolation);

#endif
