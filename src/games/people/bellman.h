/* The inner loops of dynamic programming on a lattice. */
#ifndef GW_GAMES_PEOPLE_BELLMAN_H
#define GW_GAMES_PEOPLE_BELLMAN_H

#include "core/simd.h"
#include "games/people/lattice.h"

#include <stddef.h>

/* The kernels work on so many nodes at once, and so may read and write that far beyond a row. */
enum { GW_BELLMAN_CHUNK = 16 };

typedef struct gw_bellman_moves {
    /* Of the move by +-i columns and +-j rows; infinite if that is too long. */
    float cost[GW_LATTICE_BORDER + 1][GW_LATTICE_BORDER + 1];
    size_t columns; /* of the lattice */
    float *scratch; /* GW_LATTICE_BORDER + 1 rows of columns + GW_BELLMAN_CHUNK */
} gw_bellman_moves;

enum { GW_TRACK_PRICES = 64 };

/* The segment that another player sweeps in one step. Lengths are in cells. */
typedef struct gw_track {
    float span[2];
    float touch; /* the squared distance at which the bodies touch */
    float side;  /* nodes to its left (1) or to its right (-1) are barred too; or 0 */
    float barred;
    float entries_per_square; /* the prices are tabulated by the squared distance */
    float closing_speed;
    const float *price; /* per unit of closing speed; GW_TRACK_PRICES of them */
} gw_track;

typedef struct gw_bellman_kernel {
    /* value[x] += wall[x] + the minimum over the moves from x of cost + later, for x < count. */
    void (*minimise)(const gw_bellman_moves *moves, const float *later, const float *wall,
                     size_t count, float *value);
    /* Adds the prices to a row of nodes. The first is at (x, y) from the track's beginning. */
    void (*add_track)(const gw_track *track, float x, float y, size_t count, float *value);
} gw_bellman_kernel;

GW_DECLARE_KERNEL(gw_bellman_kernel, gw_bellman);

#endif
