/* The linear systems of a Gauss-Newton step, one along the route and one across it. Each part of a
 * pack holds one of them. */
#include "agents/nash_crowd/view.h"

enum { AXES = 2, PACKS = AXES / GW_PARTS };

/* A symmetric positive definite system, by its columns. */
typedef struct linear_system {
    gw_float_pack column[GW_INTERVALS], right;
} linear_system;

typedef struct direction {
    gw_float_pack x, y;
} direction;

GW_INLINE gw_float_pack component(direction e, const gw_float_points *a)
{
    return e.x * gw_floats_in_each_part(a->x) + e.y * gw_floats_in_each_part(a->y);
}

/* The mixed derivative is added to both diagonal ones, which keeps the step from overshooting. */
GW_INLINE gw_float_pack curvature(direction e, const gw_plan_derivatives *by)
{
    const gw_float_pack xx = gw_floats_in_each_part(by->xx);
    const gw_float_pack xy = gw_floats_in_each_part(by->xy);
    const gw_float_pack yy = gw_floats_in_each_part(by->yy);
    const gw_float_pack mixed = e.x * e.y * (yy - xx) + (e.x * e.x - e.y * e.y) * xy;
    return e.x * e.x * xx + 2 * e.x * e.y * xy + e.y * e.y * yy + gw_floats_abs(mixed);
}

/* Position k moves by `interval` with each earlier velocity, and by half of that with its own. The
 * present velocity is half an interval before the first. */
GW_INLINE void assemble(linear_system *system, size_t axis, const gw_agent *agent,
                        const gw_nash_plan *plan, const gw_plan_model *model)
{
    const float interval = (float)gw_nash_params_of(agent)->interval;
    const gw_float_pack index = gw_floats_in_each_part(GW_FLOAT_INDICES);
    const direction e = {gw_floats_per_part(model->axes.x + axis),
                         gw_floats_per_part(model->axes.y + axis)};
    const gw_float_pack weight = gw_floats_per_part(model->axes.weight + axis);
    const gw_float_pack tau = gw_floats_per_part(model->axes.tau + axis);
    const gw_float_pack alignment = gw_floats_in_each_part(model->alignment);
    const gw_float_pack stiffness = interval * interval * curvature(e, &model->by_position);
    const gw_float_pack later_stiffness = gw_floats_sum_from_middle(stiffness);
    const gw_float_pack smoothing = weight * tau * tau / (interval * interval);
    const gw_float_pack v = component(e, &plan->velocity);
    const gw_float_pack present = e.x * (float)agent->velocity.x + e.y * (float)agent->velocity.y;
    const gw_floats first = gw_floats_part(v, 0);
    const gw_floats last = gw_floats_part(v, GW_PARTS - 1);
    const gw_float_pack before =
        gw_floats_select(index == 0, 2 * present - v,
                         gw_floats_joined(gw_floats_previous(first), gw_floats_previous(last)));
    const gw_float_pack after = gw_floats_joined(gw_floats_next(first), gw_floats_next(last));
    system->right = interval * gw_floats_sum_from_middle(component(e, &model->by_position.force)) -
                    weight * (v - component(e, &model->preferred)) -
                    (alignment * v - component(e, &model->pull)) +
                    smoothing * (before - 2 * v + after);
    const gw_float_pack diagonal =
        weight + alignment - stiffness / 4 +
        smoothing * gw_floats_in_each_part((gw_floats){3, 2, 2, 2, 2, 2, 2, 1});
#pragma GCC unroll 8
    for (int k = 0; k < GW_INTERVALS; k++) {
        const gw_float_pack apart = gw_floats_abs(index - (float)k);
        system->column[k] = gw_floats_min(later_stiffness, gw_floats_lane(later_stiffness, k)) +
                            gw_floats_where(apart == 0, diagonal) -
                            gw_floats_where(apart == 1, smoothing);
    }
}

/* Gauss-Jordan elimination. The systems take turns, so that none waits for a division. */
GW_INLINE void eliminate(linear_system *system, size_t count)
{
#pragma GCC unroll 8
    for (int k = 0; k < GW_INTERVALS; k++) {
        const gw_float_pack_mask is_pivot = gw_floats_in_each_part(GW_FLOAT_INDICES) == (float)k;
        for (size_t s = 0; s < count; s++) {
            gw_float_pack *column = system[s].column;
            const gw_float_pack factor = gw_floats_select(is_pivot, gw_floats_of(-1), column[k]) /
                                         gw_floats_lane(column[k], k);
#pragma GCC unroll 8
            for (int j = k + 1; j < GW_INTERVALS; j++)
                column[j] =
                    gw_floats_where(~is_pivot, column[j]) - factor * gw_floats_lane(column[j], k);
            system[s].right = gw_floats_where(~is_pivot, system[s].right) -
                              factor * gw_floats_lane(system[s].right, k);
        }
    }
}

static void solve(const gw_nash_view *view, const gw_nash_plan *plan, const gw_plan_model *model,
                  gw_response_step *out, size_t count)
{
    linear_system system[PACKS * GW_BATCH];
    for (size_t k = 0; k < count; k++)
        for (size_t pack = 0; pack < PACKS; pack++)
            assemble(&system[PACKS * k + pack], pack * GW_PARTS, view[k].agent, &plan[k],
                     &model[k]);
    eliminate(system, PACKS * count);
    for (size_t k = 0; k < count; k++) {
        const gw_axes *axes = &model[k].axes;
        const gw_floats along = gw_floats_part(system[PACKS * k].right, 0);
        const gw_floats across = gw_floats_part(system[PACKS * k + PACKS - 1].right, GW_PARTS - 1);
        out[k].change.x = axes->x[0] * along + axes->x[1] * across;
        out[k].change.y = axes->y[0] * along + axes->y[1] * across;
    }
}

const gw_newton_kernel GW_KERNEL(gw_nash_newton) = {solve};
