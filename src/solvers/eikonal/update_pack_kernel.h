/* The local update of fast marching, as a vector kernel: the tentative times of a batch of nodes,
 * from their accepted neighbours. */
#ifndef GW_SOLVERS_EIKONAL_UPDATE_PACK_KERNEL_H
#define GW_SOLVERS_EIKONAL_UPDATE_PACK_KERNEL_H

#include "core/point.h"
#include "core/simd.h"

#include <stddef.h>
#include <stdint.h>

/* The nodes are stored with a margin, so that a stencil needs no tests. */
enum { GW_MARCH_MARGIN = 3 };

/* A wall cuts the link from a node to the next along that axis. */
enum { GW_CUT_X = 1, GW_CUT_Y = 2 };

/* Times are divided by the cells' width. Until a node is accepted, `time` holds minus its tentative
 * time, and `tau` holds its slowness, so that an update reads no further array. The nodes of the
 * margin count as accepted, with an infinite time. */
typedef struct gw_march_node {
    double time, tau;
} gw_march_node;

/* All the nodes, in rows of constant y. */
typedef struct gw_march_nodes {
    gw_march_node *node;
    unsigned char *cut; /* NULL without walls */
    size_t stride;
    double per_stride; /* its inverse */
    gw_point goal;     /* in cells, from the first node of the margin */
} gw_march_nodes;

enum {
    GW_BATCH_SIZE = 64, /* the bits of a word; a batch is never quite full */
    GW_MARCH_LANES = 8  /* of the widest vector */
};

/* The nodes that wait for an update. The places past the count must hold some node as well. */
typedef struct gw_update_batch {
    size_t count;
    uint32_t index[GW_BATCH_SIZE];
    double time[GW_BATCH_SIZE]; /* the new tentative times, which are no later than the old */
    /* A bit for each node that must be queued. It is clear if a linked neighbour has an earlier
     * tentative time. That neighbour will be accepted first, and the node then be updated again. */
    uint64_t to_queue;
} gw_update_batch;

typedef struct gw_eikonal_kernel {
    void (*update)(const gw_march_nodes *nodes, gw_update_batch *batch);
    /* Sets tau of nodes that have just been accepted. The places past the count must repeat one of
     * them, up to a multiple of GW_MARCH_LANES. */
    void (*factor)(const gw_march_nodes *nodes, const uint32_t *index, size_t count);
} gw_eikonal_kernel;

GW_DECLARE_KERNEL(gw_eikonal_kernel, gw_eikonal);

#endif
