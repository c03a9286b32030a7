/* Central differences of order 6, with a dissipation of order 5. Both keep the mass, except for the
 * little that reaches a side and is absorbed there.
 *
 * On the ridge of the values the drift b vanishes, and changes its sign within a cell. Differences
 * of b f alone would leave mass standing there. So (b f)' is taken in the skew-symmetric form
 * ((b f)' + b f' + b' f) / 2, and the dissipation has the speeds of the faces. */
#include "games/closed_loop/transport.h"

#include "games/closed_loop/stencil.h"

/* Keeps the far tails from becoming subnormal numbers, on which processors are slow. */
static const double subnormal_guard = 1e-200;

/* The weights of the nodes that lie 1 to 3 above the centre. */
static const double first_difference[] = {0.75, -0.15, 1.0 / 60};
static const double second_difference[] = {1.5, -0.15, 1.0 / 90};

/* Twelve times the difference of order 4. */
GW_INLINE gw_pack slope_at(const float *at, size_t step)
{
    return 8 * (gw_load_floats(at + step) - gw_load_floats(at - step)) -
           (gw_load_floats(at + 2 * step) - gw_load_floats(at - 2 * step));
}

static void differentiate(const gw_loop_layout *given, const float *stored, int fields,
                          const double gain[2], const gw_loop_law *arrays)
{
    const gw_loop_layout layout = *given;
    const gw_loop_law law = *arrays;
    const size_t inner = layout.nodes - 2 * (size_t)GW_LOOP_RIM;
    const double scale = 1 / (12 * layout.spacing);
    for (size_t j = GW_LOOP_RIM; j < GW_LOOP_RIM + inner; j++) {
        for (size_t i = 0; i < inner; i = gw_next_pack(i, inner)) {
            const size_t node = j * layout.stride + GW_LOOP_RIM + i;
            gw_pack evasion_x = GW_PACK_OF(0);
            gw_pack evasion_y = GW_PACK_OF(0);
            for (size_t f = 0; f < (size_t)fields; f++) {
                const size_t at = (f * layout.nodes + j) * layout.nodes + GW_LOOP_RIM + i;
                const gw_pack x = stored ? scale * slope_at(stored + at, 1) : GW_PACK_OF(0);
                const gw_pack y =
                    stored ? scale * slope_at(stored + at, layout.nodes) : GW_PACK_OF(0);
                evasion_x += gain[f] * x;
                evasion_y += gain[f] * y;
                gw_store(law.square + f * layout.size + node, x * x + y * y);
            }
            gw_store(law.evasion[0] + node, evasion_x);
            gw_store(law.evasion[1] + node, evasion_y);
        }
    }
}

static double mean_drift(const gw_loop_layout *given, const gw_loop_law law[2], double pull,
                         double *const drift[2])
{
    const gw_loop_layout layout = *given;
    const gw_loop_law a = law[0];
    const gw_loop_law b = law[1];
    double *drift_x = drift[0];
    double *drift_y = drift[1];
    gw_pack fastest = GW_PACK_OF(0);
    for (size_t j = 0; j < layout.nodes; j++) {
        for (size_t i = 0; i < layout.nodes; i += GW_PACK) {
            const size_t at = j * layout.stride + i;
            const gw_pack x = 0.5 * (gw_load(a.evasion[0] + at) + gw_load(b.evasion[0] + at)) -
                              pull * gw_load(layout.coordinate + i);
            const gw_pack y = 0.5 * (gw_load(a.evasion[1] + at) + gw_load(b.evasion[1] + at)) -
                              pull * layout.coordinate[j] * gw_load(layout.inside + i);
            gw_store(drift_x + at, x);
            gw_store(drift_y + at, y);
            fastest = gw_pack_max(fastest, gw_pack_abs(x) + gw_pack_abs(y));
        }
    }
    return gw_pack_max_lane(fastest);
}

/* h times the part of A f along one axis. */
GW_INLINE gw_pack rate_along(const double *density, const double *drift, ptrdiff_t step,
                             double diffusion_over_h)
{
    const gw_loop_stencil f = gw_loop_stencil_at(density, step);
    const gw_loop_stencil b = gw_loop_stencil_at(drift, step);
    gw_pack sum = GW_PACK_OF(subnormal_guard);
#pragma GCC unroll 3
    for (int k = 0; k < GW_LOOP_GHOSTS; k++) {
        const gw_pack above = f.centre + f.up[k];
        const gw_pack below = f.centre + f.down[k];
        const double diffusion = diffusion_over_h * second_difference[k];
        const double advection = first_difference[k] / 2;
        sum += above * (diffusion - advection * (b.centre + b.up[k])) +
               below * (diffusion + advection * (b.centre + b.down[k]));
    }
    /* The fifth differences across the two faces. */
    const gw_pack upper =
        (f.up[2] - f.down[1]) - 5 * (f.up[1] - f.down[0]) + 10 * (f.up[0] - f.centre);
    const gw_pack lower =
        (f.up[1] - f.down[2]) - 5 * (f.up[0] - f.down[1]) + 10 * (f.centre - f.down[0]);
    const gw_pack speed = gw_pack_abs(b.centre);
    const gw_pack dissipation =
        (speed + gw_pack_abs(b.up[0])) * upper - (speed + gw_pack_abs(b.down[0])) * lower;
    const double centre_weight =
        -4 * (second_difference[0] + second_difference[1] + second_difference[2]);
    return sum + centre_weight * diffusion_over_h * f.centre + 1.0 / 120 * dissipation;
}

static void stage(const gw_loop_flow *given, double dt, const double *base, const double *from,
                  double *to)
{
    const gw_loop_flow flow = *given;
    const gw_loop_layout layout = *flow.layout;
    const double diffusion_over_h = flow.diffusion / layout.spacing;
    const double dt_over_h = dt / layout.spacing;
    for (size_t j = 0; j < layout.nodes; j++) {
        for (size_t i = 0; i < layout.nodes; i += GW_PACK) {
            const size_t at = j * layout.stride + i;
            const gw_pack rate = rate_along(from + at, flow.drift[0] + at, 1, diffusion_over_h) +
                                 rate_along(from + at, flow.drift[1] + at, (ptrdiff_t)layout.stride,
                                            diffusion_over_h);
            gw_store(to + at, gw_load(base + at) + dt_over_h * gw_load(layout.inside + i) * rate);
        }
    }
}

static gw_loop_sums sum(const gw_loop_layout *layout, const double *density, const double *square,
                        int fields, const double *kernel_x, const double *kernel_y)
{
    const double *last_square = square + (size_t)(fields - 1) * layout->size;
    gw_pack first = GW_PACK_OF(0);
    gw_pack last = GW_PACK_OF(0);
    gw_pack kernel = GW_PACK_OF(0);
    for (size_t j = 0; j < layout->nodes; j++) {
        for (size_t i = 0; i < layout->nodes; i += GW_PACK) {
            const size_t at = j * layout->stride + i;
            const gw_pack f = gw_load(density + at);
            first += f * gw_load(square + at);
            last += f * gw_load(last_square + at);
            kernel += f * (kernel_y[j] * gw_load(kernel_x + i));
        }
    }
    return (gw_loop_sums){{gw_pack_sum(first), gw_pack_sum(last)}, gw_pack_sum(kernel)};
}

const gw_loop_transport GW_KERNEL(gw_loop_transport) = {differentiate, mean_drift, stage, sum};
