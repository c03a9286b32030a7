/* Draws the walls, the exits, the starts and the targets of a scene over a grid of round lengths.
 */
#include "plot/plan_plot.h"

#include "plot/evacuation_plot.h"
#include "plot/path_map.h"
#include "plot/walls.h"

/* In points: the map's longer side, and the margins round it. */
enum { MAP_SIZE = 620, LEFT = 64, RIGHT = 24, TOP = 46, BOTTOM = 42 };

enum { MAX_GRID_LINES = 40 };

gw_box gw_plan_range(const gw_scene *scene)
{
    const double margin = 0.03;      /* of the longer side */
    const double least_margin = 0.5; /* m */
    gw_box box = scene->domain.walkable.box;
    for (size_t k = 0; k < scene->exits.count; k++)
        if (scene->exits.exit[k]->region)
            box = gw_box_union(box, scene->exits.exit[k]->region->box);
    for (size_t i = 0; i < scene->walker_count; i++)
        gw_box_add(&box, scene->walker[i].start);
    for (const gw_entry *entry = scene->entry; entry != scene->entry + scene->entry_count;
         entry++) {
        for (size_t k = 0; k < entry->targets; k++) {
            const gw_target *target = &entry->target[k];
            box = gw_box_union(box, target->region ? target->region->box
                                                   : (gw_box){target->point, target->point});
        }
    }
    const gw_point span = gw_sub(box.high, box.low);
    return gw_box_widened(box, fmax(least_margin, margin * fmax(span.x, span.y)));
}

static gw_point map_size(const gw_plan_view *view)
{
    const double ratio = gw_aspect_ratio(view->range, 0.25, 1.6);
    return gw_times(MAP_SIZE / fmax(1, ratio), (gw_point){1, ratio});
}

/* Returns the distance between the lines. */
static double draw_grid(const gw_axes *axes)
{
    const gw_pen pen = {{0.2, 0.4, 0.7, 0.18}, 0.4, 0};
    const gw_box range = axes->range;
    const gw_point span = gw_sub(range.high, range.low);
    const double step = gw_round_step(fmax(span.x, span.y), MAX_GRID_LINES);
    for (int k = 0; k <= MAX_GRID_LINES; k++) {
        const gw_point at = gw_axes_place(axes, (gw_point){(ceil(range.low.x / step) + k) * step,
                                                           (ceil(range.low.y / step) + k) * step});
        gw_draw_line(axes->cairo, (gw_point){at.x, axes->frame.low.y},
                     (gw_point){at.x, axes->frame.high.y}, pen);
        gw_draw_line(axes->cairo, (gw_point){axes->frame.low.x, at.y},
                     (gw_point){axes->frame.high.x, at.y}, pen);
    }
    return step;
}

/* An outline would look like a wall across a door. The tints are opaque, since two would mix to the
 * grey of what is not walkable. */
static void tint_start_areas(const gw_axes *axes, const gw_scene *scene)
{
    for (size_t k = 0; k < scene->entry_count; k++) {
        const gw_colour colour = gw_series_colour(scene->entry[k].index);
        const bool is_grey = colour.red == colour.green && colour.green == colour.blue;
        if (scene->entry[k].area && !is_grey)
            gw_fill_region(axes, scene->entry[k].area, gw_tint(colour, 0.1));
    }
}

static void draw_entry(const gw_axes *axes, const gw_scene *scene, const gw_entry *entry)
{
    const gw_colour colour = gw_series_colour(entry->index);
    const double least_radius = 2.2 * (axes->range.high.x - axes->range.low.x) /
                                (axes->frame.high.x - axes->frame.low.x); /* so many points, in m */
    for (size_t i = entry->first; i < entry->first + entry->count; i++)
        gw_draw_body(axes, scene->walker[i].start, fmax(scene->walker[i].radius, least_radius),
                     colour);
    for (const gw_target *target = entry->target; target != entry->target + entry->targets;
         target++) {
        if (!target->region)
            gw_draw_cross(axes->cairo, gw_axes_place(axes, target->point), colour);
        else if (!target->exits)
            gw_axes_segments(axes, target->region->edge, target->region->edge_count,
                             (gw_pen){colour, 0.8, 2});
    }
}

static void draw(cairo_t *cairo, const void *content)
{
    const gw_plan_view *view = content;
    const gw_scene *scene = view->scene;
    const gw_point corner = {LEFT, TOP};
    gw_axes axes = {.cairo = cairo,
                    .frame = {corner, gw_add(corner, map_size(view))},
                    .range = view->range,
                    .downwards = scene->domain.tiles.cell != NULL};
    gw_axes_make_equal(&axes);
    gw_axes_clip(&axes);
    tint_start_areas(&axes, scene);
    gw_draw_walls(&axes, &scene->domain.walkable);
    const double step = draw_grid(&axes);
    for (size_t k = 0; k < scene->entry_count; k++)
        draw_entry(&axes, scene, &scene->entry[k]);
    gw_draw_exits(&axes, scene);
    cairo_restore(cairo);
    gw_axes_draw(&axes, "x (m)", "y (m)");
    gw_draw_text(cairo, (gw_point){LEFT, GW_TITLE_TOP}, gw_plain_text(GW_FONT_TITLE, 0, 0), "%s",
                 view->title);
    gw_draw_text(cairo, (gw_point){LEFT, TOP - 10}, gw_plain_text(GW_FONT_NORMAL, 0, 0.5),
                 "grey is not walkable; grid of %g m%s", step,
                 scene->walker_count > 0 ? "; discs are starts, crosses and dashes are targets"
                                         : "");
}

gw_figure gw_plan_figure(const gw_plan_view *view)
{
    const gw_point size = map_size(view);
    return (gw_figure){LEFT + size.x + RIGHT, ceil(TOP + size.y + BOTTOM), draw, view};
}
