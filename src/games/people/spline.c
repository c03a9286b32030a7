/* A clamped cubic B-spline: its basis at one time, and its subdivision. */
#include "games/people/spline.h"

#include "games/people/basis.h"

gw_status gw_spline_init(gw_spline *spline, gw_arena *arena, int intervals, double duration,
                         gw_error *err)
{
    *spline = (gw_spline){intervals, duration, GW_NEW(arena, gw_point, (size_t)intervals + 3)};
    return spline->point ? GW_OK : GW_NO_MEMORY(err);
}

gw_status gw_spline_copy(const gw_spline *from, gw_arena *arena, gw_spline *to, gw_error *err)
{
    const gw_spline source = *from;
    GW_TRY(gw_spline_init(to, arena, source.intervals, source.duration, err));
    if (source.intervals > 0)
        memcpy(to->point, source.point, (size_t)gw_spline_points(&source) * sizeof *to->point);
    return GW_OK;
}

gw_basis gw_basis_at(const gw_spline *spline, double time)
{
    gw_bases one;
    gw_bases_at(spline->intervals, spline->duration, time, &one);
    gw_basis basis = {.first = (int)one.first};
    memcpy(basis.weight, one.weight, sizeof basis.weight);
    return basis;
}

void gw_spline_motion(const gw_spline *spline, double time, gw_point *position, gw_point *velocity)
{
    gw_bases basis;
    gw_control_points control;
    double value[8];
    gw_bases_at(spline->intervals, spline->duration, time, &basis);
    gw_load_control_points(spline->point, basis.first, &control);
    gw_spline_values(&control, &basis, value);
    *position = (gw_point){value[0], value[1]};
    *velocity = (gw_point){value[2], value[3]};
}

/* Control point i depends on the knots i - 2, i - 1 and i, as fractions of the duration. */
static double knot(const gw_spline *spline, int index)
{
    return gw_min(gw_max(index, 0), spline->intervals) / spline->intervals;
}

double gw_spline_abscissa(const gw_spline *spline, int point)
{
    return (knot(spline, point - 2) + knot(spline, point - 1) + knot(spline, point)) / 3;
}

/* The velocity is a spline too, and lies within its control points. */
double gw_spline_speed_bound(const gw_spline *spline)
{
    double most = 0;
    for (int i = 1; i < gw_spline_points(spline); i++) {
        const double time = spline->duration * (knot(spline, i) - knot(spline, i - 3)) / 3;
        most = gw_max(most, gw_distance(spline->point[i - 1], spline->point[i]) / time);
    }
    return most;
}

/* By the formula of de Boor and Fix (1973), a control point is f + (a + b) f' / 3 + a b f'' / 6 at
 * its middle knot, where a and b lead from there to its other two. */
gw_status gw_spline_subdivide(gw_spline *spline, gw_arena *arena, gw_error *err)
{
    const gw_spline coarse = *spline;
    GW_TRY(gw_spline_init(spline, arena, 2 * coarse.intervals, coarse.duration, err));
    for (int i = 0; i < gw_spline_points(spline); i++) {
        const double middle = coarse.duration * knot(spline, i - 1);
        const double a = coarse.duration * knot(spline, i - 2) - middle;
        const double b = coarse.duration * knot(spline, i) - middle;
        const gw_basis basis = gw_basis_at(&coarse, middle);
        const gw_point change =
            gw_add(gw_times((a + b) / 3, gw_spline_derivative(&coarse, &basis, 1)),
                   gw_times(a * b / 6, gw_spline_derivative(&coarse, &basis, 2)));
        spline->point[i] = gw_add(gw_spline_derivative(&coarse, &basis, 0), change);
    }
    return GW_OK;
}
