/* The Voronoi cells of the people in one frame, clipped to the walkable area and to the
 * measurement areas. */
#ifndef GW_TRACKS_METRICS_VORONOI_H
#define GW_TRACKS_METRICS_VORONOI_H

#include "geometry/convex.h"
#include "geometry/point_tree.h"
#include "geometry/trapezoids.h"
#include "tracks/metrics/cluster_pack_kernel.h"

/* The geometry, which is the same in every frame. */
typedef struct gw_voronoi_domain {
    gw_trapezoids walkable;
    gw_trapezoids *area; /* one for each measurement area */
    size_t area_count;
    gw_box box, area_box; /* of the walkable area, and of all measurement areas */
    double cutoff;        /* m, the radius that bounds each cell, or 0 for none */
    bool all_cells;       /* if false, only cells that reach into area_box are computed */
} gw_voronoi_domain;

/* The scratch memory of one thread. */
typedef struct gw_voronoi {
    const gw_voronoi_domain *geometry;
    const gw_point_tree *people;
    const gw_point_cluster_kernel *kernel;
    /* The branch of `people` that the latest person was in. Its cells are first found within it. */
    gw_branch home;
    gw_point_cluster cluster;
    bool misses[GW_CLUSTER_SIZE];    /* the cell surely misses area_box */
    double nearest[GW_CLUSTER_SIZE]; /* m; only set if the cluster holds everyone */
    gw_cell_batch batch;
    size_t next_in_batch;
    /* A cell, its part in a trapezoid of the walkable area, and the part of that in a trapezoid of
     * a measurement area. */
    gw_convex shape[3];
    uint32_t *queue, *seen; /* for the breadth-first search over the trapezoids */
    uint32_t stamp;         /* the value in `seen` that marks the current search */
    size_t hint;            /* where the search for a person's trapezoid begins */
    gw_point central;       /* the person nearest to the middle of area_box */
    double *in_area;        /* m^2, the part of the latest cell in each measurement area */
} gw_voronoi;

gw_status gw_voronoi_init(gw_voronoi *voronoi, gw_arena *arena, const gw_voronoi_domain *geometry,
                          size_t most_people, gw_error *err);

/* Call it whenever the points of `people` have changed. It may reorder them. */
void gw_voronoi_begin_frame(gw_voronoi *voronoi);

/* The distance from the person with that index to the nearest other; infinite if there is none. */
static inline double gw_voronoi_nearest(const gw_voronoi *voronoi, size_t index)
{
    return voronoi->people->count <= voronoi->kernel->best_size
               ? voronoi->nearest[index]
               : gw_nearest_other(voronoi->people, index);
}

/* People at the same position each get the whole cell. `coincident` is their number. */
typedef struct gw_voronoi_cell {
    double size; /* m^2; 0 if the cell was not computed */
    double coincident;
    bool outside_domain; /* the person is outside the walkable area */
} gw_voronoi_cell;

/* The cell of the person with that index in voronoi->people. It also sets voronoi->in_area.
 * Call it for each index of a frame in turn. */
gw_voronoi_cell gw_voronoi_compute_cell(gw_voronoi *voronoi, size_t index);

#endif
