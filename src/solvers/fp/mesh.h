/* The mesh of the Fokker-Planck solver: equal cells over a box, cut by obstacles.
 *
 * The solvers work on bundles of eight neighbouring lines, two vectors wide. An array over the
 * cells is stored as its bundles along y, one after the other; a bundle along x is gathered from 8
 * by 8 tiles. Both counts of cells are padded to whole tiles, and the padding holds zeros.
 * In one dimension an array is a single padded row, and only the first line of a bundle is used. */
#ifndef GW_SOLVERS_FP_MESH_H
#define GW_SOLVERS_FP_MESH_H

#include "solvers/fp/equation.h"

enum { GW_BUNDLE = 8 };

/* A cell or a face of which more than this is open is whole, apart from rounding. */
#define GW_NEARLY_WHOLE (1 - 1e-12)

typedef struct gw_mesh {
    gw_grid grid;
    bool periodic[2];
    size_t padded[2];
    size_t size; /* of an array over the cells */
    /* The rest is NULL without obstacles. */
    double *volume;      /* the open fraction of each cell */
    double *aperture[2]; /* the open fraction of each face across an axis: [bundle][face][line] */
    double *capacity[2]; /* the volume, but 1 for a closed cell: [bundle][cell][line] */
} gw_mesh;

gw_status gw_mesh_init(gw_mesh *mesh, gw_arena *arena, const gw_fp_equation *equation,
                       const size_t cells[2], gw_error *err);

/* The number of bundles of the lines along an axis. */
static inline size_t gw_mesh_bundles(const gw_mesh *mesh, int axis)
{
    return (mesh->padded[1 - axis] + GW_BUNDLE - 1) / GW_BUNDLE;
}

static inline size_t gw_mesh_index(const gw_mesh *mesh, size_t i, size_t j)
{
    return (i / GW_BUNDLE * mesh->padded[1] + j) * GW_BUNDLE + i % GW_BUNDLE;
}

/* The index of the cell that has this number in rows of constant y. */
static inline size_t gw_mesh_index_of(const gw_mesh *mesh, size_t number)
{
    return gw_mesh_index(mesh, number % mesh->grid.cells[0], number / mesh->grid.cells[0]);
}

/* The index of the k-th cell on a line along the axis. */
static inline size_t gw_cell_on_line(const gw_mesh *mesh, int axis, size_t line, size_t k)
{
    return axis == 0 ? gw_mesh_index(mesh, k, line) : gw_mesh_index(mesh, line, k);
}

/* The place in an array that has `length` entries on each line of some axis. */
static inline size_t gw_bundle_index(size_t length, size_t line, size_t along)
{
    return (line / GW_BUNDLE * length + along) * GW_BUNDLE + line % GW_BUNDLE;
}

static inline double gw_mesh_volume(const gw_mesh *mesh, size_t i, size_t j)
{
    return mesh->volume ? mesh->volume[gw_mesh_index(mesh, i, j)] : 1;
}

static inline bool gw_mesh_centre_is_open(const gw_mesh *mesh, const gw_region *region, size_t i,
                                          size_t j)
{
    const double volume = gw_mesh_volume(mesh, i, j);
    return volume == 1 || (volume > 0 && gw_region_signed_distance(
                                             region, gw_grid_centre(&mesh->grid, i, j)) >= 0);
}

#endif
