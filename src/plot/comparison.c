/* Lays out and draws the maps and the panels of a comparison. */
#include "plot/comparison.h"

#include "plot/path_map.h"
#include "plot/waits.h"

#include <math.h>
#include <string.h>

enum {
    WIDTH = 600,
    LEFT = 44,
    RIGHT = 590,
    TOP = 30,
    CAPTION = 16,
    BELOW_MAP = 30,
    PANEL = 100,
    BETWEEN = 44
};

/* Up to this many walkers, the panels show the closest pair instead of the arrivals. */
enum { FEW_WALKERS = 4 };

typedef struct comparison_figure {
    const gw_run_view *view;
    size_t count, columns;
    gw_point map; /* its size */
} comparison_figure;

static double maps_bottom(const comparison_figure *figure)
{
    return TOP + ceil((double)figure->count / (double)figure->columns) *
                     (figure->map.y + CAPTION + BELOW_MAP);
}

static void draw_maps(cairo_t *cairo, const comparison_figure *figure)
{
    for (size_t k = 0; k < figure->count; k++) {
        const gw_run_view *view = &figure->view[k];
        const size_t row = k / figure->columns;
        const gw_point low = {LEFT + (double)(k % figure->columns) * (figure->map.x + BETWEEN),
                              TOP + CAPTION + (double)row * (figure->map.y + CAPTION + BELOW_MAP)};
        char caption[96];
        gw_format(caption, sizeof caption, "%s%s%s", gw_run_view_name(view),
                  view->label ? "" : ": ",
                  view->label ? "" : gw_outcome_name(view->report->outcome));
        if (view->crowd && view->tracks.table->rows > 0)
            gw_append(caption, sizeof caption, "; bodies at %.4g s",
                      gw_table_column(view->tracks.table, "t")[view->snapshot_row]);
        else if (gw_report_array(view->report, "waits"))
            gw_append(caption, sizeof caption, "; orange: waits, up to %.0f",
                      gw_longest_wait(gw_report_array(view->report, "waits")));
        else if (isfinite(view->closest.distance))
            gw_append(caption, sizeof caption, ", closest %.2f m", view->closest.distance);
        gw_draw_path_map(cairo, (gw_box){low, gw_add(low, figure->map)}, view);
        gw_draw_text(cairo, (gw_point){low.x, low.y - 7}, gw_plain_text(GW_FONT_CAPTION, 0, 0.5),
                     "%s", caption);
    }
}

/* A panel plots a column against the first column of its table. That is the table of the frames,
 * of the distributions or of the encounter. */
typedef struct panel {
    const char *label, *column;
    double ceiling;
    const char *x_label; /* NULL for time */
} panel;

static const gw_table *table_with(const gw_run_view *view, const char *column)
{
    const gw_table *table = &view->overall;
    if (!gw_table_column(table, column))
        table = gw_report_table(view->report,
                                strncmp(column, "of_", 3) == 0 ? "distributions" : "encounter");
    return table && table->rows > 0 ? table : NULL;
}

static gw_box panel_range(const comparison_figure *figure, const panel *shown)
{
    gw_box range = {{0, 0}, {GW_MIN_SPAN, GW_MIN_SPAN}};
    for (size_t k = 0; k < figure->count; k++) {
        const gw_table *table = table_with(&figure->view[k], shown->column);
        if (!table)
            continue;
        const double *value = gw_table_column(table, shown->column);
        for (size_t row = 0; row < table->rows; row++) {
            const double top =
                isnan(value[row]) ? 0 : fmin(GW_HEADROOM * value[row], shown->ceiling);
            gw_box_add(&range, (gw_point){table->value[0][row], top});
        }
    }
    return range;
}

/* Of those who share a colour, as the presets of a model do, each after the first has longer
 * dashes. */
static gw_pen pen_of(const comparison_figure *figure, size_t k, double width)
{
    static const double dash_length = 3; /* points */
    const gw_model *model = figure->view[k].scene->model;
    gw_pen pen = {gw_series_colour((size_t)model->colour), width, 0};
    for (size_t earlier = 0; earlier < k; earlier++)
        if ((figure->view[earlier].scene->model->colour - model->colour) % GW_SERIES_COLOURS == 0)
            pen.dash += dash_length;
    return pen;
}

static void draw_panel(cairo_t *cairo, gw_box frame, const comparison_figure *figure,
                       const panel *shown)
{
    const gw_axes axes = {cairo, frame, panel_range(figure, shown), {0}, false};
    gw_axes_clip(&axes);
    for (size_t k = 0; k < figure->count; k++) {
        const gw_table *table = table_with(&figure->view[k], shown->column);
        if (table)
            gw_axes_curve(&axes, table->value[0], gw_table_column(table, shown->column), NULL,
                          table->rows, pen_of(figure, k, 1.2));
    }
    cairo_restore(cairo);
    gw_axes_draw(&axes, shown->x_label ? shown->x_label : "t (s)", shown->label);
}

static void draw(cairo_t *cairo, const void *context)
{
    static const panel pair[] = {{"predicted distance (m)", "predicted_distance", 2.5, NULL},
                                 {"time to collision (s)", "time_to_collision", 8, NULL},
                                 {"mean speed (m/s)", "speed", INFINITY, NULL}};
    static const panel crowd[] = {{"arrived", "arrived", INFINITY, NULL},
                                  {"mean speed (m/s)", "speed", INFINITY, NULL}};
    static const panel distributions[] = {
        {"share below", "of_speed", 4, "speed (m/s)"},
        {"share below", "of_nearest", 4, "distance to the nearest (m)"}};
    const comparison_figure *figure = context;
    const bool scored = gw_report_table(figure->view->report, "distributions");
    const bool few = !scored && figure->view->scene->walker_count > 1 &&
                     figure->view->scene->walker_count <= FEW_WALKERS;
    const panel *shown = scored ? distributions : crowd;
    size_t panels = GW_COUNT(crowd);
    if (few) {
        shown = pair;
        panels = GW_COUNT(pair);
    }
    gw_draw_text(cairo, (gw_point){LEFT, GW_TITLE_TOP}, gw_plain_text(GW_FONT_TITLE, 0, 0), "%s",
                 figure->view->title);
    draw_maps(cairo, figure);
    gw_point at = {LEFT, maps_bottom(figure) + 10};
    for (size_t k = 0; k < figure->count; k++)
        at.x += gw_draw_legend_entry(cairo, at, pen_of(figure, k, 1.6),
                                     gw_run_view_name(&figure->view[k]));
    const double panel_width = (RIGHT - LEFT + BETWEEN) / (double)panels - BETWEEN;
    for (size_t k = 0; k < panels; k++) {
        const gw_point low = {LEFT + (double)k * (panel_width + BETWEEN), at.y + 11};
        draw_panel(cairo, (gw_box){low, gw_add(low, (gw_point){panel_width, PANEL})}, figure,
                   &shown[k]);
    }
}

/* Flat maps need more of the figure's width. */
static size_t map_columns(double aspect, size_t count)
{
    if (aspect < 0.3)
        return 1;
    if (aspect < 0.7 || count == 2 || count == 4)
        return 2;
    return count > 6 ? 4 : 3;
}

gw_status gw_plot_comparison(gw_run_view *view, size_t count, gw_folder *folder, gw_error *err)
{
    gw_box range = gw_box_empty();
    for (size_t k = 0; k < count; k++)
        range = gw_box_union(range, view[k].range);
    for (size_t k = 0; k < count; k++) {
        view[k].range = range;
        view[k].hides_legend = true;
    }
    const double aspect = gw_aspect_ratio(range, 0.1, 1.3);
    comparison_figure figure = {view, count, map_columns(aspect, count), {0, 0}};
    figure.map.x = (RIGHT - LEFT + BETWEEN) / (double)figure.columns - BETWEEN;
    figure.map.y = figure.map.x * aspect;
    return gw_figure_write(&(gw_figure){WIDTH, maps_bottom(&figure) + PANEL + 54, draw, &figure},
                           folder, "plot", err);
}
