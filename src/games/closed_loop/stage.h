/* One Runge-Kutta stage of one or two coupled HJB equations. For the field e, and the other o,
 *
 *     -de/dt = -pull zeta . grad e - self |grad e|^2 - cross grad e . grad o + D lap e + price k.
 */
#ifndef GW_GAMES_CLOSED_LOOP_STAGE_H
#define GW_GAMES_CLOSED_LOOP_STAGE_H

#include "core/simd.h"
#include "games/closed_loop/layout.h"

/* The kernel k counts as 0 below e^-40 of its peak; smaller values would end as slow subnormals. */
enum { GW_LOOP_NEGLIGIBLE_EXPONENT = 40 };

/* Runge-Kutta steps of order 3 are stable if dt is below 2.51 / lambda for the diffusion, whose
 * largest eigenvalue is 2 * 6.05 D / h^2, and below 1.43 h / speed for the transport. This gives
 * the steps per second. `speed` is the sum of those along the two axes. */
static inline double gw_loop_stable_steps(double diffusion, double speed, double h)
{
    return 2 * 6.05 / 2.51 * diffusion / (h * h) + speed / (1.43 * h);
}

/* Steps aim at this fraction of the stable length. */
static const double gw_loop_step_safety = 0.9;

typedef struct gw_loop_equations {
    int fields;
    double self[2], cross[2], price[2];
    double
        speed[2]; /* no characteristic is faster than the sum of speed |grad e| over the fields */
} gw_loop_equations;

/* to = (1 - weight) base + weight (from + dt rate(from)). The arrays point at the first node. */
typedef struct gw_loop_stage {
    const gw_loop_equations *equations;
    const gw_loop_layout *layout;
    double diffusion, pull, dt, weight;
    const double *kernel[2]; /* k is the product of these, which are per node of an axis */
    const double *base, *from;
    double *to;
} gw_loop_stage;

typedef struct gw_loop_stage_kernel {
    /* Also fills the ghosts of `to`. Returns the largest sum of the speeds along the two axes. */
    double (*apply)(const gw_loop_stage *stage);
    /* The factor of k at the nodes of an axis, along which the straight walks are `offset` apart.
     */
    void (*gaussian)(const gw_loop_layout *layout, double offset, double width, double *factor);
    /* One field at a fraction of a step, without ghosts. `euler` is the step's first stage. */
    void (*interpolate)(const gw_loop_layout *layout, double fraction, const double *before,
                        const double *euler, const double *after, float *to);
} gw_loop_stage_kernel;

GW_DECLARE_KERNEL(gw_loop_stage_kernel, gw_loop_stage_kernel);

#endif
