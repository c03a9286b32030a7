/* Draws the initial and the final state of an equation, and its exact solution or error if
 * known. */
#include "plot/solution_plot.h"

#include "plot/colour_bar.h"
#include "plot/image.h"
#include "plot/walls.h"

#include <math.h>

static const double width = 600;

/* A field, minus another one unless that is NULL. */
typedef struct signed_field {
    const double *value, *subtracted;
    double largest;
} signed_field;

static double value_of(const signed_field *field, size_t cell)
{
    return field->value[cell] - (field->subtracted ? field->subtracted[cell] : 0);
}

/* Blue above zero and orange below, for a fraction from -1 to 1. */
static gw_colour signed_colour(double fraction)
{
    return gw_faded(gw_series_colour(fraction < 0 ? 1 : 0), fabs(fraction));
}

static gw_colour shade(const void *context, size_t cell)
{
    const signed_field *field = context;
    return signed_colour(value_of(field, cell) / field->largest);
}

static gw_colour across_both_signs(double fraction)
{
    return signed_colour(2 * fraction - 1);
}

/* Finds the scale of the field, and gives the bar for it. */
static gw_colour_bar fit_scale(signed_field *field, size_t cells)
{
    const double invisible_fraction = 1.0 / 255;
    double least = 0;
    for (size_t cell = 0; cell < cells; cell++) {
        field->largest = fmax(field->largest, fabs(value_of(field, cell)));
        least = fmin(least, value_of(field, cell));
    }
    if (least < -invisible_fraction * field->largest)
        return (gw_colour_bar){
            .low = -field->largest, .high = field->largest, .colour_at = across_both_signs};
    return (gw_colour_bar){.high = field->largest, .colour = gw_series_colour(0)};
}

static double map_side(const gw_solution_view *view)
{
    return (width - 18) / (view->exact ? 3 : 2) - 42;
}

static double map_height(const gw_solution_view *view)
{
    return map_side(view) * gw_aspect_ratio(gw_grid_box(&view->grid), 0.2, 1.5);
}

static void draw_maps(cairo_t *cairo, const gw_solution_view *view)
{
    signed_field fields[] = {
        {view->initial, NULL, 0}, {view->final, NULL, 0}, {view->final, view->exact, 0}};
    const gw_text_style style = gw_plain_text(GW_FONT_NORMAL, 0, 1);
    for (int k = 0; k < (view->exact ? 3 : 2); k++) {
        const gw_colour_bar bar = fit_scale(&fields[k], gw_grid_size(&view->grid));
        const gw_point corner = {48 + k * (map_side(view) + 42), 52};
        const gw_axes axes = {
            cairo,
            {corner, gw_add(corner, (gw_point){map_side(view), map_height(view)})},
            gw_grid_box(&view->grid),
            {0},
            false};
        gw_axes_clip(&axes);
        if (fields[k].largest > 0)
            gw_draw_cells(&axes, &view->grid, shade, &fields[k]);
        if (view->region)
            gw_draw_walls(&axes, view->region);
        cairo_restore(cairo);
        gw_axes_draw(&axes, "x", k == 0 ? "y" : "");
        gw_draw_text(cairo, (gw_point){corner.x, corner.y - 15}, style, "%s%s at t = %g",
                     k < 2 ? "" : "error of ", view->quantity, k ? view->time : view->initial_time);
        (void)gw_draw_colour_bar(cairo, (gw_point){axes.frame.high.x, corner.y - 7}, &bar);
    }
}

static void draw_curves(cairo_t *cairo, const gw_solution_view *view)
{
    enum { MAX_POINTS = 4096 };
    const double limit = 1e100; /* keeps the range of the axis finite and not empty */
    const gw_box box = gw_grid_box(&view->grid);
    const double *const curves[] = {view->initial, view->final, view->exact};
    const gw_pen pens[] = {
        {gw_grey(0.65), 1, 0}, {gw_series_colour(0), 1.8, 0}, {gw_series_colour(1), 1, 3.5}};
    const size_t cells = view->grid.cells[0];
    const size_t points = cells < MAX_POINTS ? cells : MAX_POINTS;
    gw_axes axes = {cairo,
                    {{56, 44}, {width - 14, 268}},
                    {{box.low.x, 0}, {box.high.x, 1 / limit}},
                    {0},
                    false};
    for (int k = 0; k < 3; k++)
        for (size_t i = 0; curves[k] && i < cells; i++)
            gw_box_add(&axes.range,
                       (gw_point){box.low.x, 1.05 * fmin(fmax(curves[k][i], -limit), limit)});
    gw_point key = {axes.frame.low.x, 33};
    for (int k = 0; k < 3; k++) {
        if (!curves[k])
            continue;
        for (size_t p = 0; p < points; p++) {
            const size_t i = p + 1 < points ? p * cells / points : cells - 1;
            const double x = gw_grid_centre(&view->grid, i, 0).x;
            const gw_point at = gw_axes_place(&axes, (gw_point){x, curves[k][i]});
            cairo_line_to(cairo, at.x, at.y);
        }
        gw_stroke(cairo, pens[k]);
        char name[48];
        if (k == 2)
            gw_format(name, sizeof name, "exact");
        else if (view->initial)
            gw_format(name, sizeof name, "t = %g", k ? view->time : view->initial_time);
        else
            gw_format(name, sizeof name, "computed");
        key.x += gw_draw_legend_entry(cairo, key, pens[k], name);
    }
    gw_axes_draw(&axes, "x", view->quantity);
}

static void draw(cairo_t *cairo, const void *content)
{
    const gw_solution_view *view = content;
    gw_draw_text(cairo, (gw_point){48, GW_TITLE_TOP}, gw_plain_text(GW_FONT_TITLE, 0, 0), "%s: %s",
                 view->title, view->scheme);
    if (view->grid.cells[1] == 1) {
        draw_curves(cairo, view);
        return;
    }
    draw_maps(cairo, view);
}

gw_status gw_plot_solution(const gw_solution_view *view, gw_folder *folder, gw_error *err)
{
    const gw_figure figure = {width, view->grid.cells[1] == 1 ? 300 : map_height(view) + 86, draw,
                              view};
    return gw_figure_write(&figure, folder, "plot", err);
}
