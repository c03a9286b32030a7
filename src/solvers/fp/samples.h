/* A field at the cells or faces of a mesh, in bundles along one axis. A field is evaluated only
 * along the coordinates that it uses, and again only if it uses t. */
#ifndef GW_SOLVERS_FP_SAMPLES_H
#define GW_SOLVERS_FP_SAMPLES_H

#include "solvers/fp/mesh.h"

typedef enum gw_sample_places {
    GW_AT_CELLS, /* of every line, padded; along y, this is an array over the mesh */
    GW_AT_FACES,
    GW_AT_LOW_SIDE,
    GW_AT_HIGH_SIDE
} gw_sample_places;

typedef struct gw_samples {
    const gw_mesh *mesh;
    int axis;
    gw_sample_places places;
    gw_probe *probe; /* one per thread */
    int threads;
    double *value;   /* [bundle][along][line] */
    size_t length;   /* entries along a line */
    size_t stride;   /* between bundles; 0 if all lines are alike */
    bool everywhere; /* also inside obstacles */
    /* Where a formula jumps within a cell, or within `dt` about the time, its mean is taken. */
    bool averages_cells;
    double dt, horizon;
    double time; /* of the values; NaN before the first */
} gw_samples;

/* With `compact`, lines that are alike share one bundle. Without, the padding and the closed cells
 * hold zeros. The caller closes the samples after a failure too. */
gw_status gw_samples_open(gw_samples *samples, gw_arena *arena, const gw_field *field,
                          const gw_mesh *mesh, int axis, gw_sample_places places, bool compact,
                          int threads, gw_error *err);
void gw_samples_close(gw_samples *samples);

void gw_samples_average(gw_samples *samples, bool cells, double dt, double horizon);

/* Brings the values to a time, and says whether that changed them. `changed` may be NULL. */
gw_status gw_samples_update(gw_samples *samples, double time, bool *changed, gw_error *err);

/* Writes a field at one time into an array over the mesh, which must start as zeros. */
gw_status gw_sample_cells(const gw_field *field, const gw_mesh *mesh, double time,
                          bool averages_cells, int threads, double *array, gw_error *err);

#endif
