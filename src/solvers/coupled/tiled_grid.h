/* What the windowed ensemble needs of a grid, whatever the controls and the time steps are: the cut
 * cells in tiles of 8 by 8, and each member's drift and initial density. It never changes once it
 * is built, so ensembles on several threads can share it through a cache. */
#ifndef GW_SOLVERS_COUPLED_TILED_GRID_H
#define GW_SOLVERS_COUPLED_TILED_GRID_H

#include "solvers/coupled/ensemble.h"
#include "solvers/coupled/window.h"

/* Eight cells on each of eight lines along one axis, as [cell][line]. A cell's face is the one
 * towards the next cell on its line. */
typedef struct gw_tile_geometry {
    gw_vec aperture[GW_TILE_VECTORS]; /* the open fraction of the face */
    gw_vec capacity[GW_TILE_VECTORS]; /* the open fraction of the cell, but 1 for a closed cell */
    gw_vec inverse_capacity[GW_TILE_VECTORS];
    /* The cells whose face touches a cut cell on any of the lines. */
    unsigned char cut_face[GW_BUNDLE];
    size_t cut_faces;
    bool is_whole; /* no face is cut, and all apertures and capacities are 1 */
} gw_tile_geometry;

enum { GW_TILED_MEMBER_ARRAYS = 3 }; /* over the grid */

typedef struct gw_tiled_member {
    /* m/s, across the faces of each axis, as [bundle][tile][cell][line]. It is zero for a component
     * that does not vary in space. */
    gw_vec *drift[2];
    gw_interval drift_range[2];
    gw_window_array initial; /* over the whole grid */
} gw_tiled_member;

typedef struct gw_tiled_grid {
    gw_arena arena;
    gw_grid grid;
    size_t tiles[2];
    /* Per axis, as [bundle][tile]. Most of these point to one tile that no obstacle touches. */
    const gw_tile_geometry **geometry[2];
    gw_tiled_member *member;
    bool is_cached;
    int cells;                  /* as in the spec */
    struct gw_tiled_grid *next; /* in the cache */
} gw_tiled_grid;

/* The open fraction of a cell, but 1 for a closed cell, where every density is zero. */
static inline double gw_tiled_capacity(const gw_tiled_grid *grid, size_t i, size_t j)
{
    const gw_tile_geometry *tile =
        grid->geometry[1][i / GW_BUNDLE * grid->tiles[1] + j / GW_BUNDLE];
    return ((const double *)tile->capacity)[j % GW_BUNDLE * GW_BUNDLE + i % GW_BUNDLE];
}

/* *out is only set on success. */
gw_status gw_tiled_grid_create(const gw_ensemble_spec *spec, gw_tiled_grid **out, gw_error *err);
void gw_tiled_grid_destroy(gw_tiled_grid *grid);

/* The bytes of one array over the whole grid of a spec. */
double gw_tiled_array_bytes(const gw_ensemble_spec *spec);

/* The bytes of the grid itself, and of the mesh from which it is built. */
double gw_tiled_grid_bytes(const gw_ensemble_spec *spec);

#endif
