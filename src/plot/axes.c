/* Maps data to the page, chooses round ticks, and draws frames, labels, legends and curves. */
#include "plot/axes.h"

#include <math.h>
#include <string.h>

/* Points. Positions are clamped to this distance from the frame, because Cairo's fixed-point
 * coordinates would overflow. */
static const double furthest = 1e5;

/* Points, the least distance between two ticks on the x and the y axis. */
static const double tick_spacing[] = {28, 16};

/* A logarithmic axis also has ticks at 2 and 5 if its round step is less than this many decades. */
static const double subdivided_step = 0.3;

/* A relative allowance for rounding errors in the steps and positions of ticks. */
static const double tick_tolerance = 1e-9;

/* The mean width of a character, per unit of the font's size. */
static const double character_width = 0.55;

/* Numbers count from an origin if they reach this size, and this multiple of the axis' span. */
static const double least_with_origin = 1e4;
static const double spans_to_origin = 5;

enum { MAX_TICKS = 100, MAX_NAMES = 12 };

gw_point gw_axes_place(const gw_axes *axes, gw_point data)
{
    const gw_point span = gw_sub(axes->range.high, axes->range.low);
    const gw_point size = gw_sub(axes->frame.high, axes->frame.low);
    const gw_point offset = {data.x - axes->range.low.x, axes->downwards
                                                             ? axes->range.high.y - data.y
                                                             : data.y - axes->range.low.y};

    return gw_box_nearest(gw_box_widened(axes->frame, furthest),
                          (gw_point){axes->frame.low.x + size.x * offset.x / span.x,
                                     axes->frame.high.y - size.y * offset.y / span.y});
}

void gw_axes_make_equal(gw_axes *axes)
{
    const gw_point span = gw_sub(axes->range.high, axes->range.low);
    const gw_point size = gw_sub(axes->frame.high, axes->frame.low);
    const double per_point = fmax(span.x / size.x, span.y / size.y);
    const gw_point middle = gw_lerp(axes->range.low, axes->range.high, 0.5);
    const gw_point half = {per_point * size.x / 2, per_point * size.y / 2};
    axes->range = (gw_box){gw_sub(middle, half), gw_add(middle, half)};
}

double gw_round_step(double span, double most)
{
    const double least = span / most;
    const double power = pow(10, floor(log10(least)));
    const double digit = least / power * (1 - tick_tolerance);
    static const double round_digits[] = {1, 2, 5};
    for (size_t k = 0; k < GW_COUNT(round_digits); k++)
        if (digit <= round_digits[k])
            return power * round_digits[k];
    return power * 10;
}

double gw_aspect_ratio(gw_box box, double least, double most)
{
    const gw_point span = gw_sub(box.high, box.low);
    return fmin(fmax(span.y / span.x, least), most);
}

double gw_draw_scale_bar(const gw_axes *axes, gw_point at, double longest, double font_size)
{
    const double widest_ratio = 2.5; /* between two round numbers */
    const double points_per_metre =
        (axes->frame.high.x - axes->frame.low.x) / (axes->range.high.x - axes->range.low.x);
    const double metres = gw_round_step(longest / points_per_metre, widest_ratio);
    const gw_point end = {at.x + metres * points_per_metre, at.y};
    const double gap = font_size / 2;
    gw_text_style style = gw_plain_text(font_size, 0, 0.5);
    style.halo = true;
    gw_draw_line(axes->cairo, at, end, (gw_pen){style.colour, font_size / 5, 0});
    return end.x - at.x + gap +
           gw_draw_text(axes->cairo, (gw_point){end.x + gap, at.y}, style, "%g m", metres);
}

double gw_draw_legend_entry(cairo_t *cairo, gw_point at, gw_pen pen, const char *name)
{
    const gw_text_style style = gw_plain_text(GW_FONT_NORMAL, 0, 0.5);
    gw_draw_line(cairo, at, (gw_point){at.x + 11, at.y}, pen);
    return 23 + gw_draw_text(cairo, (gw_point){at.x + 14, at.y}, style, "%s", name);
}

/* Draws a tick and its number, unless that is NaN. Returns the number's width. */
static double draw_tick(const gw_axes *axes, int axis, double where, double number)
{
    const gw_pen pen = {gw_grey(0.15), 0.5, 0};
    const gw_text_style style = {.size = GW_FONT_NORMAL,
                                 .anchor = axis == 0 ? (gw_point){0.5, 0} : (gw_point){1, 0.5},
                                 .colour = pen.colour};
    const gw_point outward = axis == 0 ? (gw_point){0, 2.5} : (gw_point){-2.5, 0};
    const double bottom = axes->downwards ? axes->range.high.y : axes->range.low.y;
    const gw_point at = gw_axes_place(axes, axis == 0 ? (gw_point){where, bottom}
                                                      : (gw_point){axes->range.low.x, where});
    gw_draw_line(axes->cairo, at, gw_add(at, outward), pen);
    if (isnan(number))
        return 0;
    return gw_draw_text(axes->cairo, gw_add(gw_add(at, outward), outward), style, "%s%.9g",
                        number < 0 ? "\u2212" : "", fabs(number));
}

/* The round number that is subtracted from an axis' numbers; 0 if they are short without it. */
static double origin_of(const gw_axes *axes, int axis)
{
    const double low = gw_along(axes->range.low, axis);
    const double span = gw_along(axes->range.high, axis) - low;
    const double middle = low + span / 2;
    if (axes->logarithmic[axis] || fabs(middle) < fmax(least_with_origin, spans_to_origin * span))
        return 0;
    const double unit = pow(10, ceil(log10(span)));
    return unit * round(middle / unit);
}

/* With an origin, "x (m)" becomes "x - 500000 (m)". */
static void draw_label(const gw_axes *axes, int axis, gw_point at, const char *label)
{
    const double origin = origin_of(axes, axis);
    const char *unit = strstr(label, " (");
    unit = unit ? unit : label + strlen(label);
    char shift[48] = "";
    if (origin != 0)
        gw_format(shift, sizeof shift, " %s %.15g", origin < 0 ? "+" : "\u2212", fabs(origin));
    gw_text_style style = gw_plain_text(GW_FONT_AXIS, 0.5, 0);
    style.vertical = axis == 1;
    gw_draw_text(axes->cairo, at, style, "%.*s%s%s", (int)(unit - label), label, shift, unit);
}

/* Points. Long numbers on the x axis need more room than usual. */
static double least_tick_distance(int axis, double low, double high)
{
    const double digit_width = 0.64 * GW_FONT_NORMAL; /* of DejaVu Sans */
    const double most_digits = 10;
    const double digits = fmin(floor(log10(fmax(fabs(low), fabs(high)))) + 1, most_digits);
    return axis == 1 ? tick_spacing[1] : fmax(tick_spacing[0], (digits + 1.5) * digit_width);
}

/* Returns the width of the widest number. */
static double draw_ticks(const gw_axes *axes, int axis, bool numbered)
{
    static const double multiples[] = {1, 2, 5};
    const bool logarithmic = axes->logarithmic[axis];
    const double origin = origin_of(axes, axis);
    const double low = gw_along(axes->range.low, axis) - origin;
    const double high = gw_along(axes->range.high, axis) - origin;
    const double length = gw_along(gw_sub(axes->frame.high, axes->frame.low), axis);
    const double round = gw_round_step(high - low, length / least_tick_distance(axis, low, high));
    const double step = logarithmic ? fmax(round, 1) : round;
    double widest = 0;
    for (int k = 0; k < MAX_TICKS; k++) {
        for (int m = 0; m < (logarithmic && round < subdivided_step ? 3 : 1); m++) {
            const double where = (floor(low / step) + k) * step + log10(multiples[m]);
            const double number = logarithmic ? pow(10, where) : where;
            if (where >= low - tick_tolerance * step && where <= high + tick_tolerance * step)
                widest =
                    fmax(widest, draw_tick(axes, axis, origin + where, numbered ? number : NAN));
        }
    }
    return widest;
}

/* In points. A curve leaves out shorter segments, and corners that lie this near to a straight
 * line, which is a twentieth of a PNG's pixel. That is quicker to draw, and keeps the SVG small. */
static const double shortest_segment = 0.3;
static const double curve_tolerance = 0.02;
enum { MAX_RUN_POINTS = 16 }; /* bounds the work per point */

static void trace_frame(const gw_axes *axes)
{
    const gw_point size = gw_sub(axes->frame.high, axes->frame.low);
    cairo_rectangle(axes->cairo, axes->frame.low.x, axes->frame.low.y, size.x, size.y);
}

static void draw_all_but_x_ticks(const gw_axes *axes, const char *x_label, const char *y_label)
{
    const gw_point middle = gw_lerp(axes->frame.low, axes->frame.high, 0.5);
    trace_frame(axes);
    gw_stroke(axes->cairo, (gw_pen){gw_grey(0.15), 0.5, 0});
    const double numbers = draw_ticks(axes, 1, y_label != NULL);
    if (x_label)
        draw_label(axes, 0, (gw_point){middle.x, axes->frame.high.y + 17}, x_label);
    if (y_label)
        draw_label(axes, 1, (gw_point){axes->frame.low.x - fmax(numbers, 19) - 17, middle.y},
                   y_label);
}

void gw_axes_draw(const gw_axes *axes, const char *x_label, const char *y_label)
{
    draw_all_but_x_ticks(axes, x_label, y_label);
    (void)draw_ticks(axes, 0, x_label != NULL);
}

void gw_axes_draw_named(const gw_axes *axes, const char *const *name, size_t count,
                        const char *x_label, const char *y_label)
{
    const size_t stride = 1 + (count - 1) / MAX_NAMES;
    const double room = (double)stride * (axes->frame.high.x - axes->frame.low.x) / (double)count;
    const gw_text_style style = {
        .size = room < 36 ? 6 : GW_FONT_NORMAL, .anchor = {0.5, 0}, .colour = gw_grey(0.15)};
    draw_all_but_x_ticks(axes, x_label, y_label);
    for (size_t k = 0; k < count; k += stride) {
        char shown[64];
        gw_format(shown, (size_t)fmin(sizeof shown, 1 + room / (character_width * style.size)),
                  "%s", name[k]);
        (void)draw_tick(axes, 0, (double)k, NAN);
        gw_draw_text(
            axes->cairo,
            gw_add(gw_axes_place(axes, (gw_point){(double)k, axes->range.low.y}), (gw_point){0, 5}),
            style, "%s", shown);
    }
}

void gw_axes_clip(const gw_axes *axes)
{
    cairo_save(axes->cairo);
    trace_frame(axes);
    cairo_clip(axes->cairo);
}

void gw_axes_segments(const gw_axes *axes, const gw_segment *segment, size_t count, gw_pen pen)
{
    for (size_t k = 0; k < count; k++)
        gw_draw_line(axes->cairo, gw_axes_place(axes, segment[k].from),
                     gw_axes_place(axes, segment[k].to), pen);
}

/* The points of a curve since the last corner that was drawn, which is the first of them. */
typedef struct straight_run {
    gw_point point[MAX_RUN_POINTS];
    size_t count;
} straight_run;

static bool stays_straight(const straight_run *run, gw_point next)
{
    const gw_segment chord = {run->point[0], next};
    for (size_t k = 1; k < run->count; k++) {
        const gw_point foot = gw_lerp(chord.from, next, gw_segment_nearest(chord, run->point[k]));
        const gw_point gap = gw_sub(run->point[k], foot);
        if (!(gw_dot(gap, gap) <= curve_tolerance * curve_tolerance))
            return false;
    }
    return run->count < MAX_RUN_POINTS;
}

/* Draws the run as one segment, and begins a new one at its end. */
static void draw_run(cairo_t *cairo, straight_run *run)
{
    if (run->count < 2)
        return;
    run->point[0] = run->point[run->count - 1];
    run->count = 1;
    cairo_line_to(cairo, run->point[0].x, run->point[0].y);
}

void gw_axes_curve(const gw_axes *axes, const double *x, const double *y, const size_t *row,
                   size_t count, gw_pen pen)
{
    straight_run run = {0};
    for (size_t i = 0; i < count; i++) {
        const size_t r = row ? row[i] : i;
        if (!isfinite(x[r] + y[r])) {
            draw_run(axes->cairo, &run);
            run.count = 0;
            continue;
        }
        const gw_point at = gw_axes_place(axes, (gw_point){x[r], y[r]});
        if (run.count == 0)
            cairo_move_to(axes->cairo, at.x, at.y);
        else if (i + 1 < count && gw_distance(at, run.point[run.count - 1]) < shortest_segment)
            continue;
        else if (!stays_straight(&run, at))
            draw_run(axes->cairo, &run);
        run.point[run.count++] = at;
    }
    draw_run(axes->cairo, &run);
    gw_stroke(axes->cairo, pen);
}
