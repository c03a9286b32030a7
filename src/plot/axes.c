#include "plot/axes.h"

#include <math.h>

gw_point gw_axes_place(const gw_axes *axes, gw_point data)
{
    const gw_point span = gw_sub(axes->range.high, axes->range.low);
    const gw_point size = gw_sub(axes->frame.high, axes->frame.low);
    const gw_point offset = {data.x - axes->range.low.x, axes->downwards
                                                             ? axes->range.high.y - data.y
                                                             : data.y - axes->range.low.y};
    /* Cairo's coordinates are fixed-point numbers, which far places would overflow. */
    return gw_box_nearest(gw_box_widened(axes->frame, 1e5),
                          (gw_point){axes->frame.low.x + size.x * offset.x / span.x,
                                     axes->frame.high.y - size.y * offset.y / span.y});
}

void gw_axes_make_equal(gw_axes *axes)
{
    const gw_point span = gw_sub(axes->range.high, axes->range.low);
    const gw_point size = gw_sub(axes->frame.high, axes->frame.low);
    const double per_point = fmax(span.x / size.x, span.y / size.y);
    const gw_point middle = gw_between(axes->range.low, axes->range.high, 0.5);
    const gw_point half = {per_point * size.x / 2, per_point * size.y / 2};
    axes->range = (gw_box){gw_sub(middle, half), gw_add(middle, half)};
}

double gw_round_step(double span, double most)
{
    const double least = span / most;
    const double power = pow(10, floor(log10(least)));
    const double digit = least / power * (1 - 1e-9);
    return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

double gw_draw_key(cairo_t *cairo, gw_point at, gw_pen pen, const char *name)
{
    const gw_lettering style = {.size = 7.5, .anchor = {0, 0.5}, .colour = gw_grey(0.1)};
    gw_draw_line(cairo, at, (gw_point){at.x + 11, at.y}, pen);
    return 23 + gw_draw_text(cairo, (gw_point){at.x + 14, at.y}, style, "%s", name);
}

/* Returns the width of its number, which is left out if it is NaN. */
static double draw_tick(const gw_axes *axes, int axis, double where, double number)
{
    const gw_pen pen = {gw_grey(0.15), 0.5, 0};
    const gw_lettering style = {.size = 7.5,
                                .anchor = axis == 0 ? (gw_point){0.5, 0} : (gw_point){1, 0.5},
                                .colour = pen.colour};
    const gw_point outward = axis == 0 ? (gw_point){0, 2.5} : (gw_point){-2.5, 0};
    const gw_point at =
        gw_axes_place(axes, axis == 0 ? (gw_point){where, axes->downwards ? axes->range.high.y
                                                                          : axes->range.low.y}
                                      : (gw_point){axes->range.low.x, where});
    gw_draw_line(axes->cairo, at, gw_add(at, outward), pen);
    if (isnan(number))
        return 0;
    return gw_draw_text(axes->cairo, gw_add(gw_add(at, outward), outward), style, "%s%.9g",
                        number < 0 ? "\u2212" : "", fabs(number));
}

/* Returns the width of the widest number. A short logarithmic axis has ticks at 2 and 5 as well. */
static double draw_ticks(const gw_axes *axes, int axis, bool numbered)
{
    static const double multiples[] = {1, 2, 5};
    const bool logarithmic = axes->logarithmic[axis];
    const double low = gw_along(axes->range.low, axis);
    const double high = gw_along(axes->range.high, axis);
    const double length = gw_along(gw_sub(axes->frame.high, axes->frame.low), axis);
    const double round = gw_round_step(high - low, length / (axis == 0 ? 28 : 16));
    const double step = logarithmic ? fmax(round, 1) : round;
    double widest = 0;
    for (int k = 0; k < 100; k++) {
        for (int m = 0; m < (logarithmic && round < 0.3 ? 3 : 1); m++) {
            const double where = (floor(low / step) + k) * step + log10(multiples[m]);
            const double number = logarithmic ? pow(10, where) : where;
            if (where >= low - 1e-9 * step && where <= high + 1e-9 * step)
                widest = fmax(widest, draw_tick(axes, axis, where, numbered ? number : NAN));
        }
    }
    return widest;
}

static void trace_frame(const gw_axes *axes)
{
    const gw_point size = gw_sub(axes->frame.high, axes->frame.low);
    cairo_rectangle(axes->cairo, axes->frame.low.x, axes->frame.low.y, size.x, size.y);
}

static void draw_but_x_ticks(const gw_axes *axes, const char *x_label, const char *y_label)
{
    const gw_point middle = gw_between(axes->frame.low, axes->frame.high, 0.5);
    gw_lettering style = {.size = 8.5, .anchor = {0.5, 0}, .colour = gw_grey(0.1)};
    trace_frame(axes);
    gw_stroke(axes->cairo, (gw_pen){gw_grey(0.15), 0.5, 0});
    const double numbers = draw_ticks(axes, 1, y_label != NULL);
    if (x_label)
        gw_draw_text(axes->cairo, (gw_point){middle.x, axes->frame.high.y + 17}, style, "%s",
                     x_label);
    style.upright = true;
    if (y_label)
        gw_draw_text(axes->cairo, (gw_point){axes->frame.low.x - fmax(numbers, 19) - 17, middle.y},
                     style, "%s", y_label);
}

void gw_axes_draw(const gw_axes *axes, const char *x_label, const char *y_label)
{
    draw_but_x_ticks(axes, x_label, y_label);
    (void)draw_ticks(axes, 0, x_label != NULL);
}

void gw_axes_draw_named(const gw_axes *axes, const char *const *name, size_t count,
                        const char *x_label, const char *y_label)
{
    const size_t stride = 1 + (count - 1) / 12;
    const double room = (double)stride * (axes->frame.high.x - axes->frame.low.x) / (double)count;
    const gw_lettering style = {
        .size = room < 36 ? 6 : 7.5, .anchor = {0.5, 0}, .colour = gw_grey(0.15)};
    draw_but_x_ticks(axes, x_label, y_label);
    for (size_t k = 0; k < count; k += stride) {
        char shown[64];
        gw_format(shown, (size_t)fmin(sizeof shown, 1 + room / (0.55 * style.size)), "%s", name[k]);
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

void gw_axes_curve(const gw_axes *axes, const double *x, const double *y, const size_t *row,
                   size_t count, gw_pen pen)
{
    const double unseen = 0.3; /* points; skipping shorter moves keeps long tracks small */
    gw_point last = {NAN, NAN};
    for (size_t i = 0; i < count; i++) {
        const size_t r = row ? row[i] : i;
        if (!isfinite(x[r] + y[r])) {
            last.x = NAN;
            continue;
        }
        const gw_point at = gw_axes_place(axes, (gw_point){x[r], y[r]});
        if (i + 1 < count && gw_distance(at, last) < unseen)
            continue;
        (isnan(last.x) ? cairo_move_to : cairo_line_to)(axes->cairo, at.x, at.y);
        last = at;
    }
    gw_stroke(axes->cairo, pen);
}
