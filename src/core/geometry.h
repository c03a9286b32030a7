/* Plane geometry, in metres. */
#ifndef GW_CORE_GEOMETRY_H
#define GW_CORE_GEOMETRY_H

#include <stdbool.h>

typedef struct gw_point {
    double x, y;
} gw_point;

typedef struct gw_segment {
    gw_point from, to;
} gw_segment;

typedef struct gw_box {
    gw_point low, high;
} gw_box;

static inline gw_point gw_add(gw_point a, gw_point b)
{
    return (gw_point){a.x + b.x, a.y + b.y};
}

static inline gw_point gw_sub(gw_point a, gw_point b)
{
    return (gw_point){a.x - b.x, a.y - b.y};
}

static inline gw_point gw_times(double factor, gw_point a)
{
    return (gw_point){factor * a.x, factor * a.y};
}

/* a, turned anticlockwise by a right angle. */
static inline gw_point gw_left_of(gw_point a)
{
    return (gw_point){-a.y, a.x};
}

static inline double gw_dot(gw_point a, gw_point b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double gw_cross(gw_point a, gw_point b)
{
    return a.x * b.y - a.y * b.x;
}

/* a at share 0, b at share 1. */
static inline gw_point gw_between(gw_point a, gw_point b, double share)
{
    return (gw_point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

/* x for axis 0, y for axis 1. */
static inline double gw_along(gw_point point, int axis)
{
    return axis == 0 ? point.x : point.y;
}

double gw_distance(gw_point a, gw_point b);

/* How far along the segment, from 0 to 1, its point nearest to `point` lies. */
double gw_segment_nearest(gw_segment segment, gw_point point);
double gw_segment_distance(gw_segment segment, gw_point point);

/* Whether a move passes from one side of a wall to the other. Touching it is no crossing. */
bool gw_move_crosses(gw_segment move, gw_segment wall);

/* The empty box holds nothing, and grows to hold the points added to it. */
gw_box gw_box_empty(void);
void gw_box_add(gw_box *box, gw_point point);
gw_box gw_box_widened(gw_box box, double margin);
gw_point gw_box_nearest(gw_box box, gw_point point);

#endif
