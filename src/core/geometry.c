#include "core/geometry.h"

#include <math.h>

double gw_distance(gw_point a, gw_point b)
{
    const gw_point gap = gw_sub(a, b);
    return sqrt(gw_dot(gap, gap));
}

double gw_segment_nearest(gw_segment segment, gw_point point)
{
    const gw_point span = gw_sub(segment.to, segment.from);
    const double along = gw_dot(gw_sub(point, segment.from), span);
    const double length_squared = gw_dot(span, span);
    if (along <= 0)
        return 0;
    return along >= length_squared ? 1 : along / length_squared;
}

double gw_segment_distance(gw_segment segment, gw_point point)
{
    const double share = gw_segment_nearest(segment, point);
    return gw_distance(gw_between(segment.from, segment.to, share), point);
}

/* Negative if the ends of `other` lie on opposite sides of the line through `line`. */
static double straddle(gw_segment line, gw_segment other)
{
    const gw_point span = gw_sub(line.to, line.from);
    return gw_cross(span, gw_sub(other.from, line.from)) *
           gw_cross(span, gw_sub(other.to, line.from));
}

bool gw_move_crosses(gw_segment move, gw_segment wall)
{
    return straddle(wall, move) < 0 && straddle(move, wall) <= 0;
}

gw_box gw_box_empty(void)
{
    return (gw_box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}

void gw_box_add(gw_box *box, gw_point point)
{
    box->low = (gw_point){fmin(box->low.x, point.x), fmin(box->low.y, point.y)};
    box->high = (gw_point){fmax(box->high.x, point.x), fmax(box->high.y, point.y)};
}

gw_box gw_box_widened(gw_box box, double margin)
{
    return (gw_box){{box.low.x - margin, box.low.y - margin},
                    {box.high.x + margin, box.high.y + margin}};
}

gw_point gw_box_nearest(gw_box box, gw_point point)
{
    return (gw_point){fmin(fmax(point.x, box.low.x), box.high.x),
                      fmin(fmax(point.y, box.low.y), box.high.y)};
}
