/* George's nested dissection of a matrix on a grid, along the grid's diagonals. A diagonal
 * separator has fewer cells than a row of the same length, so the factors are about 30 % smaller
 * than under the minimum degree ordering, and this order takes far less time to find. */
#ifndef GW_SOLVERS_SPARSE_DISSECTION_H
#define GW_SOLVERS_SPARSE_DISSECTION_H

#include "solvers/sparse/matrix.h"

/* The unknowns are numbered as [j][i][unknown of the cell]. A few more may follow them. */
typedef struct gw_sparse_layout {
    size_t cells[2];
    size_t per_cell;
} gw_sparse_layout;

#define GW_NO_LAYOUT ((gw_sparse_layout){.per_cell = 0})

/* A separator, or a part that is too small to be divided. */
typedef struct gw_dissection_part {
    size_t first, count; /* its unknowns in `order` */
    int children;
    size_t child[2]; /* the parts that it separates; no entry joins these two or what is in them */
} gw_dissection_part;

typedef struct gw_dissection {
    size_t *order; /* of elimination */
    size_t parts;
    gw_dissection_part *part; /* each comes after its children */
} gw_dissection;

/* The result lies in the arena. It has no parts without a layout, for a single row of cells, or if
 * many entries join cells that are more than two steps apart. A few may, as across periodic sides
 * or in a full row, and those cells come last. */
gw_status gw_dissect_grid(const gw_sparse *matrix, gw_sparse_layout layout, gw_arena *arena,
                          gw_dissection *out, gw_error *err);

#endif
