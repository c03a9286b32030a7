/* Vector kernels for a cluster of people who stand together: their nearest neighbours, and their
 * Voronoi cells. A cluster is so small that looking at everyone in it is quicker than a search. */
#ifndef GW_TRACKS_METRICS_CLUSTER_PACK_KERNEL_H
#define GW_TRACKS_METRICS_CLUSTER_PACK_KERNEL_H

#include "core/point.h"
#include "core/simd.h"

#include <stddef.h>

enum {
    GW_CLUSTER_SIZE = 64, /* a multiple of the widest vector; chosen by trial */
    GW_CELL_BATCH = 8,    /* the widest vector */
    GW_MAX_MIRRORS = 12,
    GW_MAX_SIDES = GW_CLUSTER_SIZE + GW_MAX_MIRRORS
};

typedef struct gw_point_cluster {
    size_t count;
    double x[GW_CLUSTER_SIZE], y[GW_CLUSTER_SIZE];
} gw_point_cluster;

/* A point for each cell of a batch. */
typedef struct gw_batch_points {
    double x[GW_CELL_BATCH], y[GW_CELL_BATCH];
} gw_batch_points;

/* The cells of some of a cluster's people, who are called their sites. All other points are
 * relative to the site. The places past the count must hold some valid cell as well. */
typedef struct gw_cell_batch {
    size_t count;
    gw_batch_points site;
    /* A convex polygon bounds each cell. It is given by the site's mirror images in its sides. */
    size_t mirrors;
    gw_batch_points mirror[GW_MAX_MIRRORS];
    /* The results. The corners run anticlockwise, and those whose x is NaN are to be skipped. */
    size_t corners[GW_CELL_BATCH];
    gw_batch_points corner[GW_MAX_SIDES];
    double coincident[GW_CELL_BATCH]; /* the people at the site */
} gw_cell_batch;

typedef struct gw_point_cluster_kernel {
    size_t best_size; /* of a cluster; beyond it, a search in a tree is quicker */
    /* Each person's distance to the nearest other one; infinite if there is none. */
    void (*nearest)(const gw_point_cluster *cluster, double distance[GW_CLUSTER_SIZE]);
    /* For each person, whether the whole box is nearer to one other person. The person's cell then
     * misses the box. */
    void (*misses)(const gw_point_cluster *cluster, gw_box box, bool misses[GW_CLUSTER_SIZE]);
    void (*cells)(const gw_point_cluster *cluster, gw_cell_batch *batch);
} gw_point_cluster_kernel;

GW_DECLARE_KERNEL(gw_point_cluster_kernel, gw_point_cluster);

#endif
