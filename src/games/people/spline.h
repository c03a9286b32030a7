/* A planned walk: a cubic B-spline in time, with even knots and clamped ends. It begins at its
 * first control point at time 0, and reaches its last one after its duration. */
#ifndef GW_GAMES_PEOPLE_SPLINE_H
#define GW_GAMES_PEOPLE_SPLINE_H

#include "core/memory.h"
#include "core/point.h"

enum { GW_MIN_INTERVALS = 4 };

typedef struct gw_spline {
    int intervals;   /* GW_MIN_INTERVALS or more; 0 for someone who does not walk */
    double duration; /* s */
    gw_point *point; /* intervals + 3 control points */
} gw_spline;

static inline int gw_spline_points(const gw_spline *spline)
{
    return spline->intervals > 0 ? spline->intervals + 3 : 0;
}

/* With all points at the origin. */
gw_status gw_spline_init(gw_spline *spline, gw_arena *arena, int intervals, double duration,
                         gw_error *err);
gw_status gw_spline_copy(const gw_spline *from, gw_arena *arena, gw_spline *to, gw_error *err);

/* The same curve with twice the intervals. */
gw_status gw_spline_subdivide(gw_spline *spline, gw_arena *arena, gw_error *err);

/* The four basis functions that are not zero at some time, with their first three derivatives. */
typedef struct gw_basis {
    int first;           /* the control point that the first of them belongs to */
    double weight[4][4]; /* [order of the derivative by time][function] */
} gw_basis;

/* After its duration the curve goes on in a straight line, at its last velocity. */
gw_basis gw_basis_at(const gw_spline *spline, double time);

/* The position for order 0, the velocity for order 1, and so on. */
static inline gw_point gw_spline_derivative(const gw_spline *spline, const gw_basis *basis,
                                            int order)
{
    /* Differences from the first point keep the digits in a scene that is far from the origin. */
    const gw_point *point = spline->point + basis->first;
    gw_point sum = {0, 0};
    for (int k = 1; k < 4; k++)
        sum = gw_add(sum, gw_times(basis->weight[order][k], gw_sub(point[k], point[0])));
    return order == 0 ? gw_add(sum, point[0]) : sum;
}

/* The position and the velocity, without the work for the higher derivatives. */
void gw_spline_motion(const gw_spline *spline, double time, gw_point *position, gw_point *velocity);

/* No speed on the curve is higher. */
double gw_spline_speed_bound(const gw_spline *spline);

/* The fraction of the duration at which a control point acts most: its Greville abscissa. */
double gw_spline_abscissa(const gw_spline *spline, int point);

#endif
