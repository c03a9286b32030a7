/* The price of collisions along a plan. It is the overlap of two Gaussian densities, times the
 * speed at which they meet:
 *
 *     g = price (rest_speed + |u|) exp(-r' C^-1 r / 2) / sqrt(det C),
 *     C = (variance + sigma^2 t) I + interval^2 u u' / 12,
 *
 * with r and u the relative position and velocity. The second term of C is the motion within an
 * interval. With c = C^-1 r, the force is g c, and the Hessian at most g c c'.
 *
 * Each part of a pack holds the intervals of one opponent. */
#include "agents/nash_crowd/view.h"

typedef struct overlap {
    gw_float_pack cx, cy;
    gw_float_pack exponent, factor; /* g = factor exp(exponent) */
} overlap;

/* `own` less the same field of the opponents' plans. */
#define RELATIVE(plan, first, last, field) \
    (gw_floats_in_each_part((plan)->field) - gw_floats_joined((first)->field, (last)->field))

/* A last part without an opponent holds another candidate. */
GW_INLINE void find_overlaps(const gw_nash_view *view, const gw_nash_plan *plan, overlap *out)
{
    const gw_nash_params *params = gw_nash_params_of(view->agent);
    const gw_floats times = gw_plan_times(params);
    const gw_float_pack diffusion =
        (float)(params->sigma * params->sigma) * gw_floats_in_each_part(times);
    const float blur = (float)(params->interval * params->interval / 12);
    const float rest_speed = (float)params->rest_speed * view->pace;
    for (size_t q = 0; q < view->opponents; q += GW_PARTS) {
        const gw_nash_plan *first = &view->player[view->slot[q]].plan;
        const gw_nash_plan *last = &view->player[view->slot[q + GW_PARTS - 1]].plan;
        const gw_float_pack rx =
            RELATIVE(plan, first, last, position.x) - gw_floats_per_part(view->offset_x + q);
        const gw_float_pack ry =
            RELATIVE(plan, first, last, position.y) - gw_floats_per_part(view->offset_y + q);
        const gw_float_pack ux = RELATIVE(plan, first, last, velocity.x);
        const gw_float_pack uy = RELATIVE(plan, first, last, velocity.y);
        const gw_float_pack speed_squared = ux * ux + uy * uy;
        /* The eigenvalues of C. */
        const gw_float_pack across = gw_floats_per_part(view->variance + q) + diffusion;
        const gw_float_pack along = across + blur * speed_squared;
        const gw_float_pack inverse = 1 / (across * along);
        const gw_float_pack projection = blur * (rx * ux + ry * uy);
        const gw_float_pack cx = (along * rx - projection * ux) * inverse;
        const gw_float_pack cy = (along * ry - projection * uy) * inverse;
        out[q / GW_PARTS] =
            (overlap){cx, cy, -0.5F * (cx * rx + cy * ry),
                      gw_floats_per_part(view->price + q) *
                          (rest_speed + gw_floats_sqrt(speed_squared)) * gw_floats_sqrt(inverse)};
    }
}

static void find(const gw_nash_view *view, const gw_nash_plan *plan, gw_plan_derivatives *out)
{
    overlap all[GW_MAX_OPPONENTS / GW_PARTS];
    find_overlaps(view, plan, all);
    gw_plan_derivatives sum = {0};
    for (size_t q = 0; q < view->opponents; q += GW_PARTS) {
        const overlap *each = &all[q / GW_PARTS];
        const gw_float_pack g = each->factor * gw_floats_exp(each->exponent);
        for (size_t part = 0; part < GW_PARTS && q + part < view->opponents; part++) {
            const gw_float_points c = {gw_floats_part(each->cx, part),
                                       gw_floats_part(each->cy, part)};
            const gw_float_points force = {gw_floats_part(g * each->cx, part),
                                           gw_floats_part(g * each->cy, part)};
            sum.force.x += force.x;
            sum.force.y += force.y;
            sum.xx += force.x * c.x;
            sum.xy += force.x * c.y;
            sum.yy += force.y * c.y;
        }
    }
    *out = sum;
}

const gw_collision_cost_kernel GW_KERNEL(gw_nash_collision_cost) = {find};
