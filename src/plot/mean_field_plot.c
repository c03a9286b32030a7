/* Draws a row of panels for each population, with a panel for each moment: a curve in one
 * dimension, and a map in two. */
#include "plot/mean_field_plot.h"

#include "plot/colour_bar.h"
#include "plot/image.h"
#include "plot/walls.h"

/* In points. */
static const double left = 56;
static const double top = 44;
static const double between_columns = 30;
static const double between_curves = 46; /* each has its own scale, and so its own numbers */
static const double between_rows = 56;
static const double narrow_panel = 130;
static const double wide_panel = 300;

typedef struct panel {
    const double *density;
    double peak;
    size_t colour;
} panel;

static gw_point panel_size(const gw_mean_field_view *view)
{
    const double width = view->moments == 1 ? wide_panel : narrow_panel;
    const double aspect =
        view->grid.dimensions == 1 ? 0.75 : gw_aspect_ratio(gw_grid_box(&view->grid), 0.2, 1.5);
    return (gw_point){width, width * aspect};
}

static double column_width(const gw_mean_field_view *view)
{
    return panel_size(view).x + (view->grid.dimensions == 1 ? between_curves : between_columns);
}

static gw_colour shade(const void *context, size_t cell)
{
    const panel *shown = context;
    return gw_faded(gw_series_colour(shown->colour), fmax(0, shown->density[cell] / shown->peak));
}

static void draw_panel(const gw_mean_field_view *view, const panel *shown, gw_axes *axes)
{
    if (view->grid.dimensions == 2) {
        gw_axes_clip(axes);
        gw_draw_cells(axes, &view->grid, shade, shown);
        if (view->region)
            gw_draw_walls(axes, view->region);
        cairo_restore(axes->cairo);
        return;
    }
    axes->range.low.y = 0;
    axes->range.high.y = GW_HEADROOM * shown->peak;
    for (size_t k = 0; k < view->grid.cells[0]; k++) {
        const gw_point at =
            gw_axes_place(axes, (gw_point){gw_grid_centre(&view->grid, k, 0).x, shown->density[k]});
        cairo_line_to(axes->cairo, at.x, at.y);
    }
    gw_stroke(axes->cairo, (gw_pen){gw_series_colour(shown->colour), 1.5, 0});
}

static void draw(cairo_t *cairo, const void *content)
{
    const gw_mean_field_view *view = content;
    const size_t cells = gw_grid_size(&view->grid);
    const gw_point size = panel_size(view);
    const char *y_label = view->grid.dimensions == 1 ? "density" : "y";
    const char *later_label = view->grid.dimensions == 1 ? "" : NULL;
    gw_draw_text(cairo, (gw_point){left, GW_TITLE_TOP}, gw_plain_text(GW_FONT_TITLE, 0, 0), "%s",
                 view->title);
    for (int p = 0; p < view->populations; p++) {
        for (int moment = 0; moment < view->moments; moment++) {
            panel shown = {view->density[p] + (size_t)moment * cells, GW_MIN_SPAN, (size_t)p};
            for (size_t k = 0; k < cells; k++)
                shown.peak = fmax(shown.peak, shown.density[k]);
            const gw_point corner = {left + moment * column_width(view),
                                     top + p * (size.y + between_rows)};
            gw_axes axes = {.cairo = cairo,
                            .frame = {corner, gw_add(corner, size)},
                            .range = gw_grid_box(&view->grid)};
            draw_panel(view, &shown, &axes);
            gw_axes_draw(&axes, "x", moment == 0 ? y_label : later_label);
            char when[32] = "steady density";
            if (view->time)
                gw_format(when, sizeof when, "t = %.3g", view->time[moment]);
            gw_draw_text(cairo, (gw_point){corner.x, corner.y - 7},
                         gw_plain_text(GW_FONT_NORMAL, 0, 0.5), "%s", when);
            const gw_colour_bar bar = {.high = shown.peak,
                                       .colour = gw_series_colour(shown.colour)};
            if (view->grid.dimensions == 2)
                (void)gw_draw_colour_bar(cairo, (gw_point){axes.frame.high.x, corner.y - 7}, &bar);
        }
    }
}

gw_status gw_plot_mean_field(const gw_mean_field_view *view, gw_folder *folder, gw_error *err)
{
    const gw_point size = panel_size(view);
    const gw_figure figure = {left + view->moments * column_width(view),
                              top + view->populations * (size.y + between_rows), draw, view};
    return gw_figure_write(&figure, folder, "plot", err);
}
