/* The passes over the grid that a step of the density needs. All arrays of doubles have the
 * layout's ghosts and padding, and those stay 0. */
#ifndef GW_GAMES_CLOSED_LOOP_TRANSPORT_H
#define GW_GAMES_CLOSED_LOOP_TRANSPORT_H

#include "games/closed_loop/interpolation.h"

/* The feedback law at the nodes, at one time. It is 0 on the rim. */
typedef struct gw_loop_law {
    double *evasion[2]; /* m/s, of zeta along each axis */
    double *square;     /* of the gradient of each field */
} gw_loop_law;

/* The coefficients of A f = D lap f - div(drift f). */
typedef struct gw_loop_flow {
    const gw_loop_layout *layout;
    double diffusion;
    const double *drift[2];
} gw_loop_flow;

/* Sums over the nodes of the density times something. */
typedef struct gw_loop_sums {
    double square[2]; /* times that of the first field, and of the last */
    double kernel;
} gw_loop_sums;

typedef struct gw_loop_transport {
    /* The evasion is the sum of gain times gradient over the fields. NULL stands for zeros. */
    void (*differentiate)(const gw_loop_layout *layout, const float *stored, int fields,
                          const double gain[2], const gw_loop_law *law);
    /* The mean of two evasions, less pull zeta. Returns the largest sum of the two speeds. */
    double (*mean_drift)(const gw_loop_layout *layout, const gw_loop_law law[2], double pull,
                         double *const drift[2]);
    /* to = base + dt A from. */
    void (*stage)(const gw_loop_flow *flow, double dt, const double *base, const double *from,
                  double *to);
    gw_loop_sums (*sum)(const gw_loop_layout *layout, const double *density, const double *square,
                        int fields, const double *kernel_x, const double *kernel_y);
} gw_loop_transport;

GW_DECLARE_KERNEL(gw_loop_transport, gw_loop_transport);

#endif
