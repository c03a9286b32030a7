#include "plot/convergence_plot.h"

#include "plot/axes.h"

#include <math.h>

typedef struct view {
    const char *title, *column, *label;
    const gw_table *table;
} view;

static gw_point point_of(const view *own, size_t row)
{
    return (gw_point){log10(gw_table_column(own->table, own->column)[row]),
                      log10(fmin(fmax(gw_table_column(own->table, "l1")[row], 1e-17), 1e6))};
}

static gw_box range_of(const view *own)
{
    gw_box range = gw_box_empty();
    for (size_t row = 0; row < own->table->rows; row++)
        gw_box_add(&range, point_of(own, row));
    if (!isfinite(range.low.x + range.high.x))
        return (gw_box){{-1, -1}, {0, 0}};
    const gw_point span = gw_sub(range.high, range.low);
    const gw_point margin = {0.05 * span.x + 0.05, 0.05 * span.y + 0.1};
    return (gw_box){gw_sub(range.low, margin), gw_add(range.high, margin)};
}

static void draw(cairo_t *cairo, const void *content)
{
    const view *own = content;
    const gw_table *table = own->table;
    const double *scheme = gw_table_column(table, "scheme");
    const gw_axes axes = {cairo, {{58, 30}, {358, 268}}, range_of(own), {true, true}, false};
    gw_draw_text(cairo, (gw_point){58, 11}, (gw_lettering){.size = 11, .colour = gw_grey(0.1)},
                 "%s", own->title);
    gw_axes_draw(&axes, own->label, "L\u00B9 error");
    gw_point key = {368, 36};
    for (size_t row = 0; row < table->rows; row++) {
        const gw_pen pen = {gw_series_colour((size_t)scheme[row]), 1.3, 0};
        const gw_point at = gw_axes_place(&axes, point_of(own, row));
        if (row + 1 < table->rows && scheme[row + 1] == scheme[row]) {
            gw_draw_line(cairo, at, gw_axes_place(&axes, point_of(own, row + 1)), pen);
        } else {
            char name[64];
            const double order = gw_table_column(table, "order_l1")[row];
            gw_format(name, sizeof name, "%s", gw_table_text(table, "scheme", row));
            if (isfinite(order) &&
                gw_table_column(table, "l1")[row] > 1e-11) /* else rounding sets it */
                gw_append(name, sizeof name, ", order %.1f", order);
            (void)gw_draw_key(cairo, key, pen, name);
            key.y += 13;
        }
        gw_draw_dot(cairo, at, 2.4, pen.colour, (gw_pen){gw_grey(1), 0.5, 0});
    }
}

gw_status gw_plot_convergence(const char *title, const gw_table *table, bool against_step,
                              gw_folder *folder, gw_error *err)
{
    const view size = {title, against_step ? "dt" : "h", against_step ? "time step" : "cell width",
                       table};
    const view work = {title, "timing.solve_s", "time taken (s)", table};
    GW_TRY(gw_figure_write(&(gw_figure){500, 302, draw, &size}, folder, "plot", err));
    return gw_figure_write(&(gw_figure){500, 302, draw, &work}, folder, "work-precision", err);
}
