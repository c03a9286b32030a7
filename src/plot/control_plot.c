/* Draws the density at four times, as curves or as maps. A control of time is drawn below it as
 * curves in time. A control of the place is drawn as curves in x, or as arrows on the maps. */
#include "plot/control_plot.h"

#include "plot/colour_bar.h"
#include "plot/image.h"
#include "plot/walls.h"

enum { MOMENTS = 4, ARROWS = 12 /* along each axis */ };

/* In points. */
static const double width = 600;
static const double left = 56;
static const double top = 44;
static const double curves_height = 140;
static const double between_rows = 62;
static const double between_maps = 14;

static int step_of(const gw_control_view *view, int moment)
{
    return (int)lround((double)view->steps * moment / (MOMENTS - 1));
}

static bool depends_on_place(const gw_control_view *view)
{
    return gw_grid_size(&view->knots) > 1;
}

static const double *control_at(const gw_control_view *view, int step)
{
    return view->control +
           (size_t)step * (size_t)view->grid.dimensions * gw_grid_size(&view->knots);
}

static const double *density_at(const gw_control_view *view, int step)
{
    return view->density + (size_t)step * gw_grid_size(&view->grid);
}

/* Point k is (first + k spacing, value[k stride]). */
typedef struct curve {
    char name[32];
    const double *value;
    size_t count, stride;
    double first, spacing;
} curve;

static gw_point point_of(const curve *line, size_t k)
{
    return (gw_point){line->first + (double)k * line->spacing, line->value[k * line->stride]};
}

static void draw_curves(cairo_t *cairo, double y, const curve *line, int count, size_t first_colour,
                        const char *x_label, const char *y_label)
{
    gw_axes axes = {.cairo = cairo,
                    .frame = {{left, y}, {width - 14, y + curves_height}},
                    .range = {{line->first, 0}, {line->first, GW_MIN_SPAN}}};
    for (int c = 0; c < count; c++) {
        for (size_t k = 0; k < line[c].count; k++) {
            const gw_point at = point_of(&line[c], k);
            gw_box_add(&axes.range, (gw_point){at.x, GW_HEADROOM * at.y});
        }
    }
    gw_point key = {left, y - 11};
    for (int c = 0; c < count; c++) {
        const gw_pen pen = {gw_series_colour(first_colour + (size_t)c), 1.5, 0};
        for (size_t k = 0; k < line[c].count; k++) {
            const gw_point at = gw_axes_place(&axes, point_of(&line[c], k));
            cairo_line_to(cairo, at.x, at.y);
        }
        gw_stroke(cairo, pen);
        key.x += gw_draw_legend_entry(cairo, key, pen, line[c].name);
    }
    gw_axes_draw(&axes, x_label, y_label);
}

/* The control is 0 at the first and the last moment, so those are left out for it. */
static void draw_profiles(cairo_t *cairo, double y, const gw_control_view *view, bool of_control)
{
    const gw_grid *grid = of_control ? &view->knots : &view->grid;
    const int first = of_control;
    const int count = MOMENTS - 2 * first;
    curve line[MOMENTS];
    for (int c = 0; c < count; c++) {
        const int step = step_of(view, first + c);
        line[c] = (curve){.value = of_control ? control_at(view, step) : density_at(view, step),
                          .count = grid->cells[0],
                          .stride = 1,
                          .first = gw_grid_centre(grid, 0, 0).x,
                          .spacing = grid->spacing[0]};
        gw_format(line[c].name, sizeof line[c].name, "t = %.3g", view->time[step]);
    }
    draw_curves(cairo, y, line, count, (size_t)first, "x", of_control ? "control" : "density");
}

static void draw_control_in_time(cairo_t *cairo, double y, const gw_control_view *view)
{
    const int dimensions = view->grid.dimensions == 1 ? 1 : 2;
    curve line[2];
    for (int axis = 0; axis < dimensions; axis++) {
        line[axis] = (curve){.value = view->control + axis,
                             .count = (size_t)view->steps + 1,
                             .stride = (size_t)dimensions,
                             .spacing = view->time[1]};
        gw_format(line[axis].name, sizeof line[axis].name, "along %c", "xy"[axis]);
    }
    draw_curves(cairo, y, line, dimensions, 0, "t", "control");
}

static gw_point map_size(const gw_control_view *view)
{
    const double side = (width - left) / MOMENTS - between_maps;
    return (gw_point){side, side * gw_aspect_ratio(gw_grid_box(&view->grid), 0.2, 1.5)};
}

static gw_point arrow_at(const gw_control_view *view, int step, int arrow, gw_point *place)
{
    const gw_grid lattice = gw_grid_over(gw_grid_box(&view->grid), ARROWS, ARROWS);
    const double *u = control_at(view, step);
    *place = gw_grid_centre(&lattice, (size_t)(arrow % ARROWS), (size_t)(arrow / ARROWS));
    return (gw_point){gw_grid_interpolate(&(gw_grid_values){view->knots, u}, *place),
                      gw_grid_interpolate(
                          &(gw_grid_values){view->knots, u + gw_grid_size(&view->knots)}, *place)};
}

static double largest_speed(const gw_control_view *view)
{
    double largest = 0;
    gw_point place;
    for (int k = 0; k < MOMENTS * ARROWS * ARROWS; k++) {
        const gw_point u = arrow_at(view, step_of(view, k % MOMENTS), k / MOMENTS, &place);
        largest = fmax(largest, hypot(u.x, u.y));
    }
    return largest;
}

/* The longest arrow reaches the next one's foot. Those below a tenth of it are left out. */
static void draw_arrows(const gw_axes *axes, const gw_control_view *view, int step, double largest)
{
    const gw_pen pen = {gw_grey(0.1), 0.6, 0};
    for (int k = 0; k < ARROWS * ARROWS; k++) {
        gw_point place;
        const gw_point u = arrow_at(view, step, k, &place);
        if (!(hypot(u.x, u.y) > largest / 10))
            continue;
        const gw_point shaft = gw_times(map_size(view).x / ARROWS / largest, (gw_point){u.x, -u.y});
        const gw_point foot = gw_axes_place(axes, place);
        const gw_point tip = gw_add(foot, shaft);
        gw_draw_line(axes->cairo, foot, tip, pen);
        for (int side = -1; side <= 1; side += 2)
            gw_draw_line(axes->cairo, tip,
                         gw_add(gw_sub(tip, gw_times(0.35, shaft)),
                                gw_times(0.2 * side, (gw_point){-shaft.y, shaft.x})),
                         pen);
    }
}

typedef struct shading {
    const double *value;
    double largest;
} shading;

static gw_colour shade(const void *context, size_t cell)
{
    const shading *map = context;
    return gw_faded(gw_series_colour(0), fmax(0, map->value[cell] / map->largest));
}

static void draw_maps(cairo_t *cairo, const gw_control_view *view)
{
    const double speed = depends_on_place(view) ? largest_speed(view) : 0;
    for (int moment = 0; moment < MOMENTS; moment++) {
        const int step = step_of(view, moment);
        shading map = {density_at(view, step), 0};
        for (size_t cell = 0; cell < gw_grid_size(&view->grid); cell++)
            map.largest = fmax(map.largest, map.value[cell]);
        const gw_point corner = {left + moment * (map_size(view).x + between_maps), top};
        const gw_axes axes = {.cairo = cairo,
                              .frame = {corner, gw_add(corner, map_size(view))},
                              .range = gw_grid_box(&view->grid)};
        gw_axes_clip(&axes);
        if (map.largest > 0)
            gw_draw_cells(&axes, &view->grid, shade, &map);
        if (speed > 0)
            draw_arrows(&axes, view, step, speed);
        if (view->region)
            gw_draw_walls(&axes, view->region);
        cairo_restore(cairo);
        gw_axes_draw(&axes, "x", moment == 0 ? "y" : NULL);
        gw_draw_text(cairo, (gw_point){corner.x, top - 7}, gw_plain_text(GW_FONT_NORMAL, 0, 0.5),
                     "t = %.3g", view->time[step]);
        (void)gw_draw_colour_bar(
            cairo, (gw_point){axes.frame.high.x, top - 7},
            &(gw_colour_bar){.high = map.largest, .colour = gw_series_colour(0)});
    }
    if (speed > 0)
        gw_draw_text(cairo, (gw_point){width - 14, GW_TITLE_TOP},
                     gw_plain_text(GW_FONT_NORMAL, 1, 0), "arrows: the control, up to %.2g", speed);
}

static double first_row_height(const gw_control_view *view)
{
    return view->grid.dimensions == 1 ? curves_height : map_size(view).y;
}

static void draw(cairo_t *cairo, const void *content)
{
    const gw_control_view *view = content;
    const double second_row = top + first_row_height(view) + between_rows;
    gw_draw_text(cairo, (gw_point){left, GW_TITLE_TOP}, gw_plain_text(GW_FONT_TITLE, 0, 0), "%s",
                 view->title);
    if (view->grid.dimensions == 1)
        draw_profiles(cairo, top, view, false);
    else
        draw_maps(cairo, view);
    if (!depends_on_place(view))
        draw_control_in_time(cairo, second_row, view);
    else if (view->grid.dimensions == 1)
        draw_profiles(cairo, second_row, view, true);
}

gw_status gw_plot_control(const gw_control_view *view, gw_folder *folder, gw_error *err)
{
    double height = top + first_row_height(view) + 36;
    if (view->grid.dimensions == 1 || !depends_on_place(view))
        height += between_rows + curves_height;
    return gw_figure_write(&(gw_figure){width, height, draw, view}, folder, "plot", err);
}
