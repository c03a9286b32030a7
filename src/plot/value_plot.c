/* Draws a value function as a heat map with contours and optimal paths. If the exact solution is
 * known, a second map shows the absolute error. */
#include "plot/value_plot.h"

#include "plot/heat_map.h"
#include "plot/image.h"
#include "plot/walls.h"

#include <math.h>
#include <stdlib.h>

static const double width = 600;

enum { MAX_CONTOURS = 24 };

typedef struct value_figure {
    const gw_solution_view *view;
    const gw_table *paths;
    double *error; /* NULL without an exact solution */
} value_figure;

static gw_point map_size(const gw_solution_view *view)
{
    const double aspect = gw_aspect_ratio(gw_grid_box(&view->grid), 0.2, 1.5);
    const double across = view->exact ? (width - 14) / 2 - 46 : fmin(width - 60, 360 / aspect);
    return (gw_point){across, across * aspect};
}

static void draw_paths(const gw_axes *axes, const gw_table *paths)
{
    const double *number = gw_table_column(paths, "path");
    const double *x = gw_table_column(paths, "x");
    const double *y = gw_table_column(paths, "y");
    for (size_t first = 0, end = 0; first < paths->rows; first = end) {
        while (end < paths->rows && number[end] == number[first])
            end++;
        const gw_pen pen = {gw_series_colour((size_t)number[first] - 1), 1.5, 0};
        gw_axes_curve(axes, x + first, y + first, NULL, end - first, pen);
        gw_draw_dot(axes->cairo, gw_axes_place(axes, (gw_point){x[first], y[first]}), 2.8,
                    gw_grey(1), pen);
    }
}

static void draw(cairo_t *cairo, const void *context)
{
    const value_figure *figure = context;
    const gw_solution_view *view = figure->view;
    const gw_point size = map_size(view);
    gw_draw_text(cairo, (gw_point){48, GW_TITLE_TOP}, gw_plain_text(GW_FONT_TITLE, 0, 0), "%s: %s",
                 view->title, view->scheme);
    for (int k = 0; k < (figure->error ? 2 : 1); k++) {
        const gw_point corner = {48 + k * (size.x + 46), 46};
        const gw_axes axes = {
            cairo, {corner, gw_add(corner, size)}, gw_grid_box(&view->grid), {0}, false};
        gw_heat_map heat_map = {view->grid, k ? figure->error : view->final, 0, 0};
        gw_heat_map_fit(&heat_map);
        gw_axes_clip(&axes);
        gw_heat_map_draw(&axes, &heat_map);
        const double spacing = k ? 0 : gw_heat_map_contours(&axes, &heat_map, MAX_CONTOURS);
        if (view->region)
            gw_draw_walls(&axes, view->region);
        if (figure->paths && k == 0)
            draw_paths(&axes, figure->paths);
        cairo_restore(cairo);
        gw_axes_draw(&axes, "x", k == 0 ? "y" : "");
        char caption[96];
        gw_format(caption, sizeof caption, "%s", k ? "size of the error" : view->quantity);
        if (view->initial && k == 0)
            gw_append(caption, sizeof caption, " at t = %g", view->time);
        if (spacing > 0)
            gw_append(caption, sizeof caption, "; lines %g apart", spacing);
        gw_draw_text(cairo, (gw_point){corner.x, corner.y - 8},
                     gw_plain_text(GW_FONT_NORMAL, 0, 0.5), "%s", caption);
        gw_heat_map_colour_bar(cairo, (gw_point){corner.x + size.x, corner.y - 8}, &heat_map, NULL);
    }
}

gw_status gw_plot_value(const gw_solution_view *view, const gw_table *paths, gw_folder *folder,
                        gw_error *err)
{
    const size_t size = gw_grid_size(&view->grid);
    const value_figure figure = {view, paths, view->exact ? calloc(size, sizeof(double)) : NULL};
    if (view->exact && !figure.error)
        return GW_NO_MEMORY(err);
    if (figure.error)
        for (size_t k = 0; k < size; k++)
            figure.error[k] = fabs(view->final[k] - view->exact[k]);
    const gw_point map = map_size(view);
    const gw_status status =
        gw_figure_write(&(gw_figure){view->exact ? width : map.x + 60, map.y + 80, draw, &figure},
                        folder, "plot", err);
    free(figure.error);
    return status;
}
