/* The axes of one panel of a figure: a frame with ticks and labels, and the map from data
 * coordinates to points on the page. */
#ifndef GW_PLOT_AXES_H
#define GW_PLOT_AXES_H

#include "plot/canvas.h"

/* An axis that starts at 0 ends at this multiple of the largest value. */
#define GW_HEADROOM 1.06

/* The span of an axis whose data are all equal, since a range must not be empty. */
#define GW_MIN_SPAN 1e-3

typedef struct gw_axes {
    cairo_t *cairo;
    gw_box frame;        /* in points */
    gw_box range;        /* of the data, not empty */
    bool logarithmic[2]; /* the data along this axis are logarithms to base 10 */
    bool downwards;      /* y runs down the page, as a map's rows do */
} gw_axes;

/* Converts data coordinates to points on the page. */
gw_point gw_axes_place(const gw_axes *axes, gw_point data);

/* The inverse. */
static inline gw_point gw_axes_data_at(const gw_axes *axes, gw_point page)
{
    const gw_point span = gw_sub(axes->range.high, axes->range.low);
    const gw_point size = gw_sub(axes->frame.high, axes->frame.low);
    const double down = span.y / size.y * (page.y - axes->frame.low.y);
    return (gw_point){axes->range.low.x + span.x / size.x * (page.x - axes->frame.low.x),
                      axes->downwards ? axes->range.low.y + down : axes->range.high.y - down};
}

/* Widens the range about its middle until a unit is as long on both axes. */
void gw_axes_make_equal(gw_axes *axes);

/* Draws the frame, the ticks and the labels. A NULL label also leaves out that axis' numbers.
 * Where those would be long, as in UTM coordinates, they count from an origin that the label names.
 */
void gw_axes_draw(const gw_axes *axes, const char *x_label, const char *y_label);

/* The same with names at x = 0, 1, 2 and so on, in place of numbers. */
void gw_axes_draw_named(const gw_axes *axes, const char *const *name, size_t count,
                        const char *x_label, const char *y_label);

/* Keeps drawing within the frame, until cairo_restore. */
void gw_axes_clip(const gw_axes *axes);

/* Joins the points (x[r], y[r]) for the listed rows r, or for the first `count` if `row` is NULL. A
 * value that is not finite leaves a gap. */
void gw_axes_curve(const gw_axes *axes, const double *x, const double *y, const size_t *row,
                   size_t count, gw_pen pen);

/* Draws a bar of a round number of metres, at most `longest` points long, and that number. `at` is
 * its left end. Returns its width. It is for a map without ticks. */
double gw_draw_scale_bar(const gw_axes *axes, gw_point at, double longest, double font_size);

/* Draws one entry of a legend, which is a short line and a name. Returns its width. */
double gw_draw_legend_entry(cairo_t *cairo, gw_point at, gw_pen pen, const char *name);

/* The box's height over its width, limited to [least, most]. */
double gw_aspect_ratio(gw_box box, double least, double most);

/* The least step of 1, 2 or 5 times a power of ten that cuts the span into at most `most` parts. */
double gw_round_step(double span, double most);

/* Draws each segment as a line of its own. */
void gw_axes_segments(const gw_axes *axes, const gw_segment *segment, size_t count, gw_pen pen);

#endif
