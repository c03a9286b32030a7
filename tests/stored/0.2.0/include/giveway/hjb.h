/* A Hamiltonian, or an HJB scheme, of your own (docs/hjb.md). The functions may be called from
 * several threads at once. To fail, give NaN: the solve then ends with the last good state. */
#ifndef GIVEWAY_HJB_H
#define GIVEWAY_HJB_H

#include <giveway/base.h>

/* The H of  -du/dt = H(x, y, t, grad u) + running_cost + diffusion terms.  In a control problem it
 * is the least, over the controls, of their cost plus velocity . grad u. */
typedef struct gw_hamiltonian {
    size_t size; /* sizeof(gw_hamiltonian) */

    /* Returns H, and writes its derivative by the slope: the velocity under the best control. In
     * one dimension y and slope[1] are 0. */
    double (*value)(double x, double y, double t, const double slope[2], double velocity[2],
                    void *user);

    void *user;

    /* In place of `value`: from x, y, t and the two slopes to H and the two velocities. */
    gw_batch_fn batch;
} gw_hamiltonian;

/* Neighbouring nodes of one row or column, with no wall between them. The library owns this struct,
 * and may add fields at its end. */
typedef struct gw_node_line {
    size_t nodes;
    double h;
    int axis;             /* 0 along x, 1 along y */
    double start, across; /* the coordinate of node 0, and the line's other one */
    double t;
    void *user;
} gw_node_line;

/* A scheme gives the slopes along a line. The library adds the other dimension, the upwind
 * Hamiltonian, the walls, diffusion and the time steps. */
typedef struct gw_hjb_scheme {
    size_t size; /* sizeof(gw_hjb_scheme) */
    const char *name;
    int order; /* in space, as expected; 1 is stepped by Euler's method, and more by TVD-RK3 */

    /* Writes each node's slope as seen from the low side, and from the high. It may read u[-3] to
     * u[nodes + 2]. */
    void (*slopes)(const gw_node_line *line, const double *u, double *low, double *high);

    void *user;
} gw_hjb_scheme;

#endif
