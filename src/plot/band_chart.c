/* Draws a band chart, with two panels in each row. Both axes of a panel start at 0. */
#include "plot/band_chart.h"

#include "plot/axes.h"

#include <math.h>

enum { LEFT = 46, PANEL_WIDTH = 240, BETWEEN = 54, PANEL_HEIGHT = 165, BELOW = 54, LINE = 11 };
enum { CURVES_PER_LINE = 4 }; /* of the legend, for each column of panels it is half as many */

static size_t columns_of(const gw_band_chart *chart)
{
    return chart->panels > 1 ? 2 : 1;
}

static size_t legend_entries_per_line(const gw_band_chart *chart)
{
    return CURVES_PER_LINE / 2 * columns_of(chart);
}

static double top_of(const gw_band_chart *chart, size_t row)
{
    const size_t legend_lines = chart->curves / legend_entries_per_line(chart) + 1;
    return 32 + LINE * (double)legend_lines + (double)row * (PANEL_HEIGHT + BELOW);
}

static gw_colour band_colour(void)
{
    return gw_grey(0.9);
}

/* A curve whose colour an earlier one has, as two presets of a model do, is dashed. */
static gw_pen curve_pen(const gw_band_chart *chart, size_t curve)
{
    gw_pen pen = {gw_series_colour((size_t)chart->colour[curve]), 1.2, 0};
    for (size_t k = 0; k < curve; k++)
        pen.dash += chart->colour[k] == chart->colour[curve] ? 2.5 : 0;
    return pen;
}

static void include_series(gw_box *range, const gw_band_curve *series)
{
    for (size_t k = 0; k < series->count; k++) {
        if (!isfinite(series->x[k] + series->y[k]))
            continue;
        range->high.x = fmax(range->high.x, GW_HEADROOM * series->x[k]);
        range->high.y = fmax(range->high.y, GW_HEADROOM * series->y[k]);
    }
}

/* A curve is cut off at twice the height of the band, so that it does not flatten the others. */
static gw_box range_of(const gw_band_chart *chart, const gw_band_panel *panel)
{
    gw_box range = {{0, 0}, {GW_MIN_SPAN, GW_MIN_SPAN}};
    include_series(&range, &panel->high);
    const double highest = 2 * range.high.y;
    for (size_t k = 0; k < chart->curves; k++)
        include_series(&range, &panel->curve[k]);
    range.high.y = fmin(range.high.y, highest);
    return range;
}

static void draw_band(const gw_axes *axes, const gw_band_panel *panel)
{
    for (size_t k = 0; k < panel->low.count + panel->high.count; k++) {
        const bool is_low = k < panel->low.count;
        const gw_band_curve *edge = is_low ? &panel->low : &panel->high;
        const size_t index = is_low ? k : panel->low.count + panel->high.count - 1 - k;
        const gw_point at = gw_axes_place(axes, (gw_point){edge->x[index], edge->y[index]});
        cairo_line_to(axes->cairo, at.x, at.y);
    }
    gw_use_colour(axes->cairo, band_colour());
    cairo_fill(axes->cairo);
}

/* A square, a triangle, a diamond or a triangle on its tip. */
static void draw_marker(cairo_t *cairo, gw_point at, size_t kind)
{
    static const double turn[] = {M_PI / 4, -M_PI / 2, 0, M_PI / 2};
    const int corners = kind % 2 ? 3 : 4;
    for (int k = 0; k < corners; k++) {
        const double angle = turn[kind % 4] + 2 * M_PI * k / corners;
        cairo_line_to(cairo, at.x + 3.2 * cos(angle), at.y + 3.2 * sin(angle));
    }
    cairo_close_path(cairo);
    gw_stroke(cairo, (gw_pen){gw_grey(0.1), 0.7, 0});
}

static void draw_published(const gw_axes *axes, const gw_band_panel *panel)
{
    const size_t lines = panel->published_count + (panel->reference.count > 0);
    gw_point at = {axes->frame.low.x + 7, panel->rises
                                              ? axes->frame.low.y + 10
                                              : axes->frame.high.y - LINE * (double)lines + 1};
    if (panel->reference.count > 0) {
        const gw_pen pen = {gw_grey(0.1), 0.8, 3};
        gw_axes_curve(axes, panel->reference.x, panel->reference.y, NULL, panel->reference.count,
                      pen);
        (void)gw_draw_legend_entry(axes->cairo, at, pen, panel->reference.name);
        at.y += LINE;
    }
    for (size_t kind = 0; kind < panel->published_count; kind++) {
        const gw_band_curve *series = &panel->published[kind];
        for (size_t k = 0; k < series->count; k++)
            if (isfinite(series->y[k]))
                draw_marker(axes->cairo,
                            gw_axes_place(axes, (gw_point){series->x[k], series->y[k]}), kind);
        draw_marker(axes->cairo, (gw_point){at.x + 5.5, at.y}, kind);
        gw_draw_text(axes->cairo, (gw_point){at.x + 14, at.y},
                     gw_plain_text(GW_FONT_NORMAL, 0, 0.5), "%s", series->name);
        cairo_new_path(axes->cairo);
        at.y += LINE;
    }
}

static void draw_panel(cairo_t *cairo, const gw_band_chart *chart, size_t index)
{
    const gw_band_panel *panel = &chart->panel[index];
    const gw_point low = {LEFT + (double)(index % 2) * (PANEL_WIDTH + BETWEEN),
                          top_of(chart, index / 2)};
    const gw_axes axes = {.cairo = cairo,
                          .frame = {low, gw_add(low, (gw_point){PANEL_WIDTH, PANEL_HEIGHT})},
                          .range = range_of(chart, panel)};
    gw_axes_clip(&axes);
    draw_band(&axes, panel);
    for (size_t c = 0; c < chart->curves; c++) {
        const gw_band_curve *curve = &panel->curve[c];
        const gw_pen pen = curve_pen(chart, c);
        gw_axes_curve(&axes, curve->x, curve->y, NULL, curve->count, pen);
        for (size_t k = 0; k < curve->count; k++)
            if (isfinite(curve->x[k] + curve->y[k]))
                gw_draw_dot(cairo, gw_axes_place(&axes, (gw_point){curve->x[k], curve->y[k]}), 2,
                            pen.colour, (gw_pen){gw_grey(1), 0.4, 0});
    }
    draw_published(&axes, panel);
    cairo_restore(cairo);
    gw_axes_draw(&axes, panel->x_label, panel->y_label);
    gw_draw_text(cairo, (gw_point){low.x, low.y - 6}, gw_plain_text(GW_FONT_AXIS, 0, 1), "%s",
                 panel->title);
}

static void draw(cairo_t *cairo, const void *content)
{
    const gw_band_chart *chart = content;
    const size_t per_line = legend_entries_per_line(chart);
    for (size_t k = 0; k <= chart->curves; k++) {
        const size_t line = k / per_line;
        const gw_point at = {LEFT + (double)(k % per_line) * (PANEL_WIDTH + BETWEEN) / 2,
                             14 + LINE * (double)line};
        if (k < chart->curves)
            (void)gw_draw_legend_entry(cairo, at, curve_pen(chart, k), chart->panel->curve[k].name);
        else
            (void)gw_draw_legend_entry(cairo, at, (gw_pen){band_colour(), 6, 0}, "accepted");
    }
    for (size_t k = 0; k < chart->panels; k++)
        draw_panel(cairo, chart, k);
}

gw_figure gw_band_chart_figure(const gw_band_chart *chart)
{
    return (gw_figure){(double)columns_of(chart) * (PANEL_WIDTH + BETWEEN) + 8,
                       top_of(chart, (chart->panels + 1) / 2) - 18, draw, chart};
}
