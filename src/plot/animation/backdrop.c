/* Arranges the maps in the grid that makes them largest, between a header and a footer. */
#include "plot/animation/backdrop.h"

#include "plot/colour_bar.h"
#include "plot/evacuation_plot.h"
#include "plot/path_map.h"
#include "plot/walls.h"

/* In points. A picture is at least PAGE_WIDTH wide, and one of a given height PAGE_HEIGHT high. */
enum { PAGE_WIDTH = 400, PAGE_HEIGHT = 150, MARGIN = 6, HEADER = 29, FOOTER = 20, CAPTION = 15 };
enum { CLOCK_WIDTH = 88, LONGEST_SCALE = 70 };
enum { FONT_TITLE = 13, FONT_CAPTION = 11, FONT_NOTE = 9 };

/* A height that is left open is at most this fraction of the width. */
static const double tallest = 0.75;

static size_t rows_of(const gw_backdrop *backdrop)
{
    return (backdrop->panels + backdrop->columns - 1) / backdrop->columns;
}

/* Pixels around a map: the gap beside it, and the room for its caption. */
static gw_point padding_of(const gw_backdrop *backdrop)
{
    return gw_times(backdrop->scale, (gw_point){MARGIN, backdrop->panels > 1 ? CAPTION + 2 : 0});
}

static gw_point largest_map(const gw_backdrop *backdrop)
{
    const gw_point span = gw_sub(backdrop->range.high, backdrop->range.low);
    const gw_point cell = {(backdrop->width - MARGIN * backdrop->scale) / (double)backdrop->columns,
                           (backdrop->height - (HEADER + FOOTER) * backdrop->scale) /
                               (double)rows_of(backdrop)};
    const gw_point room = gw_sub(cell, padding_of(backdrop));
    const double pixels_per_metre = fmin(room.x / span.x, room.y / span.y);
    return (gw_point){fmax(floor(pixels_per_metre * span.x), 1),
                      fmax(floor(pixels_per_metre * span.y), 1)};
}

gw_backdrop gw_backdrop_lay_out(const gw_panel_content *content, size_t panels, int width,
                                int height)
{
    gw_backdrop best = {.content = content,
                        .panels = panels,
                        .columns = 1,
                        .width = width,
                        .height = height > 0 ? height : (int)(tallest * width),
                        .range = gw_box_empty()};
    best.scale = fmin((double)width / PAGE_WIDTH, (double)best.height / PAGE_HEIGHT);
    for (size_t k = 0; k < panels; k++) {
        const double top = gw_densities_top(&content[k].densities);
        if (top > 0 && (best.top == 0 || top < best.top))
            best.top = gw_round_step(top, 1);
        best.range = gw_box_union(best.range, content[k].view->range);
    }
    gw_backdrop tried = best;
    for (tried.columns = 1; tried.columns <= panels; tried.columns++) {
        tried.map = largest_map(&tried);
        if (tried.map.x > best.map.x)
            best = tried;
    }
    if (height == 0) {
        const double maps = (double)rows_of(&best) * (best.map.y + padding_of(&best).y);
        best.height = 2 * (int)ceil((maps + (HEADER + FOOTER) * best.scale) / 2);
    }
    return best;
}

gw_axes gw_backdrop_axes(const gw_backdrop *backdrop, size_t panel)
{
    const gw_point padding = padding_of(backdrop);
    const gw_point pitch = gw_add(backdrop->map, padding);
    const size_t row = panel / backdrop->columns;
    const size_t column = panel % backdrop->columns;
    const double left = (backdrop->width - (double)backdrop->columns * pitch.x + padding.x) / 2;
    const double top = (backdrop->height + (HEADER - FOOTER) * backdrop->scale -
                        (double)rows_of(backdrop) * pitch.y) /
                       2;
    const gw_point low = {floor(left + (double)column * pitch.x),
                          floor(top + padding.y + (double)row * pitch.y)};
    gw_axes axes = {.frame = {low, gw_add(low, backdrop->map)},
                    .range = backdrop->range,
                    .downwards = backdrop->content[panel].view->scene->domain.tiles.cell != NULL};
    gw_axes_make_equal(&axes);
    /* With very many maps on a tiny picture, some do not fit. */
    const gw_box picture = {{0, 0}, {backdrop->width, backdrop->height}};
    axes.frame =
        (gw_box){gw_box_nearest(picture, axes.frame.low), gw_box_nearest(picture, axes.frame.high)};
    return axes;
}

static gw_axes axes_in_points(const gw_backdrop *backdrop, size_t panel, cairo_t *cairo)
{
    gw_axes axes = gw_backdrop_axes(backdrop, panel);
    axes.cairo = cairo;
    axes.frame = (gw_box){gw_times(1 / backdrop->scale, axes.frame.low),
                          gw_times(1 / backdrop->scale, axes.frame.high)};
    return axes;
}

/* A grid model has the walls of a map as cells, and not as polygons. */
static void draw_blocked_cells(const gw_axes *axes, const gw_tiles *tiles)
{
    for (size_t j = 0; j < tiles->height; j++) {
        for (size_t i = 0; i < tiles->width; i++) {
            if (tiles->cell[j * tiles->width + i] != '#')
                continue;
            const gw_point low = gw_axes_place(axes, (gw_point){(double)i - 0.5, (double)j - 0.5});
            const gw_point high = gw_axes_place(axes, (gw_point){(double)i + 0.5, (double)j + 0.5});
            cairo_rectangle(axes->cairo, low.x, low.y, high.x - low.x, high.y - low.y);
        }
        gw_use_colour(axes->cairo, gw_grey(0.72));
        cairo_set_antialias(axes->cairo, CAIRO_ANTIALIAS_NONE);
        cairo_fill(axes->cairo);
        cairo_set_antialias(axes->cairo, CAIRO_ANTIALIAS_DEFAULT);
    }
}

void gw_backdrop_draw_walls(const gw_backdrop *backdrop, cairo_t *cairo)
{
    for (size_t k = 0; k < backdrop->panels; k++) {
        const gw_axes axes = axes_in_points(backdrop, k, cairo);
        const gw_point size = gw_sub(axes.frame.high, axes.frame.low);
        gw_axes_clip(&axes);
        const gw_scene *scene = backdrop->content[k].view->scene;
        if (scene->model->kind == GW_MODEL_GRID && scene->domain.tiles.cell)
            draw_blocked_cells(&axes, &scene->domain.tiles);
        gw_draw_walls(&axes, &scene->domain.walkable);
        cairo_rectangle(cairo, axes.frame.low.x, axes.frame.low.y, size.x, size.y);
        gw_stroke(cairo, (gw_pen){gw_grey(0.88), 1, 0});
        cairo_restore(cairo);
    }
}

/* The text is made smaller where it would be wider than the room. */
static void draw_fitted(cairo_t *cairo, gw_point at, double size, double room, const char *text)
{
    const double width = gw_text_width(cairo, size, text);
    gw_draw_text(cairo, at, gw_plain_text(size * fmin(1, room / width), 0, 0.5), "%s", text);
}

static void draw_map_labels(const gw_backdrop *backdrop, size_t panel, cairo_t *cairo)
{
    const gw_axes axes = axes_in_points(backdrop, panel, cairo);
    const gw_run_view *view = backdrop->content[panel].view;
    gw_axes_clip(&axes);
    if (!view->label) {
        gw_draw_targets(&axes, view);
        gw_draw_goals(&axes, view);
    }
    gw_draw_exits(&axes, view->scene);
    cairo_restore(cairo);
    if (backdrop->panels == 1)
        return;
    const gw_outcome outcome = view->report->outcome;
    char caption[128];
    gw_format(caption, sizeof caption, "%s%s%s", gw_run_view_name(view),
              outcome > GW_ARRIVED ? ", " : "",
              outcome > GW_ARRIVED ? gw_outcome_name(outcome) : "");
    draw_fitted(cairo, (gw_point){axes.frame.low.x, axes.frame.low.y - CAPTION / 2.0}, FONT_CAPTION,
                axes.frame.high.x - axes.frame.low.x, caption);
}

static gw_colour grey_at(double fraction)
{
    return gw_faded(gw_grey(0.2), gw_density_opacity(fraction));
}

static gw_colour first_colour_at(double fraction)
{
    return gw_faded(gw_series_colour(0), gw_density_opacity(fraction));
}

/* `end` is its right end. It is grey if the densities have several colours. */
static void draw_key(const gw_backdrop *backdrop, cairo_t *cairo, gw_point end)
{
    const gw_densities *first = &backdrop->content->densities;
    const gw_colour_bar bar = {
        .high = backdrop->top,
        .unit = "/m\u00B2",
        .colour_at = backdrop->panels == 1 && first->count == 1 ? first_colour_at : grey_at,
        .is_open = true,
        .font_size = FONT_NOTE};
    end.x -= gw_draw_colour_bar(cairo, end, &bar) + MARGIN;
    gw_draw_text(cairo, end, gw_plain_text(FONT_NOTE, 1, 0.5), "%s",
                 first->is_normal ? "density (Gaussian)" : "density");
}

void gw_backdrop_draw_labels(const gw_backdrop *backdrop, cairo_t *cairo, double speed)
{
    const gw_point page =
        gw_times(1 / backdrop->scale, (gw_point){backdrop->width, backdrop->height});
    const gw_run_view *first = backdrop->content->view;
    for (size_t k = 0; k < backdrop->panels; k++)
        draw_map_labels(backdrop, k, cairo);
    draw_fitted(cairo, (gw_point){MARGIN, FONT_TITLE}, FONT_TITLE,
                page.x - 2 * MARGIN - CLOCK_WIDTH,
                backdrop->panels > 1 ? first->title : gw_run_view_heading(first).text);
    gw_point at = {MARGIN, page.y - FOOTER / 2.0};
    const gw_axes axes = axes_in_points(backdrop, 0, cairo);
    at.x += gw_draw_scale_bar(&axes, at, LONGEST_SCALE, FONT_NOTE) + 2 * MARGIN;
    if (speed != 1)
        gw_draw_text(cairo, at, gw_plain_text(FONT_NOTE, 0, 0.5), "%.4g\u00D7 speed", speed);
    if (backdrop->top > 0)
        draw_key(backdrop, cairo, (gw_point){page.x - MARGIN, at.y});
}

void gw_backdrop_draw_clock(const gw_backdrop *backdrop, cairo_t *cairo, double time,
                            double interval, double progress)
{
    /* Between a clock's tenths of a second, at least this many frames are too many. */
    const double frames_per_tenth = 5;
    const double right = backdrop->width / backdrop->scale - MARGIN;
    const int decimals = interval >= 1 ? 0 : 1 + (interval < 0.1 / frames_per_tenth);
    gw_draw_text(cairo, (gw_point){right, FONT_TITLE}, gw_plain_text(FONT_TITLE, 1, 0.5), "%.*f s",
                 decimals, time);
    const gw_point start = {right - CLOCK_WIDTH + MARGIN, HEADER - MARGIN};
    const gw_point end = {right, start.y};
    gw_draw_line(cairo, start, end, (gw_pen){gw_grey(0.88), 2, 0});
    gw_draw_line(cairo, start, gw_lerp(start, end, progress), (gw_pen){gw_grey(0.3), 2, 0});
}
