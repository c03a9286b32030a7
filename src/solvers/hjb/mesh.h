/* How the HJB solver stores values over its grid, and which nodes the walls separate.
 *
 * The nodes are the centres of the grid's cells. An array is stored in rows of constant y, with
 * ghost nodes all round, so that every stencil can be read without a test. */
#ifndef GW_SOLVERS_HJB_MESH_H
#define GW_SOLVERS_HJB_MESH_H

#include "core/memory.h"
#include "solvers/hjb/equation.h"

#include <stdint.h>

enum {
    GW_GHOSTS = 3,        /* beyond each side: the half width of the WENO stencil */
    GW_HJB_ALIGNMENT = 8, /* each row begins at a multiple of this, which is the widest vector */
    GW_HJB_IN_OBSTACLE = 0xFF /* the `blocked` flags of a node inside an obstacle */
};

typedef struct gw_hjb_mesh {
    gw_grid grid;
    const gw_region *region; /* the equation's */
    size_t stride;           /* from one row to the next */
    size_t first;            /* the index of node (0, 0) */
    size_t size;             /* of an array */
    /* Per node, two bits for each direction, in the order -x, +x, -y, +y. They count how many of
     * the next three nodes in that direction lie behind a wall. */
    uint8_t *blocked;
    uint8_t *row_blocked; /* per row, the bitwise or of its nodes' flags */
} gw_hjb_mesh;

gw_status gw_hjb_mesh_init(gw_hjb_mesh *mesh, gw_arena *arena, const gw_hjb_equation *equation,
                           gw_error *err);

/* The size of an array over such a grid. */
double gw_hjb_array_bytes(const gw_grid *grid);

static inline size_t gw_hjb_index(const gw_hjb_mesh *mesh, size_t i, size_t j)
{
    return mesh->first + j * mesh->stride + i;
}

/* The distance in an array from one node to the next along an axis. */
static inline ptrdiff_t gw_hjb_pitch(const gw_hjb_mesh *mesh, int axis)
{
    return axis == 0 ? 1 : (ptrdiff_t)mesh->stride;
}

/* The node's number may be negative or past the last, for a ghost node. */
static inline double gw_hjb_coordinate(const gw_hjb_mesh *mesh, int axis, double node)
{
    return gw_grid_coordinate(&mesh->grid, axis, node + 0.5);
}

static inline bool gw_hjb_in_obstacle(const gw_hjb_mesh *mesh, size_t i, size_t j)
{
    return mesh->blocked[gw_hjb_index(mesh, i, j)] == GW_HJB_IN_OBSTACLE;
}

/* How many of the next three nodes towards the low (0) or the high (1) end lie before any wall. */
static inline int gw_hjb_open_nodes(uint8_t blocked, int axis, int end)
{
    return GW_GHOSTS - (blocked >> (4 * axis + 2 * end) & 3);
}

/* Copies an array into packed rows, and writes `in_obstacles` for the nodes inside obstacles. */
void gw_hjb_unpack(const gw_hjb_mesh *mesh, const double *array, double in_obstacles, double *rows);

#endif
