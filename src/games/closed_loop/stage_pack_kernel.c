/* Central differences of order 6, with a sixth difference for dissipation. That is the upwind
 * scheme of order 5 with a local Lax-Friedrichs flux, so it also copes with the ridge of the value
 * function between the two passing sides when the noise is too weak to smooth it. */
#include "games/closed_loop/stage.h"

#include "games/closed_loop/stencil.h"

/* Along one axis, and without the powers of the spacing. */
typedef struct differences {
    gw_pack first; /* 4/3 of the difference of order 6 */
    /* The second difference of order 6 is 4/3 near - far / 12 - 5/2 centre + sixth / 90. */
    gw_pack near, far, sixth;
    gw_pack steepness; /* the sum of the sizes of the one-sided differences, which a ridge keeps */
} differences;

GW_INLINE differences differences_at(const double *at, ptrdiff_t step)
{
    const gw_loop_stencil nodes = gw_loop_stencil_at(at, step);
    const gw_pack centre = nodes.centre;
    const gw_pack *up = nodes.up;
    const gw_pack *down = nodes.down;
    const gw_pack sum[] = {up[0] + down[0], up[1] + down[1], up[2] + down[2]};
    const gw_pack rise = up[0] - down[0];
    return (differences){.first = rise - 0.2 * (up[1] - down[1]) + 1.0 / 45 * (up[2] - down[2]),
                         .near = sum[0],
                         .far = sum[1],
                         .sixth = sum[2] - 20 * centre - 6 * sum[1] + 15 * sum[0],
                         .steepness =
                             gw_pack_max(gw_pack_abs(rise), gw_pack_abs(sum[0] - 2 * centre))};
}

/* What multiplies each term in the result of a stage. The speeds are in units of `dissipation`. */
typedef struct factors {
    double base, centre, diffusion, dissipation, pull;
    double self[2], cross[2], price[2], steepness[2];
} factors;

/* The factor of a speed before the sixth difference, over that before `first`. */
static const double dissipation_per_transport = 1.0 / 45;

GW_INLINE factors factors_of(const gw_loop_stage *stage)
{
    const gw_loop_equations *equations = stage->equations;
    const double h = stage->layout->spacing;
    const double dt = stage->weight * stage->dt;
    const double slope = 0.75 / h;
    factors of = {.base = 1 - stage->weight,
                  .diffusion = dt * stage->diffusion / (h * h),
                  .dissipation = dt * slope * dissipation_per_transport,
                  .pull = dt * slope * stage->pull};
    of.centre = stage->weight - 5 * of.diffusion;
    for (int f = 0; f < 2; f++) {
        of.self[f] = dt * slope * slope * equations->self[f];
        of.cross[f] = dt * slope * slope * equations->cross[f];
        of.price[f] = dt * equations->price[f];
        of.steepness[f] = of.dissipation * equations->speed[f] / (2 * h);
    }
    return of;
}

/* Updates a pack of nodes, and returns the sum of their two factors of the sixth differences. */
GW_INLINE gw_pack update(const gw_loop_stage *stage, const gw_loop_layout *layout,
                         const factors *of, int fields, size_t node, const gw_pack pull[2],
                         gw_pack kernel, gw_pack inside)
{
    differences along[2][2]; /* [axis][field] */
    gw_pack of_sixth[2];
#pragma GCC unroll 3
    for (int axis = 0; axis < 2; axis++) {
        of_sixth[axis] = of->diffusion / 90 + dissipation_per_transport * gw_pack_abs(pull[axis]);
#pragma GCC unroll 3
        for (int f = 0; f < fields; f++) {
            along[axis][f] = differences_at(stage->from + (size_t)f * layout->size + node,
                                            axis == 0 ? 1 : (ptrdiff_t)layout->stride);
            of_sixth[axis] += of->steepness[f] * along[axis][f].steepness;
        }
    }
#pragma GCC unroll 3
    for (int f = 0; f < fields; f++) {
        const size_t at = (size_t)f * layout->size + node;
        gw_pack sum = of->base * gw_load(stage->base + at) +
                      of->centre * gw_load(stage->from + at) + of->price[f] * kernel;
        gw_pack part[2];
#pragma GCC unroll 3
        for (int axis = 0; axis < 2; axis++) {
            const differences *of_value = &along[axis][f];
            gw_pack velocity = pull[axis] + of->self[f] * of_value->first;
            if (fields == 2)
                velocity += of->cross[f] * along[axis][1 - f].first;
            sum += 4.0 / 3 * of->diffusion * of_value->near;
            sum -= of->diffusion / 12 * of_value->far;
            part[axis] = of_sixth[axis] * of_value->sixth - velocity * of_value->first;
        }
        gw_store(stage->to + at, inside * (sum + part[0] + part[1]));
    }
    return inside * (of_sixth[0] + of_sixth[1]);
}

/* The sides reflect. Hardly any pair gets there. The ghost rows come first, since their last packs
 * may cover the ghosts before the first row. */
GW_INLINE void mirror_sides(const gw_loop_layout *layout, double *field)
{
    const size_t nodes = layout->nodes;
    const size_t stride = layout->stride;
    for (size_t g = 0; g < GW_LOOP_GHOSTS; g++) {
        for (size_t i = 0; i < nodes; i += GW_PACK) {
            gw_store(field - (1 + g) * stride + i, gw_load(field + g * stride + i));
            gw_store(field + (nodes + g) * stride + i,
                     gw_load(field + (nodes - 1 - g) * stride + i));
        }
    }
    for (double *row = field; row < field + nodes * stride; row += stride) {
#pragma GCC unroll 3
        for (size_t g = 0; g < GW_LOOP_GHOSTS; g++) {
            *(row - 1 - g) = row[g];
            row[nodes + g] = row[nodes - 1 - g];
        }
    }
}

GW_INLINE double sweep(const gw_loop_stage *given, int fields)
{
    /* Copies, which the compiler knows that no store can change. */
    const gw_loop_stage stage = *given;
    const gw_loop_layout layout = *given->layout;
    const factors of = factors_of(given);
    gw_pack largest = GW_PACK_OF(0);
    for (size_t j = 0; j < layout.nodes; j++) {
        const gw_pack pull_y = GW_PACK_OF(of.pull * layout.coordinate[j]);
        const double kernel_y = stage.kernel[1][j];
        for (size_t i = 0; i < layout.nodes; i += GW_PACK) {
            const gw_pack pull[] = {of.pull * gw_load(layout.coordinate + i), pull_y};
            largest =
                gw_pack_max(largest, update(&stage, &layout, &of, fields, j * layout.stride + i,
                                            pull, kernel_y * gw_load(stage.kernel[0] + i),
                                            gw_load(layout.inside + i)));
        }
    }
    for (int f = 0; f < fields; f++)
        mirror_sides(&layout, stage.to + (size_t)f * layout.size);
    return (gw_pack_max_lane(largest) - 2 * of.diffusion / 90) / of.dissipation;
}

static double apply(const gw_loop_stage *stage)
{
    return stage->equations->fields == 1 ? sweep(stage, 1) : sweep(stage, 2);
}

static void gaussian(const gw_loop_layout *layout, double offset, double width, double *factor)
{
    const double per_width = 1 / width;
    for (size_t i = 0; i < layout->nodes; i += GW_PACK) {
        const gw_pack widths = per_width * (offset + gw_load(layout->coordinate + i));
        const gw_pack exponent = 0.5 * widths * widths;
        gw_store(factor + i,
                 gw_pack_select(exponent > (double)GW_LOOP_NEGLIGIBLE_EXPONENT, GW_PACK_OF(0),
                                per_width / sqrt(2 * M_PI) * gw_pack_exp(-exponent)));
    }
}

/* The parabola through both ends of the step, with the slope of its start. */
static void interpolate(const gw_loop_layout *layout, double fraction, const double *before,
                        const double *euler, const double *after, float *to)
{
    const size_t nodes = layout->nodes;
    const size_t stride = layout->stride;
    for (size_t j = 0; j < nodes; j++)
        for (size_t i = 0; i < nodes; i = gw_next_pack(i, nodes))
            gw_store_floats(to + j * nodes + i,
                            (1 - fraction) * gw_load(before + j * stride + i) +
                                fraction * (1 - fraction) * gw_load(euler + j * stride + i) +
                                fraction * fraction * gw_load(after + j * stride + i));
}

const gw_loop_stage_kernel GW_KERNEL(gw_loop_stage_kernel) = {apply, gaussian, interpolate};
