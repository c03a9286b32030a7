/* Euler-Maruyama steps of a diffusion that is reflected at walls, and its initial points. */
#include "solvers/fp/sde.h"

#include <math.h>

/* A wall that lies more than so many standard deviations beyond both ends of a step is reached with
 * a probability below exp(-2 * 4^2), and is ignored. */
static const double wall_reach = 4;

static gw_point normal_point(double deviation, gw_random *random)
{
    const double x = gw_random_normal(random);
    return (gw_point){deviation * x, deviation * gw_random_normal(random)};
}

/* Rejection sampling. Along an axis on which the region is narrower than the Gaussian, uniform
 * points are proposed and accepted with the Gaussian's density, which rejects fewer of them. */
gw_point gw_sde_start(const gw_region *region, gw_point mean, double spread, gw_random *random)
{
    for (;;) {
        double at[2];
        bool kept = true;
        for (int axis = 0; axis < 2; axis++) {
            const double low = gw_along(region->box.low, axis);
            const double side = gw_along(region->box.high, axis) - low;
            if (region->unbounded || side > 2 * spread) {
                at[axis] = gw_along(mean, axis) + spread * gw_random_normal(random);
                continue;
            }
            at[axis] = low + side * gw_random_uniform(random);
            const double z = (at[axis] - gw_along(mean, axis)) / spread;
            kept = gw_random_uniform(random) < exp(-z * z / 2) && kept;
        }
        if (kept && gw_region_signed_distance(region, (gw_point){at[0], at[1]}) > 0 &&
            gw_region_in_sight(region, mean, (gw_point){at[0], at[1]}))
            return (gw_point){at[0], at[1]};
    }
}

/* A wall moves the point back by as much as the Brownian bridge of the step would have passed
 * through it (Lepingle, 1995). For a step that moves inwards by m, the minimum of that bridge is
 *
 *     (m - sqrt(m^2 - 2 noise^2 log U)) / 2,      with U uniform.
 *
 * Mirroring the end of the step instead would be wrong by O(sqrt(dt)). */
static gw_point reflection_by(gw_segment wall, gw_point from, gw_point move, double noise,
                              gw_random *random)
{
    const gw_point span = gw_sub(wall.to, wall.from);
    const gw_point offset = gw_sub(from, wall.from);
    const double length = sqrt(gw_dot(span, span));
    const double depth = gw_cross(span, offset) / length;
    const double inward = gw_cross(span, move) / length;
    const double along = gw_dot(span, offset) / length;
    if (depth < 0 || depth + fmin(inward, 0) > wall_reach * noise || along < 0 || along > length)
        return (gw_point){0, 0};
    const double lowest =
        (inward - sqrt(inward * inward - 2 * noise * noise * log(gw_random_uniform(random)))) / 2;
    const double distance = fmax(0, -depth - lowest) / length;
    return (gw_point){-span.y * distance, span.x * distance};
}

gw_point gw_sde_step(const gw_region *region, gw_point from, gw_point displacement, double noise,
                     gw_random *random)
{
    const gw_point move = gw_add(displacement, normal_point(noise, random));
    gw_point to = gw_add(from, move);
    for (size_t i = 0; i < region->edge_count; i++)
        to = gw_add(to, reflection_by(region->edge[i], from, move, noise, random));
    /* Only beside a corner that is not square can a step still cross a wall. */
    if (!gw_region_in_sight(region, from, to))
        return from;
    return to;
}
