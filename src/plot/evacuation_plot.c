/* Draws how many have left against time, in all and by each exit. An exit has the same colour there
 * and on the map. */
#include "plot/evacuation_plot.h"

#include <math.h>

enum { WIDTH = 600, LEFT = 44, RIGHT = 590, TOP = 30, BETWEEN = 44, CAPTION = 14, AXIS = 34 };
enum { MAX_COLUMNS = 3, LEGEND_ROW = 12 };
enum { MAX_NAMED = 24 }; /* exits that get a label and an entry in the legend */

/* The first colour is left to the walkers. */
static gw_colour colour_of(const gw_exit *exit)
{
    return gw_series_colour(exit->index + 1);
}

/* The label stands on the side of the exit that faces the middle of the map. */
static void draw_label(const gw_axes *axes, const gw_exit *exit)
{
    const gw_box box = exit->region->box;
    const gw_point low = gw_axes_place(axes, box.low);
    const gw_point high = gw_axes_place(axes, box.high);
    const gw_point middle = gw_lerp(low, high, 0.5);
    const gw_point inwards = gw_sub(gw_lerp(axes->frame.low, axes->frame.high, 0.5), middle);
    const gw_point size = {fabs(high.x - low.x), fabs(high.y - low.y)};
    const gw_point side = size.y > size.x ? (gw_point){copysign(1, inwards.x), 0}
                                          : (gw_point){0, copysign(1, inwards.y)};
    const gw_text_style style = {.size = GW_FONT_NORMAL,
                                 .anchor = {0.5 - side.x / 2, 0.5 - side.y / 2},
                                 .colour = colour_of(exit),
                                 .halo = true};
    gw_draw_text(axes->cairo, gw_add(middle, gw_times(4 + fmin(size.x, size.y) / 2, side)), style,
                 "%s", exit->name);
}

void gw_draw_exits(const gw_axes *axes, const gw_scene *scene)
{
    for (size_t k = 0; k < scene->exits.count; k++) {
        const gw_exit *exit = scene->exits.exit[k];
        if (!exit->region)
            continue;
        const gw_segment *edge = exit->is_line ? &exit->line : exit->region->edge;
        gw_axes_segments(axes, edge, exit->is_line ? 1 : exit->region->edge_count,
                         (gw_pen){colour_of(exit), exit->is_line ? 2.2 : 1.3, 0});
        if (k < MAX_NAMED)
            draw_label(axes, exit);
    }
}

typedef struct evacuation_figure {
    const gw_run_view *view;
    size_t count, columns;
    gw_point panel; /* its size */
    gw_box range;
} evacuation_figure;

static const gw_pen total_pen = {{0.1, 0.1, 0.1, 1}, 1.6, 0};

/* A step curve up to the end of the run, for one exit or, with NULL, for all. */
static void draw_curve(const gw_axes *axes, const gw_run_view *view, const gw_exit *exit)
{
    const gw_table *table = gw_report_table(view->report, "evacuation");
    const double *t = gw_table_column(table, "t");
    const double *taken = gw_table_column(table, "exit");
    gw_point last = gw_axes_place(axes, (gw_point){0, 0});
    double out = 0;
    cairo_move_to(axes->cairo, last.x, last.y);
    for (size_t row = 0; row < gw_table_rows(table); row++) {
        if (exit && taken[row] != (double)exit->index + 1)
            continue;
        /* A game that ends at its horizon has no times, and everyone arrives at the end. */
        const gw_point next =
            gw_axes_place(axes, (gw_point){isnan(t[row]) ? view->duration : t[row], ++out});
        cairo_line_to(axes->cairo, next.x, last.y);
        cairo_line_to(axes->cairo, next.x, next.y);
        last = next;
    }
    cairo_line_to(axes->cairo, fmax(last.x, gw_axes_place(axes, (gw_point){view->duration, 0}).x),
                  last.y);
    gw_stroke(axes->cairo, exit ? (gw_pen){colour_of(exit), 1.2, 0} : total_pen);
}

static size_t evacuees(const gw_scene *scene)
{
    size_t count = 0;
    for (size_t i = 0; i < scene->walker_count; i++)
        count += scene->walker[i].exits != NULL;
    return count;
}

static void draw_panel(const gw_axes *axes, const gw_run_view *view)
{
    const gw_exits *exits = &view->scene->exits;
    const size_t all = evacuees(view->scene);
    gw_axes_clip(axes);
    gw_draw_line(axes->cairo, gw_axes_place(axes, (gw_point){0, (double)all}),
                 gw_axes_place(axes, (gw_point){axes->range.high.x, (double)all}),
                 (gw_pen){gw_grey(0.6), 0.6, 2});
    draw_curve(axes, view, NULL);
    for (size_t k = 0; k < exits->count; k++)
        if (exits->exit[k]->region)
            draw_curve(axes, view, exits->exit[k]);
    cairo_restore(axes->cairo);
    gw_axes_draw(axes, "t (s)", "people out");
    gw_draw_text(axes->cairo, gw_add(axes->frame.low, (gw_point){0, -4}),
                 gw_plain_text(GW_FONT_CAPTION, 0, 1), "%s: %zu of %zu out", gw_run_view_name(view),
                 gw_table_rows(gw_report_table(view->report, "evacuation")), all);
}

/* Long names get a row each. */
static size_t legend_columns(const gw_exits *exits)
{
    const double widest_letter = 6; /* points, roughly */
    size_t longest = strlen("all exits");
    for (size_t k = 0; k < exits->count && k < MAX_NAMED; k++)
        longest = (size_t)fmax((double)longest, (double)strlen(exits->exit[k]->name));
    return (size_t)fmax(1, (RIGHT - LEFT) / (30 + widest_letter * (double)longest));
}

static double legend_height(const gw_exits *exits)
{
    return LEGEND_ROW *
           ceil((1 + fmin((double)exits->count, MAX_NAMED)) / (double)legend_columns(exits));
}

static void draw_legend(cairo_t *cairo, const gw_exits *exits)
{
    const size_t columns = legend_columns(exits);
    gw_point at = {LEFT, TOP + 4};
    at.x += gw_draw_legend_entry(cairo, at, total_pen, "all exits");
    for (size_t k = 0, shown = 1; k < exits->count && k < MAX_NAMED; k++) {
        const gw_exit *exit = exits->exit[k];
        if (!exit->region)
            continue;
        if (shown++ % columns == 0)
            at = (gw_point){LEFT, at.y + LEGEND_ROW};
        at.x += gw_draw_legend_entry(cairo, at, (gw_pen){colour_of(exit), 1.2, 0}, exit->name);
    }
}

static gw_box frame_of(const evacuation_figure *figure, size_t k)
{
    const size_t row = k / figure->columns;
    const gw_point low = {LEFT + (double)(k % figure->columns) * (figure->panel.x + BETWEEN),
                          TOP + legend_height(&figure->view->scene->exits) + CAPTION +
                              (double)row * (figure->panel.y + AXIS + CAPTION)};
    return (gw_box){low, gw_add(low, figure->panel)};
}

static void draw(cairo_t *cairo, const void *content)
{
    const evacuation_figure *figure = content;
    gw_draw_text(cairo, (gw_point){LEFT, GW_TITLE_TOP}, gw_plain_text(GW_FONT_TITLE, 0, 0), "%s",
                 figure->view->title);
    draw_legend(cairo, &figure->view->scene->exits);
    for (size_t k = 0; k < figure->count; k++)
        draw_panel(&(gw_axes){cairo, frame_of(figure, k), figure->range, {0}, false},
                   &figure->view[k]);
}

/* The view of a recording has no exits, and comes last. */
gw_status gw_plot_evacuation(const gw_run_view *view, size_t count, gw_folder *folder,
                             gw_error *err)
{
    evacuation_figure figure = {.view = view, .range = {{0, 0}, {GW_MIN_SPAN, 1}}};
    for (; figure.count < count && view[figure.count].scene->exits.count > 0; figure.count++)
        gw_box_add(&figure.range,
                   gw_times(GW_HEADROOM, (gw_point){view[figure.count].duration,
                                                    (double)evacuees(view[figure.count].scene)}));
    if (figure.count == 0)
        return GW_OK;
    figure.columns = figure.count == 4 ? 2 : (size_t)fmin((double)figure.count, MAX_COLUMNS);
    figure.panel.x = (RIGHT - LEFT + BETWEEN) / (double)figure.columns - BETWEEN;
    figure.panel.y = fmin(240, 0.85 * figure.panel.x);
    const double height = frame_of(&figure, figure.count - 1).high.y + AXIS;
    return gw_figure_write(&(gw_figure){WIDTH, height, draw, &figure}, folder, "evacuation", err);
}
