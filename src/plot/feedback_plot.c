/* Draws a report's array "feedback", indexed [time][component][y][x], whose components are each
 * walker's value and the two parts of its evasion. The tables "pairs" and "distances" fill a second
 * row of panels, if they are there. */
#include "plot/feedback_plot.h"

#include "plot/heat_map.h"
#include "plot/image.h"

enum { MOST_PANELS = 4, ARROWS = 13, MOST_PAIRS = 20, COMPONENTS = 6 };
enum { LEFT = 44, TOP = 58, SIDE = 140, GAP = 14, SECOND_ROW = TOP + SIDE + 62, HEIGHT = 130 };
enum { WIDTH = LEFT + MOST_PANELS * (SIDE + GAP) };

typedef struct feedback_figure {
    const char *title;
    const gw_array *law, *time;
    gw_grid grid;
    const gw_table *pairs, *distances;
} feedback_figure;

/* The rows of the first pairs. */
static size_t rows_to_draw(const gw_table *pairs)
{
    size_t rows = 0;
    while (pairs && rows < pairs->rows && gw_table_column(pairs, "pair")[rows] <= MOST_PAIRS)
        rows++;
    return rows;
}

static gw_point evasion_at(const gw_grid *grid, const double *frame, size_t node)
{
    return (gw_point){frame[gw_grid_size(grid) + node], frame[2 * gw_grid_size(grid) + node]};
}

/* Returns the speed for which the longest arrow stands. */
static double draw_arrows(const gw_axes *axes, const gw_grid *grid, const double *frame)
{
    const size_t nodes = grid->cells[0];
    const size_t step = (nodes + ARROWS - 1) / ARROWS;
    const gw_pen pen = {gw_grey(0.1), 0.6, 0};
    double fastest = 0;
    for (size_t j = nodes / 2 % step; j < nodes; j += step)
        for (size_t i = nodes / 2 % step; i < nodes; i += step)
            fastest = fmax(fastest, gw_length(evasion_at(grid, frame, j * nodes + i)));
    for (size_t j = nodes / 2 % step; fastest > 0 && j < nodes; j += step) {
        for (size_t i = nodes / 2 % step; i < nodes; i += step) {
            const gw_point arrow = gw_times((double)step * grid->spacing[0] / fastest,
                                            evasion_at(grid, frame, j * nodes + i));
            const gw_point tail = gw_axes_place(axes, gw_grid_centre(grid, i, j));
            const gw_point tip = gw_axes_place(axes, gw_add(gw_grid_centre(grid, i, j), arrow));
            const gw_point back = gw_times(0.3, gw_sub(tail, tip));
            if (gw_distance(tail, tip) < 1)
                continue;
            gw_draw_line(axes->cairo, tail, tip, pen);
            for (int side = -1; side <= 1; side += 2)
                gw_draw_line(axes->cairo, tip,
                             gw_add(tip, gw_add(back, gw_times(0.5 * side, gw_left_of(back)))),
                             pen);
        }
    }
    return fastest;
}

static void draw_law(cairo_t *cairo, const feedback_figure *figure, size_t panel, size_t frame)
{
    const gw_grid *grid = &figure->grid;
    const double left = LEFT + (double)panel * (SIDE + GAP);
    const double time = figure->time->value[frame];
    const gw_axes axes = {
        cairo, {{left, TOP}, {left + SIDE, TOP + SIDE}}, gw_grid_box(grid), {0}, false};
    gw_heat_map map = {*grid, figure->law->value + frame * COMPONENTS * gw_grid_size(grid), 0, 0};
    gw_heat_map_fit(&map);
    map.low = 0;
    gw_heat_map_draw(&axes, &map);
    gw_axes_clip(&axes);
    const double fastest = draw_arrows(&axes, grid, map.value);
    const size_t rows = rows_to_draw(figure->pairs);
    for (size_t row = 0; row < rows; row++)
        if (gw_table_column(figure->pairs, "t")[row] == time)
            gw_draw_dot(cairo,
                        gw_axes_place(&axes, gw_table_point(figure->pairs, "along", "across", row)),
                        1.6, gw_grey(1), (gw_pen){gw_grey(0.1), 0.5, 0});
    cairo_restore(cairo);
    gw_axes_draw(&axes, "along (m)", panel == 0 ? "across (m)" : NULL);
    gw_draw_text(cairo, (gw_point){left, TOP - 16}, gw_plain_text(GW_FONT_CAPTION, 0, 1),
                 "t = %.2g s, arrows up to %.2g m/s", time, fastest);
    gw_heat_map_colour_bar(cairo, (gw_point){left + SIDE, TOP - 8}, &map, "(cost)");
}

static void draw_pairs(cairo_t *cairo, const gw_table *pairs)
{
    static const char *const column[2][2] = {{"x1", "y1"}, {"x2", "y2"}};
    const size_t rows = rows_to_draw(pairs);
    const double *number = gw_table_column(pairs, "pair");
    gw_box range = gw_box_empty();
    for (size_t row = 0; row < rows; row++)
        for (size_t p = 0; p < 2; p++)
            gw_box_add(&range, gw_table_point(pairs, column[p][0], column[p][1], row));
    gw_axes axes = {cairo,
                    {{LEFT, SECOND_ROW}, {LEFT + 2.5 * SIDE + GAP, SECOND_ROW + HEIGHT}},
                    gw_box_widened(range, 0.2),
                    {0},
                    false};
    gw_axes_make_equal(&axes);
    for (size_t first = 0, end = 0; first < rows; first = end) {
        while (end < rows && number[end] == number[first])
            end++;
        for (size_t p = 0; p < 2; p++)
            gw_axes_curve(&axes, gw_table_column(pairs, column[p][0]) + first,
                          gw_table_column(pairs, column[p][1]) + first, NULL, end - first,
                          (gw_pen){gw_faded(gw_series_colour(p), first == 0 ? 1 : 0.3),
                                   first == 0 ? 1.4 : 0.6, 0});
    }
    gw_axes_draw(&axes, "x (m)", "y (m)");
    gw_draw_text(cairo, (gw_point){LEFT, SECOND_ROW - 5}, gw_plain_text(GW_FONT_CAPTION, 0, 1),
                 "Sampled pairs, the first in bold");
}

static void draw_distances(cairo_t *cairo, const gw_table *table)
{
    const double *distance = gw_table_column(table, "distance");
    const double left = LEFT + 2.5 * SIDE + GAP + 50;
    const gw_axes axes = {cairo,
                          {{left, SECOND_ROW}, {WIDTH - GAP, SECOND_ROW + HEIGHT}},
                          {{0, 0}, {fmax(distance[table->rows - 1], GW_MIN_SPAN), GW_HEADROOM}},
                          {0},
                          false};
    const gw_pen sampled = {gw_grey(0.1), 1.2, 0};
    const gw_pen passing = {gw_series_colour(2), 1.2, 3};
    gw_axes_curve(&axes, distance, gw_table_column(table, "least"), NULL, table->rows, sampled);
    gw_axes_curve(&axes, distance, gw_table_column(table, "passing"), NULL, table->rows, passing);
    gw_axes_draw(&axes, "distance (m)", "probability of less");
    (void)gw_draw_legend_entry(cairo, (gw_point){left, SECOND_ROW - 19}, sampled,
                               "least distance, sampled");
    (void)gw_draw_legend_entry(cairo, (gw_point){left, SECOND_ROW - 8}, passing,
                               "passing distance, Fokker-Planck");
}

static void draw(cairo_t *cairo, const void *context)
{
    const feedback_figure *figure = context;
    const size_t frames = figure->law->shape[0];
    const size_t panels = frames < MOST_PANELS ? frames : MOST_PANELS;
    gw_draw_text(cairo, (gw_point){LEFT, GW_TITLE_TOP}, gw_plain_text(GW_FONT_TITLE, 0, 0),
                 "%s: excess value and evasion of walker 1, by its departure relative to 2",
                 figure->title);
    for (size_t panel = 0; panel < panels; panel++)
        draw_law(cairo, figure, panel, panels > 1 ? panel * (frames - 1) / (panels - 1) : 0);
    if (rows_to_draw(figure->pairs) > 0)
        draw_pairs(cairo, figure->pairs);
    if (figure->distances)
        draw_distances(cairo, figure->distances);
}

gw_status gw_plot_feedback(const char *title, const gw_report *report, gw_folder *folder,
                           gw_error *err)
{
    if (!gw_report_array(report, "feedback"))
        return GW_OK;
    const feedback_figure figure = {.title = title,
                                    .law = gw_report_array(report, "feedback"),
                                    .time = gw_report_array(report, "feedback_t"),
                                    .grid =
                                        gw_grid_from_centres(gw_report_array(report, "feedback_x"),
                                                             gw_report_array(report, "feedback_y")),
                                    .pairs = gw_report_table(report, "pairs"),
                                    .distances = gw_report_table(report, "distances")};
    const double height = figure.distances ? SECOND_ROW + HEIGHT + 36 : TOP + SIDE + 36;
    return gw_figure_write(&(gw_figure){WIDTH, height, draw, &figure}, folder, "feedback", err);
}
