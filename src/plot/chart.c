#include "plot/chart.h"

#include "plot/axes.h"

#include <gsl/gsl_sort.h>
#include <math.h>

enum { WIDTH = 600, LEFT = 58, RIGHT = 588, BETWEEN = 66, PANEL = 140, BELOW = 40 };
enum { MOST_NAMED = 8, MOST_DOTTED = 60 };

typedef struct content {
    const gw_chart *chart;
    double *x, *y; /* as drawn, and scratch */
    size_t *order; /* of the points, from the left */
} content;

gw_status gw_chart_reserve(gw_chart *chart, gw_arena *arena, gw_error *err)
{
    const size_t count = chart->panels.count * chart->curves.count * chart->points.count;
    chart->mark = GW_NEW(arena, gw_mark, count);
    for (size_t k = 0; chart->mark && k < count; k++)
        chart->mark[k] = (gw_mark){NAN, NAN, NAN};
    return chart->mark ? GW_OK : GW_NO_MEMORY(err);
}

gw_mark *gw_chart_mark(const gw_chart *chart, size_t panel, size_t curve, size_t point)
{
    return &chart->mark[(panel * chart->curves.count + curve) * chart->points.count + point];
}

/* Many curves run from blue to orange, and only some are named. */
static gw_pen pen_of(const gw_chart *chart, size_t curve)
{
    if (chart->curves.count <= MOST_NAMED)
        return (gw_pen){gw_series_colour(curve), 1.2, 0};
    const double share = (double)curve / (double)(chart->curves.count - 1);
    return (gw_pen){{0.9 * share, 0.2 + 0.4 * share, 0.7 * (1 - share), 1}, 0.8, 0};
}

static gw_box range_of(const content *own, size_t panel)
{
    const gw_chart *chart = own->chart;
    gw_box range = {{own->x[own->order[0]], INFINITY},
                    {own->x[own->order[chart->points.count - 1]], -INFINITY}};
    const gw_mark *mark = gw_chart_mark(chart, panel, 0, 0);
    for (size_t k = 0; k < chart->curves.count * chart->points.count; k++) {
        range.low.y = fmin(range.low.y, fmin(mark[k].value, mark[k].low));
        range.high.y = fmax(range.high.y, fmax(mark[k].value, mark[k].high));
    }
    if (!(range.low.y <= range.high.y))
        range.low.y = range.high.y = 0;
    const gw_point span = gw_sub(range.high, range.low);
    const gw_point margin = {
        !chart->x    ? 0.5
        : span.x > 0 ? 0.04 * span.x
                     : fmax(0.5, 0.1 * fabs(range.low.x)),
        fmax(0.07 * span.y, range.high.y == 0 && span.y == 0 ? 1 : 0.005 * fabs(range.high.y))};
    return (gw_box){gw_sub(range.low, margin), gw_add(range.high, margin)};
}

/* Under names, the curves' marks stand side by side and are not joined. */
static void draw_curve(const content *own, const gw_axes *axes, size_t panel, size_t curve)
{
    const gw_chart *chart = own->chart;
    const gw_mark *mark = gw_chart_mark(chart, panel, curve, 0);
    const gw_pen pen = pen_of(chart, curve);
    const double shift =
        chart->x ? 0 : 0.6 * (((double)curve + 0.5) / (double)chart->curves.count - 0.5);
    for (size_t k = 0; k < chart->points.count; k++)
        own->y[k] = mark[k].value;
    if (chart->x)
        gw_axes_curve(axes, own->x, own->y, own->order, chart->points.count, pen);
    for (size_t k = 0; k < chart->points.count; k++) {
        const double x = own->x[k] + shift;
        if (mark[k].low < mark[k].high)
            gw_draw_line(axes->cairo, gw_axes_place(axes, (gw_point){x, mark[k].low}),
                         gw_axes_place(axes, (gw_point){x, mark[k].high}),
                         (gw_pen){gw_faded(pen.colour, 0.6), 0.9, 0});
        if (!isnan(mark[k].value) && (!chart->x || chart->points.count <= MOST_DOTTED))
            gw_draw_dot(axes->cairo, gw_axes_place(axes, (gw_point){x, mark[k].value}),
                        1.8 * pen.width, pen.colour, (gw_pen){gw_grey(1), 0.4, 0});
    }
}

static void draw_legend(cairo_t *cairo, const gw_chart *chart)
{
    const gw_chart_scale *curves = &chart->curves;
    const size_t named = curves->count <= MOST_NAMED ? curves->count : 5;
    gw_point at = {LEFT, 32};
    if (curves->label)
        at.x += 10 + gw_draw_text(
                         cairo, at,
                         (gw_lettering){.size = 7.5, .anchor = {0, 0.5}, .colour = gw_grey(0.1)},
                         "%s", curves->label);
    for (size_t k = 0; k < named; k++) {
        const size_t curve = named > 1 ? k * (curves->count - 1) / (named - 1) : 0;
        char name[64];
        gw_format(name, (size_t)fmin(sizeof name, 90 / (double)named), "%s", curves->name[curve]);
        at.x += gw_draw_key(cairo, at, pen_of(chart, curve), name);
    }
}

static double top_of(const gw_chart *chart, size_t row)
{
    return (chart->curves.name ? 44 : 30) + (double)row * (PANEL + BELOW);
}

static void draw(cairo_t *cairo, const void *context)
{
    const content *own = context;
    const gw_chart *chart = own->chart;
    const double across = chart->panels.count == 1 ? RIGHT - LEFT : (RIGHT - LEFT - BETWEEN) / 2.0;
    gw_draw_text(cairo, (gw_point){LEFT, 11}, (gw_lettering){.size = 11, .colour = gw_grey(0.1)},
                 "%s", chart->title);
    if (chart->curves.name)
        draw_legend(cairo, chart);
    for (size_t panel = 0; panel < chart->panels.count; panel++) {
        const gw_point low = {LEFT + (double)(panel % 2) * (across + BETWEEN),
                              top_of(chart, panel / 2)};
        const gw_axes axes = {cairo,
                              {low, gw_add(low, (gw_point){across, PANEL})},
                              range_of(own, panel),
                              {chart->logarithmic},
                              false};
        gw_axes_clip(&axes);
        for (size_t curve = 0; curve < chart->curves.count; curve++)
            draw_curve(own, &axes, panel, curve);
        cairo_restore(cairo);
        if (chart->x)
            gw_axes_draw(&axes, chart->points.label, chart->panels.name[panel]);
        else
            gw_axes_draw_named(&axes, chart->points.name, chart->points.count, chart->points.label,
                               chart->panels.name[panel]);
    }
}

gw_status gw_plot_chart(const gw_chart *chart, gw_folder *folder, const char *name, gw_error *err)
{
    const size_t points = chart->points.count;
    gw_arena arena = {0};
    const content own = {chart, GW_NEW(&arena, double, points), GW_NEW(&arena, double, points),
                         GW_NEW(&arena, size_t, points)};
    gw_status status = arena.failed ? GW_NO_MEMORY(err) : GW_OK;
    if (status == GW_OK) {
        for (size_t k = 0; k < points; k++)
            own.x[k] = !chart->x            ? (double)k
                       : chart->logarithmic ? log10(chart->x[k])
                                            : chart->x[k];
        gsl_sort_index(own.order, own.x, 1, points);
        status = gw_figure_write(
            &(gw_figure){WIDTH, top_of(chart, (chart->panels.count + 1) / 2) - 6, draw, &own},
            folder, name, err);
    }
    gw_arena_free(&arena);
    return status;
}
