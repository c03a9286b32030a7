/* How the fields over the square grid of zeta lie in memory while they are stepped. */
#ifndef GW_GAMES_CLOSED_LOOP_LAYOUT_H
#define GW_GAMES_CLOSED_LOOP_LAYOUT_H

#include "core/memory.h"

enum { GW_LOOP_GHOSTS = 3 }; /* nodes beyond each side */

/* Every row begins at a multiple of the widest pack, and has room to end at one. */
typedef struct gw_loop_layout {
    size_t nodes;             /* per side; 9 or more */
    size_t stride, size;      /* from row to row, and from field to field */
    double spacing;           /* m */
    const double *coordinate; /* m, along either axis; `stride` of them */
    const double *inside;     /* likewise: 1 at the nodes of a row, and 0 beyond its end */
} gw_loop_layout;

gw_status gw_loop_layout_init(gw_loop_layout *layout, size_t nodes, double spacing, gw_arena *arena,
                              gw_error *err);

/* Returns the first node of so many fields of zeros, or NULL. */
double *gw_loop_new_fields(const gw_loop_layout *layout, int fields, gw_arena *arena);

#endif
